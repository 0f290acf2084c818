package peers

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	klauspost "github.com/klauspost/reedsolomon"
	"github.com/gf256/gf256"
	"storj.io/infectious"
)

// A shardCase is data and parity shards of one size.
type shardCase struct{ data, parity, size int }

func (c shardCase) String() string {
	return fmt.Sprintf("%d+%d,%s", c.data, c.parity, sizeName(c.size))
}

// A coder is what gf256 and klauspost have in common.
type coder interface {
	Encode(shards [][]byte) error
	Reconstruct(shards [][]byte) error
	ReconstructData(shards [][]byte) error
}

// againstKlauspost runs work with each library, on the same data and its own valid parity. Where withFFTs
// says so, klauspost also runs with each of its two FFTs, whose parity is in other formats.
func againstKlauspost(b *testing.B, format gf256.ShardFormat, cases []shardCase, withFFTs func(shardCase) bool, work func(code coder, shards [][]byte)) {
	for _, c := range cases {
		b.Run(c.String(), func(b *testing.B) {
			raceOn(b, must(gf256.NewErasureCode(c.data, c.parity, format)),
				randomShards(newRand(), c.data+c.parity, c.size), withFFTs(c), work)
		})
	}
}

func raceOn(b *testing.B, ours *gf256.ErasureCode, shards [][]byte, withFFTs bool, work func(code coder, shards [][]byte)) {
	data, parity := ours.Size()
	run := func(library string, code coder) {
		shards, size := shards, len(shards[0])
		if peer, ok := code.(klauspost.Extensions); ok && size%peer.ShardSizeMultiple() != 0 { // its user must pad the shards
			shards = randomShards(newRand(), len(shards), size+peer.ShardSizeMultiple()-size%peer.ShardSizeMultiple())
		}
		check(code.Encode(shards))
		work(code, shards) // the first call may build tables, or fill a cache
		b.Run(library, func(b *testing.B) {
			b.SetBytes(int64(data * size))
			for range b.N {
				work(code, shards)
			}
		})
	}
	run("gf256", ours)
	run("klauspost", must(klauspost.New(data, parity, klauspostOptions()...)))
	if withFFTs { // Leopard's cache is off above 64 shards, unless it is asked for
		options := append(klauspostOptions(), klauspost.WithLeopardGF(true), klauspost.WithInversionCache(true))
		run("Leopard", must(klauspost.New(data, parity, options...)))
		options = append(klauspostOptions(), klauspost.WithCheetah(klauspost.CheetahTowerLCH))
		run("Cheetah", must(klauspost.New(data, parity, options...)))
	}
}

func encodeShards(code coder, shards [][]byte) { check(code.Encode(shards)) }

func isWide(c shardCase) bool { return c.data*c.parity >= 200 }

func wideCases() (cases []shardCase) {
	for _, shape := range [][2]int{
		{10, 20}, {16, 16}, {50, 20}, {32, 32}, {38, 90}, {64, 64}, {100, 60}, {128, 128}, {192, 64}, {200, 16}, {224, 32},
	} {
		cases = append(cases, shardCase{shape[0], shape[1], 1 << 10}, shardCase{shape[0], shape[1], 64 << 10})
	}
	return cases
}

// Programs with wide codes mostly use short shards.
var solana, celestia, storj = shardCase{32, 32, 987}, shardCase{128, 128, 512}, shardCase{29, 51, 256}

func BenchmarkEncodeShards(b *testing.B) {
	var cases []shardCase
	for _, shape := range [][2]int{{10, 4}, {4, 2}, {17, 3}} {
		for _, size := range []int{1 << 10, 4 << 10, 64 << 10, 1 << 20} {
			cases = append(cases, shardCase{shape[0], shape[1], size})
		}
	}
	for _, shape := range [][2]int{{6, 3}, {8, 4}, {12, 4}, {16, 4}, {8, 8}, {10, 6}} {
		for _, size := range []int{16 << 10, 64 << 10, 1 << 20} {
			cases = append(cases, shardCase{shape[0], shape[1], size})
		}
	}
	cases = append(cases, shardCase{12, 4, 2 << 10}, shardCase{10, 4, 8 << 10}, shardCase{10, 4, 16 << 10}, shardCase{10, 4, 4 << 20})
	cases = append(cases, shardCase{3, 5, 64 << 10}, shardCase{10, 10, 256 << 10}, solana, celestia)
	withFFTs := func(c shardCase) bool { return isWide(c) || c.size >= 64<<10 }
	againstKlauspost(b, gf256.BackblazeShards, slices.Concat(cases, shortAndLong[2:], wideCases()), withFFTs, encodeShards)
}

