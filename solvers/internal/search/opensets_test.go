package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// facilities scatters machines and jobs over a square. A quarter of the machines hold all jobs.
func facilities(seed uint64, machines, jobs int) *model.Model {
	random := rand.New(rand.NewPCG(seed, 0))
	m := &model.Model{Machines: machines, Jobs: jobs, Rules: &model.Rules{IfUsed: make([]bool, machines)}}
	x, y, demand := make([]float64, jobs), make([]float64, jobs), make([]int64, jobs)
	for j := range jobs {
		x[j], y[j], demand[j] = random.Float64(), random.Float64(), 5+random.Int64N(31)
	}
	for range machines {
		capacity := int64(20*jobs/machines) * (2 + random.Int64N(5))
		row, siteX, siteY := model.NewRow(jobs), random.Float64(), random.Float64()
		for j := range jobs {
			row.Add(j, int64(10*float64(demand[j])*math.Hypot(x[j]-siteX, y[j]-siteY)), demand[j])
		}
		m.Rows, m.Capacity = append(m.Rows, row), append(m.Capacity, capacity)
		m.Rules.Opening = append(m.Rules.Opening, 2*capacity+random.Int64N(400))
	}
	return m
}

func TestTheSearchFindsWhichMachinesToOpenWithNoProof(t *testing.T) {
	for seed := range uint64(3) {
		m := facilities(seed, 30, 90)
		proof, found := model.NewRecorder(nil), model.NewRecorder(nil)
		exact.New(t.Context(), m, proof, nil).Advance(200_000_000)
		runAll(t, m, found, seed, 100_000_000)
		best, cost := found.Best()
		if evaluated, feasible := m.Evaluate(best); !feasible || evaluated != cost || float64(cost) > 1.01*proof.Bound() {
			t.Errorf("seed %d: the cost is %d, evaluated as %d, and the bound %.0f", seed, cost, evaluated, proof.Bound())
		}
	}
}
