package gf256

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gf256/gf256/internal/guard"
	"github.com/gf256/gf256/internal/syntax"
)

func TestFormat(t *testing.T) {
	a, long := FromByte(0x53), poly("x^64 + x^3 + x")
	for _, tt := range []struct {
		format string
		value  any
		want   string
	}{
		{"%v", a, "x^6 + x^4 + x + 1"},
		{"%+v", a, "x^6 + x^4 + x + 1"},
		{"%s", Poly{}, "0"},
		{"%q", FromByte(3), `"x + 1"`},
		{"%7v|", FromByte(3), "  x + 1|"},
		{"%-7s|", FromByte(3), "x + 1  |"},
		{"%x", a, "53"},
		{"%#02x", FromByte(5), "0x05"},
		{"%#02x", Element{}, "0x00"},
		{"%08b", a, "01010011"},
		{"%d", a, "83"},
		{"%o", a, "123"},
		{"%02x", []Element{one, a}, "[01 53]"},
		{"%#X", PolyFromUint64(Modulus), "0X11B"},
		{"%#x", long, "0x1000000000000000a"},
		{"%020x", long, "0001000000000000000a"},
		{"%#020x", long, "0x0001000000000000000a"},
		{"%#020x", a, "0x00000000000000000053"},
		{"%#20x", long, " 0x1000000000000000a"},
		{"%d", long, "18446744073709551626"},
		{"%f", one, "%!f(gf256.Element=1)"},
		{"%c", Poly{}, "%!c(gf256.Poly=0)"},
	} {
		if got := fmt.Sprintf(tt.format, tt.value); got != tt.want {
			t.Errorf("Sprintf(%q) = %q, want %q", tt.format, got, tt.want)
		}
	}
}

func TestEveryElementReadsBack(t *testing.T) {
	for _, a := range allElements() {
		for _, format := range []string{"%v", "%#x", "%#02X", "%#08b", "{%02x}"} {
			text := fmt.Sprintf(format, a)
			if got, err := ParseElement(text); got != a || err != nil {
				t.Errorf("ParseElement(%q) = %v, %v", text, got, err)
			}
		}
	}
}

func TestTypesWithTablesPrintOneLine(t *testing.T) {
	ccsds := withOptions(CCSDSParams(32), RSOptions{Interleave: 5, Reserve: 2, DualBasis: true})
	for _, tt := range []struct {
		value any
		want  string
	}{
		{QR(), "Field(modulus 0x11d, generator 2)"},
		{QRParams(10), "{Field(modulus 0x11d, generator 2) 10 0 1}"},
		{QR().IsomorphismTo(AES()), "Isomorphism(modulus 0x11d to 0x11b, x to 0x03)"},
		{QR().IsomorphismTo(AES()).Inverse(), "Isomorphism(modulus 0x11b to 0x11d, x to 0x03)"},
		{must(NewReedSolomon(RSParams{Field: AES(), Parity: 4})),
			"ReedSolomon(modulus 0x11b, generator 3, parity 4, first root 0, root step 1)"},
		{ccsds, "ReedSolomon(modulus 0x187, generator 2, parity 32, first root 112, root step 11, " +
			"interleave 5, reserve 2, dual basis)"},
		{must(NewErasureCode(10, 4, ZfecShards)), "ErasureCode(10+4, modulus 0x11d, ZfecShards)"},
		{must(must(NewErasureCode(3, 2, JerasureShards)).WithOptions(ErasureOptions{Reserve: 1, Goroutines: 8})),
			"ErasureCode(3+2, modulus 0x11d, JerasureShards, reserve 1, goroutines 8)"},
		{must(ErasureCodeFromParity(hexMatrix("0101"))), "ErasureCode(2+1, modulus 0x11d, from a parity matrix)"},
		{[]ShardFormat{BackblazeShards, CauchyShards, -1}, "[BackblazeShards CauchyShards ShardFormat(-1)]"},
		{[]any{new(Field), new(Isomorphism), new(ReedSolomon), new(ErasureCode)},
			"[invalid Field invalid Isomorphism invalid ReedSolomon invalid ErasureCode]"},
		{[]any{(*Field)(nil), (*Isomorphism)(nil), (*ReedSolomon)(nil), (*ErasureCode)(nil)},
			"[invalid Field invalid Isomorphism invalid ReedSolomon invalid ErasureCode]"},
	} {
		if got := fmt.Sprint(tt.value); got != tt.want {
			t.Errorf("got %.200s, want %s", got, tt.want)
		}
	}
}

