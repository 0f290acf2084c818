package stream

import (
	"io"
	"math"
	"slices"
)

// ceil returns the length that each of count shards needs, for size bytes. Both are positive.
func ceil(size int64, count int) int64 { return (size-1)/int64(count) + 1 }

// Split copies size bytes, at least 1, to one data shard after the other, and pads those with zeros.
func (m Mover) Split(file io.Reader, data []io.Writer, size int64) error {
	b, in, length := newBlock(1, m.BlockSize), source{r: file, shard: File}, ceil(size, len(data))
	for i, w := range data {
		for out, left := (sink{w, i}), length; left > 0; {
			piece := out.roomFor(&in, left, b.room(0))
			n, err := in.fill(upTo(piece, size-in.length))
			if err != nil {
				return err
			}
			if in.ended && in.length < size {
				return Short{File, in.length, size}
			}
			clear(piece[n:])
			if err := out.write(piece); err != nil {
				return err
			}
			left -= int64(len(piece))
		}
	}
	b.release(length)
	return nil
}

// A joiner copies data shards to a file. Only their ends tell it their length, so it reads each to its end.
type joiner struct {
	*block
	file       sink
	size, left int64 // of the file, and what is yet to be written of it
}

// Join copies the first size bytes, at least 1, of the data shards to file. The first shard has a reader.
// Those after the data may be left out.
func (m Mover) Join(file io.Writer, shards []io.Reader, data int, size int64) error {
	j := joiner{newBlock(1, m.BlockSize), sink{file, File}, size, size}
	length, err := j.copyFirst(shards[:data])
	if err != nil {
		return err
	}
	for i := 1; i < data && j.left > 0; i++ {
		in := source{r: shards[i], shard: i}
		if err := j.copyUpTo(&in, length); err != nil {
			return err
		}
		if j.sources = append(j.sources, in); in.length != length {
			return j.blame(shards, data)
		}
	}
	switch {
	case length == 0:
		return ErrEmpty
	case j.left > 0 && data == 1:
		return Short{0, length, size}
	case j.left > 0:
		return Short{File, size - j.left, size}
	}
	j.release(length)
	return nil
}

// copyFirst returns the length of the first shard. That decides which others are needed.
func (j *joiner) copyFirst(data []io.Reader) (length int64, _ error) {
	in, missing := source{r: data[0]}, slices.Index(data, nil)
	for !in.ended {
		piece, err := j.read(&in, math.MaxInt64)
		if err != nil {
			return 0, err
		}
		if in.ended && missing > 0 && in.length < ceil(j.size, missing) {
			return 0, Missing{missing, in.length, j.size}
		}
		if err := j.write(piece); err != nil {
			return 0, err
		}
	}
	j.sources = append(j.sources, in)
	return in.length, nil
}

// copyUpTo copies a shard of the given length. Of a longer one it reads one byte more, which shows that.
func (j *joiner) copyUpTo(in *source, length int64) error {
	for !in.ended {
		piece, err := j.read(in, length+1-in.length)
		if err != nil || in.length > length {
			return err
		}
		if err := j.write(piece); err != nil {
			return err
		}
	}
	return nil
}

// read returns the next bytes of a shard, up to most. Those beyond the file's size are read, and not returned.
func (j *joiner) read(in *source, most int64) (piece []byte, _ error) {
	piece = upTo(j.room(0), most)
	if j.left > 0 {
		piece = j.file.roomFor(in, min(most, j.left), piece)
	}
	n, err := in.fill(piece)
	return upTo(piece[:n], j.left), err
}

func (j *joiner) write(piece []byte) error {
	j.left -= int64(len(piece))
	return j.file.write(piece)
}

// blame is called when the last shard that was read has another length than those before it. If that is one against
// one, the next shard that can be read decides. Failing that, the size does, as if it were the whole file's.
func (j *joiner) blame(shards []io.Reader, data int) Uneven {
	length := j.sources[0].length
	j.left = 0
	for i := len(j.sources); i < len(shards) && len(j.sources) == 2; i++ {
		if in := (source{r: shards[i], shard: i}); in.r != nil && j.copyUpTo(&in, length) == nil {
			j.sources = append(j.sources, in)
		}
	}
	return oddOneOut(j.sources, min(ceil(j.size, data), length+1))
}
