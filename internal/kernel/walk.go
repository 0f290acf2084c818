//go:build (amd64 || arm64) && !purego

package kernel

import "unsafe"

// maxCall bounds the bytes that one call into assembly may take on. The runtime cannot preempt
// assembly, so a long call would stall the garbage collector.
//
//lint:ignore U1000 walk reads it
const maxCall = 64 << 10

// walk jumps straight to a back end's kernel, or else to walkInGo. It is assembly because one more
// Go function on the way would make a short slice a fifth slower.
//
//go:noescape
func walk(b Backend, op op, dst, x, y *byte, n int, table unsafe.Pointer)

// walkInGo takes the generic back end, and slices longer than maxCall. It halves those, and each
// call of it is a point at which the goroutine can be preempted.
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
