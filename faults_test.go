package gf256

import (
	"bytes"
	"testing"
)

// The tests of both Correct methods cover the rest of faults.go.

func TestWhereEqual(t *testing.T) {
	rng := newRand()
	for n := range len(vector{}) + 1 {
		a, b := vector(randomBytes(rng, 256)), vector{}
		var want []byte
		for i := range b {
			// Single bits, the top one above all, are what a comparison in words could lose.
			if b[i] = a[i] ^ []byte{0, 0, 1, 0x80, 0x7F, 0xFF}[rng.IntN(6)]; i < n && a[i] == b[i] {
				want = append(want, byte(i))
			}
		}
		if got := whereEqual(new(vector), &a, &b, n); !bytes.Equal(got, want) {
			t.Fatalf("%d bytes: got %v, want %v", n, got, want)
		}
	}
}
