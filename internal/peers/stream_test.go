package peers

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	klauspost "github.com/klauspost/reedsolomon"
	"github.com/gf256/gf256"
)

var (
	ourStream  klauspost.StreamEncoder = must(gf256.NewStreamCode(code, gf256.StreamOptions{}))
	peerStream                         = must(klauspost.NewStream(data, parity))
)

func readersOf(shards [][]byte) []io.Reader {
	readers := make([]io.Reader, len(shards))
	for i, shard := range shards {
		if shard != nil {
			readers[i] = bytes.NewReader(shard)
		}
	}
	return readers
}

// readersAt converts readers that can all be read at any offset.
func readersAt(readers []io.Reader) (list []io.ReaderAt) {
	for _, r := range readers {
		list = append(list, r.(io.ReaderAt))
	}
	return list
}

func buffers(count int) []io.Writer {
	writers := make([]io.Writer, count)
	for i := range writers {
		writers[i] = new(bytes.Buffer)
	}
	return writers
}

// shardFiles is the path that each shard's index is appended to.
type shardFiles string

func (s shardFiles) path(i int) string { return fmt.Sprint(s, ".", i) }

func (s shardFiles) create(t testing.TB, i int) *os.File {
	f := must(os.Create(s.path(i)))
	t.Cleanup(func() { f.Close() })
	return f
}

// open leaves nil for a file that is not there.
func (s shardFiles) open(t testing.TB, count int) []io.Reader {
	readers := make([]io.Reader, count)
	for i := range readers {
		if f, err := os.Open(s.path(i)); err == nil {
			readers[i] = f
			t.Cleanup(func() { f.Close() })
		}
	}
	return readers
}

// The calls and their lists are those of klauspost's examples/stream-encoder.go and stream-decoder.go. The second
// joins from the whole list, and takes the padding too.
func TestStreamsExchangeShardsWithKlauspost(t *testing.T) {
	concurrent := must(gf256.NewStreamCode(code, gf256.StreamOptions{BlockSize: 1000, Concurrent: true}))
	peerConcurrent := must(klauspost.NewStreamC(data, parity, true, true, klauspost.WithStreamBlockSize(3000)))
	for _, pair := range [][2]klauspost.StreamEncoder{
		{ourStream, peerStream}, {peerStream, ourStream}, {concurrent, peerConcurrent}, {peerConcurrent, concurrent},
	} {
		for _, size := range []int{1, 7, data * 64 << 10, data*64<<10 + 1, 1_000_003} {
			encoder, decoder, file := pair[0], pair[1], randomBytes(newRand(), size)
			files, out := shardFiles(filepath.Join(t.TempDir(), "file")), make([]io.Writer, total)
			for i := range out {
				out[i] = files.create(t, i)
			}
			check(encoder.Split(bytes.NewReader(file), out[:data], int64(size)))
			check(encoder.Encode(files.open(t, data), out[data:]))

			clear(out)
			check(errors.Join(os.Remove(files.path(1)), os.Remove(files.path(4))))
			wasValid, _ := decoder.Verify(files.open(t, total))
			in := files.open(t, total)
			out[1], out[4] = files.create(t, 1), files.create(t, 4)
			check(decoder.Reconstruct(in, out))
			isValid := must(decoder.Verify(files.open(t, total)))

			var joined bytes.Buffer
			want := slices.Concat(must(code.Split(file))[:data]...)
			check(decoder.Join(&joined, files.open(t, total), data*must(os.Stat(files.path(0))).Size()))
			if wasValid || !isValid || !bytes.Equal(joined.Bytes(), want) {
				t.Errorf("%d bytes, from %T to %T: valid %t and then %t, or the wrong file", size, encoder, decoder,
					wasValid, isValid)
			}
		}
	}
}

