package syntax

import (
	"cmp"
	"strings"
	"unicode"
)

// The functions in this file refuse text that has two readings, or a number in another notation. Their errors say how
// to write the text clearly.

// body returns the unread text, without the spaces, brackets and signs that may follow the last term.
func (s *scanner) body() string {
	isCloser := func(r rune) bool { return isSpace(r) || strings.ContainsRune(`.$\)]`, r) }
	body := strings.TrimRightFunc(s.rest, isCloser)
	body = strings.TrimSuffix(body, `\right`)
	return strings.TrimRightFunc(body, isCloser)
}

// refuseLoneNumber fails if the unread text is a single token that could be a hex number, such as 53, d8 or x1b.
func (s *scanner) refuseLoneNumber() error {
	ahead := *s
	prefixed := ahead.accept("x", "X", "h", "H")
	digits := ahead.peekDigits(16)
	ahead.accept(digits)
	token := ahead.since(*s)
	if digits == "" || token == "0" || token == "1" || token != s.body() {
		return nil
	}
	first, exponent := rune(token[0]), token[1:]
	switch {
	case unicode.IsLetter(first) && consistsOf(exponent, decimalDigits):
		return s.fail("this could be a hex number or a power; write 0x%s or %c^%s",
			excerpt(digits), first, excerpt(cmp.Or(exponent, "1")))
	case prefixed:
		return s.fail("write a hex number as 0x%s", excerpt(digits))
	}
	return s.fail("a bare number could be decimal, hex or binary")
}

// refuseGroups fails if the unread text is a list of numbers, such as [1, 0, 1], or several groups of binary digits,
// such as 1000 0101.
func (s *scanner) refuseGroups() error {
	body := s.body()
	isSeparator := func(r rune) bool { return isSpace(r) || strings.ContainsRune("[,_", r) }
	isOther := func(r rune) bool { return !isSeparator(r) && !isDecimal(r) }
	if strings.ContainsFunc(body, isOther) {
		return nil // the search ends early for a sum, at its first variable or sign
	}
	groups := strings.TrimFunc(body, isSeparator)
	if groups == "" {
		return nil
	}
	several := strings.ContainsFunc(groups, isSeparator)
	switch {
	case body[0] == '[' || several && strings.Contains(body, ","):
		return s.fail("a list could hold exponents or coefficients, and could begin with the highest degree or the lowest")
	case several && !strings.ContainsAny(groups, "23456789"):
		return s.fail("a bare number could be decimal, hex or binary; write it as 0b%s if it is binary",
			excerpt(groups))
	}
	return nil
}

// refuseSubscript fails if the unread text is a binary number whose base is a subscript, such as (1010)_2 or 1010_b.
// Any opening parenthesis has been consumed already.
func (s *scanner) refuseSubscript() error {
	isDigitOrSpace := func(r rune) bool { return r == '0' || r == '1' || r == '_' || isSpace(r) }
	body := s.body()
	for _, subscript := range []string{"_2", "_b", "_B", "_{2}", "_{b}", "_{B}", "₂"} {
		digits, ok := strings.CutSuffix(body, subscript)
		digits = strings.TrimSuffix(strings.TrimSuffix(digits, ")"), `\right`)
		if ok && strings.TrimFunc(digits, isDigitOrSpace) == "" && excerpt(digits) != "" {
			return s.fail("a subscript is not supported; write a binary number as 0b%s", excerpt(digits))
		}
	}
	return nil
}

// refuseBinaryLookalike fails if group, the hex digits in a pair of braces, could also be a binary number.
func (s *scanner) refuseBinaryLookalike(group string) error {
	// FIPS 197 writes both {63} and {01100011}. People also drop a leading zero, add the ninth bit of a modulus, or put
	// 0b in front. Since 0 and b are hex digits, a shorter group such as {0b11} is an ordinary hex number.
	ahead := scanner{rest: group}
	ahead.acceptBinaryPrefix()
	binary := ahead.rest
	if n := countDigits(binary); 7 <= n && n <= 9 && consistsOf(binary, "01_") {
		return s.fail("these digits could be hex or binary; write 0x%s or 0b%s, without braces",
			excerpt(group), excerpt(binary))
	}
	return nil
}

func isDecimal(r rune) bool { return strings.ContainsRune(decimalDigits, r) }

// consistsOf reports whether every character of text is in alphabet.
func consistsOf(text, alphabet string) bool { return strings.Trim(text, alphabet) == "" }

// excerpt returns the hex digits in text, for an error message. If there are many, it returns the first few and "...".
func excerpt(text string) string {
	const maxDigits = 20
	var digits []rune
	for _, r := range text {
		if hexValue(r) < 0 {
			continue
		}
		if len(digits) == maxDigits {
			return string(digits) + "..."
		}
		digits = append(digits, r)
	}
	return string(digits)
}
