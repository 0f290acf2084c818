package stream

import (
	"cmp"
	"errors"
	"io"

	"github.com/gf256/gf256/internal/parallel"
)

// Work is given the next n bytes of each shard, from an offset on. For a shard without a reader, they are only room.
type Work func(shards [][]byte, n int, offset int64) error

// ErrStop is how a [Work] ends the call where no stream is at fault. Pump returns it.
var ErrStop = errors.New("stopped")

// Pump reads a block of each shard, lets work see them, and writes them, until the readers end. Of the count
// shards, the first have the readers, and the last the writers. Any of those may be nil, but not every reader.
func (m Mover) Pump(count int, readers []io.Reader, writers []io.Writer, work Work) error {
	b := newBlock(count, m.BlockSize)
	for i, r := range readers {
		if r != nil {
			b.sources = append(b.sources, source{r: r, shard: i})
		}
	}
	for i, w := range writers {
		if w != nil {
			b.sinks = append(b.sinks, sink{w, count - len(writers) + i})
		}
	}
	err := m.pump(b, work)
	if err == nil || err == ErrStop {
		b.release(b.sources[0].length)
	}
	return err
}

func (m Mover) pump(b *block, work Work) error {
	for offset, n := int64(0), b.size; n == b.size; offset += int64(n) {
		if err := m.each(b, len(b.sources), (*block).read); err != nil {
			return err
		}
		length := b.sources[0].length
		for i := range b.sources {
			if b.sources[i].length != length {
				return oddOneOut(b.sources, unknown)
			}
		}
		if length == 0 {
			return ErrEmpty
		}
		if n = int(length - offset); n == 0 {
			break
		}
		b.shards = b.shards[:0]
		for i := range b.count {
			b.shards = append(b.shards, b.room(i)[:n:n])
		}
		if err := work(b.shards, n, offset); err != nil {
			return err
		}
		if err := m.each(b, len(b.sinks), (*block).write); err != nil {
			return err
		}
	}
	return nil
}

func (b *block) read(i int) error {
	_, err := b.sources[i].fill(b.room(b.sources[i].shard))
	return err
}

func (b *block) write(i int) error { return b.sinks[i].write(b.shards[b.sinks[i].shard]) }

// each takes a step with each of count streams, and returns the error of the first that has one.
func (m Mover) each(b *block, count int, step func(b *block, i int) error) error {
	if m.Concurrent && count > 1 {
		errs := make([]error, count)
		parallel.Run(count, func(i int) { errs[i] = step(b, i) })
		return cmp.Or(errs...)
	}
	for i := range count {
		if err := step(b, i); err != nil {
			return err
		}
	}
	return nil
}
