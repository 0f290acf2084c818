package gf256

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/frame"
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
			{"Micro QR M1, zint's for 12345", QRParams(2), "a3dad0", "6ec7"},
			{"a DVD's sector ID", QRParams(2), "001f52cf", "4ac8"},
			{"Data Matrix", DataMatrixParams(5), "8ea4ba", "7219055866"},
			{"hello world", QRParams(12), "68656c6c6f20776f726c64", "3f4179b2bcdc0171b9e3e23d"},
			{"step 0", RSParams{Field: QR(), Parity: 12}, "68656c6c6f20776f726c64", "3f4179b2bcdc0171b9e3e23d"},
			{"ARDOP, as rs_append in ardopcf's rrs.c computes it", RSParams{QR(), 4, 1, 254}, "6172646f70206672616d6521", "d57c9df8"},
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

// This test follows docs/reed-solomon.md. The checksum is that of the 2,178 bytes in the symbol that zint 2.11.1 draws
// for "zint -b DATAMATRIX --vers=24 -d hello".
func TestKnownDataMatrixOf144By144(t *testing.T) {
	data := []byte{'h' + 1, 'e' + 1, 'l' + 1, 'l' + 1, 'o' + 1, 129}
	for len(data) < 1558 { // The standard scrambles the padding by its position.
		data = append(data, byte((129+149*(len(data)+1)%253)%254+1))
	}
	c := withOptions(DataMatrixParams(62), RSOptions{Interleave: 10})
	symbol := must(c.Encode(nil, append([]byte{0, 0}, data...)))[2:]
	if sum := sha256.Sum256(symbol); !bytes.Equal(sum[:8], fromHex("b19eaa591551de00")) {
		t.Errorf("the %d bytes have the checksum %x", len(symbol), sum)
	}

	received := append([]byte{0, 0}, symbol...)
	spoil(newRand(), received[1400:][:310]) // This is the most that can be repaired.
	if changed, err := c.Correct(received, nil); err != nil || len(changed) != 310 || !bytes.Equal(received[2:], symbol) {
		t.Errorf("changed %d bytes, with the error %v", len(changed), err)
	}
}

