// Probe runs each constant-time operation on many secrets, for the timing command to watch.
// It prints one line for each watched run: the operation's name, and the number of its branches
// that may look at the secret.
package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/gf256/gf256"
	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fft"
	"github.com/gf256/gf256/internal/kernel"
)

// The timing command watches from each call of begin to the next call of end.

//go:noinline
func begin() {}

//go:noinline
func end() {}

// The secrets stay at the same addresses, so that any address that changes depends on them.
var (
	a, b, result gf256.Element
	farMemory    [kernel.FarLength]byte
	memory       = farMemory[:16<<10]
	table        [256]gf256.Element
)

// watch runs op on each secret, after one unwatched run that grows the stack.
func watch(name string, zeroTests, secrets int, setSecret func(int), op func()) {
	setSecret(0)
	op()
	for i := range secrets {
		setSecret(i)
		begin()
		op()
		end()
		fmt.Println(name, zeroTests)
	}
}

// ptrace follows only the first thread, so main must stay on it.
func init() { runtime.LockOSThread() }

func main() {
	debug.SetGCPercent(-1) // a collection could move the stack
	if gf256.Backend() != os.Getenv("GF256_BACKEND") {
		panic("the back end is " + gf256.Backend())
	}
	if gf256.Backend() == "generic" { // Element has no back ends, so once is enough
		watchElement()
	}
	watchSlices()
	watchErasureCode()
	watchTransform()
	runtime.KeepAlive(result) // so that the compiler cannot drop the work
}

func watchElement() {
	// Each operand takes every value, except that a divisor is never 0.
	anyPair := func(i int) { a, b = gf256.FromByte(byte(i)), gf256.FromByte(byte(i*167)) }
	nonzeroB := func(i int) { a, b = gf256.FromByte(byte(i*167)), gf256.FromByte(byte(1+i%255)) }
	watch("Element.Add", 0, 256, anyPair, func() { result = a.Add(b) })
	watch("Element.Sub", 0, 256, anyPair, func() { result = a.Sub(b) })
	watch("Element.Mul", 0, 256, anyPair, func() { result = a.Mul(b) })
	watch("Element.Pow", 0, 256, anyPair, func() { result = a.Pow(5) })
	watch("Element.Inv", 1, 256, nonzeroB, func() { result, _ = b.Inv() })
	watch("Element.Div", 1, 256, nonzeroB, func() { result, _ = a.Div(b) })

	// These must be caught, which shows that the check can fail.
	watch("leaky.Lookup", 0, 256, anyPair, func() { result = table[a.Byte()] })
	watch("leaky.EarlyExit", 1, 256, anyPair, func() {
		if !a.IsZero() {
			result = a.Mul(b)
		}
	})
	watch("leaky.BranchNeverTaken", 0, 256, anyPair, func() {
		if a.Byte()^b.Byte() != 1 { // always true of these pairs
			result = a.Mul(b)
		}
	})
}

const fills = 5

var rng = rand.NewChaCha8([32]byte{})

// fill leaves the work to the standard library, because QEMU logs every step of a loop in here.
func fill(i int) {
	if constants := []byte{0, 1, 0xFF}; i < len(constants) {
		copy(memory, bytes.Repeat(constants[i:i+1], len(memory)))
	} else {
		rng.Read(memory)
	}
}

