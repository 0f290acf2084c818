package shard

import (
	"bytes"
	"slices"

	"github.com/gf256/gf256/internal/arith"
)

// Lagrange's formula makes the parity matrix of every Code a Cauchy matrix with scaled rows and columns:
//
//	A[i][j] = g(t[i]) / (g(x[j])·(t[i] + x[j]))    for parity shard i and data shard j
//
// This file goes the other way, from the matrix to the points and to g (Roth and Seroussi, 1985).

// CodeOfParity returns the code whose parity matrix has the given entries, row after row, if there is one.
// The matrix has at most MaxShards rows and columns together.
func CodeOfParity(f *arith.Field, data int, entries []byte) (_ Code, ok bool) {
	if slices.Contains(entries, 0) {
		return Code{}, false
	}
	parity, entry := len(entries)/data, func(i, j int) byte { return entries[i*data+j] }
	points := Counting(data + parity) // with one row or one column, any points will do
	if min(data, parity) > 1 {
		if points, ok = pointsOf(f, data, parity, entry); !ok {
			return Code{}, false
		}
	}
	c := codeOf(f, data, scaledNodes(f, data, points, entry))
	return c, bytes.Equal(c.parityEntries, entries)
}

// NewJerasureCode returns the code of the points 0, 1, 2, ... with the last one at infinity, scaled so
// that the first row and the first column of its parity matrix are all 1.
func NewJerasureCode(f *arith.Field, data, parity int) Code {
	// Sending every point x to 1/(x + last) changes only the scales. It takes infinity to 0, as Inv does last.
	points := Counting(data + parity)
	last := points[len(points)-1]
	for i, x := range points {
		points[i] = f.Inv(x ^ last)
	}
	if parity == 0 {
		return NewCode(f, data, points)
	}
	return codeOf(f, data, scaledNodes(f, data, points, func(_, _ int) byte { return 1 }))
}

// Counting returns the points 0 to n-1.
func Counting(n int) []byte {
	points := make([]byte, n)
	for i := range points {
		points[i] = byte(i)
	}
	return points
}

// scaledNodes chooses g so that the first row and the first column of A have the given entries.
func scaledNodes(f *arith.Field, data int, points []byte, entry func(i, j int) byte) []node {
	x, t := points[:data], points[data:]
	g := make([]byte, len(points))
	for j := range x {
		g[j] = f.Inv(f.Mul(entry(0, j), t[0]^x[j])) // which makes g(t[0]) = 1
	}
	for i := range t {
		g[data+i] = f.Mul(f.Mul(entry(i, 0), t[i]^x[0]), g[0])
	}
	nodes := make([]node, len(points))
	for i, point := range points {
		nodes[i] = node{Point: point, LogG: byte(f.Log(g[i]))}
	}
	return nodes
}

// pointsOf returns distinct points that fit the first two rows and columns of A, if there are any.
//
// Give a point x with the scale s the vector s·(1 + c·x, x), for some constant c. The determinant of two
// such vectors is s·s'·(x + x'), the form of 1/A[i][j]. So it suffices to find vectors whose determinants
// are those of the inverted entries, and a c that leaves none of them with the scale 0.
func pointsOf(f *arith.Field, data, parity int, entry func(i, j int) byte) (points []byte, ok bool) {
	type vector struct{ a, b byte }
	det := func(u, v vector) byte { return f.Mul(u.a, v.b) ^ f.Mul(u.b, v.a) }
	inverted := func(i, j int) byte { return f.Inv(entry(i, j)) }

	var vectors []vector
	for j := range data {
		vectors = append(vectors, vector{inverted(0, j), inverted(1, j)})
	}
	v0, v1 := vectors[0], vectors[1]
	if det(v0, v1) == 0 {
		return nil, false
	}
	for i := range parity { // by Cramer's rule, det(v0, v1)·v = det(v, v1)·v0 + det(v, v0)·v1
		of0, of1 := f.Quotient(inverted(i, 1), det(v0, v1)), f.Quotient(inverted(i, 0), det(v0, v1))
		vectors = append(vectors, vector{f.Mul(of0, v0.a) ^ f.Mul(of1, v1.a), f.Mul(of0, v0.b) ^ f.Mul(of1, v1.b)})
	}

	// The second parity shard has the vector (1, 0), so the others rule out at most 255 values of c.
	z := vector{0, 1}
	for slices.ContainsFunc(vectors, func(v vector) bool { return det(v, z) == 0 }) {
		z.a++
	}
	var seen arith.Set
	for _, v := range vectors {
		point := f.Mul(v.b, f.Inv(det(v, z)))
		seen.Add(point)
		points = append(points, point)
	}
	return points, seen.Len() == len(points)
}
