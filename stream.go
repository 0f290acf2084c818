package gf256

import (
	"cmp"
	"io"
	"reflect"
	"slices"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/shard"
	"github.com/gf256/gf256/internal/stream"
)

// A StreamCode makes, checks and repairs the shards of a file of any size, through readers and
// writers. It reads each shard in short parts, called blocks, and holds only one block of each shard
// in memory. The shards have the same bytes as those from [ErasureCode.Split].
//
// Get a StreamCode from [NewStreamCode]. Any number of goroutines may share it. The zero value is
// not usable, and its methods return [ErrInvalid]. The usual calls are:
//
//   - To store a file, call Split to write the data shards. Then call DataReaders to read the file
//     again, and pass those readers to Encode, which writes the parity shards. Store the file's size
//     with the shards.
//   - To get the file back, even if some shards are lost, call FileReader.
//   - To replace lost shards, call Reconstruct. To find wrong shards, call Check, and to repair
//     them, call Correct.
//
// The methods take lists of readers or writers, in the order of the shards: the data shards come
// first, and then the parity shards. A nil reader means that the shard is missing. A nil writer
// means that the shard is not wanted. A call that succeeds has read each of its readers to the end,
// unless the method's doc says otherwise. No call closes or flushes anything.
//
// Note that a nil *os.File is not a nil io.Reader. For a missing shard, leave the entry unset.
//
// # Errors of streams
//
// If a call fails, the writers may have received a part of their bytes, and the caller must discard
// that part. A call checks its arguments before it reads or writes anything, except that
// [StreamCode.Join] may write shard 0 before it reports a missing shard.
//
// When one stream is at fault, the error is a [*StreamError] that names the stream. If a reader or
// a writer failed, the StreamError wraps its error. If a shard is shorter or longer than the
// others, the StreamError wraps [ErrInvalid]; [StreamCode.Check] has the details. Only io.EOF ends
// a stream, and no error that a StreamCode returns matches io.EOF.
//
// Never use the same file or buffer as both a reader and a writer in one call, because the writes
// would destroy bytes that have not been read. The call returns ErrInvalid if one [io.Seeker], such
// as an *os.File, is in both roles, or if the file that you gave to DataReaders is one of the
// writers. Other kinds of sharing are not detected. It is safe to use a net.Conn in both roles.
//
// # Pipes
//
// Encode, Verify, Reconstruct, Check and Correct read a whole block from each reader in turn, and
// then write a block to each writer in turn. Split and Join finish one shard before they start the
// next. So a program that pipes Split into Encode, or Reconstruct into Join, can deadlock. Use
// DataReaders and FileReader for those two jobs.
//
// If one goroutine feeds several readers through pipes, it must write exactly one block to each
// pipe in turn, and close each pipe right after the pipe's last bytes. With
// [StreamOptions.Concurrent], the goroutine may write smaller pieces, and visit the pipes in any order.
// But no pipe may get bytes of its next block until every pipe has received the current block.
type StreamCode struct {
	code  *ErasureCode
	mover stream.Mover
}

// StreamOptions says how a [StreamCode] works. No option changes the bytes of the shards.
type StreamOptions struct {
	// BlockSize is the number of bytes that are read from each shard at a time. The value 0 selects
	// the default, which is 64 KiB. On files, 256 KiB can be a little faster.
	//
	// A call holds one block of each shard in memory, so BlockSize times the number of shards may
	// be at most 1 GiB.
	BlockSize int

	// Concurrent makes a call use a goroutine for each shard, so that it reads all the shards at the
	// same time, and then writes them at the same time. That helps if the streams often wait, as on
	// a network. Split and Join ignore this option.
	//
	// A call returns only when all its goroutines have ended. So if one stream fails, the call still
	// waits for the other streams to finish their current block. If a reader or a writer panics,
	// the panic continues in the caller's goroutine.
	Concurrent bool

	// SkipLengthCheck makes [StreamCode.FileReader] read nothing when it opens a file, so that it
	// never waits for a shard that it does not need. That helps if the shards are on a network. The
	// other methods ignore this option.
	//
	// A shard that ends too early then counts as a failed read, and the bytes that it lacks are
	// rebuilt. But nothing notices if the size does not fit the shards, or if a shard's bytes are
	// shifted because some were inserted or removed. The file then has wrong bytes. To keep that
	// protection, let each shard's ReadAt check the shard's length, as FileReader's gateway example does.
	SkipLengthCheck bool

	_ struct{} // This makes literals name their fields, so that more fields can be added.
}

// A StreamError says which stream of a call is at fault, and why.
type StreamError struct {
	// Shard is the index of the stream, counting the data shards first. So in a 4+2 code, parity[0]
	// of Encode has the index 4. The index is -1 if the stream is the original file.
	Shard int

	// Err is the error that the reader or the writer returned, or else says what is wrong with the
	// stream.
	Err error
}

