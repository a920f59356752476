package goals

import (
	"context"
	"math/bits"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// mostParts keeps a hard probe from getting too little of a goal's time: most probes are easy.
const mostParts = 3

// bisect lowers a goal's cost by probes. A probe that runs out of time proves nothing, and the
// search goes on above it.
func (p *pursuit) bisect(ctx context.Context, k int, until time.Time) error {
	if p.Plan == nil {
		if _, err := p.probe(ctx, p.holding(k), until); err != nil || p.Plan == nil {
			return err
		}
	}
	values := p.rangeOf(p.goals[k])
	p.raiseBound(k, values.at(0))
	for low := values.place(p.Bounds[k]); ; {
		high := values.place(p.Costs[k])
		if low >= high {
			return nil
		}
		if p.outOfTime(ctx, until) {
			return nil
		}
		middle, q, before := low+(high-low-1)/2, p.holding(k), p.Costs
		q.restrict(p.goals[k], values.at(middle))
		refuted, err := p.probe(ctx, q, partOf(until, min(mostParts, bits.Len64(uint64(high-low)))))
		if err != nil {
			return err
		}
		if refuted {
			p.raiseBound(k, values.at(middle+1))
		}
		if refuted || slices.Equal(before, p.Costs) {
			low = middle + 1
		}
	}
}

// probe looks for any plan that answers the question, and reports whether there is proved to be none.
func (p *pursuit) probe(ctx context.Context, q question, until time.Time) (refuted bool, err error) {
	stage, err := q.anyPlan()
	if err != nil {
		return false, err
	}
	outOfReach := func(bound *float64) bool { return q.objective != nil && bound != nil && *bound > float64(*q.objective) }
	answer, err := p.run(ctx, stage, until, func(objective *int64, bound *float64) bool {
		return objective != nil && (q.objective == nil || *objective <= *q.objective) || outOfReach(bound)
	})
	return answer.Infeasible || outOfReach(answer.Bound), err
}

// A valueRange numbers the costs that a goal can have, from the least.
type valueRange struct {
	// listed holds them, or is nil for all integers from first on.
	listed []int64
	first  int64
}

func (p *pursuit) rangeOf(goal gap.Goal) valueRange {
	switch goal {
	case gap.GoalAssigned:
		return valueRange{first: -int64(p.in.Jobs())}
	case gap.GoalWorst:
		listed := []int64{0} // of the plan that assigns no job
		for machine := range p.in.Machines() {
			if p.in.FirstAlike(machine) == machine {
				for pair := range p.in.Pairs(machine) {
					listed = append(listed, signOf(p.problem)*pair.Value)
				}
			}
		}
		slices.Sort(listed)
		return valueRange{listed: slices.Compact(listed)}
	}
	return valueRange{}
}

func (r valueRange) at(place int64) int64 {
	if r.listed == nil {
		return r.first + place
	}
	return r.listed[place]
}

func (r valueRange) place(cost int64) int64 {
	if r.listed == nil {
		return cost - r.first
	}
	place, _ := slices.BinarySearch(r.listed, cost)
	return int64(place)
}
