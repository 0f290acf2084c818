package shard

import (
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/gf256/gf256/internal/kernel"
)

// A division cuts the offsets of long shards into ranges, for several goroutines.
type division struct {
	size, length int // of the shards, and of each range but the last
	workers      int // the caller's goroutine is one of them
}

const (
	// rangeBytes is about what a range has in all the slices together. Less would take no longer than
	// waking a thread does.
	rangeBytes = 1 << 20
	rangeUnit  = 4 * kernel.CompareBlock
)

// divide returns the division for a call that walks count slices of the given size.
func (c *Code) divide(size, count int) division {
	if c.goroutines <= 1 {
		return division{size, size, 1}
	}
	length := (rangeBytes/count + rangeUnit - 1) / rangeUnit * rangeUnit
	return division{size, length, max(1, min(c.goroutines, size/length))}
}

func (d division) ranges() int { return (d.size-1)/d.length + 1 }

// run calls work once for each range, with the number of the worker that has taken it. Workers take
// the next range when they are free, so one that starts late delays nobody.
//
// All have finished when run returns or panics. They treat a memory fault as the caller's goroutine does,
// and a panic in one of them becomes the caller's.
func (d division) run(work func(worker, from, to int)) {
	var taken atomic.Int64
	take := func(worker int) {
		for i := int(taken.Add(1)) - 1; i < d.ranges(); i = int(taken.Add(1)) - 1 {
			from := i * d.length
			work(worker, from, from+min(d.length, d.size-from))
		}
	}
	panicOnFault := debug.SetPanicOnFault(false) // the only way to read it
	debug.SetPanicOnFault(panicOnFault)

	var helpers sync.WaitGroup
	defer helpers.Wait() // in case the caller's share panics
	panics := make([]any, d.workers)
	for worker := 1; worker < d.workers; worker++ {
		helpers.Add(1)
		go func() {
			defer helpers.Done()
			defer func() { panics[worker] = recover() }()
			debug.SetPanicOnFault(panicOnFault)
			take(worker)
		}()
	}
	take(0)
	helpers.Wait()
	for _, value := range panics {
		if value != nil {
			panic(value)
		}
	}
}

// onHeap copies a list for other goroutines. Sharing the original would move it off the caller's stack,
// also in the calls that start none; so would slices.Clone.
func onHeap[T any](list []T) []T { return append([]T(nil), list...) }
