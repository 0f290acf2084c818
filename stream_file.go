package gf256

import (
	"cmp"
	"io"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/shard"
	"github.com/gf256/gf256/internal/stream"
)

// Split cuts the first size bytes of file into equal parts, and writes one part to each data shard.
// If the parts do not come out even, it pads the end with zeros. Unlike [ErasureCode.Split], it makes
// no parity shards: call [StreamCode.Encode] for those.
//
// Split returns [ErrInvalid] if size is less than 1, since an empty file has no shards. It returns
// [io.ErrUnexpectedEOF] if file has fewer than size bytes.
//
// Split stops after size bytes, and does not read file to its end. A gzip or zip reader checks its
// checksum only at the end, so drain such a reader afterwards, with io.Copy(io.Discard, file), and
// check that error too.
func (s *StreamCode) Split(file io.Reader, data []io.Writer, size int64) error {
	if err := cmp.Or(
		s.checkList(ofData, "writers", len(data)),
		checkFileToSplit(file, size),
		checkNotWritten(stream.File, file, data...),
	); err != nil {
		return err
	}
	return explainStream(s.mover.Split(file, data, size))
}

// DataReaders returns a reader for each data shard of the first size bytes of file. Each reader gives
// the bytes that [StreamCode.Split] would write, including the padding. With these readers,
// [StreamCode.Encode] makes the parity shards in one pass over the file, and [StreamCode.Check]
// checks the file against its parity shards. The data shards need not be stored for either job.
//
// DataReaders returns [ErrInvalid] if size is less than 1. It reads nothing itself. If file turns out
// to have fewer than size bytes, a reader that needs the absent bytes returns [io.ErrUnexpectedEOF].
func (s *StreamCode) DataReaders(file io.ReaderAt, size int64) ([]io.Reader, error) {
	if err := cmp.Or(s.check(), checkFileToSplit(file, size)); err != nil {
		return nil, err
	}
	return s.mover.DataReaders(file, size), nil
}

func checkFileToSplit(file any, size int64) error {
	if file == nil {
		return errMissing(stream.File)
	}
	if size < 1 {
		return errorf(ErrInvalid, "size %d leaves no data to split", size)
	}
	return nil
}

// FileReader returns a reader of the original file, which works even if some shards are lost. Use it
// with io.Copy or http.ServeContent. Its methods Read and Seek share one position, so a server must
// call FileReader again for each request. Only the method ReadAt is safe for concurrent use.
//
// The list has an entry for every shard, and nil means that the shard is lost. FileReader keeps its
// own copy of the list. The size must be that of the whole file. A size of 0 gives an empty reader,
// and a negative size gives [ErrInvalid].
//
// The length of each shard must be the size divided by the number of data shards, rounded up. Some
// programs pad their shards further, and docs/switching.md says how to read those.
//
// FileReader first checks the length of each shard, unless [StreamOptions.SkipLengthCheck] is set.
// The check reads past the end of the shard, by calling ReadAt for two bytes at what should be the
// last offset. A shard of the right length returns one byte, and reports its end. With any other
// result, the shard counts as lost.
//
// To report the end of a shard, ReadAt must return io.EOF, or an error that wraps io.EOF. If ReadAt
// returns fewer bytes than it was asked for, it may use io.ErrUnexpectedEOF instead. Every other error
// is a failure. That includes an error that joins io.EOF with a failure, and an error that matches
// io.EOF only through its Is method.
//
// To read a range of the file, the reader normally reads just that range from the data shard that
// holds it. If that shard is lost, or the read fails, the reader rebuilds the range from d other
// shards, where d is the number of data shards. A shard whose reads keep failing is tried after all
// the others. From time to time, the reader tests whether such a shard works again. Each read holds
// at most one block of each shard in memory, and obeys [StreamOptions.Concurrent].
//
// Like [StreamCode.Reconstruct], the reader trusts the bytes that it gets, so a wrong shard gives a
// wrong file. To guard against that, run [StreamCode.Check] first and leave out the wrong shards, or
// let each shard's ReadAt return an error for a bad checksum. The caller is not told about a failure
// that the reader has worked around. To learn of such failures, log them in each shard's ReadAt.
//
// The bytes of a shard must not change while the reader is in use. Suppose that you overwrite the
// shards with those of another file. If the new shards have the same length, the reader mixes the two
// files, and reports no error. So store each version of a file under new names.
//
// FileReader returns [ErrUncorrectable] if too few shards are left, and so does the reader at an
// offset where too few shards can be read. That error also wraps a [*StreamError] for each shard that
// failed. So a cancelled context can come back inside ErrUncorrectable: check the context's Err method
// before you report that data is lost. The reader returns io.EOF only at the end of the file, and no
// other error matches io.EOF or io.ErrUnexpectedEOF, even if a shard has failed with one of those.
//
// # Shards on a network
//
// The reader has no buffer. io.Copy and http.ServeContent usually read 32 KiB at a time, whatever
// BlockSize is, and each such read calls a shard's ReadAt. If your ReadAt makes a request in each
// call, that is slow. Instead, keep the response open between calls, as the gateway example does. Or
// raise BlockSize, and read through a bufio.Reader of that size. Wrap the bufio.Reader as shown here,
// or else io.Copy may bypass its buffer:
//
//	io.Copy(w, struct{ io.Reader }{bufio.NewReaderSize(file, blockSize)})
//
// A shard's ReadAt must not write to its buffer after it has returned, or the file gets wrong bytes.
// So a timeout must stop the read itself, for example by cancelling the request. It must not return
// early and leave a goroutine reading.
func (s *StreamCode) FileReader(shards []io.ReaderAt, size int64) (*io.SectionReader, error) {
	if err := cmp.Or(s.checkList(ofAll, "readers", len(shards)), checkFileSize(size)); err != nil {
		return nil, err
	}
	file, err := s.mover.Open(shards, size, s.rebuildBlock)
	if err != nil {
		return nil, explainStream(err)
	}
	return io.NewSectionReader(fileReader{file}, 0, size), nil
}

