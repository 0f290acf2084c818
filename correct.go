package gf256

import "slices"

// Correct repairs word in place, and returns the positions that it changed, in ascending order.
//
// The erasures are positions, counted from 0 in any order, that are known to be unreliable; one that
// is named twice counts once. Errors are wrong bytes elsewhere. The repair succeeds whenever
//
//	2·errors + erasures <= Parity - Reserve
//
// where Reserve is 0 unless [RSOptions] sets it. A nil error means that word is now a codeword, and
// lies within that distance of what came in. Worse damage usually gets [ErrUncorrectable], but it can
// also land near another codeword, which Correct then returns; this is likely when little parity is
// left beyond the erasures. If you must know that the data is the original, add a checksum to it.
//
// With Interleave, word is a whole frame, and the rule holds for each word in it.
//
// An impossible length or an erasure outside the word is [ErrInvalid]. On any error, word is
// untouched. Correct allocates only for the positions to change.
func (c *ReedSolomon) Correct(word []byte, erasures []int) (changed []int, err error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	n, ok := c.wordLength(len(word))
	if !ok {
		return nil, c.lengthError("word", len(word), c.params.Parity)
	}
	for _, position := range erasures {
		if position < 0 || position >= len(word) {
			return nil, errorf(ErrInvalid, "erasure %d is outside the word, 0 to %d", position, len(word)-1)
		}
	}

	var erasedIn []byteSet // for a group of words, so that a deep frame needs no heap
	if len(erasures) > 0 {
		erasedIn = make([]byteSet, wordsInGroup)
	}
	var edits editList
	for w := range c.depth {
		var erased *byteSet
		if erasedIn != nil {
			if w%wordsInGroup == 0 {
				c.sortErasures(erasedIn, w, n, erasures)
			}
			if erased = &erasedIn[w%wordsInGroup]; erased.len() > c.budget() {
				return nil, errTooManyErasures
			}
		}
		var buf vector
		if remainder := c.remainder(&buf, word[w:], n); remainder != nil {
			if edits, ok = c.planRepair(edits, remainder, erased, w, n); !ok {
				return nil, ErrUncorrectable
			}
		}
	}
	return edits.apply(word), nil
}

var errTooManyErasures error = &detailedError{ErrUncorrectable, "word has more erasures than parity bytes to spend"}

// budget returns the parity that a repair may use up.
func (c *ReedSolomon) budget() int { return c.params.Parity - c.options.Reserve }

const wordsInGroup = 64

// sortErasures sets erasedIn[i] to the erased places of word first+i, in a frame of n-byte words.
// A byte's place is its degree.
func (c *ReedSolomon) sortErasures(erasedIn []byteSet, first, n int, positions []int) {
	clear(erasedIn[:min(len(erasedIn), c.depth)])
	for _, position := range positions {
		index, w := uint32(position)/uint32(c.depth), uint32(position)%uint32(c.depth)
		if i := int(w) - first; 0 <= i && i < len(erasedIn) {
			erasedIn[i].add(byte(n - 1 - int(index)))
		}
	}
}

// planRepair appends the edits that repair word w, given its nonzero remainder modulo the generator
// polynomial, and its erased places if it has any.
func (c *ReedSolomon) planRepair(edits editList, remainder []byte, erased *byteSet, w, n int) (_ editList, ok bool) {
	// The syndromes are the word's values at the roots of the code, which are those of its remainder.
	// A codeword contributes 0, so they depend on the damage alone.
	var syndromeBuf, erasedBuf vector
	syndromes := syndromeBuf[:c.params.Parity]
	c.atRoots.times(syndromes, remainder, 0)

	var places []byte
	if erased != nil {
		places = erased.list(&erasedBuf)
	}
	var room faultRoom
	faults, ok := c.finder.find(&room, syndromes, places, c.budget(), n)
	if !ok {
		return nil, false
	}
	if edits == nil {
		const usualDepth = 8
		edits = make(editList, 0, len(faults)*min(c.depth-w, usualDepth))
	}
	for i := len(faults) - 1; i >= 0; i-- { // positions ascend as degrees descend
		fault := faults[i]
		if c.options.DualBasis {
			fault.magnitude = dualBasis().fromConventional.At(fault.magnitude)
		}
		edits = append(edits, newEdit((n-1-int(fault.place))*c.depth+w, fault.magnitude))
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
