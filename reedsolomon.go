package gf256

import (
	"bytes"
	"slices"

	"github.com/gf256/gf256/internal/kernel"
)

// maxWord is the length of a full word: each position needs a nonzero element of its own.
const maxWord = units

// RSParams selects a Reed-Solomon code. With α the generator of Field, a codeword is a polynomial
// that is 0 at each of the roots
//
//	α^(RootStep·(FirstRoot+i))    for i from 0 to Parity-1
type RSParams struct {
	Field     *Field
	Parity    int // parity bytes in each word, 1 to 254
	FirstRoot int // 0 to 254
	RootStep  int // an exponent that 3, 5 and 17 do not divide; 0 means 1
}

// QRParams returns the code of QR symbols: modulus 0x11D, first root 0. DVB uses QRParams(16).
func QRParams(parity int) RSParams {
	return RSParams{Field: QR(), Parity: parity, FirstRoot: 0, RootStep: 1}
}

// DataMatrixParams returns the code of Data Matrix and 8-bit Aztec: modulus 0x12D, first root 1.
func DataMatrixParams(parity int) RSParams {
	return RSParams{Field: DataMatrix(), Parity: parity, FirstRoot: 1, RootStep: 1}
}

// A ReedSolomon adds parity to data, so that wrong bytes can be found and repaired.
//
// A word is at least one byte of data and then the parity, 255 bytes at most. Its bytes are the
// coefficients of a polynomial, highest degree first. One ReedSolomon serves words of every length,
// and any number of goroutines. It is not constant time.
//
// Get one from [NewReedSolomon]. The zero value returns [ErrInvalid], and verifies nothing.
type ReedSolomon struct {
	params RSParams
	step   int // RootStep modulo 255, never 0. β is α^step.

	// Each costly step of encoding and decoding is a vector times one of these matrices.
	remainders rsMatrix // row i is x^(254-i) modulo the generator polynomial
	atRoots    rsMatrix // row i is x^(Parity-1-i) at each root
	atInverses rsMatrix // row i is x^i at β^-d, in column d
}

// A vector has room for a whole word or polynomial, rounded up to whole strips of the kernel.
type vector [256]byte

// An rsMatrix has rows that are padded with zeros to whole strips.
type rsMatrix struct {
	entries []byte
	stride  int
}

func newRSMatrix(rows, cols int) rsMatrix {
	stride := kernel.WholeStrips(cols)
	return rsMatrix{make([]byte, rows*stride), stride}
}

// from returns the matrix from row i on.
func (m rsMatrix) from(i int) rsMatrix { return rsMatrix{m.entries[i*m.stride:], m.stride} }

// multiply returns the first n entries of vec·m, which it stores in out.
func (c *ReedSolomon) multiply(out *vector, n int, vec []byte, m rsMatrix) []byte {
	backend.VecMat(out[:n], vec, len(vec), 1, m.entries, m.stride, c.params.Field.tables)
	return out[:n]
}

// NewReedSolomon returns the code with the given parameters, or [ErrInvalid] if one is out of range.
// It builds up to 140 KiB of tables, so keep the result.
func NewReedSolomon(p RSParams) (*ReedSolomon, error) {
	if err := p.Field.check(); err != nil {
		return nil, err
	}
	if p.Parity < 1 || p.Parity >= maxWord {
		return nil, errorf(ErrInvalid, "Parity %d is outside 1 to 254", p.Parity)
	}
	if p.FirstRoot < 0 || p.FirstRoot >= units {
		return nil, errorf(ErrInvalid, "FirstRoot %d is outside 0 to 254", p.FirstRoot)
	}
	step := 1
	if p.RootStep != 0 {
		step = p.RootStep % units
	}
	if step%3 == 0 || step%5 == 0 || step%17 == 0 {
		return nil, errorf(ErrInvalid, "RootStep %d is not coprime to 255 = 3·5·17", p.RootStep)
	}

	c := &ReedSolomon{params: p, step: step}
	c.remainders = c.tabulateRemainders()
	c.atRoots = c.tabulatePowers(p.Parity, p.Parity, p.Parity-1, p.FirstRoot)
	c.atInverses = c.tabulatePowers(p.Parity+1, maxWord, 0, 0)
	return c, nil
}

