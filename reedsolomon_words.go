package gf256

import (
	"slices"

	"github.com/gf256/gf256/internal/frame"
)

// Encode appends data and then its parity bytes to dst, and returns the extended slice. Pass nil as
// dst to get the word in a new slice. Encode allocates only if the capacity of dst is too small.
//
// The length of data must be from 1 to 255 - Parity. If Interleave is set in [RSOptions], the
// length must be Interleave times a number in that range, and Encode appends a whole frame. For any
// other length, Encode returns dst unchanged and [ErrInvalid].
//
// To add the parity in place, pass data[:0] as dst. As with the built-in append, the parity then
// overwrites the bytes that follow data in its underlying array. So do not encode in place if data
// is a slice of a longer message that you still need.
func (c *ReedSolomon) Encode(dst, data []byte) ([]byte, error) {
	if err := c.check(); err != nil {
		return dst, err
	}
	size := len(data) + c.params.Parity*c.code.Depth()
	n, ok := c.code.WordLength(size)
	if !ok {
		return dst, c.lengthError("data", len(data), 0)
	}
	if err := checkAppend(dst, size); err != nil {
		return dst, err
	}
	dst = slices.Grow(dst, size)
	whole := dst[len(dst):][:size]
	copy(whole, data) // before encoding, because data may overlap the place of the parity
	c.code.Encode(whole, n)
	return dst[:len(dst)+size], nil
}

// Verify reports whether word is valid, which means that its parity bytes match its data bytes. If
// Interleave is set in [RSOptions], the argument is a whole frame, and every word in the frame must
// be valid. Verify returns false for a length that Encode cannot produce.
func (c *ReedSolomon) Verify(word []byte) bool {
	if c.check() != nil {
		return false
	}
	n, ok := c.code.WordLength(len(word))
	return ok && c.code.Verify(word, n)
}

// Correct repairs word in place. It returns the positions of the bytes that it changed, in
// ascending order. Positions are counted from 0.
//
// The slice erasures lists the positions of bytes that you know to be unreliable. It may be nil.
// The positions may be in any order, and a repeated position counts once. Wrong bytes at other
// positions are called errors. Correct restores the original word whenever the numbers of errors
// and erasures satisfy
//
//	2·errors + erasures <= Parity - Reserve
//
// Reserve is 0 unless you set it in [RSOptions]. If Interleave is set, the argument is a whole
// frame, and the limit applies to each word separately. If any word of the frame cannot be
// repaired, Correct repairs none of the words. To repair part of a frame, use
// [ReedSolomon.CorrectEach].
//
// If the damage is above the limit, Correct usually returns [ErrUncorrectable]. It returns
// [ErrInvalid] if the word has a length that Encode cannot produce, or if an erasure is outside the
// word. In all these cases, the word is unchanged.
//
// Success means that the word is now valid, and that the repair stayed within the limit. It does
// not prove that the word is the original. Heavy damage can make a word resemble a different valid
// word, and Correct then changes it to that word and reports success. This is likely if the
// erasures use up most of the parity, or if there is little parity. To be sure of getting the
// original data, include a checksum in the data.
//
// Correct allocates only for the list of positions that it changes.
func (c *ReedSolomon) Correct(word []byte, erasures []int) (changed []int, err error) {
	return c.correct(word, erasures, nil)
}

// CorrectEach is like [ReedSolomon.Correct], but it repairs as many words of a frame as it can. Use
// it if part of a frame is worth having, or if a second code may repair the rest.
//
// A word that cannot be repaired is left unchanged, and does not cause an error. The result named
// failed lists the numbers of these words, in ascending order. Byte j of the frame belongs to word
// number j % Interleave. If Interleave is not set, the whole frame is word number 0.
//
// CorrectEach returns an error only for invalid arguments. It then returns [ErrInvalid], and leaves
// the frame unchanged.
func (c *ReedSolomon) CorrectEach(frame []byte, erasures []int) (changed, failed []int, err error) {
	changed, err = c.correct(frame, erasures, &failed)
	return changed, failed, err
}

// correct implements Correct if failed is nil, and CorrectEach otherwise.
func (c *ReedSolomon) correct(word []byte, erasures []int, failed *[]int) (changed []int, err error) {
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
	changed, outcome := c.code.Correct(word, n, erasures, failed)
	switch outcome {
	case frame.TooManyErasures:
		return nil, errTooManyErasures
	case frame.TooMuchDamage:
		return nil, ErrUncorrectable
	default:
		return changed, nil
	}
}

var errTooManyErasures = error(&detailedError{
	ErrUncorrectable, "word has more erasures than parity bytes to repair them",
})

// lengthError returns the error for an argument whose size WordLength has refused. The parameter
// parity is the number of parity bytes that the argument holds for each word, which is 0 for the
// data of Encode.
func (c *ReedSolomon) lengthError(name string, size, parity int) error {
	depth := c.code.Depth()
	if size%depth != 0 {
		return errorf(ErrInvalid, "%s has %d bytes, which is not a multiple of the Interleave, %d", name, size, depth)
	}
	return errorf(ErrInvalid, "%s has %d bytes; with %d parity bytes, its length must be %d to %d",
		name, size, c.params.Parity*depth, (1+parity)*depth, (frame.MaxWord-c.params.Parity+parity)*depth)
}
