package load

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// A roster is the instance's jobs, or its machines.
type roster struct {
	kind  layout.Role
	names *table.Names // nil if they are only numbered, from 0
	count int
	// first is the table that set them.
	first      *table.View
	attributes []attribute
	// gone holds those that only the plan to start from has.
	gone table.Names
}

// A key gives each record of a view its job, or its machine.
type key struct {
	table.Key
	to []int32
}

func (d *loader) key(v *table.View, kind layout.Role) (key, bool) {
	k, found := v.Key(kind)
	return key{k, d.joined[k.Axis]}, found
}

// at returns the number that a record's job or machine has in the instance.
func (k key) at(record int) int {
	if k.to == nil {
		return k.Entry(record)
	}
	return int(k.to[k.Entry(record)])
}

func (r *roster) find(name string) (index int, found bool) {
	if r.names != nil {
		at, found := r.names.Find(name)
		return int(at), found
	}
	index, err := strconv.Atoi(name)
	return index, err == nil && index >= 0 && index < r.count
}

func (r *roster) has(name string) bool {
	_, found := r.find(name)
	return found
}

func (r *roster) name(index int) string {
	if r.names == nil {
		return fmt.Sprintf("%s %d", r.kind, index)
	}
	return fmt.Sprintf("%s %.60q", r.kind, r.names.List()[index])
}

func (r *roster) list() []string {
	if r.names == nil {
		return nil
	}
	return r.names.List()
}

// A standing says how much right a table has to set the names.
type standing int

const (
	declares standing = iota
	holdsPairs
	describes
	refers // to names that others set, as a list of pins does
	idle
)

func standingOf(v *table.View, kind layout.Role) standing {
	best := idle
	if v.Declares {
		return declares
	}
	for _, f := range v.Fields {
		switch {
		case f.Role == "", f.Role.IsKey(), f.Role == layout.Ignored, kind == layout.Job && f.Role.OfMachine(), kind == layout.Machine && f.Role.OfJob():
		case f.Role.IsLink():
			best = min(best, refers)
		case f.Role.IsAmount() && v.Scope() == table.ByPair:
			best = min(best, holdsPairs)
		default:
			best = min(best, describes)
		}
	}
	return best
}

// join numbers the jobs and the machines in the order of the first table that lists them.
func (d *loader) join() error {
	for _, r := range []*roster{&d.jobs, &d.machines} {
		if err := d.fill(r); err != nil {
			return err
		}
	}
	if d.jobs.count == 0 {
		return fmt.Errorf("%w: it lists no jobs", layout.ErrNoInstance)
	}
	for _, f := range d.rules[layout.Attribute] {
		if f.View.Source != nil && f.View.Source.Shaped && f.View.Scope() == table.ForAll && f.Len == 1 && f.Text(0) != strconv.Itoa(d.jobs.count) { // "num_jobs": 4
			d.declined[f] = fmt.Sprintf("there are %d jobs", d.jobs.count)
		}
	}
	err := d.countMachines()
	d.jobs.attributes, d.machines.attributes = d.attributes(&d.jobs), d.attributes(&d.machines)
	return err
}

func (d *loader) fill(r *roster) error {
	tables := slices.DeleteFunc(slices.Clone(d.views), func(v *table.View) bool { _, found := d.key(v, r.kind); return !found })
	order := func(v *table.View) int {
		switch s := standingOf(v, r.kind); {
		case d.value != nil && d.value.View == v && s == holdsPairs:
			return 2*int(s) - 1
		case s == idle && len(v.Keys) == 1: // a bare list of names, which is fuller than any pins
			return 2*int(refers) - 1
		default:
			return 2 * int(s)
		}
	}
	slices.SortStableFunc(tables, func(a, b *table.View) int { return order(a) - order(b) })
	for _, v := range tables {
		if standingOf(v, r.kind) == idle {
			if r.first != nil || len(v.Keys) > 1 {
				continue
			}
			v.Declares = true
		}
		for _, k := range v.Keys {
			if _, joined := d.joined[k.Axis]; joined || *k.Role != r.kind {
				continue
			}
			if err := d.joinAxis(r, v, k); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *loader) joinAxis(r *roster, v *table.View, k table.Key) error {
	d.joined[k.Axis] = nil
	switch {
	case r.first == nil:
		r.first, r.count = v, k.Len()
		if k.Names != nil { // the roster may grow, and the axis must not
			r.names = k.Names.Clone()
		}
		return nil
	case k.Names == nil && k.Count != r.count:
		return fmt.Errorf("%s is for %d %ss, but %s for %d", title(v), k.Count, r.kind, title(r.first), r.count)
	case k.Names == nil:
		return nil
	case r.names == nil && k.Len() == r.count && standingOf(v, r.kind) < refers &&
		slices.ContainsFunc(k.Names.List(), func(name string) bool { return !r.has(name) }):
		r.names = k.Names
		return nil
	}
	to := make([]int32, k.Len())
	d.joined[k.Axis] = to
	met := make([]bool, r.count)
	var added []string
	for entry, name := range k.Names.List() {
		index, found := r.find(name)
		switch {
		case found && index < len(met) && met[index] && v.Grid:
			return fmt.Errorf("%s: %s is there twice, in two spellings", v.Label, r.name(index))
		case found:
		case r.names == nil || r.first.Grid || v.Grid || standingOf(v, r.kind) == refers && standingOf(r.first, r.kind) < refers:
			return fmt.Errorf("%s: %s %.60q is not among the %ss at %s", placeOf(v, k, entry), r.kind, name, r.kind, r.first.Label)
		default:
			index, added = r.count, append(added, name)
			r.names.Add(name)
			r.count++
		}
		to[entry] = int32(index)
		if index < len(met) {
			met[index] = true
		}
	}
	if at := slices.Index(met, false); at >= 0 && v.Grid && standingOf(v, r.kind) == holdsPairs {
		return fmt.Errorf("%s: the matrix lacks %s, which is at %s", v.Label, r.name(at), r.first.Label)
	}
	if added != nil && r.first.Scope() == table.ByPair && r.first.Fields[0].Label != table.Ranks && d.Unlisted == "" {
		d.Notef("%s: these %ss have no pair at %s, so they are never matched: %s", v.Label, r.kind, r.first.Label, layout.Some(added))
	}
	return nil
}

func title(v *table.View) string { return v.Fields[len(v.Fields)-1].Title() }

func placeOf(v *table.View, k table.Key, entry int) string {
	if k.Of == nil {
		return v.Label
	}
	return v.Place(slices.Index(k.Of, int32(entry)))
}

// countMachines lets one machine without a name stand for a number of alike ones, where no
// table lists any. Where one does, such a number must agree with it.
func (d *loader) countMachines() error {
	var counts []*table.Field
	for _, f := range d.rules[layout.Count] {
		switch _, ofMachines := f.View.Key(layout.Machine); {
		case ofMachines, d.machines.first == nil, d.machines.count == 1 && d.rules[layout.Count][0] == f:
			counts = append(counts, f)
		case f.Len > 0 && f.Text(0) == strconv.Itoa(d.machines.count):
		case f.View.Source == nil:
			return f.Errorf(0, "it is for a file without machines, but there are %d at %s", d.machines.count, d.machines.first.Label)
		default:
			d.declined[f] = fmt.Sprintf("there are %d machines", d.machines.count)
		}
	}
	d.machines.count, d.rules[layout.Count] = max(d.machines.count, 1), counts
	if d.machines.first == nil && counts == nil {
		return layout.Askf("no machines: the layout has no table of them").Or("there are N alike ones", "--machines", "N")
	}
	return nil
}
