package gf256

import (
	"math/bits"
	"math/rand/v2"
	"reflect"
	"testing"
)

// matrixOfRank starts from a diagonal of rank ones, and mixes it in ways that keep the rank.
// A light mixing leaves many zeros, which force row swaps.
func matrixOfRank(rng *rand.Rand, f *Field, rows, cols, rank, mixings int) *Matrix {
	entries := make([][]byte, rows)
	rowOrder, colOrder := rng.Perm(rows), rng.Perm(cols)
	for i := range entries {
		entries[i] = make([]byte, cols)
	}
	for i := range rank {
		entries[rowOrder[i]][colOrder[i]] = f.Exp(rng.IntN(255))
	}
	for range mixings {
		c := byte(rng.Uint32())
		if to, from := rng.IntN(rows), rng.IntN(rows); to != from {
			f.MulAddSlice(entries[to], entries[from], c)
		}
		if to, from := rng.IntN(cols), rng.IntN(cols); to != from {
			for _, row := range entries {
				row[to] ^= f.Mul(c, row[from])
			}
		}
	}
	return must(f.NewMatrix(entries))
}

func TestInverseAndRank(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng, fields := newRand(), allFields()
		for _, n := range []int{1, 2, 3, 4, 5, 10, 31, 32, 33, 64, 129} {
			for _, mixings := range []int{0, n, 10 * n} {
				f := fields[rng.IntN(len(fields))]
				m := matrixOfRank(rng, f, n, n, n, mixings)
				product := scalarProduct(must(m.Inverse()), m.allRows())
				if !reflect.DeepEqual(product, must(f.Identity(n)).allRows()) || m.Rank() != n {
					t.Errorf("%d×%d: wrong inverse, or rank %d", n, n, m.Rank())
				}
				for _, rank := range []int{0, n / 2, n - 1} {
					wantError(t, errorOf(matrixOfRank(rng, f, n, n, rank, mixings).Inverse()), ErrNotInvertible, "singular")
					for _, shape := range [][2]int{{n, n}, {n, 2 * n}, {2 * n, n}} {
						if got := matrixOfRank(rng, f, shape[0], shape[1], rank+1, mixings).Rank(); got != rank+1 {
							t.Errorf("shape %v: rank %d, want %d", shape, got, rank+1)
						}
					}
				}
			}
		}
	})
}

func TestIdentityOnVandermondeIsNoErasureCode(t *testing.T) {
	f := QR()
	code := must(must(f.Identity(10)).Stack(must(f.Vandermonde([]byte{1, 2, 4, 8, 16, 32}, 10))))
	survivors := must(code.SelectRows(0, 1, 2, 3, 4, 6, 7, 10, 12, 15))
	wantError(t, errorOf(survivors.Inverse()), ErrNotInvertible, "rank is 9")
}

func TestDocumentedCodesSurviveEveryLoss(t *testing.T) {
	const k = 10
	f, points := QR(), []byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	v := must(f.Vandermonde(points, k))
	for name, code := range map[string]*Matrix{
		"Vandermonde":                    v,
		"systematic Vandermonde":         must(v.Mul(must(must(f.Vandermonde(points[:k], k)).Inverse()))),
		"three rows of gf_gen_rs_matrix": must(must(f.Identity(k)).Stack(must(f.Vandermonde([]byte{1, 2, 4}, k)))),
		"identity on Cauchy":             must(must(f.Identity(k)).Stack(must(f.Cauchy(points[k:], points[:k])))),
	} {
		for set := range uint(1) << code.rows {
			if bits.OnesCount(set) != k {
				continue
			}
			var rows []int
			for rest := set; rest != 0; rest &= rest - 1 {
				rows = append(rows, bits.TrailingZeros(rest))
			}
			if _, err := must(code.SelectRows(rows...)).Inverse(); err != nil {
				t.Fatalf("%s, rows %v: %v", name, rows, err)
			}
		}
	}
}
