package explain

import (
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// A chance is how near a job that is left out comes to having a place.
type chance struct {
	allowed, fitsAlone bool
	// roomy is the best machine that has room for it, or gap.Unassigned.
	roomy int
}

func chancesOf(in *gap.Instance, problem gap.Problem, plan gap.Assignment) []chance {
	chances := slices.Repeat([]chance{{roomy: gap.Unassigned}}, in.Jobs())
	verdict, rules, machines := gap.Check(in, problem, plan), in.Rules(), uses(in, plan)
	for machine, load := range verdict.Loads {
		k := -1
		for pair := range in.Pairs(machine) {
			if k++; plan[pair.Job] != gap.Unassigned {
				continue
			}
			alone, roomy := pair.Weight <= in.Capacity(machine), pair.Weight <= in.Capacity(machine)-load
			for r, resource := range rules.Resources {
				weight, capacity := resource.Weights[machine][k], resource.Capacities[machine]
				alone, roomy = alone && weight <= capacity, roomy && weight <= capacity-verdict.ResourceLoads[r][machine]
			}
			roomy = roomy && (rules.MaxJobs == nil || int64(machines[machine].jobs) < rules.MaxJobs[machine])
			c := &chances[pair.Job]
			c.allowed, c.fitsAlone = true, c.fitsAlone || alone
			if roomy && (c.roomy == gap.Unassigned || pair.Value > in.Value(c.roomy, pair.Job) == problem.Maximizes()) {
				c.roomy = machine
			}
		}
	}
	return chances
}

// leftOut returns the jobs that have no machine, each with the reason that this plan has no place for it.
func (a Answer) leftOut() (jobs []int, reasons []string) {
	const mostTried = 200 // each try checks the whole plan
	in, plan := a.posed()
	if jobs = a.unassigned(); jobs == nil {
		return nil, nil
	}
	chances, tried := chancesOf(in, a.Result.Problem, plan), 0
	for _, job := range jobs {
		reason := "there is room for it, but a rule forbids it or it would not pay"
		switch c := chances[job]; {
		case !c.allowed:
			reason = "it is allowed on no machine"
		case !c.fitsAlone:
			reason = "it is too large for every machine that allows it"
		case c.roomy == gap.Unassigned:
			reason = "every machine that allows it is too full"
		case tried < mostTried:
			tried++
			reason = a.tryPlacing(job, c.roomy)
		}
		reasons = append(reasons, reason)
	}
	return jobs, reasons
}

func (a Answer) tryPlacing(job, machine int) string {
	in, plan := a.posed()
	before := gap.Check(in, a.Result.Problem, plan).Objective
	plan[job] = machine
	verdict, there := gap.Check(in, a.Result.Problem, plan), "there is room on "+strconv.Quote(in.MachineName(machine))
	switch {
	case !verdict.Feasible():
		return there + ", but then " + verdict.Violations[0]
	case verdict.Objective != before && verdict.Objective > before == a.Result.Problem.Maximizes() && verdict.Goals == nil:
		return there + ", which the algorithm did not use"
	}
	return there + ", but placing it would not make the plan better"
}
