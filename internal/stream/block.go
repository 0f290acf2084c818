package stream

import (
	"math/bits"
	"sync"

	"github.com/gf256/gf256/internal/kernel"
)

// A block is the memory of one call: a room for each shard, and the lists that the call needs.
type block struct {
	memory              []byte
	count, size, stride int // of the rooms

	shards  [][]byte
	sources []source
	sinks   []sink
}

// pools has the blocks that are not in use, by the number of bits in the length of their memory. All codes share
// them, since many programs make a code for each request.
var pools [bits.UintSize]sync.Pool

func poolFor(bytes int) *sync.Pool { return &pools[bits.Len(uint(bytes))] }

// newBlock returns one with count rooms of the given size.
func newBlock(count, size int) *block {
	// Rooms that are a whole number of pages apart would compete for the same few places in the caches.
	const page, stagger = 4 << 10, 5 * kernel.CacheLine
	stride := (size + kernel.CacheLine - 1) &^ (kernel.CacheLine - 1)
	if stride%page == 0 {
		stride += stagger
	}
	bytes := (count-1)*stride + size
	b, _ := poolFor(bytes).Get().(*block)
	if b == nil || len(b.memory) < bytes {
		b = &block{memory: make([]byte, bytes)}
	}
	b.count, b.size, b.stride = count, size, stride
	return b
}

func (b *block) room(i int) []byte { return b.memory[i*b.stride:][:b.size] }

// release wipes what streams of that length have left, and gives b to a later call. A call that fails keeps its
// block: a reader that has given up waiting may yet write to it.
func (b *block) release(length int64) {
	for i := range b.count {
		clear(upTo(b.room(i), length))
	}
	clear(b.sources)
	clear(b.sinks)
	b.shards, b.sources, b.sinks = b.shards[:0], b.sources[:0], b.sinks[:0]
	poolFor(len(b.memory)).Put(b)
}
