package why

import (
	"context"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/prose"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// remedy says how far one family of the suspects would have to give way, or returns "".
func (d diagnosis) remedy(ctx context.Context, suspects []family) string {
	for _, f := range suspects {
		if f.kind == limit && len(f.members) > 0 {
			if text := d.softenLimits(ctx, f); text != "" {
				return text
			}
		}
	}
	for _, f := range slices.Backward(suspects) {
		if len(f.members) == 0 || f.limits(d.whole) == nil {
			continue
		}
		if extra, found := d.leastExtra(ctx, f); found {
			return d.describeExtra(f, extra)
		}
	}
	return ""
}

// softenLimits looks for the plan that misses the family's limits by least.
func (d diagnosis) softenLimits(ctx context.Context, f family) string {
	q := ask(d.whole, d.demands())
	q.Rules.Limits = slices.Clone(d.whole.Rules.Limits)
	for k, l := range q.Rules.Limits {
		if slices.Contains(f.members, k) {
			q.Rules.Limits[k].Penalty = new(int64(1))
		} else if l.Penalty != nil {
			q.Rules.Limits[k].Penalty = new(int64(0))
		}
	}
	plan, _ := d.answer(ctx, q)
	if plan == nil {
		return ""
	}
	return "There is a plan in which " + prose.List(gap.Check(d.in, d.problem, plan).Violations, strings.TrimSpace) + "."
}

// An extra is what a plan needs beyond one family's limits.
type extra struct {
	byMachine []int64
	// least is true if no plan needs less on the machine where it needs most.
	least bool
}

// leastExtra bisects over an amount that is added to each of the family's limits, with all
// other demands kept. It finds none if those limits are not all that is in the way.
func (d diagnosis) leastExtra(ctx context.Context, f family) (best extra, found bool) {
	tooLittle, proved := int64(0), true
	for amount := gap.Unlimited; amount > tooLittle && ctx.Err() == nil; {
		q := ask(d.whole, d.demands())
		q.keepsJobs = true
		limits := f.limits(q.Spec)
		for i := range limits {
			limits[i] = min(limits[i]+amount, gap.Unlimited)
		}
		plan, impossible := d.answer(ctx, q)
		switch {
		case plan != nil:
			best.byMachine = d.excess(f, plan)
		case best.byMachine == nil:
			return best, false
		default:
			tooLittle, proved = amount, impossible
		}
		enough := slices.Max(best.byMachine)
		best.least = proved && enough == tooLittle+1
		amount = tooLittle + (enough-tooLittle)/2
	}
	return best, best.byMachine != nil
}

// excess returns how far a plan is over each of the family's limits.
func (d diagnosis) excess(f family, plan gap.Assignment) []int64 {
	verdict := gap.Check(d.in, d.problem, plan)
	loads := verdict.Loads
	switch f.kind {
	case resource:
		loads = verdict.ResourceLoads[f.resource]
	case mostJobs:
		clear(loads)
		for _, machine := range plan {
			if machine != gap.Unassigned {
				loads[machine]++
			}
		}
	}
	for i, limit := range f.limits(d.whole) {
		loads[i] = max(0, loads[i]-limit)
	}
	return loads
}
