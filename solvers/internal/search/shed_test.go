package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// teams lets each machine have no job, or from least to most.
func teams(machines, jobs int, least, most int64) *model.Model {
	m := roomyModel(rand.New(rand.NewPCG(1, 0)), machines, jobs)
	side := model.Side{Least: slices.Repeat([]int64{least}, machines), Most: slices.Repeat([]int64{most}, machines)}
	for _, row := range m.Rows {
		side.Weight = append(side.Weight, row.Weight)
	}
	m.Rules.Sides, m.Rules.IfUsed = []model.Side{side}, slices.Repeat([]bool{true}, machines)
	return m
}

func TestTheSearchClosesMachinesThatCannotAllBeFilled(t *testing.T) {
	m, found := teams(30, 400, 20, 30), model.NewRecorder(nil)
	runAll(t, m, found, 0, 30_000_000)
	// On 20 machines a job's cheapest costs 48 on average, and on one machine 500.
	if best, cost := found.Best(); best == nil || cost > 60*400 {
		t.Errorf("the cost is %d", cost)
	}
}
