package shard

import (
	"fmt"
	"slices"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// An Overlap is the error for a shard that is to be written, and shares memory with another.
type Overlap struct{ Written, Other int }

func (e Overlap) Error() string { return fmt.Sprintf("shard %d overlaps shard %d", e.Written, e.Other) }

// overlapOf finds the pair. The indexes are those of the shards in dst, and then in src.
func overlapOf(dst, src [][]byte, size int, indexes []byte) Overlap {
	written, other := alias.FirstOverlap(dst, src, size)
	return Overlap{int(indexes[written]), int(indexes[other])}
}

// Encode writes the parity shards. No data shard is missing.
func (c *Code) Encode(shards [][]byte, size int, missing arith.Set) error {
	if !missing.IsEmpty() || alias.AnyOverlap(shards[c.data:], shards[:c.data], size) {
		return c.Rebuild(shards, size, missing, c.parityShards) // which makes the room, or names the pair
	}
	arith.Backend.Apply(shards[c.data:], shards[:c.data], 0, c.parityEntries(), c.field.Tables())
	return nil
}

// Verify reports whether the parity shards are those of the data shards. None is missing.
func (c *Code) Verify(shards [][]byte, size int) bool {
	var room kernel.CompareRoom
	for from := 0; from < size; from += kernel.CompareBlock {
		to := min(from+kernel.CompareBlock, size)
		if !arith.Backend.Matches(shards[c.data:], shards[:c.data], from, to, c.parityEntries(), nil, &room, c.field.Tables()) {
			return false
		}
	}
	return true
}

// Rebuild computes the wanted shards from the first of the others that are present.
func (c *Code) Rebuild(shards [][]byte, size int, missing, wanted arith.Set) error {
	if wanted.IsEmpty() {
		return nil
	}
	var keptBuf, madeBuf arith.Vector
	kept, made := c.allShards.Minus(missing).Minus(wanted).List(&keptBuf), wanted.List(&madeBuf)
	lists := stackSlices(len(kept) + len(made))
	src, dst := pick(lists, shards, kept, size), pick(lists[len(kept):], shards, made, size)
	if alias.AnyOverlap(dst, src, size) {
		return overlapOf(dst, src, size, slices.Concat(made, kept))
	}
	entries := stackEntries(len(made) * c.data)
	c.interpolate(entries, kept[:c.data], made)
	arith.Backend.Apply(dst, src[:c.data], 0, entries, c.field.Tables())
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
func (c *Code) interpolate(entries, from, to []byte) {
	var room [MaxShards]node
	var lost, gained [MaxShards / 2]byte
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
	exchange(c.field, nodes, lost[:swaps], gained[:swaps])
	lagrange(c.field, entries, known, wanted)
}

// These two are inlined, so what they make is on the caller's stack. There is a smaller size for the
// usual codes, since zeroing the larger would take longer than rebuilding a short shard.

func stackSlices(n int) [][]byte {
	if n <= 32 {
		return make([][]byte, n, 32)
	}
	return make([][]byte, n, MaxShards)
}

func stackEntries(n int) []byte {
	if n <= 256 {
		return make([]byte, n, 256)
	}
	return make([]byte, n, MaxShards/2*MaxShards/2) // data·parity is greatest where they are equal
}
