package main

import (
	"bytes"
	"fmt"
	"image/color"
	"os"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// chartShapes are in the order of data·parity.
var chartShapes = []string{"4+2", "6+3", "10+4", "17+3", "8+8", "16+16", "50+20", "32+32", "64+64", "128+128"}

// The chart has no background, and only middle tones, so that it reads on a light page and on a dark one.
var (
	ink   = color.NRGBA{0x76, 0x7F, 0x8A, 0xFF}
	faint = color.NRGBA{0x76, 0x7F, 0x8A, 0x48}

	chartLines = []struct {
		library, label string
		color          color.Color
		dashes         []vg.Length
		mark           draw.GlyphDrawer
	}{
		{"gf256", "gf256", color.NRGBA{0x2F, 0x81, 0xF7, 0xFF}, nil, draw.CircleGlyph{}},
		{"klauspost", "klauspost, default", color.NRGBA{0xD9, 0x6B, 0x14, 0xFF}, []vg.Length{6, 3}, draw.BoxGlyph{}},
		{"Leopard", "klauspost, Leopard", color.NRGBA{0x1F, 0x9D, 0x78, 0xFF}, []vg.Length{2, 3}, draw.PyramidGlyph{}},
		{"Cheetah", "klauspost, Cheetah", color.NRGBA{0xA3, 0x71, 0xF7, 0xFF}, []vg.Length{6, 3, 2, 3}, draw.CrossGlyph{}},
	}
)

// writeChart draws the speed of encoding shards of 64 KiB.
func writeChart(path, title string, results []*result) error {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text, p.Title.Padding = title, 8
	p.X.Label.Text, p.Y.Label.Text = "data + parity shards", "GB/s of data, log scale"
	p.NominalX(chartShapes...)
	p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(roundTicks)
	p.Legend.Left, p.Legend.ThumbnailWidth, p.Legend.Padding, p.Legend.XOffs, p.Legend.YOffs = true, 32, 2, 12, 8
	for _, style := range []*text.Style{
		&p.Title.TextStyle, &p.Legend.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label,
	} {
		style.Color, style.Font.Variant, style.Font.Size = ink, "Sans", 11
	}
	p.Y.Color, p.Y.Tick.Color, p.X.Label.Padding = faint, faint, 4
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: faint, Width: 0.5}})

	for _, l := range chartLines {
		var speeds plotter.XYs
		for x, shape := range chartShapes {
			work := "EncodeShards " + shape + ",64KiB"
			r := find(results, work, l.library)
			if r == nil {
				return fmt.Errorf("the chart needs %s of %s, which -bench leaves out", work, l.library)
			}
			speeds = append(speeds, plotter.XY{X: float64(x), Y: r.gigabytesPerSecond()})
		}
		line, marks, err := plotter.NewLinePoints(speeds)
		if err != nil {
			return err
		}
		line.LineStyle = draw.LineStyle{Color: l.color, Width: 2, Dashes: l.dashes}
		marks.GlyphStyle = draw.GlyphStyle{Color: l.color, Radius: 3.5, Shape: l.mark}
		p.Add(line, marks)
		p.Legend.Add(l.label, line, marks)
	}
	p.Y.Min, p.Y.Max = p.Y.Min/1.2, p.Y.Max*1.2

	canvas := vgsvg.New(540, 290)
	p.Draw(draw.Crop(draw.New(canvas), 4, -10, 2, -4)) // with a margin for a wider font
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// Few readers have that font. Arial and Helvetica have its widths.
	return os.WriteFile(path, bytes.ReplaceAll(svg.Bytes(), []byte("Liberation Sans"), []byte("Liberation Sans,Arial,Helvetica,sans-serif")), 0o666)
}

func roundTicks(least, most float64) (ticks []plot.Tick) {
	for _, v := range []float64{0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500} {
		ticks = append(ticks, plot.Tick{Value: v, Label: fmt.Sprint(v)})
	}
	return slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < least || t.Value > most })
}
