package gf256

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/gf256/gf256/internal/guard"
)

type readerAtFunc func([]byte, int64) (int, error)

func (f readerAtFunc) ReadAt(p []byte, offset int64) (int, error) { return f(p, offset) }

// readersAt returns a ReaderAt for each shard that is not nil.
func readersAt(shards [][]byte) []io.ReaderAt {
	list := make([]io.ReaderAt, len(shards))
	for i, shard := range shards {
		if shard != nil {
			list[i] = bytes.NewReader(shard)
		}
	}
	return list
}

func failingWith(err error) io.ReaderAt {
	return readerAtFunc(func([]byte, int64) (int, error) { return 0, err })
}

// withBadBytes returns a ReaderAt that scribbles on its buffer, and fails, in any read that reaches a bad offset.
func withBadBytes(r io.ReaderAt, bad ...int) io.ReaderAt {
	return readerAtFunc(func(p []byte, offset int64) (int, error) {
		if !slices.ContainsFunc(bad, func(at int) bool { return int(offset) <= at && at < int(offset)+len(p) }) {
			return r.ReadAt(p, offset)
		}
		for i := range p {
			p[i] = 0xEE
		}
		return len(p), errBroken
	})
}

// faultyShards returns the shard of each StreamError that err wraps.
func faultyShards(err error) (shards []int) {
	switch err := err.(type) {
	case *StreamError:
		return []int{err.Shard}
	case interface{ Unwrap() error }:
		return faultyShards(err.Unwrap())
	case interface{ Unwrap() []error }:
		for _, part := range err.Unwrap() {
			shards = append(shards, faultyShards(part)...)
		}
	}
	return shards
}

// These four methods belong to the model of TestStreamsFollowErasureCode.

func (m *streamModel) checkSplit() {
	data, size := countTo(m.data), int64(len(m.file))
	_, out := m.open(nil, m.some(data))
	file := bytes.NewReader(slices.Concat(m.file, []byte("more")))
	err := m.stream.Split(oneOf(m.rng, io.Reader(file), iotest.HalfReader(file)), out[:m.data], size)
	m.want("Split", err == nil && file.Len() == len("more"), err)
	m.wantWritten("Split", m.sent)

	_, out = m.open(nil, data)
	in, shard, want := m.reader(-1, m.file, io.EOF), -1, error(nil)
	if m.rng.IntN(2) == 0 {
		want = oneOf(m.rng, io.EOF, errBroken)
		in = m.reader(-1, m.file[:m.offset(len(m.file)-1)], want)
	} else {
		shard = m.rng.IntN(m.data)
		out[shard], want = m.brokenWriter(shard, m.length)
	}
	m.wantFault("Split", m.stream.Split(in, out[:m.data], size), shard, want)
}

func (m *streamModel) checkJoin() {
	size := oneOf(m.rng, len(m.file), m.data*m.length, m.length, 1+m.rng.IntN(len(m.file)))
	reached, want := (size-1)/m.length+1, must(m.code.Join(nil, m.sent, size))
	in, _ := m.open(m.sent[:reached], nil)
	for range oneOf(m.rng, m.data, len(m.sent)) - reached {
		in = append(in, oneOf(m.rng, nil, iotest.ErrReader(errBroken)))
	}
	err := m.stream.Join(m.writer(0, math.MaxInt, nil), in, int64(size))
	m.want("Join", err == nil, err)
	m.wantEnded("Join")
	m.wantWritten("Join", [][]byte{want})

	in, _ = m.open(m.sent, nil)
	file, shard, fault := m.writer(0, math.MaxInt, nil), m.rng.IntN(reached+1)-1, error(nil)
	if shard < 0 {
		file, fault = m.brokenWriter(0, size)
	} else {
		// Join notices a wrong length only by comparing shards. A first shard that is too long could hold all of size.
		mayBeUneven := len(m.sent) > 2 && reached > 1 && (shard > 0 || size > 2*m.length+1)
		in[shard], fault = m.brokenReader(shard, m.sent[shard], mayBeUneven)
	}
	m.wantFault("Join", m.stream.Join(file, in, int64(size)), shard, fault)
}

// readerAt returns a ReaderAt for content. At random, it returns io.EOF together with the last bytes, or gives one
// half of the bytes at a time.
func (m *streamModel) readerAt(content []byte) io.ReaderAt {
	r, manner := bytes.NewReader(content), m.rng.IntN(3)
	return readerAtFunc(func(p []byte, offset int64) (int, error) {
		if manner == 0 {
			p = p[:(len(p)+1)/2]
		}
		n, err := r.ReadAt(p, offset)
		if manner == 1 && int(offset)+n == len(content) {
			err = io.EOF
		}
		return n, err
	})
}

func (m *streamModel) checkDataReaders() {
	size := int64(len(m.file))
	in := must(m.stream.DataReaders(m.readerAt(slices.Concat(m.file, []byte("more")[:m.rng.IntN(2)])), size))
	m.want("DataReaders", len(in) == m.data, len(in), "readers")
	for _, i := range m.rng.Perm(m.data) {
		var got bytes.Buffer
		dirty := bytes.Repeat([]byte{0xEE}, 1+m.offset(m.length))
		_, err := io.CopyBuffer(io.MultiWriter(&got), in[i], dirty)
		m.want("DataReaders", err == nil && bytes.Equal(got.Bytes(), m.sent[i]), "wrong bytes in shard", i, err)
	}

	at := m.offset(len(m.file) - 1)
	file, want := m.readerAt(m.file[:at]), io.ErrUnexpectedEOF
	if m.rng.IntN(2) == 0 {
		file, want = withBadBytes(m.readerAt(m.file), at), errBroken
	}
	got, err := io.ReadAll(io.MultiReader(must(m.stream.DataReaders(file, size))...))
	m.want("DataReaders", err == want && bytes.HasPrefix(m.file[:at], got), err, "want", want, "at", at)
	m.want("DataReaders", want == errBroken || len(got) == at, len(got), "bytes of a file that has", at)
}

