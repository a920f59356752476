// Package mip writes an instance as an integer program, in the LP and MPS formats and in the
// user's units. Rows and variables are numbered, so that no name can break a model file.
//
//	x_i_j    1 if machine i takes job j; one for each allowed pair, with each copy a job
//	y_i      1 if machine i is open; only with opening costs or minimums_if_used
//	moved_j  1 if job j leaves its machine of the start plan; only where moves count
//	out_j    1 if job j stays out; only where that has a cost
//	used_k_i 1 if machine i has a job of limit k; only for a limit on machines
//	under_k, over_k   the integer units by which soft limit k is not kept
//	makespan the largest load; only where that is minimized
//
// A model has one objective, which is the instance's first goal.
// rows.go and limits.go state the constraints. Time and memory follow the model's nonzeros.
package mip

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// A model is the integer program of an instance under a problem. Its columns are the pairs,
// machine by machine, and then the other variables.
type model struct {
	in      *gap.Instance
	problem gap.Problem
	goal    gap.Goal
	rules   gap.Rules
	limits  []limitPart

	// Machine i has the columns from first[i] up to first[i+1], and job j has
	// byJob[jobFirst[j]:jobFirst[j+1]].
	first, jobFirst, byJob []int32
	pairs                  []pair
	others                 []variable
	// open, moved and out give the columns of y_i, moved_j and out_j, and are nil if there are none.
	open, moved, out []int32
	makespan, worst  int32
}

type pair struct{ machine, job int32 }

// A variable is one that stands for no pair.
type variable struct {
	name   string
	cost   int64 // in the goal's units, and as if minimizing
	domain domain
}

type domain int

const (
	binary domain = iota
	wholeNumber
	realNumber
)

// A term is a column with a coefficient of scaled / 10^decimals.
type term struct {
	column   int32
	decimals uint8
	scaled   int64
}

func unit(column int32, sign int64) term { return term{column: column, scaled: sign} }

func format(scaled int64, decimals uint8) string {
	return gap.Resource{Decimals: int(decimals)}.Format(scaled)
}

// newModel poses the problem, or gap.Max if it is empty.
func newModel(in *gap.Instance, problem gap.Problem) (*model, error) {
	problem = cmp.Or(problem, gap.Max)
	if err := in.CheckProblem(problem); err != nil {
		return nil, err
	}
	m := &model{in: in.For(problem), problem: problem, goal: in.Goals()[0], rules: in.Rules()}
	if err := m.listPairs(); err != nil {
		return nil, err
	}
	m.groupByJob()
	m.addOthers()
	return m, nil
}

func (m *model) listPairs() error {
	count := 0
	for machine := range m.in.Machines() {
		count += m.in.PairCount(machine)
	}
	if count > gap.MaxPairs {
		return fmt.Errorf("a model has a variable for each allowed pair, on alike machines too, and %d is more than the limit of %d",
			count, gap.MaxPairs)
	}
	m.pairs, m.first = make([]pair, 0, count), make([]int32, 1, m.in.Machines()+1)
	for machine := range m.in.Machines() {
		for p := range m.in.Pairs(machine) {
			m.pairs = append(m.pairs, pair{int32(machine), int32(p.Job)})
		}
		m.first = append(m.first, int32(len(m.pairs)))
	}
	return nil
}

func (m *model) groupByJob() {
	m.jobFirst, m.byJob = make([]int32, m.in.Jobs()+1), make([]int32, len(m.pairs))
	for _, p := range m.pairs {
		m.jobFirst[p.job+1]++
	}
	for job := range m.in.Jobs() {
		m.jobFirst[job+1] += m.jobFirst[job]
	}
	next := slices.Clone(m.jobFirst)
	for column, p := range m.pairs {
		m.byJob[next[p.job]] = int32(column)
		next[p.job]++
	}
}

func (m *model) add(v variable) int32 {
	m.others = append(m.others, v)
	return int32(m.columns() - 1)
}

// costFor returns a cost if it belongs to the model's goal, and else 0.
func (m *model) costFor(goal gap.Goal, cost int64) int64 {
	if goal != m.goal {
		return 0
	}
	return cost
}

func (m *model) maximizes() bool { return m.goal.Maximizes(m.problem) }

