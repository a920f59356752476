package dataset

import (
	"strings"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

// labelMark stands between an algorithm's name and its label.
const labelMark = "@"

// answersTo reports whether a name stands for the algorithm. It may leave out the label,
// and any or all of the parameters.
func (a *Algorithm) answersTo(wanted string) bool {
	if a.Label != "" {
		wanted = strings.TrimSuffix(wanted, labelMark+a.Label)
	}
	values := parameter.Values{}
	for _, p := range a.Parameters {
		values[p.Name] = parameter.Value(p.Value)
	}
	return wanted == a.plain || parameter.Matches(wanted, a.plain, values)
}

// IsSetting reports whether the algorithm's name lists parameters.
func (a *Algorithm) IsSetting() bool { return a.plain != a.Base }

// Labelled adds the algorithm's label, if it has one, to a name.
func (a *Algorithm) Labelled(name string) string {
	if a.Label == "" {
		return name
	}
	return name + labelMark + a.Label
}

// Unpolished returns the name of X for X+polish, and any other name as it is.
func (a *Algorithm) Unpolished() string { return a.Labelled(unpolished(a.plain)) }

func unpolished(name string) string {
	base := parameter.Solver(name)
	return strings.TrimSuffix(base, "+polish") + name[len(base):]
}