var goodTexts = []struct {
	text string
	want uint64
}{
	{"0", 0}, {"1", 1}, {"x", 2}, {"x^0", 1}, {"x + 0", 2},
	{"X^8+X^4+X^3+X+1", 0x11B},
	{"1 + x^1 + x^3", 0b1011},
	{"x**8", 0x100}, {"x^{13}", 1 << 13}, {"x ^ { 3 }", 8}, {"x ** 3", 8}, {"x^007", 0x80},
	{"x⁸ + x⁴", 0x110}, {"x¹⁰+x²³+x⁵⁹+x⁶+x⁷", 1<<10 | 1<<23 | 1<<59 | 1<<6 | 1<<7}, {"𝑥³ + 𝑥", 0b1010},
	{"x^3 + x + x^3", 2}, {"1 + 1", 0}, {"x^65536 + x^65536", 0},
	{"0x11B", 0x11B}, {"0X11b", 0x11B}, {"0x_1_1b", 0x11B}, {"0x0", 0}, {"0xFFFFFFFFFFFFFFFF", 1<<64 - 1},
	{"0b1_0001_1011", 0x11B}, {"0B11", 3},
	{"{53}", 0x53}, {"{ 0b }", 0x0B}, {"{11}", 0x11}, {"{11b}", 0x11B},
	{"\uFEFF x\u00A0+\u20091\r\n", 3}, {"\tx²\u200B\u3000+\n1\u202F", 5}, {"\uFEFF0x53 ", 0x53},

	// As Wikipedia, Sage, galois, MATLAB, textbooks, algebra systems, TeX, prose and FIPS 197 write them.
	{"x8 + x4 + x3 + x + 1", 0x11B}, {"x53 + 1", 1<<53 | 1}, {"z8", 0x100},
	{"a^6 + a^4 + a + 1", 0x53}, {"α^6 + α^4 + α + 1", 0x53}, {"D^8+D^4+1", 0x111}, {"D8 + D4 + 1", 0x111},
	{"y", 2}, {"a + 1", 3}, {"d^8", 0x100}, {"b¹", 2}, {"X^2 + x + 𝑥³", 0b1110}, {`\alpha^{2} + α`, 6},
	{"x^8 - x", 0x102}, {"x^8 − x", 0x102}, {"x^8 – x", 0x102}, {"-x^8-x", 0x102}, {" − x^8 + x", 0x102}, {"-1", 1},
	{"1*x^2 + 0*x + 1", 5}, {"0 * x**3 + 1·x", 2}, {`1 \cdot x^2 + 1⋅x + 0×x`, 6}, {"1*a", 2}, {"0*x", 0},
	{"$x^{8} + 1$", 0x101}, {"$$ x + 1 $$", 3}, {`\(x^2\)`, 4}, {`\[ x. \]`, 2}, {"$0x53$", 0x53},
	{"x^8 + 1.", 0x101}, {"x^8 .\n", 0x100}, {"$x + 1$.", 3}, {"0x11b.", 0x11B}, {"1.", 1},
	{"{01}{1b}", 0x11B}, {"{01} { 00 } {1B}.", 0x1001B},

	// As students type them.
	{"(x^8+x^4+x^3+x+1)", 0x11B}, {"$(x^6+1)$", 0x41}, {`\left(x^6+1\right)`, 0x41}, {`\( \left( x \right). \)`, 2},
	{"( 1 )", 1}, {"(0x53).", 0x53}, {`$\{07\}$`, 7}, {`\{01\} \{1b\}`, 0x11B},
	{"m(x) = x^8 + x^4 + x^3 + x + 1", 0x11B}, {"$P (X)=(x+1)$.", 3}, {`g\left(D\right) = D^2`, 4},
	{"f(x) = 1", 1}, {"m(x) = {01}{1b}", 0x11B},
	{"x⁸ ⊕ x⁴ ⊕ 1", 0x111}, {`$x^{8} \oplus x\oplus1$`, 0x103},
	{"{101001}", 0x101001}, {"{1000110110}", 0x1000110110}, {"{10001201}", 0x10001201},

	// A hex prefix in braces leaves only one reading, even for digits that look binary.
	{"{0x53}", 0x53}, {"{0X53}", 0x53}, {`\{0x53\}`, 0x53}, {"{ 0x1b }", 0x1B}, {"{0x1_1b}", 0x11B}, {"{0x0}", 0},
	{"{0x01}{0x1b}", 0x11B}, {"{01}{0X1b}", 0x11B}, {`$\{0x01\}\{00\}\{0x0b\}$`, 0x1000B}, {"{0_1}{1_b}", 0x11B},
	{"{0x01100011}", 0x01100011}, {"{0x0b11}", 0x0B11}, {"{0b11}", 0x0B11}, {"{0b}{01}", 0x0B01},
}

