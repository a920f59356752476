package race

import (
	"cmp"
	"slices"
)

// One failure outweighs most differences in quality, and a few runs seldom show that a setting
// fails now and then. Without a look at its neighbours, a race would go from one lucky setting of a
// flaky region to the next.

// countFailures leaves out the pairs on which most settings fail, and the settings that always do:
// their means say enough. It reports whether any failure is left.
func countFailures(settings []*setting) (found bool) {
	var margins []int // by how many the failures on a pair outnumber the rest
	for _, s := range settings {
		s.works = slices.ContainsFunc(s.runs, func(run Run) bool { return len(run) > 0 })
		margins = append(margins, make([]int, max(0, len(s.runs)-len(margins)))...)
		for pair := 0; s.works && pair < len(s.runs); pair++ {
			margins[pair] += 1 - 2*min(len(s.runs[pair]), 1)
		}
	}
	for _, s := range settings {
		s.failures = 0
		for pair, run := range s.runs {
			if s.works && len(run) == 0 && margins[pair] <= 0 {
				s.failures, found = s.failures+1, true
			}
		}
	}
	return found
}

// risk is the share of failures among the nearest settings' runs, or 0 unless several of them have one.
func (m *model) risk(at point) float64 {
	// Another word may be another method, whose failures say little of this one.
	const neighbours, leastFailing, wordsApart = 12, 2, 10
	if !m.flaky {
		return 0
	}
	type neighbour struct {
		*setting
		squares float64
	}
	var near []neighbour
	for _, s := range m.settings {
		if s.works {
			near = append(near, neighbour{s, m.squares(at, s.point, wordsApart)})
		}
	}
	slices.SortStableFunc(near, func(a, b neighbour) int { return cmp.Compare(a.squares, b.squares) })
	failing, failures, runs := 0, 0, 0
	for _, n := range near[:min(neighbours, len(near)/2)] {
		failing, failures, runs = failing+min(n.failures, 1), failures+n.failures, runs+len(n.runs)
	}
	if failing < leastFailing {
		return 0
	}
	return float64(failures) / float64(runs)
}
