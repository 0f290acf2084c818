package peers

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"

	klauspost "github.com/klauspost/reedsolomon"
	"github.com/gf256/gf256"
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(0x11B, 0x11D)) }

// randomBytes returns bytes that start on a 64-byte boundary.
func randomBytes(rng *rand.Rand, n int) []byte {
	b := make([]byte, n+63)
	skip := -reflect.ValueOf(b).Pointer() % 64
	b = b[skip:][:n:n]
	for i := range b {
		b[i] = byte(rng.Uint32())
	}
	return b
}

func randomShards(rng *rand.Rand, count, size int) [][]byte {
	shards := make([][]byte, count)
	for i := range shards {
		shards[i] = randomBytes(rng, size)
	}
	return shards
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func sizeName(n int) string {
	switch {
	case n%(1<<20) == 0:
		return fmt.Sprintf("%dMiB", n>>20)
	case n%(1<<10) == 0:
		return fmt.Sprintf("%dKiB", n>>10)
	}
	return fmt.Sprintf("%dB", n)
}

// klauspostOptions gives klauspost one thread, and the instructions that gf256's back end uses.
func klauspostOptions() []klauspost.Option {
	return append(klauspostInstructions(), klauspost.WithMaxGoroutines(1))
}

func klauspostInstructions() []klauspost.Option {
	atLeast := func(backend string) bool {
		rising := []string{"ssse3", "avx2", "avx2-gfni", "avx512-gfni"}
		return slices.Index(rising, gf256.Backend()) >= slices.Index(rising, backend)
	}
	return []klauspost.Option{ // in this order, since some options also set those after them
		klauspost.WithSSE2(atLeast("ssse3")),
		klauspost.WithSSSE3(atLeast("ssse3")),
		klauspost.WithAVX2(atLeast("avx2")),
		klauspost.WithAVXGFNI(atLeast("avx2-gfni")),
		klauspost.WithAVX512(atLeast("avx512-gfni")),
		klauspost.WithNEON(gf256.Backend() == "neon"),
		klauspost.WithSVE(false),
	}
}
