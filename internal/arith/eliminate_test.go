package arith_test

import (
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fixture"
)

// The tests of gf256.Matrix hold ToEchelon and ToReduced to their definitions.
func TestRankFollowsToEchelon(t *testing.T) {
	fixture.ForEachBackend(t, func(t *testing.T) {
		rng := fixture.NewRand()
		for trial := range 200 {
			g := arith.Grid{Field: fixture.Fields()[1], Rows: 1 + trial%40, Cols: 1 + rng.IntN(140)}
			g.ZeroCols = rng.IntN(g.Cols)
			g.Entries = make([]byte, g.Rows*g.Cols)
			// Each row is a combination of some of these rows, which begin at different columns.
			basis, used := fixture.Rows(rng, rng.IntN(45), g.Cols), 1+rng.IntN(4)
			for _, b := range basis {
				clear(b[:g.ZeroCols+rng.IntN(2)*rng.IntN(g.Cols-g.ZeroCols)])
				for i := rng.IntN(2) * rng.IntN(g.Rows); i < g.Rows; i += 1 + rng.IntN(used) {
					arith.Backend.MapAdd(g.Row(i), b, g.Field.Tables().Scale(byte(rng.Uint32())))
				}
			}
			plain := arith.Grid{Field: g.Field, Rows: g.Rows, Cols: g.Cols, Entries: slices.Clone(g.Entries)}
			pivots, _ := plain.ToEchelon()
			if got := g.Rank(); got != len(pivots) {
				t.Fatalf("trial %d: the rank is %d, want %d", trial, got, len(pivots))
			}
		}
	})
}
