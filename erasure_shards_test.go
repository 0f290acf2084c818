package gf256

import (
	"bytes"
	"math/bits"
	"slices"
	"testing"
)

func TestSplit(t *testing.T) {
	rng, c := newRand(), must(NewErasureCode(4, 2, BackblazeShards))
	for n := 1; n <= 40; n++ {
		buf := randomBytes(rng, n+8)
		before := slices.Clone(buf)
		shards := must(c.Split(buf[:n]))
		padded := append(slices.Clone(buf[:n]), make([]byte, -n&3)...)
		if !bytes.Equal(slices.Concat(shards[:4]...), padded) || !equalShards(shards, scalarProduct(c.Matrix(), shards[:4])) {
			t.Fatalf("%x is split into %x", buf[:n], shards)
		}
		for i, shard := range shards { // none shares memory with the data, or with another
			clear(append(shard, 0))
			if !bytes.Equal(buf, before) || i < 3 && shards[i+1][0] != padded[(i+1)*len(shard)] {
				t.Fatalf("%d bytes: writing shard %d changes other memory", n, i)
			}
		}
	}
	wantError(t, errorOf(c.Split(nil)), ErrInvalid, "no data")
}

func TestEncodeAndVerifyShards(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for _, shape := range [][2]int{{1, 1}, {4, 2}, {10, 4}, {33, 9}} {
			data, n := shape[0], shape[0]+shape[1]
			c := must(NewErasureCode(data, shape[1], CauchyShards))
			for _, size := range []int{1, 63, 1024, 1025, 2200} {
				shards := randomRows(rng, n, size)
				if err := c.Encode(shards); err != nil || !equalShards(shards, scalarProduct(c.Matrix(), shards[:data])) || !c.Verify(shards) {
					t.Fatalf("%v on %d bytes: wrong parity, or error %v", c, size, err)
				}
				for i, shard := range shards {
					at := []int{0, size - 1, rng.IntN(size)}[i%3]
					if shard[at] ^= 0x80; c.Verify(shards) {
						t.Fatalf("%v on %d bytes: Verify misses a change at %d in shard %d", c, size, at, i)
					}
					shard[at] ^= 0x80
				}
			}
		}
	})
}

func TestEncodeMakesMissingParity(t *testing.T) {
	c, room := must(NewErasureCode(3, 3, BackblazeShards)), make([]byte, 2)
	want := must(c.Split(fromHex("010203040506")))
	shards := append(cloneShards(want[:3]), nil, []byte{9, 9}, room[:0])
	if err := c.Encode(shards); err != nil || !equalShards(shards, want) || !bytes.Equal(room, want[5]) {
		t.Errorf("got %x, %v; want %x", shards, err, want)
	}
}

// checkReconstruct loses the given shards, and holds both methods to their contract.
func checkReconstruct(t *testing.T, c *ErasureCode, sent [][]byte, lost []int) {
	t.Helper()
	data, parity := c.Size()
	received := cloneShards(sent)
	for _, i := range lost {
		received[i] = nil
	}
	all, dataOnly := cloneShards(received), cloneShards(received)
	errAll, errData := c.Reconstruct(all), c.ReconstructData(dataOnly)
	wantAll, wantData := sent, slices.Concat(sent[:data], received[data:])
	if len(lost) > parity {
		wantError(t, errAll, ErrUncorrectable, "are needed")
		wantError(t, errData, ErrUncorrectable, "are needed")
		errAll, errData, wantAll, wantData = nil, nil, received, received
	}
	if errAll != nil || errData != nil || !equalShards(all, wantAll) || !equalShards(dataOnly, wantData) {
		t.Fatalf("%v without %v: wrong shards, or errors %v and %v", c, lost, errAll, errData)
	}
	if len(lost) > 0 && c.Verify(received) {
		t.Fatalf("%v: Verify accepts shards without %v", c, lost)
	}
}

func TestReconstructEveryLoss(t *testing.T) {
	rng := newRand()
	for data := 1; data < 8; data++ {
		for _, c := range codesOfSize(rng, data, 8-data) {
			sent := randomShards(rng, c, 3)
			for set := range uint(1 << 8) {
				var lost []int
				for ; set != 0; set &= set - 1 {
					lost = append(lost, bits.TrailingZeros(set))
				}
				checkReconstruct(t, c, sent, lost)
			}
		}
	}
}

