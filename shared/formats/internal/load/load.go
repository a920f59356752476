// Package load makes an instance from tables and their layout. It knows no words and never
// guesses: where the tables are not as the layout says, it refuses them. It takes these steps:
//
//  1. sort checks the layout, and gathers the fields of each role;
//  2. join numbers the jobs and the machines across the tables, by name;
//  3. parse, link and build make the numbers and the rules into an instance;
//  4. report names each field as used or as not used.
package load

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/limit"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Extras are what an instance gets from elsewhere than its tables.
type Extras struct {
	Name string
	// Start, if set, gives the plan to start from, and names the parts of it that the instance has no use for.
	Start func(*gap.Instance) (start gap.Assignment, unused []string, err error)
	// Stated holds the limits and goals that the input states.
	Stated limit.Request
}

// Result is an instance with what else its tables say.
type Result struct {
	Instance *gap.Instance
	// Start is nil without a plan to start from, and Rounding if every number is exact.
	Start    gap.Assignment
	Rounding *Rounding
}

// A resource is a weight with the fields that limit it.
type resource struct {
	name       string
	weight     *table.Field // nil if each job weighs 1
	capacities []*table.Field
}

type loader struct {
	*layout.Layout
	*table.Account
	extras Extras

	views     []*table.View
	value     *table.Field
	resources []*resource // the first is the main one
	rules     map[layout.Role][]*table.Field
	// declined says why a field that has a role does not count.
	declined map[*table.Field]string

	jobs, machines roster
	// joined gives each entry of an axis its number in the instance; nil if that is its own.
	joined map[*table.Axis][]int32
	// unmatched counts a view's pairs that another lacks.
	unmatched map[*table.View]int
	// hasStandIns says that numbers or words stand for forbidden pairs, and metForbidden that --forbidden is such a word.
	hasStandIns, metForbidden bool
}

// Load makes the instance. plans has the layout's entry for each table.
func Load(tables []*table.Table, plans []*layout.Table, l *layout.Layout, extras Extras, account *table.Account) (Result, error) {
	d := &loader{
		Layout: l, Account: account, extras: extras, rules: map[layout.Role][]*table.Field{}, declined: map[*table.Field]string{},
		jobs: roster{kind: layout.Job}, machines: roster{kind: layout.Machine}, joined: map[*table.Axis][]int32{}, unmatched: map[*table.View]int{},
	}
	for k, t := range tables {
		views, unknown, err := table.Bind(t, plans[k], l.Duplicates, account)
		if err != nil {
			return Result{}, err
		}
		for _, c := range unknown {
			d.Leavef("%s: %s: the layout does not have it", t.Label, cmp.Or(c.Label, c.Header))
		}
		d.views = append(d.views, views...)
	}
	for _, part := range l.All {
		d.views = append(d.views, table.OfAll(part))
	}
	for _, step := range []func() error{d.sort, d.join, d.parse} {
		if err := step(); err != nil {
			return Result{}, err
		}
	}
	result, err := d.build()
	if err == nil {
		d.report()
	}
	return result, err
}

func (d *loader) fields(keep func(*table.Field) bool) (fields []*table.Field) {
	for _, v := range d.views {
		for _, f := range v.Fields {
			if keep(f) {
				fields = append(fields, f)
			}
		}
	}
	return fields
}

func (d *loader) direction() gap.Problem { return cmp.Or(d.Problem, gap.Max) }

// sort gathers the fields by role.
func (d *loader) sort() error {
	d.resources = []*resource{{}}
	for k, name := range d.Resources {
		if k == 0 {
			d.resources[0].name = name
		}
		d.resource(name)
	}
	for _, v := range d.views {
		if err := checkKeys(v); err != nil {
			return err
		}
		for _, f := range v.Fields {
			if f.AlsoValue && f.Role == layout.Weight {
				twin := *f
				twin.Part = &layout.Part{Role: layout.Value, Unit: f.Unit, Why: f.Why}
				v.Fields = append(v.Fields, &twin)
			}
		}
	}
	for _, f := range d.fields(func(f *table.Field) bool { return f.Role != "" && !f.Role.IsKey() }) {
		if err := cmp.Or(checkFit(f), d.take(f)); err != nil {
			return err
		}
	}
	for _, r := range d.resources[1:] {
		if r.weight == nil || r.capacities == nil {
			return fmt.Errorf("the layout's resource %.60q needs a weight and a capacity", r.name)
		}
	}
	return nil
}

func (d *loader) resource(name string) *resource {
	at := slices.IndexFunc(d.resources, func(r *resource) bool { return r.name == name || name == "" })
	if at < 0 {
		at, d.resources = len(d.resources), append(d.resources, &resource{name: name})
	}
	return d.resources[at]
}

func (d *loader) take(f *table.Field) error {
	only := &d.value
	switch f.Role {
	case layout.Value:
	case layout.Weight:
		only = &d.resource(f.Resource).weight
	case layout.Capacity:
		r := d.resource(f.Resource)
		r.capacities = append(r.capacities, f)
		return nil
	default:
		d.rules[f.Role] = append(d.rules[f.Role], f)
		return nil
	}
	if *only != nil {
		return fmt.Errorf("the layout has both %s and %s as the %s", (*only).Title(), f.Title(), f.Role)
	}
	*only = f
	return nil
}

func checkKeys(v *table.View) error {
	isTie := func(f *table.Field) bool {
		return f.Role.IsGroup() && f.Part.Cells == layout.Marks || f.Role == "" || f.Role.IsKey() || f.Role == layout.Ignored
	}
	if len(v.Keys) == 2 && *v.Keys[0].Role == *v.Keys[1].Role && (*v.Keys[0].Role == layout.Machine || slices.ContainsFunc(v.Fields, func(f *table.Field) bool { return !isTie(f) })) {
		return fmt.Errorf("%s: the layout has %ss on both sides of its pairs", v.Label, *v.Keys[0].Role)
	}
	return nil
}

// checkFit refuses a role in a table that cannot say such a thing.
func checkFit(f *table.Field) error {
	about, role, marks := f.View.Scope(), f.Role, f.Part.Cells == layout.Marks
	_, ofJobs := f.View.Key(layout.Job)
	var fits bool
	switch {
	case f.Formula != "":
		fits = f.View.Source == nil && (role.IsAmount() || role == layout.Allowed)
	case role.IsAmount(), role.OfJob() && role != layout.MoveCost:
		fits = about != table.ByMachine
	case role.IsGroup(), role == layout.Choice:
		fits = ofJobs && (!marks || about == table.ByPair && role.IsGroup())
	case role.IsLink() && marks:
		fits = about == table.ByPair || about == table.ByJob && role == layout.Pinned || about == table.ByMachine && role != layout.Pinned && role != layout.Start
	default:
		fits = !role.IsLink() || about != table.ForAll || role == layout.Start
	}
	if !fits {
		return fmt.Errorf("%s cannot be the %s, in a table with a row for %s", f.Title(), role, []string{"all", "each machine", "each job", "each pair"}[about])
	}
	return nil
}
