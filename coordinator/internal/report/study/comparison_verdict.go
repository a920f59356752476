package study

import (
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/stats"
)

// noiseSeconds is the rise in an algorithm's total CPU time below which no ratio counts.
const noiseSeconds = 0.1

// Thresholds say how much worse an algorithm may get.
type Thresholds struct {
	// MaxAlphaDrop is a difference of mean α, and MaxSlowdown a ratio of times.
	MaxAlphaDrop, MaxSlowdown float64
}

// Regressions describes each change that is past a threshold.
func (c *Comparison) Regressions(limits Thresholds) []string {
	var found []string
	for _, a := range c.Algorithms {
		regression := "Regression: " + a.Name
		if a.Broken > 0 {
			found = append(found, fmt.Sprintf("%s now fails, or overloads a machine, in %s where it did not.",
				regression, readable.Count(a.Broken, "task")))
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
func (c *Comparison) Warnings() []string {
	var warnings []string
	for run, folder := range c.data.Folders {
		warnings = append(warnings, unfinished(folder, c.tasks[run], true)...)
		if alone := c.tasks[run] - c.Matched; alone > 0 {
			warnings = append(warnings, fmt.Sprintf("Not compared: %s that only %s has.", readable.Count(alone, "task"), folder.Dir))
		}
	}
	if c.worseWithoutAlpha > 0 {
		warnings = append(warnings, fmt.Sprintf("The answer is worse in %s without an α, which no threshold covers.",
			readable.Count(c.worseWithoutAlpha, "task")))
	}
	var untestable []string
	for _, a := range c.Algorithms {
		if a.noChance {
			untestable = append(untestable, a.Name)
		}
	}
	if len(untestable) > 0 {
		warnings = append(warnings, fmt.Sprintf("The test of %s had no chance of significance: it needs at least %d instances on which α changed.",
			fewNames(untestable), stats.FewestDifferences(len(c.Algorithms), significanceLevel)))
	}
	return slices.Concat(warnings, unlikeConditions(c.data))
}

// Scope names the problem, the number of matched tasks and the reference.
func (c *Comparison) Scope() string {
	return fmt.Sprintf("problem %s, %s in both runs, %s", c.data.Problem, readable.Count(c.Matched, "task"), describeReferences(c.references))
}
