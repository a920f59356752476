package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// grouped plots each algorithm's mean gap in each group.
func grouped(s *study.Study, by string, groups []study.Group) Figure {
	const shortestRow, perAlgorithm, tallest, spread = 18, 5, 300, 0.75
	ranked, featured, looks := s.Of(study.Ranked), s.Featured(), styles(s)
	height := max(shortestRow, min(perAlgorithm*len(featured), tallest/max(1, len(groups))))
	f := Figure{
		Name: "by-" + by, Title: "Gap by " + by, Empty: len(groups) == 0,
		Caption:    "Each mark is an algorithm's mean over the instances of one " + by + ". Further left is better.",
		plot:       newPlot(gapTitle(s, "mean gap"), ""),
		plotHeight: axisHeight + vg.Length(len(groups)*height),
	}
	f.addLegend(s, featured, markKey)
	gapIn := func(group study.Group, a *study.Algorithm) float64 {
		return gapOf(group.Means[slices.Index(ranked, a)])
	}
	var gaps gapSpan
	var names []string
	for _, group := range groups {
		for _, a := range featured {
			gaps.cover(gapIn(group, a))
		}
		names = append(names, group.Name)
	}
	gaps.fit(&f.plot.X)
	rowAxis(&f.plot.Y, names)
	f.plot.Add(layer(func(c draw.Canvas, at locator) {
		for row, group := range groups {
			rule(c, at(f.plot.X.Min, 0.5-float64(row)).Y)
			for k, a := range featured {
				// Staggered, so that equal means do not hide each other.
				offset := spread * ((float64(k)+0.5)/float64(len(featured)) - 0.5)
				if gap := gapIn(group, a); !math.IsNaN(gap) {
					looks[a].mark(c, at(gap, -float64(row)-offset))
				}
			}
		}
	}))
	return f
}

func qualityAgainstTime(s *study.Study) Figure {
	ranked, featured, looks := s.ByRank(), s.Featured(), styles(s)
	f := Figure{
		Name: "quality-time", Title: "Quality against CPU time", Empty: len(ranked) == 0,
		Caption:    "Lower and further left is better. Bars are 95% bootstrap intervals of the mean.",
		plot:       newPlot("CPU seconds a task (shifted geometric mean"+s.Scaled()+")", gapTitle(s, "mean gap")),
		plotHeight: chartHeight,
	}
	f.addLegend(s, featured, markKey)
	times := emptySpan()
	var gaps gapSpan
	for _, a := range slices.Backward(ranked) {
		seconds, gap := max(a.TypicalSeconds, study.ShortestSeconds), gapOf(a.Score.Mean)
		low, high := gap, gap
		if slices.Contains(featured, a) && !math.IsNaN(a.Interval.Low) {
			low, high = gapOf(a.Interval.High), gapOf(a.Interval.Low)
		}
		times.cover(seconds)
		gaps.cover(low, gap, high)
		f.plot.Add(layer(func(c draw.Canvas, at locator) {
			c.StrokeLines(draw.LineStyle{Color: looks[a].color, Width: 0.8}, []vg.Point{at(seconds, low), at(seconds, high)})
			looks[a].mark(c, at(seconds, gap))
		}))
	}
	logAxis(&f.plot.X, times)
	gaps.fit(&f.plot.Y)
	return f
}
