package shard

import (
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/fixture"
)

// The tests of gf256.ErasureCode hold the rule itself. This test checks that real damage never needs a second pass.
func TestASampleSettlesRealDamage(t *testing.T) {
	const size = 3000
	rng := fixture.NewRand()
	for _, data := range []int{4, 62, 70} {
		for _, tt := range []struct {
			name          string
			damage        func(shards [][]byte)
			takesShortcut bool
			formulas      int
		}{
			{"garbage", func(s [][]byte) { fixture.Spoil(rng, s[1]); fixture.Spoil(rng, s[data]) }, true, 0},
			{"one byte", func(s [][]byte) { s[0][2000]++ }, true, 0},
			{"zeros", func(s [][]byte) { clear(s[2][100:1000]) }, false, 1},
			{"two bytes far apart", func(s [][]byte) { s[0][0]++; s[3][2000]++ }, false, 1},
		} {
			c := NewCode(fixture.Fields()[1], data, Counting(data+4))
			l := List{Shards: fixture.Rows(rng, data+4, size), Size: size}
			if err := c.Encode(&l); err != nil {
				t.Fatal(err)
			}
			tt.damage(l.Shards)
			s := c.newScrubber(l.Shards, &l)
			s.survey(nil, 0, size)
			formulas := s.solveSample(size)
			needsPass := slices.ContainsFunc(formulas, func(f formula) bool { return !c.isOrdinaryDamage(f) })
			if got := s.areAllUnrelated(); got != tt.takesShortcut || len(formulas) != tt.formulas || needsPass {
				t.Errorf("%s in %d+4: the shortcut gives %t, and the sample gives %v", tt.name, data, got, formulas)
			}
		}
	}
}
