package frame

import "slices"

// An editList holds changes until every word of a frame has been decoded. Each int is a position
// above a byte to add there, so that the list can become the positions in place.
type editList []int

func newEdit(position int, magnitude byte) int { return position<<8 | int(magnitude) }

// inOrder sorts the edits of a frame, which have come word by word.
func (edits editList) inOrder(depth int) editList {
	const few = 256
	if len(edits) <= few {
		slices.Sort(edits)
		return edits
	}
	// Those of one row are in order already, so counting them sorts in linear time.
	rowOf := func(edit int) uint32 { return uint32(edit>>8) / uint32(depth) }
	var next [MaxWord + 1]int
	for _, edit := range edits {
		next[rowOf(edit)+1]++
	}
	for row := range MaxWord {
		next[row+1] += next[row]
	}
	sorted := make(editList, len(edits))
	for _, edit := range edits {
		row := rowOf(edit)
		sorted[next[row]] = edit
		next[row]++
	}
	return sorted
}

// apply makes the changes, uses up the list, and returns their positions.
func (edits editList) apply(frame []byte) []int {
	for i, edit := range edits {
		edits[i] = edit >> 8
		frame[edits[i]] ^= byte(edit)
	}
	return edits
}
