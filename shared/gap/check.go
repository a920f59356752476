package gap

import (
	"fmt"
	"math"
	"slices"
)

// Verdict is what Check found.
type Verdict struct {
	// Objective and Loads count the jobs that are on an allowed machine. The objective
	// includes the costs of opening machines, of jobs that move or stay out, and of soft limits.
	Objective int64
	Loads     []int64
	// Violations names each broken rule, in a sentence with names quoted.
	Violations []string
	// WithinOneJob reports that the assignment is feasible, or would be if each
	// overloaded machine gave up its heaviest job and that job fits there alone.
	// It is the promise behind StatusRelaxed.
	WithinOneJob bool
	// LoadRatio is the largest load divided by its capacity.
	LoadRatio float64
	// ResourceLoads holds the loads of each of Rules.Resources, by machine.
	ResourceLoads [][]int64
	// Exceeded lists the soft limits that are not kept.
	Exceeded []Excess
	// Goals holds the value of each of Rules.Goals.
	Goals []int64
}

// Feasible reports whether the assignment breaks no rule.
func (v Verdict) Feasible() bool { return len(v.Violations) == 0 }

// Check judges an assignment from the instance alone, in integers. It shares no
// code with any solver, and accepts any assignment, however wrong.
func Check(in *Instance, problem Problem, assignment Assignment) Verdict {
	c := checker{in: in, problem: problem, assignment: assignment, Verdict: Verdict{Loads: make([]int64, in.Machines())}}
	for range in.rules.Resources {
		c.ResourceLoads = append(c.ResourceLoads, make([]int64, in.Machines()))
	}
	if len(assignment) != in.Jobs() {
		c.violate("the assignment lists %d jobs, but the instance has %d", len(assignment), in.Jobs())
		return c.Verdict
	}
	c.heaviest, c.counts = make([]int64, in.Machines()), make([]int64, in.Machines())
	if in.rules.Limits != nil || in.rules.Goals != nil {
		c.places = slices.Repeat([]int{-1}, in.Jobs())
	}
	for job, machine := range assignment {
		c.place(job, machine)
	}
	c.checkRules()
	c.settleObjective()
	for _, goal := range in.rules.Goals {
		c.Goals = append(c.Goals, c.goal(goal))
	}
	c.WithinOneJob = c.Feasible()
	c.checkCapacities()
	return c.Verdict
}

type checker struct {
	Verdict
	in         *Instance
	problem    Problem
	assignment Assignment
	// By machine: the largest weight, and the number of jobs.
	heaviest, counts []int64
	// places holds each job's place in its machine's row, or -1, where limits or goals need it.
	places []int
	// costs sums what rules add to the objective.
	costs int64
}

func (c *checker) violate(format string, args ...any) {
	c.Violations = append(c.Violations, fmt.Sprintf(format, args...))
}

func (c *checker) place(job, machine int) {
	in := c.in
	if machine == Unassigned {
		cost, allowed := in.UnassignedCost(c.problem, job)
		switch c.costs += cost; {
		case allowed:
		case in.rules.UnassignedCosts != nil:
			c.violate("job %q is unassigned, but it has no entry in %s", in.JobName(job), RuleUnassignedCosts)
		default:
			c.violate("job %q is unassigned, but %s assigns every job", in.JobName(job), c.problem)
		}
		return
	}
	if machine < 0 || machine >= in.Machines() {
		c.violate("job %q is on machine %d, but machines go from 0 to %d", in.JobName(job), machine, in.Machines()-1)
		return
	}
	r := &in.rows[machine]
	k, allowed := r.find(job)
	if !allowed {
		c.violate("job %q is not allowed on machine %q", in.JobName(job), in.MachineName(machine))
		return
	}
	if c.places != nil {
		c.places[job] = k
	}
	c.Objective += r.values[k]
	c.Loads[machine] += r.weights[k]
	c.counts[machine]++
	c.heaviest[machine] = max(c.heaviest[machine], r.weights[k])
	for resource, loads := range c.ResourceLoads {
		loads[machine] += in.rules.Resources[resource].Weights[machine][k]
	}
}

func (c *checker) moved(job int) bool {
	home := c.in.rules.Start[job]
	return home != Unassigned && c.assignment[job] != home
}

// settleObjective turns the sum of the values into the problem's objective.
func (c *checker) settleObjective() {
	costs := c.costs
	for machine, cost := range c.in.rules.OpeningCosts {
		if c.counts[machine] > 0 {
			costs += cost
		}
	}
	for job := range c.in.rules.Start {
		if c.moved(job) {
			costs += c.in.MoveCost(job)
		}
	}
	switch {
	case c.problem.Maximizes():
		c.Objective -= costs
	case c.problem == Makespan:
		c.Objective = slices.Max(c.Loads) + costs
	case c.in.valueless:
		c.Objective = costs
	default:
		c.Objective += costs
	}
}

func (c *checker) checkCapacities() {
	in := c.in
	for machine, load := range c.Loads {
		capacity := in.Capacity(machine)
		if load > 0 {
			c.LoadRatio = math.Max(c.LoadRatio, float64(load)/float64(capacity))
		}
		if load > capacity {
			c.violate("machine %q has load %s, over its capacity of %s",
				in.MachineName(machine), in.FormatWeight(load), in.FormatWeight(capacity))
			if c.heaviest[machine] > capacity || load-c.heaviest[machine] > capacity {
				c.WithinOneJob = false
			}
		}
	}
}
