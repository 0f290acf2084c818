package gf256

import (
	"encoding/hex"
	"fmt"

	"github.com/gf256/gf256/internal/shard"
)

// A ShardFormat selects the formula for the parity shards. Each format gives the same bytes as some
// other libraries do, so that you can read their shards and they can read yours.
//
// A new project should pick [BackblazeShards]. It is also the default of klauspost/reedsolomon, and
// it stays fast in codes with many shards. [CauchyShards] is usually nearly as fast. Pick one of the
// other two only to match existing shards. All four formats use the modulus 0x11D.
//
// Shards do not record their format, so store the format with them. With the wrong format,
// [ErasureCode.Reconstruct] gives wrong bytes without an error. To test a guess, call
// [ErasureCode.Verify] on a complete set of shards.
//
// Other programs use similar names for different formats. For example, Swift's jerasure_rs_vand is
// not JerasureShards. The page docs/switching.md lists what each program writes. The LearnFormat
// example of [ErasureCodeFromParity] finds the format of most programs from their shards.
type ShardFormat int

const (
	// BackblazeShards is the format of Backblaze's JavaReedSolomon, and the default format of
	// klauspost/reedsolomon.
	BackblazeShards ShardFormat = iota + 1

	// CauchyShards is the format of ISA-L's gf_gen_cauchy1_matrix, and of klauspost's
	// WithCauchyMatrix. Jerasure's Cauchy techniques write a different format.
	CauchyShards

	// ZfecShards is the format of the zfec library, and of Storj's infectious.
	ZfecShards

	// JerasureShards is the format of Jerasure's reed_sol_van with 8-bit elements (w = 8), and of
	// klauspost's WithJerasureMatrix.
	JerasureShards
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
	case JerasureShards:
		return "JerasureShards"
	}
	return fmt.Sprintf("ShardFormat(%d)", int(format))
}

// An ErasureCode protects data that is stored in several places, such as on several disks. It cuts
// the data into equal parts, called data shards, and computes extra shards, called parity shards.
// With n parity shards, any n shards can be lost and rebuilt from the rest. The code can also find
// and repair shards that hold wrong bytes, which takes two parity shards for each wrong shard.
//
// Get an ErasureCode from [NewErasureCode]. Any number of goroutines may share it. The usual calls
// are:
//
//   - Split makes all the shards from the data.
//   - Reconstruct rebuilds the missing shards. If some shards may be wrong, call Correct instead.
//   - Join puts the data together again.
//
// Most methods take a list with one entry for each shard. The data shards come first, and then the
// parity shards. An entry of length 0, such as nil, means that the shard is missing. To rebuild a
// missing shard, a method uses the entry's capacity if that is large enough, and otherwise allocates
// a new slice.
//
// A method returns [ErrInvalid] if the list has the wrong number of entries, if the shards that are
// present differ in length, or if a shard that it must write overlaps another shard. A call that
// fails changes neither the list nor any shard.
//
// Verify, Check and Correct are not constant time. The other methods are, so the bytes in the shards
// may be secret.
//
// The zero value is not a usable code. Its Verify method returns false, its Matrix method panics,
// and its methods that have an error result return ErrInvalid.
type ErasureCode struct {
	code    shard.Code
	matrix  *Matrix // the identity, above the rows of the parity
	kind    string  // where the code came from, for String
	options ErasureOptions
}

// NewErasureCode returns a code with the given numbers of data shards and parity shards. There must
// be at least 1 data shard, and at most 256 shards in total. The number of parity shards may be 0.
// NewErasureCode returns [ErrInvalid] for other numbers, and for an unknown format.
//
// For formats that have no [ShardFormat], see [ErasureCodeFromParity] and [Field.ErasureCode].
func NewErasureCode(data, parity int, format ShardFormat) (*ErasureCode, error) {
	if err := checkShardCounts(data, parity); err != nil {
		return nil, err
	}
	f, points := QR(), shard.Counting(data+parity)
	var code shard.Code
	switch format {
	case BackblazeShards:
		code = shard.NewCode(&f.arith, data, points)
	case CauchyShards:
		code = shard.NewCauchyCode(&f.arith, data, points)
	case ZfecShards: // Its points are 0, 1, 2, 4, 8, and so on.
		for i := range points[1:] {
			points[1+i] = f.Exp(i)
		}
		code = shard.NewCode(&f.arith, data, points)
	case JerasureShards:
		code = shard.NewJerasureCode(&f.arith, data, parity)
	default:
		return nil, errorf(ErrInvalid,
			"unknown %v: use BackblazeShards, CauchyShards, ZfecShards or JerasureShards", format)
	}
	return f.newErasureCode(code, format.String()), nil
}

