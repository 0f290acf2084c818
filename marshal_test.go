package gf256

import (
	"bytes"
	"encoding"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"math/big"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gf256/gf256/internal/guard"
	"github.com/gf256/gf256/internal/syntax"
)

// Users store this text, so it must never change.
func TestJSON(t *testing.T) {
	type record struct {
		P, Zero Poly
		E       Element
		M       map[Element]int
	}
	const stored = `{"P":"x^200 + x + 1","Zero":"0","E":"x^6 + x^4 + x + 1","M":{"x":7}}`
	want := record{P: poly("x^200+x+1"), E: FromByte(0x53), M: map[Element]int{FromByte(2): 7}}
	if got := string(must(json.Marshal(want))); got != stored {
		t.Errorf("Marshal = %s, want %s", got, stored)
	}
	var got record
	if err := json.Unmarshal([]byte(stored), &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("Unmarshal = %v, %v; want %v", got, err, want)
	}
}

func TestMarshalRefusesWhatCannotBeRead(t *testing.T) {
	largest := randomPoly(newRand(), syntax.MaxDegree)
	var got Poly
	if err := got.UnmarshalText(must(largest.MarshalText())); err != nil || !got.Equal(largest) {
		t.Errorf("degree %d does not read back: %v", syntax.MaxDegree, err)
	}
	wantError(t, errorOf(largest.Mul(poly("x")).MarshalText()), ErrInvalid, "65537")
}

func TestFailedUnmarshalKeepsTheValue(t *testing.T) {
	p, a := poly("x"), one
	wantError(t, p.UnmarshalText([]byte("x + y")), ErrSyntax, "offset 4")
	wantError(t, a.UnmarshalText([]byte("x^8")), ErrInvalid, "degree 8")
	if p.String() != "x" || a != one {
		t.Errorf("the values became %v and %v", p, a)
	}
}

func TestUnmarshalJSON(t *testing.T) {
	for text, want := range map[string]byte{
		"0": 0, "1": 1, "10": 10, " 255 ": 255, "null": 7, `"x\u002b1"`: 3, `"\ud835\udc65"`: 2, `"0x10"`: 16,
	} {
		a, p := FromByte(7), PolyFromUint64(7)
		errA, errP := json.Unmarshal([]byte(text), &a), json.Unmarshal([]byte(text), &p)
		if errA != nil || errP != nil || a.Byte() != want || !p.Equal(a.Poly()) {
			t.Errorf("%s: got %v, %v and %v, %v; want %#x", text, a, errA, p, errP, want)
		}
	}

	power := func(n uint) string { return new(big.Int).Lsh(big.NewInt(1), n).String() }
	var largest Poly
	if err := json.Unmarshal([]byte(power(syntax.MaxDegree)), &largest); err != nil || largest.String() != "x^65536" {
		t.Errorf("2^65536 has degree %d, error %v", largest.Degree(), err)
	}
	for _, tt := range []struct {
		text     string
		sentinel error
		cause    string
	}{
		{"-1", ErrInvalid, "has a sign"},
		{"1.5", ErrInvalid, "fraction"},
		{"1e2", ErrInvalid, "exponent"},
		{power(syntax.MaxDegree + 1), ErrInvalid, "above the limit"},
		{strings.Repeat("9", 1e6), ErrInvalid, "above the limit"},
		{`"83"`, ErrSyntax, "bare number"},
		{"true", ErrSyntax, "not a string or a number"},
		{"[1]", ErrSyntax, "not a string or a number"},
		{"1 1", ErrSyntax, "not a string or a number"},
		{"", ErrSyntax, "not a string or a number"},
		{"01", ErrSyntax, "not a string or a number"},
		{`"x`, ErrSyntax, "not a string or a number"},
		{"\"x\xff\"", ErrSyntax, "not valid UTF-8"},
	} {
		a, p := FromByte(7), PolyFromUint64(7)
		wantError(t, a.UnmarshalJSON([]byte(tt.text)), tt.sentinel, tt.cause)
		wantError(t, p.UnmarshalJSON([]byte(tt.text)), tt.sentinel, tt.cause)
		if a.Byte() != 7 || !p.Equal(a.Poly()) {
			t.Errorf("%.20s: the values became %v and %v", tt.text, a, p)
		}
	}
	wantError(t, json.Unmarshal([]byte("256"), new(Element)), ErrInvalid, "degree 8")
}

