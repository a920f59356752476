package gap

import (
	"fmt"
	"math"
)

// Verdict is what Check found.
type Verdict struct {
	// Objective and Loads count the jobs that are on an allowed machine.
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
}

// Feasible reports whether the assignment breaks no rule.
func (v Verdict) Feasible() bool { return len(v.Violations) == 0 }

// Check judges an assignment from the instance alone, in integers. It shares no
// code with any solver, and accepts any assignment, however wrong.
func Check(in *Instance, problem Problem, assignment Assignment) Verdict {
	verdict := Verdict{Loads: make([]int64, in.Machines())}
	if len(assignment) != in.Jobs() {
		verdict.violate(fmt.Sprintf("the assignment lists %d jobs, but the instance has %d", len(assignment), in.Jobs()))
		return verdict
	}
	heaviest := make([]int64, in.Machines())
	for job, machine := range assignment {
		switch {
		case machine == Unassigned:
			if problem.AssignsAll() {
				verdict.violate(fmt.Sprintf("job %q is unassigned, but %s assigns every job", in.JobName(job), problem))
			}
		case machine < 0 || machine >= in.Machines():
			verdict.violate(fmt.Sprintf("job %q is on machine %d, but machines go from 0 to %d",
				in.JobName(job), machine, in.Machines()-1))
		case !in.Allowed(machine, job):
			verdict.violate(fmt.Sprintf("job %q is not allowed on machine %q", in.JobName(job), in.MachineName(machine)))
		default:
			verdict.Objective += in.Value(machine, job)
			verdict.Loads[machine] += in.Weight(machine, job)
			heaviest[machine] = max(heaviest[machine], in.Weight(machine, job))
		}
	}
	verdict.WithinOneJob = verdict.Feasible()
	for machine, load := range verdict.Loads {
		capacity := in.Capacity(machine)
		if load > 0 {
			verdict.LoadRatio = math.Max(verdict.LoadRatio, float64(load)/float64(capacity))
		}
		if load > capacity {
			verdict.violate(fmt.Sprintf("machine %q has load %s, over its capacity of %s",
				in.MachineName(machine), in.FormatWeight(load), in.FormatWeight(capacity)))
			if heaviest[machine] > capacity || load-heaviest[machine] > capacity {
				verdict.WithinOneJob = false
			}
		}
	}
	return verdict
}

func (v *Verdict) violate(sentence string) { v.Violations = append(v.Violations, sentence) }
