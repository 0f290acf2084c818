// Package frame encodes, checks and repairs Reed-Solomon words, alone or interleaved. Callers check
// the arguments.
//
// A frame is depth words of n bytes each. Word w of it is every depth-th byte of frame[w:], and the
// unexported functions take a word in that form.
package frame

import (
	"slices"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/decode"
)

const (
	MaxWord  = arith.Units // each position needs a nonzero element of its own
	MaxDepth = 4096
)

// A Code is the tables of a Reed-Solomon code, and the form of its frames.
type Code struct {
	field  *arith.Field
	parity int
	depth  int    // the words in a frame, at least 1
	budget int    // the parity that a repair may use up
	basis  *Basis // nil for the conventional one

	remainders arith.Table   // row i is x^(254-i) modulo the generator polynomial
	atRoots    arith.Table   // row i is x^(parity-1-i) at each root
	finder     decode.Finder // its places are the degrees
}

// NewCode returns the code of plain words that are 0 at α^(step·(firstRoot+j)), for j below parity.
func NewCode(f *arith.Field, parity, firstRoot, step int) Code {
	// With β = α^step, adding e to the coefficient of x^d adds e·(β^d)^(firstRoot+j) at root j.
	beta := func(n int) byte { return f.Exp(step * n) }
	roots, locations, factors := make([]byte, parity), make([]byte, MaxWord), make([]byte, MaxWord)
	for j := range roots {
		roots[j] = beta(firstRoot + j)
	}
	for d := range locations {
		locations[d], factors[d] = beta(d), beta(-d*firstRoot)
	}
	return Code{
		field: f, parity: parity, depth: 1, budget: parity,
		remainders: tabulateRemainders(f, roots),
		atRoots:    f.Tabulate(parity, parity, func(i, j int) byte { return f.Pow(roots[j], uint(parity-1-i)) }),
		finder:     decode.NewFinder(f, locations, factors, parity),
	}
}

func tabulateRemainders(f *arith.Field, roots []byte) arith.Table {
	generator := []byte{1} // the product of x + root, highest degree first
	for _, root := range roots {
		timesX := slices.Concat(generator, []byte{0})
		arith.Backend.MapAdd(timesX[1:], generator, f.Tables().Scale(root))
		generator = timesX
	}

	// Modulo the generator, x^parity is the rest of the generator. Each row is x times the one below.
	parity := len(roots)
	rows := MaxWord - parity
	m := f.NewTable(rows, parity)
	copy(m.Row(rows-1), generator[1:])
	for i := rows - 2; i >= 0; i-- {
		row, below := m.Row(i)[:parity], m.Row(i + 1)[:parity]
		copy(row, below[1:])
		arith.Backend.MapAdd(row, generator[1:], f.Tables().Scale(below[0]))
	}
	return m
}

// With returns the code in another form, whatever form c has. The two share their tables.
func (c Code) With(depth, reserve int, basis *Basis) Code {
	tables := c.field.Tables()
	if basis != nil {
		tables = basis.tables
	}
	c.depth, c.budget, c.basis = depth, c.parity-reserve, basis
	c.remainders, c.atRoots = c.remainders.Reading(tables), c.atRoots.Reading(tables) // their vectors are bytes of the link
	return c
}

// Depth returns the number of words in a frame.
func (c *Code) Depth() int { return c.depth }

// Generator returns the generator polynomial, highest degree first.
func (c *Code) Generator() []byte {
	return append([]byte{1}, c.remainders.Row(MaxWord - c.parity - 1)[:c.parity]...)
}

// WordLength returns the length of each word in a frame of the given size, if there is such a frame.
func (c *Code) WordLength(size int) (n int, ok bool) {
	if n = size; c.depth > 1 { // a division would be much of the cost of a short word
		n = size / c.depth
	}
	return n, n*c.depth == size && c.parity < n && n <= MaxWord
}
