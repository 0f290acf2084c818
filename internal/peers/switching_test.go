package peers

import (
	"bytes"
	"crypto/subtle"
	"errors"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	klauspost "github.com/klauspost/reedsolomon"
	"github.com/gf256/gf256"
	"github.com/gf256/gf256/internal/guard"
	"storj.io/infectious"
)

// These tests run each row of docs/switching.md beside the call that it replaces.

const data, parity, total = 4, 2, 6

var (
	code = must(gf256.NewErasureCode(data, parity, gf256.BackblazeShards))
	peer = must(klauspost.New(data, parity))
)

// A side is one library's way to do a job on some shards. It returns what the job leaves.
type side func(shards [][]byte) (result any, err error)

// A shardsInput changes a valid list. Both sides must refuse those that a test names, and accept the others.
type shardsInput struct {
	name   string
	change func(shards [][]byte) [][]byte
}

var shardsInputs = []shardsInput{
	{"valid", func(s [][]byte) [][]byte { return s }},
	{"wrong", func(s [][]byte) [][]byte { s[2][len(s[2])-1]++; return s }},
	{"no data 1", func(s [][]byte) [][]byte { return without(s, []int{1}) }},
	{"no parity", func(s [][]byte) [][]byte { return without(s, []int{5}) }},
	{"two lost", func(s [][]byte) [][]byte { return without(s, []int{1, 4}) }},
	{"three lost", func(s [][]byte) [][]byte { return without(s, []int{0, 1, 4}) }},
	{"all lost", func(s [][]byte) [][]byte { return make([][]byte, total) }},
	{"short shard", func(s [][]byte) [][]byte { s[3] = s[3][:len(s[3])/2]; return s }},
	{"short list", func(s [][]byte) [][]byte { return s[:3] }},
}

// race runs both sides on each input, with shards of the given sizes. Where they differ, the page says so.
func race(t *testing.T, sizes []int, ours, theirs side, refused string, differ ...string) {
	t.Helper()
	for _, size := range sizes {
		for _, input := range shardsInputs {
			fresh := func() [][]byte { return input.change(must(code.Split(randomBytes(newRand(), data*size)))) }
			got, err := ours(fresh())
			want, peerErr := theirs(fresh())
			isAlike := (err == nil) == (peerErr == nil) && (err != nil || reflect.DeepEqual(got, want))
			if isAlike == slices.Contains(differ, input.name) ||
				(peerErr != nil) != slices.Contains(strings.Split(refused, ", "), input.name) {
				t.Errorf("%s, %d bytes: alike: %t, with the errors %v and %v", input.name, size, isAlike, err, peerErr)
			}
		}
	}
}

func inPlace(call func([][]byte) error) side {
	return func(shards [][]byte) (any, error) { return shards, call(shards) }
}

const (
	misshapen  = "all lost, short shard, short list"
	hopeless   = "three lost, " + misshapen
	lacksData  = "no data 1, two lost, " + hopeless
	incomplete = "no parity, " + lacksData
)

var someSizes = []int{2, 1001}

func TestPageNamesEveryMethodOfKlauspost(t *testing.T) {
	page := guard.Source(t, "../../docs/switching.md")
	for _, api := range []reflect.Type{
		reflect.TypeFor[klauspost.Encoder](), reflect.TypeFor[klauspost.Extensions](), reflect.TypeFor[klauspost.StreamEncoder](),
	} {
		for i := range api.NumMethod() {
			if name := api.Method(i).Name; !regexp.MustCompile("(?m)^\\|[^|]*`" + name + "[`(]").MatchString(page) {
				t.Errorf("no row has %v.%s", api, name)
			}
		}
	}
}

