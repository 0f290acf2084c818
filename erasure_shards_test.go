package gf256

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/gf256/gf256/internal/fft"
	"github.com/gf256/gf256/internal/guard"
	"github.com/gf256/gf256/internal/shard"
)

func TestKnownUpdate(t *testing.T) {
	c := must(NewErasureCode(4, 2, BackblazeShards))
	for _, changes := range [][]byte{{0x03, 0x09}, {0x03 ^ 0x09}} { // old and then new, or their XOR
		parity := must(c.Split([]byte{1, 2, 3, 4}))[4:]
		before := cloneShards(parity)
		for _, b := range changes {
			if err := c.Accumulate(parity, 2, []byte{b}); err != nil {
				t.Fatal(err)
			}
		}
		if !equalShards(before, hexShards("45 5e")) || !equalShards(parity, hexShards("f1 d6")) {
			t.Errorf("%x: got %x from %x", changes, parity, before)
		}
	}
}

func TestAccumulateRefusesBeforeWriting(t *testing.T) {
	code, buf := must(NewErasureCode(3, 2, ZfecShards)), randomBytes(newRand(), 30)
	before := slices.Clone(buf)
	a, b, c := buf[:10], buf[10:20], buf[20:]
	for cause, err := range map[string]error{
		"list of 2 parity shards, not 3":                     code.Accumulate([][]byte{a, b, b}, 0, c),
		"data shard -1 is out of range":                      code.Accumulate([][]byte{a, b}, -1, c),
		"data shard 3 is out of range 0 to 2":                code.Accumulate([][]byte{a, b}, 3, c),
		"data shard 1 is empty":                              code.Accumulate([][]byte{nil, nil}, 1, nil),
		"data has length 9, not 10 like parity[0]":           code.Accumulate([][]byte{a, b}, 0, c[:9]),
		"parity[0] has length 0, not 10 like parity[1]":      code.Accumulate([][]byte{a[:0], b}, 0, c),
		"parity[1], which is to be written, overlaps data":   code.Accumulate([][]byte{a, b}, 0, buf[19:29]),
		"parity[1], which is to be written, overlaps parity": code.Accumulate([][]byte{a, a}, 0, c),
	} {
		wantError(t, err, ErrInvalid, cause)
	}
	if !bytes.Equal(buf, before) {
		t.Error("a call that failed has written")
	}
}

func TestReconstructEveryLoss(t *testing.T) {
	const n = 8
	rng := newRand()
	for data := 1; data <= n; data++ {
		for _, c := range codesOfSize(rng, data, n-data) {
			sent := randomShards(rng, c, 3)
			for set := range 1 << n {
				lost := slices.DeleteFunc(countTo(n), func(i int) bool { return set>>i&1 == 0 })
				shards := without(sent, lost)
				if err := c.Reconstruct(shards); len(lost) > n-data {
					wantError(t, err, ErrUncorrectable, " needed")
				} else if err != nil || !equalShards(shards, sent) {
					t.Fatalf("%v without %v: wrong shards, or error %v", c, lost, err)
				}
			}
		}
	}
}

func TestReconstructSomeTouchesOnlyWhatIsWanted(t *testing.T) {
	c, capacity := must(NewErasureCode(3, 2, BackblazeShards)), fromHex("eeee")
	shards := hexShards("- 0304 - 0700 092a")
	shards[0] = capacity[:0]
	wantError(t, c.ReconstructSome(shards, 2, 5), ErrInvalid, "shard 5 is out of range 0 to 4")
	wantError(t, c.ReconstructSome(shards, 2, -1), ErrInvalid, "shard -1")
	if err := c.ReconstructSome(shards); err != nil || len(shards[2]) > 0 {
		t.Errorf("with nothing wanted: got %x, %v", shards, err)
	}
	if err := c.ReconstructSome(shards, 2); err != nil || !equalShards(shards, hexShards("- 0304 0506 0700 092a")) ||
		capacity[0] != 0xEE {
		t.Errorf("got %x, %v, with %x in the other shard's capacity", shards, err, capacity)
	}
}

