package figure

import (
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

const (
	// mostRows is what fits a page.
	mostRows     = 60
	boxHalfWidth = 0.27
	// whiskerReach is Tukey's, in interquartile ranges.
	whiskerReach = 1.5
)

var (
	guaranteeLine = draw.LineStyle{Color: grey, Width: 1, Dashes: []vg.Length{3, 2}}
	outlierShape  = shape{corners: 12, radius: 1.5}
	meanShape     = shape{corners: diamond.corners, radius: 2.4}
)

const boxCaption = " over instances, and its line is the median. Whiskers reach the last instance within 1.5 interquartile ranges, and circles lie beyond."

// rowHeight is in points, and shrinks so that many rows fit a page.
func rowHeight(rows int) vg.Length {
	const roomy, usualPlot, tallestPlot = 24, 300, 440
	count := vg.Length(max(1, rows))
	return min(roomy, max(textSize+0.5, usualPlot/count), tallestPlot/count)
}

// boxes starts a figure with a row for each ranked algorithm. A crowd is in the order of its ranks.
func boxes(s *study.Study, f Figure) (Figure, []*study.Algorithm) {
	ranked := s.Of(study.Ranked)
	if s.Crowded() {
		ranked = s.ByRank()
	}
	shown := ranked[:min(len(ranked), mostRows)]
	names, notes := labels(s, shown)
	if len(shown) < len(ranked) {
		notes = append(notes, fmt.Sprintf("Shown are the best %d of %d algorithms.", len(shown), len(ranked)))
	}
	rows := max(1, len(shown))
	f.Empty, f.plotHeight = len(shown) == 0, axisHeight+rowHeight(rows)*vg.Length(rows)
	f.legend, f.notes = []legendEntry{{"mean", drawMean}}, notes
	rowAxis(&f.plot.Y, names)
	return f, shown
}

// gapBoxes is the box plot of α on an axis that tells 0.999 from 0.9999.
func gapBoxes(s *study.Study) Figure {
	f, ranked := boxes(s, Figure{
		Name: "gap", Title: "Distribution of the gap", plot: newPlot(gapTitle(s, "gap"), ""),
		Caption: "The axis is logarithmic, and further left is better. A box spans the quartiles of 1 − α" + boxCaption,
	})
	looks := styles(s)
	var gaps gapSpan
	for k, a := range ranked {
		for score := range a.Scores() {
			gaps.cover(gapOf(score))
		}
		plain := box(a, looks[a], -float64(k), 0)
		f.plot.Add(layer(func(c draw.Canvas, at locator) {
			plain(c, func(alpha, y float64) vg.Point { return at(gapOf(alpha), y) })
		}))
	}
	gaps.fit(&f.plot.X)
	return f
}

// Alpha is the box plot of α, with each guarantee as a dashed line.
func Alpha(s *study.Study) Figure {
	f, ranked := boxes(s, Figure{
		Name: "alpha", Title: "Distribution of α", plot: newPlot("α ("+s.Reference()+")", ""),
		Caption: "A box spans the quartiles of α" + boxCaption,
	})
	looks := styles(s)
	values := emptySpan()
	for k, a := range ranked {
		values.cover(1, a.Score.Min, a.Score.Max)
		if a.Guarantee > 0 {
			values.cover(a.Guarantee)
		}
		f.plot.Add(box(a, looks[a], -float64(k), a.Guarantee))
	}
	if slices.ContainsFunc(ranked, func(a *study.Algorithm) bool { return a.Guarantee > 0 }) {
		f.legend = append(f.legend, legendEntry{"guarantee", lineKey(guaranteeLine)})
	}
	if f.Empty {
		f.legend, f.plot.X.Label.Text = nil, "No result within capacity has an α."
	}
	linearAxis(&f.plot.X, values)
	return f
}

func drawMean(c draw.Canvas, at vg.Point) { meanShape.draw(c, at, ink, color.White) }

func box(a *study.Algorithm, look style, y, guarantee float64) layer {
	return func(c draw.Canvas, at locator) {
		d := a.Score
		across := func(x, reach float64) []vg.Point { return []vg.Point{at(x, y-reach), at(x, y+reach)} }
		if guarantee > 0 {
			c.StrokeLines(guaranteeLine, across(guarantee, 0.48))
		}
		whiskers, reach := span{d.Q1, d.Q3}, whiskerReach*(d.Q3-d.Q1)
		// Outliers are kept one to a point of width, so that the file is small at any count.
		outliers := map[float64]vg.Point{}
		for score := range a.Scores() {
			if score >= d.Q1-reach && score <= d.Q3+reach {
				whiskers.cover(score)
			} else {
				outliers[math.Round(at(score, y).X.Points())] = at(score, y)
			}
		}
		thin := draw.LineStyle{Color: ink, Width: 0.7}
		c.StrokeLines(thin, []vg.Point{at(whiskers.low, y), at(whiskers.high, y)},
			across(whiskers.low, boxHalfWidth/2), across(whiskers.high, boxHalfWidth/2))
		polygon(c, append(across(d.Q1, boxHalfWidth), across(d.Q3, -boxHalfWidth)...),
			draw.LineStyle{Color: look.color, Width: 0.9}, look.tint())
		c.StrokeLines(draw.LineStyle{Color: ink, Width: 1.4}, across(d.Median, boxHalfWidth))
		for _, place := range slices.Sorted(maps.Keys(outliers)) {
			outlierShape.draw(c, outliers[place], grey, color.White)
		}
		drawMean(c, at(d.Mean, y))
	}
}
