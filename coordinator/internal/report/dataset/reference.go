package dataset

import (
	"math"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Kind says what a reference value is. It is empty for an instance that has none.
type Kind string

// The kinds of reference. An Optimal one is a solver's or a table's claim.
const (
	Certified Kind = "certified"
	Optimal   Kind = "optimal"
	BestKnown Kind = "best-known"
	Found     Kind = "best-found" // the best solution in the folders
	Bound     Kind = "bound"
)

// origin orders the places that a reference may come from, the most preferred last.
type origin uint8

const (
	nowhere origin = iota
	resultBound
	referenceBound
	bestFound
	provedOptimum
	userBest
	userOptimum
	certifiedOptimum
)

// Reference is the value that α is taken against.
type Reference struct {
	value  float64
	origin origin
}

// Value is the reference in the user's units, or NaN if there is none.
func (r Reference) Value() float64 {
	if r.origin == nowhere {
		return math.NaN()
	}
	return r.value
}

// Kind says what the value is.
func (r Reference) Kind() Kind {
	return [...]Kind{
		resultBound: Bound, referenceBound: Bound, provedOptimum: Optimal, userBest: BestKnown, userOptimum: Optimal,
		certifiedOptimum: Certified, bestFound: Found,
	}[r.origin]
}

// Alpha is the α of a value against the instance's reference.
func (in *Instance) Alpha(value float64) float64 {
	return ratio(in.Maximizes, value, in.Reference.Value())
}

// Alpha compares a value with a reference, so that 1 is best. It is NaN where either is
// missing, or where signs make the ratio meaningless.
func Alpha(problem gap.Problem, value, reference float64) float64 {
	return ratio(problem.Maximizes(), value, reference)
}

func ratio(maximizes bool, value, reference float64) float64 {
	over, under := value, reference
	if !maximizes {
		over, under = under, over
	}
	switch {
	case over == 0 && under == 0:
		return 1
	case over >= 0 && under > 0 && !math.IsInf(over/under, 0):
		return over / under
	}
	return math.NaN()
}

// offer takes the other reference if its origin is preferred. Of two from like origins
// it keeps the tighter bound or the better solution.
func (r *Reference) offer(maximizes bool, other Reference) {
	wantsLarger := maximizes != (other.Kind() == Bound)
	if other.origin > r.origin || other.origin == r.origin && (other.value > r.value) == wantsLarger {
		*r = other
	}
}

// refutes reports whether this is a certified optimum, and the other a table's different
// optimum, or its value that would beat this one.
func (r Reference) refutes(maximizes bool, other Reference) bool {
	if r.origin != certifiedOptimum || other.value == r.value {
		return false
	}
	return other.origin == userOptimum || other.origin == userBest && (other.value > r.value) == maximizes
}

func userReference(best, bound *float64) Reference {
	switch {
	case best != nil && bound != nil && *best == *bound:
		return Reference{*best, userOptimum}
	case best != nil:
		return Reference{*best, userBest}
	case bound != nil:
		return Reference{*bound, referenceBound}
	}
	return Reference{}
}