func TestShardMethodsRefuseBeforeWriting(t *testing.T) {
	code := must(NewErasureCode(2, 2, ZfecShards))
	buf := randomBytes(newRand(), 40)
	before := slices.Clone(buf)
	a, b, c, d := buf[:10], buf[10:20], buf[20:30], buf[30:]
	type methods = []func([][]byte) error
	encode := methods{code.Encode}
	rebuild := methods{code.Reconstruct, func(shards [][]byte) error { return code.ReconstructSome(shards, 0, 1, 2, 3) }}
	rebuildData := append(methods{code.ReconstructData}, rebuild...)
	correct := methods{
		func(shards [][]byte) error { return errorOf(code.Correct(shards)) },
		func(shards [][]byte) error { return errorOf(code.Check(shards)) },
	}
	every := slices.Concat(encode, rebuildData, correct)
	for _, tt := range []struct {
		methods methods
		shards  [][]byte
		cause   string
	}{
		{every, nil, "list of 4 shards, not 0"},
		{every, [][]byte{a, b, c, d, nil}, "not 5"},
		{every, [][]byte{a, b, nil, d[:9]}, "shard 3 has length 9, not 10 like shard 0"},
		{every, [][]byte{a[:9], b, c, d}, "shard 0 has length 9, not 10 like shard 1"},
		{every, [][]byte{nil, nil, c, d[:9]}, "shard 3 has length 9, not 10 like shard 2"},
		{encode, [][]byte{a, nil, c, d}, "data shard 1 is empty"},
		{encode, make([][]byte, 4), "data shard 0 is empty"},
		{encode, [][]byte{a, b, c, buf[21:31]}, "shard 3, which is to be written, overlaps shard 2"},
		{encode, [][]byte{a, b, a, d}, "shard 2, which is to be written, overlaps shard 0"},
		{slices.Concat(encode, rebuild, correct), [][]byte{a, b, nil, buf[19:19]},
			"shard 3, which is to be written, overlaps shard 1"},
		{slices.Concat(rebuildData, correct), [][]byte{a[:0], a[:0], c, d}, "shard 1, which is to be written, overlaps shard 0"},
		{rebuildData, [][]byte{buf[21:21], b, a, d}, "shard 0, which is to be written, overlaps shard 3"}, // which is not even read
		{correct, [][]byte{buf[21:21], b, a, d}, "shard 3, which is to be written, overlaps shard 0"},
		{correct, [][]byte{a, a, c, d}, "shard 1, which is to be written, overlaps shard 0"},
	} {
		for _, method := range tt.methods {
			shards := slices.Clone(tt.shards)
			wantError(t, method(shards), ErrInvalid, tt.cause)
			if !equalShards(shards, tt.shards) || !bytes.Equal(buf, before) {
				t.Fatalf("%s: a call that failed has written", tt.cause)
			}
		}
		if code.Verify(tt.shards) {
			t.Errorf("%s: Verify accepts the shards", tt.cause)
		}
	}
	if shards := [][]byte{a, a, c, d}; code.Encode(shards) != nil || !code.Verify(shards) {
		t.Error("data shards may overlap each other, but were refused")
	}
}

// shardsWithinRadius reports whether 2·wrong + missing <= parity - Reserve at every offset, going
// from valid to received. It also returns the shards that are wrong anywhere.
func shardsWithinRadius(c *ErasureCode, valid, received [][]byte) (wrong []int, within bool) {
	cost, missing := make([]int, len(valid[0])), 0
	for i, shard := range received {
		if len(shard) == 0 {
			missing++
		} else if offsets := differences(shard, valid[i]); len(offsets) > 0 {
			wrong = append(wrong, i)
			for _, at := range offsets {
				cost[at] += 2
			}
		}
	}
	_, parity := c.Size()
	return wrong, slices.Max(cost)+missing <= parity-c.Options().Reserve
}

