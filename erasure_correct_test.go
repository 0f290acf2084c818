package gf256

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/shard"
)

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
	var rooms [][]byte
	for i := 0; i < len(shards); i += 2 {
		if len(shards[i]) == 0 {
			rooms = append(rooms, slices.Clone(junk))
			shards[i] = rooms[len(rooms)-1][:0]
		}
	}
	isUntouched := func() bool {
		return equalShards(shards, received) && equalShards(rooms, slices.Repeat([][]byte{junk}, len(rooms)))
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

// This is beyond the radius, and so allowed. The docs warn of it, and say what protects against it.
func TestSwappedShardsCanLookLikeOneWrongShard(t *testing.T) {
	shards := hexShards("01 02 03 04 05 27 1e")
	changed, err := must(NewErasureCode(5, 2, BackblazeShards)).Correct(shards)
	if err != nil || !slices.Equal(changed, []int{4}) || shards[4][0] != 0x3C {
		t.Errorf("got %x, %v, %v", shards, changed, err)
	}
	for c, accepted := range map[*ErasureCode]bool{
		must(NewErasureCode(5, 2, BackblazeShards)):                                               true,
		must(NewErasureCode(5, 3, BackblazeShards)):                                               false,
		must(must(NewErasureCode(5, 2, BackblazeShards)).WithOptions(ErasureOptions{Reserve: 1})): false,
	} {
		sent := randomShards(newRand(), c, 100)
		for i := range sent {
			for j := range i {
				swapped := slices.Clone(sent)
				if swapped[i], swapped[j] = sent[j], sent[i]; checkScrub(t, c, sent, swapped) != accepted {
					t.Errorf("%v with %d and %d swapped: accepted: %t", c, i, j, !accepted)
				}
			}
		}
	}
}

func TestOnlyVerifyExposesTheWrongFormat(t *testing.T) {
	sent := randomShards(newRand(), must(NewErasureCode(2, 2, BackblazeShards)), 100)
	zfec, cauchy := must(NewErasureCode(2, 2, ZfecShards)), must(NewErasureCode(2, 2, CauchyShards))
	if changed, err := zfec.Correct(cloneShards(sent)); zfec.Verify(sent) || err != nil || !slices.Equal(changed, []int{3}) {
		t.Errorf("read as zfec: changed %v, error %v", changed, err)
	}
	shards := append([][]byte{nil}, sent[1:]...)
	if err := cauchy.Reconstruct(shards); cauchy.Verify(sent) || err != nil || equalShards(shards, sent) {
		t.Errorf("read as Cauchy, with a shard to spare: error %v", err)
	}
}

// Ceph calls both techniques reed_sol_van. The parity is what each plugin writes.
func TestCephsPluginsDiffer(t *testing.T) {
	isaRows := func(data int, points ...byte) *Matrix { return must(QR().Vandermonde(points, data)) }
	isa, jerasure := must(ErasureCodeFromParity(isaRows(2, 1, 2))), must(NewErasureCode(2, 2, JerasureShards))
	shards := hexShards("01 02 03 05")
	if !isa.Verify(shards) || errorOf(jerasure.Correct(shards)) != nil || !equalShards(shards, hexShards("01 02 03 02")) {
		t.Errorf("read as Jerasure's, the shards of isa became %x", shards)
	}
	wantError(t, errorOf(ErasureCodeFromParity(isaRows(7, 1, 2, 4))), ErrInvalid, "use it as a Matrix")
}

func TestCheckAcceptsAMissingShardAndVerifyDoesNot(t *testing.T) {
	c, shards := must(NewErasureCode(3, 2, BackblazeShards)), hexShards("0102 - 0506 0700 092a")
	if wrong, err := c.Check(shards); wrong != nil || err != nil || c.Verify(shards) {
		t.Errorf("got %v, %v", wrong, err)
	}
}

// Every way to mark each of 6 shards as right, missing, garbage, or wrong in one byte of its own.
func TestScrubEveryPattern(t *testing.T) {
	const n = 6
	rng := newRand()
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

// Each of these does as much damage as radius allows, to the shards with the given indexes.
var shardDamage = map[string]func(rng *rand.Rand, shards [][]byte, indexes []int, radius int){
	"garbage": func(rng *rand.Rand, shards [][]byte, indexes []int, radius int) {
		for _, i := range indexes[:radius] {
			copy(shards[i], randomBytes(rng, len(shards[i])))
		}
	},
	"a flipped bit": func(rng *rand.Rand, shards [][]byte, indexes []int, radius int) {
		for _, i := range indexes[:min(radius, 1)] {
			shards[i][rng.IntN(len(shards[i]))] ^= 1 << rng.IntN(8)
		}
	},
	"sparse rot":          rotIn(1, 300),
	"rot at every offset": rotIn(1, 1),
	"short bursts":        rotIn(20, 150),
	"long bursts":         rotIn(1300, 1700),
}

// rotIn spoils a burst of bytes in each period, each time in other shards.
func rotIn(burst, period int) func(*rand.Rand, [][]byte, []int, int) {
	return func(rng *rand.Rand, shards [][]byte, indexes []int, radius int) {
		size := len(shards[indexes[0]])
		for from := 0; from < size; from += period {
			for _, k := range rng.Perm(len(indexes))[:radius] {
				spoil(rng, shards[indexes[k]][from:min(from+burst, size)])
			}
		}
	}
}

func TestScrubKindsOfDamage(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for _, shape := range [][3]int{{1, 2, 2049}, {10, 4, 5000}, {5, 11, 2100}, {29, 51, 70}, {1, 255, 7}, {200, 56, 9}} {
			data, parity, size := shape[0], shape[1], shape[2]
			codes := codesOfSize(rng, data, parity)
			for _, name := range slices.Sorted(maps.Keys(shardDamage)) {
				for _, missing := range []int{0, rng.IntN(parity + 1)} {
					c, order, radius := codes[rng.IntN(len(codes))], rng.Perm(data+parity), (parity-missing)/2
					sent := randomShards(rng, c, size)
					received := cloneShards(sent)
					for _, i := range order[:missing] {
						received[i] = nil
					}
					if shardDamage[name](rng, received, order[missing:], radius); !checkScrub(t, c, sent, received) {
						t.Fatalf("%v: %s was not repaired", c, name)
					}
					for _, i := range order[missing:] { // now the last offset is probably hopeless
						spoil(rng, received[i][size-1:])
					}
					checkScrub(t, c, sent, received)
				}
			}
		}
	})
}

