package gap

import (
	"iter"
	"slices"
	"strconv"
)

// Instance is a valid GAP instance. It never changes, so goroutines may share it. Its
// memory follows the pairs that are allowed, and rows that are equal are stored once.
//
// Each copy of a job is a job of the instance, and copies stand next to each other.
type Instance struct {
	name                          string
	jobs                          int
	rows                          []row
	capacities                    []int64
	machineNames, jobNames        []string
	valueDecimals, weightDecimals int
	weightName                    string

	jobAttributes, machineAttributes []Attribute
	// valueless is true if the spec had no values. Each pair then holds 1.
	valueless bool
	rules     Rules
	// extras is the most that moves and penalties can add to an objective.
	extras int64
	// given is the instance before its copies were laid out, and origin gives each job's
	// number in it. Both are nil without copies.
	given  *Instance
	origin []int32
}

// A row holds the pairs that are allowed on one machine.
type row struct {
	jobs            []int32 // increasing; nil if every job is allowed
	values, weights []int64
	firstAlike      int
}

// job returns the job of the row's kth pair.
func (r *row) job(k int) int {
	if r.jobs == nil {
		return k
	}
	return int(r.jobs[k])
}

// find returns the place of a job in the row, if it is allowed.
func (r *row) find(job int) (k int, found bool) {
	if r.jobs == nil {
		return job, true
	}
	return slices.BinarySearch(r.jobs, int32(job))
}

// Pair is a job that is allowed on some machine, with its value and weight there.
type Pair struct {
	Job           int
	Value, Weight int64
}

// Name returns the instance's name.
func (in *Instance) Name() string { return in.name }

// WithName returns the same instance under another name.
func (in *Instance) WithName(name string) *Instance {
	renamed := *in
	renamed.name = name
	return &renamed
}

// For returns the instance with the values that it has under the problem. That matters
// only if its spec had none: each pair is then worth 1 when maximizing, and else costs 0.
func (in *Instance) For(problem Problem) *Instance {
	if !in.valueless || problem.Maximizes() {
		return in
	}
	free, zeros := *in, make([]int64, in.jobs)
	free.valueless, free.rows = false, slices.Clone(in.rows)
	for i := range free.rows {
		free.rows[i].values = zeros[:len(free.rows[i].values)]
	}
	if in.given != nil {
		free.given = in.given.For(problem)
	}
	return &free
}

// Machines returns the number of machines.
func (in *Instance) Machines() int { return len(in.capacities) }

// Jobs returns the number of jobs, copies included.
func (in *Instance) Jobs() int { return in.jobs }

// Pairs yields the pairs that are allowed on a machine, by increasing job. On a sparse
// instance it is far quicker than to ask about each job.
func (in *Instance) Pairs(machine int) iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		r := &in.rows[machine]
		for k, value := range r.values {
			if !yield(Pair{Job: r.job(k), Value: value, Weight: r.weights[k]}) {
				return
			}
		}
	}
}

// PairCount returns the number of pairs that are allowed on a machine.
func (in *Instance) PairCount(machine int) int { return len(in.rows[machine].values) }

// FirstAlike returns the lowest machine that has the same pairs as the given one, with the
// same weights in every resource. Their capacities and other rules may differ.
func (in *Instance) FirstAlike(machine int) int { return in.rows[machine].firstAlike }

// storedPairs counts the pairs of alike machines once.
func (in *Instance) storedPairs() (pairs int) {
	for i := range in.rows {
		if in.FirstAlike(i) == i {
			pairs += in.PairCount(i)
		}
	}
	return pairs
}

// Value returns the profit or cost of a job on a machine; 0 for a forbidden pair.
func (in *Instance) Value(machine, job int) int64 {
	r := &in.rows[machine]
	if k, found := r.find(job); found {
		return r.values[k]
	}
	return 0
}

// Weight returns the capacity that a job takes on a machine, or Forbidden.
func (in *Instance) Weight(machine, job int) int64 {
	r := &in.rows[machine]
	if k, found := r.find(job); found {
		return r.weights[k]
	}
	return Forbidden
}

// Capacity returns a machine's capacity, which may be Unlimited.
func (in *Instance) Capacity(machine int) int64 { return in.capacities[machine] }

// Allowed reports whether the pair is not forbidden.
func (in *Instance) Allowed(machine, job int) bool { return in.Weight(machine, job) != Forbidden }

// Fits reports whether the pair is allowed and the job alone is within the capacity.
func (in *Instance) Fits(machine, job int) bool {
	return in.Weight(machine, job) <= in.capacities[machine]
}

// MachineName returns a machine's name; without names, its number counted from 0.
func (in *Instance) MachineName(machine int) string { return nameOrNumber(in.machineNames, machine) }

// JobName returns a job's name; without names, its number in the spec, counted from 0.
// Copies share a name.
func (in *Instance) JobName(job int) string { return nameOrNumber(in.jobNames, in.Origin(job)) }

// Origin returns the number in the spec of the job that the given one is a copy of.
// Without copies, that is its own.
func (in *Instance) Origin(job int) int {
	if in.origin == nil {
		return job
	}
	return int(in.origin[job])
}

func nameOrNumber(names []string, index int) string {
	if len(names) == 0 {
		return strconv.Itoa(index)
	}
	return names[index]
}