// checkScrub holds Correct and Check to their whole contract. Every other missing shard has capacity.
func checkScrub(t *testing.T, c *ErasureCode, sent, received [][]byte) (repaired bool) {
	t.Helper()
	data, _ := c.Size()
	shards, junk := cloneShards(received), bytes.Repeat([]byte{0xEE}, len(sent[0]))
	var capacities [][]byte
	for i := 0; i < len(shards); i += 2 {
		if len(shards[i]) == 0 {
			capacities = append(capacities, slices.Clone(junk))
			shards[i] = capacities[len(capacities)-1][:0]
		}
	}
	isUntouched := func() bool {
		return equalShards(shards, received) && equalShards(capacities, slices.Repeat([][]byte{junk}, len(capacities)))
	}
	checked, checkErr := c.Check(shards)
	checkOnlyRead := isUntouched()
	changed, err := c.Correct(shards)
	fail := func(fault string) {
		t.Helper()
		t.Fatalf("%s: %v\nin  %.20x\nout %.20x, changed %v, error %v", fault, c, received, shards, changed, err)
	}
	if !checkOnlyRead || !slices.Equal(checked, changed) || !reflect.DeepEqual(checkErr, err) {
		fail(fmt.Sprintf("Check has written, or returned %v, %v", checked, checkErr))
	}
	if _, within := shardsWithinRadius(c, sent, received); within && (err != nil || !equalShards(shards, sent)) {
		fail("damage within the radius is not repaired")
	}
	if err != nil {
		if !errors.Is(err, ErrUncorrectable) || changed != nil || !isUntouched() {
			fail("a failure is not clean")
		}
		return false
	}
	wrong, within := shardsWithinRadius(c, shards, received)
	if !within || !equalShards(shards, sent) && !equalShards(shards, scalarProduct(c.Matrix(), shards[:data])) {
		fail("false success")
	}
	if !slices.Equal(changed, wrong) {
		fail("wrong list of shards")
	}
	return true
}

func TestKnownWrongShard(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		shards := hexShards("0102 0000 0506 0700 092a")
		changed, err := must(NewErasureCode(3, 2, BackblazeShards)).Correct(shards)
		if err != nil || !slices.Equal(changed, []int{1}) || !equalShards(shards, hexShards("0102 0304 0506 0700 092a")) {
			t.Errorf("got %x, %v, %v", shards, changed, err)
		}
	})
}

func TestCheckAcceptsAMissingShardAndVerifyDoesNot(t *testing.T) {
	c, shards := must(NewErasureCode(3, 2, BackblazeShards)), hexShards("0102 - 0506 0700 092a")
	if wrong, err := c.Check(shards); wrong != nil || err != nil || c.Verify(shards) {
		t.Errorf("got %v, %v", wrong, err)
	}
}

// Every way to mark each of 6 shards as right, missing, garbage, or wrong in one byte of its own.
func TestScrubEveryPattern(t *testing.T) {
	n, rng := 6, newRand()
	if guard.HasRaceDetector {
		n = 5
	}
	for data := 1; data <= n; data++ {
		for i, c := range codesOfSize(rng, data, n-data) {
			if i%2 == 1 {
				c = must(c.WithOptions(ErasureOptions{Reserve: min(1+i/2, n-data)}))
			}
			sent := randomShards(rng, c, n)
			for pattern := range 1 << (2 * n) {
				received := cloneShards(sent)
				for i := range received {
					switch pattern >> (2 * i) & 3 {
					case 1:
						received[i] = nil
					case 2:
						spoil(rng, received[i])
					case 3:
						spoil(rng, received[i][i:i+1])
					}
				}
				checkScrub(t, c, sent, received)
			}
		}
	}
}

