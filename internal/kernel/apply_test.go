package kernel

import (
	"bytes"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/gf256/gf256/internal/guard"
)

// checkCombination checks that Apply computes c as defined, and leaves the other bytes of the outputs alone.
// With the tables of another basis, image says how an element is written. The result says whether Apply took the
// sources for far.
func checkCombination(t *testing.T, b Backend, c Combination, tables *Tables, image *Linear) (far bool) {
	t.Helper()
	preimage := image.Inverse()
	want := make([][]byte, len(c.Dst))
	for i, d := range c.Dst {
		want[i] = bytes.Clone(d)
		sum := want[i][c.From-c.Skip : c.To-c.Skip]
		if !c.Add {
			clear(sum)
		}
		for j, s := range c.Src {
			times := &products[c.Coeffs[i*c.Stride+j]]
			for n := range sum {
				if tables.isRenamed {
					sum[n] ^= image.At(times[preimage.At(s[c.From+n])])
				} else {
					sum[n] ^= times[s[c.From+n]]
				}
			}
		}
	}
	b.Apply(&c, tables)
	if !slices.EqualFunc(c.Dst, want, bytes.Equal) {
		t.Fatalf("%d×%d from %d to %d, skip %d, add %t, far %t, symmetry %d: wrong result",
			len(c.Dst), len(c.Src), c.From, c.To, c.Skip, c.Add, c.far, c.Symmetry)
	}
	return c.far
}

// The test tries every height and width that a tile can have, and one more of each. Every slice, and the
// coefficients, begin or end at a page that faults.
func TestApplyOfEveryShapeStaysInBounds(t *testing.T) {
	const mostRows, mostCols, longest = 2*tileRows + 1, tileCols + 1, 2000
	random, pages := randomSource(), make([][]byte, mostRows+mostCols+1)
	for i := range pages {
		pages[i] = guard.Pages(t, longest)
		copy(pages[i], random(len(pages[i])))
	}
	edge := func(page, n int, atEnd bool) []byte {
		if atEnd {
			return pages[page][len(pages[page])-n:]
		}
		return pages[page][:n]
	}
	forEachBackend(t, func(t *testing.T, b Backend) {
		trial := 0
		for rows := 1; rows <= mostRows; rows++ {
			for cols := 1; cols <= mostCols; cols++ {
				// The first two lengths reach the wide steps, the narrow ones and the tail of every back end. The last
				// length does so for the tiles that have entries, which on the GFNI back ends are only the long tiles.
				lengths := []int{256 + 64 + 1 + trial%63, 256 + 64, []int{1, 63, 64, 65, 128, 192, 640}[trial%7]}
				if rows <= tileRows && strings.Contains(b.String(), "gfni") {
					lengths = append(lengths, EntriesLength+64+trial%3*65)
				}
				for k, n := range lengths {
					trial++
					atEnd, from := k == 0 || k == 2 && cols%2 == 0 || k == 3 && cols%3 != 0, trial%5*7
					c := Combination{Stride: cols + trial%2, From: from, To: from + n, Skip: from * (rows % 2)}
					c.Add = trial%11 < 3
					if !atEnd {
						c.From, c.To, c.Skip = 0, n, 0
					}
					for i := range rows {
						c.Dst = append(c.Dst, edge(i, c.To-c.Skip, atEnd))
					}
					for j := range cols {
						c.Src = append(c.Src, edge(mostRows+j, c.To, atEnd))
					}
					c.Coeffs = edge(mostRows+mostCols, (rows-1)*c.Stride+cols, atEnd)
					checkCombination(t, b, c, tables, tables.Scale(1))
					for _, symmetry := range []Symmetry{Pairs, Quads} {
						if rows < int(symmetry) || cols%int(symmetry) != 0 {
							continue
						}
						c.Symmetry = symmetry
						copy(c.Coeffs, random(len(c.Coeffs)))
						makeSymmetric(c.Coeffs, rows, cols, c.Stride, c.Symmetry)
						checkCombination(t, b, c, tables, tables.Scale(1))
					}
					copy(c.Coeffs, random(len(c.Coeffs)))
				}
			}
		}
	})
}

