//go:build !purego

package kernel

import (
	"os"
	"runtime"

	"github.com/gf256/gf256/internal/cpu"
)

const (
	ssse3 = Generic + 1 + iota
	avx2
	avx2GFNI
	avx512GFNI
)

var names = [...]string{
	Generic: "generic", ssse3: "ssse3", avx2: "avx2", avx2GFNI: "avx2-gfni", avx512GFNI: "avx512-gfni",
}

var weights = [...]Weights{
	Generic:    genericWeights,
	ssse3:      {2.05, 3.2},
	avx2:       {0.83, 1.3},
	avx2GFNI:   {0.44, 0.84},
	avx512GFNI: {0.18, 0.47},
}

var tileShapes = [...]tileShape{
	Generic: plainShape,
	ssse3:   {unit: step, height: tileRows, longCols: tileCols, symmetricCols: 16, crowdedCols: 16},
	// Long slices tend to be crowded, so avx2 takes few of them at a time, although that costs extra passes over the outputs.
	avx2:     {unit: step, height: tileRows, longCols: 6, symmetricCols: 16, crowdedCols: 8},
	avx2GFNI: {unit: step, height: tileRows, longCols: tileCols, symmetricCols: tileCols, sharesOut: true},
	// AVX-512 can mask the last vector of a tile, and its 32 registers hold the sums of eight outputs.
	avx512GFNI: {unit: 1, height: 2 * tileRows, longCols: tileCols, symmetricCols: tileCols, sharesOut: true},
}

func accelerated() []Backend {
	return backendsFor(cpu.ReadX86().Features(runtime.GOOS, os.Getenv("GODEBUG")))
}

// backendsFor returns the assembly back ends that can run, the fastest first.
func backendsFor(has cpu.Features) (usable []Backend) {
	canRun := [...]bool{
		ssse3: has.SSSE3, avx2: has.AVX2, avx2GFNI: has.AVX2 && has.GFNI, avx512GFNI: has.AVX512 && has.GFNI,
	}
	for b := avx512GFNI; b > Generic; b-- {
		if canRun[b] {
			usable = append(usable, b)
		}
	}
	return usable
}

// tile computes one tile. It is never inlined, so that the goroutine can be preempted between tiles.
//
//go:noinline
func (b Backend) tile(part *Combination, t *Tables) {
	switch b {
	case avx512GFNI:
		if part.To-part.From >= EntriesLength && part.hasFourWithSymmetry() {
			symmetricTileAVX512GFNI(part, t)
		} else {
			tileAVX512GFNI(part, t)
		}
	case avx2GFNI:
		if n := part.To - part.From; n >= EntriesLength || n >= foldingLength && part.hasFourWithSymmetry() {
			tileAVX2GFNI(part, t)
		} else {
			shortTileAVX2GFNI(part, t)
		}
	case avx2:
		tileAVX2(part, t)
	case ssse3:
		tileSSSE3(part, t)
	default:
		tileGeneric(part, t)
	}
}

func (c *Combination) hasFourWithSymmetry() bool {
	return len(c.Dst) == tileRows && c.Symmetry != NoSymmetry
}

// VecMat computes p.
func (b Backend) VecMat(p *Product, t *Tables) {
	p.check()
	switch b {
	case avx512GFNI:
		vecMatAVX512GFNI(p, t)
	case avx2GFNI:
		vecMatAVX2GFNI(p, t)
	case avx2:
		vecMatAVX2(p, t)
	case ssse3:
		vecMatSSSE3(p, t)
	default:
		vecMatGeneric(p, t)
	}
}

// network computes n. It is never inlined, so that the goroutine can be preempted between networks.
//
//go:noinline
func (b Backend) network(n *Network, t *Tables) {
	switch b {
	case avx512GFNI:
		networkAVX512GFNI(n, t)
	case avx2GFNI:
		networkAVX2GFNI(n, t)
	case avx2:
		networkAVX2(n, t)
	case ssse3:
		networkSSSE3(n, t)
	default:
		networkGeneric(n, t)
	}
}

// These routines check nothing. What they assume, and who ensures it, is listed at the top of shape.go for the tiles,
// at Product for the vecMat routines, and at Network for the networks.
// Each routine also assumes the instructions of its back end, which backendsFor ensures. vecMatAVX512GFNI jumps to
// vecMatAVX2GFNI for narrow products, and cpu.Features reports AVX512 only together with AVX2.

//go:noescape
func tileSSSE3(part *Combination, t *Tables)

//go:noescape
func vecMatSSSE3(p *Product, t *Tables)

//go:noescape
func networkSSSE3(n *Network, t *Tables)

//go:noescape
func tileAVX2(part *Combination, t *Tables)

//go:noescape
func vecMatAVX2(p *Product, t *Tables)

//go:noescape
func networkAVX2(n *Network, t *Tables)

//go:noescape
func tileAVX2GFNI(part *Combination, t *Tables)

//go:noescape
func shortTileAVX2GFNI(part *Combination, t *Tables)

//go:noescape
func vecMatAVX2GFNI(p *Product, t *Tables)

//go:noescape
func networkAVX2GFNI(n *Network, t *Tables)

//go:noescape
func tileAVX512GFNI(part *Combination, t *Tables)

//go:noescape
func symmetricTileAVX512GFNI(part *Combination, t *Tables)

//go:noescape
func vecMatAVX512GFNI(p *Product, t *Tables)

//go:noescape
func networkAVX512GFNI(n *Network, t *Tables)