// With zeros for data, the two parity bytes give each pair of syndromes. Exactly 1 + 255·n pairs are
// within one wrong shard of valid ones. That includes shard 0, whose point is 0.
func TestScrubEverySyndrome(t *testing.T) {
	const n = 4
	c, repaired := must(NewErasureCode(n-2, 2, CauchyShards)), 0
	for pair := range 1 << 16 {
		if checkScrub(t, c, hexShards("00 00 00 00"), [][]byte{{0}, {0}, {byte(pair >> 8)}, {byte(pair)}}) {
			repaired++
		}
	}
	if repaired != 1+255*n {
		t.Errorf("%d columns repaired, want %d", repaired, 1+255*n)
	}
}

// Up to a cost of parity + Reserve + 1, damage that may not be repaired is always refused. Two valid sets differ in
// more shards than are spare, so no other valid set is within the limit for repair.
func TestShardReserveAtEveryBoundary(t *testing.T) {
	rng := newRand()
	for parity := range 7 {
		for reserve := range parity + 1 {
			c := must(anyCodeOfSize(rng, 10, parity).WithOptions(ErasureOptions{Reserve: reserve}))
			sent := randomShards(rng, c, 40)
			for missing := range parity + 2 {
				for wrong := 0; 2*wrong+missing <= max(parity+reserve+1, missing); wrong++ {
					received, order := cloneShards(sent), rng.Perm(len(sent))
					for _, i := range order[:missing] {
						received[i] = nil
					}
					for k, i := range order[missing:][:wrong] { // at first each alone, and at last all together
						spoil(rng, received[i][6*k:][:6])
						spoil(rng, received[i][39:])
					}
					if got := checkScrub(t, c, sent, received); got != (2*wrong+missing <= parity-reserve) {
						t.Fatalf("%v, %d wrong and %d missing: repaired: %t", c, wrong, missing, got)
					}
				}
			}
		}
	}
}

// In each burst, another shard is wrong.
func TestScrubNeedsLittleMemory(t *testing.T) {
	const size = 32 << 10
	rng, c := newRand(), must(NewErasureCode(1, 2, BackblazeShards))
	for _, burst := range []int{1, 20, 1300, size} {
		shards := randomShards(rng, c, size)
		for from := 0; from < size; from += burst {
			spoil(rng, oneOf(rng, shards...)[from:min(from+burst, size)])
		}
		guard.WantAllocatedWithin(t, fmt.Sprint("Correct of bursts of ", burst), size/2, func() { must(c.Correct(shards)) })
	}
}

func TestErasureCodeIsSharedSafely(t *testing.T) {
	c := must(NewErasureCode(6, 4, CauchyShards))
	inParallel(8, func(seed int) {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		sent := randomShards(rng, c, 1500)
		shards := cloneShards(sent)
		shards[seed], shards[seed+1] = nil, randomBytes(rng, 1500)
		if _, err := c.Correct(shards); err != nil || !equalShards(shards, sent) || !c.Verify(shards) {
			t.Errorf("wrong shards, or error %v", err)
		}
	})
}

// FuzzScrub damages the shards of any code. Each 4 bytes of the script name a shard, and a burst in it.
func FuzzScrub(f *testing.F) {
	f.Add(byte(0), byte(9), byte(3), uint16(2500), []byte{1, 0, 255, 7, 13, 100, 1, 1, 5, 0, 0, 0})
	f.Add(byte(3), byte(0), byte(254), uint16(2), []byte("many wrong shards, here and there"))
	f.Fuzz(func(t *testing.T, kind, data, parity byte, length uint16, script []byte) {
		n := int(data) + int(parity) + 2
		if n > shard.MaxShards {
			return
		}
		rng, size := rand.New(rand.NewPCG(uint64(kind), 0)), 1+int(length)%(40_000/n)
		c := must(anyCodeOfSize(rng, int(data)+1, int(parity)+1).WithOptions(ErasureOptions{Reserve: int(kind) % 4 / 3}))
		sent := randomShards(rng, c, size)
		received := cloneShards(sent)
		for ; len(script) >= 4; script = script[4:] {
			i, from, burst := int(script[0])%n, int(script[1])*size/256, int(script[2])*int(script[2])
			if burst == 0 {
				received[i] = nil
			}
			for at := from; at < min(from+burst, len(received[i])); at++ {
				received[i][at] ^= script[3] + byte(at>>3)
			}
		}
		checkScrub(t, c, sent, received)
	})
}

