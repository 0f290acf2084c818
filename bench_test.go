package gf256

import (
	"fmt"
	"testing"
)

// These benchmarks are for profiling. The comparisons with other libraries are in internal/peers.

// Each result feeds the next call, so these benchmarks measure latency.
func BenchmarkElement(b *testing.B) {
	for _, op := range []struct {
		name string
		next func(Element) Element
	}{
		{"Mul", func(a Element) Element { return a.Mul(a) }},
		{"Inv", func(a Element) Element { return must(a.Inv()) }},
		{"Pow", func(a Element) Element { return a.Pow(254) }},
	} {
		b.Run(op.name, func(b *testing.B) {
			for a := FromByte(0x53); b.Loop(); {
				a = op.next(a)
			}
		})
	}
}

func BenchmarkIsIrreducible(b *testing.B) {
	p := poly("x^571 + x^10 + x^5 + x^2 + 1")
	for b.Loop() {
		p.IsIrreducible()
	}
}

func BenchmarkNewField(b *testing.B) {
	for b.Loop() {
		must(NewField(0x187))
	}
}

func BenchmarkSlices(b *testing.B) {
	dot := sliceOp{name: "Dot", run: func(_, x, y []byte, _ byte) { QR().Dot(x, y) }}
	for _, op := range append(sliceOps(QR()), dot) {
		for _, n := range []int{15, 4 << 10, 1 << 20} {
			b.Run(fmt.Sprintf("%s/%d", op.name, n), func(b *testing.B) {
				s := randomRows(newRand(), 3, n)
				b.SetBytes(int64(n))
				for b.Loop() {
					op.run(s[0], s[1], s[2], 0x8E)
				}
			})
		}
	}
}

func BenchmarkMatrixMul(b *testing.B) {
	m := must(QR().NewMatrix(randomRows(newRand(), 128, 128)))
	for b.Loop() {
		must(m.Mul(m))
	}
}

func BenchmarkNewReedSolomon(b *testing.B) {
	for b.Loop() {
		must(NewReedSolomon(QRParams(10)))
	}
}

func BenchmarkCorrectErasures(b *testing.B) {
	rng, c := newRand(), must(NewReedSolomon(QRParams(32)))
	received, erasures := damage(rng, must(c.Encode(nil, randomBytes(rng, 223))), 0, 32)
	for b.Loop() {
		word := [255]byte(received)
		must(c.Correct(word[:], erasures))
	}
}

// The rule that tells healthy shards from garbage runs in each of these calls.
func BenchmarkCorrectGarbage(b *testing.B) {
	const size = 16 << 10
	for _, shape := range [][2]int{{4, 2}, {10, 4}, {29, 51}, {200, 2}} {
		b.Run(fmt.Sprint(shape[0], "+", shape[1]), func(b *testing.B) {
			rng, c := newRand(), must(NewErasureCode(shape[0], shape[1], BackblazeShards))
			shards, garbage := randomShards(rng, c, size), randomRows(rng, min(2, shape[1]/2), size)
			b.SetBytes(int64(shape[0] * size))
			for b.Loop() {
				for i := range garbage {
					copy(shards[1+3*i], garbage[i])
				}
				must(c.Correct(shards))
			}
		})
	}
}
