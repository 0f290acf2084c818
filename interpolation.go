package gf256

import (
	"bytes"
	"slices"
)

// Interpolation returns the matrix that takes a polynomial's values at from to its values at to.
// The degree is below len(from). The points in from must be distinct; those in to may be any.
//
// Applied to shares of Shamir's scheme, it gives the secret or further shares.
func (f *Field) Interpolation(from, to []byte) (*Matrix, error) {
	if err := checkDistinct(from); err != nil {
		return nil, err
	}
	m, err := f.zeroMatrix(len(to), len(from))
	if err != nil {
		return nil, err
	}
	nodes := f.nodesOf(slices.Concat(from, to), from)
	f.lagrange(m.entries, nodes[:len(from)], nodes[len(from):])
	for i, point := range to {
		if j := bytes.IndexByte(from, point); j >= 0 { // the value is one of those given
			clear(m.row(i))
			m.row(i)[j] = 1
		}
	}
	return m, nil
}

// A polynomial p is known at some points, and its degree is below their number. Let g(a) be the
// product of a + x over those points x, other than a itself. Lagrange's formula then says
//
//	p(t) = Σ p(x) · g(t) / (g(x)·(t + x))    over the known x
//
// To get the same for w(a)·p(a), with any nonzero weights w, multiply g by w.

// A node is a point a, with the logarithm of g(a).
type node struct{ point, logG byte }

// nodesOf returns the node of each point, for a polynomial that is known at the points known.
func (f *Field) nodesOf(points, known []byte) []node {
	nodes := make([]node, len(points))
	for i, a := range points {
		nodes[i] = node{a, byte(f.logDistance(a, known) % units)}
	}
	return nodes
}

// logDistance returns a logarithm of the product of a + x over the points x other than a.
func (f *Field) logDistance(a byte, points []byte) (sum uint32) {
	log := &f.log
	for _, x := range points {
		sum += uint32(log[a^x]) // the table has 0 for 0, which leaves a itself out
	}
	return sum
}

// lagrange fills in the matrix of the formula. The row for a point that is known is meaningless.
func (f *Field) lagrange(entries []byte, known, wanted []node) {
	for i, t := range wanted {
		f.lagrangeRow(entries[i*len(known):], known, t)
	}
}

// The next two loops stay calls: inlined, they run out of registers, and short shards would show it.

// exchange updates the nodes for knowing the polynomial at the points gained, in place of those lost.
//
//go:noinline
func (f *Field) exchange(nodes []node, lost, gained []byte) {
	const minusOne = units - 1
	for i := range nodes {
		n := &nodes[i]
		n.logG = byte((uint32(n.logG) + f.logDistance(n.point, gained) + minusOne*f.logDistance(n.point, lost)) % units)
	}
}

//go:noinline
func (f *Field) lagrangeRow(row []byte, known []node, t node) {
	exp, log, top := &f.exp, &f.log, uint(t.logG)+2*units
	row = row[:len(known)]
	for j, x := range known {
		row[j] = exp[(top-uint(x.logG)-uint(log[t.point^x.point]))%uint(len(exp))]
	}
}
