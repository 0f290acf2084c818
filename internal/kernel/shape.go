package kernel

import "unsafe"

// What the assembly assumes of a tile
//
// Only Apply calls the routines for tiles, through Backend.tile in the dispatch files, which lists them.
// They assume the rules of a Combination, which the callers of Apply ensure:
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
//   - There are from 1 to tileCols sources. Most routines on amd64 write an entry for each source into a stack frame
//     of fixed size. TestSizesThatTheAssemblyAssumes checks that size.
//   - A tile with four outputs and a Symmetry has a multiple of 2 sources for Pairs, and a multiple of 4 for Quads.
//     On avx2-gfni, a tile with two outputs and a Symmetry has a multiple of 2 sources. The routines read the Symmetry
//     of the tile, whatever the tileShape says.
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

	// These are for widthOfPass. From passLength bytes on, a pass takes about passCols sources if there are more than
	// passCols crowded sources, more than mostFarCols that are crowded and far, or more than mostSpreadCols that are neither.
	passLength, passCols        = 4 << 10, 10
	mostFarCols, mostSpreadCols = 15, 16

	// A GFNI tile needs EntriesLength bytes to repay the filling of its entries on the stack. On avx2-gfni, foldingLength
	// is enough for four outputs with a symmetry. A shorter tile has no entries, and ignores the symmetry.
	EntriesLength, foldingLength = 1 << 10, 256

	// At least FarCols sources of at least FarLength bytes are far: they do not fit the nearer caches.
	FarCols, FarLength = 8, 1 << 20
)

// A tileShape gives the sizes of a back end's tiles.
type tileShape struct {
	unit     int // a power of 2; a tile's length is a positive multiple of the unit
	height   int // the most outputs
	longCols int // the most sources, if the Combination has more than fewCols, and they are too long for the caches

	// symmetricCols is the most sources of a tile that uses a Symmetry, and crowdedCols replaces it if the sources are
	// long and crowded. Memory safety needs both to be multiples of 4. Both are 0 if the back end ignores Symmetry.
	symmetricCols, crowdedCols int

	// If sharesOut is set, widthOfPass takes the place of widthWithSymmetry and crowdedCols. The other widths must then
	// be tileCols.
	sharesOut bool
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
// and sources (cols), and n bytes of each. On the GFNI back ends, other lengths gained little.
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

// widthOfPass returns the width of a tile for more than passCols sources of n bytes. The result is a multiple of the side
// of c.Symmetry, and at most tileCols.
//
// The GFNI tiles are so fast that they wait for the caches, which fall behind if many slices are read at once. That is
// worst for crowded slices. So many sources are shared out evenly among several passes. That pays only for few outputs,
// because each further pass reads and writes them again. It pays less for far sources, which arrive faster if many of
// them are prefetched at once.
func (s *tileShape) widthOfPass(c *Combination, n int) int {
	rows, cols, side := min(len(c.Dst), s.height), len(c.Src), max(1, int(c.Symmetry))
	var areTooMany bool
	switch {
	case areCrowded(c.Src[0], c.Src[1]):
		areTooMany = rows <= tileRows && (!c.far || cols > mostFarCols)
	case !c.far:
		areTooMany = rows <= 2 && cols > mostSpreadCols && n >= crowdedLength
	}
	if !areTooMany {
		return tileCols
	}
	passes := (cols + passCols - 1) / passCols
	return ((cols+passes-1)/passes + side - 1) &^ (side - 1)
}

// areCrowded reports whether x and y fall into the same sets of the cache. Many such slices evict each other.
func areCrowded(x, y []byte) bool { return (address(x)-address(y))%page == 0 }
