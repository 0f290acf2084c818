package syntax

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

// The tests of gf256.ParsePoly hold the table of what is accepted and refused.

func TestBitsFillTheirWords(t *testing.T) {
	for text, want := range map[string]Bits{
		"0x000":                  nil,
		"x^63 + 1":               {1<<63 | 1},
		"x^64 + x^128 + x^128":   {0, 1, 0},
		"0xA_0000000000000005":   {5, 0xA},
		"0b10" + zeros(62) + "1": {1, 1},
	} {
		if got, err := Parse(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("Parse(%q) = %x, %v; want %x", text, got, err, want)
		}
	}
}

func zeros(n int) string { return strings.Repeat("0", n) }

func TestOnlyTheLimitIsErrDegree(t *testing.T) {
	for text, want := range map[string]bool{
		"x^65537": true, "0x2" + zeros(MaxDegree/4): true, "0b10" + zeros(MaxDegree): true, "x^": false, "2*x": false,
	} {
		if _, err := Parse(text); err == nil || errors.Is(err, ErrDegree) != want {
			t.Errorf("Parse(%.20q): %v", text, err)
		}
	}
}

// Work that grows with the square of the length shows as a factor of 16 here, and linear work as a factor of 4.
func TestWorkGrowsLinearly(t *testing.T) {
	released, work := isSpace, 0
	defer func() { isSpace = released }()
	isSpace = func(r rune) bool { work++; return released(r) }
	workOf := func(term, tail string, count int) int {
		work = 0
		Parse(strings.Repeat(term+"+", count) + term + strings.Repeat(tail, count))
		return work
	}
	for _, term := range []string{"0x1", "{01}", "0b1", "x", "x2", "1", "1*x^{2} ", "(x)", "{01}x", "x XOR x"} {
		for _, tail := range []string{" ", ".", ")", "$", `\right)`, "0", "_", "!"} {
			if short, long := workOf(term, tail, 50), workOf(term, tail, 200); long > 5*short {
				t.Errorf("%q and then %q: four times the length takes %d steps in place of %d", term, tail, long, short)
			}
		}
	}
}

func TestScannerConsumesOnlyWhatItAccepts(t *testing.T) {
	const input = " ** 1f·"
	for _, tt := range []struct {
		name string
		step func(*scanner) bool
		ok   bool
		rest string
	}{
		{"accept skips no space", func(s *scanner) bool { return s.accept("**") }, false, input},
		{"the first token wins", func(s *scanner) bool { return s.acceptSpaced("*", "**") }, true, "* 1f·"},
		{"spaces go on both sides", func(s *scanner) bool { return s.acceptSpaced("**") }, true, "1f·"},
		{"spaces go without the token", func(s *scanner) bool { return s.acceptSpaced("+") }, false, "** 1f·"},
		{"peeking keeps the digits", func(s *scanner) bool {
			return s.accept(" ** ") && s.peekDigits(10) == "1" && s.peekDigits(16) == "1f" && s.peekRune() == '1'
		}, true, "1f·"},
	} {
		s := &scanner{input, input}
		ok := tt.step(s)
		if ok != tt.ok || s.rest != tt.rest {
			t.Errorf("%s: got %t, and %q is left", tt.name, ok, s.rest)
		}
	}
}

func TestQuoteCutsLongTextBetweenCharacters(t *testing.T) {
	sixty := strings.Repeat("α", 60)
	for text, want := range map[string]string{
		"x\n": `"x\n"`, sixty: `"` + sixty + `"`, sixty + "α": `"` + sixty + `"...`,
	} {
		if got := Quote(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
