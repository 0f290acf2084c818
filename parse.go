package gf256

// ParsePoly reads a polynomial that is written as a sum of terms, or as one number whose bits are
// the coefficients:
//
//	x^8 + x^4 + x^3 + x + 1    in any order, with any one letter as the variable
//	x**8 + x^{4} + x³ + x2     the exponents of Python, TeX, print and text copied from a browser
//	1*D^2 + 0*D - 1            coefficients of 0 and 1; a minus sign, which here is the same as plus
//	0x11B    0b1_0001_1011     hexadecimal and binary, as in Go
//	{53}     {01}{1b}          hexadecimal, as in FIPS 197
//
// A repeated term cancels. Unicode spaces are ignored, except within a number, and so are a leading
// byte-order mark, TeX's $ signs around the text, and a full stop after it. The letters x, X and the
// italic 𝑥 are one variable.
//
// Anything else is [ErrSyntax], with the byte offset of the fault. That includes text with two
// readings: two different variables, a coefficient above 1, eight binary digits in braces, and a lone
// token that could be a hex number, such as 285, a, d8 or x53. A term of degree above 65,536 is
// [ErrInvalid].
func ParsePoly(s string) (Poly, error) {
	const byteOrderMark = "\uFEFF"
	text := &scanner{input: s, rest: s}
	text.accept(byteOrderMark)
	closer := text.openMath()

	parse, more := text.sum, `"+"`
	if text.atNumber() {
		parse, more = text.number, "the end of the text after a number"
	}
	p, err := parse()
	if err != nil {
		return Poly{}, err
	}

	stopped := text.acceptSpaced(".")
	if err := text.closeWith(closer); err != nil {
		return Poly{}, err
	}
	if stopped = stopped || text.acceptSpaced("."); stopped || closer != "" {
		more = "the end of the text"
	}
	if text.rest != "" {
		return Poly{}, text.expected(more)
	}
	return p, nil
}

// ParseElement reads what [ParsePoly] reads. A degree above 7 is [ErrInvalid]; use [Reduce] on the
// Poly if it is meant.
func ParseElement(s string) (Element, error) {
	p, err := ParsePoly(s)
	if err != nil {
		return Element{}, err
	}
	return exactElement(p)
}

// openMath consumes what opens a formula in TeX, and returns what must close it, or "".
func (s *scanner) openMath() (closer string) {
	for _, pair := range [][2]string{{"$$", "$$"}, {"$", "$"}, {`\(`, `\)`}, {`\[`, `\]`}} {
		if s.acceptSpaced(pair[0]) {
			return pair[1]
		}
	}
	return ""
}
