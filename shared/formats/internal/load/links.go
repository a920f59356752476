package load

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/formula"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// links holds the rules that tie jobs to machines and to each other.
type links struct {
	pinned          map[int]int
	together, apart [][]int
	// start has each job's machines, one for each copy or one for all; startByCopy has them in one list.
	start       [][]int
	startByCopy gap.Assignment
	// allowed and forbidden list jobs by machine. A job that is not restricted is allowed everywhere.
	allowed, forbidden [][]int32
	restricted, closed []bool // by job, and by machine
	conditions         []*formula.Formula
}

func (d *loader) link() (*links, error) {
	m := d.machines.count
	l := &links{
		pinned: map[int]int{}, allowed: make([][]int32, m), forbidden: make([][]int32, m),
		restricted: make([]bool, d.jobs.count), closed: make([]bool, m),
	}
	for _, role := range []layout.Role{layout.Start, layout.Pinned, layout.Allowed, layout.Forbidden} {
		for _, f := range d.rules[role] {
			if err := d.linkField(l, f); err != nil {
				return nil, err
			}
		}
	}
	for _, r := range []*roster{&d.jobs, &d.machines} {
		if gone := r.gone.List(); gone != nil {
			d.Notef("these %ss of the current plan are gone, and a job without its machine is new and moves for free: %s", r.kind, layout.Some(gone))
		}
	}
	for machine := range m {
		slices.Sort(l.allowed[machine])
		slices.Sort(l.forbidden[machine])
	}
	var togetherErr, apartErr error
	l.together, togetherErr = d.groups(d.rules[layout.Together])
	l.apart, apartErr = d.groups(d.rules[layout.Apart])
	return l, errors.Join(togetherErr, apartErr)
}

func (d *loader) linkField(l *links, f *table.Field) error {
	jobs, _ := d.key(f.View, layout.Job)
	machines, _ := d.key(f.View, layout.Machine)
	switch about := f.View.Scope(); {
	case f.Formula != "":
		condition, err := d.compile(f)
		l.conditions = append(l.conditions, condition)
		return err
	case f.Part.Cells != layout.Marks:
		return d.linkNames(l, f)
	case about == table.ByPair:
		return d.linkMarkedPairs(l, f)
	case about == table.ByMachine:
		return eachMark(f, func(record int, yes bool) error {
			l.closed[machines.at(record)] = yes != (f.Role == layout.Allowed)
			return nil
		})
	}
	return eachMark(f, func(record int, yes bool) error { // locked where it is now
		if job := jobs.at(record); yes && l.start != nil && len(l.start[job]) > 0 && l.start[job][0] != gap.Unassigned {
			return d.tie(l, f, record, job, l.start[job][0])
		} else if yes {
			d.Notef("%s: %s has no current machine to stay on, so it may go anywhere", f.Place(record), d.jobs.name(job))
		}
		return nil
	})
}

// eachMark visits each record. An empty cell is the opposite of the marks that are there: no, unless they are all no.
func eachMark(f *table.Field, visit func(record int, yes bool) error) error {
	anyYes, anyNo := false, false
	for record := range f.Len {
		yes, isMark := table.Mark(f.Text(record))
		if !isMark && !table.IsBlank(f.Text(record)) {
			return f.Errorf(record, "%.40q is neither yes nor no, as a cell of %s must be", f.Text(record), f.Label)
		}
		anyYes, anyNo = anyYes || yes, anyNo || isMark && !yes
	}
	for record := range f.Len {
		yes, isMark := table.Mark(f.Text(record))
		if err := visit(record, yes || !isMark && !anyYes && f.Role == layout.Allowed); err != nil {
			return err
		}
	}
	return nil
}

func (d *loader) linkMarkedPairs(l *links, f *table.Field) error {
	jobs, _ := d.key(f.View, layout.Job)
	machines, _ := d.key(f.View, layout.Machine)
	return eachMark(f, func(record int, yes bool) error {
		job := jobs.at(record)
		l.restricted[job] = l.restricted[job] || f.Role == layout.Allowed
		if !yes {
			if f.Role == layout.Allowed && len(d.rules[layout.Allowed]) > 1 { // so that no other field allows it
				l.forbidden[machines.at(record)] = append(l.forbidden[machines.at(record)], int32(job))
			}
			return nil
		}
		return d.tie(l, f, record, job, machines.at(record))
	})
}

