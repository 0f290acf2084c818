package gf256

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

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

// Backblaze's SampleEncoder puts the file's length before the file, as four big-endian bytes. These are its shards of
// "hello, world". They verify, but the file is found only by skipping the length, as docs/switching.md advises.
func TestKnownShardsOfBackblazesSamples(t *testing.T) {
	c, shards := must(NewErasureCode(4, 2, BackblazeShards)), hexShards("0000000c 68656c6c 6f2c2077 6f726c64 6b9c3d9e 6e6391c9")
	if got := must(c.Join(nil, shards, 12)); !c.Verify(shards) || string(got) != "\x00\x00\x00\x0chello, w" {
		t.Errorf("got %q", got)
	}
	size := binary.BigEndian.Uint32(must(c.Join(nil, shards, 4)))
	if got := must(c.Join(nil, shards, 4+int(size)))[4:]; string(got) != "hello, world" {
		t.Errorf("got %q", got)
	}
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
				clear(before[n : 4*size])
			}
			if !bytes.Equal(memory, before) {
				t.Fatalf("%d of %d bytes: Carve has written more than the padding, or less", n, capacity)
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

// The rest of this file tests the functions that the examples offer for copying. They are declared in
// example_codes_test.go, whose package cannot be imported from here, so that file passes them to SetRecipes.
var (
	writeStripes func(code *ErasureCode, shards []io.Writer, r io.Reader, piece int) (int64, error)
	readStripes  func(code *ErasureCode, w io.Writer, shards []io.Reader, length int64, piece int) error
	learnParity  func(shards [][]byte, data int) (*Field, *Matrix, error)
	raidz        func(data, parity int) [][]byte
)

// SetRecipes exists only in tests.
func SetRecipes(
	write func(*ErasureCode, []io.Writer, io.Reader, int) (int64, error),
	read func(*ErasureCode, io.Writer, []io.Reader, int64, int) error,
	learn func([][]byte, int) (*Field, *Matrix, error),
	zfs func(int, int) [][]byte,
) {
	writeStripes, readStripes, learnParity, raidz = write, read, learn, zfs
}

// This test follows "The layout of the data" in docs/switching.md.
func TestTheLayoutOfStripes(t *testing.T) {
	stripe := func(c *ErasureCode, file []byte, u int) (shards [][]byte) {
		data, parity := c.Size()
		stored, writers := make([]bytes.Buffer, data+parity), []io.Writer(nil)
		for i := range stored {
			writers = append(writers, &stored[i])
		}
		must(writeStripes(c, writers, bytes.NewReader(file), u))
		for i := range stored {
			shards = append(shards, stored[i].Bytes())
		}
		return shards
	}
	const d, u = 4, 1 << 10
	s, file := streamCode(d, 2, StreamOptions{}), randomBytes(newRand(), 16<<10)
	shards := stripe(s.code, file, u)
	for n, want := range file {
		if shards[(n/u)%d][(n/(u*d))*u+n%u] != want {
			t.Fatalf("the rule does not find the offset %d", n)
		}
	}
	got := make([]byte, u)
	must(must(s.FileReader(readersAt(shards), 16<<10)).ReadAt(got, 3072))
	if !s.code.Verify(shards) || !bytes.Equal(got, file[12288:][:u]) {
		t.Error("the page warns of a mistake that does not happen")
	}

	// Swift encodes each segment by itself. PyECLib 1.6.0 pads a segment as Split does.
	const segment, piece = 1001, 251
	shards = make([][]byte, d)
	for part := range slices.Chunk(file, segment) {
		for i, p := range must(s.code.Split(part))[:d] {
			shards[i] = append(shards[i], p...)
		}
	}
	for n, want := range file[:len(file)/segment*segment] {
		if n := (n/segment)*piece*d + n%segment; shards[(n/piece)%d][(n/(piece*d))*piece+n%piece] != want {
			t.Fatalf("Swift's rule does not find the padded offset %d", n)
		}
	}

	// zfec's easyfec.py cuts a stripe into pieces of its length divided by 3, rounded up.
	shards = stripe(must(NewErasureCode(3, 1, ZfecShards)), file[:5000], 4096)
	if !bytes.Equal(shards[1], file[1667:2*1667]) {
		t.Errorf("of 5,000 bytes, shard 1 has %d", len(shards[1]))
	}
}

// This test follows "RAID 6" in docs/switching.md. Each stripe holds the file 74 6e 77 66. The places of its bytes and the
// values of Q follow raid5_compute_sector and raid6_idx_to_slot, in Linux's drivers/md/raid5.c.
func TestTheOrderOfRAID6Shards(t *testing.T) {
	for _, tt := range []struct {
		layout, disks string
		p, q          int
	}{
		{"left-symmetric", "74 6e 77 66 0b 7e", 4, 5},
		{"left-symmetric", "6e 77 66 0b 7e 74", 3, 4},
		{"left-asymmetric", "74 6e 77 0b b4 66", 3, 4},
		{"left-asymmetric", "74 6e 0b 21 77 66", 2, 3},
		{"DDF", "74 6e 77 66 7e 0b", 5, 4},
		{"DDF", "6e 77 66 23 0b 74", 4, 3},
	} {
		disks := hexShards(tt.disks)
		var data [][]byte
		if tt.layout == "DDF" {
			data = slices.Clone(disks)
			data[tt.p], data[tt.q] = []byte{0}, []byte{0}
		} else {
			for i := (tt.q + 1) % len(disks); i != tt.q; i = (i + 1) % len(disks) {
				if i != tt.p {
					data = append(data, disks[i])
				}
			}
		}
		c := must(ErasureCodeFromParity(must(QR().Vandermonde([]byte{1, 2}, len(data)))))
		if !c.Verify(append(data, disks[tt.p], disks[tt.q])) {
			t.Errorf("%s: the stripe %s does not verify", tt.layout, tt.disks)
		}
	}
}

// growing returns a reader of a file that grows. It gives each part, and then io.EOF, before it gives the next part.
func growing(parts ...[]byte) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		if len(parts) == 0 {
			return 0, io.EOF
		}
		if len(parts[0]) == 0 {
			parts = parts[1:]
			return 0, io.EOF
		}
		n := copy(p, parts[0])
		parts[0] = parts[0][n:]
		return n, nil
	})
}

