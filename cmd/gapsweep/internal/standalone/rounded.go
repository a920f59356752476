package standalone

import (
	"context"
	"encoding/json"
	"math"
	"math/big"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// A file's numbers may have more digits than an instance holds. What is found for the
// rounded instance is then restated for the user's own numbers.

// boundUnroundedWeights replaces what was proved with weights rounded up by what holds with
// weights rounded down, as that instance allows every plan that the user's does.
func (s Solve) boundUnroundedWeights(ctx context.Context, entry formats.Entry, options solvers.Options, found solvers.Result) (solvers.Result, error) {
	relaxed, err := entry.Relaxed()
	if err != nil || relaxed == entry.Instance || found.Bound == nil && found.Status != gap.StatusInfeasible {
		return found, err
	}
	if relaxed, err = s.pose(relaxed, options.Problem); err != nil {
		return found, err
	}
	options.OnProgress, options.Start = func(solvers.Progress) {}, found.Assignment
	s.Certificate, s.Elsewhere = "", nil
	lax, err := s.solvePosed(ctx, relaxed, options)
	lax, _ = review(relaxed, options.Problem, lax)
	switch found.Bound = lax.Bound; {
	case found.Status == gap.StatusInfeasible && lax.Status != gap.StatusInfeasible:
		found.Status = gap.StatusUnknown
	case found.Status == gap.StatusOptimal && (lax.Status != gap.StatusOptimal || *lax.Objective != *found.Objective):
		found.Status = gap.StatusFeasible
	}
	return found, err
}

// unround gives a result the objective of the user's numbers, and a bound that holds for them.
func unround(entry formats.Entry, result *runfolder.Result) {
	assignment := result.Assignment
	if assignment == nil && result.Problem == gap.Makespan { // whose weights alone count, and those are bounded already
		return
	}
	excess, slack := entry.Unrounded(result.Problem, assignment)
	if !result.Problem.Maximizes() {
		slack = -slack
	}
	if result.Bound != nil && slack != 0 {
		result.Bound = new(math.Nextafter(*result.Bound+slack, math.Copysign(math.Inf(1), slack)))
	}
	if result.Objective != nil {
		result.Objective = new(json.Number(plus(result.Objective.String(), excess)))
	}
	if reached, _ := excess.Float64(); result.Status == gap.StatusOptimal && reached != slack {
		result.Status = gap.StatusFeasible
	}
}

// plus adds to a decimal, exactly.
func plus(decimal string, excess *big.Rat) string {
	sum, _ := new(big.Rat).SetString(decimal) // which an instance has formatted
	places, _ := sum.Add(sum, excess).FloatPrec()
	return sum.FloatString(places)
}