// beta returns β^n.
func (c *ReedSolomon) beta(n int) byte { return c.params.Field.Exp(c.step * n) }

// tabulatePowers returns the matrix whose entry i, j is β^((top-i)·(first+j)).
func (c *ReedSolomon) tabulatePowers(rows, cols, top, first int) rsMatrix {
	m := newRSMatrix(rows, cols)
	for i := range rows {
		for j := range cols {
			m.entries[i*m.stride+j] = c.beta((top - i) * (first + j))
		}
	}
	return m
}

func (c *ReedSolomon) tabulateRemainders() rsMatrix {
	f, parity := c.params.Field, c.params.Parity
	generator := []byte{1} // the product of x + root, highest degree first
	for i := range parity {
		timesX := slices.Concat(generator, []byte{0})
		f.MulAddSlice(timesX[1:], generator, c.beta(c.params.FirstRoot+i))
		generator = timesX
	}

	// Modulo the generator, x^Parity is the rest of the generator. Each row is x times the one below.
	rows := maxWord - parity
	m := newRSMatrix(rows, parity)
	copy(m.from(rows-1).entries, generator[1:])
	for i := rows - 2; i >= 0; i-- {
		row, below := m.from(i).entries[:parity], m.from(i + 1).entries[:parity]
		copy(row, below[1:])
		f.MulAddSlice(row, generator[1:], below[0])
	}
	return m
}

// Params returns the parameters as they were given to [NewReedSolomon].
func (c *ReedSolomon) Params() RSParams { return c.params }

var errZeroReedSolomon error = &detailedError{ErrInvalid, "ReedSolomon is not initialized: use NewReedSolomon"}

func (c *ReedSolomon) check() error {
	if c == nil || c.step == 0 {
		return errZeroReedSolomon
	}
	return nil
}

// fits reports whether c has words of n bytes.
func (c *ReedSolomon) fits(n int) bool { return c.params.Parity < n && n <= maxWord }

// Encode appends data and then its parity to dst, and returns the extended slice. To add parity to
// data in place, pass data[:0] as dst. Encode allocates only if dst lacks the capacity.
//
// The data must have 1 to 255-Parity bytes. Otherwise Encode returns dst and [ErrInvalid].
func (c *ReedSolomon) Encode(dst, data []byte) ([]byte, error) {
	if err := c.check(); err != nil {
		return dst, err
	}
	n := len(data) + c.params.Parity
	if !c.fits(n) {
		return dst, errorf(ErrInvalid, "data has %d bytes; with %d of parity it must have 1 to %d",
			len(data), c.params.Parity, maxWord-c.params.Parity)
	}
	var buf vector
	parity := c.parity(&buf, data)
	return append(append(slices.Grow(dst, n), data...), parity...), nil
}

// parity returns data·x^Parity modulo the generator polynomial. Adding that remainder makes the
// word a multiple of the generator, and so 0 at every root.
func (c *ReedSolomon) parity(out *vector, data []byte) []byte {
	return c.multiply(out, c.params.Parity, data, c.remainders.from(maxWord-c.params.Parity-len(data)))
}

// Verify reports whether word is a codeword, as Encode would write it. It is false for a length
// that Encode cannot produce.
func (c *ReedSolomon) Verify(word []byte) bool {
	if c.check() != nil || !c.fits(len(word)) {
		return false
	}
	var buf vector
	dataLen := len(word) - c.params.Parity
	return bytes.Equal(c.parity(&buf, word[:dataLen]), word[dataLen:])
}
