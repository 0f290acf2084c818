package gf256

import "github.com/gf256/gf256/internal/kernel"

// A vector has room for a whole word or polynomial, rounded up to whole strips of the kernel.
type vector [256]byte

// A paddedMatrix is a table of up to 256 rows and columns, for multiplying by a vector. Each costly
// step of the decoders is such a product. Its rows are padded with zeros to whole strips.
type paddedMatrix struct {
	entries []byte
	stride  int
	tables  *kernel.Tables // what the bytes of the vector mean
}

func (f *Field) newPaddedMatrix(rows, cols int) paddedMatrix {
	stride := kernel.WholeStrips(cols)
	return paddedMatrix{make([]byte, rows*stride), stride, f.tables}
}

func (f *Field) tabulatePadded(rows, cols int, entry func(i, j int) byte) paddedMatrix {
	m := f.newPaddedMatrix(rows, cols)
	for i := range rows {
		for j := range cols {
			m.row(i)[j] = entry(i, j)
		}
	}
	return m
}

// row returns the entries from row i on.
func (m *paddedMatrix) row(i int) []byte { return m.entries[i*m.stride:] }

// times sets out to the sum of vec[j] times row first+j. The capacity of out must be that of a vector.
func (m *paddedMatrix) times(out, vec []byte, first int) {
	backend.VecMat(&kernel.Product{
		Dst: out, Vec: vec, Rows: len(vec), Spacing: 1, Matrix: m.row(first), Stride: m.stride,
	}, m.tables)
}
