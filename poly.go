package gf256

import (
	"math/bits"
	"slices"
)

// A Poly is a polynomial over GF(2): a list of bits of any length, each the coefficient of one
// power of x. The list 1, 0, 1, 1 is x^3 + x + 1.
//
// Polynomials add, multiply and divide as they do at school, except that 1 + 1 = 0. So nothing
// ever carries, and subtracting is the same as adding.
//
// A Poly is immutable, and the zero value is the polynomial 0. Its methods take time that depends
// on the coefficients: use [Element] for secrets.
//
// In a struct that is encoded, give a Poly a field name. A struct that embeds it must define its own
// UnmarshalJSON, AppendText, GobEncode and GobDecode, or it loses its other fields, as [Element] explains.
type Poly struct {
	// Bit i%64 of words[i/64] is the coefficient of x^i. The last word is never 0, and the
	// polynomial 0 is nil, so that each polynomial has one representation.
	words []uint64
}

const wordBits = 64

// NewPoly returns the polynomial with the given coefficients, highest degree first. Leading zeros
// are dropped. A coefficient other than 0 or 1 is [ErrInvalid].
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

// PolyFromUint64 returns the polynomial in which the coefficient of x^i is bit i of bits.
func PolyFromUint64(bits uint64) Poly {
	return trimmed([]uint64{bits})
}

// Coeffs returns the coefficients of p, highest degree first, without leading zeros.
// The list is empty for 0.
func (p Poly) Coeffs() []byte {
	coeffs := make([]byte, p.Degree()+1)
	for i := range coeffs {
		coeffs[i] = p.coeff(len(coeffs) - 1 - i)
	}
	return coeffs
}

// Uint64 is the reverse of [PolyFromUint64]. It returns 0, false if the degree of p is above 63.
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

// Add returns p + q, which is also p - q: a term that is in both cancels.
func (p Poly) Add(q Poly) Poly {
	sum := make([]uint64, max(len(p.words), len(q.words)))
	copy(sum, p.words)
	addShifted(sum, q, 0)
	return trimmed(sum)
}

// Mul returns p·q, the sum of q·x^i over the terms x^i of p. The degrees add: nothing is reduced.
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

// DivMod returns the only quo and rem for which p = quo·m + rem and rem has a lower degree than m.
// If m is 0, the error is [ErrDivideByZero].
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

// The rest of this file packs bits into words.

// coeff returns the coefficient of x^i, for i up to the degree of p.
func (p Poly) coeff(i int) byte {
	return byte(p.words[i/wordBits] >> (i % wordBits) & 1)
}

// wordsForDegree returns zeroed words with room for the term x^degree.
func wordsForDegree(degree int) []uint64 {
	return make([]uint64, degree/wordBits+1)
}

// addTerm adds c·x^i to words.
func addTerm(words []uint64, c byte, i int) {
	words[i/wordBits] ^= uint64(c) << (i % wordBits)
}

// addShifted adds p·x^shift to words, which must have room for it.
func addShifted(words []uint64, p Poly, shift int) {
	words = words[shift/wordBits:]
	n := uint(shift) % wordBits
	var spill uint64 // the bits pushed out of the word before
	for i, w := range p.words {
		words[i] ^= w<<n | spill
		spill = w >> (wordBits - n)
	}
	if spill != 0 {
		words[len(p.words)] ^= spill
	}
}

// trimmed makes a Poly of words, without copying them.
func trimmed(words []uint64) Poly {
	for n := len(words); n > 0; n-- {
		if words[n-1] != 0 {
			return Poly{words[:n]}
		}
	}
	return Poly{}
}
