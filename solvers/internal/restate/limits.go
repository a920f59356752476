package restate

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// A family is the instance's limits that sum the same thing over the same jobs, at the same penalty,
// on machines that do not overlap. It becomes one rule of the model.
type family struct {
	subject
	jobs        []int // nil for all
	scope       *scope
	least, most []int64 // by row
}

type subject struct {
	of      string
	jobs    *int // lists that are equal share their memory
	penalty int64
}

// ofStays counts the jobs that are on their machines in the plan. A limit on all moves becomes one
// on those, since a job that stays out has moved and is on no pair.
const ofStays = ""

// A scope gives each machine its row. Families that cover the same machines in the same way share one.
type scope struct {
	group []int32
	rows  int
	// single is true if no row has two machines.
	single bool
	wider  map[widening]*scope
}

type widening struct {
	machines *int
	each     bool
}

// with returns the scope that also has a limit's rows, or nil if it covers one of its machines already.
func (s *scope) with(l gap.Limit) *scope {
	key := widening{first(l.Machines), l.EachMachine}
	if wider, known := s.wider[key]; known {
		return wider
	}
	machines := l.Machines
	if machines == nil {
		machines = upTo[int](len(s.group))
	}
	if slices.ContainsFunc(machines, func(i int) bool { return s.group[i] != model.NoRow }) {
		s.wider[key] = nil
		return nil
	}
	wider := &scope{group: slices.Clone(s.group), rows: s.rows, single: s.single && (l.EachMachine || len(machines) == 1), wider: map[widening]*scope{}}
	for k, i := range machines {
		if k == 0 || l.EachMachine {
			wider.rows++
		}
		wider.group[i] = int32(wider.rows - 1)
	}
	s.wider[key] = wider
	return wider
}

// first identifies a list. One is empty where all its jobs have the quantity 0.
func first(list []int) *int {
	switch {
	case list == nil:
		return nil
	case len(list) == 0:
		return new(int)
	}
	return &list[0]
}

func orElse(number *int64, absent int64) int64 {
	if number == nil {
		return absent
	}
	return *number
}

// families gathers the limits. Those that keep jobs apart join the lists of that rule instead.
func (b *merger) families() (families []*family) {
	none := &scope{group: slices.Repeat([]int32{model.NoRow}, b.in.Machines()), single: true, wider: map[widening]*scope{}}
	latest := map[subject]*family{}
	for _, l := range b.rules.Limits {
		least, most := orElse(l.Min, 0), orElse(l.Max, gap.Unlimited)
		key := subject{of: l.Of, jobs: first(l.Jobs), penalty: orElse(l.Penalty, 0)}
		switch everywhere := l.Machines == nil; {
		case l.Penalty != nil && *l.Penalty == 0:
			continue
		case l.Of == gap.OfJobs && everywhere && l.EachMachine && l.Penalty == nil && least == 0 && most == 1 && l.Jobs != nil:
			b.rules.Apart = append(b.rules.Apart, l.Jobs)
			continue
		case l.Of == gap.OfMoves && everywhere && !l.EachMachine:
			planned := int64(len(slices.DeleteFunc(slices.Clone(b.orAll(l.Jobs)), func(job int) bool { return !b.planned(job) })))
			key.of, least, most = ofStays, max(0, planned-most), planned-least
		}
		f := latest[key]
		if f == nil || f.scope.with(l) == nil {
			f = &family{subject: key, jobs: l.Jobs, scope: none}
			latest[key], families = f, append(families, f)
		}
		for f.scope = f.scope.with(l); len(f.most) < f.scope.rows; {
			f.least, f.most = append(f.least, least), append(f.most, most)
		}
	}
	return families
}

func (b *merger) orAll(jobs []int) []int {
	if jobs == nil {
		return upTo[int](b.in.Jobs())
	}
	return jobs
}

// mostSides is how many limits go to the knapsacks. Each takes a number for every pair.
const mostSides = 8

// addLimits gives each family the strongest form that it can have.
func (b *merger) addLimits(r *model.Rules) {
	families := b.families()
	size := func(f *family) int { return cmp.Or(len(f.jobs), b.in.Jobs()) }
	slices.SortStableFunc(families, func(f, g *family) int { return size(g) - size(f) })
	tables, sides := map[subject][][]int64{}, 0
	for _, f := range families {
		// A side's least would not bind an empty machine.
		exempt := b.rules.MinimumsIfUsed && slices.Max(f.least) > 0
		if f.scope.single && f.penalty == 0 && f.of != gap.OfMachines && f.of != ofStays && !exempt && sides < mostSides {
			b.addSide(r, f.byMachine(f.least, 0), f.byMachine(f.most, gap.Unlimited), b.tableOf(f.of, f.jobs))
			sides++
			continue
		}
		l := model.Limit{Group: f.scope.group, InUse: f.of == gap.OfMachines, Least: f.least, Most: f.most, Penalty: f.penalty}
		var counts []int64
		var whole bool
		l.Jobs, counts, whole = b.groups.cover(b.orAll(f.jobs))
		switch key, jobs := (subject{of: f.of, jobs: f.subject.jobs}), f.jobs; {
		case f.of == gap.OfJobs && len(l.Jobs) < len(b.orAll(f.jobs)):
			l.Count = counts
		case f.of != gap.OfJobs && !l.InUse:
			if whole { // then one table serves all such limits
				key.jobs, jobs = nil, nil
			}
			if tables[key] == nil {
				tables[key] = b.newTable(b.tableOf(f.of, jobs))
			}
			l.Weight = tables[key]
		}
		r.Limits = append(r.Limits, l)
	}
}

func (f *family) byMachine(byRow []int64, absent int64) []int64 {
	entries := slices.Repeat([]int64{absent}, len(f.scope.group))
	for i, row := range f.scope.group {
		if row != model.NoRow {
			entries[i] = byRow[row]
		}
	}
	return entries
}

// tableOf describes what a limit sums over some jobs, or over all if they are nil.
func (b *merger) tableOf(of string, jobs []int) table {
	covered := func(job int) int64 {
		if _, listed := slices.BinarySearch(jobs, job); listed || jobs == nil {
			return 1
		}
		return 0
	}
	switch of {
	case ofStays:
		return table{adds: func(int, int, gap.Pair) int64 { return 0 }, atHome: covered}
	case gap.OfMoves:
		return table{atHome: func(job int) int64 { return -covered(job) }, adds: func(_, _ int, pair gap.Pair) int64 {
			if b.planned(pair.Job) {
				return covered(pair.Job)
			}
			return 0
		}}
	}
	summand := b.summand(of)
	return table{adds: func(machine, k int, pair gap.Pair) int64 { return covered(pair.Job) * summand(machine, k, pair) }}
}
