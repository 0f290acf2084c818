package peers

import (
	"bytes"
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
		gf256.JerasureShards:  klauspostPeer(klauspost.WithJerasureMatrix()),
	} {
		for _, shape := range [][2]int{
			{3, 0}, {1, 1}, {1, 4}, {2, 1}, {4, 2}, {5, 5}, {10, 4}, {17, 3}, {29, 51}, {33, 9}, {1, 255}, {128, 128}, {200, 56}, {254, 2}, {255, 1},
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

				for trial := range min(4, 4*parity) {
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

func TestOtherMatricesOfKlauspost(t *testing.T) {
	for _, tt := range []struct {
		name     string
		parity   int
		option   klauspost.Option
		accepted bool
	}{
		{"one parity", 1, klauspost.WithFastOneParityMatrix(), true},
		{"Jerasure", 4, klauspost.WithJerasureMatrix(), true},
		{"PAR1", 4, klauspost.WithPAR1Matrix(), false},
	} {
		// The parity of the identity is the matrix.
		peer, identity := klauspostPeer(tt.option)(10, tt.parity), make([][]byte, 10)
		for i := range identity {
			identity[i] = must(gf256.QR().Identity(10)).Row(i)
		}
		code, err := gf256.ErasureCodeFromParity(must(gf256.QR().NewMatrix(peer.encode(identity)[10:])))
		if (err == nil) != tt.accepted || err == nil && !code.Verify(peer.encode(randomShards(newRand(), 10, 100))) {
			t.Errorf("%s: got %v, %v", tt.name, code, err)
		}
	}
}

// learnedCode solves for the parity matrix in each field, as learnParity in example_codes_test.go does. It returns nil if
// no field fits.
func learnedCode(shards [][]byte, data int) *gf256.ErasureCode {
	for modulus := uint16(0x100); modulus < 0x200; modulus++ {
		if f, err := gf256.NewField(modulus); err == nil {
			in, out := must(f.NewMatrix(shards[:data])).Transpose(), must(f.NewMatrix(shards[data:])).Transpose()
			if x, err := in.Solve(out); err == nil {
				return must(gf256.ErasureCodeFromParity(x.Transpose()))
			}
		}
	}
	return nil
}

// substituted returns a copy of the shards in which each byte b has become table[b].
func substituted(table *[256]byte, shards [][]byte) (result [][]byte) {
	for _, shard := range shards {
		shard = slices.Clone(shard)
		for i, b := range shard {
			shard[i] = table[b]
		}
		result = append(result, shard)
	}
	return result
}

// This test follows what docs/switching.md says of Leopard.
func TestLeopardWritesInAnotherBasis(t *testing.T) {
	var replace, undo [256]byte
	for b := range replace {
		for bit, number := range []byte{1, 214, 152, 146, 86, 200, 88, 230} {
			replace[b] ^= byte(b>>bit&1) * number
		}
		undo[replace[b]] = byte(b)
	}
	rng := newRand()
	encode := func(option klauspost.Option, data, parity int) [][]byte {
		return klauspostPeer(option)(data, parity).encode(randomShards(rng, data, 320))
	}
	narrow, wide := klauspost.WithLeopardGF(true), klauspost.WithLeopardGF16(true)
	for _, shape := range [][2]int{{4, 2}, {10, 4}, {32, 32}, {29, 51}, {128, 128}, {200, 16}, {192, 64}} {
		data, parity := shape[0], shape[1]
		code := learnedCode(substituted(&replace, encode(narrow, data, parity)), data)
		if code == nil {
			t.Fatalf("%v: no field fits", shape)
		}
		shards := encode(narrow, data, parity)
		rebuilt := without(substituted(&replace, shards), []int{0, data})
		check(code.Reconstruct(rebuilt))
		if !slices.EqualFunc(substituted(&undo, rebuilt), shards, bytes.Equal) {
			t.Errorf("%v: the rebuilt shards are wrong", shape)
		}
	}
	if code := learnedCode(encode(narrow, 10, 4), 10); code != nil {
		t.Errorf("learned %v without replacing the bytes", code)
	}
	if code := learnedCode(substituted(&replace, encode(wide, 10, 4)), 10); code != nil {
		t.Errorf("learned %v from 16-bit elements", code)
	}
}

// This test holds what docs/switching.md says of Cheetah.
func TestCheetahWritesAnotherFormat(t *testing.T) {
	rng, cheetah := newRand(), klauspost.WithCheetah(klauspost.CheetahTowerLCH)
	for shape, canBeLearned := range map[[2]int]bool{
		{4, 2}: true, {10, 4}: true, {32, 32}: true, {192, 64}: true, {200, 50}: false,
	} {
		data, parity := shape[0], shape[1]
		encode := func() [][]byte { return klauspostPeer(cheetah)(data, parity).encode(randomShards(rng, data, 320)) }
		shards, code := encode(), must(gf256.NewErasureCode(data, parity, gf256.BackblazeShards))
		rebuilt := without(shards, []int{0, 1})
		if err := code.Reconstruct(rebuilt); err != nil || bytes.Equal(rebuilt[0], shards[0]) || code.Verify(shards) {
			t.Errorf("%v reads the shards, or has the error %v", code, err)
		}
		if learned := learnedCode(shards, data); (learned != nil) != canBeLearned || canBeLearned && !learned.Verify(encode()) {
			t.Errorf("%v: learned %v", shape, learned)
		}
	}

	// With more than 256 shards, the default is Leopard, but the option still applies.
	dataShards := randomShards(rng, 255, 64)
	parityWith := func(options ...klauspost.Option) []byte {
		return slices.Concat(klauspostPeer(options...)(255, 4).encode(dataShards)[255:]...)
	}
	if usual := parityWith(); !bytes.Equal(usual, parityWith(klauspost.WithLeopardGF16(true))) || bytes.Equal(usual, parityWith(cheetah)) {
		t.Error("259 shards are not in Leopard's format by default, or are so with Cheetah")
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
