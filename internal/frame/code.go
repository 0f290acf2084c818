// Package frame encodes, checks and repairs Reed-Solomon words, alone or interleaved. Callers check
// the arguments.
//
// A frame is depth words of n bytes each. Word w of it is every depth-th byte of frame[w:], and the
// unexported functions take a word in that form.
package frame

import (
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
	byRows     []byte        // remainders, transposed; nil if frames go word by word
}

// NewCode returns the code of plain words that are 0 at α^(step·(firstRoot+j)), for j below parity.
func NewCode(f *arith.Field, parity, firstRoot, step int) Code {
	// With β = α^step, adding e to the coefficient of x^d adds e·(β^d)^(firstRoot+j) at root j.
	beta, ofFirstRoot := f.Exp(step), f.Exp(step*firstRoot)
	both := make([]byte, 2*MaxWord)
	roots, locations, factors := make([]byte, parity, MaxWord), both[:MaxWord], both[MaxWord:]
	f.Progression(roots, ofFirstRoot, beta)
	f.Progression(locations, 1, beta)
	f.Progression(factors, 1, f.Inv(ofFirstRoot))
	return Code{
		field: f, parity: parity, depth: 1, budget: parity,
		remainders: tabulateRemainders(f, generatorOf(f, new(arith.Vector), roots)),
		atRoots:    f.PowerTable(roots, parity-1),
		finder:     decode.NewFinder(f, locations, factors, parity),
	}
}

// With returns the code in another form, whatever form c has. The two share their tables.
func (c Code) With(depth, reserve int, basis *Basis) Code {
	tables := c.field.Tables()
	if basis != nil {
		tables = basis.vectorTables
	}
	c.depth, c.budget, c.basis = depth, c.parity-reserve, basis
	c.remainders, c.atRoots = c.remainders.Reading(tables), c.atRoots.Reading(tables) // their vectors are bytes of the link
	c.byRows = nil
	if TakesRows(depth, c.parity, basis) {
		c.byRows = c.transposedRemainders()
	}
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
