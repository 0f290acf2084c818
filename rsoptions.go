package gf256

import (
	"sync"

	"github.com/gf256/gf256/internal/kernel"
)

// RSOptions fits a [ReedSolomon] to a format. The zero value is a plain word, repaired as far as its
// parity allows.
type RSOptions struct {
	// Interleave is the number of words in a frame, up to 4,096; 0 means 1. Byte j of a frame is in
	// word j % Interleave, which spreads a burst of damage over all the words.
	//
	// Encode, Verify and Correct then take whole frames, whose lengths are multiples of Interleave,
	// and positions count the bytes of the frame. A frame is repaired entirely or left untouched.
	Interleave int

	// Reserve is the parity that is kept for detection, 0 to Parity. A word is repaired only if
	// 2·errors + erasures <= Parity - Reserve, which makes a wrong repair far less likely.
	Reserve int

	// DualBasis says that all bytes, in and out, are in the dual basis of CCSDS, as they are on
	// the link. It needs the modulus 0x187.
	DualBasis bool

	_ struct{} // so that literals name their fields, and more can be added
}

const maxInterleave = 4096

// WithOptions returns c's code with the options o, in place of any that c has. It shares c's tables.
// An option out of range is [ErrInvalid].
func (c *ReedSolomon) WithOptions(o RSOptions) (*ReedSolomon, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	f := c.params.Field
	switch {
	case o.Interleave < 0 || o.Interleave > maxInterleave:
		return nil, errorf(ErrInvalid, "Interleave %d is outside 0 to %d", o.Interleave, maxInterleave)
	case o.Reserve < 0 || o.Reserve > c.params.Parity:
		return nil, errorf(ErrInvalid, "Reserve %d is outside 0 to the Parity, %d", o.Reserve, c.params.Parity)
	case o.DualBasis && f.modulus != ccsdsModulus:
		return nil, errorf(ErrInvalid, "DualBasis needs the modulus %#x, not %#x: use CCSDSParams", ccsdsModulus, f.modulus)
	}
	with, tables := *c, f.tables
	if o.DualBasis {
		tables = dualBasis().tables
	}
	with.options, with.depth = o, max(o.Interleave, 1)
	with.remainders.tables, with.atRoots.tables = tables, tables // their vectors are bytes of the link
	return &with, nil
}

// Options returns the options as they were given to [ReedSolomon.WithOptions].
func (c *ReedSolomon) Options() RSOptions { return c.options }

// A basis is another way to write the elements of a field as bytes. Sums stay sums.
type basis struct {
	fromConventional kernel.Linear
	tables           *kernel.Tables // for a vector that is written in this basis
}

// In the dual basis of CCSDS, bit 7-j of z is the trace of z·α^(117j).
var dualBasis = sync.OnceValue(func() *basis {
	f := ccsds()
	trace := func(z byte) (sum byte) { // z + z^2 + z^4 + ... + z^128, which is 0 or 1
		for range 8 {
			sum, z = sum^z, f.Mul(z, z)
		}
		return sum
	}
	fromConventional := kernel.NewLinear(func(z byte) (dual byte) {
		for j := range 8 {
			dual = dual<<1 | trace(f.Mul(z, f.Exp(117*j)))
		}
		return dual
	})
	toConventional := fromConventional.Inverse()
	return &basis{fromConventional, f.tables.Renamed(&toConventional)}
})
