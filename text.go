package gf256

import (
	"fmt"
	"math/big"
	"strconv"
)

// maxTextDegree bounds the memory that a short text such as "x^99999999999" can claim.
const maxTextDegree = 65536

// String returns p in the form "x^6 + x^4 + x + 1", or "0".
func (p Poly) String() string { return string(p.appendTerms(nil)) }

func (p Poly) appendTerms(text []byte) []byte {
	if p.IsZero() {
		return append(text, '0')
	}
	for i := p.Degree(); i >= 0; i-- {
		if p.coeff(i) == 0 {
			continue
		}
		if i < p.Degree() {
			text = append(text, " + "...)
		}
		switch i {
		case 0:
			text = append(text, '1')
		case 1:
			text = append(text, 'x')
		default:
			text = strconv.AppendInt(append(text, "x^"...), int64(i), 10)
		}
	}
	return text
}

// String returns a in the form "x^6 + x^4 + x + 1", or "0".
func (a Element) String() string { return a.Poly().String() }

// Format implements [fmt.Formatter]. The verbs %v, %s and %q print the text of [Poly.String].
// The verbs %b, %o, %O, %d, %x and %X print the bits as a number, with the flags of an integer.
func (p Poly) Format(f fmt.State, verb rune) { p.format(f, verb, "Poly") }

// Format implements [fmt.Formatter] as [Poly.Format] does: %#02x prints 0x53, %08b prints 01010011.
func (a Element) Format(f fmt.State, verb rune) { a.Poly().format(f, verb, "Element") }

func (p Poly) format(f fmt.State, verb rune, typeName string) {
	switch verb {
	case 'v', 's', 'q':
		fmt.Fprintf(f, fmt.FormatString(f, verb), p.String())
	case 'b', 'o', 'O', 'd', 'x', 'X':
		if bits, ok := p.Uint64(); ok {
			fmt.Fprintf(f, fmt.FormatString(f, verb), bits)
		} else {
			p.bigInt().Format(zeroPadDigits{f}, verb)
		}
	default:
		fmt.Fprintf(f, "%%!%c(gf256.%s=%s)", verb, typeName, p.String())
	}
}

// zeroPadDigits makes a big.Int pad as a uint64 does: the width in %#020x counts only the digits,
// like a precision, and not the "0x".
type zeroPadDigits struct{ fmt.State }

func (f zeroPadDigits) Precision() (int, bool) {
	if precision, ok := f.State.Precision(); ok || !f.Flag('#') || !f.Flag('0') || f.Flag('-') {
		return precision, ok
	}
	return f.Width()
}

// bigInt returns the number whose bit i is the coefficient of x^i.
func (p Poly) bigInt() *big.Int {
	n := new(big.Int)
	for i := p.Degree(); i >= 0; i-- {
		n.SetBit(n, i, uint(p.coeff(i)))
	}
	return n
}
