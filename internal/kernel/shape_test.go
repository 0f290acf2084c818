package kernel

import (
	"fmt"
	"slices"
	"testing"
)

// tileLimits says which tiles a back end's code can take.
type tileLimits struct {
	unit, height int
	symmetryFrom map[int]int // for each number of outputs that can use a symmetry, the least length that does
}

// limitsOf comes from reading each back end's code. It must not be derived from tileShapes, which it checks.
var limitsOf = map[string]tileLimits{
	"generic":     {64, 4, nil},
	"ssse3":       {32, 4, map[int]int{4: step}},
	"avx2":        {64, 4, map[int]int{4: step}},
	"avx2-gfni":   {32, 4, map[int]int{2: EntriesLength, 4: foldingLength}},
	"avx512-gfni": {1, 8, map[int]int{4: EntriesLength}},
	"neon":        {64, 4, map[int]int{4: step}},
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
	case l.symmetryFrom[rows] > 0 && symmetry != NoSymmetry && cols%min(rows, int(symmetry)) != 0:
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
		step, step + 1, passLength - 1, passLength, cachedLength, cachedLength + 1, crowdedLength - 1, crowdedLength,
		longLength - 1, longLength, 2*MaxCall + step + 1,
	}
	const mostRows, mostCols = 4*tileRows + 1, 2*tileCols + 8
	memory, coeffs := make([]byte, FarLength+page), make([]byte, mostRows*mostCols)
	dst := slices.Repeat([][]byte{memory}, mostRows)
	var layouts [][][]byte // of sources that are near or far, and crowded or not
	for _, source := range [][]byte{memory[:FarLength-1], memory} {
		layouts = append(layouts, slices.Repeat([][]byte{source}, mostCols), slices.Repeat([][]byte{source, source[page/2:]}, mostCols/2))
	}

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
						for _, src := range layouts {
							checkTiles(dst[:rows], src[:cols], symmetry)
						}
					}
				}
			}
		})
	}
}

// The generic back end reports the width of the first tile, with the shape of a GFNI back end.
func TestManyLongSourcesAreSharedOut(t *testing.T) {
	original := tileShapes[Generic]
	defer func() { tileShapes[Generic], watchTile = original, nil }()
	tileShapes[Generic].sharesOut = true
	const crowded, spread, near, far = page, page / 2, FarLength - 1, FarLength
	memory := make([]byte, FarLength+page)
	for _, tt := range []struct {
		height, rows, cols, n, apart, whole int
		symmetry                            Symmetry
		want                                int
	}{
		{4, 4, passCols, passLength, crowded, near, NoSymmetry, passCols},
		{4, 4, 11, passLength, crowded, near, NoSymmetry, 6},
		{4, 4, 11, passLength - 1, crowded, near, NoSymmetry, 11},
		{4, 4, 20, passLength, crowded, near, NoSymmetry, 10},
		{4, 4, 21, passLength, crowded, near, NoSymmetry, 7},
		{4, 4, 14, passLength, crowded, near, Pairs, 8},
		{4, 4, 20, passLength, crowded, near, Quads, 12},
		{4, 5, 20, passLength, crowded, near, NoSymmetry, 10},
		{8, 5, 20, passLength, crowded, near, NoSymmetry, 20},
		{4, 4, mostFarCols, passLength, crowded, far, NoSymmetry, mostFarCols},
		{4, 4, mostFarCols + 1, passLength, crowded, far, NoSymmetry, 8},
		{4, 2, mostSpreadCols, crowdedLength, spread, near, NoSymmetry, mostSpreadCols},
		{4, 2, mostSpreadCols + 1, crowdedLength, spread, near, NoSymmetry, 9},
		{4, 2, 20, crowdedLength - 1, spread, near, NoSymmetry, 20},
		{4, 3, 20, crowdedLength, spread, near, NoSymmetry, 20},
		{4, 2, 20, crowdedLength, spread, far, NoSymmetry, 20},
	} {
		var widths []int
		tileShapes[Generic].height, watchTile = tt.height, func(_, cols, _ int, _ Symmetry) { widths = append(widths, cols) }
		src := slices.Repeat([][]byte{memory[:tt.whole], memory[tt.apart:]}, tt.cols)[:tt.cols]
		dst := slices.Repeat([][]byte{memory}, tt.rows)
		Generic.Apply(&Combination{Dst: dst, Src: src, Coeffs: memory, To: tt.n, Symmetry: tt.symmetry}, tables)
		if widths[0] != tt.want {
			t.Errorf("%+v: got the widths %v", tt, widths)
		}
	}
}
