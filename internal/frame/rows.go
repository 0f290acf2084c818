package frame

import (
	"bytes"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// Byte i of every word makes row i of a frame, which is a slice. So the rows of the parity are a matrix
// times the rows of the data, and one kernel works on as many words at once as a vector has bytes.

// TakesRows decides between rows and words, when a Code gets its form. Only tests change it.
var TakesRows = rowsPay

// rowsPay reports whether frames of that depth are faster by rows than word by word. A word costs the
// same for any parity up to a strip, where rows cost in proportion to it, and in whole units of words.
// The bounds are where the two were measured to be level, or a little beyond.
func rowsPay(depth, parity int, basis *Basis) bool {
	switch {
	case arith.Backend == kernel.Generic:
		return depth >= 16*parity && (parity <= 4 || parity <= 16 && basis == nil)
	case arith.Backend.TakesAnyLength():
		return depth >= min(15+parity, 32)
	case parity <= 10:
		return depth >= min(16*parity, bandUnit)
	}
	return depth%bandUnit == 0 || depth >= 5*bandUnit/2
}

// transposedRemainders returns the matrix for the rows of a frame of full words. Shorter words take its
// last columns.
func (c *Code) transposedRemainders() []byte {
	data := MaxWord - c.parity
	matrix := make([]byte, c.parity*data)
	for j := range data {
		for i, entry := range c.remainders.Row(j)[:c.parity] {
			matrix[i*data+j] = entry
		}
	}
	return matrix
}

// parityRows writes to out, row after row, the parity that the words from to to should have.
func (c *Code) parityRows(out, frame []byte, n, from, to int) {
	var rows [MaxWord][]byte // an array, so that storing a slice in it leaves the frame where it is
	data, width := n-c.parity, to-from
	for i := range data {
		rows[i] = frame[i*c.depth+from:][:width]
	}
	for i := range c.parity {
		rows[data+i] = out[i*width:][:width]
	}
	if width >= bandUnit || !arith.Backend.MayStallAtEnd(frame) {
		c.applyToRows(rows[:n])
		return
	}
	// The rows near the end move to a copy that has room after it.
	var moved [3 * bandUnit]byte
	first := max(0, n-1-bandUnit/width)
	for i := first; i < n; i++ {
		room := moved[(i-first)*width:][:width]
		copy(room, rows[i])
		rows[i] = room
	}
	c.applyToRows(rows[:n])
	for i := max(first, data); i < n; i++ {
		copy(out[(i-data)*width:], rows[i])
	}
}

// applyToRows computes the last rows, those of the parity, from the others.
func (c *Code) applyToRows(rows [][]byte) {
	tables, data := c.field.Tables(), len(rows)-c.parity
	if c.basis != nil {
		tables = c.basis.sliceTables
	}
	arith.Backend.Apply(&kernel.Combination{
		Dst: rows[data:], Src: rows[:data], Coeffs: c.byRows[MaxWord-len(rows):], Stride: MaxWord - c.parity, To: len(rows[0]),
	}, tables)
}

const (
	bandUnit      = 64 // the words that most kernels take at the least
	deepBandBytes = bandUnit * 256
)

// A band holds the parity that the words from to to should have, and says which of them have another.
type band struct {
	from, to int
	isClean  bool
	marks    []byte // nonzero for a damaged word
	parity   []byte // room for that of the whole frame, or of a unit at least
}

// These two make no room for frames that go word by word. They are inlined, and their sizes are constants,
// so the room is on the caller's stack.

func (c *Code) shallowBand() band {
	if c.byRows == nil {
		return band{}
	}
	return band{marks: make([]byte, shallowDepth), parity: make([]byte, shallowBandBytes)}
}

func (c *Code) deepBand() band {
	if c.byRows == nil {
		return band{}
	}
	return band{marks: make([]byte, MaxDepth), parity: make([]byte, deepBandBytes)}
}

// moveBand makes b begin at word w, or a little before if few are left.
func (c *Code) moveBand(b *band, frame []byte, n, w int) {
	b.from = max(0, min(w, c.depth-bandUnit))
	if b.to = c.depth; (b.to-b.from)*c.parity > len(b.parity) {
		b.to = b.from + len(b.parity)/c.parity&^(bandUnit-1)
	}
	c.parityRows(b.parity, frame, n, b.from, b.to)

	width := b.to - b.from
	clear(b.marks[:width])
	b.isClean = true
	for i := range c.parity {
		computed, received := b.parity[i*width:][:width], frame[(n-c.parity+i)*c.depth+b.from:][:width]
		if !bytes.Equal(computed, received) {
			b.isClean = false
			kernel.MarkDifferences(b.marks[:width], computed, received)
		}
	}
}

// nextDamagedByRows is nextDamaged. The calls with one band must go forward.
func (c *Code) nextDamagedByRows(b *band, out *arith.Vector, frame []byte, n, w, end int) int {
	for w < end {
		if w >= b.to {
			c.moveBand(b, frame, n, w)
		}
		switch {
		case b.isClean:
			w = b.to
		case b.marks[w-b.from] == 0:
			w++
		default:
			remainder := out[:c.parity]
			for i := range remainder {
				remainder[i] = b.parity[i*(b.to-b.from)+w-b.from]
			}
			c.subtractReceived(remainder, frame[w:], n)
			return w
		}
	}
	return end
}
