package shard

import (
	"bytes"
	"fmt"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/decode"
	"github.com/gf256/gf256/internal/kernel"
)

// A Hopeless is the error for the first offset that has too much damage.
type Hopeless struct{ Offset int }

func (e Hopeless) Error() string {
	return fmt.Sprint("too much damage to correct at offset ", e.Offset)
}

// Correct rebuilds the missing shards and repairs the wrong ones, whose indexes it returns. After an
// error, it has written nothing.
func (c *Code) Correct(shards [][]byte, size int, missing arith.Set) (changed []int, err error) {
	n := len(shards)
	var indexes, erasedBuf arith.Vector
	s := scrubber{
		code: c, shards: pick(stackSlices(n), shards, c.allShards.List(&indexes), size),
		missing: missing, erased: missing.List(&erasedBuf),
		sorted: stackSlices(n), entries: stackEntries(c.parity * c.data),
	}
	if alias.AnyOverlap(s.shards, nil, size) {
		return nil, overlapOf(s.shards, nil, size, indexes[:])
	}

	// The first pass only reads, since the last offset may be the hopeless one.
	s.suspect(arith.Set{})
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
	for _, index := range s.wrong.List(&indexes) {
		changed = append(changed, int(index))
	}
	return changed, nil
}

// A scrubber decodes few offsets, since that is slow, and takes the shards that were wrong there as
// suspects. Wherever the trusted shards, those neither suspect nor missing, agree with each other,
// they are right: the suspects are never more than one offset may have wrong.
// That is checked at the speed of Apply.
type scrubber struct {
	code    *Code
	shards  [][]byte // with room for the missing
	missing arith.Set
	erased  []byte    // the same, as a list for the decoder
	wrong   arith.Set // at any offset so far

	suspects arith.Set
	trusted  int      // how many
	sorted   [][]byte // the trusted shards, then the others
	entries  []byte   // the matrix that makes all of sorted from the first data of them

	marks [kernel.CompareBlock]byte // nonzero at a block's strays: where the trusted shards disagree
	room  kernel.CompareRoom
}

// A run is a range of offsets that has one set of suspects. One with strays is a single block.
type run struct {
	from, to  int
	suspects  arith.Set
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
func (s *scrubber) suspect(suspects arith.Set) {
	c, untrusted := s.code, s.missing.Union(suspects)
	var order, rest arith.Vector
	s.suspects, s.trusted = suspects, len(c.allShards.Minus(untrusted).List(&order))
	copy(order[s.trusted:], untrusted.List(&rest))
	for i, index := range order[:len(s.sorted)] {
		s.sorted[i] = s.shards[index]
	}
	c.interpolate(s.entries, order[:c.data], order[c.data:len(s.sorted)])
}

// markStrays marks the strays of a block, and returns their number.
func (s *scrubber) markStrays(from, to int) int {
	c, marks := s.code, s.marks[:to-from]
	clear(marks)
	if arith.Backend.Matches(s.sorted[c.data:s.trusted], s.sorted[:c.data], from, to, s.entries, marks, &s.room, c.field.Tables()) {
		return 0
	}
	return len(marks) - bytes.Count(marks, []byte{0})
}

// survey makes sure that a block can be repaired, and says how.
func (s *scrubber) survey(from, to int) (run, error) {
	// Changing the suspects costs about as much as decoding a few offsets. A limit on the changes keeps
	// the time linear.
	const fewStrays, maxChanges = 4, 4
	var room decode.Room
	changes, strays := 0, s.markStrays(from, to)
	for i := 0; strays > 0 && i < to-from; i++ {
		if s.marks[i] == 0 {
			continue
		}
		faults, ok := s.decode(&room, from+i)
		if !ok {
			return run{}, Hopeless{from + i}
		}
		var wrong arith.Set
		for _, fault := range faults {
			wrong.Add(fault.Place)
		}
		wrong = wrong.Minus(s.missing)
		s.wrong = s.wrong.Union(wrong)

		if strays > fewStrays && changes < maxChanges {
			if both := s.suspects.Union(wrong); 2*both.Len()+len(s.erased) <= s.code.parity {
				wrong = both
			}
			s.suspect(wrong)
			changes, strays = changes+1, s.markStrays(from, to) // the earlier offsets stay repairable
		}
	}
	return run{from, to, s.suspects, strays > 0}, nil
}

// decode returns the faults at a stray offset. Whatever is in a missing shard's room counts as erased.
func (s *scrubber) decode(out *decode.Room, offset int) (faults []decode.Fault, ok bool) {
	c := s.code
	var column, syndromes arith.Vector
	for i, shard := range s.shards {
		column[i] = shard[offset]
	}
	c.checks.Times(syndromes[:c.parity], column[:len(s.shards)], 0)
	return c.finder.Find(out, syndromes[:c.parity], s.erased, c.parity, len(s.shards))
}

// repair writes what survey has found possible. It decodes the strays again: keeping their faults
// could take more memory than the shards.
func (s *scrubber) repair(r run) {
	if s.suspects != r.suspects {
		s.suspect(r.suspects)
	}
	if r.hasStrays {
		s.markStrays(r.from, r.to)
		var room decode.Room
		for i, mark := range s.marks[:r.to-r.from] {
			if mark == 0 {
				continue
			}
			faults, _ := s.decode(&room, r.from+i)
			for _, fault := range faults {
				s.shards[fault.Place][r.from+i] ^= fault.Magnitude
			}
		}
	}

	c, untrusted := s.code, s.sorted[s.trusted:]
	if len(untrusted) > 0 {
		dst := stackSlices(len(untrusted))
		for i, shard := range untrusted {
			dst[i] = shard[r.from:r.to]
		}
		arith.Backend.Apply(dst, s.sorted[:c.data], r.from, s.entries[(s.trusted-c.data)*c.data:], c.field.Tables())
	}
}
