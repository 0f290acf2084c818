package shard

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// Healthy shards in the wrong order, or of another format, can look like shards of other data of which a few are wrong.
// A repair would then destroy good shards. But damage is unrelated to the data, whereas a healthy shard is still a
// parity of the data, only by another formula. So a wrong shard is a misfit, and stops the repair, if all of this holds:
//
//  1. At every offset, the shard is one fixed linear combination of the data.
//  2. That is no coincidence: the offsets at which the shard is wrong have enough different columns of the data.
//  3. No ordinary damage gives that combination.
//
// In this file, the data means the data shards as the repair would leave them, and a column is their bytes at one offset.

const (
	// Any bytes are a linear combination of d independent columns. Damage fits each further column with a chance of
	// 1/256, so condition 2 asks for d + extraColumns.
	extraColumns = 8

	// The factors are computed from a sample of up to samplePieces pieces, each of d + pieceExtra consecutive offsets.
	samplePieces, pieceExtra = 64, 16

	// confirmLength is the number of offsets at which the factors are confirmed at a time.
	confirmLength = 256
)

// A Misfit is the error for a shard that does not agree with the others, although it looks healthy.
type Misfit struct{ Shard int }

func (e Misfit) Error() string {
	return fmt.Sprintf("shard %d does not fit the others, but the shards look healthy and may be in the wrong order "+
		"or format; to rebuild shard %[1]d anyway, pass it as missing", e.Shard)
}

// refuseMisfits returns a [Misfit] for the first member of s.wrong that is one. All the offsets must have been surveyed,
// and none may have been repaired.
func (s *scrubber) refuseMisfits(size int) error {
	if s.wrong.IsEmpty() || size-s.firstWrong < s.code.data+extraColumns || s.areAllUnrelated() {
		return nil
	}
	for _, f := range s.solveSample(size) {
		if !s.code.isOrdinaryDamage(f) && s.confirms(f, size) {
			return Misfit{f.shard}
		}
	}
	return nil
}

// areAllUnrelated is a shortcut for garbage, and false is always a correct result. It takes a few bytes of the wrong
// shards and of d right shards, from the first wrong offset on. The right shards span all the combinations of the data.
// So if all these rows are linearly independent, no wrong shard is such a combination.
func (s *scrubber) areAllUnrelated() bool {
	c := s.code
	right := c.allShards.Minus(s.missing).Minus(s.wrong).List(new(arith.Vector))
	if len(right) < c.data {
		return false
	}
	indexes := append(right[:c.data], s.wrong.List(new(arith.Vector))...)
	// With two more bytes than rows, random rows are dependent with a chance of about 1/256³. The padding comes first,
	// because Rank skips leading zeros.
	length := len(indexes) + 2
	cols := (length + kernel.MinWidth - 1) &^ (kernel.MinWidth - 1)
	rows := arith.Grid{
		Field: c.field, Rows: len(indexes), Cols: cols, Entries: make([]byte, len(indexes)*cols), ZeroCols: cols - length,
	}
	defer clear(rows.Entries) // streams promise to wipe the bytes of the shards
	for i, index := range indexes {
		copy(rows.Row(i)[rows.ZeroCols:], s.shards[index][s.firstWrong:])
	}
	return rows.Rank() == len(indexes)
}

// A formula says that a shard is the sum of factors[j] times data shard j.
type formula struct {
	shard   int
	factors []byte
}

