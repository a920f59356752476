// Package explain presents an answer to a person: as text, as a table and as a picture.
package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// UnassignedMachine names the machine that takes jobs at --unassigned-cost.
const UnassignedMachine = "(unassigned)"

// Answer is a result with its instance.
type Answer struct {
	Instance *gap.Instance
	Result   runfolder.Result
	Reading
	// Posed is set under --unassigned-cost. It is the instance that was solved, and Instance
	// is that with UnassignedMachine added.
	Posed *gap.Instance
	// Start is the plan that the solve began from, or nil.
	Start gap.Assignment
	Why   []Why
	// Brief shortens long tables of text.
	Brief bool
}

// posed returns the instance that was solved, and a copy of the plan for it.
func (a Answer) posed() (*gap.Instance, gap.Assignment) {
	in, plan := cmp.Or(a.Posed, a.Instance).For(a.Result.Problem), slices.Clone(a.Result.Assignment)
	for job, machine := range plan {
		if machine >= in.Machines() {
			plan[job] = gap.Unassigned
		}
	}
	return in, plan
}

// Reading is what a person must know of how the input was read, to trust the answer.
type Reading struct {
	// Unused names the parts of the input that the answer ignores. Notes tells what was assumed or rounded.
	Unused []string `json:"unused,omitempty"`
	Notes  []string `json:"notes,omitempty"`
}

func (r Reading) rows() (rows [][]string) {
	for _, part := range r.Unused {
		rows = append(rows, []string{"not used", part})
	}
	for _, note := range r.Notes {
		rows = append(rows, []string{"note", note})
	}
	return rows
}

// Problem names a problem, and says what it asks for.
func Problem(problem gap.Problem) string {
	switch problem {
	case gap.Min:
		return "min (least cost; every job is assigned)"
	case gap.MaxAll:
		return "max-all (most value; every job is assigned)"
	case gap.Makespan:
		return "makespan (the least largest load; every job is assigned)"
	default:
		return "max (most value; a job may stay unassigned)"
	}
}

var statusMeanings = map[gap.Status]string{
	gap.StatusOptimal:    "proved best, and checked",
	gap.StatusFeasible:   "checked, but not proved best",
	gap.StatusRelaxed:    "NOT feasible: this algorithm may overload a machine by one job",
	gap.StatusBound:      "this algorithm gives a bound and no assignment",
	gap.StatusInfeasible: "proved to have no solution",
	gap.StatusUnknown:    "no solution was found, but there may be one",
	gap.StatusTimeout:    "stopped before any answer",
	gap.StatusInvalid:    "the answer failed the check",
}

// Gap returns the distance from an objective to its bound, as a share of the objective.
func Gap(objective, bound float64) string {
	const leastShown = 0.001
	switch percent := 100 * math.Abs(bound-objective) / math.Abs(objective); {
	case bound == objective:
		return "0%"
	case objective == 0:
		return formatBound(math.Abs(bound))
	case percent < leastShown:
		return fmt.Sprintf("under %g%%", leastShown)
	default:
		return fmt.Sprintf("%.3f%%", percent)
	}
}

// formatBound drops the noise of floating point.
func formatBound(bound float64) string {
	const digits = 12
	if rounded, err := strconv.ParseFloat(strconv.FormatFloat(bound, 'g', digits, 64), 64); err == nil && math.Abs(bound) < 1e9 {
		bound = rounded
	}
	return strconv.FormatFloat(bound, 'f', -1, 64)
}

// Standing returns an objective, a bound and their gap as text; "" for what is absent.
func Standing(result runfolder.Result) (objective, bound, gapText string) {
	if result.Objective != nil {
		objective = result.Objective.String()
	}
	if result.Bound != nil {
		bound = formatBound(*result.Bound)
	}
	value, err := strconv.ParseFloat(objective, 64)
	switch {
	case err != nil || result.Status == gap.StatusRelaxed:
	case result.Status == gap.StatusOptimal:
		bound, gapText = objective, Gap(value, value)
	case result.Bound != nil:
		gapText = Gap(value, *result.Bound)
	}
	return objective, bound, gapText
}

func (a Answer) unassigned() (jobs []int) {
	in, plan := a.posed()
	for job, machine := range plan {
		if machine == gap.Unassigned || in.MachineName(machine) == UnassignedMachine {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

func (a Answer) valueWord() string {
	if a.Result.Problem.Maximizes() {
		return "value"
	}
	return "cost"
}
