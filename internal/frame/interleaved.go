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

// The room for a frame is on the stack, in two sizes. The functions that have the larger are never
// inlined, or every goroutine that came near them would grow its stack.
const (
	shallowDepth     = 128
	shallowBandBytes = 256

	// The erasures are sorted into their words a group at a time, in at most this many passes over them.
	groups = 4
)

func (c *Code) isShallow() bool {
	return c.depth <= shallowDepth && (c.byRows == nil || c.depth*c.parity <= shallowBandBytes)
}

func (c *Code) verifyInterleaved(frame []byte, n int) bool {
	if !c.isShallow() {
		return c.verifyDeep(frame, n)
	}
	b := c.shallowBand()
	return c.nextDamaged(&b, new(arith.Vector), frame, n, 0, c.depth) == c.depth
}

//go:noinline
func (c *Code) verifyDeep(frame []byte, n int) bool {
	b := c.deepBand()
	return c.nextDamaged(&b, new(arith.Vector), frame, n, 0, c.depth) == c.depth
}

func (c *Code) correctInterleaved(frame []byte, n int, erasures []int, failed *[]int) (changed []int, _ Outcome) {
	if !c.isShallow() {
		return c.correctDeep(frame, n, erasures, failed)
	}
	var erasedIn []arith.Set
	if len(erasures) > 0 {
		erasedIn = make([]arith.Set, shallowDepth/groups)
	}
	b := c.shallowBand()
	return c.correctWords(&b, erasedIn, frame, n, erasures, failed)
}

//go:noinline
func (c *Code) correctDeep(frame []byte, n int, erasures []int, failed *[]int) (changed []int, _ Outcome) {
	var erasedIn []arith.Set
	if len(erasures) > 0 {
		erasedIn = make([]arith.Set, MaxDepth/groups)
	}
	b := c.deepBand()
	return c.correctWords(&b, erasedIn, frame, n, erasures, failed)
}

// correctWords is Correct, given its room. If there are erasures, erasedIn has a set for each word of a group.
func (c *Code) correctWords(b *band, erasedIn []arith.Set, frame []byte, n int, erasures []int, failed *[]int) (changed []int, _ Outcome) {
	var edits editList
	var remainder arith.Vector
	erased := new(arith.Set)
	for first, end := 0, 0; first < c.depth; first = end {
		if end = c.depth; erasedIn != nil {
			end = min(first+len(erasedIn), end)
			c.sortErasures(erasedIn[:end-first], first, n, erasures)
		}
		for w, overErased := first, -1; w < end; w++ {
			if overErased < w {
				overErased = c.nextOverErased(erasedIn, first, w, end)
			}
			if w = c.nextDamaged(b, &remainder, frame, n, w, overErased); w == end {
				break
			}
			outcome := TooManyErasures
			if w < overErased {
				if erasedIn != nil {
					erased = &erasedIn[w-first]
				}
				edits, outcome = c.planRepair(edits, remainder[:c.parity], erased, w, n)
			}
			if outcome != Repaired && !skip(failed, w) {
				return nil, outcome
			}
		}
	}
	return edits.inOrder(c.depth).apply(frame), Repaired
}

// sortErasures sets erasedIn[i] to the erased places of word first+i. A byte's place is its degree.
func (c *Code) sortErasures(erasedIn []arith.Set, first, n int, positions []int) {
	clear(erasedIn)
	for _, position := range positions {
		row, w := uint32(position)/uint32(c.depth), uint32(position)%uint32(c.depth)
		if i := int(w) - first; 0 <= i && i < len(erasedIn) {
			erasedIn[i].Add(byte(n - 1 - int(row)))
		}
	}
}

// nextOverErased returns the first word from w on that has too many erasures, or end if there is none before.
func (c *Code) nextOverErased(erasedIn []arith.Set, first, w, end int) int {
	for ; erasedIn != nil && w < end; w++ {
		if erasedIn[w-first].Len() > c.budget {
			return w
		}
	}
	return end
}

// nextDamaged returns the first word from w on that is not a codeword, and leaves its remainder in out.
// If there is none before end, it returns end.
func (c *Code) nextDamaged(b *band, out *arith.Vector, frame []byte, n, w, end int) int {
	if c.byRows != nil {
		return c.nextDamagedByRows(b, out, frame, n, w, end)
	}
	for w < end && !c.subtractReceived(c.parityOf(out, frame[w:], n), frame[w:], n) {
		w++
	}
	return w
}
