package gf256

import (
	"bytes"
	"errors"
	"slices"
	"testing"
)

func withOptions(p RSParams, o RSOptions) *ReedSolomon {
	return must(must(NewReedSolomon(p)).WithOptions(o))
}

// toDual follows the standard's table of the images of single bits, where the package takes traces.
func toDual(conventional []byte) []byte {
	dual := make([]byte, len(conventional))
	for i, b := range conventional {
		for bit, image := range fromHex("7baf99fa86ecef8d") {
			dual[i] ^= b >> bit & 1 * image
		}
	}
	return dual
}

func wordOf(frame []byte, w, depth int) (word []byte) {
	for i := w; i < len(frame); i += depth {
		word = append(word, frame[i])
	}
	return word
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

// A frame is encoded and repaired as its words are, one by one, in the conventional basis.
func TestFramesFollowPlainWords(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for trial := range 300 {
			depth, parity := []int{1, 2, 5, 8, 1, 3, 65}[trial%7], 1+rng.IntN(34)
			o := RSOptions{Interleave: depth, Reserve: rng.IntN(parity+1) * (trial / 2 % 2), DualBasis: trial%2 == 0}
			plain, link := must(NewReedSolomon(CCSDSParams(parity))), slices.Clone[[]byte]
			if o.DualBasis {
				link = toDual
			}
			c, single := must(plain.WithOptions(o)), must(plain.WithOptions(RSOptions{Reserve: o.Reserve}))
			data := randomBytes(rng, depth*[]int{1, 1 + rng.IntN(40), 255 - parity}[trial%3])
			frame := must(withOptions(plain.Params(), RSOptions{Interleave: depth}).Encode(nil, data))
			if got := must(c.Encode([]byte{7}, link(data))); !bytes.Equal(got[1:], link(frame)) || got[0] != 7 || !c.Verify(got[1:]) {
				t.Fatalf("%v: wrong frame", c)
			}

			want, budget, hopeless := slices.Clone(frame), parity-o.Reserve, false
			var erasures []int
			for w := range depth {
				sent, erased := wordOf(frame, w, depth), rng.IntN(budget+1)*(trial/3%2)
				if !plain.Verify(sent) || !bytes.HasPrefix(sent, wordOf(data, w, depth)) {
					t.Fatalf("%v: word %d is wrong", c, w)
				}
				word, wordErasures := damage(rng, sent, rng.IntN((budget-erased)/2+1)+rng.IntN(4*depth)/(4*depth-1), erased)
				for i, b := range word {
					frame[i*depth+w] = b
				}
				for _, i := range wordErasures {
					erasures = append(erasures, i*depth+w)
				}
				hopeless = errorOf(single.Correct(word, wordErasures)) != nil || hopeless
				for i, b := range word {
					want[i*depth+w] = b
				}
			}
			if hopeless {
				want = frame
			}
			got := link(frame)
			valid := c.Verify(got)
			changed, err := c.Correct(got, erasures)
			if errors.Is(err, ErrUncorrectable) != hopeless || !bytes.Equal(got, link(want)) ||
				!slices.Equal(changed, differences(frame, want)) || !hopeless && valid != (changed == nil) {
				t.Fatalf("%v: wrong repair: changed %v, error %v", c, changed, err)
			}
		}
	})
}

func TestBurstsInCCSDSFrames(t *testing.T) {
	rng := newRand()
	depths := []int{1, 4, 5, maxInterleave}
	if testing.Short() {
		depths = []int{2, wordsInGroup + 1}
	}
	for _, depth := range depths {
		c := withOptions(CCSDSParams(32), RSOptions{Interleave: depth, DualBasis: true})
		sent := must(c.Encode(nil, randomBytes(rng, 223*depth)))
		for _, erased := range []bool{false, true} {
			for extra := range 2 {
				length := map[bool]int{false: 16, true: 32}[erased]*depth + extra
				for from := len(sent) - length; from >= 0; from -= max(1, depth*depth/2) {
					received := slices.Clone(sent)
					spoil(rng, received[from:][:length])
					burst, want := differences(sent, received), sent
					frame, erasures := slices.Clone(received), map[bool][]int{true: burst}[erased]
					changed, err := c.Correct(frame, erasures)
					if extra > 0 {
						burst, want = nil, received
					}
					if errors.Is(err, ErrUncorrectable) != (extra > 0) || !bytes.Equal(frame, want) || !slices.Equal(changed, burst) {
						t.Fatalf("depth %d, %d bytes from %d, erased: %t: error %v", depth, length, from, erased, err)
					}
				}
			}
		}
	}
}

// Within Parity + Reserve, damage that may not be repaired is always refused: no other codeword is near.
func TestReserveAtEveryBoundary(t *testing.T) {
	rng := newRand()
	for parity := 1; parity <= 12; parity++ {
		for reserve := range parity + 1 {
			c := must(randomCode(rng, parity).WithOptions(RSOptions{Reserve: reserve}))
			sent := must(c.Encode(nil, randomBytes(rng, 20)))
			for erased := range parity + 2 {
				for wrong := 0; 2*wrong+erased <= max(parity+reserve, erased); wrong++ {
					received, erasures := damage(rng, sent, wrong, erased)
					if got := checkCorrect(t, c, sent, received, erasures); got != (2*wrong+erased <= parity-reserve) {
						t.Fatalf("%v, %d errors and %d erasures: repaired: %t", c, wrong, erased, got)
					}
				}
			}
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
	for _, depth := range []int{5, 200} {
		c := withOptions(CCSDSParams(32), RSOptions{Interleave: depth, Reserve: 2, DualBasis: true})
		frame, erasures := randomBytes(newRand(), 255*depth), []int{0, 7, 7, 254 * depth}
		wantNoAllocs(t, c.String(), func() {
			if !c.Verify(must(c.Encode(frame[:0], frame[:223*depth]))) || errorOf(c.Correct(frame, erasures)) != nil {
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
