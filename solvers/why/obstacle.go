package why

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Obstacle returns a simple proof, in a sentence, that there is no plan because the jobs cannot
// all be assigned. It looks at weights and capacities alone, and returns "" if it finds none,
// which proves nothing.
func Obstacle(in *gap.Instance, problem gap.Problem) string {
	for job := range in.Jobs() {
		if !mustAssign(in, problem, job) {
			return ""
		}
	}
	s := newSurvey(in)
	for _, find := range []func() string{s.homelessJobs, s.tooMuchWeight, s.captiveJobs, s.tooManyJobs} {
		if reason := find(); reason != "" {
			return reason
		}
	}
	return ""
}

// A survey tells where each job fits.
type survey struct {
	in *gap.Instance
	// alike lists the machines that have the same pairs, the roomiest first.
	alike [][]int
	homes []home
}

type home struct {
	count   int // of the machines that the job fits on; exact only up to 2
	machine int // where it is lightest
	weight  int64
}

func newSurvey(in *gap.Instance) survey {
	s := survey{in: in, alike: make([][]int, in.Machines()), homes: make([]home, in.Jobs())}
	for machine := range in.Machines() {
		s.alike[in.FirstAlike(machine)] = append(s.alike[in.FirstAlike(machine)], machine)
	}
	s.alike = slices.DeleteFunc(s.alike, func(group []int) bool { return group == nil })
	for _, group := range s.alike {
		slices.SortStableFunc(group, func(a, b int) int { return cmp.Compare(in.Capacity(b), in.Capacity(a)) })
		for _, machine := range group[:min(2, len(group))] {
			s.visit(machine)
		}
	}
	return s
}

func (s survey) visit(machine int) {
	for pair := range s.in.Pairs(machine) {
		if pair.Weight > s.in.Capacity(machine) {
			continue
		}
		h := &s.homes[pair.Job]
		h.count++
		if h.count == 1 || pair.Weight < h.weight {
			h.machine, h.weight = machine, pair.Weight
		}
	}
}

func (s survey) homelessJobs() string {
	in := s.in
	var jobs []int
	for job, h := range s.homes {
		if h.count == 0 && (jobs == nil || in.Origin(job) != in.Origin(jobs[len(jobs)-1])) {
			jobs = append(jobs, job)
		}
	}
	if len(jobs) == 0 {
		return ""
	}
	job, nearest := jobs[0], gap.Unassigned
	excess := func(machine int) int64 { return in.Weight(machine, job) - in.Capacity(machine) }
	for machine := range in.Machines() {
		if in.Allowed(machine, job) && (nearest == gap.Unassigned || excess(machine) < excess(nearest)) {
			nearest = machine
		}
	}
	reason := fmt.Sprintf("Job %q fits nowhere: it is forbidden on every machine.", in.JobName(job))
	if nearest != gap.Unassigned {
		reason = fmt.Sprintf("Job %q fits nowhere: it comes closest on machine %q, with weight %s for a capacity of %s.",
			in.JobName(job), in.MachineName(nearest), in.FormatWeight(in.Weight(nearest, job)), in.FormatWeight(in.Capacity(nearest)))
	}
	if len(jobs) > 1 {
		reason += fmt.Sprintf(" The same holds for %s.", jobList(in, jobs[1:]))
	}
	return reason
}

func (s survey) tooMuchWeight() string {
	var needed, available int64
	for _, h := range s.homes {
		needed += min(h.weight, math.MaxInt64-needed)
	}
	for machine := range s.in.Machines() {
		available += min(s.in.Capacity(machine), math.MaxInt64-available)
	}
	if needed <= available {
		return ""
	}
	return fmt.Sprintf("The lightest weights exceed all capacity: with each job where it is lightest, "+
		"the jobs need at least %s, and the machines have %s together.", s.in.FormatWeight(needed), s.in.FormatWeight(available))
}

func (s survey) captiveJobs() string {
	in := s.in
	captives, needed := make([][]int, in.Machines()), make([]int64, in.Machines())
	for job, h := range s.homes {
		if h.count == 1 {
			captives[h.machine] = append(captives[h.machine], job)
			needed[h.machine] += h.weight
		}
	}
	for machine, jobs := range captives {
		if needed[machine] > in.Capacity(machine) {
			return fmt.Sprintf("The jobs %s fit only on machine %q: they need %s, and its capacity is %s.",
				jobList(in, jobs), in.MachineName(machine), in.FormatWeight(needed[machine]), in.FormatWeight(in.Capacity(machine)))
		}
	}
	return ""
}

func (s survey) tooManyJobs() string {
	places := 0
	for _, group := range s.alike {
		var loads []int64 // of the lightest job, the two lightest, and so on
		for pair := range s.in.Pairs(group[0]) {
			loads = append(loads, pair.Weight)
		}
		slices.Sort(loads)
		for k := 1; k < len(loads); k++ {
			loads[k] += loads[k-1]
		}
		for _, machine := range group {
			held, _ := slices.BinarySearch(loads, s.in.Capacity(machine)+1)
			places += held
		}
	}
	if places >= s.in.Jobs() {
		return ""
	}
	return fmt.Sprintf("There are too many jobs: even filled with their lightest ones, the machines hold %d of the %d.", places, s.in.Jobs())
}