var badTexts = []struct {
	text     string
	sentinel error
	cause    string
}{
	{"", ErrSyntax, "offset 0: expected a term"},
	{"  ", ErrSyntax, "offset 2:"},
	{"53", ErrSyntax, "offset 0: a bare number could be decimal, hex or binary; the accepted forms"},
	{"\uFEFF 10\n", ErrSyntax, "bare number"},
	{"11B", ErrSyntax, "bare number"},
	{"ff", ErrSyntax, "bare number"},
	{"{01100011}", ErrSyntax, "offset 1: these digits could be hex or binary"},
	{"{1010011}", ErrSyntax, "hex or binary"},
	{"{100011011}", ErrSyntax, "hex or binary"},
	{`\{ 1_0001_1011 \}`, ErrSyntax, "offset 3: these digits could be hex or binary"},
	{"1000 0101", ErrSyntax, "offset 0: a bare number could be decimal, hex or binary; write it as 0b10000101 if"},
	{"$1 0001 1011$.", ErrSyntax, "write it as 0b100011011 if"},
	{"1000_0101", ErrSyntax, "write it as 0b10000101 if"},
	{"1010011_b", ErrSyntax, "offset 0: a subscript is not supported; write a binary number as 0b1010011"},
	{"(01010111)_2", ErrSyntax, "as 0b01010111"},
	{`$\left(0101 0111\right)_{2}$.`, ErrSyntax, "as 0b01010111"},
	{"0101_0111_B", ErrSyntax, "as 0b01010111"},
	{"(10_{b})", ErrSyntax, "as 0b10"},
	{"1_{B}", ErrSyntax, "as 0b1"},
	{"1011₂", ErrSyntax, "as 0b1011"},
	{"1021_2", ErrSyntax, "the coefficient"},
	{"x + 1_2", ErrSyntax, `offset 5: expected "+"`},
	{"_2", ErrSyntax, "expected a term"},
	{"x^9 mod x^8 + x^4 + x^3 + x + 1", ErrSyntax,
		"offset 4: a remainder is not supported; parse the two sides of mod, and call DivMod, or call Reduce if"},
	{`$x^{9} \bmod (x^8 + x^4 + x^3 + x + 1)$`, ErrSyntax, "DivMod"},
	{`x^9 \pmod{x^2 + 1}`, ErrSyntax, "DivMod"},
	{`x^9 \mod 283`, ErrSyntax, "DivMod"},
	{"(x^9 + 1) (mod m(x))", ErrSyntax, "DivMod"},
	{"{0200} Mod {011b}", ErrSyntax, "DivMod"},
	{"x^9 MOD 2b", ErrSyntax, "DivMod"},
	{"0x200 % 0x11b", ErrSyntax, "DivMod"},
	{"x + 1 (modulo 2)", ErrSyntax, "offset 6: the coefficients of a Poly are always taken modulo 2; leave the modulus out"},
	{`x + 1 \pmod{2}`, ErrSyntax, "leave the modulus out"},
	{"1 2", ErrSyntax, `offset 2: expected "+"`},
	{"[0, 1, 0, 1, 0, 0, 1, 1]", ErrSyntax,
		"offset 0: a list could hold exponents or coefficients, and could begin with the highest degree or the lowest"},
	{"[1 0 1]", ErrSyntax, "a list"},
	{"[1]", ErrSyntax, "a list"},
	{"[8,4,3,1,0]", ErrSyntax, "a list"},
	{"8,4,3,1,0", ErrSyntax, "a list"},
	{"(1, 0)", ErrSyntax, "a list"},
	{"5A_16", ErrSyntax, "offset 0:"},
	{"A5_16", ErrSyntax, "offset 2:"},
	{"53h", ErrSyntax, "offset 0:"},
	{"1,", ErrSyntax, `offset 1: expected "+"`},
	{"[]", ErrSyntax, "expected a term"},
	{"[1 + x]", ErrSyntax, "expected a term"},
	{"(x+1)(x^2+1)", ErrSyntax, "offset 5: a product is not supported; parse each factor, and multiply them with Mul"},
	{`$\left(x+1\right) \cdot x$`, ErrSyntax, "Mul"},
	{"x(x+1)", ErrSyntax, "offset 1: a product"},
	{"(x^2 * x + 1)", ErrSyntax, "offset 5: a product"},
	{"{57} · {83}", ErrSyntax, "Mul"},
	{"(x^6 + x) + (x^7 + 1)", ErrSyntax,
		`offset 10: expected the end of the text, found "+": one pair of parentheses may enclose the whole polynomial, but not`},
	{"{57} ⊕ {83}", ErrSyntax, `offset 5: expected the end of the text, found "⊕": a number must be the whole polynomial, ` +
		"so it cannot be a coefficient, or a part of a sum or a product; parse each part, and add them with Add, or"},
	{"0x57 - 0b11 + {01}", ErrSyntax, `offset 5: expected the end of the text, found "-": a number must`},
	{"0x57 XOR 0x83", ErrSyntax, `offset 5: expected the end of the text, found "X": a number must`},
	{`$(\{57\} \oplus \{83\})$`, ErrSyntax, "offset 9: expected the end"},
	{"{57} + (x + 1)", ErrSyntax, "a number must"},
	{"0x1 +", ErrSyntax, "offset 4: expected the end"},
	{"{03}x^3 + {01}x^2", ErrSyntax, `offset 4: expected the end of the text, found "x": a number must`},
	{`$a(x) = \{0b\} x^{3} + \{0d\}$`, ErrSyntax, "cannot be a coefficient"},
	{"0x03 * y", ErrSyntax, "cannot be a coefficient"},
	{"{57} x {83}", ErrSyntax, "offset 5: expected the end"},
	{"0x11B - AES", ErrSyntax, `offset 6: expected the end of the text, found "-": a number must`},
	{"{53}h", ErrSyntax, `offset 4: expected the end of the text, found "h": a number must`},
	{"0x1g", ErrSyntax, `offset 3: expected the end of the text, found "g"`},
	{"0x1)", ErrSyntax, `offset 3: expected the end of the text, found ")"`},
	{"x^2 + {01}·x", ErrSyntax, "offset 6: a number must"},
	{"x + 0x03", ErrSyntax, "offset 4: a number must"},
	{"x + {y}", ErrSyntax, "offset 4: expected a term"},
	{"x^2 + 0x + 1", ErrSyntax, `offset 7: expected "+"`},
	{"x^8 XOR x^4 XOR 1", ErrSyntax, `offset 4: expected "+", found "X"`},
	{"(x+1) + x", ErrSyntax, `offset 6: expected the end of the text, found "+": one pair of parentheses`},
	{`x - \left(x+1\right)`, ErrSyntax, "offset 4: one pair of parentheses"},
	{"-(x+1) + x", ErrSyntax, "offset 1: one pair of parentheses"},
	{"((x+1))", ErrSyntax, "offset 1: one pair of parentheses"},
	{"(x+1)^2", ErrSyntax, "offset 5:"},
	{"z8^5 + z8^4 + z8^3", ErrSyntax, "offset 2: a variable is a single letter, and digits after it are its exponent"},
	{"1 + z8 ** 5", ErrSyntax, "offset 6: a variable is a single letter"},
	{"z8⁵", ErrSyntax, "offset 2: a variable is a single letter"},
	{"z99999^2", ErrInvalid, "limit"},
	{"(x+1", ErrSyntax, `offset 4: expected ")"`},
	{"x+1)", ErrSyntax, "offset 3:"},
	{`\left(x+1)`, ErrSyntax, "offset 9:"},
	{"()", ErrSyntax, "offset 1: expected a term"},
	{"(53)", ErrSyntax, "bare number"},
	{`$\left( a \right)$`, ErrSyntax, "write 0xa or a^1"},
	{`\{07}`, ErrSyntax, "offset 4:"},
	{`\{1\}\{1b\}`, ErrSyntax, "each of several"},
	{"m(y) = x + 1", ErrSyntax, `offset 7: "x" could be a typing error for "y"`},
	{"m(x) = x + 1 = 0", ErrSyntax, "offset 13: an equation is supported only in the form m(x) ="},
	{"x^8 = x^4 + x^3 + x + 1", ErrSyntax, "offset 4: an equation"},
	{"m = x + 1", ErrSyntax, "offset 2: an equation"},
	{"mod(x) = x + 1", ErrSyntax, "offset 1:"},
	{"m x = x + 1", ErrSyntax, "offset 2:"},
	{"(x) = x + 1", ErrSyntax, "offset 4: an equation"},
	{"x(x) = x + 1", ErrSyntax, "offset 1:"},
	{"m() = x + 1", ErrSyntax, "offset 1:"},
	{"m(x = x + 1", ErrSyntax, "offset 1:"},
	{"m(x) x + 1", ErrSyntax, "offset 1:"},
	{"m(x) =", ErrSyntax, "offset 6: expected a term"},
	{"⊕ x", ErrSyntax, "offset 0:"},
	{"x +", ErrSyntax, "offset 3: expected a term such as x^3, x or 1, found the end"},
	{"+ x", ErrSyntax, "offset 0:"},
	{"x ++ 1", ErrSyntax, "offset 3:"},
	{"x + 2", ErrSyntax, "offset 4: the coefficient 2 could be an integer to take modulo 2, or a byte"},
	{"3*x^2 + 1", ErrSyntax, "coefficient 3"},
	{"x + %", ErrSyntax, `offset 4: expected a term such as x^3, x or 1, found "%"`},
	{"x + 10", ErrSyntax, "offset 4:"},
	{"x² + y", ErrSyntax, `offset 6: "y" could be a typing error for "x", or a second variable`},
	{"a + A", ErrSyntax, "second variable"},
	{"0*y + x", ErrSyntax, "second variable"},
	{"a", ErrSyntax, "could be a hex number or a power; write 0xa or a^1"},
	{"d8", ErrSyntax, "write 0xd8 or d^8"},
	{"x53", ErrSyntax, "write 0x53 or x^53"},
	{"$ X8 $.", ErrSyntax, "offset 2: this could be a hex number or a power"},
	{"-E.", ErrSyntax, "write 0xE or E^1"},
	{"h11", ErrSyntax, "write 0x11 or h^11"},
	{"x1b", ErrSyntax, "write a hex number as 0x1b"},
	{"285", ErrSyntax, "could be decimal, hex or binary"},
	{"1b + 1", ErrSyntax, "offset 1:"},
	{"x^8 + 0x1", ErrSyntax, "offset 6:"},
	{"x 8 + 1", ErrSyntax, "offset 2:"},
	{"x8^2", ErrSyntax, "offset 2:"},
	{"xⁿ + 1", ErrSyntax, "offset 1:"},
	{"ⁿ + 1", ErrSyntax, "offset 0:"},
	{"1*1", ErrSyntax, "offset 2:"},
	{"1**x", ErrSyntax, "offset 2:"},
	{"--x", ErrSyntax, "offset 1:"},
	{"x -", ErrSyntax, "offset 3:"},
	{"-0x53", ErrSyntax, "offset 1:"},
	{"x + 1...", ErrSyntax, "offset 6: expected the end"},
	{"x^1.5", ErrSyntax, "offset 4:"},
	{"x. + 1", ErrSyntax, "offset 3:"},
	{"$x + 1", ErrSyntax, `expected "$"`},
	{"x + 1$", ErrSyntax, "offset 5:"},
	{"$x$ + 1", ErrSyntax, "offset 4: expected the end of the text"},
	{`1 + \cdots`, ErrSyntax, "offset 4:"},
	{"2x", ErrSyntax, "offset 0:"},
	{"x x", ErrSyntax, `offset 2: expected "+"`},
	{"x^1 3", ErrSyntax, "offset 4:"},
	{"x^2³", ErrSyntax, "offset 3:"},
	{"x^", ErrSyntax, "offset 2: expected an exponent"},
	{"x^-1", ErrSyntax, "offset 2:"},
	{"x^{3", ErrSyntax, `offset 4: expected "}"`},
	{"x^{}", ErrSyntax, "offset 3:"},
	{"0x", ErrSyntax, "offset 2: expected a hex digit"},
	{"0x 1", ErrSyntax, "offset 2:"},
	{"0x1__1", ErrSyntax, "offset 4:"},
	{"0x1_", ErrSyntax, "offset 4:"},
	{"0x1 1", ErrSyntax, "offset 4:"},
	{"0x1 + x", ErrSyntax, "a number must"},
	{"0b102", ErrSyntax, "offset 4:"},
	{"{}", ErrSyntax, "offset 1:"},
	{"{53", ErrSyntax, `expected "}"`},
	{"{1}{1b}", ErrSyntax, "offset 1: each of several groups in braces must be one byte"},
	{"{01}{b}", ErrSyntax, "offset 5: each of several"},
	{"{0x1}{0x1b}", ErrSyntax, "offset 1: each of several"},
	{"{0x01}{0x11b}", ErrSyntax, "offset 7: each of several"},
	{"{0x}", ErrSyntax, "offset 3: expected a hex digit"},
	{"{0x0x53}", ErrSyntax, `offset 4: expected "}"`},
	{"{0x01, 0x1b}", ErrSyntax, `offset 5: expected "}"`},
	{"{0b1010011}", ErrSyntax, "offset 1: these digits could be hex or binary; write 0x0b1010011 or 0b1010011,"},
	{"{0B_101_0011}", ErrSyntax, "write 0x0B1010011 or 0b1010011,"},
	{"x^{0x53}", ErrSyntax, "offset 4:"},
	{"1 2 3 4", ErrSyntax, `offset 2: expected "+"`},
	{"1010 1010 1010 1010 1010", ErrSyntax, "write it as 0b10101010101010101010 if"},
	{"1010 1010 1010 1010 1010 1", ErrSyntax, "write it as 0b10101010101010101010... if"},
	{"x\uFEFF", ErrSyntax, "offset 1:"},
	{"\xff\xfex\x00", ErrSyntax, "UTF-8"},
	{"x\x00^\x002\x00", ErrSyntax, "UTF-8"},
	{"1 + x^65537", ErrInvalid, "offset 6: the degree is above the limit of 65536"},
	{"1 + x65537", ErrInvalid, "limit"},
	{"x⁶⁵⁵³⁷", ErrInvalid, "limit"},
	{"x^18446744073709551617", ErrInvalid, "limit"},
}