func TestReconstructLargeCodes(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for _, shape := range [][2]int{{1, 255}, {16, 16}, {17, 16}, {29, 51}, {128, 128}, {255, 1}} {
			c := codesOfSize(rng, shape[0], shape[1])[rng.IntN(4)]
			sent := randomShards(rng, c, 65)
			for _, count := range []int{1, shape[1], shape[1] + 1} {
				checkReconstruct(t, c, sent, rng.Perm(len(sent))[:count])
			}
		}
	})
}

func TestReconstructUsesCapacityThatSuffices(t *testing.T) {
	c := must(NewErasureCode(3, 2, BackblazeShards))
	shards, large, small := hexShards("- 0304 - 0700 092a"), fromHex("eeeeee"), fromHex("ee")
	shards[0], shards[2] = large[:0], small[:0:1]
	if err := c.Reconstruct(shards); err != nil || !equalShards(shards, hexShards("0102 0304 0506 0700 092a")) ||
		!bytes.Equal(large, fromHex("0102ee")) || small[0] != 0xEE {
		t.Errorf("got %x, %v, with %x and %x as the room", shards, err, large, small)
	}
}

func TestShardMethodsRefuseBeforeWriting(t *testing.T) {
	code := must(NewErasureCode(2, 2, ZfecShards))
	buf := randomBytes(newRand(), 40)
	before := slices.Clone(buf)
	a, b, c, d := buf[:10], buf[10:20], buf[20:30], buf[30:]
	correct := func(shards [][]byte) error { return errorOf(code.Correct(shards)) }
	every := []func([][]byte) error{code.Encode, code.Reconstruct, correct, code.ReconstructData}
	for _, tt := range []struct {
		methods []func([][]byte) error
		shards  [][]byte
		cause   string
	}{
		{every, nil, "list of 4 shards, not 0"},
		{every, [][]byte{a, b, c, d, nil}, "not 5"},
		{every, [][]byte{a, b, nil, d[:9]}, "shard 3 has length 9, not 10 like shard 0"},
		{every, [][]byte{a[:9], b, c, d}, "shard 0 has length 9, not 10 like shard 1"},
		{every, [][]byte{nil, nil, c, d[:9]}, "shard 3 has length 9, not 10 like shard 2"},
		{every[:1], [][]byte{a, nil, c, d}, "data shard 1 is empty"},
		{every[:1], make([][]byte, 4), "data shard 0 is empty"},
		{every[:1], [][]byte{a, b, c, buf[21:31]}, "shard 3, which is to be written, overlaps shard 2"},
		{every[:1], [][]byte{a, b, a, d}, "shard 2, which is to be written, overlaps shard 0"},
		{every[:3], [][]byte{a, b, nil, buf[19:19]}, "shard 3, which is to be written, overlaps shard 1"},
		{[]func([][]byte) error{code.Reconstruct, code.ReconstructData}, [][]byte{buf[21:21], b, a, d},
			"shard 0, which is to be written, overlaps shard 3"}, // which is not even read
		{every[1:], [][]byte{a[:0], a[:0], c, d}, "shard 1, which is to be written, overlaps shard 0"},
		{every[2:3], [][]byte{buf[21:21], b, a, d}, "shard 3, which is to be written, overlaps shard 0"},
		{every[2:3], [][]byte{a, a, c, d}, "shard 1, which is to be written, overlaps shard 0"},
	} {
		for _, method := range tt.methods {
			shards := slices.Clone(tt.shards)
			if wantError(t, method(shards), ErrInvalid, tt.cause); !equalShards(shards, tt.shards) || !bytes.Equal(buf, before) {
				t.Fatalf("%s: a call that failed has written", tt.cause)
			}
		}
		if code.Verify(tt.shards) {
			t.Errorf("%s: Verify accepts the shards", tt.cause)
		}
	}
	if shards := [][]byte{a, a, c, d}; code.Encode(shards) != nil || !code.Verify(shards) {
		t.Error("data shards may overlap each other, but were refused")
	}
}

func TestShardMethodsDoNotAllocate(t *testing.T) {
	rng := newRand()
	for _, shape := range [][2]int{{10, 4}, {128, 128}} {
		c := must(NewErasureCode(shape[0], shape[1], BackblazeShards))
		shards := randomShards(rng, c, 70)
		lose := func() [][]byte {
			for i := range shape[1] {
				shards[2*i] = shards[2*i][:0]
			}
			return shards
		}
		wantNoAllocs(t, c.String(), func() {
			if c.Encode(shards) != nil || c.Reconstruct(lose()) != nil || c.ReconstructData(lose()) != nil ||
				errorOf(c.Correct(lose())) != nil || !c.Verify(shards) {
				t.Fatal("wrong result")
			}
		})
	}
}
