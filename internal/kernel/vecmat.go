package kernel

// Strip is the number of columns to which [Backend.VecMat] may round up.
const Strip = 32

// WholeStrips rounds n up to a multiple of Strip.
func WholeStrips(n int) int { return (n + Strip - 1) &^ (Strip - 1) }

// A Product asks for a row vector times a matrix, with 1 to 256 rows and bytes of Dst:
//
//	Dst[i] = Σ Vec[j·Spacing]·Matrix[j·Stride + i]    for j below Rows
//
// VecMat may read rows and overwrite Dst up to whole strips, so they must have the room. Its time
// and its addresses depend on the bytes of the vector.
type Product struct {
	Dst, Vec, Matrix      []byte
	Rows, Spacing, Stride int
}

// check begins each architecture's VecMat, where it is inlined. It panics if a slice is too short.
func (p *Product) check() {
	padded := WholeStrips(len(p.Dst))
	_, _, _ = p.Dst[:padded][0], p.Vec[(p.Rows-1)*p.Spacing], p.Matrix[(p.Rows-1)*p.Stride+padded-1]
	if raceEnabled {
		raceAccess(p.Dst[:padded])
		for j := range p.Rows { // the bytes between those of the vector may be someone else's
			raceAccess(nil, p.Vec[j*p.Spacing:][:1], p.Matrix[j*p.Stride:][:padded])
		}
	}
}
