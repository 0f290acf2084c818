package peers

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gf256/gf256"
	"storj.io/infectious"
)

// These are the recipes of docs/switching.md. A test in internal/manual checks that the page has the same text.

func verify(code *gf256.ErasureCode, shards [][]byte) (bool, error) {
	if i := slices.IndexFunc(shards, func(s []byte) bool { return len(s) == 0 }); i >= 0 {
		return false, fmt.Errorf("shard %d is missing", i)
	}
	// This call of ReconstructSome rebuilds nothing. It supplies the error for a wrong number or length of shards.
	return code.Verify(shards), code.ReconstructSome(shards)
}

// decodingFactors returns the matrix that computes the wanted shards from the supplied shards. Both lists hold
// indexes. The length of supplied must be the number of data shards.
func decodingFactors(code *gf256.ErasureCode, supplied, wanted []int) (*gf256.Matrix, error) {
	from, err1 := code.Matrix().SelectRows(supplied...)
	to, err2 := code.Matrix().SelectRows(wanted...)
	toData, err3 := from.Inverse()
	factors, err4 := to.Mul(toData)
	return factors, cmp.Or(err1, err2, err3, err4)
}

// addShard adds the contribution of shard number supplied[j] to dst. Each dst[i] must start as zeros. When all the
// supplied shards have been added, dst[i] holds shard number wanted[i]. addShard panics if the shard has the wrong
// length, or if j is out of range.
func addShard(field *gf256.Field, dst [][]byte, factors *gf256.Matrix, j int, shard []byte) {
	for i := range dst {
		field.MulAddSlice(dst[i], shard, factors.At(i, j))
	}
}

func decode(code *gf256.ErasureCode, shares []infectious.Share) ([]byte, error) {
	data, parity := code.Size()
	shards := make([][]byte, data+parity)
	for _, s := range shares {
		if len(s.Data) == 0 || s.Number < 0 || s.Number >= len(shards) || shards[s.Number] != nil {
			return nil, fmt.Errorf("share %d is empty, out of range, or repeated", s.Number)
		}
		shards[s.Number] = s.Data
	}
	if _, err := code.Correct(shards); err != nil {
		return nil, err
	}
	return code.Join(nil, shards, data*len(shards[0]))
}
