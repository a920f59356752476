package shape

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/flow"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// flowing keeps only each machine's count of places, which leaves a min-cost flow. Where a
// machine's weights are equal, that is the problem itself. Elsewhere it is a bound, and
// taking a place from each machine that is too full leads to a solution.
type flowing struct {
	model    *model.Model
	recorder *model.Recorder
	solver   *flow.Solver
	copies   [][]int32 // the model's jobs that each of the network's stands for
	pairFilter
}

// Flow solves the flow on the model's places. A shortlist of the pairs mostly gives the same
// answer in far less memory, so it comes first. If too full a machine leaves a gap, one more flow
// does without the pairs that cost a second place.
var Flow = schedule.Method{
	Name: "flow", Summary: "a min-cost flow, where it is mostly the number of its jobs that fills a machine",
	Proves: true, Start: startFlow,
}

// mostRepeatedArcs is what a network may spend on repeating shared rows: 100 MB.
const mostRepeatedArcs = 8_000_000

func startFlow(s *schedule.State) *schedule.Run {
	m, p := s.Model, placesOf(s)
	if !p.decide() || opens(m) || m.Repeats() > mostRepeatedArcs {
		return nil
	}
	whenFull, all := p.heaviestWhenFull(m), pairFilter{heaviest: m.Capacity}
	if p.allNeeded(m) {
		all.heaviest = whenFull
	}
	var f *flowing
	filters := []pairFilter{all}
	if m.Pairs() > 4*shortlisted*m.Jobs {
		filters = []pairFilter{{heaviest: all.heaviest, dearest: shortlist(m)}, all}
	}
	// It mostly settles the model, and otherwise ends soon.
	return &schedule.Run{Share: schedule.Fixed(100), Advance: func(budget work.Units) (spent work.Units, more bool) {
		if f == nil {
			f, filters = newFlowing(m, *p, filters[0], s.Recorder), filters[1:]
		}
		spent, more = f.advance(budget)
		if more {
			return spent + 1, true
		}
		if f.narrowed && len(filters) == 0 && !slices.Equal(f.heaviest, whenFull) {
			filters = append(filters, pairFilter{heaviest: whenFull, narrowed: true})
		}
		f = nil
		return spent + 1, len(filters) > 0
	}}
}

func newFlowing(m *model.Model, p places, filter pairFilter, recorder *model.Recorder) *flowing {
	f := &flowing{model: m, recorder: recorder, copies: copiesApart(m), pairFilter: filter}
	n := flow.Network{Least: p.least, Most: slices.Clone(p.most), First: make([]int32, len(f.copies)+1)}
	stands := slices.Repeat([]int32{-1}, m.Jobs)
	for k, jobs := range f.copies {
		stands[jobs[0]], n.Copies = int32(k), append(n.Copies, int32(len(jobs)))
	}
	// A job that may be left out has arcs to one more machine, which has room for all.
	if m.Optional {
		n.Least, n.Most = append(n.Least, 0), append(n.Most, m.Jobs)
		for k, jobs := range f.copies {
			n.First[k+1] = int32(skippable(m, jobs))
		}
	}
	rows := slices.Clone(m.Rows)
	for i, row := range rows {
		if n.Most[i] == 0 {
			rows[i] = &model.Row{}
			continue
		}
		for k, j := range row.Job {
			if filter.admits(i, row, k) && stands[j] >= 0 {
				n.First[stands[j]+1]++
			}
		}
	}
	for k := range f.copies {
		n.First[k+1] += n.First[k]
	}
	fillArcs(&n, rows, filter, stands)
	limitGroups(m, &n)
	f.solver = flow.New(n)
	return f
}

func skippable(m *model.Model, jobs []int32) (count int) {
	for _, j := range jobs {
		if m.MaySkip(int(j)) {
			count++
		}
	}
	return count
}

