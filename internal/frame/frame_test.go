package frame

import (
	"bytes"
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fixture"
	"github.com/gf256/gf256/internal/guard"
)

// The tests of gf256.ReedSolomon hold plain words to their definition, and frames to plain words.

func TestRemaindersFollowLongDivision(t *testing.T) {
	fixture.ForEachBackend(t, func(t *testing.T) {
		for parity := 1; parity < MaxWord; parity++ {
			f := fixture.Fields()[parity%3]
			c := NewCode(f, parity, parity, 7)
			generator, power := c.Generator(), make([]byte, parity+1)
			power[1] = 1 // x^(parity-1)
			for i := MaxWord - parity - 1; i >= 0; i-- {
				power = append(power[1:], 0)
				for j, top := 0, power[0]; j <= parity; j++ {
					power[j] ^= f.Mul(top, generator[j])
				}
				if got := c.remainders.Row(i)[:parity]; !bytes.Equal(got, power[1:]) {
					t.Fatalf("parity %d: x^%d leaves %x, not %x", parity, MaxWord-1-i, got, power[1:])
				}
			}
			if size := len(c.remainders.Row(0)) + len(c.atRoots.Row(0)) + (parity+1)*len(arith.Vector{}); size > 140<<10 {
				t.Errorf("parity %d: %d bytes of tables", parity, size)
			}
		}
	})
}

// The shapes have one band and several, with a last one that is whole, short, and shorter than a unit.
// Each goes both ways, whichever would pay.
func TestRowsFollowWords(t *testing.T) {
	f := fixture.Fields()[2]
	bases := []*Basis{nil, NewDualBasis(f)}
	fixture.ForEachBackend(t, func(t *testing.T) {
		rng := fixture.NewRand()
		for trial, shape := range [][3]int{
			{2, 255, 2}, {2, 9, 63}, {2, 255, 64}, {3, 4, 4096}, {4, 40, 1025}, {32, 255, 70}, {32, 35, 513}, {32, 34, 1100},
			{9, 12, 2048}, {2, 20, 128}, {3, 20, 85}, {3, 20, 86}, {130, 133, 129}, {254, 255, 65},
		} {
			for _, basis := range bases {
				parity, n, depth := shape[0], shape[1], shape[2]
				byWords := NewCode(f, parity, 1, 1).With(depth, trial%2, basis)
				byRows := byWords
				byWords.byRows, byRows.byRows = nil, byRows.transposedRemainders()

				sent := fixture.Bytes(rng, n*depth)
				want := slices.Clone(sent)
				byWords.Encode(want, n)
				if byRows.Encode(sent, n); !bytes.Equal(sent, want) || !byRows.Verify(sent, n) {
					t.Fatalf("%v: wrong parity", shape)
				}

				for _, words := range [][]int{{0}, {depth - 1}, rng.Perm(depth)[:1+depth/9]} {
					got := slices.Clone(sent)
					var spoiled, erasures []int
					for k, w := range words {
						position := rng.IntN(n)*depth + w
						fixture.Spoil(rng, got[position:][:1])
						if spoiled = append(spoiled, position); k%2 == 0 || byRows.budget < 2 {
							erasures = append(erasures, position)
						}
					}
					slices.Sort(spoiled)
					valid := byRows.Verify(got, n)
					changed, outcome := byRows.Correct(got, n, erasures, nil)
					if valid || outcome != Repaired || !bytes.Equal(got, sent) || !slices.Equal(changed, spoiled) {
						t.Fatalf("%v: valid %t, outcome %d, changed %v; want %v", shape, valid, outcome, changed, spoiled)
					}
				}
			}
		}
	})
}

// .ci/under-bochs also runs this with TOUCH_MASKED.
func TestShallowRowsAtThePageEdge(t *testing.T) {
	pages := guard.Pages(t, MaxWord*bandUnit)
	fixture.ForEachBackend(t, func(t *testing.T) {
		rng := fixture.NewRand()
		for _, shape := range [][3]int{{2, 255, 20}, {1, 2, 16}, {2, 3, 17}, {1, 9, 31}, {5, 9, 32}, {32, 40, 33}, {2, 9, 63}, {2, 9, 65}} {
			parity, n, depth := shape[0], shape[1], shape[2]
			c, want := NewCode(fixture.Fields()[1], parity, 0, 1).With(depth, 0, nil), fixture.Bytes(rng, n*depth)
			for _, spare := range []int{0, 1, 63 - depth%bandUnit} {
				got := append(pages[len(pages)-len(want)-spare:][:0], want...)
				fixture.Spoil(rng, got[(n-parity)*depth:])
				c.byRows = nil
				c.Encode(want, n)
				c.byRows = c.transposedRemainders()
				if c.Encode(got, n); !bytes.Equal(got, want) || !c.Verify(got, n) {
					t.Errorf("%v, %d bytes before the edge: wrong parity", shape, spare)
				}
			}
		}
	})
}

func TestWithChoosesRowsAfresh(t *testing.T) {
	fixture.ForEachBackend(t, func(t *testing.T) {
		deep := NewCode(fixture.Fields()[1], 2, 0, 1).With(MaxDepth, 0, nil)
		if shallow := deep.With(2, 0, nil); deep.byRows == nil || shallow.byRows != nil {
			t.Errorf("by rows: %t at depth %d, and %t at depth 2", deep.byRows != nil, MaxDepth, shallow.byRows != nil)
		}
	})
}

// The first word that fails decides, in whichever group of words it lies.
func TestFirstFailureDecidesTheOutcome(t *testing.T) {
	const wordsInGroup = MaxDepth / groups
	const n, depth = 5, 2*wordsInGroup + 1
	c := NewCode(fixture.Fields()[1], 2, 0, 1).With(depth, 1, nil)
	for _, overErased := range []int{0, 5, wordsInGroup, depth - 1} {
		for _, damaged := range []int{0, 6, wordsInGroup - 1, depth - 1} {
			frame, want := make([]byte, n*depth), TooManyErasures
			if frame[damaged] = 1; damaged < overErased {
				want = TooMuchDamage
			}
			if _, got := c.Correct(frame, n, []int{overErased, overErased + depth}, nil); got != want || frame[damaged] != 1 {
				t.Errorf("words %d and %d: outcome %d, want %d", overErased, damaged, got, want)
			}
		}
	}
}

func TestEditsComeInOrder(t *testing.T) {
	rng := fixture.NewRand()
	for _, depth := range []int{2, 85, 86, MaxDepth} {
		var edits editList
		for w := range depth {
			for _, row := range []int{0, 1 + rng.IntN(MaxWord-2), MaxWord - 1} {
				edits = append(edits, newEdit(row*depth+w, byte(rng.Uint32())))
			}
		}
		if want := slices.Sorted(slices.Values(edits)); !slices.Equal(edits.inOrder(depth), want) {
			t.Errorf("depth %d: wrong order", depth)
		}
	}
}
