package arith

import "github.com/gf256/gf256/internal/kernel"

// A Grid is a matrix that Gaussian elimination changes in place.
type Grid struct {
	Field      *Field
	Rows, Cols int
	Entries    []byte // row after row; any bytes after the last row are ignored
	ZeroCols   int    // so many leading columns are known to be all zeros, which saves time; 0 is always right
}

// Row returns row i, which shares the memory of g.
func (g *Grid) Row(i int) []byte { return g.Entries[i*g.Cols:][:g.Cols] }

// ToEchelon brings g to row echelon form. Afterwards, row i begins with zeros, followed by a 1 in column pivots[i].
// The rows from len(pivots) on are all zeros. The second result is the product of the entries by which the rows were
// divided.
func (g *Grid) ToEchelon() (pivots []int, product byte) {
	pivots, product = make([]int, 0, min(g.Rows, g.Cols)), 1
	for col := g.ZeroCols; col < g.Cols && len(pivots) < g.Rows; col++ {
		top := len(pivots)
		if g.RaisePivot(top, col) < 0 {
			continue
		}
		pivot := g.Row(top)
		pivots = append(pivots, col)
		product = g.Field.Mul(product, pivot[col])
		g.Normalize(pivot, col)
		g.Eliminate(top+1, g.Rows, pivot, col)
	}
	return pivots, product
}

// ToReduced is like ToEchelon, but also makes the entries above each pivot 0.
func (g *Grid) ToReduced() (pivots []int) {
	pivots, _ = g.ToEchelon()
	for i, col := range pivots {
		g.Eliminate(0, i, g.Row(i), col)
	}
	return pivots
}

// RaisePivot finds the first row, at index top or below it in the matrix, whose entry in column col is not 0. It swaps
// that row with the row at index top. It returns the index at which it found the row, or -1 if there is no such row.
func (g *Grid) RaisePivot(top, col int) int {
	for i := top; i < g.Rows; i++ {
		if g.Entries[i*g.Cols+col] != 0 {
			if i != top {
				upper, row := g.Row(top), g.Row(i)
				for j := range row {
					upper[j], row[j] = row[j], upper[j]
				}
			}
			return i
		}
	}
	return -1
}

// Normalize divides the whole row by row[col], and returns the inverse of the old row[col].
func (g *Grid) Normalize(row []byte, col int) byte {
	inv := g.Field.Inv(row[col])
	Backend.Map(row, row, g.Field.tables.Scale(inv))
	return inv
}

// Eliminate adds row[col]·pivot to each of the rows [from, to).
func (g *Grid) Eliminate(from, to int, pivot []byte, col int) {
	for rows := g.Entries[from*g.Cols : to*g.Cols]; len(rows) > 0; rows = rows[len(pivot):] {
		if c := rows[col]; c != 0 {
			Backend.MapAdd(rows[:len(pivot)], pivot, g.Field.tables.Scale(c))
		}
	}
}

const (
	rankBlock = 8             // the number of rows that Rank reduces at a time
	fewRows   = 2 * rankBlock // for at most so many rows, blocks do not pay
)

// Rank returns the rank of g, and leaves its entries undefined. It is fastest if Cols is a multiple of kernel.MinWidth.
//
// On rows of a few hundred bytes, ToEchelon spends most of its time on the overhead of its calls. So Rank reduces only
// a block of rows in that way, and then eliminates all the pivots of the block from the later rows in one matrix product.
func (g Grid) Rank() (rank int) {
	var later [][]byte
	var factors []byte
	if g.Rows > fewRows {
		later, factors = make([][]byte, g.Rows), make([]byte, g.Rows*rankBlock)
		for i := range later {
			later[i] = g.Row(i)
		}
	}
	for ; g.Rows > fewRows; g.Rows, g.Entries = g.Rows-rankBlock, g.Entries[rankBlock*g.Cols:] {
		block := g
		block.Rows = rankBlock
		pivots := block.ToReduced()
		pivotRows := later[:len(pivots)]
		later, rank = later[rankBlock:], rank+len(pivots)
		if len(pivots) == 0 {
			continue
		}
		for i, row := range later {
			for k, col := range pivots {
				factors[i*rankBlock+k] = row[col]
			}
		}
		Backend.Apply(&kernel.Combination{
			Dst: later, Src: pivotRows, Coeffs: factors, Stride: rankBlock, Add: true,
			From: pivots[0] &^ (kernel.MinWidth - 1), To: g.Cols,
		}, g.Field.tables)
		for _, col := range pivots {
			if col == g.ZeroCols {
				g.ZeroCols++
			}
		}
	}
	pivots, _ := g.ToEchelon()
	return rank + len(pivots)
}
