package lagrange

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// The first three machines hold the demand with nothing to spare. Large weights coarsen the row.
func TestMachinesMayCloseIfTheRestHoldTheDemand(t *testing.T) {
	const machines, jobs = 6, 9
	for seed := range uint64(90) {
		random, scale := rand.New(rand.NewPCG(seed, 4)), []int64{1, 1e4, 1e13}[seed%3]
		row := model.NewRow(jobs)
		m := &model.Model{Machines: machines, Jobs: jobs, Rows: slices.Repeat([]*model.Row{row}, machines), Capacity: make([]int64, machines)}
		m.Rules = &model.Rules{IfUsed: make([]bool, machines), Opening: slices.Repeat([]int64{1}, machines)}
		var demand int64
		for j := range jobs {
			weight := 5*scale + random.Int64N(4*scale)
			row.Add(j, 0, weight)
			demand, m.Capacity[j%3], m.Capacity[3+j/3] = demand+weight, m.Capacity[j%3]+weight, m.Capacity[3+j/3]+weight
		}
		n := NewRoot(m, make([]float64, machines), 14)
		n.RequireCover(m)
		for closed := range uint64(1) << machines {
			spare, items := demand, slices.Collect(members([]uint64{closed}))
			for _, i := range items {
				spare -= m.Capacity[i]
			}
			if allowed := isPacking(n, &n.Bins[machines], items); allowed != (spare >= 0) && (!allowed || -spare > demand/1000) {
				t.Fatalf("seed %d: closing %v leaves %d to spare; allowed: %t", seed, items, spare, allowed)
			}
		}
	}
}
