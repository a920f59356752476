// Package evaluator keeps a plan up to date as jobs move, and says what a move would do. It is the
// only part of the searches that knows what kinds of rules there are.
//
// A plan may break rules. For any prices λ of the rows, its cost is a constant plus
//
//	Σ_jobs reduced cost + Σ_rows λ × (limit − sum) − the opening costs of closed machines + what soft rows charge.
//
// Its penalized cost adds a penalty for each unit by which a hard row is broken, and for each
// two jobs that should be apart and are not. With good prices hardly a term is negative, so each
// shows what there is to gain. Sums and the true cost are kept in integers.
package evaluator

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A Pair is a job's place. Jobs that stay out are on one more machine, numbered Model.Machines,
// where they cost and weigh nothing.
type Pair struct {
	// Reduced is the cost plus the price of all that the pair adds to rows, less a constant of its job.
	Reduced       float64
	Weight        int64
	Machine, Item int32
}

// Out returns the pair of a job that stays out.
func Out(m *model.Model) Pair { return Pair{Machine: int32(m.Machines)} }

// Priced returns a job's pair, with nothing taken off its reduced cost.
func Priced(m *model.Model, prices []float64, job int, p model.Pair) Pair {
	cost := float64(p.Cost) + float64(prices[p.Machine]*float64(p.Weight))
	if m.Rules != nil {
		cost += m.SideCharge(prices, int(p.Machine), int(p.Item)) + limitCharge(m, prices, job, p)
	}
	return Pair{cost, p.Weight, p.Machine, p.Item}
}

// A Member is a job on its machine.
type Member struct {
	Job     int
	weight  int64
	reduced float64
}

type machine struct {
	members []Member
	// rows are its resources, the capacity first.
	rows []row
	// term sums its rows' terms as they stand.
	term     float64
	closable bool
	broken   int
}

// Evaluator holds one plan. It serves one goroutine.
type Evaluator struct {
	model    *model.Model
	at       []Pair
	position []int32 // each job's among its machine's members
	machines []machine
	sides    int
	carried  []int64 // by job and side: what it weighs on its machine
	// conflicts and limits are nil if the model has none.
	conflicts *conflicts
	limits    *limits
	ruled     bool

	cost int64
	// broken counts the hard rows that are broken, the conflicts, and the jobs that are out and may not be.
	broken  int
	arrival arrival
	// Work counts all that the evaluator has done. Its user may add to it.
	Work work.Units
}

// New returns the evaluator of a plan. Its penalties are 0 until they are set.
func New(m *model.Model, prices []float64, plan []Pair) *Evaluator {
	e := &Evaluator{
		model: m, at: make([]Pair, m.Jobs), position: make([]int32, m.Jobs), machines: make([]machine, m.Machines+1),
		sides: m.Resources() - 1, ruled: m.Rules != nil,
	}
	e.carried, e.arrival.rooms = make([]int64, m.Jobs*e.sides), make([]int64, e.sides)
	rows := make([]row, 0, (m.Machines+1)*m.Resources())
	for i := range m.Machines {
		for r := range m.Resources() {
			resource := m.Resource(r, i)
			rows = append(rows, newRow(resource.Least, resource.Most, prices[r*m.Machines+i]))
			if m.Closable(i) {
				rows[len(rows)-1].least = resource.Least
			}
		}
		e.machines[i] = machine{rows: slices.Clip(rows[i*m.Resources():]), closable: m.Closable(i)}
	}
	e.machines[m.Machines].rows = []row{newRow(0, gap.MaxWeightSum, 0)}
	if e.ruled {
		e.conflicts, e.limits = newConflicts(m), newLimits(m, prices)
	}
	if e.limits != nil {
		e.limits.count(e)
	}
	for j, p := range plan {
		e.put(j, p)
	}
	for i := range e.machines {
		e.refresh(i)
	}
	return e
}

// At returns a job's pair.
func (e *Evaluator) At(job int) Pair { return e.at[job] }

