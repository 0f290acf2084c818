package gf256

import (
	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/arith"
)

// Backend names the code that runs the slice operations, [Matrix] and the codes. It is the first of
// these that the processor can run. All give the same results, and later releases may add names.
//
//	amd64    "avx512-gfni", "avx2-gfni", "avx2", "ssse3"
//	arm64    "neon"
//	any      "generic"
//
// Two environment variables are read once, at start-up. GODEBUG rules x86 extensions out as it does
// for the standard library, with settings such as cpu.avx512f=off and cpu.all=off. GF256_BACKEND
// selects one of the remaining back ends by name. The build tag purego leaves only "generic".
func Backend() string { return arith.Backend.String() }

// MulSlice sets dst[i] = c·src[i].
//
// The lengths must be equal, and dst may be exactly src but must not otherwise overlap it, or
// MulSlice panics. It does not allocate, and no branch or memory index depends on the bytes in
// the slices. The constant c is not kept secret.
func (f *Field) MulSlice(dst, src []byte, c byte) {
	f.mustBeValid()
	checkSlices(dst, src)
	arith.Backend.Map(dst, src, f.arith.Tables().Scale(c))
}

// MulAddSlice adds c·src[i] to dst[i], under the rules of [Field.MulSlice].
func (f *Field) MulAddSlice(dst, src []byte, c byte) {
	f.mustBeValid()
	checkSlices(dst, src)
	arith.Backend.MapAdd(dst, src, f.arith.Tables().Scale(c))
}

// MulPairs sets dst[i] = a[i]·b[i]. The rules of [Field.MulSlice] hold for both a and b.
func (f *Field) MulPairs(dst, a, b []byte) {
	f.mustBeValid()
	checkSlices(dst, a)
	checkSlices(dst, b)
	arith.Backend.MulPairs(dst, a, b, f.arith.Tables())
}

// InvSlice sets dst[i] = 1/src[i], under the rules of [Field.MulSlice].
// A 0 stays 0, as in the AES S-box.
func (f *Field) InvSlice(dst, src []byte) {
	f.mustBeValid()
	checkSlices(dst, src)
	arith.Backend.Inv(dst, src, f.arith.Tables())
}

// Dot returns the sum of a[i]·b[i]. It panics if the lengths differ; the slices may overlap.
// It does not allocate, and no branch or memory index depends on the bytes in the slices.
func (f *Field) Dot(a, b []byte) byte {
	f.mustBeValid()
	checkLengths(a, b)
	return arith.Backend.Dot(a, b, f.arith.Tables())
}

// These checks panic with constants, so that they inline: a short slice costs little but calls.

func checkLengths(a, b []byte) {
	if len(a) != len(b) {
		panic("gf256: slices have unequal lengths")
	}
}

func checkSlices(dst, src []byte) {
	checkLengths(dst, src)
	if alias.Partial(dst, src) {
		panic("gf256: dst partly overlaps an input")
	}
}
