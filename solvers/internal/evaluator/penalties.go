package evaluator

import (
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// SetPenalties gives each hard rule a unit, and a penalty of so many units. The unit of a row is its
// price, and the given cost for each job's worth of its sum.
func (e *Evaluator) SetPenalties(prices []float64, cost, level float64) {
	for i := range e.model.Machines {
		m := &e.machines[i]
		for r := range m.rows {
			sum := e.model.Resource(r, i).Most - m.rows[r].room
			m.rows[r].setUnit(prices[r*e.model.Machines+i], cost, 1+float64(sum)/float64(1+len(m.members)))
		}
	}
	if e.conflicts != nil {
		e.conflicts.unit = cost
	}
	for l := range e.hardLimits {
		var sum float64
		for g := range l.rows {
			sum += float64(l.Most[g] - l.rows[g].room)
		}
		for g := range l.rows {
			l.rows[g].setUnit(l.rows[g].price, cost, max(1, sum/float64(1+len(l.Jobs))))
		}
	}
	e.Smooth(level, 1)
}

func (e *Evaluator) hardLimits(yield func(*limit) bool) {
	for k := 0; e.limits != nil && k < len(e.limits.all); k++ {
		if l := &e.limits.all[k]; l.Penalty == 0 && !yield(l) {
			return
		}
	}
}

// Raise multiplies the penalty of each broken rule by a factor that it draws. It names the jobs whose
// moves could mend one, and the machines that need more.
func (e *Evaluator) Raise(rise func() float64, wake func(job int), short func(machine int)) {
	for i := range e.machines {
		m := &e.machines[i]
		if m.broken == 0 {
			continue
		}
		under := false
		for r := range m.rows {
			if row := &m.rows[r]; row.broken() {
				row.raise(rise())
				under = under || row.room >= 0
			}
		}
		for _, member := range m.members {
			wake(member.Job)
		}
		if e.refresh(i); under {
			short(i)
		}
	}
	if e.conflicts != nil {
		e.conflicts.raise(e, rise, wake)
	}
	for l := range e.hardLimits {
		if e.Work++; l.broken > 0 {
			l.raise(e, rise, wake)
		}
	}
	e.Work += work.Units(len(e.machines))
}

// Smooth moves each penalty a share of the way to so many units. That forgets old rises, and keeps
// penalties from growing or vanishing without end (Hutter, Tompkins and Hoos 2002).
func (e *Evaluator) Smooth(level, share float64) {
	rows := e.model.Machines * (1 + e.sides)
	for i := range e.model.Machines {
		for r := range e.machines[i].rows {
			e.machines[i].rows[r].smooth(level, share)
		}
		e.refresh(i)
	}
	if c := e.conflicts; c != nil {
		c.factor, rows = smoothed(c.factor, level*c.unit/2, share), rows+len(c.penalties)
		for job, penalty := range c.penalties {
			c.penalties[job] = smoothed(penalty, 1, share)
		}
	}
	for l := range e.hardLimits {
		for g := range l.rows {
			l.rows[g].smooth(level, share)
		}
		rows += len(l.rows)
	}
	e.Work += workPerMove * work.Units(rows)
}

// Penalized sums the penalized cost anew.
func (e *Evaluator) Penalized() (sum float64) {
	for job, p := range e.at {
		if sum += p.Reduced; e.conflicts != nil {
			sum += e.conflicts.paid(e, job) / 2
		}
	}
	for i := range e.machines {
		sum += e.machines[i].term
	}
	for k := 0; e.limits != nil && k < len(e.limits.all); k++ {
		for _, r := range e.limits.all[k].rows {
			sum += r.term(r.room)
		}
	}
	e.Work += work.Units(len(e.at) + len(e.machines))
	return sum
}
