package syntax

import "fmt"

// A number or a pair of parentheses must be the whole polynomial. The functions in this file refuse text in which it is
// only a part. Their errors state the rule, and do not guess what the part was meant to be.
const (
	partsAdvice = "parse each part, and add them with Add, or multiply them with Mul"

	numberRule = "a number must be the whole polynomial, so it cannot be a coefficient, " +
		"or a part of a sum or a product; " + partsAdvice
	parenthesesRule = "one pair of parentheses may enclose the whole polynomial, but not a part of it; " + partsAdvice
)

// wholeNumber reads a number, which nothing but closing signs may follow.
func (s *scanner) wholeNumber() (Bits, error) {
	p, err := s.number()
	if err != nil {
		return nil, err
	}
	if err := s.refuseMod(); err != nil {
		return nil, err
	}
	s.skipSpace()
	if s.body() != "" {
		return nil, s.expectedEnd(numberRule)
	}
	return p, nil
}

// refusePart fails if the next term of a sum begins with a parenthesis or a well-formed number. It consumes nothing.
func (s *scanner) refusePart() error {
	ahead := *s
	if ahead.openParenthesis() != "" {
		return s.fail(parenthesesRule)
	}
	if ahead.atNumber() {
		if _, _, err := ahead.numberText(); err == nil {
			return s.fail(numberRule)
		}
	}
	return nil
}

// expectedEnd returns the error for text that goes on, although the rule says that it must end here.
func (s *scanner) expectedEnd(rule string) error {
	return fmt.Errorf("%w: %s", s.expected("the end of the text"), rule)
}
