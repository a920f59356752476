package save

import (
	"bufio"
	"errors"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestLimitsAndCostsAreWrittenInTheUsersUnits(t *testing.T) {
	in, err := gap.New(gap.Spec{
		JobNames: []string{"a", "b"}, MachineNames: []string{"M"}, Capacities: []int64{90},
		Values: [][]int64{{100, 250}}, ValueDecimals: 2, Weights: [][]int64{{15, 20}}, WeightDecimals: 1,
		Rules: gap.Rules{
			Start: gap.Assignment{0, gap.Unassigned}, MoveCosts: []int64{50, 0}, UnassignedCosts: []int64{gap.Forbidden, 700},
			Limits: []gap.Limit{{Name: "Overtime", Of: gap.OfWeight, Jobs: []int{1}, EachMachine: true, Max: new(int64(25)), Penalty: new(int64(3))}},
			Goals:  []gap.Goal{gap.GoalMoves, gap.GoalObjective},
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	w := bufio.NewWriter(&text)
	JSON(w, in, gap.Min)
	if err := errors.Join(tabular.WriteStacked(w, ",", Tables(in, gap.Min)), w.Flush()); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`"move_cost": [0.5, 0]`, `"unassigned_costs": [null, 7]`, `"goals": ["moves", "objective"]`,
		`{"name": "Overtime", "of": "weight", "jobs": ["b"], "each_machine": true, "max": 2.5, "penalty": 0.3}`,
		"move cost,unassigned costs\na,M,1,1.5,9,0.5,\nb,M,2.5,2,9,0,7\n", "Overtime,weight,yes,,2.5,0.3,b,\n", "goals\nmoves\nobjective\n",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("%q is not in\n%s", want, text.String())
		}
	}
}
