package gf256

import (
	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/arith"
)

// Backend returns the name of the back end in use. A back end is one implementation of the inner
// loops of the slice operations, [Matrix] and the codes. All back ends give the same results. By
// default, the package uses the first back end in this list that the processor can run:
//
//	amd64    "avx512-gfni", "avx2-gfni", "avx2", "ssse3"
//	arm64    "neon"
//	any      "generic"
//
// Two environment variables can change the choice. They are read once, when the program starts.
//
//   - GODEBUG disables extensions of x86 processors, as it does for the standard library. Examples
//     are GODEBUG=cpu.avx512f=off and GODEBUG=cpu.all=off.
//   - GF256_BACKEND selects a back end by name. It is ignored if that back end is not available.
//
// With the build tag purego, only "generic" is available. Later releases may add back ends.
func Backend() string { return arith.Backend.String() }

// MulSlice sets dst[i] = c·src[i] for each i.
//
// The two slices must have the same length. They may be the same slice, but they must not partly
// overlap. MulSlice panics if either rule is broken.
//
// MulSlice does not allocate. It runs in constant time, so the bytes in the slices may be secret.
// This promise does not cover c, so c must not be secret.
func (f *Field) MulSlice(dst, src []byte, c byte) {
	f.mustBeValid()
	checkSlices(dst, src)
	arith.Backend.Map(dst, src, f.arith.Tables().Scale(c))
}

// MulAddSlice adds c·src[i] to dst[i] for each i. The rules for lengths, overlap and timing are the
// same as for [Field.MulSlice].
func (f *Field) MulAddSlice(dst, src []byte, c byte) {
	f.mustBeValid()
	checkSlices(dst, src)
	arith.Backend.MapAdd(dst, src, f.arith.Tables().Scale(c))
}

// MulPairs sets dst[i] = a[i]·b[i] for each i. The rules for lengths, overlap and timing are the
// same as for [Field.MulSlice], with each of the slices a and b in the role of src.
func (f *Field) MulPairs(dst, a, b []byte) {
	f.mustBeValid()
	checkSlices(dst, a)
	checkSlices(dst, b)
	arith.Backend.MulPairs(dst, a, b, f.arith.Tables())
}

// InvSlice sets dst[i] = 1/src[i] for each i. If src[i] is 0, it sets dst[i] to 0, as the S-box of
// AES does in its inversion step. The rules for lengths, overlap and timing are the same as for
// [Field.MulSlice].
func (f *Field) InvSlice(dst, src []byte) {
	f.mustBeValid()
	checkSlices(dst, src)
	arith.Backend.Inv(dst, src, f.arith.Tables())
}

// Dot returns the dot product, which is the sum of a[i]·b[i] over all i. The slices may overlap.
// Dot panics if their lengths differ.
//
// Dot does not allocate. It runs in constant time, so the bytes in the slices may be secret.
func (f *Field) Dot(a, b []byte) byte {
	f.mustBeValid()
	checkLengths(a, b)
	return arith.Backend.Dot(a, b, f.arith.Tables())
}

// The checks below panic with constant messages, so that the compiler can inline them. For a short
// slice, function calls are most of the cost of an operation.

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
