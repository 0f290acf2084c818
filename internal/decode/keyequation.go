package decode

import (
	"math"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// Both decoders reduce damage to syndromes. If each fault has a location X and a weight Y, then
//
//	S[j] = Σ Y·X^j
//
// Read as a polynomial, S is Σ Y/(1 + X·x), cut short. Multiplying by the locator Λ = Π (1 + X·x)
// clears the fractions, and leaves a polynomial Ω with one term for each fault. That is the key
// equation: Λ·S = Ω, up to the last syndrome. Polynomials here list their lowest degree first.

// A candidate is a guess at Λ, along with Λ·S. Whatever is done to the one is done to the other, so
// they lie side by side in terms, where one slice operation serves both.
type candidate struct {
	room      [3 * len(arith.Vector{})]byte // zeros for timesX to shift in, then a vector for each polynomial
	start     uint8                         // where Λ begins in room
	productAt uint16                        // where Λ·S begins, from start: past the highest degree that Λ may reach
	size      uint16                        // of the two together, in whole strips. Terms past the last syndrome are junk.
}

func (c *candidate) terms() []byte   { return c.room[c.start:][:c.size] }
func (c *candidate) locator() []byte { return c.room[c.start:][:c.productAt] }
func (c *candidate) product() []byte { return c.room[int(c.start)+int(c.productAt):] }

// init sets Λ = 1, and lets it grow to the given degree.
func (c *candidate) init(syndromes []byte, degree int) {
	c.start, c.productAt = math.MaxUint8, uint16(degree+1)
	c.size = uint16(kernel.WholeStrips(degree + 1 + len(syndromes)))
	c.locator()[0] = 1
	copy(c.product(), syndromes)
}

// set makes c a copy of d.
func (c *candidate) set(d *candidate) {
	c.start, c.productAt, c.size = d.start, d.productAt, d.size
	copy(c.terms(), d.terms())
}

// timesX multiplies c by x. No term moves: each is one further from the start.
func (c *candidate) timesX() { c.start-- }

// solveKeyEquation is the Berlekamp-Massey algorithm. It returns the shortest Λ that has the erased
// locations in it and fits the syndromes, and its Ω, both times the same nonzero constant. A location
// of 0 adds to the length of Λ, though not to its degree.
//
// It fails if Λ needs more than maxFaults locations, which must be from len(erased) to len(syndromes).
// The results are stored in pair, which must be the zero value.
func solveKeyEquation(f *arith.Field, pair *[2]candidate, syndromes, erased []byte, maxFaults int) (locator, evaluator []byte, ok bool) {
	current, former, faults := &pair[0], &pair[1], len(erased)
	current.init(syndromes, maxFaults)
	for _, location := range erased { // multiply by 1 + X·x
		former.set(current)
		former.timesX()
		arith.Backend.MapAdd(current.terms(), former.terms(), f.Tables().Scale(location))
	}

	// Each term of Λ·S above Ω must be 0. The former candidate is the last one that was too short.
	// It is kept shifted so that its miss lines up with term i, where it can cancel a new miss and
	// spoil no earlier term.
	former.set(current)
	formerMiss := byte(1)
	for i := len(erased); i < len(syndromes); i++ {
		former.timesX()
		miss := current.product()[i]
		if miss == 0 {
			continue
		}
		if needed := i + 1 + len(erased) - faults; needed > faults {
			if needed > maxFaults {
				return nil, nil, false
			}
			// The current candidate is too short, so it becomes the former. Which of the two is added
			// to the other changes the sum only by a constant factor.
			current, former, miss, formerMiss, faults = former, current, formerMiss, miss, needed
		}
		arith.Backend.MapAdd(current.terms(), former.terms(), f.Tables().Scale(f.Quotient(miss, formerMiss)))
	}
	return current.locator()[:faults+1], current.product()[:faults], true
}
