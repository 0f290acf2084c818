// Package kernel holds the loops over bytes, in portable Go and in assembly.
//
// Callers check the arguments: the slices of one call have equal lengths unless it says otherwise,
// and dst is either exactly an input or apart from it. No branch or address depends on the bytes
// in the slices, except in [Backend.VecMat].
//
// Every kernel is reached through one of three functions: walk, for the five that go along slices,
// tile and vecMat. Each architecture's dispatch file picks among its back ends there. It calls through
// no function value or interface, which would force the callers' slices onto the heap.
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

// Strip is the number of columns that [Backend.VecMat] sums at a time.
const Strip = 32

// WholeStrips rounds n up to a multiple of Strip.
func WholeStrips(n int) int { return (n + Strip - 1) &^ (Strip - 1) }

// A product holds the operands of [Backend.VecMat].
type product struct {
	dst, vec, matrix            *byte
	rows, cols, spacing, stride int
}

// VecMat multiplies a row vector by a matrix. The vector is vec[0], vec[spacing], and so on:
//
//	dst[i] = Σ vec[j·spacing]·matrix[j·stride + i]    for j below rows
//
// There are 1 to 256 rows and bytes of dst. VecMat may read rows and overwrite dst up to whole
// strips, so they must have the room. The time and the addresses depend on the bytes of vec.
func (b Backend) VecMat(dst, vec []byte, rows, spacing int, matrix []byte, stride int, t *Tables) {
	padded := WholeStrips(len(dst))
	_, _, _ = dst[:padded][0], vec[(rows-1)*spacing], matrix[(rows-1)*stride+padded-1]
	p := product{&dst[0], &vec[0], &matrix[0], rows, len(dst), spacing, stride}
	if raceEnabled {
		for j := range rows { // the bytes between those of the vector may be someone else's
			raceAccess(dst[:padded], vec[j*spacing:][:1], matrix[j*stride:][:padded])
		}
	}
	b.vecMat(&p, t)
}
