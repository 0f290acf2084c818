package shard

import (
	"bytes"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fft"
	"github.com/gf256/gf256/internal/fixture"
	"github.com/gf256/gf256/internal/guard"
)

// byMatrix returns valid shards, which no transform has touched.
func byMatrix(rng *rand.Rand, c Code, size int) [][]byte {
	c.basis, c.encoding = nil, nil
	l := List{Shards: fixture.Rows(rng, c.data+c.parity, size), Size: size}
	if err := c.Encode(&l); err != nil {
		panic(err)
	}
	return l.Shards
}

func listWithout(shards [][]byte, lost ...int) *List {
	l := &List{Shards: slices.Clone(shards), Size: len(shards[0])}
	for _, i := range lost {
		l.Shards[i] = nil
		l.Missing.Add(byte(i))
	}
	return l
}

func TestRebuildAtEveryLevelFollowsTheMatrix(t *testing.T) {
	rng, f := fixture.NewRand(), fixture.Fields()[1]
	for _, c := range []Code{ // none has too many blocks at any level
		NewCode(f, 41, Counting(64)), NewCauchyCode(f, 19, Counting(50)), NewJerasureCode(f, 15, 13),
		NewCode(fixture.Fields()[0], 16, fixture.Points(rng, 32)),
	} {
		c.basis = fft.NewBasis(c.field)
		for level := 2; level <= 8; level++ {
			size := fft.MinLength + rng.IntN(1500)
			sent := byMatrix(rng, c, size)
			l := listWithout(sent, rng.Perm(len(sent))[:c.parity]...)
			from, to := c.allShards.Minus(l.Missing).List(new(arith.Vector)), l.Missing.List(new(arith.Vector))
			dst, src := l.pick(make([][]byte, len(to)), to), l.pick(make([][]byte, len(from)), from)
			known, wanted := c.nodesFor(new([MaxShards]node), from, to)
			c.rebuildByTransform(dst, src, level, known, wanted)
			for i, index := range to {
				if !bytes.Equal(dst[i], sent[index]) {
					t.Fatalf("%d+%d at level %d, %d bytes: shard %d is wrong", c.data, c.parity, level, size, index)
				}
			}
		}
	}
}

// The last range has one offset of its own, fewer than a plan takes. The race detector sees any that two share.
func TestTransformOnSeveralGoroutines(t *testing.T) {
	const size = 3*(workerBytes/256) + 1
	rng, c := fixture.NewRand(), NewCode(fixture.Fields()[1], 128, Counting(256)).With(0, 3)
	sent := byMatrix(rng, c, size)
	if d := c.divide(size, 256); d.workers != 3 || size%d.length != 1 || !c.encodesByTransform(size) {
		t.Fatalf("the test needs another size, for %+v", d)
	}
	rebuilt, encoded := listWithout(sent, rng.Perm(256)[:128]...), listWithout(slices.Concat(sent[:128], fixture.Rows(rng, 128, size)))
	if c.Rebuild(rebuilt, rebuilt.Missing) != nil || !slices.EqualFunc(rebuilt.Shards, sent, bytes.Equal) {
		t.Error("Rebuild gives wrong shards")
	}
	if c.Encode(encoded) != nil || !slices.EqualFunc(encoded.Shards, sent, bytes.Equal) {
		t.Error("Encode gives wrong shards")
	}
	for _, at := range []int{0, size / 2, size - 1} {
		sent[200][at]++
		if valid := c.validPrefix(listWithout(sent)); c.Verify(listWithout(sent)) || valid > at || valid <= at-1024 {
			t.Errorf("a difference at %d is missed, or the shards are valid up to %d", at, valid)
		}
		sent[200][at]--
	}
	if !c.Verify(listWithout(sent)) {
		t.Error("valid shards fail")
	}
}

// A scrubber does not read again what the transform has found valid.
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
	alone, _ := c.scrubMany(&l, valid, false)
	together, _ := c.scrubRanges(&l, valid, false, division{size, valid, 2})
	if !slices.Equal(alone, []int{1}) || !slices.Equal(together, []int{1}) {
		t.Errorf("got %v and %v", alone, together)
	}
}