// In a wide code, the transform takes the shards as far as they are valid, and the rest is left to the decoder.
func TestScrubOfWideCodes(t *testing.T) {
	const size = 33_001 // two goroutines' worth
	rng := newRand()
	for _, o := range []ErasureOptions{{}, {Goroutines: 2, Reserve: 1}} {
		c := must(must(NewErasureCode(32, 32, BackblazeShards)).WithOptions(o))
		sent := randomShards(rng, c, size)
		for _, missing := range []int{0, 3, 32} {
			for _, wrongAt := range [][]int{nil, {0}, {1023, 1024}, {20_000}, {size - 1}} {
				received, order := cloneShards(sent), rng.Perm(len(sent))
				for _, i := range order[:missing] {
					received[i] = nil
				}
				for k, at := range wrongAt {
					received[order[missing+k]][at]++
				}
				if missing < 32 || wrongAt == nil { // or nothing could notice
					checkScrub(t, c, sent, received)
				}
			}
		}
		zeros := slices.Repeat([][]byte{make([]byte, size)}, 64) // which are valid
		wantError(t, errorOf(c.Check(zeros)), ErrInvalid, "overlaps")
	}
}

// Within parity + Reserve, damage that may not be repaired is always refused: no other shards are near.
func TestShardReserveAtEveryBoundary(t *testing.T) {
	rng := newRand()
	for parity := range 7 {
		for reserve := range parity + 1 {
			c := must(anyCodeOfSize(rng, 10, parity).WithOptions(ErasureOptions{Reserve: reserve}))
			sent := randomShards(rng, c, 40)
			for missing := range parity + 2 {
				for wrong := 0; 2*wrong+missing <= max(parity+reserve, missing); wrong++ {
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

func TestScrubSaysWhereItFailed(t *testing.T) {
	c := must(NewErasureCode(4, 3, ZfecShards))
	shards := randomShards(newRand(), c, 3000)
	shards[0][2999]++
	shards[1][2999]++
	wantError(t, errorOf(c.Correct(shards)), ErrUncorrectable, "offset 2999")
	clear(shards[:4])
	wantError(t, errorOf(c.Correct(shards)), ErrUncorrectable, "3 shards are left, and 4 are needed")
}

func TestScrubNeedsLittleMemory(t *testing.T) {
	const size = 32 << 10
	rng, c := newRand(), must(NewErasureCode(1, 2, BackblazeShards))
	for name, damage := range shardDamage {
		shards := randomShards(rng, c, size)
		damage(rng, shards, []int{0, 1, 2}, 1)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		must(c.Correct(shards))
		runtime.ReadMemStats(&after)
		if n := after.TotalAlloc - before.TotalAlloc; n > size/2 {
			t.Errorf("%s: allocated %d bytes", name, n)
		}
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