func TestSwitchingNew(t *testing.T) {
	for _, shape := range [][2]int{{1, 0}, {4, 2}, {255, 1}, {0, 1}, {-1, 2}, {1, -1}} {
		d, p := shape[0], shape[1]
		ours, err := gf256.NewErasureCode(d, p, gf256.BackblazeShards)
		theirs, peerErr := klauspost.New(d, p)
		_, zfecErr := gf256.NewErasureCode(d, p, gf256.ZfecShards)
		_, fecErr := infectious.NewFEC(d, d+p)
		if (err == nil) != (peerErr == nil) || (zfecErr == nil) != (fecErr == nil) {
			t.Fatalf("%v: errors %v and %v; %v and %v", shape, err, peerErr, zfecErr, fecErr)
		} else if err != nil {
			continue
		}
		x, shards := theirs.(klauspost.Extensions), theirs.(klauspost.Extensions).AllocAligned(7)
		d, p = ours.Size()
		if d != x.DataShards() || p != x.ParityShards() || d+p != x.TotalShards() || x.ShardSizeMultiple() != 1 ||
			!reflect.DeepEqual(slices.Collect(slices.Chunk(make([]byte, (d+p)*7), 7)), shards) {
			t.Errorf("%v: the extensions differ", shape)
		}
	}
	_, err := gf256.NewErasureCode(255, 2, gf256.BackblazeShards)
	if _, peerErr := klauspost.New(255, 2); err == nil || peerErr != nil {
		t.Errorf("257 shards: errors %v and %v", err, peerErr)
	}
}

func TestSwitchingEncode(t *testing.T) {
	race(t, someSizes, inPlace(code.Encode), inPlace(peer.Encode), incomplete, "no parity")
}

func TestSwitchingVerify(t *testing.T) {
	race(t, someSizes, func(s [][]byte) (any, error) { return verify(code, s) },
		func(s [][]byte) (any, error) { return peer.Verify(s) }, incomplete)
}

func TestSwitchingReconstruct(t *testing.T) {
	race(t, someSizes, inPlace(code.Reconstruct), inPlace(peer.Reconstruct), hopeless)
	race(t, someSizes, inPlace(code.ReconstructData), inPlace(peer.ReconstructData), hopeless)
	race(t, someSizes, inPlace(func(s [][]byte) error { return code.ReconstructSome(s, 1, 5) }),
		inPlace(func(s [][]byte) error { return peer.ReconstructSome(s, []bool{1: true, 5: true}) }), hopeless)

	tooFew := without(randomShards(newRand(), total, 1), []int{0, 1, 2})
	if peer.Reconstruct(tooFew) != klauspost.ErrTooFewShards || !errors.Is(code.Reconstruct(tooFew), gf256.ErrUncorrectable) ||
		peer.Reconstruct(tooFew[1:]) != klauspost.ErrTooFewShards || !errors.Is(code.Reconstruct(tooFew[1:]), gf256.ErrInvalid) {
		t.Error("the errors for too few shards are others")
	}
}

func TestSwitchingJoin(t *testing.T) {
	for _, tt := range []struct {
		length  int
		refused string
		differ  []string
	}{
		{7, "no data 1, two lost, three lost, all lost, short list", []string{"short shard"}},
		{9, "valid, wrong, " + incomplete, nil},
		{1, "three lost, all lost, short list",
			[]string{"no data 1", "two lost", "short shard"}}, // klauspost looks no further than it writes
	} {
		race(t, []int{2}, func(s [][]byte) (any, error) { return code.Join(nil, s, tt.length) }, func(s [][]byte) (any, error) {
			var w bytes.Buffer
			err := peer.Join(&w, s, tt.length)
			return w.Bytes(), err
		}, tt.refused, tt.differ...)
	}
}

