package syntax

import (
	"math/bits"
	"strings"
)

// The grammar of a number:
//
//	number = ("0x" | "0b") digits | "{" digits "}" | byte byte {byte}
//	byte   = "{" digit digit "}"
//	digits = ["_"] digit {["_"] digit}

func (s *scanner) atNumber() bool {
	probe := *s
	return probe.accept("0x", "0X", "0b", "0B") || probe.openBrace() != ""
}

func (s *scanner) openBrace() (closer string) { return s.open([][2]string{{"{", "}"}, {`\{`, `\}`}}) }

// number reads a polynomial whose coefficients are the bits of a number.
func (s *scanner) number() (p Bits, err error) {
	start, bitsPerDigit := *s, 4
	var digits string
	switch {
	case s.accept("0x", "0X"):
		digits, err = s.digits(16, "a hex digit")
	case s.accept("0b", "0B"):
		bitsPerDigit = 1
		digits, err = s.digits(2, "a binary digit")
	default:
		digits, err = s.bracedDigits()
	}
	if err != nil {
		return nil, err
	}

	digits = strings.TrimLeft(digits, "0")
	if digits == "" {
		return nil, nil
	}
	// The first test guards the second against overflow.
	if len(digits) > MaxDegree+1 || (len(digits)-1)*bitsPerDigit+bits.Len(uint(hexValue(rune(digits[0]))))-1 > MaxDegree {
		return nil, start.degreeTooHigh()
	}
	for i, r := range digits {
		p.add(byte(hexValue(r)), (len(digits)-1-i)*bitsPerDigit)
	}
	return p, nil
}

// digits reads one or more digits, and returns them without underscores.
func (s *scanner) digits(base int, name string) (string, error) {
	var all strings.Builder
	for s.accept("_") || all.Len() == 0 {
		run := s.peekDigits(base)
		if run == "" {
			return "", s.expected(name)
		}
		s.accept(run)
		all.WriteString(run)
	}
	return all.String(), nil
}

// bracedDigits reads the notation of FIPS 197, and returns the hex digits in it.
func (s *scanner) bracedDigits() (string, error) {
	var all strings.Builder
	for closer := s.openBrace(); closer != ""; {
		start := *s
		group, err := s.digits(16, "a hex digit")
		if err != nil {
			return "", err
		}
		// It writes both {63} and {01100011}. People also drop a leading zero, or add the ninth bit of a modulus.
		if 7 <= len(group) && len(group) <= 9 && strings.Trim(group, "01") == "" {
			return "", start.fail("these digits could be hex or binary; write 0x or 0b for the braces")
		}
		if err := s.closeWith(closer); err != nil {
			return "", err
		}
		closer = s.openBrace()
		if several := all.Len() > 0 || closer != ""; several && len(group) != 2 {
			return "", start.fail("each of several groups in braces must be one byte, as in {01}{1b}")
		}
		all.WriteString(group)
	}
	return all.String(), nil
}
