package solvers

import (
	"context"
	"math"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// localSearch is section 2.3 of the paper, after Fleischer, Goemans, Mirrokni and
// Sviridenko (2006), with exact knapsacks (β = 1). It takes at most n ln(1/ε) rounds
// of m knapsacks each.
//
// It departs from the printed step (b), which values S_i at c_i(S_i) and so overlooks
// what the other machines lose. The gain here is w_i(S_i) − c_i(F_i).
var localSearch = Algorithm{
	Name:      "local-search",
	Summary:   "repeatedly repacks the machine that gains most from a knapsack",
	Problems:  []gap.Problem{gap.Max},
	Guarantee: "1/2 − ε of the optimum",
	Ratio:     0.5 - DefaultEpsilon,
	Run:       runLocalSearch,
}

func runLocalSearch(ctx context.Context, task *Task) error {
	in := task.Instance
	current := newPacking(ctx, in, gap.NewAssignment(in.Jobs()))
	task.Offer(current.assignment)
	var bestJobs []int
	for range int(math.Ceil(float64(in.Jobs()) * -math.Log(task.epsilon))) {
		// Steps (a) to (c): find the machine that gains most. Of equals, the lowest wins.
		bestMachine, bestGain := 0, int64(0)
		for i := range in.Machines() {
			if err := ctx.Err(); err != nil {
				return err
			}
			if jobs, gain := current.bestSet(i); gain > bestGain {
				bestMachine, bestGain, bestJobs = i, gain, append(bestJobs[:0], jobs...)
			}
		}
		// Step (d). With no gain, every later round would be the same as this one.
		if bestGain == 0 {
			break
		}
		current.replace(bestMachine, bestJobs)
		task.Offer(current.assignment)
	}
	return nil
}
