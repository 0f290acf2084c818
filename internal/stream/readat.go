package stream

import (
	"fmt"
	"io"
	"slices"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/shard"
)

// Rebuild computes blocks[wanted] from the known blocks, which are as many as there are data shards. All the blocks
// have one length.
type Rebuild func(blocks [][]byte, known arith.Set, wanted int) error

// A FileReader reads any range of a file from the file's shards. Only the health of the shards changes after
// [Mover.Open], so any number of goroutines may use it.
type FileReader struct {
	mover        Mover
	rebuild      Rebuild
	size, length int64         // of the file, and of each shard
	shards       []io.ReaderAt // nil for a shard that is lost or was rejected
	rejected     []*Error      // for each shard, why Open rejected it, or nil
	health       []health      // for each shard
}

// Open checks the length of each shard, unless SkipLengthCheck is set, and returns a reader that uses the shards that
// are left. If those are too few, the error is a [*Shortage]. The size is that of the whole file, and may be 0.
func (m Mover) Open(shards []io.ReaderAt, size int64, rebuild Rebuild) (*FileReader, error) {
	if size == 0 {
		return &FileReader{}, nil
	}
	f := &FileReader{
		mover: m, rebuild: rebuild, size: size, length: shardLength(size, m.Data),
		shards: slices.Clone(shards), rejected: make([]*Error, len(shards)), health: make([]health, len(shards)),
	}
	if !m.SkipLengthCheck {
		m.forAll(len(shards), func(i int) {
			if shards[i] != nil {
				f.rejected[i] = f.checkLength(i)
			}
		})
	}
	usable := 0
	for i := range f.shards {
		if f.rejected[i] != nil {
			f.shards[i] = nil
		} else if f.shards[i] != nil {
			usable++
		}
	}
	if usable >= m.Data {
		return f, nil
	}
	err := f.shortage(usable, f.rejected)
	hasUnknownLength := func(e *Error) bool { return !e.Invalid }
	if usable == 0 && len(err.Faults) > 0 && !slices.ContainsFunc(err.Faults, hasUnknownLength) {
		subject := "no shard"
		if len(err.Faults) < len(shards) {
			subject = "no shard that is present"
		}
		err.Reason = fmt.Sprintf("%s has the length %d, so the size %d may be wrong", subject, f.length, size)
		if slices.ContainsFunc(err.Faults, func(e *Error) bool { return e.Err == tooLong(f.length) }) {
			err.Reason += ", or the shards may have longer padding than Split adds"
		}
	}
	return nil, err
}

// checkLength asks shard i for two bytes, beginning at what should be its last. A shard of the right length gives
// exactly one. A shard of another length is useless even in part, because its bytes may be shifted.
func (f *FileReader) checkLength(i int) *Error {
	n, err := readFullAt(f.shards[i], make([]byte, 2), f.length-1, f.length)
	switch n {
	case 0:
		return f.readFault(i, err)
	case 2:
		return &Error{Shard: i, Err: tooLong(f.length), Invalid: true}
	}
	return nil
}

// A tooLong is the fault of a shard that has more bytes than this number.
type tooLong int64

func (e tooLong) Error() string { return fmt.Sprintf("it has more than %d bytes", int64(e)) }

// readFault returns the fault of shard i, after a read of that shard has given too few bytes. If err is nil, the shard
// has ended early. The fault matches neither io.EOF nor io.ErrUnexpectedEOF.
func (f *FileReader) readFault(i int, err error) *Error {
	if err != nil {
		return &Error{Shard: i, Err: hideAnyEOF(err)}
	}
	return invalid(i, "it has fewer than %d bytes", f.length)
}

// shortage returns the error for too few usable shards. The faults are nil for the shards that have none.
func (f *FileReader) shortage(usable int, faults []*Error) *Shortage {
	return &Shortage{
		Reason: shard.TooFew(usable, f.mover.Data),
		Faults: slices.DeleteFunc(slices.Clone(faults), func(e *Error) bool { return e == nil }),
	}
}

// ReadAt implements io.ReaderAt. If too few shards can be read at some offset, it returns the bytes before that
// offset, and a [*Shortage].
func (f *FileReader) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 {
		return 0, invalid(NoStream, "the offset is negative")
	}
	inFile := upTo(p, max(0, f.size-offset))
	call := fileRead{FileReader: f, blockSize: int(min(int64(f.mover.BlockSize), int64(len(inFile)), f.length))}
	n, err := call.read(inFile, offset)
	if call.scratch != nil && !call.hasFailed {
		call.scratch.release(f.length)
	}
	if err == nil && n < len(p) {
		err = io.EOF
	}
	return n, err
}

