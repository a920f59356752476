package knapsack

import (
	"cmp"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Side is one more row of a knapsack: Least ≤ the weight of the packing ≤ Most.
// Its weights are zero or more, and sum to less than 2^62.
type Side struct {
	Weight      []int64
	Least, Most int64
	// Penalty, if not 0, is what each unit above Most takes off the value. The side then has no
	// Least, and the penalty on twice all its weights counts among the values.
	Penalty int64
}

// Problem is a knapsack with rules. A side's Least may call for items of negative value,
// so the sizes of all values must sum to less than 2^61.
type Problem struct {
	Values, Weights []int64
	Capacity        int64
	Sides           []Side
	// A packing holds no two items whose jobs conflict. Item k is the job Jobs[Key[k]]. All three may be nil.
	Key, Jobs []int32
	Conflicts *model.Conflicts
}

func (p *Problem) jobOf(item int) int32 {
	if p.Conflicts == nil || item >= len(p.Key) {
		return math.MaxInt32 // which is on no list
	}
	return p.Jobs[p.Key[item]]
}

func (p *Problem) listsOf(item int) []int32 { return p.Conflicts.ListsOf(p.jobOf(item)) }

func (p *Problem) isOn(item int, list int32) bool {
	_, found := slices.BinarySearch(p.listsOf(item), list)
	return found
}

// Answer is what a search of limited length learned about a Problem.
type Answer struct {
	// Infeasible is a proof that no packing obeys the rules.
	Infeasible bool
	// Value is no less than that of any packing that obeys the rules. Unless the search was
	// cut short, it is the value of Items.
	Value int64
	// Items are valid until the solver's next call. After a search that was cut short they
	// are the best that it met, and may miss a side's Least.
	Items []int
	// CutShort says that the search ran out of nodes.
	CutShort bool
	// plain says that Items are also the best packing without the rules.
	plain bool
}

// SolveRuled packs a knapsack with rules. It tries the best packing without them first.
// If that breaks one, or takes more than the solver's SparseBudget, the linear relaxation folds
// all rows into one (surrogate.go), which bounds a depth-first search (enumerate.go).
func (s *Solver) SolveRuled(p *Problem, hint *Hint) Answer {
	if p.isSoft() {
		return s.solveSoft(p, hint)
	}
	if !hint.rulesBind && !hint.hard {
		s.sparseLimit = s.SparseBudget
		value, items := s.SolveWarm(p.Values, p.Weights, p.Capacity, hint)
		hint.hard, s.gaveUp, s.sparseLimit = s.gaveUp, false, 0
		solved := !hint.hard && s.obeys(p, items)
		if solved {
			return Answer{Value: value, Items: items, plain: true}
		}
	}
	r := &s.ruled
	r.nodeLimit = cmp.Or(s.NodeLimit, MaxNodes)
	possible := r.gather(p, 1)
	if !possible {
		return Answer{Infeasible: true}
	}
	r.fold()
	hint.rulesBind = r.rulesPriced
	answer := r.maximize(hint)
	s.work += r.takeWork()
	return answer
}

// Beat looks for the best packing that is worth more than floor. The answer has no Items if it finds none.
func (s *Solver) Beat(p *Problem, floor int64) (answer Answer) {
	r := &s.ruled
	if possible := r.gather(p, 1); possible {
		r.fold()
		r.nodesLeft, r.floor, r.unexplored, r.found, r.flips.active = cmp.Or(s.NodeLimit, MaxNodes), floor, noValue, false, false
		r.search()
		answer = Answer{Value: max(r.floor, r.unexplored), CutShort: r.unexplored > r.floor}
		if r.found {
			answer.Items = r.best
		}
	}
	s.work += r.takeWork()
	return answer
}

// obeys reports whether a packing meets the sides and the lists.
func (s *Solver) obeys(p *Problem, items []int) bool {
	if len(p.Sides) == 0 && p.Conflicts == nil {
		return true
	}
	s.work += work.Items(len(items) * (1 + len(p.Sides)))
	for _, side := range p.Sides {
		var load int64
		for _, k := range items {
			load += side.Weight[k]
		}
		if load < side.Least || load > side.Most {
			return false
		}
	}
	held := &s.ruled.held
	held.Reset(p.Conflicts)
	for _, k := range items {
		if !held.Admits(p.jobOf(k)) {
			return false
		}
		held.Push(p.jobOf(k))
	}
	return true
}

// A candidate is an item that a good packing may hold. It stands for a run of copies:
// neighbors with the same weights and lists, of which a packing can hold only one.
type candidate struct {
	item     int // the copy of most value
	from, to int // the run
	value    int64
	charge   float64 // its weight in the surrogate row
}

func (c *candidate) surplus() float64 { return float64(c.value) - c.charge }

// ruledSearch is the scratch memory for knapsacks with rules.
type ruledSearch struct {
	problem    *Problem
	candidates []candidate
	rows       []Side // the capacity and the sides, less those that no packing can break
	lowest     int64  // no packing has less value
	needy      bool   // some side has a Least
	held       model.IndependentSet
	surrogate
	enumeration
	work work.Units
}

func (r *ruledSearch) takeWork() work.Units {
	spent := r.work + r.simplex.work
	r.work, r.simplex.work = 0, 0
	return spent
}

// gather lists the items that fit, and either have leastValue or help toward a Least. It
// reports false if they cannot meet some side.
func (r *ruledSearch) gather(p *Problem, leastValue int64) bool {
	r.problem, r.candidates, r.lowest = p, r.candidates[:0], 0
	r.rows = append(append(r.rows[:0], Side{Weight: p.Weights, Most: p.Capacity}), p.Sides...)
	r.needy = slices.ContainsFunc(p.Sides, func(side Side) bool { return side.Least > 0 })
	for k, value := range p.Values {
		if (value < leastValue && !r.needy) || !r.fitsAlone(k) {
			continue
		}
		r.lowest += min(value, 0)
		last := len(r.candidates) - 1
		if last < 0 || !r.copies(r.candidates[last], k) {
			r.candidates = append(r.candidates, candidate{item: k, from: k, to: k + 1, value: value})
			continue
		}
		run := &r.candidates[last]
		run.to++
		if value > run.value {
			run.item, run.value = k, value
		}
	}
	r.work += work.Items(len(p.Values) + 2*len(r.candidates)*len(r.rows))
	kept := r.rows[:0]
	for _, row := range r.rows {
		var total int64
		for k := range r.candidates {
			total += row.Weight[r.candidates[k].item]
		}
		least, most := max(row.Least, 0), min(row.Most, total)
		if least > most {
			return false
		}
		if least > 0 || most < total {
			kept = append(kept, Side{Weight: row.Weight, Least: least, Most: most})
		}
	}
	r.rows = kept
	return true
}

func (r *ruledSearch) fitsAlone(item int) bool {
	for k := range r.rows {
		if r.rows[k].Weight[item] > r.rows[k].Most {
			return false
		}
	}
	return true
}

// copies reports whether an item continues a run.
func (r *ruledSearch) copies(run candidate, item int) bool {
	lists := r.problem.listsOf(item)
	return len(lists) > 0 && run.to == item && slices.Equal(lists, r.problem.listsOf(run.item)) &&
		!slices.ContainsFunc(r.rows, func(row Side) bool { return row.Weight[item] != row.Weight[run.item] })
}
