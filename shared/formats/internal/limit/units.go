package limit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// settle turns the drafts into limits in integers. A hard limit is rounded inward, which changes
// no plan. For a soft one the instance gets finer units, until the limit and the penalty for each
// integer unit are whole.
func (b *builder) settle() error {
	for _, step := range []func(draft) error{b.refineSum, b.refineObjective, b.addInIntegers} {
		for _, d := range b.drafts {
			if err := step(d); err != nil {
				return fmt.Errorf("the limit %q: %w", cmp.Or(d.Name, "without a name"), err)
			}
		}
	}
	return nil
}

func (b *builder) decimals(of string) int {
	resource, _ := b.resource(of)
	return resource.Decimals
}

func (b *builder) objectiveDecimals() int {
	if b.problem == gap.Makespan {
		return b.WeightDecimals
	}
	return b.ValueDecimals
}

func (b *builder) refineSum(d draft) error {
	for _, n := range []*decimal.Number{d.least, d.most} {
		if n == nil || d.penalty == nil || int(n.Places) <= b.decimals(d.Of) {
			continue
		}
		if _, weighs := b.resource(d.Of); !weighs {
			return fmt.Errorf("it counts %s, so its numbers must be whole", d.Of)
		}
		if err := b.refine(d.Of, int(n.Places)-b.decimals(d.Of)); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) refineObjective(d draft) error {
	for d.penalty != nil && !isWhole(*d.penalty, b.objectiveDecimals()-b.decimals(d.Of)) {
		var err error
		switch {
		case b.problem != gap.Makespan:
			err = b.refine("", 1)
		case d.Of == gap.OfWeight:
			err = errors.New("under makespan, the penalty for a unit of weight must be whole")
		default:
			err = b.refine(gap.OfWeight, 1)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func isWhole(n decimal.Number, places int) bool {
	up, _ := n.Scale(places, decimal.AwayFromZero)
	down, _ := n.Scale(places, decimal.TowardZero)
	return up == down
}

// refine gives more decimal places to a resource, to the weights, or with "" to the values.
func (b *builder) refine(of string, places int) error {
	r := &b.Rules
	var lists [][]int64
	var numbers []*int64
	switch of {
	case "":
		b.ValueDecimals += places
		lists = slices.Concat(b.Values, [][]int64{r.OpeningCosts, r.UnassignedCosts})
	case gap.OfWeight:
		b.WeightDecimals += places
		lists = slices.Concat(b.Weights, [][]int64{b.Capacities, r.MinLoad})
	default:
		k := slices.IndexFunc(r.Resources, func(r gap.Resource) bool { return r.Name == of })
		r.Resources[k].Decimals += places
		lists = append(slices.Clip(r.Resources[k].Weights), r.Resources[k].Capacities)
	}
	isObjective := of == "" || of == gap.OfWeight && b.problem == gap.Makespan
	if isObjective {
		lists, numbers = append(lists, r.MoveCosts), append(numbers, &r.MoveCost)
	}
	for _, l := range r.Limits {
		switch {
		case l.Of == of && l.Penalty != nil && !isObjective:
			return errors.New("it needs finer units than a soft limit that the instance has already")
		case l.Of == of:
			numbers = append(numbers, l.Min, l.Max)
		case isObjective:
			numbers = append(numbers, l.Penalty)
		}
	}
	return multiply(lists, numbers, places)
}

// multiply changes each list once, though machines share it.
func multiply(lists [][]int64, numbers []*int64, places int) (err error) {
	shift := func(n *int64) {
		if n == nil || *n == gap.Unlimited || *n == gap.Forbidden {
			return
		}
		var fits bool
		if *n, fits = decimal.New(*n, 0).Scale(places, decimal.Nearest); !fits {
			err = errors.New("it needs more decimal places than the instance's numbers leave room for")
		}
	}
	done := map[*int64]int{}
	for _, list := range lists {
		if len(list) > 0 {
			for k := done[&list[0]]; k < len(list); k++ {
				shift(&list[k])
			}
			done[&list[0]] = max(done[&list[0]], len(list))
		}
	}
	for _, n := range numbers {
		shift(n)
	}
	return err
}

func (b *builder) addInIntegers(d draft) (err error) {
	scale := func(n *decimal.Number, places int, rounding decimal.Rounding) *int64 {
		if n == nil {
			return nil
		}
		scaled, fits := n.Scale(places, rounding)
		if n.Digits < 0 {
			err = errors.New("its numbers cannot be negative")
		} else if !fits {
			err = errTooLarge
		}
		return &scaled
	}
	places := b.decimals(d.Of)
	d.Min, d.Max = scale(d.least, places, decimal.AwayFromZero), scale(d.most, places, decimal.TowardZero)
	d.Penalty = scale(d.penalty, b.objectiveDecimals()-places, decimal.Nearest)
	if d.Min != nil && d.Max != nil && *d.Min > *d.Max && d.least.Float() <= d.most.Float() {
		return fmt.Errorf("no sum of %s can meet it, as they have %d decimal places", d.Of, places)
	}
	b.Rules.Limits = append(b.Rules.Limits, d.Limit)
	return err
}
