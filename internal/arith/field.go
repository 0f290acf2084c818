// Package arith holds what the codes compute with: one field's tables, the back end that this process
// uses, and the small containers that they keep on the stack. It checks no argument.
package arith

import "github.com/gf256/gf256/internal/kernel"

// Backend runs every kernel. Only tests change it.
var Backend = kernel.Preferred()

// Units is the number of nonzero elements. Each of them has a^255 = 1, so exponents count modulo 255.
const Units = 255

// A Field is the tables of one modulus and one generator. It does not change once it is made.
type Field struct {
	products *kernel.Products
	tables   *kernel.Tables
	modulus  uint16
	exp      [1024]byte // exp[n] = generator^n, for long enough that sums of logarithms need no reducing
	log, inv [256]byte  // both have 0 for 0
	fourLogs *[256]uint64
}

// NewField returns the field with an irreducible modulus of degree 8, and its smallest generator.
func NewField(modulus uint16) Field {
	products := kernel.NewProducts(modulus)
	f := Field{products: products, tables: kernel.NewTables(products), modulus: modulus}
	g := byte(2)
	for f.Order(g) != Units {
		g++
	}
	return f.WithGenerator(g)
}

// WithGenerator returns f with logarithms to the base g, whose order is Units.
func (f Field) WithGenerator(g byte) Field {
	power := byte(1)
	for n := range f.exp {
		f.exp[n], power = power, f.Mul(g, power)
	}
	for n, a := range f.exp[:Units] {
		f.log[a], f.inv[a] = byte(n), f.Exp(-n)
	}
	f.fourLogs = new([256]uint64)
	for a := range f.fourLogs {
		for k := range 4 {
			f.fourLogs[a] |= uint64(f.log[a^k]) << (16 * k)
		}
	}
	return f
}

// IsZero reports whether f is the zero value, which has no tables.
func (f *Field) IsZero() bool { return f.products == nil }

// Modulus returns the modulus, with the x^8 bit.
func (f *Field) Modulus() uint16 { return f.modulus }

// Tables returns what the kernels need to know of f.
func (f *Field) Tables() *kernel.Tables { return f.tables }

// IsomorphismFrom returns the map to f from the field with the given modulus.
func (f *Field) IsomorphismFrom(modulus uint16) kernel.Linear {
	return f.products.IsomorphismFrom(modulus)
}

// Mul returns a·b.
func (f *Field) Mul(a, b byte) byte { return f.products[a][b] }

// Inv returns 1/a, or 0 for 0.
func (f *Field) Inv(a byte) byte { return f.inv[a] }

// Quotient returns a/b, for a nonzero a and b. The decoders use it rather than Mul, whose table is
// larger than the fastest cache.
func (f *Field) Quotient(a, b byte) byte { return f.exp[Units+f.Log(a)-f.Log(b)] }

// Log returns the logarithm of a, which is below Units, or 0 for 0.
func (f *Field) Log(a byte) uint { return uint(f.log[a]) }

// FourLogs returns the table that has Log(a + k) at a, for k from 0 to 3, in 16 bits each and the first lowest.
func (f *Field) FourLogs() *[256]uint64 { return f.fourLogs }

// Antilog is Exp without a division, for an n up to the sum of four logarithms.
func (f *Field) Antilog(n uint) byte { return f.exp[n%uint(len(f.exp))] }

// Exp returns the generator to the power n, which may be negative.
func (f *Field) Exp(n int) byte {
	if n %= Units; n < 0 {
		n += Units
	}
	return f.exp[n]
}

// Pow returns a^n, with 0^0 = 1.
func (f *Field) Pow(a byte, n uint) byte {
	if a == 0 && n > 0 {
		return 0
	}
	return f.exp[f.Log(a)*(n%Units)%Units]
}

// Progression sets dst[i] = first·ratio^i.
func (f *Field) Progression(dst []byte, first, ratio byte) {
	const byHand = 32 // a kernel is no faster on fewer bytes
	done, factor := min(byHand, len(dst)), byte(1)
	for i := range dst[:done] {
		dst[i], factor = f.Mul(first, factor), f.Mul(ratio, factor)
	}
	for ; done < len(dst); done, factor = 2*done, f.Mul(factor, factor) { // factor is ratio^done
		next := dst[done:min(2*done, len(dst))]
		Backend.Map(next, dst[:len(next)], f.tables.Scale(factor))
	}
}

// Order returns the least n > 0 with a^n = 1, for a nonzero a.
func (f *Field) Order(a byte) int {
	n := 1
	for power := a; power != 1; power = f.Mul(a, power) {
		n++
	}
	return n
}
