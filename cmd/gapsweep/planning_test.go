package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

const threeStudents = "Rank,P,Q,R\nAnn,1,2,3\nBob,1,5,9\nCy,2,3,1\nCapacity,1,1,1\n"

func TestWhySaysWhatItWouldCost(t *testing.T) {
	solve := []string{"solve", savedAs(t, "a.csv", threeStudents), "--problem", "min"}
	expectEnding(t, append(solve, "--why", "ann = p", "--why", "Cy=R"), 0,
		"objective 4 ", `Putting "Ann" on "P" makes the objective worse by 3 (7 in place of 4).`, `"Bob" from "P" to "Q"`, `"Cy" is on "R" already.`)
	expectEnding(t, append(solve, "--why", "Ann=P", "--json"), 0,
		`"why":[{"job":"Ann","machine":"P","status":"optimal","objective":7,"cost":3,"moves":[{"job":"Bob","from":"P","to":"Q"}]`)
	expectEnding(t, append(solve, "--why", "Anne=P"), 2, `did you mean "Ann"`)
	expectEnding(t, append(solve, "--why", "Ann"), 2, "write JOB=MACHINE")
}

func TestALotteryGivesEachRowTheSameChance(t *testing.T) {
	const draws = 200
	path := savedAs(t, "a.json", `{"problem": "min", "costs": [[1, 1, 1, 1], [2, 2, 2, 2]], "capacities": [1, 3], "jobs": ["a", "b", "c", "d"]}`)
	expectEnding(t, []string{"solve", path}, 0, "yet they fared differently", "--lottery N")
	wins := make([]int, 4)
	for seed := range draws {
		line := expectEnding(t, []string{"solve", path, "--json", "--threads", "1", "--lottery", fmt.Sprint(seed)}, 0, `"objective":7`).stdout
		if wins[slices.Index(solvedAs(t, line).Assignment, 0)]++; strings.Contains(line, "fared") {
			t.Fatalf("a lottery was drawn, and yet: %s", line)
		}
	}
	if slices.Min(wins) < draws/4-20 { // over three standard deviations
		t.Errorf("the rows won %v of %d draws", wins, draws)
	}
}

func TestAGapEndsTheSolveEarly(t *testing.T) {
	path := savedAs(t, "d.txt", expectEnding(t, []string{"generate", "--type", "d", "--machines", "20", "--jobs", "200"}, 0).stdout)
	solve := []string{"solve", path, "--problem", "min", "--json", "--time-limit", "10m", "--threads", "1"}
	got := expectEnding(t, append(solve, "--gap", "5%", "--without", "beam", "--log-level", "debug"), 0, "method=tree")
	result := solvedAs(t, got.stdout)
	if objective, _ := result.Objective.Float64(); result.Stopped || *result.Bound < 0.95*objective || strings.Contains(got.stderr, "method=beam") {
		t.Errorf("got %+v\n%s", result, got.stderr)
	}
	expectEnding(t, append(solve, "--gap", "5"), 2, "such as 0.5%")
	expectEnding(t, append(solve, "--without", "treee"), 2, `did you mean "tree"`)
}

func TestJobsThatStayOutShareNoMachine(t *testing.T) {
	path := savedAs(t, "a.json", `{"costs": [[1, 1, 1]], "capacities": [3], "together": [[0, 1]], "apart": [[0, 1]]}`)
	plan := filepath.Join(t.TempDir(), "plan.json")
	line := expectEnding(t, []string{"solve", path, "--unassigned-cost", "10", "--json", "--output", plan}, 0, `"objective":21`).stdout
	if got := solvedAs(t, line).Assignment; !slices.Equal(got, gap.Assignment{1, 1, 0}) {
		t.Errorf("got %v", got)
	}
	expectEnding(t, []string{"check", path, plan, "--unassigned-cost", "10"}, 0, "assigned 1 of 3 jobs", "verdict feasible")
}

func TestAnAlgorithmWithoutRulesTakesAnUnassignedCost(t *testing.T) {
	path := savedAs(t, "a.json", `{"costs": [[1, 2]], "capacities": [1]}`)
	expectEnding(t, []string{"solve", path, "--unassigned-cost", "10", "--algorithm", "greedy-regret"}, 0, "objective 11 ", "1 (unassigned) 10")
}
