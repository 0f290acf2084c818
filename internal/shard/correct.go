package shard

import (
	"cmp"
	"fmt"

	"github.com/gf256/gf256/internal/arith"
)

// A Hopeless is the error for the first offset that has too much damage.
type Hopeless struct{ Offset int }

func (e Hopeless) Error() string {
	return fmt.Sprint("too much damage to correct at offset ", e.Offset)
}

// Correct rebuilds the missing shards and repairs the wrong ones, whose indexes it returns. After an
// error, it has written nothing. The missing shards leave the reserve untouched.
func (c *Code) Correct(l *List) (wrong []int, err error) { return c.scrub(l, true) }

// Check returns what Correct would, and only reads the shards that are present.
func (c *Code) Check(l *List) (wrong []int, err error) { return c.scrub(l, false) }

// scrub surveys all the offsets before it repairs any, since the last may be the hopeless one.
func (c *Code) scrub(l *List, repair bool) (wrong []int, err error) {
	n := len(l.Shards)
	sorted := stackSlices(n)
	if err := l.checkApart(sorted); err != nil {
		return nil, err
	}
	if d := c.divide(l.Size, n); d.workers > 1 {
		return c.scrubRanges(l, repair, d)
	}

	var erased arith.Vector
	s := scrubber{
		code: c, shards: l.Shards, missing: l.Missing, erased: l.Missing.List(&erased),
		sorted: sorted, entries: stackEntries(c.parity * c.data),
	}
	s.suspect(arith.Set{})
	var runs []run
	if repair {
		runs = make([]run, 0, 8)
	}
	if runs, err = s.survey(runs, 0, l.Size); err != nil {
		return nil, err
	}
	if repair {
		if len(s.erased) > 0 {
			s.shards = l.pick(stackSlices(n), c.allShards.List(new(arith.Vector)))
		}
		s.repair(runs)
		l.fillIn(s.shards, s.erased)
	}
	return indexesOf(s.wrong), nil
}

// scrubRanges is the rest of scrub, with a scrubber for each worker.
func (c *Code) scrubRanges(l *List, repair bool, d division) (wrong []int, err error) {
	shards, erased, scrubbers := onHeap(l.Shards), l.Missing.List(new(arith.Vector)), make([]scrubber, d.workers)
	for i := range scrubbers {
		scrubbers[i] = scrubber{
			code: c, shards: shards, missing: l.Missing, erased: erased,
			sorted: make([][]byte, len(shards)), entries: make([]byte, c.parity*c.data),
		}
		scrubbers[i].suspect(arith.Set{})
	}
	runs, errs := make([][]run, d.ranges()), make([]error, d.ranges())
	d.run(func(worker, from, to int) {
		i := from / d.length
		if repair {
			runs[i] = []run{}
		}
		runs[i], errs[i] = scrubbers[worker].survey(runs[i], from, to)
	})
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	if repair {
		l.pick(shards, c.allShards.List(new(arith.Vector)))
		d.run(func(worker, from, _ int) { scrubbers[worker].repair(runs[from/d.length]) })
		l.fillIn(shards, erased)
	}
	var all arith.Set
	for i := range scrubbers {
		all = all.Union(scrubbers[i].wrong)
	}
	return indexesOf(all), nil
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
