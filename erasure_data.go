package gf256

import (
	"slices"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/shard"
)

// Split returns all the shards for data. It copies data into data shards of equal length, pads the end
// with zeros, and computes the parity shards. Store len(data) with the shards, because
// [ErasureCode.Join] needs it to remove the padding. Split returns [ErrInvalid] if data is empty.
//
// The shards are copies, so later changes to data do not affect them. Split allocates the list, and
// each shard separately. To avoid the copying and the allocations, use [ErasureCode.Carve] and
// [ErasureCode.Encode], and reuse one buffer.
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

// Carve cuts buf into shards without copying it, so the data shards share their memory with buf. It
// does not compute the parity shards: call [ErasureCode.Encode] next. The shards have the same length
// as those from [ErasureCode.Split], and no spare capacity.
//
// If len(buf) is not a multiple of the number of data shards, Carve writes zeros after the end of
// buf as padding. It returns [ErrInvalid] if buf lacks the capacity for the padding, or if buf is
// empty. Whether a buffer has enough capacity can depend on its length, so tests easily miss this
// error. Always grow the buffer first, which may copy it. With d data shards, write:
//
//	buf = slices.Grow(buf, (d-len(buf)%d)%d)
//
// Carve uses any further capacity for the parity shards, so buf[len(buf):cap(buf)] must hold
// nothing that you need. It allocates only the list, and the parity shards that do not fit.
//
// Carve fills the parity shards with zeros, so you can also compute them with
// [ErasureCode.Accumulate]. Encode does not need the zeros. To save that work, a program that refills
// one buffer with data of the same length can call Carve once, and pass the same list to Encode each time.
func (c *ErasureCode) Carve(buf []byte) ([][]byte, error) {
	shards, size, err := c.newList(len(buf))
	if err != nil {
		return nil, err
	}
	data, _ := c.Size()
	padding := (data - len(buf)%data) % data // The simpler data*size - len(buf) could overflow.
	if cap(buf)-len(buf) < padding {
		return nil, errorf(ErrInvalid,
			"buf has capacity %d, and needs %d to pad its %d bytes to %d equal shards: pass slices.Grow(buf, %d)",
			cap(buf), uint(len(buf))+uint(padding), len(buf), data, padding)
	}
	clear(buf[len(buf):][:padding])
	for i := range shards {
		if cap(buf) >= size {
			shards[i], buf = buf[:size:size], buf[size:cap(buf)]
			if i >= data {
				clear(shards[i])
			}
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

// Join appends the first size bytes of the data shards to dst, and returns the extended slice. It does
// not check the parity shards, which may be missing. It allocates only if dst lacks the capacity.
//
// Join returns dst unchanged and [ErrInvalid] if a data shard is missing, if size is negative, or if
// the data shards hold fewer than size bytes. It does the same if the appended bytes would overlap a
// shard. But after Carve(buf), you may pass buf[:0] as dst, because each data shard is then already
// exactly where Join would copy it.
func (c *ErasureCode) Join(dst []byte, shards [][]byte, size int) ([]byte, error) {
	list := shard.List{Shards: shards}
	if err := c.inspect(&list); err != nil {
		return dst, err
	}
	if err := c.checkHasData(&list); err != nil {
		return dst, err
	}
	data, _ := c.Size()
	if most := int64(data) * int64(list.Size); size < 0 || int64(size) > most {
		return dst, errorf(ErrInvalid, "size %d is outside 0 to %d, the length of the data shards", size, most)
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
