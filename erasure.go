package gf256

import (
	"fmt"

	"github.com/gf256/gf256/internal/shard"
)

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
	code   shard.Code
	matrix *Matrix // the identity, above the rows of the parity
	kind   string  // where the code came from, for String
}

// NewErasureCode returns the code with the given numbers of shards: at least 1 of each kind, and at
// most 256 in all. Other numbers, or an unknown format, are [ErrInvalid].
func NewErasureCode(data, parity int, format ShardFormat) (*ErasureCode, error) {
	if data < 1 || parity < 1 || data > shard.MaxShards-parity {
		return nil, errorf(ErrInvalid,
			"%d data and %d parity shards: there must be at least 1 of each, and at most %d in all", data, parity, shard.MaxShards)
	}
	f, points := QR(), make([]byte, data+parity)
	for i := range points {
		points[i] = byte(i)
	}
	build := shard.NewCode
	switch format {
	case BackblazeShards:
	case CauchyShards:
		build = shard.NewCauchyCode
	case ZfecShards:
		for i := range points[1:] {
			points[1+i] = f.Exp(i)
		}
	default:
		return nil, errorf(ErrInvalid, "unknown %v: use BackblazeShards, CauchyShards or ZfecShards", format)
	}
	return f.newErasureCode(build(&f.arith, data, points), format.String()), nil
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
	return f.newErasureCode(shard.NewCode(&f.arith, data, points), fmt.Sprintf("points %x", points)), nil
}

func (f *Field) newErasureCode(code shard.Code, kind string) *ErasureCode {
	data, parity := code.Size()
	return &ErasureCode{code, &Matrix{f, data + parity, data, code.Matrix()}, kind}
}

var errZeroErasureCode error = &detailedError{ErrInvalid, "ErasureCode is not initialized: use NewErasureCode"}

func (c *ErasureCode) check() error {
	if c == nil || c.matrix == nil {
		return errZeroErasureCode
	}
	return nil
}

// Size returns the numbers of data and parity shards.
func (c *ErasureCode) Size() (data, parity int) { return c.code.Size() }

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
	data, parity := c.Size()
	return fmt.Sprintf("ErasureCode(%d+%d, modulus %#x, %s)", data, parity, c.matrix.field.Modulus(), c.kind)
}
