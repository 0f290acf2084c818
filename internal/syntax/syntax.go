// Package syntax reads the text of a polynomial over GF(2), as a sum of terms or as a number, and
// returns its bits. The doc of gf256.ParsePoly says what it accepts.
package syntax

import "fmt"

// MaxDegree bounds the memory that a short text such as "x^99999999999" can claim.
const MaxDegree = 65536

// ErrDegree is wrapped by the error for a text that is well formed, but goes above MaxDegree.
var ErrDegree = fmt.Errorf("the degree is above the limit of %d", MaxDegree)

// Bits holds the coefficient of x^i in bit i%64 of word i/64. The last words may be 0.
type Bits []uint64

// add adds digit·x^degree. The digit must not straddle two words.
func (b *Bits) add(digit byte, degree int) {
	if lacking := degree/64 + 1 - len(*b); lacking > 0 {
		*b = append(*b, make(Bits, lacking)...)
	}
	(*b)[degree/64] ^= uint64(digit) << (degree % 64)
}

// Parse reads all of s. An error quotes s, and gives the offset and the cause of the fault.
func Parse(s string) (Bits, error) {
	const byteOrderMark = "\uFEFF"
	text := &scanner{input: s, rest: s}
	text.accept(byteOrderMark)
	closer := text.openMath()

	parse, more := text.sum, `"+"`
	if text.atNumber() {
		parse, more = text.number, "the end of the text after a number"
	}
	p, err := parse()
	if err != nil {
		return nil, err
	}

	stopped := text.acceptSpaced(".")
	if err := text.closeWith(closer); err != nil {
		return nil, err
	}
	if stopped = stopped || text.acceptSpaced("."); stopped || closer != "" {
		more = "the end of the text"
	}
	if text.rest != "" {
		return nil, text.expected(more)
	}
	return p, nil
}

// openMath consumes what opens a formula in TeX, and returns what must close it, or "".
func (s *scanner) openMath() (closer string) {
	for _, pair := range [][2]string{{"$$", "$$"}, {"$", "$"}, {`\(`, `\)`}, {`\[`, `\]`}} {
		if s.acceptSpaced(pair[0]) {
			return pair[1]
		}
	}
	return ""
}
