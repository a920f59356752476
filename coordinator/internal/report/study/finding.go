package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
)

// Decimals is the number of places, from four to six, that tells the ranked means from
// each other and from 1.
func (s *Study) Decimals() int {
	const fewest, most = 4, 6
	means := []float64{1}
	for _, a := range s.Of(Ranked) {
		means = append(means, a.Score.Mean)
	}
	distinct := func(decimals int) int {
		printed := map[string]bool{}
		for _, mean := range means {
			printed[readable.Fixed(mean, decimals)] = true
		}
		return len(printed)
	}
	decimals := fewest
	for distinct(decimals) < distinct(most) {
		decimals++
	}
	return decimals
}

// Kinds lists the kinds of reference that occur in counts, the strongest first.
func Kinds(counts map[dataset.Kind]int) []string {
	var kinds []string
	for _, kind := range []dataset.Kind{dataset.Certified, dataset.Optimal, dataset.BestKnown, dataset.Found, dataset.Bound} {
		if counts[kind] > 0 {
			kinds = append(kinds, string(kind))
		}
	}
	return kinds
}

// describeReferences says what α is taken against, given the number of instances of each
// kind: "reference: optimal", or for a mixture "reference: 40 optimal, 20 bound".
func describeReferences(counts map[dataset.Kind]int) string {
	kinds := Kinds(counts)
	if len(kinds) == 0 {
		return "no reference"
	}
	if len(kinds) > 1 {
		for k, kind := range kinds {
			kinds[k] = readable.Integer(counts[dataset.Kind(kind)]) + " " + kind
		}
	}
	return "reference: " + strings.Join(kinds, ", ")
}

// Reference says what the study's α is taken against.
func (s *Study) Reference() string { return describeReferences(s.tally.references) }

// Judged names the value that α is taken of.
func (s *Study) Judged() string {
	if len(s.Data.FirstGoals) > 0 {
		return "first goal"
	}
	return "objective"
}

// Ratio says how α is taken, with value for the name of what is judged.
func (s *Study) Ratio(value string) string {
	some := func(maximizes bool) bool {
		return slices.ContainsFunc(s.Data.Instances, func(in *dataset.Instance) bool { return in.Maximizes == maximizes })
	}
	switch usual := s.Data.Problem.Maximizes(); {
	case some(true) && some(false):
		return value + " / reference, or its inverse where less is better"
	case usual != some(!usual):
		return value + " / reference"
	}
	return "reference / " + value
}

// Scope names the problem, the number of instances and the reference.
func (s *Study) Scope() string {
	return fmt.Sprintf("problem %s, %s, %s%s", s.Data.Problem, readable.Count(s.Instances, "instance"), s.Reference(), s.Under())
}

// Under is a remark for any title: empty, or ", at 10 s".
func (s *Study) Under() string {
	if s.Limit == 0 {
		return ""
	}
	return ", at " + readable.TimeLimit(s.Limit)
}

// Target says what runs are timed to.
func (s *Study) Target() string {
	if s.Data.View.Target == 0 {
		return "the best known value"
	}
	return fmt.Sprintf("a gap of %.6g%% to the best known value", 100*s.Data.View.Target)
}

// Finding states the outcome: who ranks first, and which of its leads are significant.
func (s *Study) Finding() (headline, support string) {
	ranked := s.Of(Ranked)
	leaders := slices.DeleteFunc(slices.Clone(ranked), func(a *Algorithm) bool { return a.Rank != 1 })
	switch {
	case s.Results == 0:
		return "There are no results yet.", ""
	case len(ranked) == 0:
		return "No algorithm can be ranked.", "Ranking needs results within capacity, and a reference to take α against."
	case len(s.common) == 0:
		return "The ranking does not compare like with like.",
			"No instance has an α from every algorithm, so each is ranked on its own instances. The paired tests use only those that a pair shares."
	}
	mean := "a mean α of " + readable.Fixed(leaders[0].RankedMean, s.Decimals()) + " on " + readable.Count(len(s.common), "instance")
	switch {
	case len(ranked) == 1:
		return fmt.Sprintf("%s has %s.", leaders[0].Name, mean), ""
	case len(leaders) == 1:
		return fmt.Sprintf("%s ranks first, with %s.", leaders[0].Name, mean), s.significance(leaders)
	}
	return fmt.Sprintf("%s share first place, with %s.", fewNames(Names(leaders)), mean), s.significance(leaders)
}

// Names lists the algorithms' names.
func Names(algorithms []*Algorithm) []string {
	names := make([]string, len(algorithms))
	for k, a := range algorithms {
		names[k] = a.Name
	}
	return names
}

// fewNames lists names in a sentence, and counts those that would make it too long to read.
func fewNames(names []string) string {
	const most, longest = 5, 120
	for shown := min(len(names), most); ; shown-- {
		if shown <= 1 || len(strings.Join(names[:shown], "")) <= longest {
			if len(names) <= shown+1 {
				return readable.List(names)
			}
			return strings.Join(names[:shown], ", ") + " and " + readable.Count(len(names)-shown, "other")
		}
	}
}
