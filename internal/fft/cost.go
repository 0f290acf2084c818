package fft

import (
	"math/bits"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// The route and the level come from counting operations. These weights are the same for every back end,
// and like those of [kernel.Weights], in picoseconds.
const (
	clearRoom     = 280_000
	planButterfly = 24_000
	planEntry     = 1_500 // of the plain matrix
	farProduct    = 45    // more for each product of the plain matrix, which reads far slices once for each tile
	moveRow       = 400   // a vector into or out of the small matrix

	long     = 64 << 10 // slices that are longer change no choice
	far      = 3 << 19  // sources of so many bytes in all do not stay in the nearer caches
	manyRows = 64       // more are so narrow that writing the slices costs about three moves
)

// A job is a call on n offsets. If it is once, its matrix or its plan must be made for it.
type job struct {
	known, wanted, n int
	once             bool
}

func (j job) vectors() int64 { return int64(min(j.n, long)+MinLength-1) / MinLength }

// budget is what a transform must beat: the matrix, less a margin for the errors of the weights.
func (j job) budget(w *kernel.Weights) int64 {
	entry := w.Product * j.vectors()
	if j.known*min(j.n, long) >= far {
		entry += farProduct * j.vectors()
	}
	if j.once {
		entry += planEntry
	}
	return int64(j.known*j.wanted) * entry * 13 / 16
}

// mayPay rules out the narrow and the short jobs without a census: each point takes a butterfly and a move.
func mayPay(known, wanted, n int) bool {
	w, j := arith.Backend.Weights(), job{known, wanted, n, true}
	return n >= MinLength && clearRoom+int64(known+wanted)*(planButterfly/4+(w.Butterfly+moveRow)*j.vectors()) < j.budget(w)
}

// Choose returns the best level for a plan that is used once, on n offsets, or 0 if the matrix is better.
func Choose(known, wanted []Node, n int) (level int) {
	if Forced != ByCost && n >= MinLength && len(wanted) > 0 {
		return Forced
	}
	if !mayPay(len(known), len(wanted), n) {
		return 0
	}
	var c census
	c.take(known, wanted)
	return c.best(job{len(known), len(wanted), n, true}, arith.Backend.Weights())
}

// ChooseAhead returns the best level for a plan that is kept, and the length from which it pays; or else 0.
func ChooseAhead(known, wanted []Node) (level, n int) {
	if Forced != ByCost && len(wanted) > 0 {
		return Forced, MinLength
	}
	if !mayPay(len(known), len(wanted), long) {
		return 0, 0
	}
	var c census
	c.take(known, wanted)
	w, j := arith.Backend.Weights(), job{len(known), len(wanted), long, false}
	if level = c.best(j, w); level == 0 {
		return 0, 0
	}
	for j.n = MinLength; c.cost(j, level, w) >= j.budget(w); {
		j.n += max(MinLength, j.n/8)
	}
	return level, j.n
}

// A census counts the operations of the plan of each level. A level that has too many blocks has none.
type census [MaxLevel + 1]struct {
	rows, butterflies int // in the room, and in the plan
	// At each offset: butterflies of two rows, lone products, those of the matrix, and the rows that are moved.
	pairs, terms, products, moves int
}

func (c *census) take(known, wanted []Node) {
	var xs, ts blocks
	xs.add(known)
	ts.add(wanted)
	unscaled := MaxLevel // up to this level, g seems to be constant on each block
	for i := 1; i < len(known) && unscaled >= MinLevel; i++ {
		if a, b := known[i-1], known[i]; a.LogG != b.LogG {
			unscaled = min(unscaled, bits.Len8(a.Point^b.Point)-1)
		}
	}
	var pairs, butterflies [MaxLevel + 1]int // of the two transforms
	for l := MinLevel; l <= MaxLevel; l++ {
		either := xs[l].Union(ts[l])
		nx, nt, below := xs[l].Len(), ts[l].Len(), levelOfParts(l)
		both := nx + nt - either.Len()
		pairs[l], butterflies[l] = pairs[below]+(nx+nt)*(l-below)<<(l-1), butterflies[below]+nx+nt
		if max(nx, nt) > maxBlocks {
			continue
		}
		n := &c[l]
		n.rows, n.butterflies = (nx+nt)<<l, butterflies[l]+both<<l/3
		n.pairs, n.terms, n.products, n.moves = pairs[l], both<<l*((l+1)/2), nx*nt<<l, n.rows
		if nt == 1 && both == 0 { // Q takes the place of a P
			n.rows = nx << l
		}
		if l > unscaled {
			n.terms += len(known) + len(wanted)
		} else if n.rows == 1<<l && known[0].LogG != wanted[0].LogG { // direct, unless it is a plain Cauchy matrix
			n.products, n.moves = 0, 0
		}
		if n.rows > manyRows {
			n.moves += 3 * len(wanted)
		}
	}
}

func (c *census) cost(j job, level int, w *kernel.Weights) int64 {
	n := &c[level]
	passes := 1 + j.vectors()*int64(max(n.rows, roomSize/kernel.MaxWidth))/(roomSize/MinLength)
	each := passes * w.Start
	if j.once {
		each += planButterfly
	}
	perVector := int64(n.pairs)*w.Butterfly + int64(n.terms)*w.Term + int64(n.products)*w.Product + int64(n.moves)*moveRow
	return clearRoom + int64(n.butterflies)*each + j.vectors()*perVector
}

// best returns the cheapest level, or 0 if none is within the budget.
func (c *census) best(j job, w *kernel.Weights) (level int) {
	least := j.budget(w)
	for l := MinLevel; l <= MaxLevel; l++ {
		if cost := c.cost(j, l, w); c[l].rows > 0 && cost < least {
			least, level = cost, l
		}
	}
	return level
}

// These are the routes that are no level of a plan.
const (
	ByMatrix = 0
	ByCost   = -1
)

// Forced is the level of every call that can take one, whatever it costs. Only tests change it.
var Forced = ByCost
