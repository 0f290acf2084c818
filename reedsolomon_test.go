package gf256

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomCode picks the field, its generator, the first root and the step at random.
func randomCode(rng *rand.Rand, parity int) *ReedSolomon {
	for {
		f, _ := allFields()[rng.IntN(30)].WithGenerator(byte(rng.Uint32()))
		if c, err := NewReedSolomon(RSParams{f, parity, rng.IntN(255), rng.IntN(255)}); err == nil {
			return c
		}
	}
}

// isCodeword applies the definition in RSParams, and shares no table with ReedSolomon.
func isCodeword(p RSParams, word []byte) bool {
	beta := p.Field.Generator()
	if p.RootStep != 0 {
		beta = p.Field.Exp(p.RootStep)
	}
	for i := range p.Parity {
		if p.Field.evaluate(word, p.Field.Pow(beta, uint(p.FirstRoot+i))) != 0 {
			return false
		}
	}
	return true
}

// Users store these bytes, so they must never change.
func TestKnownParity(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		for _, tt := range []struct {
			name         string
			params       RSParams
			data, parity string
		}{
			{"QR 1-M", QRParams(10), "10200c566180ec11ec11ec11ec11ec11", "a524d4c1ed36c7872c55"},
			{"Data Matrix", DataMatrixParams(5), "8ea4ba", "7219055866"},
			{"hello world", QRParams(12), "68656c6c6f20776f726c64", "3f4179b2bcdc0171b9e3e23d"},
			{"step 0", RSParams{Field: QR(), Parity: 12}, "68656c6c6f20776f726c64", "3f4179b2bcdc0171b9e3e23d"},
			{"CCSDS", CCSDSParams(32), "01", "5b7f56101e0deb61a5082a3656ab207120ab56362a08a561eb0d1e10567f5b01"},
		} {
			c := must(NewReedSolomon(tt.params))
			if got := must(c.Encode(nil, fromHex(tt.data))); !bytes.Equal(got, fromHex(tt.data+tt.parity)) {
				t.Errorf("%s: got %x, want %s %s", tt.name, got, tt.data, tt.parity)
			}
			if c.Params() != tt.params {
				t.Errorf("%s: Params() = %v", tt.name, c.Params())
			}
		}
	})
}

func TestEncodeAndVerifyAtEveryParity(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for parity := 1; parity <= 254; parity++ {
			c := randomCode(rng, parity)
			if size := len(c.remainders.entries) + len(c.atRoots.entries) + len(c.finder.powers.entries); size > 140<<10 {
				t.Errorf("parity %d: %d bytes of tables", parity, size)
			}
			for _, dataLen := range []int{1, 1 + rng.IntN(255-parity), 255 - parity} {
				data := randomBytes(rng, dataLen)
				word := must(c.Encode(nil, data))
				if len(word) != dataLen+parity || !bytes.HasPrefix(word, data) || !isCodeword(c.Params(), word) || !c.Verify(word) {
					t.Fatalf("parity %d: %x is encoded as %x", parity, data, word)
				}
				for _, i := range []int{0, dataLen - 1, dataLen, len(word) - 1} {
					word[i] ^= 0x40
					if c.Verify(word) {
						t.Fatalf("parity %d: Verify misses a change at %d of %d", parity, i, len(word))
					}
					word[i] ^= 0x40
				}
			}
		}
	})
}

func TestGeneratorPolynomial(t *testing.T) {
	if got := must(NewReedSolomon(QRParams(10))).Generator(); !bytes.Equal(got, fromHex("01d8c29f6fc75e5f719dc1")) {
		t.Errorf("QR's generator of degree 10 is %x", got)
	}
	rng := newRand()
	for _, parity := range []int{1, 2, 32, 33, 254} {
		c := randomCode(rng, parity)
		clear(c.Generator())
		if g := c.Generator(); len(g) != parity+1 || g[0] != 1 || !isCodeword(c.Params(), g) {
			t.Errorf("%v has the generator %x", c, g)
		}
	}
	wantPanic(t, "not initialized", func() { new(ReedSolomon).Generator() })
}