func (m *model) sign() int64 {
	if m.maximizes() {
		return -1
	}
	return 1
}

func (m *model) minimizesLoad() bool {
	return m.goal == gap.GoalMakespan || m.goal == gap.GoalObjective && m.problem == gap.Makespan
}

func (m *model) addOthers() {
	if m.rules.OpeningCosts != nil || m.rules.MinimumsIfUsed || m.goal == gap.GoalMachines {
		for machine := range m.in.Machines() {
			y := variable{name: label("y", machine), cost: m.costFor(gap.GoalMachines, 1)}
			if m.rules.OpeningCosts != nil {
				y.cost += m.costFor(gap.GoalObjective, m.rules.OpeningCosts[machine])
			}
			m.open = append(m.open, m.add(y))
		}
	}
	m.moved = make([]int32, len(m.rules.Start))
	for job, machine := range m.rules.Start {
		if machine != gap.Unassigned {
			cost := m.costFor(gap.GoalObjective, m.in.MoveCost(job)) + m.costFor(gap.GoalMoves, 1)
			m.moved[job] = m.add(variable{name: label("moved", job), cost: cost})
		}
	}
	m.out = make([]int32, len(m.rules.UnassignedCosts))
	for job := range m.out {
		if cost, _ := m.in.UnassignedCost(m.problem, job); cost != 0 {
			m.out[job] = m.add(variable{name: label("out", job), cost: m.costFor(gap.GoalObjective, cost)})
		}
	}
	m.addLimitVariables()
	if m.goal == gap.GoalWorst {
		m.worst = m.add(variable{name: "worst_above", cost: 1, domain: wholeNumber})
		m.add(variable{name: "worst_below", cost: -1, domain: wholeNumber})
	}
	if m.minimizesLoad() {
		load := variable{name: "makespan", domain: realNumber}
		if m.in.WeightDecimals() == 0 {
			load.domain = wholeNumber // which lets a solver round its bound up
		}
		m.makespan = m.add(load)
	}
}

func (m *model) columns() int { return len(m.pairs) + len(m.others) }

// columnsOf returns a job's columns, by increasing machine.
func (m *model) columnsOf(job int) []int32 { return m.byJob[m.jobFirst[job]:m.jobFirst[job+1]] }

func (m *model) name(column int32) string {
	if other := int(column) - len(m.pairs); other >= 0 {
		return m.others[other].name
	}
	return label("x", int(m.pairs[column].machine), int(m.pairs[column].job))
}

func (m *model) domain(column int32) domain {
	if other := int(column) - len(m.pairs); other >= 0 {
		return m.others[other].domain
	}
	return binary
}

func label(stem string, numbers ...int) string {
	text := append(make([]byte, 0, 32), stem...)
	for _, number := range numbers {
		text = strconv.AppendInt(append(text, '_'), int64(number), 10)
	}
	return string(text)
}

func (m *model) description() string {
	posed := string(m.problem)
	if m.rules.Goals != nil {
		posed += ", first goal " + string(m.goal)
	}
	return fmt.Sprintf("GAP, problem %s. x_i_j is 1 if machine i takes job j, both counted from 0.", posed)
}

// objective yields the goal's terms, by increasing column: the pairs' values or their number,
// and then the costs of the other variables.
func (m *model) objective() iter.Seq[term] {
	return func(yield func(term) bool) {
		decimals := uint8(m.in.GoalDecimals(m.problem, m.goal))
		sumsPairs := m.goal == gap.GoalAssigned || m.goal == gap.GoalObjective && m.problem != gap.Makespan
		for machine := 0; sumsPairs && machine < m.in.Machines(); machine++ {
			column := m.first[machine]
			for p := range m.in.Pairs(machine) {
				if !yield(term{column, decimals, m.costFor(gap.GoalObjective, p.Value) + m.costFor(gap.GoalAssigned, 1)}) {
					return
				}
				column++
			}
		}
		for k, other := range m.others {
			cost := term{int32(len(m.pairs) + k), decimals, m.sign() * other.cost}
			if m.minimizesLoad() && cost.column == m.makespan {
				cost = unit(cost.column, 1)
			}
			if !yield(cost) {
				return
			}
		}
	}
}
