package fft

import (
	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/kernel"
)

const (
	maxBlocks      = 16     // on each side of the small matrix; more are so short that it gains nothing
	maxButterflies = 3 * 88 // going up, going down, and for the derivative; each takes the most at level 5
	none           = 255    // an index beyond any list of slices
)

// A Plan leads from the values at some points to those at others. Its room has a row for each coefficient:
// those of the P_X, block after block, and then those of the Q_T.
type Plan struct {
	tables        *kernel.Tables
	level         int
	known, wanted int  // the numbers of blocks
	firstWanted   int  // the block of the room where the Q_T begin: after the P_X, or on the first of them
	isDirect      bool // the one Q_T is the one P_X

	matrix      [maxBlocks * maxBlocks]byte
	butterflies [maxButterflies]kernel.Butterfly
	ups, count  int // the butterflies before the matrix, and all of them
}

// A planner has what it takes to make a Plan.
//
// The rows of a block are scaled only by g/γ, where γ is one of its values of g, and the matrix makes up for
// γ. So where g is constant on a block, as it often is in encoding, its scales are 1 and cost nothing.
type planner struct {
	*Basis
	known, wanted  side
	logG, logGamma [256]byte // at each point; at the first point of each block
}

// A side is the known nodes, or the wanted ones.
type side struct {
	blocks blocks
	place  [256]byte // of each point in its list, plus 1; 0 if it is not there
}

// lowestLevel returns the first level that leaves neither side more than maxBlocks.
func lowestLevel(known, wanted *blocks) int {
	level := MinLevel
	for max(known[level].Len(), wanted[level].Len()) > maxBlocks {
		level++
	}
	return level
}

// Level returns that of p's blocks.
func (p *Plan) Level() int { return p.level }

// Init makes a zero p the plan with blocks of the given level, or of the lowest that has few enough of them.
// Both sides have points, and they share none.
func (p *Plan) Init(b *Basis, level int, known, wanted []Node) {
	pl, f := &planner{Basis: b}, b.field
	pl.known.blocks.add(known)
	pl.wanted.blocks.add(wanted)
	level = max(level, lowestLevel(&pl.known.blocks, &pl.wanted.blocks))
	pl.take(&pl.wanted, wanted, level)
	pl.take(&pl.known, known, level)
	xs, ts := pl.known.blocks[level].List(new(arith.Vector)), pl.wanted.blocks[level].List(new(arith.Vector))
	for i, t := range ts {
		for j, x := range xs {
			if t != x {
				fraction := f.Quotient(b.slope[level], b.s[level][t^x])
				p.matrix[i*len(xs)+j] = f.Antilog(f.Log(fraction) + uint(pl.logGamma[t]) + arith.Units - uint(pl.logGamma[x]))
			}
		}
	}
	p.tables, p.level, p.known, p.wanted = f.Tables(), level, len(xs), len(ts)
	if len(ts) > 1 || pl.known.blocks[level].Has(ts[0]) { // then the P_X are needed after the first Q_T is written
		p.firstWanted = len(xs)
	}
	p.isDirect = len(xs) == 1 && len(ts) == 1 && p.matrix[0] == 1

	for j, x := range xs {
		pl.up(p, x, level, j<<level, pl.logGamma[x])
	}
	p.ups = p.count
	for i, t := range ts {
		row := (p.firstWanted + i) << level
		for j, x := range xs {
			if x == t {
				pl.derive(p, level, row, j<<level)
			}
		}
		pl.down(p, t, level, row, pl.logGamma[t])
	}
}

func (pl *planner) take(s *side, nodes []Node, level int) {
	for i, n := range nodes {
		s.place[n.Point], pl.logG[n.Point], pl.logGamma[n.Point>>level<<level] = byte(i+1), n.LogG, n.LogG
	}
}

// A butterfly takes two levels at once, and so the quarters of a block. If the level is odd, it takes the halves.
func levelOfParts(level int) int { return (level - 1) &^ 1 }

// add appends the butterfly for the block that begins at the point first, and at that row. Its factors are
// the values of the s_l there.
func (pl *planner) add(p *Plan, ofQuarters, ofHalves kernel.ButterflyKind, first byte, level, row int) *kernel.Butterfly {
	fly, l := &p.butterflies[p.count], levelOfParts(level)
	p.count++
	fly.Kind, fly.Span, fly.Row, fly.Factors[2] = ofHalves, 1<<l, uint16(row), pl.s[level-1][first]
	if level%2 == 0 {
		fly.Kind, fly.Factors[0], fly.Factors[1] = ofQuarters, pl.s[l][first], pl.s[l][first+2<<l]
	}
	return fly
}

// link gives a butterfly of four points their slices, and the scales (g/γ)^sign.
func (pl *planner) link(fly *kernel.Butterfly, s *side, first, logGamma byte, sign int) {
	for k := range byte(4) {
		fly.Slices[k], fly.Scales[k] = none, 1
		if place := s.place[first+k]; place > 0 {
			fly.Slices[k], fly.Scales[k] = place-1, pl.field.Antilog(uint(arith.Units+sign*(int(pl.logG[first+k])-int(logGamma))))
		}
	}
}

// up adds the butterflies that take a block from the known values to coefficients.
func (pl *planner) up(p *Plan, first byte, level, row int, logGamma byte) {
	switch l := levelOfParts(level); {
	case !pl.known.blocks[level].Has(first):
		pl.add(p, kernel.Clear, kernel.Clear, first, level, row).Span = 1 << level
	case level == MinLevel:
		pl.link(pl.add(p, kernel.Gather, 0, first, level, row), &pl.known, first, logGamma, -1)
	default:
		for part := 0; part < 1<<level; part += 1 << l {
			pl.up(p, first+byte(part), l, row+part, logGamma)
		}
		pl.add(p, kernel.Up4, kernel.Up2, first, level, row)
	}
}

// down adds the butterflies that take a block from coefficients to the wanted values.
func (pl *planner) down(p *Plan, first byte, level, row int, logGamma byte) {
	switch l := levelOfParts(level); {
	case !pl.wanted.blocks[level].Has(first):
	case level == MinLevel:
		pl.link(pl.add(p, kernel.Scatter, 0, first, level, row), &pl.wanted, first, logGamma, +1)
	default:
		if last := &p.butterflies[p.count-1]; p.isDirect && last.Kind == kernel.Up2 { // and a Down2 would be next
			last.Kind, last.Factors[2] = kernel.Turn2, last.Factors[2]^pl.s[level-1][first]
		} else {
			pl.add(p, kernel.Down4, kernel.Down2, first, level, row)
		}
		for part := 0; part < 1<<level; part += 1 << l {
			pl.down(p, first+byte(part), l, row+part, logGamma)
		}
	}
}

// derive adds the butterflies that add to the coefficients at row the derivative of those at other.
func (pl *planner) derive(p *Plan, level, row, other int) {
	l := levelOfParts(level)
	for part := 0; l > 0 && part < 1<<level; part += 1 << l {
		pl.derive(p, l, row+part, other+part)
	}
	fly := &p.butterflies[p.count]
	p.count++
	fly.Kind, fly.Span, fly.Row, fly.Other = kernel.Derive, 1<<(level-2), uint16(row), uint16(other)
	if fly.Factors[1] = pl.slope[level-1]; level%2 == 0 { // or else the halves have done the lower level
		fly.Factors[0] = pl.slope[level-2]
	}
}
