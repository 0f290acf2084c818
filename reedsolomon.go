package gf256

import (
	"cmp"
	"fmt"
	"slices"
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

// CCSDSParams returns the code of CCSDS telemetry: modulus 0x187, root step 11. The standard has a
// parity of 32, with first root 112, and of 16, with first root 120. Any other gets 128 - parity/2 too.
//
// On a link, the bytes are in the dual basis and usually interleaved: see [RSOptions].
func CCSDSParams(parity int) RSParams {
	return RSParams{Field: ccsds(), Parity: parity, FirstRoot: 128 - parity/2, RootStep: 11}
}

// A ReedSolomon adds parity to data, so that wrong bytes can be found and repaired.
//
// A word is at least one byte of data and then the parity, 255 bytes at most. Its bytes are the
// coefficients of a polynomial, highest degree first, so a short word stands for one with leading
// zeros. One ReedSolomon serves words of every length, and any number of goroutines. It is not
// constant time.
//
// Get one from [NewReedSolomon]. The zero value returns [ErrInvalid], verifies nothing, and panics
// in Generator.
type ReedSolomon struct {
	params  RSParams
	options RSOptions
	depth   int // the words in a frame, at least 1

	remainders paddedMatrix // row i is x^(254-i) modulo the generator polynomial
	atRoots    paddedMatrix // row i is x^(Parity-1-i) at each root
	finder     faultFinder  // its places are the degrees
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
	step := cmp.Or(p.RootStep, 1) % units
	if step%3 == 0 || step%5 == 0 || step%17 == 0 {
		return nil, errorf(ErrInvalid, "RootStep %d is not coprime to 255 = 3·5·17", p.RootStep)
	}

	// With β = α^RootStep, adding e to the coefficient of x^d adds e·(β^d)^(FirstRoot+j) at root j.
	f := p.Field
	beta := func(n int) byte { return f.Exp(step * n) }
	roots, locations, factors := make([]byte, p.Parity), make([]byte, maxWord), make([]byte, maxWord)
	for j := range roots {
		roots[j] = beta(p.FirstRoot + j)
	}
	for d := range locations {
		locations[d], factors[d] = beta(d), beta(-d*p.FirstRoot)
	}
	return &ReedSolomon{
		params:     p,
		depth:      1,
		remainders: f.tabulateRemainders(roots),
		atRoots:    f.tabulatePadded(p.Parity, p.Parity, func(i, j int) byte { return f.Pow(roots[j], uint(p.Parity-1-i)) }),
		finder:     f.newFaultFinder(locations, factors, p.Parity),
	}, nil
}

func (f *Field) tabulateRemainders(roots []byte) paddedMatrix {
	generator := []byte{1} // the product of x + root, highest degree first
	for _, root := range roots {
		timesX := slices.Concat(generator, []byte{0})
		f.MulAddSlice(timesX[1:], generator, root)
		generator = timesX
	}

	// Modulo the generator, x^Parity is the rest of the generator. Each row is x times the one below.
	parity := len(roots)
	rows := maxWord - parity
	m := f.newPaddedMatrix(rows, parity)
	copy(m.row(rows-1), generator[1:])
	for i := rows - 2; i >= 0; i-- {
		row, below := m.row(i)[:parity], m.row(i + 1)[:parity]
		copy(row, below[1:])
		f.MulAddSlice(row, generator[1:], below[0])
	}
	return m
}

// Params returns the parameters as they were given to [NewReedSolomon].
func (c *ReedSolomon) Params() RSParams { return c.params }

// Generator returns the generator polynomial, the product of x + root over the roots of the code.
// Its Parity+1 coefficients come highest degree first, and are never in the dual basis.
func (c *ReedSolomon) Generator() []byte {
	panicOn(c.check())
	return append([]byte{1}, c.remainders.row(maxWord - c.params.Parity - 1)[:c.params.Parity]...)
}

// String returns the parameters on one line, and those options that are set.
func (c *ReedSolomon) String() string {
	if c.check() != nil {
		return "invalid ReedSolomon"
	}
	p := c.params
	text := fmt.Sprintf("ReedSolomon(modulus %#x, generator %d, parity %d, first root %d, root step %d",
		p.Field.modulus, p.Field.Generator(), p.Parity, p.FirstRoot, cmp.Or(p.RootStep, 1))
	if c.depth > 1 {
		text += fmt.Sprintf(", interleave %d", c.depth)
	}
	if c.options.Reserve > 0 {
		text += fmt.Sprintf(", reserve %d", c.options.Reserve)
	}
	if c.options.DualBasis {
		text += ", dual basis"
	}
	return text + ")"
}

var errZeroReedSolomon error = &detailedError{ErrInvalid, "ReedSolomon is not initialized: use NewReedSolomon"}

func (c *ReedSolomon) check() error {
	if c == nil || c.depth == 0 {
		return errZeroReedSolomon
	}
	return nil
}
