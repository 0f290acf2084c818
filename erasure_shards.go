package gf256

import (
	"fmt"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/shard"
)

// Encode computes the parity shards from the data shards, and overwrites whatever the parity shards
// held. The parity shards may be missing from the list. Encode allocates only for a missing parity
// shard that lacks the capacity. It returns [ErrInvalid] if a data shard is missing.
func (c *ErasureCode) Encode(shards [][]byte) error {
	list := shard.List{Shards: shards}
	if err := c.inspect(&list); err != nil {
		return err
	}
	if !list.Missing.IsEmpty() { // The usual call has every shard, and is faster without this check.
		if err := c.checkHasData(&list); err != nil {
			return err
		}
	}
	return explain(c.code.Encode(&list))
}

// Accumulate adds the contribution of one data shard to the parity shards. The argument data holds
// the bytes of that shard, and index is its position among the data shards. The list parity has only
// the parity shards, and each of them must be as long as data. Accumulate has two uses:
//
//   - To encode one data shard at a time, start with parity shards that are all zeros. Then call
//     Accumulate once for each data shard, in any order.
//   - To update the parity after a data shard has changed, pass the XOR of the shard's old and new
//     bytes. You can also call Accumulate twice, with the old bytes and then the new bytes. Between
//     those two calls, the parity is invalid.
//
// To work on a part of a data shard, pass the same part of each parity shard.
//
// Accumulate reads data only once, and does not allocate. It returns [ErrInvalid] if data is empty,
// or if index is not the position of a data shard.
func (c *ErasureCode) Accumulate(parity [][]byte, index int, data []byte) error {
	if err := c.check(); err != nil {
		return err
	}
	dataShards, parityShards := c.Size()
	if len(parity) != parityShards {
		return errorf(ErrInvalid,
			"a %d+%d code needs a list of %[2]d parity shards, not %d", dataShards, parityShards, len(parity))
	}
	if err := checkIndex("data shard", index, dataShards); err != nil {
		return err
	}
	if len(data) == 0 {
		return errorf(ErrInvalid, "data shard %d is empty", index)
	}
	name := func(i int) string {
		if i < len(parity) {
			return fmt.Sprintf("parity[%d]", i)
		}
		return "data"
	}
	if err := checkOperands(parity, [][]byte{data}, name); err != nil {
		return err
	}
	c.code.Accumulate(parity, index, data)
	return nil
}

// Verify reports whether the parity shards match the data shards. It returns false if a shard is
// missing, if the shards differ in length, or if the list has the wrong number of entries. It does
// not allocate.
func (c *ErasureCode) Verify(shards [][]byte) bool {
	list := shard.List{Shards: shards}
	return c.inspect(&list) == nil && list.Missing.IsEmpty() && c.code.Verify(&list)
}

// Reconstruct rebuilds the missing shards, and stores them in the list. It trusts the shards that are
// present. If one of them may be wrong, use [ErasureCode.Correct].
//
// Reconstruct returns [ErrUncorrectable] if more shards are missing than the code has parity shards.
// It allocates only for a missing shard that lacks the capacity.
func (c *ErasureCode) Reconstruct(shards [][]byte) error {
	list := shard.List{Shards: shards}
	if err := c.inspect(&list); err != nil {
		return err
	}
	return c.rebuild(&list, list.Missing)
}

// ReconstructData is like [ErasureCode.Reconstruct], but rebuilds only the missing data shards.
func (c *ErasureCode) ReconstructData(shards [][]byte) error {
	list := shard.List{Shards: shards}
	if err := c.inspect(&list); err != nil {
		return err
	}
	return c.rebuild(&list, list.Missing.Minus(c.code.ParityShards()))
}

// ReconstructSome is like [ErasureCode.Reconstruct], but rebuilds only the missing shards whose
// indexes are in wanted. Those may be data shards or parity shards, and an index may be repeated.
//
// If every wanted shard is already present, ReconstructSome succeeds no matter how many other shards
// are missing. It returns [ErrInvalid] if an index is out of range.
func (c *ErasureCode) ReconstructSome(shards [][]byte, wanted ...int) error {
	list := shard.List{Shards: shards}
	if err := c.inspect(&list); err != nil {
		return err
	}
	var lost arith.Set
	for _, index := range wanted {
		if err := checkIndex("shard", index, len(shards)); err != nil {
			return err
		}
		if list.Missing.Has(byte(index)) {
			lost.Add(byte(index))
		}
	}
	if lost.IsEmpty() {
		return nil
	}
	return c.rebuild(&list, lost)
}

