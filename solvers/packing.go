package solvers

import (
	"context"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
)

// packing is a feasible solution of max-GAP that changes one machine at a time.
type packing struct {
	in         *gap.Instance
	assignment gap.Assignment
	knapsack   knapsack.Solver

	marginals, weights []int64 // scratch
}

func newPacking(ctx context.Context, in *gap.Instance, start gap.Assignment) *packing {
	return &packing{
		in: in, assignment: start, knapsack: knapsack.Solver{Done: ctx.Done()},
		marginals: make([]int64, in.Jobs()), weights: make([]int64, in.Jobs()),
	}
}

// bestSet solves the machine's knapsack for the marginal values w_ij: what a job is
// worth here, less what it is worth on the other machine that holds it. It returns the
// set S_i, valid until the next call, and the gain w_i(S_i) − c_i(F_i) of taking it.
func (p *packing) bestSet(machine int) (jobs []int, gain int64) {
	var held int64
	for j, holder := range p.assignment {
		p.marginals[j], p.weights[j] = p.in.Value(machine, j), p.in.Weight(machine, j)
		if holder == machine {
			held += p.in.Value(machine, j)
		} else if holder != gap.Unassigned {
			p.marginals[j] -= p.in.Value(holder, j)
		}
	}
	value, jobs := p.knapsack.Solve(p.marginals, p.weights, p.in.Capacity(machine))
	return jobs, value - held
}

// replace makes jobs the machine's whole set, taking them from the other machines.
func (p *packing) replace(machine int, jobs []int) {
	for j, holder := range p.assignment {
		if holder == machine {
			p.assignment[j] = gap.Unassigned
		}
	}
	for _, j := range jobs {
		p.assignment[j] = machine
	}
}
