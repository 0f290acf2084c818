package gf256

import "slices"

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
