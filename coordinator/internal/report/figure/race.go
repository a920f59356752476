package figure

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gapsweep/gapsweep/coordinator/internal/race"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/internal/parameter"
)

var (
	winnerStyle   = style{color: palette[3], shape: diamond}
	defaultStyle  = style{color: palette[5], shape: shapes[1], dashes: dashes[1], hollow: true}
	survivorStyle = style{color: palette[0], shape: shape{corners: 12, radius: 1.6}}
	droppedStyle  = style{color: color.RGBA{0x99, 0x99, 0x99, 0xff}, shape: shape{corners: 12, radius: 1.6}, hollow: true}
)

func lossTitle(s *race.Summary) string {
	if s.Target != nil {
		return "mean seconds to target"
	}
	return "mean gap, 1 − α"
}

// fitLosses makes a logarithmic axis, and returns where a loss goes on it.
func fitLosses(axis *plot.Axis, s *race.Summary, losses []float64) (place func(float64) float64) {
	if s.Target == nil {
		var gaps gapSpan
		gaps.cover(losses...)
		gaps.fit(axis)
		return func(gap float64) float64 { return gap }
	}
	const shortest = 1e-4
	place, times := func(seconds float64) float64 { return max(seconds, shortest) }, emptySpan()
	for _, seconds := range losses {
		times.cover(place(seconds))
	}
	logAxis(axis, times)
	return place
}

// inDrawingOrder puts the settings that matter on top.
func inDrawingOrder(s *race.Summary) (settings []*race.Standing, looks map[*race.Standing]style) {
	looks, layers := map[*race.Standing]style{}, map[*race.Standing]int{}
	for _, setting := range s.Settings {
		switch {
		case setting == s.Best:
			looks[setting], layers[setting] = winnerStyle, 3
		case setting == s.Usual:
			looks[setting], layers[setting] = defaultStyle, 2
		case s.Dropped(setting):
			looks[setting] = droppedStyle
		default:
			looks[setting], layers[setting] = survivorStyle, 1
		}
	}
	return slices.SortedStableFunc(slices.Values(s.Settings), func(a, b *race.Standing) int { return layers[a] - layers[b] }), looks
}

func raceLegend(s *race.Summary) []legendEntry {
	best := "winner"
	if s.Winner == "" {
		best = "most runs"
	}
	return []legendEntry{{best, winnerStyle.mark}, {"default", defaultStyle.mark}, {"undecided", survivorStyle.mark}, {"dropped", droppedStyle.mark}}
}

// Race plots each setting's mean loss as its runs came.
func Race(s *race.Summary) Figure {
	f := Figure{
		Name: "race", Title: "The race", Empty: len(s.Settings) == 0,
		Caption: "Each line is a setting's mean over its first runs, and ends at its last. " +
			"All take the instances and seeds in one order. Lower is better.",
		plot: newPlot("runs", lossTitle(s)), plotHeight: chartHeight, legend: raceLegend(s),
	}
	if f.Empty {
		return f
	}
	settings, looks := inDrawingOrder(s)
	first, most := max(1, s.Shared), len(s.Settings[0].Losses)
	means := map[*race.Standing][]float64{}
	var all []float64
	for _, setting := range settings {
		for runs := first; runs <= len(setting.Losses); runs++ {
			means[setting] = append(means[setting], setting.Mean(runs))
		}
		all = append(all, means[setting]...)
	}
	place := fitLosses(&f.plot.Y, s, all)
	var ticks plot.ConstantTicks
	for runs := first; len(ticks) < 2 || runs <= most; runs *= 2 {
		ticks = append(ticks, plot.Tick{Value: float64(runs), Label: strconv.Itoa(runs)})
	}
	setTicks(&f.plot.X, ticks)
	f.plot.X.Scale, f.plot.X.Max = plot.LogScale{}, 1.05*max(f.plot.X.Max, float64(most))
	f.plot.Add(layer(func(c draw.Canvas, at locator) {
		for _, setting := range settings {
			var line []vg.Point
			for k, mean := range means[setting] {
				line = append(line, at(float64(first+k), place(mean)))
			}
			stroke := looks[setting].line()
			if setting != s.Best && setting != s.Usual {
				stroke.Width = 0.5
			}
			if len(line) > 0 {
				c.StrokeLines(stroke, line)
				looks[setting].mark(c, line[len(line)-1])
			}
		}
	}))
	return f
}

// RaceParameters plots the settings against each parameter.
func RaceParameters(s *race.Summary) (figures []Figure) {
	for _, p := range s.Parameters {
		figures = append(figures, raceParameter(s, p))
	}
	return figures
}

