package frame

import "github.com/gf256/gf256/internal/arith"

func (c *Code) encodeInterleaved(frame []byte, n int) {
	out := frame[(n-c.parity)*c.depth:]
	if c.byRows != nil {
		c.parityRows(out, frame, n, 0, c.depth)
		return
	}
	var buf arith.Vector
	for w := range c.depth {
		for i, b := range c.parityOf(&buf, frame[w:], n) {
			out[i*c.depth+w] = b
		}
	}
}

func (c *Code) verifyInterleaved(frame []byte, n int) bool {
	return c.nextDamaged(c.newBand(), new(arith.Vector), frame, n, 0, c.depth) == c.depth
}

// The erasures are sorted into their words a group at a time, so that they need no heap. That takes at
// most four passes over them.
const (
	wordsInGroup = MaxDepth / 4
	usualDepth   = 8
)

func (c *Code) correctInterleaved(frame []byte, n int, erasures []int) (changed []int, _ Outcome) {
	var erasedIn []arith.Set
	switch {
	case len(erasures) == 0:
	case c.depth <= 8*usualDepth: // zeroing a whole group would take longer than a shallow frame
		erasedIn = make([]arith.Set, c.depth, 8*usualDepth)
	default:
		erasedIn = make([]arith.Set, min(c.depth, wordsInGroup), wordsInGroup)
	}

	var edits editList
	var remainder arith.Vector
	band, erased := c.newBand(), new(arith.Set)
	for first := 0; first < c.depth; first += wordsInGroup {
		end := min(first+wordsInGroup, c.depth)
		hopeless := end
		if erasedIn != nil {
			hopeless = c.sortErasures(erasedIn[:end-first], first, n, erasures)
		}
		for w := first; ; w++ {
			if w = c.nextDamaged(band, &remainder, frame, n, w, hopeless); w == hopeless {
				break
			}
			if erasedIn != nil {
				erased = &erasedIn[w-first]
			}
			var ok bool
			if edits, ok = c.planRepair(edits, remainder[:c.parity], erased, w, n); !ok {
				return nil, TooMuchDamage
			}
		}
		if hopeless < end {
			return nil, TooManyErasures
		}
	}
	return edits.inOrder(c.depth).apply(frame), Repaired
}

// sortErasures sets erasedIn[i] to the erased places of word first+i. A byte's place is its degree.
// It returns the first of those words that has too many, or else the word after them.
func (c *Code) sortErasures(erasedIn []arith.Set, first, n int, positions []int) (hopeless int) {
	clear(erasedIn)
	for _, position := range positions {
		row, w := uint32(position)/uint32(c.depth), uint32(position)%uint32(c.depth)
		if i := int(w) - first; 0 <= i && i < len(erasedIn) {
			erasedIn[i].Add(byte(n - 1 - int(row)))
		}
	}
	for i := range erasedIn {
		if erasedIn[i].Len() > c.budget {
			return first + i
		}
	}
	return first + len(erasedIn)
}

// nextDamaged returns the first word from w on that is not a codeword, and leaves its remainder in out.
// If there is none before end, it returns end.
func (c *Code) nextDamaged(b *band, out *arith.Vector, frame []byte, n, w, end int) int {
	if b != nil {
		return c.nextDamagedByRows(b, out, frame, n, w, end)
	}
	for w < end && !c.subtractReceived(c.parityOf(out, frame[w:], n), frame[w:], n) {
		w++
	}
	return w
}
