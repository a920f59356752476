package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
)

// span is the range of some values. It starts from emptySpan.
type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s *span) cover(values ...float64) {
	for _, value := range values {
		if !math.IsNaN(value) {
			s.low, s.high = min(s.low, value), max(s.high, value)
		}
	}
}

func (s *span) empty() bool { return s.low > s.high }

// linearAxis spans the values with round ticks.
func linearAxis(axis *plot.Axis, values span) {
	// A value may overhang the last tick by a tenth of a step, rather than add a step.
	const mostSteps, narrowest, overhang = 6, 1e-5, 0.1
	if values.empty() {
		values = span{0, 1}
	} else if values.high-values.low < narrowest*max(1, values.high) {
		values.low = values.high - 0.01*max(1, values.high)
	}
	rough := (values.high - values.low) / mostSteps
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	step := 10 * power
	for _, multiple := range []float64{5, 2, 1} {
		if multiple*power >= rough {
			step = multiple * power
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	var ticks plot.ConstantTicks
	for k := math.Floor(values.low/step + overhang); k <= math.Ceil(values.high/step-overhang); k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: readable.Fixed(k*step, decimals)})
	}
	setTicks(axis, ticks)
	axis.Min, axis.Max = min(axis.Min, values.low), max(axis.Max, values.high)
}

func setTicks(axis *plot.Axis, ticks plot.ConstantTicks) {
	axis.Tick.Marker, axis.Min, axis.Max = ticks, ticks[0].Value, ticks[len(ticks)-1].Value
}

// logAxis spans positive values with whole decades.
func logAxis(axis *plot.Axis, values span) {
	const mostLabels = 7
	if values.empty() {
		values = span{1, 1}
	}
	first := int(math.Floor(math.Log10(values.low)))
	last := max(first+1, int(math.Ceil(math.Log10(values.high))))
	var ticks plot.ConstantTicks
	for power := first; power <= last; power++ {
		tick := plot.Tick{Value: math.Pow10(power)}
		if (power-first)%(1+(last-first)/mostLabels) == 0 {
			tick.Label = readable.Fixed(tick.Value, max(0, -power))
		}
		ticks = append(ticks, tick)
	}
	axis.Scale = plot.LogScale{}
	setTicks(axis, ticks)
}

// gapAxis spans fractions from 0 in per cent: by decades, but linear near 0, which the
// best algorithms reach.
func gapAxis(axis *plot.Axis, positive span) {
	const finest, coarsest = -5, -2
	if positive.empty() {
		positive = span{1, 1}
	}
	first := min(coarsest, max(finest, int(math.Floor(math.Log10(positive.low)))))
	ticks := plot.ConstantTicks{{Value: 0, Label: "0"}}
	for power := first; power <= max(first, int(math.Ceil(math.Log10(positive.high)))); power++ {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: strconv.FormatFloat(math.Pow10(power+2), 'f', -1, 64) + "%"})
	}
	axis.Scale = gapScale{knee: math.Pow10(first) / 4}
	setTicks(axis, ticks)
}

type gapScale struct{ knee float64 }

// Normalize implements plot.Normalizer for an axis that starts at 0.
func (g gapScale) Normalize(_, high, x float64) float64 {
	return math.Log1p(x/g.knee) / math.Log1p(high/g.knee)
}

// rowAxis names the rows, from the top down. Row k is at −k.
func rowAxis(axis *plot.Axis, names []string) {
	var ticks plot.ConstantTicks
	for k, name := range names {
		ticks = append(ticks, plot.Tick{Value: -float64(k), Label: label(name)})
	}
	axis.Tick.Marker, axis.Min, axis.Max = ticks, 0.5-float64(max(1, len(names))), 0.5
	axis.Tick.Label.Font.Size = min(textSize, rowHeight(len(names))-0.5)
	axis.Width, axis.Tick.Width, axis.Tick.Length = 0, 0, 0
}
