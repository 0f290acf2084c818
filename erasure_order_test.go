package gf256

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/guard"
	"github.com/gf256/gf256/internal/shard"
)

// wantMisfit checks that Check and Correct, in memory and on streams, refuse the shards because they look healthy.
func wantMisfit(t *testing.T, c *ErasureCode, received [][]byte, suspect int) {
	t.Helper()
	cause := fmt.Sprintf("shard %d does not fit the others, but the shards look healthy: first check their order and "+
		"their format, and pass shard %[1]d as missing only if both are right", suspect)
	s, shards := must(NewStreamCode(c, StreamOptions{})), cloneShards(received)
	for _, err := range []error{
		errorOf(c.Check(shards)), errorOf(c.Correct(shards)),
		errorOf(s.Check(readersOf(shards))), errorOf(s.Correct(readersOf(shards), discards(len(shards)))),
	} {
		wantError(t, err, ErrUncorrectable, cause)
	}
	if !equalShards(shards, received) {
		t.Error("a call that failed has written")
	}
}

func swapped(shards [][]byte, i, j int) [][]byte {
	shards = slices.Clone(shards)
	shards[i], shards[j] = shards[j], shards[i]
	return shards
}

// forEachOrder calls visit with every order of shards[from:].
func forEachOrder(shards [][]byte, from int, visit func([][]byte)) {
	if from == len(shards) {
		visit(shards)
	}
	for i := from; i < len(shards); i++ {
		forEachOrder(swapped(shards, from, i), from+1, visit)
	}
}

// A few orders are the valid shards of other data, which no code can notice. With a data shard of zeros, a few more look
// like ordinary damage.
func TestEveryOrderOfHealthyShards(t *testing.T) {
	shapes, missed := [][2]int{{4, 2}, {5, 2}, {4, 3}}, 0
	if shrunk() {
		shapes = shapes[:1]
	}
	for _, shape := range shapes {
		for format := BackblazeShards; format <= JerasureShards; format++ {
			c := must(NewErasureCode(shape[0], shape[1], format))
			file := randomBytes(newRand(), shape[0]*24)
			forEachOrder(must(c.Split(file)), 0, func(received [][]byte) {
				if wrong, _ := c.Check(received); wrong != nil {
					t.Fatalf("%v blames the shards %v of %x", c, wrong, received)
				}
			})
			clear(file[len(file)-24:])
			sent := must(c.Split(file))
			forEachOrder(sent, 0, func(received [][]byte) {
				shards := cloneShards(received)
				if wrong, _ := c.Correct(shards); wrong != nil && !equalShards(shards, sent) {
					missed++
				}
			})
		}
	}
	if missed > 10 {
		t.Errorf("with a data shard of zeros, %d orders are repaired wrongly", missed)
	}
}

func TestSwappedShardsAreRefusedOrPutBack(t *testing.T) {
	for _, tt := range []struct {
		code    *ErasureCode
		lost    []int
		putBack bool
	}{
		{must(NewErasureCode(10, 2, JerasureShards)), nil, false},
		{must(NewErasureCode(10, 4, CauchyShards)), []int{0, 1}, false},
		{must(NewErasureCode(10, 4, CauchyShards)), nil, true},
	} {
		sent := randomShards(newRand(), tt.code, 100)
		for i := range sent {
			for j := len(tt.lost); j < i; j++ {
				if checkScrub(t, tt.code, sent, without(swapped(sent, i, j), tt.lost)) != tt.putBack {
					t.Errorf("%v with %d and %d swapped: accepted: %t", tt.code, i, j, !tt.putBack)
				}
			}
		}
	}
}

// In these codes, a swap of the shards i and j looks like damage to the suspect.
var misleadingSwaps = []struct {
	data, parity, i, j, suspect int
	format                      ShardFormat
}{
	{4, 2, 3, 4, 2, BackblazeShards},
	{5, 2, 0, 1, 6, BackblazeShards},
	{100, 2, 0, 1, 101, JerasureShards},
}

func TestSwapsAreRefusedOnEveryRoute(t *testing.T) {
	defer func(released shard.Thresholds) { shard.Limits = released }(shard.Limits)
	shard.Limits.WorkerBytes = 1
	const size = 20_000 // several ranges for the goroutines, and one block of a stream
	forEachBackend(t, func(t *testing.T) {
		for _, tt := range misleadingSwaps {
			c := must(NewErasureCode(tt.data, tt.parity, tt.format))
			sent := randomShards(newRand(), c, size)
			for _, shard := range sent {
				clear(shard[:size/2])
			}
			for _, goroutines := range []int{1, 3} {
				wantMisfit(t, must(c.WithOptions(ErasureOptions{Goroutines: goroutines})), swapped(sent, tt.i, tt.j), tt.suspect)
			}
		}
	})
}

