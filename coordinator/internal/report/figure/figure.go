// Package figure draws a study's figures, as SVG, PNG and PDF.
package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

// Sizes in points. At this width the text stays legible both in one column of a paper
// and on a phone, so every medium gets the same drawing.
const (
	width       = 324
	chartHeight = 200
	axisHeight  = 34
	margin      = 6
	textSize    = 9
	legendRow   = 12
	legendKey   = 24
	// longestLabel is in characters.
	longestLabel = 32
)

var (
	ink      = color.Gray{Y: 0x20}
	grey     = color.Gray{Y: 0x70}
	gridGrey = color.Gray{Y: 0xe2}
)

// Figure is a drawing with its description.
type Figure struct {
	// Name is the stem of the figure's files.
	Name, Title, Caption string
	// Empty is true if the study has nothing to show in it.
	Empty bool

	plot       *plot.Plot
	plotHeight vg.Length
	legend     []legendEntry
	// notes are lines below the legend.
	notes []string
}

type legendEntry struct {
	label string
	key   legendKeyFunc
}

// A legendKeyFunc draws a sample around a point.
type legendKeyFunc = func(draw.Canvas, vg.Point)

// Quality lists the figures of a study's final answers, including those that are empty.
func Quality(s *study.Study) []Figure {
	return []Figure{
		Alpha(s), gapBoxes(s), qualityAgainstTime(s),
		grouped(s, "family", s.Families), grouped(s, "size", s.Sizes),
		qualityProfile(s), timeProfile(s),
	}
}

// OverTime lists the figures that come from traces, including those that are empty.
func OverTime(s *study.Study) []Figure { return []Figure{progress(s), timeToTarget(s)} }

func labelStyle() text.Style {
	return text.Style{
		Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: textSize},
		Handler: plot.DefaultTextHandler, YAlign: draw.YCenter,
	}
}

func label(name string) string { return readable.Shorten(safetext.Terminal(name), longestLabel) }

func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Tick.Label.Font, axis.Tick.Label.Color = labelStyle().Font, ink
		axis.Color, axis.Tick.Color = grey, grey
		axis.Tick.Length, axis.Padding = 3, 5
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = gridGrey, gridGrey
	grid.Vertical.Width, grid.Horizontal.Width = 0.5, 0.5
	if yLabel == "" {
		grid.Horizontal.Color = nil
	}
	p.Add(grid)
	return p
}

// layer is a part of a plot. at turns data coordinates into the canvas's.
type layer func(c draw.Canvas, at locator)

type locator func(x, y float64) vg.Point

// Plot implements plot.Plotter.
func (l layer) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	l(c, func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(y)} })
}

// legendGrid returns the number of the legend's columns and rows, and a column's width.
func (f Figure) legendGrid() (columns, rows int, columnWidth vg.Length) {
	const spacing = 10
	for _, entry := range f.legend {
		columnWidth = max(columnWidth, legendKey+labelStyle().Width(entry.label)+spacing)
	}
	if len(f.legend) == 0 {
		return 0, 0, 0
	}
	columns = min(len(f.legend), max(1, int((width-2*margin+spacing)/columnWidth)))
	return columns, (len(f.legend) + columns - 1) / columns, columnWidth
}

func (f Figure) height() vg.Length {
	_, rows, _ := f.legendGrid()
	return f.plotHeight + vg.Length(rows+len(f.notes))*legendRow + 3*margin
}

// drawPlot sets the axis titles itself, since gonum/plot pads the far edges for long ones.
func drawPlot(p plot.Plot, c draw.Canvas) {
	const titleRoom = textSize + 5
	xTitle, yTitle := p.X.Label.Text, p.Y.Label.Text
	p.X.Label.Text, p.Y.Label.Text = "", ""
	area := draw.Crop(c, 0, 0, titleRoom, 0)
	if yTitle != "" {
		area.Min.X += titleRoom + 2
	}
	p.Draw(area)
	data, title := p.DataCanvas(area), labelStyle()
	title.XAlign = draw.XCenter
	c.FillText(title, vg.Point{X: min(data.Center().X, c.Max.X-title.Width(xTitle)/2), Y: c.Min.Y + textSize/2}, xTitle)
	title.Rotation = math.Pi / 2
	title.Font.Size *= min(1, c.Size().Y/title.Width(yTitle))
	c.FillText(title, vg.Point{X: c.Min.X + textSize/2, Y: min(data.Center().Y, c.Max.Y-title.Width(yTitle)/2)}, yTitle)
}

func (f Figure) draw(canvas vg.CanvasSizer) {
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	columns, rows, columnWidth := f.legendGrid()
	legendTop := margin + vg.Length(rows+len(f.notes))*legendRow
	drawPlot(*f.plot, draw.Crop(c, margin, -margin, legendTop+margin, -margin))
	left := max(margin, (width-vg.Length(columns)*columnWidth)/2)
	for k, entry := range f.legend {
		corner := vg.Point{X: left + vg.Length(k%columns)*columnWidth, Y: legendTop - (vg.Length(k/columns)+0.5)*legendRow}
		entry.key(c, corner.Add(vg.Point{X: keyReach}))
		c.FillText(labelStyle(), corner.Add(vg.Point{X: legendKey, Y: 1}), entry.label)
	}
	note := labelStyle()
	note.Color, note.XAlign = grey, draw.XCenter
	for k, text := range f.notes {
		c.FillText(note, vg.Point{X: width / 2, Y: legendTop - (vg.Length(rows+k)+0.5)*legendRow}, text)
	}
}
