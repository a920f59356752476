package gap

import (
	"fmt"
	"maps"
	"slices"
)

// checkRules words each violation with the JSON key of its rule.
func (c *checker) checkRules() {
	if c.in.Uses() == nil {
		return
	}
	r := &c.in.rules
	for machine := range c.Loads {
		c.checkMachine(machine)
	}
	for _, job := range slices.Sorted(maps.Keys(r.Pinned)) {
		if c.assignment[job] != r.Pinned[job] {
			c.violate("job %q is %s, but it is pinned to machine %q", c.in.JobName(job), c.whereIs(job), c.in.MachineName(r.Pinned[job]))
		}
	}
	for _, group := range r.Together {
		strays := func(job int) bool { return c.assignment[job] != c.assignment[group[0]] }
		if k := slices.IndexFunc(group, strays); k >= 0 {
			c.violate("job %q is %s and job %q is %s, but they must be together",
				c.in.JobName(group[0]), c.whereIs(group[0]), c.in.JobName(group[k]), c.whereIs(group[k]))
		}
	}
	for _, group := range r.Apart {
		c.checkApart(group)
	}
	c.costs += c.checkLimits()
}

func (c *checker) checkMachine(machine int) {
	in, r, name, count := c.in, &c.in.rules, c.in.MachineName(machine), c.counts[machine]
	for k, resource := range r.Resources {
		if load, capacity := c.ResourceLoads[k][machine], resource.Capacities[machine]; load > capacity {
			c.violate("machine %q has load %s in the resource %q, over its capacity of %s",
				name, resource.Format(load), resource.Name, resource.Format(capacity))
		}
	}
	if most := entryOr(r.MaxJobs, machine, Unlimited); count > most {
		c.violate("machine %q has %s, over its %s of %d", name, countOfJobs(count), RuleMaxJobs, most)
	}
	if count == 0 && r.MinimumsIfUsed {
		return
	}
	if fewest := entryOr(r.MinJobs, machine, 0); count < fewest {
		c.violate("machine %q has %s, under its %s of %d", name, countOfJobs(count), RuleMinJobs, fewest)
	}
	if least := entryOr(r.MinLoad, machine, 0); c.Loads[machine] < least {
		c.violate("machine %q has load %s, under its %s of %s", name, in.FormatWeight(c.Loads[machine]), RuleMinLoad, in.FormatWeight(least))
	}
}

func (c *checker) checkApart(group []int) {
	in, holder := c.in, map[int]int{}
	for _, job := range group {
		other, taken := holder[c.assignment[job]]
		switch {
		case c.assignment[job] == Unassigned:
		case !taken:
			holder[c.assignment[job]] = job
		case in.Origin(job) == in.Origin(other) && entryOr(in.given.rules.MachinesPerJob, in.Origin(job), 1) > 1:
			c.violate("job %q is twice %s, but %s keeps its copies apart", in.JobName(job), c.whereIs(job), RuleMachinesPerJob)
		default:
			c.violate("jobs %q and %q are both %s, but they must be apart", in.JobName(other), in.JobName(job), c.whereIs(job))
		}
	}
}

func (c *checker) whereIs(job int) string {
	switch machine := c.assignment[job]; {
	case machine == Unassigned:
		return "unassigned"
	case machine < 0 || machine >= c.in.Machines():
		return fmt.Sprintf("on machine %d", machine)
	default:
		return fmt.Sprintf("on machine %q", c.in.MachineName(machine))
	}
}

func countOfJobs(count int64) string {
	if count == 1 {
		return "1 job"
	}
	return fmt.Sprintf("%d jobs", count)
}
