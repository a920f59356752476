package main

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestCasesGiveTheirResults(t *testing.T) {
	cases, err := csv.NewReader(strings.NewReader(contentOf(t, "testdata/cases/cases.csv"))).ReadAll()
	if err != nil || len(cases) != 1+30+25 {
		t.Fatalf("got %d rows and %v", len(cases), err)
	}
	for _, c := range cases[1:] {
		folder, args, objective, named := c[0], strings.Fields("solve --threads 1 "+c[1]), c[2], c[3]
		t.Run(folder, func(t *testing.T) {
			t.Chdir(filepath.Join("testdata", "cases", folder))
			if objective == "" {
				expectEnding(t, args, 2, named)
			} else {
				expectEnding(t, append(args, "--strict"), 0, "status optimal", "objective "+objective+" bound", named)
			}
		})
	}
}

func saveHere(t *testing.T, name, content string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// The top of layouts.txt says how it is laid out.
func TestLayoutsAsNewUsersWriteThem(t *testing.T) {
	for _, c := range strings.Split(contentOf(t, "testdata/layouts.txt"), "\n=== ")[1:] {
		input, wanted, _ := strings.Cut(c, "\n-> ")
		files := strings.Split(input, "\n-- ")
		name, flags, _ := strings.Cut(files[0], ": ")
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for _, file := range files[1:] {
				path, content, _ := strings.Cut(file, "\n")
				saveHere(t, path, content)
			}
			got := executeLine(commands(), shellWords("export --format json "+flags)...)
			lines := strings.Split(strings.TrimSpace(wanted), "\n-> ")
			instance := strings.NewReplacer(" ", "", "\n", "", `"`, "").Replace(got.stdout)
			if lines[0] == "refused" && got.status != 2 || lines[0] != "refused" && instance != lines[0] {
				t.Errorf("got %s%s, want %s", instance, got.stderr, lines[0])
			}
			for _, want := range lines[1:] {
				if !strings.Contains(got.stderr, want) {
					t.Errorf("got %q, want %q", got.stderr, want)
				}
			}
			if strings.Count(got.stderr, "not used:") != strings.Count(wanted, "not used:") {
				t.Errorf("other parts are not used: %s", got.stderr)
			}
		})
	}
}

// In a page's consoles, cat shows a file to make, and a line of "…" stands for any lines of output.
func TestTheExamplesInTheDocsRun(t *testing.T) {
	for page, least := range map[string]int{"rules.md": 12, "input-formats.md": 2} {
		t.Run(page, func(t *testing.T) {
			consoles := regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(contentOf(t, "../../docs/"+page), -1)
			if len(consoles) < least {
				t.Fatalf("found %d examples, want %d or more", len(consoles), least)
			}
			t.Chdir(t.TempDir())
			for _, console := range consoles {
				for _, step := range regexp.MustCompile(`(?m)^\$ `).Split(console[1], -1)[1:] {
					runStep(t, step)
				}
			}
		})
	}
}

