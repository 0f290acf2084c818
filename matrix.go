package gf256

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
	"github.com/gf256/gf256/internal/shard"
)

// maxMatrixSize is the most rows, and the most columns: 4,096.
const maxMatrixSize = alias.MaxSlices

// A Matrix is an immutable matrix over a [Field], with 1 to 4,096 rows and columns. Any other size,
// and any mixing of matrices whose moduli differ, is [ErrInvalid].
//
// For the usual erasure codes, use [ErasureCode]. To build another, take a matrix of n rows and
// k columns in which any k rows can be inverted. These always have that property:
//
//   - [Field.Vandermonde], and its product with the inverse of its top k rows;
//   - [Field.Cauchy], alone or stacked under [Field.Identity].
//
// The identity stacked on a Vandermonde matrix does not, in general: some losses cannot be rebuilt. The
// example uses such a matrix.
//
// The entries of a Matrix are not kept secret from timing. The zero value is not usable: its
// methods return [ErrInvalid] or panic, except for Size and String.
type Matrix struct {
	field      *Field
	rows, cols int
	entries    []byte // row after row
}

// zeroMatrix checks the size before it allocates.
func (f *Field) zeroMatrix(rows, cols int) (*Matrix, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if min(rows, cols) < 1 || max(rows, cols) > maxMatrixSize {
		return nil, errorf(ErrInvalid, "matrix size %d×%d is outside 1 to %d", rows, cols, maxMatrixSize)
	}
	return &Matrix{f, rows, cols, make([]byte, rows*cols)}, nil
}

// NewMatrix returns a matrix with a copy of the given rows, which must have equal lengths.
func (f *Field) NewMatrix(rows [][]byte) (*Matrix, error) {
	cols := 0
	if len(rows) > 0 {
		cols = len(rows[0])
	}
	if !allHaveLength(rows, cols) {
		return nil, unequalLengths(lengthsOf(rows), func(i int) string { return fmt.Sprintf("rows[%d]", i) })
	}
	m, err := f.zeroMatrix(len(rows), cols)
	if err != nil {
		return nil, err
	}
	for i, row := range rows {
		copy(m.row(i), row)
	}
	return m, nil
}

// Identity returns the n×n matrix with 1 on the diagonal and 0 elsewhere.
func (f *Field) Identity(n int) (*Matrix, error) {
	return f.tabulate(n, n, nil, func(i, j int) byte {
		if i == j {
			return 1
		}
		return 0
	})
}

// Vandermonde returns the matrix whose entry i, j is xs[i]^j, with 0^0 = 1. It takes the
// coefficients of a polynomial, lowest degree first, to its values at xs.
//
// The points must be distinct. Then any cols of the rows can be inverted.
func (f *Field) Vandermonde(xs []byte, cols int) (*Matrix, error) {
	return f.tabulate(len(xs), cols, xs, func(i, j int) byte { return f.Pow(xs[i], uint(j)) })
}

// Cauchy returns the matrix whose entry i, j is 1/(xs[i] + ys[j]).
//
// All the points, of xs and ys together, must be distinct. Then every square submatrix can be
// inverted.
func (f *Field) Cauchy(xs, ys []byte) (*Matrix, error) {
	return f.tabulate(len(xs), len(ys), slices.Concat(xs, ys), func(i, j int) byte { return f.arith.Inv(xs[i] ^ ys[j]) })
}

// Interpolation returns the matrix that takes a polynomial's values at from to its values at to.
// The degree is below len(from). The points in from must be distinct; those in to may be any.
//
// Applied to shares of Shamir's scheme, it gives the secret or further shares.
func (f *Field) Interpolation(from, to []byte) (*Matrix, error) {
	if err := checkDistinct(from); err != nil {
		return nil, err
	}
	m, err := f.zeroMatrix(len(to), len(from))
	if err != nil {
		return nil, err
	}
	shard.Interpolation(&f.arith, m.entries, from, to)
	return m, nil
}

// tabulate returns the matrix with the given entries, provided that all the points are distinct.
func (f *Field) tabulate(rows, cols int, points []byte, entry func(i, j int) byte) (*Matrix, error) {
	if err := checkDistinct(points); err != nil {
		return nil, err
	}
	m, err := f.zeroMatrix(rows, cols)
	if err != nil {
		return nil, err
	}
	for i := range rows {
		for j := range cols {
			m.entries[i*cols+j] = entry(i, j)
		}
	}
	return m, nil
}

func (m *Matrix) check() error {
	if m == nil || m.field == nil {
		return errorf(ErrInvalid, "Matrix is not initialized: use a method of Field, such as NewMatrix")
	}
	return nil
}

// checkWith checks that m and n are both usable, and over the same field.
func (m *Matrix) checkWith(n *Matrix) error {
	if err := m.check(); err != nil {
		return err
	}
	if err := n.check(); err != nil {
		return err
	}
	if m.field.Modulus() != n.field.Modulus() {
		return errorf(ErrInvalid, "matrices have different moduli, %#x and %#x", m.field.Modulus(), n.field.Modulus())
	}
	return nil
}

