// Package gf256 does arithmetic in GF(2^8), the finite field whose 256 elements are the bytes. It
// also provides the Reed-Solomon codes and erasure codes that use this arithmetic to repair damaged
// data.
//
// # The field
//
// A field is a set in which adding, subtracting, multiplying, and dividing by anything but 0 follow
// the familiar laws. Bytes under Go's + and * are not a field: 16·16 overflows to 0, so nothing can
// undo a multiplication by 16. To get a field, read the bits of a byte as the coefficients of a
// polynomial:
//
//	0x53 = 0b01010011 = x^6 + x^4 + x + 1
//
// Add and multiply these polynomials with 1 + 1 = 0, so that addition is XOR. A product can outgrow
// a byte, so keep only its remainder after dividing by a fixed polynomial of degree 8, the modulus.
// If the modulus has no factors, then every byte but 0 has an inverse, which Euclid's algorithm
// finds.
//
// There are 30 such moduli. Each is written as a number whose bits are its coefficients. AES uses
// the modulus 0x11B. QR codes and most storage formats use 0x11D, which gives different products.
//
// # Codes
//
// A code protects data by adding extra bytes, called parity, that are computed from the data. These
// docs use the following terms:
//
//   - In a Reed-Solomon code, a word is the data bytes followed by their parity bytes.
//   - A shard is a piece of data or parity that is stored separately, for example on its own disk.
//     The shards of an erasure code all have the same length.
//   - "4+2" describes an erasure code with four data shards and two parity shards. Any four of the
//     six shards are enough to rebuild the other two.
//   - An error, in damaged data, is a wrong byte at an unknown position.
//   - An erasure is a wrong or missing byte at a known position. Repairing an erasure takes one
//     parity byte, and repairing an error takes two.
//
// # Which type to use
//
// For arithmetic:
//
//   - [Element] is one byte of the AES field. Its arithmetic runs in constant time.
//   - [Field] computes on plain bytes and on whole slices, with any of the 30 moduli. For QR codes
//     and most storage formats, use the Field that the function [QR] returns. Element gives wrong
//     products for them.
//   - [Matrix] solves linear equations and combines slices, as in secret sharing.
//   - [Poly] is a polynomial of any degree whose coefficients are bits. Element and Field compute
//     as Poly does, and then reduce the result by their modulus.
//
// For protecting data:
//
//   - [ReedSolomon] finds and repairs wrong bytes inside a message. Pick it when scattered bytes
//     can be damaged, as in a QR code or a radio transmission.
//   - [ErasureCode] splits data into shards, and rebuilds the shards that are lost. Pick it when
//     whole pieces can disappear, such as disks, files or packets. It can also find shards that are
//     wrong.
//   - [StreamCode] applies an ErasureCode to readers and writers, so that a file need not fit in
//     memory.
//
// # Errors, panics and concurrency
//
// When these docs say that a function "returns [ErrInvalid]", they mean that it returns an error
// that wraps ErrInvalid. Test for it with [errors.Is], not with ==. The same holds for the other
// Err variables.
//
// A call that returns an error has not changed any of its arguments. [StreamCode] is the exception,
// because it may have written part of its output before it fails. It also returns the errors of its
// readers and writers, and errors of package io such as [io.ErrUnexpectedEOF].
//
// The package itself panics only in methods that have no error result, and only for these
// programming mistakes:
//
//   - passing slices that have unequal lengths, or that partly overlap;
//   - passing a row or column index that is outside a matrix;
//   - using the zero value of a type that needs a constructor.
//
// Values such as a Field, a Matrix or a code are immutable, and are safe for concurrent use. Only
// the Unmarshal and GobDecode methods change their receiver.
//
// # Timing
//
// An operation runs in constant time if no branch and no memory address depends on its secret
// inputs. Its running time then does not reveal those inputs. These operations run in constant
// time:
//
//   - the arithmetic of [Element];
//   - the slice operations of [Field], such as [Field.MulSlice];
//   - [Isomorphism.MapSlice] and [Matrix.Apply];
//   - the methods of [ErasureCode] and [StreamCode], except Verify, Check and Correct.
//
// For an Element, the secret inputs are the operands, with the exceptions that its doc lists. For
// the other operations, the secret inputs are the bytes in the slices or streams. No other
// operation is promised to run in constant time. The compiled code is tested for this property on
// amd64 and arm64, but there has been no outside audit.
package gf256

// Modulus is the polynomial x^8 + x^4 + x^3 + x + 1, by which [Element] reduces its products. AES
// uses this modulus. QR codes use a different modulus: see [QR].
const Modulus = 0x11B

// An Element is a member of GF(2^8), with the arithmetic that AES uses. Its eight bits are the
// coefficients of a polynomial of degree below 8, and products are reduced modulo [Modulus].
//
// Get an Element from a byte with [FromByte], from a list of bits with [NewElement], or from text
// with [ParseElement]. Compute with methods such as Add, Mul and Inv, which return a new Element.
// Read the result with Byte, Coeffs or String. The zero value is the element 0. Elements can be
// compared with == and used as map keys.
//
// Add, Sub, Mul, Pow, Inv and Div run in constant time. However, Inv and Div reveal whether the
// divisor is 0, and the exponent of Pow is not secret. Conversions to or from a [Poly], a list of
// coefficients or text do not run in constant time.
//
// If you encode a struct as JSON or gob, put the Element in a named field, and do not embed it. The
// doc of [Element.UnmarshalJSON] explains why.
type Element struct {
	bits byte // bit i is the coefficient of x^i
}

