package kernel

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// The portable kernels pack eight bytes into a uint64, and work on all eight at once.
const (
	packedSize = 8
	lowBits    = 0x0101010101010101
	keepAll    = ^uint64(0)
)

func load(s []byte) uint64     { return binary.LittleEndian.Uint64(s) }
func store(s []byte, w uint64) { binary.LittleEndian.PutUint64(s, w) }

// loadUpTo returns the first eight bytes of s, padded with zeros if s is shorter. The loops that use it count in
// a uint, because their last increment goes beyond a length that may be the largest int.
func loadUpTo(s []byte) (w uint64) {
	if len(s) >= packedSize {
		return load(s)
	}
	for i, b := range s {
		w |= uint64(b) << (8 * i & 63)
	}
	return w
}

// storeUpTo stores as much of w as fits in s.
func storeUpTo(s []byte, w uint64) {
	if len(s) >= packedSize {
		store(s, w)
		return
	}
	for i := range s {
		s[i] = byte(w >> (8 * i & 63))
	}
}

// timesX multiplies each byte of w by x. That is a shift, in which the bit that falls off comes back as x8 = x^8.
func timesX(w, x8 uint64) uint64 {
	return w&(0x7F*lowBits)<<1 ^ w>>7&lowBits*x8
}

// bytesWithBit returns 0xFF in each byte of w that has bit k set, and 0 in the others.
func bytesWithBit(w uint64, k int) uint64 { return w >> k & lowBits * 0xFF }

// A packedMap is a Linear in the form of its values on single bits. It maps eight packed bytes without a look-up.
type packedMap struct{ low, high bitImages }

type bitImages struct{ bit0, bit1, bit2, bit3 uint64 }

func imagesOf(table *[16]byte) bitImages {
	return bitImages{uint64(table[1]), uint64(table[2]), uint64(table[4]), uint64(table[8])}
}

func (m *Linear) packed() packedMap { return packedMap{imagesOf(&m.low), imagesOf(&m.high)} }

// sum maps the low nibble of each byte of w, by adding up the images of its bits. Each integer multiplication takes
// a byte times 0 or 1, so it cannot carry into the next byte.
func (b *bitImages) sum(w uint64) uint64 {
	return w&lowBits*b.bit0 ^ w>>1&lowBits*b.bit1 ^ w>>2&lowBits*b.bit2 ^ w>>3&lowBits*b.bit3
}

func (m *packedMap) apply(w uint64) uint64 { return m.low.sum(w) ^ m.high.sum(w>>4) }

func walkGeneric(op op, dst, x, y *byte, n int, table unsafe.Pointer) {
	slice := func(p *byte) []byte { return unsafe.Slice(p, n) }
	switch op {
	case opMapAdd:
		mapGeneric(slice(dst), slice(x), (*Linear)(table), keepAll)
	case opMap:
		mapGeneric(slice(dst), slice(x), (*Linear)(table), 0)
	case opMulPairs:
		mulPairsGeneric(slice(dst), slice(x), slice(y), (*Tables)(table))
	case opInv:
		invGeneric(slice(dst), slice(x), (*Tables)(table))
	case opDot:
		*dst ^= dotGeneric(slice(x), slice(y), (*Tables)(table))
	}
}

// mapGeneric sets dst = dst&keep ^ l(src).
func mapGeneric(dst, src []byte, l *Linear, keep uint64) {
	m, whole := l.packed(), len(dst)&^(packedSize-1)
	for i := 0; i < whole; i += packedSize {
		d, w := dst[i:i+packedSize:i+packedSize], load(src[i:i+packedSize:i+packedSize])
		store(d, load(d)&keep^m.low.sum(w)^m.high.sum(w>>4)) // apply is too long to be inlined
	}
	if dst, src := dst[whole:], src[whole:]; len(dst) > 0 {
		storeUpTo(dst, loadUpTo(dst)&keep^m.apply(loadUpTo(src)))
	}
}

