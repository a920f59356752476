package explain

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/prose"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// WriteText prints the plan, the loads and the totals. The totals come last, where a
// long plan cannot push them off the screen.
func (a Answer) WriteText(w io.Writer) error {
	sections := []string{heading(a.Instance)}
	if a.Result.Assignment != nil {
		sections = append(sections, a.plan(), loads(a.Instance, a.Result.Assignment, a.Brief))
	}
	sections = append(sections, columns(a.Summary(), 2))
	if a.Result.Message != "" {
		sections = append(sections, safeLines(a.Result.Message))
	}
	for _, why := range a.Why {
		sections = append(sections, safeLines(why.Message))
	}
	if advice := a.advice(); advice != "" {
		sections = append(sections, advice+"\n")
	}
	_, err := io.WriteString(w, strings.Join(sections, "\n"))
	return err
}

func safeLines(text string) string {
	var safe strings.Builder
	for line := range strings.SplitSeq(text, "\n") {
		safe.WriteString(safetext.Terminal(line) + "\n")
	}
	return safe.String()
}

// A brief answer shows briefRows rows of a table that has more than longTable.
const longTable, briefRows = 40, 10

// heading counts the forbidden pairs, which is how a user sees that rows are missing.
func heading(in *gap.Instance) string {
	forbidden := 0
	for machine := range in.Machines() {
		forbidden += in.Jobs() - in.PairCount(machine)
	}
	line := fmt.Sprintf("%s: %s, %s", safetext.Terminal(in.Name()), prose.Count(in.Jobs(), "job"), prose.Count(in.Machines(), "machine"))
	if forbidden > 0 {
		line += ", " + prose.Count(forbidden, "forbidden pair")
	}
	if in.MachineName(0) == "0" && in.JobName(0) == "0" {
		line += ", numbered from 0"
	}
	if rules := in.Uses(); rules != nil {
		line += "\nrules: " + prose.List(rules, func(rule gap.Rule) string { return string(rule) })
	}
	return line + "\n"
}

func (a Answer) plan() string {
	in := a.Instance.For(a.Result.Problem)
	rows := [][]string{{"job", "machine", a.valueWord(), "weight"}}
	shown, more := a.Result.Assignment, ""
	if a.Brief && len(shown) > longTable {
		shown, more = shown[:briefRows], fmt.Sprintf("and %d more jobs: --output FILE writes them all, as does a pipe\n", len(shown)-briefRows)
	}
	for job, machine := range shown {
		if machine == gap.Unassigned {
			rows = append(rows, []string{in.JobName(job), "-"})
			continue
		}
		rows = append(rows, []string{
			in.JobName(job), in.MachineName(machine), in.FormatValue(in.Value(machine, job)), in.FormatWeight(in.Weight(machine, job)),
		})
	}
	if a.Result.Problem == gap.Makespan { // which has no use for values
		for k, row := range rows {
			rows[k] = slices.Delete(row, 2, min(3, len(row)))
		}
	}
	return columns(rows, 2) + more
}

// Summary returns the totals and highlights as pairs of a label and a text.
func (a Answer) Summary() [][]string { return a.summary(a.highlights()) }

// summary puts the given rows just before the objective.
func (a Answer) summary(highlights [][]string) [][]string {
	result := a.Result
	objective, bound, gapText := Standing(result)
	run := fmt.Sprintf("%s, %.2f s", result.Algorithm, result.WallSeconds)
	if result.Seed != nil {
		run += fmt.Sprintf(", seed %d", *result.Seed)
	}
	if result.Stopped {
		run += ", stopped before it finished"
	}
	unassigned := ""
	if jobs := a.unassigned(); len(jobs) > 0 {
		unassigned = prose.Count(len(jobs), "job") + ": " + JobList(a.Instance, jobs)
	} else if result.Assignment != nil {
		unassigned = "none"
	}
	var rows [][]string
	for _, row := range slices.Concat([][]string{
		{"problem", Problem(result.Problem)},
		{"algorithm", run},
		{"status", fmt.Sprintf("%s (%s)", result.Status, statusMeanings[result.Status])},
	}, a.rows(), [][]string{{"unassigned", unassigned}}, a.ruleCosts(), highlights, [][]string{{"objective", objective}, {"bound", bound}, {"gap", gapText}}) {
		if row[1] != "" {
			rows = append(rows, row)
		}
	}
	return rows
}

// JobList names the first few jobs, and counts the rest.
func JobList(in *gap.Instance, jobs []int) string {
	return prose.List(jobs, func(job int) string { return strconv.Quote(in.JobName(job)) })
}

// WriteVerdict prints what check found: facts as pairs of a label and a text, the loads, and each violation.
func WriteVerdict(w io.Writer, in *gap.Instance, assignment gap.Assignment, facts [][]string, violations []string) error {
	sections := []string{heading(in)}
	if len(assignment) == in.Jobs() {
		sections = append(sections, loads(in, assignment, false))
	}
	verdict := "feasible"
	if len(violations) > 0 {
		verdict = "wrong: " + prose.Count(len(violations), "violation")
	}
	facts = append(facts, []string{"verdict", verdict})
	for _, violation := range violations {
		facts = append(facts, []string{"violation", violation})
	}
	_, err := io.WriteString(w, strings.Join(append(sections, columns(facts, 2)), "\n"))
	return err
}

// WriteReading prints how an input was understood.
func WriteReading(w io.Writer, in *gap.Instance, problem gap.Problem, used []string, reading Reading) error {
	rows := [][]string{{"problem", Problem(problem)}}
	for _, part := range used {
		rows = append(rows, []string{"used", part})
	}
	_, err := io.WriteString(w, heading(in)+"\n"+columns(append(rows, reading.rows()...), 2))
	return err
}
