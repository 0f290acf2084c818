package gf256_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/gf256/gf256"
)

// This example makes the element 0x53 from its list of bits, and finds its inverse, 0xca. It is the
// worked example in Wikipedia's article on finite field arithmetic.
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
	sum, product := a.Add(b), a.Mul(b)
	fmt.Printf("sum %#02x, product %#02x = %08b = %v\n", sum, product, product, product)

	_, err := a.Div(gf256.Element{})
	fmt.Println(errors.Is(err, gf256.ErrDivideByZero))
	// Output:
	// sum 0xd4, product 0xc1 = 11000001 = x^7 + x^6 + 1
	// true
}

// Addition is XOR, so adding the same element twice changes nothing.
func ExampleElement_Add() {
	a, b := gf256.FromByte(0x53), gf256.FromByte(0xCA)
	sum := a.Add(b)
	fmt.Printf("%#02x\n", sum)
	fmt.Printf("%#02x\n", sum.Add(b))
	// Output:
	// 0x99
	// 0x53
}

func ExampleElement_Mul() {
	a, b := gf256.FromByte(0x57), gf256.FromByte(0x83)
	product := a.Mul(b)
	fmt.Printf("%#02x\n", product)
	fmt.Println(product)
	// Output:
	// 0xc1
	// x^7 + x^6 + 1
}

func ExampleElement_Inv() {
	a := gf256.FromByte(0x53)
	inv, err := a.Inv()
	if err != nil {
		log.Fatal(err) // only 0 has no inverse
	}
	fmt.Printf("%#02x · %#02x = %v\n", a, inv, a.Mul(inv))
	// Output: 0x53 · 0xca = 1
}

// The polynomial x^8 does not fit in a byte. Reduce divides it by the modulus,
// x^8 + x^4 + x^3 + x + 1, and keeps the remainder.
func ExampleReduce() {
	p, err := gf256.ParsePoly("x^8")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(gf256.Reduce(p))
	// Output: x^4 + x^3 + x + 1
}

// This example adds and multiplies two polynomials. Reducing their product gives the product in
// the field.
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
		fmt.Printf("%#x = %v\n", p, p)
	}
	// Output:
	// 0x11b = x^8 + x^4 + x^3 + x + 1
	// 0x2005 = x^13 + x^2 + 1
	// 0x53 = x^6 + x^4 + x + 1
	// gf256: parsing "x53": offset 0: this could be a hex number or a power; write 0x53 or x^53; the accepted forms are a sum such as x^6 + x + 1, and a number such as 0x53
}

// The modulus m is irreducible, so the greatest common divisor of a and m is 1. The identity
// s·a + t·m = 1 then shows that s is the inverse of a modulo m.
func ExampleExtendedGCD() {
	a, m := gf256.PolyFromUint64(0x53), gf256.PolyFromUint64(gf256.Modulus)
	g, s, t := gf256.ExtendedGCD(a, m)
	fmt.Printf("%#x·%#x + %#x·%#x = %v\n", s, a, t, m, g)
	// Output: 0xca·0x53 + 0x3d·0x11b = 1
}

// This example prints the steps of ExtendedGCD, as you would write them by hand. Each step divides
// the second-to-last remainder by the last remainder, which gives a new quotient and remainder.
// In every row, remainder = s·a modulo m. So when the remainder reaches 1, s is the inverse of a.
func ExampleExtendedGCD_steps() {
	a, m := gf256.PolyFromUint64(0x53), gf256.PolyFromUint64(gf256.Modulus)
	const row = "%-9v | %-23v | %v\n"
	oldRemainder, oldS := m, gf256.PolyFromUint64(0)
	remainder, s := a, gf256.PolyFromUint64(1)
	fmt.Printf(row, "quotient", "remainder", "s")
	fmt.Printf(row, "-", oldRemainder, oldS)
	fmt.Printf(row, "-", remainder, s)
	for remainder.Degree() > 0 {
		quotient, next, err := oldRemainder.DivMod(remainder)
		if err != nil {
			log.Fatal(err)
		}
		oldRemainder, remainder = remainder, next
		oldS, s = s, oldS.Add(quotient.Mul(s))
		fmt.Printf(row, quotient, remainder, s)
	}
	_, inverse, _ := gf256.ExtendedGCD(a, m)
	fmt.Printf("The last s is %#x, and ExtendedGCD gives %#x.\n", s, inverse)
	// Output:
	// quotient  | remainder               | s
	// -         | x^8 + x^4 + x^3 + x + 1 | 0
	// -         | x^6 + x^4 + x + 1       | 1
	// x^2 + 1   | x^2                     | x^2 + 1
	// x^4 + x^2 | x + 1                   | x^6 + x^2 + 1
	// x + 1     | 1                       | x^7 + x^6 + x^3 + x
	// The last s is 0xca, and ExtendedGCD gives 0xca.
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

// RAID 6 has two parity disks, P and Q. This example computes Q, which is the sum of
// 2^i·disks[i] over all the data disks.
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

// This example translates two bytes from the field that QR codes use to the field that AES uses, multiplies them
// there, and translates the product back. The result is the same as multiplying in the QR field.
func ExampleIsomorphism() {
	qr, aes := gf256.QR(), gf256.AES()
	m := qr.IsomorphismTo(aes)
	product := aes.Mul(m.Map(0xFF), m.Map(0x02))
	fmt.Printf("%02x %02x\n", m.Inverse().Map(product), qr.Mul(0xFF, 0x02))
	// Output: e3 e3
}

// This example mixes two slices with a matrix, and gets them back with the inverse matrix.
func ExampleMatrix() {
	m, err := gf256.QR().NewMatrix([][]byte{
		{1, 1}, // mixed[0] = data[0] + data[1]
		{1, 2}, // mixed[1] = data[0] + 2·data[1]
	})
	if err != nil {
		log.Fatal(err)
	}
	data := [][]byte{[]byte("abc"), []byte("xyz")}
	mixed := [][]byte{make([]byte, 3), make([]byte, 3)}
	if err := m.Apply(mixed, data); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n", mixed)

	inverse, err := m.Inverse()
	if err != nil {
		log.Fatal(err)
	}
	restored := [][]byte{make([]byte, 3), make([]byte, 3)}
	if err := inverse.Apply(restored, mixed); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", restored)
	// Output:
	// [191b19 919097]
	// [abc xyz]
}

// This example solves three equations for the two unknowns u and v:
//
//	u +   v = 0x30
//	u + 2·v = 0x50
//	    3·v = 0x60
//
// The third equation is the sum of the first two. With any other right-hand side, it would
// contradict them.
func ExampleMatrix_Solve() {
	f := gf256.QR()
	m, err := f.NewMatrix([][]byte{{1, 1}, {1, 2}, {0, 3}})
	if err != nil {
		log.Fatal(err)
	}
	b, err := f.NewMatrix([][]byte{{0x30}, {0x50}, {0x60}})
	if err != nil {
		log.Fatal(err)
	}
	x, err := m.Solve(b)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("u = %#x, v = %#x\n", x.At(0, 0), x.At(1, 0))

	contradictory, err := f.NewMatrix([][]byte{{0x30}, {0x50}, {0x61}})
	if err != nil {
		log.Fatal(err)
	}
	_, err = m.Solve(contradictory)
	fmt.Println(errors.Is(err, gf256.ErrNoSolution))
	// Output:
	// u = 0x10, v = 0x20
	// true
}