func TestShardMethodsDoNotAllocate(t *testing.T) {
	rng := newRand()
	for _, shape := range [][3]int{
		{10, 4, 70}, {128, 128, 20}, {128, 128, shard.Limits.ShortestScan + 3}, {192, 64, fft.ShortestForLargeScratch},
	} {
		c := must(NewErasureCode(shape[0], shape[1], BackblazeShards))
		shards := randomShards(rng, c, shape[2])
		lose := func() [][]byte {
			for i := range shape[1] {
				shards[2*i] = shards[2*i][:0]
			}
			return shards
		}
		degraded := slices.Clone(shards)
		degraded[0] = nil
		codes := []*ErasureCode{c, must(c.WithOptions(ErasureOptions{Goroutines: 8}))}
		if shape[2] > 100 { // only short shards start none
			codes = codes[:1]
		}
		for _, c := range codes {
			wantNoAllocs(t, c.String(), func() {
				if c.Encode(shards) != nil || c.Reconstruct(lose()) != nil || c.ReconstructData(lose()) != nil ||
					c.ReconstructSome(lose(), 0, 2) != nil || errorOf(c.Correct(lose())) != nil ||
					errorOf(c.Check(degraded)) != nil ||
					c.Accumulate(shards[shape[0]:], 0, shards[1]) != nil || c.Accumulate(shards[shape[0]:], 0, shards[1]) != nil ||
					!c.Verify(shards) {
					t.Fatal("wrong result")
				}
			})
		}
	}

	c := must(NewErasureCode(2, 1, BackblazeShards))
	long := randomShards(rng, c, shard.Limits.WorkerBytes)
	wantNoAllocs(t, "one goroutine, on long shards in a local list", func() {
		list := [][]byte{long[0], long[1], long[2]}
		if c.Encode(list) != nil || !c.Verify(list) || errorOf(c.Correct(list)) != nil || c.Reconstruct(list) != nil {
			t.Fatal("wrong result")
		}
	})
}

// A trace is what a memory fault shows of a call: which route was reading the shards, and on whose stack.
type trace struct{ faults, inCaller, byTransform bool }

// traceOf makes a call on shards of zeros. The first shard is unreadable, and the given number after it are lost.
func traceOf(t *testing.T, c *ErasureCode, size, lost int, call func(*ErasureCode, [][]byte)) (got trace) {
	data, parity := c.Size()
	shards := without(zeroShards(data+parity, size), countTo(1 + lost)[1:])
	shards[0] = guard.Unreadable(t, size)
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		_, faults := recover().(interface{ Addr() uintptr })
		stack := string(debug.Stack())
		got = trace{faults, strings.Contains(stack, "internal/kernel"), strings.Contains(stack, "internal/fft")}
	}()
	call(c, shards)
	return got
}

// shardCalls has each method that reads the shards.
var shardCalls = map[string]struct {
	lost         int  // the number of shards to lose, if the code has that much parity
	canTransform bool // whether a wide code takes the FFT for this call
	call         func(*ErasureCode, [][]byte)
}{
	"Encode":              {0, true, func(c *ErasureCode, s [][]byte) { c.Encode(s) }},
	"Accumulate":          {0, false, func(c *ErasureCode, s [][]byte) { data, _ := c.Size(); c.Accumulate(s[data:], 0, s[0]) }},
	"Verify":              {0, true, func(c *ErasureCode, s [][]byte) { c.Verify(s) }},
	"Reconstruct":         {128, true, func(c *ErasureCode, s [][]byte) { c.Reconstruct(s) }},
	"ReconstructData":     {128, true, func(c *ErasureCode, s [][]byte) { c.ReconstructData(s) }},
	"ReconstructSome":     {128, true, func(c *ErasureCode, s [][]byte) { c.ReconstructSome(s, countTo(len(s))...) }},
	"Check":               {0, true, func(c *ErasureCode, s [][]byte) { c.Check(s) }},
	"Check, some missing": {1, true, func(c *ErasureCode, s [][]byte) { c.Check(s) }},
	"Correct":             {0, true, func(c *ErasureCode, s [][]byte) { c.Correct(s) }},
	"Correct, none spare": {128, true, func(c *ErasureCode, s [][]byte) { c.Correct(s) }},
}