// ErasureCode returns a code in the field f whose shards are the values of a polynomial. At each
// offset, the byte of shard i is the polynomial's value at points[i]. The argument data is the
// number of data shards. So points[:data] are the points of the data shards, and points[data:] are
// those of the parity shards. The polynomial's degree is less than the number of data shards.
//
// The shares of Shamir's secret sharing are shards of such a code. So [ErasureCode.Correct] can find
// a forged share, if there are enough good shares.
//
// ErasureCode returns [ErrInvalid] if a point is repeated, or unless 1 <= data <= len(points).
func (f *Field) ErasureCode(data int, points []byte) (*ErasureCode, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if data < 1 || data > len(points) {
		return nil, errorf(ErrInvalid,
			"%d data shards and %d points: there must be at least 1 data shard, and a point for each",
			data, len(points))
	}
	if err := checkDistinct(points); err != nil {
		return nil, err
	}
	return f.newErasureCode(shard.NewCode(&f.arith, data, points), "points "+hex.EncodeToString(points)), nil
}

// ErasureCodeFromParity returns the code that computes its parity shards with the given matrix. Use
// it to read and write another program's shards, if no [ShardFormat] describes them. The matrix has
// a row for each parity shard, and a column for each data shard. The sum of those two numbers may
// be at most 256.
//
// The matrix must be a Cauchy matrix (see [Field.Cauchy]), except that each row and each column may
// be multiplied by a nonzero constant. The matrices of plain XOR, of RAID 6 and of the library
// nanors meet this condition. A code with one parity shard meets it if the code can rebuild any one
// lost shard. A code with two parity shards meets it if the code can rebuild any two lost shards.
//
// For any other matrix, ErasureCodeFromParity returns [ErrInvalid]. That usually includes the matrices
// of PAR1, of locally repairable codes, and of ISA-L's gf_gen_rs_matrix with three or more rows. You
// can still encode and rebuild with such a matrix, as the OtherCodes example of [Matrix] shows.
//
// To match another program's shards, the matrix must also be in that program's field. For example,
// cm256 uses the modulus 0x14D. The program must also treat each byte as one element of the field.
// Jerasure's Cauchy techniques do not, because they store the eight bits of an element in eight
// different places. So a code that is made from such a matrix does not write Jerasure's shards,
// although ErasureCodeFromParity accepts the matrix.
func ErasureCodeFromParity(parity *Matrix) (*ErasureCode, error) {
	if err := parity.check(); err != nil {
		return nil, err
	}
	if err := checkShardCounts(parity.cols, parity.rows); err != nil {
		return nil, err
	}
	code, ok := shard.CodeOfParity(&parity.field.arith, parity.cols, parity.entries)
	if !ok {
		return nil, errorf(ErrInvalid, "the %d×%d parity matrix is not a Cauchy matrix with scaled rows and columns: "+
			"use it as a Matrix, with Apply to encode and Solve to rebuild", parity.rows, parity.cols)
	}
	return parity.field.newErasureCode(code, "from a parity matrix"), nil
}

func checkShardCounts(data, parity int) error {
	if data < 1 || parity < 0 || data > shard.MaxShards-parity {
		return errorf(ErrInvalid, "%d data and %d parity shards: there must be at least 1 data shard, "+
			"0 or more parity shards, and at most %d shards in total", data, parity, shard.MaxShards)
	}
	return nil
}

