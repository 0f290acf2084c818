package kernel

import (
	"fmt"
	"slices"
	"testing"
)

// tileLimits says which tiles a back end's code can take.
type tileLimits struct {
	unit, height int
	usesSymmetry bool // in its tiles of four outputs
}

// limitsOf comes from reading each back end's code. It must not be derived from tileShapes, which it checks.
var limitsOf = map[string]tileLimits{
	"generic":     {64, 4, false},
	"ssse3":       {32, 4, true},
	"avx2":        {64, 4, true},
	"avx2-gfni":   {32, 4, false},
	"avx512-gfni": {1, 8, false},
	"neon":        {64, 4, true},
}

// check returns an error if a tile breaks one of the rules at the top of shape.go.
func (l tileLimits) check(rows, cols, length int, symmetry Symmetry) error {
	switch {
	case length < 1 || length > MaxCall || length%l.unit != 0:
		return fmt.Errorf("a tile has a length of %d", length)
	case rows < 1 || rows > l.height:
		return fmt.Errorf("a tile has %d outputs", rows)
	case cols < 1 || cols > tileCols:
		return fmt.Errorf("a tile has %d sources", cols)
	case l.usesSymmetry && rows == 4 && symmetry != NoSymmetry && cols%int(symmetry) != 0:
		return fmt.Errorf("a tile has %d sources, which is not a multiple of %d", cols, symmetry)
	}
	return nil
}

// The generic back end borrows the shape of each back end of this architecture, and reports its tiles without
// computing them. So the test needs no particular processor, and a bad tile fails it without corrupting memory.
func TestEveryTileFitsItsAssembly(t *testing.T) {
	if raceEnabled {
		t.Skip("telling the race detector of so many long slices would take minutes")
	}
	// The lengths lie on both sides of each threshold in shape.go.
	lengths := []int{
		step, step + 1, cachedLength, cachedLength + 1, crowdedLength - 1, crowdedLength, longLength - 1, longLength,
		2*MaxCall + step + 1,
	}
	const mostRows, mostCols = 4*tileRows + 1, 2*tileCols + 8
	memory, coeffs := make([]byte, slices.Max(lengths)+page), make([]byte, mostRows*mostCols)
	dst := slices.Repeat([][]byte{memory}, mostRows)
	crowded := slices.Repeat([][]byte{memory}, mostCols)
	uncrowded := slices.Repeat([][]byte{memory, memory[page/2:]}, mostCols/2)

	for i, shape := range tileShapes {
		t.Run(names[i], func(t *testing.T) {
			limits, ok := limitsOf[names[i]]
			if !ok {
				t.Fatal("limitsOf does not list this back end")
			}
			original := tileShapes[Generic]
			defer func() { tileShapes[Generic], watchTile = original, nil }()
			tileShapes[Generic] = shape

			var c Combination
			var covered int
			fail := func(problem any) {
				t.Fatalf("%d×%d on %d bytes, symmetry %d: %v", len(c.Dst), len(c.Src), c.To, c.Symmetry, problem)
			}
			watchTile = func(rows, cols, length int, symmetry Symmetry) {
				if err := limits.check(rows, cols, length, symmetry); err != nil {
					fail(err)
				}
				covered += rows * cols * length
			}
			// A Combination that adds has the same tiles, except that it may leave out the last span.
			checkTiles := func(dst, src [][]byte, symmetry Symmetry) {
				for _, n := range lengths {
					c, covered = Combination{Dst: dst, Src: src, Coeffs: coeffs, Stride: len(src), To: n}, 0
					c.Symmetry = symmetry
					Generic.Apply(&c, tables)
					if covered < len(dst)*len(src)*n {
						fail("the tiles do not cover the Combination")
					}
				}
			}
			for _, symmetry := range []Symmetry{NoSymmetry, Pairs, Quads} {
				side := max(1, int(symmetry))
				for rows := 1; rows <= mostRows; rows++ {
					for cols := side; cols <= mostCols; cols += side {
						checkTiles(dst[:rows], crowded[:cols], symmetry)
						checkTiles(dst[:rows], uncrowded[:cols], symmetry)
					}
				}
			}
		})
	}
}
