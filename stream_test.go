package gf256

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/gf256/gf256/internal/guard"
)

type (
	readerFunc func([]byte) (int, error)
	writerFunc func([]byte) (int, error)
)

func (f readerFunc) Read(p []byte) (int, error)  { return f(p) }
func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

var errBroken = errors.New("broken")

func streamCode(data, parity int, o StreamOptions) *StreamCode {
	return must(NewStreamCode(must(NewErasureCode(data, parity, BackblazeShards)), o))
}

// readers returns one for each word of text, or nil for a "-". A "." is an empty stream.
func readers(text string) (list []io.Reader) {
	for word := range strings.FieldsSeq(text) {
		if list = append(list, nil); word != "-" {
			list[len(list)-1] = strings.NewReader(strings.Trim(word, "."))
		}
	}
	return list
}

func discards(count int) []io.Writer { return slices.Repeat([]io.Writer{io.Discard}, count) }

// noShard stands for an error that is no StreamError.
const noShard = -2

func wantStreamError(t *testing.T, err error, shard int, sentinel error, cause string) {
	t.Helper()
	wantError(t, err, sentinel, cause)
	got := &StreamError{Shard: noShard}
	if errors.As(err, &got); got.Shard != shard || errors.Is(err, io.EOF) {
		t.Errorf("got error %q, for shard %d; want shard %d, and not io.EOF", err, got.Shard, shard)
	}
}

// A streamMethod is one of the five that take a block of every shard, with a list of each kind for all the shards.
type streamMethod struct {
	name string
	call func(s *StreamCode, in []io.Reader, out []io.Writer) (result any, err error)
}

var streamMethods = []streamMethod{
	{"Encode", func(s *StreamCode, in []io.Reader, out []io.Writer) (any, error) {
		data, _ := s.code.Size()
		return nil, s.Encode(in[:data], out[data:])
	}},
	{"Verify", func(s *StreamCode, in []io.Reader, _ []io.Writer) (any, error) { return s.Verify(in) }},
	{"Reconstruct", func(s *StreamCode, in []io.Reader, out []io.Writer) (any, error) { return nil, s.Reconstruct(in, out) }},
	{"Check", func(s *StreamCode, in []io.Reader, _ []io.Writer) (any, error) { return s.Check(in) }},
	{"Correct", func(s *StreamCode, in []io.Reader, out []io.Writer) (any, error) { return s.Correct(in, out) }},
}

// The streams must do what ErasureCode does with the whole shards, however the bytes arrive. A fault at any
// offset must be an error that names its stream.
func TestStreamsFollowErasureCode(t *testing.T) {
	forEachSeed(t, 1500, func(t *testing.T, rng *rand.Rand) {
		m := drawStreams(t, rng)
		m.checkSplit()
		m.checkJoin()
		for _, method := range streamMethods {
			m.checkBlocks(method)
		}
	})
}

// A streamModel is a file and its shards, and the streams of the call that is being checked.
type streamModel struct {
	t       *testing.T
	rng     *rand.Rand
	code    *ErasureCode
	stream  *StreamCode
	options StreamOptions

	data, parity, length int
	file                 []byte
	sent                 [][]byte

	ended   map[int]*bool // for each reader, whether it has returned io.EOF
	written map[int]*bytes.Buffer
}

func drawStreams(t *testing.T, rng *rand.Rand) *streamModel {
	m := &streamModel{t: t, rng: rng, data: 1 + rng.IntN(6), parity: rng.IntN(6)}
	m.options = StreamOptions{BlockSize: oneOf(rng, 1, 2, 3, 7, 64, 100), Concurrent: rng.IntN(3) == 0}
	block := m.options.BlockSize
	switch rng.IntN(100) {
	case 0:
		m.data, m.parity, m.options.BlockSize, block = 1+rng.IntN(4), 2, 0, 64<<10
	case 1, 2:
		m.options.BlockSize, block = 4<<10, 4<<10
	case 3, 4, 5:
		m.data, m.parity = drawShape(rng)
	}
	reserve := oneOf(rng, 0, 0, rng.IntN(m.parity+1))
	m.code = must(anyCodeOfSize(rng, m.data, m.parity).WithOptions(ErasureOptions{Reserve: reserve}))
	m.stream = must(NewStreamCode(m.code, m.options))
	m.length = max(1, rng.IntN(3)*block+oneOf(rng, -1, 0, 1, rng.IntN(block)))
	m.file = randomBytes(rng, m.data*m.length-rng.IntN(m.data))
	m.sent = must(m.code.Split(m.file))
	return m
}

