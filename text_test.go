package gf256

import (
	"fmt"
	"testing"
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
		{must(NewReedSolomon(RSParams{Field: AES(), Parity: 4})), "ReedSolomon(modulus 0x11b, generator 3, parity 4, first root 0, root step 1)"},
		{ccsds, "ReedSolomon(modulus 0x187, generator 2, parity 32, first root 112, root step 11, interleave 5, reserve 2, dual basis)"},
		{must(NewErasureCode(10, 4, ZfecShards)), "ErasureCode(10+4, modulus 0x11d, ZfecShards)"},
		{[]ShardFormat{BackblazeShards, CauchyShards, -1}, "[BackblazeShards CauchyShards ShardFormat(-1)]"},
		{[]any{new(Field), new(Isomorphism), new(ReedSolomon), new(ErasureCode)}, "[invalid Field invalid Isomorphism invalid ReedSolomon invalid ErasureCode]"},
		{[]any{(*Field)(nil), (*Isomorphism)(nil), (*ReedSolomon)(nil), (*ErasureCode)(nil)}, "[invalid Field invalid Isomorphism invalid ReedSolomon invalid ErasureCode]"},
	} {
		if got := fmt.Sprint(tt.value); got != tt.want {
			t.Errorf("got %.200s, want %s", got, tt.want)
		}
	}
}
