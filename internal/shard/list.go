package shard

import (
	"fmt"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/arith"
)

// A List is the shards of one call, with an entry for each shard of the code.
type List struct {
	Shards  [][]byte
	Size    int       // of each one that is present
	Missing arith.Set // whatever bytes those have, no result depends on them
}

// pick lists the shards with the given indexes in out. For a missing one, it finds or makes the room.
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

// fillIn makes the shards from pick a part of the list, once they are rebuilt.
func (l *List) fillIn(picked [][]byte, indexes []byte) {
	for i, index := range indexes {
		l.Shards[index] = picked[i]
	}
}

// checkApart makes sure that any shard can be written: no two overlap, of those that have the room.
func (l *List) checkApart() error {
	if alias.AnyOverlap(l.Shards, nil, l.Size) {
		return overlapOf(l.Shards, nil, l.Size, Counting(len(l.Shards)))
	}
	return nil
}

// An Overlap is the error for a shard that is to be written, and shares memory with another.
type Overlap struct{ Written, Other int }

func (e Overlap) Error() string { return fmt.Sprintf("shard %d overlaps shard %d", e.Written, e.Other) }

// overlapOf finds the pair. The indexes are those of the shards in dst, and then in src.
func overlapOf(dst, src [][]byte, size int, indexes []byte) Overlap {
	written, other := alias.FirstOverlap(dst, src, size)
	return Overlap{int(indexes[written]), int(indexes[other])}
}

// The room for a call is on the stack, in two sizes: zeroing the larger takes longer than rebuilding a short
// shard. A large matrix, or a plan beside a list, also has a function of its own that is never inlined. Every
// goroutine that came near it would otherwise grow its stack.
const (
	fewShards   = 32
	fewEntries  = fewShards / 2 * fewShards / 2 // data·parity is greatest where they are equal
	mostEntries = MaxShards / 2 * MaxShards / 2
)
