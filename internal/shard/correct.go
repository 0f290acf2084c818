package shard

import (
	"fmt"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fft"
)

// A Hopeless is the error for shards that have too much damage to correct. It names the first such offset.
type Hopeless struct{ Offset int64 }

func (e Hopeless) Error() string {
	return fmt.Sprint("too much damage to correct at offset ", e.Offset)
}

// Correct rebuilds the missing shards and repairs the wrong shards. It returns the indexes of the wrong shards, in
// ascending order. If it returns an error, which is an [Overlap], a [Hopeless] or a [Misfit], it has written nothing.
// The caller ensures that no more shards are missing than the parity minus the reserve.
func (c *Code) Correct(l *List) (wrong []int, err error) { return c.scrub(l, true) }

// Check returns what [Code.Correct] would return. It writes nothing, and reads only the shards that are present.
func (c *Code) Check(l *List) (wrong []int, err error) { return c.scrub(l, false) }

// scrub implements Correct if repair is true, and Check otherwise.
func (c *Code) scrub(l *List, repair bool) (wrong []int, err error) {
	if err := l.checkNoOverlap(); err != nil {
		return nil, err
	}
	// Without a spare shard, the present shards agree whatever their bytes are, so there is nothing to search for.
	if l.Missing.Len() < c.parity {
		valid := c.validPrefix(l)
		if valid < l.Size {
			if len(l.Shards) > fewShards {
				return c.scrubWide(l, valid, repair)
			}
			return c.scrubWithScratch(l, valid, repair, make([][]byte, fewShards), make([]byte, fewEntries))
		}
	}
	if repair {
		err = c.Rebuild(l, l.Missing)
	}
	return nil, err
}

// validPrefix returns an offset before which all the present shards agree. At least one shard must be spare.
//
// It is a shortcut for the usual case, in which no shard is wrong and the result is l.Size. The result need not be the
// first offset with damage, and 0 is always a correct result, because a scrubber examines the remaining offsets.
// So validPrefix returns 0 at once wherever it would be no faster than a scrubber.
//
// Any c.data shards determine the polynomial. Therefore the present shards agree at an offset exactly if the first
// c.data of them predict the bytes of the others, the spare shards. If no shard is missing, that is the test of Verify.
func (c *Code) validPrefix(l *List) int {
	if l.Size < Limits.ShortestScan {
		return 0
	}
	var p product
	shards := l.Shards
	c.setEncoding(&p, l.Size)
	if !l.Missing.IsEmpty() {
		// The tables for encoding do not fit these shards. A new matrix would only do what a scrubber does, so the scan
		// is worthwhile only with a plan. A product that has a plan ignores the matrix that setEncoding gave it.
		present := c.allShards.Minus(l.Missing).List(new(arith.Vector))
		known, spare := c.NodesFor(new([MaxShards]node), present[:c.data], present[c.data:])
		level := c.router.Level(known, spare, l.Size)
		if level == fft.ByMatrix {
			return 0
		}
		shards = l.pick(make([][]byte, MaxShards), present)
		p.plan = new(fft.Plan)
		p.plan.Init(c.router.Basis, level, known, spare)
	}
	p.Dst, p.Src = shards[c.data:], shards[:c.data]
	return c.compare(&p)
}

// scrubWide calls scrubWithScratch with the large scratch buffers that a code of more than fewShards needs.
//
//go:noinline
func (c *Code) scrubWide(l *List, valid int, repair bool) (wrong []int, err error) {
	entries := make([]byte, fewEntries)
	if c.data*c.parity > fewEntries {
		entries = make([]byte, mostEntries)
	}
	return c.scrubWithScratch(l, valid, repair, make([][]byte, MaxShards), entries)
}

// scrubWithScratch scrubs shards that are known to agree before the offset valid. The slices sorted and entries are
// scratch buffers for the scrubber's fields of the same names.
//
// It surveys all the offsets before it repairs any. Even the last offset may be hopeless, and then nothing may have
// been written.
func (c *Code) scrubWithScratch(l *List, valid int, repair bool, sorted [][]byte, entries []byte) ([]int, error) {
	n := len(l.Shards)
	if d := c.partition(l.Size, n); d.workers > 1 {
		return c.scrubRanges(l, valid, repair, d)
	}

	var s scrubber // a composite literal would put a second scrubber on the stack
	s.code, s.shards, s.valid = c, l.Shards, valid
	s.sorted, s.entries = sorted[:n], entries
	s.missing, s.erased = l.Missing, l.Missing.List(new(arith.Vector))
	s.setSuspects(arith.Set{})
	var runs []run // stays nil for Check, so that survey records nothing
	if repair {
		runs = make([]run, 0, 8)
	}
	runs, stop := s.survey(runs, 0, l.Size)
	if stop < l.Size {
		return nil, Hopeless{int64(stop)}
	}
	if err := s.refuseMisfits(l.Size); err != nil {
		return nil, err
	}
	if repair {
		rebuilt := l.pick(s.missingShards(), s.erased)
		s.repair(runs)
		l.fillIn(rebuilt, s.erased)
	}
	return indexesOf(s.wrong), nil
}

// scrubRanges is like scrubWithScratch, but uses several workers. Each worker has a scrubber of its own. The runs are
// kept for each range, because the worker that repairs a range may not be the worker that surveyed it.
func (c *Code) scrubRanges(l *List, valid int, repair bool, d partition) (wrong []int, err error) {
	shards := heapCopy(l.Shards)
	scrubbers := make([]*scrubber, d.workers)
	for i := range scrubbers {
		scrubbers[i] = c.newScrubber(shards, l)
		scrubbers[i].valid = valid
	}
	runs := make([][]run, d.ranges())
	hopeless := d.search(rangeUnit, func(worker, from, to int) (stop int) {
		i := d.rangeOf(from)
		if repair && runs[i] == nil {
			runs[i] = []run{} // survey records nothing in a nil list
		}
		runs[i], stop = scrubbers[worker].survey(runs[i], from, to)
		return stop
	})
	if hopeless < l.Size {
		return nil, Hopeless{int64(hopeless)}
	}
	first := scrubbers[0] // collects what all the scrubbers have found
	for _, s := range scrubbers[1:] {
		first.noteWrong(s.wrong, s.firstWrong)
		first.mostWrong += s.mostWrong
	}
	if err := first.refuseMisfits(l.Size); err != nil {
		return nil, err
	}
	if repair {
		// All the scrubbers must write a missing shard into the same memory.
		rebuilt := l.pick(first.missingShards(), first.erased)
		for _, s := range scrubbers[1:] {
			copy(s.missingShards(), rebuilt)
		}
		d.forEachRange(func(worker, from, _ int) { scrubbers[worker].repair(runs[d.rangeOf(from)]) })
		l.fillIn(rebuilt, first.erased)
	}
	return indexesOf(first.wrong), nil
}

// newScrubber returns a scrubber on the heap, with no suspects. The list shards is a heapCopy of l.Shards.
func (c *Code) newScrubber(shards [][]byte, l *List) *scrubber {
	s := &scrubber{
		code: c, shards: shards, missing: l.Missing, erased: l.Missing.List(new(arith.Vector)),
		sorted: make([][]byte, len(shards)), entries: make([]byte, c.parity*c.data),
	}
	s.setSuspects(arith.Set{})
	return s
}

// indexesOf returns the members of a set in ascending order, or nil if the set is empty.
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
