package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A scanner consumes a text from the left. A copy of a scanner can look ahead without consuming, or keep an earlier
// offset for an error message.
type scanner struct {
	input string // the whole text
	rest  string // the end of input, which has not been consumed yet
}

// accept consumes one of the tokens, and reports whether it did. If several tokens match, the first in the list wins.
func (s *scanner) accept(tokens ...string) bool {
	for _, token := range tokens {
		if rest, ok := strings.CutPrefix(s.rest, token); ok {
			s.rest = rest
			return true
		}
	}
	return false
}

// acceptSpaced is like accept, but also consumes the spaces before and after the token. It consumes the spaces even if
// no token matches.
func (s *scanner) acceptSpaced(tokens ...string) bool {
	s.skipSpace()
	defer s.skipSpace()
	return s.accept(tokens...)
}

// open consumes an opening bracket, and returns the closing bracket that belongs to it. Each of the pairs is an opening
// and a closing bracket. If no opening bracket comes next, open returns "".
func (s *scanner) open(pairs [][2]string) (closer string) {
	for _, pair := range pairs {
		if s.acceptSpaced(pair[0]) {
			return pair[1]
		}
	}
	return ""
}

// closeWith consumes a closer that open has returned. The closer "" always matches.
func (s *scanner) closeWith(closer string) error {
	if !s.acceptSpaced(closer) {
		return s.expected(strconv.Quote(closer))
	}
	return nil
}

// since returns the text that s has consumed since it was copied to start.
func (s *scanner) since(start scanner) string { return start.rest[:len(start.rest)-len(s.rest)] }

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

// hexValue returns the value of a hex digit, or -1 for any other character.
func hexValue(r rune) int { return strings.IndexRune("0123456789abcdef", unicode.ToLower(r)) }

func (s *scanner) skipSpace() { s.rest = strings.TrimLeftFunc(s.rest, isSpace) }

// isSpace is a variable so that a test can count its calls, as a measure of how much text the parser looks at.
var isSpace = func(r rune) bool {
	const zeroWidthSpace = '\u200B' // comes with formulas copied from web pages
	return unicode.IsSpace(r) || r == zeroWidthSpace
}

func (s *scanner) degreeTooHigh() error { return s.fail("%w", ErrDegree) }

// expected returns an error that says what the grammar needs at the current offset, and what the text has there.
func (s *scanner) expected(what string) error {
	found := "the end of the text"
	r, size := utf8.DecodeRuneInString(s.rest)
	if r == 0 || r == utf8.RuneError && size == 1 {
		found = fmt.Sprintf("the byte %#02x (is the text UTF-8?)", s.rest[0])
	} else if size > 0 {
		found = strconv.Quote(string(r))
	}
	return s.fail("expected %s, found %s", what, found)
}

// fail returns an error for a mistake at the current offset.
func (s *scanner) fail(format string, args ...any) error {
	offset := len(s.input) - len(s.rest)
	return fmt.Errorf("parsing %s: offset %d: %w", Quote(s.input), offset, fmt.Errorf(format, args...))
}

// Quote quotes text for an error message. If text is long, Quote keeps only its start.
func Quote(text string) string {
	const maxQuoted = 60
	quoted := fmt.Sprintf("%.*q", maxQuoted, text)
	if utf8.RuneCountInString(text) > maxQuoted {
		quoted += "..."
	}
	return quoted
}
