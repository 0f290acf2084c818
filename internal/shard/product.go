package shard

import (
	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fft"
	"github.com/gf256/gf256/internal/kernel"
)

// A product describes how to compute the shards Dst from the shards Src, at the offsets [From, To). It uses its plan
// if it has one, and otherwise the matrix Coeffs. [Code.write] stores the results, and [Code.compare] checks them.
//
// Callers assign the fields of a variable. The compiler would build a composite literal elsewhere and then copy it,
// which measurably slows calls on short shards.
type product struct {
	kernel.Combination
	plan *fft.Plan
}

// heapCopy returns a copy of p for other goroutines to use, so that p, its lists and its plan can stay on the stack.
// The copy refers to the same shards. Its offsets are not set.
func (p *product) heapCopy() *product {
	shared := &product{Combination: kernel.Combination{
		Dst: heapCopy(p.Dst), Src: heapCopy(p.Src), Coeffs: heapCopy(p.Coeffs),
		Stride: p.Stride, Add: p.Add, Symmetry: p.Symmetry,
	}}
	if p.plan != nil {
		plan := *p.plan
		shared.plan = &plan
	}
	return shared
}

// part returns a copy of p for the offsets [from, to).
func (p product) part(from, to int) *product {
	p.From, p.To = from, to
	return &p
}

// write computes p, and stores the results in p.Dst.
//
// If c allows several goroutines, p.From must be 0. Each worker calls write again for its range, with a Code that
// allows no further goroutines, so a range is never partitioned again.
func (c *Code) write(p *product) {
	d := c.partition(p.To, len(p.Dst)+len(p.Src))
	switch {
	case d.workers > 1:
		shared, serial := p.heapCopy(), &Code{field: c.field}
		d.forEachRange(func(_, from, to int) { serial.write(shared.part(from, to)) })
	case p.plan != nil:
		p.plan.Apply(p.Dst, p.Src, p.From, p.To)
	default:
		arith.Backend.Apply(&p.Combination, c.field.Tables())
	}
}

// compare returns p.To if p.Dst already holds what write would store there. Otherwise it returns an offset at or
// before the first difference. It shares the work among goroutines as write does.
func (c *Code) compare(p *product) int {
	d := c.partition(p.To, len(p.Dst)+len(p.Src))
	switch {
	case d.workers > 1:
		shared, serial := p.heapCopy(), &Code{field: c.field}
		return d.search(comparePiece, func(_, from, to int) int { return serial.compare(shared.part(from, to)) })
	case p.plan != nil:
		return p.plan.Agree(p.Dst, p.Src, p.From, p.To)
	}
	var scratch kernel.CompareScratch
	for from, to := range pieces(p.From, p.To, kernel.CompareSpan) {
		start := max(p.From, min(from, to-kernel.MinWidth)) // on most back ends, fewer bytes would take far longer
		span := &kernel.Combination{
			Dst: p.Dst, Src: p.Src, Coeffs: p.Coeffs, Stride: p.Stride, Symmetry: p.Symmetry, From: start, To: to,
		}
		if !arith.Backend.Matches(span, nil, &scratch, c.field.Tables()) {
			return from
		}
	}
	return p.To
}