// Size returns the numbers of rows and columns.
func (m *Matrix) Size() (rows, cols int) { return m.rows, m.cols }

// At returns the entry in row i and column j, counted from 0. It panics if there is none.
func (m *Matrix) At(i, j int) byte {
	panicOn(m.check())
	panicOn(checkIndex("row", i, m.rows))
	panicOn(checkIndex("column", j, m.cols))
	return m.row(i)[j]
}

// Row returns a copy of row i. It panics if there is none.
func (m *Matrix) Row(i int) []byte {
	panicOn(m.check())
	panicOn(checkIndex("row", i, m.rows))
	return slices.Clone(m.row(i))
}

// row returns row i itself.
func (m *Matrix) row(i int) []byte { return m.entries[i*m.cols:][:m.cols] }

func (m *Matrix) allRows() [][]byte {
	return slices.AppendSeq(make([][]byte, 0, m.rows), slices.Chunk(m.entries, m.cols))
}

// SelectRows returns the matrix made of the given rows of m, in the given order. A row may be
// repeated; one that is out of range is [ErrInvalid].
func (m *Matrix) SelectRows(rows ...int) (*Matrix, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	for _, i := range rows {
		if err := checkIndex("row", i, m.rows); err != nil {
			return nil, err
		}
	}
	selected, err := m.field.zeroMatrix(len(rows), m.cols)
	if err != nil {
		return nil, err
	}
	for to, from := range rows {
		copy(selected.row(to), m.row(from))
	}
	return selected, nil
}

// Stack returns the matrix with the rows of m and then those of below, which must be as wide.
func (m *Matrix) Stack(below *Matrix) (*Matrix, error) {
	if err := m.checkWith(below); err != nil {
		return nil, err
	}
	if m.cols != below.cols {
		return nil, errorf(ErrInvalid, "cannot stack %d columns on %d columns", m.cols, below.cols)
	}
	stacked, err := m.field.zeroMatrix(m.rows+below.rows, m.cols)
	if err != nil {
		return nil, err
	}
	copy(stacked.entries, m.entries)
	copy(stacked.entries[len(m.entries):], below.entries)
	return stacked, nil
}

// Transpose returns the matrix whose rows are the columns of m.
func (m *Matrix) Transpose() *Matrix {
	panicOn(m.check())
	transposed := &Matrix{m.field, m.cols, m.rows, make([]byte, len(m.entries))}
	for i := range m.rows {
		for j, entry := range m.row(i) {
			transposed.row(j)[i] = entry
		}
	}
	return transposed
}

// Mul returns the product m·n. The columns of m must be as many as the rows of n.
func (m *Matrix) Mul(n *Matrix) (*Matrix, error) {
	if err := m.checkWith(n); err != nil {
		return nil, err
	}
	if m.cols != n.rows {
		return nil, errorf(ErrInvalid, "cannot multiply %d×%d by %d×%d", m.rows, m.cols, n.rows, n.cols)
	}
	product := &Matrix{m.field, m.rows, n.cols, make([]byte, m.rows*n.cols)}
	m.apply(product.allRows(), n.allRows())
	return product, nil
}

// Apply sets dst[i] = Σ m[i][j]·src[j], byte by byte: it multiplies m by a column of slices.
//
// There must be one dst for each row and one src for each column, all of one length, and no dst may
// overlap any other slice. Otherwise the error is [ErrInvalid], and nothing is written.
//
// Apply does not allocate, and no branch or memory index depends on the bytes in the slices.
func (m *Matrix) Apply(dst, src [][]byte) error {
	if err := m.check(); err != nil {
		return err
	}
	if len(dst) != m.rows || len(src) != m.cols {
		return errorf(ErrInvalid,
			"a %d×%d matrix needs %[1]d dst and %[2]d src slices, not %d and %d", m.rows, m.cols, len(dst), len(src))
	}
	name := func(i int) string {
		if i < m.rows {
			return fmt.Sprintf("dst[%d]", i)
		}
		return fmt.Sprintf("src[%d]", i-m.rows)
	}
	if err := checkOperands(dst, src, name); err != nil {
		return err
	}
	m.apply(dst, src)
	return nil
}

func (m *Matrix) apply(dst, src [][]byte) {
	all := kernel.Combination{Dst: dst, Src: src, Coeffs: m.entries, Stride: m.cols, To: len(src[0])}
	arith.Backend.Apply(&all, m.field.arith.Tables())
}

// String returns the entries in hexadecimal, one row to a line, with no final newline.
func (m *Matrix) String() string {
	if m.check() != nil {
		return "invalid Matrix"
	}
	lines := make([]string, m.rows)
	for i := range lines {
		lines[i] = fmt.Sprintf("% x", m.row(i))
	}
	return strings.Join(lines, "\n")
}
