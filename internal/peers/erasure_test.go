package peers

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	klauspost "github.com/klauspost/reedsolomon"
	"github.com/gf256/gf256"
	"storj.io/infectious"
)

// A shardPeer is another library's code. Its reconstruct fills in at least the missing data shards.
type shardPeer struct {
	encode      func(data [][]byte) [][]byte
	reconstruct func(shards [][]byte)
}

func klauspostPeer(options ...klauspost.Option) func(data, parity int) shardPeer {
	return func(data, parity int) shardPeer {
		code := must(klauspost.New(data, parity, options...))
		return shardPeer{
			encode: func(dataShards [][]byte) [][]byte {
				shards := slices.Concat(dataShards, randomShards(newRand(), parity, len(dataShards[0])))
				check(code.Encode(shards))
				return shards
			},
			reconstruct: func(shards [][]byte) { check(code.ReconstructData(shards)) },
		}
	}
}

func infectiousPeer(data, parity int) shardPeer {
	code := must(infectious.NewFEC(data, data+parity))
	return shardPeer{
		encode: func(dataShards [][]byte) [][]byte {
			shards := make([][]byte, data+parity)
			check(code.Encode(slices.Concat(dataShards...), func(s infectious.Share) { shards[s.Number] = bytes.Clone(s.Data) }))
			return shards
		},
		reconstruct: func(shards [][]byte) {
			check(code.Rebuild(sharesOf(shards), func(s infectious.Share) { shards[s.Number] = bytes.Clone(s.Data) }))
		},
	}
}

func sharesOf(shards [][]byte) (shares []infectious.Share) {
	for i, shard := range shards {
		if len(shard) > 0 {
			shares = append(shares, infectious.Share{Number: i, Data: shard})
		}
	}
	return shares
}

func without(shards [][]byte, lost []int) [][]byte {
	left := slices.Clone(shards)
	for _, i := range lost {
		left[i] = nil
	}
	return left
}

func TestShardsAreInterchangeable(t *testing.T) {
	rng := newRand()
	for format, newPeer := range map[gf256.ShardFormat]func(data, parity int) shardPeer{
		gf256.BackblazeShards: klauspostPeer(),
		gf256.CauchyShards:    klauspostPeer(klauspost.WithCauchyMatrix()),
		gf256.ZfecShards:      infectiousPeer,
	} {
		for _, shape := range [][2]int{
			{1, 1}, {1, 4}, {2, 1}, {4, 2}, {5, 5}, {10, 4}, {17, 3}, {29, 51}, {33, 9}, {1, 255}, {128, 128}, {200, 56}, {255, 1},
		} {
			data, parity := shape[0], shape[1]
			code, peer := must(gf256.NewErasureCode(data, parity, format)), newPeer(data, parity)
			for _, size := range []int{1, 63, 65, 1001, 9999} {
				dataShards := randomShards(rng, data, size)
				ours, theirs := must(code.Split(slices.Concat(dataShards...))), peer.encode(dataShards)
				expect := func(what string, got [][]byte, count int) {
					if !slices.EqualFunc(got[:count], theirs[:count], bytes.Equal) {
						t.Fatalf("%v, %d bytes: %s", code, size, what)
					}
				}
				expect("the shards differ", ours, data+parity)

				for trial := range 4 {
					lost := rng.Perm(data + parity)[:1+rng.IntN(parity)]
					if trial == 0 {
						lost = rng.Perm(parity) // as much data as can be
					}
					rebuilt := without(theirs, lost)
					check(code.Reconstruct(rebuilt))
					expect("gf256 rebuilds the peer's shards wrongly", rebuilt, data+parity)
					rebuilt = without(ours, lost)
					peer.reconstruct(rebuilt)
					expect("the peer rebuilds gf256's shards wrongly", rebuilt, data)

					rebuilt = without(theirs, lost[:len(lost)%2])
					for _, i := range lost[len(lost)%2:][:len(lost)/2] {
						rebuilt[i] = randomBytes(rng, size)
					}
					must(code.Correct(rebuilt))
					expect("gf256 corrects the peer's shards wrongly", rebuilt, data+parity)
				}
			}
		}
	}
}

func TestInfectiousCorrectsOurShards(t *testing.T) {
	rng := newRand()
	sent := must(must(gf256.NewErasureCode(10, 4, gf256.ZfecShards)).Split(randomBytes(rng, 330)))
	shares := sharesOf(sent)
	shares[3].Data, shares[12].Data = randomBytes(rng, 33), randomBytes(rng, 33)
	check(must(infectious.NewFEC(10, 14)).Correct(shares))
	for _, share := range shares {
		if !bytes.Equal(share.Data, sent[share.Number]) {
			t.Errorf("share %d is %x, want %x", share.Number, share.Data, sent[share.Number])
		}
	}
}

// A shardCase is data and parity shards of one size.
type shardCase struct{ data, parity, size int }

func (c shardCase) String() string {
	return fmt.Sprintf("%d+%d,%s", c.data, c.parity, sizeName(c.size))
}

// A coder is what gf256 and klauspost have in common.
type coder interface {
	Encode(shards [][]byte) error
	Reconstruct(shards [][]byte) error
}

// againstKlauspost runs work with each library, on the same valid shards.
func againstKlauspost(b *testing.B, cases []shardCase, work func(code coder, shards [][]byte)) {
	for _, c := range cases {
		b.Run(c.String(), func(b *testing.B) {
			shards := randomShards(newRand(), c.data+c.parity, c.size)
			run := func(library string, code coder) {
				check(code.Encode(shards))
				work(code, shards) // the first call may build tables, or fill a cache
				b.Run(library, func(b *testing.B) {
					b.SetBytes(int64(c.data * c.size))
					for range b.N {
						work(code, shards)
					}
				})
			}
			run("gf256", must(gf256.NewErasureCode(c.data, c.parity, gf256.BackblazeShards)))
			run("klauspost", must(klauspost.New(c.data, c.parity, klauspostOptions()...)))
		})
	}
}

func BenchmarkEncodeShards(b *testing.B) {
	var cases []shardCase
	for _, shape := range [][2]int{{10, 4}, {4, 2}, {17, 3}} {
		for _, size := range []int{1 << 10, 4 << 10, 64 << 10, 1 << 20} {
			cases = append(cases, shardCase{shape[0], shape[1], size})
		}
	}
	againstKlauspost(b, append(cases, shortAndLong[2:]...), func(code coder, shards [][]byte) { check(code.Encode(shards)) })
}

var shortAndLong = []shardCase{{10, 4, 1 << 10}, {10, 4, 64 << 10}, {29, 51, 1 << 10}, {29, 51, 64 << 10}}

func BenchmarkVerifyShards(b *testing.B) {
	againstKlauspost(b, shortAndLong, func(code coder, shards [][]byte) {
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

func BenchmarkReconstruct3(b *testing.B) {
	againstKlauspost(b, shortAndLong, func(code coder, shards [][]byte) {
		shards[0], shards[4], shards[7] = shards[0][:0], shards[4][:0], shards[7][:0]
		check(code.Reconstruct(shards))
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
					if b.StopTimer(); !slices.EqualFunc(got, sent, bytes.Equal) {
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