func TestParsePoly(t *testing.T) {
	for _, tt := range goodTexts {
		if got, err := ParsePoly(tt.text); err != nil || !got.Equal(PolyFromUint64(tt.want)) {
			t.Errorf("ParsePoly(%q) = %#x, %v; want %#x", tt.text, got, err, tt.want)
		}
	}
	for _, tt := range badTexts {
		wantError(t, errorOf(ParsePoly(tt.text)), tt.sentinel, tt.cause)
		wantError(t, errorOf(ParseElement(tt.text)), tt.sentinel, tt.cause)
	}
	wantError(t, errorOf(ParseElement("0x11B")), ErrInvalid, "degree 8")
}

func TestEverySyntaxErrorEndsWithTheAcceptedForms(t *testing.T) {
	const sum, number = "x^6 + x + 1", "0x53"
	for _, tt := range badTexts {
		message := fmt.Sprint(errorOf(ParsePoly(tt.text)))
		hasForms := strings.HasSuffix(message, "; the accepted forms are a sum such as "+sum+", and a number such as "+number)
		if hasForms != (tt.sentinel == ErrSyntax) {
			t.Errorf("got the error %s", message)
		}
	}
	if err := errors.Join(errorOf(ParseElement(sum)), errorOf(ParseElement(number))); err != nil {
		t.Errorf("the advice leads to the error %v", err)
	}
}

