package load

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Numbers that share a unit are scaled by one power of ten. Group 0 is the values', and
// group k is that of resource k-1.

// amountFields returns each group's values or weights, which may be nil.
func (d *loader) amountFields() []*table.Field {
	fields := []*table.Field{d.value}
	for _, r := range d.resources {
		fields = append(fields, r.weight)
	}
	return fields
}

func (b *builder) lists(group int) (lists []*decimal.List) {
	if f := b.amountFields()[group]; f != nil {
		lists = append(lists, &b.amounts[f].numbers)
	}
	if group == b.objectiveGroup() {
		lists = append(lists, &b.moveCosts)
	}
	switch group {
	case 0:
		return append(lists, &b.opening, &b.unassigned)
	case 1:
		lists = append(lists, &b.minLoad)
	}
	return append(lists, &b.capacities[group-1])
}

func (b *builder) ceiling(group int) float64 {
	const floatError = 1e-13 // lets a number at the very limit pass; gap.New has the last word
	if group == 0 {
		return float64(gap.MaxValueSum) * (1 + floatError)
	}
	return float64(gap.MaxWeightSum) * (1 + floatError)
}

func size(n decimal.Number) float64 {
	if !n.Finite() {
		return 0
	}
	return math.Abs(n.Float())
}

// costOf returns a job's entry in a list that may be empty.
func costOf(costs *decimal.List, job int) decimal.Number {
	if costs.Len() == 0 {
		return missing
	}
	return costs.At(job)
}

func largest(list *decimal.List) (most float64) {
	for k := range list.Len() {
		most = max(most, size(list.At(k)))
	}
	return most
}

// load returns the sum that a group's limit is about, in the user's units: of each job's
// largest value with all other costs, or of the heaviest machine's weights.
func (b *builder) load(group int) float64 {
	rules := &b.spec.Rules
	copies := slices.Repeat([]float64{1}, b.pairs.jobs)
	for _, list := range [][]int64{rules.Quantities, rules.MachinesPerJob} {
		for job, count := range list {
			copies[job] *= float64(count)
		}
	}
	ofJob, ofMachine := make([]float64, b.pairs.jobs), make([]float64, b.machines.count)
	f := b.amountFields()[group]
	byPairs := f != nil && b.amounts[f].byPair
	if byPairs {
		b.each(b.amounts[f], func(machine int, job int32, n decimal.Number) {
			ofJob[job], ofMachine[machine] = max(ofJob[job], size(n)), ofMachine[machine]+copies[job]*size(n)
		})
	}
	var sum, moves float64
	for job, count := range copies {
		if f == nil {
			ofJob[job] = 1
		} else if !byPairs {
			ofJob[job] = size(b.amounts[f].numbers.At(job))
		}
		if group == 0 {
			ofJob[job] = max(ofJob[job], size(costOf(&b.unassigned, job)))
		}
		sum, moves = sum+count*ofJob[job], moves+count*size(costOf(&b.moveCosts, job))
	}
	if group == 0 {
		for _, own := range b.origin {
			sum += size(b.opening.At(own))
		}
		return sum + moves
	}
	if byPairs {
		sum = slices.Max(ofMachine)
	}
	if group == b.objectiveGroup() { // a makespan has the limit of an objective
		sum = (sum + moves) * b.ceiling(group) / b.ceiling(0)
	}
	return max(sum, largest(&b.capacities[group-1]))
}

// choosePlaces gives each group as many decimal places as its numbers need, or as fit.
func (b *builder) choosePlaces() {
	groups := 1 + len(b.resources)
	b.places, b.rounded = make([]int, groups), make([]bool, groups)
	for group := range groups {
		needed := 0
		for _, list := range b.lists(group) {
			places, cut := list.Places()
			needed, b.rounded[group] = max(needed, places), b.rounded[group] || cut
		}
		places := min(needed, gap.MaxDecimals)
		if places > 0 {
			for load := b.load(group); places > 0 && load*math.Pow10(places) > b.ceiling(group); {
				places--
			}
		}
		b.places[group], b.rounded[group] = places, b.rounded[group] || places < needed
	}
}

// overflow points to the largest number of a group that passes its limit, if one does.
func (b *builder) overflow() error {
	for group, f := range b.amountFields() {
		if f == nil || f.Numbers.Len() == 0 || b.load(group) <= b.ceiling(group) {
			continue
		}
		at := 0
		for record := range f.Numbers.Len() {
			if size(f.Numbers.At(record)) >= size(f.Numbers.At(at)) {
				at = record
			}
		}
		return f.Errorf(at, "the %ss would overflow: with that of %s, their sum passes the limit of %.3g; "+
			"if it stands for a forbidden pair, name it with --forbidden", f.Role, f.View.Subject(at), b.ceiling(group))
	}
	return nil
}

// scaled returns a list as integers. What overflows becomes a number past every limit.
func scaled(list *decimal.List, places int, rounding decimal.Rounding, absent int64) []int64 {
	if integers := list.Integers(); integers != nil && places == 0 {
		return integers
	}
	out := make([]int64, list.Len())
	for k := range out {
		n := list.At(k)
		switch digits, fits := n.Scale(places, rounding); {
		case !n.Finite():
			out[k] = absent
		case !fits || digits > gap.MaxWeightSum:
			out[k] = gap.MaxWeightSum + 1
		default:
			out[k] = digits
		}
	}
	return out
}

// scale completes the spec. Rounded weights make the instance stricter than the user's, or if relaxed, laxer.
func (b *builder) scale(relaxed bool) gap.Spec {
	up, down := decimal.AwayFromZero, decimal.TowardZero
	if relaxed {
		up, down = down, up
	}
	spec := b.spec
	rows := func(group int, rounding decimal.Rounding) [][]int64 {
		f := b.amountFields()[group]
		if f == nil {
			return nil
		}
		numbers := scaled(&b.amounts[f].numbers, b.places[group], rounding, 0)
		if !b.amounts[f].byPair {
			return [][]int64{numbers}
		}
		return spread(b.rows(numbers), b.origin)
	}
	byMachine := func(list *decimal.List, group int, rounding decimal.Rounding, absent int64) []int64 {
		return spread(scaled(list, b.places[group], rounding, absent), b.origin)
	}
	spec.Values, spec.ValueDecimals = rows(0, decimal.Nearest), b.places[0]
	spec.Weights, spec.WeightDecimals = rows(1, up), b.places[1]
	spec.Capacities = byMachine(&b.capacities[0], 1, down, gap.Unlimited)
	spec.Rules.MinLoad, spec.Rules.OpeningCosts = byMachine(&b.minLoad, 1, up, 0), byMachine(&b.opening, 0, decimal.Nearest, 0)
	for k, r := range b.resources[1:] {
		spec.Rules.Resources = append(spec.Rules.Resources, gap.Resource{
			Name: r.name, Weights: rows(k+2, up), Capacities: byMachine(&b.capacities[k+1], k+2, down, gap.Unlimited), Decimals: b.places[k+2],
		})
	}
	if spec.Rules.Start != nil {
		spec.Rules.MoveCosts = scaled(&b.moveCosts, b.places[b.objectiveGroup()], decimal.Nearest, 0)
	}
	spec.Rules.UnassignedCosts = scaled(&b.unassigned, b.places[0], decimal.Nearest, gap.Forbidden)
	if slices.ContainsFunc(b.listed, func(jobs []int32) bool { return len(jobs) < spec.Jobs }) {
		spec.Listed = spread(b.listed, b.origin)
	}
	return spec
}