// These shards lie side by side in one buffer. Large ones that are allocated one by one each begin a page.
func BenchmarkEncodeCarved(b *testing.B) {
	for _, data := range []int{8, 10, 12, 16} {
		c := shardCase{data, 4, 85 << 10}
		b.Run(c.String(), func(b *testing.B) {
			code := must(gf256.NewErasureCode(c.data, c.parity, gf256.BackblazeShards))
			buffer := randomBytes(newRand(), (c.data+c.parity)*c.size)
			raceOn(b, code, must(code.Carve(buffer[:c.data*c.size])), true, encodeShards)
		})
	}
}

// Its points are scattered, so the transform pays only for far wider codes. Of the peers, only infectious writes
// this format.
func BenchmarkEncodeZfecShards(b *testing.B) {
	againstKlauspost(b, gf256.ZfecShards, []shardCase{{32, 32, 64 << 10}, storj}, isWide, encodeShards)

	peer, stripe := must(infectious.NewFEC(storj.data, storj.data+storj.parity)), randomBytes(newRand(), storj.data*storj.size)
	b.Run(storj.String()+"/infectious", func(b *testing.B) {
		b.SetBytes(int64(len(stripe)))
		for range b.N {
			check(peer.Encode(stripe, func(infectious.Share) {}))
		}
	})
}

// klauspost keeps its default for goroutines here, and gf256 gets one for each processor.
func BenchmarkEncodeOnAllCores(b *testing.B) {
	cores := runtime.NumCPU()
	for _, c := range []shardCase{{10, 4, 64 << 10}, {10, 4, 256 << 10}, {10, 4, 1 << 20}, {10, 4, 4 << 20}} {
		b.Run(c.String(), func(b *testing.B) {
			shards := randomShards(newRand(), c.data+c.parity, c.size)
			run := func(library string, code coder) {
				b.Run(library, func(b *testing.B) {
					defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores)) // the report runs the others on one
					check(code.Encode(shards))
					b.SetBytes(int64(c.data * c.size))
					for b.Loop() {
						check(code.Encode(shards))
					}
				})
			}
			plain := must(gf256.NewErasureCode(c.data, c.parity, gf256.BackblazeShards))
			run("gf256", must(plain.WithOptions(gf256.ErasureOptions{Goroutines: cores})))
			run("klauspost", must(klauspost.New(c.data, c.parity, klauspostInstructions()...)))
		})
	}
}

func BenchmarkAccumulate(b *testing.B) {
	againstKlauspost(b, gf256.BackblazeShards, shortAndLong[:2], isWide, func(code coder, shards [][]byte) {
		for i, data := range shards[:10] {
			switch code := code.(type) {
			case *gf256.ErasureCode:
				check(code.Accumulate(shards[10:], i, data))
			case klauspost.Encoder:
				check(code.EncodeIdx(data, i, shards[10:]))
			}
		}
	})
}

// The peer here is gf256's own Correct, on valid shards of which one is missing.
func BenchmarkCheck(b *testing.B) {
	for _, c := range shortAndLong[:2] {
		code := must(gf256.NewErasureCode(c.data, c.parity, gf256.BackblazeShards))
		shards := must(code.Split(randomBytes(newRand(), c.data*c.size)))
		run := func(library string, method func([][]byte) ([]int, error)) {
			b.Run(c.String()+"/"+library, func(b *testing.B) {
				b.SetBytes(int64(c.data * c.size))
				for range b.N {
					shards[3] = shards[3][:0]
					must(method(shards))
				}
			})
		}
		run("gf256", code.Check)
		run("Correct", code.Correct)
	}
}

var shortAndLong = []shardCase{{10, 4, 1 << 10}, {10, 4, 64 << 10}, {29, 51, 1 << 10}, {29, 51, 64 << 10}}

func BenchmarkVerifyShards(b *testing.B) {
	againstKlauspost(b, gf256.BackblazeShards, shortAndLong, isWide, func(code coder, shards [][]byte) {
		var ok bool
		switch code := code.(type) {
		case *gf256.ErasureCode:
			ok = code.Verify(shards)
		case klauspost.Encoder:
			ok = must(code.Verify(shards))
		}
		if !ok {
			b.Fatal("valid shards fail")
		}
	})
}

func BenchmarkReconstruct1(b *testing.B) {
	cases := []shardCase{{16, 4, 64 << 10}, {128, 32, 16 << 10}}
	againstKlauspost(b, gf256.BackblazeShards, cases, isWide, func(code coder, shards [][]byte) {
		shards[4] = shards[4][:0]
		check(code.Reconstruct(shards))
	})
}

func BenchmarkReconstruct3(b *testing.B) {
	againstKlauspost(b, gf256.BackblazeShards, shortAndLong, isWide, func(code coder, shards [][]byte) {
		shards[0], shards[4], shards[7] = shards[0][:0], shards[4][:0], shards[7][:0]
		check(code.Reconstruct(shards))
	})
}

