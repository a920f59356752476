// Package restate turns an instance with rules into a model, in which every rule is a sum over
// chosen pairs. What is not such a sum is restated away:
//
//   - Jobs that stay together become one job, with the sums of their costs and weights.
//   - A job's cost of moving is paid up front, and comes off the pair that leaves it where it is.
//   - Its cost of staying out is paid up front, and comes off all its pairs.
//   - A pinned job is placed, and the model is what is left around it.
//
// So an instance's cost is the model's cost plus a constant, solution for solution.
package restate

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// Question is an instance to be solved, and where the answers go.
type Question struct {
	Instance *gap.Instance
	// Under gap.Makespan the only costs are those of moves and of soft limits.
	Problem gap.Problem
	// LoadLimit lowers every capacity that is above it.
	LoadLimit int64
	// Known, if not nil, is an assignment to go on from. It need not be feasible.
	Known gap.Assignment
	// OnSolution and OnBound are told of improvements, one call at a time. The bound is
	// on the instance's cost, and is +∞ if there is no solution.
	OnSolution func(gap.Assignment)
	OnBound    func(float64)
}

// Solve hands a solver the question's model, and a recorder that passes on what it is told,
// in the instance's terms. Where pins decide everything, the solver is not called.
func (q Question) Solve(solver func(*model.Model, *model.Recorder) error) error {
	r := newRestatement(q)
	if r.model == nil {
		q.OnBound(math.Inf(1))
		return nil
	}
	recorder := model.NewRelay(
		func(part gap.Assignment) { q.OnSolution(r.lift(part)) },
		// Rounding cannot carry the sum past a whole number, so it stays a bound.
		func(bound float64) { q.OnBound(bound + float64(r.model.Constant)) },
	)
	if q.Known != nil || r.model.Jobs == 0 {
		r.model.Start = r.lower(q.Known)
		if cost, feasible := r.model.Evaluate(r.model.Start); feasible {
			recorder.Offer(r.model.Start, cost)
		}
	}
	if r.sampledBound != nil {
		q.OnBound(float64(*r.sampledBound))
		recorder = recorder.WithoutBounds()
	}
	switch {
	case r.model.Jobs > 0:
		return solver(r.model, recorder)
	case recorder.Cost() == model.NoSolution:
		recorder.ProveInfeasible()
	default:
		recorder.RaiseBound(float64(recorder.Cost()))
	}
	return nil
}

type restatement struct {
	model  *model.Model // nil if the pins cannot hold
	groups groups
	// pins holds each group's machine, if it has to be on one. The others are the model's jobs.
	pins gap.Assignment
	free []int
	// sampledBound is set if pairs were left out to save memory. The model then proves nothing.
	sampledBound *int64
}

func newRestatement(q Question) restatement {
	in := q.Instance.For(q.Problem)
	rules := in.Rules()
	r := restatement{groups: newGroups(in.Jobs(), rules.Together)}
	r.pins = gap.NewAssignment(r.groups.count())
	for job, machine := range rules.Pinned {
		g := r.groups.of[job]
		if r.pins[g] != gap.Unassigned && r.pins[g] != machine {
			return r
		}
		r.pins[g] = machine
	}
	b := merger{in: in, rules: rules, problem: q.Problem, groups: r.groups, pins: r.pins}
	whole := b.model(q.LoadLimit)
	r.model, r.sampledBound = whole, b.sampledBound
	for g, machine := range r.pins {
		if machine == gap.Unassigned {
			r.free = append(r.free, g)
		}
	}
	if len(r.free) < whole.Jobs {
		if r.model = whole.Part(upTo[int](whole.Machines), r.free, r.pins); r.model == nil {
			return r
		}
		pinned, _ := whole.Evaluate(r.pins)
		twice, _ := r.model.Evaluate(gap.NewAssignment(len(r.free))) // penalties that both count
		r.model.Constant = whole.Constant + pinned - twice
	}
	simplify(r.model)
	return r
}

// upTo returns 0, 1, … up to length − 1.
func upTo[T int | int32](length int) []T {
	numbers := make([]T, length)
	for k := range numbers {
		numbers[k] = T(k)
	}
	return numbers
}

// lift turns a solution of the model into one of the instance.
func (r *restatement) lift(part gap.Assignment) gap.Assignment {
	homes := slices.Clone(r.pins)
	for k, g := range r.free {
		homes[g] = part[k]
	}
	assignment := make(gap.Assignment, len(r.groups.of))
	for job, g := range r.groups.of {
		assignment[job] = homes[g]
	}
	return assignment
}

// lower is the reverse of lift. It leaves a job out if the model does not list its pair.
func (r *restatement) lower(assignment gap.Assignment) gap.Assignment {
	part := gap.NewAssignment(len(r.free))
	for k, g := range r.free {
		if machine := assignment[r.groups.first[g]]; machine != gap.Unassigned && r.model.Usable(machine, k) {
			part[k] = machine
		}
	}
	return part
}
