package gf256

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gf256/gf256/internal/guard"
)

var allFormats = []ShardFormat{BackblazeShards, CauchyShards, ZfecShards, JerasureShards}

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

func zeroShards(count, size int) [][]byte {
	return slices.Collect(slices.Chunk(make([]byte, count*size), size))
}

// without returns a list in which the lost shards are missing.
func without(shards [][]byte, lost []int) [][]byte {
	left := slices.Clone(shards)
	for _, i := range lost {
		left[i] = nil
	}
	return left
}

func equalShards(a, b [][]byte) bool { return slices.EqualFunc(a, b, bytes.Equal) }

// scaledCauchy returns a Cauchy matrix on random points, with its rows and columns scaled at random.
func scaledCauchy(rng *rand.Rand, f *Field, rows, cols int) [][]byte {
	points, scales := randomPoints(rng, rows+cols), make([]byte, rows+cols)
	spoil(rng, scales)
	entries := must(f.Cauchy(points[cols:], points[:cols])).allRows()
	for i, row := range entries {
		f.MulPairs(row, row, scales[:cols])
		f.MulSlice(row, row, scales[cols+i])
	}
	return entries
}

// codesOfSize returns each format, and in a random field, random points and a random matrix.
func codesOfSize(rng *rand.Rand, data, parity int) []*ErasureCode {
	f := allFields()[rng.IntN(30)]
	codes := []*ErasureCode{must(f.ErasureCode(data, randomPoints(rng, data+parity)))}
	for _, format := range allFormats {
		codes = append(codes, must(NewErasureCode(data, parity, format)))
	}
	if parity > 0 {
		codes = append(codes, must(ErasureCodeFromParity(must(f.NewMatrix(scaledCauchy(rng, f, parity, data))))))
	}
	return codes
}

func anyCodeOfSize(rng *rand.Rand, data, parity int) *ErasureCode {
	codes := codesOfSize(rng, data, parity)
	return codes[rng.IntN(len(codes))]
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
			// As Jerasure 2.0 writes them.
			{JerasureShards, "01 02", "03"},
			{JerasureShards, "01 02 03", "00 f7"},
			{JerasureShards, "01 02 03 04", "04 06"},
			{JerasureShards, "01 02 03 04 05 06 07 08 09 0a", "0b 6c 60 f9"},
		} {
			data, parity := hexShards(tt.data), hexShards(tt.parity)
			c := must(NewErasureCode(len(data), len(parity), tt.format))
			if got := must(c.Split(slices.Concat(data...))); !equalShards(got, slices.Concat(data, parity)) {
				t.Errorf("%v: got %x, want %x %x", c, got, data, parity)
			}
		}
	})
}

func TestKnownParityMatrices(t *testing.T) {
	f := QR()
	for name, tt := range map[string]struct {
		parity *Matrix
		want   string
	}{
		"nanors":   {must(f.Cauchy([]byte{0, 1}, []byte{2, 3, 4, 5})), "01 02 03 04 14 00"},
		"RAID 6":   {must(f.Vandermonde([]byte{1, 2}, 4)), "01 02 03 04 04 29"},
		"Jerasure": {hexMatrix("01010101 01468fc8"), "01 02 03 04 04 06"},
	} {
		c, want := must(ErasureCodeFromParity(tt.parity)), hexShards(tt.want)
		if got := must(c.Split([]byte{1, 2, 3, 4})); !equalShards(got, want) {
			t.Errorf("%s: got %x", name, got)
		}
		for i := range want {
			received := cloneShards(want)
			received[i][0]++
			checkScrub(t, c, want, received)
		}
	}
}

func TestShardFormatNumbers(t *testing.T) {
	if !slices.Equal(allFormats, []ShardFormat{1, 2, 3, 4}) {
		t.Errorf("users store these numbers, which have become %d", allFormats)
	}
}

// jerasureMatrix follows that library: a Vandermonde matrix whose last row is 0, ..., 0, 1, made
// systematic, and scaled so that the first parity row and then the first column are all 1.
func jerasureMatrix(data int, points []byte) *Matrix {
	f := QR()
	extended := must(f.Vandermonde(points, data))
	last := extended.row(len(points) - 1)
	clear(last)
	last[data-1] = 1
	m := must(extended.Mul(must(must(f.NewMatrix(extended.allRows()[:data])).Inverse())))
	scales := m.Row(data)
	f.InvSlice(scales, scales)
	for _, row := range m.allRows()[data:] {
		f.MulPairs(row, row, scales)
		f.MulSlice(row, row, must(f.Inv(row[0])))
	}
	return m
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
			must(NewErasureCode(data, n-data, JerasureShards)):  jerasureMatrix(data, counting[:n]),
			must(AES().ErasureCode(data, points)):               systematic(AES(), data, points),
		} {
			if gotData, gotParity := c.Size(); !reflect.DeepEqual(c.Matrix(), want) || [2]int{gotData, gotParity} != size {
				t.Errorf("%v has the wrong matrix or size", c)
			}
		}
	}
}

