package lagrange

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// RuledOut is the penalty of a choice that is no longer open.
const RuledOut int64 = math.MaxInt64

// Choices holds a penalty for each way to decide an open job of a node: by how much, at
// least, the bound rises if the job is decided so.
type Choices struct {
	// Item is indexed like the node's bins and their items, and Skip like its jobs.
	Item [][]int64
	Skip []int64
}

// FixByReducedCost fills in the node's choices at its best prices, and rules out those that
// would take the bound above limit (Posta, Ferland and Michelon 2012). Let take_ij and
// leave_ij be what bin i loses if it must take or leave job j; one of the two is 0. Then
//
//	penalty(j on i)    = take_ij + Σ_{k≠i} leave_kj,
//	penalty(j skipped) = Skip_j − u_j + Σ_k leave_kj.
//
// The terms come from different knapsacks, so they add, and no solution that makes a choice
// costs less than the bound plus its penalty. Once the solver's context has ended, the
// choices mean nothing.
func (s *Solver) FixByReducedCost(n *Node, limit int64, choices *Choices) {
	if len(choices.Item) != len(n.Bins) {
		choices.Item = make([][]int64, len(n.Bins))
	}
	choices.Skip = resized(choices.Skip, len(n.Jobs))
	release := choices.Skip // for now, Σ_k leave_kj
	clear(release)
	// The penalties refer to these very packings. With rules, a search that is cut short may
	// give another bound than it gave before, so the bound is summed anew.
	bound := n.sumPrices(n.Prices)
	for i := range n.Bins {
		bin := &n.Bins[i]
		choices.Item[i] = resized(choices.Item[i], len(bin.Job))
		if len(bin.Job) > 0 && (i < binsPerCheck || s.ctx.Err() == nil) {
			bound = min(bound-s.binPenalties(n, i, limit-n.Bound, choices.Item[i], release), noSolution)
		}
	}
	slack := limit - bound
	for i := range n.Bins {
		penalties := choices.Item[i]
		if n.Bins[i].Closable {
			addOpening(n, i, choices)
		}
		for k, j := range n.Bins[i].Job {
			penalties[k] += release[j]
			if penalties[k] > slack {
				penalties[k] = RuledOut
			}
		}
		s.work += 2 * work.Items(len(penalties))
	}
	for j, cost := range n.Skip {
		choices.Skip[j] += cost - n.Prices[j]
		if !n.MaySkip(j) || choices.Skip[j] > slack {
			choices.Skip[j] = RuledOut
		}
	}
}

// binPenalties writes take_ij − leave_ij for each item, adds leave_ij to release, and returns
// what the bin earns. Penalties above slack need not be told apart.
func (s *Solver) binPenalties(n *Node, machine int, slack int64, penalties, release []int64) (earned int64) {
	bin, best := &n.Bins[machine], s.pack(n, machine, n.Prices)
	s.taken = resized(s.taken, len(bin.Job))
	clear(s.taken)
	for _, k := range best.Items {
		s.taken[k] = true
	}
	earned, count := bin.worth, len(s.problem.Values)
	var entry int64 // what the machine loses by opening
	if bin.Closable {
		earned += n.Prices[bin.opening()]
		entry = max(0, -earned)
	}
	if best.Infeasible || entry > slack {
		for k := range penalties {
			penalties[k] = slack + 1
		}
		return earned + entry
	}
	s.knapsack.RuledPenalties(&s.problem, best, s.taken[:count], slack-entry, &bin.hint, penalties[:count])
	if bin.Closable {
		openingPenalties(earned, s.taken, penalties)
	}
	for k, j := range bin.Job {
		if s.taken[k] {
			penalty := min(penalties[k], slack+1)
			release[j] += penalty
			penalties[k] = -penalty // this machine need not give the job up
		}
	}
	return earned + entry
}

// addOpening adds to a closable machine's jobs what the bin of the closed machines loses if it
// must leave the opening variable. That bin's penalties must not have had release added yet.
func addOpening(n *Node, machine int, choices *Choices) {
	closed := len(n.Bins) - 1
	if k, found := slices.BinarySearch(n.Bins[closed].Job, n.Bins[machine].opening()); found {
		penalties, leave := choices.Item[machine], max(0, -choices.Item[closed][k])
		for item := range len(penalties) - 1 {
			penalties[item] += leave
		}
	}
}

// CopyFrom makes c a copy of other.
func (c *Choices) CopyFrom(other *Choices) {
	if len(c.Item) != len(other.Item) {
		c.Item = make([][]int64, len(other.Item))
	}
	for i, penalties := range other.Item {
		c.Item[i] = append(c.Item[i][:0], penalties...)
	}
	c.Skip = append(c.Skip[:0], other.Skip...)
}
