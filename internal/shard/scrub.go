package shard

import (
	"bytes"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/decode"
	"github.com/gf256/gf256/internal/kernel"
)

// A scrubber finds and repairs wrong shards. It could decode each offset as a Reed-Solomon word, but decoding is slow,
// and damage usually affects the same few shards at many offsets. So a scrubber decodes few offsets, and takes the
// shards that were wrong there as suspects. The shards that are neither suspect nor missing are trusted.
// A mismatch is an offset at which the trusted shards do not agree. A matrix product finds the mismatches, at about
// the speed of encoding, and only the mismatches are decoded.
//
// This shortcut gives the same result as decoding every offset, because the suspects always obey
//
//	2·suspects + missing <= parity - reserve
//
// Where the trusted shards agree, their polynomial differs from the present shards only in suspects. It is therefore
// within the distance that the decoder may correct, and no second polynomial can be within that distance.
//
// A scrubber works in two passes. The first, survey, only reads, and returns a list of runs. The second, repair,
// follows that list.
type scrubber struct {
	code    *Code
	shards  [][]byte
	missing arith.Set
	erased  []byte // the members of missing, as a list for the decoder
	valid   int    // before this offset, all the present shards are known to agree

	wrong      arith.Set // the shards that were wrong at any offset so far
	firstWrong int       // the first of those offsets, if there is one
	mostWrong  int       // an upper bound on the number of those offsets

	// setSuspects keeps these fields consistent with each other.
	suspects arith.Set
	trusted  int          // the number of trusted shards, which is at least code.data
	order    arith.Vector // the indexes of the trusted shards, then of the suspects, then of the missing shards
	sorted   [][]byte     // the shards in that order; see missingShards for the last part
	entries  []byte       // the matrix that computes sorted[code.data:] from sorted[:code.data]

	marks   [kernel.CompareSpan]byte // nonzero at each mismatch of the current span
	scratch kernel.CompareScratch
}

// A run is consecutive spans, with the offsets [from, to), that can be repaired with the same suspects.
// A run that has mismatches is always a single span, because a scrubber has marks for only one span.
type run struct {
	from, to      int
	suspects      arith.Set
	hasMismatches bool
}

// appendRun appends next, which begins where the last run ends. It merges the two runs if it can, so that the list
// stays short while the same shards are wrong.
func appendRun(runs []run, next run) []run {
	last := len(runs) - 1
	if last >= 0 && runs[last].suspects == next.suspects && !runs[last].hasMismatches && !next.hasMismatches {
		runs[last].to = next.to
		return runs
	}
	return append(runs, next)
}

// setSuspects replaces the suspects, sorts the present shards accordingly, and computes the matrix for that order.
func (s *scrubber) setSuspects(suspects arith.Set) {
	c, present := s.code, len(s.sorted)-len(s.erased)
	trusted := c.allShards.Minus(s.missing.Union(suspects)).List(&s.order)
	s.suspects, s.trusted = suspects, len(trusted)
	copy(s.order[s.trusted:], suspects.List(new(arith.Vector)))
	copy(s.order[present:], s.erased)
	for i, index := range s.order[:present] {
		s.sorted[i] = s.shards[index]
	}
	c.interpolate(s.entries, s.order[:c.data], s.order[c.data:len(s.sorted)])
}

// markMismatches returns the number of mismatches in the span [from, to). If there are any, s.marks shows them.
// The trusted shards agree exactly where the first code.data of them predict the others.
func (s *scrubber) markMismatches(from, to int) int {
	c, marks := s.code, s.marks[:to-from]
	if to <= s.valid {
		return 0
	}
	clear(marks)
	spare := kernel.Combination{
		Dst: s.sorted[c.data:s.trusted], Src: s.sorted[:c.data],
		Coeffs: s.entries, Stride: c.data, From: from, To: to,
	}
	if arith.Backend.Matches(&spare, marks, &s.scratch, c.field.Tables()) {
		return 0
	}
	return len(marks) - bytes.Count(marks, []byte{0})
}

// survey checks that the offsets [from, to) can be repaired, and adds the wrong shards to s.wrong. It appends the runs
// for the repair to runs, unless runs is nil. The result stop is the first hopeless offset, or the end of the offsets
// if none is hopeless.
func (s *scrubber) survey(runs []run, from, to int) (_ []run, stop int) {
	for from, to := range pieces(from, to, kernel.CompareSpan) {
		next := s.surveySpan(from, to)
		if next.to < to {
			return nil, next.to
		}
		if runs != nil {
			runs = appendRun(runs, next)
		}
	}
	return runs, to
}

// surveySpan returns the run for the span [from, to). If an offset is hopeless, the run ends at that offset.
func (s *scrubber) surveySpan(from, to int) run {
	// Changing the suspects costs about as much as decoding a few offsets, so it pays only if the span has more than
	// fewMismatches. Each change compares the whole span again, so the changes are limited to keep the time linear.
	const fewMismatches, maxChanges = 4, 4
	changes := 0
	mismatches := s.markMismatches(from, to)
	if s.suspects.IsEmpty() {
		s.mostWrong += mismatches
	} else {
		s.mostWrong += to - from
	}
	for i := 0; mismatches > 0 && i < to-from; i++ {
		if s.marks[i] == 0 {
			continue
		}
		wrong, ok := s.wrongAt(from + i)
		if !ok {
			return run{from: from, to: from + i}
		}
		s.noteWrong(wrong, from+i)

		if mismatches > fewMismatches && changes < maxChanges {
			// The old suspects stay if the bound on suspects allows it. The newly found shards alone always obey the
			// bound, because the decoder has the same bound.
			both := s.suspects.Union(wrong)
			if 2*both.Len()+len(s.erased) <= s.code.parity-s.code.reserve {
				wrong = both
			}
			s.setSuspects(wrong)
			changes++
			// An earlier offset may now become a mismatch. The loop need not go back: that offset has been found
			// correctable, which does not depend on the suspects, and repair decodes every mismatch.
			mismatches = s.markMismatches(from, to)
		}
	}
	return run{from, to, s.suspects, mismatches > 0}
}

