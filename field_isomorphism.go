package gf256

import (
	"fmt"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// An Isomorphism renames the elements of one field as those of another, so that sums go to sums
// and products to products. One exists between any two fields of 256 elements.
//
// Get one from [Field.IsomorphismTo]. The methods of the zero value panic, except for String.
type Isomorphism struct {
	from, to          uint16 // the moduli
	forward, backward kernel.Linear
}

// IsomorphismTo returns the isomorphism from f to g that sends x to the smallest root of
// f's modulus in g. It is the identity if the moduli are equal.
func (f *Field) IsomorphismTo(g *Field) *Isomorphism {
	from, to := f.Modulus(), g.Modulus()
	forward := g.arith.IsomorphismFrom(from)
	return &Isomorphism{from, to, forward, forward.Inverse()}
}

func (m *Isomorphism) isValid() bool { return m != nil && m.from != 0 }

func (m *Isomorphism) mustBeValid() {
	if !m.isValid() {
		panic("gf256: Isomorphism is not initialized: use Field.IsomorphismTo")
	}
}

// Map returns the image of a. It is not constant time.
func (m *Isomorphism) Map(a byte) byte {
	m.mustBeValid()
	return m.forward.At(a)
}

// MapSlice sets dst[i] = m.Map(src[i]), under the rules of [Field.MulSlice].
func (m *Isomorphism) MapSlice(dst, src []byte) {
	m.mustBeValid()
	checkSlices(dst, src)
	arith.Backend.Map(dst, src, &m.forward)
}

// Inverse returns the isomorphism that undoes m. There are eight isomorphisms between two fields,
// so this need not be the one that IsomorphismTo picks for the opposite direction.
func (m *Isomorphism) Inverse() *Isomorphism {
	m.mustBeValid()
	return &Isomorphism{m.to, m.from, m.backward, m.forward}
}

// String returns the two moduli and the image of x, which decides all the others.
func (m *Isomorphism) String() string {
	if !m.isValid() {
		return "invalid Isomorphism"
	}
	return fmt.Sprintf("Isomorphism(modulus %#x to %#x, x to %#02x)", m.from, m.to, m.Map(2))
}