// .ci/under-bochs also runs this with TOUCH_MASKED.
func TestApplyOfAVectorOrMoreAtThePageEdge(t *testing.T) {
	random, dstPages, srcPages := randomSource(), guard.Pages(t, 1), guard.Pages(t, 1)
	forEachBackend(t, func(t *testing.T, b Backend) {
		for _, n := range []int{64, 65, 100, 127, 257} {
			for _, from := range []int{0, n - 1} {
				for _, at := range guard.Edges {
					c := Combination{Coeffs: []byte{7}, From: from, To: n, Add: n%2 == 1}
					c.Dst, c.Src = [][]byte{at(dstPages, random(n))}, [][]byte{at(srcPages, random(n))}
					checkCombination(t, b, c, tables, tables.Scale(1))
				}
			}
		}
	})
}

// Far sources take other branches, which prefetch beyond their ends.
func TestApplyOnFarSourcesStaysInBounds(t *testing.T) {
	const n = EntriesLength + 64 + 1
	random, pages := randomSource(), guard.Pages(t, FarLength+100)
	copy(pages[len(pages)-2*n:], random(2*n))
	forEachBackend(t, func(t *testing.T, b Backend) {
		check := func(rows, cols, length int, wantFar bool) {
			c := Combination{Coeffs: random(rows * cols), Stride: cols, From: length - n, To: length, Skip: length - n}
			c.Dst = slices.Collect(slices.Chunk(random(rows*n), n))
			for j := range cols {
				c.Src = append(c.Src, pages[len(pages)-length-j:][:length])
			}
			if c.Symmetry = Symmetry(min(cols&-cols&^1, tileRows)); c.Symmetry != NoSymmetry {
				makeSymmetric(c.Coeffs, rows, cols, cols, c.Symmetry)
			}
			if far := checkCombination(t, b, c, tables, tables.Scale(1)); far != wantFar {
				t.Fatalf("%d sources of %d bytes are far: %t", cols, length, far)
			}
		}
		for rows := 1; rows <= 2*tileRows; rows++ {
			for cols := FarCols; cols < FarCols+8; cols++ {
				check(rows, cols, FarLength, true)
			}
		}
		check(1, FarCols-1, FarLength, false)
		check(1, FarCols, FarLength-1, false)
	})
}

func TestApplyAddsOverManyTiles(t *testing.T) {
	const n = cachedLength + step + 1
	random := randomSource()
	forEachBackend(t, func(t *testing.T, b Backend) {
		dst, src := slices.Collect(slices.Chunk(random(9*n), n)), [][]byte{random(n)}
		c := Combination{Dst: dst, Src: src, Coeffs: random(9), Stride: 1, To: n, Add: true}
		checkCombination(t, b, c, tables, tables.Scale(1))
	})
}

func TestApplyInAnotherBasis(t *testing.T) {
	random, image := randomSource(), NewLinear(func(a byte) byte { return bits.Reverse8(a ^ a<<1) })
	converted := tables.InBasis(&image)
	forEachBackend(t, func(t *testing.T, b Backend) {
		for _, n := range []int{5, 100} { // the 8×32 coefficients take all 256 values
			dst, src := slices.Collect(slices.Chunk(random(8*n), n)), slices.Collect(slices.Chunk(random(32*n), n))
			c := Combination{Dst: dst, Src: src, Coeffs: products[1][:], Stride: 32, To: n}
			checkCombination(t, b, c, converted, &image)
		}
	})
}

func TestMarkDifferences(t *testing.T) {
	for n := 1; n <= 20; n++ {
		for at := range n {
			marks, x, want := make([]byte, n), make([]byte, n), make([]byte, n)
			marks[0], x[at], want[0] = 1, 0x80, 1
			want[at] |= 0x80
			MarkDifferences(marks, x, make([]byte, n))
			if !bytes.Equal(marks, want) {
				t.Fatalf("%d bytes that differ at %d: got %x", n, at, marks)
			}
		}
	}
}
