package kernel

import (
	"bytes"
	"slices"
	"testing"
)

// makeSymmetric keeps the first column of each dyadic submatrix, and derives the other columns.
func makeSymmetric(entries []byte, rows, cols, stride int, side Symmetry) {
	for i := range rows &^ 1 {
		if i >= rows&^3 {
			side = Pairs
		}
		for j := range cols {
			first := j / int(side) * int(side)
			entries[i*stride+j] = entries[(i^(j-first))*stride+first]
		}
	}
}

func TestSymmetryOf(t *testing.T) {
	random := randomSource()
	for _, tt := range []struct {
		rows, cols int
		side       Symmetry
	}{{2, 4, Pairs}, {3, 4, Pairs}, {4, 2, Pairs}, {4, 4, Pairs}, {4, 4, Quads}, {7, 6, Pairs}, {9, 8, Quads}, {6, 8, Quads}} {
		entries := random(tt.rows * tt.cols)
		makeSymmetric(entries, tt.rows, tt.cols, tt.cols, tt.side)
		for at := range entries {
			want := NoSymmetry
			if at/tt.cols >= tt.rows&^1 { // in a row that is left over
				want = tt.side
			}
			entries[at]++
			if got := SymmetryOf(entries, tt.cols); got != want {
				t.Errorf("%+v with entry %d changed: got %d", tt, at, got)
			}
			entries[at]--
		}
		if got := SymmetryOf(entries, tt.cols); got != tt.side {
			t.Errorf("%+v: got %d", tt, got)
		}
	}
	// Zeros fit any pattern, so here the shape decides.
	for shape, want := range map[[2]int]Symmetry{
		{0, 4}: NoSymmetry, {1, 4}: NoSymmetry, {3, 4}: Pairs, {4, 1}: NoSymmetry, {4, 5}: NoSymmetry, {4, 6}: Pairs, {4, 4}: Quads,
	} {
		if got := SymmetryOf(make([]byte, shape[0]*shape[1]), shape[1]); got != want {
			t.Errorf("zeros of the shape %v: got %d", shape, got)
		}
	}
}

// A tile that uses a symmetry reads only the first column of each submatrix. So its result ignores wrong entries in
// the other columns, which shows that the symmetry was used.
func TestApplyAndMatchesUseTheSymmetry(t *testing.T) {
	const cols = tileCols + 4
	random := randomSource()
	forEachBackend(t, func(t *testing.T, b Backend) {
		for _, rows := range []int{2, 4, 8} {
			for _, n := range []int{step, foldingLength - step, foldingLength, EntriesLength - step, EntriesLength} {
				for side := Pairs; int(side) <= min(rows, tileRows); side *= 2 {
					src := slices.Collect(slices.Chunk(random(cols*n), n))
					c := Combination{Src: src, Coeffs: random(rows * cols), Stride: cols, To: n}
					c.Dst = slices.Collect(slices.Chunk(random(rows*n), n))
					anyCoeffs := bytes.Clone(c.Coeffs)
					makeSymmetric(c.Coeffs, rows, cols, cols, side)
					b.Apply(&c, tables)
					c.Coeffs, c.Symmetry = anyCoeffs, side
					least, uses := limitsOf[b.String()].symmetryFrom[min(rows, tileRows)]
					if got := b.Matches(&c, nil, new(CompareScratch), tables); got != (uses && n >= least) {
						t.Errorf("%d rows of %d bytes, side %d: the other columns were left out: %t", rows, n, side, got)
					}
				}
			}
		}
	})
}

// Long sources are taken a few at a time, and fewer still if they are crowded.
func TestApplyWithSymmetryOnLongSources(t *testing.T) {
	const cols = 20
	random := randomSource()
	forEachBackend(t, func(t *testing.T, b Backend) {
		for i, n := range []int{crowdedLength, crowdedLength + 1, longLength, passLength} {
			rows, src := []int{4, 4, 4, 2}[i], slices.Collect(slices.Chunk(random(cols*n), n))
			c := Combination{Src: src, Coeffs: random(rows * cols), Stride: cols, To: n}
			c.Dst, c.Symmetry = slices.Collect(slices.Chunk(random(rows*n), n)), Quads>>(i%2)
			makeSymmetric(c.Coeffs, rows, cols, cols, c.Symmetry)
			checkCombination(t, b, c, tables, tables.Scale(1))
		}
	})
}

func TestWidthWithSymmetry(t *testing.T) {
	memory, shape := make([]byte, 3*page), tileShape{symmetricCols: 16, crowdedCols: 8}
	for _, tt := range []struct{ n, apart, want int }{
		{crowdedLength, page, 8}, {crowdedLength, 2 * page, 8},
		{crowdedLength - 1, page, 16}, {crowdedLength, page + 1, 16}, {crowdedLength, page / 2, 16},
	} {
		if got := shape.widthWithSymmetry([][]byte{memory, memory[tt.apart:]}, tt.n); got != tt.want {
			t.Errorf("%+v: got %d", tt, got)
		}
	}
}

func TestProducts(t *testing.T) {
	forEachBackend(t, func(t *testing.T, b Backend) {
		for _, tt := range []struct {
			rows, cols     int
			symmetry       Symmetry
			want, ifTaller int // the second is for tiles of up to eight outputs
		}{
			{4, 8, NoSymmetry, 32, 32}, {4, 8, Quads, 26, 26}, {8, 12, Quads, 78, 96}, {12, 4, Quads, 39, 48},
			{4, 10, Pairs, 35, 35}, {6, 10, Pairs, 55, 60},
		} {
			if limits := limitsOf[b.String()]; limits.symmetryFrom == nil {
				tt.want = tt.rows * tt.cols
			} else if limits.height > tileRows {
				tt.want = tt.ifTaller
			}
			if got := b.Products(tt.rows, tt.cols, tt.symmetry); got != tt.want {
				t.Errorf("%+v: got %d", tt, got)
			}
		}
	})
}
