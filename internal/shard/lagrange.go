package shard

import (
	"bytes"
	"slices"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fft"
)

// Interpolation fills in, row by row, the matrix that takes a polynomial's values at the distinct points
// from to its values at the points to.
func Interpolation(f *arith.Field, entries, from, to []byte) {
	nodes := nodesOf(f, slices.Concat(from, to), from)
	lagrange(f, entries, nodes[:len(from)], nodes[len(from):])
	for i, point := range to {
		if j := bytes.IndexByte(from, point); j >= 0 { // the value is one of those given
			row := entries[i*len(from):][:len(from)]
			clear(row)
			row[j] = 1
		}
	}
}

// A polynomial p is known at some points, and its degree is below their number. Let g(a) be the
// product of a + x over those points x, other than a itself. Lagrange's formula then says
//
//	p(t) = Σ p(x) · g(t) / (g(x)·(t + x))    over the known x
//
// To get the same for w(a)·p(a), with any nonzero weights w, multiply g by w.

// A node is a point a, with the logarithm of g(a).
type node = fft.Node

// nodesOf returns the node of each point, for a polynomial that is known at the points known.
func nodesOf(f *arith.Field, points, known []byte) []node {
	nodes := make([]node, len(points))
	for i, a := range points {
		nodes[i] = node{Point: a, LogG: byte(logDistance(f, a, known) % arith.Units)}
	}
	return nodes
}

// logDistance returns a logarithm of the product of a + x over the points x other than a.
func logDistance(f *arith.Field, a byte, points []byte) (sum uint32) {
	for _, x := range points {
		sum += uint32(f.Log(a ^ x)) // Log gives 0 for 0, which leaves a itself out
	}
	return sum
}

// lagrange fills in the matrix of the formula. The row for a point that is known is meaningless.
func lagrange(f *arith.Field, entries []byte, known, wanted []node) {
	for i, t := range wanted {
		lagrangeRow(f, entries[i*len(known):], known, t)
	}
}

// A swap is knowing the polynomial at one point in place of another.
type swap struct{ lost, gained byte }

// The next two loops stay calls: inlined, they run out of registers, and short shards would show it.

// exchange updates the nodes for the swaps. The logarithm is 0 for 0, which leaves a node's own point out.
// It sums for four neighbouring points at once, in 16 bits each, which hold the most swaps that there can be.
//
//go:noinline
func exchange(f *arith.Field, nodes []node, swaps []swap) {
	var sums [256 / 4]uint64 // 0 until it is computed
	logs, start := f.FourLogs(), uint64(len(swaps))*arith.Units*0x0001_0001_0001_0001
	for i, n := range nodes {
		sum := sums[n.Point/4]
		if first := n.Point &^ 3; sum == 0 {
			sum = start
			for _, s := range swaps {
				sum += logs[first^s.gained] - logs[first^s.lost]
			}
			sums[n.Point/4] = sum
		}
		nodes[i].LogG = byte((uint32(n.LogG) + uint32(uint16(sum>>(n.Point%4*16)))) % arith.Units)
	}
}

//go:noinline
func lagrangeRow(f *arith.Field, row []byte, known []node, t node) {
	top := uint(t.LogG) + 2*arith.Units
	row = row[:len(known)]
	for j, x := range known {
		row[j] = f.Antilog(top - uint(x.LogG) - f.Log(t.Point^x.Point))
	}
}
