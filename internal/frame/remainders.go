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

// tabulateRemainders returns the table whose row i is x^(254-i) modulo the generator.
//
// Modulo the generator, x^parity is the rest of the generator. Each row is x times the one below: that row
// shifted, plus the rest times the coefficient that is shifted out. Each thus waits for the last, and a
// kernel would wait longer, so this works on eight bytes at a time and looks the multiples up.
func tabulateRemainders(f *arith.Field, generator []byte) arith.Table {
	const wordSize = 8
	rest := generator[1:]
	words := (len(rest) + wordSize - 1) / wordSize

	// multiples[k] has word k of the rest, times each low nibble and each high one.
	type nibbleTables struct{ low, high [16]uint64 }
	var multiples []nibbleTables
	if words <= 4 {
		multiples = make([]nibbleTables, words, 4)
	} else {
		multiples = make([]nibbleTables, words, len(arith.Vector{})/wordSize)
	}
	for bit := range 4 {
		var low, high arith.Vector
		arith.Backend.Map(low[:len(rest)], rest, f.Tables().Scale(1<<bit))
		arith.Backend.Map(high[:len(rest)], rest, f.Tables().Scale(16<<bit))
		for k := range multiples {
			m := &multiples[k]
			for lower := range 1 << bit {
				m.low[1<<bit|lower] = m.low[lower] ^ binary.LittleEndian.Uint64(low[k*wordSize:])
				m.high[1<<bit|lower] = m.high[lower] ^ binary.LittleEndian.Uint64(high[k*wordSize:])
			}
		}
	}

	rows := MaxWord - len(rest)
	table := f.NewTable(rows, len(rest))
	var state [len(arith.Vector{})/wordSize + 1]uint64
	state[0] = 1 // x^(parity-1)
	for i := rows - 1; i >= 0; i-- {
		row, out := table.Row(i), byte(state[0])
		for k := range multiples {
			state[k] = state[k]>>8 ^ state[k+1]<<56 ^ multiples[k].low[out&15] ^ multiples[k].high[out>>4]
			binary.LittleEndian.PutUint64(row[k*wordSize:], state[k])
		}
	}
	return table
}
