package syntax

import (
	"math/bits"
	"strings"
)

// The grammar of a number:
//
//	number = (hex | "0b") digits | "{" [hex] digits "}" | byte byte {byte}
//	byte   = "{" [hex] digit digit "}"
//	hex    = "0x"
//	digits = ["_"] digit {["_"] digit}
//
// The letter of a prefix may also be a capital.

func (s *scanner) acceptHexPrefix() bool    { return s.accept("0x", "0X") }
func (s *scanner) acceptBinaryPrefix() bool { return s.accept("0b", "0B") }

// atNumber reports whether a number comes next. It consumes nothing.
func (s *scanner) atNumber() bool {
	ahead := *s
	return ahead.acceptHexPrefix() || ahead.acceptBinaryPrefix() || ahead.openBrace() != ""
}

// openBrace consumes an opening brace, and returns the token that must close it. It returns "" if no brace comes next.
func (s *scanner) openBrace() (closer string) { return s.open([][2]string{{"{", "}"}, {`\{`, `\}`}}) }

// numberText consumes a number, and returns the arguments for [bitsOfDigits].
func (s *scanner) numberText() (text string, bitsPerDigit int, err error) {
	start := *s
	switch {
	case s.acceptHexPrefix():
		text, err = s.digits(16, "a hex digit")
		return text, 4, err
	case s.acceptBinaryPrefix():
		text, err = s.digits(2, "a binary digit")
		return text, 1, err
	}
	err = s.bracedGroups()
	return s.since(start), 4, err
}

// number reads a polynomial whose coefficients are the bits of a number.
func (s *scanner) number() (Bits, error) {
	start := *s
	text, bitsPerDigit, err := s.numberText()
	if err != nil {
		return nil, err
	}
	p, ok := bitsOfDigits(text, bitsPerDigit)
	if !ok {
		return nil, start.degreeTooHigh()
	}
	return p, nil
}

// bitsOfDigits converts a number whose grammar has been checked. It skips the underscores, braces, spaces and hex
// prefixes among the digits. It returns false if the degree is above MaxDegree.
func bitsOfDigits(text string, bitsPerDigit int) (p Bits, ok bool) {
	var degree int64 // of the lowest bit of the next digit; a long run of zeros could overflow 32 bits
	for i := len(text) - 1; i >= 0; i-- {
		if text[i] == 'x' || text[i] == 'X' {
			i-- // the 0 of the prefix is not a digit
			continue
		}
		digit := hexValue(rune(text[i]))
		if digit < 0 {
			continue
		}
		if digit > 0 { // leading zeros must not count against the limit, or claim memory
			if degree+int64(bits.Len(uint(digit)))-1 > MaxDegree {
				return nil, false
			}
			p.add(byte(digit), int(degree))
		}
		degree += int64(bitsPerDigit)
	}
	return p, true
}

// digits consumes one or more digits, and returns them with their underscores. An error calls a digit by name.
func (s *scanner) digits(base int, name string) (string, error) {
	start := *s
	s.accept("_")
	for {
		run := s.peekDigits(base)
		if run == "" {
			return "", s.expected(name)
		}
		s.accept(run)
		if !s.accept("_") {
			return s.since(start), nil
		}
	}
}

// countDigits returns the number of digits in a result of [scanner.digits].
func countDigits(digits string) int { return len(digits) - strings.Count(digits, "_") }

// bracedGroups consumes a number in the notation of FIPS 197, such as {53} or {01}{1b}.
func (s *scanner) bracedGroups() error {
	closer := s.openBrace()
	for isFirst := true; closer != ""; isFirst = false {
		start := *s
		prefixed := s.acceptHexPrefix()
		group, err := s.digits(16, "a hex digit")
		if err != nil {
			return err
		}
		if !prefixed {
			if err := start.refuseBinaryLookalike(group); err != nil {
				return err
			}
		}
		if err := s.closeWith(closer); err != nil {
			return err
		}
		closer = s.openBrace()
		isAlone := isFirst && closer == ""
		if !isAlone && countDigits(group) != 2 {
			return start.fail("each of several groups in braces must be one byte, as in {01}{1b}")
		}
	}
	return nil
}
