package gf256

import (
	"bytes"
	"fmt"
	"math/bits"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/gf256/gf256/internal/guard"
)

func TestEncodeAndVerifyShards(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for _, shape := range [][2]int{{1, 1}, {4, 2}, {10, 4}, {33, 9}} {
			data, n := shape[0], shape[0]+shape[1]
			c := must(NewErasureCode(data, shape[1], CauchyShards))
			for _, size := range []int{1, 63, 1024, 1025, 2200} {
				shards := randomRows(rng, n, size)
				if err := c.Encode(shards); err != nil || !equalShards(shards, scalarProduct(c.Matrix(), shards[:data])) || !c.Verify(shards) {
					t.Fatalf("%v on %d bytes: wrong parity, or error %v", c, size, err)
				}
				for i, shard := range shards {
					at := []int{0, size - 1, rng.IntN(size)}[i%3]
					if shard[at] ^= 0x80; c.Verify(shards) {
						t.Fatalf("%v on %d bytes: Verify misses a change at %d in shard %d", c, size, at, i)
					}
					shard[at] ^= 0x80
				}
			}
		}
	})
}

func TestEncodeMakesMissingParity(t *testing.T) {
	c, room := must(NewErasureCode(3, 3, BackblazeShards)), make([]byte, 2)
	want := must(c.Split(fromHex("010203040506")))
	shards := append(cloneShards(want[:3]), nil, []byte{9, 9}, room[:0])
	if err := c.Encode(shards); err != nil || !equalShards(shards, want) || !bytes.Equal(room, want[5]) {
		t.Errorf("got %x, %v; want %x", shards, err, want)
	}
}

func TestAccumulateEncodesInAnyOrder(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for parity := range 10 {
			c := anyCodeOfSize(rng, 5, parity)
			for _, size := range []int{1, 63, 64, 65, 1000} {
				want := randomShards(rng, c, size)
				got := slices.Collect(slices.Chunk(make([]byte, parity*size), size))
				for _, i := range rng.Perm(5) {
					if err := c.Accumulate(got, i, want[i]); err != nil {
						t.Fatal(err)
					}
				}
				if !equalShards(got, want[5:]) {
					t.Fatalf("%v on %d bytes: wrong parity", c, size)
				}
			}
		}
	})
}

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

// checkReconstruct loses the given shards, and holds the three methods to their contract.
func checkReconstruct(t *testing.T, c *ErasureCode, sent [][]byte, lost []int) {
	t.Helper()
	data, parity := c.Size()
	received := cloneShards(sent)
	for _, i := range lost {
		received[i] = nil
	}
	all, dataOnly := cloneShards(received), cloneShards(received)
	errAll, errData := c.Reconstruct(all), c.ReconstructData(dataOnly)
	wantAll, wantData := sent, slices.Concat(sent[:data], received[data:])
	if len(lost) > parity {
		wantError(t, errAll, ErrUncorrectable, "are needed")
		wantError(t, errData, ErrUncorrectable, "are needed")
		errAll, errData, wantAll, wantData = nil, nil, received, received
	}
	if errAll != nil || errData != nil || !equalShards(all, wantAll) || !equalShards(dataOnly, wantData) {
		t.Fatalf("%v without %v: wrong shards, or errors %v and %v", c, lost, errAll, errData)
	}
	for _, wanted := range [][]int{lost[:len(lost)/2], lost[len(lost)/2:], {0, 0, len(sent) - 1}} {
		some, want := cloneShards(received), cloneShards(received)
		for _, i := range wanted {
			want[i] = sent[i]
		}
		err := c.ReconstructSome(some, wanted...)
		if len(lost) > parity && !equalShards(want, received) {
			wantError(t, err, ErrUncorrectable, "are needed")
			err, want = nil, received
		}
		if err != nil || !equalShards(some, want) {
			t.Fatalf("%v without %v, and %v wanted: wrong shards, or error %v", c, lost, wanted, err)
		}
	}
	if len(lost) > 0 && c.Verify(received) {
		t.Fatalf("%v: Verify accepts shards without %v", c, lost)
	}
}

