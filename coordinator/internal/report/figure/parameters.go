package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// Parameters plots a grid's settings against each value of each parameter.
func Parameters(s *study.Study) Figure {
	levels := s.Levels()
	levels = levels[:min(len(levels), mostRows)]
	f := Figure{
		Name: "parameters", Title: "Gap by parameter", Empty: len(levels) == 0,
		Caption: "Each circle is a setting that has the row's value, and lines join the means of a parameter's values. " +
			"Further left is better. A parameter matters if its rows differ.",
		plot:       newPlot(gapTitle(s, "mean gap"), ""),
		plotHeight: axisHeight + rowHeight(len(levels))*vg.Length(len(levels)),
		legend:     []legendEntry{{"a setting", drawSetting}, {"mean", drawMean}},
	}
	several := slices.ContainsFunc(levels, func(l study.Level) bool { return l.Algorithm != levels[0].Algorithm })
	var gaps gapSpan
	var names []string
	for _, level := range levels {
		for _, a := range level.Settings {
			gaps.cover(gapOf(a.RankedMean))
		}
		name := level.Parameter + " = " + level.Value
		if several {
			name = level.Algorithm + ": " + name
		}
		names = append(names, name)
	}
	gaps.fit(&f.plot.X)
	rowAxis(&f.plot.Y, names)
	f.plot.Add(layer(func(c draw.Canvas, at locator) {
		mean := func(row int) vg.Point { return at(gapOf(levels[row].Mean()), -float64(row)) }
		for row, level := range levels {
			if row > 0 && levels[row-1].Algorithm == level.Algorithm && levels[row-1].Parameter == level.Parameter {
				c.StrokeLines(draw.LineStyle{Color: ink, Width: 0.7}, []vg.Point{mean(row - 1), mean(row)})
			} else {
				rule(c, at(f.plot.X.Min, 0.5-float64(row)).Y)
			}
			for _, a := range level.Settings {
				drawSetting(c, at(gapOf(a.RankedMean), -float64(row)))
			}
		}
		for row := range levels {
			drawMean(c, mean(row))
		}
	}))
	return f
}

func drawSetting(c draw.Canvas, at vg.Point) {
	look := style{color: palette[0]}
	shape{corners: 12, radius: 1.9}.draw(c, at, look.color, look.tint())
}

// rule parts the rows of a figure.
func rule(c draw.Canvas, y vg.Length) {
	c.StrokeLine2(draw.LineStyle{Color: gridGrey, Width: 0.5}, c.Min.X, y, c.Max.X, y)
}
