package stream

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// File takes the place of a shard's index, for the file.
const File = -1

// ErrEmpty says that no stream has a byte.
var ErrEmpty = errors.New("every stream that was read is empty")

// A Failure is the error of a reader or a writer.
type Failure struct {
	Shard int
	Err   error // never matches io.EOF
}

func (e Failure) Error() string { return e.Err.Error() }

func failure(shard int, err error) Failure {
	if errors.Is(err, io.EOF) {
		err = falseEnd{err}
	}
	return Failure{shard, err}
}

// A falseEnd is a failure that has io.EOF in it, which a caller would take for success. It matches
// io.ErrUnexpectedEOF instead, and whatever else its cause does.
type falseEnd struct{ cause error }

func (e falseEnd) Error() string      { return e.cause.Error() }
func (e falseEnd) As(target any) bool { return errors.As(e.cause, target) }

func (e falseEnd) Is(target error) bool {
	return target == io.ErrUnexpectedEOF || target != io.EOF && errors.Is(e.cause, target)
}

// A Short is the error for a file that has less than its size, or whose data shards agree and do.
type Short struct {
	Shard        int // File, unless that is all in one shard
	Length, Size int64
}

func (e Short) Error() string {
	return fmt.Sprintf("it ends after %d bytes, and the size is given as %d", e.Length, e.Size)
}

// A Missing is the error for a data shard that has no reader, and that the size reaches.
type Missing struct {
	Shard        int
	Length, Size int64 // of the first shard, and of the file
}

func (e Missing) Error() string {
	return fmt.Sprintf("it is missing, and the size %d reaches it, since shard 0 has %d bytes", e.Size, e.Length)
}

// An Uneven is the error for a shard that ends before the others, or after them.
type Uneven struct {
	Shard, Other int
	Offset       int64 // where the shorter of the two ends
	IsLong       bool
}

func (e Uneven) Error() string {
	if e.IsLong {
		return fmt.Sprintf("it goes on after %d bytes, where shard %d ends", e.Offset, e.Other)
	}
	return fmt.Sprintf("it ends after %d bytes, where shard %d goes on", e.Offset, e.Other)
}

// oddOneOut blames the first source that lacks the most common length. Of two that are as common, it trusts the
// one that is expected, or else the longer, since streams are more often cut than extended.
func oddOneOut(sources []source, expected int64) Uneven {
	count, usual := map[int64]int{}, sources[0]
	for _, s := range sources {
		count[s.length] += 2
	}
	count[expected]++
	for _, s := range sources {
		if lead := count[s.length] - count[usual.length]; lead > 0 || lead == 0 && s.length > usual.length {
			usual = s
		}
	}
	odd := sources[slices.IndexFunc(sources, func(s source) bool { return s.length != usual.length })]
	return Uneven{odd.shard, usual.shard, min(odd.length, usual.length), odd.length > usual.length}
}

// unknown is a length that no stream has.
const unknown = -1
