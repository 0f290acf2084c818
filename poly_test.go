package gf256

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func poly(text string) Poly { return must(ParsePoly(text)) }

// randomPoly returns a polynomial of exactly the given degree.
func randomPoly(rng *rand.Rand, degree int) Poly {
	coeffs := randomBytes(rng, degree+1)
	for i := range coeffs {
		coeffs[i] &= 1
	}
	if degree >= 0 {
		coeffs[0] = 1
	}
	return must(NewPoly(coeffs...))
}

// edgeDegrees lie on both sides of word boundaries, and well past them.
var edgeDegrees = []int{-1, 0, 1, 7, 62, 63, 64, 65, 127, 128, 129, 1000, 3001}

// forEdgePairs calls check with random polynomials of each pair of edgeDegrees.
func forEdgePairs(check func(a, b Poly)) {
	rng := newRand()
	for _, m := range edgeDegrees {
		for _, n := range edgeDegrees {
			check(randomPoly(rng, m), randomPoly(rng, n))
		}
	}
}

func TestNewPoly(t *testing.T) {
	x64 := append([]byte{1}, make([]byte, 64)...)
	for _, tt := range []struct {
		in, coeffs []byte
		degree     int
		bits       uint64
		fits       bool
	}{
		{nil, nil, -1, 0, true},
		{make([]byte, 200), nil, -1, 0, true},
		{[]byte{1}, []byte{1}, 0, 1, true},
		{[]byte{0, 0, 1, 0, 1, 1}, []byte{1, 0, 1, 1}, 3, 0b1011, true},
		{x64[:64], x64[:64], 63, 1 << 63, true},
		{x64, x64, 64, 0, false},
	} {
		p := must(NewPoly(tt.in...))
		bits, fits := p.Uint64()
		if !bytes.Equal(p.Coeffs(), tt.coeffs) || p.Degree() != tt.degree || p.IsZero() != (tt.degree < 0) ||
			bits != tt.bits || fits != tt.fits || p.Equal(PolyFromUint64(tt.bits)) != tt.fits {
			t.Errorf("NewPoly(%v) = %v of degree %d, with bits %#x, %t", tt.in, p, p.Degree(), bits, fits)
		}
	}
	wantError(t, errorOf(NewPoly(1, 0, 2)), ErrInvalid, "index 2 is 2")
	wantError(t, errorOf(NewPoly('1')), ErrInvalid, "index 0 is 49")
}

func TestPolyArithmetic(t *testing.T) {
	for _, tt := range []struct{ a, b, sum, product, quo, rem string }{
		{"0", "x", "x", "0", "0", "0"},
		{"x + 1", "1", "x", "x + 1", "x + 1", "0"},
		{"x + 1", "x + 1", "0", "x^2 + 1", "1", "0"},
		{"x^7 + x^4 + x^2", "x^6 + x^2 + 1", "x^7 + x^6 + x^4 + 1",
			"x^13 + x^10 + x^9 + x^8 + x^7 + x^6 + x^2", "x", "x^4 + x^3 + x^2 + x"},
		{"x^64 + 1", "x^63", "x^64 + x^63 + 1", "x^127 + x^63", "x", "1"},
		{"x", "x^128", "x^128 + x", "x^129", "0", "x"},
	} {
		a, b := poly(tt.a), poly(tt.b)
		quo, rem, err := a.DivMod(b)
		if !a.Add(b).Equal(poly(tt.sum)) || !a.Mul(b).Equal(poly(tt.product)) ||
			!quo.Equal(poly(tt.quo)) || !rem.Equal(poly(tt.rem)) || err != nil {
			t.Errorf("%v and %v: sum %v, product %v, quotient %v, remainder %v, error %v",
				a, b, a.Add(b), a.Mul(b), quo, rem, err)
		}
	}
}

func TestPolyMulIsConvolution(t *testing.T) {
	forEdgePairs(func(a, b Poly) {
		want, bCoeffs := make([]byte, a.Degree()+b.Degree()+2), b.Coeffs()
		for i, ai := range a.Coeffs() {
			for j, bj := range bCoeffs {
				want[i+j+1] ^= ai & bj
			}
		}
		if !a.Mul(b).Equal(must(NewPoly(want...))) {
			t.Errorf("wrong product of %#x and %#x", a, b)
		}
	})
}

func TestDivisionIdentity(t *testing.T) {
	forEdgePairs(func(a, m Poly) {
		quo, rem, err := a.DivMod(m)
		if m.IsZero() {
			wantError(t, err, ErrDivideByZero, "polynomial 0")
		} else if err != nil || !quo.Mul(m).Add(rem).Equal(a) || rem.Degree() >= m.Degree() {
			t.Errorf("%#x divided by %#x = %#x, %#x, %v", a, m, quo, rem, err)
		}
	})
}