// checkFileReader loses or resizes some shards, and gives the others bad bytes. A read must give every byte up to
// the first offset at which ErasureCode could not rebuild it.
func (m *streamModel) checkFileReader() {
	list, bad := make([]io.ReaderAt, len(m.sent)), make([][]int, len(m.sent))
	unusable := drawOrder(m.rng, len(list), m.data)[:oneOf(m.rng, 0, m.parity, m.rng.IntN(m.parity+2))]
	var rejected []int
	for i, shard := range m.sent {
		if !slices.Contains(unusable, i) {
			for range oneOf(m.rng, 0, 0, 1, 2) {
				bad[i] = append(bad[i], m.offset(m.length-1))
			}
		} else if m.rng.IntN(2) == 0 {
			continue
		} else {
			shard = oneOf(m.rng, shard[:m.offset(m.length-1)], slices.Concat(shard, make([]byte, 1+m.rng.IntN(2))))
		}
		if len(shard) != m.length || slices.Contains(bad[i], m.length-1) {
			rejected = append(rejected, i)
		}
		list[i] = withBadBytes(m.readerAt(shard), bad[i]...)
	}
	lost := slices.DeleteFunc(countTo(len(list)), func(i int) bool { return list[i] != nil && !slices.Contains(rejected, i) })

	file, err := m.stream.FileReader(list, int64(len(m.file)))
	clear(list)
	if len(lost) > m.parity {
		m.want("FileReader", file == nil && errors.Is(err, ErrUncorrectable) && !errors.Is(err, io.EOF), err)
		m.want("FileReader", slices.Equal(faultyShards(err), rejected), err, "want the shards", rejected)
		return
	}
	m.want("FileReader", err == nil && file.Size() == int64(len(m.file)), err)

	// badAt returns the shards that have a reader, and are of no use at an offset.
	badAt := func(at int) []int {
		return slices.DeleteFunc(countTo(len(list)), func(i int) bool {
			return !slices.Contains(rejected, i) && !slices.Contains(bad[i], at)
		})
	}
	var gone []int // the offsets of the file that cannot be read
	for _, at := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(bad...)))) {
		column := make([][]byte, len(m.sent))
		for i, shard := range m.sent {
			column[i] = []byte{shard[at]}
		}
		column = without(column, slices.Concat(lost, badAt(at)))
		if m.code.Reconstruct(column) == nil {
			continue
		}
		for i, shard := range column[:m.data] {
			if shard == nil {
				gone = append(gone, i*m.length+at)
			}
		}
	}

	for trial := range 4 {
		from, to := 0, len(m.file)
		if trial > 0 {
			from = min(m.rng.IntN(m.data)*m.length+m.offset(m.length), len(m.file)-1)
			to = from + oneOf(m.rng, 1, 1+m.offset(m.length), len(m.file))
		}
		end := min(to, len(m.file))
		for _, at := range gone {
			if at >= from {
				end = min(end, at)
			}
		}
		buf := bytes.Repeat([]byte{0xAA}, to-from+1)
		n, err := file.ReadAt(buf[:to-from], int64(from))
		m.want("ReadAt", bytes.Equal(buf[:n], m.file[from:end]) && buf[to-from] == 0xAA, "wrong bytes from", from, "to", to, err)
		switch end {
		case to:
			m.want("ReadAt", err == nil, err)
		case len(m.file):
			m.want("ReadAt", err == io.EOF, err)
		default:
			m.want("ReadAt", errors.Is(err, ErrUncorrectable) && errors.Is(err, errBroken) && !errors.Is(err, io.EOF), err)
			m.want("ReadAt", strings.Contains(err.Error(), fmt.Sprint("at offset ", end, " of the file")), err, "want", end)
			m.want("ReadAt", slices.Equal(faultyShards(err), badAt(end%m.length)), err, "want", badAt(end%m.length))
		}
	}
}

func TestSplitOfAShortFile(t *testing.T) {
	for _, size := range []int64{7, 8, math.MaxInt64} {
		err := streamCode(4, 2, StreamOptions{}).Split(strings.NewReader("abcdef"), discards(4), size)
		wantStreamError(t, err, -1, io.ErrUnexpectedEOF,
			fmt.Sprint("the file: it ends after 6 bytes, and the size is given as ", size))
	}
}

// The compressor flushes after the data, so the reader gives all the bytes before it comes to the checksum.
func TestDrainingAfterSplitChecksTheChecksum(t *testing.T) {
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	must(z.Write([]byte("abcdefgh")))
	must(0, errors.Join(z.Flush(), z.Close()))
	zipped.Bytes()[zipped.Len()-8]++
	file := must(gzip.NewReader(&zipped))
	if err := streamCode(4, 2, StreamOptions{}).Split(file, discards(4), 8); err != nil {
		t.Errorf("Split has read beyond the size: %v", err)
	}
	if _, err := io.Copy(io.Discard, file); err != gzip.ErrChecksum {
		t.Errorf("draining gives the error %v", err)
	}
}

func TestAFileCanBeCheckedAgainstItsParityAlone(t *testing.T) {
	s, file := streamCode(4, 2, StreamOptions{}), []byte("abcdefghijklmno")
	var p, q bytes.Buffer
	must(0, s.Encode(must(s.DataReaders(bytes.NewReader(file), 15)), []io.Writer{&p, &q}))
	file[9]++
	wrong, err := s.Check(append(must(s.DataReaders(bytes.NewReader(file), 15)), &p, &q))
	if err != nil || !slices.Equal(wrong, []int{2}) {
		t.Errorf("got %v, %v", wrong, err)
	}
}

func TestJoinOfStreams(t *testing.T) {
	for _, tt := range []struct {
		shards string
		size   int64
		want   string
	}{
		{"ab cd ef gh - -", 8, "abcdefgh"},
		{"ab cd - -", 4, "abcd"},
		{"- - - -", 0, ""},
	} {
		var file strings.Builder
		err := streamCode(4, 2, StreamOptions{}).Join(&file, readers(tt.shards), tt.size)
		if err != nil || file.String() != tt.want {
			t.Errorf("%q: got %q, %v", tt.shards, &file, err)
		}
	}
}

// The doc warns of both cases.
func TestTheWeaknessesOfJoin(t *testing.T) {
	var file strings.Builder
	s, long := streamCode(2, 0, StreamOptions{}), [][]byte{[]byte("abcd\n"), []byte("efgh\n")}
	if err := s.Join(&file, readersOf(long), 8); err != nil || file.String() != "abcd\nefg" {
		t.Errorf("of shards that are too long: got %q, %v", &file, err)
	}
	wantError(t, errorOf(s.FileReader(readersAt(long), 8)), ErrUncorrectable, "it has more than 4 bytes")

	file.Reset()
	err := streamCode(4, 2, StreamOptions{BlockSize: 2}).Join(&file, readers("ab cd ef -"), 8)
	wantStreamError(t, err, 3, ErrInvalid, "it is missing")
	if file.String() != "ab" {
		t.Errorf("with a missing shard: wrote %q", &file)
	}
}

