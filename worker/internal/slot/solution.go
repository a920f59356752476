//go:build unix

package slot

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// solution is the file that a user's solver writes. It is a part of what solve --json
// prints, and other keys are ignored.
type solution struct {
	Assignment []machineNumber `json:"assignment"`
	// Status matters only if it claims a proof.
	Status gap.Status `json:"status"`
	// Bound is in the user's units, and on the first goal.
	Bound *float64        `json:"bound"`
	Stats json.RawMessage `json:"stats"`
}

// machineNumber takes 2.0 for 2, as numerical libraries write it, and null for gap.Unassigned.
type machineNumber int

func (m *machineNumber) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		*m = gap.Unassigned
		return nil
	}
	number, err := strconv.ParseFloat(string(data), 64)
	if err != nil || number != math.Trunc(number) || math.Abs(number) > math.MaxInt32 {
		return fmt.Errorf("%.40s is not a machine's number", data)
	}
	*m = machineNumber(number)
	return nil
}

func readSolution(file *os.File, in *gap.Instance) (solution, error) {
	const roomPerJob, roomForTheRest = 64, 1 << 20
	room := int64(in.Jobs())*roomPerJob + roomForTheRest
	var written solution
	info, err := file.Stat()
	if err != nil {
		return written, err
	}
	if !info.Mode().IsRegular() || info.Size() > room {
		return written, errors.New("it is far too large, or not a plain file")
	}
	data := make([]byte, info.Size())
	if _, err := file.ReadAt(data, 0); err != nil {
		return written, err
	}
	// Most files are plain JSON, and the buffers for the others cost more than the check.
	if utf8.Valid(data) && json.Unmarshal(data, &written) == nil {
		return written, nil
	}
	text, err := textfile.New(bytes.NewReader(data), "")
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(text, room))
	}
	if err != nil {
		return written, err
	}
	if err := json.Unmarshal(withoutNonFinite(data), &written); err != nil {
		return written, fmt.Errorf(`want JSON like {"assignment": [0, null, 1]}: %w`, err)
	}
	return written, nil
}

var stringOrNonFinite = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[-+]?\b(?i:nan|infinity|inf)\b`)

// withoutNonFinite puts null for the NaN and Infinity that Python and printf write, but JSON lacks.
func withoutNonFinite(data []byte) []byte {
	return stringOrNonFinite.ReplaceAllFunc(data, func(token []byte) []byte {
		if token[0] == '"' {
			return token
		}
		return []byte("null")
	})
}

// A step is one version of the file, checked.
type step struct {
	status     gap.Status
	assignment gap.Assignment
	objective  *int64
	// goals has the value of each goal. Without any, that is the objective alone.
	goals []int64
	// bound is on the first goal.
	bound   *float64
	stats   json.RawMessage
	message string
}

func (s solution) check(in *gap.Instance, problem gap.Problem) step {
	checked := step{status: gap.StatusUnknown, bound: s.scaledBound(in.GoalDecimals(problem, in.Goals()[0]))}
	checked.stats, checked.message = s.stats()
	switch {
	case s.Assignment != nil:
		assignment := make(gap.Assignment, len(s.Assignment))
		for job, machine := range s.Assignment {
			assignment[job] = int(machine)
		}
		verdict := gap.Check(in, problem, assignment)
		if !verdict.Feasible() {
			checked.status, checked.message = gap.StatusInvalid, verdict.Violations[0]
			break
		}
		checked.status, checked.assignment, checked.objective = gap.StatusFeasible, assignment, &verdict.Objective
		if checked.goals = verdict.Goals; checked.goals == nil {
			checked.goals = []int64{verdict.Objective}
		}
		if s.Status == gap.StatusOptimal {
			checked.status, checked.bound = gap.StatusOptimal, new(float64(checked.goals[0]))
		}
	case s.Status.Solved():
		checked.status, checked.message = gap.StatusInvalid, fmt.Sprintf("the solution file says %s, but has no assignment", s.Status)
	case s.Status == gap.StatusInfeasible:
		checked.status, checked.bound = gap.StatusInfeasible, nil
	}
	return checked
}

// outcome gives a step the form that an algorithm's answer has.
func (s step) outcome(in *gap.Instance, problem gap.Problem, status gap.Status) outcome.Outcome {
	answer := outcome.Outcome{Status: status, Assignment: s.assignment, Objective: s.objective, Stats: s.stats}
	goals := in.Goals()
	if goals[0] == gap.GoalObjective {
		answer.Bound = s.bound
	}
	if !slices.Contains(in.Uses(), gap.RuleGoals) {
		return answer
	}
	answer.GoalBounds = make([]*int64, len(goals))
	switch {
	case status == gap.StatusOptimal:
		for k, goal := range goals {
			if answer.GoalBounds[k] = &s.goals[k]; goal == gap.GoalObjective {
				answer.Bound = new(float64(s.goals[k]))
			}
		}
	case s.bound != nil && math.Abs(*s.bound) < 1<<62:
		// Values are whole, so the bound rounds towards them, if it is past a solver's tolerance.
		const tolerance = 0.01
		if answer.GoalBounds[0] = new(int64(math.Ceil(*s.bound - tolerance))); goals[0].Maximizes(problem) {
			answer.GoalBounds[0] = new(int64(math.Floor(*s.bound + tolerance)))
		}
	}
	return answer
}

// stats returns the object to keep, or why there is none. Bad stats do not cost the answer.
func (s solution) stats() (object json.RawMessage, flaw string) {
	const room = 64 << 10
	var compact bytes.Buffer
	switch err := json.Compact(&compact, s.Stats); {
	case err != nil || compact.String() == "null":
		return nil, ""
	case compact.Bytes()[0] != '{' || compact.Len() > room:
		return nil, "its stats were left out: they must be a JSON object of at most 64 KiB"
	}
	return compact.Bytes(), ""
}

// scaledBound returns the bound in the instance's integer units. It undoes the error of
// scaling, or a bound of 0.29 would be 28.999… and contradict a solution of 29.
func (s solution) scaledBound(decimals int) *float64 {
	const scalingError = 1e-12
	if s.Bound == nil {
		return nil
	}
	bound := *s.Bound * math.Pow10(decimals)
	if math.IsInf(bound, 0) {
		return nil
	}
	if whole := math.Round(bound); math.Abs(bound-whole) <= scalingError*math.Abs(whole) {
		return &whole
	}
	return &bound
}