func TestEveryScaledCauchyMatrixIsACode(t *testing.T) {
	rng := newRand()
	for _, f := range someFields() {
		for _, shape := range [][2]int{{1, 1}, {1, 255}, {255, 1}, {2, 2}, {2, 254}, {254, 2}, {3, 3}, {4, 10}, {100, 156}} {
			parity := must(f.NewMatrix(scaledCauchy(rng, f, shape[0], shape[1])))
			c := must(ErasureCodeFromParity(parity))
			if want := must(must(f.Identity(shape[1])).Stack(parity)); !reflect.DeepEqual(c.Matrix(), want) {
				t.Fatalf("%v has another matrix than it was given", c)
			}
		}
	}
}

// Scaling leaves two rows with this form. They can rebuild any two shards if 0, 1, a and b differ.
func TestTwoRowsAreACodeIfTheyCanLoseAnyTwo(t *testing.T) {
	for pair := range 1 << 16 {
		if shrunk() && pair>>8 > 3 {
			break
		}
		a, b := byte(pair>>8), byte(pair)
		_, err := ErasureCodeFromParity(must(QR().NewMatrix([][]byte{{1, 1, 1}, {1, a, b}})))
		if (err == nil) != (a > 1 && b > 1 && a != b) {
			t.Fatalf("%#x and %#x: error %v", a, b, err)
		}
	}
}

func TestOtherMatricesAreRefused(t *testing.T) {
	f, rng := QR(), newRand()
	refused := []*Matrix{
		hexMatrix("010100"), hexMatrix("01 00"), hexMatrix("010100 010200"), must(f.Identity(2)),
		hexMatrix("01010000 00000101 01020408"),                      // locally repairable
		must(f.Vandermonde([]byte{1, 2, 4}, 10)),                     // gf_gen_rs_matrix
		must(f.Vandermonde([]byte{1, 2, 3, 4, 5, 6}, 4)).Transpose(), // PAR1
	}
	for i := range 4 * 5 { // one wrong entry, anywhere
		entries := scaledCauchy(rng, f, 4, 5)
		spoil(rng, entries[i/5][i%5:][:1])
		refused = append(refused, must(f.NewMatrix(entries)))
	}
	repeated := scaledCauchy(rng, f, 3, 4)
	for _, m := range append(refused, must(f.NewMatrix(append(repeated, repeated[2])))) {
		wantError(t, errorOf(ErasureCodeFromParity(m)), ErrInvalid, "use it as a Matrix")
	}
}