func TestErrorsOfJoin(t *testing.T) {
	for _, tt := range []struct {
		data, parity int
		shards       string
		size         int64
		shard        int
		isShort      bool // whether the error is also io.ErrUnexpectedEOF
		cause        string
	}{
		{4, 2, "ab cd ef g PP QQ", 8, 3, true, "shard 3: it ends after 1 bytes, where shard 0 goes on"},
		{4, 2, "ab c ef g\x00", 7, 1, true, "shard 1: it ends after 1 bytes, where shard 0 goes on"},
		{4, 2, "ab cdX ef g\x00", 7, 1, false, "shard 1: it goes on after 2 bytes, where shard 0 ends"},
		{4, 2, "a cd ef gh", 2, 0, false, "shard 0: it ends after 1 bytes, where shard 1 goes on"},
		{4, 2, "abX cd ef gh", 4, 0, false, "shard 0: it goes on after 2 bytes, where shard 1 ends"},
		{4, 2, ". cd ef gh", 8, 0, true, "shard 0: it ends after 0 bytes"},
		{4, 2, "ab cd e gh", 5, 2, true, "shard 2: it ends after 1 bytes"},
		{4, 2, "a cd - - - QQ", 2, 0, false, "shard 0: it ends after 1 bytes"},
		{4, 2, "ab cd - gh", 5, 2, false, "shard 2: it is missing, and the size 5 reaches it, since shard 0 has 2 bytes"},
		{4, 2, "ab - ef gh", 3, 1, false, "shard 1: it is missing"},
		{4, 2, "ab cd ef gh", 9, -1, true, "the file: it ends after 8 bytes, and the size is given as 9"},
		{4, 2, "ab cd ef gh", math.MaxInt64, -1, true, "is given as 9223372036854775807"},
		{4, 2, ". . . .", 8, noShard, true, "is empty: if they have just been written or read, rewind them"},
		{1, 1, "abc", 4, 0, true, "shard 0: it ends after 3 bytes, and the size is given as 4"},

		// Shards that are too short to hold the size are blamed, even if they are the majority.
		{4, 2, "abc efg ijkl mnop", 16, 0, true, "shard 0: it ends after 3 bytes, where shard 2 goes on"},
		{4, 2, "a e ijkl mnop", 16, 0, true, "shard 0: it ends after 1 bytes, where shard 2 goes on"},
		{4, 2, "abc efgh ijk mnop", 16, 0, true, "shard 0: it ends after 3 bytes, where shard 1 goes on"},
		{4, 2, "abc ef ij mn", 16, 0, true, "shard 0: it goes on after 2 bytes"}, // All of them are too short.
		{4, 2, "abcd efg ijk mnop", 16, 1, true, "shard 1: it ends after 3 bytes, where shard 0 goes on"},

		// If there is no third shard, the size decides. If the size fits neither, the shorter shard is blamed.
		{2, 0, "ab cdX", 4, 1, false, "shard 1: it goes on"},
		{2, 0, "abX cd", 4, 0, false, "shard 0: it goes on"},
		{2, 0, "a cdef", 8, 0, true, "shard 0: it ends"},
		{2, 0, "abcd e", 6, 1, true, "shard 1: it ends"},
		{2, 0, "ab cdef", 3, 1, false, "shard 1: it goes on"},
	} {
		err := streamCode(tt.data, tt.parity, StreamOptions{}).Join(io.Discard, readers(tt.shards), tt.size)
		wantStreamError(t, err, tt.shard, ErrInvalid, tt.cause)
		if errors.Is(err, io.ErrUnexpectedEOF) != tt.isShort {
			t.Errorf("%q: %v is io.ErrUnexpectedEOF: %t", tt.shards, err, !tt.isShort)
		}
	}
}

// An error costs no more reading than it takes to find the shard at fault.
func TestJoinReadsOneWitnessAndNoEndlessShard(t *testing.T) {
	endless := readerFunc(func(p []byte) (int, error) { return len(p), nil })
	in := []io.Reader{strings.NewReader("a"), endless, iotest.ErrReader(errBroken), endless, untouchable(t), untouchable(t)}
	var file bytes.Buffer
	wantStreamError(t, streamCode(4, 2, StreamOptions{}).Join(&file, in, 8), 0, ErrInvalid, "where shard 1 goes on")
	if file.String() != "a" {
		t.Errorf("wrote %q", &file)
	}
	file.Reset()
	wantStreamError(t, streamCode(4, 2, StreamOptions{}).Join(&file, readers("ab c ef gh"), 8), 1, ErrInvalid,
		"where shard 0 goes on")
	if file.String() != "abc" { // and nothing of the witness
		t.Errorf("wrote %q", &file)
	}
}

func TestJoinReadsOneByteTooManyOfALongShard(t *testing.T) {
	long := strings.NewReader("efghXYZ")
	err := streamCode(2, 0, StreamOptions{BlockSize: 3}).Join(io.Discard, []io.Reader{strings.NewReader("abcd"), long}, 8)
	wantStreamError(t, err, 1, ErrInvalid, "it goes on after 4 bytes")
	if long.Len() != len("YZ") {
		t.Errorf("%d bytes are left unread", long.Len())
	}
}

// A caller may keep something in the spare capacity of a buffer, and a failed call must not have touched that.
func TestJoinWritesToABufferOnlyThroughWrite(t *testing.T) {
	memory := []byte("........")
	err := streamCode(2, 0, StreamOptions{}).Join(bytes.NewBuffer(memory[:0]), readers("ab cdX"), 8)
	if err == nil || string(memory) != "ab......" {
		t.Errorf("got %q, %v", memory, err)
	}
}

const sixteen = "abcdefghijklmnop"

// shardsOfSixteen returns a 4+2 code, and its shards for the text sixteen.
func shardsOfSixteen(o StreamOptions) (*StreamCode, [][]byte) {
	s := streamCode(4, 2, o)
	return s, must(s.code.Split([]byte(sixteen)))
}

