package shape

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Counting proves what the numbers of jobs, places and machines show by themselves.
var Counting = schedule.Method{
	Name: "counting", Summary: "bounds from the numbers of jobs, places and machines", First: true, Proves: true,
	Start: func(s *schedule.State) *schedule.Run {
		return schedule.Once(0, func() work.Units {
			m := s.Model
			needed, goesOn := fewestMachines(m), func() bool { return s.Ctx.Err() == nil } // each test is a pass
			if needed > m.Machines || goesOn() && m.HasStrandedJob() || goesOn() && (placesOf(s).ruleOut(m) || asksTooMuch(m, needed)) {
				s.Recorder.ProveInfeasible()
			} else if goesOn() {
				s.Recorder.RaiseBound(float64(m.LeastCost() + leastOpening(m, needed)))
			}
			return work.Items(3 * m.Resources() * (m.Pairs() - m.Repeats()))
		})
	},
}

// fewestMachines returns how many machines the jobs that must be placed need in some resource, were
// they the largest and each job at its lightest. It is more than there are if all are not enough.
func fewestMachines(m *model.Model) (needed int) {
	for r := 0; r < m.Resources() && (!m.Optional || m.Required != nil); r++ {
		rooms := make([]int64, m.Machines)
		for i := range rooms {
			rooms[i] = m.Resource(r, i).Most
		}
		slices.Sort(rooms)
		var spare int64
		for j, weight := range extremeWeights(m, r, 1) {
			if m.MaySkip(j) {
				continue
			}
			for ; spare < weight && len(rooms) > 0; rooms = rooms[:len(rooms)-1] {
				spare += rooms[len(rooms)-1]
			}
			if spare -= weight; spare < 0 {
				return m.Machines + 1
			}
		}
		needed = max(needed, m.Machines-len(rooms))
	}
	return needed
}

// leastOpening returns the opening costs of so many of the cheapest machines.
func leastOpening(m *model.Model, machines int) int64 {
	if m.Rules == nil {
		return 0
	}
	return sum(slices.Sorted(slices.Values(m.Rules.Opening))[:machines])
}

// extremeWeights returns each job's lightest weight in a resource, or under the sign −1 its heaviest.
func extremeWeights(m *model.Model, resource int, sign int64) []int64 {
	extremes := slices.Repeat([]int64{max(0, sign*gap.MaxWeightSum)}, m.Jobs)
	for _, group := range m.Alike() {
		jobs := m.Rows[group[0]].Job
		for k, weight := range m.Resource(resource, int(group[0])).Weight {
			if sign*weight < sign*extremes[jobs[k]] {
				extremes[jobs[k]] = weight
			}
		}
	}
	return extremes
}

// asksTooMuch reports whether the minimums of so many machines are more than the jobs can give, as
// when 101 people must form teams of 4. A tree would try every set of machines.
func asksTooMuch(m *model.Model, machines int) bool {
	for r := 1; r < m.Resources(); r++ {
		leasts := slices.Sorted(slices.Values(m.Rules.Sides[r-1].Least))
		if asked := cappedSum(leasts[:machines]); asked > 0 && asked > cappedSum(extremeWeights(m, r, -1)) {
			return true
		}
	}
	return false
}

func cappedSum(numbers []int64) (sum int64) {
	for _, number := range numbers {
		sum += min(number, gap.MaxWeightSum-sum)
	}
	return sum
}