// Error names the stream, and gives the cause.
func (e *StreamError) Error() string {
	name := shardName(e.Shard)
	if e.Shard == stream.File {
		name = "the file"
	}
	return "gf256: " + name + ": " + causeOf(e.Err)
}

// Unwrap returns e.Err.
func (e *StreamError) Unwrap() error { return e.Err }

// NewStreamCode returns a StreamCode that makes the same shards as c. It is cheap to call, because
// it builds no tables. It returns [ErrInvalid] if o.BlockSize is negative or too large.
//
// The [ErasureOptions] of c still apply, to each block separately. The option Goroutines takes
// effect only if BlockSize times the number of shards is about 2 MiB or more. With the default
// BlockSize, that needs at least 32 shards.
func NewStreamCode(c *ErasureCode, o StreamOptions) (*StreamCode, error) {
	const defaultBlockSize, maxMemory = 64 << 10, 1 << 30
	if err := c.check(); err != nil {
		return nil, err
	}
	data, parity := c.Size()
	if most := maxMemory / (data + parity); o.BlockSize < 0 || o.BlockSize > most {
		return nil, errorf(ErrInvalid,
			"BlockSize %d is outside 0 to %d, at which %d shards take 1 GiB", o.BlockSize, most, data+parity)
	}
	blockSize := cmp.Or(o.BlockSize, defaultBlockSize)
	return &StreamCode{c, stream.Mover{
		Data: data, Parity: parity, BlockSize: blockSize, Concurrent: o.Concurrent, SkipLengthCheck: o.SkipLengthCheck,
	}}, nil
}

// Encode reads the data shards, and writes the parity shards. It returns [ErrInvalid] if a data
// shard is missing, or if all of them are empty.
func (s *StreamCode) Encode(data []io.Reader, parity []io.Writer) error {
	if err := cmp.Or(
		s.checkList(ofData, "readers", len(data)),
		s.checkList(ofParity, "writers", len(parity)),
		checkPresent(data),
	); err != nil {
		return err
	}
	return s.pump(data, parity, func(blocks [][]byte, n int, _ int64) error {
		return s.code.code.Encode(&shard.List{Shards: blocks, Size: n})
	})
}

// Verify reports whether the parity shards match the data shards. It may stop reading at the first
// difference. It returns [ErrInvalid] if a shard is missing; use [StreamCode.Check] in that case.
func (s *StreamCode) Verify(shards []io.Reader) (bool, error) {
	if err := cmp.Or(s.checkList(ofAll, "readers", len(shards)), checkPresent(shards)); err != nil {
		return false, err
	}
	err := s.pump(shards, nil, func(blocks [][]byte, _ int, _ int64) error {
		if !s.code.Verify(blocks) {
			return stream.ErrStop
		}
		return nil
	})
	if err == stream.ErrStop {
		return false, nil
	}
	return err == nil, err
}

// Reconstruct computes each missing shard that has a writer in rebuilt. It trusts the shards that
// it reads. If one of them may be wrong, use [StreamCode.Correct].
//
// Reconstruct returns [ErrUncorrectable] if more shards are missing than the code has parity
// shards. It returns [ErrInvalid] if a shard has both a reader and a writer.
func (s *StreamCode) Reconstruct(shards []io.Reader, rebuilt []io.Writer) error {
	if err := s.checkBothLists(shards, rebuilt); err != nil {
		return err
	}
	var wanted arith.Set
	for i, w := range rebuilt {
		if w == nil {
			continue
		}
		if shards[i] != nil {
			return invalidStream(i, "it has both a reader and a writer, and only a missing shard can be rebuilt")
		}
		wanted.Add(byte(i))
	}
	missing := missingOf(shards)
	if err := s.code.checkEnough(missing, 0); err != nil {
		return err
	}
	return s.pump(shards, rebuilt, func(blocks [][]byte, n int, _ int64) error {
		return s.code.code.Rebuild(&shard.List{Shards: blocks, Size: n, Missing: missing}, wanted)
	})
}

// Check returns the indexes of the wrong shards, as [ErasureCode.Check] does. It writes nothing.
//
// If the shards differ in length, Check returns [ErrInvalid]. Only the file's size tells for sure
// which length is right. The right length is that size divided by the number of data shards, rounded
// up. So replace the reader of each shard that has a different length by nil, and call Check again.
//
// The error usually names one shard in a [*StreamError]. That is only a guess, because Check does
// not know the size. If at least half of the shards that are present have a wrong length, the error
// may name a good shard.
func (s *StreamCode) Check(shards []io.Reader) (wrong []int, err error) {
	if err := s.checkList(ofAll, "readers", len(shards)); err != nil {
		return nil, err
	}
	return s.scrub(shards, nil, s.code.code.Check)
}

