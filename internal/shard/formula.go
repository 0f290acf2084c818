package shard

import (
	"slices"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// Damage is unrelated to the data, whereas a misplaced shard is still a parity of the data, only by another formula.
// Here the data means the data shards as a repair would leave them. So a wrong shard is a misfit if all of this holds:
//
//  1. At every offset, the shard is the same linear combination of the data. The factors are the shard's formula.
//  2. That is no coincidence. Each offset gives an equation for the factors, and any bytes fit r independent equations.
//     Damage fits each further column with a chance of 1/256, so the shard must be wrong at r + extraColumns columns.
//  3. No ordinary damage explains the shard. See isOneByte, isOrdinary and isWrongInManyWays.
const extraColumns = 8

// previewBytes limits the memory for a piece of every shard. The widest code has room for d + extraColumns offsets.
const previewBytes = MaxShards * (MaxShards + extraColumns)

// A formulaSearch holds the equations for the formulas of some wrong shards.
type formulaSearch struct {
	field *arith.Field
	data  int    // the number of data shards
	wrong []byte // the indexes of those wrong shards; k is always a place in this list

	// An equation is a column of the data, followed by the byte of each wrong shard. The first len(pivots) equations are
	// in reduced form: equation i has a 1 at pivots[i], and the others have a 0 there.
	equations [][]byte
	pivots    []byte

	piece   [][]byte // up to longest consecutive bytes of each shard, as a repair would leave them
	scratch []byte   // the memory of piece
	longest int
}

// refuseFormulas returns a [Misfit] for the first wrong shard that meets the three conditions.
func (s *scrubber) refuseFormulas(size int) error {
	d, n, mostRank := s.code.data, len(s.shards), s.mostWrong-extraColumns
	if mostRank < 1 { // too few offsets are wrong for condition 2
		return nil
	}
	wrong := slices.DeleteFunc(s.wrong.List(new(arith.Vector)), func(i byte) bool { return isOneByte(s.shards[i]) })
	if len(wrong) == 0 {
		return nil
	}
	width, longest := (d+len(wrong)+kernel.MinWidth-1)&-kernel.MinWidth, min(size, kernel.CompareSpan, previewBytes/n)
	memory := make([]byte, (d+1)*width+n*longest)
	defer clear(memory) // streams promise to wipe the bytes of the shards
	f := formulaSearch{
		field: s.code.field, data: d, wrong: wrong, equations: cut(make([][]byte, d+1), memory, width),
		pivots: make([]byte, 0, d), piece: make([][]byte, n), scratch: memory[(d+1)*width:], longest: longest,
	}
	for _, k := range f.solve(s, size, mostRank) {
		if !f.isOrdinary(s.code.matrix, k) && f.isWrongInManyWays(s, wrong[k], size) {
			return Misfit{int(wrong[k])}
		}
	}
	return nil
}

// cut fills a list with consecutive parts of memory that have the given length, and returns the list.
func cut(list [][]byte, memory []byte, length int) [][]byte {
	for i := range list {
		list[i] = memory[i*length:][:length]
	}
	return list
}

// solve returns each k whose shard meets condition 1. It may leave out a shard that fails another condition, as every
// shard does once the rank of the equations is above mostRank.
//
// It goes round the offsets until the formulas have held for a whole round. An offset at which one fails gives a new
// equation. That either rules a shard out or raises the rank, so the number of rounds does not grow with the size.
func (f *formulaSearch) solve(s *scrubber, size, mostRank int) (left []byte) {
	d, left := f.data, Counting(len(f.wrong))
	found, formulas := make([][]byte, len(left)), make([]byte, len(left)*d)
	defer clear(formulas)
	for from, held, isFirst := s.firstWrong, 0, true; held < size && len(left) > 0; from, isFirst = from%size, false {
		length := min(d+extraColumns+held, f.longest, size-from) // a short piece rules out most damage
		s.preview(f.scratch, from, from+length)
		for i, k := range left {
			found[i] = s.shards[f.wrong[k]][from:]
		}
		data, marks := cut(f.piece, f.scratch, length)[:d], s.marks[:length]
		clear(marks)
		byFormula := kernel.Combination{Dst: found[:len(left)], Src: data, Coeffs: formulas, Stride: d, To: length}
		if !isFirst && arith.Backend.Matches(&byFormula, marks, &s.scratch, f.field.Tables()) {
			from, held = from+length, held+length
			continue
		}
		for at, added := 0, 0; at < length && added < d+extraColumns && len(left) > 0; at++ {
			if isFirst || marks[at] != 0 {
				left, added = f.add(left, s.shards, from, at), added+1
			}
			if len(f.pivots) > mostRank {
				return nil
			}
		}
		if len(f.pivots) == d { // the formulas are final, so an ordinary one needs no round
			left = slices.DeleteFunc(left, func(k byte) bool { return f.isOrdinary(s.code.matrix, k) })
		}
		for i, k := range left {
			f.formula(formulas[i*d:][:d], k)
		}
		from, held = from+length, 0
	}
	return left
}

// add adds the equation for offset at of the piece, which begins at from. It returns left without each k for which that
// equation contradicts the others. On wide codes, the row operations of an [arith.Grid] would take much longer.
func (f *formulaSearch) add(left []byte, shards [][]byte, from, at int) []byte {
	rank, tables := len(f.pivots), f.field.Tables()
	old, next, row := f.equations[:rank], f.equations[rank:][:1], f.equations[rank]
	columnAt(row, f.piece[:f.data], at)
	for k, index := range f.wrong {
		row[f.data+k] = shards[index][from+at]
	}
	var factors arith.Vector
	for i, pivot := range f.pivots {
		factors[i] = row[pivot]
	}
	if rank > 0 {
		arith.Backend.Apply(&kernel.Combination{Dst: next, Src: old, Coeffs: factors[:], To: len(row), Add: true}, tables)
	}
	pivot := slices.IndexFunc(row[:f.data], func(entry byte) bool { return entry != 0 })
	if pivot < 0 {
		return slices.DeleteFunc(left, func(k byte) bool { return row[f.data+int(k)] != 0 })
	}
	arith.Backend.Map(row, row, tables.Scale(f.field.Inv(row[pivot])))
	for i, equation := range old {
		factors[i] = equation[pivot]
	}
	arith.Backend.Apply(&kernel.Combination{
		Dst: old, Src: next, Coeffs: factors[:], Stride: 1, From: pivot & -kernel.MinWidth, To: len(row), Add: true,
	}, tables)
	f.pivots = append(f.pivots, byte(pivot))
	return left
}

// formula stores the factors that solve the equations for a wrong shard. A factor that they leave open is 0.
func (f *formulaSearch) formula(factors []byte, k byte) {
	clear(factors)
	for i, pivot := range f.pivots {
		factors[pivot] = f.equations[i][f.data+int(k)]
	}
}

// isOrdinary reports whether a wrong shard has the right bytes of some index, or lacks the contributions of some data
// shards. The matrix is that of the code. If the data shards are linearly dependent, many formulas give the same bytes,
// so each explanation is tried in the equations. Only for several missing contributions are there too many to try.
func (f *formulaSearch) isOrdinary(matrix []byte, k byte) bool {
	solves := func(factors []byte) bool {
		return !slices.ContainsFunc(f.equations[:len(f.pivots)], func(equation []byte) bool {
			return arith.Backend.Dot(factors, equation, f.field.Tables()) != equation[f.data+int(k)]
		})
	}
	own, factors := matrix[int(f.wrong[k])*f.data:][:f.data], new(arith.Vector)[:f.data]
	for j := range own {
		copy(factors, own)
		if factors[j] = 0; solves(factors) {
			return true
		}
	}
	for row := range slices.Chunk(matrix, f.data) {
		if solves(row) {
			return true
		}
	}
	f.formula(factors, k)
	return slices.EqualFunc(factors, own, func(factor, right byte) bool { return factor == right || factor == 0 })
}

// isWrongInManyWays reports whether a shard meets condition 2, and is not always wrong by the same amount. An inverted
// shard is always wrong by 0xFF, and it has a formula if a data shard is constant.
func (f *formulaSearch) isWrongInManyWays(s *scrubber, index byte, size int) bool {
	seen := make([]byte, 0, (len(f.pivots)+extraColumns)*f.data)
	defer clear(seen[:cap(seen)])
	var amounts arith.Set
	for from, to := range pieces(s.firstWrong, size, f.longest) {
		s.preview(f.scratch, from, to)
		for at, right := range cut(f.piece, f.scratch, to-from)[index] {
			if amount := s.shards[index][from+at] ^ right; amount != 0 {
				amounts.Add(amount)
				seen = appendIfNew(seen, f.piece[:f.data], at)
			}
		}
		if len(seen) == cap(seen) && amounts.Len() > 1 {
			return true
		}
	}
	return false
}
