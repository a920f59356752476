package main

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// A handout is what an example's workbook must hold: the user's headers, and a row for each job.
type handout struct {
	headers string
	jobs    int
	// key is the column of the jobs' names.
	key int
}

var handouts = map[string]handout{
	"vms":      {"VM|Service|vCPUs|Memory|Guest OS|Current host", 24, 0},
	"projects": {"ID|Start time|Completion time|Email|Name|Which project is your first choice?", 18, 4},
	"depots":   {"Customer|Town|Latitude|Longitude|Pallets", 20, 0},
	"workshop": {"Order|Part|Process|Hours|Due", 14, 0},
	"clubs":    {"Timestamp|What is your name?|Which class are you in?", 30, 1},
	"tests":    {"job", 24, 0},
}

func TestEachPlanningJobTakesOneCommand(t *testing.T) {
	var examples []struct {
		Folder    string
		Arguments []string
	}
	if err := json.Unmarshal([]byte(contentOf(t, "../../examples/planning/index.json")), &examples); err != nil || len(examples) != len(handouts) {
		t.Fatalf("got %d examples and %v", len(examples), err)
	}
	page := contentOf(t, "../../docs/planning.md")
	for _, example := range examples {
		t.Run(example.Folder, func(t *testing.T) {
			t.Chdir(filepath.Join("..", "..", "examples", "planning", example.Folder))
			plan := filepath.Join(t.TempDir(), "plan.xlsx")
			got := expectEnding(t, slices.Concat([]string{"solve", "--output", plan}, example.Arguments), 0, "status optimal")
			_, console, _ := strings.Cut(page, "$ cd examples/planning/"+example.Folder+"\n$ gapsweep solve ")
			console, _, _ = strings.Cut(console, "```")
			command, shown, _ := strings.Cut(console, " --output plan.xlsx\n")
			if strings.ReplaceAll(command, "'", "") != strings.Join(example.Arguments, " ") {
				t.Errorf("the page's command is %q", command)
			}
			if want := "^" + strings.ReplaceAll(regexp.QuoteMeta(shown), "…\n", `(.*\n)*`) + "$"; !regexp.MustCompile(want).MatchString(got.stdout) {
				t.Errorf("the page shows\n%sbut the command prints\n%s", shown, got.stdout)
			}
			expectHandout(t, plan, handouts[example.Folder])
			expectEnding(t, slices.Concat([]string{"check"}, checkArguments(example.Arguments, plan)), 0, "verdict feasible")
		})
	}
}

// checkArguments turns those of solve into those of check.
func checkArguments(solve []string, plan string) []string {
	arguments := []string{solve[0], plan}
	if solve = solve[1:]; solve[0][0] != '-' {
		arguments = append(arguments, "--with")
	}
	if at := slices.Index(solve, "--lottery"); at >= 0 {
		solve = slices.Concat(solve[:at], solve[at+2:])
	}
	return append(arguments, solve...)
}

func expectHandout(t *testing.T, path string, want handout) {
	book, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rowsOf := func(sheet string) [][]string {
		rows, err := book.GetRows(sheet)
		if err != nil {
			t.Fatal(err)
		}
		return rows
	}
	own, lists, planned := rowsOf("your table"), rowsOf("by machine"), map[string]string{}
	for _, row := range rowsOf("plan")[1:] {
		planned[row[0]] = row[1]
	}
	machine := slices.Index(own[0], "assigned to")
	if !strings.HasPrefix(strings.Join(own[0], "|"), want.headers) || machine < 0 || len(own) != 1+want.jobs {
		t.Fatalf("the user's table has %d rows under %q", len(own)-1, own[0])
	}
	for _, row := range own[1:] {
		job := row[want.key]
		if len(row) <= machine || row[machine] != planned[job] {
			t.Fatalf("%q is not on %q, as the plan has it", row, planned[job])
		}
		// A list starts with its machine's name, above the headers.
		at := slices.IndexFunc(lists, func(listed []string) bool { return len(listed) > want.key && listed[want.key] == job })
		for at > 0 && (len(lists[at]) == 0 || lists[at][0] != own[0][0]) {
			at--
		}
		if at < 1 || lists[at-1][0] != planned[job] {
			t.Errorf("%s is not on the list of %s", job, planned[job])
		}
	}
}
