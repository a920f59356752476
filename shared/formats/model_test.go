package formats

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// enumerate returns the optimum in the user's units, or NaN.
func enumerate(in *gap.Instance, problem gap.Problem, assignment gap.Assignment) float64 {
	best := math.NaN()
	if len(assignment) == in.Jobs() {
		if verdict := gap.Check(in, problem, assignment); verdict.Feasible() {
			best = float64(verdict.Objective) / math.Pow10(in.ValueDecimals())
		}
		return best
	}
	for machine := gap.Unassigned; machine < in.Machines(); machine++ {
		found := enumerate(in, problem, append(assignment, machine))
		if math.IsNaN(best) || !math.IsNaN(found) && (found > best) == problem.Maximizes() {
			best = found
		}
	}
	return best
}

// cbcOptimum returns what cbc makes of a model: its optimum, or NaN if it is infeasible.
func cbcOptimum(t *testing.T, format Format, model string) float64 {
	t.Helper()
	name := "model" + format.Extension()
	folder := saveFiles(t, map[string]string{name: model})
	answer := filepath.Join(folder, "answer")
	log, err := exec.CommandContext(t.Context(), "cbc", filepath.Join(folder, name), "solve", "solu", answer).CombinedOutput()
	content, readErr := os.ReadFile(answer)
	if err != nil || readErr != nil {
		t.Fatalf("cbc: %v, %v\n%s\n%s", err, readErr, log, model)
	}
	if strings.Contains(strings.ToLower(string(content)), "infeasible") {
		return math.NaN()
	}
	var optimum float64
	if _, err := fmt.Sscanf(string(content), "Optimal - objective value %g", &optimum); err != nil {
		t.Fatalf("cbc wrote %s", content)
	}
	return optimum
}

func TestCbcReadsModelsToTheSameOptimum(t *testing.T) {
	if _, err := exec.LookPath("cbc"); err != nil && os.Getenv("GAPSWEEP_TEST_TOOLS") == "" {
		t.Skip("cbc is not installed")
	}
	for _, content := range []string{
		example(t, "workshop.json"),
		"2 3\n-4 0 2.25\n1 -1 7\n0 2 3\n1 1 9\n4 1",  // negative values and a zero weight
		"2 2\n1 NA\nNA NA\n1 NA\nNA NA\n4 1",         // a job and a machine with no pair
		"2 3\n5 6 7\n7 6 5\n2 2 2\n2 2 2\n3 3",       // feasible only in fractions
		"1 2\n1000000001 1000000002\n0.5 0.75\n1.25", // more digits than fixed MPS holds
	} {
		in := readContent(content, Options{}).only(t)
		for _, problem := range gap.Problems() {
			want := enumerate(in, problem, nil)
			for _, format := range []Format{LP, MPS} {
				got := cbcOptimum(t, format, written(t, in, format, problem))
				if format == MPS && problem.Maximizes() {
					got = -got
				}
				if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-6 {
					t.Errorf("%s under %s as %s: cbc gives %v, want %v", numbers(t, in), problem, format, got, want)
				}
			}
		}
	}
}
