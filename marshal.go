package gf256

import (
	"bytes"
	"encoding/json"
	"math/big"
	"strings"
	"unicode/utf8"

	"github.com/gf256/gf256/internal/syntax"
)

// Poly and Element must not get a MarshalBinary method. Some encoders would prefer that method to
// MarshalText, and could then no longer read the text that they have already stored.

// AppendText appends the text that [Poly.String] returns to b, and returns the extended slice. If
// the degree of p is above 65,536, AppendText returns b unchanged and [ErrInvalid], because
// [ParsePoly] could not read the text back.
func (p Poly) AppendText(b []byte) ([]byte, error) {
	if p.Degree() > syntax.MaxDegree {
		return b, errorf(ErrInvalid, "degree %d is above %d, the limit for text", p.Degree(), syntax.MaxDegree)
	}
	return p.appendTerms(b), nil
}

// AppendText appends the text that [Element.String] returns to b, and returns the extended slice.
// It never fails.
func (a Element) AppendText(b []byte) ([]byte, error) { return a.Poly().AppendText(b) }

// MarshalText returns the same text as [Poly.String]. If the degree of p is above 65,536, it
// returns [ErrInvalid].
func (p Poly) MarshalText() ([]byte, error) { return p.AppendText(nil) }

// MarshalText returns the same text as [Element.String]. It never fails.
func (a Element) MarshalText() ([]byte, error) { return a.AppendText(nil) }

// UnmarshalText parses text as [ParsePoly] does, and stores the result in p. If it returns an
// error, p is unchanged.
func (p *Poly) UnmarshalText(text []byte) error { return p.parse(string(text)) }

func (p *Poly) parse(text string) error {
	parsed, err := ParsePoly(text)
	if err == nil {
		*p = parsed
	}
	return err
}

// UnmarshalText parses text as [ParseElement] does, and stores the result in the receiver. If it
// returns an error, the receiver is unchanged.
func (a *Element) UnmarshalText(text []byte) error { return a.unmarshal((*Poly).UnmarshalText, text) }

// UnmarshalJSON sets p from a JSON string or number. It parses a string as [ParsePoly] does. The
// bits of a number are the coefficients, so 283 is x^8 + x^4 + x^3 + x + 1. In the other direction,
// encoding/json always writes a Poly as a string.
//
// UnmarshalJSON returns [ErrInvalid] if a number has a sign, a fraction or an exponent, or if the
// degree is above 65,536. It returns [ErrSyntax] for an array, an object or a boolean. An error
// leaves p unchanged. A JSON null also leaves p unchanged, but is not an error.
func (p *Poly) UnmarshalJSON(data []byte) error {
	// The first byte tells the type of a JSON value. Decoding into an "any" would build a long array or object,
	// only to refuse it.
	value := bytes.Trim(data, " \t\r\n")
	switch {
	case string(value) == "null":
		return nil
	case !utf8.Valid(data): // encoding/json would replace each bad byte by three
		return errorf(ErrSyntax, "JSON %s is not valid UTF-8", syntax.Quote(string(value)))
	case bytes.IndexByte(value, '"') == 0:
		var text string
		if json.Unmarshal(data, &text) == nil {
			return p.parse(text)
		}
	case bytes.IndexAny(value, "-0123456789") == 0 && json.Valid(data):
		return p.setDecimal(string(value))
	}
	return errorf(ErrSyntax, "JSON %s is not a string or a number", syntax.Quote(string(value)))
}

// setDecimal sets p to the bits of a JSON number.
func (p *Poly) setDecimal(digits string) error {
	if strings.Trim(digits, "0123456789") != "" {
		return errorf(ErrInvalid, "JSON number %s has a sign, a fraction or an exponent", syntax.Quote(digits))
	}
	// Each digit adds more than 3 bits, so a longer number is above the limit, and need not be converted.
	if len(digits) <= syntax.MaxDegree/3 {
		// A Word holds at least 9 digits. Without this capacity, SetString would allocate again every few Words.
		n := new(big.Int).SetBits(make([]big.Word, 0, len(digits)/9))
		n.SetString(digits, 10)
		if n.BitLen()-1 <= syntax.MaxDegree {
			return p.UnmarshalText(n.Append([]byte("0x"), 16))
		}
	}
	return errorf(ErrInvalid, "JSON number %s has a degree above the limit of %d",
		syntax.Quote(digits), syntax.MaxDegree)
}

// UnmarshalJSON is like [Poly.UnmarshalJSON], but it also returns [ErrInvalid] if the degree is
// above 7. So a JSON number must be from 0 to 255.
//
// Do not embed an Element or a Poly in a struct that you store. The struct inherits the methods for
// encoding, so JSON and gob write struct{ Element; Name string } without its Name, and report no
// error. Giving the struct its own MarshalText and UnmarshalText does not help, because JSON and gob
// prefer other methods that the struct inherits, such as UnmarshalJSON and GobEncode. Use a named field
// instead, as in struct{ E Element; Name string }.
func (a *Element) UnmarshalJSON(data []byte) error { return a.unmarshal((*Poly).UnmarshalJSON, data) }

// unmarshal decodes data with one of the Unmarshal methods of Poly, and stores the result in *a.
func (a *Element) unmarshal(method func(*Poly, []byte) error, data []byte) error {
	p := a.Poly()
	if err := method(&p, data); err != nil {
		return err
	}
	parsed, err := exactElement(p)
	if err == nil {
		*a = parsed
	}
	return err
}

// GobEncode implements [encoding/gob.GobEncoder]. It does the same as [Poly.MarshalText].
func (p Poly) GobEncode() ([]byte, error) { return p.MarshalText() }

// GobEncode implements [encoding/gob.GobEncoder]. It does the same as [Element.MarshalText].
func (a Element) GobEncode() ([]byte, error) { return a.MarshalText() }

// GobDecode implements [encoding/gob.GobDecoder]. It does the same as [Poly.UnmarshalText].
func (p *Poly) GobDecode(text []byte) error { return p.UnmarshalText(text) }

// GobDecode implements [encoding/gob.GobDecoder]. It does the same as [Element.UnmarshalText].
func (a *Element) GobDecode(text []byte) error { return a.UnmarshalText(text) }
