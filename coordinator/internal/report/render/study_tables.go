package render

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/stats"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// longestName is the length to which tables cut a user's name.
const longestName = 60

type algorithm = *study.Algorithm

var (
	rankField      = numberField("rank", func(a algorithm) string { return strconv.Itoa(a.Rank) })
	nameField      = textField("algorithm", name)
	instancesField = numberField("instances", func(a algorithm) string { return readable.Integer(a.Instances) })
	tasksField     = numberField("tasks", func(a algorithm) string { return readable.Integer(a.Tasks) })
	failedField    = numberField("failed", func(a algorithm) string { return readable.Integer(a.Failed) })
	secondsField   = numberField("CPU s/task", func(a algorithm) string { return readable.Seconds(a.TotalSeconds / float64(a.Tasks)) })
)

func name(a algorithm) string { return algorithmName(a.Algorithm) }

// algorithmName spares a setting, which may differ from the next in any part of its name.
func algorithmName(a *dataset.Algorithm) string {
	if a.IsSetting() {
		return readable.Shorten(a.Name, 4*longestName)
	}
	return shortName(a.Name)
}

func scoreField(s *study.Study, head string, value func(stats.Description) float64) field[algorithm] {
	decimals := s.Decimals()
	return numberField(head, func(a algorithm) string { return readable.Fixed(value(a.Score), decimals) })
}

func mean(d stats.Description) float64 { return d.Mean }

func interval(i stats.Interval, decimals int) string {
	if math.IsNaN(i.Low) {
		return readable.Missing
	}
	return "[" + readable.Fixed(i.Low, decimals) + ", " + readable.Fixed(i.High, decimals) + "]"
}

// AlphaTable describes the distribution of α for each ranked algorithm.
func AlphaTable(s *study.Study) Table {
	return fill(Table{
		Name: "alpha", Title: "α = " + s.Ratio(s.Judged()) + " (" + s.Scope() + ")",
		Caption: "Seeds are averaged within an instance first, and a failed task counts as α = 0. CPU time is the mean over tasks" + s.Scaled() + ".",
	}, s.Table(study.Ranked), rankField, nameField, tasksField, failedField,
		scoreField(s, "min", func(d stats.Description) float64 { return d.Min }),
		scoreField(s, "q1", func(d stats.Description) float64 { return d.Q1 }),
		scoreField(s, "median", func(d stats.Description) float64 { return d.Median }),
		scoreField(s, "q3", func(d stats.Description) float64 { return d.Q3 }),
		scoreField(s, "max", func(d stats.Description) float64 { return d.Max }),
		scoreField(s, "mean", mean),
		scoreField(s, "sd", func(d stats.Description) float64 { return d.StdDev }),
		secondsField)
}

// rankingTable gives each ranked algorithm's mean, its uncertainty, and whom it beats.
func rankingTable(s *study.Study) Table {
	decimals := s.Decimals()
	tested := textField("beats", func(a algorithm) string {
		if len(s.Pairs) < s.Tests && len(s.Pairs) > 0 && a != s.Pairs[0].First {
			return "not tested"
		}
		if pairs := s.PairsOf(a); len(pairs) > 0 && !slices.ContainsFunc(pairs, func(p study.Pair) bool { return !p.NoChance }) {
			return noChance
		}
		return ranks(s.Beaten(a))
	})
	meaning := "Beats gives the ranks of the algorithms that one is significantly better than"
	if s.Baseline != nil {
		meaning = "Each algorithm is tested only against the baseline"
		tested = textField("against the baseline", func(a algorithm) string {
			if a == s.Baseline {
				return "baseline"
			} else if pairs := s.PairsOf(a); len(pairs) > 0 {
				return verdict(pairs[0], "better", "worse", "not significant")
			}
			return readable.Missing
		})
	}
	return fill(Table{
		Name: "ranking" + suffix(s), Title: "Ranking by mean α (" + s.Scope() + ")",
		Caption: strings.TrimSpace(fmt.Sprintf("Intervals are bootstrapped over instances. %s (Wilcoxon signed-rank tests, Holm's correction, level 0.05). "+
			"CPU time is the geometric mean, shifted by %g s%s. A failed task counts as α = 0 and as the time limit. %s",
			meaning, study.TimeShift, s.Scaled(), noChanceNote(s))),
	}, s.Table(study.Ranked), rankField, nameField, scoreField(s, "mean α", mean),
		numberField("95% interval", func(a algorithm) string { return interval(a.Interval, decimals) }),
		tested,
		instancesField, failedField,
		numberField("CPU s", func(a algorithm) string { return readable.Seconds(a.TypicalSeconds) }))
}

const noChance = "no chance"

func noChanceNote(s *study.Study) string {
	if s.NoChance() == "" {
		return ""
	}
	return fmt.Sprintf("A test with no chance could not have been significant: it needs at least %d instances on which the two differ.", s.InstancesNeeded())
}

// verdict words a test's outcome: that its first algorithm won, its second, or neither.
func verdict(p study.Pair, first, second, neither string) string {
	if p.NoChance {
		return noChance
	}
	return map[algorithm]string{p.First: first, p.Second: second, nil: neither}[p.Winner()]
}

