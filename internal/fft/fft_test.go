package fft

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fixture"
	"github.com/gf256/gf256/internal/guard"
	"github.com/gf256/gf256/internal/kernel"
)

// byMatrix computes the wanted slices by the plain matrix of Lagrange's formula.
func byMatrix(f *arith.Field, known, wanted []Node, src [][]byte) [][]byte {
	size := len(src[0])
	dst := slices.Collect(slices.Chunk(make([]byte, len(wanted)*size), size))
	c := kernel.Combination{Dst: dst, Src: src, Stride: len(src), To: size}
	for _, t := range wanted {
		for _, x := range known {
			c.Coeffs = append(c.Coeffs, f.Mul(f.Exp(int(t.LogG)-int(x.LogG)), f.Inv(t.Point^x.Point)))
		}
	}
	arith.Backend.Apply(&c, f.Tables())
	return c.Dst
}

// nodesAt gives each point a random g, which is the same within a coset of the given level.
func nodesAt(rng *rand.Rand, points []byte, level int) (nodes []Node) {
	logs := fixture.Bytes(rng, 256)
	for _, point := range points {
		nodes = append(nodes, Node{point, logs[point>>level] % arith.Units})
	}
	return nodes
}

// counting returns the nodes of the points 0 to n-1, with g = 1.
func counting(n int) []Node {
	nodes := make([]Node, n)
	for i := range nodes {
		nodes[i].Point = byte(i)
	}
	return nodes
}

// backblaze returns the nodes of BackblazeShards.
func backblaze(known, wanted int) []Node {
	f, nodes := fixture.Fields()[1], counting(known+wanted)
	for i := range nodes {
		for _, x := range nodes[:known] {
			nodes[i].LogG = byte((uint(nodes[i].LogG) + f.Log(nodes[i].Point^x.Point)) % arith.Units)
		}
	}
	return nodes
}

func newPlan(f *arith.Field, level int, known, wanted []Node) *Plan {
	p := new(Plan)
	p.Init(NewBasis(f), level, known, wanted)
	return p
}

func TestBasisFollowsItsDefinition(t *testing.T) {
	for _, f := range fixture.Fields() {
		b := NewBasis(f)
		for l := range MaxLevel {
			// s_l is the scaled product of x + v over the points v of the first coset. Its slope is the value at 0 of
			// the same product without the factor x.
			product := func(x, first int) byte {
				p := byte(1)
				for v := first; v < 1<<l; v++ {
					p = f.Mul(p, byte(x^v))
				}
				return p
			}
			scale := f.Inv(product(1<<l, 0))
			for x := 0; x < 256; x += 1 << l {
				if b.s[l][x] != f.Mul(scale, product(x, 0)) || b.slope[l] != f.Mul(scale, product(0, 1)) {
					t.Fatalf("modulus %#x: s_%d is wrong at %d, or its slope is", f.Modulus(), l, x)
				}
			}
		}
	}
}

func TestEveryLevelFollowsTheMatrix(t *testing.T) {
	fixture.ForEachBackend(t, func(t *testing.T) {
		rng := fixture.NewRand()
		for trial, shape := range [][2]int{
			{1, 1}, {4, 4}, {4, 12}, {8, 8}, {10, 20}, {32, 32}, {50, 20},
			{64, 192}, {128, 128}, {192, 64}, {255, 1}, {1, 255},
		} {
			f, n := fixture.Fields()[trial%3], shape[0]+shape[1]
			if fixture.Shrunk() && n == 256 && shape[0] != 192 {
				continue
			}
			var inOrder []byte
			for i := range n {
				inOrder = append(inOrder, byte(i))
			}
			mixed := slices.Clone(inOrder)
			rng.Shuffle(n, func(i, j int) { mixed[i], mixed[j] = mixed[j], mixed[i] })
			for _, nodes := range [][]Node{
				counting(n), nodesAt(rng, inOrder, 5), nodesAt(rng, mixed, 0), nodesAt(rng, fixture.Points(rng, n), 0),
			} {
				known, wanted := nodes[:shape[0]], nodes[shape[0]:]
				size := MinLength + rng.IntN(40_000/(n+20))
				src := fixture.Rows(rng, len(known), size)
				want := byMatrix(f, known, wanted, src)
				for level := MinLevel; level <= MaxLevel; level++ {
					p := newPlan(f, level, known, wanted)
					got := slices.Collect(slices.Chunk(bytes.Repeat([]byte{0xEE}, len(wanted)*size), size))
					p.Apply(got, src, 0, size)
					if !slices.EqualFunc(got, want, bytes.Equal) || p.Agree(got, src, 0, size) != size {
						t.Fatalf("%v at level %d, %d bytes: wrong result", shape, level, size)
					}
					level = p.Level() // Init may have skipped levels that have too many cosets
				}
			}
		}
	})
}