// solveSample returns the formula of each wrong shard that has exactly one on a sample of the offsets.
//
// The pieces of the sample are spread evenly from the first wrong offset to the end of the shards. The first piece
// usually suffices. The others are needed only if the data is poor there, as when a data shard begins with zeros.
func (s *scrubber) solveSample(size int) (formulas []formula) {
	d, wrong, rest := s.code.data, s.wrong.List(new(arith.Vector)), size-s.firstWrong
	length, cols := min(d+pieceExtra, rest), d+len(wrong)
	count := min(samplePieces, (rest-1)/length+1)

	// Each offset gives one row of the equations: its column, followed by the byte of each wrong shard.
	equations := arith.Grid{Field: s.code.field, Cols: cols, Entries: make([]byte, (d+length)*cols)}
	piece := make([]byte, len(s.shards)*length)
	defer clear(equations.Entries)
	defer clear(piece)
	var unrelated arith.Set // the wrong shards that have no formula
	for i, rank := 0, 0; rank < d; i++ {
		if i == count {
			return nil
		}
		from := s.firstWrong + int(int64(rest-length)*int64(i)/int64(max(1, count-1)))
		s.preview(piece, from, from+length)
		equations.Rows = rank + length // The first rank rows hold all that the earlier pieces have shown.
		for at := range length {
			row := equations.Row(rank + at)
			for j := range row[:d] {
				row[j] = piece[j*length+at]
			}
			for k, index := range wrong {
				row[d+k] = s.shards[index][from+at]
			}
		}
		pivots, _ := equations.ToEchelon()
		rank, _ = slices.BinarySearch(pivots, d)
		for r := rank; r < len(pivots); r++ {
			for k, index := range wrong {
				if equations.Row(r)[d+k] != 0 { // the equation says that 0 is not 0
					unrelated.Add(index)
				}
			}
		}
		if unrelated == s.wrong {
			return nil
		}
	}

	equations.Rows = d
	equations.ToReduced()
	for k, index := range wrong {
		if !unrelated.Has(index) {
			f := formula{int(index), make([]byte, d)}
			for j := range f.factors {
				f.factors[j] = equations.Row(j)[d+k]
			}
			formulas = append(formulas, f)
		}
	}
	return formulas
}

// isOrdinaryDamage reports whether a common accident gives a shard the formula f. If f is the shard's own formula, the
// damage lies outside the sample.
func (c *Code) isOrdinaryDamage(f formula) bool {
	for row := range slices.Chunk(c.matrix, c.data) {
		if bytes.Equal(row, f.factors) { // a copy of another shard, or a shard that has changed places
			return true
		}
	}
	zeros := bytes.Count(f.factors, []byte{0})
	isWiped, hasMissedAccumulate := zeros == c.data, f.shard >= c.data && zeros > 0
	return isWiped || hasMissedAccumulate
}

// confirms reports whether f holds at every offset, and its shard is wrong in enough different columns.
func (s *scrubber) confirms(f formula, size int) bool {
	d, n := s.code.data, len(s.shards)
	piece, seen := make([]byte, n*confirmLength), make([]byte, 0, (d+extraColumns)*d)
	defer clear(piece)
	defer clear(seen[:cap(seen)])
	repaired := make([][]byte, n)
	for from, to := range pieces(0, size, confirmLength) {
		length, found := to-from, s.shards[f.shard][from:to]
		s.preview(piece, from, to)
		for i := range repaired {
			repaired[i] = piece[i*length:][:length]
		}
		byFormula := kernel.Combination{Dst: [][]byte{found}, Src: repaired[:d], Coeffs: f.factors, To: length}
		if !arith.Backend.Matches(&byFormula, nil, &s.scratch, s.code.field.Tables()) {
			return false
		}
		for at := 0; at < length && len(seen) < cap(seen); at++ {
			if found[at] != repaired[f.shard][at] {
				seen = appendIfNew(seen, repaired[:d], at)
			}
		}
	}
	return len(seen) == cap(seen)
}

// appendIfNew appends the column of data at an offset to a list of columns, unless the list has that column already.
func appendIfNew(columns []byte, data [][]byte, offset int) []byte {
	longer := columns
	for _, shard := range data {
		longer = append(longer, shard[offset])
	}
	for column := range slices.Chunk(columns, len(data)) {
		if bytes.Equal(column, longer[len(columns):]) {
			return columns
		}
	}
	return longer
}
