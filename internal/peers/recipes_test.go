package peers

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/gf256/gf256"
	"storj.io/infectious"
)

// These are the recipes of docs/switching.md, word for word: internal/manual sees to that.

func verify(code *gf256.ErasureCode, shards [][]byte) (bool, error) {
	if i := slices.IndexFunc(shards, func(s []byte) bool { return len(s) == 0 }); i >= 0 {
		return false, fmt.Errorf("shard %d is missing", i)
	}
	return code.Verify(shards), code.ReconstructSome(shards) // with nothing wanted, that checks the count and the lengths
}

func decodingFactors(code *gf256.ErasureCode, expected, wanted []int) (*gf256.Matrix, error) {
	from, err1 := code.Matrix().SelectRows(expected...) // as many as there are data shards
	to, err2 := code.Matrix().SelectRows(wanted...)
	toData, err3 := from.Inverse()
	factors, err4 := to.Mul(toData)
	return factors, cmp.Or(err1, err2, err3, err4)
}

// addShard takes shard expected[j]. Each dst[i] begins as zeros, and ends as shard wanted[i].
func addShard(dst [][]byte, factors *gf256.Matrix, j int, shard []byte) {
	for i := range dst {
		gf256.QR().MulAddSlice(dst[i], shard, factors.At(i, j))
	}
}

// pump has an entry for each shard in both lists: nil for one that is missing, or not to be written.
func pump(in []io.Reader, out []io.Writer, work func(shards [][]byte) error) error {
	const piece = 64 << 10
	if len(in) != len(out) {
		return errors.New("the lists differ in length")
	}
	buf, shards := make([]byte, len(in)*piece), make([][]byte, len(in))
	for first := true; ; first = false {
		size := -1
		for i, r := range in {
			if shards[i] = buf[i*piece:][:0:piece]; r == nil {
				continue
			}
			n, err := io.ReadFull(r, shards[i][:piece])
			if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
				return err
			} else if size >= 0 && n != size {
				return errors.New("the streams differ in length")
			}
			shards[i], size = shards[i][:n], n
		}
		if size == 0 && !first {
			return nil
		}
		if err := work(shards); err != nil {
			return err
		}
		for i, w := range out {
			if w == nil {
				continue
			} else if _, err := w.Write(shards[i]); err != nil {
				return err
			}
		}
	}
}

func splitStream(file io.Reader, data []io.Writer, length int64) error {
	if length <= 0 || len(data) == 0 || slices.Contains(data, nil) {
		return errors.New("there is no file, or a shard has no writer")
	}
	size := (length-1)/int64(len(data)) + 1
	padded := io.MultiReader(io.LimitReader(file, length), bytes.NewReader(make([]byte, size*int64(len(data))-length)))
	for _, w := range data {
		if _, err := io.CopyN(w, padded, size); err != nil {
			return err
		}
	}
	return nil
}

func joinStream(file io.Writer, data []io.Reader, length int64) error {
	if i := slices.Index(data, nil); i >= 0 {
		return fmt.Errorf("data shard %d is missing", i)
	}
	_, err := io.CopyN(file, io.MultiReader(data...), length)
	return err
}

func decode(code *gf256.ErasureCode, shares []infectious.Share) ([]byte, error) {
	data, parity := code.Size()
	shards := make([][]byte, data+parity)
	for _, s := range shares {
		if s.Number < 0 || s.Number >= len(shards) || shards[s.Number] != nil {
			return nil, fmt.Errorf("share %d is out of range, or repeated", s.Number)
		}
		shards[s.Number] = s.Data
	}
	if _, err := code.Correct(shards); err != nil {
		return nil, err
	}
	return code.Join(nil, shards, data*len(shards[0]))
}
