package solvers

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/colgen"
)

// configLPDerandomized is configLP by the method of conditional expectations: each machine
// in turn takes the set that gives the best expected result if the later ones still draw.
// The expectation never falls, so the answer is at least configLP's mean.
var configLPDerandomized = Algorithm{
	Name:      "config-lp-derandomized",
	Summary:   "config-lp with each draw replaced by its best choice in expectation",
	Problems:  []gap.Problem{gap.Max},
	Guarantee: "1 − 1/e of the configuration LP's value",
	Ratio:     1 - 1/math.E,
	Run:       runConfigLPDerandomized,
}

func runConfigLPDerandomized(ctx context.Context, task *Task) error {
	solution, err := task.configurationLP(ctx)
	if solution == nil {
		return err
	}
	lotteries := lotteriesOf(task.Instance, solution)
	chosen := make([][]int, len(solution))
	for i, configurations := range solution {
		bestGain := math.Inf(-1)
		for _, configuration := range configurations {
			var gain float64
			for _, j := range configuration.Jobs {
				gain += lotteries[j].expectedWith(i, 1) - lotteries[j].expectedWith(i, 0)
			}
			if gain > bestGain {
				chosen[i], bestGain = configuration.Jobs, gain
			}
		}
		for _, configuration := range configurations {
			for _, j := range configuration.Jobs {
				lotteries[j].settle(i, 0)
			}
		}
		for _, j := range chosen[i] {
			lotteries[j].settle(i, 1)
		}
	}
	task.Offer(keepBestCopies(task.Instance, chosen))
	return err
}

// A lottery lists the machines that may draw one job, by falling value.
type lottery []ticket

type ticket struct {
	machine       int
	value, chance float64
}

func lotteriesOf(in *gap.Instance, solution colgen.Solution) []lottery {
	lotteries := make([]lottery, in.Jobs())
	for i, configurations := range solution {
		for _, configuration := range configurations {
			for _, j := range configuration.Jobs {
				if last := len(lotteries[j]) - 1; last >= 0 && lotteries[j][last].machine == i {
					lotteries[j][last].chance += configuration.Share
				} else {
					lotteries[j] = append(lotteries[j], ticket{i, float64(in.Value(i, j)), configuration.Share})
				}
			}
		}
	}
	for _, tickets := range lotteries {
		slices.SortStableFunc(tickets, func(a, b ticket) int { return cmp.Compare(b.value, a.value) })
	}
	return lotteries
}

// expectedWith returns the job's expected value if one machine had another chance to draw it.
func (l lottery) expectedWith(machine int, chance float64) float64 {
	expected, undrawn := 0.0, 1.0
	for _, t := range l {
		if t.machine == machine {
			t.chance = chance
		}
		expected += float64(undrawn * t.chance * t.value)
		undrawn *= 1 - t.chance
	}
	return expected
}

func (l lottery) settle(machine int, chance float64) {
	l[slices.IndexFunc(l, func(t ticket) bool { return t.machine == machine })].chance = chance
}
