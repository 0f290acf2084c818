package gf256

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/gf256/gf256/internal/alias"
	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/lengths"
	"github.com/gf256/gf256/internal/shard"
	"github.com/gf256/gf256/internal/stream"
)

// These errors name the kinds of failure. Test for them with [errors.Is].
//
// Every error of this package wraps one of them, except in these cases, where a [StreamError] wraps
// another error:
//
//   - One of the caller's readers or writers has returned an error.
//   - A reader or a writer has misbehaved. For example, a writer that takes too few bytes, and
//     returns no error, gives [io.ErrShortWrite].
//   - A file that is being split has fewer bytes than its stated size, which gives
//     [io.ErrUnexpectedEOF].
var (
	// ErrDivideByZero reports a divisor or a modulus of zero, or an attempt to invert the element 0.
	ErrDivideByZero = errors.New("gf256: division by zero")
	// ErrNotInvertible reports a singular matrix, or a polynomial that shares a factor with the modulus.
	ErrNotInvertible = errors.New("gf256: not invertible")
	// ErrInvalid reports an argument that is out of range or of the wrong shape.
	ErrInvalid = errors.New("gf256: invalid argument")
	// ErrSyntax reports text that is not a polynomial.
	ErrSyntax = errors.New("gf256: invalid syntax")
	// ErrUncorrectable reports a Reed-Solomon word, or a set of shards, that is damaged beyond repair.
	// It also reports shards that seem to be in the wrong order or format.
	ErrUncorrectable = errors.New("gf256: too much damage to correct")
	// ErrNoSolution reports linear equations that contradict each other.
	ErrNoSolution = errors.New("gf256: no solution")
)

// A detailedError wraps a sentinel, which is one of the errors above. Its message gives the specific
// cause in place of the sentinel's message.
//
// Write a variable of this type as "var errX = error(&detailedError{...})". After "var errX error",
// go doc takes error for a type of this package, and no longer lists constructors under their types.
type detailedError struct {
	sentinel error
	cause    string
}

func (e *detailedError) Error() string { return "gf256: " + e.cause }
func (e *detailedError) Unwrap() error { return e.sentinel }

func errorf(sentinel error, format string, args ...any) error {
	return &detailedError{sentinel, fmt.Sprintf(format, args...)}
}

// causeOf returns the message of err without the name of the package, for use in a longer message.
func causeOf(err error) string { return strings.TrimPrefix(fmt.Sprint(err), "gf256: ") }

// explain turns an error of package shard into an error of this package. It is short enough to be
// inlined, so a call that succeeds pays only for the comparison with nil.
func explain(err error) error {
	if err == nil {
		return nil
	}
	return explainFailure(err)
}

func explainFailure(err error) error {
	switch err := err.(type) {
	case shard.Overlap:
		return overlapError(shardName(err.Written), shardName(err.Other))
	case shard.Hopeless:
		return errorf(ErrUncorrectable, "%v of the shards, or the shards are in the wrong order or format", err)
	case shard.Misfit:
		return errorf(ErrUncorrectable, "%v", err)
	}
	return err
}

// explainStream turns an error of package stream or package shard into an error of this package.
func explainStream(err error) error {
	switch err := err.(type) {
	case *stream.Error:
		return explainFault(err)
	case *stream.Shortage:
		wrapped, message := []error{ErrUncorrectable}, err.Reason
		for _, fault := range err.Faults {
			streamError := explainFault(fault)
			wrapped = append(wrapped, streamError)
			message += "; " + causeOf(streamError)
		}
		return &detailedError{errors.Join(wrapped...), message}
	}
	return explain(err)
}

func explainFault(fault *stream.Error) error {
	err := fault.Err
	if fault.Invalid {
		sentinel := ErrInvalid
		if errors.Is(err, io.ErrUnexpectedEOF) {
			sentinel = errors.Join(ErrInvalid, io.ErrUnexpectedEOF)
		}
		err = &detailedError{sentinel, err.Error()}
	}
	if fault.Shard == stream.NoStream {
		return err
	}
	return &StreamError{fault.Shard, err}
}

func invalidStream(shard int, cause string) error {
	return &StreamError{shard, &detailedError{ErrInvalid, cause}}
}

func errMissing(shard int) error { return invalidStream(shard, "it is missing") }

func shardName(i int) string { return fmt.Sprint("shard ", i) }

// The rest of this file holds the checks of arguments that several types share.

// panicOn is for the methods that have no error to return.
func panicOn(err error) {
	if err != nil {
		panic(err.Error())
	}
}

func checkIndex(kind string, i, size int) error {
	if i < 0 || i >= size {
		return errorf(ErrInvalid, "%s %d is out of range 0 to %d", kind, i, size-1)
	}
	return nil
}

var errTooLong = error(&detailedError{ErrInvalid, "dst is too long: its new length would overflow an int"})

func checkAppend(dst []byte, n int) error {
	if n > math.MaxInt-len(dst) {
		return errTooLong
	}
	return nil
}

func checkDistinct(points []byte) error {
	var seen arith.Set
	for _, point := range points {
		if seen.Has(point) {
			return errorf(ErrInvalid, "point %#02x is repeated; all points must be distinct", point)
		}
		seen.Add(point)
	}
	return nil
}

// unequalLengths returns the error for slices that should all have one length. Given the index of a
// slice, name returns what the caller calls that slice.
func unequalLengths(all []int64, name func(i int) string) error {
	return mismatchError(all, lengths.Compare(all, lengths.Hints{}), name)
}

func mismatchError(all []int64, m lengths.Mismatch, name func(i int) string) error {
	return errorf(ErrInvalid, "%s has length %d, not %d like %s: all must be equal",
		name(m.Odd), all[m.Odd], all[m.Usual], name(m.Usual))
}

// unequalShards is unequalLengths for the shards of a code that has the given number of data shards.
func unequalShards(shards [][]byte, data int) error {
	all := lengthsOf(shards)
	for i, n := range all {
		if n == 0 {
			all[i] = lengths.Absent
		}
	}
	m := lengths.Compare(all, lengths.Hints{Data: data})
	if m.Dilemma != "" {
		return &detailedError{ErrInvalid, m.Dilemma}
	}
	return mismatchError(all, m, shardName)
}

func lengthsOf(lists ...[][]byte) (all []int64) {
	for _, list := range lists {
		for _, s := range list {
			all = append(all, int64(len(s)))
		}
	}
	return all
}

func allHaveLength(list [][]byte, n int) bool {
	return !slices.ContainsFunc(list, func(s []byte) bool { return len(s) != n })
}

func overlapError(written, other string) error {
	return errorf(ErrInvalid, "%s, which is to be written, overlaps %s", written, other)
}

// checkOperands checks that all the slices of dst and src have one length, and that no slice of dst
// overlaps another slice. The slices are numbered through dst and then src. Given such a number,
// name returns what the caller calls that slice.
func checkOperands(dst, src [][]byte, name func(i int) string) error {
	n := len(src[0])
	if !allHaveLength(src, n) || !allHaveLength(dst, n) {
		return unequalLengths(lengthsOf(dst, src), name)
	}
	if alias.AnyOverlap(dst, src, n) {
		written, other := alias.FirstOverlap(dst, src, n)
		return overlapError(name(written), name(other))
	}
	return nil
}
