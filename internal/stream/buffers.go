package stream

import (
	"math/bits"
	"sync"

	"github.com/gf256/gf256/internal/kernel"
)

// buffers is the memory of one call: a block for each shard, and the lists that the call needs. The lists are
// here so that they are reused together with the blocks.
type buffers struct {
	memory []byte
	count  int // the number of blocks
	size   int // the length of each block
	stride int // the distance from the start of one block to the start of the next

	shards  [][]byte // the filled part of each block
	sources []source
	sinks   []sink
}

// pools holds the buffers that are not in use, sorted by the number of bits in the length of their memory. All codes
// share the pools, since many programs make a new code for each request. The memory in a pool holds no bytes of any
// shard, but it may hold what a reader wrote beyond the bytes that it returned.
var pools [bits.UintSize]sync.Pool

func poolFor(bytes int) *sync.Pool { return &pools[bits.Len(uint(bytes))] }

// newBuffers returns buffers that have count blocks of the given size.
func newBuffers(count, size int) *buffers {
	// Blocks that are a whole number of pages apart would compete for the same few places in the caches.
	const page, stagger = 4 << 10, 5 * kernel.CacheLine
	stride := (size + kernel.CacheLine - 1) &^ (kernel.CacheLine - 1)
	if stride%page == 0 {
		stride += stagger
	}
	bytes := (count-1)*stride + size
	b, _ := poolFor(bytes).Get().(*buffers)
	if b == nil || len(b.memory) < bytes {
		b = &buffers{memory: make([]byte, bytes)}
	}
	b.count, b.size, b.stride = count, size, stride
	return b
}

func (b *buffers) block(i int) []byte { return b.memory[i*b.stride:][:b.size] }

// cutShards sets b.shards to the first n bytes of each block.
func (b *buffers) cutShards(n int) {
	b.shards = b.shards[:0]
	for i := range b.count {
		b.shards = append(b.shards, b.block(i)[:n:n])
	}
}

// release wipes the blocks, and offers b to a later call. No stream was longer than length, so it wipes no more
// than that of each block.
//
// A call does not release its buffers after a stream has failed. That protects only the other calls from a reader
// that breaks its contract, and writes to its block after it has returned. Such a reader can still spoil the result
// of its own call.
func (b *buffers) release(length int64) {
	for i := range b.count {
		clear(upTo(b.block(i), length))
	}
	clear(b.shards)
	clear(b.sources)
	clear(b.sinks)
	b.shards, b.sources, b.sinks = b.shards[:0], b.sources[:0], b.sinks[:0]
	poolFor(len(b.memory)).Put(b)
}