// readShard fills buf with the bytes of shard i from the given offset on, and records whether that worked.
func (f *FileReader) readShard(i int, buf []byte, offset int64) *Error {
	n, err := readFullAt(f.shards[i], buf, offset, f.length)
	f.health[i].record(n == len(buf))
	if n < len(buf) {
		return f.readFault(i, err)
	}
	return nil
}

// helpers returns the shards that may help to rebuild the wanted one, in the order in which to try them.
func (f *FileReader) helpers(wanted int) []int {
	first, last := make([]int, 0, len(f.shards)), []int(nil)
	for i, r := range f.shards {
		switch {
		case r == nil || i == wanted:
		case f.health[i].takeTurn():
			first = append(first, i)
		default:
			last = append(last, i)
		}
	}
	return append(first, last...)
}

// A fileRead is the state of one call of ReadAt.
type fileRead struct {
	*FileReader
	blockSize int
	scratch   *buffers // nil until a block must be rebuilt
	hasFailed bool     // whether a read into scratch has failed; see [buffers.release]
}

// read fills p, block by block, with bytes that lie within the file.
//
// A read fails as a whole even if only one sector in it is bad. So a block can fail in too many shards although
// enough shards are good at each single offset. After such a failure, read starts again with one byte, and doubles
// the length after each success. It gives up only at a single byte that cannot be rebuilt. So if the shards are
// simply unreachable, read gives up after two attempts.
func (r *fileRead) read(p []byte, offset int64) (done int, _ error) {
	for most := int64(r.blockSize); done < len(p); {
		wanted, at := int(offset/r.length), offset%r.length
		block := upTo(p[done:], min(most, r.length-at))
		err := r.readBlock(wanted, block, at)
		switch {
		case err == nil:
			done += len(block)
			offset += int64(len(block))
			most = min(2*most, int64(r.blockSize))
		case len(block) > 1:
			most = 1
		default:
			return done, err
		}
	}
	return done, nil
}

// readBlock fills block from the given offset of the wanted shard, or else from the same offset of other shards. If
// the wanted shard has been failing, the other shards may be tried first.
func (r *fileRead) readBlock(wanted int, block []byte, offset int64) error {
	fault := r.rejected[wanted]
	if r.shards[wanted] != nil && r.health[wanted].takeTurn() {
		fault = r.readShard(wanted, block, offset)
		if fault == nil {
			return nil
		}
	}
	faults := slices.Clone(r.rejected)
	faults[wanted] = fault

	if r.scratch == nil {
		r.scratch = newBuffers(len(r.shards), r.blockSize)
	}
	r.scratch.cutShards(len(block))
	r.scratch.shards[wanted] = block

	filled := r.readOthers(wanted, offset, faults)
	if filled.Len() == r.mover.Data {
		return r.rebuild(r.scratch.shards, filled, wanted)
	}
	if r.shards[wanted] != nil && fault == nil { // The wanted shard has not been tried yet.
		faults[wanted] = r.readShard(wanted, block, offset)
		if faults[wanted] == nil {
			return nil
		}
	}
	err := r.shortage(filled.Len(), faults)
	err.Reason = fmt.Sprintf("at offset %d of the file, %s", int64(wanted)*r.length+offset, err.Reason)
	return err
}

// readOthers reads blocks into r.scratch until it has as many as there are data shards, or has tried every shard
// but the wanted one. It records each failure in faults, and returns the shards whose blocks it has filled.
func (r *fileRead) readOthers(wanted int, offset int64, faults []*Error) (filled arith.Set) {
	untried := r.helpers(wanted)
	f, blocks := r.FileReader, r.scratch.shards // A closure that used r would move r to the heap in every call.
	for filled.Len() < r.mover.Data && len(untried) > 0 {
		batch := untried[:min(r.mover.Data-filled.Len(), len(untried))]
		untried = untried[len(batch):]
		r.mover.forAll(len(batch), func(k int) {
			i := batch[k]
			faults[i] = f.readShard(i, blocks[i], offset)
		})
		for _, i := range batch {
			if faults[i] == nil {
				filled.Add(byte(i))
			} else {
				r.hasFailed = true
			}
		}
	}
	return filled
}