// Solana's 32+32 needs no small matrix, and one Turn2 replaces two butterflies.
func TestWholeCosetsAreDirect(t *testing.T) {
	f, nodes := fixture.Fields()[1], backblaze(32, 32)
	p, src := newPlan(f, 5, nodes[:32], nodes[32:]), fixture.Rows(fixture.NewRand(), 32, 100)
	if !p.isDirect || p.count != 2*(8+2)+1 || p.Agree(byMatrix(f, nodes[:32], nodes[32:], src), src, 0, 100) != 100 {
		t.Errorf("direct: %t, with %d butterflies; or the result is wrong", p.isDirect, p.count)
	}
}

// The offsets take up to three passes, and end at a page that cannot be accessed. The bytes before the first offset
// must not change.
func TestEveryLengthStaysInBounds(t *testing.T) {
	const size = 3*2*MinLength + 1
	rng, f := fixture.NewRand(), fixture.Fields()[0]
	nodes := nodesAt(rng, []byte{1, 2, 3, 130, 131}, 0)
	p, shards := newPlan(f, 7, nodes[:3], nodes[3:]), make([][]byte, len(nodes))
	for i := range shards {
		shards[i] = guard.Edges[1](guard.Pages(t, size), fixture.Bytes(rng, size))
	}
	fixture.ForEachBackend(t, func(t *testing.T) {
		want, stride := byMatrix(f, nodes[:3], nodes[3:], shards[:3]), 1
		if fixture.Shrunk() {
			stride = 32
		}
		for from := 0; from <= size-MinLength; from += stride {
			clear(shards[3])
			p.Apply(shards[3:], shards[:3], from, size)
			if !bytes.Equal(shards[3], append(make([]byte, from), want[0][from:]...)) {
				t.Fatalf("from %d: wrong result", from)
			}
		}
	})
}

func TestAgreeStopsBeforeEachDifference(t *testing.T) {
	const size, width = 2*kernel.MaxWidth + 5, kernel.MaxWidth
	rng, f, nodes := fixture.NewRand(), fixture.Fields()[1], counting(23)
	p, src := newPlan(f, 2, nodes[:9], nodes[9:]), fixture.Rows(rng, 9, size)
	dst := byMatrix(f, nodes[:9], nodes[9:], src)
	for i, shard := range slices.Concat(src, dst) {
		for _, at := range []int{0, width - 1, width, size - 6, size - 5, size - 1} {
			shard[at]++
			if got := p.Agree(dst, src, 0, size); got != at/width*width {
				t.Errorf("slice %d differs at %d: got %d", i, at, got)
			}
			if got := p.Agree(dst, src, size-1, size); (got == size) != (at < size-MinLength) {
				t.Errorf("slice %d differs at %d: got %d for the last offset", i, at, got)
			}
			shard[at]--
		}
	}
}

// Agree stops where a pass begins. That shows the width of a pass, and so the size of the scratch buffer.
func TestOnlyManyLongRowsGetTheLargeScratch(t *testing.T) {
	const differsAt = 1023
	long := ShortestForLargeScratch
	for _, tt := range []struct{ known, wanted, level, n, width int }{
		{192, 64, 6, long, 640}, {192, 64, 6, long - 1, 128}, {144, 16, 4, long, 832}, {128, 16, 4, long, 256},
	} {
		f, nodes := fixture.Fields()[1], counting(tt.known+tt.wanted)
		p := newPlan(f, tt.level, nodes[:tt.known], nodes[tt.known:])
		zeros := slices.Repeat([][]byte{make([]byte, 1+tt.n)}, len(nodes))
		zeros[0] = make([]byte, 1+tt.n)
		zeros[0][1+differsAt]++
		if got := p.Agree(zeros[tt.known:], zeros[:tt.known], 1, 1+tt.n); got != 1+differsAt/tt.width*tt.width {
			t.Errorf("%+v: stopped at %d", tt, got)
		}
	}
}

func TestLongCallsCanBePreempted(t *testing.T) {
	const size = 4 << 20
	nodes, dst := counting(2), [][]byte{make([]byte, size)}
	p := newPlan(fixture.Fields()[0], 2, nodes[:1], nodes[1:])
	sources := [][]byte{make([]byte, size), bytes.Repeat([]byte{1}, size)}
	fixture.ForEachBackend(t, func(t *testing.T) {
		if !guard.IsPreempted(t, dst[0], func(call int) { p.Apply(dst, sources[call%2:][:1], 0, size) }) {
			t.Error("Apply was never preempted within a slice")
		}
	})
}

const long = 64 << 10

func levelOf(p *Plan) int {
	if p == nil {
		return ByMatrix
	}
	return p.Level()
}

