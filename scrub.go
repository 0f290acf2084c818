package gf256

import (
	"bytes"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/kernel"
)

// Correct rebuilds the missing shards, and also finds and repairs wrong ones. It returns the indexes
// of those that it changed, in ascending order; missing ones are not listed. It succeeds whenever
//
//	2·wrong + missing <= parity
//
// at every offset. Different shards may be wrong at different offsets.
//
// A nil error means that the shards now verify, and at each offset lie within that distance of what
// came in. Worse damage usually gets [ErrUncorrectable], and then nothing is written. But it can also
// land near other valid shards, which Correct then returns. With no shard to spare, it checks nothing.
//
// Two shards that are swapped are two wrong shards. With two parity shards they can look like one wrong
// shard at every offset, and Correct then overwrites a good one. Store a checksum with each shard that
// covers its index too, or keep three shards spare, which always exposes a swap.
//
// Any shard may be written, so no two may overlap. The time is linear in their length: about that of
// Encode where the same few shards are wrong, and several hundred times that where each offset has
// others. Correct keeps no copy of the shards.
func (c *ErasureCode) Correct(shards [][]byte) (changed []int, err error) {
	size, missing, err := c.inspect(shards)
	if err != nil {
		return nil, err
	}
	if err := c.checkEnough(missing); err != nil {
		return nil, err
	}
	n := len(shards)
	var indexes, erasedBuf vector
	s := scrubber{
		code: c, shards: pick(stackSlices(n), shards, c.allShards.list(&indexes), size),
		missing: missing, erased: missing.list(&erasedBuf),
		sorted: stackSlices(n), entries: stackEntries(c.parity * c.data),
	}
	if alias.AnyOverlap(s.shards, nil, size) {
		return nil, shardsOverlap(s.shards, nil, size, indexes[:])
	}

	// The first pass only reads, since the last offset may be the hopeless one.
	s.suspect(byteSet{})
	runs := make([]run, 0, 8)
	for from := 0; from < size; from += kernel.CompareBlock {
		next, err := s.survey(from, min(from+kernel.CompareBlock, size))
		if err != nil {
			return nil, err
		}
		runs = appendRun(runs, next)
	}
	for _, r := range runs {
		s.repair(r)
	}

	for _, index := range s.erased {
		shards[index] = s.shards[index]
	}
	for _, index := range s.wrong.list(&indexes) {
		changed = append(changed, int(index))
	}
	return changed, nil
}

// A scrubber decodes few offsets, since that is slow, and takes the shards that were wrong there as
// suspects. Wherever the trusted shards, those neither suspect nor missing, agree with each other,
// they are right: the suspects are never more than one offset may have wrong.
// That is checked at the speed of Apply.
type scrubber struct {
	code    *ErasureCode
	shards  [][]byte // with room for the missing
	missing byteSet
	erased  []byte  // the same, as a list for the decoder
	wrong   byteSet // at any offset so far

	suspects byteSet
	trusted  int      // how many
	sorted   [][]byte // the trusted shards, then the others
	entries  []byte   // the matrix that makes all of sorted from the first data of them

	marks [kernel.CompareBlock]byte // nonzero at a block's strays: where the trusted shards disagree
	room  kernel.CompareRoom
}

// A run is a range of offsets that has one set of suspects. One with strays is a single block.
type run struct {
	from, to  int
	suspects  byteSet
	hasStrays bool
}

func appendRun(runs []run, next run) []run {
	if last := len(runs) - 1; last >= 0 && runs[last].suspects == next.suspects && !runs[last].hasStrays && !next.hasStrays {
		runs[last].to = next.to
		return runs
	}
	return append(runs, next)
}

// suspect makes those shards the suspects.
func (s *scrubber) suspect(suspects byteSet) {
	c, untrusted := s.code, s.missing.union(suspects)
	var order, rest vector
	s.suspects, s.trusted = suspects, len(c.allShards.minus(untrusted).list(&order))
	copy(order[s.trusted:], untrusted.list(&rest))
	for i, index := range order[:len(s.sorted)] {
		s.sorted[i] = s.shards[index]
	}
	c.interpolate(s.entries, order[:c.data], order[c.data:len(s.sorted)])
}

// markStrays marks the strays of a block, and returns their number.
func (s *scrubber) markStrays(from, to int) int {
	c, marks := s.code, s.marks[:to-from]
	clear(marks)
	if backend.Matches(s.sorted[c.data:s.trusted], s.sorted[:c.data], from, to, s.entries, marks, &s.room, c.field.tables) {
		return 0
	}
	return len(marks) - bytes.Count(marks, []byte{0})
}

// survey makes sure that a block can be repaired, and says how.
func (s *scrubber) survey(from, to int) (run, error) {
	// Changing the suspects costs about as much as decoding a few offsets. A limit on the changes keeps
	// the time linear.
	const fewStrays, maxChanges = 4, 4
	var room faultRoom
	changes, strays := 0, s.markStrays(from, to)
	for i := 0; strays > 0 && i < to-from; i++ {
		if s.marks[i] == 0 {
			continue
		}
		faults, ok := s.decode(&room, from+i)
		if !ok {
			return run{}, errorf(ErrUncorrectable, "too much damage to correct at offset %d of the shards", from+i)
		}
		var wrong byteSet
		for _, fault := range faults {
			wrong.add(fault.place)
		}
		wrong = wrong.minus(s.missing)
		s.wrong = s.wrong.union(wrong)

		if strays > fewStrays && changes < maxChanges {
			if both := s.suspects.union(wrong); 2*both.len()+len(s.erased) <= s.code.parity {
				wrong = both
			}
			s.suspect(wrong)
			changes, strays = changes+1, s.markStrays(from, to) // the earlier offsets stay repairable
		}
	}
	return run{from, to, s.suspects, strays > 0}, nil
}

// decode returns the faults at a stray offset. Whatever is in a missing shard's room counts as erased.
func (s *scrubber) decode(out *faultRoom, offset int) (faults []fault, ok bool) {
	c := s.code
	var column, syndromes vector
	for i, shard := range s.shards {
		column[i] = shard[offset]
	}
	c.checks.times(syndromes[:c.parity], column[:len(s.shards)], 0)
	return c.finder.find(out, syndromes[:c.parity], s.erased, c.parity, len(s.shards))
}

// repair writes what survey has found possible. It decodes the strays again: keeping their faults
// could take more memory than the shards.
func (s *scrubber) repair(r run) {
	if s.suspects != r.suspects {
		s.suspect(r.suspects)
	}
	if r.hasStrays {
		s.markStrays(r.from, r.to)
		var room faultRoom
		for i, mark := range s.marks[:r.to-r.from] {
			if mark == 0 {
				continue
			}
			faults, _ := s.decode(&room, r.from+i)
			for _, fault := range faults {
				s.shards[fault.place][r.from+i] ^= fault.magnitude
			}
		}
	}

	c, untrusted := s.code, s.sorted[s.trusted:]
	if len(untrusted) > 0 {
		dst := stackSlices(len(untrusted))
		for i, shard := range untrusted {
			dst[i] = shard[r.from:r.to]
		}
		backend.Apply(dst, s.sorted[:c.data], r.from, s.entries[(s.trusted-c.data)*c.data:], c.field.tables)
	}
}
