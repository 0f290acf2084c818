package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A scanner consumes input from the left, and says where it went wrong. rest is what remains.
type scanner struct {
	input, rest string
}

// accept consumes the first of the tokens that comes next, and reports whether there was one.
func (s *scanner) accept(tokens ...string) bool {
	for _, token := range tokens {
		if rest, ok := strings.CutPrefix(s.rest, token); ok {
			s.rest = rest
			return true
		}
	}
	return false
}

// acceptSpaced is accept, and also consumes the spaces around the token, or where it would be.
func (s *scanner) acceptSpaced(tokens ...string) bool {
	s.skipSpace()
	defer s.skipSpace()
	return s.accept(tokens...)
}

// open consumes the first token of one of the pairs and returns its second, or "" if none comes next.
func (s *scanner) open(pairs [][2]string) (closer string) {
	for _, pair := range pairs {
		if s.acceptSpaced(pair[0]) {
			return pair[1]
		}
	}
	return ""
}

func (s *scanner) closeWith(closer string) error {
	if !s.acceptSpaced(closer) {
		return s.expected(strconv.Quote(closer))
	}
	return nil
}

// peekRune returns the character that comes next, or [utf8.RuneError], without consuming it.
func (s *scanner) peekRune() rune {
	r, _ := utf8.DecodeRuneInString(s.rest)
	return r
}

// peekDigits returns the run of digits that comes next, without consuming it.
func (s *scanner) peekDigits(base int) string {
	after := strings.TrimLeftFunc(s.rest, func(r rune) bool { return 0 <= hexValue(r) && hexValue(r) < base })
	return s.rest[:len(s.rest)-len(after)]
}

// hexValue returns the value of a hex digit, or -1.
func hexValue(r rune) int { return strings.IndexRune("0123456789abcdef", unicode.ToLower(r)) }

func (s *scanner) skipSpace() { s.rest = strings.TrimLeftFunc(s.rest, isSpace) }

func isSpace(r rune) bool {
	const zeroWidthSpace = '\u200B' // comes with formulas copied from web pages
	return unicode.IsSpace(r) || r == zeroWidthSpace
}

func (s *scanner) degreeTooHigh() error { return s.fail("%w", ErrDegree) }

func (s *scanner) expected(what string) error {
	found := "the end of the text"
	if r, size := utf8.DecodeRuneInString(s.rest); r == 0 || r == utf8.RuneError && size == 1 {
		found = fmt.Sprintf("the byte %#02x (is the text UTF-8?)", s.rest[0])
	} else if size > 0 {
		found = strconv.Quote(string(r))
	}
	return s.fail("expected %s, found %s", what, found)
}

// fail reports a fault at the current offset.
func (s *scanner) fail(format string, args ...any) error {
	return fmt.Errorf("parsing %s: offset %d: %w", Quote(s.input), len(s.input)-len(s.rest), fmt.Errorf(format, args...))
}

// Quote quotes text, or only its start if it is long.
func Quote(text string) string {
	const maxQuoted = 60
	quoted := fmt.Sprintf("%.*q", maxQuoted, text)
	if utf8.RuneCountInString(text) > maxQuoted {
		quoted += "..."
	}
	return quoted
}
