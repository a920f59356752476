package why

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"strings"

	"github.com/gapsweep/gapsweep/internal/text/prose"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// ErrPlacement is in the error for a job, a machine or a plan that is not the instance's.
var ErrPlacement = errors.New("not a placement in a feasible plan of this instance")

// Alternative is the best plan that has a job on a given machine.
type Alternative struct {
	// Status is gap.StatusInfeasible if the rules forbid that, and Plan is then nil.
	Status gap.Status
	Plan   gap.Assignment
	// Losses says for each of the instance's Goals how much worse Plan is than the given plan.
	Losses []int64
	// Moved lists the other jobs that have another machine in Plan.
	Moved []int
	// Text says all that in lines, or which rules are in the way.
	Text string
}

// NotOn answers why a plan does not have a job on a machine. It solves again with the job, or one
// of its copies, there. Of equally good plans it takes the one that moves the fewest jobs, unless
// the instance counts moves from a start plan of its own.
func NotOn(ctx context.Context, in *gap.Instance, options solvers.Options, plan gap.Assignment, job, machine int) (Alternative, error) {
	options.Problem = cmp.Or(options.Problem, gap.Max)
	if job < 0 || job >= in.Jobs() || machine < 0 || machine >= in.Machines() || !gap.Check(in, options.Problem, plan).Feasible() {
		return Alternative{}, fmt.Errorf("job %d on machine %d: %w", job, machine, ErrPlacement)
	}
	p := placement{in: in, problem: options.Problem, plan: plan, job: job, machine: machine}
	switch {
	case p.holdsIn(plan):
		return Alternative{Status: gap.StatusOptimal, Plan: plan, Losses: make([]int64, len(in.Goals())), Text: p.names("%q is on %q already.")}, nil
	case !in.Allowed(machine, job):
		return Alternative{Status: gap.StatusInfeasible, Text: p.names("%q is not allowed on %q.")}, nil
	}
	forced, err := gap.New(p.forcing())
	if err != nil {
		return Alternative{}, err
	}
	options.Start, options.Certificate, options.OnProgress = plan, nil, nil
	result, err := solvers.Solve(ctx, forced, options)
	switch {
	case err != nil:
		return Alternative{}, err
	case result.Status == gap.StatusInfeasible:
		conflict, err := NoPlan(ctx, forced, options, result)
		return Alternative{Status: result.Status, Text: p.names("No plan has %q on %q.\n") + conflict.Text}, err
	case !result.Status.Solved():
		return Alternative{Status: result.Status, Text: p.names("No plan with %q on %q was found in the time, but there may be one.")}, nil
	}
	return p.compare(result), nil
}

type placement struct {
	in           *gap.Instance
	problem      gap.Problem
	plan         gap.Assignment
	job, machine int
}

func (p placement) names(format string) string {
	return fmt.Sprintf(format, p.in.JobName(p.job), p.in.MachineName(p.machine))
}

func (p placement) holdsIn(plan gap.Assignment) bool {
	for job, machine := range plan {
		if machine == p.machine && p.in.Origin(job) == p.in.Origin(p.job) {
			return true
		}
	}
	return false
}

func (p placement) forcing() gap.Spec {
	spec, job := p.in.CompactSpec(), p.in.Origin(p.job)
	r := &spec.Rules
	if _, pinned := r.Pinned[job]; pinned || copiesOf(*r, job) > 1 {
		r.Limits = append(r.Limits, gap.Limit{
			Name: p.in.JobName(p.job) + " on " + p.in.MachineName(p.machine), Jobs: []int{job}, Machines: []int{p.machine}, Min: new(int64(1)),
		})
	} else {
		if r.Pinned == nil {
			r.Pinned = map[int]int{}
		}
		r.Pinned[job] = p.machine
	}
	if r.Start == nil {
		r.Start, r.Goals = p.plan, append(p.in.Goals(), gap.GoalMoves)
	}
	return spec
}

func (p placement) values(plan gap.Assignment) []int64 {
	verdict := gap.Check(p.in, p.problem, plan)
	if verdict.Goals == nil {
		return []int64{verdict.Objective}
	}
	return verdict.Goals
}

func (p placement) compare(result solvers.Result) Alternative {
	a := Alternative{Status: result.Status, Plan: result.Assignment}
	before, after := p.values(p.plan), p.values(a.Plan)
	var changes []string
	for k, goal := range p.in.Goals() {
		loss := after[k] - before[k]
		if goal.Maximizes(p.problem) {
			loss = -loss
		}
		if a.Losses = append(a.Losses, loss); loss != 0 {
			changes = append(changes, p.describeChange(goal, before[k], after[k], loss))
		}
		// The added goal only chooses among equal plans, so it need not be proved.
		if k < len(result.Goals) && (result.Goals[k].Bound == nil || *result.Goals[k].Bound != after[k]) {
			a.Status = gap.StatusFeasible
		} else if k == 0 && result.Goals != nil {
			a.Status = gap.StatusOptimal
		}
	}
	for job, machine := range a.Plan {
		if machine != p.plan[job] && p.in.Origin(job) != p.in.Origin(p.job) {
			a.Moved = append(a.Moved, job)
		}
	}
	a.Text = p.describe(a, changes)
	return a
}

func (p placement) describeChange(goal gap.Goal, before, after, loss int64) string {
	format := func(value int64) string { return p.in.FormatGoal(p.problem, goal, value) }
	name, direction := "the objective", "worse"
	if goal != gap.GoalObjective {
		name = "the goal " + string(goal)
	}
	if loss < 0 {
		direction, loss = "better", -loss
	}
	return fmt.Sprintf("makes %s %s by %s (%s in place of %s)", name, direction, format(loss), format(after), format(before))
}

func (p placement) describe(a Alternative, changes []string) string {
	const mostListed = 20
	if changes == nil {
		changes = []string{"costs nothing"}
	}
	lines := []string{p.names("Putting %q on %q ") + strings.Join(changes, ", and ") + "."}
	if a.Status != gap.StatusOptimal {
		lines[0] += " That is the best plan found in the time, and a better one may exist."
	}
	if a.Moved == nil {
		return lines[0] + " No other job moves."
	}
	lines = append(lines, "It moves "+prose.Count(len(a.Moved), "other job")+":")
	for _, job := range a.Moved[:min(len(a.Moved), mostListed)] {
		lines = append(lines, fmt.Sprintf("- %q from %s to %s", p.in.JobName(job), p.place(p.plan[job]), p.place(a.Plan[job])))
	}
	if more := len(a.Moved) - mostListed; more > 0 {
		lines = append(lines, fmt.Sprintf("- and %d more", more))
	}
	return strings.Join(lines, "\n")
}

func (p placement) place(machine int) string {
	if machine == gap.Unassigned {
		return "no machine"
	}
	return fmt.Sprintf("%q", p.in.MachineName(machine))
}
