package gap

import (
	"errors"
	"fmt"
	"slices"
)

// maxCopies limits the jobs that Quantities and MachinesPerJob make, and the copies in the
// lists of Together and Apart, since a few bytes can ask for any number.
const maxCopies = 10_000_000

var errTooManyCopies = fmt.Errorf("the copies of jobs are more than the limit of %d", maxCopies)

// A layout numbers the copies: those of job j go from first[j] up to first[j+1].
type layout struct{ first []int }

func newLayout(r *Rules, jobs int) (layout, error) {
	first := make([]int, jobs+1)
	for j := range jobs {
		quantity, spread := entryOr(r.Quantities, j, 1), entryOr(r.MachinesPerJob, j, 1)
		if max(quantity, spread) > maxCopies || int64(first[j])+quantity*spread > maxCopies {
			return layout{}, errTooManyCopies
		}
		first[j+1] = first[j] + int(quantity*spread)
	}
	if first[jobs] == 0 {
		return layout{}, errors.New("an instance needs at least one job, but no job has a copy")
	}
	return layout{first}, nil
}

func entryOr(list []int64, k int, absent int64) int64 {
	if list == nil {
		return absent
	}
	return list[k]
}

func (l layout) count(job int) int { return l.first[job+1] - l.first[job] }

func (l layout) appendCopies(jobs []int, job int) []int {
	for k := l.first[job]; k < l.first[job+1]; k++ {
		jobs = append(jobs, k)
	}
	return jobs
}

// withCopies returns the instance in which each copy is a job of its own.
func (in *Instance) withCopies() (*Instance, error) {
	if in.rules.Quantities == nil && in.rules.MachinesPerJob == nil {
		return in, nil
	}
	l, err := newLayout(&in.rules, in.jobs)
	if err != nil {
		return nil, err
	}
	laid := *in
	laid.given, laid.jobs = in, l.first[in.jobs]
	for j := range in.jobs {
		for range l.count(j) {
			laid.origin = append(laid.origin, int32(j))
		}
	}
	spec, err := l.pairs(in)
	if err != nil {
		return nil, err
	}
	if laid.rules, err = l.rules(in.rules); err != nil {
		return nil, err
	}
	return &laid, laid.storeRows(spec)
}

// pairs repeats each pair once for each copy of its job.
func (l layout) pairs(in *Instance) (Spec, error) {
	pairs := 0
	for i := range in.rows {
		for k := 0; in.FirstAlike(i) == i && k < in.PairCount(i); k++ {
			pairs += l.count(in.rows[i].job(k))
		}
	}
	if pairs > MaxPairs {
		return Spec{}, errTooManyPairs
	}
	spec := in.sharedSpec()
	spec.Jobs = l.first[in.jobs]
	spec.Values, spec.Weights = repeatRows(l, in, spec.Values), repeatRows(l, in, spec.Weights)
	spec.Rules.Resources = slices.Clone(spec.Rules.Resources)
	for r, resource := range spec.Rules.Resources {
		spec.Rules.Resources[r].Weights = repeatRows(l, in, resource.Weights)
	}
	spec.Listed = repeatRows(l, in, spec.Listed)
	for i, listed := range spec.Listed {
		for k := 0; in.FirstAlike(i) == i && k < len(listed); {
			for job, end := l.first[listed[k]], l.first[listed[k]+1]; job < end; job, k = job+1, k+1 {
				listed[k] = int32(job)
			}
		}
	}
	return spec, nil
}

func repeatRows[T number](l layout, in *Instance, rows [][]T) (repeated [][]T) {
	for i, numbers := range rows {
		if first := in.FirstAlike(i); first < i {
			repeated = append(repeated, repeated[first])
			continue
		}
		var longer []T
		for k, n := range numbers {
			for range l.count(in.rows[i].job(k)) {
				longer = append(longer, n)
			}
		}
		repeated = append(repeated, longer)
	}
	return repeated
}

// rules restates the rules for the copies. The resources' weights are left to storeRows.
func (l layout) rules(given Rules) (r Rules, err error) {
	r = given
	r.Quantities, r.MachinesPerJob, r.Pinned, r.Resources = nil, nil, nil, slices.Clone(given.Resources)
	for k := range r.Resources {
		r.Resources[k].Weights = nil
	}
	if given.Pinned != nil {
		r.Pinned = map[int]int{}
	}
	for job, machine := range given.Pinned {
		for _, k := range l.appendCopies(nil, job) {
			r.Pinned[k] = machine
		}
	}
	r.MoveCosts, r.UnassignedCosts = l.byCopy(given.MoveCosts), l.byCopy(given.UnassignedCosts)
	if r.Limits, err = l.limits(given.Limits); err != nil {
		return r, err
	}
	if r.Together, err = l.groups(given.Together); err != nil {
		return r, err
	}
	if r.Apart, err = l.groups(given.Apart); err != nil {
		return r, err
	}
	for j, spread := range given.MachinesPerJob {
		if spread > 1 {
			r.Apart = slices.AppendSeq(r.Apart, slices.Chunk(l.appendCopies(nil, j), int(spread)))
		}
	}
	return r, nil
}

func (l layout) byCopy(byJob []int64) (byCopy []int64) {
	for job, entry := range byJob {
		for range l.count(job) {
			byCopy = append(byCopy, entry)
		}
	}
	return byCopy
}

// limits leaves a limit whose jobs have no copies with a list that is empty, and not nil.
func (l layout) limits(given []Limit) ([]Limit, error) {
	limits, laidOut, listed := slices.Clone(given), map[place[int]][]int{}, 0
	for k, limit := range limits {
		if limit.Jobs != nil && laidOut[placeOf(limit.Jobs)] == nil {
			copies := []int{}
			for _, job := range limit.Jobs {
				copies = l.appendCopies(copies, job)
			}
			if listed += len(copies); listed > maxCopies {
				return nil, errTooManyCopies
			}
			laidOut[placeOf(limit.Jobs)] = copies
		}
		limits[k].Jobs = laidOut[placeOf(limit.Jobs)]
	}
	return limits, nil
}

func (l layout) groups(given [][]int) (groups [][]int, err error) {
	listed := 0
	for _, group := range given {
		var copies []int
		for _, job := range group {
			copies = l.appendCopies(copies, job)
		}
		if listed += len(copies); listed > maxCopies {
			return nil, errTooManyCopies
		}
		if len(copies) > 1 {
			groups = append(groups, copies)
		}
	}
	return groups, nil
}