func TestSwitchingSplit(t *testing.T) {
	for _, n := range []int{0, 1, 4, 5, 1000, 100_003} {
		for _, spare := range []int{0, 1, n + total} {
			fresh := func() []byte { return randomBytes(newRand(), n+spare)[:n] }
			buf := fresh()
			buf = slices.Grow(buf, (data-len(buf)%data)%data)
			ours, err := code.Carve(buf)
			theirs, peerErr := peer.Split(fresh())
			if (err == nil) != (n > 0) || (peerErr == nil) != (n > 0) {
				t.Fatalf("%d bytes: errors %v and %v", n, err, peerErr)
			} else if n == 0 {
				continue
			}
			if !reflect.DeepEqual(ours, theirs) || &ours[0][0] != &buf[0] {
				t.Errorf("%d bytes, and %d to spare: the shards differ, or are a copy", n, spare)
			}
		}
	}
}

func TestSwitchingEncodeIdx(t *testing.T) {
	for index, refused := range map[int]string{
		3:  "no parity, two lost, " + hopeless,
		-1: "valid, wrong, " + incomplete, data: "valid, wrong, " + incomplete,
	} {
		race(t, someSizes, inPlace(func(s [][]byte) error {
			return code.Accumulate(s[min(data, len(s)):], index, s[min(3, len(s)-1)])
		}),
			inPlace(func(s [][]byte) error { return peer.EncodeIdx(s[min(3, len(s)-1)], index, s[min(data, len(s)):]) }), refused)
	}
}

func TestSwitchingUpdate(t *testing.T) {
	for _, size := range someSizes {
		fresh := bytes.Repeat([]byte{7}, size)
		race(t, []int{size}, func(s [][]byte) (any, error) {
			if len(s[1]) != len(fresh) {
				return nil, errors.New("the lengths differ")
			}
			change, parity := make([]byte, len(fresh)), s[min(data, len(s)):]
			subtle.XORBytes(change, s[1], fresh)
			return parity, code.Accumulate(parity, 1, change)
		}, func(s [][]byte) (any, error) {
			return s[min(data, len(s)):], peer.Update(s, [][]byte{nil, fresh, nil, nil})
		}, incomplete, "short shard") // which is not one that changes
	}
}

// Each half of the shards goes into sums of its own, which are then merged.
func TestSwitchingDecodeIdx(t *testing.T) {
	const size = 100
	sent, x := must(code.Split(randomBytes(newRand(), data*size))), peer.(klauspost.Extensions)
	expected, wanted, flags := []int{0, 2, 3, 5}, []int{1, 4}, []bool{true, false, true, true, false, true}
	factors := must(decodingFactors(code, expected, wanted))
	var ours, theirs [2][][]byte
	for half := range 2 {
		ours[half] = [][]byte{make([]byte, size), make([]byte, size)}
		theirs[half] = [][]byte{1: make([]byte, size), 4: make([]byte, size), 5: nil}
		for j := half; j < data; j += 2 {
			input := make([][]byte, total)
			input[expected[j]] = sent[expected[j]]
			addShard(gf256.QR(), ours[half], factors, j, sent[expected[j]])
			check(x.DecodeIdx(theirs[half], flags, input))
			if !reflect.DeepEqual(ours[half], [][]byte{theirs[half][1], theirs[half][4]}) {
				t.Errorf("the sums differ after shard %d", expected[j])
			}
		}
	}
	check(x.DecodeIdx(theirs[0], nil, theirs[1]))
	for i, index := range wanted {
		subtle.XORBytes(ours[0][i], ours[0][i], ours[1][i])
		if !bytes.Equal(ours[0][i], sent[index]) || !bytes.Equal(theirs[0][index], sent[index]) {
			t.Errorf("shard %d is wrong", index)
		}
	}

	for _, bad := range [][]int{{0, 2, 3}, {0, 2, 3, 3}, {0, 2, 3, total}} {
		flags := make([]bool, max(total, slices.Max(bad)+1))
		for _, i := range bad {
			flags[i] = true
		}
		if _, err := decodingFactors(code, bad, wanted); err == nil || x.DecodeIdx(theirs[0], flags, make([][]byte, total)) == nil {
			t.Errorf("one side accepts the shards %v", bad)
		}
	}
	for index, shard := range map[int][]byte{1: sent[1], 2: sent[2][1:]} { // not expected; too short
		input := make([][]byte, total)
		input[index] = shard
		func() {
			defer func() {
				if recover() == nil || x.DecodeIdx(theirs[0], flags, input) == nil {
					t.Errorf("one side accepts shard %d", index)
				}
			}()
			addShard(gf256.QR(), ours[0], factors, slices.Index(expected, index), shard)
		}()
	}
}

