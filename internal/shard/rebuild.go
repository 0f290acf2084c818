package shard

import (
	"slices"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// Encode writes the parity shards. No data shard is missing.
func (c *Code) Encode(l *List) error {
	data, parity := l.Shards[:c.data], l.Shards[c.data:]
	if !l.Missing.IsEmpty() || alias.AnyOverlap(parity, data, l.Size) {
		return c.Rebuild(l, c.parityShards) // which makes the room, or names the pair
	}
	if c.encodesByTransform(l.Size) {
		c.transform(c.encoding, parity, data)
	} else {
		c.apply(&kernel.Combination{Dst: parity, Src: data, Coeffs: c.parityEntries, Stride: c.data, To: l.Size})
	}
	return nil
}

// Accumulate adds to the parity shards what data contributes as the shard with that index. All have one
// length, and none overlaps another.
func (c *Code) Accumulate(parity [][]byte, index int, data []byte) {
	if c.parity > 0 {
		column := c.parityEntries[index:]
		c.apply(&kernel.Combination{Dst: parity, Src: [][]byte{data}, Coeffs: column, Stride: c.data, To: len(data), Add: true})
	}
}

// Verify reports whether the parity shards are those of the data shards. None is missing.
func (c *Code) Verify(l *List) bool {
	if c.encodesByTransform(l.Size) {
		return c.agree(c.encoding, l.Shards[c.data:], l.Shards[:c.data]) == l.Size
	}
	d := c.divide(l.Size, len(l.Shards))
	if d.workers == 1 {
		return c.verifyRange(l.Shards, 0, l.Size)
	}
	shards := onHeap(l.Shards)
	return d.search(verifyPiece, func(_, from, to int) (int, bool) { return from, !c.verifyRange(shards, from, to) }) == l.Size
}

func (c *Code) verifyRange(shards [][]byte, from, to int) bool {
	var room kernel.CompareRoom
	for from, to := range pieces(from, to, kernel.CompareBlock) {
		block := &kernel.Combination{Dst: shards[c.data:], Src: shards[:c.data], Coeffs: c.parityEntries, Stride: c.data, From: from, To: to}
		if !arith.Backend.Matches(block, nil, &room, c.field.Tables()) {
			return false
		}
	}
	return true
}

// Rebuild computes the wanted shards from the first of the others that are present.
func (c *Code) Rebuild(l *List, wanted arith.Set) error {
	switch {
	case wanted.IsEmpty():
		return nil
	case len(l.Shards) > fewShards:
		return c.rebuildOfMany(l, wanted)
	}
	return c.rebuild(l, wanted, make([][]byte, fewShards))
}

//go:noinline
func (c *Code) rebuildOfMany(l *List, wanted arith.Set) error {
	return c.rebuild(l, wanted, make([][]byte, MaxShards))
}

func (c *Code) rebuild(l *List, wanted arith.Set, lists [][]byte) error {
	var keptBuf, madeBuf arith.Vector
	kept, made := c.allShards.Minus(l.Missing).Minus(wanted).List(&keptBuf), wanted.List(&madeBuf)
	src, dst := l.pick(lists, kept), l.pick(lists[len(kept):], made)
	if alias.AnyOverlap(dst, src, l.Size) {
		return overlapOf(dst, src, l.Size, slices.Concat(made, kept))
	}
	var all kernel.Combination // a literal would be copied, which a short shard shows
	all.Dst, all.Src, all.Stride, all.To = dst, src[:c.data], c.data, l.Size
	known, unknown := c.nodesFor(new([MaxShards]node), kept[:c.data], made)
	if level := c.levelFor(known, unknown, l.Size); level > 0 {
		c.rebuildByTransform(all.Dst, all.Src, level, known, unknown)
	} else if count := len(made) * c.data; count > fewEntries {
		c.rebuildByLargeMatrix(all, known, unknown)
	} else {
		all.Coeffs = make([]byte, count, fewEntries)
		lagrange(c.field, all.Coeffs, known, unknown)
		c.apply(&all)
	}
	l.fillIn(dst, made)
	return nil
}

//go:noinline
func (c *Code) rebuildByLargeMatrix(all kernel.Combination, known, wanted []node) {
	all.Coeffs = make([]byte, len(known)*len(wanted), mostEntries)
	lagrange(c.field, all.Coeffs, known, wanted)
	c.apply(&all)
}

// interpolate fills in the matrix that makes the shards with the indexes to from those with the
// indexes from, which ascend and are as many as the data shards.
func (c *Code) interpolate(entries, from, to []byte) {
	known, wanted := c.nodesFor(new([MaxShards]node), from, to)
	lagrange(c.field, entries, known, wanted)
}

// nodesFor returns the nodes of those shards, which it stores in room.
func (c *Code) nodesFor(room *[MaxShards]node, from, to []byte) (known, wanted []node) {
	nodes, all := room[:len(from)+len(to)], c.nodes
	known, wanted = nodes[:len(from)], nodes[len(from):]
	for i, index := range from {
		known[i] = all[index]
	}
	for i, index := range to {
		wanted[i] = all[index]
	}
	// For each parity shard at its end, from skips a data shard.
	var swaps [MaxShards / 2]swap
	count := 0
	for i, last := 0, len(from)-1; count <= last && int(from[last-count]) > last; count++ {
		for int(from[i]) == i+count {
			i++
		}
		swaps[count] = swap{lost: all[i+count].Point, gained: known[last-count].Point}
	}
	if count > 0 {
		exchange(c.field, nodes, swaps[:count])
	}
	return known, wanted
}

// apply computes all, from offset 0 on.
func (c *Code) apply(all *kernel.Combination) {
	if d := c.divide(all.To, len(all.Dst)+len(all.Src)); d.workers > 1 {
		c.applyRanges(all, d)
	} else {
		arith.Backend.Apply(all, c.field.Tables())
	}
}

func (c *Code) applyRanges(all *kernel.Combination, d division) {
	shared := kernel.Combination{
		Dst: onHeap(all.Dst), Src: onHeap(all.Src), Coeffs: onHeap(all.Coeffs), Stride: all.Stride, Add: all.Add,
	}
	d.run(func(_, from, to int) {
		part := shared
		part.From, part.To = from, to
		arith.Backend.Apply(&part, c.field.Tables())
	})
}
