package gf256

import (
	"fmt"
	"sync"

	"github.com/gf256/gf256/internal/arith"
)

// A Field is GF(2^8) with one of the 30 irreducible moduli of degree 8, and a generator: an element
// whose powers are all the nonzero elements. It computes on plain bytes, in which bit i is the
// coefficient of x^i.
//
// The methods on single bytes look up tables and are not constant time: use [Element] or the slice
// operations for secrets.
//
// Get a Field from [AES], [QR], [DataMatrix] or [NewField]. The zero value is not usable: its
// methods return [ErrInvalid], or panic if they return no error, except for String.
type Field struct {
	arith arith.Field
}

var (
	aes        = sync.OnceValue(func() *Field { return newField(Modulus) })
	qr         = sync.OnceValue(func() *Field { return newField(0x11D) })
	dataMatrix = sync.OnceValue(func() *Field { return newField(0x12D) })
	ccsds      = sync.OnceValue(func() *Field { return newField(ccsdsModulus) })
)

const ccsdsModulus = 0x187

// AES returns the field with modulus 0x11B and generator 3. It is the field of [Element].
// QR codes do not use it.
func AES() *Field { return aes() }

// QR returns the field with modulus 0x11D and generator 2, which QR codes, DVB, RAID 6 and most
// erasure-coded storage use.
func QR() *Field { return qr() }

// DataMatrix returns the field with modulus 0x12D and generator 2, which Data Matrix and
// 8-bit Aztec use.
func DataMatrix() *Field { return dataMatrix() }

// NewField returns the field with the given modulus, such as 0x11D for x^8 + x^4 + x^3 + x^2 + 1,
// and its smallest generator. A modulus that is reducible or not of degree 8 is [ErrInvalid].
//
// Each call builds about 80 KiB of tables, so keep the result.
func NewField(modulus uint16) (*Field, error) {
	m := PolyFromUint64(uint64(modulus))
	if m.Degree() < 8 && PolyFromUint64(uint64(modulus|0x100)).IsIrreducible() {
		return nil, errorf(ErrInvalid,
			"modulus %#x lacks the x^8 bit, which belongs in the modulus: did you mean %#x?", modulus, modulus|0x100)
	}
	if m.Degree() != 8 {
		return nil, errorf(ErrInvalid, "modulus %#x has degree %d, and only degree 8 is supported", modulus, m.Degree())
	}
	// If a polynomial of degree 8 has factors, one of them has degree 4 or less.
	for bits := uint64(0b10); bits <= 0b11111; bits++ {
		if factor := PolyFromUint64(bits); m.mod(factor).IsZero() {
			return nil, errorf(ErrInvalid, "modulus %#x is reducible: %v divides it", modulus, factor)
		}
	}
	return newField(modulus), nil
}

func newField(modulus uint16) *Field { return &Field{arith.NewField(modulus)} }

// WithGenerator returns a field with f's modulus and the generator g. That changes Exp, Log and
// Reed-Solomon codes, but no product. If g is not a generator, the error is [ErrInvalid].
func (f *Field) WithGenerator(g byte) (*Field, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if g == 0 {
		return nil, errorf(ErrInvalid, "0 is not a generator: its powers never reach another element")
	}
	if order := f.arith.Order(g); order != arith.Units {
		return nil, errorf(ErrInvalid,
			"%d is not a generator modulo %#x: its order is %d, not 255", g, f.arith.Modulus(), order)
	}
	return &Field{f.arith.WithGenerator(g)}, nil
}

const zeroField = "Field is not initialized: use NewField, AES, QR or DataMatrix"

func (f *Field) check() error {
	if f == nil || f.arith.IsZero() {
		return errorf(ErrInvalid, zeroField)
	}
	return nil
}

// mustBeValid leaves a nil f to the runtime, which costs Mul nothing.
func (f *Field) mustBeValid() {
	if f.arith.IsZero() {
		panic("gf256: " + zeroField)
	}
}

// Modulus returns the polynomial by which f reduces its products, with the x^8 bit.
func (f *Field) Modulus() uint16 {
	f.mustBeValid()
	return f.arith.Modulus()
}

// Generator returns the base of [Field.Exp] and [Field.Log].
func (f *Field) Generator() byte { return f.Exp(1) }

// String returns the parameters on one line.
func (f *Field) String() string {
	if f.check() != nil {
		return "invalid Field"
	}
	return fmt.Sprintf("Field(modulus %#x, generator %d)", f.arith.Modulus(), f.Generator())
}

// Add returns a + b, which is also a - b. It is XOR in every field.
func (f *Field) Add(a, b byte) byte {
	f.mustBeValid()
	return a ^ b
}

// Mul returns a·b.
func (f *Field) Mul(a, b byte) byte {
	f.mustBeValid()
	return f.arith.Mul(a, b)
}

// Div returns a/b. If b is 0, the error is [ErrDivideByZero].
func (f *Field) Div(a, b byte) (byte, error) {
	inv, err := f.Inv(b)
	if err != nil {
		return 0, err
	}
	return f.Mul(a, inv), nil
}

// Inv returns 1/a. If a is 0, the error is [ErrDivideByZero].
func (f *Field) Inv(a byte) (byte, error) {
	if err := f.check(); err != nil {
		return 0, err
	}
	if a == 0 {
		return 0, ErrDivideByZero
	}
	return f.arith.Inv(a), nil
}

// Pow returns a^n, with 0^0 = 1.
func (f *Field) Pow(a byte, n uint) byte {
	f.mustBeValid()
	return f.arith.Pow(a, n)
}

// Exp returns the generator to the power n, which may be negative.
func (f *Field) Exp(n int) byte {
	f.mustBeValid()
	return f.arith.Exp(n)
}

// Log returns the n from 0 to 254 for which Exp(n) = a. If a is 0, the error is [ErrInvalid].
func (f *Field) Log(a byte) (int, error) {
	if err := f.check(); err != nil {
		return 0, err
	}
	if a == 0 {
		return 0, errorf(ErrInvalid, "0 has no logarithm")
	}
	return int(f.arith.Log(a)), nil
}
