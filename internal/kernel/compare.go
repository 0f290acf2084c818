package kernel

import (
	"bytes"
	"unsafe"
)

// CompareBlock is the most bytes of each slice that [Backend.Matches] takes.
const CompareBlock = 1 << 10

const cacheLine = 64

// A CompareRoom holds one tile's results for [Backend.Matches]. It is small enough for the stack.
type CompareRoom [tileRows*CompareBlock + cacheLine]byte

// Matches reports whether want[i][from:to] is what [Backend.Apply] would put there, for each i.
// If not, and marks is not nil, it makes marks[n-from] nonzero for each n that differs.
// It is not constant time.
func (b Backend) Matches(want, src [][]byte, from, to int, coeffs, marks []byte, room *CompareRoom, t *Tables) bool {
	aligned := room[-uintptr(unsafe.Pointer(room))%cacheLine:]
	var got [tileRows][]byte
	for i := range got {
		got[i] = aligned[i*CompareBlock:][:to-from]
	}
	matches := true
	for top := 0; top < len(want); top += tileRows {
		rows := want[top:min(top+tileRows, len(want))]
		b.Apply(got[:len(rows)], src, from, coeffs[top*len(src):], t)
		for i, row := range rows {
			if bytes.Equal(got[i], row[from:to]) {
				continue
			}
			if marks == nil {
				return false
			}
			matches = false
			markDifferences(marks, got[i], row[from:to])
		}
	}
	return matches
}

func markDifferences(marks, x, y []byte) {
	for i := 0; i < len(x); i += wordSize {
		storeUpTo(marks[i:], loadUpTo(marks[i:])|(loadUpTo(x[i:])^loadUpTo(y[i:])))
	}
}