// mulPacked multiplies byte by byte, by Horner's rule on the bits of y.
func mulPacked(x, y, x8 uint64) uint64 {
	p := x & bytesWithBit(y, 7)
	p = timesX(p, x8) ^ x&bytesWithBit(y, 6)
	p = timesX(p, x8) ^ x&bytesWithBit(y, 5)
	p = timesX(p, x8) ^ x&bytesWithBit(y, 4)
	p = timesX(p, x8) ^ x&bytesWithBit(y, 3)
	p = timesX(p, x8) ^ x&bytesWithBit(y, 2)
	p = timesX(p, x8) ^ x&bytesWithBit(y, 1)
	return timesX(p, x8) ^ x&bytesWithBit(y, 0)
}

func mulPairsGeneric(dst, x, y []byte, t *Tables) {
	for i := uint(0); i < uint(len(dst)); i += packedSize {
		storeUpTo(dst[i:], mulPacked(loadUpTo(x[i:]), loadUpTo(y[i:]), uint64(t.x8)))
	}
}

// invGeneric raises to the power 254: a^255 = 1 unless a is 0, and 0 stays 0.
func invGeneric(dst, src []byte, t *Tables) {
	x8, pow2, pow4, pow16 := uint64(t.x8), t.powers[0].packed(), t.powers[1].packed(), t.powers[2].packed()
	for i := uint(0); i < uint(len(dst)); i += packedSize {
		a := loadUpTo(src[i:])
		a2 := pow2.apply(a)
		a3 := mulPacked(a2, a, x8)
		a12 := pow4.apply(a3)
		a14, a15 := mulPacked(a12, a2, x8), mulPacked(a12, a3, x8)
		storeUpTo(dst[i:], mulPacked(pow16.apply(a15), a14, x8))
	}
}

func dotGeneric(x, y []byte, t *Tables) byte {
	var sum uint64
	for i := uint(0); i < uint(len(x)); i += packedSize {
		sum ^= mulPacked(loadUpTo(x[i:]), loadUpTo(y[i:]), uint64(t.x8))
	}
	sum ^= sum >> 32
	sum ^= sum >> 16
	return byte(sum ^ sum>>8)
}

// A chunk is 32 packed bytes. It is a struct because the compiler can keep a struct in registers, but not an array.
type chunk struct{ a, b, c, d uint64 }

func loadChunk(s *[32]byte) chunk { return chunk{load(s[:]), load(s[8:]), load(s[16:]), load(s[24:])} }

func (q chunk) store(s *[32]byte) {
	store(s[:], q.a)
	store(s[8:], q.b)
	store(s[16:], q.c)
	store(s[24:], q.d)
}

func (q chunk) add(r chunk) chunk { return chunk{q.a ^ r.a, q.b ^ r.b, q.c ^ r.c, q.d ^ r.d} }

func (q chunk) timesX(x8 uint64) chunk {
	return chunk{timesX(q.a, x8), timesX(q.b, x8), timesX(q.c, x8), timesX(q.d, x8)}
}

// watchTile is nil except in tests. If it is set, tileGeneric passes it the size of each tile, and computes nothing.
// It gets no pointer, which would escape to the heap.
var watchTile func(rows, cols, length int, symmetry Symmetry)

// tileGeneric keeps a set of sources in a uint32. This line does not compile if a tile can have more sources than that.
const _ uint32 = 1 << (tileCols - 1)