// NewElement returns the element with the given coefficients, highest degree first. For example,
// NewElement(1, 0, 1, 1) is x^3 + x + 1. Leading zeros are ignored.
//
// NewElement returns [ErrInvalid] if a coefficient is not 0 or 1, or if the degree is above 7.
func NewElement(coeffs ...byte) (Element, error) {
	p, err := NewPoly(coeffs...)
	if err != nil {
		return Element{}, err
	}
	return exactElement(p)
}

// exactElement converts p to an Element. It refuses a degree above 7, because reducing p silently
// would hide a mistake in the input.
func exactElement(p Poly) (Element, error) {
	if p.Degree() > 7 {
		return Element{}, errorf(ErrInvalid, "degree %d is above 7, the highest degree of an Element; "+
			"Reduce takes a Poly modulo %#x, the AES modulus; "+
			"for another modulus, such as QR's 0x11d, use the remainder from Poly.DivMod", p.Degree(), Modulus)
	}
	return Reduce(p), nil
}

// FromByte returns the element in which the coefficient of x^i is bit i of b.
func FromByte(b byte) Element { return Element{b} }

// Reduce returns the remainder of p divided by [Modulus], as an Element. The polynomial p may have
// any degree. To reduce by another modulus, such as the 0x11D of QR codes, use [Poly.DivMod].
func Reduce(p Poly) Element {
	bits, _ := p.mod(PolyFromUint64(Modulus)).Uint64()
	return Element{byte(bits)}
}

// Byte returns the byte in which bit i is the coefficient of x^i. It is the reverse of [FromByte].
func (a Element) Byte() byte { return a.bits }

// Coeffs returns the coefficients of a, highest degree first, without leading zeros. If a is 0, the
// list is empty.
func (a Element) Coeffs() []byte { return a.Poly().Coeffs() }

// Poly returns a as a polynomial of degree below 8.
func (a Element) Poly() Poly { return PolyFromUint64(uint64(a.bits)) }

// IsZero reports whether a is 0.
func (a Element) IsZero() bool { return a.bits == 0 }

// Add returns a + b. Coefficients are added with 1 + 1 = 0, so the sum is the XOR of the two bytes.
func (a Element) Add(b Element) Element { return Element{a.bits ^ b.bits} }

// Sub returns a - b. The result equals a + b, because b + b = 0.
func (a Element) Sub(b Element) Element { return a.Add(b) }

// Mul returns the product a·b. The result equals Reduce(a.Poly().Mul(b.Poly())).
func (a Element) Mul(b Element) Element {
	// Multiply. The product is the XOR of b·x^i over the terms x^i of a. An integer multiplication
	// would add these partial products with carries, so each partial product gets its own 16-bit
	// lane. The masks leave one bit of a in each lane. The first mask keeps the even powers of x,
	// and the second mask keeps the odd powers.
	lanes := uint64(a.bits) * 0x0001_0001_0001_0001
	p := (lanes&0x0040_0010_0004_0001)*uint64(b.bits) ^ (lanes&0x0080_0020_0008_0002)*uint64(b.bits)
	p ^= p >> 32
	p ^= p >> 16

	// Reduce. Dividing by a fixed polynomial is multiplying by its reciprocal. The reciprocal of
	// Modulus begins x^-8 + x^-12 + x^-13, and its later terms are too small to affect the quotient
	// q. The remainder is p + q·Modulus. Only its low byte is needed, so the low byte of Modulus is
	// enough: x^4 + x^3 + x + 1 = (x + 1)(x^3 + 1).
	q := byte(p >> 8)
	q ^= q>>4 ^ q>>5
	q ^= q << 1
	return Element{byte(p) ^ q ^ q<<3}
}

// Pow returns a to the power n, with 0^0 = 1. The running time depends on n, so n must not be
// secret.
func (a Element) Pow(n uint) Element {
	// a^n is the product of a^(2^i) over the bits i that are set in n.
	power := Element{1}
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			power = power.Mul(a)
		}
		a = a.Mul(a)
	}
	return power
}

// Inv returns the inverse 1/a, which is the element whose product with a is 1. It uses the extended
// Euclidean algorithm, with a fixed number of steps. If a is 0, Inv returns [ErrDivideByZero].
func (a Element) Inv() (Element, error) {
	if a.IsZero() {
		return Element{}, ErrDivideByZero
	}
	return a.inverse(), nil
}

// Div returns a/b, which is a·(1/b). If b is 0, Div returns [ErrDivideByZero].
func (a Element) Div(b Element) (Element, error) {
	if b.IsZero() {
		return Element{}, ErrDivideByZero
	}
	return a.Mul(b.inverse()), nil
}
