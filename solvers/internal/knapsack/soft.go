package knapsack

import (
	"math/bits"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A soft side becomes a hard one whose Most is E = 2^k − 1 higher, with k more items that weigh 1, 2,
// 4, … on that side alone, and are each worth the penalty on their weight. A packing that is e over
// must leave out such items of weight e, so its worth is penalty × (E − e) more than without them.
type hardened struct {
	Problem
	weights [][]int64 // the sides' memory
	// surplus is what the added items are worth together.
	surplus   int64
	taken     []bool
	penalties []int64
}

func (p *Problem) isSoft() bool {
	return slices.ContainsFunc(p.Sides, func(side Side) bool { return side.Penalty > 0 })
}

// Excess returns what a load costs on the side.
func (s Side) Excess(load int64) int64 { return s.Penalty * max(0, load-s.Most) }

// harden rebuilds h from the problem.
func (h *hardened) harden(p *Problem) {
	count := len(p.Values)
	h.Values, h.Weights, h.Sides = append(h.Values[:0], p.Values...), append(h.Weights[:0], p.Weights...), append(h.Sides[:0], p.Sides...)
	h.Capacity, h.Jobs, h.Conflicts, h.surplus = p.Capacity, p.Jobs, p.Conflicts, 0
	if p.Conflicts != nil {
		h.Key = p.Key[:count]
	}
	for len(h.weights) < len(h.Sides) {
		h.weights = append(h.weights, nil)
	}
	for s := range h.Sides {
		side, total := &h.Sides[s], int64(0)
		for _, weight := range side.Weight[:count] {
			total += weight
		}
		h.weights[s] = append(append(h.weights[s][:0], side.Weight[:count]...), make([]int64, len(h.Values)-count)...)
		for bit := 0; side.Penalty > 0 && bit < bits.Len64(uint64(max(0, total-p.Sides[s].Most))); bit++ {
			h.Values, h.Weights, h.weights[s] = append(h.Values, side.Penalty<<bit), append(h.Weights, 0), append(h.weights[s], 1<<bit)
			side.Most, h.surplus = side.Most+1<<bit, h.surplus+side.Penalty<<bit
		}
	}
	for s := range h.Sides {
		h.weights[s] = append(h.weights[s], make([]int64, len(h.Values)-len(h.weights[s]))...)
		h.Sides[s].Weight, h.Sides[s].Penalty = h.weights[s], 0
	}
}

func (s *Solver) solveSoft(p *Problem, hint *Hint) Answer {
	h, count := &s.hardened, len(p.Values)
	h.harden(p)
	s.work += work.Items(count * (2 + len(p.Sides)))
	if hint.ruledReach == 0 && count > 0 { // the added items would mislead the usual guess
		hint.ruledReach = max(1, float64(slices.Max(p.Values))/float64(count))
	}
	answer := s.SolveRuled(&h.Problem, hint)
	h.taken = resized(h.taken, len(h.Values))
	clear(h.taken)
	for _, k := range answer.Items {
		h.taken[k] = true
	}
	answer.Value, answer.Items = answer.Value-h.surplus, slices.DeleteFunc(answer.Items, func(k int) bool { return k >= count })
	return answer
}

// softPenalties must follow the solveSoft that gave the answer.
func (s *Solver) softPenalties(answer Answer, limit int64, hint *Hint, penalties []int64) {
	h := &s.hardened
	answer.Value, h.penalties = answer.Value+h.surplus, resized(h.penalties, len(h.Values))
	s.RuledPenalties(&h.Problem, answer, h.taken, limit, hint, h.penalties)
	copy(penalties, h.penalties)
}
