package kernel

import "unsafe"

// What the assembly assumes of a tile
//
// The routines are tileSSSE3, tileAVX2, tileAVX2GFNI, tileAVX512GFNI and tileNEON. Only Apply calls them, through
// Backend.tile. They assume the rules of a Combination, which the callers of Apply ensure:
//
//   - Package gf256 checks the numbers and the lengths of a user's slices. It gives every matrix at least one column,
//     and every code at least one data shard or data byte, so there is always a source.
//   - Packages gf256 and shard refuse slices that overlap, with alias.AnyOverlap.
//   - Packages frame and fft cut the sources and the outputs from a frame or a scratch buffer themselves.
//   - Only package shard sets a Symmetry. It passes what SymmetryOf has returned for the parity matrix, with all the
//     data shards as sources.
//
// Apply ensures the rest, from the back end's tileShape. TestEveryTileFitsItsAssembly checks each of these rules:
//
//   - The length is a positive multiple of the unit. Only avx512-gfni can mask its last vector. The other back ends
//     would read and write a whole vector or step beyond To.
//   - There are from 1 to height outputs. The routines have code for each of those numbers, and for no other.
//   - There are from 1 to tileCols sources. The ssse3 and avx2 routines copy tables for each source into a stack frame
//     of fixed size. TestSizesThatTheAssemblyAssumes checks that size.
//   - On ssse3, avx2 and neon, a tile with four outputs and a Symmetry has a multiple of 2 sources for Pairs, and
//     a multiple of 4 for Quads. Those routines read the Symmetry of the tile, whatever the tileShape says.
//   - The length is at most MaxCall, because the runtime cannot preempt assembly.
//
// A step reads its bytes of all the sources before it stores any output, so a lone output may be the first source.
// Nothing needs to be aligned. Prefetches and masked vectors may reach beyond a slice, but neither can fault.

// MaxCall is the most bytes of each slice that one call into assembly may take. The runtime cannot preempt
// assembly, so a long call would stall the garbage collector. This limit is not for tuning.
const MaxCall = 64 << 10

// These numbers are for tuning, and affect only the speed. The tests take them from here.
const (
	// cachedLength is the length of a tile if the outputs need several tiles. The sources then stay in cache from one
	// tile to the next. It must be a multiple of step, and at most MaxCall.
	cachedLength = 8 << 10

	// More than fewCols sources of at least longLength bytes are taken longCols at a time.
	fewCols, longLength = 8, 64 << 10

	// crowdedLength is the least length at which crowded sources are taken crowdedCols at a time.
	crowdedLength = 16 << 10

	// At least FarCols sources of at least FarLength bytes are far: they do not fit the nearer caches.
	FarCols, FarLength = 8, 1 << 20
)

// A tileShape gives the sizes of a back end's tiles.
type tileShape struct {
	unit     int // a power of 2; a tile's length is a positive multiple of the unit
	height   int // the most outputs
	longCols int // the most sources, if the Combination has more than fewCols, and they are too long for the caches

	// symmetricCols is the most sources of a tile that uses a Symmetry, and crowdedCols replaces it if the sources are
	// long and crowded. Memory safety needs both to be multiples of 4, and the height to be tileRows. Both are 0 if
	// the back end's assembly ignores Symmetry.
	symmetricCols, crowdedCols int
}

// plainShape is the shape of a back end that has no masks and ignores Symmetry.
var plainShape = tileShape{unit: step, height: tileRows, longCols: tileCols}

func (b Backend) tileShape() *tileShape { return &tileShapes[b] }

// uses reports whether the back end saves multiplications on a matrix with the given symmetry.
func (s *tileShape) uses(symmetry Symmetry) bool {
	return symmetry != NoSymmetry && s.symmetricCols > 0
}

// TakesAnyLength reports whether Apply is as fast on a part of a vector as on a whole one.
func (b Backend) TakesAnyLength() bool { return b.tileShape().unit == 1 }

const page = 4 << 10

func address(s []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(s))) }

// MayStallAtEnd reports whether Apply may be slow on a slice of fewer than 64 bytes that begins within 64 bytes of
// the end of s. The masked vector of such a slice may reach into the next page, which is slow if that page is absent.
func (b Backend) MayStallAtEnd(s []byte) bool {
	return b.TakesAnyLength() && -(address(s)+uintptr(len(s)))%page < step
}

// tiling returns the greatest length and width of a tile, for a Combination with the given numbers of outputs (rows)
// and sources (cols), and n bytes of each. On the GFNI back ends, neither other lengths nor fewer sources were faster.
func (s *tileShape) tiling(rows, cols, n int) (length, width int) {
	switch {
	case rows > s.height:
		return cachedLength, tileCols
	case cols > fewCols && n >= longLength:
		return MaxCall, s.longCols
	}
	return MaxCall, tileCols
}

// widthWithSymmetry returns the greatest width of a tile that uses a Symmetry. The result is a multiple of 4.
// There are at least two sources, since a dyadic submatrix has at least two columns.
//
// This is not a case of tiling, because tiling would then be too large to inline, which slows down short slices.
func (s *tileShape) widthWithSymmetry(src [][]byte, n int) int {
	if n >= crowdedLength && areCrowded(src[0], src[1]) {
		return s.crowdedCols
	}
	return s.symmetricCols
}

// areCrowded reports whether x and y fall into the same sets of the cache. Many such slices evict each other.
func areCrowded(x, y []byte) bool { return (address(x)-address(y))%page == 0 }
