package change

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/table"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/words"
)

const (
	// noiseSeconds is the rise in an algorithm's total CPU time below which no ratio counts.
	noiseSeconds = 0.1
	decimals     = 5
)

// Thresholds say how much worse an algorithm may get.
type Thresholds struct {
	// MaxAlphaDrop is a difference of mean α, and MaxSlowdown a ratio of times.
	MaxAlphaDrop, MaxSlowdown float64
}

// Regressions describes each change that is past a threshold.
func (c *Change) Regressions(limits Thresholds) []string {
	var found []string
	for _, a := range c.Algorithms {
		regression := "Regression: " + a.Name
		if a.Broken > 0 {
			found = append(found, fmt.Sprintf("%s now fails, or overloads a machine, in %s where it did not.",
				regression, words.Count(a.Broken, "task")))
		}
		if -a.Gain() > limits.MaxAlphaDrop {
			found = append(found, fmt.Sprintf("%s lost %.3g of mean α; the threshold is %g.", regression, -a.Gain(), limits.MaxAlphaDrop))
		}
		if a.Slowdown() > limits.MaxSlowdown && a.AddedSeconds > noiseSeconds {
			found = append(found, fmt.Sprintf("%s takes %.2f times as long; the threshold is %g.", regression, a.Slowdown(), limits.MaxSlowdown))
		}
	}
	return found
}

// Warnings lists what limits the comparison.
func (c *Change) Warnings() []string {
	var warnings []string
	for run, folder := range c.data.Folders {
		warnings = append(warnings, study.Unfinished(folder, c.tasks[run], true)...)
		if alone := c.tasks[run] - c.Matched; alone > 0 {
			warnings = append(warnings, fmt.Sprintf("Not compared: %s that only %s has.", words.Count(alone, "task"), folder.Dir))
		}
	}
	if c.worseWithoutAlpha > 0 {
		warnings = append(warnings, fmt.Sprintf("The answer is worse in %s without an α, which no threshold covers.",
			words.Count(c.worseWithoutAlpha, "task")))
	}
	return slices.Concat(warnings, study.UnlikeConditions(c.data.Folders))
}

// Tables gives the changes in α and in speed, and the tasks that lost the most.
func (c *Change) Tables() []table.Table {
	type algorithm = *Algorithm
	name := table.Text("algorithm", func(a algorithm) string { return words.Shorten(a.Name, table.LongestName) })
	scope := fmt.Sprintf("problem %s, %s in both runs, %s", c.data.Problem, words.Count(c.Matched, "task"), study.DescribeReferences(c.references))
	return []table.Table{
		table.Fill(table.Table{Title: "Mean α (" + scope + ")"}, c.Algorithms, name,
			table.Number("old", func(a algorithm) string { return words.Fixed(a.OldAlpha, decimals) }),
			table.Number("new", func(a algorithm) string { return words.Fixed(a.NewAlpha, decimals) }),
			table.Number("change", func(a algorithm) string { return words.Signed(a.Gain(), decimals) }),
			table.Number("Holm p", func(a algorithm) string { return words.PValue(a.HolmP) }),
			table.Number("better", func(a algorithm) string { return words.Integer(a.Better) }),
			table.Number("same", func(a algorithm) string { return words.Integer(a.Same) }),
			table.Number("worse", func(a algorithm) string { return words.Integer(a.Worse) }),
			table.Number("broken", func(a algorithm) string { return words.Integer(a.Broken) }),
			table.Number("mended", func(a algorithm) string { return words.Integer(a.Mended) })),
		table.Fill(table.Table{Title: "CPU seconds a task (shifted geometric mean)"}, c.Algorithms, name,
			table.Number("old", func(a algorithm) string { return words.Seconds(a.OldSeconds) }),
			table.Number("new", func(a algorithm) string { return words.Seconds(a.NewSeconds) }),
			table.Number("new / old", func(a algorithm) string { return words.Fixed(a.Slowdown(), 2) })),
		table.Fill(table.Table{Title: "Largest losses of α"}, c.Drops,
			table.Text("instance", func(t Task) string { return words.Shorten(t.New.On.Name, table.LongestName) }),
			table.Text("algorithm", func(t Task) string { return words.Shorten(t.New.By.Name, table.LongestName) }),
			table.Number("seed", func(t Task) string { return cmp.Or(t.New.SeedText(), words.Missing) }),
			table.Number("old", func(t Task) string { return answer(t.Old) }),
			table.Number("new", func(t Task) string { return answer(t.New) }),
			table.Number("change", func(t Task) string { return words.Signed(t.gain(), decimals) })),
	}
}

func answer(r dataset.Result) string {
	switch {
	case r.Failed:
		return string(r.Status)
	case r.By.BoundOnly():
		return words.Fixed(r.Bound, decimals)
	}
	return r.ObjectiveText
}
