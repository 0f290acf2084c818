package gf256

import (
	"slices"

	"github.com/gf256/gf256/internal/arith"
)

// Inverse returns the matrix whose product with m is the identity. The error is [ErrInvalid] if m
// is not square, and [ErrNotInvertible] if it is singular.
func (m *Matrix) Inverse() (*Matrix, error) {
	if err := m.checkSquare("inverse"); err != nil {
		return nil, err
	}
	// Gauss-Jordan elimination. Each step makes one column trivial and one column of the inverse
	// nontrivial, so the two share their place, which halves the work.
	work := m.clone()
	origin := make([]int, m.rows) // the row of m that each row of work began as
	for i := range origin {
		origin[i] = i
	}
	for col := range m.cols {
		found := work.raisePivot(col, col)
		if found < 0 {
			return nil, errorf(ErrNotInvertible, "%d×%d matrix is singular: its rank is %d", m.rows, m.cols, m.Rank())
		}
		origin[col], origin[found] = origin[found], origin[col]

		// A row with c in this column must end with c/p there, for the pivot p. Adding c·pivot
		// does that along with the rest, if the pivot row holds 1/p + 1 for the time being.
		pivot := work.row(col)
		inv := work.normalize(pivot, col)
		pivot[col] = inv ^ 1
		work.eliminate(work.entries[:col*m.cols], pivot, col)
		work.eliminate(work.entries[(col+1)*m.cols:], pivot, col)
		pivot[col] = inv
	}

	// Reordering the rows of a matrix reorders the columns of its inverse.
	scratch := make([]byte, m.cols)
	for i := range m.rows {
		row := work.row(i)
		copy(scratch, row)
		for j, to := range origin {
			row[to] = scratch[j]
		}
	}
	return work, nil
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

// Rank returns the number of linearly independent rows.
func (m *Matrix) Rank() int {
	panicOn(m.check())
	pivots, _ := m.clone().toEchelon()
	return len(pivots)
}

// Det returns the determinant. If m is not square, the error is [ErrInvalid].
func (m *Matrix) Det() (byte, error) {
	if err := m.checkSquare("determinant"); err != nil {
		return 0, err
	}
	pivots, product := m.clone().toEchelon()
	if len(pivots) < m.rows {
		return 0, nil
	}
	return product, nil // swapping rows would change the sign, but -1 = 1
}

// RowReduce returns the reduced row echelon form of m. It has m's size, with any zero rows last.
func (m *Matrix) RowReduce() *Matrix {
	panicOn(m.check())
	reduced := m.clone()
	reduced.toReduced()
	return reduced
}

// NullSpace returns a basis of the vectors v for which m·v = 0. It is empty if only 0 is one.
//
// There is one vector for each column that has no pivot in [Matrix.RowReduce], in their order.
// It is 1 at that column, and 0 at the other such columns.
func (m *Matrix) NullSpace() [][]byte {
	panicOn(m.check())
	reduced := m.clone()
	pivots := reduced.toReduced()
	var basis [][]byte
	for free := range m.cols {
		if _, isPivot := slices.BinarySearch(pivots, free); isPivot {
			continue
		}
		v := make([]byte, m.cols)
		v[free] = 1
		for i, col := range pivots {
			v[col] = reduced.row(i)[free] // row i says v[col] + this·v[free] = 0
		}
		basis = append(basis, v)
	}
	return basis
}

// Solve returns an x for which m·x = b. The matrix m may have any shape and rank, and b must have as
// many rows. Where there are many solutions, the unknowns that are free, those whose columns have no
// pivot in [Matrix.RowReduce], are 0. Where there is none, the error is [ErrNoSolution].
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
	for i, col := range both.toReduced() {
		if col >= m.cols { // the row says 0 = 1
			return nil, errorf(ErrNoSolution,
				"there is no solution: the equations contradict each other in column %d of the right-hand side", col-m.cols)
		}
		copy(x.row(col), both.row(i)[m.cols:])
	}
	return x, nil
}

// The rest of this file is the elimination that all of those share. It changes m, which must be a clone.

func (m *Matrix) clone() *Matrix { return &Matrix{m.field, m.rows, m.cols, slices.Clone(m.entries)} }

// toEchelon is Gaussian elimination. It leaves row i with zeros before a pivot of 1 in column
// pivots[i], and the remaining rows 0. It also returns the product of what it divided the rows by.
func (m *Matrix) toEchelon() (pivots []int, product byte) {
	product = 1
	for col := range m.cols {
		top := len(pivots)
		if m.raisePivot(top, col) < 0 {
			continue
		}
		pivot := m.row(top)
		pivots, product = append(pivots, col), m.field.Mul(product, pivot[col])
		m.normalize(pivot, col)
		m.eliminate(m.entries[(top+1)*m.cols:], pivot, col)
	}
	return pivots, product
}

// toReduced goes on from the echelon form, to leave zeros above the pivots too.
func (m *Matrix) toReduced() (pivots []int) {
	pivots, _ = m.toEchelon()
	for i, col := range pivots {
		m.eliminate(m.entries[:i*m.cols], m.row(i), col)
	}
	return pivots
}

// raisePivot finds the first row from top on that is nonzero in col, and swaps it with top.
// It returns where that row was, or -1 if there is none.
func (m *Matrix) raisePivot(top, col int) int {
	for i := top; i < m.rows; i++ {
		if row := m.row(i); row[col] != 0 {
			if i != top {
				for j, entry := range m.row(top) {
					m.entries[top*m.cols+j], row[j] = row[j], entry
				}
			}
			return i
		}
	}
	return -1
}

// normalize divides row by its entry in col, and returns the inverse of that entry.
func (m *Matrix) normalize(row []byte, col int) byte {
	inv := m.field.arith.Inv(row[col])
	m.field.MulSlice(row, row, inv)
	return inv
}

// eliminate adds row[col]·pivot to each row in rows, a run of whole rows of m.
func (m *Matrix) eliminate(rows, pivot []byte, col int) {
	for ; len(rows) > 0; rows = rows[len(pivot):] {
		if c := rows[col]; c != 0 {
			arith.Backend.MapAdd(rows[:len(pivot)], pivot, m.field.arith.Tables().Scale(c))
		}
	}
}
