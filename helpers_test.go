package gf256

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fixture"
	"github.com/gf256/gf256/internal/guard"
)

var (
	newRand        = fixture.NewRand
	randomBytes    = fixture.Bytes
	randomRows     = fixture.Rows
	randomPoints   = fixture.Points
	spoil          = fixture.Spoil
	forEachBackend = fixture.ForEachBackend
	shrunk         = fixture.Shrunk
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func fromHex(s string) []byte { return must(hex.DecodeString(s)) }

// wantError checks that err wraps sentinel, and that its message gives the cause.
func wantError(t *testing.T, err, sentinel error, cause string) {
	t.Helper()
	if !errors.Is(err, sentinel) {
		t.Errorf("got error %v, want %q with %q", err, sentinel, cause)
	} else if !strings.HasPrefix(err.Error(), "gf256: ") || !strings.Contains(err.Error(), cause) {
		t.Errorf("got error %q, want a gf256 message with %q", err, cause)
	}
}

// wantPanic checks that call panics with a message that gives the cause.
func wantPanic(t *testing.T, cause string, call func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if got := fmt.Sprint(recover()); !strings.HasPrefix(got, "gf256: ") || !strings.Contains(got, cause) {
			t.Errorf("got panic %q, want a gf256 message with %q", got, cause)
		}
	}()
	call()
}

// allFields returns the field of each irreducible modulus, in ascending order.
var allFields = sync.OnceValue(func() (fields []*Field) {
	for modulus := uint16(0x100); modulus < 0x200; modulus++ {
		if f, err := NewField(modulus); err == nil {
			fields = append(fields, f)
		}
	}
	return fields
})

// someFields is allFields, or only every tenth if the tests are shrunk.
func someFields() []*Field {
	fields := allFields()
	if shrunk() {
		return []*Field{fields[0], fields[10], fields[20]}
	}
	return fields
}

func wantNoAllocs(t *testing.T, name string, call func()) {
	t.Helper()
	guard.WantAllocs(t, name, 0, call)
}

// The docs promise no size of stack, only that a small job does not pay for a large one's.
const (
	smallStack   = 16 << 10
	largeStack   = 60 << 10
	largestStack = 150 << 10
)

func wantStackWithin(t *testing.T, limit int, name string, call func()) {
	t.Helper()
	if !guard.FitsInStack(t, limit, call) {
		t.Errorf("%s needs more than %d bytes of stack", name, limit)
	}
}

// evaluate returns the value at a of a polynomial with coefficients in f, highest degree first.
func (f *Field) evaluate(coeffs []byte, a byte) (value byte) {
	for _, c := range coeffs {
		value = f.Mul(a, value) ^ c
	}
	return value
}

// inParallel runs work(0) to work(n-1), each in a goroutine, and waits for them all.
func inParallel(n int, work func(i int)) {
	var wg sync.WaitGroup
	for i := range n {
		wg.Add(1)
		go func() {
			defer wg.Done()
			work(i)
		}()
	}
	wg.Wait()
}

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// countTo returns the numbers from 0 to n-1.
func countTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// drawOrder returns the numbers below n in some order, which often begins at an end, or on either side of seam.
func drawOrder(rng *rand.Rand, n, seam int) []int {
	order := oneOf(rng, countTo(n), rng.Perm(n), rng.Perm(n))
	if rng.IntN(2) == 0 {
		slices.Reverse(order)
	}
	for range rng.IntN(3) {
		if i := slices.Index(order, oneOf(rng, 0, n-1, seam-1, seam)); i > 0 {
			first := order[i]
			order = slices.Insert(slices.Delete(order, i, i+1), 0, first)
		}
	}
	return order
}

// skipsTrial reports whether to leave out a random trial that uses one goroutine. Under the race detector, it picks
// nine trials in ten.
func skipsTrial(rng *rand.Rand) bool { return guard.HasRaceDetector && rng.IntN(10) > 0 }

// forEachSeed runs the same trials on every machine, whose back ends take turns. With -short, for emulators, it
// runs a tenth of them.
func forEachSeed(t *testing.T, trials int, trial func(*testing.T, *rand.Rand)) {
	if testing.Short() {
		trials /= 10
	}
	backends := fixture.Backends()
	forEachBackend(t, func(t *testing.T) {
		seed := slices.Index(backends, arith.Backend)
		defer func() {
			if seed < trials { // a trial has failed, or panicked
				t.Log("at seed", seed)
			}
		}()
		for ; seed < trials; seed += len(backends) {
			trial(t, rand.New(rand.NewPCG(uint64(seed), 0)))
		}
	})
}
