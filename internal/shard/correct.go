package shard

import (
	"fmt"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fft"
)

// A Hopeless is the error for the first offset that has too much damage.
type Hopeless struct{ Offset int64 }

func (e Hopeless) Error() string {
	return fmt.Sprint("too much damage to correct at offset ", e.Offset)
}

// Correct rebuilds the missing shards and repairs the wrong ones, whose indexes it returns. After an
// error, it has written nothing. The missing shards leave the reserve untouched.
func (c *Code) Correct(l *List) (wrong []int, err error) { return c.scrub(l, true) }

// Check returns what Correct would, and only reads the shards that are present.
func (c *Code) Check(l *List) (wrong []int, err error) { return c.scrub(l, false) }

func (c *Code) scrub(l *List, repair bool) (wrong []int, err error) {
	if err := l.checkApart(); err != nil {
		return nil, err
	}
	if hasSpare := l.Missing.Len() < c.parity; hasSpare { // or else any shards agree
		if valid := c.validPrefix(l); valid < l.Size {
			if len(l.Shards) > fewShards {
				return c.scrubMany(l, valid, repair)
			}
			return c.scrubIn(l, valid, repair, make([][]byte, fewShards), make([]byte, fewEntries))
		}
	}
	if repair {
		err = c.Rebuild(l, l.Missing)
	}
	return nil, err
}

// validPrefix returns an offset before which the shards that are present agree, as far as Verify's route or
// a transform finds that out faster than a scrubber would. Some shard is spare.
func (c *Code) validPrefix(l *List) int {
	if l.Size < Limits.ShortestScan {
		return 0
	}
	var p product
	shards := l.Shards
	if c.asEncoding(&p, l.Size); !l.Missing.IsEmpty() {
		present := c.allShards.Minus(l.Missing).List(new(arith.Vector))
		known, spare := c.NodesFor(new([MaxShards]node), present[:c.data], present[c.data:])
		level := c.router.Level(known, spare, l.Size)
		if level == fft.ByMatrix {
			return 0
		}
		shards, p.plan = l.pick(make([][]byte, MaxShards), present), new(fft.Plan)
		p.plan.Init(c.router.Basis, level, known, spare)
	}
	p.Dst, p.Src = shards[c.data:], shards[:c.data]
	return c.compare(&p)
}

//go:noinline
func (c *Code) scrubMany(l *List, valid int, repair bool) (wrong []int, err error) {
	entries := make([]byte, fewEntries)
	if c.data*c.parity > fewEntries {
		entries = make([]byte, mostEntries)
	}
	return c.scrubIn(l, valid, repair, make([][]byte, MaxShards), entries)
}

// scrubIn surveys all the offsets before it repairs any, since the last may be the hopeless one. It has
// the room for a scrubber's list and matrix.
func (c *Code) scrubIn(l *List, valid int, repair bool, sorted [][]byte, entries []byte) (wrong []int, err error) {
	n := len(l.Shards)
	if d := c.divide(l.Size, n); d.workers > 1 {
		return c.scrubRanges(l, valid, repair, d)
	}

	var s scrubber // a literal would put a second one in the frame
	s.code, s.shards, s.valid, s.sorted, s.entries = c, l.Shards, valid, sorted[:n], entries
	s.missing, s.erased = l.Missing, l.Missing.List(new(arith.Vector))
	s.suspect(arith.Set{})
	var runs []run
	if repair {
		runs = make([]run, 0, 8)
	}
	runs, stop := s.survey(runs, 0, l.Size)
	if stop < l.Size {
		return nil, Hopeless{int64(stop)}
	}
	if repair {
		rooms := l.pick(s.rooms(), s.erased)
		s.repair(runs)
		l.fillIn(rooms, s.erased)
	}
	return indexesOf(s.wrong), nil
}

// scrubRanges is the rest of scrubIn, with a scrubber for each worker.
func (c *Code) scrubRanges(l *List, valid int, repair bool, d division) (wrong []int, err error) {
	shards, scrubbers := onHeap(l.Shards), make([]*scrubber, d.workers)
	for i := range scrubbers {
		scrubbers[i] = c.newScrubber(shards, l)
		scrubbers[i].valid = valid
	}
	runs := make([][]run, d.ranges())
	hopeless := d.search(rangeUnit, func(worker, from, to int) (stop int) {
		i := d.rangeOf(from)
		if repair && runs[i] == nil {
			runs[i] = []run{}
		}
		runs[i], stop = scrubbers[worker].survey(runs[i], from, to)
		return stop
	})
	if hopeless < l.Size {
		return nil, Hopeless{int64(hopeless)}
	}
	if repair {
		first := scrubbers[0]
		rooms := l.pick(first.rooms(), first.erased)
		for _, s := range scrubbers[1:] {
			copy(s.rooms(), rooms)
		}
		d.run(func(worker, from, _ int) { scrubbers[worker].repair(runs[d.rangeOf(from)]) })
		l.fillIn(rooms, first.erased)
	}
	var all arith.Set
	for _, s := range scrubbers {
		all = all.Union(s.wrong)
	}
	return indexesOf(all), nil
}

// newScrubber returns one on the heap, for a copy of l's shards.
func (c *Code) newScrubber(shards [][]byte, l *List) *scrubber {
	s := &scrubber{
		code: c, shards: shards, missing: l.Missing, erased: l.Missing.List(new(arith.Vector)),
		sorted: make([][]byte, len(shards)), entries: make([]byte, c.parity*c.data),
	}
	s.suspect(arith.Set{})
	return s
}

func indexesOf(set arith.Set) (indexes []int) {
	if set.IsEmpty() {
		return nil
	}
	indexes = make([]int, set.Len())
	for i, index := range set.List(new(arith.Vector)) {
		indexes[i] = int(index)
	}
	return indexes
}
