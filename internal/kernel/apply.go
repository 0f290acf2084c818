package kernel

const (
	step     = 64 // the bytes of each slice that most back ends take at the least
	tileRows = 4  // the outputs that share one reading of the sources
	tileCols = 32 // the most sources that are read side by side
)

// A tile is a part of a matrix product that is small enough for one call into assembly.
// For each n in [from, to), a positive multiple of the back end's tileUnit long, it asks for
//
//	dst[i][n-skip] = Σ coeffs[i·stride + j]·src[j][n], plus the old value if add is set
type tile struct {
	dst, src       [][]byte // 1 to tileRows, and 1 to tileCols
	coeffs         []byte
	stride         int
	from, to, skip int
	add            bool
}

// Apply sets dst[i][n] = Σ coeffs[i·len(src) + j]·src[j][skip+n]. The sources may be longer than
// that needs. Neither list is empty, and no slice in dst overlaps another slice.
func (b Backend) Apply(dst, src [][]byte, skip int, coeffs []byte, t *Tables) {
	unit, end := b.tileUnit(), skip+len(dst[0])
	if len(dst[0]) < unit {
		b.applyShort(dst, src, skip, coeffs, t)
		return
	}
	block, width := b.tiling(len(dst), len(src), len(dst[0]))
	if raceEnabled {
		for _, s := range src {
			raceAccess(nil, s[skip:end])
		}
		for i, d := range dst {
			raceAccess(d, coeffs[i*len(src):][:len(src)])
		}
	}
	part := tile{stride: len(src), to: skip, skip: skip}
	for part.to < end {
		// The last unit may go back over bytes that are done, and gives them the same values.
		part.from = min(part.to, end-unit)
		part.to = part.from + min(block, end-part.from)&-unit
		for j := 0; j < len(src); j += width {
			part.src, part.add = src[j:min(j+width, len(src))], j > 0
			for i := 0; i < len(dst); i += tileRows {
				part.dst, part.coeffs = dst[i:min(i+tileRows, len(dst))], coeffs[i*len(src)+j:]
				b.tile(&part, t)
			}
		}
	}
}

// tiling returns how many bytes and sources a tile takes, of a product of n-byte slices.
func (b Backend) tiling(rows, cols, n int) (block, width int) {
	const long = 64 << 10
	switch {
	case rows > tileRows:
		return 8 << 10, tileCols // the sources stay in cache from one tile to the next
	case cols > 8 && n >= long:
		return long, b.longTileCols()
	}
	return long, tileCols
}

func (b Backend) applyShort(dst, src [][]byte, skip int, coeffs []byte, t *Tables) {
	for i, d := range dst {
		row := coeffs[i*len(src):]
		b.Map(d, src[0][skip:], t.Scale(row[0]))
		for j := 1; j < len(src); j++ {
			b.MapAdd(d, src[j][skip:], t.Scale(row[j]))
		}
	}
}