func TestSwapsAreRefusedInFilesWithManyZeros(t *testing.T) {
	const size = 16 << 10
	swap := misleadingSwaps[0]
	c := must(NewErasureCode(swap.data, swap.parity, swap.format))
	for name, isKept := range map[string]func(shard, at int) bool{
		"the file begins with zeros":     func(shard, at int) bool { return shard > 0 || at >= size-5 },
		"the file ends with zeros":       func(shard, at int) bool { return shard < 3 || at < 5 },
		"the last shard is all zeros":    func(shard, _ int) bool { return shard < 3 },
		"one shard is almost all zeros":  func(shard, at int) bool { return shard != 1 || at/300 == 17 },
		"all shards are almost all zero": func(_, at int) bool { return at/20 == 333 },
		"small numbers of 64 bits":       func(_, at int) bool { return at%8 == 7 },
	} {
		t.Run(name, func(t *testing.T) {
			file := randomBytes(newRand(), swap.data*size)
			for i := range file {
				if !isKept(i/size, i%size) {
					file[i] = 0
				}
			}
			wantMisfit(t, c, swapped(must(c.Split(file)), swap.i, swap.j), swap.suspect)
		})
	}
}

// No formula is evident in so few columns, so only the test for a swap can refuse these shards.
func TestASwapNeedsThreeColumnsAndEveryOffset(t *testing.T) {
	const size, repaired, refused = 20_000, true, false // long enough for a valid prefix
	swap := misleadingSwaps[0]
	c := must(NewErasureCode(swap.data, swap.parity, swap.format))
	columns := randomShards(newRand(), c, 3)
	// The swap changes nothing in column 0, in which all the shards are equal.
	for _, shard := range columns {
		shard[0] = 7
	}
	for _, tt := range []struct {
		name       string
		columnAt   map[int]int // the other offsets have column 0
		unswapped  int         // an offset at which the shards are in the right order
		isRepaired bool
	}{
		{"two columns", map[int]int{9000: 1, 9001: 1, size - 1: 1}, 5, repaired},
		{"three columns", map[int]int{9000: 1, size - 1: 2}, 5, refused},
		{"three columns, one of them first", map[int]int{0: 2, 9000: 1}, 5, refused},
		{"no swap at the first offset", map[int]int{0: 2, 9000: 1, 9001: 2}, 0, repaired},
		{"no swap just before the first wrong offset", map[int]int{8999: 2, 9000: 1, 9001: 2}, 8999, repaired},
		{"no swap at the last offset", map[int]int{9000: 1, 9001: 2, size - 1: 2}, size - 1, repaired},
	} {
		t.Run(tt.name, func(t *testing.T) {
			shards := zeroShards(len(columns), size)
			for i, shard := range shards {
				for at := range shard {
					shard[at] = columns[i][tt.columnAt[at]]
				}
			}
			x, y := shards[swap.i], shards[swap.j]
			x[tt.unswapped], y[tt.unswapped] = y[tt.unswapped], x[tt.unswapped]
			if shards = swapped(shards, swap.i, swap.j); !tt.isRepaired {
				wantMisfit(t, c, shards, swap.suspect)
			} else if wrong, err := c.Check(shards); !slices.Equal(wrong, []int{swap.suspect}) || err != nil {
				t.Errorf("got %v, %v", wrong, err)
			}
		})
	}
}

func TestASwapIsRefusedBesideAMissingShard(t *testing.T) {
	c := must(NewErasureCode(4, 3, BackblazeShards))
	wantMisfit(t, c, without(swapped(randomShards(newRand(), c, 3), 3, 4), []int{6}), 2)
}

// Each of the fileKinds returns the byte of a data shard at an offset, given a random byte.
var fileKinds = []func(shard, at, data, size int, random byte) byte{
	func(_, _, _, _ int, random byte) byte { return random },
	padded(0), padded(' '), padded(0xFF),
	func(shard, at, data, _ int, random byte) byte { // holes: each row of blocks has one block of zeros
		return random * byte(min(1, (shard+at/orderBlockSize)%data))
	},
	func(shard, at, _, size int, _ byte) byte { return byte((shard*size + at) / 4 >> (at % 4 * 8)) }, // 32-bit counters
	func(_, at, _, _ int, _ byte) byte { return byte(at) },                                           // equal shards
	func(shard, _, _, _ int, _ byte) byte { return byte(shard + 1) },                                 // constant shards
	func(_, _, _, _ int, _ byte) byte { return 'x' },
}