// jsonOverhead returns the memory that encoding/json needs for a string, beyond one copy of it. That depends on the
// version of Go, and on the race detector.
func jsonOverhead(quoted []byte) int {
	return max(0, int(guard.Allocated(func() { json.Unmarshal(quoted, new(string)) }))-len(quoted))
}

func TestRefusingLongJSONAllocatesLittle(t *testing.T) {
	for _, tt := range []struct {
		text     string
		isString bool
		sentinel error
		cause    string
	}{
		{longText("[", "1,", "1]"), false, ErrSyntax, "not a string or a number"},
		{longText("{", `"a":1,`, `"a":1}`), false, ErrSyntax, "not a string or a number"},
		{longText("", "[", ""), false, ErrSyntax, "not a string or a number"},
		{longText(`"`, "1 ", ""), false, ErrSyntax, "not a string or a number"},
		{longText("", "1 ", ""), false, ErrSyntax, "not a string or a number"},
		{longText("", "9", ""), false, ErrInvalid, "above the limit"},
		{strings.Repeat("9", syntax.MaxDegree/3), false, ErrInvalid, "above the limit"},
		{longText("0.", "9", ""), false, ErrInvalid, "fraction"},
		{longText(`"`, `1\t`, `"`), true, ErrSyntax, "bare number"},
	} {
		data, limit := []byte(tt.text), refusalLimit+len(tt.text)
		if tt.isString {
			limit += jsonOverhead(data)
		}
		for _, value := range []json.Unmarshaler{new(Poly), new(Element)} {
			name := fmt.Sprintf("%T from %.20q", value, tt.text)
			wantCheapRefusal(t, name, limit, tt.sentinel, tt.cause, func() error { return value.UnmarshalJSON(data) })
		}
	}
}

