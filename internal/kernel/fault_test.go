package kernel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/guard"
)

// Programs that map files recover from faults. The runtime must then be able to walk the frames of the
// assembly, to scan the stack and to move it; where it cannot, it ends the process.
func TestFaultsCanBeRecovered(t *testing.T) {
	const long = MaxCall + 4000 // more than one call into assembly takes
	unreadable, readable, other := guard.Unreadable(t, long), make([]byte, long), make([]byte, long)
	forEachBackend(t, func(t *testing.T, b Backend) {
		for _, n := range []int{1, 64, 256, long} {
			bad, good, coeffs := unreadable[:n], readable[:n], slices.Repeat([]byte{7}, 16)
			kernels := map[string]func(x, y []byte){
				"Map":      func(x, y []byte) { b.Map(x, y, tables.Scale(3)) },
				"MapAdd":   func(x, y []byte) { b.MapAdd(x, y, tables.Scale(3)) },
				"MulPairs": func(x, y []byte) { b.MulPairs(x, y, y, tables) },
				"Inv":      func(x, y []byte) { b.Inv(x, y, tables) },
				"Dot":      func(x, y []byte) { b.Dot(x, y, tables) },
				"VecMat":   func(x, y []byte) { b.VecMat(&Product{x[:min(n, 256)], y, other, 1, 1, 256}, tables) },
			}
			if n >= MinWidth {
				kernels["Run"] = func(x, y []byte) { b.Run(through(x, other, y), tables) }
			}
			for rows := 1; rows <= 8; rows++ {
				kernels[fmt.Sprint("Apply to ", rows)] = func(x, y []byte) {
					b.Apply(combine(slices.Repeat([][]byte{x}, rows), [][]byte{other, y}, 0, coeffs), tables)
				}
			}
			for _, symmetry := range []Symmetry{Pairs, Quads} {
				kernels[fmt.Sprint("Apply with symmetry ", symmetry)] = func(x, y []byte) {
					c := combine([][]byte{x, x, x, x}, [][]byte{other, y, other, other}, 0, coeffs)
					c.Symmetry = symmetry
					b.Apply(c, tables)
				}
			}
			for name, kernel := range kernels {
				inSecond := recoversFromFault(func() { kernel(good, bad) })
				inFirst := recoversFromFault(func() { kernel(bad, good) })
				if !inSecond || !inFirst {
					t.Errorf("%s on %d bytes: no fault", name, n)
				}
			}
		}
	})
}

// recoversFromFault moves and scans the stack while the frames of call are still on it.
func recoversFromFault(call func()) bool {
	faulted := make(chan bool)
	go func() { // with a new stack, which is small
		debug.SetPanicOnFault(true)
		defer func() {
			growStack(0)
			runtime.GC()
			_, isFault := recover().(interface{ Addr() uintptr })
			faulted <- isFault
		}()
		call()
	}()
	return <-faulted
}

//go:noinline
func growStack(i int) byte {
	var frame [64 << 10]byte
	return frame[i]
}