const orderBlockSize = 512

// padded pads the last data shard and a third of the one before it.
func padded(padding byte) func(shard, at, data, size int, random byte) byte {
	return func(shard, at, data, size int, random byte) byte {
		if shard*size+at >= (data-1)*size-size/3 {
			return padding
		}
		return random
	}
}

// damageKinds spoil shard i of valid shards.
var damageKinds = []func(rng *rand.Rand, c *ErasureCode, shards [][]byte, i int){
	func(rng *rand.Rand, _ *ErasureCode, s [][]byte, i int) { spoil(rng, s[i]) },
	func(rng *rand.Rand, _ *ErasureCode, s [][]byte, i int) {
		s[i] = bytes.Repeat(oneOf(rng, []byte{0}, []byte{0xFF}), len(s[i]))
	},
	func(rng *rand.Rand, _ *ErasureCode, s [][]byte, i int) { clear(s[i][rng.IntN(len(s[i])):]) },
	func(rng *rand.Rand, _ *ErasureCode, s [][]byte, i int) { copy(s[i], oneOf(rng, s...)) },
	func(_ *rand.Rand, _ *ErasureCode, s [][]byte, i int) {
		subtle.XORBytes(s[i], s[i], bytes.Repeat([]byte{0xFF}, len(s[i])))
	},
	func(rng *rand.Rand, _ *ErasureCode, s [][]byte, i int) {
		for range oneOf(rng, 1, 5, 30) {
			s[i][rng.IntN(len(s[i]))] ^= 1 << rng.IntN(8)
		}
	},
	func(rng *rand.Rand, c *ErasureCode, s [][]byte, i int) { // a missed Accumulate
		data, _ := c.Size()
		j := rng.IntN(data)
		QR().MulAddSlice(s[i], slices.Clone(s[j]), c.Matrix().Row(i)[j])
	},
}

// looksSwapped is the plain route to the test for a swap. It takes all the shards of a code with two parity shards.
func looksSwapped(c *ErasureCode, shards [][]byte) bool {
	columns := map[string]bool{}
	for at := 0; at < len(shards[0]) && len(columns) < 3; at++ {
		var column []byte
		for _, shard := range shards {
			column = append(column, shard[at])
		}
		columns[string(column)] = true
	}
	for i := range shards {
		for j := range i {
			if len(columns) == 3 && c.Verify(swapped(shards, i, j)) {
				return !c.Verify(shards)
			}
		}
	}
	return false
}

func partOf(shards [][]byte, from, to int) (parts [][]byte) {
	for _, shard := range shards {
		parts = append(parts, shard[from:to])
	}
	return parts
}

// Whatever the data is, a swap is refused, and damage is repaired unless it has the same bytes as a swap. Four spare
// shards repair a swap too. A stream judges each block in that way.
func TestSwapsAndDamageInEveryKindOfFile(t *testing.T) {
	forEachSeed(t, 1000, func(t *testing.T, rng *rand.Rand) {
		if skipsTrial(rng) {
			return
		}
		data, parity, size := 2+rng.IntN(9), oneOf(rng, 2, 2, 2, 4), orderBlockSize*oneOf(rng, 1, 1, 3, 3, 3, 17)
		c, kind := must(NewErasureCode(data, parity, BackblazeShards+ShardFormat(rng.IntN(4)))), oneOf(rng, fileKinds...)
		file := randomBytes(rng, data*size)
		for n, random := range file {
			file[n] = kind(n/size, n%size, data, size, random)
		}
		sent, order, isSwap := must(c.Split(file)), rng.Perm(data+parity), rng.IntN(3) == 0
		received := cloneShards(sent)
		if isSwap {
			received = swapped(received, order[0], order[1])
		} else {
			oneOf(rng, damageKinds...)(rng, c, received, order[0])
		}
		check := func(blockSize int, got [][]byte, err error) {
			t.Helper()
			isRefused := false
			for from := 0; from < size && parity == 2; from += blockSize {
				isRefused = isRefused || looksSwapped(c, partOf(received, from, from+blockSize))
			}
			isUndetectable := isSwap && parity == 2 && !isRefused // the shards are valid, or have under 3 columns
			if isRefused {
				wantError(t, err, ErrUncorrectable, "order")
			} else if !isUndetectable && (err != nil || !equalShards(got, sent)) {
				t.Errorf("wrong shards, or error %v", err)
			}
			if t.Failed() {
				t.Fatalf("%v, in blocks of %d:\nsent     %.20x\nreceived %.20x", c, blockSize, sent, received)
			}
		}
		shards := cloneShards(received)
		check(size, shards, errorOf(c.Correct(shards)))

		buffers, writers := make([]bytes.Buffer, len(sent)), make([]io.Writer, len(sent))
		for i := range writers {
			writers[i] = &buffers[i]
		}
		_, err := must(NewStreamCode(c, StreamOptions{BlockSize: orderBlockSize})).Correct(readersOf(received), writers)
		for i := range shards {
			shards[i] = buffers[i].Bytes()
		}
		check(orderBlockSize, shards, err)
	})
}

