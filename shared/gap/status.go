package gap

// Status says how a solve ended.
type Status string

// The statuses of a solve.
const (
	StatusOptimal    Status = "optimal"    // a solution, proved best
	StatusFeasible   Status = "feasible"   // a solution
	StatusRelaxed    Status = "relaxed"    // over capacity, as that algorithm allows
	StatusBound      Status = "bound"      // a bound, from an algorithm that gives nothing else
	StatusInfeasible Status = "infeasible" // proved to have no solution
	StatusUnknown    Status = "unknown"    // no solution found
	StatusTimeout    Status = "timeout"    // the time limit came before any answer
	StatusMemory     Status = "memory"     // stopped at the memory limit
	StatusCrashed    Status = "crashed"    // the solver process died
	StatusInvalid    Status = "invalid"    // the answer failed the check
	StatusError      Status = "error"      // the solver reported an error
)

// Solved reports whether the status comes with a feasible assignment.
func (s Status) Solved() bool { return s == StatusOptimal || s == StatusFeasible }
