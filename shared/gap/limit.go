package gap

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// What a Limit can sum, besides the name of a resource.
const (
	// OfJobs is the number of jobs.
	OfJobs = "jobs"
	// OfWeight is the sum of their weights.
	OfWeight = "weight"
	// OfMoves is the number of jobs that have a machine in Rules.Start, and are on another.
	// Where the limit covers all machines together, a job that now stays out counts too.
	OfMoves = "moves"
	// OfMachines is the number of machines that have any of the jobs.
	OfMachines = "machines"
)

// Limit holds a sum over the chosen pairs of some jobs and machines between a least and a most.
type Limit struct {
	// Name is for messages.
	Name string
	// Jobs and Machines are the numbers of those that it covers, or nil for all. A job's
	// number stands for all its copies. An instance keeps each list in increasing order.
	Jobs, Machines []int
	// Of is OfJobs, which is the default, OfWeight, OfMoves, OfMachines or a resource's name.
	Of string
	// EachMachine makes the limit bind each of its machines by itself.
	EachMachine bool
	// Min and Max are in the units of what is summed. One of them may be nil.
	Min, Max *int64
	// Penalty, if not nil, makes the limit soft: each integer unit outside costs so much, in
	// the objective's units. It is added under Min and Makespan, and subtracted when maximizing.
	Penalty *int64
}

// LimitName returns the name of one of Rules.Limits; without one, "limit" and its number from 1.
func (in *Instance) LimitName(limit int) string { return limitName(in.rules.Limits[limit], limit) }

func limitName(l Limit, k int) string { return cmp.Or(l.Name, fmt.Sprintf("limit %d", k+1)) }

// LimitDecimals returns the number of decimal places that a sum of the given kind stands for.
func (in *Instance) LimitDecimals(of string) int {
	if of == OfWeight {
		return in.weightDecimals
	}
	if r := in.rules.resourceNamed(of); r >= 0 {
		return in.rules.Resources[r].Decimals
	}
	return 0
}

var limitKinds = []string{OfJobs, OfWeight, OfMoves, OfMachines}

// resourceNamed returns the place of the resource that a limit sums, or -1.
func (r *Rules) resourceNamed(of string) int {
	if slices.Contains(limitKinds, of) {
		return -1
	}
	return slices.IndexFunc(r.Resources, func(resource Resource) bool { return resource.Name == of })
}

// limitWeights returns a machine's row of what a limit sums, or nil if the limit counts.
func (in *Instance) limitWeights(of string, machine int) []int64 {
	if of == OfWeight {
		return in.rows[machine].weights
	}
	if r := in.rules.resourceNamed(of); r >= 0 {
		return in.rules.Resources[r].Weights[machine]
	}
	return nil
}

func cloneLimits(limits []Limit) []Limit {
	var jobs, machines [][]int
	for _, l := range limits {
		jobs, machines = append(jobs, l.Jobs), append(machines, l.Machines)
	}
	jobs, machines, limits = cloneRows(jobs), cloneRows(machines), slices.Clone(limits)
	for k := range limits {
		l := &limits[k]
		l.Jobs, l.Machines = jobs[k], machines[k]
		l.Min, l.Max, l.Penalty = cloneNumber(l.Min), cloneNumber(l.Max), cloneNumber(l.Penalty)
	}
	return limits
}

func cloneNumber(n *int64) *int64 {
	if n == nil {
		return nil
	}
	return new(*n)
}

// A coverage brings limits' lists to one form, in which equal lists share memory: a limit
// for each service in each zone repeats the zone's machines many times.
type coverage struct {
	kind  string
	count int
	store store[int]
	tidy  map[place[int]][]int
}

func newCoverage(kind string, count int) coverage {
	return coverage{kind: kind, count: count, store: newStore[int](), tidy: map[place[int]][]int{}}
}

func (c coverage) keep(list []int) ([]int, error) {
	if tidy, known := c.tidy[placeOf(list)]; known || list == nil {
		return tidy, nil
	}
	if len(list) == 0 {
		return nil, fmt.Errorf("it covers no %s", c.kind)
	}
	tidy := slices.Compact(slices.Sorted(slices.Values(list)))
	for _, k := range []int{tidy[0], tidy[len(tidy)-1]} {
		if k < 0 || k >= c.count {
			return nil, fmt.Errorf("it names %s %d, but %ss go from 0 to %d", c.kind, k, c.kind, c.count-1)
		}
	}
	if tidy = c.store.keep(tidy); len(tidy) == c.count {
		tidy = nil
	}
	c.tidy[placeOf(list)] = tidy
	return tidy, nil
}