func TestSwitchingStreamErrors(t *testing.T) {
	texts := func(text string) []io.Reader { return readersOf(bytes.Split([]byte(text), []byte(" "))) }
	split := func(text string, size int64, out []io.Writer) func(klauspost.StreamEncoder) error {
		return func(s klauspost.StreamEncoder) error { return s.Split(strings.NewReader(text), out, size) }
	}
	join := func(text string, size int64) func(klauspost.StreamEncoder) error {
		return func(s klauspost.StreamEncoder) error { return s.Join(io.Discard, texts(text), size) }
	}
	encode := func(text string) func(klauspost.StreamEncoder) error {
		return func(s klauspost.StreamEncoder) error { return s.Encode(texts(text), buffers(parity)) }
	}
	_, closed := io.Pipe()
	closed.Close()
	for name, tt := range map[string]struct {
		call         func(klauspost.StreamEncoder) error
		theirs, ours error
		shard        int // -2 for no StreamError
	}{
		"a short file":   {split("ab", 100, buffers(data)), klauspost.ErrShortData, io.ErrUnexpectedEOF, -1},
		"a little short": {split("abcdef", 8, buffers(data)), nil, io.ErrUnexpectedEOF, -1},
		"a nil writer": {split("ab", 2, make([]io.Writer, data)),
			klauspost.StreamWriteError{Err: klauspost.ErrShardNoData}, nil, -2},
		"too large a size":        {join("ab cd ef gh", 9), klauspost.ErrShortData, io.ErrUnexpectedEOF, -1},
		"a short last shard":      {join("ab cd ef g", 8), klauspost.ErrShortData, io.ErrUnexpectedEOF, 3},
		"joining empty shards":    {join("   ", 8), klauspost.ErrShortData, io.ErrUnexpectedEOF, -2},
		"a list of five to join":  {join("ab cd ef gh PP", 8), nil, gf256.ErrInvalid, -2},
		"a list of three to join": {join("ab cd ef", 6), klauspost.ErrTooFewShards, gf256.ErrInvalid, -2},
		"splitting nothing":       {split("", 0, buffers(data)), klauspost.ErrShortData, gf256.ErrInvalid, -2},
		"too many writers":        {split("ab", 2, buffers(total)), klauspost.ErrInvShardNum, gf256.ErrInvalid, -2},
		"too few readers":         {encode("ab cd"), klauspost.ErrTooFewShards, gf256.ErrInvalid, -2},
		"too many are lost": {
			func(s klauspost.StreamEncoder) error {
				return s.Reconstruct(append(texts("a b c"), nil, nil, nil), append(make([]io.Writer, 3), buffers(3)...))
			},
			klauspost.ErrTooFewShards, gf256.ErrUncorrectable, -2,
		},
		"shifted data":          {join("ab c ef g\x00", 7), nil, gf256.ErrInvalid, 1},
		"shards of two lengths": {encode("ab cd e gh"), klauspost.ErrShardSize, gf256.ErrInvalid, 2},
		"empty shards":          {encode("   "), klauspost.ErrShardNoData, gf256.ErrInvalid, -2},
		"a reader and a writer": {
			func(s klauspost.StreamEncoder) error { return s.Reconstruct(texts("a b c d e f"), buffers(total)) },
			klauspost.ErrReconstructMismatch, gf256.ErrInvalid, 0,
		},
		"a failing reader": {
			func(s klauspost.StreamEncoder) error {
				return s.Encode(append(texts("a b c"), iotest.ErrReader(os.ErrClosed)), buffers(parity))
			},
			klauspost.StreamReadError{Err: os.ErrClosed, Stream: 3}, os.ErrClosed, 3,
		},
		"a failing writer": {
			func(s klauspost.StreamEncoder) error { return s.Encode(texts("a b c d"), []io.Writer{nil, closed}) },
			klauspost.StreamWriteError{Err: io.ErrClosedPipe, Stream: 1}, io.ErrClosedPipe, 5,
		},
	} {
		err, peerErr, fault := tt.call(ourStream), tt.call(peerStream), &gf256.StreamError{Shard: -2}
		errors.As(err, &fault)
		if peerErr != tt.theirs || !errors.Is(err, tt.ours) || fault.Shard != tt.shard {
			t.Errorf("%s: errors %v and %v", name, err, peerErr)
		}
	}
}

