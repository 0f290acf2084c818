package gf256

import (
	"cmp"
	"fmt"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/shard"
)

// Split returns new shards: a copy of data in equal parts, padded with zeros, and then their parity.
// Keep len(data) with them, to cut the padding off again. Empty data is [ErrInvalid].
func (c *ErasureCode) Split(data []byte) ([][]byte, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if len(data) == 0 {
		return nil, errorf(ErrInvalid, "there is no data to split")
	}
	shards, size := make([][]byte, c.matrix.rows), (len(data)-1)/c.matrix.cols+1
	for i := range shards {
		shards[i] = make([]byte, size)
		data = data[copy(shards[i], data):]
	}
	return shards, c.Encode(shards)
}

// Encode overwrites the parity shards with the parity of the data shards. A missing data shard is
// [ErrInvalid]. Encode allocates only for a missing parity shard that lacks the capacity.
func (c *ErasureCode) Encode(shards [][]byte) error {
	size, missing, err := c.inspect(shards)
	if err != nil {
		return err
	}
	if lost := missing.Minus(c.code.ParityShards()); !lost.IsEmpty() {
		return errorf(ErrInvalid, "data shard %d is empty", lost.List(new(arith.Vector))[0])
	}
	return explain(c.code.Encode(shards, size, missing))
}

// Verify reports whether the parity shards are those of the data shards. It is false if any shard is
// missing or misshapen. It does not allocate.
func (c *ErasureCode) Verify(shards [][]byte) bool {
	size, missing, err := c.inspect(shards)
	return err == nil && missing.IsEmpty() && c.code.Verify(shards, size)
}

// Reconstruct rebuilds the missing shards. It trusts the others: if one may be wrong, use
// [ErasureCode.Correct]. More missing shards than there are parity shards is [ErrUncorrectable].
//
// It allocates only for a missing shard that lacks the capacity.
func (c *ErasureCode) Reconstruct(shards [][]byte) error {
	size, missing, err := c.inspectToRebuild(shards)
	if err != nil {
		return err
	}
	return explain(c.code.Rebuild(shards, size, missing, missing))
}

// ReconstructData is like [ErasureCode.Reconstruct], but leaves missing parity shards missing.
func (c *ErasureCode) ReconstructData(shards [][]byte) error {
	size, missing, err := c.inspectToRebuild(shards)
	if err != nil {
		return err
	}
	return explain(c.code.Rebuild(shards, size, missing, missing.Minus(c.code.ParityShards())))
}

// Correct rebuilds the missing shards, and also finds and repairs wrong ones. It returns the indexes
// of those that it changed, in ascending order; missing ones are not listed. It succeeds whenever
//
//	2·wrong + missing <= parity
//
// at every offset. Different shards may be wrong at different offsets.
//
// A nil error means that the shards now verify, and at each offset lie within that distance of what
// came in. Worse damage usually gets [ErrUncorrectable], and then nothing is written. But it can also
// land near other valid shards, which Correct then returns. With no shard to spare, it checks nothing.
//
// Two shards that are swapped are two wrong shards. With two parity shards they can look like one wrong
// shard at every offset, and Correct then overwrites a good one. Store a checksum with each shard that
// covers its index too, or keep three shards spare, which always exposes a swap.
//
// Any shard may be written, so no two may overlap. The time is linear in their length: about that of
// Encode where the same few shards are wrong, and several hundred times that where each offset has
// others. Correct keeps no copy of the shards.
func (c *ErasureCode) Correct(shards [][]byte) (changed []int, err error) {
	size, missing, err := c.inspectToRebuild(shards)
	if err != nil {
		return nil, err
	}
	changed, err = c.code.Correct(shards, size, missing)
	return changed, explain(err)
}

// explain turns an error of package shard into one of this package.
func explain(err error) error {
	switch err := err.(type) {
	case shard.Overlap:
		return overlapError(shardName(err.Written), shardName(err.Other))
	case shard.Hopeless:
		return errorf(ErrUncorrectable, "%v of the shards", err)
	}
	return err
}

func shardName(i int) string { return fmt.Sprint("shard ", i) }

func unequalShards(shards [][]byte) error {
	lengths := lengthsOf(shards)
	for i, n := range lengths {
		lengths[i] = cmp.Or(n, -1) // a missing shard is not at fault
	}
	return unequalLengths(lengths, shardName)
}

// inspect checks the shape of shards, and returns the length of those that are present.
func (c *ErasureCode) inspect(shards [][]byte) (size int, missing arith.Set, err error) {
	if err := c.check(); err != nil {
		return 0, missing, err
	}
	if data, parity := c.Size(); len(shards) != data+parity {
		return 0, missing, errorf(ErrInvalid,
			"a %d+%d code needs a list of %d shards, not %d", data, parity, data+parity, len(shards))
	}
	for i, s := range shards {
		switch {
		case len(s) == 0:
			missing.Add(byte(i))
		case len(s) == size:
		case size == 0:
			size = len(s)
		default:
			return 0, missing, unequalShards(shards)
		}
	}
	return size, missing, nil
}

// inspectToRebuild is inspect, and also checks that enough shards are present.
func (c *ErasureCode) inspectToRebuild(shards [][]byte) (size int, missing arith.Set, err error) {
	size, missing, err = c.inspect(shards)
	if left := len(shards) - missing.Len(); err == nil && left < c.matrix.cols {
		err = errorf(ErrUncorrectable, "%d shards are left, and %d are needed", left, c.matrix.cols)
	}
	return size, missing, err
}