// As many random shards are lost as there is parity, the same ones each time.
func BenchmarkReconstructMost(b *testing.B) {
	for _, c := range append(wideCases(), solana, celestia) {
		lost := newRand().Perm(c.data + c.parity)[:c.parity]
		againstKlauspost(b, gf256.BackblazeShards, []shardCase{c}, isWide, func(code coder, shards [][]byte) {
			for _, i := range lost {
				shards[i] = shards[i][:0]
			}
			check(code.Reconstruct(shards))
		})
	}
}

// As many data shards are lost as there is parity, and they are spread evenly.
func BenchmarkReconstructData(b *testing.B) {
	cases := []shardCase{{224, 32, 1 << 10}, {224, 32, 64 << 10}}
	againstKlauspost(b, gf256.BackblazeShards, cases, isWide, func(code coder, shards [][]byte) {
		for i := range 32 {
			shards[7*i] = shards[7*i][:0]
		}
		check(code.ReconstructData(shards))
	})
}

// againstInfectious corrects the same damage with each library. Both times include restoring the damage.
func againstInfectious(b *testing.B, cases []shardCase, damage func(rng *rand.Rand, shards [][]byte, radius int)) {
	for _, c := range cases {
		b.Run(c.String(), func(b *testing.B) {
			rng, code := newRand(), must(gf256.NewErasureCode(c.data, c.parity, gf256.ZfecShards))
			sent := must(code.Split(randomBytes(rng, c.data*c.size)))
			received, shards := randomShards(rng, len(sent), c.size), randomShards(rng, len(sent), c.size)
			for i := range sent {
				copy(received[i], sent[i])
				copy(shards[i], sent[i])
			}
			damage(rng, received, c.parity/2)
			var wrong []int
			for i := range sent {
				if !bytes.Equal(received[i], sent[i]) {
					wrong = append(wrong, i)
				}
			}
			run := func(library string, correct func() [][]byte) {
				b.Run(library, func(b *testing.B) {
					var got [][]byte
					for range b.N {
						for _, i := range wrong {
							copy(shards[i], received[i])
						}
						got = correct()
					}
					b.StopTimer()
					if !slices.EqualFunc(got, sent, bytes.Equal) {
						b.Fatal("the shards are still wrong")
					}
				})
			}
			run("gf256", func() [][]byte {
				must(code.Correct(shards))
				return shards
			})
			peer := must(infectious.NewFEC(c.data, c.data+c.parity))
			run("infectious", func() (corrected [][]byte) {
				shares := sharesOf(shards)
				check(peer.Correct(shares)) // which replaces the Data that it changes
				for _, share := range shares {
					corrected = append(corrected, share.Data)
				}
				return corrected
			})
		})
	}
}

// infectious takes about a second for each of these.
var correctCases = []shardCase{{10, 4, 16 << 10}, {29, 51, 1 << 10}}

func BenchmarkCorrect2Garbage(b *testing.B) {
	againstInfectious(b, correctCases, func(rng *rand.Rand, shards [][]byte, _ int) {
		shards[2], shards[11] = randomBytes(rng, len(shards[2])), randomBytes(rng, len(shards[11]))
	})
}

// A wiped shard is a linear combination of the data, and the padding makes the data shards linearly dependent. Both
// concern the test for a wrong order, so the peer here is gf256 itself, repairing a shard of garbage in the same data.
func BenchmarkCorrectWipedBesideZeros(b *testing.B) {
	for _, c := range []shardCase{{10, 4, 4 << 10}, {254, 2, 64 << 10}} {
		code, file := must(gf256.NewErasureCode(c.data, c.parity, gf256.BackblazeShards)), randomBytes(newRand(), c.data*c.size)
		clear(file[len(file)-c.size:])
		shards := must(code.Split(file))
		run := func(library string, damaged []byte) {
			b.Run(c.String()+"/"+library, func(b *testing.B) {
				for range b.N {
					copy(shards[1], damaged)
					must(code.Correct(shards))
				}
			})
		}
		run("gf256", make([]byte, c.size))
		run("garbage", randomBytes(rand.New(rand.NewPCG(1, 1)), c.size))
	}
}

// Each offset has as many wrong shards as can be repaired, and not the same ones as the next.
func BenchmarkCorrectWorstCase(b *testing.B) {
	againstInfectious(b, correctCases, func(rng *rand.Rand, shards [][]byte, radius int) {
		for at := range shards[0] {
			for _, i := range rng.Perm(len(shards))[:radius] {
				shards[i][at] ^= byte(1 + rng.IntN(255))
			}
		}
	})
}