func TestPolyIsImmutable(t *testing.T) {
	coeffs := []byte{1, 0, 1}
	p := must(NewPoly(coeffs...))
	coeffs[0], p.Coeffs()[2] = 0, 0
	if p.String() != "x^2 + 1" {
		t.Errorf("changing a list changed the Poly to %v", p)
	}
	forEdgePairs(func(a, b Poly) {
		before := a.String() + b.String()
		a.Add(b).Add(a.Mul(b))
		ExtendedGCD(a, b)
		if a.String()+b.String() != before {
			t.Errorf("arithmetic changed an operand of degree %d or %d", a.Degree(), b.Degree())
		}
	})
}

func TestExtendedGCD(t *testing.T) {
	for _, tt := range []struct{ a, b, g, s, t string }{
		{"0", "0", "0", "0", "0"},
		{"x + 1", "0", "x + 1", "1", "0"},
		{"0", "x + 1", "x + 1", "0", "1"},
		{"x + 1", "x + 1", "x + 1", "0", "1"},
		{"x^2 + 1", "x^2 + x", "x + 1", "1", "1"},
		{"0x53", "0x11B", "1", "0xCA", "0x3D"},
	} {
		g, s, u := ExtendedGCD(poly(tt.a), poly(tt.b))
		if !g.Equal(poly(tt.g)) || !s.Equal(poly(tt.s)) || !u.Equal(poly(tt.t)) {
			t.Errorf("ExtendedGCD(%s, %s) = %v, %v, %v; want %s, %s, %s", tt.a, tt.b, g, s, u, tt.g, tt.s, tt.t)
		}
	}
}

func TestBezoutIdentity(t *testing.T) {
	check := func(a, b Poly) {
		g, s, u := ExtendedGCD(a, b)
		if !s.Mul(a).Add(u.Mul(b)).Equal(g) {
			t.Errorf("%#x, %#x: s·a + t·b is not g", a, b)
		}
		// A common divisor that is a combination of a and b is the greatest one.
		if g.IsZero() != (a.IsZero() && b.IsZero()) || !g.IsZero() && !(a.mod(g).IsZero() && b.mod(g).IsZero()) {
			t.Errorf("%#x, %#x: %#x does not divide both", a, b, g)
		}
		if !a.IsZero() && !b.IsZero() && !a.Equal(b) &&
			(s.Degree() >= b.Degree()-g.Degree() || u.Degree() >= a.Degree()-g.Degree()) {
			t.Errorf("%#x, %#x: %#x and %#x are not the least", a, b, s, u)
		}
	}
	for a := range uint64(128) {
		for b := range uint64(128) {
			check(PolyFromUint64(a), PolyFromUint64(b))
		}
	}
	common := poly("x^70 + x^3 + 1")
	forEdgePairs(func(a, b Poly) {
		check(a, b)
		check(a, a)
		check(a.Mul(common), b.Mul(common))
	})
}

func TestInvModAgainstSearch(t *testing.T) {
	one := PolyFromUint64(1)
	for mBits := uint64(1); mBits < 64; mBits++ {
		m := PolyFromUint64(mBits)
		for pBits := range uint64(128) {
			p := PolyFromUint64(pBits)
			got, err := p.InvMod(m)
			exists := false
			for sBits := range uint64(1) << m.Degree() {
				if s := PolyFromUint64(sBits); s.Mul(p).Add(one).mod(m).IsZero() {
					exists = true
					if err != nil || !got.Equal(s) {
						t.Errorf("inverse of %v modulo %v = %v, %v; want %v", p, m, got, err, s)
					}
				}
			}
			if !exists {
				wantError(t, err, ErrNotInvertible, "shares a factor")
			}
		}
	}
	wantError(t, errorOf(one.InvMod(Poly{})), ErrDivideByZero, "polynomial 0")
}

func TestIsIrreducibleAgainstSieve(t *testing.T) {
	const limit = 1 << 13
	var composite [limit]bool
	for a := uint64(2); a*a < limit*2; a++ {
		for b := a; b < limit; b++ {
			if product, _ := PolyFromUint64(a).Mul(PolyFromUint64(b)).Uint64(); product < limit {
				composite[product] = true
			}
		}
	}
	for bits := range uint64(limit) {
		if p, want := PolyFromUint64(bits), bits > 1 && !composite[bits]; p.IsIrreducible() != want {
			t.Errorf("(%v).IsIrreducible() = %t", p, !want)
		}
	}
}

func TestIsIrreducibleAtHighDegrees(t *testing.T) {
	// The moduli of GCM and of the NIST curves B-233 and B-571.
	gcm, b233, b571 := poly("x^128+x^7+x^2+x+1"), poly("x^233+x^74+1"), poly("x^571+x^10+x^5+x^2+1")
	b233Reversed := poly("x^233+x^159+1")
	for _, tt := range []struct {
		p    Poly
		want bool
	}{
		{gcm, true}, {b233, true}, {b233Reversed, true}, {b571, true},
		{gcm.Mul(gcm), false}, {b233.Mul(b233Reversed), false}, {gcm.Mul(b571), false},
	} {
		if tt.p.IsIrreducible() != tt.want {
			t.Errorf("(%v).IsIrreducible() = %t", tt.p, !tt.want)
		}
	}
}