func TestFileReaderDoesWithoutShards(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{})
	text := strings.NewReader
	healthy := readersAt(shards)
	for name, replaced := range map[string]map[int]io.ReaderAt{
		"healthy":     {},
		"two are nil": {0: nil, 2: nil},
		"two are cut": {0: text("abc"), 1: text("efg")},
		"one is long": {0: text("abcdXY")},
		"one shifted": {0: text("Xabcd")},
		"one broken":  {3: withBadBytes(healthy[3], 0, 1, 2, 3)},
		"each has a bad byte, in one block": {
			0: withBadBytes(healthy[0], 0), 1: withBadBytes(healthy[1], 1), 2: withBadBytes(healthy[2], 2),
			3: withBadBytes(healthy[3], 0), 4: withBadBytes(healthy[4], 1), 5: withBadBytes(healthy[5], 2),
		},
	} {
		list := slices.Clone(healthy)
		for i, r := range replaced {
			list[i] = r
		}
		if err := iotest.TestReader(must(s.FileReader(list, 16)), []byte(sixteen)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestFileReaderRefusesTooFewShards(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{})
	healthy := readersAt(shards)
	unreachable, short := failingWith(errBroken), strings.NewReader("abc")
	for _, tt := range []struct {
		list   []io.ReaderAt
		size   int64
		faulty []int
		also   error // the cause of one of the StreamErrors
		cause  string
	}{
		{healthy, 12, countTo(6), ErrInvalid,
			"gf256: no shard has the length 3, so the size 12 may be wrong, " +
				"or the shards may have longer padding than Split adds; shard 0: it has more than 3 bytes"},
		{healthy, 17, countTo(6), ErrInvalid, "the size 17 may be wrong; shard 0: it has fewer than 5 bytes"},
		{healthy, math.MaxInt64, countTo(6), ErrInvalid, "may be wrong"},
		{[]io.ReaderAt{5: withBadBytes(healthy[5], 3)}, 16, []int{5}, errBroken, "0 shards are left, and 4 are needed"},
		{[]io.ReaderAt{5: healthy[5]}, 12, []int{5}, ErrInvalid,
			"gf256: no shard that is present has the length 3, so the size 12 may be wrong"},
		{[]io.ReaderAt{4: unreachable, 5: healthy[5]}, 16, []int{4}, errBroken,
			"1 shard is left, and 4 are needed; shard 4: broken"},
		{[]io.ReaderAt{4: short, 5: healthy[5]}, 16, []int{4}, ErrInvalid, "1 shard is left"},
		{
			append([]io.ReaderAt{short}, slices.Repeat([]io.ReaderAt{unreachable}, 5)...), 16, countTo(6), errBroken,
			"gf256: 0 shards are left, and 4 are needed; shard 0: it has fewer than 4 bytes; shard 1: broken",
		},
		{
			append([]io.ReaderAt{nil, withBadBytes(healthy[1], 3), strings.NewReader("")}, healthy[3:]...),
			16, []int{1, 2}, errBroken,
			"3 shards are left, and 4 are needed; shard 1: broken; shard 2: it has fewer than 4 bytes",
		},
	} {
		file, err := s.FileReader(tt.list, tt.size)
		wantError(t, err, ErrUncorrectable, tt.cause)
		wantStreamError(t, err, tt.faulty[0], tt.also, tt.cause)
		if file != nil || !slices.Equal(faultyShards(err), tt.faulty) {
			t.Errorf("%v: blames the shards %v, want %v", err, faultyShards(err), tt.faulty)
		}
	}
	wantStreamError(t, errorOf(s.FileReader(make([]io.ReaderAt, 6), 16)), noShard, ErrUncorrectable, "0 shards are left")
	wantError(t, errorOf(streamCode(1, 1, StreamOptions{}).FileReader(make([]io.ReaderAt, 2), 16)), ErrUncorrectable,
		"0 shards are left, and 1 is needed")
}

// This test follows "The layout of the data" in docs/switching.md.
func TestAdviceForLongerPadding(t *testing.T) {
	const d, length, size = 2, 2, 2
	s, shards := streamCode(d, 1, StreamOptions{}), hexShards("6162 0000 a3a6")
	if !s.code.Verify(shards) || string(must(s.code.Join(nil, shards, size))) != "ab" {
		t.Error("Verify or Join refuses the shards")
	}
	wantError(t, errorOf(s.FileReader(readersAt(shards), size)), ErrUncorrectable, "longer padding")
	for lost := range shards {
		padded := must(s.FileReader(readersAt(without(shards, []int{lost})), d*length))
		if err := iotest.TestReader(io.NewSectionReader(padded, 0, size), []byte("ab")); err != nil {
			t.Error(err)
		}
	}
}

// endings are the ways in which a healthy ReaderAt may report its end. Each returns a ReaderAt for content.
var endings = map[string]func(content []byte) io.ReaderAt{
	"io.ReadFull of a body": func(content []byte) io.ReaderAt {
		return readerAtFunc(func(p []byte, offset int64) (int, error) {
			return io.ReadFull(bytes.NewReader(content[min(int(offset), len(content)):]), p)
		})
	},
	"a wrapped io.EOF, with the last bytes": func(content []byte) io.ReaderAt {
		return readerAtFunc(func(p []byte, offset int64) (int, error) {
			n, _ := bytes.NewReader(content).ReadAt(p, offset)
			if int(offset)+n >= len(content) {
				return n, fmt.Errorf("wrapped: %w", io.EOF)
			}
			return n, nil
		})
	},
	"a wrapped io.EOF, after single bytes": func(content []byte) io.ReaderAt {
		return readerAtFunc(func(p []byte, offset int64) (int, error) {
			if int(offset) >= len(content) {
				return 0, fmt.Errorf("wrapped: %w", io.EOF)
			}
			return copy(p[:1], content[offset:]), nil
		})
	},
}

func TestAnyKindOfEOFMayEndAReaderAt(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{})
	for name, open := range endings {
		t.Run(name, func(t *testing.T) {
			list := make([]io.ReaderAt, 6)
			for _, i := range []int{0, 2, 3, 5} { // Each of these is needed.
				list[i] = open(shards[i])
			}
			if err := iotest.TestReader(must(s.FileReader(list, 16)), []byte(sixteen)); err != nil {
				t.Error(err)
			}
			for _, wrong := range []string{"", "ab", "abc", "Xabcd", "XYabcd"} {
				list[0] = open([]byte(wrong))
				wantStreamError(t, errorOf(s.FileReader(list, 16)), 0, ErrUncorrectable, "3 shards are left")
			}

			got, err := io.ReadAll(io.MultiReader(must(s.DataReaders(open([]byte(sixteen)), 16))...))
			if string(got) != sixteen || err != nil {
				t.Errorf("DataReaders gives %q, %v", got, err)
			}
		})
	}
}

// A reader that checks its bytes may fill the buffer, and then find that the checksum has been cut off.
func TestAFullBufferDoesNotExcuseAnError(t *testing.T) {
	for _, tt := range []struct {
		err error
		to  int
	}{
		{fmt.Errorf("wrapped: %w", io.EOF), 3},
		{io.ErrUnexpectedEOF, 4},
	} {
		s, shards := shardsOfSixteen(StreamOptions{SkipLengthCheck: true})
		list, buf := readersAt(shards), make([]byte, tt.to)
		list[0] = readerAtFunc(func(p []byte, _ int64) (int, error) { return copy(p, "????"), tt.err })
		if _, err := must(s.FileReader(list, 16)).ReadAt(buf, 0); string(buf) != sixteen[:tt.to] || err != nil {
			t.Errorf("%v: got %q, %v", tt.err, buf, err)
		}
	}
}

// An errorChain joins errors as hashicorp/go-multierror does. It shows its first cause only through Is and As.
type errorChain []error

func (c errorChain) Error() string        { return fmt.Sprint([]error(c)) }
func (c errorChain) Is(target error) bool { return errors.Is(c[0], target) }
func (c errorChain) As(target any) bool   { return errors.As(c[0], target) }

func (c errorChain) Unwrap() error {
	if len(c) == 1 {
		return nil
	}
	return c[1:]
}

// An errorList joins errors as the aggregate of Kubernetes does. It has no Unwrap method.
type errorList []error

func (l errorList) Error() string        { return fmt.Sprint([]error(l)) }
func (l errorList) Is(target error) bool { return errors.Is(errors.Join(l...), target) }

