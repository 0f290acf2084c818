//go:build (!amd64 && !arm64) || purego

package kernel

import "unsafe"

var names = [...]string{Generic: "generic"}

var weights = [...]Weights{Generic: genericWeights}

var tileShapes = [...]tileShape{Generic: plainShape}

func accelerated() []Backend { return nil }

func walk(_ Backend, op op, dst, x, y *byte, n int, table unsafe.Pointer) {
	walkGeneric(op, dst, x, y, n, table)
}

func (Backend) tile(part *Combination, t *Tables) { tileGeneric(part, t) }
func (Backend) network(n *Network, t *Tables)     { networkGeneric(n, t) }

// VecMat computes p.
func (Backend) VecMat(p *Product, t *Tables) {
	p.check()
	vecMatGeneric(p, t)
}
