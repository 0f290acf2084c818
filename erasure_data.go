package gf256

import (
	"slices"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/shard"
)

// Split returns new shards: a copy of data in equal parts, padded with zeros, and then their parity.
// Keep len(data) with them, for [ErasureCode.Join]. Empty data is [ErrInvalid].
//
// The shards do not see later changes to data. For shards that are its own memory, as those of
// klauspost's Split are, use [ErasureCode.Carve].
//
// Split allocates the list and each shard: 137 times for 128+8, however short the data. For very many tiny
// sets, Carve and Encode one buffer again and again. That allocates only the list, if the buffer has
// capacity for the parity too.
func (c *ErasureCode) Split(data []byte) ([][]byte, error) {
	shards, size, err := c.newList(len(data))
	if err != nil {
		return nil, err
	}
	for i := range shards {
		shards[i] = make([]byte, size)
		data = data[copy(shards[i], data):]
	}
	return shards, c.Encode(shards)
}

// Carve cuts buf into shards as [ErasureCode.Split] would, but copies nothing and does not encode. Each
// has the length len(buf)/data, rounded up, and no capacity beyond that. An empty buf is [ErrInvalid].
//
// The data shards are always buf's own memory: Carve zeros the padding in buf's capacity, and too little
// of that is [ErrInvalid]. Most buffers from make have too little, and so do a few from io.ReadAll, which
// a test may never meet. With d data shards, this makes sure of the capacity, and may copy:
//
//	buf = slices.Grow(buf, (d-len(buf)%d)%d)
//
// The parity shards follow there while the capacity lasts, and are allocated after that. So all of the
// capacity must be the caller's to overwrite. They keep the bytes that were there: Encode overwrites
// those, but clear them before [ErasureCode.Accumulate].
func (c *ErasureCode) Carve(buf []byte) ([][]byte, error) {
	shards, size, err := c.newList(len(buf))
	if err != nil {
		return nil, err
	}
	data, _ := c.Size()
	padding := (data - len(buf)%data) % data // data·size could overflow
	if cap(buf)-len(buf) < padding {
		return nil, errorf(ErrInvalid, "buf has capacity %d, and needs %d to pad its %d bytes to %d equal shards: pass slices.Grow(buf, %d)",
			cap(buf), uint(len(buf))+uint(padding), len(buf), data, padding)
	}
	clear(buf[len(buf):][:padding])
	for i := range shards {
		if cap(buf) >= size {
			shards[i], buf = buf[:size:size], buf[size:cap(buf)]
		} else {
			shards[i] = make([]byte, size)
		}
	}
	return shards, nil
}

// newList returns a list of missing shards, and the length that each needs for n bytes of data.
func (c *ErasureCode) newList(n int) (shards [][]byte, size int, err error) {
	if err := c.check(); err != nil {
		return nil, 0, err
	}
	if n == 0 {
		return nil, 0, errorf(ErrInvalid, "there is no data to split")
	}
	data, parity := c.Size()
	return make([][]byte, data+parity), (n-1)/data + 1, nil
}

// Join appends the first size bytes of the data to dst, and returns the extended slice. It checks no
// parity, and allocates only if dst lacks the capacity.
//
// A missing data shard, or a size that is negative or more than the shards hold, is [ErrInvalid], and
// dst is returned as it was. So is a dst whose new bytes overlap a shard, except for data shards that are
// already in their place: after Carve(buf), dst may be buf[:0].
func (c *ErasureCode) Join(dst []byte, shards [][]byte, size int) ([]byte, error) {
	list := shard.List{Shards: shards}
	if err := c.inspect(&list); err != nil {
		return dst, err
	}
	if err := c.checkHasData(&list); err != nil {
		return dst, err
	}
	data, _ := c.Size()
	if size < 0 || int64(size) > int64(data)*int64(list.Size) {
		return dst, errorf(ErrInvalid, "size %d is outside 0 to %d, the length of the data shards", size, int64(data)*int64(list.Size))
	}
	if err := checkAppend(dst, size); err != nil {
		return dst, err
	}
	grown := slices.Grow(dst, size)
	out := grown[len(dst):][:size]
	for i, s := range shards {
		if !alias.Overlap(out, s) {
			continue
		}
		if inPlace := i <= (size-1)/list.Size && &out[i*list.Size] == &s[0]; !inPlace {
			return dst, overlapError("dst", shardName(i))
		}
	}
	for _, s := range shards[:data] {
		out = out[copy(out, s):]
	}
	return grown[:len(dst)+size], nil
}
