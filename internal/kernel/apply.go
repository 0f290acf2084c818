package kernel

const (
	step     = 64 // the least length of a tile, on most back ends
	tileRows = 4  // the most outputs of a tile, on most back ends; they share one reading of the sources
	tileCols = 32 // the most sources of a tile
)

// A Combination asks for a matrix times a column of slices. For each offset n in [From, To),
//
//	Dst[i][n-Skip] = Σ Coeffs[i·Stride + j]·Src[j][n], plus the old value if Add is set
//
// [Backend.Apply] does not check a Combination. Memory safety rests on these rules, which the caller must keep:
//
//   - Src is not empty. Dst may be empty.
//   - 0 ≤ Skip ≤ From ≤ To. Each source has at least To bytes, and each output has at least To-Skip bytes.
//   - Stride is not negative, and Coeffs has at least (len(Dst)-1)·Stride + len(Src) bytes.
//   - Symmetry is NoSymmetry, Pairs or Quads. With Pairs, len(Src) is a multiple of 2, and with Quads it is a multiple
//     of 4. The assembly may take that many sources at a time, and stops only exactly at the last source. With any other
//     number of sources, it runs past the end of the list and uses what it finds there as addresses. A Symmetry that
//     [SymmetryOf] has returned for the same matrix keeps this rule.
//
// The result is right only if the caller also keeps these rules:
//
//   - The matrix does have the Symmetry. It may always be given as NoSymmetry.
//   - No output overlaps a source, the coefficients or another output. There is one exception, which the FFT uses.
//     A lone output may be the first source itself, if Add is false, Skip is 0, and To-From is a multiple of 64.
//
// A tile is also a Combination. It keeps the same rules, and the further rules at the top of shape.go.
type Combination struct {
	Dst, Src       [][]byte
	Coeffs         []byte
	Stride         int
	From, To, Skip int
	Add            bool
	Symmetry       Symmetry // the symmetry of the matrix, or NoSymmetry if it is not known

	far bool // set by Apply if the sources are too many and too long for the nearer caches; GFNI tiles then prefetch
}

// Apply computes c, tile by tile. It sets a private field of c, so goroutines must not share a Combination.
func (b Backend) Apply(c *Combination, t *Tables) {
	shape, n := b.tileShape(), c.To-c.From
	// A tile has at least one output and one unit of bytes. The generic tile works from the bits of the
	// coefficients, which do not give the products of renamed tables.
	if n < shape.unit || len(c.Dst) == 0 || b == Generic && t.isRenamed {
		b.applyShort(c, c.From, t)
		return
	}
	if raceEnabled {
		c.tellRaceDetector()
	}
	// The whole length of a source counts, even if c takes only a part, because calls for the rest usually follow.
	c.far = len(c.Src) >= FarCols && len(c.Src[0]) >= FarLength
	unit, height := shape.unit, shape.height
	length, width := shape.tiling(len(c.Dst), len(c.Src), n)
	// Memory safety depends on the width. A tile that uses a symmetry must have a multiple of 2 or 4 sources, or its
	// assembly runs past the last source. len(c.Src) is such a multiple, so the width must be one too. Both functions
	// below ensure that. Otherwise the width is tileCols, except that it is 6 for up to three long outputs on avx2,
	// whose tiles then ignore the symmetry.
	if shape.sharesOut {
		if n >= passLength && len(c.Src) > passCols {
			width = shape.widthOfPass(c, n)
		}
	} else if shape.uses(c.Symmetry) && len(c.Dst) == height {
		width = shape.widthWithSymmetry(c.Src, n)
	}
	if n <= length && n&(unit-1) == 0 && len(c.Dst) <= height && len(c.Src) <= width {
		b.tile(c, t)
		return
	}

	// Each pass of the outer loop finishes one span of offsets, so all the outputs are final below part.To. The
	// length of a span is a positive multiple of the unit. Within a span, the first group of sources sets the outputs,
	// unless c adds, and each later group adds to them. The groups begin at multiples of the width and the height, so
	// no tile cuts through a dyadic submatrix that it uses.
	part := Combination{Stride: c.Stride, To: c.From, Skip: c.Skip, Symmetry: c.Symmetry, far: c.far}
	for part.To < c.To {
		if c.Add && c.To-part.To < unit { // going back, as below, would add to some bytes twice
			b.applyShort(c, part.To, t)
			return
		}
		// If less than a unit is left, the last tile goes back over bytes that are done. Since c does not add,
		// those bytes get the same values again.
		part.From = min(part.To, c.To-unit)
		part.To = part.From + min(length, c.To-part.From)&-unit // rounded down to whole units
		for j := 0; j < len(c.Src); j += width {
			part.Src, part.Add = c.Src[j:min(j+width, len(c.Src))], c.Add || j > 0
			for i := 0; i < len(c.Dst); i += height {
				part.Dst, part.Coeffs = c.Dst[i:min(i+height, len(c.Dst))], c.Coeffs[i*c.Stride+j:]
				b.tile(&part, t)
			}
		}
	}
}

// applyShort computes the bytes of c at the offsets in [from, c.To), one coefficient at a time. It takes any length.
func (b Backend) applyShort(c *Combination, from int, t *Tables) {
	src := c.Src
	for i, d := range c.Dst {
		d, row, j := d[from-c.Skip:c.To-c.Skip], c.Coeffs[i*c.Stride:][:len(src)], 0
		if !c.Add {
			b.Map(d, src[0][from:], t.Scale(row[0]))
			j++
		}
		for ; j < len(src); j++ {
			b.MapAdd(d, src[j][from:], t.Scale(row[j]))
		}
	}
}

func (c *Combination) tellRaceDetector() {
	for _, s := range c.Src {
		raceAccess(nil, s[c.From:c.To])
	}
	for i, d := range c.Dst {
		raceAccess(d[c.From-c.Skip:c.To-c.Skip], c.Coeffs[i*c.Stride:][:len(c.Src)])
	}
}