// Correct finds the wrong shards as [StreamCode.Check] does, and returns their indexes. It also
// writes the right bytes of shard i to repaired[i], for each writer that is not nil, whether that
// shard was missing, wrong or good. [ErasureCode.Correct] says how much damage can be repaired.
//
// The test for a wrong order or format sees only one block at a time, which is BlockSize bytes of each
// shard. Damage can resemble a wrong order within one block, so Check and Correct may refuse shards
// that an ErasureCode would repair. With a very small BlockSize, they can also miss a wrong order.
//
// Correct may meet damage that it cannot repair at the very end, when it has already written almost
// everything. So write to new files, and replace the old files only after Correct has succeeded.
//
// Check and Correct obey [ErasureOptions.Reserve]. So with a Reserve, they may return
// [ErrUncorrectable] for missing shards that [StreamCode.Reconstruct] would rebuild without checking.
func (s *StreamCode) Correct(shards []io.Reader, repaired []io.Writer) (wrong []int, err error) {
	if err := s.checkBothLists(shards, repaired); err != nil {
		return nil, err
	}
	return s.scrub(shards, repaired, s.code.code.Correct)
}

// scrub runs Check or Correct on each block, and returns the shards that were wrong in any block.
func (s *StreamCode) scrub(
	in []io.Reader, out []io.Writer, scrubBlock func(*shard.List) ([]int, error),
) ([]int, error) {
	missing := missingOf(in)
	if err := s.code.checkEnough(missing, s.code.options.Reserve); err != nil {
		return nil, err
	}
	var wrong []int
	err := s.pump(in, out, func(blocks [][]byte, n int, offset int64) error {
		more, err := scrubBlock(&shard.List{Shards: blocks, Size: n, Missing: missing})
		if hopeless, ok := err.(shard.Hopeless); ok {
			return shard.Hopeless{Offset: offset + hopeless.Offset}
		}
		wrong = append(wrong, more...)
		slices.Sort(wrong)
		wrong = slices.Compact(wrong)
		return err
	})
	if err != nil {
		return nil, err
	}
	return wrong, nil
}

func (s *StreamCode) pump(in []io.Reader, out []io.Writer, work stream.Work) error {
	if err := checkNoneWritten(in, out...); err != nil {
		return err
	}
	return explainStream(s.mover.Pump(in, out, work))
}

var errZeroStreamCode = error(&detailedError{ErrInvalid, "StreamCode is not initialized: use NewStreamCode"})

func (s *StreamCode) check() error {
	if s == nil || s.code == nil {
		return errZeroStreamCode
	}
	return nil
}

// A listKind says which shards a list is for.
type listKind int

const (
	ofData listKind = iota
	ofParity
	ofAll
)

// checkList checks s, and the length of a list of readers or writers.
func (s *StreamCode) checkList(kind listKind, entries string, length int) error {
	if err := s.check(); err != nil {
		return err
	}
	data, parity := s.code.Size()
	if want := [...]int{data, parity, data + parity}[kind]; length != want {
		return errorf(ErrInvalid, "a %d+%d code needs a list of %d %s, one for each %s, not %d",
			data, parity, want, entries, [...]string{"data shard", "parity shard", "shard"}[kind], length)
	}
	return nil
}

func (s *StreamCode) checkBothLists(in []io.Reader, out []io.Writer) error {
	return cmp.Or(s.checkList(ofAll, "readers", len(in)), s.checkList(ofAll, "writers", len(out)))
}

// checkNotWritten refuses the reader of a shard, or of the file, if it can seek and is also one of
// the writers. Such a stream has one position for both reading and writing, so each write would
// replace the bytes that were to be read next. For the same reason, it refuses a reader from
// DataReaders whose file is one of the writers.
func checkNotWritten(shard int, r io.Reader, writers ...io.Writer) error {
	w, ok := stream.FileOf(r).(io.Writer)
	if !ok {
		w, ok = r.(io.WriteSeeker)
	}
	if ok && isAmong(w, writers) {
		return invalidStream(shard,
			"its reader is also a writer of this call, which would overwrite it: write to a new file")
	}
	return nil
}

// checkNoneWritten calls checkNotWritten for the reader of each shard.
func checkNoneWritten(shards []io.Reader, writers ...io.Writer) error {
	for i, r := range shards {
		if err := checkNotWritten(i, r, writers...); err != nil {
			return err
		}
	}
	return nil
}

// isAmong reports whether w is the same stream as one of the writers.
func isAmong(w io.Writer, writers []io.Writer) (found bool) {
	// Comparing two values of a type that cannot be compared panics. Such values count as different.
	defer func() { _ = recover() }()
	// All the values of a type of size 0 are equal, but they have no position to share.
	return slices.Contains(writers, w) && reflect.TypeOf(w).Size() > 0
}

func checkPresent(shards []io.Reader) error {
	if i := slices.Index(shards, nil); i >= 0 {
		return errMissing(i)
	}
	return nil
}

func missingOf(shards []io.Reader) (missing arith.Set) {
	for i, r := range shards {
		if r == nil {
			missing.Add(byte(i))
		}
	}
	return missing
}
