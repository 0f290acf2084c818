package gf256_test

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/gf256/gf256"
)

// This example splits data into 4 data shards and 2 parity shards, loses 2 shards, and rebuilds them.
// A real program must store the index of each shard, and the length of the data.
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

// This example stores a file as 6 shards, loses 2 of them, and reads the file back.
// A real program must store the size of the file with the shards.
func ExampleStreamCode() {
	code, err := gf256.NewErasureCode(4, 2, gf256.BackblazeShards)
	if err != nil {
		log.Fatal(err)
	}
	stream, err := gf256.NewStreamCode(code, gf256.StreamOptions{})
	if err != nil {
		log.Fatal(err)
	}
	file := strings.NewReader("Any four shards of the six will do.") // An *os.File works too.
	size := file.Size()

	var stored [6]bytes.Buffer // These stand for six files.
	writers := []io.Writer{&stored[0], &stored[1], &stored[2], &stored[3], &stored[4], &stored[5]}
	if err := stream.Split(file, writers[:4], size); err != nil {
		log.Fatal(err)
	}
	data, err := stream.DataReaders(file, size)
	if err != nil {
		log.Fatal(err)
	}
	if err := stream.Encode(data, writers[4:]); err != nil {
		log.Fatal(err)
	}

	shards := make([]io.ReaderAt, 6) // Shards 0 and 2 are lost, so their entries stay nil.
	for _, i := range []int{1, 3, 4, 5} {
		shards[i] = bytes.NewReader(stored[i].Bytes())
	}
	original, err := stream.FileReader(shards, size)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := io.Copy(os.Stdout, original); err != nil {
		log.Fatal(err)
	}
	// Output: Any four shards of the six will do.
}

