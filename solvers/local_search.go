package solvers

import (
	"context"
	"math"

	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// localSearch is section 2.3 of the paper, after Fleischer, Goemans, Mirrokni and
// Sviridenko (2006), with exact knapsacks (β = 1). It takes at most n ln(1/ε) rounds
// of m knapsacks each.
//
// It departs from the printed step (b), which values S_i at c_i(S_i) and so overlooks
// what the other machines lose. The gain here is w_i(S_i) − c_i(F_i).
var localSearch = Algorithm{
	Name:       "local-search",
	Summary:    "repeatedly repacks the machine that gains most from a knapsack",
	Problems:   []gap.Problem{gap.Max},
	Guarantee:  "1/2 − ε of the optimum",
	Ratio:      0.5 - DefaultEpsilon,
	Parameters: []Parameter{epsilonParameter},
	Run:        runLocalSearch,
}

var epsilonParameter = Parameter{
	Name: "epsilon", Summary: "the ε of the guarantee", Min: 1e-12, Max: 0.999, Log: true, Default: parameter.Number(DefaultEpsilon),
}

func runLocalSearch(ctx context.Context, task *Task) error {
	current := newPacking(ctx, task)
	current.offer()
	defer current.offer()
	m, columns := current.model, current.model.Columns()
	// A machine's best set holds until one of the jobs that it could take moves.
	sets, gains, known := make([][]int, m.Machines), make([]int64, m.Machines), make([]bool, m.Machines)
	for range int(math.Ceil(float64(m.Jobs) * -math.Log(task.epsilon))) {
		// Steps (a) to (c): find the machine that gains most. Of equals, the lowest wins.
		best := 0
		for i := range m.Machines {
			if !known[i] {
				if err := ctx.Err(); err != nil {
					return err
				}
				items, gain := current.bestSet(i)
				sets[i], gains[i], known[i] = append(sets[i][:0], items...), gain, true
			}
			if gains[i] > gains[best] {
				best = i
			}
		}
		// Step (d). With no gain, every later round would be the same as this one.
		if gains[best] <= 0 {
			break
		}
		for _, j := range current.replace(best, sets[best]) {
			for _, pair := range columns.Of(j) {
				known[pair.Machine] = false
			}
		}
	}
	return nil
}