func TestSwitchingStreamBytes(t *testing.T) {
	for _, tt := range []struct {
		stream    klauspost.StreamEncoder
		lastShard string
		written   int // by a Join that lacks a shard
	}{{peerStream, "gX", 0}, {ourStream, "g\x00", 64 << 10}} {
		parts := buffers(data)
		check(tt.stream.Split(strings.NewReader("abcdefgXYZ"), parts, 7))
		if got := parts[3].(*bytes.Buffer).String(); got != tt.lastShard {
			t.Errorf("%T pads the last shard to %q", tt.stream, got)
		}

		var joined strings.Builder
		shard := make([]byte, 64<<10)
		err := tt.stream.Join(&joined, readersOf([][]byte{shard, shard, shard, nil}), 4*64<<10)
		if err == nil || joined.Len() != tt.written {
			t.Errorf("%T with a nil shard writes %d bytes, and returns %v", tt.stream, joined.Len(), err)
		}

		joined.Reset()
		check(tt.stream.Join(&joined, readersOf(bytes.Fields([]byte("abX cdX efX ghX"))), 8))
		if joined.String() != "abXcdXef" {
			t.Errorf("%T joins shards that are too long to %q", tt.stream, &joined)
		}
	}
}

func TestSwitchingStreamShardCounts(t *testing.T) {
	for _, tt := range []struct {
		data, parity int
		theirs       error
	}{
		{0, 2, klauspost.ErrInvShardNum},
		{4, -1, klauspost.ErrInvShardNum},
		{200, 57, klauspost.ErrMaxShardNum},
	} {
		_, peerErr := klauspost.NewStream(tt.data, tt.parity)
		_, err := gf256.NewErasureCode(tt.data, tt.parity, gf256.BackblazeShards)
		if peerErr != tt.theirs || !errors.Is(err, gf256.ErrInvalid) {
			t.Errorf("%d+%d: errors %v and %v", tt.data, tt.parity, err, peerErr)
		}
	}
}

func TestServingARangeOfKlauspostsShards(t *testing.T) {
	files, out := shardFiles(filepath.Join(t.TempDir(), "file")), make([]io.Writer, total)
	for i := range out {
		out[i] = files.create(t, i)
	}
	check(peerStream.Split(strings.NewReader("abcdefghijklmno"), out[:data], 15))
	check(peerStream.Encode(files.open(t, data), out[data:]))

	shards := readersAt(files.open(t, total))
	shards[1], shards[2] = nil, nil
	file := must(ourStream.(*gf256.StreamCode).FileReader(shards, 15))
	response, request := httptest.NewRecorder(), httptest.NewRequest("GET", "/", nil)
	request.Header.Set("Range", "bytes=3-9")
	http.ServeContent(response, request, "", time.Time{}, file)
	if response.Code != http.StatusPartialContent || response.Body.String() != "defghij" {
		t.Errorf("got %d, %q", response.Code, response.Body)
	}
}

// One goroutine feeds the pipes in turn, a block at a time, and then takes a block of each parity shard. Any other
// order or size of block would never end.
func TestSwitchingStreamBlocks(t *testing.T) {
	for block, s := range map[int]klauspost.StreamEncoder{64 << 10: ourStream, 4 << 20: peerStream} {
		in, out := make([]io.Reader, total), make([]io.Writer, total)
		ends, starts := make([]*io.PipeReader, total), make([]*io.PipeWriter, total)
		for i := range in {
			ends[i], starts[i] = io.Pipe()
			in[i], out[i] = ends[i], starts[i]
		}
		done := make(chan error)
		go func() { done <- s.Encode(in[:data], out[data:]) }()
		shards := randomShards(newRand(), total, block)
		for i, shard := range shards {
			if i < data {
				must(starts[i].Write(shard))
				starts[i].Close()
			} else {
				must(io.ReadFull(ends[i], shard))
			}
		}
		if err := <-done; err != nil || !code.Verify(shards) {
			t.Errorf("%T: wrong parity, or the error %v", s, err)
		}
	}
}

// ExampleErasureCode_largeFile takes 64 KiB of each shard in turn.
func TestStripesDifferFromStreamsBeyondOneBlock(t *testing.T) {
	for length, isSame := range map[int]bool{262_144: true, 262_145: false} {
		file, parts := randomBytes(newRand(), length), buffers(data)
		check(peerStream.Split(bytes.NewReader(file), parts, int64(length)))
		var read []byte
		for len(read) < length {
			for _, part := range parts {
				read = append(read, part.(*bytes.Buffer).Next(64<<10)...)
			}
		}
		if bytes.HasPrefix(read, file) != isSame {
			t.Errorf("%d bytes, read as stripes: the same: %t", length, !isSame)
		}
	}
}
