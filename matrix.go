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

// maxMatrixSize is the largest number of rows or of columns that a Matrix can have: 4,096.
const maxMatrixSize = alias.MaxSlices

// A Matrix is an immutable matrix whose entries are bytes of a [Field]. Use it to solve linear
// equations, or to compute linear combinations of byte slices, as secret sharing and erasure codes
// do.
//
// Get a Matrix from [Field.NewMatrix], [Field.Identity], [Field.Vandermonde], [Field.Cauchy] or
// [Field.Interpolation]. Derive other matrices with methods such as Mul, Inverse and Solve. Then
// call [Matrix.Apply] to multiply your slices by the matrix.
//
// A Matrix has 1 to 4,096 rows, and 1 to 4,096 columns. A method returns [ErrInvalid] if its result
// would have any other size, or if it combines two matrices whose fields have different moduli.
//
// For the usual erasure codes, use [ErasureCode]. To build a different code, take a matrix with one
// row for each shard and one column for each of the k data shards. Any k shards can rebuild the
// data if every choice of k rows forms an invertible matrix. These matrices always have that
// property:
//
//   - a Vandermonde matrix;
//   - a Vandermonde matrix multiplied by the inverse of its top k rows;
//   - a Cauchy matrix, alone or stacked under an identity matrix.
//
// An identity matrix stacked on a Vandermonde matrix does not always have that property, so some
// sets of lost shards cannot be rebuilt. The OtherCodes example of [Matrix] shows how to read the
// shards of a program that uses such a matrix.
//
// The running time of the methods can depend on the entries of the matrix, so the entries must not
// be secret. The zero value is not usable. Its methods return [ErrInvalid], or panic if they have
// no error result. Only Size and String are safe to call.
type Matrix struct {
	field      *Field
	rows, cols int
	entries    []byte // row after row
}

// zeroMatrix returns a matrix of zeros. It checks the size before it allocates.
func (f *Field) zeroMatrix(rows, cols int) (*Matrix, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if min(rows, cols) < 1 || max(rows, cols) > maxMatrixSize {
		return nil, errorf(ErrInvalid,
			"matrix size %d×%d is outside 1 to %d rows and columns", rows, cols, maxMatrixSize)
	}
	return &Matrix{f, rows, cols, make([]byte, rows*cols)}, nil
}

// NewMatrix returns a matrix that holds a copy of the given rows. If the rows have unequal lengths,
// it returns [ErrInvalid].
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

// Vandermonde returns the matrix whose entry in row i and column j is xs[i]^j, with 0^0 = 1. The
// parameter cols is the number of columns. Given the coefficients of a polynomial, lowest degree
// first, the matrix computes the polynomial's values at the points xs[i].
//
// The points must be distinct, or Vandermonde returns [ErrInvalid]. Every square matrix that is
// made of distinct rows of the result is invertible.
func (f *Field) Vandermonde(xs []byte, cols int) (*Matrix, error) {
	return f.tabulate(len(xs), cols, xs, func(i, j int) byte { return f.Pow(xs[i], uint(j)) })
}

// Cauchy returns the matrix whose entry in row i and column j is 1/(xs[i] + ys[j]). Every square
// submatrix of the result is invertible.
//
// No byte may appear twice in xs and ys together. If a byte is repeated, Cauchy returns
// [ErrInvalid].
func (f *Field) Cauchy(xs, ys []byte) (*Matrix, error) {
	entry := func(i, j int) byte { return f.arith.Inv(xs[i] ^ ys[j]) }
	return f.tabulate(len(xs), len(ys), slices.Concat(xs, ys), entry)
}

// Interpolation returns a matrix that computes values of a polynomial from other values of the same
// polynomial. Given the values at the points from[j], the matrix computes the values at the points
// to[i]. The polynomial's degree must be below len(from).
//
// For example, the shares in Shamir's secret sharing are values of a polynomial. Applying the
// matrix to enough shares gives the secret, or gives new shares.
//
// The points from[j] must be distinct, or Interpolation returns [ErrInvalid]. There is no such
// restriction on the points to[i].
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

// tabulate returns the matrix whose entry in row i and column j is entry(i, j). It fails if a point
// is repeated.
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

// At returns the entry in row i and column j, both counted from 0. It panics if i or j is out of
// range.
func (m *Matrix) At(i, j int) byte {
	panicOn(m.check())
	panicOn(checkIndex("row", i, m.rows))
	panicOn(checkIndex("column", j, m.cols))
	return m.row(i)[j]
}

// Row returns a copy of row i, counted from 0. It panics if i is out of range.
func (m *Matrix) Row(i int) []byte {
	panicOn(m.check())
	panicOn(checkIndex("row", i, m.rows))
	return slices.Clone(m.row(i))
}

// row returns row i without copying it.
func (m *Matrix) row(i int) []byte { return m.entries[i*m.cols:][:m.cols] }

func (m *Matrix) allRows() [][]byte {
	return slices.AppendSeq(make([][]byte, 0, m.rows), slices.Chunk(m.entries, m.cols))
}

// SelectRows returns a matrix that is made of the rows of m with the given indexes, in the given
// order. An index may be repeated. If an index is out of range, SelectRows returns [ErrInvalid].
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

// Stack returns a matrix that has the rows of m, followed by the rows of the argument. The two
// matrices must have the same number of columns, or Stack returns [ErrInvalid].
func (m *Matrix) Stack(below *Matrix) (*Matrix, error) {
	if err := m.checkWith(below); err != nil {
		return nil, err
	}
	if m.cols != below.cols {
		return nil, errorf(ErrInvalid,
			"cannot stack a matrix of %d columns on a matrix of %d columns", m.cols, below.cols)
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

// Mul returns the matrix product m·n. The number of columns of m must equal the number of rows of
// n, or Mul returns [ErrInvalid].
func (m *Matrix) Mul(n *Matrix) (*Matrix, error) {
	if err := m.checkWith(n); err != nil {
		return nil, err
	}
	if m.cols != n.rows {
		return nil, errorf(ErrInvalid,
			"cannot multiply a %d×%d matrix by a %d×%d matrix", m.rows, m.cols, n.rows, n.cols)
	}
	product := &Matrix{m.field, m.rows, n.cols, make([]byte, m.rows*n.cols)}
	m.apply(product.allRows(), n.allRows())
	return product, nil
}

// Apply multiplies m by the slices in src, and writes the results to the slices in dst. For each
// row i and each byte offset k, it sets
//
//	dst[i][k] = m.At(i, 0)·src[0][k] + m.At(i, 1)·src[1][k] + ...
//
// There must be one slice in dst for each row of m, and one slice in src for each column. All the
// slices must have the same length. A slice in dst must not overlap any other slice in dst or src.
// If one of these rules is broken, Apply writes nothing and returns [ErrInvalid].
//
// Apply does not allocate. It runs in constant time, so the bytes in the slices may be secret.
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

// String returns the entries in hexadecimal, with one row on each line. There is no final newline.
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