func TestReconstructEveryLoss(t *testing.T) {
	rng := newRand()
	for data := 1; data <= 8; data++ {
		for _, c := range codesOfSize(rng, data, 8-data) {
			sent := randomShards(rng, c, 3)
			for set := range uint(1 << 8) {
				var lost []int
				for ; set != 0; set &= set - 1 {
					lost = append(lost, bits.TrailingZeros(set))
				}
				checkReconstruct(t, c, sent, lost)
			}
		}
	}
}

func TestReconstructLargeCodes(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for _, shape := range [][2]int{{1, 255}, {16, 16}, {17, 16}, {29, 51}, {128, 128}, {255, 1}, {256, 0}} {
			c := anyCodeOfSize(rng, shape[0], shape[1])
			sent := randomShards(rng, c, 65)
			for _, count := range []int{1, shape[1], shape[1] + 1} {
				checkReconstruct(t, c, sent, rng.Perm(len(sent))[:count])
			}
		}
	})
}

func TestReconstructUsesCapacityThatSuffices(t *testing.T) {
	c := must(NewErasureCode(3, 2, BackblazeShards))
	shards, large, small := hexShards("- 0304 - 0700 092a"), fromHex("eeeeee"), fromHex("ee")
	shards[0], shards[2] = large[:0], small[:0:1]
	if err := c.Reconstruct(shards); err != nil || !equalShards(shards, hexShards("0102 0304 0506 0700 092a")) ||
		!bytes.Equal(large, fromHex("0102ee")) || small[0] != 0xEE {
		t.Errorf("got %x, %v, with %x and %x as the room", shards, err, large, small)
	}
}

