package gf256

import (
	"slices"

	"github.com/gf256/gf256/internal/arith"
)

// Inverse returns the inverse of m, which is the matrix whose product with m is the identity
// matrix. If m is not square, Inverse returns [ErrInvalid]. If m is square but has no inverse,
// Inverse returns [ErrNotInvertible].
func (m *Matrix) Inverse() (*Matrix, error) {
	if err := m.checkSquare("inverse"); err != nil {
		return nil, err
	}
	// This is Gauss-Jordan elimination, in place. Each step turns one column of m into a column of
	// the identity, and fills in one column of the inverse. The new column of the inverse is stored
	// where the finished column of m was, which halves the work.
	inverse := m.clone()
	work := inverse.grid()
	origin := make([]int, m.rows) // row i of work began as row origin[i] of m
	for i := range origin {
		origin[i] = i
	}
	for col := range m.cols {
		found := work.RaisePivot(col, col)
		if found < 0 {
			return nil, errorf(ErrNotInvertible, "%d×%d matrix is singular: its rank is %d", m.rows, m.cols, m.Rank())
		}
		origin[col], origin[found] = origin[found], origin[col]

		// Let p be the pivot. Another row that has c in this column must end with c/p there.
		// Elimination adds c times the pivot row to that row. So the pivot row temporarily holds
		// 1/p + 1 in this column, which gives c + c·(1/p + 1) = c/p.
		pivot := work.Row(col)
		inv := work.Normalize(pivot, col)
		pivot[col] = inv ^ 1
		work.Eliminate(0, col, pivot, col)
		work.Eliminate(col+1, m.rows, pivot, col)
		pivot[col] = inv
	}

	// Reordering the rows of a matrix reorders the columns of its inverse.
	scratch := make([]byte, m.cols)
	for i := range m.rows {
		row := work.Row(i)
		copy(scratch, row)
		for j, to := range origin {
			row[to] = scratch[j]
		}
	}
	return inverse, nil
}

func (m *Matrix) checkSquare(wanted string) error {
	if err := m.check(); err != nil {
		return err
	}
	if m.rows != m.cols {
		return errorf(ErrInvalid, "a %d×%d matrix is not square, so it has no %s", m.rows, m.cols, wanted)
	}
	return nil
}

// Rank returns the rank of m, which is the largest number of linearly independent rows.
func (m *Matrix) Rank() int {
	panicOn(m.check())
	pivots, _ := m.clone().grid().ToEchelon()
	return len(pivots)
}

// Det returns the determinant of m. If m is not square, Det returns [ErrInvalid].
func (m *Matrix) Det() (byte, error) {
	if err := m.checkSquare("determinant"); err != nil {
		return 0, err
	}
	pivots, product := m.clone().grid().ToEchelon()
	if len(pivots) < m.rows {
		return 0, nil
	}
	return product, nil // swapping rows would change the sign, but -1 = 1
}

// RowReduce returns the reduced row echelon form of m, which has the same size as m. In this form,
// the first nonzero entry of each row is 1, and is called the row's pivot. A pivot is the only
// nonzero entry in its column, and is to the right of the pivots above it. Rows of zeros come last.
func (m *Matrix) RowReduce() *Matrix {
	panicOn(m.check())
	reduced := m.clone()
	reduced.grid().ToReduced()
	return reduced
}

// NullSpace returns a basis of the vectors v for which m·v = 0. The basis is empty if v = 0 is the
// only solution.
//
// A column is called free if it has no pivot in the result of [Matrix.RowReduce]. The basis has one
// vector for each free column, from left to right. Each vector has 1 at the index of its own free
// column, and 0 at the indexes of the other free columns.
func (m *Matrix) NullSpace() [][]byte {
	panicOn(m.check())
	reduced := m.clone()
	pivots := reduced.grid().ToReduced()
	var basis [][]byte
	for free := range m.cols {
		if _, isPivot := slices.BinarySearch(pivots, free); isPivot {
			continue
		}
		v := make([]byte, m.cols)
		v[free] = 1
		for i, col := range pivots {
			v[col] = reduced.row(i)[free] // row i says v[col] + row[free]·v[free] = 0
		}
		basis = append(basis, v)
	}
	return basis
}

// Solve returns a matrix x for which m·x = b. The matrix m may have any shape and any rank. The
// matrix b must have the same number of rows as m, or Solve returns [ErrInvalid].
//
// If there is no solution, Solve returns [ErrNoSolution]. If there are many solutions, Solve picks
// one: for each column j that has no pivot after m.RowReduce(), it sets row j of x to 0.
func (m *Matrix) Solve(b *Matrix) (*Matrix, error) {
	if err := m.checkWith(b); err != nil {
		return nil, err
	}
	if m.rows != b.rows {
		return nil, errorf(ErrInvalid, "cannot solve %d equations for a right-hand side of %d rows", m.rows, b.rows)
	}
	both := &Matrix{m.field, m.rows, m.cols + b.cols, make([]byte, 0, len(m.entries)+len(b.entries))}
	for i := range m.rows {
		both.entries = append(append(both.entries, m.row(i)...), b.row(i)...)
	}
	x := &Matrix{m.field, m.cols, b.cols, make([]byte, m.cols*b.cols)}
	for i, col := range both.grid().ToReduced() {
		if col >= m.cols { // the row says 0 = 1
			return nil, errorf(ErrNoSolution,
				"there is no solution: the equations contradict each other in column %d of the right-hand side",
				col-m.cols)
		}
		copy(x.row(col), both.row(i)[m.cols:])
	}
	return x, nil
}

func (m *Matrix) clone() *Matrix { return &Matrix{m.field, m.rows, m.cols, slices.Clone(m.entries)} }

// grid gives access to Gaussian elimination, which changes the entries of m. So m must be a clone.
func (m *Matrix) grid() *arith.Grid {
	return &arith.Grid{Field: &m.field.arith, Rows: m.rows, Cols: m.cols, Entries: m.entries}
}
