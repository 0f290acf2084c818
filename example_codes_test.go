package gf256_test

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"log"
	"math/bits"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gf256/gf256"
)

// Split data into 4 shards, add 2 of parity, lose any 2, and rebuild them.
// Store each shard's index with it, and the length of the data.
func ExampleErasureCode() {
	code, err := gf256.NewErasureCode(4, 2, gf256.BackblazeShards)
	if err != nil {
		log.Fatal(err)
	}
	data := []byte("Any four shards of the six will do.")
	shards, err := code.Split(data)
	if err != nil {
		log.Fatal(err)
	}

	shards[0], shards[2] = nil, nil

	if err := code.Reconstruct(shards); err != nil {
		log.Fatal(err)
	}
	joined, err := code.Join(nil, shards, len(data))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", joined)
	// Output: Any four shards of the six will do.
}

// A file is protected, loses one shard while two others rot, and comes back whole. Store its size with the shards.
func ExampleStreamCode() {
	check := func(_ any, err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	const data, parity = 4, 4
	code, err := gf256.NewErasureCode(data, parity, gf256.BackblazeShards)
	check(code, err)
	code, err = code.WithOptions(gf256.ErasureOptions{Reserve: 1}) // so that a repair is always checked
	check(code, err)
	stream, err := gf256.NewStreamCode(code, gf256.StreamOptions{})
	check(stream, err)

	dir, err := os.MkdirTemp("", "shards")
	check(dir, err)
	defer os.RemoveAll(dir)
	create := func(name string) *os.File {
		f, err := os.Create(filepath.Join(dir, name))
		check(f, err)
		return f
	}
	file := create("file")
	defer file.Close()
	original := sha256.New()
	size, err := io.CopyN(io.MultiWriter(file, original), rand.Reader, 1_000_003)
	check(size, err)

	// Every call reads to the end, so the next must start again.
	rewound := func(files ...*os.File) []io.Reader {
		readers := make([]io.Reader, len(files))
		for i, f := range files {
			if f != nil { // a nil *os.File is not a nil io.Reader
				check(f.Seek(0, io.SeekStart))
				readers[i] = f
			}
		}
		return readers
	}
	shards, writers := make([]*os.File, data+parity), make([]io.Writer, data+parity)
	for i := range shards {
		shards[i] = create(fmt.Sprint("shard", i))
		defer shards[i].Close()
		writers[i] = shards[i]
	}
	check(nil, stream.Split(rewound(file)[0], writers[:data], size))
	check(nil, stream.Encode(rewound(shards[:data]...), writers[data:]))

	const lost = 2
	shards[lost] = nil
	check(shards[0].WriteAt([]byte("some rot here"), 1000))
	check(shards[5].WriteAt([]byte("and some there"), 200_000))

	wrong, err := stream.Check(rewound(shards...))
	check(wrong, err)
	fmt.Println("wrong:", wrong)

	// Repair into new files, which take the place of the old ones only after success.
	repaired, writers := slices.Clone(shards), make([]io.Writer, data+parity)
	for _, i := range append(wrong, lost) {
		repaired[i] = create(fmt.Sprint("repaired", i))
		defer repaired[i].Close()
		writers[i] = repaired[i]
	}
	check(stream.Correct(rewound(shards...), writers))

	joined := sha256.New() // any io.Writer
	check(nil, stream.Join(joined, rewound(repaired...), size))
	fmt.Println("the same file:", bytes.Equal(joined.Sum(nil), original.Sum(nil)))
	// Output:
	// wrong: [0 5]
	// the same file: true
}

// Data whose length is not known before its end goes through one buffer, block by block. This layout is striped:
// each block adds a piece to every shard's file, so those do not concatenate to the original. Store its length and
// the size of a piece with them.
//
// Split, StreamCode and klauspost's streams give each data shard one contiguous part of the file instead. Reading
// the shards of one layout as those of the other gives wrong data, and no error.
func ExampleErasureCode_largeFile() {
	check := func(_ any, err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	const data, parity, piece = 4, 2, 64 << 10
	code, err := gf256.NewErasureCode(data, parity, gf256.BackblazeShards)
	check(code, err)
	var files [data + parity]*os.File
	for i := range files {
		files[i], err = os.CreateTemp("", "shard")
		check(files[i], err)
		defer os.Remove(files[i].Name())
		defer files[i].Close()
	}

	buf := make([]byte, (data+parity)*piece)
	carve := func(block []byte) [][]byte {
		shards, err := code.Carve(block) // the data shards are the block, and its padding
		check(shards, err)
		return shards
	}

	written, read := sha256.New(), sha256.New()
	original := io.TeeReader(io.LimitReader(rand.Reader, 1_000_003), written) // any io.Reader
	var length int64
	for {
		block := bytes.NewBuffer(buf[:0]) // io.ReadFull would not tell the end from a reader that is cut off
		check(block.ReadFrom(io.LimitReader(original, data*piece)))
		if block.Len() == 0 {
			break
		}
		length += int64(block.Len())
		shards := carve(block.Bytes())
		check(nil, code.Encode(shards))
		for i, shard := range shards {
			check(files[i].Write(shard))
		}
	}

	const lost = 1
	check(nil, files[lost].Truncate(0))

	for done := int64(0); done < length; done += data * piece {
		block := buf[:min(length-done, data*piece)] // the last is short, as it was in writing
		shards := carve(block)
		shards[lost] = shards[lost][:0] // missing, with its room in the block; nil would be rebuilt elsewhere
		for i, shard := range shards {
			check(files[i].ReadAt(shard, done/data))
		}
		check(nil, code.Reconstruct(shards))
		check(files[lost].WriteAt(shards[lost], done/data))
		check(read.Write(block)) // any io.Writer
	}
	fmt.Println("read back:", bytes.Equal(read.Sum(nil), written.Sum(nil)))
	// Output: read back: true
}

// Finding a wrong shard takes two of parity, and rebuilding a missing one takes one. The Reserve keeps
// another to check the result with.
func ExampleErasureCode_Correct() {
	code, err := gf256.NewErasureCode(4, 4, gf256.BackblazeShards)
	if err != nil {
		log.Fatal(err)
	}
	if code, err = code.WithOptions(gf256.ErasureOptions{Reserve: 1}); err != nil {
		log.Fatal(err)
	}
	data := []byte("Nobody said which shard went bad.")
	shards, err := code.Split(data)
	if err != nil {
		log.Fatal(err)
	}

	copy(shards[1], "garbage")
	shards[3] = nil

	changed, err := code.Correct(shards)
	if err != nil {
		log.Fatal(err)
	}
	joined, err := code.Join(nil, shards, len(data))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("wrong: %v\n%s\n", changed, joined)
	// Output:
	// wrong: [1]
	// Nobody said which shard went bad.
}

// learnParity returns the field and the matrix that make the parity of a healthy set of shards, whose data comes
// first. Parity is linear in the data, so each offset is an equation for the matrix.
func learnParity(shards [][]byte, data int) (field *gf256.Field, parity *gf256.Matrix, err error) {
	size := len(shards[0])
	if slices.ContainsFunc(shards, func(s []byte) bool { return len(s) != size }) {
		return nil, nil, errors.New("the shards differ in length")
	}
	var dataColumns, parityColumns [][]byte
	seen := map[string]bool{}
	for i, at := 0, 0; i < size && len(seen) < 1024; i, at = i+1, (at+1_000_003)%size { // a prime step goes everywhere
		var column []byte
		for _, shard := range shards {
			column = append(column, shard[at])
		}
		if !seen[string(column)] {
			seen[string(column)] = true
			dataColumns, parityColumns = append(dataColumns, column[:data]), append(parityColumns, column[data:])
		}
	}
	tooLittle := errors.New("the sample says too little: let the program encode random bytes")
	if len(seen) < data+64 { // as many columns as data shards fit any format, and a few more can by chance
		return nil, nil, tooLittle
	}
	for modulus := uint16(0x100); modulus < 0x200; modulus++ {
		f, err := gf256.NewField(modulus)
		if err != nil {
			continue // only 30 are irreducible
		}
		in, err1 := f.NewMatrix(dataColumns)
		out, err2 := f.NewMatrix(parityColumns)
		if err := cmp.Or(err1, err2); err != nil {
			return nil, nil, err
		}
		if in.Rank() < data { // Solve would set the free unknowns to 0
			return nil, nil, tooLittle
		}
		switch x, err := in.Solve(out); {
		case errors.Is(err, gf256.ErrNoSolution): // another modulus, then
		case err != nil:
			return nil, nil, err
		case field != nil:
			return nil, nil, errors.New("several moduli fit: the parity is plain XOR, or the sample says too little")
		default:
			field, parity = f, x.Transpose()
		}
	}
	if field == nil {
		return nil, nil, fmt.Errorf("a byte is wrong, or a symbol is not a byte: %w", gf256.ErrNoSolution)
	}
	return field, parity, nil
}

// raidz returns random data, and then its parity as ZFS computes it: by Horner's rule, at 1, 2 and 4.
func raidz(data, parity int) [][]byte {
	shards := slices.Collect(slices.Chunk(make([]byte, (data+parity)*512), 512))
	for _, shard := range shards[:data] {
		rand.Read(shard)
		for i, sum := range shards[data:] {
			for at := range sum {
				sum[at] = gf256.QR().Mul(sum[at], 1<<i) ^ shard[at]
			}
		}
	}
	return shards
}

// One healthy set of another program's shards gives its format, here that of ZFS's raidz2.
func ExampleErasureCodeFromParity() {
	shards := raidz(5, 2)
	field, parity, err := learnParity(shards, 5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("modulo %#x:\n%v\n", field.Modulus(), parity)

	// If this is refused, as for raidz3, the matrix is still right: go on as in the example of Matrix.
	code, err := gf256.ErasureCodeFromParity(parity)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("all of the set fits:", code.Verify(shards))
	// Output:
	// modulo 0x11d:
	// 01 01 01 01 01
	// 10 08 04 02 01
	// all of the set fits: true
}

// The 7+3 shards of Ceph's plugin=isa, technique=reed_sol_van, whose matrix is ISA-L's gf_gen_rs_matrix.
// No ErasureCode has that matrix. Any other linear code can be used in the same way.
func ExampleMatrix() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	must := func(m *gf256.Matrix, err error) *gf256.Matrix {
		check(err)
		return m
	}
	const data = 7
	identity := must(gf256.QR().Identity(data))
	parity := must(gf256.QR().Vandermonde([]byte{1, 2, 4}, data)) // a power of 2 for each parity shard
	code := must(identity.Stack(parity))                          // row i makes shard i

	shards := slices.Collect(slices.Chunk([]byte("seven and more......"), 2))
	check(parity.Apply(shards[data:], shards[:data]))

	shards[0], shards[4], shards[5] = nil, nil, nil

	// Take every survivor: with more parity rows, the first seven might not do.
	var indexes []int
	var survivors [][]byte
	for i, shard := range shards {
		if shard != nil {
			indexes, survivors = append(indexes, i), append(survivors, shard)
		}
	}
	// This solves toData·rows = identity. The error is ErrNoSolution if the data is gone.
	rows := must(code.SelectRows(indexes...))
	toData := must(rows.Transpose().Solve(identity)).Transpose()
	rebuilt := make([]byte, 2*data)
	check(toData.Apply(slices.Collect(slices.Chunk(rebuilt, 2)), survivors))
	fmt.Printf("%s\n", rebuilt)
	// Output: seven and more
}

// Shamir's secret sharing: any 3 shares give the secret, and 2 reveal only its length.
//
// Shares are not authenticated: a wrong one gives a wrong secret, without an error.
func ExampleField_Interpolation() {
	// valueAt takes a polynomial's values at some points, and returns its value at another.
	valueAt := func(point byte, points []byte, values ...[]byte) []byte {
		m, err := gf256.AES().Interpolation(points, []byte{point})
		if err != nil {
			log.Fatal(err)
		}
		value := make([]byte, len(values[0]))
		if err := m.Apply([][]byte{value}, values); err != nil {
			log.Fatal(err)
		}
		return value
	}

	// The secret is the value at 0, so no share may have that point. Two shares are random, and with
	// the secret they decide the others.
	secret := []byte("correct horse battery staple")
	share := map[byte][]byte{1: make([]byte, len(secret)), 2: make([]byte, len(secret))}
	rand.Read(share[1]) // never fails
	rand.Read(share[2])
	for _, point := range []byte{3, 4, 5} {
		share[point] = valueAt(point, []byte{0, 1, 2}, secret, share[1], share[2])
	}

	// Any three shares can issue a further one, and any three give the secret.
	share[6] = valueAt(6, []byte{1, 3, 5}, share[1], share[3], share[5])
	fmt.Printf("%s\n", valueAt(0, []byte{6, 2, 4}, share[6], share[2], share[4]))
	// Output: correct horse battery staple
}

// The one block of a version 1-M QR symbol that holds "01234567", torn and repaired.
func ExampleReedSolomon() {
	code, err := gf256.NewReedSolomon(gf256.QRParams(10))
	if err != nil {
		log.Fatal(err)
	}
	// In this symbol, the QR standard keeps 2 bytes of the parity for detection.
	if code, err = code.WithOptions(gf256.RSOptions{Reserve: 2}); err != nil {
		log.Fatal(err)
	}
	data := []byte{0x10, 0x20, 0x0C, 0x56, 0x61, 0x80, 0xEC, 0x11, 0xEC, 0x11, 0xEC, 0x11, 0xEC, 0x11, 0xEC, 0x11}
	word, err := code.Encode(nil, data)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("parity %x\n", word[len(data):])

	// Four bytes are known to be gone, and two more are wrong: 4 + 2·2 <= 10 - 2.
	clear(word[:4])
	word[9], word[25] = 0xFF, 0xFF
	fmt.Println("valid:", code.Verify(word))

	changed, err := code.Correct(word, []int{0, 1, 2, 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("repaired", changed)
	fmt.Printf("data %x\n", word[:len(data)])
	// Output:
	// parity a524d4c1ed36c7872c55
	// valid: false
	// repaired [0 1 2 3 9 25]
	// data 10200c566180ec11ec11ec11ec11ec11
}

// A CCSDS frame of 5 words survives a burst of 5·16 bytes. On a real link, first take off the sync
// marker and undo the randomizer: success does not show that you have. Not every mission uses the dual basis.
func ExampleReedSolomon_ccsds() {
	code, err := gf256.NewReedSolomon(gf256.CCSDSParams(32))
	if err != nil {
		log.Fatal(err)
	}
	if code, err = code.WithOptions(gf256.RSOptions{Interleave: 5, DualBasis: true}); err != nil {
		log.Fatal(err)
	}
	data := bytes.Repeat([]byte("telem"), 223)
	frame, err := code.Encode(nil, data)
	if err != nil {
		log.Fatal(err)
	}

	clear(frame[300:380])

	changed, err := code.Correct(frame, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(changed), "of", len(frame), "bytes repaired:", bytes.HasPrefix(frame, data))
	// Output: 80 of 1275 bytes repaired: true
}

// Two words share a frame, and the first has more damage than its parity can repair. Correct would leave
// the second as it is, too.
func ExampleReedSolomon_CorrectEach() {
	code, err := gf256.NewReedSolomon(gf256.QRParams(6))
	if err != nil {
		log.Fatal(err)
	}
	if code, err = code.WithOptions(gf256.RSOptions{Interleave: 2}); err != nil {
		log.Fatal(err)
	}
	frame, err := code.Encode(nil, []byte("a1b2c3d4e5"))
	if err != nil {
		log.Fatal(err)
	}

	copy(frame, "???????") // four bytes of word 0, and three of word 1

	changed, failed, err := code.CorrectEach(frame, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: changed %v, failed %v\n", frame[:10], changed, failed)
	// Output: ?1?2?3?4e5: changed [1 3 5], failed [0]
}

// A 5-Q symbol has four blocks, with 15, 15, 16 and 16 bytes of data and 18 of parity each. They take
// turns in the symbol, but their lengths differ, so Interleave does not describe them.
func ExampleReedSolomon_qrBlocks() {
	codewords, err := hex.DecodeString("" +
		"71766c63a465206b37725173417320202069686f736f6166796e73206d202064623566616f2c6f746c20756120" +
		"6c722e6f652000667662ec20656c116feceb8f141b8de374cba638c00713a56ea2d4c1f3fcbba366e284cb3c92" +
		"e047fd7ca0a6f4716f18bc7198a29ab5a6b5378ad611e8c60226fd808ceb16c62d50503ee97a06233939027a")
	if err != nil {
		log.Fatal(err)
	}
	clear(codewords[20:52]) // a smudge

	const parity, longest = 18, 16
	dataLens, blocks := []int{15, 15, 16, 16}, make([][]byte, 4)
	for turn := range longest + parity {
		for i, dataLen := range dataLens {
			if turn < dataLen || turn >= longest { // a short block sits out the last turn of the data
				blocks[i], codewords = append(blocks[i], codewords[0]), codewords[1:]
			}
		}
	}

	code, err := gf256.NewReedSolomon(gf256.QRParams(parity))
	if err != nil {
		log.Fatal(err)
	}
	var data []byte
	for i, block := range blocks {
		if _, err := code.Correct(block, nil); err != nil {
			log.Fatal(err)
		}
		data = append(data, block[:dataLens[i]]...)
	}
	fmt.Printf("%s\n", data[3:][:data[2]]) // this symbol's header takes 3 bytes, and ends with the length
	// Output: A symbol of version 5, level Q has four blocks of data.
}

// A message that is longer than one word goes into consecutive words, the last of them short. These
// are the bytes that Python's reedsolo writes with RSCodec(10).
func ExampleReedSolomon_longMessage() {
	const parity = 10
	code, err := gf256.NewReedSolomon(gf256.QRParams(parity))
	if err != nil {
		log.Fatal(err)
	}
	message := bytes.Repeat([]byte("long "), 120)

	var stored []byte // not chunk[:0], whose parity would overwrite the next chunk
	for chunk := range slices.Chunk(message, 255-parity) {
		if stored, err = code.Encode(stored, chunk); err != nil {
			log.Fatal(err)
		}
	}

	clear(stored[250:260]) // five bytes in each of two words

	var read []byte
	for word := range slices.Chunk(stored, 255) {
		if _, err := code.Correct(word, nil); err != nil {
			log.Fatal(err)
		}
		read = append(read, word[:len(word)-parity]...)
	}
	fmt.Println(len(message), "bytes stored in", len(stored), "and read back:", bytes.Equal(read, message))
	// Output: 600 bytes stored in 630 and read back: true
}

// The rest of this file tests learnParity, on formats that look like one of NewErasureCode's and are not.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// byColumns returns random data, and the parity that a function gives for each column of it.
func byColumns(data int, parityOf func(column []byte) []byte) (shards [][]byte) {
	column := make([]byte, data)
	for range 300 {
		rand.Read(column)
		for i, b := range slices.Concat(column, parityOf(column)) {
			if i == len(shards) {
				shards = append(shards, nil)
			}
			shards[i] = append(shards[i], b)
		}
	}
	return shards
}

func byMatrix(parity *gf256.Matrix) [][]byte {
	rows, data := parity.Size()
	shards := byColumns(data, func([]byte) []byte { return make([]byte, rows) })
	return must(shards, parity.Apply(shards[data:], shards[:data]))
}

func oneColumn(text string) [][]byte {
	return slices.Collect(slices.Chunk(must(hex.DecodeString(text)), 1))
}

// Each set is made as that program's source has it. Its column is refused by the nearest other format.
func TestLearningOtherProgramsFormats(t *testing.T) {
	f, words := gf256.QR(), must(gf256.NewReedSolomon(gf256.QRParams(3)))
	reversed := func(b []byte) []byte {
		b = slices.Clone(b)
		slices.Reverse(b)
		return b
	}
	fromParity := func(m *gf256.Matrix, err error) *gf256.ErasureCode {
		return must(gf256.ErasureCodeFromParity(must(m, err)))
	}
	systematic := func(points ...byte) *gf256.Matrix { // 4+2
		return must(must(f.Vandermonde(points[4:], 4)).Mul(must(must(f.Vandermonde(points[:4], 4)).Inverse())))
	}
	raid6, hdfs := fromParity(f.Vandermonde([]byte{1, 2}, 5)), must(gf256.NewErasureCode(6, 3, gf256.CauchyShards))
	for name, tt := range map[string]struct {
		shards        [][]byte
		data          int
		column        string
		same, nearest *gf256.ErasureCode
	}{
		"ZFS raidz2": {raidz(5, 2), 5, "4a6184736bb75c", fromParity(f.NewMatrix([][]byte{{1, 1, 1, 1, 1}, {16, 8, 4, 2, 1}})), raid6},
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
			must(gf256.NewErasureCode(4, 2, gf256.ZfecShards)), must(gf256.NewErasureCode(4, 2, gf256.BackblazeShards)),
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
	if must(raid6.Correct(zfs)); hdfs.Encode(legacy) != nil || fmt.Sprintf("%x %x", zfs[5:], legacy[6:]) != "[b7 e3] [f2 bb b8]" {
		t.Errorf("the nearest formats write %x and %x", zfs, legacy)
	}
}

// The matrix of cm256 has (y + x0)/(x + y), where y counts the data shards, and x goes on from x0.
func TestLearningFindsTheModulus(t *testing.T) {
	f := must(gf256.NewField(0x14D))
	rows := [][]byte{make([]byte, 4), make([]byte, 4), make([]byte, 4)}
	for i, row := range rows {
		for y := range byte(4) {
			row[y] = must(f.Div(y^4, byte(4+i)^y))
		}
	}
	shards := byMatrix(must(f.NewMatrix(rows)))
	if field, parity, err := learnParity(shards, 4); err != nil || field.Modulus() != 0x14D || !must(gf256.ErasureCodeFromParity(parity)).Verify(shards) {
		t.Errorf("learned %v, with the error %v:\n%v", field, err, parity)
	}
}

func TestLearningAMatrixThatIsNoErasureCode(t *testing.T) {
	_, parity, err := learnParity(raidz(5, 3), 5)
	_, err = gf256.ErasureCodeFromParity(must(parity, err))
	if parity.String() != "01 01 01 01 01\n10 08 04 02 01\n1d 40 10 04 01" || !errors.Is(err, gf256.ErrInvalid) {
		t.Errorf("raidz3: error %v for\n%v", err, parity)
	}
}

// firstColumns returns so many of each shard's bytes, again and again up to the given length.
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
	late := slices.Collect(slices.Chunk(make([]byte, 7*4096), 4096))
	for _, shard := range late {
		rand.Read(shard)
	}
	clear(late[0][:3000]) // while the others differ from the start
	want := must(gf256.QR().NewMatrix([][]byte{{1, 1, 1, 1, 1}, {16, 8, 4, 2, 1}}))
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
			shard[i] &= 0x7F // so that doubling it never needs the modulus
		}
	}
	ascii = must(must(gf256.ErasureCodeFromParity(must(gf256.QR().Vandermonde([]byte{1, 2}, 2)))).Split(slices.Concat(ascii...)))
	rotated := byColumns(5, func(column []byte) []byte { // no matrix over a field rotates bits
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
		{firstColumns(rotated, 6, 6), 5, "encode random bytes"}, // of which one set in ten fits some modulus
		{firstColumns(raidz(5, 2), 5+63, 2000), 5, "encode random bytes"},
	} {
		if _, m, err := learnParity(tt.shards, tt.data); err == nil || !strings.Contains(err.Error(), tt.cause) {
			t.Errorf("got %v and the error %v, want %q", m, err, tt.cause)
		}
	}
}
