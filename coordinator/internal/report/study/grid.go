package study

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
)

// Level is one value of a parameter, with the ranked settings that have it.
type Level struct {
	// Algorithm is the settings' common name, with their label.
	Algorithm, Parameter, Value string
	// Settings are by rank.
	Settings []*Algorithm
}

// Mean is the mean of the settings' mean scores.
func (l Level) Mean() float64 {
	var mean Mean
	for _, a := range l.Settings {
		mean.Add(a.RankedMean)
	}
	return mean.Value()
}

// Levels sums up each grid by parameter. It leaves out the parameters that have one value.
func (s *Study) Levels() (levels []Level) {
	if s.Data.View.ListAll { // a few settings picked from a race are no grid
		return nil
	}
	type key struct{ algorithm, parameter string }
	var keys []key
	byKey := map[key][]Level{}
	for _, a := range s.Of(Ranked) {
		for _, p := range a.Parameters {
			own := key{a.Labelled(a.Base), p.Name}
			if byKey[own] == nil {
				keys = append(keys, own)
			}
			k := slices.IndexFunc(byKey[own], func(l Level) bool { return l.Value == p.Value })
			if k < 0 {
				k, byKey[own] = len(byKey[own]), append(byKey[own], Level{Algorithm: own.algorithm, Parameter: p.Name, Value: p.Value})
			}
			byKey[own][k].Settings = append(byKey[own][k].Settings, a)
		}
	}
	for _, own := range keys {
		if len(byKey[own]) > 1 {
			slices.SortStableFunc(byKey[own], func(a, b Level) int { return cmp.Compare(number(a.Value), number(b.Value)) })
			levels = append(levels, byKey[own]...)
		}
	}
	for _, level := range levels {
		slices.SortStableFunc(level.Settings, func(a, b *Algorithm) int { return cmp.Compare(a.Rank, b.Rank) })
	}
	return levels
}

// number orders values. Words count as 0, and so keep the config's order.
func number(value string) float64 {
	parsed, _ := strconv.ParseFloat(value, 64)
	return parsed
}

// Varying lists the parameters in which a differs from some other setting of its algorithm.
func (s *Study) Varying(a *Algorithm) []dataset.Field {
	return slices.DeleteFunc(slices.Clone(a.Parameters), func(p dataset.Field) bool {
		return !slices.ContainsFunc(s.Algorithms, func(b *Algorithm) bool { return b.Base == a.Base && !slices.Contains(b.Parameters, p) })
	})
}
