package frame

import (
	"encoding/binary"

	"github.com/gf256/gf256/internal/arith"
)

// generatorOf returns the product of x + root, highest degree first, which it stores in out.
func generatorOf(f *arith.Field, out *arith.Vector, roots []byte) []byte {
	generator := out[:len(roots)+1]
	generator[0] = 1
	for degree, root := range roots {
		for i := degree; i >= 0; i-- {
			generator[i+1] ^= f.Mul(root, generator[i])
		}
	}
	return generator
}

// A chunk is eight coefficients of a polynomial, in a uint64 with the first of them lowest.
const (
	chunkSize = 8
	maxChunks = len(arith.Vector{}) / chunkSize
)

// tabulateRemainders returns the table whose row i is x^(254-i) modulo the generator.
//
// Modulo the generator, x^parity is the rest of the generator. Each row is x times the one below: that row
// shifted, plus the rest times the coefficient that is shifted out. Each thus waits for the last, and a
// kernel would wait longer, so this works chunk by chunk and looks the multiples up.
func tabulateRemainders(f *arith.Field, generator []byte) arith.Table {
	rest := generator[1:]
	multiples := make([]chunkMultiples, (len(rest)+chunkSize-1)/chunkSize, maxChunks)
	tabulateMultiples(f, multiples, rest)

	rows := MaxWord - len(rest)
	table := f.NewTable(rows, len(rest))
	var state [maxChunks + 1]uint64
	state[0] = 1 // x^(parity-1)
	for i := rows - 1; i >= 0; i-- {
		row, out := table.Row(i), byte(state[0])
		for k := range multiples {
			state[k] = state[k]>>8 ^ state[k+1]<<56 ^ multiples[k].low[out&15] ^ multiples[k].high[out>>4]
			binary.LittleEndian.PutUint64(row[k*chunkSize:], state[k])
		}
	}
	return table
}

// chunkMultiples holds a chunk times each low nibble, and times each high one.
type chunkMultiples struct{ low, high [16]uint64 }

// tabulateMultiples fills in those of each chunk of p. A nibble is its top bit plus a smaller nibble.
func tabulateMultiples(f *arith.Field, multiples []chunkMultiples, p []byte) {
	var low, high arith.Vector
	for top := byte(1); top < 16; top *= 2 {
		arith.Backend.Map(low[:len(p)], p, f.Tables().Scale(top))
		arith.Backend.Map(high[:len(p)], p, f.Tables().Scale(top<<4))
		for k := range multiples {
			m := &multiples[k]
			for smaller := range top {
				m.low[top+smaller] = m.low[smaller] ^ binary.LittleEndian.Uint64(low[k*chunkSize:])
				m.high[top+smaller] = m.high[smaller] ^ binary.LittleEndian.Uint64(high[k*chunkSize:])
			}
		}
	}
}