// shellWords splits a command line at the spaces outside quotes.
func shellWords(line string) []string {
	words := regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`).FindAllString(line, -1)
	for k, word := range words {
		if word[0] == '"' || word[0] == '\'' {
			words[k] = word[1 : len(word)-1]
		}
	}
	return words
}

func runStep(t *testing.T, step string) {
	t.Helper()
	line, shown, _ := strings.Cut(step, "\n")
	if name, isFile := strings.CutPrefix(line, "cat "); isFile {
		saveHere(t, name, shown)
		return
	}
	got := executeLine(commands(), shellWords(strings.TrimPrefix(line, "gapsweep "))...)
	if want := "^" + strings.ReplaceAll(regexp.QuoteMeta(shown), "…\n", `(.*\n)*`) + "$"; !regexp.MustCompile(want).MatchString(got.stdout) {
		t.Errorf("%s prints\n%s%s", line, got.stdout, got.stderr)
	}
}

func TestWhatIsNotUsedStandsWithTheAnswer(t *testing.T) {
	path := savedAs(t, "plan.csv", "job,machine,value,size,capacity,Plätze\na,M,1,1,2,1\nb,M,2,1,2,1\n")
	const unused = `line 1: the column "Plätze"`
	if got := expectEnding(t, []string{"solve", path}, 0, "objective 3").stdout; !strings.Contains(got, "checked)\nnot used    "+unused) {
		t.Errorf("got %s", got)
	}
	var line struct{ Unused, Notes []string }
	err := json.Unmarshal([]byte(expectEnding(t, []string{"solve", path, "--json"}, 0).stdout), &line)
	if err != nil || len(line.Unused) != 1 || line.Unused[0] != unused || len(line.Notes) != 1 || !strings.Contains(line.Notes[0], "max is assumed") {
		t.Errorf("got %+v and %v", line, err)
	}
	expectEnding(t, []string{"inspect", path}, 0, `used line 1: the column "size": weight`, "not used "+unused)
	expectEnding(t, []string{"solve", path, "--strict"}, 2, unused)
	expectEnding(t, []string{"solve", path, "--strict", "--column", "Plätze=max-jobs"}, 0, "objective 2")
	expectEnding(t, []string{"solve", path, "--column", "Seats=max-jobs"}, 2, `no column is called "Seats"`)
	expectEnding(t, []string{"solve", "../../examples/workshop.txt"}, 0, "note nothing in it tells the direction")
}

func TestFurtherFilesAreTablesOfOneInstance(t *testing.T) {
	const text = "../../examples/workshop.txt"
	expectEnding(t, []string{"solve", text, text}, 2, "gapsweep run takes many")
	expectEnding(t, []string{"solve", workshop, workshop}, 2, "could both be the value")
}

func TestTheTemplateSolvesAndIsNeverReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "week.xlsx")
	expectEnding(t, []string{"template", path}, 0)
	expectEnding(t, []string{"solve", path, "--strict"}, 0, "problem min", "objective 100 ")
	expectEnding(t, []string{"template", path}, 2, "is there already")
}

func TestAPlanToStartFrom(t *testing.T) {
	path := savedAs(t, "week.csv", "Cost,M,N,Size\na,1,5,1\nb,1,2,1\nc,1,9,1\nCapacity,9,9,\n")
	old := savedAs(t, "old.csv", "job,machine\na,N\nb,N\ngone,M\n")
	expectEnding(t, []string{"solve", path, "--start", old}, 0, "objective 3 ", `has no job "gone"`)
	plan := filepath.Join(t.TempDir(), "plan.csv")
	expectEnding(t, []string{"solve", path, "--start", old, "--move-cost", "2.5", "--output", plan}, 0, "a M 1 1 b N 2 1", "objective 6.5 ")
	expectEnding(t, []string{"check", path, plan, "--start", old, "--move-cost", "2.5"}, 0, "objective 6.5 ", "verdict feasible")
	expectEnding(t, []string{"solve", path, "--move-cost", "2"}, 2, "needs a plan to start from")
	expectEnding(t, []string{"solve", path, "--start", old, "--forbidden", "1"}, 0, "objective 16 ")
}

func TestUnassignedCostHonoursRules(t *testing.T) {
	path := savedAs(t, "a.json", `{"costs": [[1, 2, 3]], "capacities": [9], "apart": [[0, 1, 2]], "opening_costs": 1}`)
	plan := filepath.Join(t.TempDir(), "plan.csv")
	expectEnding(t, []string{"solve", path, "--unassigned-cost", "10", "--output", plan}, 0, "objective 22 ")
	expectEnding(t, []string{"check", path, plan, "--unassigned-cost", "10"}, 0, "assigned 1 of 3 jobs", "objective 22 ")
}

func TestAnAnswerForRoundedNumbersHoldsForTheUsersOwn(t *testing.T) {
	for _, c := range []struct {
		content, objective string
		status             gap.Status
	}{
		// The bound allows for what rounding took from the job that is left out.
		{`{"profits": [[0.10000000000004, 1000.00000000000001]], "capacities": [1]}`, "1000.00000000000001", gap.StatusFeasible},
		{`{"profits": [[0.33333333333333333, 1000]], "capacities": [2]}`, "1000.33333333333333333", gap.StatusOptimal},
		// The first two fit exactly, but not once rounded up.
		{`{"profits": [[1, 1, 0]], "weights": [0.333333333333333, 0.666666666666667, 100000], "capacities": [1]}`, "1", gap.StatusFeasible},
		{`{"profits": [[1, 1, 0]], "weights": [0.333333333333333, 0.666666666666667, 100000], "capacities": [2]}`, "2", gap.StatusOptimal},
		{`{"costs": [[1, 1, 0]], "weights": [0.333333333333333, 0.666666666666667, 100000], "capacities": [100001]}`, "", gap.StatusUnknown},
	} {
		got := solvedAs(t, executeLine(commands(), "solve", "--json", "--threads", "1", savedAs(t, "a.json", c.content)).stdout)
		objective := ""
		if got.Objective != nil {
			objective = got.Objective.String()
		}
		if got.Status != c.status || objective != c.objective {
			t.Errorf("%s gives %s at %s, want %s at %s", c.content, got.Status, objective, c.status, c.objective)
		}
	}
}
