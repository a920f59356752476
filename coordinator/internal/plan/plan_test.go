package plan

import (
	"fmt"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/runfolder"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestMissingTasksComeExpensiveFirst(t *testing.T) {
	instances, err := catalog.New()
	must(t, err)
	defer func() { must(t, instances.Close()) }()
	for _, jobs := range []int{3, 9} {
		for in, err := range (generate.Spec{Type: "c", Machines: 2, Jobs: jobs}).Instances() {
			must(t, err)
			must(t, instances.Add(in, "c"))
		}
	}
	must(t, instances.Seal())
	p, err := New(instances, []*Step{
		{Algorithm: "random", Seeds: 2}, {Algorithm: "exact", Long: true, Reference: true}, {Algorithm: "own", Lane: "own"},
	})
	must(t, err)
	done, planned := p.Find(0, runfolder.Result{Algorithm: "random", Seed: new(int64(1))}, false)
	if !planned || !p.Settle(done) || p.Settle(done) {
		t.Error("a planned task should settle once")
	}
	for _, other := range []runfolder.Result{{Algorithm: "random", Seed: new(int64(3))}, {Algorithm: "random"}, {Algorithm: "exact"}} {
		if _, planned := p.Find(0, other, false); planned {
			t.Errorf("%+v is not in the plan", other)
		}
	}

	var got []string
	for task := range p.Missing("") {
		got = append(got, fmt.Sprint(task.Step.Algorithm, " ", task.Instance, " ", task.Seed))
	}
	if want := []string{"exact 1 0", "exact 0 0", "random 1 1", "random 1 2", "random 0 2"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if results, references := p.CountMissing(); results != 5 || references != 2 {
		t.Errorf("%d results and %d references are missing, want 5 and 2", results, references)
	}
}
