package arith

// A Grid is a matrix that Gaussian elimination changes in place.
type Grid struct {
	Field      *Field
	Rows, Cols int
	Entries    []byte // row after row; any bytes after the last row are ignored
}

// Row returns row i, which shares the memory of g.
func (g *Grid) Row(i int) []byte { return g.Entries[i*g.Cols:][:g.Cols] }

// ToEchelon brings g to row echelon form. Afterwards, row i begins with zeros, followed by a 1 in column pivots[i].
// The rows from len(pivots) on are all zeros. The second result is the product of the entries by which the rows were
// divided.
func (g *Grid) ToEchelon() (pivots []int, product byte) {
	pivots, product = make([]int, 0, min(g.Rows, g.Cols)), 1
	for col := 0; col < g.Cols && len(pivots) < g.Rows; col++ {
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
