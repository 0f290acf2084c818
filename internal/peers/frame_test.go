package peers

import (
	"slices"
	"testing"

	"github.com/gf256/gf256"
)

// The peer of a frame is gf256 itself, on the same number of plain words.

type frameCase struct {
	name    string
	params  gf256.RSParams
	options gf256.RSOptions
}

var frameCases = []frameCase{
	{"CCSDS,depth_5", gf256.CCSDSParams(32), gf256.RSOptions{Interleave: 5, DualBasis: true}},
	{"parity_2,depth_4096", gf256.QRParams(2), gf256.RSOptions{Interleave: 4096}},
	{"parity_32,depth_4096", gf256.QRParams(32), gf256.RSOptions{Interleave: 4096}},
	{"CCSDS,depth_4096", gf256.CCSDSParams(32), gf256.RSOptions{Interleave: 4096, DualBasis: true}},
}

// againstPlainWords runs work on one frame, and on as many words. It is told the length of a row, and
// gets the positions of the first two rows.
func againstPlainWords(b *testing.B, cases []frameCase, work func(code *gf256.ReedSolomon, frame []byte, row int, twoRows []int)) {
	for _, c := range cases {
		b.Run(c.name, func(b *testing.B) {
			rng, depth, plain := newRand(), c.options.Interleave, must(gf256.NewReedSolomon(c.params))
			twoRows := make([]int, 2*depth)
			for i := range twoRows {
				twoRows[i] = i
			}
			run := func(library string, code *gf256.ReedSolomon, row int) {
				frames := slices.Collect(slices.Chunk(randomBytes(rng, 255*depth), 255*row))
				for _, frame := range frames {
					must(code.Encode(frame[:0], frame[:(255-c.params.Parity)*row]))
				}
				b.Run(library, func(b *testing.B) {
					for range b.N {
						for _, frame := range frames {
							work(code, frame, row, twoRows[:2*row])
						}
					}
				})
			}
			run("gf256", must(plain.WithOptions(c.options)), depth)
			run("plain-words", plain, 1)
		})
	}
}

func BenchmarkEncodeFrame(b *testing.B) {
	againstPlainWords(b, frameCases[1:3], func(code *gf256.ReedSolomon, frame []byte, row int, _ []int) {
		must(code.Encode(frame[:0], frame[:len(frame)-code.Params().Parity*row]))
	})
}

func BenchmarkVerifyFrame(b *testing.B) {
	againstPlainWords(b, frameCases[1:3], func(code *gf256.ReedSolomon, frame []byte, _ int, _ []int) {
		if !code.Verify(frame) {
			b.Fatal("a valid frame fails")
		}
	})
}

func BenchmarkCorrectCleanFrame(b *testing.B) {
	againstPlainWords(b, frameCases, func(code *gf256.ReedSolomon, frame []byte, _ int, _ []int) { must(code.Correct(frame, nil)) })
}

func BenchmarkCorrect2ErasedRows(b *testing.B) {
	againstPlainWords(b, frameCases[1:3], func(code *gf256.ReedSolomon, frame []byte, _ int, twoRows []int) {
		clear(frame[:len(twoRows)])
		must(code.Correct(frame, twoRows))
	})
}
