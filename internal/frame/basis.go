package frame

import (
	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// A Basis is another way to write the elements of a field as bytes. Sums stay sums.
type Basis struct {
	fromConventional kernel.Linear
	vectorTables     *kernel.Tables // for VecMat, with a vector that is written in this basis
	sliceTables      *kernel.Tables // for Apply, with all slices in this basis
}

// NewDualBasis returns the dual basis of CCSDS, given its field: bit 7-j of z is the trace of z·α^(117j).
func NewDualBasis(f *arith.Field) *Basis {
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
	return &Basis{fromConventional, f.Tables().Renamed(&toConventional), f.Tables().InBasis(&fromConventional)}
}
