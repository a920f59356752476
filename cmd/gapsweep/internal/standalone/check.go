package standalone

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/solution"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Check judges a solution file against its instance.
type Check struct {
	Input
	Solution string
	// CountFrom is the first machine's number in a plain list, or nil to work that out.
	CountFrom *int
}

var errWrong = errors.New("the solution is wrong")

// Run prints the verdict, and fails if the solution breaks a rule.
func (c Check) Run() error {
	if c.CountFrom != nil && *c.CountFrom != 0 && *c.CountFrom != 1 {
		return badinput.Errorf("--count-from is %d: it must be 0 or 1", *c.CountFrom)
	}
	if c.Solution == textfile.Stdin && c.Paths[0] == textfile.Stdin {
		return badinput.Errorf("only one of the instance and the solution can be on stdin")
	}
	files, solutionErr := solution.Read(c.Solution, c.Reading)
	if len(files) > 0 { // an instance for makespan may have no capacities
		c.Reading.Problem = cmp.Or(c.Problem, files[0].Problem)
	}
	entries, err := c.read()
	if err = cmp.Or(err, solutionErr); err != nil {
		return err
	}
	var verdict error
	checked := 0
	for _, file := range files {
		at := indexOf(entries, file.Instance)
		switch {
		case at < 0 && len(files) > 1 && (file.Instance != "" || len(entries) == 1):
			continue // a journal has other files' solutions too
		case at < 0 && len(entries) > 1:
			return badinput.Errorf("the input holds %s: say which one the solution is for with --instance", describe(entries))
		}
		if checked++; checked > 1 {
			fmt.Fprintln(c.Stdout)
		}
		if err := c.judge(entries[max(at, 0)], file); errors.Is(err, errWrong) {
			verdict = err
		} else if err != nil {
			return err
		}
	}
	if checked == 0 {
		return badinput.Errorf("none of the %d solutions is for %q", len(files), entries[0].Instance.Name())
	}
	return verdict
}

func (c Check) judge(entry formats.Entry, file solution.File) error {
	problem := cmp.Or(c.Problem, file.Problem)
	if problem == "" {
		problem = c.problemOf(entry)
	}
	if file.Problem != "" && file.Problem != problem {
		c.Reading.Notice(fmt.Sprintf("the solution was made for %s, but is checked under %s, as asked", file.Problem, problem))
	}
	in, err := c.pose(entry.Instance, problem)
	if err != nil {
		return err
	}
	reading, err := c.apply(file, in, problem, c.CountFrom)
	if err != nil {
		return err
	}
	verdict := gap.Check(in, problem, reading.Assignment)
	violations := slices.Concat(reading.Violations, verdict.Violations)
	facts := [][]string{{"problem", explain.Problem(problem)}, {"read as", reading.Method}}
	if len(reading.Assignment) == in.Jobs() {
		objective := in.FormatObjective(problem, verdict.Objective)
		if entry.Rounded() && verdict.Feasible() {
			excess, _ := entry.Unrounded(problem, reading.Assignment)
			objective = plus(objective, excess)
		}
		assigned := len(slices.DeleteFunc(slices.Clone(reading.Assignment), func(machine int) bool { return machine == gap.Unassigned }))
		facts = append(facts, []string{"assigned", fmt.Sprintf("%d of %d jobs", assigned, in.Jobs())}, []string{"objective", objective})
		for _, excess := range verdict.Exceeded {
			facts = append(facts, []string{"exceeded", excess.Text})
		}
		for k, value := range verdict.Goals {
			facts = append(facts, []string{fmt.Sprint("goal ", k+1), fmt.Sprintf("%s: %s", in.Goals()[k], in.FormatGoal(problem, in.Goals()[k], value))})
		}
		mismatch := fmt.Sprintf("the file states the objective %.40s, but its assignment gives %s", file.Objective, objective)
		switch {
		case file.Objective == "" || sameNumber(file.Objective, objective):
		case file.Editable:
			facts = append(facts, []string{"note", mismatch})
		default:
			violations = append(violations, mismatch)
		}
	}
	for _, part := range entry.Account().Unused {
		facts = append(facts, []string{"not used", part})
	}
	shown := c.present(explain.Answer{Instance: in, Result: runfolder.Result{Assignment: reading.Assignment}})
	if err := explain.WriteVerdict(c.Stdout, shown.Instance, shown.Result.Assignment, facts, violations); err != nil || len(violations) == 0 {
		return err
	}
	return errWrong
}

// sameNumber compares as float64, which is how other programs carry an objective.
func sameNumber(stated, exact string) bool {
	const roundingError = 1e-14
	x, statedErr := strconv.ParseFloat(strings.Replace(stated, ",", ".", 1), 64)
	y, exactErr := strconv.ParseFloat(exact, 64)
	return statedErr == nil && exactErr == nil && math.Abs(x-y) <= min(roundingError*math.Abs(y), 0.5)
}
