package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/stats"
)

// verdicts sorts the names of one algorithm's opponents by how it fared against them.
type verdicts struct{ beaten, alike, lostTo []string }

// verdictsOf leaves out the tests that had no chance, and those against the algorithms to skip.
func (s *Study) verdictsOf(a *Algorithm, skip []*Algorithm) (v verdicts) {
	for _, pair := range s.PairsOf(a) {
		other := pair.First
		if other == a {
			other = pair.Second
		}
		switch winner := pair.Winner(); {
		case pair.NoChance || slices.Contains(skip, other):
		case winner == a:
			v.beaten = append(v.beaten, other.Name)
		case winner == other:
			v.lostTo = append(v.lostTo, other.Name)
		default:
			v.alike = append(v.alike, other.Name)
		}
	}
	return v
}

// significance says how the baseline fares in the tests, or without one the leader against
// all but its co-leaders; and which tests had no chance.
func (s *Study) significance(leaders []*Algorithm) string {
	subject, name, worse := leaders[0], leaders[0].Name, "despite its mean, significantly worse than "
	if s.Baseline != nil {
		subject, name, worse, leaders = s.Baseline, "the baseline "+s.Baseline.Name, "significantly worse than ", nil
	}
	v := s.verdictsOf(subject, leaders)
	var clauses []string
	clause := func(start string, names []string) {
		switch {
		case len(names) > 1 && len(names) == len(s.Of(Ranked))-1:
			clauses = append(clauses, start+"all the others")
		case len(names) > 0:
			clauses = append(clauses, start+fewNames(names))
		}
	}
	clause("significantly better than ", v.beaten)
	clause("not significantly different from ", v.alike)
	clause(worse, v.lostTo)
	if len(clauses) == 0 {
		return s.NoChance()
	}
	return strings.TrimSpace(fmt.Sprintf("Instance by instance, %s is %s (Wilcoxon signed-rank tests, Holm's correction, level %g). %s",
		name, strings.Join(clauses, "; "), significanceLevel, s.NoChance()))
}

// NoChance says which tests could not have been significant, and what they would need.
// It is empty if every test had a chance.
func (s *Study) NoChance() string {
	var hopeless []string
	most := 0
	for _, pair := range s.Pairs {
		if pair.NoChance {
			hopeless, most = append(hopeless, pair.First.Name+" against "+pair.Second.Name), max(most, pair.Wins+pair.Losses)
		}
	}
	tests, needed := readable.Count(len(s.Pairs), "paired test"), s.InstancesNeeded()
	subject, needs := fmt.Sprintf("%s of the %s", readable.Integer(len(hopeless)), tests), "Under Holm's correction, a test needs"
	switch {
	case len(hopeless) == 0:
		return ""
	case len(s.Pairs) == 1:
		subject, needs = "The paired test", "It needs"
	case len(hopeless) == len(s.Pairs):
		subject = "All " + tests
	default:
		subject += " (" + fewNames(hopeless) + ")"
	}
	if s.Limit > 0 { // the whole study's finding has the reasons
		return fmt.Sprintf("%s had no chance of significance, and would need %d instances on which the two differ.", subject, needed)
	}
	text := fmt.Sprintf("%s had no chance of significance, which is no sign that the algorithms are alike. "+
		"%s at least %d instances on which the two differ, and had at most %d; more seeds do not count.", subject, needs, needed, most)
	if fewer := stats.FewestDifferences(len(s.Of(Ranked))-1, significanceLevel); s.Baseline == nil && fewer < needed {
		text += fmt.Sprintf(" With --baseline it would need %d.", fewer)
	}
	return text
}
