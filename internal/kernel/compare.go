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

// Matches reports whether c.Dst already holds what [Backend.Apply] would put there, for a c that does not
// add. If not, and marks is not nil, it makes marks[n-From] nonzero for each n that differs.
// It is not constant time.
func (b Backend) Matches(c *Combination, marks []byte, room *CompareRoom, t *Tables) bool {
	aligned := room[-uintptr(unsafe.Pointer(room))%cacheLine:] // should the stack move, that costs only speed
	var got [tileRows][]byte
	for i := range got {
		got[i] = aligned[i*CompareBlock:][:c.To-c.From]
	}
	matches := true
	for top := 0; top < len(c.Dst); top += tileRows {
		rows := c.Dst[top:min(top+tileRows, len(c.Dst))]
		b.Apply(&Combination{
			Dst: got[:len(rows)], Src: c.Src, Coeffs: c.Coeffs[top*c.Stride:], Stride: c.Stride, From: c.From, To: c.To, Skip: c.From,
		}, t)
		for i, row := range rows {
			want := row[c.From-c.Skip : c.To-c.Skip]
			if bytes.Equal(got[i], want) {
				continue
			}
			if marks == nil {
				return false
			}
			matches = false
			markDifferences(marks, got[i], want)
		}
	}
	return matches
}

func markDifferences(marks, x, y []byte) {
	for i := 0; i < len(x); i += wordSize {
		storeUpTo(marks[i:], loadUpTo(marks[i:])|(loadUpTo(x[i:])^loadUpTo(y[i:])))
	}
}