func (f *Field) newErasureCode(code shard.Code, kind string) *ErasureCode {
	data, parity := code.Size()
	return &ErasureCode{code: code, matrix: &Matrix{f, data + parity, data, code.Matrix()}, kind: kind}
}

// ErasureOptions says how an [ErasureCode] works. No option changes the bytes of the shards.
type ErasureOptions struct {
	// Reserve is the number of parity shards that Check and Correct keep for detecting damage, and do
	// not spend on repairing it. It may be from 0 to the number of parity shards. Set it to 1 or more
	// if a nil error must mean that the result was checked. The Reconstruct methods ignore it.
	//
	// At each byte offset, the cost of the damage is 2·wrong + missing. The highest cost at any offset
	// decides what Check and Correct do:
	//
	//   - If the cost is at most parity - Reserve, they succeed, unless the shards seem to be in the
	//     wrong order or format. See [ErasureCode.Correct].
	//   - If the cost is higher, but at most parity + Reserve + 1, they always return an error.
	//   - If the cost is higher still, they return an error, or succeed with wrong bytes.
	Reserve int

	// Goroutines is the largest number of goroutines that one call may use. With 0 or 1, all the work
	// is done in the caller's goroutine. The fastest setting is runtime.GOMAXPROCS(0). Results and
	// errors do not depend on this option, and no goroutine outlives the call.
	//
	// A call uses at most one goroutine for each MiB that it reads or writes, so short shards gain
	// nothing. A call that starts goroutines also allocates a little memory, even if the method's doc
	// says that it does not allocate. Split and Join always copy in the caller's goroutine.
	//
	// A shard in a memory-mapped file can cause a memory fault. The fault has the same effect as if it
	// had happened in the caller's goroutine. It ends the program, unless the caller has turned such
	// faults into panics with debug.SetPanicOnFault. After that panic, the contents of the shards
	// that were being written are undefined.
	Goroutines int

	_ struct{} // This makes literals name their fields, so that more fields can be added.
}

// WithOptions returns a code that is like c, but has the options o instead of c's options. It is cheap
// to call, because the two codes share their tables. It returns [ErrInvalid] if an option is out of
// range.
func (c *ErasureCode) WithOptions(o ErasureOptions) (*ErasureCode, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	switch _, parity := c.Size(); {
	case o.Reserve < 0 || o.Reserve > parity:
		return nil, errorf(ErrInvalid, "Reserve %d is outside 0 to the parity, %d", o.Reserve, parity)
	case o.Goroutines < 0:
		return nil, errorf(ErrInvalid, "Goroutines %d is negative", o.Goroutines)
	}
	return &ErasureCode{c.code.With(o.Reserve, o.Goroutines), c.matrix, c.kind, o}, nil
}

// Options returns the options as they were given to [ErasureCode.WithOptions].
func (c *ErasureCode) Options() ErasureOptions { return c.options }

var errZeroErasureCode = error(&detailedError{ErrInvalid, "ErasureCode is not initialized: use NewErasureCode"})

func (c *ErasureCode) check() error {
	if c == nil || c.matrix == nil {
		return errZeroErasureCode
	}
	return nil
}

// Size returns the numbers of data and parity shards.
func (c *ErasureCode) Size() (data, parity int) { return c.code.Size() }

// Matrix returns the matrix that computes all the shards from the data shards. Row i gives shard i,
// so the rows for the data shards form an identity matrix.
func (c *ErasureCode) Matrix() *Matrix {
	panicOn(c.check())
	return c.matrix
}

// String describes the code on one line, including any options that differ from their defaults.
func (c *ErasureCode) String() string {
	if c.check() != nil {
		return "invalid ErasureCode"
	}
	data, parity := c.Size()
	text := fmt.Sprintf("ErasureCode(%d+%d, modulus %#x, %s", data, parity, c.matrix.field.Modulus(), c.kind)
	if c.options.Reserve > 0 {
		text += fmt.Sprintf(", reserve %d", c.options.Reserve)
	}
	if c.options.Goroutines > 1 {
		text += fmt.Sprintf(", goroutines %d", c.options.Goroutines)
	}
	return text + ")"
}
