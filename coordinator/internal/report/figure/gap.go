package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// gapOf is 1 − α. A solution that beats the reference is drawn at 0.
func gapOf(alpha float64) float64 { return max(0, study.Difference(1, alpha)) }

func gapTitle(s *study.Study, what string) string { return what + ", 1 − α (" + s.Reference() + ")" }

// gapSpan is the range of some gaps. Its zero value is empty.
type gapSpan struct {
	// low is the least above 0.
	low, high float64
	zero      bool
}

func (g *gapSpan) cover(gaps ...float64) {
	for _, gap := range gaps {
		if gap > 0 && (g.low == 0 || gap < g.low) {
			g.low = gap
		}
		if gap > g.high {
			g.high = gap
		}
		g.zero = g.zero || gap == 0
	}
}

// fit makes an axis logarithmic, in per cent. It has a place for 0 if that is needed.
func (g *gapSpan) fit(axis *plot.Axis) {
	const narrow, finest = 100, 1e-5
	if g.zero || g.low < finest {
		gapAxis(axis, span{max(g.low, finest), max(g.high, finest)})
		return
	}
	multiples := []float64{1}
	if g.high <= narrow*g.low {
		multiples = []float64{1, 2, 5}
	}
	var ticks plot.ConstantTicks
	for power := int(math.Log10(finest)) - 1; len(ticks) < 2 || ticks[len(ticks)-1].Value < g.high; power++ {
		for _, multiple := range multiples {
			value := multiple * math.Pow10(power)
			if value <= g.low {
				ticks = nil
			}
			if len(ticks) < 2 || ticks[len(ticks)-1].Value < g.high {
				ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(100*value, 'f', max(0, -power-2), 64) + "%"})
			}
		}
	}
	axis.Scale = plot.LogScale{}
	setTicks(axis, ticks)
}