func TestAddShardInAnotherField(t *testing.T) {
	field := gf256.AES()
	code := must(field.ErasureCode(2, []byte{0x11, 0x53, 0xCA, 0xF0}))
	sent, expected, dst := must(code.Split(randomBytes(newRand(), 200))), []int{2, 3}, [][]byte{make([]byte, 100)}
	factors := must(decodingFactors(code, expected, []int{0}))
	for j, index := range expected {
		addShard(field, dst, factors, j, sent[index])
	}
	if !bytes.Equal(dst[0], sent[0]) {
		t.Errorf("got %x, want %x", dst[0], sent[0])
	}
}

// klauspost takes any matrix. ErasureCodeFromParity takes those of the first two kinds, and PAR1 is left to Apply.
func TestSwitchingOtherMatrices(t *testing.T) {
	f := gf256.QR()
	cauchy := must(f.Cauchy([]byte{9, 20}, []byte{1, 2, 3, 4}))
	ours := must(gf256.ErasureCodeFromParity(cauchy))
	theirs := must(klauspost.New(data, parity, klauspost.WithCustomMatrix([][]byte{cauchy.Row(0), cauchy.Row(1)})))
	race(t, someSizes, inPlace(ours.Encode), inPlace(theirs.Encode), incomplete, "no parity")
	race(t, someSizes, inPlace(ours.Reconstruct), inPlace(theirs.Reconstruct), hopeless)

	ours = must(gf256.ErasureCodeFromParity(must(f.Vandermonde([]byte{1}, total-1))))
	theirs = must(klauspost.New(total-1, 1, klauspost.WithFastOneParityMatrix()))
	race(t, someSizes, inPlace(ours.Encode), inPlace(theirs.Encode), incomplete, "no parity")
	race(t, someSizes, inPlace(ours.Reconstruct), inPlace(theirs.Reconstruct), "two lost, "+hopeless)

	par1 := must(f.Vandermonde([]byte{1, 2, 3, 4, 5, 6}, 4)).Transpose()
	shards, want := randomShards(newRand(), 10, 100), randomShards(newRand(), 10, 100)
	check(par1.Apply(shards[6:], shards[:6]))
	check(must(klauspost.New(6, 4, klauspost.WithPAR1Matrix())).Encode(want))
	if _, err := gf256.ErasureCodeFromParity(par1); !reflect.DeepEqual(shards, want) || !errors.Is(err, gf256.ErrInvalid) {
		t.Errorf("PAR1: the parity differs, or error %v for\n%v", err, par1)
	}
}

var (
	zfec = must(gf256.NewErasureCode(data, parity, gf256.ZfecShards))
	fec  = must(infectious.NewFEC(data, total))
)

func TestSwitchingInfectiousEncode(t *testing.T) {
	for _, n := range []int{4, 1000, 1001} {
		input, theirs := randomBytes(newRand(), n), make([][]byte, total)
		ours := must(zfec.Split(input))
		err := fec.Encode(input, func(s infectious.Share) { theirs[s.Number] = bytes.Clone(s.Data) })
		if (err == nil) != (n%data == 0) || err == nil && !reflect.DeepEqual(ours, theirs) {
			t.Errorf("%d bytes: the shards differ, or error %v", n, err)
		}
		for num := -1; num <= total && n%data == 0; num++ {
			shards, want := append(slices.Collect(slices.Chunk(input, n/data)), make([][]byte, parity)...), make([]byte, n/data)
			err, peerErr := zfec.ReconstructSome(shards, num), fec.EncodeSingle(input, want, num)
			if (err == nil) != (peerErr == nil) || err == nil && !bytes.Equal(shards[num], want) {
				t.Errorf("%d bytes: share %d differs, or errors %v and %v", n, num, err, peerErr)
			}
		}
	}
}

