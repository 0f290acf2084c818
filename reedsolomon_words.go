package gf256

import (
	"slices"

	"github.com/gf256/gf256/internal/frame"
)

// Encode appends data and then its parity to dst, and returns the extended slice. It allocates only
// if dst lacks the capacity.
//
// To add parity to data in place, pass data[:0] as dst. As with append, that overwrites what follows
// data in its array: if data is a part of a longer message, it destroys the next bytes.
//
// The data must have 1 to 255-Parity bytes, or with Interleave, the same number for each word of the
// frame. Otherwise Encode returns dst and [ErrInvalid].
func (c *ReedSolomon) Encode(dst, data []byte) ([]byte, error) {
	if err := c.check(); err != nil {
		return dst, err
	}
	size := len(data) + c.params.Parity*c.code.Depth()
	n, ok := c.code.WordLength(size)
	if !ok {
		return dst, c.lengthError("data", len(data), 0)
	}
	dst = slices.Grow(dst, size)
	whole := dst[len(dst):][:size]
	copy(whole, data) // first, since data may lie where the parity goes
	c.code.Encode(whole, n)
	return dst[:len(dst)+size], nil
}

// Verify reports whether word is a codeword, or a frame of them, as Encode would write it. It is
// false for a length that Encode cannot produce.
func (c *ReedSolomon) Verify(word []byte) bool {
	if c.check() != nil {
		return false
	}
	n, ok := c.code.WordLength(len(word))
	return ok && c.code.Verify(word, n)
}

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
	n, ok := c.code.WordLength(len(word))
	if !ok {
		return nil, c.lengthError("word", len(word), c.params.Parity)
	}
	for _, position := range erasures {
		if position < 0 || position >= len(word) {
			return nil, errorf(ErrInvalid, "erasure %d is outside the word, 0 to %d", position, len(word)-1)
		}
	}
	switch changed, outcome := c.code.Correct(word, n, erasures); outcome {
	case frame.TooManyErasures:
		return nil, errTooManyErasures
	case frame.TooMuchDamage:
		return nil, ErrUncorrectable
	default:
		return changed, nil
	}
}

var errTooManyErasures error = &detailedError{ErrUncorrectable, "word has more erasures than parity bytes to spend"}

// lengthError explains why WordLength refused an argument that has parity bytes for each word.
func (c *ReedSolomon) lengthError(name string, size, parity int) error {
	depth := c.code.Depth()
	if size%depth != 0 {
		return errorf(ErrInvalid, "%s has %d bytes, which is not a multiple of the Interleave, %d", name, size, depth)
	}
	return errorf(ErrInvalid, "%s has %d bytes; with %d of parity it must have %d to %d",
		name, size, c.params.Parity*depth, (1+parity)*depth, (frame.MaxWord-c.params.Parity+parity)*depth)
}