// A classedError wraps one cause, and also has the methods Is and As, as the errors of rotisserie/eris do.
type classedError struct{ class, cause error }

func (e classedError) Error() string        { return fmt.Sprint(e.class, ": ", e.cause) }
func (e classedError) Is(target error) bool { return target == e.class }
func (e classedError) As(any) bool          { return false }
func (e classedError) Unwrap() error        { return e.cause }

// endingWith returns a ReaderAt that returns err together with the last bytes of content.
func endingWith(content string, err error) io.ReaderAt {
	return readerAtFunc(func(p []byte, offset int64) (int, error) {
		n := copy(p, content[offset:])
		if int(offset)+n == len(content) {
			return n, err
		}
		return n, nil
	})
}

func TestAnErrorMeansTheEndOnlyIfUnwrappingShowsIt(t *testing.T) {
	for _, tt := range []struct {
		name         string
		combine      func(a, b error) error
		showsItsEnds bool
	}{
		{"joined", func(a, b error) error { return errors.Join(a, b) }, true},
		{"wrapped together", func(a, b error) error { return fmt.Errorf("%w, %w, %w", a, error(nil), b) }, true},
		{"wrapped and joined", func(a, b error) error { return errors.Join(fmt.Errorf("%w", a), errors.Join(b)) }, true},
		{"joined and wrapped", func(a, b error) error { return classedError{fs.ErrInvalid, errors.Join(a, b)} }, true},
		{"chained", func(a, b error) error { return errorChain{a, b} }, false},
		{"joined and chained", func(a, b error) error { return errorChain{io.EOF, errors.Join(a, b)} }, false},
		{"listed", func(a, b error) error { return errorList{a, b} }, false},
		{"matched through Is", func(a, b error) error { return errors.Join(classedError{a, nil}, b) }, false},
		{"beside an empty list", func(a, b error) error { return errors.Join(a, b, fmt.Errorf("%w%w", nil, nil)) }, false},
	} {
		t.Run(tt.name, func(t *testing.T) {
			s := streamCode(1, 0, StreamOptions{})
			for _, end := range []error{io.EOF, io.ErrUnexpectedEOF} {
				// The length check makes a short read, after which both errors mean the end.
				_, err := s.FileReader([]io.ReaderAt{endingWith("abcd", tt.combine(end, io.EOF))}, 4)
				if (err == nil) != tt.showsItsEnds {
					t.Errorf("a shard that ends with %v gives the error %v", end, err)
				}
				wantFailedRead(t, tt.combine(end, errBroken))
				wantFailedRead(t, tt.combine(errBroken, end))
			}
			got, err := io.ReadAll(must(s.DataReaders(endingWith("abcd", tt.combine(io.EOF, io.EOF)), 4))[0])
			if (string(got) == "abcd" && err == nil) != tt.showsItsEnds {
				t.Errorf("a file gives %q, %v", got, err)
			}
		})
	}
}

// This test follows the upgrade step in docs/changelog.md.
func TestAdviceForAnErrorThatOnlyClaimsToBeTheEnd(t *testing.T) {
	old := endingWith("abcd", classedError{io.EOF, nil})
	upgraded := readerAtFunc(func(p []byte, offset int64) (int, error) {
		n, err := old.ReadAt(p, offset)
		if err == (classedError{io.EOF, nil}) {
			err = io.EOF
		}
		return n, err
	})
	s := streamCode(1, 0, StreamOptions{})
	wantError(t, errorOf(s.FileReader([]io.ReaderAt{old}, 4)), ErrUncorrectable, "0 shards are left")
	if got, err := io.ReadAll(must(s.FileReader([]io.ReaderAt{upgraded}, 4))); string(got) != "abcd" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

// wantFailedRead checks that no method trusts the bytes that come with failure, which matches errBroken.
func wantFailedRead(t *testing.T, failure error) {
	t.Helper()
	for _, skips := range []bool{false, true} {
		s := streamCode(2, 1, StreamOptions{SkipLengthCheck: skips})
		list := readersAt(must(s.code.Split([]byte(sixteen))))
		list[0] = endingWith("aXcdefgh", failure)
		if got, err := io.ReadAll(must(s.FileReader(list, 16))); string(got) != sixteen || err != nil {
			t.Errorf("%q: FileReader gives %q, %v", failure, got, err)
		}
		list[2] = nil
		file, err := s.FileReader(list, 16)
		if skips {
			_, err = io.ReadFull(must(file, err), make([]byte, 16))
		}
		wantStreamError(t, err, 0, errBroken, "broken")
	}
	s := streamCode(2, 1, StreamOptions{})
	err := s.Encode(must(s.DataReaders(endingWith("aXcdefgh", failure), 8)), discards(1))
	wantStreamError(t, err, 1, errBroken, "broken")
}

// The doc warns of this.
func TestShardsThatChangeGiveAMixtureOfTwoFiles(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{})
	file := must(s.FileReader(readersAt(shards), 16))
	start := must(io.ReadAll(io.LimitReader(file, 6)))
	for i, shard := range must(s.code.Split([]byte(strings.ToUpper(sixteen[:13])))) { // a shorter file
		copy(shards[i], shard)
	}
	if rest, err := io.ReadAll(file); string(start)+string(rest) != "abcdefGHIJKLM\x00\x00\x00" || err != nil {
		t.Errorf("got %q, and then %q, %v", start, rest, err)
	}
}

// A loop over io.ReadFull takes both errors for the end of the file.
func TestNoErrorOfFileReaderLooksLikeTheEnd(t *testing.T) {
	for _, eof := range []error{io.EOF, io.ErrUnexpectedEOF} {
		cause := &fs.PathError{Op: "read", Path: "shard", Err: errors.Join(eof, context.Canceled)}
		for _, failure := range []error{eof, cause} {
			list := []io.ReaderAt{strings.NewReader("abcd"), failingWith(failure), nil}
			_, atOpening := streamCode(2, 1, StreamOptions{}).FileReader(list, 8)
			file := must(streamCode(2, 1, StreamOptions{SkipLengthCheck: true}).FileReader(list, 8))
			n, atReading := io.ReadFull(file, make([]byte, 8))
			if n != 4 {
				t.Errorf("%v: read %d bytes", failure, n)
			}
			for _, err := range []error{atOpening, atReading} {
				wantStreamError(t, err, 1, ErrUncorrectable, "1 shard is left, and 2 are needed; shard 1: ")
				if errors.Is(err, io.ErrUnexpectedEOF) || !slices.Equal(faultyShards(err), []int{1}) {
					t.Errorf("%q matches io.ErrUnexpectedEOF, or hides its StreamError", err)
				}
				var found *fs.PathError
				if failure == cause && !(errors.Is(err, context.Canceled) && errors.As(err, &found) && found == cause) {
					t.Errorf("%q hides its other causes", err)
				}
			}
		}
	}
}