func watchSlices() {
	// The length reaches every loop and every piece of a tail.
	const n = 256 + 64 + 63
	f, dst, x, y := gf256.QR(), memory[:n], memory[n:2*n], memory[2*n:3*n]
	m := f.IsomorphismTo(f)
	watch("MulSlice", 0, fills, fill, func() { f.MulSlice(dst, x, 0x8E) })
	watch("MulAddSlice", 0, fills, fill, func() { f.MulAddSlice(dst, x, 0x8E) })
	watch("MulPairs", 0, fills, fill, func() { f.MulPairs(dst, x, y) })
	watch("InvSlice", 0, fills, fill, func() { f.InvSlice(dst, x) })
	watch("Dot", 0, fills, fill, func() { dst[0] = f.Dot(x, y) })
	watch("MapSlice", 0, fills, fill, func() { m.MapSlice(dst, x) })
	watch("leaky.LookupOfProduct", 0, fills, fill, func() {
		f.MulSlice(dst[:1], x[:1], 0x8E)
		result = table[dst[0]]
	})
	watch("leaky.BranchOnDot", 0, fills, fill, func() {
		if f.Dot(x[:1], y[:1]) == 0 {
			clear(dst[:1])
		}
	})

	// The shapes reach each height of tile with its wide and narrow steps, the sources that share a loop, a
	// second group of sources, and short slices.
	for _, shape := range [][3]int{
		{1, 33, 64}, {1, 14, 321}, {2, 4, 321}, {3, 4, 321}, {4, 4, 321},
		{5, 2, 129}, {6, 2, 129}, {7, 2, 129}, {8, 4, 129}, {2, 2, 15},
	} {
		rows, cols, n := shape[0], shape[1], shape[2]
		matrix, err := f.Vandermonde([]byte("8 points")[:rows], cols)
		check(err)
		shards := shardsInMemory(rows+cols, n)
		watch(fmt.Sprintf("Apply(%d×%d,%dB)", rows, cols, n), 0, fills, fill, func() {
			check(matrix.Apply(shards[:rows], shards[rows:]))
		})
	}

	// Far sources take other branches. All of one would take hours to trace, so this asks the kernel for a part.
	tables := kernel.NewTables(kernel.NewProducts(0x11D))
	watchTile := func(name string, source []byte, rows, cols, n int, symmetry kernel.Symmetry) {
		c := kernel.Combination{
			Dst: slices.Collect(slices.Chunk(make([]byte, rows*n), n)), Src: slices.Repeat([][]byte{source}, cols),
			Coeffs: bytes.Repeat([]byte("c"), cols), To: n, Symmetry: symmetry,
		}
		watch(name, 0, fills, fill, func() { arith.Backend.Apply(&c, tables) })
	}
	watchTile("Apply(far)", farMemory[:], 1, kernel.FarCols, 256, kernel.NoSymmetry)

	// The GFNI back ends have other code for long tiles. The shapes reach each of its routines, and the sources and
	// submatrices that share a loop.
	if strings.HasSuffix(gf256.Backend(), "gfni") {
		const n = kernel.EntriesLength + 64
		watchTile("Apply(far,long)", farMemory[:], 1, 12, n, kernel.NoSymmetry)
		for _, shape := range [][3]int{{2, 2, 0}, {3, 2, 0}, {4, 2, 0}, {2, 14, 2}, {4, 14, 2}, {4, 28, 4}, {4, 4, 2}, {4, 8, 4}} {
			name := fmt.Sprintf("Apply(%d×%d,long,symmetry%d)", shape[0], shape[1], shape[2])
			watchTile(name, memory, shape[0], shape[1], n, kernel.Symmetry(shape[2]))
		}
	}
}

func watchErasureCode() {
	code, err := gf256.NewErasureCode(3, 2, gf256.CauchyShards)
	check(err)
	shards := shardsInMemory(5, 70)
	without := func(i, j int) [][]byte {
		shards[i], shards[j] = shards[i][:0], shards[j][:0]
		return shards
	}
	watch("Encode", 0, fills, fill, func() { check(code.Encode(shards)) })
	watch("Reconstruct", 0, fills, fill, func() { check(code.Reconstruct(without(1, 3))) })
	watch("ReconstructData", 0, fills, fill, func() { check(code.ReconstructData(without(0, 2))) })
	watch("Accumulate", 0, fills, fill, func() { check(code.Accumulate(shards[3:], 1, shards[1])) })
	watch("ReconstructSome", 0, fills, fill, func() { check(code.ReconstructSome(without(0, 4), 4)) })

	// The parity matrices of these codes have the symmetries Pairs and Quads. Each has enough dyadic submatrices to
	// reach the loop that follows the first submatrix.
	for _, data := range []int{6, 8} {
		code, err := gf256.NewErasureCode(data, 4, gf256.CauchyShards)
		check(err)
		shards := shardsInMemory(data+4, 64)
		watch(fmt.Sprintf("Encode(%d+4)", data), 0, fills, fill, func() { check(code.Encode(shards)) })
	}
}

func watchTransform() {
	// Each kind of butterfly, with factors that are 0 and not, and scales that are 1 and not.
	shards, tables := shardsInMemory(6, kernel.MinWidth), kernel.NewTables(kernel.NewProducts(0x11D))
	all := kernel.Network{Dst: shards[:3], Src: shards[3:6], Scratch: memory[2<<10:], Width: kernel.MinWidth}
	for kind := range kernel.Clear + 1 {
		plain := kernel.Butterfly{
			Kind: kind, PartRows: 1, Other: 4,
			Factors: [3]byte{0, 5, 0}, Slices: [4]byte{0, 1, 2, 3}, Scales: [4]byte{1, 1, 1, 1},
		}
		full := plain
		full.Factors, full.Scales = [3]byte{3, 5, 7}, [4]byte{2, 3, 4, 5}
		all.Butterflies = append(all.Butterflies, plain, full)
	}
	watch("Butterflies", 0, fills, fill, func() { arith.Backend.Run(&all, tables) })

	// A wide code would take too long to trace. This small plan takes the same route.
	f, shards := arith.NewField(0x11D), shardsInMemory(4, kernel.MinWidth+1)
	basis := fft.NewBasis(&f)
	nodes := []fft.Node{{Point: 0}, {Point: 9, LogG: 1}, {Point: 1, LogG: 2}, {Point: 16, LogG: 3}}
	plan := new(fft.Plan)
	plan.Init(basis, 3, nodes[:2], nodes[2:])
	watch("Transform", 0, fills, fill, func() { plan.Apply(shards[2:], shards[:2], 0, len(shards[0])) })
}

func shardsInMemory(count, size int) [][]byte {
	return slices.Collect(slices.Chunk(memory[:count*size], size))
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
