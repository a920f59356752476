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
	// Bound is in the user's units.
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

// outcome checks one version of the file.
func (s solution) outcome(in *gap.Instance, problem gap.Problem) outcome.Outcome {
	answer := outcome.Outcome{Status: gap.StatusUnknown, Bound: s.scaledBound(in.ObjectiveDecimals(problem))}
	answer.Stats, answer.Message = s.stats()
	switch {
	case s.Assignment != nil:
		assignment := make(gap.Assignment, len(s.Assignment))
		for job, machine := range s.Assignment {
			assignment[job] = int(machine)
		}
		verdict := gap.Check(in, problem, assignment)
		if !verdict.Feasible() {
			answer.Status, answer.Message = gap.StatusInvalid, verdict.Violations[0]
			break
		}
		answer.Status, answer.Assignment, answer.Objective = gap.StatusFeasible, assignment, &verdict.Objective
		if s.Status == gap.StatusOptimal {
			answer.Status, answer.Bound = gap.StatusOptimal, new(float64(verdict.Objective))
		}
	case s.Status.Solved():
		answer.Status, answer.Message = gap.StatusInvalid, fmt.Sprintf("the solution file says %s, but has no assignment", s.Status)
	case s.Status == gap.StatusInfeasible:
		answer.Status, answer.Bound = gap.StatusInfeasible, nil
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