// ranks lists ranks, with runs as ranges: "2, 4–7".
func ranks(algorithms []algorithm) string {
	var all []int
	for _, a := range algorithms {
		all = append(all, a.Rank)
	}
	slices.Sort(all)
	all = slices.Compact(all)
	var parts []string
	for k, rank := range all {
		if k > 0 && all[k-1] == rank-1 {
			start, _, _ := strings.Cut(parts[len(parts)-1], "–")
			parts[len(parts)-1] = start + "–" + strconv.Itoa(rank)
		} else {
			parts = append(parts, strconv.Itoa(rank))
		}
	}
	if len(parts) == 0 {
		return "none"
	}
	return strings.Join(parts, ", ")
}

// UnrankedTables describes the algorithms outside the ranking, a table for each reason.
func UnrankedTables(s *study.Study) []Table {
	tables := []Table{
		fill(Table{
			Name: "relaxed", Title: "Over capacity, so not ranked (" + s.Reference() + ")",
			Caption: "These algorithms may overload a machine by one job, which can bring α above 1. The load ratio is a machine's load over its capacity.",
		}, s.Table(study.Relaxed), nameField, tasksField, failedField,
			numberField("over capacity", func(a algorithm) string { return readable.Integer(a.OverCapacity) }),
			numberField("worst load ratio", func(a algorithm) string { return readable.Fixed(a.WorstLoadRatio, 3) }),
			scoreField(s, "mean α", mean), secondsField),
		fill(Table{
			Name: "bounds", Title: "Bounds, not ranked: " + s.Ratio("bound") + " (" + s.Reference() + ")",
			Caption: "A lower ratio is a tighter bound. Failed tasks are left out of the ratios.",
		}, s.Table(study.Bounding), nameField, tasksField, failedField,
			scoreField(s, "min", func(d stats.Description) float64 { return d.Min }), scoreField(s, "mean", mean),
			scoreField(s, "max", func(d stats.Description) float64 { return d.Max }), secondsField),
		fill(Table{
			Name: "unscored", Title: "No α, so not ranked",
			Caption: "The instances have no reference or no solution, or signs make the ratio meaningless.",
		}, s.Table(study.Unscored), nameField, tasksField, failedField, secondsField),
	}
	if s.Scaled() != "" {
		for k := range tables {
			tables[k].Caption += " CPU time is the mean over tasks" + s.Scaled() + "."
		}
	}
	return tables
}

// PairsTable gives the paired tests.
func PairsTable(s *study.Study) Table {
	decimals := s.Decimals()
	listed := slices.DeleteFunc(slices.Clone(s.Pairs), func(p study.Pair) bool { return !p.Listed })
	scope := ""
	if s.Baseline != nil {
		scope = "B is the baseline. "
	} else if len(listed) < s.Tests {
		scope = "Only the leader's pairs are listed, but the correction is for all " + readable.Integer(s.Tests) + ". "
	}
	return fill(Table{
		Name: "pairs" + suffix(s), Title: "Paired comparisons of α (" + s.Scope() + ")",
		Caption: strings.TrimSpace(scope + "Wins, ties and losses are A's, by instance, and the difference is A's α less B's, with a bootstrap interval. " +
			"p is from the two-sided Wilcoxon signed-rank test. The last column names the better algorithm where p, " +
			"after Holm's correction, is below 0.05. " + noChanceNote(s)),
	}, listed,
		textField("A", func(p study.Pair) string { return name(p.First) }),
		textField("B", func(p study.Pair) string { return name(p.Second) }),
		numberField("wins", func(p study.Pair) string { return readable.Integer(p.Wins) }),
		numberField("ties", func(p study.Pair) string { return readable.Integer(p.Ties) }),
		numberField("losses", func(p study.Pair) string { return readable.Integer(p.Losses) }),
		numberField("difference", func(p study.Pair) string { return readable.Signed(p.MeanDifference, decimals) }),
		numberField("95% interval", func(p study.Pair) string { return interval(p.Interval, decimals) }),
		numberField("p", func(p study.Pair) string { return readable.PValue(p.P) }),
		numberField("Holm p", func(p study.Pair) string { return readable.PValue(p.HolmP) }),
		textField("better", func(p study.Pair) string { return verdict(p, "A", "B", "neither") }))
}

// groupTables gives each ranked algorithm's mean α by family, and by size.
func groupTables(s *study.Study) []Table {
	return []Table{grouped(s, "family", s.Families), grouped(s, "size", s.Sizes)}
}

func grouped(s *study.Study, by string, groups []study.Group) Table {
	decimals := s.Decimals()
	t := Table{Name: "by-" + by, Title: "Mean α by " + by + " (" + s.Scope() + ")", Caption: "A failed task counts as α = 0."}
	ranked := s.Of(study.Ranked)
	if s.Crowded() { // then the algorithms get the rows
		fields := []field[algorithm]{rankField, nameField}
		for _, g := range groups {
			fields = append(fields, numberField(shortName(g.Name), func(a algorithm) string { return readable.Fixed(g.Means[slices.Index(ranked, a)], decimals) }))
		}
		t.keys = 2
		return fill(t, s.ByRank(), fields...)
	}
	fields := []field[study.Group]{
		textField(by, func(g study.Group) string { return shortName(g.Name) }),
		numberField("instances", func(g study.Group) string { return readable.Integer(g.Instances) }),
	}
	for k, a := range ranked {
		fields = append(fields, numberField(name(a), func(g study.Group) string { return readable.Fixed(g.Means[k], decimals) }))
	}
	if slices.ContainsFunc(ranked, algorithm.IsSetting) {
		t.keys = len(fields) - len(ranked)
	}
	return fill(t, groups, fields...)
}
