package stream

import (
	"fmt"
	"io"
)

// Split copies size bytes of the file to one data shard after the other, and then pads the shards with zeros.
// The size is at least 1.
func (m Mover) Split(file io.Reader, data []io.Writer, size int64) error {
	b := newBuffers(1, m.BlockSize)
	in := source{r: file, shard: File}
	length := shardLength(size, m.Data)
	for i, w := range data {
		out := sink{w, i}
		for left := length; left > 0; {
			block := upTo(b.block(0), left)
			n, err := in.fill(upTo(block, size-in.length))
			if err != nil {
				return err
			}
			if in.ended {
				err := &Error{Shard: File, Err: fmt.Errorf(endsEarly, in.length, size)}
				return err.tooShort()
			}
			clear(block[n:])
			if err := out.write(block); err != nil {
				return err
			}
			left -= int64(len(block))
		}
	}
	b.release(length)
	return nil
}

// DataReaders returns a reader for each data shard, which gives the bytes that Split would write. The size is at
// least 1.
func (m Mover) DataReaders(file io.ReaderAt, size int64) []io.Reader {
	length := shardLength(size, m.Data)
	readers := make([]io.Reader, m.Data)
	for i := range readers {
		start := min(int64(i)*length, size) // The last shards of a tiny file are all padding.
		inFile := min(length, size-start)
		readers[i] = &dataReader{file: file, size: size, offset: start, inFile: inFile, padding: length - inFile}
	}
	return readers
}

// FileOf returns the file that r reads, if r comes from DataReaders. Otherwise, it returns nil.
func FileOf(r io.Reader) io.ReaderAt {
	if r, ok := r.(*dataReader); ok {
		return r.file
	}
	return nil
}

// A dataReader reads a part of the file, and then some zeros.
type dataReader struct {
	file            io.ReaderAt
	size            int64 // of the file
	offset          int64 // of the next byte in the file
	inFile, padding int64 // the numbers of bytes that are left to give
}

func (r *dataReader) Read(p []byte) (int, error) {
	switch {
	case r.inFile > 0:
		p = upTo(p, r.inFile)
		n, err := readFullAt(r.file, p, r.offset, r.size)
		r.offset += int64(n)
		r.inFile -= int64(n)
		if err == nil && n < len(p) {
			err = io.ErrUnexpectedEOF
		}
		return n, err
	case r.padding > 0:
		p = upTo(p, r.padding)
		clear(p)
		r.padding -= int64(len(p))
		return len(p), nil
	}
	return 0, io.EOF
}
