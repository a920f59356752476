package limit

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func cluster(tb testing.TB) *gap.Instance {
	tb.Helper()
	in, err := gap.New(gap.Spec{
		JobNames: []string{"a", "b", "c"}, MachineNames: []string{"P", "Q", "R"}, WeightName: "Hours",
		Values: [][]int64{{1, 2, 3}}, Weights: [][]int64{{10, 20, 35}}, Capacities: []int64{100, 100, 50}, WeightDecimals: 1,
		JobAttributes: []gap.Attribute{
			{Name: "Service", Cells: []string{"web", " Web", ""}}, {Name: "Price", Cells: []string{"1.5", "", "2"}},
			{Name: "Tag", Cells: []string{"", "", ""}}, {Name: "Time", Cells: []string{"1", "2", "3.5"}},
		},
		MachineAttributes: []gap.Attribute{
			{Name: "Time", Cells: []string{"10", "10", "5"}},
			{Name: "Zone", Cells: []string{"x", "x", "y"}}, {Name: "Zone limit", Cells: []string{"2", "", "1"}},
			{Name: "Seats, per day", Cells: []string{"1", "2", "1"}}, {Name: "Tag", Cells: []string{"", "", ""}},
		},
	})
	if err != nil {
		tb.Fatal(err)
	}
	return in
}

func TestTextsBecomeLimits(t *testing.T) {
	for text, want := range map[string]string{
		"machines = 2": `{"of":"machines","min":2,"max":2}`,
		"moves≤1":      `{"of":"moves","max":1}`,
		"jobs per service, zone <= 1": `{"jobs":["a","b"],"machines":["P","Q"],"of":"jobs","max":1}` +
			`{"jobs":["a","b"],"machines":["R"],"of":"jobs","max":1}`,
		"jobs per Zone <= Zone limit": `{"machines":["P","Q"],"of":"jobs","max":2}{"machines":["R"],"of":"jobs","max":1}`,
		`jobs per machine >= "Seats, per day"`: `{"machines":["P","R"],"of":"jobs","each_machine":true,"min":1}` +
			`{"machines":["Q"],"of":"jobs","each_machine":true,"min":2}`,
		"weight per machine <= 4.25 penalty 2.5": `{"of":"weight","each_machine":true,"max":4.25,"penalty":2.5}`,
		"hours per machine <= 4.25":              `{"of":"weight","each_machine":true,"max":4.2}`,
		"hours per zone <= 50%":                  `{"machines":["P","Q"],"of":"weight","max":10}{"machines":["R"],"of":"weight","max":2.5}`,
		"time <= 50%":                            `{"of":"weight","max":12.5}`,
		"price <= 3":                             `{"of":"Price","max":3}`,
	} {
		in, err := Apply(cluster(t), gap.Min, Request{Texts: []string{text}, Start: gap.Assignment{0, 0, 0}})
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		got := ""
		for _, given := range Describe(in, gap.Min) {
			given.Name = ""
			line, _ := json.Marshal(given)
			got += string(line)
		}
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestAPenaltyIsForEachOfTheUsersUnits(t *testing.T) {
	in, err := Apply(cluster(t), gap.Min, Request{Texts: []string{"hours per machine <= 4.25 penalty 2.5", "jobs per zone <= 1 penalty 0.1"}})
	if err != nil {
		t.Fatal(err)
	}
	// 6 of costs, 2.25 hours at 2.5, and 2 jobs at 0.1.
	verdict := gap.Check(in, gap.Min, gap.Assignment{0, 0, 0})
	const want = `the limit "hours per machine <= 4.25 penalty 2.5" sums weight to 6.5 on machine "P", which is 2.25 over its max of 4.25, at a cost of 5.625`
	if got := in.FormatValue(verdict.Objective); got != "11.825" || len(verdict.Exceeded) != 2 || verdict.Exceeded[0].Text != want {
		t.Errorf("got %s, with %+v", got, verdict.Exceeded)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	text := func(text string) Request { return Request{Texts: []string{text}} }
	for want, request := range map[string]Request{
		`did you mean "Service"`:    text("jobs per servce <= 1"),
		`did you mean "Zone limit"`: text("jobs per zone <= Zone limt"),
		`did you mean "Hours"`:      text("hourz <= 1"),
		"write job.tag or machine":  text("jobs per tag <= 1"),
		`"Tag" is empty`:            text("jobs per job.tag <= 1"),
		"which shares its limit":    text(`jobs per zone <= "Seats, per day"`),
		"use <=, >= or =":           text("jobs < 2"),
		"a part is missing":         text("jobs per <= 2"),
		"needs one of":              text("1 <= jobs <= 2"),
		"cannot be negative":        text("jobs <= -1"),
		"needs a plan to start":     text("moves <= 1"),
		"no sum of jobs":            text("jobs = 1.5"),
		`unknown column "%"`:        text("hours <= %"),
		"has none":                  text("jobs <= 50%"),
		`unknown machine "S"`:       {Given: []Given{{Machines: []string{"S"}, Max: "1"}}},
		"covers no job":             {Given: []Given{{Jobs: []string{}, Max: "1"}}},
		"neither a min nor a max":   {Given: []Given{{}}},
		`did you mean "worst"`:      {Goals: []string{"wrost"}},
	} {
		if _, err := Apply(cluster(t), gap.Min, request); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %s", request, err, want)
		}
	}
}

func TestApplyUndoesDescribe(t *testing.T) {
	for seed := range uint64(400) {
		problem := gaptest.Problems()[seed%4]
		in := gaptest.WithRules(t, seed, problem, gap.RuleLimits, gap.RuleResources, gap.RuleQuantities)
		spec := in.Spec()
		spec.Rules.Limits = nil
		bare, err := gap.New(spec)
		if err == nil {
			bare, err = Apply(bare, problem, Request{Given: Describe(in, problem), Start: in.Rules().Start})
		}
		if err != nil || bare.Hash() != in.Hash() {
			t.Fatalf("%s: %v", in.Name(), err)
		}
	}
}

func FuzzLimit(f *testing.F) {
	for _, text := range []string{
		"jobs per service, zone <= 2", "weight per machine <= 40 penalty 25", `price per "Zone" ≥ Zone limit penalty price`, "hours <= 85%",
	} {
		f.Add(text)
	}
	in := cluster(f)
	f.Fuzz(func(t *testing.T, text string) {
		limited, err := Apply(in, gap.Min, Request{Texts: []string{text}, Start: gap.Assignment{0, 1, 2}})
		if err != nil {
			return
		}
		// A limit can only add to a plan's cost.
		verdict := gap.Check(limited, gap.Min, gap.Assignment{0, 0, 1})
		if cost, err := json.Number(limited.FormatValue(verdict.Objective)).Float64(); err != nil || cost < 6 || len(limited.Rules().Limits) == 0 {
			t.Errorf("%q: the cost is %v, with %d limits", text, cost, len(limited.Rules().Limits))
		}
	})
}