// Each spelling that an error suggests for a text with two readings must give one of those readings.
func TestAdviceOnTwoReadings(t *testing.T) {
	spelling := regexp.MustCompile(`\b(0[xb]\w+|\w\^\d+)`)
	for text, want := range map[string][]uint64{
		"{01100011}":   {0x01100011, 0x63},
		"{0b1010011}":  {0x0B1010011, 0x53},
		"d8":           {0xD8, 1 << 8},
		"x1b":          {0x1B},
		"1000 0101":    {0x85},
		"1010011_b":    {0x53},
		"(01010111)_2": {0x57},
	} {
		_, advice, _ := strings.Cut(fmt.Sprint(errorOf(ParsePoly(text))), "write ")
		advice, _, _ = strings.Cut(advice, ";")
		var got []uint64
		for _, suggested := range spelling.FindAllString(advice, -1) {
			bits, _ := poly(suggested).Uint64()
			got = append(got, bits)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: the advice %q leads to %#x, want %#x", text, advice, got, want)
		}
	}
}

func TestAdviceOnSums(t *testing.T) {
	for text, want := range map[string]uint64{
		"(x^6 + x) ⊕ (x^7 + 1)": 0xC3, "{57} ⊕ {83}": 0xD4, "x ⊕ 0x03": 1, "0x03 ⊕ x": 1, "x ⊕ (x + 1) ⊕ {10}": 0x11,
	} {
		wantError(t, errorOf(ParsePoly(text)), ErrSyntax, "parse each part, and add them with Add")
		var sum Poly
		for part := range strings.SplitSeq(text, "⊕") {
			sum = sum.Add(poly(part))
		}
		if !sum.Equal(PolyFromUint64(want)) {
			t.Errorf("%s: the advice leads to %#x, want %#x", text, sum, want)
		}
	}
}

