package fft

import (
	"sort"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

// A route is represented by the level of its plan, or by one of these constants.
const (
	ByMatrix = 0  // the plain matrix, with no plan
	ByCost   = -1 // only for Forced: each job takes the route with the lowest estimate
)

// Forced is the route that every job takes if it can, whatever the cost. Only tests and the calibrate command change
// Forced, and they do so before they make a Router.
var Forced = ByCost

// choose returns the route for one call on n offsets, and the cost of that route. A job that no plan can do is ruled
// out here, and not by its estimate. So wrong weights can make a call slow, but never incorrect.
func choose(known, wanted []Node, n int) (level int, _ cost) {
	switch {
	case n < MinLength || len(wanted) == 0:
		return ByMatrix, cost{}
	case Forced != ByCost:
		return Forced, cost{}
	}
	return cheapest(known, wanted, n)
}

// A Router chooses the routes for one code. The zero value always chooses the matrix.
type Router struct {
	Basis    *Basis // nil if the code has too few shards to gain from any plan
	encoding *Plan  // nil if the matrix encodes faster at every length
	shortest int    // the shortest length of slices for which the plan encodes faster
}

// NewRouter returns the router for a code with the given nodes, whose parity matrix has the given symmetry.
// If a plan encodes long slices faster than the matrix does, NewRouter makes that plan for every encoding to reuse.
//
// Encoding long slices is the job that suits a plan best: no other job has more wanted points, and every other job
// must make its own plan. So if no plan beats a matrix without symmetry at that job, the router never tries a plan.
// The symmetry counts only in the choice for encoding, because the other jobs do not use it.
//
// For codes with as many parity shards as data shards, the consecutive points of the Backblaze and Cauchy formats
// mostly get a plan from 12+12 on avx2, and from about 20+20 on avx512-gfni. The scattered points of zfec, and those
// of Jerasure, get a plan only in far wider codes.
func NewRouter(f *arith.Field, data, parity []Node, symmetry kernel.Symmetry) Router {
	const long = 1 << 20
	level, plan := choose(data, parity, long)
	if level == ByMatrix {
		return Router{}
	}
	r := Router{Basis: NewBasis(f)}
	matrix := costOfMatrix(len(data), len(parity), symmetry)
	shortest := sort.Search(long, func(n int) bool { return plan.reused(n) < matrix.reused(n) })
	if shortest < long {
		r.encoding, r.shortest = new(Plan), max(MinLength, shortest)
		r.encoding.Init(r.Basis, level, data, parity)
	}
	return r
}

// Encoding returns the plan that computes the parity from data slices of n bytes. It returns nil if the matrix should
// be used instead.
func (r *Router) Encoding(n int) *Plan {
	if n < r.shortest {
		return nil
	}
	return r.encoding
}

// Level returns the route for one call on slices of n bytes that must make its own matrix or plan.
// The result is [ByMatrix], or a level for [Plan.Init].
func (r *Router) Level(known, wanted []Node, n int) (level int) {
	if r.Basis != nil {
		level, _ = choose(known, wanted, n)
	}
	return level
}
