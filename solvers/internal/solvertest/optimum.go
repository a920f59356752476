package solvertest

import "github.com/gapsweep/gapsweep/shared/gap"

// Optimum tries every assignment that fits, and returns the best objective and whether
// there is any. It takes up to (machines + 1)^jobs steps.
func Optimum(in *gap.Instance, problem gap.Problem) (best int64, feasible bool) {
	loads := make([]int64, in.Machines())
	var place func(job int, objective int64)
	place = func(job int, objective int64) {
		if job == in.Jobs() {
			if !feasible || Better(problem, objective, best) {
				best, feasible = objective, true
			}
			return
		}
		if !problem.AssignsAll() {
			place(job+1, objective)
		}
		for i := range loads {
			if weight := in.Weight(i, job); weight <= in.Capacity(i)-loads[i] {
				loads[i] += weight
				place(job+1, objective+in.Value(i, job))
				loads[i] -= weight
			}
		}
	}
	place(0, 0)
	return best, feasible
}

// Better reports whether objective a is strictly better than b.
func Better[T int64 | float64](problem gap.Problem, a, b T) bool {
	if problem.Maximizes() {
		return a > b
	}
	return a < b
}
