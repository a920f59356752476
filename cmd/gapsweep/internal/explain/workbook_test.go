package explain

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func answerTo(t *testing.T, spec gap.Spec, plan gap.Assignment) Answer {
	t.Helper()
	in, err := gap.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return Answer{Instance: in, Result: runfolder.Result{Problem: gap.Min, Status: gap.StatusFeasible, Assignment: plan}}
}

func TestAWorkbookCanBeHandedOut(t *testing.T) {
	const no, out = gap.Forbidden, gap.Unassigned
	names := []string{"Ann", "Bob", "Cy", "Di", "Ed", "Flo"}
	answer := answerTo(t, gap.Spec{
		JobNames: names, MachineNames: []string{"Chess", "Drama"}, Capacities: []int64{1, 3},
		Values: [][]int64{{1, 1, 1, 1, 1, 1}, {2, 2, 2, 2, 2, 2}}, Weights: [][]int64{{1, 1, 1, no, 1, 9}, {1, 1, no, no, 1, 9}},
		JobAttributes: []gap.Attribute{{Name: "Pupil", Cells: names}, {Name: "Machine", Cells: []string{"007", "=1+1", "1.10", "-2.5", "", ""}}},
		Rules: gap.Rules{
			UnassignedCosts: []int64{9}, Apart: [][]int{{1, 4}},
			Limits: []gap.Limit{{Name: "few", Max: new(int64(1)), Penalty: new(int64(3))}},
		},
	}, gap.Assignment{0, 1, out, out, out, out})
	answer.Start = gap.Assignment{1, 1, out, out, 0, out}
	var file bytes.Buffer
	if err := answer.WriteWorkbook(&file); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	if sheets := book.GetSheetList(); !slices.Equal(sheets[:3], []string{"plan", "loads", "summary"}) || sheets[book.GetActiveSheetIndex()] != "your table" {
		t.Errorf("the sheets are %q, and it opens at %d", sheets, book.GetActiveSheetIndex())
	}
	for sheet, want := range map[string]string{
		"plan":       "objective|bound|gap|Pupil|Machine (input)\nAnn|Chess|1|1|1|1||min|feasible||||Ann|007\n",
		"your table": "Pupil|Machine|assigned to|choice\nAnn|007|Chess|1\nBob|=1+1|Drama|2\nCy|1.10\nDi|-2.5\n",
		"by machine": "Chess|1 job of 1\nPupil|Machine\nAnn|007\n\nDrama|1 job of 3\n",
		"moves":      "job|from|to\nAnn|Drama|Chess\nEd|Chess|(none)\n",
		"exceeded":   "few||2|1|3\n",
		"summary":    "choices|first choice: 1, second: 1, third: 0, none: 4\n",
		"left out": "Cy|1.10|every machine that allows it is too full\nDi|-2.5|it is allowed on no machine\n" +
			`Ed||there is room on "Drama", but then jobs "Bob" and "Ed" are both on machine "Drama", but they must be apart` +
			"\nFlo||it is too large for every machine that allows it\n",
	} {
		rows, err := book.GetRows(sheet)
		got := ""
		for _, row := range rows {
			got += strings.Join(row, "|") + "\n"
		}
		if err != nil || !strings.Contains(got, want) {
			t.Errorf("the sheet %q is\n%s\nwant it to hold\n%s", sheet, got, want)
		}
	}
	if formula, err := book.GetCellFormula("your table", "B3"); formula != "" || err != nil {
		t.Errorf("a cell of the user's became the formula %q", formula)
	}
}

func TestALongAnswerIsSummedUp(t *testing.T) {
	const machines = 150
	plan := make(gap.Assignment, machines+1)
	for job := range machines {
		plan[job] = job
	}
	plan[machines] = 77
	answer := answerTo(t, gap.Spec{
		Jobs: len(plan), Capacities: slices.Repeat([]int64{4}, machines), WeightName: "cpu",
		Rules: gap.Rules{Resources: []gap.Resource{{Name: "RAM", Capacities: []int64{2}}}},
	}, plan)
	answer.Brief = true
	var text, svg strings.Builder
	if err := answer.WriteText(&text); err != nil || strings.Count(text.String(), "\n") > 45 {
		t.Errorf("got %v and\n%s", err, &text)
	}
	for _, want := range []string{"and 141 more jobs", "10 fullest of 150 machines", "cpu load", `in cpu: "77" 50%`, `in RAM: "77" 100%`} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("%q is missing from\n%s", want, &text)
		}
	}
	if err := answer.WriteSVG(&svg); err != nil || !strings.Contains(svg.String(), "18 fullest of 150 machines") || !strings.Contains(svg.String(), "77: cpu") {
		t.Errorf("got %v and\n%.2000s", err, &svg)
	}
	if height := answer.picture().height(); height > 1000 {
		t.Errorf("the picture is %v points tall", height)
	}
}

func TestOnlyJobsThatNothingTellsApartAreATie(t *testing.T) {
	spec := gap.Spec{Values: [][]int64{{1, 1}, {2, 2}}, Capacities: []int64{1, 1}}
	if note := answerTo(t, spec, gap.Assignment{0, 1}).TieNote(); !strings.Contains(note, `"0" and "1"`) {
		t.Errorf("got %q", note)
	}
	spec.Rules.Pinned = map[int]int{0: 0}
	if note := answerTo(t, spec, gap.Assignment{0, 1}).TieNote(); note != "" {
		t.Errorf("got %q", note)
	}
}