// offset returns one from 0 to length, often at an end or on a block's edge.
func (m *streamModel) offset(length int) int {
	block := m.stream.mover.BlockSize
	return min(length, max(0, oneOf(m.rng, 0, length, length-1, block, 2*block, m.rng.IntN(length+1))))
}

// reader gives content in some manner, and then the error end.
func (m *streamModel) reader(shard int, content []byte, end error) io.Reader {
	r, ended, idle := io.MultiReader(bytes.NewReader(content), iotest.ErrReader(end)), new(bool), false
	switch inner := r; m.rng.IntN(6) {
	case 0:
		if len(content) < 1000 {
			r = iotest.OneByteReader(r)
		}
	case 1:
		r = iotest.HalfReader(r)
	case 2, 3:
		r = iotest.DataErrReader(r)
	case 4:
		r = readerFunc(func(p []byte) (int, error) {
			if idle = !idle; idle {
				return 0, nil
			}
			return inner.Read(p)
		})
	}
	m.ended[shard] = ended
	return readerFunc(func(p []byte) (int, error) {
		if *ended || cap(p) > len(p) || len(p) > m.stream.mover.BlockSize {
			m.t.Errorf("shard %d is read after its end, or into %d bytes with the capacity %d", shard, len(p), cap(p))
		}
		n, err := r.Read(p)
		*ended = err == io.EOF
		return n, err
	})
}

// writer takes so many bytes, and then returns the error full, which may be nil.
func (m *streamModel) writer(shard, room int, full error) io.Writer {
	buf := new(bytes.Buffer)
	m.written[shard] = buf
	return writerFunc(func(p []byte) (int, error) {
		if len(p) == 0 || cap(p) > len(p) {
			m.t.Errorf("shard %d is given %d bytes, with the capacity %d", shard, len(p), cap(p))
		}
		if n, _ := buf.Write(p[:min(len(p), room-buf.Len())]); n < len(p) {
			return n, full
		}
		return len(p), nil
	})
}

// open makes the streams of a call. The writers have the given indexes.
func (m *streamModel) open(shards [][]byte, wanted []int) ([]io.Reader, []io.Writer) {
	m.ended, m.written = map[int]*bool{}, map[int]*bytes.Buffer{}
	in, out := make([]io.Reader, len(shards)), make([]io.Writer, len(m.sent))
	for i, shard := range shards {
		if shard != nil {
			in[i] = m.reader(i, shard, io.EOF)
		}
	}
	for _, i := range wanted {
		out[i] = m.writer(i, math.MaxInt, nil)
	}
	return in, out
}

// brokenReader returns one that fails, or that has another length, and the error that must come of it.
func (m *streamModel) brokenReader(shard int, content []byte, mayBeUneven bool) (io.Reader, error) {
	if !mayBeUneven || m.rng.IntN(2) == 0 {
		err := oneOf(m.rng, errBroken, io.ErrUnexpectedEOF, fmt.Errorf("wrapped: %w", io.EOF))
		return m.reader(shard, content[:m.offset(len(content))], err), err
	}
	longer := slices.Concat(content, make([]byte, 1+m.offset(m.length)))
	return m.reader(shard, oneOf(m.rng, content[:m.offset(len(content)-1)], longer), io.EOF), ErrInvalid
}

func (m *streamModel) brokenWriter(shard, length int) (io.Writer, error) {
	if room := m.offset(length - 1); m.rng.IntN(2) == 0 {
		return m.writer(shard, room, errBroken), errBroken
	} else if m.rng.IntN(2) == 0 {
		return m.writer(shard, room, io.EOF), io.ErrUnexpectedEOF
	} else {
		return m.writer(shard, room, nil), io.ErrShortWrite
	}
}

func (m *streamModel) some(indexes []int) []int {
	return slices.DeleteFunc(slices.Clone(indexes), func(int) bool { return m.rng.IntN(4) == 0 })
}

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
	} else { // a length shows only against others, and a first shard that is too long could hold all of size
		in[shard], fault = m.brokenReader(shard, m.sent[shard], len(m.sent) > 2 && reached > 1 && (shard > 0 || size > 2*m.length+1))
	}
	m.wantFault("Join", m.stream.Join(file, in, int64(size)), shard, fault)
}

