package gf256

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"github.com/gf256/gf256/internal/guard"
	"github.com/gf256/gf256/internal/kernel"
)

// A sliceOp is an operation that writes a slice, and its meaning for one byte.
type sliceOp struct {
	name   string
	inputs int
	run    func(dst, a, b []byte, c byte)
	want   func(old, a, b, c byte) byte
}

func sliceOps(f *Field) []sliceOp {
	m := f.IsomorphismTo(DataMatrix())
	return []sliceOp{
		{"MulSlice", 1,
			func(dst, a, _ []byte, c byte) { f.MulSlice(dst, a, c) },
			func(_, a, _, c byte) byte { return f.Mul(c, a) }},
		{"MulAddSlice", 1,
			func(dst, a, _ []byte, c byte) { f.MulAddSlice(dst, a, c) },
			func(old, a, _, c byte) byte { return old ^ f.Mul(c, a) }},
		{"MulPairs", 2,
			func(dst, a, b []byte, _ byte) { f.MulPairs(dst, a, b) },
			func(_, a, b, _ byte) byte { return f.Mul(a, b) }},
		{"InvSlice", 1,
			func(dst, a, _ []byte, _ byte) { f.InvSlice(dst, a) },
			func(_, a, _, _ byte) byte { return f.Pow(a, 254) }},
		{"MapSlice", 1,
			func(dst, a, _ []byte, _ byte) { m.MapSlice(dst, a) },
			func(_, a, _, _ byte) byte { return m.Map(a) }},
	}
}

// checkSliceOps runs Dot and each of ops on the given slices, and compares them with the scalar
// methods. Each operation starts from the previous result in dst, mixed with noise.
func checkSliceOps(t *testing.T, f *Field, ops []sliceOp, dst, a, b []byte, c byte) {
	t.Helper()
	var dot byte
	for i := range a {
		dot ^= f.Mul(a[i], b[i])
	}
	if got := f.Dot(a, b); got != dot {
		t.Fatalf("Dot modulo %#x, %d bytes: got %#x, want %#x", f.Modulus(), len(a), got, dot)
	}
	want := make([]byte, len(dst))
	for _, op := range ops {
		for i := range dst {
			dst[i] ^= byte(i) + c
			want[i] = op.want(dst[i], a[i], b[i], c)
		}
		op.run(dst, a, b, c)
		if !bytes.Equal(dst, want) {
			t.Fatalf("%s modulo %#x, %d bytes, c = %#x:\ngot  %.300x\nwant %.300x",
				op.name, f.Modulus(), len(a), c, dst, want)
		}
	}
}

// longestTested takes every loop of every kernel around more than once, and then through each tail.
const longestTested = 2*256 + 3*64 + 63

func TestSliceOpsOnEveryValue(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		every := make([]byte, 256)
		for i := range every {
			every[i] = byte(i)
		}
		for _, f := range someFields() {
			ops := sliceOps(f)
			for _, c := range every {
				checkSliceOps(t, f, ops, make([]byte, 256), every, slices.Concat(every[c:], every[:c]), c)
			}
		}
	})
}

func TestSliceOpsOnEveryLength(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng := newRand()
		for i, f := range someFields() {
			ops := sliceOps(f)
			for n := i % 3; n <= longestTested; n += 3 { // each length, in a third of the fields
				dst, a, b, c := randomBytes(rng, n), randomBytes(rng, n), randomBytes(rng, n), byte(rng.Uint32())
				checkSliceOps(t, f, ops, dst, a, b, c)
				checkSliceOps(t, f, ops, a, a, b, c)
				checkSliceOps(t, f, ops, b, a, b, c)
				checkSliceOps(t, f, ops, dst, dst, dst, c)
			}
		}
	})
}

