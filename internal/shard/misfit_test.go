package shard

import (
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fixture"
)

// Shard 1 is garbage, so it is a suspect, and the stray bytes in the other shards go through the decoder.
func TestAPreviewShowsTheRepairedShards(t *testing.T) {
	const data, shards, size, from, to = 3, 8, 300, 100, 200
	rng := fixture.NewRand()
	c := NewCode(fixture.Fields()[1], data, Counting(shards))
	l := List{Shards: fixture.Rows(rng, shards, size), Size: size}
	if err := c.Encode(&l); err != nil {
		t.Fatal(err)
	}
	var want []byte
	for _, shard := range l.Shards {
		want = append(want, shard[from:to]...)
	}
	fixture.Spoil(rng, l.Shards[1])
	l.Shards[0][from+10]++
	l.Shards[7][to-1]++
	s := c.newScrubber(l.Shards, &l)
	s.survey(nil, 0, size)
	got := make([]byte, len(want))
	s.preview(got, from, to)
	if !slices.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

// Goroutines report their findings in no particular order.
func TestTheFirstWrongOffsetIsTheLowest(t *testing.T) {
	var s scrubber
	var none, one arith.Set
	one.Add(3)
	s.noteWrong(one, 700)
	s.noteWrong(none, 0)
	s.noteWrong(one, 500)
	s.noteWrong(one, 900)
	if s.firstWrong != 500 || s.wrong != one {
		t.Errorf("got the offset %d, and the shards %v", s.firstWrong, s.wrong)
	}
}
