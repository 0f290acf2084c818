package gf256

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// This file tests the recipes of the manual, and the functions that the examples offer for copying. Those functions are
// declared in example_codes_test.go, whose package cannot be imported from here, so that file passes them to SetRecipes.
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

// This test follows the first section of docs/erasure-codes.md.
func TestAddingParityShardsLater(t *testing.T) {
	for _, format := range allFormats {
		few, more := must(NewErasureCode(6, 2, format)), must(NewErasureCode(6, 4, format))
		shards := append(randomShards(newRand(), few, 100), nil, nil)
		must(0, more.Reconstruct(shards))
		if works := more.Verify(shards); works != (format != JerasureShards) {
			t.Errorf("%v: adding parity works: %t", format, works)
		}
	}
}

// This test follows "Wrong shards" in docs/erasure-codes.md.
func TestCorrectErasesALoneShardThatWasNeverEncoded(t *testing.T) {
	for _, format := range allFormats {
		for _, reserve := range []int{0, 2} {
			c := must(must(NewErasureCode(10, 4, format)).WithOptions(ErasureOptions{Reserve: reserve}))
			shards := zeroShards(14, 1000)
			shards[0] = randomBytes(newRand(), 1000)
			encoded := cloneShards(shards)
			if _, err := c.Correct(shards); err != nil || !equalShards(shards, zeroShards(14, 1000)) {
				t.Errorf("%v keeps the data, or has the error %v", c, err)
			}
			must(0, c.Encode(encoded))
			if changed := must(c.Correct(encoded)); len(changed) > 0 {
				t.Errorf("%v changes the shards %v after Encode", c, changed)
			}
		}
	}
}

// This test follows "Who writes what" in docs/switching.md.
func TestVerifyAcceptsTooManyDataShards(t *testing.T) {
	for _, tt := range []struct{ data, total, guess int }{{12, 16, 14}, {2, 4, 3}} {
		shards := randomShards(newRand(), must(NewErasureCode(tt.data, tt.total-tt.data, BackblazeShards)), 100)
		if guess := must(NewErasureCode(tt.guess, tt.total-tt.guess, BackblazeShards)); !guess.Verify(shards) {
			t.Errorf("%v refuses the shards of a code with %d data shards", guess, tt.data)
		}
	}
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
