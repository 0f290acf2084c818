// Package syntax reads the text of a polynomial over GF(2), and returns its bits. The text is a sum of terms or a
// number. The doc of gf256.ParsePoly lists the accepted forms.
//
// Start with Parse, in syntax.go. The grammars of a sum and a number are in sum.go and number.go. The checks for text
// with two readings are in doubt.go, and the checks for a number or a group inside a sum are in parts.go.
package syntax

import (
	"errors"
	"fmt"
)

// MaxDegree is the highest degree that Parse accepts. It bounds the memory that a short text such as "x^99999999999"
// can claim.
const MaxDegree = 65536

// ErrDegree is wrapped by the error for a text that has a term above MaxDegree.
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

// Parse reads the whole of s. An error quotes s, and gives the offset and the cause of the mistake.
//
// The memory that Parse allocates is bounded by MaxDegree, however long s is.
func Parse(s string) (Bits, error) {
	p, err := parse(s)
	if err != nil && !errors.Is(err, ErrDegree) {
		return nil, fmt.Errorf("%w; %s", err, acceptedForms)
	}
	return p, err
}

// acceptedForms ends every syntax error, because a text in an unknown notation can break any rule of the grammar. Both
// examples have a degree below 8, so that they also suit an Element.
const acceptedForms = "the accepted forms are a sum such as x^6 + x + 1, and a number such as 0x53"

// parse reads a whole text, whose grammar follows. TeX's signs for a formula, such as $ and $, may enclose the text.
//
//	text = [letter "(" letter ")" "="] (poly | "(" poly ")") ["."]
//	poly = sum | number
func parse(s string) (p Bits, err error) {
	const byteOrderMark = "\uFEFF"
	text := &scanner{input: s, rest: s}
	text.accept(byteOrderMark)
	mathCloser := text.openMath()
	variable := text.name()
	parenthesis := text.openParenthesis()

	isNumber := text.atNumber()
	if isNumber {
		p, err = text.wholeNumber()
	} else {
		p, err = text.sum(variable)
	}
	if err != nil {
		return nil, err
	}

	// An operator can stand inside the parentheses, as in (x * x), or after them, as in (x) * x.
	if err := text.refuseOperation(); err != nil {
		return nil, err
	}
	if err := text.closeWith(parenthesis); err != nil {
		return nil, err
	}
	if err := text.refuseOperation(); err != nil {
		return nil, err
	}

	// One full stop can stand inside TeX's signs, or after them.
	stopped := text.acceptSpaced(".")
	if err := text.closeWith(mathCloser); err != nil {
		return nil, err
	}
	if !stopped {
		stopped = text.acceptSpaced(".")
	}

	switch {
	case text.rest == "":
		return p, nil
	case stopped || mathCloser != "" || isNumber:
		return nil, text.expected("the end of the text")
	case parenthesis != "":
		return nil, text.expectedEnd(parenthesesRule)
	}
	return nil, text.expected(`"+"`)
}

// name consumes a left-hand side such as "m(x) =", and returns its variable. If none comes next, name returns 0.
func (s *scanner) name() (variable rune) {
	ahead := *s
	name := ahead.letter()
	parenthesis := ahead.openParenthesis()
	variable = ahead.letter()
	if name == 0 || parenthesis == "" || variable == 0 {
		return 0
	}
	if variable == name { // x(x) could be a product
		return 0
	}
	closed := ahead.acceptSpaced(parenthesis)
	equated := ahead.acceptSpaced("=")
	if !closed || !equated {
		return 0
	}
	*s = ahead
	return variable
}

// refuseOperation fails if the next token makes the polynomial a factor of a product, the dividend of a remainder, or
// one side of an equation. It consumes nothing.
func (s *scanner) refuseOperation() error {
	if err := s.refuseMod(); err != nil {
		return err
	}
	ahead := *s
	isProduct := ahead.acceptTimes() || ahead.openParenthesis() != ""
	if isProduct {
		return s.fail("a product is not supported; parse each factor, and multiply them with Mul")
	}
	if ahead.peekRune() == '=' {
		return s.fail("an equation is supported only in the form m(x) = x^2 + 1")
	}
	return nil
}

// refuseMod fails if a modulus comes next, as in "mod x^2 + 1" or "(mod 2)". It consumes nothing.
func (s *scanner) refuseMod() error {
	ahead := *s
	ahead.openParenthesis()
	if !ahead.acceptSpaced("modulo", "mod", "Mod", "MOD", `\bmod`, `\pmod`, `\mod`, "%") {
		return nil
	}
	ahead.openBrace()
	if ahead.peekDigits(16) == "2" {
		return s.fail("the coefficients of a Poly are always taken modulo 2; leave the modulus out")
	}
	return s.fail("a remainder is not supported; parse the two sides of mod, and call DivMod, " +
		"or call Reduce if the modulus is 0x11b")
}

// openMath consumes the sign that opens a formula in TeX, and returns the sign that must close the formula.
// It returns "" if no such sign comes next.
func (s *scanner) openMath() (closer string) {
	return s.open([][2]string{{"$$", "$$"}, {"$", "$"}, {`\(`, `\)`}, {`\[`, `\]`}})
}

// openParenthesis is like openMath, but for a parenthesis.
func (s *scanner) openParenthesis() (closer string) {
	return s.open([][2]string{{"(", ")"}, {`\left(`, `\right)`}})
}
