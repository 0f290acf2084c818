package fft

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fixture"
)

// byFormula sums the formula as it stands.
func byFormula(f *arith.Field, known, wanted []Node, src [][]byte) (dst [][]byte) {
	for _, t := range wanted {
		sum := make([]byte, len(src[0]))
		for j, x := range known {
			entry := f.Mul(f.Exp(int(t.LogG)-int(x.LogG)), f.Inv(t.Point^x.Point))
			for i, b := range src[j] {
				sum[i] ^= f.Mul(entry, b)
			}
		}
		dst = append(dst, sum)
	}
	return dst
}

// nodesAt gives each point a random g, which is the same within a block of the given level.
func nodesAt(rng *rand.Rand, points []byte, level int) (nodes []Node) {
	logs := fixture.Bytes(rng, 256)
	for _, point := range points {
		nodes = append(nodes, Node{point, logs[point>>level] % arith.Units})
	}
	return nodes
}

func counting(n int) (points []byte) {
	for i := range n {
		points = append(points, byte(i))
	}
	return points
}

func TestEveryLevelFollowsTheFormula(t *testing.T) {
	fixture.ForEachBackend(t, func(t *testing.T) {
		rng := fixture.NewRand()
		for trial, shape := range [][2]int{{1, 1}, {4, 4}, {10, 20}, {32, 32}, {50, 20}, {64, 192}, {128, 128}, {192, 64}, {255, 1}, {1, 255}} {
			f, n := fixture.Fields()[trial%3], shape[0]+shape[1]
			mixed := counting(n)
			rng.Shuffle(n, func(i, j int) { mixed[i], mixed[j] = mixed[j], mixed[i] })
			for _, nodes := range [][]Node{
				nodesAt(rng, counting(n), 8), nodesAt(rng, counting(n), 5), nodesAt(rng, mixed, 0), nodesAt(rng, fixture.Points(rng, n), 0),
			} {
				known, wanted := nodes[:shape[0]], nodes[shape[0]:]
				size := MinLength + rng.IntN(40_000/(n+20))
				src := fixture.Rows(rng, len(known), size)
				want := byFormula(f, known, wanted, src)
				var k, w blocks
				k.add(known)
				w.add(wanted)
				for level := minLevel; level <= maxLevel; level++ {
					if max(k[level].Len(), w[level].Len()) > maxBlocks {
						continue
					}
					var p Plan
					p.Init(NewBasis(f), level, known, wanted)
					got := fixture.Rows(rng, len(wanted), size)
					if p.Apply(got, src, 0, size); !slices.EqualFunc(got, want, bytes.Equal) || p.Agree(got, src, 0, size) != size {
						t.Fatalf("%v at level %d, %d bytes: wrong result", shape, level, size)
					}
				}
			}
		}
	})
}
