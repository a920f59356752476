package render

import (
	"math"
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// ParametersTable sums up each grid by parameter.
func ParametersTable(s *study.Study) Table {
	type level = study.Level
	levels, decimals := s.Levels(), s.Decimals()
	meanOf := func(l level, value func(algorithm) float64) float64 {
		var mean study.Mean
		for _, a := range l.Settings {
			mean.Add(value(a))
		}
		return mean.Value()
	}
	gap := func(a algorithm) float64 { return s.Sheet.All.Of(a).Gap.Value() }
	smallest := math.Inf(1)
	for _, l := range levels {
		if own := math.Abs(meanOf(l, gap)); own > 0 {
			smallest = min(smallest, own)
		}
	}
	t := fill(Table{
		Name: "parameters", Title: "Settings by parameter (" + s.Scope() + ")", bold: map[place]bool{},
		Caption: "Each row sums up the settings that have one value. The best mean of each parameter is bold. A mean can hide a value that is good " +
			"only beside certain others, so the best of the settings is given too. A failed task counts as α = 0, and is left out of the gap to the best known values.",
	}, levels,
		textField("algorithm", func(l level) string { return shortName(l.Algorithm) }),
		textField("parameter", func(l level) string { return shortName(l.Parameter) }),
		textField("value", func(l level) string { return shortName(l.Value) }),
		numberField("settings", func(l level) string { return readable.Integer(len(l.Settings)) }),
		numberField("mean α", func(l level) string { return readable.Fixed(l.Mean(), decimals) }),
		numberField("best α", func(l level) string { return readable.Fixed(l.Settings[0].RankedMean, decimals) }),
		numberField("best rank", func(l level) string { return strconv.Itoa(l.Settings[0].Rank) }),
		numberField("gap %", func(l level) string { return readable.Fixed(100*meanOf(l, gap), percentPlaces(smallest/10)) }),
		numberField("failed", func(l level) string {
			failed := 0
			for _, a := range l.Settings {
				failed += a.Failed
			}
			return readable.Integer(failed)
		}),
		numberField("CPU s", func(l level) string {
			return readable.Seconds(meanOf(l, func(a algorithm) float64 { return a.TotalSeconds / float64(a.Tasks) }))
		}))
	const meanColumn = 4
	for number, l := range levels {
		t.bold[place{number, meanColumn}] = !slices.ContainsFunc(levels, func(other level) bool {
			return other.Algorithm == l.Algorithm && other.Parameter == l.Parameter && study.Difference(other.Mean(), l.Mean()) > 0
		})
	}
	return t
}