// Most swaps look like more damage than can be repaired.
func TestHopelessShardsMayOnlyBeInTheWrongOrder(t *testing.T) {
	c := must(NewErasureCode(4, 3, BackblazeShards))
	sent := randomShards(newRand(), c, 100)
	wantError(t, errorOf(c.Correct(swapped(sent, 0, 1))), ErrUncorrectable,
		"too much damage to correct at offset 0 of the shards, or the shards are in the wrong order or format")
}

func TestAShareWithAMistypedPointIsRefused(t *testing.T) {
	shares := randomShards(newRand(), must(AES().ErasureCode(3, []byte{1, 2, 3, 4, 5})), 32)
	c := must(AES().ErasureCode(3, []byte{1, 7, 3, 4, 5}))
	wantMisfit(t, c, shares, 1)
}

func TestTheWrongFormatIsRefusedIfAShardCanTell(t *testing.T) {
	sent := randomShards(newRand(), must(NewErasureCode(2, 2, BackblazeShards)), 100)
	zfec, cauchy := must(NewErasureCode(2, 2, ZfecShards)), must(NewErasureCode(2, 2, CauchyShards))
	wantMisfit(t, zfec, sent, 3)
	shards := append([][]byte{nil}, sent[1:]...)
	if err := cauchy.Reconstruct(shards); cauchy.Verify(sent) || err != nil || equalShards(shards, sent) {
		t.Errorf("read as Cauchy, with a shard to spare: error %v", err)
	}

	raid6 := must(ErasureCodeFromParity(must(QR().Vandermonde([]byte{1, 2}, 4))))
	stripe := randomShards(newRand(), raid6, 100)
	wantMisfit(t, must(NewErasureCode(4, 2, JerasureShards)), stripe, 5)
	wantMisfit(t, raid6, slices.Concat(stripe[1:4], stripe[:1], stripe[4:]), 5)
}

// The shards are wrong at just enough offsets, which the survey meets in different spans, or on different goroutines.
func TestTheWrongFormatIsRefusedInSparseShards(t *testing.T) {
	defer func(released shard.Thresholds) { shard.Limits = released }(shard.Limits)
	shard.Limits.WorkerBytes = 1
	const size, rank = 60_000, 2
	for _, apart := range []int{200, size / (rank + 8)} {
		file := make([]byte, 2*size)
		for i := range rank + 8 {
			file[i%2*size+i*apart] = byte(1 + i)
		}
		sent := must(must(NewErasureCode(2, 2, BackblazeShards)).Split(file))
		for _, goroutines := range []int{1, 3} {
			zfec := must(NewErasureCode(2, 2, ZfecShards))
			wantMisfit(t, must(zfec.WithOptions(ErasureOptions{Goroutines: goroutines})), sent, 3)
		}
	}
}

// Two parity shards have another format, so the advice must be followed twice.
func TestAdviceForShardsThatLookHealthy(t *testing.T) {
	c := must(NewErasureCode(3, 5, BackblazeShards))
	sent := randomShards(newRand(), c, 100)
	shards := cloneShards(sent)
	copy(shards[6:], must(must(NewErasureCode(3, 5, ZfecShards)).Split(slices.Concat(sent[:3]...)))[6:])
	for _, suspect := range []int{6, 7} {
		wantMisfit(t, c, shards, suspect)
		shards[suspect] = nil
	}
	if changed, err := c.Correct(shards); changed != nil || err != nil || !equalShards(shards, sent) {
		t.Errorf("wrong shards, or %v, %v", changed, err)
	}
}