func TestOnlyWideAndLongJobsTakeTheTransform(t *testing.T) {
	fixture.ForEachBackend(t, func(t *testing.T) {
		for _, tt := range []struct{ known, wanted, n, level int }{
			{4, 0, long, 0}, {4, 2, long, 0}, {10, 4, long, 0}, {17, 3, long, 0},
			{255, 1, long, 0}, {1, 255, long, 0}, {128, 128, MinLength - 1, 0},
			{32, 32, long, 5}, {64, 64, math.MaxInt, 6}, {128, 128, 1 << 10, 7},
		} {
			nodes := backblaze(tt.known, tt.wanted)
			known, wanted := nodes[:tt.known], nodes[tt.known:]
			r := NewRouter(fixture.Fields()[1], known, wanted, kernel.NoSymmetry)
			// The butterflies of the generic back end are slow, so it may choose a lower level.
			isRight := func(level int) bool {
				return level == tt.level || arith.Backend == kernel.Generic && 0 < level && level < tt.level
			}
			once, reused := r.Level(known, wanted, tt.n), levelOf(r.Encoding(tt.n))
			if !isRight(once) || !isRight(reused) {
				t.Errorf("%+v: level %d for one call, and %d for many", tt, once, reused)
			}
		}
	})
}

// On short slices, clearing the scratch buffer costs more than the FFT saves, but only where products are very fast.
func TestLengthAndBackendDecide(t *testing.T) {
	nodes := backblaze(32, 32)
	fixture.ForEachBackend(t, func(t *testing.T) {
		r := NewRouter(fixture.Fields()[1], nodes[:32], nodes[32:], kernel.NoSymmetry)
		isCheap := arith.Backend.String() == "avx512-gfni"
		if isCheap != (r.shortest > MinLength) ||
			r.Encoding(r.shortest) == nil || r.Encoding(r.shortest-1) != nil {
			t.Errorf("32+32 takes the transform from %d bytes", r.shortest)
		}
	})
}

// With its symmetry, the matrix of 8+4 encodes faster than a plan, but the matrices of wider codes do not.
// The matrix of a rebuild has no symmetry.
func TestSymmetryCountsOnlyForEncoding(t *testing.T) {
	fixture.ForEachBackend(t, func(t *testing.T) {
		if name := arith.Backend.String(); name != "avx2" && name != "ssse3" && name != "neon" {
			t.Skip("on this back end, 8+4 is too narrow for a plan with or without the symmetry")
		}
		for _, tt := range []struct {
			data, parity int
			symmetry     kernel.Symmetry
			hasPlan      bool
		}{
			{8, 4, kernel.NoSymmetry, true}, {8, 4, kernel.Quads, false},
			{8, 8, kernel.Quads, true}, {12, 8, kernel.Quads, true}, {16, 8, kernel.Quads, true},
		} {
			nodes := backblaze(tt.data, tt.parity)
			r := NewRouter(fixture.Fields()[1], nodes[:tt.data], nodes[tt.data:], tt.symmetry)
			for _, n := range []int{long, math.MaxInt} {
				if (r.Encoding(n) != nil) != tt.hasPlan ||
					r.Level(nodes[:tt.data], nodes[tt.data:], math.MaxInt) == ByMatrix {
					t.Errorf("%+v: encodes %d bytes at level %d, or has no plan for other calls",
						tt, n, levelOf(r.Encoding(n)))
				}
			}
		}
	})
}

func TestForcedRouteIsTaken(t *testing.T) {
	defer func() { Forced = ByCost }()
	for route, count := range map[int]int{ByMatrix: 128, MinLevel: 1, MaxLevel: 1} {
		nodes := backblaze(count, count)
		Forced = route
		r := NewRouter(fixture.Fields()[1], nodes[:count], nodes[count:], kernel.NoSymmetry)
		once, reused := r.Level(nodes[:count], nodes[count:], MinLength), levelOf(r.Encoding(MinLength))
		if once != route || reused != route {
			t.Errorf("route %d: got %d for one call, and %d for many", route, once, reused)
		}
	}
}

// Wrong weights may make a call slow, but never incorrect.
func TestAnyWeightsGiveAUsableRoute(t *testing.T) {
	rng, f, w := fixture.NewRand(), fixture.Fields()[1], arith.Backend.Weights()
	fitted, overheads := *w, Overheads
	defer func() { *w, Overheads = fitted, overheads }()
	for range 300 {
		for _, weight := range []*float64{
			&w.Product, &w.Butterfly, &Overheads.Scratch, &Overheads.Move, &Overheads.PlanRow, &Overheads.PlanEntry,
		} {
			*weight = []float64{0, 0, -1, 1, 1e9, math.Inf(1)}[rng.IntN(6)]
		}
		nodes, count := nodesAt(rng, fixture.Points(rng, 40), 0), 20+rng.IntN(2)*20
		known, wanted, n := nodes[:count], nodes[count:], MinLength-rng.IntN(2)
		r, src := NewRouter(f, known, wanted, kernel.NoSymmetry), fixture.Rows(rng, count, n)
		plans := []*Plan{r.Encoding(n)}
		if level := r.Level(known, wanted, n); level != ByMatrix {
			plans = append(plans, newPlan(f, level, known, wanted))
		}
		for _, p := range plans {
			if p != nil && p.Agree(byMatrix(f, known, wanted, src), src, 0, n) != n {
				t.Fatalf("%+v and %+v: wrong result", *w, Overheads)
			}
		}
	}
}