func TestSliceOpsOnEveryAlignment(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		const n = 256 + 64 + 63
		rng, f := newRand(), QR()
		ops, dst, a, b := sliceOps(f), randomBytes(rng, n+65), randomBytes(rng, n+64), randomBytes(rng, n+64)
		for i := range 64 {
			for j := range 64 {
				before := slices.Clone(dst)
				checkSliceOps(t, f, ops, dst[i:][:n], a[j:][:n], b[i^j:][:n], 0x8E)
				if !bytes.Equal(dst[:i], before[:i]) || !bytes.Equal(dst[i+n:], before[i+n:]) {
					t.Fatalf("offsets %d and %d: bytes outside dst changed", i, j)
				}
			}
		}
	})
}

// .ci/under-bochs also runs this with TOUCH_MASKED.
func TestSliceOpsStayInBounds(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng, f := newRand(), QR()
		ops := sliceOps(f)
		dst, a, b := guard.Pages(t, longestTested), guard.Pages(t, longestTested), guard.Pages(t, longestTested)
		for n := range longestTested + 1 {
			for _, at := range guard.Edges {
				place := func(pages []byte) []byte { return at(pages, randomBytes(rng, n)) }
				checkSliceOps(t, f, ops, place(dst), place(a), place(b), 0x8E)
			}
		}
		for i := range 3 { // only slice i lies at the end of its pages
			s := [3][]byte{dst[:100], a[:100], b[:100]}
			s[i] = guard.Edges[1]([][]byte{dst, a, b}[i], randomBytes(rng, 100))
			checkSliceOps(t, f, ops, s[0], s[1], s[2], 0x8E)
		}
		checkSliceOps(t, f, ops, nil, nil, nil, 1)
	})
}

// Long slices are split over several calls into assembly.
func TestSliceOpsOnLongSlices(t *testing.T) {
	forEachBackend(t, func(t *testing.T) {
		rng, f := newRand(), AES()
		for _, n := range []int{4097, kernel.MaxCall, kernel.MaxCall + 1, 4*kernel.MaxCall + 37_863} {
			checkSliceOps(t, f, sliceOps(f), randomBytes(rng, n), randomBytes(rng, n), randomBytes(rng, n), 0x8E)
		}
	})
}

func TestSliceOpsRefuseMistakes(t *testing.T) {
	buf, other := randomBytes(newRand(), 40), make([]byte, 20)
	before := slices.Clone(buf)
	for _, op := range sliceOps(QR()) {
		for _, tt := range []struct {
			cause    string
			dst, src []byte
		}{
			{"lengths", buf[:20], other[:19]},
			{"lengths", buf[:19], other},
			{"lengths", nil, other},
			{"overlap", buf[:20], buf[19:39]},
			{"overlap", buf[1:21], buf[:20]},
		} {
			wantPanic(t, tt.cause, func() { op.run(tt.dst, tt.src, tt.dst, 7) })
			if op.inputs == 2 {
				wantPanic(t, tt.cause, func() { op.run(tt.dst, tt.dst, tt.src, 7) })
			}
		}
	}
	wantPanic(t, "lengths", func() { QR().Dot(buf, other) })
	if !bytes.Equal(buf, before) {
		t.Error("a call that panicked has written to dst")
	}
	checkSliceOps(t, QR(), sliceOps(QR()), other, buf[:20], buf[1:21], 7) // inputs may overlap each other
}

func TestSliceOpsDoNotAllocate(t *testing.T) {
	f, m := QR(), QR().IsomorphismTo(AES())
	forEachBackend(t, func(t *testing.T) {
		wantNoAllocs(t, "a slice operation on local arrays", func() {
			var a, b [100]byte
			f.MulSlice(a[:], b[:], 7)
			f.MulAddSlice(a[:], b[:], 7)
			f.MulPairs(a[:], a[:], b[:])
			f.InvSlice(a[:], b[:])
			f.Dot(a[:], b[:])
			m.MapSlice(a[:], b[:])
		})
	})
}

// .ci/run names the back end that each emulated CPU must get.
func TestChosenBackend(t *testing.T) {
	want := os.Getenv("GF256_WANT_BACKEND")
	if want == "" {
		t.Skipf("the back end is %s; set GF256_WANT_BACKEND to check it", Backend())
	}
	if Backend() != want {
		t.Errorf("Backend() = %s, want %s", Backend(), want)
	}
}