func TestAdviceOnProducts(t *testing.T) {
	const text = "{03} · x^3"
	wantError(t, errorOf(ParsePoly(text)), ErrSyntax, "multiply them with Mul")
	if left, right, _ := strings.Cut(text, "·"); !poly(left).Mul(poly(right)).Equal(poly("x^4 + x^3")) {
		t.Error("the advice does not lead to the product")
	}
}

func TestAdviceOnTheVariableOfSageMath(t *testing.T) {
	const text = "z8^5 + z8^4 + z8 + 1"
	wantError(t, errorOf(ParsePoly(text)), ErrSyntax, "remove them from every term")
	wantError(t, errorOf(ParsePoly("z99999^5")), ErrInvalid, "degree") // the first fault counts
	if got := poly(strings.ReplaceAll(text, "z8", "z")); !got.Equal(PolyFromUint64(0x33)) {
		t.Errorf("the advice leads to %v", got)
	}
}

func TestAdviceOnRemainders(t *testing.T) {
	left, right, _ := strings.Cut("x^9 mod x^8 + x^4 + x^3 + x + 1", "mod")
	want := poly("x^5 + x^4 + x^2 + x")
	if _, rem, err := poly(left).DivMod(poly(right)); err != nil || !rem.Equal(want) || !Reduce(poly(left)).Poly().Equal(want) {
		t.Errorf("DivMod gives %v, %v, and Reduce gives %v", rem, err, Reduce(poly(left)))
	}
}

