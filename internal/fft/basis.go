// Package fft sums Lagrange's formula, as package shard has it, by the additive FFT of Lin, Chung and Han
// (2014). That gives the bytes of the matrix for fewer multiplications, if there are many points:
//
//	p(t) = g(t) · Σ e(x)/(t + x)    over the known points x, where e(x) = p(x)/g(x); elsewhere e is 0
//
// A block of level l is 2^l points from a multiple of 2^l on. Let s_l be the polynomial of degree 2^l that is
// 0 on the first block and 1 on the second. It is linear: s_l(a + b) = s_l(a) + s_l(b). So it is constant on
// each block, and its derivative is a constant too, its slope.
//
// Choose a level m. On each block X, let P_X be the polynomial of degree below 2^m that has the values e.
// Lagrange's formula for P_X itself then gives X's part of the sum:
//
//	Σ e(x)/(t + x) = P_X(t) · slope_m/s_m(t + X)    for a t outside X
//	Σ e(x)/(t + x) = P_X'(t)                        for a t in X, where e(t) = 0
//
// The fraction is the same for every t of a block T. So on T, the whole sum is one polynomial Q_T, and there
// are three stages: up from e to the coefficients of each P_X, a small matrix from those to each Q_T, and down
// to its values. At level 0 that is the plain matrix, and at level 8 one large transform.
//
// The coefficients are those of the products of the s_l. Write P = low + s_l·high, for halves of degree below
// 2^l. On a block where s_l = w, and the next where s_l = w + 1, P is low + w·high, and that plus high. This
// is the butterfly, which halves the problem. And P' = low' + s_l·high' + slope_l·high.
package fft

import "github.com/gf256/gf256/internal/arith"

// These bound the level of a plan.
const (
	MinLevel = 2 // that of the smallest butterfly that reads slices
	MaxLevel = 8
)

// A Basis is the polynomials s_l of one field.
type Basis struct {
	field *arith.Field
	s     [MaxLevel][256]byte // s[l][x] = s_l(x), where x begins a block of level l
	slope [MaxLevel]byte
}

// NewBasis starts from s_0 = x. The next is s_l·(s_l + 1), which is 0 on two blocks, scaled.
func NewBasis(f *arith.Field) *Basis {
	b := &Basis{field: f, slope: [MaxLevel]byte{1}}
	for x := range 256 {
		b.s[0][x] = byte(x)
	}
	for l := 1; l < MaxLevel; l++ {
		unscaled := func(x int) byte { return f.Mul(b.s[l-1][x], b.s[l-1][x]^1) }
		scale := f.Inv(unscaled(1 << l))
		for x := 0; x < 256; x += 1 << l {
			b.s[l][x] = f.Mul(scale, unscaled(x))
		}
		b.slope[l] = f.Mul(scale, b.slope[l-1])
	}
	return b
}

// A Node is a point a, with the logarithm of g(a).
type Node struct{ Point, LogG byte }

// blocks holds, for each level from MinLevel on, the first points of the blocks that have any of some nodes.
type blocks [MaxLevel + 1]arith.Set

func (b *blocks) add(nodes []Node) {
	for _, n := range nodes {
		for l := MinLevel; l <= MaxLevel && !b[l].Has(n.Point>>l<<l); l++ {
			b[l].Add(n.Point >> l << l)
		}
	}
}