func TestReconstructSomeTouchesOnlyWhatIsWanted(t *testing.T) {
	c, room := must(NewErasureCode(3, 2, BackblazeShards)), fromHex("eeee")
	shards := hexShards("- 0304 - 0700 092a")
	shards[0] = room[:0]
	wantError(t, c.ReconstructSome(shards, 2, 5), ErrInvalid, "shard 5 is out of range 0 to 4")
	wantError(t, c.ReconstructSome(shards, 2, -1), ErrInvalid, "shard -1")
	if err := c.ReconstructSome(shards); err != nil || len(shards[2]) > 0 {
		t.Errorf("with nothing wanted: got %x, %v", shards, err)
	}
	if err := c.ReconstructSome(shards, 2); err != nil || !equalShards(shards, hexShards("- 0304 0506 0700 092a")) || room[0] != 0xEE {
		t.Errorf("got %x, %v, with %x as the other shard's room", shards, err, room)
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
		{slices.Concat(encode, rebuild, correct), [][]byte{a, b, nil, buf[19:19]}, "shard 3, which is to be written, overlaps shard 1"},
		{slices.Concat(rebuildData, correct), [][]byte{a[:0], a[:0], c, d}, "shard 1, which is to be written, overlaps shard 0"},
		{rebuildData, [][]byte{buf[21:21], b, a, d}, "shard 0, which is to be written, overlaps shard 3"}, // which is not even read
		{correct, [][]byte{buf[21:21], b, a, d}, "shard 3, which is to be written, overlaps shard 0"},
		{correct, [][]byte{a, a, c, d}, "shard 1, which is to be written, overlaps shard 0"},
	} {
		for _, method := range tt.methods {
			shards := slices.Clone(tt.shards)
			if wantError(t, method(shards), ErrInvalid, tt.cause); !equalShards(shards, tt.shards) || !bytes.Equal(buf, before) {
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

func TestShardMethodsDoNotAllocate(t *testing.T) {
	rng := newRand()
	for _, shape := range [][3]int{{10, 4, 70}, {128, 128, 20}, {128, 128, 8195}} {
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
					c.ReconstructSome(lose(), 0, 2) != nil || errorOf(c.Correct(lose())) != nil || errorOf(c.Check(degraded)) != nil ||
					c.Accumulate(shards[shape[0]:], 0, shards[1]) != nil || c.Accumulate(shards[shape[0]:], 0, shards[1]) != nil ||
					!c.Verify(shards) {
					t.Fatal("wrong result")
				}
			})
		}
	}

	c := must(NewErasureCode(2, 1, BackblazeShards))
	long := randomShards(rng, c, 1<<20)
	wantNoAllocs(t, "one goroutine, on long shards in a local list", func() {
		list := [][]byte{long[0], long[1], long[2]}
		if c.Encode(list) != nil || !c.Verify(list) || errorOf(c.Correct(list)) != nil || c.Reconstruct(list) != nil {
			t.Fatal("wrong result")
		}
	})
}

// shardCalls returns each method that walks the shards of a 5+3 code, as a call that describes its result.
func shardCalls(c *ErasureCode) map[string]func(shards [][]byte) string {
	lose := func(shards [][]byte) [][]byte {
		shards[1], shards[6] = nil, shards[6][:0]
		return shards
	}
	return map[string]func([][]byte) string{
		"Encode":          func(s [][]byte) string { return fmt.Sprint(c.Encode(s)) },
		"Accumulate":      func(s [][]byte) string { return fmt.Sprint(c.Accumulate(s[5:], 2, s[2])) },
		"Verify":          func(s [][]byte) string { return fmt.Sprint(c.Verify(s)) },
		"Reconstruct":     func(s [][]byte) string { return fmt.Sprint(c.Reconstruct(lose(s))) },
		"ReconstructData": func(s [][]byte) string { return fmt.Sprint(c.ReconstructData(lose(s))) },
		"ReconstructSome": func(s [][]byte) string { return fmt.Sprint(c.ReconstructSome(lose(s), 6)) },
		"Check":           func(s [][]byte) string { return fmt.Sprint(c.Check(s)) },
		"Correct":         func(s [][]byte) string { return fmt.Sprint(c.Correct(s)) },
		"Correct, one missing": func(s [][]byte) string {
			s[1] = nil
			return fmt.Sprint(c.Correct(s))
		},
	}
}

const longShard = 530_001 // four goroutines' worth in a 5+3 code, and two for Accumulate

func TestGoroutinesChangeNoResult(t *testing.T) {
	rng, one := newRand(), must(NewErasureCode(5, 3, JerasureShards))
	several := shardCalls(must(one.WithOptions(ErasureOptions{Goroutines: 3})))
	sent := randomShards(rng, one, longShard)
	for damage, spoiled := range map[string][][3]int{ // shard, from, to
		"none":            nil,
		"the last byte":   {{7, longShard - 1, longShard}},
		"several shards":  {{0, 0, 9}, {2, 130_000, 140_000}, {4, 262_143, 262_145}, {7, 390_000, longShard}},
		"twice hopeless":  {{3, 0, longShard}, {0, 260_000, 260_001}, {2, 262_144, 262_145}},
		"hopeless at end": {{3, 5, 50}, {0, longShard - 1, longShard}, {2, longShard - 1, longShard}},
	} {
		received := cloneShards(sent)
		for _, at := range spoiled {
			spoil(rng, received[at[0]][at[1]:at[2]])
		}
		for name, call := range shardCalls(one) {
			got, want := cloneShards(received), cloneShards(received)
			if result, wantResult := several[name](got), call(want); result != wantResult || !equalShards(got, want) {
				t.Errorf("%s, damage %s: got %s, want %s; or the shards differ", name, damage, result, wantResult)
			}
		}
	}
}

// The fault also shows on whose stack the work was done.
func TestMemoryFaultsReachTheCaller(t *testing.T) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	for _, goroutines := range []int{1, 3} {
		c := must(must(NewErasureCode(5, 3, BackblazeShards)).WithOptions(ErasureOptions{Goroutines: goroutines}))
		for name, call := range shardCalls(c) {
			shards := slices.Collect(slices.Chunk(make([]byte, 8*longShard), longShard))
			shards[2] = guard.Unreadable(t, longShard)
			func() {
				defer func() {
					if _, isFault := recover().(interface{ Addr() uintptr }); !isFault {
						t.Errorf("%s on %d goroutines: no fault", name, goroutines)
					}
					if ranHere := bytes.Contains(debug.Stack(), []byte("internal/kernel")); ranHere != (goroutines == 1) {
						t.Errorf("%s on %d goroutines: the caller ran the kernel: %t", name, goroutines, ranHere)
					}
				}()
				call(shards)
			}()
		}
	}
}