// tileGeneric computes a tile by Horner's rule on the bits of the coefficients, which are not secret. For each bit,
// it multiplies the sum by x once, and adds the sources whose coefficient has that bit. It ignores the Symmetry.
func tileGeneric(part *Combination, t *Tables) {
	if watchTile != nil {
		watchTile(len(part.Dst), len(part.Src), part.To-part.From, part.Symmetry)
		return
	}
	var withBit [tileRows][8]uint32 // sets of sources, for the highest bit first
	for i := range part.Dst {
		for j, c := range part.Coeffs[i*part.Stride:][:len(part.Src)] {
			for k := range 8 {
				withBit[i][7-k] |= uint32(c>>k&1) << j
			}
		}
	}
	var src [tileCols]*[step]byte
	for n := part.From; n < part.To; n += step {
		for j, s := range part.Src {
			src[j] = (*[step]byte)(s[n:])
		}
		for i, d := range part.Dst {
			low, high := (*[32]byte)(d[n-part.Skip:]), (*[32]byte)(d[n-part.Skip+32:])
			lowSum, highSum := horner(&src, &withBit[i], uint64(t.x8))
			if part.Add {
				lowSum, highSum = lowSum.add(loadChunk(low)), highSum.add(loadChunk(high))
			}
			lowSum.store(low)
			highSum.store(high)
		}
	}
}

// horner returns one step of one output. withBit[k] is the set of the sources whose coefficient has bit 7-k set.
func horner(src *[tileCols]*[step]byte, withBit *[8]uint32, x8 uint64) (low, high chunk) {
	for k, set := range withBit {
		if k > 0 {
			low, high = low.timesX(x8), high.timesX(x8)
		}
		for ; set != 0; set &= set - 1 {
			s := src[bits.TrailingZeros32(set)%tileCols]
			low, high = low.add(loadChunk((*[32]byte)(s[:]))), high.add(loadChunk((*[32]byte)(s[32:])))
		}
	}
	return low, high
}

// vecMatGeneric adds each row to two buckets, which the two nibbles of the row's coefficient choose. It then multiplies
// only the buckets, since Σ c·row = Σ n·low[n] + x^4·Σ n·high[n], where n runs over the 16 nibbles.
func vecMatGeneric(p *Product, t *Tables) {
	vec := p.Vec[:p.Rows]
	if p.Spacing > 1 || t.isRenamed {
		vec = make([]byte, p.Rows, 256)
		for j := range vec {
			vec[j] = t.scale[p.Vec[j*p.Spacing]].At(1)
		}
	}
	for i := 0; i < len(p.Dst); i += Strip {
		sumStrip(p.Dst[i:min(i+Strip, len(p.Dst))], vec, p.Matrix[i:], p.Stride, uint64(t.x8))
	}
}

func sumStrip(dst, vec, matrix []byte, stride int, x8 uint64) {
	var high, low buckets
	for j, c := range vec {
		row := loadChunk((*[Strip]byte)(matrix[j*stride : j*stride+Strip]))
		high.add(c>>4, row)
		low.add(c&15, row)
	}
	for w := 0; w < len(low) && w*packedSize < len(dst); w++ {
		store(dst[w*packedSize:][:packedSize], weigh(weigh(0, &high[w], x8), &low[w], x8))
	}
}

// buckets holds one sum for each value of a nibble, and for each eight bytes of a strip.
type buckets [Strip / packedSize][16]uint64

func (b *buckets) add(nibble byte, row chunk) {
	b[0][nibble] ^= row.a
	b[1][nibble] ^= row.b
	b[2][nibble] ^= row.c
	b[3][nibble] ^= row.d
}

// weigh returns x^4·sum + Σ n·b[n], by Horner's rule on the bits of n.
func weigh(sum uint64, b *[16]uint64, x8 uint64) uint64 {
	bits32, bits10 := b[12]^b[13]^b[14]^b[15], b[3]^b[7]^b[11]^b[15] // the n with both of those bits set
	sum = timesX(sum, x8) ^ bits32 ^ b[8] ^ b[9] ^ b[10] ^ b[11]
	sum = timesX(sum, x8) ^ bits32 ^ b[4] ^ b[5] ^ b[6] ^ b[7]
	sum = timesX(sum, x8) ^ bits10 ^ b[2] ^ b[6] ^ b[10] ^ b[14]
	return timesX(sum, x8) ^ bits10 ^ b[1] ^ b[5] ^ b[9] ^ b[13]
}
