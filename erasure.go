package gf256

import (
	"fmt"
	"slices"
)

// maxShards is the most shards, data and parity together: each needs an element of its own.
const maxShards = 256

// A ShardFormat says which library's parity bytes to match. All use the field of [QR].
//
// Shards do not record their format, so store it with them. With the wrong one, Reconstruct gives wrong
// bytes without an error, however many shards are spare, and [ErasureCode.Correct] may rewrite healthy
// shards. To test a guess, call [ErasureCode.Verify] on a whole set.
type ShardFormat int

const (
	BackblazeShards ShardFormat = iota + 1 // klauspost's default too: the points 0, 1, 2, 3, ...
	CauchyShards                           // ISA-L's gf_gen_cauchy1_matrix; klauspost's WithCauchyMatrix
	ZfecShards                             // zfec's library and Storj's infectious: the points 0, 1, 2, 4, 8, ...
)

// String returns the name of the constant.
func (format ShardFormat) String() string {
	switch format {
	case BackblazeShards:
		return "BackblazeShards"
	case CauchyShards:
		return "CauchyShards"
	case ZfecShards:
		return "ZfecShards"
	}
	return fmt.Sprintf("ShardFormat(%d)", int(format))
}

// An ErasureCode adds parity shards to data shards, so that as many shards as it adds can be lost
// and rebuilt. With parity to spare, it can also find shards that are wrong.
//
// Its methods take a list with one entry for each shard, the data first. A shard of length 0 is
// missing; if it is to be written, its capacity is used where that suffices. The others must have
// equal lengths. A wrong count, unequal lengths, or an output that overlaps another shard is
// [ErrInvalid]. A call that fails has changed neither the list nor any shard.
//
// At each offset, shard i holds w[i]·p(x[i]), for points x and a polynomial p of degree below the
// number of data shards. The weights w are 1, except for [CauchyShards].
//
// In Split, Encode, Reconstruct and ReconstructData, no branch or memory index depends on the bytes in
// the shards. Verify and Correct make no such promise.
//
// Get one from [NewErasureCode] or [Field.ErasureCode], and share it among any number of goroutines.
// The zero value returns [ErrInvalid], verifies nothing, and panics in Matrix.
type ErasureCode struct {
	field        *Field
	format       ShardFormat // 0 for points that the user chose
	data, parity int
	nodes        []node  // of each shard, given the data shards
	matrix       *Matrix // the identity, above the rows of the parity

	allShards, parityShards byteSet

	checks paddedMatrix // row i is what shard i adds to each syndrome
	finder faultFinder  // its places are the shards
}

// NewErasureCode returns the code with the given numbers of shards: at least 1 of each kind, and at
// most 256 in all. Other numbers, or an unknown format, are [ErrInvalid].
func NewErasureCode(data, parity int, format ShardFormat) (*ErasureCode, error) {
	if data < 1 || parity < 1 || data > maxShards-parity {
		return nil, errorf(ErrInvalid,
			"%d data and %d parity shards: there must be at least 1 of each, and at most %d in all", data, parity, maxShards)
	}
	f, points := QR(), make([]byte, data+parity)
	for i := range points {
		points[i] = byte(i)
	}
	switch format {
	case BackblazeShards, CauchyShards:
	case ZfecShards:
		copy(points[1:], f.exp[:])
	default:
		return nil, errorf(ErrInvalid, "unknown %v: use BackblazeShards, CauchyShards or ZfecShards", format)
	}
	return f.newErasureCode(data, points, format), nil
}

// ErasureCode returns the code in which shard i holds a polynomial's values at points[i], and the first
// data shards are the data. The points must be distinct, and more than data, which is at least 1.
// Otherwise the error is [ErrInvalid].
//
// Shares of Shamir's scheme are such shards, so Correct finds a forged share among enough good ones.
func (f *Field) ErasureCode(data int, points []byte) (*ErasureCode, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if data < 1 || data >= len(points) {
		return nil, errorf(ErrInvalid,
			"%d data shards and %d points: there must be at least 1 data shard, and more points than that", data, len(points))
	}
	if err := checkDistinct(points); err != nil {
		return nil, err
	}
	return f.newErasureCode(data, slices.Clone(points), 0), nil
}

func (f *Field) newErasureCode(data int, points []byte, format ShardFormat) *ErasureCode {
	n := len(points)
	c := &ErasureCode{field: f, format: format, data: data, parity: n - data, nodes: f.nodesOf(points, points[:data])}
	if format == CauchyShards {
		for i := range c.nodes {
			c.nodes[i].logG = 0 // the weights are 1/g, which leaves 1/(t + x) in Lagrange's formula
		}
	}
	c.matrix = &Matrix{f, n, data, make([]byte, n*data)}
	for i := range n {
		if c.allShards.add(byte(i)); i < data {
			c.matrix.row(i)[i] = 1
		} else {
			c.parityShards.add(byte(i))
		}
	}
	f.lagrange(c.parityEntries(), c.nodes[:data], c.nodes[data:])

	// Over all the points, Σ q(x) / Π(x + the others) is the coefficient of x^(n-1) in q. So it is 0 for
	// q = x^j·p, with any j below the parity. Those sums are the syndromes.
	factors := make([]byte, n)
	for i, x := range c.nodes {
		factors[i] = f.Exp(int(x.logG) + int(f.logDistance(x.point, points[data:]))) // w(x)·Π(x + the others)
	}
	c.checks = f.tabulatePadded(n, c.parity, func(i, j int) byte { return f.Mul(f.inv[factors[i]], f.Pow(points[i], uint(j))) })
	c.finder = f.newFaultFinder(points, factors, c.parity)
	return c
}

func (c *ErasureCode) parityEntries() []byte { return c.matrix.entries[c.data*c.data:] }

var errZeroErasureCode error = &detailedError{ErrInvalid, "ErasureCode is not initialized: use NewErasureCode"}

func (c *ErasureCode) check() error {
	if c == nil || c.field == nil {
		return errZeroErasureCode
	}
	return nil
}

// Size returns the numbers of data and parity shards.
func (c *ErasureCode) Size() (data, parity int) { return c.data, c.parity }

// Matrix returns the matrix whose row i makes shard i from the data shards.
func (c *ErasureCode) Matrix() *Matrix {
	panicOn(c.check())
	return c.matrix
}

// String returns the parameters on one line.
func (c *ErasureCode) String() string {
	if c.check() != nil {
		return "invalid ErasureCode"
	}
	kind := c.format.String()
	if c.format == 0 {
		kind = fmt.Sprintf("points %x", c.finder.locations)
	}
	return fmt.Sprintf("ErasureCode(%d+%d, modulus %#x, %s)", c.data, c.parity, c.field.modulus, kind)
}