// Any format, field and points, on lengths from those that keep the matrix to several passes of the transform.
func TestWideCodesFollowTheirMatrix(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for _, shape := range [][2]int{{16, 16}, {32, 32}, {50, 20}, {38, 90}, {128, 128}, {192, 64}} {
			data, parity := shape[0], shape[1]
			codes := codesOfSize(rng, data, parity)
			if testing.Short() {
				codes = codes[parity%5:][:1]
			}
			for _, c := range codes {
				for _, size := range []int{63, 64 + rng.IntN(64), 500 + rng.IntN(100_000/data)} {
					sent := randomRows(rng, data+parity, size)
					want := randomRows(rng, data+parity, size)
					if c.Encode(sent) != nil || c.Matrix().Apply(want, sent[:data]) != nil || !equalShards(sent, want) || !c.Verify(sent) {
						t.Fatalf("%v on %d bytes: wrong parity", c, size)
					}
					checkReconstruct(t, c, sent, rng.Perm(len(sent))[:parity])
					if spoil(rng, sent[rng.IntN(len(sent))][rng.IntN(size):][:1]); c.Verify(sent) {
						t.Fatalf("%v on %d bytes: Verify misses a change", c, size)
					}
				}
			}
		}
	})
}

// A fault shows which route is reading the shards, and on whose stack.
func TestWideCodesTakeTheTransform(t *testing.T) {
	const size = 16 << 10
	unreadable := guard.Unreadable(t, size)
	forEachBackend(t, func(t *testing.T) {
		debug.SetPanicOnFault(true) // for this subtest's goroutine
		wide := codesOfSize(newRand(), 128, 128)
		wide = append(wide, must(wide[1].WithOptions(ErasureOptions{Goroutines: 2})))
		for _, c := range slices.Concat(wide, codesOfSize(newRand(), 10, 4)) {
			data, parity := c.Size()
			check := func(shards [][]byte) error { return errorOf(c.Check(shards)) }
			correct := func(shards [][]byte) error { return errorOf(c.Correct(shards)) }
			for name, tt := range map[string]struct {
				call func([][]byte) error
				lost int
			}{
				"Encode": {c.Encode, 0}, "Verify": {func(shards [][]byte) error { return fmt.Errorf("%t", c.Verify(shards)) }, 0},
				"Reconstruct": {c.Reconstruct, parity}, "ReconstructData": {c.ReconstructData, parity},
				"Check": {check, 0}, "Check, one missing": {check, 1}, "Correct": {correct, 0}, "Correct, none spare": {correct, parity},
			} {
				shards := slices.Collect(slices.Chunk(make([]byte, (data+parity)*size), size))
				shards[0] = unreadable
				clear(shards[1:][:tt.lost])
				func() {
					defer func() {
						stack := string(debug.Stack())
						took, ranHere := strings.Contains(stack, "shard/wide.go"), strings.Contains(stack, "internal/kernel")
						if recover() == nil || took != (data == 128) || ranHere != (c.Options().Goroutines == 0) {
							t.Errorf("%v: %s has no fault; or takes the transform: %t, in the caller: %t", c, name, took, ranHere)
						}
					}()
					tt.call(shards)
				}()
			}
		}
	})
}

func TestWideCodesNeedABoundedStack(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		c := must(NewErasureCode(128, 128, BackblazeShards))
		shards := randomShards(newRand(), c, 8<<10)
		without := func(lost int) [][]byte { return slices.Concat(shards[:1], make([][]byte, lost), shards[1+lost:]) }
		for name, call := range map[string]func(){
			"Encode":      func() { c.Encode(shards) },
			"Verify":      func() { c.Verify(shards) },
			"Reconstruct": func() { c.Reconstruct(without(128)) },
			"Correct":     func() { must(c.Correct(without(64))) },
		} {
			wantStackWithin(t, largeStack, name, call)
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