// noteWrong records that some shards, or none, are wrong at an offset.
func (s *scrubber) noteWrong(wrong arith.Set, offset int) {
	if !wrong.IsEmpty() && (s.wrong.IsEmpty() || offset < s.firstWrong) {
		s.firstWrong = offset
	}
	s.wrong = s.wrong.Union(wrong)
}

// wrongAt returns the present shards that are wrong at a mismatch. If the offset is hopeless, ok is false.
func (s *scrubber) wrongAt(offset int) (wrong arith.Set, ok bool) {
	faults, ok := s.decode(new(decode.Scratch), offset)
	for _, fault := range faults {
		wrong.Add(fault.Place)
	}
	return wrong.Minus(s.missing), ok
}

// decode returns the faults at a mismatch, which it stores in out. The missing shards count as erasures, and may be
// among the faults. The offset must be a mismatch, because the finder needs a nonzero syndrome.
func (s *scrubber) decode(out *decode.Scratch, offset int) (faults []decode.Fault, ok bool) {
	c := s.code
	var column, syndromes arith.Vector
	for i, shard := range s.shards {
		column[i] = byteAt(shard, offset)
	}
	c.parityChecks.Times(syndromes[:c.parity], column[:len(s.shards)], 0)
	return c.finder.Find(out, syndromes[:c.parity], s.erased, c.parity-c.reserve, len(s.shards))
}

// byteAt returns the byte that the decoder gets for a shard. A missing shard may be empty, and any byte will do for it.
func byteAt(shard []byte, offset int) byte {
	if uint(offset) < uint(len(shard)) {
		return shard[offset]
	}
	return 0
}

// preview stores in out the span [from, to) of every shard as a repair would leave it, one shard after another.
// It writes to no shard. A survey must have shown that the span can be repaired.
func (s *scrubber) preview(out []byte, from, to int) {
	c, length := s.code, to-from
	hasMismatches := s.surveySpan(from, to).hasMismatches
	for i, index := range s.order[:len(s.shards)] {
		part := out[int(index)*length:][:length]
		if i < s.trusted {
			copy(part, s.sorted[i][from:to])
			continue
		}
		arith.Backend.Apply(&kernel.Combination{
			Dst: [][]byte{part}, Src: s.sorted[:c.data], Coeffs: s.entries[(i-c.data)*c.data:], From: from, To: to, Skip: from,
		}, c.field.Tables())
	}
	if hasMismatches {
		s.previewMismatches(out, from, length)
	}
}

// previewMismatches finishes a preview at each marked offset. It is never inlined, so that the decoder's scratch buffer
// is not on the stack beneath a kernel.
//
//go:noinline
func (s *scrubber) previewMismatches(out []byte, from, length int) {
	for at, mark := range s.marks[:length] {
		if mark == 0 {
			continue
		}
		for i, shard := range s.shards {
			out[i*length+at] = byteAt(shard, from+at)
		}
		faults, _ := s.decode(new(decode.Scratch), from+at)
		for _, fault := range faults {
			out[int(fault.Place)*length+at] ^= fault.Magnitude
		}
	}
}

// missingShards returns the last part of s.sorted, which is for the missing shards. A survey does not use that part,
// and setSuspects does not change it.
func (s *scrubber) missingShards() [][]byte { return s.sorted[len(s.sorted)-len(s.erased):] }

// repair repairs the runs that a survey has returned. The caller must first store the memory for the missing shards in
// s.missingShards().
//
// Once the mismatches of a run are repaired, the trusted shards are right throughout the run. One matrix product then
// computes the suspects and the missing shards from them.
func (s *scrubber) repair(runs []run) {
	c := s.code
	for _, r := range runs {
		if s.suspects != r.suspects {
			s.setSuspects(r.suspects)
		}
		if r.hasMismatches {
			s.markMismatches(r.from, r.to)
			s.repairMismatches(r.from, r.to)
		}
		arith.Backend.Apply(&kernel.Combination{
			Dst: s.sorted[s.trusted:], Src: s.sorted[:c.data],
			Coeffs: s.entries[(s.trusted-c.data)*c.data:], Stride: c.data, From: r.from, To: r.to,
		}, c.field.Tables())
	}
}

// repairMismatches repairs the present shards at each marked offset of the span [from, to). It decodes those offsets
// again, because keeping the faults from the survey could take more memory than the shards do.
func (s *scrubber) repairMismatches(from, to int) {
	var scratch decode.Scratch
	for i, mark := range s.marks[:to-from] {
		if mark == 0 {
			continue
		}
		faults, _ := s.decode(&scratch, from+i) // the survey has shown that this cannot fail
		for _, fault := range faults {
			if !s.missing.Has(fault.Place) { // repair rebuilds the missing shards afterwards
				s.shards[fault.Place][from+i] ^= fault.Magnitude
			}
		}
	}
}