// α^9 is a different byte in each field, so the error must say which field its advice is for.
func TestAdviceOnHighDegrees(t *testing.T) {
	for _, err := range []error{
		errorOf(ParseElement("α^9")),
		errorOf(NewElement(poly("α^9").Coeffs()...)),
		new(Element).UnmarshalText([]byte("α^9")),
		new(Element).UnmarshalJSON([]byte("512")),
	} {
		wantError(t, err, ErrInvalid, "Reduce takes a Poly modulo 0x11b, the AES modulus")
		wantError(t, err, ErrInvalid, "QR's 0x11d, use the remainder from Poly.DivMod")
	}
	p := poly("α^9")
	if got, want := Reduce(p).Byte(), AES().Pow(2, 9); got != want {
		t.Errorf("Reduce gives %#x, want %#x", got, want)
	}
	_, rem, err := p.DivMod(PolyFromUint64(0x11D))
	if want := PolyFromUint64(uint64(QR().Exp(9))); err != nil || !rem.Equal(want) {
		t.Errorf("DivMod gives %#x, %v; want %#x", rem, err, want)
	}
}

// refusalLimit is the memory that refusing a text of any length may allocate. Most of it is for growing the bits of
// a polynomial up to the highest degree.
const refusalLimit = 64 << 10

// longText returns start, many copies of unit, and end. The copies take several times refusalLimit.
func longText(start, unit, end string) string {
	return start + strings.Repeat(unit, 4*refusalLimit/len(unit)) + end
}

// wantCheapRefusal checks that read fails for the given cause, with a short message and within limit bytes of memory.
func wantCheapRefusal(t *testing.T, name string, limit int, sentinel error, cause string, read func() error) {
	t.Helper()
	var err error
	guard.WantAllocatedWithin(t, name, uint64(limit), func() { err = read() })
	wantError(t, err, sentinel, cause)
	if n := len(fmt.Sprint(err)); n > 500 {
		t.Errorf("%s: the message is %d bytes long", name, n)
	}
}

