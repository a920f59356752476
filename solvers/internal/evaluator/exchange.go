package evaluator

import "github.com/gapsweep/gapsweep/solvers/internal/work"

// What a move would do is asked in steps, so that a chain of moves can be summed link by link. In a
// chain, each machine gains at most one job and loses at most one:
//
//	Arrive(job, pair)       the job, which is in hand, is tried on a machine
//	Keeping, Replacing      what that machine's rows would then charge, with or without one of its jobs
//	Ejections               the same for each of its jobs
//	Withdraw                undoes Arrive
//
// Rows that span machines follow the chain's earlier links through Shift. None of this changes the plan.

type arrival struct {
	job     int
	pair    Pair
	clashes bool
	rooms   []int64 // of the machine's sides, with the job there
}

// Coupled reports whether there are rows for Shift.
func (e *Evaluator) Coupled() bool { return e.limits != nil }

// Shift adds a pair to the rows that span machines (sign 1) or takes it off (−1), and returns the
// rise in their terms. It must be undone before the next move.
func (e *Evaluator) Shift(job int, p Pair, sign int64) (rise float64) {
	if e.limits == nil {
		return 0
	}
	return e.limits.change(e, job, p, sign, true)
}

// Relief returns the job's own part in the penalized cost.
func (e *Evaluator) Relief(job int) float64 {
	if e.conflicts == nil {
		return e.at[job].Reduced
	}
	return e.at[job].Reduced + e.conflicts.paid(e, job)
}

// Term returns a machine's rows' part in the penalized cost.
func (e *Evaluator) Term(machine int32) float64 { return e.machines[machine].term }

// Potential returns about the most that the rows which a pair is in could gain by an exchange.
func (e *Evaluator) Potential(job int, p Pair) float64 {
	if e.limits == nil {
		return e.machines[p.Machine].term
	}
	return e.machines[p.Machine].term + e.limits.terms(e, job, p)
}

// Vacated returns the term of a job's machine without it.
func (e *Evaluator) Vacated(job int) float64 {
	p := e.at[job]
	m := &e.machines[p.Machine]
	if m.closable && len(m.members) == 1 {
		return e.closedTerm(int(p.Machine))
	}
	term := m.rows[0].capacityTerm(m.rows[0].room + p.Weight)
	for s := 1; s < len(m.rows); s++ {
		term += m.rows[s].term(m.rows[s].room + e.carried[job*e.sides+s-1])
	}
	return term
}

// Arrive tries the job in hand on a pair. It returns what that costs whichever job leaves, its reduced cost aside.
func (e *Evaluator) Arrive(job int, p Pair) (cost float64) {
	e.arrival.job, e.arrival.pair = job, p
	if !e.ruled {
		return 0
	}
	rows := e.machines[p.Machine].rows
	for s := 1; s < len(rows); s++ {
		e.arrival.rooms[s-1] = rows[s].room - e.model.Rules.Sides[s-1].Weight[p.Machine][p.Item]
	}
	e.Work += 2 * workPerRow * work.Units(len(rows))
	if e.conflicts != nil {
		cost = e.conflicts.on(e, job, p)
		e.arrival.clashes = cost > 0
	}
	return cost + e.Shift(job, p, 1)
}

// Withdraw undoes Arrive.
func (e *Evaluator) Withdraw() {
	if e.limits != nil {
		e.Shift(e.arrival.job, e.arrival.pair, -1)
	}
}

// Keeping takes from a gain the term of the arrival's machine, if no job leaves it. Once the
// gain is down to the floor, the rest is not taken.
func (e *Evaluator) Keeping(gain, floor float64) float64 {
	rows := e.machines[e.arrival.pair.Machine].rows
	gain -= rows[0].capacityTerm(rows[0].room - e.arrival.pair.Weight)
	for s := 1; s < len(rows) && gain > floor; s++ {
		gain -= rows[s].term(e.arrival.rooms[s-1])
		e.Work += workPerRow
	}
	return gain
}

// Replacing is Keeping where one of the machine's jobs has left.
func (e *Evaluator) Replacing(job int, gain, floor float64) float64 {
	capacity := &e.machines[e.arrival.pair.Machine].rows[0]
	gain -= capacity.capacityTerm(capacity.room - e.arrival.pair.Weight + e.at[job].Weight)
	if e.arrival.clashes {
		gain += e.conflicts.between(e.arrival.job, job)
	}
	return e.lessSides(job, gain, floor)
}

func (e *Evaluator) lessSides(job int, gain, floor float64) float64 {
	sides, s := e.machines[e.arrival.pair.Machine].rows[1:], 0
	rooms, carried := e.arrival.rooms[:len(sides)], e.carried[job*e.sides:][:len(sides)]
	for ; s < len(sides) && gain > floor; s++ {
		gain -= sides[s].term(rooms[s] + carried[s])
	}
	e.Work += workPerRow * work.Units(s)
	return gain
}

// An Ejection is a job that could make way for an arrival, and the gain once it has left.
type Ejection struct {
	Job  int
	Gain float64
}

// Ejections appends those with a gain above the floor.
func (e *Evaluator) Ejections(found []Ejection, gain, floor float64) []Ejection {
	m := &e.machines[e.arrival.pair.Machine]
	capacity := m.rows[0]
	room := capacity.room - e.arrival.pair.Weight
	e.Work += work.Items(len(m.members))
	if !e.ruled {
		for _, member := range m.members {
			if left := gain + member.reduced - capacity.capacityTerm(room+member.weight); left > floor {
				found = append(found, Ejection{member.Job, left})
			}
		}
		return found
	}
	e.Work += work.Items(len(m.members))
	for _, member := range m.members {
		left := gain + member.reduced - capacity.capacityTerm(room+member.weight)
		if c := e.conflicts; c != nil {
			if left += c.paid(e, member.Job); e.arrival.clashes {
				left += c.between(e.arrival.job, member.Job)
			}
		}
		if e.limits != nil {
			left -= e.limits.change(e, member.Job, e.at[member.Job], -1, false)
		}
		if left <= floor {
			continue
		}
		if left = e.lessSides(member.Job, left, floor); left > floor {
			found = append(found, Ejection{member.Job, left})
		}
	}
	return found
}

// Room returns what is left of a machine's capacity.
func (e *Evaluator) Room(machine int32) int64 { return e.machines[machine].rows[0].room }

// Fits reports whether a job that is out could go on a pair without passing a hard most or meeting a conflict.
func (e *Evaluator) Fits(job int, p Pair) bool {
	return p.Weight <= e.machines[p.Machine].rows[0].room && (!e.ruled || e.keepsRules(job, p))
}

func (e *Evaluator) keepsRules(job int, p Pair) bool {
	rows := e.machines[p.Machine].rows
	e.Work += workPerRow * work.Units(len(rows))
	for s := 1; s < len(rows); s++ {
		if e.model.Rules.Sides[s-1].Weight[p.Machine][p.Item] > rows[s].room {
			return false
		}
	}
	return (e.conflicts == nil || e.conflicts.admit(e, job, p)) && (e.limits == nil || e.limits.admit(e, job, p))
}
