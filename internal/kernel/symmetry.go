package kernel

// A Symmetry says that a matrix consists of dyadic submatrices, and its value is their side. A square matrix is dyadic
// if its entry at (i, j) is a[i^j], where a is its first column. The symmetry says nothing about rows that are too
// few to fill a submatrix, with one exception: if Quads leaves two or three rows over, the first two of them have Pairs.
//
// A dyadic submatrix needs fewer multiplications than its size suggests. Define folding as the map that takes
// (w, x, y, z) to (w+x+y+z, x+z, y+z, z). Folding twice gives back the original values. Fold the first column a to
// (b0, b1, b2, b3), and fold the submatrix's four sources w, x, y and z. Keep four sums, s0 to s3. Then
//
//	w+x+y+z  adds to s0, s1, s2, s3,  times b0, b1, b2, b3
//	x+z      adds to s1, s3,          times b0, b2
//	y+z      adds to s2, s3,          times b0, b1
//	z        adds to s3,              times b0
//
// After the last submatrix, folding the sums gives the four outputs. Each submatrix has taken 9 multiplications in
// place of 16. With a side of 2, folding takes (x, y) to (x+y, y), and a submatrix takes 3 in place of 4:
//
//	x+y      adds to s0, s1,          times b0, b1
//	y        adds to s1,              times b0
//
// Tiles of four outputs use a symmetry, and on avx2-gfni so do tiles of two. On avx2, using it for two or three outputs
// was no faster. On avx512-gfni, two such tiles of four were no faster than one plain tile of eight.
type Symmetry uint8

const (
	NoSymmetry Symmetry = 0
	Pairs      Symmetry = 2 // 2×2 submatrices
	Quads      Symmetry = 4 // 4×4 submatrices
)

// SymmetryOf returns the largest symmetry of a matrix with cols columns, whose entries are given row after row.
// The number of columns is a multiple of any side that SymmetryOf returns, as a [Combination] requires.
func SymmetryOf(entries []byte, cols int) Symmetry {
	switch {
	case !hasSymmetry(entries, cols, int(Pairs)):
		return NoSymmetry
	case !hasSymmetry(entries, cols, int(Quads)):
		return Pairs
	}
	return Quads
}

// hasSymmetry reports whether a matrix consists of dyadic submatrices with the given side, apart from any rows that are
// left over.
func hasSymmetry(entries []byte, cols, side int) bool {
	rows := len(entries) / cols &^ (side - 1)
	if rows == 0 || cols%side != 0 {
		return false
	}
	for i := range rows {
		for j, entry := range entries[i*cols:][:cols] {
			// The entry is in column k of its submatrix, whose first column is column j-k of the matrix.
			if k := j & (side - 1); entry != entries[(i^k)*cols+j-k] {
				return false
			}
		}
	}
	return true
}

// Products estimates how many multiplications Apply does at each offset, for a matrix of the given size and symmetry.
// An addition of two sources counts as a multiplication too. If the additions were free, the matrix would be chosen
// for some codes whose FFT is a fifth faster. Where few of the tiles use the symmetry, their savings are left out.
func (b Backend) Products(rows, cols int, symmetry Symmetry) int {
	if shape := b.tileShape(); !shape.uses(symmetry) || shape.height > tileRows && rows != tileRows {
		return rows * cols
	}
	const ofQuad, ofTwoPairs = 9 + 4, 2*3 + 1 // multiplications plus additions, for each group of four rows
	each := ofQuad
	if symmetry == Pairs {
		each = ofTwoPairs
	}
	return rows/tileRows*(cols/int(symmetry))*each + rows%tileRows*cols
}