func fillArcs(n *flow.Network, rows []*model.Row, filter pairFilter, stands []int32) {
	arcs, next := n.First[len(n.Copies)], slices.Clone(n.First)
	machines, costs := make([]int32, arcs), make([]int64, arcs)
	for i, row := range rows {
		for k, j := range row.Job {
			if job := stands[j]; filter.admits(i, row, k) && job >= 0 {
				machines[next[job]], costs[next[job]] = int32(i), row.Cost[k]
				next[job]++
			}
		}
	}
	for job := range n.Copies {
		for arc := next[job]; arc < n.First[job+1]; arc++ {
			machines[arc] = int32(len(rows))
		}
	}
	n.Machine, n.Cost = machines, costs
}

// copiesApart groups the jobs of each list in Apart that have the same costs everywhere. Every
// other job is by itself, and every other list is relaxed. The lists of copies come last.
func copiesApart(m *model.Model) (copies [][]int32) {
	grouped := make([]bool, m.Jobs)
	if m.Rules != nil && m.Rules.Apart != nil {
		differs := differingLists(m)
		for l, list := range slices.Backward(m.Rules.Apart) {
			if !differs[l] && !slices.ContainsFunc(list, func(j int32) bool { return grouped[j] }) {
				copies = append(copies, list)
				for _, j := range list {
					grouped[j] = true
				}
			}
		}
	}
	jobs := count[int32](m.Jobs)
	for j := range jobs {
		if !grouped[j] {
			copies = append(copies, jobs[j:j+1])
		}
	}
	return copies
}

// differingLists marks the lists in Apart whose jobs some machine tells apart. A row is asked
// only about the lists of its own jobs, so that the time does not follow machines × lists.
func differingLists(m *model.Model) []bool {
	differs, lastAsked := make([]bool, len(m.Rules.Apart)), make([]*model.Row, len(m.Rules.Apart))
	for row := range m.DistinctRows() {
		for _, j := range row.Job {
			for _, l := range m.ApartOf(int(j)) {
				if lastAsked[l] != row && !differs[l] {
					lastAsked[l], differs[l] = row, !sameIn(row, m.Rules.Apart[l])
				}
			}
		}
	}
	return differs
}

func sameIn(row *model.Row, jobs []int32) bool {
	first, listed := row.Find(int(jobs[0]))
	return !slices.ContainsFunc(jobs[1:], func(j int32) bool {
		k, found := row.Find(int(j))
		return found != listed || (found && (row.Cost[k] != row.Cost[first] || row.Weight[k] != row.Weight[first]))
	})
}

func (f *flowing) advance(budget work.Units) (spent work.Units, more bool) {
	spent = f.solver.Advance(budget)
	if !f.solver.Done() {
		return spent, true
	}
	if !f.solver.Feasible() {
		if !f.narrowed && f.dearest == nil {
			f.recorder.ProveInfeasible()
		}
		return spent, false
	}
	if !f.narrowed && (f.dearest == nil || !f.missesAPair()) {
		f.recorder.RaiseBound(float64(f.solver.TotalCost()))
	}
	assignment, placed := gap.NewAssignment(f.model.Jobs), make([]int, len(f.copies))
	for i := range f.model.Machines {
		var jobs []int32
		for _, k := range f.solver.Jobs(i) {
			if int(k) >= len(f.copies) {
				continue // a dummy job
			}
			job := f.copies[k][placed[k]]
			assignment[job], jobs = i, append(jobs, job)
			placed[k]++
		}
		shrunk := f.dearest == nil && overloads(f.model, i, jobs) && f.solver.Shrink(i)
		if shrunk {
			f.narrowed, more = true, true
		}
	}
	offer(f.model, f.recorder, assignment)
	return spent + workPerJob*work.Units(f.model.Jobs), more
}

func overloads(m *model.Model, machine int, jobs []int32) bool {
	for r := range m.Resources() {
		resource := m.Resource(r, machine)
		for _, j := range jobs {
			k, _ := m.Rows[machine].Find(int(j))
			resource.Most -= resource.Weight[k]
		}
		if resource.Most < 0 {
			return true
		}
	}
	return false
}