// In each case, one shard is replaced by a linear combination of the data.
func TestWhichCombinationsOfTheDataAreDamage(t *testing.T) {
	const d, size, repaired, refused = 3, 1000, true, false
	c := must(NewErasureCode(d, 6, CauchyShards))
	other, row := []byte{7, 8, 9}, c.Matrix().Row
	repeat := func(period int) func([][]byte) {
		return func(data [][]byte) {
			for _, shard := range data {
				for at := range shard {
					shard[at] = shard[at%period]
				}
			}
		}
	}
	dependent := func(data [][]byte) { copy(data[2], data[1]) } // so the rank r is 2
	spaces := func(from int) func([][]byte) {
		return func(data [][]byte) { copy(data[1][from:], bytes.Repeat([]byte(" "), size)) }
	}
	// With the factors {1, 1, 0}, shard 0 is wrong exactly where shard 1 is not 0.
	wrongAt := func(from, to int) func([][]byte) {
		return func(data [][]byte) { clear(data[1][:from]); clear(data[1][to:]) }
	}
	for _, tt := range []struct {
		name       string
		suspect    int
		factors    []byte
		editData   func(data [][]byte)
		editShards func(received [][]byte)
		isRepaired bool
	}{
		{"another formula for a parity shard", d, other, nil, nil, refused},
		{"another formula for a data shard", 0, other, nil, nil, refused},
		{"zeros in a parity shard", d, []byte{0, 0, 0}, nil, nil, repaired},
		{"zeros in a data shard", 0, []byte{0, 0, 0}, nil, nil, repaired},
		{"a copy of a data shard", 1, row(0), nil, nil, repaired},
		{"a copy of a parity shard", 1, row(8), nil, nil, repaired},
		{"a copy of a missing shard", d, row(4), nil, func(s [][]byte) { s[4] = nil }, repaired},
		{"a missed Accumulate", d, append(row(d)[:2], 0), nil, nil, repaired},
		{"two missed calls of Accumulate", d, []byte{0, row(d)[1], 0}, nil, nil, repaired},
		{"a factor 0 in another formula", d, []byte{7, 0, row(d)[2]}, nil, nil, refused},
		{"a factor 0 in a data shard", d - 1, []byte{7, 0, 9}, nil, nil, refused},
		{"d+7 different columns", d, other, repeat(d + 7), nil, repaired},
		{"d+8 different columns", d, other, repeat(d + 8), nil, refused},
		{"wrong at the first d+7 offsets", 0, []byte{1, 1, 0}, wrongAt(0, d+7), nil, repaired},
		{"wrong at the first d+8 offsets", 0, []byte{1, 1, 0}, wrongAt(0, d+8), nil, refused},
		{"wrong at the last d+7 offsets", 0, []byte{1, 1, 0}, wrongAt(size-d-7, size), nil, repaired},
		{"wrong at the last d+8 offsets", 0, []byte{1, 1, 0}, wrongAt(size-d-8, size), nil, refused},
		{"the formula fails at the first offset", d, other, nil, func(s [][]byte) { s[d][0]++ }, repaired},
		{"the formula fails at the last offset", d, other, nil, func(s [][]byte) { s[d][size-1]++ }, repaired},
		{"the data does not determine the factors", 0, other, dependent, nil, refused},
		{"dependent data, and a copy of a data shard", 0, row(2), dependent, nil, repaired},
		{"dependent data, and a copy of the last shard", 0, row(8), dependent, nil, repaired},
		{"dependent data, and a missed Accumulate", d + 1, []byte{row(d + 1)[0], 0, row(d + 1)[2]}, dependent, nil, repaired},
		{"dependent data with r+7 different columns", d, other, func(s [][]byte) { dependent(s); repeat(2 + 7)(s) }, nil, repaired},
		{"dependent data with r+8 different columns", d, other, func(s [][]byte) { dependent(s); repeat(2 + 8)(s) }, nil, refused},
		{"the rank grows only at the last offset", d, other, func(data [][]byte) { clear(data[2][:size-1]) }, nil, refused},
		{"the rank grows only before the first wrong offset", 0, []byte{1, 1, 5}, func(data [][]byte) {
			data[1][0] = QR().Mul(5, data[2][0])
			clear(data[2][1:])
		}, nil, refused},
		{"dependent data, and the formula fails at the last offset", d, other, dependent, func(s [][]byte) { s[d][size-1]++ }, repaired},
		{"the formula changes where the rank grows", d, []byte{7, 8, 0}, func(data [][]byte) {
			clear(data[2][:size/3])
			clear(data[2][size/3+1 : size-1])
		},
			func(s [][]byte) { QR().MulAddSlice(s[d][size-1:], s[2][size-1:], 9) }, repaired},
		{"rank 1, and wrong at 9 offsets", d, other, func(data [][]byte) {
			copy(data, zeroShards(d, size))
			copy(data[1], "123456789")
		}, nil, refused},
		{"one repeated byte", 0, []byte{0, 7, 0}, spaces(0), nil, repaired},
		{"one repeated byte, except at the start", 0, []byte{0, 7, 0}, spaces(1), nil, refused},
		{"always wrong by the same amount", 0, []byte{1, 7, 0}, spaces(0), nil, repaired},
		{"wrong by two amounts", 0, []byte{1, 7, 0}, spaces(1), nil, refused},
		{"a data shard is missing", d, other, nil, func(s [][]byte) { s[1] = nil }, refused},
		{"a data shard is garbage", d, other, nil, func(s [][]byte) { spoil(newRand(), s[1]) }, refused},
		{"a data shard is zeros", d, other, nil, func(s [][]byte) { clear(s[1]) }, refused},
		{"every other shard is missing or has a wrong byte", 8, other, nil, func(s [][]byte) {
			for i := range 7 {
				s[i][i*i*i]++
			}
			s[7] = nil
		}, refused},
		{"shard 0 is missing, and no other shard is right throughout", 8, row(8), nil, func(s [][]byte) {
			for i := range s {
				s[i][100+i]++
			}
			s[0] = nil
		}, repaired},
	} {
		t.Run(tt.name, func(t *testing.T) {
			data := zeroShards(d, size)
			for i, shard := range data {
				spoil(rand.New(rand.NewPCG(uint64(i), 1)), shard) // so that no byte is 0
			}
			if tt.editData != nil {
				tt.editData(data)
			}
			sent := scalarProduct(c.Matrix(), data)
			received := cloneShards(sent)
			received[tt.suspect] = scalarProduct(must(QR().NewMatrix([][]byte{tt.factors})), data)[0]
			if tt.editShards != nil {
				tt.editShards(received)
			}
			if !tt.isRepaired {
				wantMisfit(t, c, received, tt.suspect)
			} else if !checkScrub(t, c, sent, received) {
				t.Error("the damage is not repaired")
			}
		})
	}
}