func TestErasureOptionsReplaceEarlierOnes(t *testing.T) {
	plain, o := must(NewErasureCode(2, 1, JerasureShards)), ErasureOptions{Reserve: 1, Goroutines: 4}
	c := must(plain.WithOptions(o))
	back := must(c.WithOptions(ErasureOptions{}))
	if c.Options() != o || plain.Options() != (ErasureOptions{}) || back.Options() != (ErasureOptions{}) {
		t.Errorf("the options are %+v, %+v and %+v", c.Options(), plain.Options(), back.Options())
	}
	wantError(t, errorOf(c.Check(hexShards("01 - 03"))), ErrUncorrectable,
		"2 shards are left, and 3 are needed with a Reserve of 1")
	if errorOf(back.Check(hexShards("01 - 03"))) != nil || c.Reconstruct(hexShards("01 - 03")) != nil {
		t.Error("the Reserve has outlived its options, or stops Reconstruct")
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
	c := must(NewErasureCode(4, 2, BackblazeShards))
	for _, tt := range []struct {
		err   error
		cause string
	}{
		{errorOf(NewErasureCode(0, 1, ZfecShards)), "0 data and 1 parity"},
		{errorOf(NewErasureCode(1, -1, ZfecShards)), "0 or more parity shards"},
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
		{errorOf(ErasureCodeFromParity(nil)), "not initialized"},
		{errorOf(ErasureCodeFromParity(must(QR().Vandermonde([]byte{1}, 256)))), "256 data and 1 parity"},
		{errorOf(c.WithOptions(ErasureOptions{Reserve: -1})), "Reserve -1"},
		{errorOf(c.WithOptions(ErasureOptions{Reserve: 3})), "Reserve 3 is outside 0 to the parity, 2"},
		{errorOf(c.WithOptions(ErasureOptions{Goroutines: -1})), "Goroutines -1"},
	} {
		wantError(t, tt.err, ErrInvalid, tt.cause)
	}
}

func TestUnconstructedErasureCode(t *testing.T) {
	for _, c := range []*ErasureCode{nil, {}} {
		for _, err := range []error{
			errorOf(c.Split([]byte{1})), c.Encode(nil), c.Reconstruct(nil), c.ReconstructData(nil), errorOf(c.Correct(nil)),
			errorOf(c.Carve([]byte{1})), errorOf(c.Join(nil, nil, 0)), c.ReconstructSome(nil), c.Accumulate(nil, 0, []byte{1}),
			errorOf(c.Check(nil)), errorOf(c.WithOptions(ErasureOptions{})),
		} {
			wantError(t, err, ErrInvalid, "not initialized")
		}
		wantPanic(t, "not initialized", func() { c.Matrix() })
		if c.Verify(nil) {
			t.Error("Verify accepts shards without a code")
		}
	}
}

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

func TestSplitAllocatesEachShardAndCarveOnlyTheList(t *testing.T) {
	c, buf := must(NewErasureCode(128, 8, BackblazeShards)), make([]byte, 128, 136)
	guard.WantAllocs(t, "Split", 137, func() { must(c.Split(buf)) })
	guard.WantAllocs(t, "Carve and Encode", 1, func() { must(0, c.Encode(must(c.Carve(buf)))) })
	guard.WantAllocs(t, "Carve without capacity for the parity", 1+8, func() { must(c.Carve(slices.Clip(buf))) })
}

// Each length of data, with each capacity from none to more than all the shards take.
func TestCarve(t *testing.T) {
	rng, c := newRand(), must(NewErasureCode(4, 2, BackblazeShards))
	for n := 1; n <= 13; n++ {
		size := (n + 3) / 4
		for capacity := n; capacity <= 7*size; capacity++ {
			memory := randomBytes(rng, capacity)
			before := slices.Clone(memory)
			shards, err := c.Carve(memory[:n])
			if capacity < 4*size {
				wantError(t, err, ErrInvalid, fmt.Sprintf("capacity %d, and needs %d", capacity, 4*size))
			} else {
				clear(before[n : min(6, capacity/size)*size]) // the padding, and the parity shards that fit
			}
			if !bytes.Equal(memory, before) {
				t.Fatalf("%d of %d bytes: Carve has written more than the padding and the parity, or less", n, capacity)
			}
			for i, shard := range shards {
				fits := (i+1)*size <= capacity
				if len(shard) != size || cap(shard) != size || fits && &shard[0] != &memory[i*size] {
					t.Fatalf("%d of %d bytes: shard %d is out of shape or place", n, capacity, i)
				}
			}
			if err == nil && (c.Encode(shards) != nil || !equalShards(shards, must(c.Split(before[:n])))) {
				t.Fatalf("%d of %d bytes: the shards are not those of Split", n, capacity)
			}
		}
	}
	wantError(t, errorOf(c.Carve(make([]byte, 0, 10))), ErrInvalid, "no data")
}

// The buffer is reused, so it still holds the parity of the previous object.
func TestCarveThenAccumulate(t *testing.T) {
	rng, c, buf := newRand(), must(NewErasureCode(4, 2, BackblazeShards)), make([]byte, 600)
	for _, n := range []int{400, 399, 100} {
		object := randomBytes(rng, n)
		shards := must(c.Carve(append(buf[:0], object...)))
		for i, data := range shards[:4] {
			must(0, c.Accumulate(shards[4:], i, data))
		}
		if !equalShards(shards, must(c.Split(object))) {
			t.Errorf("%d bytes: wrong parity", n)
		}
	}
}

// The doc of Carve suggests this.
func TestCarveOnceAndReuseTheList(t *testing.T) {
	rng, c, buf := newRand(), must(NewErasureCode(4, 2, BackblazeShards)), make([]byte, 399, 600)
	shards := must(c.Carve(buf))
	for range 2 {
		copy(buf, randomBytes(rng, len(buf)))
		if c.Encode(shards) != nil || !equalShards(shards, must(c.Split(buf))) {
			t.Error("wrong shards")
		}
	}
}

// The changelog gives this step for a buffer that holds stored parity.
func TestChunkKeepsStoredParity(t *testing.T) {
	c := must(NewErasureCode(4, 2, BackblazeShards))
	stored := must(c.Split([]byte("hello, world")))
	if buf, length := slices.Concat(stored...), len(stored[0]); !c.Verify(slices.Collect(slices.Chunk(buf, length))) {
		t.Error("the shards are not valid")
	}
}

func TestCarveSaysHowToGrow(t *testing.T) {
	const d = 10
	c := must(NewErasureCode(d, 4, BackblazeShards))
	for n := 1; n <= 3*d; n++ {
		buf := make([]byte, n)
		if n%d != 0 {
			wantError(t, errorOf(c.Carve(buf)), ErrInvalid, fmt.Sprintf("slices.Grow(buf, %d)", d-n%d))
		}
		must(c.Carve(slices.Grow(buf, (d-len(buf)%d)%d)))
	}
}

// A 32-bit program can have such slices.
func TestLengthsAtTheLimitsOfAnInt(t *testing.T) {
	c, longest := must(NewErasureCode(4, 2, BackblazeShards)), guard.Pretend(math.MaxInt, math.MaxInt)
	wantError(t, errorOf(c.Carve(longest)), ErrInvalid, fmt.Sprint("needs ", uint(math.MaxInt+1)))
	wantError(t, errorOf(c.Join(longest, must(c.Split([]byte{1})), 1)), ErrInvalid, "dst is too long")
	rs := must(NewReedSolomon(QRParams(2)))
	wantError(t, errorOf(rs.Encode(longest[:math.MaxInt-2], []byte{1})), ErrInvalid, "dst is too long")
	wantError(t, errorOf(rs.Encode(nil, longest)), ErrInvalid, "1 to 253")
}

func TestJoin(t *testing.T) {
	c, data := must(NewErasureCode(3, 2, BackblazeShards)), []byte("0123456789")
	shards := must(c.Split(data))
	shards[4] = nil
	for size := range 13 {
		if got := must(c.Join([]byte("> "), shards, size)); string(got) != "> 0123456789\x00\x00"[:2+size] {
			t.Errorf("%d bytes: got %q", size, got)
		}
	}
	wantNoAllocs(t, "Join", func() { must(c.Join(make([]byte, 0, 10), shards, 10)) })

	buf := append(make([]byte, 0, 40), data...)
	carved := must(c.Carve(buf))
	before := slices.Clone(buf[:40])
	for _, tt := range []struct {
		dst    []byte
		shards [][]byte
		size   int
		cause  string
	}{
		{buf[30:31], shards, -1, "size -1"},
		{buf[30:31], shards, 13, "size 13 is outside 0 to 12"},
		{buf[30:31], shards, math.MaxInt, "outside"},
		{buf[30:31], shards[:3], 10, "list of 5 shards, not 3"},
		{buf[30:31], hexShards("01 02 - 04 05"), 1, "data shard 2 is empty"},
		{buf[30:31], hexShards("01 0202 0303 - -"), 1, "shard 0 has length 1"},
		{buf[:1], carved, 10, "dst, which is to be written, overlaps shard 0"},
		{buf[15:15], carved, 1, "overlaps shard 3"},
		{carved[1][:0], carved, 3, "overlaps shard 1"}, // whose own place begins just beyond size
		{carved[1][:0], carved, 4, "overlaps shard 1"}, // or at size
		{buf[:0], [][]byte{carved[1], carved[0], carved[2], nil, nil}, 10, "overlaps shard 0"},
	} {
		got, err := c.Join(tt.dst, tt.shards, tt.size)
		wantError(t, err, ErrInvalid, tt.cause)
		if !bytes.Equal(got, tt.dst) || !bytes.Equal(buf[:40], before) {
			t.Errorf("%s: a call that failed has written", tt.cause)
		}
	}

	c42 := must(NewErasureCode(4, 2, BackblazeShards))
	six := must(c42.Split([]byte("abcdefgh")))
	wantError(t, errorOf(c42.Join(six[1][:0], six, 2)), ErrInvalid, "overlaps shard 1")

	if got := must(c.Join(buf[:0], carved, 9)); !bytes.Equal(got, data[:9]) { // the last byte begins a shard
		t.Errorf("in place: got %q", got)
	}
	carved[1] = slices.Clone(carved[1]) // as if it had been rebuilt elsewhere
	clear(buf[4:8])
	if got := must(c.Join(buf[:0], carved, 10)); !bytes.Equal(got, data) || &got[0] != &buf[0] {
		t.Errorf("in place: got %q", got)
	}
}
