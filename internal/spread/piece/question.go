package piece

import "math"

// Question asks whether some solution costs at most the target. One value serves a whole series.
type Question struct {
	Target int64 `json:"target"`
	// Step is from the bound to the target.
	Step int64 `json:"step"`
	// LastWork is what the question before took.
	LastWork int64 `json:"last_work"`
	// FirstBound is the bound at the first question, and Bound that at this one.
	FirstBound int64 `json:"first_bound"`
	Bound      int64 `json:"bound"`
	// Open is true while its tree is being searched.
	Open bool `json:"-"`
}

// Standing is what a proof is steered by, whether threads share its tree or workers.
type Standing struct {
	// Bound is proved, and Best is the best solution's cost. Costs differ by multiples of Grain, and none exceeds Dearest.
	Bound, Best, Grain, Dearest int64
	// Exhausted is true if nothing is left of the open question's tree, which took the work Spent.
	Exhausted bool
	Spent     int64
	// A tree with less work than SmallTree takes its time in round trips, so a longer step costs little.
	SmallTree int64
}

// Turn is what the keeper of the tree must do, in this order.
type Turn struct {
	// Refuted says that the exhausted tree proves Bound.
	Refuted bool
	Bound   int64
	// Ended says that the tree is of no more use, and Asked that a new one starts from the root.
	Ended, Asked bool
}

// Steer ends a question that is refuted, or that a bound from elsewhere has passed, and asks the
// next unless the proof is closed.
func (q *Question) Steer(s Standing) (turn Turn) {
	if q.Open && s.Bound <= q.Target && s.Bound < s.Best {
		if !s.Exhausted {
			return turn
		}
		turn.Refuted, turn.Bound = true, q.refute(s.Spent, s.Best, s.Dearest, s.Grain)
		s.Bound = turn.Bound
	}
	if q.Open = s.Bound < s.Best; q.Open {
		if q.LastWork < s.SmallTree {
			q.Step = max(q.Step, 2*s.Grain)
		}
		q.ask(s.Bound, s.Best, s.Grain)
	}
	turn.Ended, turn.Asked = true, q.Open
	return turn
}

// ask poses the question for one more step from the bound, where costs differ by multiples of
// grain. If that leaves less than half a step to the best solution, one question settles both.
func (q *Question) ask(bound, best, grain int64) {
	if q.LastWork == 0 {
		q.FirstBound = bound
	}
	q.Bound, q.Step = bound, max(q.Step, grain)
	q.Target = bound + q.Step - 1
	if best-1-q.Step/2 <= q.Target {
		q.Target = best - 1
	}
}

// refute returns the bound that follows once the tree holds nothing more within the target, where
// no solution costs more than dearest.
//
// Steps are sized so that each question takes a few times the work of the last: then all the
// earlier ones together cost less than the final one, and the final one overshoots by little. The
// step grows while the work less than doubles, and halves when it grows more than sixfold.
func (q *Question) refute(work, best, dearest, grain int64) (bound int64) {
	switch growth := float64(work) / float64(q.LastWork+1); {
	case growth < 1.3:
		q.Step *= 3
	case growth < 2:
		q.Step *= 2
	case growth > 6 && q.LastWork > 0:
		q.Step = q.Step / grain / 2 * grain
	}
	q.LastWork = work
	if best == NoSolution && q.Target >= dearest {
		return NoSolution
	}
	return min(q.Target+1, best)
}

// SearchIsDue reports whether the searches for solutions should get more than SearchShare. A solution
// that is better by one step saves most of the last question. So they get a part of the forecast for
// that, and early, but never all of the work. With no solution, there may be none to find.
func (q *Question) SearchIsDue(searched, proved float64, best, grain int64) bool {
	const searchForAny, mostSearch, forecastShare = 0.18, 1.5, 0.1
	if best == NoSolution {
		return searched < searchForAny*proved
	}
	return q.Step > 0 && searched < min(mostSearch*proved, forecastShare*q.forecast(best, grain))
}

// nodeWork is about that of one node.
const nodeWork = 1e5

// forecast guesses the work of the last question, which refutes all that is better than best. The
// logarithm of a tree's nodes grows in proportion to its slack, the distance from the root's bound
// to the target.
func (q *Question) forecast(best, grain int64) float64 {
	if q.LastWork == 0 {
		return math.Inf(1)
	}
	slack := func(bound int64) float64 { return max(0.5, float64(bound-q.FirstBound)/float64(grain)-0.5) }
	return nodeWork * math.Pow(max(2, float64(q.LastWork)/nodeWork), slack(best)/slack(q.Bound))
}