func TestStripesHoldWhatWasReadUpToTheFirstEnd(t *testing.T) {
	const piece, stripe = 256, 4 * 256
	rng, c := newRand(), must(NewErasureCode(4, 2, BackblazeShards))
	for _, length := range []int{0, 1, 600, stripe - 1, stripe, stripe + 1, 3 * stripe} {
		var stored [6]bytes.Buffer
		var read bytes.Buffer
		file := randomBytes(rng, length)
		writers := []io.Writer{&stored[0], &stored[1], &stored[2], &stored[3], &stored[4], &stored[5]}
		n := must(writeStripes(c, writers, growing(file, randomBytes(rng, 400)), piece))
		err := readStripes(c, &read, []io.Reader{nil, &stored[1], &stored[2], nil, &stored[4], &stored[5]}, n, piece)
		if err != nil || !bytes.Equal(read.Bytes(), file) {
			t.Errorf("%d bytes: read back %d, with the error %v", length, read.Len(), err)
		}
	}

	broken := io.MultiReader(strings.NewReader("abc"), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, err := writeStripes(c, discards(6), broken, piece); err != io.ErrUnexpectedEOF {
		t.Errorf("a broken download gives the error %v", err)
	}
	if err := readStripes(c, io.Discard, readers("a b . d e f"), 4, piece); err == nil || errors.Is(err, io.EOF) {
		t.Errorf("an empty shard gives the error %v", err)
	}
}

func TestReadingStripesReportsEachFaultOfAShard(t *testing.T) {
	c := must(NewErasureCode(2, 1, BackblazeShards))
	var zipped bytes.Buffer
	zipper := must(gzip.NewWriterLevel(&zipped, gzip.NoCompression))
	must(zipper.Write([]byte("ef")))
	must(0, zipper.Flush()) // so that the bytes can be read without meeting the checksum
	must(0, zipper.Close())
	flipped := bytes.Replace(zipped.Bytes(), []byte("ef"), []byte("eg"), 1)

	rest := strings.NewReader("eg")
	failsOnceWithItsLastBytes := readerFunc(func(p []byte) (int, error) {
		n, err := rest.Read(p)
		if n > 0 && rest.Len() == 0 {
			err = errBroken
		}
		return n, err
	})
	for _, tt := range []struct {
		shard io.Reader
		want  string
	}{
		{must(gzip.NewReader(&zipped)), "<nil>"},
		{must(gzip.NewReader(bytes.NewReader(flipped))), "shard 1: " + gzip.ErrChecksum.Error()},
		{failsOnceWithItsLastBytes, "shard 1: broken"},
		{strings.NewReader("Xef"), "shard 1 is too long"},
		{strings.NewReader("e"), "shard 1 is too short"},
	} {
		err := readStripes(c, io.Discard, []io.Reader{strings.NewReader("ab"), tt.shard, nil}, 4, 1)
		if fmt.Sprint(err) != tt.want {
			t.Errorf("got the error %v, want %s", err, tt.want)
		}
	}
}

// byColumns returns random data shards, followed by parity shards that parityOf computes one column at a time.
func byColumns(data int, parityOf func(column []byte) []byte) (shards [][]byte) {
	rng := newRand()
	for range 300 {
		column := randomBytes(rng, data)
		for i, b := range slices.Concat(column, parityOf(column)) {
			if i == len(shards) {
				shards = append(shards, nil)
			}
			shards[i] = append(shards[i], b)
		}
	}
	return shards
}

func byMatrix(parity *Matrix) [][]byte {
	rows, data := parity.Size()
	shards := byColumns(data, func([]byte) []byte { return make([]byte, rows) })
	return must(shards, parity.Apply(shards[data:], shards[:data]))
}

func oneColumn(text string) [][]byte {
	return slices.Collect(slices.Chunk(must(hex.DecodeString(text)), 1))
}

// These formats look like a format of NewErasureCode, but differ from it. Each row makes its shards in the way that
// the named program's source does. The row's column must fit the learned code, and not the most similar other code.
func TestLearningOtherProgramsFormats(t *testing.T) {
	f, words := QR(), must(NewReedSolomon(QRParams(3)))
	reversed := func(b []byte) []byte {
		b = slices.Clone(b)
		slices.Reverse(b)
		return b
	}
	fromParity := func(m *Matrix, err error) *ErasureCode {
		return must(ErasureCodeFromParity(must(m, err)))
	}
	systematic := func(points ...byte) *Matrix { // 4+2
		return must(must(f.Vandermonde(points[4:], 4)).Mul(must(must(f.Vandermonde(points[:4], 4)).Inverse())))
	}
	raid6, hdfs := fromParity(f.Vandermonde([]byte{1, 2}, 5)), must(NewErasureCode(6, 3, CauchyShards))
	for name, tt := range map[string]struct {
		shards        [][]byte
		data          int
		column        string
		same, nearest *ErasureCode
	}{
		"ZFS raidz2": {raidz(5, 2), 5, "4a6184736bb75c",
			fromParity(f.NewMatrix([][]byte{{1, 1, 1, 1, 1}, {16, 8, 4, 2, 1}})), raid6},
		"HDFS RS-LEGACY": {
			byColumns(6, func(column []byte) []byte { return reversed(must(words.Encode(nil, reversed(column)))[6:]) }),
			6, "010203040506e1a442", nil, hdfs,
		},
		"Swift isa_l_rs_vand_inv": {
			byMatrix(systematic(2, 4, 8, 16, 32, 64)), 4, "01020304d636",
			must(f.ErasureCode(4, []byte{2, 4, 8, 16, 32, 64})), fromParity(f.Vandermonde([]byte{1, 2}, 4)),
		},
		"OpenFEC": {
			byMatrix(must(f.NewMatrix([][]byte{{0x77, 0x40, 0x38, 0x0E}, {0xC7, 0xA7, 0x0D, 0x6C}}))), 4, "0100000077c7",
			must(NewErasureCode(4, 2, ZfecShards)), must(NewErasureCode(4, 2, BackblazeShards)),
		},
		"words across packets": {
			byColumns(6, func(column []byte) []byte { return must(words.Encode(nil, column))[6:] }),
			6, hex.EncodeToString(must(words.Encode(nil, []byte("packet")))), nil, hdfs,
		},
	} {
		_, parity, err := learnParity(tt.shards, tt.data)
		code, column := fromParity(parity, err), oneColumn(tt.column)
		if !code.Verify(column) || tt.nearest.Verify(column) || tt.same != nil && !tt.same.Verify(tt.shards) {
			t.Errorf("%s: learned\n%v", name, code.Matrix())
		}
	}

	zfs, legacy := oneColumn("4a6184736bb75c"), oneColumn("010203040506e1a442")
	must(raid6.Correct(zfs))
	if hdfs.Encode(legacy) != nil || fmt.Sprintf("%x %x", zfs[5:], legacy[6:]) != "[b7 e3] [f2 bb b8]" {
		t.Errorf("the nearest formats write %x and %x", zfs, legacy)
	}
}

// In the matrix of cm256, the entry for parity shard x and data shard y is (y + x0)/(x + y). Both x and y are indexes
// among all the shards, and x0 is the index of the first parity shard.
func TestLearningFindsTheModulus(t *testing.T) {
	f := must(NewField(0x14D))
	rows := [][]byte{make([]byte, 4), make([]byte, 4), make([]byte, 4)}
	for i, row := range rows {
		for y := range byte(4) {
			row[y] = must(f.Div(y^4, byte(4+i)^y))
		}
	}
	shards := byMatrix(must(f.NewMatrix(rows)))
	field, parity, err := learnParity(shards, 4)
	if err != nil || field.Modulus() != 0x14D || !must(ErasureCodeFromParity(parity)).Verify(shards) {
		t.Errorf("learned %v, with the error %v:\n%v", field, err, parity)
	}
}

func TestLearningAMatrixThatIsNoErasureCode(t *testing.T) {
	_, parity, err := learnParity(raidz(5, 3), 5)
	_, err = ErasureCodeFromParity(must(parity, err))
	if parity.String() != "01 01 01 01 01\n10 08 04 02 01\n1d 40 10 04 01" || !errors.Is(err, ErrInvalid) {
		t.Errorf("raidz3: error %v for\n%v", err, parity)
	}
}

// firstColumns returns shards of the given length, which repeat the first count bytes of each given shard.
func firstColumns(shards [][]byte, count, length int) (cut [][]byte) {
	for _, shard := range shards {
		cut = append(cut, bytes.Repeat(shard[:count], length)[:length])
	}
	return cut
}

func TestLearningNeedsDistinctColumnsFromAnywhere(t *testing.T) {
	shards := firstColumns(raidz(5, 2), 5+64, 5+64)
	for i, shard := range shards {
		shards[i] = slices.Concat(make([]byte, 5000), shard, make([]byte, 3000))
	}
	late := randomRows(newRand(), 7, 4096)
	clear(late[0][:3000]) // The other shards are random from their start.
	want := must(QR().NewMatrix([][]byte{{1, 1, 1, 1, 1}, {16, 8, 4, 2, 1}}))
	for _, shards := range [][][]byte{shards, must(late, want.Apply(late[5:], late[:5]))} {
		if _, parity, err := learnParity(shards, 5); err != nil || parity.String() != want.String() {
			t.Errorf("got the error %v, and\n%v", err, parity)
		}
	}
}

func TestLearningRefusesWhatItCannotTell(t *testing.T) {
	wrong, ragged, unused := raidz(5, 2), raidz(5, 2), raidz(5, 2)
	wrong[3][100]++
	ragged[1] = nil
	clear(unused[4])
	ascii := byColumns(2, func([]byte) []byte { return nil })
	for _, shard := range ascii {
		for i := range shard {
			shard[i] &= 0x7F // Doubling such a byte never needs the modulus.
		}
	}
	ascii = must(must(ErasureCodeFromParity(must(QR().Vandermonde([]byte{1, 2}, 2)))).Split(slices.Concat(ascii...)))
	rotated := byColumns(5, func(column []byte) []byte { // No matrix over a field rotates bits.
		var p, q byte
		for i, b := range column {
			p, q = p^b, q^bits.RotateLeft8(b, i)
		}
		return []byte{p, q}
	})
	for _, tt := range []struct {
		shards [][]byte
		data   int
		cause  string
	}{
		{wrong, 5, "no solution"}, {rotated, 5, "no solution"}, {ragged, 5, "differ in length"},
		{raidz(5, 1), 5, "several moduli"}, {ascii, 2, "several moduli"},
		{unused, 5, "encode random bytes"}, {make([][]byte, 7), 5, "encode random bytes"},
		{firstColumns(rotated, 6, 6), 5, "encode random bytes"}, // One in ten of such short sets fits some modulus.
		{firstColumns(raidz(5, 2), 5+63, 2000), 5, "encode random bytes"},
	} {
		if _, m, err := learnParity(tt.shards, tt.data); err == nil || !strings.Contains(err.Error(), tt.cause) {
			t.Errorf("got %v and the error %v, want %q", m, err, tt.cause)
		}
	}
}
