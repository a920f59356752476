package load

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// An entry is a record of a table of pairs, with its job in the upper half, so that entries sort by job.
type entry uint64

func (e entry) job() int32  { return int32(e >> 32) }
func (e entry) record() int { return int(uint32(e)) }

// index lists a table's records by machine and then by job, at a cost that follows the records.
func (d *loader) index(v *table.View) ([][]entry, error) {
	jobs, _ := d.key(v, layout.Job)
	machines, _ := d.key(v, layout.Machine)
	counts := make([]int, d.machines.count)
	for record := range v.Records {
		counts[machines.at(record)]++
	}
	rows, free := make([][]entry, d.machines.count), make([]entry, v.Records)
	for machine, count := range counts {
		rows[machine], free = free[:0:count], free[count:]
	}
	for record := range v.Records {
		machine := machines.at(record)
		rows[machine] = append(rows[machine], entry(jobs.at(record))<<32|entry(record))
	}
	for _, row := range rows {
		slices.Sort(row)
		for k := 1; k < len(row); k++ {
			if record := row[k].record(); row[k].job() == row[k-1].job() {
				return nil, table.Twice(v, record, row[k-1].record(), "pair: "+v.Subject(record))
			}
		}
	}
	if jobs.Of == nil || machines.Of == nil {
		return rows, nil
	}
	if err := checkLookalikes(v, machines.Key, jobs.Key); err != nil {
		return nil, err
	}
	return rows, checkLookalikes(v, jobs.Key, machines.Key)
}

// checkLookalikes refuses names such as "Mill" and "MILL" unless both are paired with one
// partner, which shows that they are two things. As a slip, they would double a machine or a job.
func checkLookalikes(v *table.View, own, partner table.Key) error {
	if own.Names == nil || len(own.Names.Lookalikes()) == 0 {
		return nil
	}
	firstOf, paired, apart := map[int32]int32{}, map[[2]int32]bool{}, map[int32]bool{}
	for first, later := range own.Names.Lookalikes() {
		for _, twin := range later {
			firstOf[twin] = first
		}
	}
	for record, name := range own.Of {
		if own.Names.Lookalikes()[name] != nil {
			paired[[2]int32{name, partner.Of[record]}] = true
		}
	}
	for record, name := range own.Of {
		if first, isTwin := firstOf[name]; isTwin && paired[[2]int32{first, partner.Of[record]}] {
			apart[name] = true
		}
	}
	for record, name := range own.Of {
		if first, isTwin := firstOf[name]; isTwin && !apart[name] {
			return fmt.Errorf("%s: ambiguous: %.60q and %.60q may be one %s or two: spell them alike, or more differently",
				v.Place(record), own.Names.List()[name], own.Names.List()[first], *own.Role)
		}
	}
	return nil
}

// newAmount gathers the numbers of one that goes by job, and marks as void the jobs that have none.
func (d *loader) newAmount(f *table.Field, void []bool) (a *amount, err error) {
	a = &amount{Field: f, byPair: f.View.Scope() == table.ByPair}
	switch {
	case f.Formula != "":
		if a.formula, err = d.compile(f); err != nil {
			return nil, err
		}
		a.byPair = a.formula.ByMachine()
		for job := 0; !a.byPair && job < d.jobs.count && err == nil; job++ {
			var n decimal.Number
			n, err = d.work(a, job, 0)
			a.numbers.Append(n)
		}
	case !a.byPair:
		err = d.gatherByJob(a)
	case f == d.value:
		err = d.findFallbacks(a)
	}
	for job := 0; !a.byPair && job < d.jobs.count && err == nil; job++ {
		if !a.numbers.At(job).Finite() {
			if !slices.Contains(void[:job], true) {
				d.Notef("%s: a job without a %s, such as %s, fits no machine", cmp.Or(a.View.Label, a.Label), a.Role, d.jobs.name(job))
			}
			void[job] = true
		}
	}
	return a, err
}

// work returns a formula's number for a pair.
func (d *loader) work(a *amount, job, machine int) (decimal.Number, error) {
	n, err := a.formula.At(job, machine)
	if err == nil && a.Role == layout.Weight && n.Digits < 0 {
		err = fmt.Errorf("negative weight for %s on %s", d.jobs.name(job), d.machines.name(machine))
	}
	if err != nil {
		return n, fmt.Errorf("%s: %w", a.Label, err)
	}
	return n, nil
}

// findFallbacks gives the layout's values to the pairs that have none, or asks about jobs without any.
func (d *loader) findFallbacks(a *amount) error {
	unlisted, unlistedErr := d.number(d.Unlisted, "--unlisted")
	unanswered, err := d.number(cmp.Or(d.Unanswered, d.Unlisted), "--unanswered")
	if err = cmp.Or(unlistedErr, err); err != nil || d.Unlisted == "" && d.Unanswered == "" {
		return err
	}
	jobs, _ := d.key(a.View, layout.Job)
	answered := make([]bool, d.jobs.count)
	for record := range a.Len {
		answered[jobs.at(record)] = answered[jobs.at(record)] || a.Text(record) != ""
	}
	var silent []string
	a.fallback = slices.Repeat([]decimal.Number{unlisted}, d.jobs.count)
	for job := range answered {
		if !answered[job] {
			a.fallback[job], silent = unanswered, append(silent, (&table.Axis{Names: d.jobs.names}).Name(job))
		}
	}
	if silent != nil && d.Unanswered == layout.Refuse {
		return layout.Askf("%s: these chose nothing, so they fit no machine: %s", a.View.Label, layout.Some(silent)).
			Or("they may go anywhere, at no cost", "--unanswered", "0").Or("anyone may stay out, at the cost N", "--unassigned-cost", "N")
	}
	if silent != nil && unanswered.Finite() {
		d.Notef("%s: these chose nothing, so they may go anywhere: %s", a.View.Label, layout.Some(silent))
	}
	return nil
}

// isWhole reports whether the numbers stand as the instance needs them, as in OR-Library text.
func (d *loader) isWhole(a *amount) bool {
	v := a.View
	return v.Grid && *v.Keys[0].Role == layout.Machine && d.joined[v.Keys[0].Axis] == nil && d.joined[v.Keys[1].Axis] == nil && v.Records == d.jobs.count*d.machines.count &&
		(a.Numbers.Integers() != nil || a.Numbers.IndexFunc(func(n decimal.Number) bool { return !n.Finite() }) < 0)
}

func (d *loader) gatherByJob(a *amount) (err error) {
	records := slices.Repeat([]int{-1}, d.jobs.count)
	key, keyed := d.key(a.View, layout.Job)
	for record := 0; keyed && record < a.Len; record++ {
		job := key.at(record)
		if records[job] >= 0 {
			q := table.Twice(a.View, record, records[job], d.jobs.name(job))
			q.Doubt += ": give each job one row, with a quantity for its copies; or, if the rows are pairs, name the column of machines with --machine-column"
			return q
		}
		records[job] = record
	}
	if job := slices.Index(records, -1); job >= 0 && keyed {
		return fmt.Errorf("%s: %s has no %s", a.View.Label, d.jobs.name(job), a.Role)
	}
	a.numbers, err = d.gather([]*table.Field{a.Field}, &d.jobs)
	return err
}