func TestSwitchingInfectiousPlanRebuild(t *testing.T) {
	for _, lost := range [][]int{nil, {1}, {0, 3}, {2, 5}, {0, 1, 2}} {
		var numbers []int
		for _, share := range sharesOf(without(randomShards(newRand(), total, 1), lost)) {
			numbers = append(numbers, share.Number)
		}
		plan, peerErr := fec.PlanRebuild(numbers)
		for _, size := range someSizes { // one plan serves several blocks
			ours, theirs := without(must(zfec.Split(randomBytes(newRand(), data*size))), lost), make([][]byte, data)
			if peerErr == nil {
				check(plan.NewRebuilder().Rebuild(sharesOf(ours), func(s infectious.Share) { theirs[s.Number] = bytes.Clone(s.Data) }))
			}
			err := zfec.ReconstructData(ours)
			if (err == nil) != (peerErr == nil) || err == nil && !reflect.DeepEqual(ours[:data], theirs) {
				t.Errorf("without %v: the shards differ, or errors %v and %v", lost, err, peerErr)
			}
		}
	}
}

func TestSwitchingInfectiousDecode(t *testing.T) {
	input := randomBytes(newRand(), 400)
	for _, tt := range []struct {
		numbers, wrong []int
		isGood         bool
	}{
		{[]int{5, 4, 3, 2, 1, 0}, nil, true}, {[]int{5, 1, 4, 2}, nil, true}, {[]int{0, 1, 2, 3, 4, 5}, []int{1}, true},
		{[]int{0, 1, 2}, nil, false}, {[]int{0, 1, 2, 3, 4}, []int{1}, false}, {[]int{0, 1, 2, 3, 4, 5}, []int{1, 4}, false},
		{[]int{0, 1, 5, 5}, nil, false}, {[]int{0, 1, 2, total}, nil, false},
	} {
		fresh := func() (shares []infectious.Share) {
			shards := must(zfec.Split(input))
			for _, i := range tt.wrong {
				shards[i] = bytes.Repeat([]byte{byte(i)}, 100)
			}
			for _, i := range tt.numbers {
				shares = append(shares, infectious.Share{Number: i, Data: shards[i%total]})
			}
			return shares
		}
		ours, err := decode(zfec, fresh())
		if (err == nil) != tt.isGood || bytes.Equal(ours, input) != tt.isGood {
			t.Errorf("%+v: error %v, or wrong data", tt, err)
		}
		func() {
			defer func() {
				if recover() != nil && tt.isGood { // infectious panics on some bad lists
					t.Errorf("%+v: infectious panics", tt)
				}
			}()
			if theirs, err := fec.Decode(nil, fresh()); (err == nil) != tt.isGood || tt.isGood && !bytes.Equal(theirs, input) {
				t.Errorf("%+v: infectious has the error %v, or wrong data", tt, err)
			}
		}()
	}
}

func TestDecodeRepairsInPlaceAndRefusesAnEmptyShare(t *testing.T) {
	input := randomBytes(newRand(), 400)
	ours, theirs := must(zfec.Split(input)), must(zfec.Split(input))
	ours[1][7]++
	theirs[1][7]++
	must(decode(zfec, sharesOf(ours)))
	must(fec.Decode(nil, sharesOf(theirs)))
	if !zfec.Verify(ours) || zfec.Verify(theirs) {
		t.Error("decode has left the caller's bytes alone, or infectious has not")
	}
	for _, empty := range [][]byte{nil, {}} {
		shares := sharesOf(ours)
		shares[2].Data = empty
		if _, err := decode(zfec, shares); err == nil || !strings.Contains(err.Error(), "share 2 is empty") {
			t.Errorf("got the error %v", err)
		}
	}
}
