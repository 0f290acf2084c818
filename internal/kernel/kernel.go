// Package kernel holds the loops over bytes, in portable Go and in assembly.
//
// Callers check the arguments: the slices of one call have equal lengths unless it says otherwise,
// and dst is either exactly an input or apart from it. No branch or address depends on the bytes
// in the slices, except in [Backend.VecMat].
//
// Every kernel is reached through one of four functions: walk, for the five that go along slices, tile,
// VecMat and network. Each architecture's dispatch file picks among its back ends there.
// It calls through no function value or interface, which would force the callers' slices onto the heap.
package kernel

import "unsafe"

// An op is one of the kernels that walk along n bytes. They share one signature:
//
//	walk(backend, op, dst, x, y, n, table)
type op uint8

const (
	opMapAdd   op = iota // dst[i] ^= m(x[i]); table is m, a *Linear
	opMap                // dst[i] = m(x[i])
	opMulPairs           // dst[i] = x[i]·y[i]; table is a *Tables from here on
	opInv                // dst[i] = 1/x[i]
	opDot                // dst[0] ^= Σ x[i]·y[i]
)

// These five must stay small enough to inline: a short slice costs little but calls.

// Map sets dst[i] = m(src[i]).
func (b Backend) Map(dst, src []byte, m *Linear) {
	if raceEnabled {
		raceAccess(dst, src)
	}
	walk(b, opMap, unsafe.SliceData(dst), unsafe.SliceData(src), nil, len(dst), unsafe.Pointer(m))
}

// MapAdd sets dst[i] ^= m(src[i]).
func (b Backend) MapAdd(dst, src []byte, m *Linear) {
	if raceEnabled {
		raceAccess(dst, src)
	}
	walk(b, opMapAdd, unsafe.SliceData(dst), unsafe.SliceData(src), nil, len(dst), unsafe.Pointer(m))
}

// MulPairs sets dst[i] = x[i]·y[i].
func (b Backend) MulPairs(dst, x, y []byte, t *Tables) {
	if raceEnabled {
		raceAccess(dst, x, y)
	}
	walk(b, opMulPairs, unsafe.SliceData(dst), unsafe.SliceData(x), unsafe.SliceData(y), len(dst), unsafe.Pointer(t))
}

// Inv sets dst[i] = 1/src[i], or 0 where src[i] is 0.
func (b Backend) Inv(dst, src []byte, t *Tables) {
	if raceEnabled {
		raceAccess(dst, src)
	}
	walk(b, opInv, unsafe.SliceData(dst), unsafe.SliceData(src), nil, len(dst), unsafe.Pointer(t))
}

// Dot returns Σ x[i]·y[i].
func (b Backend) Dot(x, y []byte, t *Tables) (sum byte) {
	if raceEnabled {
		raceAccess(nil, x, y)
	}
	walk(b, opDot, &sum, unsafe.SliceData(x), unsafe.SliceData(y), len(x), unsafe.Pointer(t))
	return sum
}