func TestShortWordsStandForLeadingZeros(t *testing.T) {
	c := must(NewReedSolomon(RSParams{Field: QR(), Parity: 16, FirstRoot: 1}))
	data, zeros := randomBytes(newRand(), 32), make([]byte, 239-32)
	if !c.Verify(must(c.Encode(nil, slices.Concat(zeros, data)))[len(zeros):]) {
		t.Error("a word without its leading zeros is refused")
	}
	asInFX25 := must(c.Encode(nil, slices.Concat(data, zeros)))
	if c.Verify(slices.Concat(data, asInFX25[239:])) {
		t.Error("a word without the zeros before its parity is accepted")
	}
}

func TestRootStepIsAnyCoprimeExponent(t *testing.T) {
	for _, step := range []int{-1, 254, 256, math.MaxInt, math.MinInt} {
		p := RSParams{QR(), 6, 254, step}
		if word := must(must(NewReedSolomon(p)).Encode(nil, []byte("step"))); !isCodeword(p, word) {
			t.Errorf("step %d: %x is not a codeword", step, word)
		}
	}
}

func TestEncodeAppends(t *testing.T) {
	c := must(NewReedSolomon(DataMatrixParams(5)))
	word := fromHex("8ea4ba7219055866")
	// The data may lie anywhere in the memory that is being appended to.
	for prefix := range 4 {
		for at := range 12 {
			buf := bytes.Repeat([]byte{0xEE}, 16)
			copy(buf[at:], word[:3])
			want := slices.Concat(buf[:prefix], word, buf[prefix+len(word):])
			got := must(c.Encode(buf[:prefix], buf[at:at+3]))
			if !bytes.Equal(buf, want) || !bytes.Equal(got, want[:prefix+len(word)]) {
				t.Errorf("prefix %d, data at %d: got %x in %x", prefix, at, got, buf)
			}
		}
	}
	tight := fromHex("8ea4ba")
	if got := must(c.Encode(tight[:0:3], tight)); !bytes.Equal(got, word) {
		t.Errorf("without spare capacity: got %x", got)
	}
}

func TestReedSolomonErrors(t *testing.T) {
	for _, tt := range []struct {
		params RSParams
		cause  string
	}{
		{RSParams{Parity: 4}, "Field is not initialized"},
		{RSParams{Field: &Field{}, Parity: 4}, "Field is not initialized"},
		{QRParams(0), "Parity 0"},
		{QRParams(255), "Parity 255"},
		{RSParams{QR(), 4, -1, 1}, "FirstRoot -1"},
		{RSParams{QR(), 4, 255, 1}, "FirstRoot 255"},
		{RSParams{QR(), 4, 0, 3}, "RootStep 3"},
		{RSParams{QR(), 4, 0, -5}, "RootStep -5"},
		{RSParams{QR(), 4, 0, 34}, "RootStep 34"},
		{RSParams{QR(), 4, 0, 255}, "RootStep 255"},
	} {
		wantError(t, errorOf(NewReedSolomon(tt.params)), ErrInvalid, tt.cause)
	}

	c := must(NewReedSolomon(QRParams(10)))
	for _, n := range []int{0, 246} {
		got, err := c.Encode([]byte("kept"), make([]byte, n))
		if wantError(t, err, ErrInvalid, "1 to 245"); string(got) != "kept" {
			t.Errorf("a failed Encode returned %q", got)
		}
	}
	for _, n := range []int{0, 9, 10, 256} {
		wantError(t, errorOf(c.Correct(make([]byte, n), nil)), ErrInvalid, "11 to 255")
		if c.Verify(make([]byte, n)) {
			t.Errorf("Verify accepts %d bytes", n)
		}
	}
	for _, c := range []*ReedSolomon{nil, {}} {
		wantError(t, errorOf(c.Encode(nil, []byte{0})), ErrInvalid, "not initialized")
		wantError(t, errorOf(c.Correct([]byte{0}, nil)), ErrInvalid, "not initialized")
		if c.Verify([]byte{0}) {
			t.Error("Verify accepts a word without a code")
		}
	}
}