func TestGob(t *testing.T) {
	type record struct {
		P, Zero Poly
		List    []Element
		M       map[Element]Poly
	}
	want := record{P: poly("x^200+x+1"), List: allElements(), M: map[Element]Poly{zero: poly("x"), one: {}}}
	var stored bytes.Buffer
	var got record
	if err := gob.NewEncoder(&stored).Encode(want); err != nil || !strings.Contains(stored.String(), "x^200 + x + 1") {
		t.Fatalf("stored %q, error %v", stored.String(), err)
	}
	if err := gob.NewDecoder(&stored).Decode(&got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAppendText(t *testing.T) {
	for _, tt := range []struct {
		value encoding.TextAppender
		want  string
	}{{FromByte(0x53), "p = x^6 + x^4 + x + 1"}, {poly("x^70"), "p = x^70"}, {Poly{}, "p = 0"}} {
		if got := must(tt.value.AppendText([]byte("p = "))); string(got) != tt.want {
			t.Errorf("got %q, want %q", got, tt.want)
		}
		if _, ok := tt.value.(encoding.BinaryMarshaler); ok {
			t.Errorf("%T has MarshalBinary, which some encoders would prefer to the text that they stored", tt.value)
		}
	}
	got, err := poly("x^65536").Mul(poly("x")).AppendText([]byte("kept"))
	wantError(t, err, ErrInvalid, "65537")
	if string(got) != "kept" {
		t.Errorf("a failed AppendText returned %.20q", got)
	}
}

type (
	embedding struct {
		Element
		Name string
	}
	embeddingPoly struct {
		Poly
		Name string
	}
	embeddingWithText struct{ embedding }
	naming            struct {
		E    Element
		Name string
	}
)

func (e embeddingWithText) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%v;%s", e.Element, e.Name), nil
}

func (e *embeddingWithText) UnmarshalText(text []byte) error {
	value, name, _ := bytes.Cut(text, []byte(";"))
	e.Name = string(name)
	return e.Element.UnmarshalText(value)
}

// Each sentence on embedding in the doc of Element.UnmarshalJSON, and the changelog's step for lost fields, has a check here.
func TestEmbeddingLosesTheOtherFields(t *testing.T) {
	a := FromByte(3)
	for name, store := range map[string]func(from, to any) error{
		"JSON": func(from, to any) error { return json.Unmarshal(must(json.Marshal(from)), to) },
		"gob": func(from, to any) error {
			var stored bytes.Buffer
			must(0, gob.NewEncoder(&stored).Encode(from))
			return gob.NewDecoder(&stored).Decode(to)
		},
	} {
		for _, tt := range []struct{ stored, want any }{
			{embedding{a, "volt"}, embedding{a, ""}},
			{embeddingPoly{a.Poly(), "volt"}, embeddingPoly{a.Poly(), ""}},
			{naming{a, "volt"}, naming{a, "volt"}},
			{embedding{a, "volt"}, a},
			{embeddingPoly{a.Poly(), "volt"}, a.Poly()},
		} {
			got := reflect.New(reflect.TypeOf(tt.want))
			if err := store(tt.stored, got.Interface()); err != nil || !reflect.DeepEqual(got.Elem().Interface(), tt.want) {
				t.Errorf("%s does not read a %T back as the expected %T: the error is %v", name, tt.stored, tt.want, err)
			}
		}

		// It depends on the version of Go whether JSON loses Name in writing, or fails to read the text back.
		var got embeddingWithText
		if store(embeddingWithText{embedding{a, "volt"}}, &got) == nil && got.Name != "" {
			t.Errorf("%s: the struct's own MarshalText is enough", name)
		}
	}
}

type (
	namingWithUnmarshal naming
	namingWithText      struct{ namingWithUnmarshal }
)

func (n namingWithText) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%v;%s", n.E, n.Name), nil
}

func (n *namingWithUnmarshal) UnmarshalText(text []byte) error {
	value, name, _ := bytes.Cut(text, []byte(";"))
	n.Name = string(name)
	return n.E.UnmarshalText(value)
}

// This test follows the upgrade step in docs/changelog.md. The text is what embeddingWithText wrote in release 238eea4.
func TestANamedFieldReadsTheOldTextOfAnEmbeddingStruct(t *testing.T) {
	const old = `"x + 1;volt"`
	var both namingWithText
	if err := json.Unmarshal([]byte(old), &both); err != nil || string(must(json.Marshal(both))) != old {
		t.Errorf("got %v, %v", both, err)
	}
	var one namingWithUnmarshal
	if err := json.Unmarshal([]byte(old), &one); err != nil || one != (namingWithUnmarshal{FromByte(3), "volt"}) {
		t.Errorf("without MarshalText: got %v, %v", one, err)
	}
	if written := must(json.Marshal(one)); json.Unmarshal(written, &one) == nil {
		t.Errorf("without MarshalText, %s can be read back", written)
	}
}

// A type that embeds Element or Poly inherits each of these, so one more could break what it has stored.
func TestNoFurtherMethodsForEncoders(t *testing.T) {
	want := []string{"AppendText", "GobDecode", "GobEncode", "MarshalText", "UnmarshalJSON", "UnmarshalText"}
	forEncoders := regexp.MustCompile(`^(Append|Gob|Marshal|Unmarshal|Scan|Value|LogValue)`)
	for _, typ := range []reflect.Type{reflect.TypeFor[*Element](), reflect.TypeFor[*Poly]()} {
		var got []string
		for i := range typ.NumMethod() {
			if name := typ.Method(i).Name; forEncoders.MatchString(name) {
				got = append(got, name)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v has %v", typ, got)
		}
	}
}
