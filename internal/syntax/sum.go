package syntax

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The grammar of a sum:
//
//	sum   = [minus] term {(plus | minus) term}
//	term  = bit | [bit times] power
//	power = letter [digits | superscripts | ("^" | "**") (digits | "{" digits "}")]

func (s *scanner) acceptPlus() bool  { return s.acceptSpaced("+", "⊕", `\oplus`) }
func (s *scanner) acceptMinus() bool { return s.acceptSpaced("-", "−", "–") } // hyphen, minus sign, en dash
func (s *scanner) acceptTimes() bool { return s.acceptSpaced("*", "·", "⋅", "×", `\cdot`) }
func (s *scanner) acceptSign() bool  { return s.acceptPlus() || s.acceptMinus() }

// sum reads terms that are joined by plus or minus signs. All terms must use the given variable. If variable is 0, the
// first letter in the sum becomes the variable.
func (s *scanner) sum(variable rune) (Bits, error) {
	s.acceptMinus()
	if err := cmp.Or(s.refuseLoneNumber(), s.refuseGroups(), s.refuseSubscript()); err != nil {
		return nil, err
	}
	var p Bits
	for {
		if err := s.refusePart(); err != nil {
			return nil, err
		}
		coeff, degree, err := s.term(&variable)
		if err != nil {
			return nil, err
		}
		p.add(coeff, degree)
		if !s.acceptSign() {
			return p, nil
		}
	}
}

// term reads one term, coeff·x^degree. The letter x must be *variable. If *variable is 0, term sets it to the letter.
func (s *scanner) term(variable *rune) (coeff byte, degree int, err error) {
	coeff = 1
	if digits := s.peekDigits(10); digits == "0" || digits == "1" {
		s.accept(digits)
		coeff = digits[0] - '0'
		if !s.acceptTimes() {
			return coeff, 0, nil
		}
	} else if digits != "" {
		return 0, 0, s.fail("the coefficient %s could be an integer to take modulo 2, or a byte of GF(2^8); "+
			"a Poly has only the coefficients 0 and 1", excerpt(digits))
	}

	start := *s
	letter := s.letter()
	switch {
	case letter == 0:
		return 0, 0, s.expected("a term such as x^3, x or 1")
	case *variable == 0:
		*variable = letter
	case *variable != letter:
		return 0, 0, start.fail("%q could be a typing error for %q, or a second variable; a Poly has only one variable",
			string(letter), string(*variable))
	}
	degree, err = s.exponent()
	return coeff, degree, err
}

// letter consumes and returns a variable's name, or returns 0 if none comes next.
func (s *scanner) letter() rune {
	switch r := s.peekRune(); {
	case s.accept("x", "X", "𝑥"):
		return 'x'
	case s.accept(`\alpha`):
		return 'α'
	case unicode.IsLetter(r) && !unicode.Is(unicode.Lm, r): // a raised letter is an exponent
		s.rest = s.rest[utf8.RuneLen(r):]
		return r
	}
	return 0
}

// An alphabet lists the digits of a base in the order of their values.
const (
	decimalDigits     = "0123456789"
	superscriptDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹"
)

// exponent reads the exponent that follows a variable. If there is no exponent, it returns 1.
func (s *scanner) exponent() (int, error) {
	if s.peekDigits(10) != "" {
		return s.plainExponent()
	}
	raised := s.acceptSpaced("^", "**")
	if !raised {
		if strings.ContainsRune(superscriptDigits, s.peekRune()) {
			return s.degree(superscriptDigits)
		}
		return 1, nil
	}
	braced := s.acceptSpaced("{")
	if !braced {
		return s.degree(decimalDigits)
	}
	degree, err := s.degree(decimalDigits)
	if err != nil {
		return 0, err
	}
	return degree, s.closeWith("}")
}

// plainExponent reads the digits that directly follow a variable. No second exponent may follow them, as it does in
// z8^5, which SageMath prints for a power of its variable z8.
func (s *scanner) plainExponent() (int, error) {
	degree, err := s.degree(decimalDigits)
	ahead := *s
	if err == nil && (ahead.acceptSpaced("^", "**") || strings.ContainsRune(superscriptDigits, ahead.peekRune())) {
		return 0, s.fail("a variable is a single letter, and digits after it are its exponent, so no second exponent " +
			"may follow; if the digits are a part of the variable's name, remove them from every term")
	}
	return degree, err
}

// degree reads a decimal number that is written in the given alphabet.
func (s *scanner) degree(alphabet string) (int, error) {
	start, digits, degree := *s, []rune(alphabet), 0
	for {
		value := slices.Index(digits, s.peekRune())
		if value < 0 {
			break
		}
		degree = 10*degree + value
		if degree > MaxDegree {
			return 0, start.degreeTooHigh()
		}
		s.accept(string(digits[value]))
	}
	if len(s.rest) == len(start.rest) {
		return 0, s.expected("an exponent")
	}
	return degree, nil
}
