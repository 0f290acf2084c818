package shard

import (
	"fmt"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/arith"
)

// A List holds the shards of one call.
type List struct {
	Shards  [][]byte  // one entry for each shard of the code
	Size    int       // the length of each shard that is present
	Missing arith.Set // the indexes of the missing shards; no result depends on the bytes of those shards
}

// pick stores the shards with the given indexes in out, each with the length l.Size, and returns that part of out.
// A missing shard is resliced if it has the capacity, and otherwise gets new memory. pick does not change l, so a
// call that fails afterwards leaves the caller's list as it was.
func (l *List) pick(out [][]byte, indexes []byte) [][]byte {
	shards, size := l.Shards, l.Size
	for i, index := range indexes {
		if shard := shards[index]; cap(shard) >= size {
			out[i] = shard[:size]
		} else {
			out[i] = make([]byte, size)
		}
	}
	return out[:len(indexes)]
}

// fillIn stores in l the shards that pick returned for the same indexes, once those shards have been rebuilt.
func (l *List) fillIn(picked [][]byte, indexes []byte) {
	for i, index := range indexes {
		l.Shards[index] = picked[i]
	}
}

// checkNoOverlap returns an [Overlap] if any two shards share memory. A missing shard counts if it has the capacity
// to be rebuilt in place.
func (l *List) checkNoOverlap() error {
	if alias.AnyOverlap(l.Shards, nil, l.Size) {
		return overlapOf(l.Shards, nil, l.Size, Counting(len(l.Shards)))
	}
	return nil
}

// An Overlap is the error for a shard that is to be written, but shares memory with another shard.
// It holds the indexes of the two shards.
type Overlap struct{ Written, Other int }

func (e Overlap) Error() string { return fmt.Sprintf("shard %d overlaps shard %d", e.Written, e.Other) }

// overlapOf returns the error for an overlap that alias.AnyOverlap has reported. The list indexes holds the index of
// each shard in dst, followed by the index of each shard in src.
func overlapOf(dst, src [][]byte, size int, indexes []byte) Overlap {
	written, other := alias.FirstOverlap(dst, src, size)
	return Overlap{int(indexes[written]), int(indexes[other])}
}

// The scratch buffers of a call, which hold lists of shards and matrices, are on the stack. They come in two sizes,
// because zeroing the large size takes longer than rebuilding a short shard.
//
// A large matrix is declared in a function of its own that is never inlined, and so is the plan of Rebuild. Otherwise
// it would be a part of the caller's stack frame, and even a small job would have to grow its goroutine's stack.
const (
	fewShards = 32 // the most shards for which the small scratch buffers always suffice

	// A matrix has up to data·parity entries. For a given number of shards, that is greatest if data = parity.
	fewEntries  = fewShards / 2 * fewShards / 2
	mostEntries = MaxShards / 2 * MaxShards / 2
)

// TooFew returns the message for a list that has fewer shards left than are needed.
func TooFew(left, needed int) string {
	areLeft, areNeeded := "shards are left", "are needed"
	if left == 1 {
		areLeft = "shard is left"
	}
	if needed == 1 {
		areNeeded = "is needed"
	}
	return fmt.Sprintf("%d %s, and %d %s", left, areLeft, needed, areNeeded)
}
