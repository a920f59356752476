package restate

import (
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

const (
	// mostCopiedPairs is how many pairs alike machines may get of their own: 130 MB of costs, and
	// three times that in an index.
	mostCopiedPairs = 1 << 24
	// Past that, a job keeps its own machine and about sampledMachines of each set of alike ones.
	sampledMachines = 24
)

// followPlan gives each machine that has jobs in the plan to start from its own rows, of the tables
// that tell those jobs from others.
func (b *merger) followPlan(m *model.Model) {
	sampled := m.Repeats() > mostCopiedPairs
	if sampled {
		b.sampledBound = new(m.Constant + m.LeastCost())
	}
	own, alike := make([][]int, m.Machines), map[*model.Row]float64{}
	for job, i := range b.rules.Start {
		if i != gap.Unassigned {
			own[i], m.Constant = append(own[i], job), m.Constant+b.in.MoveCost(job)
		}
	}
	for _, row := range m.Rows {
		alike[row]++
	}
	for i, row := range m.Rows {
		jobs := row.Job
		if sampled {
			jobs = b.sample(i, jobs, own[i], alike[row]/sampledMachines)
		} else if own[i] == nil {
			continue
		}
		for _, t := range b.tables {
			if t.atHome == nil {
				continue
			}
			t.rows[i] = slices.Clone(t.rows[i])
			for _, job := range own[i] {
				if item, listed := slices.BinarySearch(jobs, b.groups.of[job]); listed {
					t.rows[i][item] += t.atHome(job)
				}
			}
		}
		m.Rows[i] = &model.Row{Job: jobs, Cost: b.tables[0].rows[i], Weight: b.tables[1].rows[i]}
	}
}

// sample keeps a machine's own and pinned groups, and about one in so many of the others, and returns them.
func (b *merger) sample(machine int, groups []int32, own []int, oneIn float64) (kept []int32) {
	random := rand.New(rand.NewPCG(uint64(machine), 0))
	var items []int
	for item := int(random.Float64() * oneIn); item < len(groups); item += 1 + int(random.ExpFloat64()*max(0, oneIn-1)) {
		items = append(items, item)
	}
	for job, pin := range b.rules.Pinned {
		if pin == machine {
			own = append(slices.Clip(own), job)
		}
	}
	for _, job := range own {
		if item, listed := slices.BinarySearch(groups, b.groups.of[job]); listed {
			items = append(items, item)
		}
	}
	slices.Sort(items)
	items = slices.Compact(items)
	for _, t := range b.tables {
		t.rows[machine] = pick(t.rows[machine], items)
	}
	return pick(groups, items)
}

func pick[T int32 | int64](entries []T, items []int) []T {
	picked := make([]T, len(items))
	for k, item := range items {
		picked[k] = entries[item]
	}
	return picked
}
