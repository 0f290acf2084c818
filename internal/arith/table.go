package arith

import "github.com/gf256/gf256/internal/kernel"

// A Vector has room for a whole word or polynomial, rounded up to whole strips of the kernel.
type Vector [256]byte

// A Table is a matrix of up to 256 rows and columns, for multiplying by a vector. Each costly step of
// the decoders is such a product. Its rows are padded with zeros to whole strips.
type Table struct {
	entries []byte
	stride  int
	tables  *kernel.Tables // what the bytes of the vector mean
}

// NewTable returns a table of zeros.
func (f *Field) NewTable(rows, cols int) Table {
	stride := kernel.WholeStrips(cols)
	return Table{make([]byte, rows*stride), stride, f.tables}
}

// Tabulate returns the table with the given entries.
func (f *Field) Tabulate(rows, cols int, entry func(i, j int) byte) Table {
	m := f.NewTable(rows, cols)
	for i := range rows {
		for j := range cols {
			m.Row(i)[j] = entry(i, j)
		}
	}
	return m
}

// PowerTable returns the table whose row k is each point to the power degree-k. A list of coefficients,
// highest degree first, times its last rows is the values of that polynomial.
func (f *Field) PowerTable(points []byte, degree int) Table {
	m := f.NewTable(degree+1, len(points))
	row := func(power int) []byte { return m.Row(degree - power)[:m.stride] }
	f.Progression(row(0)[:len(points)], 1, 1)
	if degree > 0 {
		copy(row(1), points)
	}
	for power := 2; power <= degree; power++ { // from halves, so that a row need not wait for the last
		Backend.MulPairs(row(power), row(power/2), row(power-power/2), f.tables)
	}
	return m
}

// Reading returns the same entries, for vectors whose bytes mean what they do in tables.
func (m Table) Reading(tables *kernel.Tables) Table { return Table{m.entries, m.stride, tables} }

// Row returns the entries from row i on.
func (m *Table) Row(i int) []byte { return m.entries[i*m.stride:] }

// Times sets out to the sum of vec[j] times row first+j. The capacity of out must be that of a Vector.
func (m *Table) Times(out, vec []byte, first int) { m.TimesSpaced(out, vec, m.Row(first), len(vec), 1) }

// TimesSpaced is Times for a vector of count bytes that lie spacing apart, and the rows that Row has
// returned. Taking those as an argument keeps it small enough to inline, which a short word needs.
func (m *Table) TimesSpaced(out, vec, rows []byte, count, spacing int) {
	Backend.VecMat(&kernel.Product{Dst: out, Vec: vec, Rows: count, Spacing: spacing, Matrix: rows, Stride: m.stride}, m.tables)
}

// TimesEveryOther is Times with only the terms for j = 0, 2, 4, ...
func (m *Table) TimesEveryOther(out, vec []byte, first int) {
	Backend.VecMat(&kernel.Product{
		Dst: out, Vec: vec, Rows: (len(vec) + 1) / 2, Spacing: 2, Matrix: m.Row(first), Stride: 2 * m.stride,
	}, m.tables)
}
