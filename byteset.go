package gf256

import "math/bits"

// A byteSet is a set of numbers below 256, such as positions in a word or shards of a code.
type byteSet [4]uint64

func (s *byteSet) add(b byte)      { s[b/64] |= 1 << (b % 64) }
func (s *byteSet) has(b byte) bool { return s[b/64]>>(b%64)&1 == 1 }

func (s byteSet) union(t byteSet) byteSet {
	return byteSet{s[0] | t[0], s[1] | t[1], s[2] | t[2], s[3] | t[3]}
}

func (s byteSet) minus(t byteSet) byteSet {
	return byteSet{s[0] &^ t[0], s[1] &^ t[1], s[2] &^ t[2], s[3] &^ t[3]}
}

func (s byteSet) len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// list returns the members in ascending order, which it stores in out.
func (s byteSet) list(out *vector) []byte {
	n := 0
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			out[byte(n)] = byte(64*i + bits.TrailingZeros64(word))
			n++
		}
	}
	return out[:n]
}
