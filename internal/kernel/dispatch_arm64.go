//go:build !purego

package kernel

const neon = Generic + 1

var names = [...]string{Generic: "generic", neon: "neon"}

// The weights of neon have not been measured. They are copied from avx2, which multiplies in the same way.
var weights = [...]Weights{Generic: genericWeights, neon: {0.83, 1.3}}

// accelerated always returns neon. Go requires NEON of every arm64 processor, so GODEBUG cannot turn it off.
// The 8-bit PMULL instruction is part of NEON.
func accelerated() []Backend { return []Backend{neon} }

// The speed of neon has not been measured, but QEMU has counted its instructions. For each byte of data, it runs 1.0 to
// encode 8+4 or 12+4, 1.2 to encode 10+4, and 0.47 in MapAdd. On macOS, EOR3 makes these counts lower.
var tileShapes = [...]tileShape{
	Generic: plainShape,
	neon:    {unit: step, height: tileRows, longCols: tileCols, symmetricCols: tileCols, crowdedCols: tileCols},
}

// tile computes one tile. It is never inlined, so that the goroutine can be preempted between tiles.
//
//go:noinline
func (b Backend) tile(part *Combination, t *Tables) {
	if b == neon {
		tileNEON(part, t)
	} else {
		tileGeneric(part, t)
	}
}

// VecMat computes p.
func (b Backend) VecMat(p *Product, t *Tables) {
	p.check()
	if b == neon {
		vecMatNEON(p, t)
	} else {
		vecMatGeneric(p, t)
	}
}

// network computes n. It is never inlined, so that the goroutine can be preempted between networks.
//
//go:noinline
func (b Backend) network(n *Network, t *Tables) {
	if b == neon {
		networkNEON(n, t)
	} else {
		networkGeneric(n, t)
	}
}

// These routines check nothing. What they assume, and who ensures it, is listed at the top of shape.go for tileNEON,
// at Product for vecMatNEON, and at Network for networkNEON.

//go:noescape
func tileNEON(part *Combination, t *Tables)

//go:noescape
func vecMatNEON(p *Product, t *Tables)

//go:noescape
func networkNEON(n *Network, t *Tables)
