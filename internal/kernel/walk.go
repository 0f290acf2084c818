//go:build (amd64 || arm64) && !purego

package kernel

import "unsafe"

// walk jumps straight to a back end's kernel, or else to walkInGo. It is written in assembly because one more
// Go function on the way would make a call on a short slice a fifth slower.
//
// The assembly assumes the following, on both architectures:
//
//   - b is in [Available], whose back ends the processor can run. Callers get b from Available or [Preferred].
//   - op is one of the five ops. table points to a Linear for opMap and opMapAdd, and to Tables from [NewTables] for
//     the other ops. The five methods in kernel.go ensure the op and the type, and their callers choose the Tables.
//   - n is not negative, since it is the length of a slice. If n is 0, dst, x and y may be nil, except for opDot's dst.
//   - opMap, opMapAdd and opInv read n bytes at x, and write n bytes at dst. opMapAdd also reads dst. These ops get
//     a nil y, which walkInGo relies on.
//   - opMulPairs reads n bytes at x and at y, and writes n bytes at dst.
//   - opDot reads n bytes at x and at y, and adds their dot product to the one byte at dst. Dot supplies that byte.
//   - The inputs do have n bytes. The methods take n from one slice and do not look at the other lengths. Package gf256
//     checks the lengths of a user's slices, and the internal callers cut their slices to fit.
//   - An input either begins at dst or does not overlap dst. A step loads its inputs before it stores, and no byte is
//     taken twice, so a kernel can work in place. Package gf256 refuses a partial overlap with alias.Partial, and
//     the internal callers pass one slice or separate slices. The inputs x and y may overlap each other in any way.
//
// Any n and any alignment will do. The bytes after the last whole vector are taken in smaller pieces or under a mask,
// so no byte outside a slice is touched. walk itself keeps an n above MaxCall from the kernels.
//
//go:noescape
func walk(b Backend, op op, dst, x, y *byte, n int, table unsafe.Pointer)

// walkInGo handles the generic back end, and slices that are longer than MaxCall. It cuts a long slice in half.
// Each call of walkInGo is a point at which the goroutine can be preempted.
//
//lint:ignore U1000 walk jumps here
func walkInGo(b Backend, op op, dst, x, y *byte, n int, table unsafe.Pointer) {
	if b == Generic {
		walkGeneric(op, dst, x, y, n, table)
		return
	}
	half := n / 2 &^ 63 // in whole cache lines
	walk(b, op, dst, x, y, half, table)

	secondHalf := func(p *byte) *byte { return (*byte)(unsafe.Add(unsafe.Pointer(p), half)) }
	if op != opDot {
		dst = secondHalf(dst)
	}
	if y != nil {
		y = secondHalf(y)
	}
	walk(b, op, dst, secondHalf(x), y, n-half, table)
}
