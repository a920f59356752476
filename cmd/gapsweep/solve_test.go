package main

import (
	"encoding/json"
	"encoding/xml"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

const workshop = "../../examples/workshop.csv"

// expectEnding runs a command, and checks its status and that its output has each wanted text.
func expectEnding(t *testing.T, args []string, status int, wanted ...string) ending {
	t.Helper()
	got := executeLine(commands(), args...)
	output := strings.Join(strings.Fields(got.stdout+got.stderr), " ")
	if got.status != status || slices.ContainsFunc(wanted, func(want string) bool { return !strings.Contains(output, want) }) {
		t.Fatalf("%q: got %+v, want status %d and %q", args, got, status, wanted)
	}
	return got
}

func savedAs(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func solvedAs(t *testing.T, line string) (result runfolder.Result) {
	t.Helper()
	if err := json.Unmarshal([]byte(line), &result); err != nil {
		t.Fatalf("%q: %v", line, err)
	}
	return result
}

func TestSolveExplainsAndItsOutputsPassCheck(t *testing.T) {
	for _, name := range []string{"plan.csv", "plan.json", "plan.XLSX"} {
		plan := savedAs(t, name, "an older plan")
		expectEnding(t, []string{"solve", workshop, "--output", plan}, 0, "its values are costs", "2 forbidden pairs",
			"Étrier Laser 21 2", "Mill 2 12 12 100%", "problem min", "algorithm auto", "status optimal", "objective 275.5 bound 275.5 gap 0%")
		expectEnding(t, []string{"check", workshop, plan}, 0, "problem min", "by name", "objective 275.5", "verdict feasible")
		expectEnding(t, []string{"solve", plan}, statusBadInput, "not an instance")
	}
}

func TestSolveListsUnassignedJobs(t *testing.T) {
	path := savedAs(t, "two.csv", "item,bin,profit,size,capacity\nvase,box,3,2,3\nlamp,box,4,2,3")
	expectEnding(t, []string{"solve", path}, 0, "problem max", `unassigned 1 job: "vase"`, "objective 4")
}

func TestEveryAlgorithmHonoursForbiddenPairs(t *testing.T) {
	path := savedAs(t, "pairs.txt", "2 3\n900 1 2\n3 NA -900\nNA 1 1\n1 0 inf\n5 5")
	for _, algorithm := range solvers.Algorithms() {
		for _, problem := range algorithm.Problems {
			got := expectEnding(t, []string{"solve", path, "--json", "--algorithm", algorithm.Name, "--problem", string(problem)}, 0)
			if result := solvedAs(t, got.stdout); !algorithm.BoundOnly && !slices.Equal(result.Assignment, gap.Assignment{1, 0, 0}) {
				t.Errorf("%s under %s gives %s", algorithm.Name, problem, got.stdout)
			}
		}
	}
}

func TestInfeasibleSaysWhyAndItsAdviceWorks(t *testing.T) {
	path := savedAs(t, "tight.csv", "job,machine,cost,weight,capacity\na,m,9,2,4\nb,m,1,3,4\nc,m,8.5,2,4")
	plan := savedAs(t, "plan.csv", "an older plan")
	expectEnding(t, []string{"solve", path, "--output", plan}, statusNoSolution,
		"status infeasible", "need at least 7, and the machines have 4", "add --unassigned-cost 100,", "is not written")
	if contentOf(t, plan) != "an older plan" {
		t.Error("the older plan was lost")
	}
	expectEnding(t, []string{"solve", path, "--unassigned-cost", "100", "--output", plan}, 0, "b (unassigned)", `unassigned 1 job: "b"`, "objective 117.5")
	expectEnding(t, []string{"check", path, plan, "--unassigned-cost", "100"}, 0, "assigned 2 of 3 jobs", "verdict feasible")
	expectEnding(t, []string{"solve", path, "--problem", "max-all"}, statusNoSolution, "add --problem max,")
}

func TestAFileOfSeveralInstances(t *testing.T) {
	path := savedAs(t, "set.txt", "2\n1 1\n5\n1\n1\n1 2\n6 7\n1 1\n1")
	all := expectEnding(t, []string{"solve", path, "--json"}, 0, `"set-1"`, `"objective":5`, `"set-2"`, `"objective":7`)
	expectEnding(t, []string{"check", path, savedAs(t, "all.json", all.stdout)}, 0, "objective 5", "objective 7")
	journal := savedAs(t, "results.jsonl", `{"instance": "other", "assignment": [0, 0, 0]}`+"\n"+all.stdout)
	expectEnding(t, []string{"check", path, journal}, 0, "objective 5", "objective 7")
	if got := solvedAs(t, expectEnding(t, []string{"solve", path, "--json", "--instance", "2"}, 0).stdout); got.Instance != "set-2" {
		t.Errorf("--instance 2 solved %s", got.Instance)
	}
	expectEnding(t, []string{"check", path, savedAs(t, "list", "1")}, statusBadInput, "--instance")
	expectEnding(t, []string{"export", path, "--format", "lp"}, statusBadInput, "--out DIR")
	folder := filepath.Join(t.TempDir(), "new")
	expectEnding(t, []string{"export", path, "--format", "csv", "--out", folder}, 0)
	expectEnding(t, []string{"solve", filepath.Join(folder, "set-2.csv")}, 0, "objective 7")
}

func TestMistakesAreRefusedBeforeSolving(t *testing.T) {
	input := savedAs(t, "input.csv", contentOf(t, workshop))
	for want, args := range map[string][]string{
		"needs one file":         {"solve"},
		"no such file":           {"solve", "absent.csv"},
		"unknown algorithm":      {"solve", input, "--algorithm", "best"},
		"does not solve":         {"solve", input, "--algorithm", "naive"},
		"unknown problem":        {"solve", input, "--problem", "least"},
		"must end in .csv":       {"solve", input, "--output", "plan.doc"},
		"there is no folder":     {"solve", input, "--picture", "absent/loads.svg"},
		"is an input":            {"solve", input, "--output", input},
		"no instance is named":   {"solve", input, "--instance", "2"},
		"a time with its unit":   {"solve", input, "--time-limit", "5"},
		"it takes a number":      {"solve", input, "--epsilon", "0,1"},
		"at most 1 decimal":      {"solve", input, "--unassigned-cost", "0.25"},
		"would be lost":          {"export", input, "--format", "csv", "--out", filepath.Dir(input)},
		"export needs --format":  {"export", input},
		"--count-from is 2":      {"check", input, input, "--count-from", "2"},
		"unknown decimal mark":   {"solve", input, "--decimal-mark", "dot"},
		"is for the problem min": {"solve", input, "--problem", "max", "--unassigned-cost", "1"},
	} {
		if got := expectEnding(t, args, statusBadInput, want); got.stdout != "" {
			t.Errorf("%q printed %s", args, got.stdout)
		}
	}
}

func TestCheckNamesEachViolation(t *testing.T) {
	expectEnding(t, []string{"check", workshop, savedAs(t, "list", "3 2 2 2 2 1 1 -")}, statusFailed, "count from 1", "4 violations",
		`job "Axle" is not allowed on machine "Laser"`, `job "Housing" is not allowed`, `job "Étrier" is unassigned`,
		`machine "Mill" has load 13.5, over its capacity of 12`)
	expectEnding(t, []string{"check", workshop, savedAs(t, "list", "0 2 0")}, statusFailed, "lists 3 jobs, but the instance has 8")
	expectEnding(t, []string{"check", workshop, savedAs(t, "claim", `{"objective": 275, "assignment": [0,2,0,2,1,1,0,2]}`)},
		statusFailed, "states the objective 275, but its assignment gives 275.5")
}

func TestNamesStayText(t *testing.T) {
	path := savedAs(t, "names.csv", "job,machine,value,weight,capacity\n=1+1,<script>&,1,1,5\n\x1b[2Jx,@日本,1,1,5")
	folder := t.TempDir()
	for output, picture := range map[string]string{"plan.csv": "loads.svg", "plan.xlsx": "loads.png"} {
		got := expectEnding(t, []string{"solve", path, "--output", filepath.Join(folder, output), "--picture", filepath.Join(folder, picture)}, 0)
		if strings.ContainsRune(got.stdout+got.stderr, '\x1b') {
			t.Errorf("an escape code was printed: %+v", got)
		}
		expectEnding(t, []string{"check", path, filepath.Join(folder, output)}, 0)
	}
	if plan := contentOf(t, filepath.Join(folder, "plan.csv")); !strings.Contains(plan, "\n'=1+1,") || !strings.Contains(plan, ",'@日本,") {
		t.Errorf("the CSV has a formula: %s", plan)
	}
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal([]byte(contentOf(t, filepath.Join(folder, "loads.svg"))), &svg); err != nil || !slices.Contains(svg.Texts, "<script>&") {
		t.Errorf("the SVG has the texts %q; error: %v", svg.Texts, err)
	}
	if _, err := png.Decode(strings.NewReader(contentOf(t, filepath.Join(folder, "loads.png")))); err != nil {
		t.Error(err)
	}
	book, err := excelize.OpenFile(filepath.Join(folder, "plan.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	formula, _ := book.GetCellFormula("plan", "A2")
	if text, err := book.GetCellValue("plan", "A2"); err != nil || text != "=1+1" || formula != "" {
		t.Errorf("the workbook has the text %q and the formula %q; error: %v", text, formula, err)
	}
}

// interrupter presses Ctrl-C when the progress shows an incumbent.
type interrupter struct{ once sync.Once }

func (i *interrupter) Write(p []byte) (n int, err error) {
	if regexp.MustCompile(`incumbent \d`).Match(p) {
		i.once.Do(func() { err = syscall.Kill(os.Getpid(), syscall.SIGINT) })
	}
	return len(p), err
}

func TestInterruptPrintsTheBestSoFar(t *testing.T) {
	folder := t.TempDir()
	expectEnding(t, []string{"generate", "--type", "D", "--machines", "20", "--jobs", "400", "--count", "1", "--out", folder}, 0)
	var stdout strings.Builder
	status := execute(commands(), []string{"solve", folder, "--problem", "min", "--time-limit", "5m", "--threads", "1", "--json"}, &stdout, &interrupter{})
	if got := solvedAs(t, stdout.String()); status != statusInterrupted || got.Status != gap.StatusFeasible || !got.Stopped || len(got.Assignment) != 400 {
		t.Errorf("status %d with %s", status, stdout.String())
	}
}
