package gf256

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/kernel"
)

// Split returns new shards: a copy of data in equal parts, padded with zeros, and then their parity.
// Keep len(data) with them, to cut the padding off again. Empty data is [ErrInvalid].
func (c *ErasureCode) Split(data []byte) ([][]byte, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if len(data) == 0 {
		return nil, errorf(ErrInvalid, "there is no data to split")
	}
	shards, size := make([][]byte, len(c.nodes)), (len(data)-1)/c.data+1
	for i := range shards {
		shards[i] = make([]byte, size)
		data = data[copy(shards[i], data):]
	}
	return shards, c.Encode(shards)
}

// Encode overwrites the parity shards with the parity of the data shards. A missing data shard is
// [ErrInvalid]. Encode allocates only for a missing parity shard that lacks the capacity.
func (c *ErasureCode) Encode(shards [][]byte) error {
	size, missing, err := c.inspect(shards)
	if err != nil {
		return err
	}
	if missing != (byteSet{}) {
		if first := missing.list(new(vector))[0]; int(first) < c.data {
			return errorf(ErrInvalid, "data shard %d is empty", first)
		}
		return c.rebuild(shards, size, missing, c.parityShards)
	}
	if alias.AnyOverlap(shards[c.data:], shards[:c.data], size) {
		return c.rebuild(shards, size, missing, c.parityShards) // which names the pair
	}
	backend.Apply(shards[c.data:], shards[:c.data], 0, c.parityEntries(), c.field.tables)
	return nil
}

// Verify reports whether the parity shards are those of the data shards. It is false if any shard is
// missing or misshapen. It does not allocate.
func (c *ErasureCode) Verify(shards [][]byte) bool {
	size, missing, err := c.inspect(shards)
	ok := err == nil && missing == byteSet{}
	var room kernel.CompareRoom
	for from := 0; ok && from < size; from += kernel.CompareBlock {
		to := min(from+kernel.CompareBlock, size)
		ok = backend.Matches(shards[c.data:], shards[:c.data], from, to, c.parityEntries(), nil, &room, c.field.tables)
	}
	return ok
}

// Reconstruct rebuilds the missing shards. It trusts the others: if one may be wrong, use
// [ErasureCode.Correct]. More missing shards than there are parity shards is [ErrUncorrectable].
//
// It allocates only for a missing shard that lacks the capacity.
func (c *ErasureCode) Reconstruct(shards [][]byte) error {
	size, missing, err := c.inspect(shards)
	if err != nil {
		return err
	}
	return c.rebuild(shards, size, missing, missing)
}

// ReconstructData is like [ErasureCode.Reconstruct], but leaves missing parity shards missing.
func (c *ErasureCode) ReconstructData(shards [][]byte) error {
	size, missing, err := c.inspect(shards)
	if err != nil {
		return err
	}
	return c.rebuild(shards, size, missing, missing.minus(c.parityShards))
}

func shardName(i int) string { return fmt.Sprint("shard ", i) }

// shardsOverlap names the pair. The indexes are those of the shards in dst, and then in src.
func shardsOverlap(dst, src [][]byte, size int, indexes []byte) error {
	written, other := alias.FirstOverlap(dst, src, size)
	return overlapError(shardName(int(indexes[written])), shardName(int(indexes[other])))
}

func unequalShards(shards [][]byte) error {
	lengths := lengthsOf(shards)
	for i, n := range lengths {
		lengths[i] = cmp.Or(n, -1) // a missing shard is not at fault
	}
	return unequalLengths(lengths, shardName)
}

// inspect checks the shape of shards, and returns the length of those that are present.
func (c *ErasureCode) inspect(shards [][]byte) (size int, missing byteSet, err error) {
	if err := c.check(); err != nil {
		return 0, missing, err
	}
	if len(shards) != len(c.nodes) {
		return 0, missing, errorf(ErrInvalid,
			"a %d+%d code needs a list of %d shards, not %d", c.data, c.parity, len(c.nodes), len(shards))
	}
	for i, shard := range shards {
		switch {
		case len(shard) == 0:
			missing.add(byte(i))
		case len(shard) == size:
		case size == 0:
			size = len(shard)
		default:
			return 0, missing, unequalShards(shards)
		}
	}
	return size, missing, nil
}

func (c *ErasureCode) checkEnough(missing byteSet) error {
	if left := len(c.nodes) - missing.len(); left < c.data {
		return errorf(ErrUncorrectable, "%d shards are left, and %d are needed", left, c.data)
	}
	return nil
}

// rebuild computes the wanted shards from the first of the others that are present.
func (c *ErasureCode) rebuild(shards [][]byte, size int, missing, wanted byteSet) error {
	if err := c.checkEnough(missing); err != nil || wanted == (byteSet{}) {
		return err
	}
	var keptBuf, madeBuf vector
	kept, made := c.allShards.minus(missing).minus(wanted).list(&keptBuf), wanted.list(&madeBuf)
	lists := stackSlices(len(kept) + len(made))
	src, dst := pick(lists, shards, kept, size), pick(lists[len(kept):], shards, made, size)
	if alias.AnyOverlap(dst, src, size) {
		return shardsOverlap(dst, src, size, slices.Concat(made, kept))
	}
	entries := stackEntries(len(made) * c.data)
	c.interpolate(entries, kept[:c.data], made)
	backend.Apply(dst, src[:c.data], 0, entries, c.field.tables)
	for i, index := range made {
		shards[index] = dst[i]
	}
	return nil
}

// pick lists the shards with the given indexes in out. For a missing one, it finds or makes the room.
func pick(out, shards [][]byte, indexes []byte, size int) [][]byte {
	for i, index := range indexes {
		if shard := shards[index]; cap(shard) >= size {
			out[i] = shard[:size]
		} else {
			out[i] = make([]byte, size)
		}
	}
	return out[:len(indexes)]
}

// interpolate fills in the matrix that makes the shards with the indexes to from those with the
// indexes from. The latter ascend, and each data shard is in one of the lists.
func (c *ErasureCode) interpolate(entries, from, to []byte) {
	var room [maxShards]node
	var lost, gained [maxShards / 2]byte
	nodes, swaps := room[:len(from)+len(to)], 0
	known, wanted := nodes[:len(from)], nodes[len(from):]
	for i, index := range from {
		known[i] = c.nodes[index]
	}
	for i, index := range to {
		if wanted[i] = c.nodes[index]; int(index) < c.data { // then one more at the end of from is parity
			lost[swaps], gained[swaps] = wanted[i].point, known[len(known)-1-swaps].point
			swaps++
		}
	}
	c.field.exchange(nodes, lost[:swaps], gained[:swaps])
	c.field.lagrange(entries, known, wanted)
}

// These two are inlined, so what they make is on the caller's stack. There is a smaller size for the
// usual codes, since zeroing the larger would take longer than rebuilding a short shard.

func stackSlices(n int) [][]byte {
	if n <= 32 {
		return make([][]byte, n, 32)
	}
	return make([][]byte, n, maxShards)
}

func stackEntries(n int) []byte {
	if n <= 256 {
		return make([]byte, n, 256)
	}
	return make([]byte, n, maxShards/2*maxShards/2) // data·parity is greatest where they are equal
}