// This example makes the parity shards of a file, without storing any data shards.
func ExampleStreamCode_DataReaders() {
	code, err := gf256.NewErasureCode(4, 2, gf256.BackblazeShards)
	if err != nil {
		log.Fatal(err)
	}
	stream, err := gf256.NewStreamCode(code, gf256.StreamOptions{})
	if err != nil {
		log.Fatal(err)
	}
	file := strings.NewReader("abcdefghijklmnop")
	data, err := stream.DataReaders(file, file.Size())
	if err != nil {
		log.Fatal(err)
	}
	var first, second bytes.Buffer
	if err := stream.Encode(data, []io.Writer{&first, &second}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x %x\n", first.Bytes(), second.Bytes())
	// Output: 71727369 75767705
}

// This example reads five bytes from the middle of a file whose shards 1 and 2 are lost.
func ExampleStreamCode_FileReader() {
	code, err := gf256.NewErasureCode(4, 2, gf256.BackblazeShards)
	if err != nil {
		log.Fatal(err)
	}
	stream, err := gf256.NewStreamCode(code, gf256.StreamOptions{})
	if err != nil {
		log.Fatal(err)
	}
	shards := []io.ReaderAt{
		strings.NewReader("abcd"), nil, nil, strings.NewReader("mnop"), // the data shards
		strings.NewReader("qrsi"), strings.NewReader("uvw\x05"), // the parity shards
	}
	file, err := stream.FileReader(shards, 16)
	if err != nil {
		log.Fatal(err)
	}
	buf := make([]byte, 5)
	if _, err := file.ReadAt(buf, 6); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", buf)
	// Output: ghijk
}

// This example finds out which shard is wrong, and writes a good copy of that shard.
func ExampleStreamCode_Correct() {
	code, err := gf256.NewErasureCode(4, 2, gf256.BackblazeShards)
	if err != nil {
		log.Fatal(err)
	}
	stream, err := gf256.NewStreamCode(code, gf256.StreamOptions{})
	if err != nil {
		log.Fatal(err)
	}
	shards := []string{"abcd", "e??h", "ijkl", "mnop", "qrsi", "uvw\x05"}
	open := func() (readers []io.Reader) { // Check and Correct both read to the end, so each needs new readers.
		for _, shard := range shards {
			readers = append(readers, strings.NewReader(shard))
		}
		return readers
	}

	wrong, err := stream.Check(open())
	if err != nil {
		log.Fatal(err)
	}
	// Write to new files, and let them replace the old files only if Correct succeeds.
	repaired := make([]io.Writer, len(shards))
	for _, i := range wrong {
		repaired[i] = new(strings.Builder)
	}
	if _, err := stream.Correct(open(), repaired); err != nil {
		log.Fatal(err)
	}
	for _, i := range wrong {
		fmt.Println("shard", i, "should be", repaired[i])
	}
	// Output: shard 1 should be efgh
}

// writeStripes reads r in parts, called stripes. It cuts each stripe into one piece for each data shard, computes the
// parity pieces, and appends each piece to its shard. The pieces have the given length, except in the last stripe.
// writeStripes returns the number of bytes that it has read.
func writeStripes(code *gf256.ErasureCode, shards []io.Writer, r io.Reader, piece int) (length int64, _ error) {
	data, parity := code.Size()
	buf := make([]byte, (data+parity)*piece)
	for {
		// Do not use io.ReadFull here. It returns io.ErrUnexpectedEOF for a short last stripe, and r may return the
		// same error when it fails. A failure would then look like the end of the data.
		stripe := bytes.NewBuffer(buf[:0])
		n, err := stripe.ReadFrom(io.LimitReader(r, int64(data*piece)))
		if err != nil || n == 0 {
			return length, err
		}
		length += n
		pieces, err := code.Carve(stripe.Bytes())
		if err != nil {
			return length, err
		}
		if err := code.Encode(pieces); err != nil {
			return length, err
		}
		for i, w := range shards {
			if _, err := w.Write(pieces[i]); err != nil {
				return length, err
			}
		}
		// Only the last stripe may be short. So stop here, even if r is a file that has grown meanwhile.
		if n < int64(data*piece) {
			return length, nil
		}
	}
}

// readStripes writes the original data to w. The length is the value that writeStripes returned. A nil reader is a
// lost shard. If readStripes fails, discard what w has received.
func readStripes(code *gf256.ErasureCode, w io.Writer, shards []io.Reader, length int64, piece int) error {
	data, parity := code.Size()
	buf := make([]byte, (data+parity)*piece)
	var got bytes.Buffer
	for left := length; left > 0; left -= int64(data * piece) {
		stripe := buf[:min(left, int64(data*piece))]
		pieces, err := code.Carve(stripe)
		if err != nil {
			return err
		}
		for i, r := range shards {
			if r == nil {
				// An empty piece counts as missing. It is rebuilt in its own memory, which is part of buf.
				pieces[i] = pieces[i][:0]
				continue
			}
			// Do not use io.ReadFull here. It drops an error that comes with the last bytes of the piece.
			got.Reset()
			if _, err := got.ReadFrom(io.LimitReader(r, int64(len(pieces[i])))); err != nil {
				return fmt.Errorf("shard %d: %w", i, err)
			}
			if copy(pieces[i], got.Bytes()) < len(pieces[i]) {
				return fmt.Errorf("shard %d is too short", i)
			}
		}
		if err := code.ReconstructData(pieces); err != nil {
			return err
		}
		if _, err := w.Write(stripe); err != nil {
			return err
		}
	}
	// Read each shard to its end, because a reader such as gzip.Reader reports a bad checksum only there.
	for i, r := range shards {
		if r == nil {
			continue
		}
		if extra, err := got.ReadFrom(io.LimitReader(r, 1)); err != nil {
			return fmt.Errorf("shard %d: %w", i, err)
		} else if extra > 0 {
			return fmt.Errorf("shard %d is too long", i)
		}
	}
	return nil
}

// A StreamCode needs the size of a file in advance. This example protects data whose size is not known
// until all of it has been read. It reads the data in stripes of a fixed length, and each stripe adds one
// piece to every shard. A real program must store the length of the data, and the length of a piece.
//
// This layout differs from that of Split, StreamCode and klauspost's streams, in which each data shard is
// one contiguous part of the file. Reading shards with the wrong layout gives wrong data, and no error.
func ExampleErasureCode_largeFile() {
	const piece = 64 << 10
	code, err := gf256.NewErasureCode(4, 2, gf256.BackblazeShards)
	if err != nil {
		log.Fatal(err)
	}
	original := strings.Repeat("any io.Reader ", 70_000)

	var stored [6]bytes.Buffer // These stand for six files.
	writers := []io.Writer{&stored[0], &stored[1], &stored[2], &stored[3], &stored[4], &stored[5]}
	length, err := writeStripes(code, writers, strings.NewReader(original), piece)
	if err != nil {
		log.Fatal(err)
	}

	readers := []io.Reader{&stored[0], nil, &stored[2], &stored[3], nil, &stored[5]} // Two shards are lost.
	var read strings.Builder
	if err := readStripes(code, &read, readers, length, piece); err != nil {
		log.Fatal(err)
	}
	fmt.Println(length, "bytes read back:", read.String() == original)
	// Output: 980000 bytes read back: true
}

// This code has four parity shards. Repairing the wrong shard uses up two of them, and rebuilding the missing shard
// uses up one. The option Reserve keeps the remaining one for checking the result.
func ExampleErasureCode_Correct() {
	code, err := gf256.NewErasureCode(4, 4, gf256.BackblazeShards)
	if err != nil {
		log.Fatal(err)
	}
	code, err = code.WithOptions(gf256.ErasureOptions{Reserve: 1})
	if err != nil {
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

// RAID 6 has two parity shards. The first is the sum of the data shards. The second is the sum of 2^i
// times data shard i.
func ExampleErasureCodeFromParity() {
	parity, err := gf256.QR().NewMatrix([][]byte{
		{1, 1, 1, 1},
		{1, 2, 4, 8},
	})
	if err != nil {
		log.Fatal(err)
	}
	code, err := gf256.ErasureCodeFromParity(parity)
	if err != nil {
		log.Fatal(err)
	}
	shards, err := code.Split([]byte{1, 2, 3, 4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n", shards)
	// Output: [01 02 03 04 04 29]
}

// learnParity finds the field and the matrix with which another program makes its parity shards. The shards must be
// complete and undamaged, with the data shards first. The argument data is the number of data shards.
//
// At each offset, the parity bytes are the matrix times the data bytes. So each offset gives a linear equation in
// which the matrix is the unknown. The code calls the bytes at one offset a column of the shards.
func learnParity(shards [][]byte, data int) (field *gf256.Field, parity *gf256.Matrix, err error) {
	size := len(shards[0])
	if slices.ContainsFunc(shards, func(s []byte) bool { return len(s) != size }) {
		return nil, nil, errors.New("the shards differ in length")
	}
	var dataColumns, parityColumns [][]byte
	seen := map[string]bool{}
	// Sample the whole length of the shards: advance the offset by a large prime, modulo the length.
	for i, at := 0, 0; i < size && len(seen) < 1024; i, at = i+1, (at+1_000_003)%size {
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
	// If there are only as many columns as data shards, the equations have a solution in every field. With only a few
	// more columns, a wrong field can still have a solution by chance.
	if len(seen) < data+64 {
		return nil, nil, tooLittle
	}
	for modulus := uint16(0x100); modulus < 0x200; modulus++ {
		f, err := gf256.NewField(modulus)
		if err != nil {
			continue // Only 30 of these moduli give a field.
		}
		in, err1 := f.NewMatrix(dataColumns)
		out, err2 := f.NewMatrix(parityColumns)
		if err := cmp.Or(err1, err2); err != nil {
			return nil, nil, err
		}
		if in.Rank() < data { // Many matrices would fit, and Solve would just pick one.
			return nil, nil, tooLittle
		}
		switch x, err := in.Solve(out); {
		case errors.Is(err, gf256.ErrNoSolution): // Try the next modulus.
		case err != nil:
			return nil, nil, err
		case field != nil:
			return nil, nil, errors.New("several moduli fit: the parity is plain XOR, or the sample says too little")
		default:
			field, parity = f, x.Transpose()
		}
	}
	if field == nil {
		return nil, nil, fmt.Errorf("a byte is wrong, or the program uses another basis, or does not compute on single bytes: %w",
			gf256.ErrNoSolution)
	}
	return field, parity, nil
}

// raidz returns random data shards, followed by the parity shards that ZFS would compute. Each parity shard starts
// as zeros. For each data shard, ZFS multiplies the parity shard by a constant, and then adds the data shard. The
// constant is 1 for the first parity shard, 2 for the second, and 4 for the third.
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

// This example learns the format of another program from one healthy set of its shards. Here the
// program is ZFS, with raidz2.
func ExampleErasureCodeFromParity_learnFormat() {
	shards := raidz(5, 2)
	field, parity, err := learnParity(shards, 5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("modulo %#x:\n%v\n", field.Modulus(), parity)

	// ErasureCodeFromParity does not accept every matrix. For example, it refuses the matrix of raidz3. A refused
	// matrix still computes the program's parity shards. Use it as in the OtherCodes example of Matrix.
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

// This example encodes and rebuilds shards with a matrix that no ErasureCode accepts. Any linear code
// can be used in this way. The matrix here is that of ISA-L's gf_gen_rs_matrix for 7+3 shards, which
// Ceph uses with plugin=isa and technique=reed_sol_van.
func ExampleMatrix_otherCodes() {
	const data = 7
	identity, err := gf256.QR().Identity(data)
	if err != nil {
		log.Fatal(err)
	}
	parity, err := gf256.QR().Vandermonde([]byte{1, 2, 4}, data) // Row i holds the powers of 2^i.
	if err != nil {
		log.Fatal(err)
	}
	code, err := identity.Stack(parity) // Row i of code makes shard i from the data shards.
	if err != nil {
		log.Fatal(err)
	}

	shards := slices.Collect(slices.Chunk([]byte("seven and more......"), 2))
	if err := parity.Apply(shards[data:], shards[:data]); err != nil {
		log.Fatal(err)
	}

	shards[0], shards[4], shards[5] = nil, nil, nil

	// Use every shard that is left. With some matrices, a particular choice of seven shards is not enough.
	var indexes []int
	var survivors [][]byte
	for i, shard := range shards {
		if shard != nil {
			indexes, survivors = append(indexes, i), append(survivors, shard)
		}
	}
	rows, err := code.SelectRows(indexes...)
	if err != nil {
		log.Fatal(err)
	}
	// Find the matrix toData for which toData·rows = identity. Solve finds X in A·X = B, but here we have X·A = B, so
	// transpose both sides. The error is ErrNoSolution if too many shards are lost.
	transposed, err := rows.Transpose().Solve(identity)
	if err != nil {
		log.Fatal(err)
	}
	toData := transposed.Transpose()
	rebuilt := make([]byte, 2*data)
	if err := toData.Apply(slices.Collect(slices.Chunk(rebuilt, 2)), survivors); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", rebuilt)
	// Output: seven and more
}

// This example is Shamir's secret sharing. Any 3 shares give the secret, and 2 shares reveal only its length.
//
// Shares are not authenticated, so a wrong share gives a wrong secret, without an error.
func ExampleField_Interpolation() {
	// Given a polynomial's values at some points, valueAt returns its value at one other point.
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

	// Each byte of the secret is the value at 0 of its own polynomial, of degree at most 2. Share p holds the values
	// at the point p, so no share may use the point 0. Two shares are random. Together with the secret, they
	// determine the polynomials, and so all the other shares.
	secret := []byte("correct horse battery staple")
	share := map[byte][]byte{1: make([]byte, len(secret)), 2: make([]byte, len(secret))}
	rand.Read(share[1]) // Read in crypto/rand never fails.
	rand.Read(share[2])
	for _, point := range []byte{3, 4, 5} {
		share[point] = valueAt(point, []byte{0, 1, 2}, secret, share[1], share[2])
	}

	// Any three shares can make a new share, and any three shares give the secret.
	share[6] = valueAt(6, []byte{1, 3, 5}, share[1], share[3], share[5])
	fmt.Printf("%s\n", valueAt(0, []byte{6, 2, 4}, share[6], share[2], share[4]))
	// Output: correct horse battery staple
}

// This example encodes, damages and repairs the bytes of a QR symbol that holds "01234567". The symbol has
// the smallest size, version 1, and the error correction level M. So it has 16 data bytes and 10 parity bytes.
func ExampleReedSolomon() {
	code, err := gf256.NewReedSolomon(gf256.QRParams(10))
	if err != nil {
		log.Fatal(err)
	}
	// For this symbol, the QR standard reserves 2 of the parity bytes for detecting damage.
	code, err = code.WithOptions(gf256.RSOptions{Reserve: 2})
	if err != nil {
		log.Fatal(err)
	}
	data := []byte{0x10, 0x20, 0x0C, 0x56, 0x61, 0x80, 0xEC, 0x11, 0xEC, 0x11, 0xEC, 0x11, 0xEC, 0x11, 0xEC, 0x11}
	word, err := code.Encode(nil, data)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("parity %x\n", word[len(data):])

	// Four bytes are erasures, whose positions we know. Two more are errors at unknown positions. An erasure
	// uses up one parity byte and an error uses up two, so the 8 parity bytes that are not reserved suffice.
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

// CCSDS is the standard for data from spacecraft. A word is data followed by its parity bytes, and a frame
// interleaves several words, by taking one byte from each in turn. This frame has 5 words, and Correct can repair 16
// bytes in each. So the frame survives a run of 80 damaged bytes.
//
// A real frame needs more steps, which docs/reed-solomon.md lists under "What your program must do". If you forget
// those steps, Correct may return no error although the data is wrong.
func ExampleReedSolomon_ccsds() {
	code, err := gf256.NewReedSolomon(gf256.CCSDSParams(32))
	if err != nil {
		log.Fatal(err)
	}
	code, err = code.WithOptions(gf256.RSOptions{Interleave: 5, DualBasis: true})
	if err != nil {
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

// This frame interleaves two words, each of which is data followed by parity. The first word is damaged beyond
// repair. CorrectEach still repairs the second word, whereas Correct would leave the whole frame unchanged.
func ExampleReedSolomon_CorrectEach() {
	code, err := gf256.NewReedSolomon(gf256.QRParams(6))
	if err != nil {
		log.Fatal(err)
	}
	code, err = code.WithOptions(gf256.RSOptions{Interleave: 2})
	if err != nil {
		log.Fatal(err)
	}
	frame, err := code.Encode(nil, []byte("a1b2c3d4e5"))
	if err != nil {
		log.Fatal(err)
	}

	copy(frame, "???????") // This damages four bytes of word 0, and three bytes of word 1.

	changed, failed, err := code.CorrectEach(frame, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: changed %v, failed %v\n", frame[:10], changed, failed)
	// Output: ?1?2?3?4e5: changed [1 3 5], failed [0]
}

// A larger QR symbol holds several words, which the QR standard calls blocks. A symbol of version 5 and
// level Q has four blocks, with 15, 15, 16 and 16 data bytes. Each block also has 18 parity bytes.
//
// The symbol holds the first byte of each block, then the second byte of each block, and so on. The option
// Interleave cannot undo that, because the blocks differ in length. So this example separates them itself.
func ExampleReedSolomon_qrBlocks() {
	codewords, err := hex.DecodeString("" +
		"71766c63a465206b37725173417320202069686f736f6166796e73206d202064623566616f2c6f746c20756120" +
		"6c722e6f652000667662ec20656c116feceb8f141b8de374cba638c00713a56ea2d4c1f3fcbba366e284cb3c92" +
		"e047fd7ca0a6f4716f18bc7198a29ab5a6b5378ad611e8c60226fd808ceb16c62d50503ee97a06233939027a")
	if err != nil {
		log.Fatal(err)
	}
	clear(codewords[20:52]) // This is a smudge on the symbol.

	const parity, longest = 18, 16
	dataLens, blocks := []int{15, 15, 16, 16}, make([][]byte, 4)
	for round := range longest + parity {
		for i, dataLen := range dataLens {
			if round < dataLen || round >= longest { // A short block has no byte in the last round of data.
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
	// In this symbol, the header takes 3 bytes, and its last byte is the length of the text.
	fmt.Printf("%s\n", data[3:][:data[2]])
	// Output: A symbol of version 5, level Q has four blocks of data.
}

// A word has at most 255 bytes, so this example cuts a longer message into several words. Only the last
// word is short. Python's reedsolo writes the same bytes with RSCodec(10).
func ExampleReedSolomon_longMessage() {
	const parity = 10
	code, err := gf256.NewReedSolomon(gf256.QRParams(parity))
	if err != nil {
		log.Fatal(err)
	}
	message := bytes.Repeat([]byte("long "), 120)

	// Encode into a new slice. Encoding a chunk in place would write its parity over the next chunk.
	var stored []byte
	for chunk := range slices.Chunk(message, 255-parity) {
		stored, err = code.Encode(stored, chunk)
		if err != nil {
			log.Fatal(err)
		}
	}

	clear(stored[250:260]) // This damages five bytes in each of two words.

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

// Do not copy this function. It lets the library's own tests call the four functions that it names. SetRecipes is
// declared in a test file, so your program cannot call it.
func init() {
	gf256.SetRecipes(writeStripes, readStripes, learnParity, raidz)
}
