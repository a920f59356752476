package evaluator

import (
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// limits holds the rows of the model's limits.
type limits struct {
	all []limit
}

type limit struct {
	*model.Limit
	rows []row
	// jobs counts its jobs on each machine, if it counts the machines in use.
	jobs   []int32
	broken int
}

// priceOf returns the price of a limit's row. One on machines in use has none, since no pair would pay it.
func priceOf(m *model.Model, prices []float64, limit, row int) float64 {
	if v := m.FirstRow(limit) + row; v < len(prices) && !m.Rules.Limits[limit].InUse {
		return prices[v]
	}
	return 0
}

func limitCharge(m *model.Model, prices []float64, job int, p model.Pair) (charge float64) {
	if len(prices) == m.Resources()*m.Machines {
		return 0
	}
	for _, member := range m.LimitsOf(job) {
		l := &m.Rules.Limits[member.Limit]
		if g := l.Group[p.Machine]; g != model.NoRow {
			adds := l.Adds(int(member.Place), int(p.Machine), int(p.Item))
			charge += float64(priceOf(m, prices, int(member.Limit), int(g)) * float64(adds))
		}
	}
	return charge
}

func newLimits(m *model.Model, prices []float64) *limits {
	if !m.HasLimits() {
		return nil
	}
	all := make([]limit, len(m.Rules.Limits))
	for k := range all {
		l := &m.Rules.Limits[k]
		all[k] = limit{Limit: l, rows: make([]row, len(l.Most))}
		for g := range l.Most {
			r := newRow(l.Least[g], l.Most[g], priceOf(m, prices, k, g))
			if penalty := float64(l.Penalty); penalty > 0 {
				r.over, r.under = penalty-r.price, penalty-max(0, -r.price)
			}
			all[k].rows[g] = r
		}
		if l.InUse {
			all[k].jobs = make([]int32, m.Machines)
		}
	}
	return &limits{all}
}

// count takes in the rows while they are empty.
func (ls *limits) count(e *Evaluator) {
	for k := range ls.all {
		for g := range ls.all[k].rows {
			ls.all[k].charge(e, &ls.all[k].rows[g], 1)
		}
	}
}

// charge adds what a row costs or breaks to the evaluator's sums, or takes that off.
func (l *limit) charge(e *Evaluator, r *row, sign int) {
	switch {
	case !r.broken():
	case l.Penalty > 0:
		e.cost += int64(sign) * l.Penalty * max(-r.room, r.room-r.width)
	default:
		e.broken, l.broken = e.broken+sign, l.broken+sign
	}
}

// reach returns the row that a job's pair is in, or nil, and by how much that row's room falls as the
// job comes (sign 1) or goes (−1).
func (l *limit) reach(member model.Member, p Pair, sign int64) (r *row, fall int64) {
	if int(p.Machine) == len(l.Group) || l.Group[p.Machine] == model.NoRow {
		return nil, 0
	}
	r = &l.rows[l.Group[p.Machine]]
	if l.InUse && int64(l.jobs[p.Machine]) != max(0, -sign) {
		return r, 0
	}
	return r, sign * l.Adds(int(member.Place), int(p.Machine), int(p.Item))
}

func (l *limit) apply(r *row, fall int64, p Pair, sign int64) {
	if r.room -= fall; l.InUse {
		l.jobs[p.Machine] += int32(sign)
	}
}

// workPerLimit is the measured cost of finding a pair's row in a limit.
const workPerLimit = 12

func (ls *limits) of(e *Evaluator, job int) []model.Member {
	members := e.model.LimitsOf(job)
	e.Work += workPerLimit * work.Units(len(members))
	return members
}

func (ls *limits) move(e *Evaluator, job int, p Pair, sign int64) {
	for _, member := range ls.of(e, job) {
		l := &ls.all[member.Limit]
		if r, fall := l.reach(member, p, sign); r != nil {
			l.charge(e, r, -1)
			l.apply(r, fall, p, sign)
			l.charge(e, r, 1)
		}
	}
}

// change returns how the rows' terms rise as a job comes or goes, and lets it if asked. That is
// on trial: the evaluator's cost does not follow.
func (ls *limits) change(e *Evaluator, job int, p Pair, sign int64, apply bool) (rise float64) {
	for _, member := range ls.of(e, job) {
		l := &ls.all[member.Limit]
		r, fall := l.reach(member, p, sign)
		if fall != 0 {
			rise += r.term(r.room-fall) - r.term(r.room)
		}
		if r != nil && apply {
			l.apply(r, fall, p, sign)
		}
	}
	return rise
}

// terms sums the terms of the rows that a job's pair is in.
func (ls *limits) terms(e *Evaluator, job int, p Pair) (sum float64) {
	for _, member := range ls.of(e, job) {
		if r, _ := ls.all[member.Limit].reach(member, p, 1); r != nil {
			sum += r.term(r.room)
		}
	}
	return sum
}

// admit reports whether a job would pass no hard most on the pair.
func (ls *limits) admit(e *Evaluator, job int, p Pair) bool {
	return !slices.ContainsFunc(ls.of(e, job), func(member model.Member) bool {
		l := &ls.all[member.Limit]
		r, fall := l.reach(member, p, 1)
		return fall > 0 && l.Penalty == 0 && fall > r.room
	})
}

// raise wakes the jobs that add to a row that is over, and those that do not to one that is under.
func (l *limit) raise(e *Evaluator, rise func() float64, wake func(job int)) {
	under := false
	for g := range l.rows {
		if r := &l.rows[g]; r.broken() {
			r.raise(rise())
			under = under || r.room >= 0
		}
	}
	for place, job := range l.Jobs {
		p, adds := e.at[job], false
		r, _ := l.reach(model.Member{Place: int32(place)}, p, 1)
		if r != nil {
			adds = l.Adds(place, int(p.Machine), int(p.Item)) > 0
		}
		if adds && r.room < 0 || under && (!adds || !r.broken() && len(l.rows) > 1 || l.InUse) {
			wake(int(job))
		}
	}
	e.Work += workPerRow * work.Units(len(l.rows)+len(l.Jobs))
}
