package gf256

import (
	"fmt"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// An Isomorphism translates bytes from one [Field] to another, in a way that preserves sums and
// products. You can translate the inputs of a computation, compute in the second field, and
// translate the result back. An isomorphism exists between any two fields of 256 elements.
//
// Get an Isomorphism from [Field.IsomorphismTo]. Translate bytes with Map or MapSlice, and use
// Inverse to translate them back.
//
// The zero value is not usable. All its methods panic, except String.
type Isomorphism struct {
	from, to          uint16 // the moduli
	forward, backward kernel.Linear
}

// IsomorphismTo returns an isomorphism that translates bytes from the field f to the field g. If f
// and g have the same modulus, the isomorphism leaves every byte unchanged.
//
// There are eight isomorphisms between any two fields. An isomorphism is determined by the byte
// to which it maps the element x. That byte is always one of the eight roots that the modulus of f
// has in the field g. IsomorphismTo picks the smallest root.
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

// Map translates the byte a from the first field to the second. It does not run in constant time.
func (m *Isomorphism) Map(a byte) byte {
	m.mustBeValid()
	return m.forward.At(a)
}

// MapSlice sets dst[i] = m.Map(src[i]) for each i. The rules for lengths, overlap and timing are
// the same as for [Field.MulSlice].
func (m *Isomorphism) MapSlice(dst, src []byte) {
	m.mustBeValid()
	checkSlices(dst, src)
	arith.Backend.Map(dst, src, &m.forward)
}

// Inverse returns the isomorphism that undoes m. Calling [Field.IsomorphismTo] with the two fields
// swapped is not a substitute, because it may pick another of the eight isomorphisms.
func (m *Isomorphism) Inverse() *Isomorphism {
	m.mustBeValid()
	return &Isomorphism{m.to, m.from, m.backward, m.forward}
}

// String returns a one-line description of m. It gives the two moduli and the translation of the
// element x, which together determine m.
func (m *Isomorphism) String() string {
	if !m.isValid() {
		return "invalid Isomorphism"
	}
	return fmt.Sprintf("Isomorphism(modulus %#x to %#x, x to %#02x)", m.from, m.to, m.Map(2))
}
