package gf256_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/gf256/gf256"
)

// Wikipedia's worked example: {53} and {CA} are inverses.
func Example() {
	a, err := gf256.NewElement(0, 1, 0, 1, 0, 0, 1, 1)
	if err != nil {
		log.Fatal(err)
	}
	inv, err := a.Inv()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(inv.Coeffs())
	fmt.Printf("(%v)·(%v) = %v\n", a, inv, a.Mul(inv))
	// Output:
	// [1 1 0 0 1 0 1 0]
	// (x^6 + x^4 + x + 1)·(x^7 + x^6 + x^3 + x) = 1
}

func ExampleElement() {
	a, b := gf256.FromByte(0x57), gf256.FromByte(0x83)
	fmt.Printf("sum %#02x, product %#02x = %08[2]b = %[2]v\n", a.Add(b), a.Mul(b))

	_, err := a.Div(gf256.Element{})
	fmt.Println(errors.Is(err, gf256.ErrDivideByZero))
	// Output:
	// sum 0xd4, product 0xc1 = 11000001 = x^7 + x^6 + 1
	// true
}

// A product in the field is a product of polynomials, reduced.
func ExamplePoly() {
	g, h := gf256.PolyFromUint64(0b1001_0100), gf256.PolyFromUint64(0b0100_0101)
	fmt.Println(g.Add(h))
	fmt.Println(g.Mul(h))
	fmt.Println(gf256.Reduce(g.Mul(h)))
	// Output:
	// x^7 + x^6 + x^4 + 1
	// x^13 + x^10 + x^9 + x^8 + x^7 + x^6 + x^2
	// x^7 + x^6 + x^3
}

func ExampleParsePoly() {
	for _, text := range []string{"x8 + x4 + x3 + x + 1", "$1 - D² + D^{13}$", "{53}", "x53"} {
		p, err := gf256.ParsePoly(text)
		if err != nil {
			fmt.Println(err)
			continue
		}
		fmt.Printf("%#x = %[1]v\n", p)
	}
	// Output:
	// 0x11b = x^8 + x^4 + x^3 + x + 1
	// 0x2005 = x^13 + x^2 + 1
	// 0x53 = x^6 + x^4 + x + 1
	// gf256: parsing "x53": offset 0: this could be a hex number or a power; write 0x53 or x^53
}

// The gcd with an irreducible modulus is 1, so s is the inverse of a.
func ExampleExtendedGCD() {
	a, m := gf256.PolyFromUint64(0x53), gf256.PolyFromUint64(gf256.Modulus)
	g, s, t := gf256.ExtendedGCD(a, m)
	fmt.Printf("%#x·%#x + %#x·%#x = %v\n", s, a, t, m, g)
	// Output: 0xca·0x53 + 0x3d·0x11b = 1
}

// The steps of ExtendedGCD, as they are done by hand. Each row divides the two remainders above it, and
// remainder = factor·a modulo m in every row. So the factor beside the remainder 1 is the inverse of a.
func ExampleExtendedGCD_steps() {
	a, m := gf256.PolyFromUint64(0x53), gf256.PolyFromUint64(gf256.Modulus)
	const row = "%-9v | %-23v | %v\n"
	oldRemainder, oldFactor := m, gf256.PolyFromUint64(0)
	remainder, factor := a, gf256.PolyFromUint64(1)
	fmt.Printf(row, "quotient", "remainder", "factor")
	fmt.Printf(row, "-", oldRemainder, oldFactor)
	fmt.Printf(row, "-", remainder, factor)
	for remainder.Degree() > 0 {
		quotient, next, _ := oldRemainder.DivMod(remainder) // which fails only for a divisor of 0
		oldRemainder, remainder = remainder, next
		oldFactor, factor = factor, oldFactor.Add(quotient.Mul(factor))
		fmt.Printf(row, quotient, remainder, factor)
	}
	_, inverse, _ := gf256.ExtendedGCD(a, m)
	fmt.Printf("The factor is %#x, and ExtendedGCD gives %#x.\n", factor, inverse)
	// Output:
	// quotient  | remainder               | factor
	// -         | x^8 + x^4 + x^3 + x + 1 | 0
	// -         | x^6 + x^4 + x + 1       | 1
	// x^2 + 1   | x^2                     | x^2 + 1
	// x^4 + x^2 | x + 1                   | x^6 + x^2 + 1
	// x + 1     | 1                       | x^7 + x^6 + x^3 + x
	// The factor is 0xca, and ExtendedGCD gives 0xca.
}

// The same bytes have different products in different fields.
func ExampleField() {
	for _, f := range []*gf256.Field{gf256.AES(), gf256.QR()} {
		fmt.Printf("modulo %#x: ff·02 = %02x, generator %d\n", f.Modulus(), f.Mul(0xFF, 0x02), f.Generator())
	}
	// Output:
	// modulo 0x11b: ff·02 = e5, generator 3
	// modulo 0x11d: ff·02 = e3, generator 2
}

// The Q parity of RAID 6 is the sum of 2^i times disk i.
func ExampleField_MulAddSlice() {
	f := gf256.QR()
	disks := [][]byte{{0x01, 0x02}, {0x10, 0x20}, {0x80, 0xFF}}
	q := make([]byte, 2)
	for i, disk := range disks {
		f.MulAddSlice(q, disk, f.Exp(i))
	}
	fmt.Printf("% x\n", q)
	// Output: 1b 99
}

// A product in the QR field, computed in the AES field.
func ExampleIsomorphism() {
	qr, aes := gf256.QR(), gf256.AES()
	m := qr.IsomorphismTo(aes)
	product := aes.Mul(m.Map(0xFF), m.Map(0x02))
	fmt.Printf("%02x %02x\n", m.Inverse().Map(product), qr.Mul(0xFF, 0x02))
	// Output: e3 e3
}

// Three equations in two unknowns. The third is the sum of the others, so it must agree with them.
func ExampleMatrix_Solve() {
	must := func(m *gf256.Matrix, err error) *gf256.Matrix {
		if err != nil {
			log.Fatal(err)
		}
		return m
	}
	f := gf256.QR()
	m := must(f.NewMatrix([][]byte{{1, 1}, {1, 2}, {0, 3}}))
	x := must(m.Solve(must(f.NewMatrix([][]byte{{0x30}, {0x50}, {0x60}}))))
	fmt.Println(x.Transpose())

	_, err := m.Solve(must(f.NewMatrix([][]byte{{0x30}, {0x50}, {0x61}})))
	fmt.Println(errors.Is(err, gf256.ErrNoSolution))
	// Output:
	// 10 20
	// true
}
