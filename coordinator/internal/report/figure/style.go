package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// keyReach is half the length of a line in a legend.
const keyReach = 10

// palette is Okabe and Ito's, without the yellow. Colour never works alone: a shape and
// a dash pattern go with it, for grey print and for colour-blind readers.
var palette = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xd5, 0x5e, 0x00, 0xff},
	{0xcc, 0x79, 0xa7, 0xff}, {0x20, 0x20, 0x20, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
}

var dashes = [][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}, {9, 2}}

// shape is a regular polygon, or a star if it has an inner radius. The drawing's circles
// are polygons too, since vgpdf misdraws arcs.
type shape struct {
	corners             int
	turn, radius, inner float64
}

var (
	circle  = shape{corners: 16, radius: 2.7}
	diamond = shape{corners: 4, radius: 3.3}
	shapes  = []shape{
		circle, {corners: 4, turn: math.Pi / 4, radius: 3.4}, {corners: 3, radius: 3.6}, diamond,
		{corners: 3, turn: math.Pi, radius: 3.6}, {corners: 10, radius: 3.9, inner: 1.8},
		{corners: 3, turn: math.Pi / 2, radius: 3.6}, {corners: 8, turn: math.Pi / 4, radius: 3.9, inner: 1.5},
	}
)

func (s shape) draw(c draw.Canvas, centre vg.Point, edge, fill color.Color) {
	corners := make([]vg.Point, s.corners)
	for k := range corners {
		radius := s.radius
		if k%2 == 1 && s.inner > 0 {
			radius = s.inner
		}
		sin, cos := math.Sincos(s.turn + 2*math.Pi*float64(k)/float64(s.corners))
		corners[k] = centre.Add(vg.Point{X: vg.Length(radius * sin), Y: vg.Length(radius * cos)})
	}
	polygon(c, corners, draw.LineStyle{Color: edge, Width: 0.7}, fill)
}

func polygon(c draw.Canvas, corners []vg.Point, edge draw.LineStyle, fill color.Color) {
	var path vg.Path
	path.Move(corners[0])
	for _, corner := range corners[1:] {
		path.Line(corner)
	}
	path.Close()
	c.SetColor(fill)
	c.Fill(path)
	c.SetLineStyle(edge)
	c.Stroke(path)
}

// style is an algorithm's look, the same in every figure. X+polish has X's, but hollow.
type style struct {
	color  color.RGBA
	shape  shape
	dashes []vg.Length
	hollow bool
}

// crowdStyle is the look of the algorithms that are not featured.
var crowdStyle = style{color: color.RGBA{0x99, 0x99, 0x99, 0xff}, shape: outlierShape}

func styles(s *study.Study) map[*study.Algorithm]style {
	numbers := map[string]int{}
	all := map[*study.Algorithm]style{}
	for _, a := range s.Of(study.Ranked) {
		all[a] = crowdStyle
	}
	for _, a := range s.Featured() {
		base := a.Unpolished()
		if _, known := numbers[base]; !known {
			numbers[base] = len(numbers)
		}
		k := numbers[base]
		all[a] = style{palette[k%len(palette)], shapes[k%len(shapes)], dashes[k%len(dashes)], base != a.Name}
	}
	return all
}

func (s style) mark(c draw.Canvas, at vg.Point) {
	if s.hollow {
		s.shape.draw(c, at, s.color, color.White)
	} else {
		s.shape.draw(c, at, s.color, s.color)
	}
}

func (s style) line() draw.LineStyle {
	if s.hollow {
		return draw.LineStyle{Color: s.color, Width: 0.7, Dashes: s.dashes}
	}
	return draw.LineStyle{Color: s.color, Width: 1.2, Dashes: s.dashes}
}

func (s style) markedLine(c draw.Canvas, at vg.Point) {
	c.StrokeLine2(s.line(), at.X-keyReach, at.Y, at.X+keyReach, at.Y)
	s.mark(c, at)
}

// tint is a pale version of the colour, for areas.
func (s style) tint() color.Color {
	if s.hollow {
		return color.White
	}
	pale := func(channel uint8) uint8 { return 0xff - (0xff-channel)/3 }
	return color.RGBA{pale(s.color.R), pale(s.color.G), pale(s.color.B), 0xff}
}