func TestSkipLengthCheck(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{SkipLengthCheck: true})
	var log []string
	list := slices.Repeat([]io.ReaderAt{failingWith(errBroken)}, 6)
	list[1] = bytes.NewReader(shards[1])
	buf := make([]byte, 2)
	must(must(s.FileReader(logged(list, &log), 16)).ReadAt(buf, 5))
	if string(buf) != "fg" || !slices.Equal(log, []string{"1:1-3"}) {
		t.Errorf("got %q by the reads %v", buf, log)
	}

	tooFew := readersAt(without(shards, []int{1, 2, 3}))
	wantStreamError(t, errorOf(s.FileReader(tooFew, 16)), noShard, ErrUncorrectable, "3 shards are left")

	for _, tt := range []struct {
		first string
		size  int64
		want  string
	}{
		{"ab", 16, sixteen},
		{"", 16, sixteen},
		{"abcdX", 16, sixteen},
		// The doc warns of these two.
		{"Xabcd", 16, "Xabcefghijklmnop"},
		{"abcd", 12, "abcefgijkmno"},
	} {
		list := readersAt(shards)
		list[0] = strings.NewReader(tt.first)
		if got, err := io.ReadAll(must(s.FileReader(list, tt.size))); string(got) != tt.want || err != nil {
			t.Errorf("shard 0 is %q, and the size is %d: got %q, %v", tt.first, tt.size, got, err)
		}
	}
}

func TestAnEmptyFileNeedsNoShards(t *testing.T) {
	file := must(streamCode(4, 2, StreamOptions{}).FileReader(make([]io.ReaderAt, 6), 0))
	if err := iotest.TestReader(file, nil); err != nil {
		t.Error(err)
	}
}

// Outer gives users the ReaderAt behind the SectionReader, without the SectionReader's checks of the range.
func TestFileReaderChecksItsOwnRange(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{})
	inner, _, _ := must(s.FileReader(readersAt(shards), 15)).Outer()
	for offset, want := range map[int64]string{13: "no", 15: "", 16: "", math.MaxInt64: ""} {
		buf := make([]byte, 3)
		if n, err := inner.ReadAt(buf, offset); string(buf[:n]) != want || err != io.EOF {
			t.Errorf("at %d: got %q, %v", offset, buf[:n], err)
		}
	}
	wantStreamError(t, errorOf(inner.ReadAt(make([]byte, 1), -1)), noShard, ErrInvalid, "negative")
}

// logged returns readers that append "shard:from-to" to log for each read.
func logged(list []io.ReaderAt, log *[]string) []io.ReaderAt {
	list = slices.Clone(list)
	for i, r := range list {
		if r == nil {
			continue
		}
		list[i] = readerAtFunc(func(p []byte, offset int64) (int, error) {
			*log = append(*log, fmt.Sprintf("%d:%d-%d", i, offset, int(offset)+cap(p)))
			return r.ReadAt(p, offset)
		})
	}
	return list
}

func TestFileReaderReadsNoMoreThanItNeeds(t *testing.T) {
	for _, tt := range []struct {
		name      string
		block     int
		lost      []int
		bad       map[int][]int
		from, to  int
		wantReads string
	}{
		{"in one shard", 0, []int{0}, nil, 5, 7, "1:1-3"},
		{"in two shards", 0, nil, nil, 3, 6, "0:3-4 1:0-2"},
		{"by blocks", 3, nil, nil, 0, 8, "0:0-3 0:3-4 1:0-3 1:3-4"},
		{"nothing", 0, []int{0}, nil, 2, 2, ""},
		{"in a lost shard", 0, []int{1}, nil, 5, 7, "0:1-3 2:1-3 3:1-3 4:1-3"},
		{"lost, by blocks", 1, []int{0, 2}, nil, 1, 3, "1:1-2 3:1-2 4:1-2 5:1-2 1:2-3 3:2-3 4:2-3 5:2-3"},
		{"two reads fail", 0, nil, map[int][]int{1: {1}, 2: {2}}, 5, 7, "1:1-3 0:1-3 2:1-3 3:1-3 4:1-3 5:1-3"},
		{"only the bad block is rebuilt", 2, nil, map[int][]int{0: {1}}, 0, 4, "0:0-2 1:0-2 2:0-2 3:0-2 4:0-2 0:2-4"},
		{
			"a block fails too often, and is read in parts", 0, []int{4}, map[int][]int{0: {0}, 1: {2}}, 0, 4,
			"0:0-4 1:0-4 2:0-4 3:0-4 5:0-4 0:0-1 1:0-1 2:0-1 3:0-1 5:0-1 1:1-3 2:1-3 3:1-3 5:1-3 0:1-3 0:3-4",
		},
	} {
		s, shards := shardsOfSixteen(StreamOptions{BlockSize: tt.block})
		list := readersAt(without(shards, tt.lost))
		for i, bad := range tt.bad {
			list[i] = withBadBytes(list[i], bad...)
		}
		var log, probes []string
		file := must(s.FileReader(logged(list, &log), 16))
		for i := range list {
			if list[i] != nil {
				probes = append(probes, fmt.Sprint(i, ":3-5"))
			}
		}
		if !slices.Equal(log, probes) {
			t.Errorf("%s: FileReader reads %v", tt.name, log)
		}
		log = nil
		buf := make([]byte, tt.to-tt.from)
		must(file.ReadAt(buf, int64(tt.from)))
		if got := strings.Join(log, " "); got != tt.wantReads || string(buf) != sixteen[tt.from:tt.to] {
			t.Errorf("%s: got %q by the reads %s, want the reads %s", tt.name, buf, got, tt.wantReads)
		}
	}
}

// A disk is a shard that can fail and recover. It counts what it is asked for.
type disk struct {
	io.ReaderAt
	isDead       bool
	reads, bytes atomic.Int64
}

func (d *disk) ReadAt(p []byte, offset int64) (int, error) {
	d.reads.Add(1)
	d.bytes.Add(int64(len(p)))
	if d.isDead {
		return 0, errBroken
	}
	return d.ReaderAt.ReadAt(p, offset)
}

// openOnDisks opens a file with each shard on a disk, and then kills the given disks.
func openOnDisks(s *StreamCode, shards []io.ReaderAt, size int64, dead ...int) (*io.SectionReader, []disk) {
	disks, list := make([]disk, len(shards)), make([]io.ReaderAt, len(shards))
	for i, shard := range shards {
		disks[i].ReaderAt, list[i] = shard, &disks[i]
	}
	file := must(s.FileReader(list, size))
	for i := range disks {
		disks[i].reads.Store(0)
		disks[i].isDead = slices.Contains(dead, i)
	}
	return file, disks
}