// linkNames reads cells that name a job's machines, or a machine's jobs.
func (d *loader) linkNames(l *links, f *table.Field) error {
	own, keyed := d.key(f.View, layout.Job)
	named := &d.machines
	if f.View.Scope() == table.ByMachine {
		own, keyed = d.key(f.View, layout.Machine)
		named = &d.jobs
	}
	for record := range f.Len {
		others, err := d.findNames(f, record, named)
		if err != nil {
			return err
		}
		if f.Role == layout.Start && others == nil && f.View.Scope() != table.ByPair && named == &d.machines {
			others = []int{gap.Unassigned}
		}
		for _, other := range others {
			switch {
			case !keyed:
				l.startByCopy = append(l.startByCopy, other)
			case named == &d.jobs:
				l.closed[own.at(record)] = l.closed[own.at(record)] || f.Role == layout.Allowed
				err = d.tie(l, f, record, other, own.at(record))
			default:
				l.restricted[own.at(record)] = l.restricted[own.at(record)] || f.Role == layout.Allowed
				err = d.tie(l, f, record, own.at(record), other)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// findNames returns the jobs or machines in a cell. A plan to start from may name some that are gone.
func (d *loader) findNames(f *table.Field, record int, named *roster) (indexes []int, err error) {
	for _, name := range table.NamesIn(f.Text(record), named.has) {
		switch index, found := named.find(name); {
		case found:
			indexes = append(indexes, index)
		case f.Role == layout.Start && tabular.Fault(name) == nil:
			named.gone.Add(name)
		case f.Role != layout.Allowed || !slices.Contains([]string{"any", "all", "*"}, strings.ToLower(name)):
			return nil, f.Errorf(record, "%s names %.60q, which is no %s; --column gives a header another role", f.Label, name, named.kind)
		}
	}
	return indexes, nil
}

func (d *loader) tie(l *links, f *table.Field, record, job, machine int) error {
	switch f.Role {
	case layout.Allowed:
		l.allowed[machine] = append(l.allowed[machine], int32(job))
	case layout.Forbidden:
		l.forbidden[machine] = append(l.forbidden[machine], int32(job))
	case layout.Start:
		if l.start == nil {
			l.start = make([][]int, d.jobs.count)
		}
		if repeated := f.View.Scope() == table.ByPair && f.Label != "" && slices.Contains(l.start[job], machine); !repeated {
			l.start[job] = append(l.start[job], machine)
		}
	default:
		if other, pinned := l.pinned[job]; pinned && other != machine {
			return f.Errorf(record, "%s is pinned to both %s and %s", d.jobs.name(job), d.machines.name(other), d.machines.name(machine))
		}
		l.pinned[job] = machine
	}
	return nil
}

// groups reads fields whose cells name other jobs, or label a job's groups, or mark pairs of jobs.
func (d *loader) groups(fields []*table.Field) (groups [][]int, err error) {
	ofRow := map[*table.View]map[int]int{} // several columns of jobs make one group of each row
	for _, f := range fields {
		own, _ := d.key(f.View, layout.Job)
		switch f.Part.Cells {
		case layout.Marks:
			other := key{f.View.Keys[1], d.joined[f.View.Keys[1].Axis]}
			if *other.Role != layout.Job || *f.View.Keys[0].Role != layout.Job {
				return nil, fmt.Errorf("%s marks pairs of jobs, but the layout has machines on one side", f.Title())
			}
			err = eachMark(f, func(record int, yes bool) error {
				if first, second := own.at(record), other.at(record); yes && first != second {
					groups = append(groups, []int{first, second})
				}
				return nil
			})
		case layout.Labels:
			groups = append(groups, labelled(f, own)...)
		default:
			if ofRow[f.View] == nil {
				ofRow[f.View] = map[int]int{}
			}
			groups, err = d.appendNamed(groups, f, ofRow[f.View])
		}
		if err != nil {
			return nil, err
		}
	}
	return groups, nil
}

func labelled(f *table.Field, own key) (groups [][]int) {
	var labels table.Names
	marks := f.Profile().OnlyMarks() && f.Profile().Least <= 0 || f.Profile().Numbers == 0
	for record := range f.Len {
		for _, label := range table.NamesIn(f.Text(record), nil) {
			if yes, isMark := table.Mark(label); marks && isMark && !yes {
				continue
			}
			group, added := labels.Add(table.Looks(label))
			if added {
				groups = append(groups, nil)
			}
			groups[group] = append(groups[group], own.at(record))
		}
	}
	return groups
}

func (d *loader) appendNamed(groups [][]int, f *table.Field, ofRow map[int]int) ([][]int, error) {
	own, _ := d.key(f.View, layout.Job)
	for record := range f.Len {
		names := table.NamesIn(f.Text(record), d.jobs.has)
		for _, name := range names {
			other, found := d.jobs.find(name)
			if !found {
				return nil, f.Errorf(record, "%s names %.60q, which is no job; if it labels groups, give it the role %s:labels with --column", f.Label, name, f.Role)
			}
			if group, begun := ofRow[record]; begun && len(names) == 1 && f.Part.Cells == layout.Members {
				groups[group] = append(groups[group], other)
			} else {
				ofRow[record], groups = len(groups), append(groups, []int{own.at(record), other})
			}
		}
	}
	return groups, nil
}
