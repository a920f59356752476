package schedule

import (
	"math"
	"time"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// The policy is weighted fair queueing (Demers, Keshav and Shenker 1989). Each run has a virtual
// time, which its work advances by work / weight, and the run whose next step would end first goes
// next. So work is shared in proportion to the weights, and a long step waits until it is earned.
//
//	weight = share × (emphasis, if it proves) × (trailing, if another's bound is better) × (1 + reward × rate / Σ rates)
//
// A method's rate is the share of the gap that it has lately closed for each unit of its work.
const (
	// turn, about 2 ms, is long beside the choice of a run and short beside most solves. The first turns
	// are shorter, for the solves that take less.
	turn, firstTurn work.Units = 2_000_000, 200_000
	// reward is how many times its share a method earns by making all the gains.
	reward = 10
	// leastBonus keeps a method going that has not gained of late.
	leastBonus = 0.3
	// trailing is left to a method that proves, while its own bound is not the best.
	trailing = 0.2
	// leastGain, for all the work so far, is the rate below which gains earn little.
	leastGain = 0.005
)

// An entry is a method that applies, with what all its runs have done.
type entry struct {
	Method
	state  *State
	after  *entry
	factor float64 // of its runs' shares
	runs   int     // that have not ended
	spent  work.Units
	time   time.Duration
	// recentGain and recentWork fade as the work of all methods grows. gain is the account's as last read.
	recentGain, recentWork, gain float64
	bound, bonus                 float64
}

// A slot is a run in the queue.
type slot struct {
	*Run
	method *entry
	time   float64
	// step is the expected work of its next step, and share its claim as of its last.
	step  work.Units
	share float64
	// A slot that had nothing to do is idle until another has done some work.
	busy, idle bool
}

func (s *Scheduler) turn() work.Units { return min(turn, firstTurn+s.spent/4) }

func (e *entry) rate() float64 { return e.recentGain / (e.recentWork + float64(turn)) }

// emphasis is low while a proof waits for a better plan, except during the work that settles most small models.
func (s *Scheduler) emphasis() float64 {
	const shared, headStart = 2, 20 * turn
	if s.wantsPlans.Load() && s.spent > headStart {
		return min(s.options.Emphasis, shared)
	}
	return s.options.Emphasis
}

func (s *Scheduler) weight(r *slot) float64 {
	e := r.method
	weight := r.share * e.bonus / float64(e.runs)
	if e.Proves {
		weight *= s.emphasis()
		if e.spent > 0 && math.Ceil(e.bound) < math.Ceil(s.recorder.Bound()) {
			weight *= trailing
		}
	}
	return weight
}

// next returns the run whose step would end first, or nil if none is ready.
func (s *Scheduler) next() (first *slot) {
	earliest := math.Inf(1)
	for _, r := range s.slots {
		if r.busy || r.idle || r.method.after != nil && r.method.after.runs > 0 {
			continue
		}
		if end := r.time + float64(max(r.step, s.turn()))/s.weight(r); first == nil || end < earliest {
			first, earliest = r, end
		}
	}
	return first
}

// charge takes note of a step. Runs that could not have taken it save up no claim meanwhile.
func (s *Scheduler) charge(r *slot, spent work.Units) {
	r.step, r.idle = (r.step+spent)/2, spent == 0
	if r.method.spent == 0 { // its setup is done
		r.step = min(spent, turn)
	}
	for _, other := range s.slots {
		if other.idle || other.method.after != nil && other.method.after.runs > 0 {
			other.time = max(other.time, s.now)
			other.idle = other.idle && spent == 0
		}
	}
	s.learn(r.method, spent)
	r.time += float64(spent) / s.weight(r)
}

// learn updates the rates. What was done when all work was half of today's counts a quarter.
func (s *Scheduler) learn(e *entry, spent work.Units) {
	fade := float64(s.spent+turn) / float64(s.spent+turn+spent)
	s.spent, e.spent = s.spent+spent, e.spent+spent
	s.total.Store(int64(s.spent))
	for _, other := range s.entries {
		other.recentGain, other.recentWork = other.recentGain*fade*fade, other.recentWork*fade*fade
	}
	account := e.state.Recorder.Account()
	e.recentGain, e.recentWork = e.recentGain+account.Gain-e.gain, e.recentWork+float64(spent)
	e.gain, e.bound = account.Gain, account.Bound
	s.reward(e.Proves)
}

// reward moves weight among the methods that prove, or among the others, to those with the best rates.
// Each kind keeps its sum, since a proof can gain nothing for long, and then all.
func (s *Scheduler) reward(proving bool) {
	rates, shares, rewarded := leastGain/float64(s.spent+turn), 0.0, 0.0
	for _, e := range s.entries {
		if e.Proves == proving && e.runs > 0 {
			rates += e.rate()
		}
	}
	for _, r := range s.slots {
		if e := r.method; e.Proves == proving {
			e.bonus = 1 + reward*e.rate()/rates
			shares, rewarded = shares+r.share/float64(e.runs), rewarded+float64(r.share*e.bonus)/float64(e.runs)
		}
	}
	for _, e := range s.entries {
		if e.Proves == proving && e.runs > 0 {
			if e.bonus = max(leastBonus, e.bonus*shares/rewarded); e.spent == 0 {
				e.bonus = 1 // it has had no chance yet
			}
		}
	}
}
