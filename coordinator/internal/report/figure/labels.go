package figure

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

// labels names algorithms in a figure. Settings whose names are too long give only their
// values, and a note in the figure says which parameters those are of.
func labels(s *study.Study, algorithms []*study.Algorithm) (names, notes []string) {
	for _, a := range algorithms {
		varying := s.Varying(a)
		if len(varying) == 0 || !slices.ContainsFunc(s.Algorithms, func(b *study.Algorithm) bool {
			return b.Base == a.Base && utf8.RuneCountInString(b.Name) > longestLabel
		}) {
			names = append(names, a.Name)
			continue
		}
		var parameters, values []string
		for _, p := range varying {
			parameters, values = append(parameters, p.Name), append(values, p.Value)
		}
		const longestNote = 72
		note := readable.Shorten(safetext.Terminal("Settings are "+a.Base+"["+strings.Join(parameters, " ")+"]."), longestNote)
		if names = append(names, a.Labelled(a.Base+"["+strings.Join(values, " ")+"]")); !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	cut := map[string]bool{}
	for _, name := range names {
		cut[label(name)] = true
	}
	if len(cut) < len(names) { // names that are cut alike differ by their rank
		for k, a := range algorithms {
			names[k] = strconv.Itoa(a.Rank) + ". " + names[k]
		}
	}
	return names, notes
}

// addLegend adds an entry for each algorithm. key picks what to draw for its style.
func (f *Figure) addLegend(s *study.Study, algorithms []*study.Algorithm, key func(style) legendKeyFunc) {
	names, notes := labels(s, algorithms)
	looks := styles(s)
	for k, a := range algorithms {
		f.legend = append(f.legend, legendEntry{label(names[k]), key(looks[a])})
	}
	if f.notes = notes; s.Crowded() {
		best := "the best of " + readable.Count(len(s.Of(study.Ranked)), "algorithm")
		if s.Baseline != nil {
			best += ", and the baseline"
		}
		f.notes = append(f.notes, "Named are "+best+".")
	}
}

func markKey(look style) legendKeyFunc     { return look.mark }
func lineMarkKey(look style) legendKeyFunc { return look.markedLine }
