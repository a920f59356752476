package load

import (
	"math"
	"math/big"
	"slices"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/limit"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Rounding keeps the user's own numbers, where they had too many digits for the instance.
type Rounding struct {
	b      *builder
	starts []int // of each machine's pairs in an amount's numbers
}

func (b *builder) rounding() *Rounding {
	if b.rounded[0] {
		b.Notef("the values have too many digits to scale exactly, so they are rounded to %d decimal places", b.places[0])
	}
	if group := slices.Index(b.rounded[1:], true) + 1; group > 0 {
		b.Notef("the weights and capacities have too many digits to scale exactly, so weights are rounded up and "+
			"capacities down, to %d decimal places: no capacity is exceeded, but an exact fit may be missed", b.places[group])
	}
	if !slices.Contains(b.rounded, true) {
		return nil
	}
	r := &Rounding{b: b, starts: []int{0}}
	for machine, jobs := range b.listed {
		r.starts = append(r.starts, r.starts[machine]+len(jobs))
	}
	return r
}

// Relaxed returns the instance with its weights rounded down and its capacities up, whose
// bounds hold for the user's weights. If those are exact, it returns the given instance.
func (r *Rounding) Relaxed(in *gap.Instance) (*gap.Instance, error) {
	if !slices.Contains(r.b.rounded[1:], true) {
		return in, nil
	}
	relaxed, err := gap.New(r.b.scale(true))
	if err != nil {
		return nil, err
	}
	return limit.Apply(relaxed, r.b.direction(), r.b.request)
}

// number returns the user's value or weight of an allowed pair of the instance.
func (r *Rounding) number(f *table.Field, machine, job int) decimal.Number {
	numbers, own := &r.b.amounts[f].numbers, r.b.origin[machine]
	if !r.b.amounts[f].byPair {
		return numbers.At(job)
	}
	k, _ := slices.BinarySearch(r.b.listed[own], int32(job))
	return numbers.At(r.starts[own] + k)
}

// lost returns what rounding to the nearest took from a number.
func lost(n decimal.Number, places int) *big.Rat {
	if !n.Finite() {
		return new(big.Rat)
	}
	digits, _ := n.Scale(places, decimal.Nearest)
	return new(big.Rat).Sub(n.Rat(), decimal.Number{Digits: digits, Places: uint16(places)}.Rat())
}

// Excess returns by how much a feasible assignment's objective in the user's numbers is above
// that in the instance's. A machine past the instance's counts as none.
func (r *Rounding) Excess(in *gap.Instance, problem gap.Problem, assignment gap.Assignment) *big.Rat {
	b, excess, costs := r.b, new(big.Rat), new(big.Rat)
	if problem == gap.Makespan {
		excess = r.excessLoad(in, assignment)
	}
	opened := make([]bool, in.Machines())
	for job, machine := range assignment {
		if start := b.spec.Rules.Start; start != nil && start[job] != gap.Unassigned && start[job] != machine {
			costs.Add(costs, lost(costOf(&b.moveCosts, in.Origin(job)), b.places[b.objectiveGroup()]))
		}
		if machine == gap.Unassigned && problem == gap.Min {
			costs.Add(costs, lost(costOf(&b.unassigned, in.Origin(job)), b.places[0]))
		}
		if machine == gap.Unassigned || machine >= in.Machines() || problem == gap.Makespan {
			continue
		}
		if b.value != nil {
			excess.Add(excess, lost(r.number(b.value, machine, in.Origin(job)), b.places[0]))
		}
		if !opened[machine] {
			opened[machine] = true
			costs.Add(costs, lost(b.opening.At(b.origin[machine]), b.places[0]))
		}
	}
	if problem.Maximizes() {
		costs.Neg(costs)
	}
	return excess.Add(excess, costs)
}

func (r *Rounding) excessLoad(in *gap.Instance, assignment gap.Assignment) *big.Rat {
	weight := r.b.resources[0].weight
	if weight == nil {
		return new(big.Rat)
	}
	loads := make([]big.Rat, in.Machines())
	most := new(big.Rat)
	for job, machine := range assignment {
		load := &loads[machine]
		load.Add(load, r.number(weight, machine, in.Origin(job)).Rat())
		if load.Cmp(most) > 0 {
			most.Set(load)
		}
	}
	rounded := slices.Max(gap.Check(in, gap.Makespan, assignment).Loads)
	return most.Sub(most, decimal.Number{Digits: rounded, Places: uint16(in.WeightDecimals())}.Rat())
}

// Slack returns how much better than in the instance's values any assignment can be in the
// user's: each job takes the pair that rounding wronged most, and each cost that it raised is paid.
func (r *Rounding) Slack(in *gap.Instance, problem gap.Problem) (slack float64) {
	b := r.b
	raised := func(n decimal.Number, group int) float64 { return max(0, -lostFloat(n, b.places[group])) }
	for job := range in.Jobs() {
		slack += raised(costOf(&b.moveCosts, in.Origin(job)), b.objectiveGroup()) + raised(costOf(&b.unassigned, in.Origin(job)), 0)
	}
	if problem == gap.Makespan || !b.rounded[0] {
		return slack
	}
	for _, own := range b.origin {
		slack += raised(b.opening.At(own), 0)
	}
	most := make([]float64, b.pairs.jobs)
	note := func(_ int, job int32, n decimal.Number) {
		if problem.Maximizes() {
			n.Digits = -n.Digits
		}
		most[job] = max(most[job], raised(n, 0))
	}
	switch {
	case b.value == nil:
	case b.amounts[b.value].byPair:
		b.each(b.amounts[b.value], note)
	default:
		for job := range most {
			note(0, int32(job), b.amounts[b.value].numbers.At(job))
		}
	}
	for job := range in.Jobs() {
		slack += most[in.Origin(job)]
	}
	return slack
}

// lostFloat is lost without its cost, and is 0 only where nothing was lost.
func lostFloat(n decimal.Number, places int) float64 {
	kept, _ := n.Scale(places, decimal.Nearest)
	back, fits := decimal.Number{Digits: kept, Places: uint16(places)}.Scale(int(n.Places), decimal.Nearest)
	switch {
	case !n.Finite() || int(n.Places) <= places:
		return 0
	case !fits:
		loss, _ := lost(n, places).Float64()
		return loss
	}
	return float64(n.Digits-back) / math.Pow10(int(n.Places))
}
