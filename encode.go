package gf256

import (
	"bytes"
	"slices"

	"github.com/gf256/gf256/internal/kernel"
)

// A frame is depth words, interleaved. So word w of it is every depth-th byte of frame[w:], and the
// unexported functions here take a word in that form.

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
	size := len(data) + c.params.Parity*c.depth
	n, ok := c.wordLength(size)
	if !ok {
		return dst, c.lengthError("data", len(data), 0)
	}
	dst = slices.Grow(dst, size)
	frame := dst[len(dst):][:size]
	copy(frame, data) // first, since data may lie where the parity goes
	var buf vector
	for w := range c.depth {
		parity, out := c.parity(&buf, frame[w:], n), frame[len(data)+w:]
		if c.depth == 1 {
			copy(out, parity)
			break
		}
		for i, b := range parity {
			out[i*c.depth] = b
		}
	}
	return dst[:len(dst)+size], nil
}

// Verify reports whether word is a codeword, or a frame of them, as Encode would write it. It is
// false for a length that Encode cannot produce.
func (c *ReedSolomon) Verify(word []byte) bool {
	if c.check() != nil {
		return false
	}
	n, ok := c.wordLength(len(word))
	var buf vector
	for w := 0; ok && w < c.depth; w++ {
		ok = c.remainder(&buf, word[w:], n) == nil
	}
	return ok
}

// wordLength returns the length of each word in a frame of the given size, if there is such a frame.
func (c *ReedSolomon) wordLength(size int) (n int, ok bool) {
	if n = size; c.depth > 1 { // a division would be much of the cost of a short word
		n = size / c.depth
	}
	return n, n*c.depth == size && c.params.Parity < n && n <= maxWord
}

// lengthError explains why wordLength refused an argument that has parity bytes for each word.
func (c *ReedSolomon) lengthError(name string, size, parity int) error {
	if size%c.depth != 0 {
		return errorf(ErrInvalid, "%s has %d bytes, which is not a multiple of the Interleave, %d", name, size, c.depth)
	}
	return errorf(ErrInvalid, "%s has %d bytes; with %d of parity it must have %d to %d",
		name, size, c.params.Parity*c.depth, (1+parity)*c.depth, (maxWord-c.params.Parity+parity)*c.depth)
}

// parity returns data·x^Parity modulo the generator polynomial, for the data of a word of n bytes.
// Adding that remainder makes the word a multiple of the generator, and so 0 at every root.
func (c *ReedSolomon) parity(out *vector, word []byte, n int) []byte {
	parity := out[:c.params.Parity]
	m := &c.remainders
	backend.VecMat(&kernel.Product{
		Dst: parity, Vec: word, Rows: n - c.params.Parity, Spacing: c.depth, Matrix: m.row(maxWord - n), Stride: m.stride,
	}, m.tables)
	if c.options.DualBasis {
		backend.Map(parity, parity, &dualBasis().fromConventional)
	}
	return parity
}

// remainder returns a word of n bytes modulo the generator polynomial, or nil if that is 0. It is the
// difference between the parity that the word has and the parity that its data should have.
func (c *ReedSolomon) remainder(out *vector, word []byte, n int) []byte {
	remainder, received := c.parity(out, word, n), word[(n-c.params.Parity)*c.depth:]
	if c.depth == 1 && bytes.Equal(remainder, received) {
		return nil
	}
	var anyBits byte
	for i, at := 0, 0; i < len(remainder); i, at = i+1, at+c.depth {
		remainder[i] ^= received[at]
		anyBits |= remainder[i]
	}
	if anyBits == 0 {
		return nil
	}
	return remainder
}
