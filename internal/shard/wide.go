package shard

import (
	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fft"
)

// Wide codes take the transform of package fft in place of the matrix. A plan is large, so the functions that
// have one on the stack are never inlined.

// planAhead is the last step of making a code. If no transform pays for encoding, none is tried for the
// other calls, which want no more shards, and have to plan.
func (c *Code) planAhead() {
	known, wanted := c.nodes[:c.data], c.nodes[c.data:]
	if level, size := fft.ChooseAhead(known, wanted); level > 0 {
		c.basis, c.encoding, c.encodingPays = fft.NewBasis(c.field), new(fft.Plan), size
		c.encoding.Init(c.basis, level, known, wanted)
	}
}

func (c *Code) encodesByTransform(size int) bool { return c.encoding != nil && size >= c.encodingPays }

// levelFor returns the level of the transform that pays best for one call, or 0 for the matrix.
func (c *Code) levelFor(known, wanted []node, size int) int {
	if c.basis == nil {
		return 0
	}
	return fft.Choose(known, wanted, size)
}

//go:noinline
func (c *Code) rebuildByTransform(dst, src [][]byte, level int, known, wanted []node) {
	var plan fft.Plan
	plan.Init(c.basis, level, known, wanted)
	c.transform(&plan, dst, src)
}

// transform is apply for a plan.
func (c *Code) transform(plan *fft.Plan, dst, src [][]byte) {
	size := len(src[0])
	d := c.divide(size, len(dst)+len(src))
	if d.workers == 1 {
		plan.Apply(dst, src, 0, size)
		return
	}
	d.size -= fft.MinLength - 1 // the last range gets these offsets too, so that it is never too short
	shared := share(plan, dst, src)
	d.run(func(_, from, to int) {
		if to == d.size {
			to = size
		}
		shared.plan.Apply(shared.dst, shared.src, from, to)
	})
}

// agree returns an offset before which dst is what the plan makes of src: their length, if all of it is.
func (c *Code) agree(plan *fft.Plan, dst, src [][]byte) int {
	d := c.divide(len(src[0]), len(dst)+len(src))
	if d.workers == 1 {
		return plan.Agree(dst, src, 0, d.size)
	}
	shared := share(plan, dst, src)
	return d.search(verifyPiece, func(_, from, to int) (int, bool) {
		end := shared.plan.Agree(shared.dst, shared.src, from, to)
		return end, end < to
	})
}

// A sharedPlan is a copy for other goroutines; see onHeap.
type sharedPlan struct {
	plan     fft.Plan
	dst, src [][]byte
}

func share(plan *fft.Plan, dst, src [][]byte) *sharedPlan {
	return &sharedPlan{*plan, onHeap(dst), onHeap(src)}
}

// validPrefix returns an offset before which the shards that are present agree, as far as a transform
// finds that out faster than a scrubber would.
func (c *Code) validPrefix(l *List) int {
	switch missing := l.Missing.Len(); {
	case c.basis != nil && missing == c.parity:
		return l.Size
	case c.basis == nil || l.Size < Limits.ShortestScan:
		return 0
	case missing == 0 && c.encodesByTransform(l.Size):
		return c.agree(c.encoding, l.Shards[c.data:], l.Shards[:c.data])
	}
	present := c.allShards.Minus(l.Missing).List(new(arith.Vector))
	known, wanted := c.nodesFor(new([MaxShards]node), present[:c.data], present[c.data:])
	if level := fft.Choose(known, wanted, l.Size); level > 0 {
		return c.agreeByTransform(l, present, level, known, wanted)
	}
	return 0
}

//go:noinline
func (c *Code) agreeByTransform(l *List, present []byte, level int, known, wanted []node) int {
	var plan fft.Plan
	plan.Init(c.basis, level, known, wanted)
	shards := l.pick(make([][]byte, MaxShards), present)
	return c.agree(&plan, shards[c.data:], shards[:c.data])
}
