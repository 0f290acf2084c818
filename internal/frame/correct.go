package frame

import (
	"slices"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/decode"
)

// An Outcome says whether a frame was repaired, or why not.
type Outcome int

const (
	Repaired        Outcome = iota // or it was right already
	TooManyErasures                // in one word, whatever its bytes are
	TooMuchDamage
)

// Correct repairs all of a frame or none of it, and returns the positions that it changed, in ascending
// order. The erasures are positions in the frame.
func (c *Code) Correct(frame []byte, n int, erasures []int) (changed []int, _ Outcome) {
	var erasedIn []arith.Set // for a group of words, so that a deep frame needs no heap
	if len(erasures) > 0 {
		erasedIn = make([]arith.Set, wordsInGroup)
	}
	var edits editList
	for w := range c.depth {
		var erased *arith.Set
		if erasedIn != nil {
			if w%wordsInGroup == 0 {
				c.sortErasures(erasedIn, w, n, erasures)
			}
			if erased = &erasedIn[w%wordsInGroup]; erased.Len() > c.budget {
				return nil, TooManyErasures
			}
		}
		var buf arith.Vector
		if remainder := c.remainder(&buf, frame[w:], n); remainder != nil {
			var ok bool
			if edits, ok = c.planRepair(edits, remainder, erased, w, n); !ok {
				return nil, TooMuchDamage
			}
		}
	}
	return edits.apply(frame), Repaired
}

const wordsInGroup = 64

// sortErasures sets erasedIn[i] to the erased places of word first+i, in a frame of n-byte words.
// A byte's place is its degree.
func (c *Code) sortErasures(erasedIn []arith.Set, first, n int, positions []int) {
	clear(erasedIn[:min(len(erasedIn), c.depth)])
	for _, position := range positions {
		index, w := uint32(position)/uint32(c.depth), uint32(position)%uint32(c.depth)
		if i := int(w) - first; 0 <= i && i < len(erasedIn) {
			erasedIn[i].Add(byte(n - 1 - int(index)))
		}
	}
}

// planRepair appends the edits that repair word w, given its nonzero remainder modulo the generator
// polynomial, and its erased places if it has any.
func (c *Code) planRepair(edits editList, remainder []byte, erased *arith.Set, w, n int) (_ editList, ok bool) {
	// The syndromes are the word's values at the roots of the code, which are those of its remainder.
	// A codeword contributes 0, so they depend on the damage alone.
	var syndromeBuf, erasedBuf arith.Vector
	syndromes := syndromeBuf[:c.parity]
	c.atRoots.Times(syndromes, remainder, 0)

	var places []byte
	if erased != nil {
		places = erased.List(&erasedBuf)
	}
	var room decode.Room
	faults, ok := c.finder.Find(&room, syndromes, places, c.budget, n)
	if !ok {
		return nil, false
	}
	if edits == nil {
		const usualDepth = 8
		edits = make(editList, 0, len(faults)*min(c.depth-w, usualDepth))
	}
	for i := len(faults) - 1; i >= 0; i-- { // positions ascend as degrees descend
		fault := faults[i]
		if c.basis != nil {
			fault.Magnitude = c.basis.fromConventional.At(fault.Magnitude)
		}
		edits = append(edits, newEdit((n-1-int(fault.Place))*c.depth+w, fault.Magnitude))
	}
	return edits, true
}

// An editList holds changes until all of a frame is known to be repairable. Each int is a position
// above a byte to add there, so that the list can become the positions in place.
type editList []int

func newEdit(position int, magnitude byte) int { return position<<8 | int(magnitude) }

// apply makes the changes, uses up the list, and returns their positions in ascending order.
func (edits editList) apply(frame []byte) []int {
	slices.Sort(edits)
	for i, edit := range edits {
		edits[i] = edit >> 8
		frame[edits[i]] ^= byte(edit)
	}
	return edits
}
