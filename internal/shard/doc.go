// Package shard is the algebra of erasure codes: it encodes, verifies, rebuilds and repairs shards.
//
// Each shard of a [Code] has a point, which is an element of the field, and a nonzero weight. At each offset, the
// data shards determine one polynomial p whose degree is below their number. The shard with the point x and the
// weight w holds the byte w·p(x) at that offset. Any shards that are as many as the data shards determine the same p.
// So encoding and rebuilding are one problem: given p at some points, find p at other points. Lagrange's formula
// solves that problem, and the package never inverts a matrix.
//
// # Terms
//
//   - The known shards are the inputs of Lagrange's formula, and the wanted shards are its outputs.
//   - A node is a shard's point, together with the shard's factor g in the formula. See lagrange.go.
//   - A route is one of several algorithms that give the same bytes. Here the formula is computed either as a
//     matrix product or by the fast Fourier transform (FFT) of package fft, which also chooses between the two.
//   - A plan is the prepared FFT for one set of known and wanted shards.
//   - A shard is missing if the caller does not have it, and present otherwise. A present shard is wrong if any
//     of its bytes is damaged.
//   - The spare shards are the present shards beyond the number that determines p.
//   - Shards agree at an offset if one polynomial p fits all their bytes there.
//   - A scrub searches for wrong shards, and may repair them. [Code.Correct] and [Code.Check] are scrubs.
//   - A misfit is a shard that seems wrong, but looks like a healthy shard of another order or format.
//   - A span is up to [kernel.CompareSpan] consecutive offsets, which are compared at once.
//   - A range is the consecutive offsets that one goroutine, a worker, takes at a time.
//
// # Files
//
// Read lagrange.go first, for the formula. Then code.go builds a Code, rebuild.go encodes and rebuilds, and
// product.go hands the work to a kernel or a plan. A scrub begins in correct.go, and scrub.go has its algorithm.
// The other files can wait: misfit.go and formula.go recognize misfits, list.go manages the caller's slices,
// partition.go shares long shards among workers, and points.go finds the points of a given parity matrix.
//
// Callers check the shape of a [List], and that enough shards are present. This package checks for overlap,
// because the outputs get their memory here.
package shard
