package header

import (
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestUsualWords(t *testing.T) {
	for want, headers := range map[layout.Role]string{
		layout.Job:       "Task ID|student|paper_id|VM|Auftrag",
		layout.Machine:   "warehouse|Depot|host|Reviewer name|workers",
		layout.Value:     "Unit cost (€)|distance_km|rank|shippingCost|affinity",
		layout.Weight:    "Duration (min)|duration_min|ram_gb|task_sizes|kg",
		layout.Capacity:  "max_volume|Hours available|Seats|total_size_max|cpu_cap",
		layout.MaxJobs:   "max jobs|Max papers|job limit|maxTasks",
		layout.MinJobs:   "min_jobs|Minimum students",
		layout.MinLoad:   "min hours|hours_min|min_load",
		layout.IfUsed:    "minimums_if_used",
		layout.Opening:   "fixed cost|opening_costs|Rent|Fixkosten",
		layout.Count:     "Number available|number of trucks|machine count",
		layout.MoveCost:  "move_cost|Switching cost",
		layout.Quantity:  "Qty|quantities|copies",
		layout.PerJob:    "reviews needed|machines_per_job|Staff needed",
		layout.Pinned:    "pinned to|Fixed machine|locked",
		layout.Start:     "current|Previous nurse",
		layout.Allowed:   "Eligible|allowed machines",
		layout.Forbidden: "excluded|not allowed|Not on",
		layout.Together:  "Must be with|together group|same machine",
		layout.Apart:     "anti-affinity group|Keep apart|Not with|conflicts",
		"":               "Job 1|colour|Start date|Lock door|group",
	} {
		for text := range strings.SplitSeq(headers, "|") {
			if got := new(Glossary).Interpret(text).Role; got != want {
				t.Errorf("%q means %q, want %q", text, got, want)
			}
		}
	}
}

func TestAWeightAndItsCapacityNameOneResource(t *testing.T) {
	for weight, capacity := range map[string]string{"volume": "max_volume", "RAM (GB)": "memory limit", "cpu_request": "vCPU capacity"} {
		if w, c := interpret(weight), interpret(capacity); w.Resource == "" || w.Resource != c.Resource {
			t.Errorf("%q is of %q, and %q of %q", weight, w.Resource, capacity, c.Resource)
		}
	}
}

func TestGivenRolesBeatTheUsualWords(t *testing.T) {
	var g Glossary
	for text, role := range map[string]string{"cost": "weight:money", "Punkte": "profit", "Absent": "job"} {
		if err := g.Give(text, role, "--column"); err != nil {
			t.Fatal(err)
		}
	}
	if m := g.Interpret(" COST"); m.Role != layout.Weight || m.Resource != "money" {
		t.Errorf("cost means %+v", m)
	}
	if m := g.Interpret("punkte"); m.Role != layout.Value || m.Implied != gap.Max {
		t.Errorf("Punkte means %+v", m)
	}
	if unseen := g.Unseen(""); len(unseen) != 1 || !strings.Contains(unseen[0], "Absent") {
		t.Errorf("not met: %q", unseen)
	}
	if err := g.Give("x", "max-job", "--column"); err == nil || !strings.Contains(err.Error(), "max-jobs") {
		t.Errorf("a misspelled role gives %v", err)
	}
}
