package gf256

import (
	"encoding/binary"
	"math/bits"

	"github.com/gf256/gf256/internal/kernel"
)

// A faultFinder goes from syndromes to the places that are wrong, and to what was added there.
// It numbers the places from 0. Adding e at place i adds e·X^j/factors[i] to syndrome j, where X is
// locations[i].
type faultFinder struct {
	field     *Field
	locations []byte
	divisors  []byte // 1/(X·factor), for Forney's formula; or 1/factor where X is 0
	maxDegree int
	powers    paddedMatrix // row k is each location to the power maxDegree-k
}

// newFaultFinder takes distinct locations, and the number of syndromes.
func (f *Field) newFaultFinder(locations, factors []byte, syndromes int) faultFinder {
	divisors := make([]byte, len(locations))
	for i, x := range locations {
		divisors[i] = f.inv[f.Mul(max(x, 1), factors[i])]
	}
	powers := f.tabulatePadded(syndromes+1, len(locations), func(k, i int) byte {
		return f.Pow(locations[i], uint(syndromes-k))
	})
	return faultFinder{f, locations, divisors, syndromes, powers}
}

// A fault is a nonzero magnitude that was added at a place.
type fault struct{ place, magnitude byte }

type faultRoom [len(vector{})]fault

// find returns the faults among the first n places, in ascending order, which it stores in out. Not
// all the syndromes are 0. It fails unless 2·errors + len(erased) <= budget, where the errors are
// the faults at places that are not erased; len(erased) <= budget <= len(syndromes).
func (ff *faultFinder) find(out *faultRoom, syndromes, erased []byte, budget, n int) (faults []fault, ok bool) {
	var pair [2]candidate
	var places, even, odd vector
	erasedAt := places[:len(erased)]
	for i, place := range erased {
		erasedAt[i] = ff.locations[place]
	}
	f := ff.field
	locator, evaluator, ok := f.solveKeyEquation(&pair, syndromes, erasedAt, (budget+len(erased))/2)
	if !ok {
		return nil, false
	}

	// Read from its highest degree down, the list for Λ is σ = Π (x + X), and that for Ω is ω.
	// The Chien search tries every location in σ. Its even and odd terms cancel at a root.
	count := len(evaluator)
	ff.evaluateEveryOther(even[:n], locator, count%2)
	ff.evaluateEveryOther(odd[:n], locator, 1-count%2)
	roots := whereEqual(&places, &even, &odd, n)
	// Λ predicts every syndrome. So if it has all its roots, some magnitudes there explain them.
	if len(roots) != count {
		return nil, false
	}

	// Forney's formula is Y = ω(X)/σ'(X). Since 1 + 1 = 0, x·σ' is the odd terms of σ.
	values := even[:int(roots[count-1])+1]
	ff.powers.times(values, evaluator, ff.maxDegree-(count-1))
	faults = out[:0]
	for _, place := range roots {
		if values[place] == 0 {
			continue // an erased byte was right after all
		}
		slope := odd[place]
		if slope == 0 { // X is 0, where σ' is the coefficient of x
			slope = locator[count-1]
		}
		faults = append(faults, fault{place, f.quotient(f.quotient(values[place], slope), ff.divisors[place])})
	}
	return faults, true
}

// evaluateEveryOther sums the terms first, first+2, ... of p, highest degree first, at each location.
func (ff *faultFinder) evaluateEveryOther(out, p []byte, first int) {
	terms, m := p[first:], &ff.powers
	backend.VecMat(&kernel.Product{
		Dst: out, Vec: terms, Rows: (len(terms) + 1) / 2, Spacing: 2,
		Matrix: m.row(ff.maxDegree - (len(terms) - 1)), Stride: 2 * m.stride,
	}, m.tables)
}

// whereEqual returns each i below n for which a[i] = b[i], which it stores in out. It collects
// 64 results before it branches, since those branches cannot be predicted.
func whereEqual(out, a, b *vector, n int) []byte {
	places := out[:0]
	for base := 0; base < n; base += 64 {
		x, y := (*[64]byte)(a[base:]), (*[64]byte)(b[base:])
		equal := equalBytes(x[0:], y[0:]) | equalBytes(x[8:], y[8:])<<8 |
			equalBytes(x[16:], y[16:])<<16 | equalBytes(x[24:], y[24:])<<24 |
			equalBytes(x[32:], y[32:])<<32 | equalBytes(x[40:], y[40:])<<40 |
			equalBytes(x[48:], y[48:])<<48 | equalBytes(x[56:], y[56:])<<56
		for equal &= 1<<uint(n-base) - 1; equal != 0; equal &= equal - 1 {
			places = append(places, byte(base+bits.TrailingZeros64(equal)))
		}
	}
	return places
}

// equalBytes compares eight bytes at once, and sets bit i if x[i] = y[i].
func equalBytes(x, y []byte) uint64 {
	const low7, gatherTopBits = 0x7F7F_7F7F_7F7F_7F7F, 0x0002_0408_1020_4081
	difference := binary.LittleEndian.Uint64(x) ^ binary.LittleEndian.Uint64(y)
	topBitIfZero := ^(difference&low7 + low7 | difference | low7)
	return topBitIfZero * gatherTopBits >> 56
}
