package session

import (
	"bytes"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

func workshop(t *testing.T) Command {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"-costs.csv":       "job,machine,cost,hours\nShaft,Lathe,4,5\nShaft,Mill,7,5\nGear,Lathe,3,5\nGear,Mill,9,5\nBolt,Lathe,1,5\n",
		"our machines.csv": "machine,capacity\nLathe,10\nMill,10\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Command{Files: []string{"-costs.csv", "our machines.csv"}}
}

func TestEveryOptionChangesTheTask(t *testing.T) {
	plain, _ := Command{Files: []string{"a"}}.task(nil)
	for _, option := range options {
		changed, err := Command{Files: []string{"a"}, Flags: []Flag{{option.Name, option.Example}}}.task(nil)
		if err != nil || reflect.DeepEqual(changed, plain) {
			t.Errorf("%s %s changes nothing: %v", option.Name, option.Example, err)
		}
	}
}

func TestFromReadingToTheWorkbook(t *testing.T) {
	c, s := workshop(t), Session{OnProgress: func(string) {}}
	if reply := s.Handle(t.Context(), Request{Kind: "save"}); !strings.Contains(reply.Error, "no plan") {
		t.Errorf("before a plan: %+v", reply)
	}
	c.Flags = []Flag{{"--pin", "Gear=Mill"}, {"--limit", "machines <= 2"}}
	const line = "gapsweep solve ./-costs.csv 'our machines.csv' --pin Gear=Mill --limit 'machines <= 2' --output plan.xlsx"
	if reading := Read(c); reading.Fault != "" || reading.Command != line || !slices.Equal(reading.Machines, []string{"Lathe", "Mill"}) {
		t.Errorf("got %+v", reading)
	}
	plan := s.Handle(t.Context(), Request{Kind: "solve", Command: c}).Plan
	if plan == nil || plan.Status != gap.StatusOptimal {
		t.Fatalf("got %+v", plan)
	}
	want := [][]string{{"job", "assigned to", "cost", "hours"}, {"Shaft", "Lathe", "4", "5"}, {"Gear", "Mill", "9", "5"}, {"Bolt", "Lathe", "1", "5"}}
	if got := plan.Tables[0].Rows; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if reply := s.Handle(t.Context(), Request{Kind: "why", Question: "Bolt=Mill"}); !strings.Contains(reply.Why, "not allowed") {
		t.Errorf("why: %+v", reply)
	}
	if reply := s.Handle(t.Context(), Request{Kind: "save", Format: "xlsx"}); !bytes.HasPrefix(reply.File, []byte("PK")) {
		t.Errorf("the workbook: %.100v", reply)
	}
}

func TestThePlanHasTheUsersOwnColumns(t *testing.T) {
	c, s := workshop(t), Session{OnProgress: func(string) {}}
	if err := os.WriteFile(c.Files[0], []byte("Order,Customer,hours\nShaft,Ada,6\nGear,Bo,6\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	c.Flags = []Flag{{"--problem", "makespan"}, {"--pin", "Gear=Lathe"}}
	reply := s.Handle(t.Context(), Request{Kind: "solve", Command: c})
	want := [][]string{{"Order", "assigned to", "Customer", "hours"}, {"Shaft", "Mill", "Ada", "6"}, {"Gear", "Lathe", "Bo", "6"}}
	if reply.Plan == nil || !reflect.DeepEqual(reply.Plan.Tables[0].Rows, want) {
		t.Errorf("got %+v, %q", reply.Plan, reply.Error)
	}
}

func TestFaultsNameTheirCause(t *testing.T) {
	c := workshop(t)
	for flag, cause := range map[Flag]string{
		{"--pin", "Bolt=Mill"}: "is not allowed on", {"--pin", "Bolt"}: "--pin is", {"--lottery", "x"}: "a whole number",
		{"--word", "maybe"}: "with = between", {"--layout", "gone.yaml"}: "gone.yaml", {"--problem", "least"}: "unknown problem",
	} {
		if c.Flags = []Flag{flag}; !strings.Contains(Read(c).Fault, cause) {
			t.Errorf("%v: got %q, want %q", flag, Read(c).Fault, cause)
		}
	}
	c.Files, c.Flags = c.Files[:1], nil
	asksForCapacity := func(a Answer) bool { return a.Open && a.Flags[0] == Flag{"--capacity", "N"} }
	if reading := Read(c); !slices.ContainsFunc(reading.Answers, asksForCapacity) || len(reading.Parts) != 4 {
		t.Errorf("without capacities: %+v", reading)
	}
}
