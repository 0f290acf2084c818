// Package stream moves shards between readers, writers and memory, a block at a time. It knows no algebra.
//
// Callers check the lengths of the lists, and word the errors.
package stream

import (
	"bytes"
	"errors"
	"io"
)

// A Mover is the settings of a call.
type Mover struct {
	BlockSize  int  // of each shard
	Concurrent bool // the streams of a block are read side by side, and written so
}

// A source is a reader, and what has come of it so far.
type source struct {
	r      io.Reader
	shard  int
	length int64
	ended  bool
}

// maxEmptyReads is how often in a row a reader may return neither a byte nor an error.
const maxEmptyReads = 1000

var errBadCount = errors.New("its reader returned an impossible count")

// fill reads until buf is full or the stream ends. Unlike io.ReadFull, it keeps an error that comes with the
// last bytes, and does not mistake the reader's own io.ErrUnexpectedEOF for the end.
func (s *source) fill(buf []byte) (filled int, _ error) {
	for empty := 0; filled < len(buf) && !s.ended; {
		n, err := s.r.Read(buf[filled:len(buf):len(buf)])
		switch s.ended = err == io.EOF; {
		case err != nil && !s.ended:
			return 0, failure(s.shard, err)
		case n < 0 || n > len(buf)-filled:
			return 0, failure(s.shard, errBadCount)
		case n > 0 || s.ended:
			filled, empty = filled+n, 0
		case empty == maxEmptyReads:
			return 0, failure(s.shard, io.ErrNoProgress)
		default:
			empty++
		}
	}
	s.length += int64(filled)
	return filled, nil
}

// A sink is a writer, or nil for a shard that is not wanted.
type sink struct {
	w     io.Writer
	shard int
}

// roomFor returns where to read up to n bytes of in that are about to be written: in own, or else in a bytes.Buffer's
// spare capacity, where its Write has nothing to copy. No other writer is known to allow that: io.ReaderFrom would
// bypass the Write of a type that embeds one, and could hide which side has failed.
func (s sink) roomFor(in *source, n int64, own []byte) []byte {
	own = upTo(own, n)
	b, ok := s.w.(*bytes.Buffer)
	if !ok || b.Available() < len(own) {
		return own
	}
	spare := b.AvailableBuffer()[:b.Available()]
	if _, ok := in.r.(*bytes.Reader); ok { // it cannot tell, and the runtime copies a MiB faster in one piece
		return upTo(spare, n)
	}
	return spare[:len(own)]
}

func (s sink) write(buf []byte) error {
	if s.w == nil || len(buf) == 0 {
		return nil
	}
	n, err := s.w.Write(buf[:len(buf):len(buf)])
	if err == nil && n != len(buf) {
		err = io.ErrShortWrite
	}
	if err != nil {
		return failure(s.shard, err)
	}
	return nil
}

// upTo returns as much of buf as there is, up to n bytes.
func upTo(buf []byte, n int64) []byte { return buf[:min(int64(len(buf)), n)] }
