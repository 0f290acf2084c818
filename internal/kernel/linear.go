package kernel

// A Linear is a map m on bytes for which m(a^b) = m(a)^m(b), as multiplying by a constant is.
// Such a map is the XOR of its values on the two nibbles, and a vector shuffle can look those up
// in a register, without touching memory at a secret index. It is also an 8×8 matrix of bits, which
// one GFNI instruction applies.
type Linear struct {
	low, high [16]byte
	matrix    uint64 // byte 7-i holds the bits of a whose XOR is bit i of m(a)
}

// NewLinear tabulates m, which must be linear.
func NewLinear(m func(byte) byte) (l Linear) {
	for i := range byte(16) {
		l.low[i], l.high[i] = m(i), m(i<<4)
	}
	for j := range 8 {
		// Copy the image of bit j to every byte, keep bit 7-k of byte k, and move it to bit j.
		column := uint64(l.At(1<<j)) * lowBits & 0x0102_0408_1020_4080
		l.matrix |= (column + 0x7F*lowBits) >> 7 & lowBits << j
	}
	return l
}

// At returns m(a). It is not constant time.
func (m *Linear) At(a byte) byte { return m.low[a&15] ^ m.high[a>>4] }

// Inverse returns the map that undoes m, which must be one to one.
func (m Linear) Inverse() Linear {
	var preimage [256]byte
	for a := range preimage {
		preimage[m.At(byte(a))] = byte(a)
	}
	return NewLinear(func(b byte) byte { return preimage[b] })
}
