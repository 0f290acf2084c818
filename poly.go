package gf256

import (
	"math/bits"
	"slices"
)

// A Poly is a polynomial over GF(2), which means that each coefficient is 0 or 1. It is a list of
// bits of any length, with one bit for each power of x. For example, the list 1, 0, 1, 1 is
// x^3 + x + 1. Use a Poly to work through the mathematics of the field, or to compute with degrees
// above 7.
//
// Get a Poly from [NewPoly], [PolyFromUint64] or [ParsePoly]. Compute with Add, Mul and DivMod, and
// turn a result into an [Element] with [Reduce]. A Poly is immutable, and the zero value is the
// polynomial 0.
//
// Polynomials add, multiply and divide as they do at school, except that 1 + 1 = 0. So there are no
// carries, and subtracting is the same as adding.
//
// The running time of the methods depends on the coefficients, so use [Element] for secrets.
//
// If you encode a struct as JSON or gob, put the Poly in a named field, and do not embed it. The
// doc of [Element.UnmarshalJSON] explains why.
type Poly struct {
	// Bit i%64 of words[i/64] is the coefficient of x^i. The last word is never 0, and the
	// polynomial 0 is nil, so that each polynomial has one representation.
	words []uint64
}

const wordBits = 64

// NewPoly returns the polynomial with the given coefficients, highest degree first. Leading zeros
// are ignored. If a coefficient is not 0 or 1, NewPoly returns [ErrInvalid].
func NewPoly(coeffs ...byte) (Poly, error) {
	words := wordsForDegree(len(coeffs) - 1)
	for i, c := range coeffs {
		if c > 1 {
			return Poly{}, errorf(ErrInvalid, "coefficient at index %d is %d, not 0 or 1", i, c)
		}
		addTerm(words, c, len(coeffs)-1-i)
	}
	return trimmed(words), nil
}

// PolyFromUint64 returns the polynomial in which the coefficient of x^i is bit i of the argument.
// For example, PolyFromUint64(0b1011) is x^3 + x + 1.
func PolyFromUint64(bits uint64) Poly {
	return trimmed([]uint64{bits})
}

// Coeffs returns the coefficients of p, highest degree first, without leading zeros. If p is 0, the
// list is empty.
func (p Poly) Coeffs() []byte {
	coeffs := make([]byte, p.Degree()+1)
	for i := range coeffs {
		coeffs[i] = p.coeff(len(coeffs) - 1 - i)
	}
	return coeffs
}

// Uint64 returns the number in which bit i is the coefficient of x^i. It is the reverse of
// [PolyFromUint64]. If the degree of p is above 63, Uint64 returns 0 and false.
func (p Poly) Uint64() (bits uint64, ok bool) {
	if len(p.words) == 1 {
		return p.words[0], true
	}
	return 0, p.IsZero()
}

// Degree returns the highest power of x in p, or -1 if p is 0.
func (p Poly) Degree() int {
	if p.IsZero() {
		return -1
	}
	last := len(p.words) - 1
	return last*wordBits + bits.Len64(p.words[last]) - 1
}

// IsZero reports whether p is 0.
func (p Poly) IsZero() bool { return len(p.words) == 0 }

// Equal reports whether p and q have the same coefficients.
func (p Poly) Equal(q Poly) bool { return slices.Equal(p.words, q.words) }

// Add returns p + q, which is also p - q. A term that appears in both p and q cancels.
func (p Poly) Add(q Poly) Poly {
	sum := make([]uint64, max(len(p.words), len(q.words)))
	copy(sum, p.words)
	addShifted(sum, q, 0)
	return trimmed(sum)
}

// Mul returns the product p·q, which is the sum of q·x^i over the terms x^i of p. The product is
// not reduced by any modulus, so its degree is the sum of the two degrees.
func (p Poly) Mul(q Poly) Poly {
	if p.IsZero() || q.IsZero() {
		return Poly{}
	}
	product := wordsForDegree(p.Degree() + q.Degree())
	for i := range p.Degree() + 1 {
		if p.coeff(i) == 1 {
			addShifted(product, q, i)
		}
	}
	return trimmed(product)
}

// DivMod divides p by m, and returns the quotient and the remainder. They satisfy p = quo·m + rem,
// and rem has a lower degree than m. If m is 0, DivMod returns [ErrDivideByZero].
func (p Poly) DivMod(m Poly) (quo, rem Poly, err error) {
	if m.IsZero() {
		return Poly{}, Poly{}, errorf(ErrDivideByZero, "division by the polynomial 0")
	}
	quo, rem = p.divMod(m)
	return quo, rem, nil
}

// divMod is long division by a nonzero m. Each round cancels the leading term of the remainder
// with a multiple m·x^shift, and records x^shift in the quotient.
func (p Poly) divMod(m Poly) (quo, rem Poly) {
	if p.Degree() < m.Degree() {
		return Poly{}, p
	}
	quotient := wordsForDegree(p.Degree() - m.Degree())
	rem = Poly{slices.Clone(p.words)}
	for rem.Degree() >= m.Degree() {
		shift := rem.Degree() - m.Degree()
		addTerm(quotient, 1, shift)
		addShifted(rem.words, m, shift)
		rem = trimmed(rem.words)
	}
	return trimmed(quotient), rem
}

// mod returns the remainder of p divided by a nonzero m.
func (p Poly) mod(m Poly) Poly {
	_, rem := p.divMod(m)
	return rem
}

// The rest of this file packs coefficients into 64-bit machine words.

// coeff returns the coefficient of x^i, for i up to the degree of p.
func (p Poly) coeff(i int) byte {
	return byte(p.words[i/wordBits] >> (i % wordBits) & 1)
}

// wordsForDegree returns enough zeroed words to hold the term x^degree.
func wordsForDegree(degree int) []uint64 {
	return make([]uint64, degree/wordBits+1)
}

// addTerm adds c·x^i to words.
func addTerm(words []uint64, c byte, i int) {
	words[i/wordBits] ^= uint64(c) << (i % wordBits)
}

// addShifted adds p·x^shift to words. The slice must be long enough to hold the sum.
func addShifted(words []uint64, p Poly, shift int) {
	words = words[shift/wordBits:]
	n := uint(shift) % wordBits
	var spill uint64 // the bits that were shifted out of the previous word
	for i, w := range p.words {
		words[i] ^= w<<n | spill
		spill = w >> (wordBits - n)
	}
	if spill != 0 {
		words[len(p.words)] ^= spill
	}
}

// trimmed returns the Poly that words holds, without the zero words at the end. It does not copy
// the slice.
func trimmed(words []uint64) Poly {
	for n := len(words); n > 0; n-- {
		if words[n-1] != 0 {
			return Poly{words[:n]}
		}
	}
	return Poly{}
}
