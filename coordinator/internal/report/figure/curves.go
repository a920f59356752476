package figure

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

func qualityProfile(s *study.Study) Figure {
	f := Figure{
		Name: "profile-quality", Title: "Performance profile: quality",
		Caption: "The share of instances on which an algorithm is within a given distance of the best one there. " +
			"Higher is better, and the value at 0 is how often it is the best.",
		plot: newPlot("shortfall from the best algorithm's α", "share of instances"),
	}
	shortfalls, _ := f.addCurves(s, s.QualityProfiles(), true)
	gapAxis(&f.plot.X, shortfalls)
	linearAxis(&f.plot.Y, span{0, 1})
	return f
}

func timeProfile(s *study.Study) Figure {
	f := Figure{
		Name: "profile-time", Title: "Performance profile: CPU time",
		Caption: "The share of instances on which an algorithm gives a solution, of any quality, within a given multiple " +
			"of the fastest one's time. Higher is better.",
		plot: newPlot("CPU time over the fastest algorithm's"+s.Scaled(), "share of instances"),
	}
	ratios, _ := f.addCurves(s, s.TimeProfiles(), true)
	logAxis(&f.plot.X, ratios)
	linearAxis(&f.plot.Y, span{0, 1})
	return f
}

func progress(s *study.Study) Figure {
	f := Figure{
		Name: "progress", Title: "Progress over time",
		Caption: "How far the best solution so far is from the reference, for algorithms that record their improvements. " +
			"Lower is better. A task counts as 100% until its first solution, and keeps its last value once it ends.",
		plot: newPlot("seconds of wall time"+s.Scaled(), "mean of 1 − α ("+s.Reference()+")"),
	}
	times, gaps := f.addCurves(s, s.Progress(), false)
	logAxis(&f.plot.X, times)
	gapAxis(&f.plot.Y, gaps)
	return f
}

func timeToTarget(s *study.Study) Figure {
	f := Figure{
		Name: "time-to-target", Title: "Time to target",
		Caption: "The share of runs that have reached the target, which is " + s.Target() + ". Higher and further left is better.",
		plot:    newPlot("seconds of wall time"+s.Scaled(), "share of runs at the target"),
	}
	times, _ := f.addCurves(s, s.TimesToTarget(), true)
	f.notes = append(f.notes, "The target is "+s.Target()+".")
	logAxis(&f.plot.X, times)
	linearAxis(&f.plot.Y, span{0, 1})
	return f
}

// addCurves draws step functions up to the plot's right edge, and returns the ranges of
// their positive coordinates. A rising curve starts from 0, and any other from 1.
func (f *Figure) addCurves(s *study.Study, curves []study.Curve, rising bool) (xs, ys span) {
	f.Empty, f.plotHeight = len(curves) == 0, chartHeight
	xs, ys = emptySpan(), emptySpan()
	start := 0.0
	if !rising {
		start = 1
		ys.cover(start)
	}
	looks := styles(s)
	var drawn []*study.Algorithm
	for k, curve := range curves {
		for _, point := range curve.Points {
			if point.X > 0 {
				xs.cover(point.X)
			}
			if point.Y > 0 {
				ys.cover(point.Y)
			}
		}
		look := looks[curve.Algorithm]
		drawn = append(drawn, curve.Algorithm)
		f.plot.Add(layer(func(c draw.Canvas, at locator) {
			corners := steps(curve.Points, at(f.plot.X.Min, start), c.Max.X, at)
			c.StrokeLines(look.line(), corners)
			markAlong(c, corners, look, (vg.Length(k)+0.5)/vg.Length(len(curves)))
		}))
	}
	f.addLegend(s, drawn, lineMarkKey)
	return xs, ys
}

func steps(points []study.Point, from vg.Point, right vg.Length, at locator) []vg.Point {
	if len(points) > 0 && at(points[0].X, points[0].Y).X == from.X {
		from = at(points[0].X, points[0].Y)
	}
	corners := []vg.Point{from}
	for _, point := range points {
		next := at(point.X, point.Y)
		corners = append(corners, vg.Point{X: next.X, Y: corners[len(corners)-1].Y}, next)
	}
	return append(corners, vg.Point{X: right, Y: corners[len(corners)-1].Y})
}

// markAlong puts a few marks on a curve. Each curve has its own phase, from 0 to 1, so
// that curves that coincide still show.
func markAlong(c draw.Canvas, corners []vg.Point, look style, phase vg.Length) {
	const marks = 3
	passed := 0
	for k := range marks {
		x := c.Min.X + (vg.Length(k)+phase)/marks*(c.Max.X-c.Min.X)
		for passed+1 < len(corners) && corners[passed+1].X <= x {
			passed++
		}
		look.mark(c, vg.Point{X: x, Y: corners[passed].Y})
	}
}