func TestMemoryFaultsReachTheCaller(t *testing.T) {
	size := shard.Limits.WorkerBytes/2 + 5713 // four goroutines' worth, and two for Accumulate
	for _, goroutines := range []int{1, 3} {
		c := must(must(NewErasureCode(5, 3, BackblazeShards)).WithOptions(ErasureOptions{Goroutines: goroutines}))
		for name, tt := range shardCalls {
			if got := traceOf(t, c, size, min(tt.lost, 3), tt.call); got != (trace{faults: true, inCaller: goroutines == 1}) {
				t.Errorf("%s on %d goroutines: %+v", name, goroutines, got)
			}
		}
	}
}

func TestWideCodesTakeTheTransform(t *testing.T) {
	size := max(shard.Limits.ShortestScan, shard.Limits.WorkerBytes/64) // enough for a scan, and for two goroutines
	forEachBackend(t, func(t *testing.T) {
		wide := codesOfSize(newRand(), 128, 128)
		wide = append(wide, must(wide[1].WithOptions(ErasureOptions{Goroutines: 2})))
		for _, c := range slices.Concat(wide, codesOfSize(newRand(), 10, 4)) {
			data, parity := c.Size()
			alone := c.Options().Goroutines == 0
			for name, tt := range shardCalls {
				want := trace{faults: true, inCaller: alone, byTransform: alone && data == 128 && tt.canTransform}
				if got := traceOf(t, c, size, min(tt.lost, parity), tt.call); got != want {
					t.Errorf("%v: %s has %+v", c, name, got)
				}
			}
		}
		scan := shard.Limits.ShortestScan
		for size, want := range map[int]bool{scan - 1: false, scan: true} {
			if got := traceOf(t, wide[1], size, 0, shardCalls["Check"].call); got.byTransform != want {
				t.Errorf("Check of %d bytes has %+v", size, got)
			}
		}
	})
}

func TestWideCodesNeedABoundedStack(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		c := must(NewErasureCode(128, 128, BackblazeShards)) // whose plan depends on the back end
		long := fft.ShortestForLargeScratch
		for size, limit := range map[int]int{long - 1: largeStack, long: largestStack} {
			shards := randomShards(newRand(), c, size)
			for name, call := range map[string]func(){
				"Encode":      func() { c.Encode(shards) },
				"Verify":      func() { c.Verify(shards) },
				"Reconstruct": func() { c.Reconstruct(without(shards, countTo(129)[1:])) },
				"Correct":     func() { must(c.Correct(without(shards, countTo(65)[1:]))) },
			} {
				wantStackWithin(t, limit, name, call)
			}
		}
	})
}

func TestNarrowCodesNeedLittleStack(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		for data, parity := range map[int]int{10: 4, 29: 3} {
			c := must(NewErasureCode(data, parity, BackblazeShards))
			shards := randomShards(newRand(), c, 5000)
			wantStackWithin(t, smallStack, c.String(), func() {
				c.Encode(shards)
				c.Accumulate(cloneShards(shards[data:]), 0, shards[0])
				c.Verify(shards)
				c.Reconstruct(slices.Concat(make([][]byte, parity), shards[parity:]))
				shards[1] = shards[1][:0]
				shards[2][7]++
				must(c.Correct(shards))
			})
		}
	})
}
