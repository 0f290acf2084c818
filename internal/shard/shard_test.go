package shard

import (
	"bytes"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fft"
	"github.com/gf256/gf256/internal/fixture"
	"github.com/gf256/gf256/internal/guard"
	"github.com/gf256/gf256/internal/kernel"
)

// The tests of gf256.ErasureCode compare the results with their definition. These tests cover the insides.

// Correcting the nodes for a few swaps must give the same matrix as computing the nodes afresh.
func TestInterpolateFollowsTheFormula(t *testing.T) {
	rng, f := fixture.NewRand(), fixture.Fields()[1]
	for range 200 {
		n := 2 + rng.IntN(MaxShards-1)
		data, points, order := 1+rng.IntN(n-1), fixture.Points(rng, n), fixture.Points(rng, MaxShards)
		order = slices.DeleteFunc(order, func(index byte) bool { return int(index) >= n })
		from, to := order[:data], order[data:][:1+rng.IntN(n-data)]
		slices.Sort(from)
		pointsAt := func(indexes []byte) (at []byte) {
			for _, index := range indexes {
				at = append(at, points[index])
			}
			return at
		}
		c, got, want := NewCode(f, data, points), make([]byte, len(to)*data), make([]byte, len(to)*data)
		c.interpolate(got, from, to)
		Interpolation(f, want, pointsAt(from), pointsAt(to))
		if !bytes.Equal(got, want) {
			t.Fatalf("%d+%d, from %v to %v: wrong matrix", data, n-data, from, to)
		}
	}
}

func TestWhichCodesHaveSymmetry(t *testing.T) {
	f := fixture.Fields()[1]
	for data := 1; data <= 20; data++ {
		for parity := range 10 {
			want := kernel.Symmetry(min(data&-data, 4) &^ 1) // 4 or 2, whichever divides data, or else 0
			want = min(want, kernel.Symmetry(parity&^1))     // a submatrix needs as many rows as its side
			backblaze := NewCode(f, data, Counting(data+parity))
			cauchy := NewCauchyCode(f, data, Counting(data+parity))
			if backblaze.symmetry != want || cauchy.symmetry != want {
				t.Errorf("%d+%d: got %d and %d, want %d", data, parity, backblaze.symmetry, cauchy.symmetry, want)
			}
		}
	}
}

// A tile that uses the symmetry reads only the first column of each dyadic submatrix. So a wrong entry in another
// column changes nothing, exactly if the call uses the symmetry.
func TestEncodingUsesTheSymmetry(t *testing.T) {
	const data, parity = 8, 4
	size := Limits.WorkerBytes / 4 // three goroutines' worth
	fixture.ForEachBackend(t, func(t *testing.T) {
		if arith.Backend.Products(parity, data, kernel.Quads) == parity*data {
			t.Skip("this back end does not use the symmetry")
		}
		for _, goroutines := range []int{1, 2} {
			right := NewCode(fixture.Fields()[1], data, Counting(12))
			spoilt := NewCode(fixture.Fields()[1], data, Counting(12)).With(0, goroutines)
			spoilt.parityEntries[1]++
			l := &List{Shards: fixture.Rows(fixture.NewRand(), data+parity, size), Size: size}
			err := spoilt.Encode(l)
			if err != nil || !right.Verify(l) || !spoilt.Verify(l) || spoilt.validPrefix(l) != size {
				t.Errorf("%d goroutines: the entry was read, or %v", goroutines, err)
			}
		}
	})
}

// Correct is fast because a garbage shard is decoded once, and then only checked.
func TestSurveyKeepsItsSuspects(t *testing.T) {
	const size, span = 6 * kernel.CompareSpan, kernel.CompareSpan
	rng, c := fixture.NewRand(), NewCode(fixture.Fields()[1], 3, Counting(7))
	list := List{Shards: slices.Collect(slices.Chunk(make([]byte, 7*size), size)), Size: size}
	fixture.Spoil(rng, list.Shards[1][span:])
	fixture.Spoil(rng, list.Shards[5][3*span:][:1])

	s := c.newScrubber(list.Shards, &list)
	got, stop := s.survey([]run{}, 0, size)
	garbage := arith.Set{1 << 1}
	want := []run{
		{0, span, arith.Set{}, false},
		{span, 3 * span, garbage, false},
		{3 * span, 4 * span, garbage, true},
		{4 * span, size, garbage, false},
	}
	if stop != size || !slices.Equal(got, want) || !slices.Equal(indexesOf(s.wrong), []int{1, 5}) {
		t.Errorf("got %v up to %d, with %v wrong", got, stop, indexesOf(s.wrong))
	}
}

func TestOnlyLongShardsAreDivided(t *testing.T) {
	least := Limits.WorkerBytes
	for _, tt := range []struct{ goroutines, size, count, workers, ranges int }{
		{0, 1 << 30, 14, 1, 1}, {1, 1 << 30, 14, 1, 1},
		{8, 1, 256, 1, 1}, {8, least / 16, 14, 1, 1}, {8, least / 2, 2, 1, 1},
		{8, least, 2, 2, 2}, {8, least / 4, 14, 3, 4}, {math.MaxInt, least / 64, 256, 4, 4},
		{2, 4 * least, 14, 2, 8}, {8, 4 * least, 14, 8, 32}, {2, math.MaxInt, 14, 2, 8},
	} {
		c := Code{goroutines: tt.goroutines}
		if d := c.partition(tt.size, tt.count); d.workers != tt.workers || d.ranges() != tt.ranges {
			t.Errorf("%+v: got %d workers and %d ranges", tt, d.workers, d.ranges())
		}
	}
}