func TestAFailingShardIsAskedEverMoreRarely(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{})
	want := []int{0, 1, 4, 16, 64, 256, 1024, 4096, 16384, 32768}
	file, disks := openOnDisks(s, readersAt(shards), 16, 0, 2) // Shard 0 is wanted, and shard 2 would help.
	var asked [2][]int
	buf := make([]byte, 2)
	for turn := range slices.Max(want) + 1 {
		if must(file.ReadAt(buf, 1)); string(buf) != "bc" {
			t.Fatalf("read %d gives %q", turn, buf)
		}
		for k := range asked {
			if disks[2*k].reads.Swap(0) > 0 {
				asked[k] = append(asked[k], turn)
			}
		}
	}
	if !slices.Equal(asked[0], want) || !slices.Equal(asked[1], want) {
		t.Errorf("the dead shards are asked in the reads %v, want %v", asked, want)
	}
}

func TestTheOrderOfFailingShards(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{})
	file, disks := openOnDisks(s, readersAt(shards), 16)
	for step, tt := range []struct {
		dead, asked []int
		ok          bool
	}{
		{[]int{0, 1}, []int{0, 1, 2, 3, 4, 5}, true},
		{[]int{0, 1}, []int{0, 1, 2, 3, 4, 5}, true},
		{nil, []int{2, 3, 4, 5}, true}, // Both have recovered, but it is not their turn.
		{nil, []int{2, 3, 4, 5}, true},
		{nil, []int{0}, true},
		{nil, []int{0}, true},
		{[]int{0}, []int{0, 1, 2, 3, 4}, true}, // This is the fourth turn of shard 1.
		{[]int{0, 1}, []int{0, 1, 2, 3, 4, 5}, true},
		{[]int{0, 1}, []int{1, 2, 3, 4, 5}, true},
		{[]int{0, 5}, []int{1, 2, 3, 4, 5}, true}, // Shard 1 is needed, although it is not its turn.
		{[]int{0, 5}, []int{0, 1, 2, 3, 4}, true},
		{[]int{0, 4, 5}, []int{0, 1, 2, 3, 4, 5}, false}, // Every shard is tried before a read fails.
		{[]int{4, 5}, []int{0, 1, 2, 3, 4, 5}, true},     // Shard 0 is needed, although it is not its turn.
		{[]int{4, 5}, []int{0}, true},
	} {
		for i := range disks {
			disks[i].isDead = slices.Contains(tt.dead, i)
		}
		buf := make([]byte, 1)
		_, err := file.ReadAt(buf, 1)
		var asked []int
		for i := range disks {
			asked = append(asked, slices.Repeat([]int{i}, int(disks[i].reads.Swap(0)))...)
		}
		if !slices.Equal(asked, tt.asked) || tt.ok != (err == nil && string(buf) == "b") {
			t.Errorf("read %d asks the shards %v, and gives %q, %v; want the shards %v", step, asked, buf, err, tt.asked)
		}
		if !tt.ok && !slices.Equal(faultyShards(err), tt.dead) {
			t.Errorf("read %d: %q does not blame the shards %v", step, err, tt.dead)
		}
	}
}

func TestTheCostOfFailuresInALongCopy(t *testing.T) {
	if testing.Short() {
		t.Skip("this test copies 100 MiB")
	}
	const length, size = 10 << 20, 100 << 20
	s, shards := streamCode(10, 4, StreamOptions{}), slices.Repeat([]io.ReaderAt{zeros(length)}, 14)
	buf := make([]byte, 32<<10)
	copyAll := func(file io.Reader) { must(io.CopyBuffer(io.MultiWriter(io.Discard), file, buf)) }

	for _, dead := range [][]int{{0, 3, 6, 9}, {1, 2, 10, 11}} {
		file, disks := openOnDisks(s, shards, size, dead...)
		if guard.HasRaceDetector { // With the detector, sync.Pool drops some buffers on purpose.
			copyAll(file)
		} else {
			guard.WantAllocatedWithin(t, "the copy", 32<<20, func() { copyAll(file) })
		}
		for _, i := range dead {
			if reads := disks[i].reads.Load(); reads > 8 {
				t.Errorf("the shards %v are dead, and shard %d is asked %d times", dead, i, reads)
			}
		}
	}

	shards[0] = withBadBytes(shards[0], 12345)
	file, disks := openOnDisks(s, shards, size)
	copyAll(file)
	extra := int64(-size)
	for i := range disks {
		extra += disks[i].bytes.Load() - 2 // The length check has read two bytes.
	}
	if extra != 10*int64(len(buf)) {
		t.Errorf("one bad sector costs %d bytes, and not one read of ten other shards", extra)
	}
}

func TestConcurrentReadsShareTheTurnsOfADeadShard(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{})
	file, disks := openOnDisks(s, readersAt(shards), 16, 0)
	must(file.ReadAt(make([]byte, 1), 0))
	inParallel(8, func(int) {
		for range 32 {
			must(file.ReadAt(make([]byte, 1), 0))
		}
	})
	if reads := disks[0].reads.Load(); reads != 6 { // the first, and those in the turns 1, 4, 16, 64 and 256
		t.Errorf("the dead shard is asked %d times", reads)
	}
}

// Each read of shard 0 starts another read before it returns, so the reads overlap as concurrent reads do.
func TestOverlappingReadsAllUseAHealthyShard(t *testing.T) {
	const overlapping = 5
	s, shards := shardsOfSixteen(StreamOptions{SkipLengthCheck: true})
	var file *io.SectionReader
	list, reads := readersAt(shards), 0
	list[0] = readerAtFunc(func(p []byte, offset int64) (int, error) {
		reads++
		if reads < overlapping {
			must(file.ReadAt(make([]byte, 1), 0))
		}
		return copy(p, shards[0][offset:]), nil
	})
	file = must(s.FileReader(list, 16))
	must(file.ReadAt(make([]byte, 1), 0))
	if reads != overlapping {
		t.Errorf("the shard is asked in only %d of %d reads", reads, overlapping)
	}
}

// A withReadFrom copies as an *os.File or an http.ResponseWriter does. A bare bufio.Reader leaves its buffer unused
// when it is copied to such a writer.
type withReadFrom struct{ io.Writer }

func (w withReadFrom) ReadFrom(r io.Reader) (int64, error) {
	return io.Copy(io.MultiWriter(w.Writer), r)
}

// This is the advice of the doc for a ReaderAt that makes a request in each call.
func TestABufferOfOneBlockSavesReads(t *testing.T) {
	const block, length = 256 << 10, 512 << 10
	s := streamCode(2, 1, StreamOptions{BlockSize: block})
	for _, isBuffered := range []bool{false, true} {
		file, disks := openOnDisks(s, slices.Repeat([]io.ReaderAt{zeros(length)}, 3), 2*length)
		r := io.Reader(file)
		if isBuffered {
			r = struct{ io.Reader }{bufio.NewReaderSize(file, block)}
		}
		for _, w := range []io.Writer{io.MultiWriter(io.Discard), withReadFrom{io.Discard}} {
			must(file.Seek(0, io.SeekStart))
			must(io.Copy(w, r))
			if reads := disks[1].reads.Swap(0); (reads == length/block) != isBuffered {
				t.Errorf("buffered: %t; a copy to %T reads a shard %d times", isBuffered, w, reads)
			}
		}
	}
}

