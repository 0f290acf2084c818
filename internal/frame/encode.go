package frame

import (
	"bytes"

	"github.com/gf256/gf256/internal/arith"
)

// Encode overwrites the parity of a frame.
func (c *Code) Encode(frame []byte, n int) {
	if c.depth > 1 {
		c.encodeFrame(frame, n)
		return
	}
	copy(frame[n-c.parity:], c.parityOf(new(arith.Vector), frame, n))
}

func (c *Code) encodeFrame(frame []byte, n int) {
	var buf arith.Vector
	for w := range c.depth {
		out := frame[(n-c.parity)*c.depth+w:]
		for i, b := range c.parityOf(&buf, frame[w:], n) {
			out[i*c.depth] = b
		}
	}
}

// Verify reports whether each word of a frame is a codeword.
func (c *Code) Verify(frame []byte, n int) bool {
	var buf arith.Vector
	if c.depth == 1 {
		return bytes.Equal(c.parityOf(&buf, frame, n), frame[n-c.parity:])
	}
	for w := range c.depth {
		if c.remainder(&buf, frame[w:], n) != nil {
			return false
		}
	}
	return true
}

// parityOf returns data·x^parity modulo the generator polynomial, for the data of a word of n bytes.
// Adding that remainder makes the word a multiple of the generator, and so 0 at every root.
func (c *Code) parityOf(out *arith.Vector, word []byte, n int) []byte {
	parity := out[:c.parity]
	c.remainders.TimesSpaced(parity, word, c.remainders.Row(MaxWord-n), n-c.parity, c.depth)
	if c.basis != nil {
		arith.Backend.Map(parity, parity, &c.basis.fromConventional)
	}
	return parity
}

// remainder returns a word of n bytes modulo the generator polynomial, or nil if that is 0. It is the
// difference between the parity that the word has and the parity that its data should have.
func (c *Code) remainder(out *arith.Vector, word []byte, n int) []byte {
	remainder, received := c.parityOf(out, word, n), word[(n-c.parity)*c.depth:]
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
