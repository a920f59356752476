package load

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/formula"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// An amount is the values, or the weights of a resource: by job, or machine by machine for the allowed pairs.
type amount struct {
	*table.Field
	numbers decimal.List
	byPair  bool
	formula *formula.Formula
	rows    [][]entry // of a table of pairs
	next    int       // in the row of the machine at hand
	// fallback has a number for each job's pairs that have none, or is nil.
	fallback []decimal.Number
}

// pairs holds the allowed pairs with their numbers.
type pairs struct {
	jobs int
	// listed has each machine's jobs. Machines may share a list.
	listed  [][]int32
	amounts map[*table.Field]*amount
}

// each visits the allowed pairs, with the numbers of an amount that goes by pair.
func (p *pairs) each(a *amount, visit func(machine int, job int32, n decimal.Number)) {
	at := 0
	for machine, jobs := range p.listed {
		for _, job := range jobs {
			visit(machine, job, a.numbers.At(at))
			at++
		}
	}
}

// rows cuts an amount's scaled numbers into the rows of a gap.Spec.
func (p *pairs) rows(numbers []int64) (rows [][]int64) {
	for _, jobs := range p.listed {
		rows, numbers = append(rows, numbers[:len(jobs):len(jobs)]), numbers[len(jobs):]
	}
	return rows
}

// pairUp finds the allowed pairs: those that have all their numbers, and that no link bars.
func (d *loader) pairUp(l *links) (*pairs, error) {
	p := &pairs{jobs: d.jobs.count, listed: make([][]int32, d.machines.count), amounts: map[*table.Field]*amount{}}
	var ofPairs []*amount
	void := make([]bool, d.jobs.count)
	for _, f := range d.amountFields() {
		if f == nil {
			continue
		}
		a, err := d.newAmount(f, void)
		if err != nil {
			return nil, err
		}
		if p.amounts[f] = a; a.byPair {
			ofPairs = append(ofPairs, a)
		}
	}
	var open []int32 // the jobs that are allowed unless a machine says otherwise
	for job := range int32(d.jobs.count) {
		if !void[job] && !l.restricted[job] {
			open = append(open, job)
		}
	}
	whole := len(open) == d.jobs.count && !slices.ContainsFunc(ofPairs, func(a *amount) bool { return !d.isWhole(a) })
	if whole && ofPairs != nil && d.rules[layout.Allowed] == nil && d.rules[layout.Forbidden] == nil {
		for _, a := range ofPairs {
			a.numbers = a.Numbers
		}
		p.listed = slices.Repeat([][]int32{open}, d.machines.count)
		return p, nil
	}
	bars := func(machine int, job int32) bool {
		_, forbidden := slices.BinarySearch(l.forbidden[machine], job)
		_, allowed := slices.BinarySearch(l.allowed[machine], job)
		return void[job] || forbidden || !allowed && (l.restricted[job] || l.closed[machine])
	}
	if ofPairs == nil && l.conditions == nil {
		return p, p.listByLinks(l, open, bars)
	}
	return p, d.listByPairs(p, ofPairs, l.conditions, bars)
}

func (p *pairs) listByLinks(l *links, open []int32, bars func(machine int, job int32) bool) error {
	stored := len(open)
	for machine := range p.listed {
		jobs := open
		if l.closed[machine] || l.allowed[machine] != nil || l.forbidden[machine] != nil {
			jobs = slices.Concat(open, l.allowed[machine])
			slices.Sort(jobs)
			jobs = slices.DeleteFunc(slices.Compact(jobs), func(job int32) bool { return bars(machine, job) })
			stored += len(jobs)
		}
		if stored > gap.MaxPairs {
			return errTooManyPairs
		}
		p.listed[machine] = jobs
	}
	return nil
}

var errTooManyPairs = fmt.Errorf("the allowed pairs of a job and a machine are more than the limit of %d pairs", gap.MaxPairs)

// A listing goes through the pairs that tables or formulas have numbers for.
type listing struct {
	*loader
	// tabled and worked are the amounts from tables and from formulas; numbers has a pair's, in that order.
	tabled, worked []*amount
	numbers        []decimal.Number
	conditions     []*formula.Formula
	bars           func(machine int, job int32) bool
	// matched counts the pairs that every table has, and halves those of them that lack a number.
	matched, halves int
}