// The doc of Correct states this limit.
func TestShortSwappedShardsCanLookLikeOneWrongShard(t *testing.T) {
	shards := hexShards("01 02 03 04 05 27 1e")
	changed, err := must(NewErasureCode(5, 2, BackblazeShards)).Correct(shards)
	if err != nil || !slices.Equal(changed, []int{4}) || shards[4][0] != 0x3C {
		t.Errorf("got %x, %v, %v", shards, changed, err)
	}
}

func TestRefusingSwapsNeedsLittleMemory(t *testing.T) {
	const size = 32 << 10
	swap := misleadingSwaps[0]
	c := must(NewErasureCode(swap.data, swap.parity, swap.format))
	shards := swapped(randomShards(newRand(), c, size), swap.i, swap.j)
	guard.WantAllocatedWithin(t, "Correct", size/4, func() { c.Correct(shards) })
	shards = swapped(randomShards(newRand(), c, 5000), swap.i, swap.j)
	zfec, backblaze := must(NewErasureCode(2, 2, ZfecShards)), randomShards(newRand(), must(NewErasureCode(2, 2, BackblazeShards)), 5000)
	forEachBackend(t, func(t *testing.T) {
		wantStackWithin(t, smallStack, "Correct of a swap", func() { c.Correct(shards) })
		wantStackWithin(t, smallStack, "Correct of another format", func() { zfec.Correct(backblaze) })
	})
}

// Ceph calls both techniques reed_sol_van. The parity is what each plugin writes.
func TestCephsPluginsDiffer(t *testing.T) {
	isaRows := func(data int, points ...byte) *Matrix { return must(QR().Vandermonde(points, data)) }
	isa, jerasure := must(ErasureCodeFromParity(isaRows(2, 1, 2))), must(NewErasureCode(2, 2, JerasureShards))
	if !isa.Verify(hexShards("01 02 03 05")) || !jerasure.Verify(hexShards("01 02 03 02")) {
		t.Error("the parity is not that of the plugins")
	}
	wantMisfit(t, jerasure, randomShards(newRand(), isa, 100), 3)
	wantError(t, errorOf(ErasureCodeFromParity(isaRows(7, 1, 2, 4))), ErrInvalid, "use it as a Matrix")
}