// tidyLimits checks and copies the limits of rules whose resources are described already.
func (in *Instance) tidyLimits(r *Rules) (tidy []Limit, err error) {
	jobs, machines := newCoverage("job", in.jobs), newCoverage("machine", in.Machines())
	for k, l := range r.Limits {
		if l.Of = cmp.Or(l.Of, OfJobs); l.Of == in.weightName && r.resourceNamed(l.Of) < 0 && !slices.Contains(limitKinds, l.Of) {
			l.Of = OfWeight
		}
		l.Min, l.Max, l.Penalty = cloneNumber(l.Min), cloneNumber(l.Max), cloneNumber(l.Penalty)
		var errs [2]error
		l.Jobs, errs[0] = jobs.keep(l.Jobs)
		l.Machines, errs[1] = machines.keep(l.Machines)
		if err := cmp.Or(errs[0], errs[1], l.check(r)); err != nil {
			return nil, fmt.Errorf("the limit %q: %w", limitName(l, k), err)
		}
		tidy = append(tidy, l)
	}
	return tidy, nil
}

func (l Limit) check(r *Rules) error {
	outside := func(n *int64) bool { return n != nil && (*n < 0 || *n > Unlimited) }
	switch {
	case !slices.Contains(limitKinds, l.Of) && r.resourceNamed(l.Of) < 0:
		return fmt.Errorf("it sums %q, which is not jobs, weight, moves, machines or a resource", l.Of)
	case l.Min == nil && l.Max == nil:
		return errors.New("it has neither a min nor a max")
	case outside(l.Min) || outside(l.Max) || outside(l.Penalty):
		return errors.New("its min, max or penalty is negative or too large")
	case l.Min != nil && l.Max != nil && *l.Min > *l.Max:
		return errors.New("its min is above its max")
	}
	return nil
}

// worstPenalties returns the most that all soft limits can cost, or an error if that or a
// limit's sum could overflow.
func (in *Instance) worstPenalties() (total int64, err error) {
	heaviest := map[string][]int64{}
	for k, l := range in.rules.Limits {
		if heaviest[l.Of] == nil {
			heaviest[l.Of] = in.heaviestByJob(l.Of)
		}
		var most int64
		for _, job := range orAll(l.Jobs, in.jobs) {
			if most += heaviest[l.Of][job]; most > MaxWeightSum {
				return 0, fmt.Errorf("the limit %q would overflow: the weights that it sums pass %d", in.LimitName(k), MaxWeightSum)
			}
		}
		if l.Penalty == nil {
			continue
		}
		var outside float64
		if l.Max != nil {
			outside = float64(max(0, most-*l.Max))
		}
		if parts := 1; l.Min != nil {
			if l.EachMachine {
				parts = cmp.Or(len(l.Machines), in.Machines())
			}
			outside += float64(*l.Min) * float64(parts)
		}
		cost := outside * float64(*l.Penalty)
		if cost > float64(MaxValueSum-total) {
			return 0, fmt.Errorf("the penalties would overflow: their sum can pass %s at the limit %q", in.FormatValue(MaxValueSum), in.LimitName(k))
		}
		total += int64(cost)
	}
	return total, nil
}

// heaviestByJob returns the most that each job can add to a sum.
func (in *Instance) heaviestByJob(of string) []int64 {
	if of != OfWeight && in.rules.resourceNamed(of) < 0 {
		return slices.Repeat([]int64{1}, in.jobs)
	}
	heaviest := make([]int64, in.jobs)
	for i := range in.rows {
		if r := &in.rows[i]; r.firstAlike == i {
			for k, weight := range in.limitWeights(of, i) {
				heaviest[r.job(k)] = max(heaviest[r.job(k)], weight)
			}
		}
	}
	return heaviest
}

// orAll returns a limit's list, with nil spelled out.
func orAll(list []int, count int) []int {
	if list != nil {
		return list
	}
	all := make([]int, count)
	for k := range all {
		all[k] = k
	}
	return all
}