// Members returns a machine's jobs, which are valid until the next move.
func (e *Evaluator) Members(machine int) []Member { return e.machines[machine].members }

// Cost returns the plan's true cost, as Model.Evaluate does.
func (e *Evaluator) Cost() int64 { return e.cost }

// Broken returns how many hard rules the plan breaks.
func (e *Evaluator) Broken() int { return e.broken }

// Assignment returns a copy of the plan.
func (e *Evaluator) Assignment() gap.Assignment {
	assignment := make(gap.Assignment, len(e.at))
	for j, p := range e.at {
		if assignment[j] = int(p.Machine); e.isOut(p) {
			assignment[j] = gap.Unassigned
		}
	}
	return assignment
}

// Offer gives the recorder the plan, if it breaks no rule and is the best so far.
func (e *Evaluator) Offer(recorder *model.Recorder) {
	if e.broken == 0 && e.cost < recorder.Cost() {
		recorder.Offer(e.Assignment(), e.cost)
		e.Work += workPerMove * work.Units(len(e.at))
	}
}

func (e *Evaluator) isOut(p Pair) bool { return int(p.Machine) == e.model.Machines }

// The measured costs of a move, and of looking at a row, in plain GAP.
const workPerMove, workPerRow = 30, 4

// Move puts a job on another pair.
func (e *Evaluator) Move(job int, to Pair) {
	from := e.at[job]
	m := &e.machines[from.Machine]
	last := m.members[len(m.members)-1]
	m.members[e.position[job]], e.position[last.Job] = last, e.position[job]
	m.members = m.members[:len(m.members)-1]
	e.count(job, from, -1)
	e.put(job, to)
	e.refresh(int(from.Machine))
	e.refresh(int(to.Machine))
}

func (e *Evaluator) put(job int, p Pair) {
	m := &e.machines[p.Machine]
	e.at[job], e.position[job] = p, int32(len(m.members))
	m.members = append(m.members, Member{job, p.Weight, p.Reduced})
	for s := range e.sides {
		if e.carried[job*e.sides+s] = 0; !e.isOut(p) {
			e.carried[job*e.sides+s] = e.model.Rules.Sides[s].Weight[p.Machine][p.Item]
		}
	}
	e.count(job, p, 1)
}

// count adds a job's pair to the sums and the cost, or takes it off. The members are up to date.
func (e *Evaluator) count(job int, p Pair, sign int64) {
	e.Work += workPerMove + workPerRow*work.Units(e.sides)
	if e.isOut(p) {
		if !e.model.MaySkip(job) {
			e.broken += int(sign)
		}
		return
	}
	m := &e.machines[p.Machine]
	e.cost += sign * e.model.Rows[p.Machine].Cost[p.Item]
	m.rows[0].room -= sign * p.Weight
	for s := range e.sides {
		m.rows[1+s].room -= sign * e.carried[job*e.sides+s]
	}
	if len(m.members) == int(max(0, sign)) {
		e.cost += sign * e.model.OpeningCost(int(p.Machine))
	}
	if e.conflicts != nil {
		e.conflicts.count(e, job, p, int(sign))
	}
	if e.limits != nil {
		e.limits.move(e, job, p, sign)
	}
}

// refresh brings a machine's term and its count of broken rows up to date.
func (e *Evaluator) refresh(i int) {
	m := &e.machines[i]
	e.broken, m.broken, m.term = e.broken-m.broken, 0, 0
	if m.closable && len(m.members) == 0 {
		m.term = e.closedTerm(i)
		return
	}
	for r := range m.rows {
		row := &m.rows[r]
		if m.term += row.term(row.room); row.broken() {
			m.broken++
		}
	}
	e.broken += m.broken
}

// closedTerm is that of a closable machine with no job: all is idle, and it saves its opening cost.
func (e *Evaluator) closedTerm(i int) float64 {
	term := -float64(e.model.OpeningCost(i))
	for r, row := range e.machines[i].rows {
		term += float64(row.price * float64(e.model.Resource(r, i).Most-row.priced))
	}
	return term
}
