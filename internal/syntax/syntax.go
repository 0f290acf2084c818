// Package syntax reads the text of a polynomial over GF(2), as a sum of terms or as a number, and
// returns its bits. The doc of gf256.ParsePoly says what it accepts.
package syntax

import (
	"cmp"
	"fmt"
)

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

// The grammar of a text, which TeX's signs for a formula may enclose:
//
//	text = [letter "(" letter ")" "="] (poly | "(" poly ")") ["."]
//	poly = sum | number

// Parse reads all of s. An error quotes s, and gives the offset and the cause of the fault.
func Parse(s string) (p Bits, err error) {
	const byteOrderMark = "\uFEFF"
	text := &scanner{input: s, rest: s}
	text.accept(byteOrderMark)
	closer := text.openMath()
	variable := text.name()
	parenthesis := text.openParenthesis()

	more := `"+"`
	if text.atNumber() {
		p, err = text.number()
		more = "the end of the text after a number"
	} else {
		p, err = text.sum(variable)
	}
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(text.refuseOperation(), text.closeWith(parenthesis), text.refuseOperation()); err != nil {
		return nil, err
	}

	stopped := text.acceptSpaced(".")
	if err := text.closeWith(closer); err != nil {
		return nil, err
	}
	if stopped = stopped || text.acceptSpaced("."); stopped || closer != "" || parenthesis != "" {
		more = "the end of the text"
	}
	if text.rest != "" {
		return nil, text.expected(more)
	}
	return p, nil
}

// name consumes a start such as "m(x) =" and returns its variable, or returns 0 if there is none. In "x(x) =",
// the left side could be a product.
func (s *scanner) name() (variable rune) {
	after := *s
	name := after.letter()
	parenthesis := after.openParenthesis()
	variable = after.letter()
	if name == 0 || parenthesis == "" || variable == 0 || variable == name || !after.acceptSpaced(parenthesis) || !after.acceptSpaced("=") {
		return 0
	}
	*s = after
	return variable
}

// refuseOperation fails if what comes next makes the polynomial before it a factor, or one side of an equation.
func (s *scanner) refuseOperation() error {
	switch after := *s; {
	case after.acceptTimes() || after.openParenthesis() != "":
		return s.fail("a product is not read; parse each factor, and multiply them with Mul")
	case after.accept("="):
		return s.fail("an equation is read only in the form m(x) = x^2 + 1")
	}
	return nil
}

// These consume what opens a formula in TeX, or a parenthesis. They return what must close it, or "".
func (s *scanner) openMath() (closer string) {
	return s.open([][2]string{{"$$", "$$"}, {"$", "$"}, {`\(`, `\)`}, {`\[`, `\]`}})
}

func (s *scanner) openParenthesis() (closer string) {
	return s.open([][2]string{{"(", ")"}, {`\left(`, `\right)`}})
}