func (m *streamModel) checkBlocks(method streamMethod) {
	all, received := countTo(len(m.sent)), cloneShards(m.sent)
	lost := drawOrder(m.rng, len(all), m.data)[:oneOf(m.rng, 0, m.rng.IntN(m.parity+2))]
	for range oneOf(m.rng, 0, 1, 2, 6) {
		spoil(m.rng, oneOf(m.rng, received...)[m.offset(m.length-1):][:1])
	}
	if method.name == "Encode" {
		lost = all[m.data:]
	} else if method.name == "Verify" {
		lost = nil
	}
	received = without(received, lost)

	want, wanted := cloneShards(received), m.some(lost)
	var result any
	var wantErr error
	switch method.name {
	case "Encode":
		wantErr = m.code.Encode(want)
	case "Verify":
		result = m.code.Verify(want)
	case "Reconstruct":
		wantErr = m.code.Reconstruct(want)
	case "Check":
		wanted = nil
		result, wantErr = m.code.Check(want)
	case "Correct":
		wanted = m.some(all)
		result, wantErr = m.code.Correct(want)
	}
	in, out := m.open(received, wanted)
	got, err := method.call(m.stream, in, out)
	m.want(method.name, fmt.Sprint(got, err) == fmt.Sprint(result, wantErr), got, err, "want", result, wantErr)
	if err != nil || got == false {
		m.want(method.name, errors.Is(err, errors.Unwrap(wantErr)), err)
		return
	}
	m.wantEnded(method.name)
	m.wantWritten(method.name, want)

	in, out = m.open(received, wanted)
	present := slices.DeleteFunc(all, func(i int) bool { return in[i] == nil })
	shard := oneOf(m.rng, present...)
	if len(wanted) > 0 && m.rng.IntN(3) == 0 {
		shard = oneOf(m.rng, wanted...)
		out[shard], wantErr = m.brokenWriter(shard, m.length)
	} else {
		in[shard], wantErr = m.brokenReader(shard, received[shard], len(present) > 2)
	}
	got, err = method.call(m.stream, in, out)
	m.want(method.name, slices.Contains([]string{"<nil>", "false", "[]"}, fmt.Sprint(got)), got, "with the error", err)
	m.wantFault(method.name, err, shard, wantErr)
}

func (m *streamModel) wantEnded(name string) {
	m.t.Helper()
	for shard, ended := range m.ended {
		m.want(name, *ended, "shard", shard, "is not read to its end")
	}
}

func (m *streamModel) wantWritten(name string, shards [][]byte) {
	m.t.Helper()
	for shard, buf := range m.written {
		m.want(name, bytes.Equal(buf.Bytes(), shards[shard]), "wrong bytes in shard", shard)
	}
}

func (m *streamModel) wantFault(name string, err error, shard int, cause error) {
	m.t.Helper()
	if cause == io.EOF {
		cause = io.ErrUnexpectedEOF
	}
	got, ok := err.(*StreamError)
	m.want(name, ok && got.Shard == shard && errors.Is(err, cause) && !errors.Is(err, io.EOF), err, "want", cause, "for shard", shard)
}

func (m *streamModel) want(name string, ok bool, fault ...any) {
	m.t.Helper()
	if !ok {
		m.t.Fatalf("%s: %s%v, shards of %d bytes, %+v", name, fmt.Sprintln(fault...), m.code, m.length, m.options)
	}
}