// together is like d.forEachRange, but each worker waits in its first range until every worker has a range.
func together(d partition, work func(worker, from, to int)) {
	var arrived sync.WaitGroup
	arrived.Add(d.workers)
	started := make([]bool, d.workers)
	d.forEachRange(func(worker, from, to int) {
		if !started[worker] {
			started[worker] = true
			arrived.Done()
			arrived.Wait()
		}
		work(worker, from, to)
	})
}

func TestWorkersTakeEachOffsetOnce(t *testing.T) {
	const length = 2 * fft.MinLength
	for size := 3 * length; size <= 5*length; size++ {
		d, visits := partition{size, length, 3}, make([]byte, size)
		together(d, func(_, from, to int) {
			if to-from < fft.MinLength || to-from >= length+fft.MinLength || d.rangeOf(to-1) != from/length {
				t.Errorf("%d bytes: the range %d to %d ends in number %d", size, from, to, d.rangeOf(to-1))
			}
			for i := from; i < to; i++ {
				visits[i]++
			}
		})
		if bytes.Count(visits, []byte{1}) != size {
			t.Errorf("the offsets were visited %v times", visits)
		}
	}
}

// Every range is hopeless at its first offset, so no worker has a reason to take a second range. The later ranges
// are unreadable, so a worker that takes one causes a memory fault.
func TestHopelessOffsetStopsTheLaterRanges(t *testing.T) {
	const workers, length, size = 2, 16 * rangeUnit, 8 * 16 * rangeUnit
	c, list := NewCode(fixture.Fields()[1], 1, Counting(2)), List{Size: size}
	for value := range byte(2) {
		shard := guard.Unreadable(t, size)
		guard.Allow(t, shard[:workers*length])
		for i := range workers {
			shard[i*length] = value
		}
		list.Shards = append(list.Shards, shard)
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	if _, err := c.scrubRanges(&list, 0, true, partition{size, length, workers}); err != (Hopeless{0}) {
		t.Errorf("got %v", err)
	}
}

// Two ranges find an offset each, in either order. The third range is so long that it ends only if search stops it.
func TestSearchKeepsTheLowestAndStopsWithinARange(t *testing.T) {
	const length = math.MaxInt / 3
	for _, order := range [][2]int{{5, length}, {length, 5}} {
		var begun sync.WaitGroup
		begun.Add(3)
		firstFound := make(chan bool)
		got := partition{3 * length, length, 3}.search(1, func(_, from, to int) int {
			if from == 5 || from == length || from == 2*length {
				begun.Done()
				begun.Wait()
			}
			switch from {
			case order[0]:
				close(firstFound)
			case order[1]:
				<-firstFound
				time.Sleep(5 * time.Millisecond) // so that search has stored the first result
			default:
				runtime.Gosched() // WebAssembly has no other way to run the other workers
			}
			if from == 5 || from == length {
				return from
			}
			return to
		})
		if got != 5 {
			t.Errorf("found in the order %v: got %d", order, got)
		}
	}
}

// The code has no parity shards, so no byte is read, and the shard need not exist.
func TestOffsetsNearTheLimitsOfAnInt(t *testing.T) {
	const from, to = math.MaxInt - 1500, math.MaxInt
	c := NewCode(fixture.Fields()[1], 1, Counting(1))
	list := List{Shards: [][]byte{guard.Pretend(to, to)}, Size: to}
	runs, stop := c.newScrubber(list.Shards, &list).survey([]run{}, from, to)
	if c.compare(new(product).part(from, to)) != to || stop != to || !slices.Equal(runs, []run{{from: from, to: to}}) {
		t.Errorf("got %v up to %d", runs, stop)
	}
}

// Whichever worker faults, the caller gets the panic, and only once the others have finished.
func TestFaultOfAnyWorkerReachesTheCaller(t *testing.T) {
	const workers = 3
	unreadable := guard.Unreadable(t, 1)
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	for faulty := range workers {
		var finished atomic.Int32
		func() {
			defer func() {
				_, isFault := recover().(interface{ Addr() uintptr })
				if !isFault || finished.Load() != workers-1 {
					t.Errorf("worker %d: fault %t, with %d others finished", faulty, isFault, finished.Load())
				}
			}()
			together(partition{workers * rangeUnit, rangeUnit, workers}, func(worker, _, _ int) {
				if worker == faulty {
					unreadable[0]++
				}
				time.Sleep(5 * time.Millisecond) // so that a caller that does not wait is seen
				finished.Add(1)
			})
		}()
	}
}

func TestRunKeepsTheCallersSettingForFaults(t *testing.T) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(false))
	for _, setting := range []bool{true, false} {
		debug.SetPanicOnFault(setting)
		together(partition{2 * rangeUnit, rangeUnit, 2}, func(worker, _, _ int) {
			got := debug.SetPanicOnFault(setting)
			if got != setting {
				t.Errorf("worker %d has the setting %t", worker, got)
			}
		})
	}
}

// A scrubber does not read the offsets that validPrefix has already checked.
func TestScrubberSkipsTheValidPrefix(t *testing.T) {
	const valid, size = 16 * rangeUnit, 32 * rangeUnit
	c, l := NewCode(fixture.Fields()[1], 1, Counting(3)), List{Size: size}
	for range 3 {
		shard := guard.Unreadable(t, size)
		guard.Allow(t, shard[valid:])
		l.Shards = append(l.Shards, shard)
	}
	l.Shards[1][valid]++
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	alone, _ := c.scrubWide(&l, valid, false)
	together, _ := c.scrubRanges(&l, valid, false, partition{size, valid, 2})
	if !slices.Equal(alone, []int{1}) || !slices.Equal(together, []int{1}) {
		t.Errorf("got %v and %v", alone, together)
	}
}