func raceParameter(s *race.Summary, p parameter.Parameter) Figure {
	bands := s.Bands(p)
	f := Figure{
		Name: "race-by-" + p.Name, Title: "The race by " + p.Name, Empty: len(bands) < 2,
		Caption: "Each mark is a setting's mean over the first " + readable.Count(s.Shared, "run") +
			", and the line joins the medians of like values. Lower is better.",
		plot: newPlot(label(p.Name), lossTitle(s)), plotHeight: chartHeight * 0.8, legend: raceLegend(s),
	}
	valueAxis(&f.plot.X, p)
	xs := map[*race.Standing]float64{}
	var means []float64
	for _, band := range bands {
		for k, setting := range band.Settings {
			if xs[setting] = setting.Values[p.Name].Float(); parameter.IsList(p) {
				// Fanned out by the golden ratio, so that like settings do not hide each other.
				_, fan := math.Modf(0.5 + float64(k)*math.Phi)
				xs[setting] = race.Place(p, setting.Values[p.Name]) + 0.5*(fan-0.5)/float64(len(p.Values))
			}
			means = append(means, setting.Mean(s.Shared))
		}
	}
	place := fitLosses(&f.plot.Y, s, means)
	settings, looks := inDrawingOrder(s)
	f.plot.Add(layer(func(c draw.Canvas, at locator) {
		var medians []vg.Point
		for _, band := range bands {
			x := xs[band.Settings[len(band.Settings)/2]]
			if parameter.IsList(p) {
				x = xs[band.Settings[0]]
			}
			medians = append(medians, at(x, place(band.Median)))
		}
		for _, setting := range settings {
			if x, shown := xs[setting]; shown {
				looks[setting].mark(c, at(x, place(setting.Mean(s.Shared))))
			}
		}
		c.StrokeLines(draw.LineStyle{Color: ink, Width: 0.9}, medians)
	}))
	return f
}

// valueAxis spans a range. A list's values are at their race.Place.
func valueAxis(axis *plot.Axis, p parameter.Parameter) {
	const mostLabels, room = 8, 48
	switch {
	case parameter.IsList(p):
		var ticks plot.ConstantTicks
		every := 1 + (len(p.Values)-1)/mostLabels
		for k, value := range race.Listed(p) {
			if k%every == 0 {
				ticks = append(ticks, plot.Tick{Value: race.Place(p, value), Label: readable.Shorten(label(string(value)), room*every/len(p.Values))})
			}
		}
		axis.Tick.Marker, axis.Min, axis.Max = ticks, 0, 1
	case p.Log:
		logAxis(axis, span{p.Min, p.Max})
	default:
		linearAxis(axis, span{p.Min, p.Max})
	}
}

// Ablation plots what each of the winner's changes gains.
func Ablation(s *race.Summary) Figure {
	changes := slices.DeleteFunc(s.Changes(), func(c race.Change) bool { return c.Cost.Pairs == 0 })
	title, unit := "gain in mean gap, %", 100.0
	if s.Target != nil {
		title, unit = "gain in mean seconds to target", 1
	}
	f := Figure{
		Name: "race-changes", Title: "What each change gains", Empty: len(changes) == 0,
		Caption: "Each row is how much worse the winner does with that change alone undone. Bars are 95% intervals.",
		plot:    newPlot(title, ""), plotHeight: axisHeight + rowHeight(len(changes))*vg.Length(len(changes)),
	}
	gains := span{0, 0}
	var names []string
	for _, c := range changes {
		gains.cover(unit*c.Cost.Mean, unit*(c.Cost.Mean-c.Cost.Margin()), unit*(c.Cost.Mean+c.Cost.Margin()))
		name := "all together"
		if c.Name != "" {
			name = c.Name + ": " + string(c.From) + " to " + string(c.To)
		}
		names = append(names, name)
	}
	linearAxis(&f.plot.X, gains)
	rowAxis(&f.plot.Y, names)
	f.plot.Add(layer(func(c draw.Canvas, at locator) {
		c.StrokeLine2(draw.LineStyle{Color: grey, Width: 0.7}, at(0, 0).X, c.Min.Y, at(0, 0).X, c.Max.Y)
		for row, change := range changes {
			gain, margin, y := unit*change.Cost.Mean, unit*change.Cost.Margin(), -float64(row)
			if !math.IsNaN(margin) {
				c.StrokeLines(winnerStyle.line(), []vg.Point{at(gain-margin, y), at(gain+margin, y)})
			}
			winnerStyle.mark(c, at(gain, y))
		}
	}))
	return f
}
