package syntax

import (
	"strings"
	"unicode"
)

// These refuse text that has two readings, and say how to write each.

// body returns what is left, without the brackets and signs that may follow the last term.
func (s *scanner) body() string {
	isCloser := func(r rune) bool { return isSpace(r) || strings.ContainsRune(`.$\)]`, r) }
	return strings.TrimRightFunc(strings.TrimSuffix(strings.TrimRightFunc(s.rest, isCloser), `\right`), isCloser)
}

// refuseLoneNumber fails if all that is left is one token that could be a hex number.
func (s *scanner) refuseLoneNumber() error {
	after := *s
	prefixed := after.accept("x", "X", "h", "H")
	digits := after.peekDigits(16)
	after.accept(digits)
	token := s.rest[:len(s.rest)-len(after.rest)]
	if digits == "" || token == "0" || token == "1" || token != s.body() {
		return nil
	}
	switch exponent := token[1:]; {
	case unicode.IsLetter(rune(token[0])) && strings.Trim(exponent, decimalDigits) == "":
		if exponent == "" {
			exponent = "1"
		}
		return s.fail("this could be a hex number or a power; write 0x%.20s or %c^%.20s", digits, token[0], exponent)
	case prefixed:
		return s.fail("write a hex number as 0x%.20s", digits)
	}
	return s.fail("a bare number could be decimal, hex or binary; write it as in 0x53, 0b1010011 or x^6 + x^4 + x + 1")
}

// refuseGroups fails if all that is left is a list of numbers, or several groups of binary digits.
func (s *scanner) refuseGroups() error {
	body := s.body()
	isSeparator := func(r rune) bool { return isSpace(r) || strings.ContainsRune("[,_", r) }
	if strings.ContainsFunc(body, func(r rune) bool { return !isSeparator(r) && !strings.ContainsRune(decimalDigits, r) }) {
		return nil // a sum ends up here at its first term or sign
	}
	groups := strings.FieldsFunc(body, isSeparator)
	switch digits := strings.Join(groups, ""); {
	case digits == "":
	case body[0] == '[' || len(groups) > 1 && strings.Contains(body, ","):
		return s.fail("a list could begin with the highest degree or the lowest; pass its bits to NewPoly, the highest first")
	case len(groups) > 1 && strings.Trim(digits, "01") == "":
		return s.fail("a bare number could be decimal, hex or binary; write it as 0b%.20s if it is binary", digits)
	}
	return nil
}