func TestJoinOfStreams(t *testing.T) {
	for _, tt := range []struct {
		data, parity int
		shards       string
		size         int64
		want         string // the file, or else the cause
		shard        int
	}{
		{4, 2, "ab cd ef gh - -", 8, "abcdefgh", 0},
		{4, 2, "ab cd - -", 4, "abcd", 0},
		{4, 2, "- - - -", 0, "", 0},
		{4, 2, "ab cd ef g PP QQ", 8, "shard 3: it ends after 1 bytes, where shard 0 goes on", 3},
		{4, 2, "ab c ef g\x00", 7, "shard 1: it ends after 1 bytes, where shard 0 goes on", 1},
		{4, 2, "ab cdX ef g\x00", 7, "shard 1: it goes on after 2 bytes, where shard 0 ends", 1},
		{4, 2, "a cd ef gh", 2, "shard 0: it ends after 1 bytes, where shard 1 goes on", 0},
		{4, 2, "abX cd ef gh", 4, "shard 0: it goes on after 2 bytes, where shard 1 ends", 0},
		{4, 2, ". cd ef gh", 8, "shard 0: it ends after 0 bytes", 0},
		{4, 2, "ab cd e gh", 5, "shard 2: it ends after 1 bytes", 2},
		{4, 2, "a cd - - - QQ", 2, "shard 0: it ends after 1 bytes", 0},
		{4, 2, "ab cd - gh", 5, "shard 2: it is missing, and the size 5 reaches it, since shard 0 has 2 bytes", 2},
		{4, 2, "ab - ef gh", 3, "shard 1: it is missing", 1},
		{4, 2, "ab cd ef gh", 9, "the file: it ends after 8 bytes, and the size is given as 9", -1},
		{4, 2, "ab cd ef gh", math.MaxInt64, "is given as 9223372036854775807", -1},
		{4, 2, ". . . .", 8, "every stream that was read is empty: if they have just been written or read, rewind them", noShard},
		{1, 1, "abc", 4, "shard 0: it ends after 3 bytes, and the size is given as 4", 0},

		// With no third shard, the size decides; and if it fits neither, the shorter is blamed.
		{2, 0, "ab cdX", 4, "shard 1: it goes on", 1},
		{2, 0, "abX cd", 4, "shard 0: it goes on", 0},
		{2, 0, "a cdef", 8, "shard 0: it ends", 0},
		{2, 0, "abcd e", 6, "shard 1: it ends", 1},
		{2, 0, "ab cdef", 3, "shard 1: it goes on", 1},
	} {
		var file strings.Builder
		err := streamCode(tt.data, tt.parity, StreamOptions{}).Join(&file, readers(tt.shards), tt.size)
		if strings.Contains(tt.want, " ") {
			wantStreamError(t, err, tt.shard, ErrInvalid, tt.want)
		} else if err != nil || file.String() != tt.want {
			t.Errorf("%q: got %q, %v", tt.shards, &file, err)
		}
		if isShort := strings.Contains(tt.want, "given as"); errors.Is(err, io.ErrUnexpectedEOF) != isShort {
			t.Errorf("%q: %v is io.ErrUnexpectedEOF: %t", tt.shards, err, !isShort)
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
	wantStreamError(t, streamCode(4, 2, StreamOptions{}).Join(&file, readers("ab c ef gh"), 8), 1, ErrInvalid, "where shard 0 goes on")
	if file.String() != "abc" { // and nothing of the witness
		t.Errorf("wrote %q", &file)
	}
}

// Split and Join read straight into a bytes.Buffer that has the capacity, and touch no more of it than they write.
func TestBuffersAreFilledInPlace(t *testing.T) {
	s, memory := streamCode(2, 1, StreamOptions{BlockSize: 2}), []byte("...........")
	inPlace := func(text string) io.Reader {
		r := strings.NewReader(text)
		return readerFunc(func(p []byte) (int, error) {
			n, err := r.Read(p)
			if len(p) > 2 || !bytes.Contains(memory, bytes.TrimRight(p[:n], "-")) {
				t.Errorf("%q is not read in place, or not a block at a time", p[:n])
			}
			return n, err
		})
	}
	must(0, s.Split(inPlace("abcde"), []io.Writer{bytes.NewBuffer(memory[:0:3]), bytes.NewBuffer(memory[3:3])}, 5))
	must(0, s.Join(bytes.NewBuffer(memory[6:6]), []io.Reader{inPlace("fgh"), inPlace("i--")}, 4))
	if string(memory) != "abcde\x00fghi." {
		t.Errorf("got %q", memory)
	}

	// From a bytes.Reader, they take more than a block at a time.
	from := func(text string) io.Reader { return bytes.NewReader([]byte(text)) }
	must(0, s.Split(from("ABCDEX"), []io.Writer{bytes.NewBuffer(memory[:0]), bytes.NewBuffer(memory[3:3])}, 5))
	must(0, s.Join(bytes.NewBuffer(memory[6:6]), []io.Reader{from("FGH"), from("IXX")}, 4))
	if string(memory) != "ABCDE\x00FGHI." {
		t.Errorf("got %q", memory)
	}
}

func TestSplitOfAShortFile(t *testing.T) {
	for _, size := range []int64{7, 8, math.MaxInt64} {
		err := streamCode(4, 2, StreamOptions{}).Split(strings.NewReader("abcdef"), discards(4), size)
		wantStreamError(t, err, -1, io.ErrUnexpectedEOF, fmt.Sprint("the file: it ends after 6 bytes, and the size is given as ", size))
	}
}

func TestFaultsThatAllStreamsShare(t *testing.T) {
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	must(z.Write(make([]byte, 1000)))
	must(0, z.Close())
	join := func(size int64) streamMethod {
		return streamMethod{"Join", func(s *StreamCode, in []io.Reader, _ []io.Writer) (any, error) {
			return nil, s.Join(io.Discard, in, size)
		}}
	}
	for _, method := range append(streamMethods, join(1), join(10)) {
		for _, concurrent := range []bool{false, true} {
			s, cut := streamCode(4, 2, StreamOptions{Concurrent: concurrent}), make([]io.Reader, 6)
			for i := range cut {
				cut[i] = must(gzip.NewReader(bytes.NewReader(zipped.Bytes()[:zipped.Len()-9])))
			}
			wantStreamError(t, errorOf(method.call(s, cut, make([]io.Writer, 6))), 0, io.ErrUnexpectedEOF, "gf256: shard 0: unexpected EOF")
			wantStreamError(t, errorOf(method.call(s, readers(". . . . . ."), make([]io.Writer, 6))), noShard, ErrInvalid, "rewind")
		}
	}
}

func TestOfTwoStreamsTheShorterIsBlamed(t *testing.T) {
	for shard, text := range []string{"a ab", "ab a"} {
		wantStreamError(t, errorOf(streamCode(1, 1, StreamOptions{}).Check(readers(text))), shard, ErrInvalid, "it ends after 1 bytes")
	}
}

func TestReadersThatBreakTheirContract(t *testing.T) {
	s := streamCode(1, 0, StreamOptions{})
	for count, cause := range map[int]string{-1: "impossible count", 64<<10 + 1: "impossible count", 0: io.ErrNoProgress.Error()} {
		err := s.Encode([]io.Reader{readerFunc(func([]byte) (int, error) { return count, nil })}, nil)
		wantStreamError(t, err, 0, errors.Unwrap(err), cause)
	}
	oneTooMany := readerFunc(func(p []byte) (int, error) { return len(p) + 1, nil })
	err := s.Encode([]io.Reader{io.MultiReader(strings.NewReader("a"), oneTooMany)}, nil)
	wantStreamError(t, err, 0, errors.Unwrap(err), "impossible count")

	for empty, want := range map[int]error{1000: nil, 1001: io.ErrNoProgress} { // reads in a row, before the end
		slow := readerFunc(func([]byte) (int, error) {
			if empty--; empty < 0 {
				return 0, io.EOF
			}
			return 0, nil
		})
		if err := s.Encode([]io.Reader{io.MultiReader(strings.NewReader("a"), slow)}, nil); !errors.Is(err, want) {
			t.Errorf("got the error %v, want %v", err, want)
		}
	}
}

// A caller that loops until io.EOF must not take such a failure for the end, and can still learn its cause.
func TestAFailureWithEOFInItIsUnexpected(t *testing.T) {
	cause := &fs.PathError{Op: "read", Path: "shard", Err: io.EOF}
	err := streamCode(1, 0, StreamOptions{}).Encode([]io.Reader{iotest.ErrReader(cause)}, nil)
	wantStreamError(t, err, 0, io.ErrUnexpectedEOF, "shard 0: read shard: EOF")
	if got := new(fs.PathError); !errors.As(err, &got) || got != cause || errors.Is(err, errBroken) {
		t.Errorf("the cause is %v", got)
	}
}

// untouchable returns a stream that no call may use.
func untouchable(t *testing.T) io.ReadWriter {
	fail := func([]byte) (int, error) {
		t.Error("a stream was used")
		return 0, errBroken
	}
	return struct {
		readerFunc
		writerFunc
	}{fail, fail}
}

func TestStreamsRefuseBeforeReadingOrWriting(t *testing.T) {
	s, file := streamCode(4, 2, StreamOptions{}), untouchable(t)
	reserved := must(NewStreamCode(must(s.code.WithOptions(ErasureOptions{Reserve: 1})), StreamOptions{}))
	in := func(count int, missing ...int) []io.Reader {
		list := slices.Repeat([]io.Reader{file}, count)
		for _, i := range missing {
			list[i] = nil
		}
		return list
	}
	out := func(count int) []io.Writer { return slices.Repeat([]io.Writer{file}, count) }
	for _, tt := range []struct {
		err   error
		shard int
		cause string
	}{
		{s.Split(file, out(6), 8), noShard, "a 4+2 code needs a list of 4 writers, one for each data shard, not 6"},
		{s.Split(nil, out(4), 8), -1, "the file: it is missing"},
		{s.Split(file, out(4), 0), noShard, "size 0"},
		{s.Split(file, out(4), -1), noShard, "size -1"},
		{s.Encode(in(6), out(2)), noShard, "4 readers, one for each data shard, not 6"},
		{s.Encode(in(4), out(6)), noShard, "2 writers, one for each parity shard, not 6"},
		{s.Encode(in(4, 0), out(2)), 0, "shard 0: it is missing"},
		{errorOf(s.Verify(in(4))), noShard, "6 readers, one for each shard, not 4"},
		{errorOf(s.Verify(in(6, 5))), 5, "shard 5: it is missing"},
		{s.Reconstruct(in(5), out(6)), noShard, "6 readers"},
		{s.Reconstruct(in(6), out(7)), noShard, "6 writers"},
		{s.Reconstruct(in(6, 0, 1), out(6)), 2, "shard 2: it has both a reader and a writer"},
		{s.Join(file, in(3), 8), noShard, "a 4+2 code needs a list of 4 or 6 readers, not 3"},
		{s.Join(file, in(5), 0), noShard, "not 5"},
		{s.Join(nil, in(4), 8), -1, "the file: it is missing"},
		{s.Join(file, in(4), -1), noShard, "size -1"},
		{s.Join(file, in(4, 0), 1), 0, "shard 0: it is missing"},
		{errorOf(s.Check(in(7))), noShard, "6 readers"},
		{errorOf(s.Correct(in(4), out(6))), noShard, "6 readers"},
		{errorOf(s.Correct(in(6), nil)), noShard, "6 writers"},
	} {
		wantStreamError(t, tt.err, tt.shard, ErrInvalid, tt.cause)
	}
	wantError(t, s.Reconstruct(in(6, 0, 1, 5), make([]io.Writer, 6)), ErrUncorrectable, "3 shards are left, and 4 are needed")
	wantError(t, errorOf(reserved.Check(in(6, 0, 1))), ErrUncorrectable, "with a Reserve of 1")
	wantError(t, errorOf(reserved.Correct(in(6, 0, 1), out(6))), ErrUncorrectable, "with a Reserve of 1")

	for _, zero := range []*StreamCode{nil, {}} {
		for _, err := range []error{
			zero.Split(file, nil, 1), zero.Encode(nil, nil), errorOf(zero.Verify(nil)), zero.Reconstruct(nil, nil),
			zero.Join(file, nil, 1), errorOf(zero.Check(nil)), errorOf(zero.Correct(nil, nil)),
		} {
			wantError(t, err, ErrInvalid, "use NewStreamCode")
		}
	}
}

func TestStreamCodeConstructorErrors(t *testing.T) {
	c := must(NewErasureCode(128, 128, CauchyShards))
	must(NewStreamCode(c, StreamOptions{BlockSize: 4 << 20})) // klauspost's, for the most shards
	for _, size := range []int{-1, 4<<20 + 1, math.MaxInt} {
		wantError(t, errorOf(NewStreamCode(c, StreamOptions{BlockSize: size})), ErrInvalid, "is outside 0 to 4194304")
	}
	for _, zero := range []*ErasureCode{nil, {}} {
		wantError(t, errorOf(NewStreamCode(zero, StreamOptions{})), ErrInvalid, "use NewErasureCode")
	}
}

// Users of pipes depend on this order.
func TestOrderOfReadsAndWrites(t *testing.T) {
	for option, block := range map[int]int{0: 64 << 10, 5: 5} {
		var log []string
		in, out := make([]io.Reader, 4), make([]io.Writer, 4)
		for i := range in {
			zeros := bytes.NewReader(make([]byte, block+1))
			in[i] = readerFunc(func(p []byte) (int, error) {
				n, err := zeros.Read(p)
				log = append(log, fmt.Sprintf("r%d:%d", i, n))
				return n, err
			})
			out[i] = writerFunc(func(p []byte) (int, error) {
				log = append(log, fmt.Sprintf("w%d:%d", i, len(p)))
				return len(p), nil
			})
		}
		must(0, streamCode(2, 2, StreamOptions{BlockSize: option}).Encode(in[:2], out[2:]))
		if got, want := strings.Join(log, " "), fmt.Sprintf("r0:%d r1:%[1]d w2:%[1]d w3:%[1]d r0:1 r0:0 r1:1 r1:0 w2:1 w3:1", block); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// One goroutine serves all the pipes, from the last to the first. Taking them in turn would never end.
func TestConcurrentStreamsDoNotWaitForEachOther(t *testing.T) {
	s, shards := streamCode(2, 2, StreamOptions{Concurrent: true}), [][]byte{[]byte("ab"), []byte("cd"), nil, nil}
	var ends [4]*io.PipeReader
	var starts [4]*io.PipeWriter
	for i := range ends {
		ends[i], starts[i] = io.Pipe()
	}
	inParallel(2, func(side int) {
		if side == 0 {
			must(0, s.Encode([]io.Reader{ends[0], ends[1]}, []io.Writer{starts[2], starts[3]}))
			return
		}
		for _, i := range []int{1, 0} {
			must(starts[i].Write(shards[i]))
			starts[i].Close()
		}
		for _, i := range []int{3, 2} {
			shards[i] = must(io.ReadAll(io.LimitReader(ends[i], 2)))
		}
	})
	if !s.code.Verify(shards) {
		t.Errorf("got %x", shards)
	}
}

func TestOnlyConcurrentLeavesTheCallersGoroutine(t *testing.T) {
	for _, concurrent := range []bool{false, true} {
		look := func(p []byte) (int, error) {
			stack := make([]byte, 1<<14)
			if isCallers := bytes.Contains(stack[:runtime.Stack(stack, false)], []byte("testing.tRunner")); isCallers == concurrent {
				t.Errorf("Concurrent is %t, and a stream is on the caller's goroutine: %t", concurrent, isCallers)
			}
			return len(p), nil
		}
		in := []io.Reader{io.LimitReader(readerFunc(look), 1), strings.NewReader("a")}
		must(0, streamCode(2, 2, StreamOptions{Concurrent: concurrent}).Encode(in, []io.Writer{writerFunc(look), io.Discard}))
	}
}

// However one stream ends the call, the slow one has finished by then.
func TestConcurrentStreamsEndWithTheCall(t *testing.T) {
	s := streamCode(2, 2, StreamOptions{Concurrent: true})
	for want, end := range map[string]func([]byte) (int, error){
		"error":  func([]byte) (int, error) { return 0, errBroken },
		"panic":  func([]byte) (int, error) { panic("panic") },
		"Goexit": func([]byte) (int, error) { runtime.Goexit(); return 0, nil },
	} {
		for _, isWriter := range []bool{false, true} {
			got, finished := "Goexit", false
			slow := func([]byte) (int, error) {
				time.Sleep(5 * time.Millisecond)
				finished = true
				return 0, errBroken
			}
			in, out := []io.Reader{readerFunc(end), readerFunc(slow)}, discards(2)
			if isWriter {
				in, out = readers("a b"), []io.Writer{writerFunc(end), writerFunc(slow)}
			}
			inParallel(1, func(int) {
				defer func() {
					if value := recover(); value != nil {
						got = fmt.Sprint(value)
					}
				}()
				if s.Encode(in, out) != nil {
					got = "error"
				}
			})
			if got != want || !finished {
				t.Errorf("%s in a writer (%t): got %s; the other has finished: %t", want, isWriter, got, finished)
			}
		}
	}
}

func TestStreamCodeIsSharedSafely(t *testing.T) {
	s := streamCode(4, 2, StreamOptions{BlockSize: 10})
	inParallel(8, func(i int) {
		file := randomBytes(rand.New(rand.NewPCG(uint64(i), 0)), 100+i)
		shards := must(s.code.Split(file))
		for range 50 {
			in, rebuilt := make([]io.Reader, 6), new(bytes.Buffer)
			for i := 1; i < 6; i++ {
				in[i] = iotest.HalfReader(bytes.NewReader(shards[i]))
			}
			if err := s.Reconstruct(in, []io.Writer{0: rebuilt, 5: nil}); err != nil || !bytes.Equal(rebuilt.Bytes(), shards[0]) {
				t.Errorf("wrong bytes, or the error %v", err)
			}
		}
	})
}

// unfilled returns a reader that claims so many bytes, and leaves the buffer as it is.
func unfilled(length int64) io.Reader {
	return io.LimitReader(readerFunc(func(p []byte) (int, error) { return len(p), nil }), length)
}

// Calls take turns with their memory. Even a reader that fills nothing in must not pass an earlier call's bytes on.
func TestNoCallSeesAnothersBytes(t *testing.T) {
	const length = 100
	for _, block := range []int{30, 200} {
		s, secret := streamCode(2, 1, StreamOptions{BlockSize: block}), strings.Repeat("s", length)
		for name, earlier := range map[string]func() error{
			"Split":     func() error { return s.Split(strings.NewReader(secret+secret), discards(2), 2*length) },
			"Join":      func() error { return s.Join(io.Discard, readers(secret+" "+secret), 1) },
			"Encode":    func() error { return s.Encode(readers(secret+" "+strings.ToUpper(secret)), discards(1)) },
			"Verify":    func() error { return errorOf(s.Verify(readers(secret + " " + secret + " " + secret))) },
			"a failure": func() error { return errorOf(s.Check(readers("s " + secret + " " + secret))) },
		} {
			if err := earlier(); (err != nil) != (name == "a failure") {
				t.Fatal(name, err)
			}
			var seen bytes.Buffer
			must(0, s.Join(io.MultiWriter(&seen), []io.Reader{unfilled(length), unfilled(length)}, 2*length))
			must(s.Correct([]io.Reader{unfilled(length), unfilled(length), unfilled(length)}, []io.Writer{&seen, &seen, &seen}))
			if !bytes.Equal(seen.Bytes(), make([]byte, 5*length)) {
				t.Errorf("after %s, the writers got %q", name, &seen)
			}
		}
	}
}

// A reader that keeps its buffer shows what a call leaves in memory.
func TestStreamsWipeTheirBlocks(t *testing.T) {
	s := streamCode(1, 1, StreamOptions{})
	for name, call := range map[string]func(io.Reader) error{
		"Split":  func(r io.Reader) error { return s.Split(r, discards(1), 6) },
		"Join":   func(r io.Reader) error { return s.Join(io.Discard, []io.Reader{r}, 6) },
		"Encode": func(r io.Reader) error { return s.Encode([]io.Reader{r}, discards(1)) },
		"Verify": func(r io.Reader) error { return errorOf(s.Verify([]io.Reader{r, strings.NewReader("differ")})) },
	} {
		var kept []byte
		err := call(readerFunc(func(p []byte) (int, error) {
			kept = p[:copy(p, "secret")]
			return len(kept), io.EOF
		}))
		if err != nil || !bytes.Equal(kept, make([]byte, 6)) {
			t.Errorf("%s leaves %q, with the error %v", name, kept, err)
		}
	}
}

func TestStreamsNeedOneBlockOfEachShard(t *testing.T) {
	const length, most = 1 << 20, 14*64<<10 + 32<<10
	s := streamCode(10, 4, StreamOptions{})
	for _, method := range streamMethods {
		in := make([]io.Reader, 14)
		for i := range in {
			in[i] = unfilled(length)
		}
		runtime.GC()
		runtime.GC() // which empties the pools
		guard.WantAllocatedWithin(t, method.name, most, func() { must(method.call(s, in, make([]io.Writer, 14))) })
	}
}

// The readers fill nothing in, so 4 GiB are soon read.
func TestOffsetsBeyond32Bits(t *testing.T) {
	const far = 1<<32 + 5
	s := streamCode(2, 0, StreamOptions{})
	wantStreamError(t, s.Encode([]io.Reader{unfilled(far + 1), unfilled(far)}, nil), 1, ErrInvalid, "after 4294967301 bytes")
	wantStreamError(t, s.Join(io.Discard, []io.Reader{unfilled(far + 1), unfilled(far)}, 2*far+2), 1, ErrInvalid, "after 4294967301 bytes")
	wantStreamError(t, s.Split(unfilled(far), discards(2), far+1), -1, io.ErrUnexpectedEOF, "after 4294967301 bytes")
	if !testing.Short() { // these bytes are compared
		in := []io.Reader{unfilled(far + 1), io.MultiReader(unfilled(far), strings.NewReader("x"))}
		wantStreamError(t, errorOf(streamCode(1, 1, StreamOptions{}).Check(in)), noShard, ErrUncorrectable, "offset 4294967301 of")
	}
}
