//go:build !js

package explain

import (
	"fmt"
	"image/color"
	"io"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/gapsweep/gapsweep/internal/text/prose"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

// The picture's layout, in points.
const (
	pictureWidth = 640
	margin       = 16
	topHeight    = 84
	rowHeight    = 22
	barHeight    = 14
	textSize     = 10
	titleSize    = 14
	spacing      = 8
)

const (
	mostBars    = 36
	longestName = 32
	pngDPI      = 144
)

var (
	inkColor      = color.Gray{Y: 0x22}
	capacityColor = color.Gray{Y: 0xdd}
	loadColor     = color.RGBA{R: 0x00, G: 0x72, B: 0xb2, A: 0xff}
	overColor     = color.RGBA{R: 0xd5, G: 0x5e, B: 0x00, A: 0xff}
)

// WriteSVG draws each machine's load against its capacity.
func (a Answer) WriteSVG(w io.Writer) error {
	p := a.picture()
	canvas := vgsvg.New(pictureWidth, p.height())
	p.draw(draw.New(canvas))
	_, err := canvas.WriteTo(w)
	return err
}

// WritePNG draws what WriteSVG does. It has only its own font, so a machine whose name
// is in another script is shown by its number.
func (a Answer) WritePNG(w io.Writer) error {
	p := a.picture()
	if !hasGlyphs(p.title) {
		p.title = "Machine loads"
	}
	for k, b := range p.bars {
		if !hasGlyphs(b.label) {
			p.bars[k].label = fmt.Sprintf("machine no. %d", b.machine+1)
		}
	}
	canvas := vgimg.NewWith(vgimg.UseWH(pictureWidth, p.height()), vgimg.UseDPI(pngDPI))
	p.draw(draw.New(canvas))
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

type picture struct {
	title, subtitle, legend string
	bars                    []bar
}

type bar struct {
	// The gauge's sizes are shares of the longest bar of its resource.
	gauge
	machine        int
	label, figures string
}

// barsOf returns a bar for each machine in one resource.
func barsOf(machines []machineUse, resource int) (bars []bar) {
	longest := 1.0
	for _, use := range machines {
		longest = max(longest, use.gauges[resource].loadSize, use.gauges[resource].room)
	}
	for _, use := range machines {
		b := bar{gauge: use.gauges[resource], machine: use.number, label: shorten(use.name)}
		b.loadSize, b.room, b.figures = b.loadSize/longest, b.room/longest, b.load
		if b.capacity != "" {
			b.figures += " of " + b.capacity
		}
		if resource == 0 {
			b.figures += ", " + prose.Count(use.jobs, "job")
		}
		if b.resource != "" {
			b.label = shorten(use.name + ": " + b.resource)
		}
		if b.over {
			b.figures += ", over capacity"
		}
		bars = append(bars, b)
	}
	return bars
}

func (a Answer) picture() picture {
	objective, _, _ := Standing(a.Result)
	p := picture{
		title:    "Machine loads: " + shorten(a.Instance.Name()),
		subtitle: fmt.Sprintf("Problem %s. Objective %s, %s.", Problem(a.Result.Problem), objective, a.Result.Status),
		legend:   "Blue is the load, and grey the spare capacity.",
	}
	machines := uses(a.Instance, a.Result.Assignment)
	if shown := max(1, mostBars/len(machines[0].gauges)); len(machines) > shown {
		p.legend += fmt.Sprintf(" These are the %d fullest of %d machines.", shown, len(machines))
		machines = fullest(machines, shown)
	}
	for resource := range machines[0].gauges {
		p.bars = append(p.bars, barsOf(machines, resource)...)
	}
	slices.SortStableFunc(p.bars, func(x, y bar) int { return x.machine - y.machine })
	if count := len(a.unassigned()); count > 0 {
		p.subtitle += fmt.Sprintf(" Unassigned: %s.", prose.Count(count, "job"))
	}
	return p
}

func shorten(name string) string {
	letters := []rune(safetext.Terminal(name))
	if len(letters) > longestName {
		letters = append(letters[:longestName-1], '…')
	}
	return string(letters)
}

func (p picture) height() vg.Length { return vg.Length(topHeight + rowHeight*len(p.bars) + margin/2) }

func (p picture) draw(c draw.Canvas) {
	fill(c, color.White, c.Rectangle)
	text := textStyle(textSize)
	c.FillText(textStyle(titleSize), vg.Point{X: margin, Y: c.Max.Y - margin - spacing/2}, p.title)
	c.FillText(text, vg.Point{X: margin, Y: c.Max.Y - margin - spacing/2 - rowHeight}, p.subtitle)
	c.FillText(text, vg.Point{X: margin, Y: c.Max.Y - margin - spacing/2 - rowHeight - barHeight}, p.legend)

	var labelWidth, figuresWidth vg.Length
	for _, b := range p.bars {
		labelWidth = max(labelWidth, text.Width(b.label), vg.Length(uniseg.StringWidth(b.label))*textSize/2)
		figuresWidth = max(figuresWidth, text.Width(b.figures))
	}
	left := margin + labelWidth + spacing
	right := max(left+spacing, pictureWidth-margin-figuresWidth-spacing)
	for k, b := range p.bars {
		y := c.Max.Y - topHeight - vg.Length(rowHeight*k)
		drawBar := func(shade color.Color, size float64) {
			end := left + (right-left)*vg.Length(size)
			fill(c, shade, vg.Rectangle{Min: vg.Point{X: left, Y: y - barHeight/2}, Max: vg.Point{X: end, Y: y + barHeight/2}})
		}
		drawBar(capacityColor, b.room)
		if b.over {
			drawBar(overColor, b.loadSize)
			drawBar(loadColor, b.room)
		} else {
			drawBar(loadColor, b.loadSize)
		}
		c.FillText(text, vg.Point{X: margin, Y: y}, b.label)
		c.FillText(text, vg.Point{X: right + spacing, Y: y}, b.figures)
	}
}

func fill(c draw.Canvas, shade color.Color, area vg.Rectangle) {
	c.SetColor(shade)
	c.Fill(area.Path())
}

func textStyle(size vg.Length) draw.TextStyle {
	return draw.TextStyle{
		Color: inkColor, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		YAlign: draw.YCenter, Handler: plot.DefaultTextHandler,
	}
}

func hasGlyphs(text string) bool {
	face := font.DefaultCache.Lookup(textStyle(textSize).Font, textSize).Face
	return !strings.ContainsFunc(text, func(r rune) bool {
		glyph, err := face.GlyphIndex(nil, r)
		return err != nil || glyph == 0
	})
}