func TestEncodeAndVerifyAtEveryParity(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for parity := 1; parity <= 254; parity++ {
			c := randomCode(rng, parity)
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

// The damage is beyond the radius of the word that was sent, and within that of one that is never sent.
func TestCorrectMayChangeAnInsertedZero(t *testing.T) {
	const dataLen = 32
	c := must(NewReedSolomon(RSParams{Field: QR(), Parity: 16, FirstRoot: 1}))
	padded := slices.Concat(randomBytes(newRand(), dataLen), make([]byte, 239-dataLen))
	padded[100] = 1
	received := must(c.Encode(nil, padded))
	clear(received[dataLen:239])
	if changed, err := c.Correct(received, nil); err != nil || !slices.Equal(changed, []int{100}) {
		t.Errorf("got %v, %v", changed, err)
	}
}

// This test follows "Punctured codes" in docs/reed-solomon.md. The bytes are the example of the (40,36) code in
// section 8.3.3.5.1 of IEEE 802.16-2004, which sends the four parity bytes before the data.
func TestKnownPuncturedWiMAX(t *testing.T) {
	const kept = 4
	sent := fromHex("493140bf" + "d4baa112f274963027d4889c96e3a952b315abfd92530732c06248f01922e091621ac100")
	data, c := sent[kept:], must(NewReedSolomon(QRParams(16)))
	whole := must(c.Encode(nil, data))
	if got := whole[len(data):][:kept]; !bytes.Equal(got, sent[:kept]) {
		t.Errorf("the parity of QRParams(16) begins with %x, want %x", got, sent[:kept])
	}
	if got := must(must(NewReedSolomon(QRParams(kept))).Encode(nil, data))[len(data):]; bytes.Equal(got, sent[:kept]) {
		t.Errorf("QRParams(%d) gives the punctured parity, %x", kept, got)
	}

	for _, tt := range []struct {
		name    string
		wrong   []int // positions in sent
		wantErr error
	}{
		{"no errors", nil, nil},
		{"one error", []int{20}, nil},
		{"two errors in the data", []int{4, 39}, nil},
		{"errors in the parity and the data", []int{0, 20}, nil},
		{"three errors, which four parity bytes cannot repair", []int{4, 20, 39}, ErrUncorrectable},
	} {
		received := slices.Clone(sent)
		for _, i := range tt.wrong {
			received[i] ^= 0x5A
		}
		word := slices.Concat(received[kept:], received[:kept], make([]byte, 16-kept))
		before, want := slices.Clone(word), whole
		if tt.wantErr != nil {
			want = before
		}
		changed, err := c.Correct(word, countTo(len(word))[len(sent):])
		if !errors.Is(err, tt.wantErr) || !bytes.Equal(word, want) || !slices.Equal(changed, differences(before, want)) {
			t.Errorf("%s: got %x, changed %v, with the error %v", tt.name, word, changed, err)
		}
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
		wantError(t, err, ErrInvalid, "1 to 245")
		if string(got) != "kept" {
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

func withOptions(p RSParams, o RSOptions) *ReedSolomon {
	return must(must(NewReedSolomon(p)).WithOptions(o))
}

// toDual follows the standard's table of the images of single bits, where the package takes traces.
func toDual(conventional []byte) []byte {
	dual, images := make([]byte, len(conventional)), fromHex("7baf99fa86ecef8d")
	for i, b := range conventional {
		for bit, image := range images {
			dual[i] ^= b >> bit & 1 * image
		}
	}
	return dual
}

// Users store and send these bytes, so they must never change.
func TestKnownCCSDS(t *testing.T) {
	// From a Suomi NPP downlink, derandomized; by way of the test data of bmflynn/ccsds-rs.
	captured := fromHex("" +
		"67ae9f480835f4ad39cd25e2f23b44c481adb22a985888cac34e90d65924885959971826a2961ca23d8b879958bdab29400411" +
		"0e501ad6917ee3a987539bd42f16ff0c271ac5b9106257625597251b4179319c3235b430e6fbcc78537e02106b149931f81984" +
		"e50cca463ad6bb4b0ca52d54f31e502710c02bff0c278c8048dc33c6daae4dc387412d3a41298a745003d998d599a9bc155133" +
		"fc3d3c2cf588136a427051953cac442abdadd36f353a04e792be7aaae2e144a8e5c40ccc4c997452723bc30415e84f7cb9dbdd" +
		"97c5f4c1fb3d392a706aff0307b20301001700f37019ead65159b18a7b9f1651291bfca283cc08adb2632139a58c9188232601")
	forEachBackend(t, func(t *testing.T) {
		plain, dual := must(NewReedSolomon(CCSDSParams(32))), withOptions(CCSDSParams(32), RSOptions{DualBasis: true})
		for c, parity := range map[*ReedSolomon]string{
			dual:  "ed4fefaf41250f29538d8f56de03bd6fe79c578096e5039a6432dbbb17b31a22",
			plain: "8e50b6703c77ba8a5ef2c638a604a0f9a39250b92469851ea1b9f8c2b8ba48d5",
		} {
			if got := must(c.Encode(nil, []byte{1, 2, 3})); !bytes.Equal(got[3:], fromHex(parity)) {
				t.Errorf("%v: got %x, want parity %s", c, got, parity)
			}
		}
		word, _ := damage(newRand(), captured, 16, 0)
		if _, err := dual.Correct(word, nil); err != nil || !bytes.Equal(word, captured) || plain.Verify(captured) {
			t.Errorf("the captured word became %x, %v", word, err)
		}
	})
	f := CCSDSParams(32).Field
	if CCSDSParams(32) != (RSParams{f, 32, 112, 11}) || CCSDSParams(16) != (RSParams{f, 16, 120, 11}) || f.Modulus() != 0x187 {
		t.Errorf("the parameters are %v and %v", CCSDSParams(32), CCSDSParams(16))
	}
}

// ccsdsRandomizer returns n bytes of the older, 255-bit sequence of CCSDS 131.0-B. Its shift register has the
// polynomial x^8 + x^7 + x^5 + x^3 + 1, and starts with all bits set.
func ccsdsRandomizer(n int) []byte {
	sequence, state := make([]byte, n), byte(0xFF)
	for i := range sequence {
		sequence[i] = state
		for range 8 {
			state = state<<1 | byte(bits.OnesCount8(state&0b1001_0101)&1)
		}
	}
	return sequence
}

// A full-length code is cyclic and linear, so some mistakes in the steps around it leave other valid frames.
func TestSuccessDoesNotProveTheFraming(t *testing.T) {
	if got := ccsdsRandomizer(5); !bytes.Equal(got, fromHex("ff480ec09a")) {
		t.Fatalf("the randomizer begins with %x", got)
	}
	for _, dual := range []bool{false, true} {
		for _, tt := range []struct {
			parity, depth    int
			randomizedPasses bool
		}{
			{32, 1, true}, {32, 2, true}, {32, 3, false}, {32, 4, true}, {32, 5, false}, {32, 8, true},
			{16, 3, false}, {16, 5, true},
		} {
			c := withOptions(CCSDSParams(tt.parity), RSOptions{Interleave: tt.depth, DualBasis: dual})
			sent := must(c.Encode(nil, randomBytes(newRand(), (255-tt.parity)*tt.depth)))
			inverted, randomized := bytes.Repeat([]byte{0xFF}, len(sent)), ccsdsRandomizer(len(sent))
			subtle.XORBytes(inverted, inverted, sent)
			subtle.XORBytes(randomized, randomized, sent)
			if !c.Verify(inverted) || c.Verify(randomized) != tt.randomizedPasses {
				t.Errorf("%v: inverted passes: %t; randomized passes: %t", c, c.Verify(inverted), c.Verify(randomized))
			}
			for _, before := range [][]byte{{0x1D}, fromHex("1acffc1d"), make([]byte, tt.parity/2*tt.depth)} {
				slipped, cut := slices.Concat(before, sent)[:len(sent)], len(sent)-len(before)
				want := slices.Concat(sent[cut:], sent[:cut])
				wrong := differences(slipped, want)
				if changed, err := c.Correct(slipped, nil); err != nil || !slices.Equal(changed, wrong) ||
					!bytes.Equal(slipped, want) {
					t.Errorf("%v, %d bytes early: changed %v, with the error %v", c, len(before), changed, err)
				}
			}
			late := slices.Concat(sent[4:], make([]byte, 4))
			if _, err := c.Correct(late, nil); err != nil || !bytes.Equal(late, slices.Concat(sent[4:], sent[:4])) {
				t.Errorf("%v, 4 bytes late: the frame is not rotated, or the error is %v", c, err)
			}
		}
	}
}

// This test follows "Mistakes that can go unnoticed" in docs/reed-solomon.md.
func TestStrayBytesAreRepairedToZeros(t *testing.T) {
	for _, reserve := range []int{0, 26} {
		c, silence := withOptions(CCSDSParams(32), RSOptions{Reserve: reserve}), make([]byte, 255)
		silence[7], silence[100], silence[254] = 1, 4, 0x80
		if _, err := c.Correct(silence, nil); err != nil || !bytes.Equal(silence, make([]byte, 255)) {
			t.Errorf("%v: silence gives %x, %v", c, silence, err)
		}
		word := must(c.Encode(nil, []byte("short")))
		received := slices.Concat([]byte("HDR"), word)
		if _, err := c.Correct(received, nil); err != nil || !bytes.Equal(received, slices.Concat(make([]byte, 3), word)) {
			t.Errorf("%v: a word with its header gives %x, %v", c, received, err)
		}
	}
}

// A frameWord is a word on its way: as it is sent, as it arrives, and as Correct leaves it by itself.
type frameWord struct {
	sent, received, corrected []byte
	erasures                  []int
	err                       error
}

// drawWords returns words of n bytes in the conventional basis: four clean ones, and then four with damage.
func drawWords(rng *rand.Rand, c *ReedSolomon, n int) (words []frameWord) {
	budget, excess := c.Params().Parity-c.Options().Reserve, rng.IntN(2)
	hasErasures := rng.IntN(3) > 0
	for i := range 8 {
		w, wrong, erased := frameWord{sent: must(c.Encode(nil, randomBytes(rng, n-c.Params().Parity)))}, 0, 0
		if i >= 4 {
			if hasErasures {
				erased = oneOf(rng, 0, rng.IntN(budget+1), budget, budget+excess)
			}
			most := max(0, budget-erased) / 2
			wrong = oneOf(rng, 0, min(1, most), most, most+excess)
		}
		w.received, w.erasures = damage(rng, w.sent, wrong, erased)
		if len(w.erasures) > 0 && rng.IntN(4) == 0 { // which are then needless
			w.received = w.sent
		}
		w.corrected = slices.Clone(w.received)
		_, w.err = c.Correct(w.corrected, w.erasures)
		words = append(words, w)
	}
	return words
}

// A frame is computed word by word or by rows, in one band or several, with a small scratch buffer or a large one.
// On every route, the results must equal the results of encoding and repairing each word by itself. The random
// choices favour both sides of each threshold.
func TestFramesFollowPlainWords(t *testing.T) {
	released := frame.TakesRows
	defer func() { frame.TakesRows = released }()
	always := func(rows bool) func(int, int, *frame.Basis) bool {
		return func(int, int, *frame.Basis) bool { return rows }
	}
	forEachSeed(t, 2000, func(t *testing.T, rng *rand.Rand) {
		if skipsTrial(rng) {
			return
		}
		frame.TakesRows = oneOf(rng, released, always(false), always(true), always(true))
		parity := oneOf(rng, 1, 2, oneOf(rng, 3, 4, 5), 1+rng.IntN(34), oneOf(rng, 16, 32, 33, 129, 254))
		n := oneOf(rng, parity+1, parity+1+rng.IntN(min(40, 255-parity)), 255)
		seam := oneOf(rng, 1, 16, 32, 64, 128, 256, 256/parity, 1+rng.IntN(300), oneOf(rng, 1024, 16384/parity, frame.MaxDepth))
		depth := max(1, min(seam+oneOf(rng, -1, 0, 1), frame.MaxDepth, 200_000/n))
		o := RSOptions{Interleave: depth, Reserve: oneOf(rng, 0, 0, rng.IntN(parity+1)), DualBasis: rng.IntN(3) == 0}
		c, link := withOptions(CCSDSParams(parity), o), slices.Clone[[]byte]
		if o.DualBasis {
			link = toDual
		}

		pool := drawWords(rng, withOptions(c.Params(), RSOptions{Reserve: o.Reserve}), n)
		for i, w := range pool {
			pool[i].sent, pool[i].received, pool[i].corrected = link(w.sent), link(w.received), link(w.corrected)
		}
		words := make([]frameWord, depth)
		for w := range words {
			words[w] = oneOf(rng, pool[:4]...)
		}
		damaged := min(depth, oneOf(rng, 0, 1, 1, 2, 5, 5000/parity))
		for _, w := range drawOrder(rng, depth, oneOf(rng, 32, 64, 1024))[:damaged] {
			words[w] = oneOf(rng, pool[4:]...)
		}
		checkFrame(t, c, words)
	})
}

func checkFrame(t *testing.T, c *ReedSolomon, words []frameWord) {
	depth, size := len(words), len(words)*len(words[0].sent)
	sent, received, corrected := make([]byte, size), make([]byte, size), make([]byte, size)
	var erasures, wantFailed []int
	var firstErr error
	isValid := true
	for w, word := range words {
		for i := range word.sent {
			sent[i*depth+w], received[i*depth+w], corrected[i*depth+w] = word.sent[i], word.received[i], word.corrected[i]
		}
		for _, i := range word.erasures {
			erasures = append(erasures, i*depth+w)
		}
		if word.err != nil {
			wantFailed, firstErr = append(wantFailed, w), cmp.Or(firstErr, word.err)
		}
		isUnchanged := word.err == nil && bytes.Equal(word.received, word.corrected)
		isValid = isValid && (bytes.Equal(word.received, word.sent) || isUnchanged)
	}

	data := sent[:size-c.Params().Parity*depth]
	if got := must(c.Encode([]byte{7}, data)); !bytes.Equal(got[1:], sent) || got[0] != 7 || !c.Verify(sent) ||
		c.Verify(received) != isValid {
		t.Fatalf("%v, %d bytes: wrong frame, or Verify is wrong", c, size)
	}

	got, wantChanged := slices.Clone(received), differences(received, corrected)
	changed, failed, err := c.CorrectEach(got, erasures)
	if err != nil || !bytes.Equal(got, corrected) || !reflect.DeepEqual(changed, wantChanged) ||
		!reflect.DeepEqual(failed, wantFailed) {
		t.Fatalf("%v, %d bytes: CorrectEach changed %v, and failed on %v, not %v; error %v", c, size, changed, failed,
			wantFailed, err)
	}

	if firstErr != nil {
		corrected, wantChanged = received, nil
	}
	got = slices.Clone(received)
	changed, err = c.Correct(got, erasures)
	if err != firstErr || !bytes.Equal(got, corrected) || !reflect.DeepEqual(changed, wantChanged) {
		t.Fatalf("%v, %d bytes: Correct changed %v, with the error %v, not %v", c, size, changed, err, firstErr)
	}
}

func TestCorrectEachRefusesBeforeWriting(t *testing.T) {
	c := withOptions(QRParams(2), RSOptions{Interleave: 2})
	for _, tt := range []struct {
		c        *ReedSolomon
		size     int
		erasures []int
		cause    string
	}{
		{nil, 6, nil, "not initialized"},
		{c, 7, nil, "not a multiple"},
		{c, 4, nil, "6 to 510"},
		{c, 6, []int{0, 6}, "erasure 6"},
		{c, 6, []int{-1}, "erasure -1"},
	} {
		received := make([]byte, tt.size)
		received[0], received[1] = 1, 1 // an error in each word, so that a repair of either word would show
		frame := slices.Clone(received)
		changed, failed, err := tt.c.CorrectEach(frame, tt.erasures)
		wantError(t, err, ErrInvalid, tt.cause)
		if changed != nil || failed != nil || !bytes.Equal(frame, received) {
			t.Errorf("%s: got %x, %v, %v", tt.cause, frame, changed, failed)
		}
	}
}

func TestOptionsReplaceEarlierOnes(t *testing.T) {
	plain, o := must(NewReedSolomon(CCSDSParams(16))), RSOptions{Interleave: 3, Reserve: 2, DualBasis: true}
	c := must(plain.WithOptions(o))
	back := must(c.WithOptions(RSOptions{}))
	if c.Options() != o || plain.Options() != (RSOptions{}) || back.Options() != (RSOptions{}) || c.Params() != plain.Params() {
		t.Errorf("the options are %+v, %+v and %+v", c.Options(), plain.Options(), back.Options())
	}
	sent := must(plain.Encode(nil, []byte("data")))
	received, _ := damage(newRand(), sent, 8, 0)
	checkCorrect(t, back, sent, received, nil)
	if !bytes.Equal(c.Generator(), plain.Generator()) {
		t.Errorf("the options changed the generator to %x", c.Generator())
	}
}

func TestCleanFramesDoNotAllocate(t *testing.T) {
	for _, depth := range []int{5, 100, frame.MaxDepth} {
		c := withOptions(CCSDSParams(32), RSOptions{Interleave: depth, Reserve: 2, DualBasis: true})
		frame, erasures := randomBytes(newRand(), 255*depth), []int{0, 7, 7, 254 * depth}
		wantNoAllocs(t, c.String(), func() {
			if !c.Verify(must(c.Encode(frame[:0], frame[:223*depth]))) || errorOf(c.Correct(frame, erasures)) != nil {
				t.Fatal("wrong result")
			}
			if changed, failed, err := c.CorrectEach(frame, erasures); changed != nil || failed != nil || err != nil {
				t.Fatal("wrong result")
			}
		})
	}
}

func TestOptionErrors(t *testing.T) {
	c := withOptions(QRParams(10), RSOptions{Interleave: 4})
	for _, tt := range []struct {
		err   error
		cause string
	}{
		{errorOf(c.WithOptions(RSOptions{Interleave: -1})), "Interleave -1"},
		{errorOf(c.WithOptions(RSOptions{Interleave: 4097})), "Interleave 4097"},
		{errorOf(c.WithOptions(RSOptions{Reserve: -1})), "Reserve -1"},
		{errorOf(c.WithOptions(RSOptions{Reserve: 11})), "Reserve 11"},
		{errorOf(c.WithOptions(RSOptions{DualBasis: true})), "needs the modulus 0x187, not 0x11d"},
		{errorOf(new(ReedSolomon).WithOptions(RSOptions{})), "not initialized"},
		{errorOf(c.Encode(nil, make([]byte, 6))), "data has 6 bytes, which is not a multiple of the Interleave, 4"},
		{errorOf(c.Encode(nil, nil)), "4 to 980"},
		{errorOf(c.Encode(nil, make([]byte, 984))), "4 to 980"},
		{errorOf(c.Correct(make([]byte, 101), nil)), "not a multiple"},
		{errorOf(c.Correct(make([]byte, 40), nil)), "44 to 1020"},
		{errorOf(c.Correct(make([]byte, 1024), nil)), "44 to 1020"},
		{errorOf(c.Correct(make([]byte, 100), []int{99, 100})), "erasure 100"},
	} {
		wantError(t, tt.err, ErrInvalid, tt.cause)
	}
	if c.Verify(make([]byte, 101)) {
		t.Error("Verify accepts a frame that the depth does not divide")
	}
}

func TestShallowFramesNeedLittleStack(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		for _, shape := range [][3]int{{32, 255, 1}, {32, 255, 5}, {10, 120, 24}, {2, 26, 86}} { // CCSDS, DAB+, CD-ROM
			parity, n, depth := shape[0], shape[1], shape[2]
			c, frame := withOptions(QRParams(parity), RSOptions{Interleave: depth}), make([]byte, n*depth)
			wantStackWithin(t, smallStack, c.String(), func() {
				valid := c.Verify(must(c.Encode(frame[:0], frame[:(n-parity)*depth])))
				frame[0]++
				must(c.Correct(frame, []int{0}))
				frame[1]++
				_, _, err := c.CorrectEach(frame, nil)
				if !valid || err != nil || frame[0] != 0 || frame[1] != 0 {
					t.Error("wrong result") // a call that gave up early would need little stack too
				}
			})
		}
	})
}