func TestRefusingLongTextAllocatesLittle(t *testing.T) {
	digits := 2 << 20
	if guard.HasRaceDetector {
		digits /= 16
	}
	for _, tt := range []struct {
		text     string
		sentinel error
		cause    string
	}{
		{strings.Repeat("1 ", digits), ErrSyntax, "bare number"},
		{longText("", "1", ""), ErrSyntax, "bare number"},
		{longText("(", "1", ")_2"), ErrSyntax, "a subscript"},
		{longText("[", "1, ", "]"), ErrSyntax, "a list"},
		{longText("x", "1", ""), ErrSyntax, "hex number or a power"},
		{longText("x", "f", ""), ErrSyntax, "write a hex number"},
		{longText("x + ", "2", ""), ErrSyntax, "the coefficient"},
		{longText("", "1*x^{65536} - x⁷ + ", "y"), ErrSyntax, "second variable"},
		{longText("x^", "0", "!"), ErrSyntax, `found "!"`},
		{longText("", " ", ""), ErrSyntax, "expected a term"},
		{longText("", "\xff", ""), ErrSyntax, "UTF-8"},
		{longText("0x", "f", ""), ErrInvalid, "limit"},
		{longText("0b", "1_", "1"), ErrInvalid, "limit"},
		{longText("0x", "0_", ""), ErrSyntax, "expected a hex digit"},
		{longText("0x", "0", "1!"), ErrSyntax, `found "!"`},
		{longText("{", "f", "}"), ErrInvalid, "limit"},
		{longText("{0b", "1", "}"), ErrInvalid, "above the limit"},
		{longText("", "{01}{0x1b}", ""), ErrInvalid, "limit"},
		{longText("", "0x1 + {01} - ", "0b1"), ErrSyntax, "a number must"},
		{longText("x + 0x", "f", ""), ErrSyntax, "a number must"},
		{longText("", "0x1+", longText("0x1", " ", "")), ErrSyntax, "a number must"},
		{longText("", "{00}", "{0}"), ErrSyntax, "each of several"},
	} {
		text, quoted := []byte(tt.text), []byte(`"`+tt.text+`"`)
		for name, read := range map[string]func() error{
			"ParsePoly":             func() error { return errorOf(ParsePoly(tt.text)) },
			"ParseElement":          func() error { return errorOf(ParseElement(tt.text)) },
			"Poly.UnmarshalText":    func() error { return new(Poly).UnmarshalText(text) },
			"Element.UnmarshalText": func() error { return new(Element).UnmarshalText(text) },
			"Poly.UnmarshalJSON":    func() error { return new(Poly).UnmarshalJSON(quoted) },
			"Element.UnmarshalJSON": func() error { return new(Element).UnmarshalJSON(quoted) },
		} {
			limit := refusalLimit
			if strings.Contains(name, "Unmarshal") {
				limit += len(text) // These methods copy their input once.
			}
			wantCheapRefusal(t, fmt.Sprintf("%s of %.20q", name, tt.text), limit, tt.sentinel, tt.cause, read)
		}
	}
}

func TestParseLongNumbers(t *testing.T) {
	zeros := func(n int) string { return strings.Repeat("0", n) }
	for _, text := range []string{
		"0x1" + zeros(syntax.MaxDegree/4), "0b1" + zeros(syntax.MaxDegree),
		"0x" + zeros(1e5) + "1" + zeros(syntax.MaxDegree/4),
	} {
		if got, err := ParsePoly(text); err != nil || got.String() != "x^65536" {
			t.Errorf("ParsePoly(%.10q...) has degree %d, error %v", text, got.Degree(), err)
		}
	}
	for _, text := range []string{
		"0x2" + zeros(syntax.MaxDegree/4), "0b10" + zeros(syntax.MaxDegree), "0x1" + zeros(1e5),
	} {
		_, err := ParsePoly(text)
		wantError(t, err, ErrInvalid, "limit")
		if n := len(fmt.Sprint(err)); n > 200 {
			t.Errorf("the message is %d bytes long", n)
		}
	}
}

func FuzzParsePoly(f *testing.F) {
	for _, tt := range goodTexts {
		f.Add(tt.text)
	}
	for _, tt := range badTexts {
		f.Add(tt.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := ParsePoly(text)
		if err != nil {
			if !errors.Is(err, ErrSyntax) && !errors.Is(err, ErrInvalid) {
				t.Fatalf("unexpected kind of error: %v", err)
			}
			return
		}
		for _, printed := range []string{string(must(p.MarshalText())), fmt.Sprintf("%#x", p), fmt.Sprintf("%#b", p)} {
			if again, err := ParsePoly(printed); err != nil || !again.Equal(p) {
				t.Fatalf("%q prints as %q, which reads as %v, %v", text, printed, again, err)
			}
		}
	})
}
