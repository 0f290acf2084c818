package gf256

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var allFormats = []ShardFormat{BackblazeShards, CauchyShards, ZfecShards}

// hexShards reads shards that are separated by spaces. A missing one is "-".
func hexShards(text string) (shards [][]byte) {
	for shard := range strings.FieldsSeq(text) {
		shards = append(shards, fromHex(strings.TrimPrefix(shard, "-")))
	}
	return shards
}

func cloneShards(shards [][]byte) [][]byte {
	clone := make([][]byte, len(shards))
	for i, shard := range shards {
		clone[i] = slices.Clip(slices.Clone(shard))
	}
	return clone
}

func equalShards(a, b [][]byte) bool { return slices.EqualFunc(a, b, bytes.Equal) }

// codesOfSize returns the three formats, and random points in a random field.
func codesOfSize(rng *rand.Rand, data, parity int) []*ErasureCode {
	codes := []*ErasureCode{must(allFields()[rng.IntN(30)].ErasureCode(data, randomPoints(rng, data+parity)))}
	for _, format := range allFormats {
		codes = append(codes, must(NewErasureCode(data, parity, format)))
	}
	return codes
}

func randomShards(rng *rand.Rand, c *ErasureCode, size int) [][]byte {
	data, _ := c.Size()
	return must(c.Split(randomBytes(rng, data*size)))
}

// Users store these bytes, so they must never change.
func TestKnownShards(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		for _, tt := range []struct {
			format       ShardFormat
			data, parity string
		}{
			{BackblazeShards, "0102 0304 0506", "0700 092a"},
			{ZfecShards, "0102 0304 0506", "092a 11d2"},
			{CauchyShards, "0102 0304 0506", "7ef1 3c29"},
			// As Backblaze's JavaReedSolomon writes them, and zfec 1.5.2.
			{BackblazeShards, "0001 0405 0203 0607 0809", "0c0d 0a0b 0e0f 5a5b 5e5f"},
			{ZfecShards, "6f2c2163 b448416b e528c3b0", "e23370f3 424e99f2 9d8524d6 0cca9606 fb639ce1 0ff05947 e69caddf"},
		} {
			data, parity := hexShards(tt.data), hexShards(tt.parity)
			c := must(NewErasureCode(len(data), len(parity), tt.format))
			if got := must(c.Split(slices.Concat(data...))); !equalShards(got, slices.Concat(data, parity)) {
				t.Errorf("%v: got %x, want %x %x", c, got, data, parity)
			}
		}
	})
}

// Each format is defined by its library as a product of matrices, which share no code with Lagrange's formula.
func TestShardFormatsFollowTheirDefinitions(t *testing.T) {
	f, rng := QR(), newRand()
	systematic := func(f *Field, data int, points []byte) *Matrix {
		return must(must(f.Vandermonde(points, data)).Mul(must(must(f.Vandermonde(points[:data], data)).Inverse())))
	}
	counting, doubling := make([]byte, 256), make([]byte, 256)
	for i := 1; i < 256; i++ {
		counting[i], doubling[i] = byte(i), f.Pow(2, uint(i-1))
	}
	for _, size := range [][2]int{{1, 1}, {1, 255}, {2, 1}, {3, 2}, {10, 4}, {29, 51}, {128, 128}, {255, 1}} {
		data, n := size[0], size[0]+size[1]
		points := randomPoints(rng, n)
		cauchy := must(must(f.Identity(data)).Stack(must(f.Cauchy(counting[data:n], counting[:data]))))
		for c, want := range map[*ErasureCode]*Matrix{
			must(NewErasureCode(data, n-data, BackblazeShards)): systematic(f, data, counting[:n]),
			must(NewErasureCode(data, n-data, ZfecShards)):      systematic(f, data, doubling[:n]),
			must(NewErasureCode(data, n-data, CauchyShards)):    cauchy,
			must(AES().ErasureCode(data, points)):               systematic(AES(), data, points),
		} {
			if gotData, gotParity := c.Size(); !reflect.DeepEqual(c.Matrix(), want) || [2]int{gotData, gotParity} != size {
				t.Errorf("%v has the wrong matrix or size", c)
			}
		}
	}
}

func TestErasureCodeCopiesItsPoints(t *testing.T) {
	points := []byte{7, 8, 9}
	c := must(AES().ErasureCode(2, points))
	points[0] = 8
	if want := "ErasureCode(2+1, modulus 0x11b, points 070809)"; c.String() != want {
		t.Errorf("got %v, want %s", c, want)
	}
}

func TestErasureCodeConstructorErrors(t *testing.T) {
	for _, tt := range []struct {
		err   error
		cause string
	}{
		{errorOf(NewErasureCode(0, 1, ZfecShards)), "0 data and 1 parity"},
		{errorOf(NewErasureCode(1, -1, ZfecShards)), "0 or more of parity"},
		{errorOf(NewErasureCode(257, 0, ZfecShards)), "at most 256"},
		{errorOf(NewErasureCode(200, 57, CauchyShards)), "at most 256"},
		{errorOf(NewErasureCode(math.MaxInt, math.MaxInt, CauchyShards)), "at most 256"},
		{errorOf(NewErasureCode(2, 1, 0)), "unknown ShardFormat(0)"},
		{errorOf(NewErasureCode(2, 1, JerasureShards+1)), "unknown ShardFormat(5)"},
		{errorOf(QR().ErasureCode(0, []byte{1, 2})), "at least 1 data shard"},
		{errorOf(QR().ErasureCode(3, []byte{1, 2})), "3 data shards and 2 points"},
		{errorOf(QR().ErasureCode(1, []byte{1, 2, 1})), "0x01 is repeated"},
		{errorOf(QR().ErasureCode(1, make([]byte, 257))), "0x00 is repeated"},
		{errorOf(new(Field).ErasureCode(1, []byte{1, 2})), "not initialized"},
	} {
		wantError(t, tt.err, ErrInvalid, tt.cause)
	}
}

func TestUnconstructedErasureCode(t *testing.T) {
	for _, c := range []*ErasureCode{nil, {}} {
		for _, err := range []error{
			errorOf(c.Split([]byte{1})), c.Encode(nil), c.Reconstruct(nil), c.ReconstructData(nil), errorOf(c.Correct(nil)),
		} {
			wantError(t, err, ErrInvalid, "not initialized")
		}
		wantPanic(t, "not initialized", func() { c.Matrix() })
		if c.Verify(nil) {
			t.Error("Verify accepts shards without a code")
		}
	}
}