// A shard that shrinks gives io.EOF, and the reader of the file must not pass that on.
func TestShardsThatShrinkAfterOpening(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{})
	list := readersAt(shards)
	file := must(s.FileReader(list, 16))
	for _, i := range []int{1, 2, 5} {
		list[i].(*bytes.Reader).Reset(shards[i][:2])
	}
	got, err := io.ReadAll(file)
	wantStreamError(t, err, 1, ErrUncorrectable,
		"at offset 6 of the file, 3 shards are left, and 4 are needed; shard 1: it has fewer than 4 bytes")

	if errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a caller of io.ReadFull would take %q for the end of the file", err)
	}

	list[5].(*bytes.Reader).Reset(shards[5])
	if rest, err := io.ReadAll(file); string(got) != sixteen[:6] || string(rest) != sixteen[6:] || err != nil {
		t.Errorf("got %q, and then %q, %v", got, rest, err)
	}
}

func TestFileReaderTrustsTheBytesUnlessCheckRunsFirst(t *testing.T) {
	s, shards := shardsOfSixteen(StreamOptions{})
	shards[1][0] = '?'
	trusted := must(io.ReadAll(must(s.FileReader(readersAt(shards), 16))))
	wrong := must(s.Check(readersOf(shards)))
	checked := must(io.ReadAll(must(s.FileReader(readersAt(without(shards, wrong)), 16))))
	if string(trusted) != "abcd?fghijklmnop" || string(checked) != sixteen {
		t.Errorf("got %q, and after Check %q", trusted, checked)
	}
}

// With Concurrent, each read waits until the others have begun. Reading them in turn would never end.
func TestFileReaderObeysConcurrent(t *testing.T) {
	for _, concurrent := range []bool{false, true} {
		s, shards := shardsOfSixteen(StreamOptions{Concurrent: concurrent})
		list := readersAt(without(shards, []int{0, 5}))
		var begun sync.WaitGroup
		for i, r := range list[1:5] {
			list[1+i] = readerAtFunc(func(p []byte, offset int64) (int, error) {
				if isOnTestGoroutine() == concurrent {
					t.Errorf("Concurrent is %t, and shard %d is read on the wrong goroutine", concurrent, 1+i)
				}
				begun.Done()
				if concurrent && !isOnTestGoroutine() {
					begun.Wait()
				}
				return r.ReadAt(p, offset)
			})
		}
		begun.Add(4)
		file := must(s.FileReader(list, 16))
		begun.Add(4)
		if got := must(io.ReadAll(io.LimitReader(file, 4))); string(got) != "abcd" {
			t.Errorf("got %q", got)
		}
	}
}

func TestFileReaderIsSharedSafely(t *testing.T) {
	for _, concurrent := range []bool{false, true} {
		s, content := streamCode(4, 3, StreamOptions{BlockSize: 16, Concurrent: concurrent}), randomBytes(newRand(), 399)
		list := readersAt(without(must(s.code.Split(content)), []int{1}))
		list[0], list[4] = withBadBytes(list[0], 10, 50), withBadBytes(list[4], 50, 70)
		file := must(s.FileReader(list, 399))
		inParallel(8, func(seed int) {
			rng := rand.New(rand.NewPCG(uint64(seed), 0))
			for range 30 {
				from, buf := rng.IntN(200), make([]byte, rng.IntN(200))
				if n, err := file.ReadAt(buf, int64(from)); err != nil || !bytes.Equal(buf[:n], content[from:][:len(buf)]) {
					t.Errorf("wrong bytes from %d, or the error %v", from, err)
				}
			}
		})
	}
}

// zeros returns a ReaderAt that claims to have the given number of bytes, and leaves each buffer as it is.
func zeros(length int64) io.ReaderAt {
	return io.NewSectionReader(readerAtFunc(func(p []byte, _ int64) (int, error) { return len(p), nil }), 0, length)
}

func TestFileReaderNeedsOneBlockOfEachShard(t *testing.T) {
	const length = 1 << 20
	list := slices.Repeat([]io.ReaderAt{zeros(length)}, 14)
	list[0], list[1] = nil, nil
	file, buf := must(streamCode(10, 4, StreamOptions{}).FileReader(list, 10*length)), make([]byte, 3*length)
	for n, most := range map[int]uint64{len(buf): 14*64<<10 + 64<<10, 100: 8 << 10} {
		runtime.GC()
		runtime.GC() // Two collections empty the pools.
		guard.WantAllocatedWithin(t, fmt.Sprint("a read of ", n), most, func() { must(file.ReadAt(buf[:n], 0)) })
	}
	wantNoAllocs(t, "a read of a healthy shard", func() { must(file.ReadAt(buf, 2*length)) })
}

// A reader that keeps its buffer shows what a call leaves in memory. After a failure, the call must not pass its
// buffers on, so that a reader that breaks its contract and writes late cannot harm another call.
func TestFileReaderWipesItsBlocksUnlessAReadFails(t *testing.T) {
	for _, fails := range []bool{false, true} {
		s, shards := shardsOfSixteen(StreamOptions{})
		list := readersAt(without(shards, []int{0}))
		if fails {
			list[2] = withBadBytes(list[2], 0)
		}
		var kept []byte
		list[1] = readerAtFunc(func(p []byte, offset int64) (int, error) {
			kept = p
			return bytes.NewReader(shards[1]).ReadAt(p, offset)
		})
		must(must(s.FileReader(list, 16)).ReadAt(make([]byte, 4), 0))
		if isWiped := bytes.Equal(kept, make([]byte, 4)); isWiped == fails {
			t.Errorf("a read fails: %t; the call leaves %q", fails, kept)
		}
	}
}

// Each byte of these shards is the top byte of its offset. Equal data shards have the same parity in this code.
func TestFileOffsetsBeyond32Bits(t *testing.T) {
	const length = 1 << 40
	tops := readerAtFunc(func(p []byte, offset int64) (int, error) {
		for i := range p {
			p[i] = byte((offset + int64(i)) >> 32)
		}
		return len(p), nil
	})
	s, shard := streamCode(2, 1, StreamOptions{}), io.NewSectionReader(tops, 0, length)
	buf := make([]byte, 2)
	must(must(s.FileReader([]io.ReaderAt{shard, nil, shard}, 2*length)).ReadAt(buf, length+5<<32-1))
	if !bytes.Equal(buf, []byte{4, 5}) {
		t.Errorf("FileReader gives %v", buf)
	}
	must(must(s.DataReaders(tops, 14<<32-2))[1].Read(buf))
	if !bytes.Equal(buf, []byte{6, 7}) {
		t.Errorf("DataReaders gives %v", buf)
	}
}
