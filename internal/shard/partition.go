package shard

import (
	"iter"
	"sync/atomic"

	"github.com/gf256/gf256/internal/fft"
	"github.com/gf256/gf256/internal/kernel"
	"github.com/gf256/gf256/internal/parallel"
)

// A partition cuts the offsets of long shards into ranges, which several workers share. No offset depends on another
// offset, so the workers can take the ranges in any order.
type partition struct {
	size    int // the length of a shard
	length  int // the length of a range; the last range may be shorter, or a little longer
	workers int // 1 means that the caller's goroutine does all the work
}

const (
	// rangesPerWorker is enough ranges to even out the loads of the workers. More would be slower, because each range
	// restarts the processor's prefetcher.
	rangesPerWorker = 4

	// The length of a range is a multiple of rangeUnit, and so a whole number of spans.
	rangeUnit = 4 * kernel.CompareSpan

	// comparePiece is how many offsets a worker compares before it checks whether another has found a difference.
	comparePiece = 4 * rangeUnit
)

// partition returns the partition for a call that reads or writes count shards of the given size.
func (c *Code) partition(size, count int) partition {
	if c.goroutines <= 1 {
		return partition{size, size, 1}
	}
	shortest := inWholeUnits(max(1, Limits.WorkerBytes/count))
	workers := max(1, min(c.goroutines, size/shortest))
	return partition{size, max(shortest, inWholeUnits(size/workers/rangesPerWorker)), workers}
}

// inWholeUnits rounds length up to a multiple of rangeUnit.
func inWholeUnits(length int) int { return (length + rangeUnit - 1) / rangeUnit * rangeUnit }

// ranges returns the number of ranges. A plan cannot write fewer than fft.MinLength offsets, so a shorter remainder
// is not a range of its own, but a part of the last range.
func (d partition) ranges() int { return (d.size-fft.MinLength)/d.length + 1 }

// rangeOf returns the index of the range that contains the offset.
func (d partition) rangeOf(offset int) int { return min(offset/d.length, d.ranges()-1) }

// forEachRange calls work once for each range [from, to), with the index of the worker that has taken the range.
// A worker takes the next range whenever it is free, so a worker that starts late delays no other.
func (d partition) forEachRange(work func(worker, from, to int)) {
	var taken atomic.Int64
	parallel.Run(d.workers, func(worker int) {
		for {
			i := int(taken.Add(1)) - 1
			if i >= d.ranges() {
				return
			}
			to := d.size
			if i+1 < d.ranges() {
				to = (i + 1) * d.length
			}
			work(worker, i*d.length, to)
		}
	})
}

// search cuts each range into pieces of the given length, and calls find for each piece [from, to). The function find
// returns the offset at which it has found something, or the end of the piece if it has found nothing.
// search returns the lowest offset at which anything was found, or d.size if nothing was found.
//
// A piece is skipped only if something has been found at or before its start. So every piece before the result has
// been searched, and the result does not depend on the order in which the workers run.
func (d partition) search(length int, find func(worker, from, to int) (stop int)) int {
	var lowest atomic.Int64
	lowest.Store(int64(d.size))
	d.forEachRange(func(worker, from, to int) {
		for from, to := range pieces(from, to, length) {
			if lowest.Load() <= int64(from) {
				return
			}
			stop := find(worker, from, to)
			if stop < to {
				// This is an atomic lowest = min(lowest, stop). It tries again if another worker stores in between.
				for old := lowest.Load(); int64(stop) < old; old = lowest.Load() {
					lowest.CompareAndSwap(old, int64(stop))
				}
			}
		}
	})
	return int(lowest.Load())
}

// pieces cuts the offsets [from, to) into pieces of the given length. The last piece may be shorter.
// It never computes an offset beyond the end, because that sum could overflow an int.
func pieces(from, to, length int) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		for from < to {
			end := from + min(length, to-from)
			if !yield(from, end) {
				return
			}
			from = end
		}
	}
}

// heapCopy returns a copy of a list, for other goroutines to use. If they used the original, the compiler would move
// the original from the caller's stack to the heap, even in calls that start no goroutine. slices.Clone would have the
// same effect.
//
// The bytes of the shards are still shared. So a shard that is a local array of the caller does move to the heap.
func heapCopy[T any](list []T) []T { return append([]T(nil), list...) }
