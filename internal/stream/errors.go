package stream

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/gf256/gf256/internal/lengths"
)

// These take the place of a shard's index in an [Error].
const (
	File     = -1 // The fault is the file's.
	NoStream = -2 // No single stream can be blamed.
)

// An Error says which stream is at fault, and why.
type Error struct {
	Shard int

	// Err never matches io.EOF. It matches io.ErrUnexpectedEOF if there is less data than the size says, except in the
	// faults of a [FileReader], which match neither error.
	Err error

	// Invalid means that the streams work, but do not fit each other or the size.
	Invalid bool
}

func (e *Error) Error() string { return e.Err.Error() }

func invalid(shard int, format string, args ...any) *Error {
	return &Error{Shard: shard, Err: fmt.Errorf(format, args...), Invalid: true}
}

// tooShort makes e match io.ErrUnexpectedEOF, and returns e.
func (e *Error) tooShort() *Error {
	e.Err = notEOF{e.Err, true}
	return e
}

// meansOnlyEnd reports whether unwrapping err leads to io.EOF itself, and to nothing else. After a short read, it may
// also lead to io.ErrUnexpectedEOF. No Is method is asked, because a match does not show that err has no other cause.
func meansOnlyEnd(err error, isShortRead bool) bool {
	switch err := err.(type) {
	case interface{ Unwrap() error }:
		return meansOnlyEnd(err.Unwrap(), isShortRead)
	case interface{ Unwrap() []error }:
		causes := err.Unwrap()
		isFailure := func(cause error) bool { return !meansOnlyEnd(cause, isShortRead) }
		return len(causes) > 0 && !slices.ContainsFunc(causes, isFailure)
	}
	return err == io.EOF || isShortRead && err == io.ErrUnexpectedEOF
}

// hideEOF returns an error that says the same as err, and does not match io.EOF. A caller that loops until
// io.EOF would take such a failure for success.
func hideEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return notEOF{err, true}
	}
	return err
}

// hideAnyEOF takes a result of hideEOF, and hides io.ErrUnexpectedEOF too. It is for the errors that pass through a
// reader of ours, because a caller of io.ReadFull takes that error for a short last part of the file.
func hideAnyEOF(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return notEOF{err, false}
	}
	return err
}

// A notEOF matches everything that its cause matches, except that it never matches io.EOF, and that isUnexpected says
// whether it matches io.ErrUnexpectedEOF. It has no Unwrap method, because errors.Is would find both through that.
type notEOF struct {
	cause        error
	isUnexpected bool
}

func (e notEOF) Error() string      { return e.cause.Error() }
func (e notEOF) As(target any) bool { return errors.As(e.cause, target) }

func (e notEOF) Is(target error) bool {
	if target == io.ErrUnexpectedEOF {
		return e.isUnexpected
	}
	return target != io.EOF && errors.Is(e.cause, target)
}

// endsEarly is the message for a file that has fewer bytes than its size.
const endsEarly = "it ends after %d bytes, and the size is given as %d"

func allEmpty() *Error {
	return invalid(NoStream, "every stream that was read is empty: if they have just been written or read, "+
		"rewind them; an empty file has no shards, so store only its size")
}

// uneven returns the error for sources that have not all given the same number of bytes. The argument least is the
// least length that holds the file, or 0 if the caller does not know the file's size. A source that has not ended may
// be longer than its count, so the message gives only the length at which the shorter side ends.
func (m Mover) uneven(sources []source, least int64) *Error {
	all := make([]int64, m.Count())
	for i := range all {
		all[i] = lengths.Absent
	}
	for _, s := range sources {
		all[s.shard] = s.length
	}
	found := lengths.Compare(all, lengths.Hints{Least: least, Data: m.Data})
	odd, usual := all[found.Odd], all[found.Usual]
	var err *Error
	switch {
	case found.Dilemma != "":
		err = invalid(NoStream, "%s", found.Dilemma)
	case odd > usual:
		err = invalid(found.Odd, "it goes on after %d bytes, where shard %d ends", usual, found.Usual)
	default:
		err = invalid(found.Odd, "it ends after %d bytes, where shard %d goes on", odd, found.Usual)
	}
	if odd < least {
		return err.tooShort()
	}
	return err
}

// A Shortage is the error for too few usable shards.
type Shortage struct {
	Reason string
	Faults []*Error // one for each shard that has a reader, but could not be used
}

func (e *Shortage) Error() string { return e.Reason }
