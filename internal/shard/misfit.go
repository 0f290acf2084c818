package shard

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// Healthy shards in the wrong order, or of another format, can look like shards of other data of which a few are wrong.
// A repair would then destroy good shards. So a wrong shard is a misfit, and stops the repair, in two cases:
//
//   - Exactly two shards are spare, and all the present shards agree once two of them change places. With more spare
//     shards, such a swap is either hopeless or repaired rightly.
//   - The shard has a formula, as formula.go explains.
//
// A column is the bytes of some shards at one offset. Damage to constant data could fit a swap by chance, so the shards
// must have swapColumns different columns.
const swapColumns = 3

// A Misfit is the error for a shard that does not agree with the others, although it looks healthy.
type Misfit struct{ Shard int }

func (e Misfit) Error() string {
	return fmt.Sprintf("shard %d does not fit the others, but the shards look healthy: first check their order and "+
		"their format, and pass shard %[1]d as missing only if both are right", e.Shard)
}

// refuseMisfits returns a [Misfit] for the first member of s.wrong that is one. All the offsets must have been surveyed,
// and none may have been repaired.
func (s *scrubber) refuseMisfits(size int) error {
	if s.wrong.IsEmpty() {
		return nil
	}
	if present := s.sorted[:len(s.sorted)-len(s.erased)]; len(present) == s.code.data+2 && s.fitsASwap(present, size) {
		return Misfit{s.wrong.First()}
	}
	return s.refuseFormulas(size)
}

// fitsASwap reports whether the present shards, of which two are spare, agree once two of them change places.
func (s *scrubber) fitsASwap(present [][]byte, size int) bool {
	// The shards agree in a column if its dot products with u and v are both 0. A swap of i and j adds a multiple of
	// (u[i]+u[j], v[i]+v[j]) to those products. That can cancel them only if i and j have the same key.
	f, d, column := s.code.field, s.code.data, columnAt(new(arith.Vector)[:], present, s.firstWrong)
	u, v := slices.Concat(s.entries[:d], []byte{1, 0}), slices.Concat(s.entries[d:2*d], []byte{0, 1})
	dotU, dotV := arith.Backend.Dot(column, u, f.Tables()), arith.Backend.Dot(column, v, f.Tables())
	var keys arith.Vector
	for i, b := range column {
		keys[i] = f.Mul(u[i], dotV) ^ f.Mul(v[i], dotU)
		for j, key := range keys[:i] {
			if key == keys[i] && f.Mul(b^column[j], u[i]^u[j]) == dotU && f.Mul(b^column[j], v[i]^v[j]) == dotV &&
				s.agreeIfSwapped(slices.Clone(present), i, j, size) {
				return areVaried(present, size)
			}
		}
	}
	return false
}

// agreeIfSwapped exchanges two of the present shards, and reports whether they all agree then. It compares the offsets
// before s.firstWrong last, because those may be a long run of zeros, which fits every swap.
func (s *scrubber) agreeIfSwapped(present [][]byte, i, j, size int) bool {
	present[i], present[j] = present[j], present[i]
	d := s.code.data
	spare := kernel.Combination{Dst: present[d:], Src: present[:d], Coeffs: s.entries, Stride: d}
	for _, part := range [][2]int{{s.firstWrong, size}, {0, s.firstWrong}} {
		for spare.From, spare.To = range pieces(part[0], part[1], kernel.CompareSpan) {
			if !arith.Backend.Matches(&spare, nil, &s.scratch, s.code.field.Tables()) {
				return false
			}
		}
	}
	return true
}

// areVaried reports whether the shards have at least swapColumns different columns.
func areVaried(shards [][]byte, size int) bool {
	if !slices.ContainsFunc(shards, func(shard []byte) bool { return !isOneByte(shard) }) {
		return false // the loop would find that too, but far more slowly
	}
	seen := make([]byte, 0, swapColumns*len(shards))
	defer clear(seen[:cap(seen)]) // streams promise to wipe the bytes of the shards
	for at := 0; at < size && len(seen) < cap(seen); at++ {
		seen = appendIfNew(seen, shards, at)
	}
	return len(seen) == cap(seen)
}

// isOneByte reports whether a shard consists of one repeated byte.
func isOneByte(shard []byte) bool { return bytes.Equal(shard[1:], shard[:len(shard)-1]) }

// columnAt returns the column of the shards at an offset, which it stores in out.
func columnAt(out []byte, shards [][]byte, offset int) []byte {
	out = out[:len(shards)]
	for i, shard := range shards {
		out[i] = shard[offset]
	}
	return out
}

// appendIfNew appends the column at an offset to a list of columns, unless the list is full or has that column already.
func appendIfNew(columns []byte, shards [][]byte, offset int) []byte {
	if len(columns) == cap(columns) {
		return columns
	}
	next := columnAt(columns[len(columns):], shards, offset)
	for column := range slices.Chunk(columns, len(next)) {
		if bytes.Equal(column, next) {
			return columns
		}
	}
	return columns[:len(columns)+len(next)]
}