func (s *StreamCode) rebuildBlock(blocks [][]byte, known arith.Set, index int) error {
	list := shard.List{Shards: blocks, Size: len(blocks[index])}
	for i := range blocks {
		if !known.Has(byte(i)) {
			list.Missing.Add(byte(i))
		}
	}
	var wanted arith.Set
	wanted.Add(byte(index))
	return s.code.code.Rebuild(&list, wanted)
}

// A fileReader turns the errors of a stream.FileReader into errors of this package.
type fileReader struct{ file *stream.FileReader }

func (r fileReader) ReadAt(p []byte, offset int64) (int, error) {
	n, err := r.file.ReadAt(p, offset)
	return n, explainStream(err)
}

// Join reads the data shards one after the other, and writes the first size bytes to file. The list
// may have only the data shards, or all the shards. Join checks no parity, and rebuilds nothing. If
// shards may be lost, or you need only a range of the file, use [StreamCode.FileReader]. On a network,
// FileReader is as fast as Join only if you follow the advice in its doc.
//
// Join needs only the data shards that hold some of the first size bytes. It returns [ErrInvalid] if
// one of those is missing, if they differ in length, or if size is negative. If the shards are too
// short for size, the error wraps both ErrInvalid and [io.ErrUnexpectedEOF].
//
// Join learns the length of a shard by reading shard 0 to its end. So it may write all of shard 0
// before it reports that a later shard is missing. Empty the output before you try again, or it
// will hold those bytes twice.
//
// Join cannot notice if all the needed shards are too long by the same amount. For example, if a
// newline has been appended to the shards "abcd" and "efgh", Join with the size 8 writes "abcd\nefg".
// The length check of FileReader rejects those shards.
func (s *StreamCode) Join(file io.Writer, shards []io.Reader, size int64) error {
	if err := s.check(); err != nil {
		return err
	}
	if data, parity := s.code.Size(); len(shards) != data && len(shards) != data+parity {
		return errorf(ErrInvalid,
			"a %d+%d code needs a list of %[1]d or %[3]d readers, not %d", data, parity, data+parity, len(shards))
	}
	if file == nil {
		return errMissing(stream.File)
	}
	if err := checkFileSize(size); err != nil || size == 0 {
		return err
	}
	if shards[0] == nil {
		return errMissing(0)
	}
	if err := checkNoneWritten(shards, file); err != nil {
		return err
	}
	return explainStream(s.mover.Join(file, shards, size))
}

func checkFileSize(size int64) error {
	if size < 0 {
		return errorf(ErrInvalid, "size %d is negative", size)
	}
	return nil
}
