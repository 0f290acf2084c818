package gf256

import (
	"errors"
	"fmt"
)

// Every error that this package returns wraps one of these. Test for them with [errors.Is].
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
	ErrUncorrectable = errors.New("gf256: too much damage to correct")
	// ErrNoSolution reports linear equations that contradict each other.
	ErrNoSolution = errors.New("gf256: no solution")
)

// A detailedError matches a sentinel, and prints the specific cause in its place.
type detailedError struct {
	sentinel error
	cause    string
}

func (e *detailedError) Error() string { return "gf256: " + e.cause }
func (e *detailedError) Unwrap() error { return e.sentinel }

func errorf(sentinel error, format string, args ...any) error {
	return &detailedError{sentinel, fmt.Sprintf(format, args...)}
}
