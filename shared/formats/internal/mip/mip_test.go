package mip

import (
	"bufio"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

var seeds = flag.Uint64("seeds", 40, "mixes of rules that cbc solves under each problem")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func written(in *gap.Instance, problem gap.Problem, extension string) string {
	var text strings.Builder
	out, write := bufio.NewWriter(&text), WriteLP
	if extension == "mps" {
		write = WriteMPS
	}
	must(0, write(out, in, problem))
	must(0, out.Flush())
	return text.String()
}

func needCbc(t *testing.T) {
	t.Helper()
	if _, err := exec.LookPath("cbc"); err != nil && os.Getenv("GAPSWEEP_TEST_TOOLS") == "" {
		t.Skip("cbc is not installed")
	}
}

var chosenPair = regexp.MustCompile(`(?m)^\s*\d+ x_(\d+)_(\d+) +(?:1|0\.9\d*|1\.0\d*) `)

// solveByCbc returns cbc's optimum and assignment, or nil if it finds the model infeasible.
func solveByCbc(t *testing.T, model, extension string, jobs int) (optimum float64, assignment gap.Assignment) {
	t.Helper()
	folder := t.TempDir()
	path, answer := filepath.Join(folder, "model."+extension), filepath.Join(folder, "answer")
	must(0, os.WriteFile(path, []byte(model), 0o600))
	log, err := exec.CommandContext(t.Context(), "cbc", path, "solve", "solu", answer).CombinedOutput()
	content, readErr := os.ReadFile(answer)
	if err != nil || readErr != nil {
		t.Fatalf("cbc: %v, %v\n%s\n%s", err, readErr, log, model)
	}
	if strings.Contains(strings.ToLower(string(content)), "infeasible") {
		return 0, nil
	}
	if _, err := fmt.Sscanf(string(content), "Optimal - objective value %g", &optimum); err != nil {
		t.Fatalf("cbc wrote %s", content)
	}
	assignment = gap.NewAssignment(jobs)
	for _, match := range chosenPair.FindAllStringSubmatch(string(content), -1) {
		assignment[must(strconv.Atoi(match[2]))] = must(strconv.Atoi(match[1]))
	}
	return optimum, assignment
}

// agreesWithBruteForce also holds cbc's assignment to the rules, since a model that lacks a
// row often has the same optimum.
func agreesWithBruteForce(t *testing.T, in *gap.Instance, problem gap.Problem, extension string) (feasible bool) {
	t.Helper()
	model, judge := written(in, problem, extension), gaptest.NewJudge(in, problem)
	want, feasible := gaptest.Optimum(in, problem)
	got, assignment := solveByCbc(t, model, extension, in.Jobs())
	goal := in.Goals()[0]
	if got *= math.Pow10(in.GoalDecimals(problem, goal)); extension == "mps" && goal.Maximizes(problem) {
		got = -got
	}
	switch {
	case feasible != (assignment != nil):
		t.Errorf("%s under %s: cbc gives %v, but feasible is %t\n%s", in.Name(), problem, assignment, feasible, model)
	case feasible && (math.Abs(got-float64(want)) > 1e-4 || !judge.Feasible(assignment) || judge.Goal(goal, assignment) != want):
		t.Errorf("%s under %s: cbc gives %v with %v, want %d\n%s", in.Name(), problem, got, assignment, want, model)
	}
	return feasible
}

func TestCbcReachesTheOptimumUnderEveryRule(t *testing.T) {
	needCbc(t)
	solved, infeasible := map[gap.Rule]bool{}, 0
	for _, problem := range gaptest.Problems() {
		for seed := range *seeds {
			in := gaptest.WithRules(t, seed, problem, gap.AllRules()...)
			if !agreesWithBruteForce(t, in, problem, []string{"lp", "mps"}[seed%2]) {
				infeasible++
				continue
			}
			for _, rule := range in.Uses() {
				solved[rule] = true
			}
		}
	}
	if len(solved) < len(gap.AllRules()) || infeasible == 0 {
		t.Errorf("the seeds solved only %v, and had %d infeasible instances", solved, infeasible)
	}
}

func TestCbcReadsAwkwardNumbers(t *testing.T) {
	needCbc(t)
	const no = gap.Forbidden
	type rows = [][]int64
	for name, spec := range map[string]gap.Spec{
		"negative values and a zero weight": {
			Values: rows{{-400, 0, 225}, {100, -100, 700}}, Weights: rows{{0, 2, 3}, {1, 1, 9}}, Capacities: []int64{4, 1}, ValueDecimals: 2,
		},
		"a job and a machine with no pair": {Values: rows{{1, 0}, {0, 0}}, Weights: rows{{1, no}, {no, no}}, Capacities: []int64{4, 1}},
		"feasible only in fractions":       {Values: rows{{5, 6, 7}, {7, 6, 5}}, Weights: rows{{2, 2, 2}}, Capacities: []int64{3, 3}},
		"more digits than fixed MPS holds": {
			Values: rows{{1000000001, 1000000002}}, Weights: rows{{50, 75}}, Capacities: []int64{125}, WeightDecimals: 2,
		},
		"three kinds of units": {
			Values: rows{{15, 25, 35}, {31, 22, 13}}, Weights: rows{{125, 250, 75}}, Capacities: []int64{gap.Unlimited, 330},
			ValueDecimals: 1, WeightDecimals: 2,
			Rules: gap.Rules{
				Resources: []gap.Resource{{Weights: rows{{1001, 1002, 1003}}, Capacities: []int64{2004}, Decimals: 3}},
				MinLoad:   []int64{130}, MinimumsIfUsed: true, Start: gap.Assignment{1, 1, gap.Unassigned}, MoveCost: 7,
			},
		},
	} {
		spec.Name = name
		for _, problem := range gaptest.Problems() {
			for _, extension := range []string{"lp", "mps"} {
				agreesWithBruteForce(t, must(gap.New(spec)), problem, extension)
			}
		}
	}
}

// Users' scripts read these files, so plain GAP keeps its names and its layout.
func TestPlainModelsKeepTheirText(t *testing.T) {
	in := must(gap.New(gap.Spec{
		Values: [][]int64{{15, -20}, {30, 0}}, Weights: [][]int64{{1, 2}, {3, gap.Forbidden}}, Capacities: []int64{2, 4}, ValueDecimals: 1,
	}))
	for extension, want := range map[string]string{
		"lp": "Maximize\n obj: + 1.5 x_0_0 - 2 x_0_1 + 3 x_1_0\nSubject To\n cap_0: + 1 x_0_0 + 2 x_0_1 <= 2\n cap_1: + 3 x_1_0 <= 4\n" +
			" job_0: + 1 x_0_0 + 1 x_1_0 <= 1\n job_1: + 1 x_0_1 <= 1\nBinary\n x_0_0\n x_0_1\n x_1_0\nEnd\n",
		"mps": "ROWS\n N obj\n L cap_0\n L cap_1\n L job_0\n L job_1\nCOLUMNS\n M1 'MARKER' 'INTORG'\n" +
			" x_0_0 obj -1.5 cap_0 1\n x_0_0 job_0 1\n x_0_1 obj 2 cap_0 2\n x_0_1 job_1 1\n x_1_0 obj -3 cap_1 3\n x_1_0 job_0 1\n" +
			" M2 'MARKER' 'INTEND'\nRHS\n rhs cap_0 2\n rhs cap_1 4\n rhs job_0 1\n rhs job_1 1\n" +
			"BOUNDS\n UP bound x_0_0 1\n UP bound x_0_1 1\n UP bound x_1_0 1\nENDATA\n",
	} {
		if got := written(in, gap.Max, extension); !strings.HasSuffix(got, want) {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

// A walk over machines × jobs would take 10¹⁰ steps here.
func TestCostFollowsTheAllowedPairs(t *testing.T) {
	const size = 100_000
	spec := gap.Spec{Jobs: size, Capacities: slices.Repeat([]int64{1}, size), Rules: gap.Rules{Apart: [][]int{{0, 100}}}}
	for machine := range int32(size) {
		spec.Listed = append(spec.Listed, []int32{machine})
	}
	m, nonzeros := must(newModel(must(gap.New(spec)), gap.Max)), 0
	m.eachRow(func(r row) { nonzeros += len(r.terms) })
	if nonzeros != 2*size {
		t.Errorf("%d nonzeros, want %d", nonzeros, 2*size)
	}
}

func TestModelsThatCannotBeWrittenAreRefused(t *testing.T) {
	for want, spec := range map[string]gap.Spec{
		"200000000 is more than the limit": {Jobs: 20_000, Capacities: make([]int64, 10_000)},
		"no opening costs":                 {Jobs: 1, Capacities: []int64{1}, Rules: gap.Rules{OpeningCosts: []int64{1}}},
	} {
		if _, err := newModel(must(gap.New(spec)), gap.Makespan); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