func (c *ErasureCode) rebuild(list *shard.List, wanted arith.Set) error {
	if err := c.checkEnough(list.Missing, 0); err != nil {
		return err
	}
	return explain(c.code.Rebuild(list, wanted))
}

// Correct finds and repairs the shards that hold wrong bytes, and also rebuilds the missing shards.
// It returns the indexes of the wrong shards, in ascending order. The result does not list the shards
// that were missing.
//
// Repairing a wrong shard uses up two parity shards, and rebuilding a missing shard uses up one. So
// Correct restores damaged shards whenever
//
//	2·wrong + missing <= parity - Reserve
//
// Here Reserve is 0 unless you set it in [ErasureOptions]. The limit applies to each byte offset
// separately, so different shards may be wrong at different offsets.
//
// With more damage than that, Correct usually returns [ErrUncorrectable], and writes nothing. But
// heavy damage can look like slight damage to other data, and Correct then produces that other data
// without an error. In particular, if as many shards are missing as the code has parity shards, nothing
// is left to check with, so Correct accepts any bytes. A Reserve of 1 or more makes that an error.
//
// If healthy shards are in the wrong order, or have another [ShardFormat], one of them can appear to be
// damaged. Repairing it would destroy data, so Correct tests for this mistake, and returns
// ErrUncorrectable. After that error, first check the order and the format. If both are right, and the
// error names a shard, set that shard to nil and call Correct again.
//
// Correct still repairs ordinary damage, such as flipped bits. It repairs a shard that was overwritten
// with garbage, with one repeated byte, or with another shard. It also repairs a parity shard for which
// a call of Accumulate was skipped. But if the data is very repetitive, such damage can occasionally
// look exactly like a wrong order, and Correct then returns the error.
//
// The test is not perfect. It can overlook a wrong order or format if the shards are very short or
// nearly constant, or if more than two shards are misplaced and much of the data is zeros. Correct
// then overwrites a good shard.
//
// Correct may write to any shard, so no two shards may overlap. It copies only short parts of the
// shards. It is fast if the same few shards are wrong throughout, and far slower if the wrong shards
// change at every offset.
func (c *ErasureCode) Correct(shards [][]byte) (changed []int, err error) {
	list := shard.List{Shards: shards}
	if err := c.inspect(&list); err != nil {
		return nil, err
	}
	if err := c.checkEnough(list.Missing, c.options.Reserve); err != nil {
		return nil, err
	}
	changed, err = c.code.Correct(&list)
	return changed, explain(err)
}

// Check returns the indexes of the wrong shards, without repairing them. Its results are the same as
// those of [ErasureCode.Correct], but it writes nothing, and needs no memory for the missing shards.
//
// Unlike [ErasureCode.Verify], Check works when some shards are missing. It does not report a missing
// shard as wrong. So Check can succeed, and list no shard, although Verify returns false.
func (c *ErasureCode) Check(shards [][]byte) (wrong []int, err error) {
	list := shard.List{Shards: shards}
	if err := c.inspect(&list); err != nil {
		return nil, err
	}
	if err := c.checkEnough(list.Missing, c.options.Reserve); err != nil {
		return nil, err
	}
	wrong, err = c.code.Check(&list)
	return wrong, explain(err)
}

// inspect checks the shape of list.Shards, and fills in the rest of list.
func (c *ErasureCode) inspect(list *shard.List) error {
	if err := c.check(); err != nil {
		return err
	}
	data, parity := c.Size()
	if len(list.Shards) != data+parity {
		return errorf(ErrInvalid,
			"a %d+%d code needs a list of %d shards, not %d", data, parity, data+parity, len(list.Shards))
	}
	size := 0
	for i, s := range list.Shards {
		switch {
		case len(s) == 0:
			list.Missing.Add(byte(i))
		case len(s) == size:
		case size == 0:
			size = len(s)
		default:
			return unequalShards(list.Shards, data)
		}
	}
	list.Size = size
	return nil
}

func (c *ErasureCode) checkHasData(list *shard.List) error {
	if data, _ := c.Size(); list.Missing.First() < data {
		return errorf(ErrInvalid, "data shard %d is empty", list.Missing.First())
	}
	return nil
}

func (c *ErasureCode) checkEnough(missing arith.Set, reserve int) error {
	data, parity := c.Size()
	switch left := data + parity - missing.Len(); {
	case left >= data+reserve:
		return nil
	case reserve > 0:
		return errorf(ErrUncorrectable, "%s with a Reserve of %d", shard.TooFew(left, data+reserve), reserve)
	default:
		return errorf(ErrUncorrectable, "%s", shard.TooFew(left, data))
	}
}