func (d *loader) listByPairs(p *pairs, amounts []*amount, conditions []*formula.Formula, bars func(machine int, job int32) bool) (err error) {
	l := &listing{loader: d, numbers: make([]decimal.Number, len(amounts)), conditions: conditions, bars: bars}
	indexes, room := map[*table.View][][]entry{}, 0
	for _, a := range amounts {
		if a.formula != nil {
			l.worked = append(l.worked, a)
			continue
		}
		if indexes[a.View] == nil {
			if indexes[a.View], err = d.index(a.View); err != nil {
				return err
			}
		}
		a.rows, l.tabled, room = indexes[a.View], append(l.tabled, a), cmp.Or(room, a.Len)
		a.numbers.Grow(room)
	}
	everywhere := l.everywhere()
	if len(everywhere) > gap.MaxPairs/d.machines.count {
		return errTooManyPairs
	}
	jobs, candidates := make([]int32, 0, room), []int32(nil)
	for machine := range p.listed {
		candidates = l.candidates(machine, append(candidates[:0], everywhere...))
		for _, job := range candidates {
			if allowed, err := l.take(machine, job); err != nil {
				return err
			} else if allowed {
				jobs = append(jobs, job)
			}
		}
		p.listed[machine], jobs = slices.Clip(jobs), jobs[len(jobs):]
	}
	l.account(indexes)
	return nil
}

// everywhere returns the jobs that may have numbers on a machine though no record says so.
func (l *listing) everywhere() (jobs []int32) {
	for job := range int32(l.jobs.count) {
		if l.tabled == nil || l.tabled[0].fallback != nil && l.tabled[0].fallback[job].Finite() {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

// candidates starts on a machine, and adds to some jobs those that its first table has.
func (l *listing) candidates(machine int, jobs []int32) []int32 {
	if l.tabled == nil {
		return jobs
	}
	for _, a := range l.tabled {
		a.next = 0
	}
	mixed := len(jobs) > 0
	for _, e := range l.tabled[0].rows[machine] {
		jobs = append(jobs, e.job())
	}
	if mixed {
		slices.Sort(jobs)
		return slices.Compact(jobs)
	}
	return jobs
}

// take adds a pair's numbers to the amounts, if it has all of them and is allowed.
func (l *listing) take(machine int, job int32) (allowed bool, err error) {
	present, finite := true, 0
	for k, a := range l.tabled {
		var found bool
		l.numbers[k], found = a.seek(machine, job)
		if present = present && found; l.numbers[k].Finite() {
			finite++
		}
	}
	if present {
		l.matched++
	}
	if present && finite > 0 && finite < len(l.tabled) {
		l.halves++
	}
	if finite < len(l.tabled) || l.bars(machine, job) {
		return false, nil
	}
	for _, condition := range l.conditions {
		if holds, err := condition.At(int(job), machine); err != nil {
			return false, fmt.Errorf("--allowed: %w", err)
		} else if !holds.Finite() {
			return false, nil
		}
	}
	worked := l.numbers[len(l.tabled):]
	for k, a := range l.worked {
		if worked[k], err = l.work(a, int(job), machine); err != nil || !worked[k].Finite() {
			return false, err
		}
	}
	for k, a := range l.tabled {
		a.numbers.Append(l.numbers[k])
	}
	for k, a := range l.worked {
		a.numbers.Append(worked[k])
	}
	return true, nil
}

// account tells of the records that gave no pair.
func (l *listing) account(indexes map[*table.View][][]entry) {
	if l.halves > 0 && !l.hasStandIns {
		l.Notef("pairs that have only some of their numbers are forbidden, and there are %d", l.halves)
	}
	for _, v := range l.views {
		if indexes[v] == nil {
			continue
		}
		l.unmatched[v] = v.Records - l.matched
		if v.Records == l.jobs.count && l.machines.count > 1 && l.matched > 1 && l.Unlisted == "" && v.Fields[0].Label != table.Ranks {
			l.Notef("%s: there is one pair for each job, so no job can go elsewhere; tables side by side need an empty column between them", v.Label)
		}
	}
}

// seek moves on to a job in a machine's row.
func (a *amount) seek(machine int, job int32) (n decimal.Number, found bool) {
	row := a.rows[machine]
	for a.next < len(row) && row[a.next].job() < job {
		a.next++
	}
	found = a.next < len(row) && row[a.next].job() == job
	switch {
	case a.fallback != nil && (!found || a.Text(row[a.next].record()) == ""):
		return a.fallback[job], found || a.fallback[job].Finite()
	case !found:
		return missing, false
	}
	return a.Numbers.At(row[a.next].record()), true
}
