package limit

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// mostLimits bounds what one line of text can stand for.
const mostLimits = 2_000_000

// addText adds a limit for each group of jobs in each group of machines.
func (b *builder) addText(text string) error {
	s, err := parse(text)
	if err != nil {
		return err
	}
	of, err := b.measure(s.what)
	if err != nil {
		return err
	}
	jobs, machines, err := b.groups(s.per)
	if err != nil {
		return err
	}
	amountOf, err := b.quantity(s.amount, of)
	if err != nil {
		return err
	}
	penaltyOf, err := b.quantity(s.penalty, "")
	if err != nil {
		return err
	}
	name, before := strings.Join(strings.Fields(text), " "), len(b.drafts)
	for _, j := range jobs {
		first := len(b.drafts)
		for _, m := range machines {
			d := draft{Limit: gap.Limit{Name: name, Jobs: j.members, Machines: m.members, Of: of}}
			amount, amountErr := amountOf(d.Limit)
			penalty, penaltyErr := penaltyOf(d.Limit)
			if err := errors.Join(amountErr, penaltyErr); err != nil {
				return err
			}
			if d.set(s.relation, amount, penalty) && !b.joins(first, &d, len(machines) == len(b.machines.names)) {
				d.label(j.label, m.label)
				b.drafts = append(b.drafts, d)
			}
		}
	}
	if len(b.drafts) == before {
		return fmt.Errorf("it covers nothing: the column %q has no number", s.amount)
	}
	return nil
}

// set reports false if the group has no number, and so no limit.
func (d *draft) set(relation string, amount, penalty *decimal.Number) bool {
	if relation != "<=" {
		d.least = amount
	}
	if relation != ">=" {
		d.most = amount
	}
	d.penalty = penalty
	return amount != nil
}

func (d *draft) label(jobs, machines []string) {
	if d.EachMachine {
		machines = nil
	}
	if labels := slices.Concat(jobs, machines); labels != nil {
		d.Name += " for " + strings.Join(labels, ", ")
	}
}

// joins makes the limits of single machines that have the same numbers one limit, which binds each.
func (b *builder) joins(first int, d *draft, single bool) bool {
	if d.EachMachine = single && len(d.Machines) == 1; !d.EachMachine {
		return false
	}
	same := func(a, b *decimal.Number) bool { return a == b || a != nil && b != nil && *a == *b }
	for k := first; k < len(b.drafts); k++ {
		if other := &b.drafts[k]; same(other.least, d.least) && same(other.most, d.most) && same(other.penalty, d.penalty) {
			other.Machines = append(other.Machines, d.Machines...)
			return true
		}
	}
	d.Machines = slices.Clone(d.Machines)
	return false
}

func (b *builder) groups(per []string) (jobs, machines []group, err error) {
	var columns []column
	for _, name := range per {
		c, err := b.column(name)
		if err != nil {
			return nil, nil, err
		}
		columns = append(columns, c)
	}
	if jobs, err = groupBy(b.jobs, columns); err != nil {
		return nil, nil, err
	}
	if machines, err = groupBy(b.machines, columns); err == nil && len(jobs)*len(machines) > mostLimits && len(machines) < len(b.machines.names) {
		err = fmt.Errorf("it stands for %d limits, and at most %d are allowed", len(jobs)*len(machines), mostLimits)
	}
	return jobs, machines, err
}

// A quantity gives a limit its number, or nil if it has none.
type quantity func(gap.Limit) (*decimal.Number, error)

// quantity reads a number, a column, or a percentage of the capacities in a resource.
func (b *builder) quantity(text, resource string) (quantity, error) {
	if text == "" {
		return func(gap.Limit) (*decimal.Number, error) { return nil, nil }, nil
	}
	digits, isShare := strings.CutSuffix(text, "%")
	number, err := parseNumber(cmp.Or(digits, text))
	if err == nil && isShare {
		return b.shareOfCapacity(*number, resource)
	}
	if err == nil {
		return func(gap.Limit) (*decimal.Number, error) { return number, nil }, nil
	}
	c, columnErr := b.column(text)
	if columnErr != nil {
		if strings.ContainsAny(text[:1], "+-.0123456789") {
			return nil, err
		}
		return nil, columnErr
	}
	numbers, err := c.numbers()
	return func(l gap.Limit) (*decimal.Number, error) { return c.shared(numbers, b.members(c.side, l)) }, err
}

func (b *builder) members(s *side, l gap.Limit) []int {
	members := l.Jobs
	if s == b.machines {
		members = l.Machines
	}
	if members == nil {
		for k := range s.names {
			members = append(members, k)
		}
	}
	return members
}

// shared returns the number on which the members' cells agree, leaving out the empty ones.
func (c column) shared(numbers *decimal.List, members []int) (found *decimal.Number, err error) {
	first := 0
	for _, member := range members {
		switch number := numbers.At(member); {
		case !number.Finite():
		case found == nil:
			found, first = &number, member
		case number != *found:
			return nil, fmt.Errorf("%s is %s, but at %q, which shares its limit, it is %s",
				c.place(member), c.Cells[member], c.side.names[first], c.Cells[first])
		}
	}
	return found, nil
}

func (b *builder) shareOfCapacity(percent decimal.Number, of string) (quantity, error) {
	resource, weighs := b.resource(of)
	if !weighs || slices.Contains(resource.Capacities, gap.Unlimited) {
		return nil, errors.New("a percentage is of the machines' capacities, and what this limit sums has none")
	}
	return func(l gap.Limit) (*decimal.Number, error) {
		total := new(big.Int)
		for _, machine := range b.members(b.machines, l) {
			total.Add(total, big.NewInt(resource.Capacities[machine]))
		}
		share := new(big.Rat).Mul(percent.Rat(), new(big.Rat).SetFrac(total, big.NewInt(100)))
		whole := new(big.Int).Quo(share.Num(), share.Denom())
		if !whole.IsInt64() {
			return nil, errTooLarge
		}
		return new(decimal.New(whole.Int64(), resource.Decimals)), nil
	}, nil
}
