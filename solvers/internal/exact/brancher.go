package exact

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// fractionalShare is how far from 0 and 1 a share must be to tell anything. Relaxed
// solutions are only approximate.
const fractionalShare = 0.05

// wholeShare stands in for a share of 0 in a score, so that gains still rank the choices that are not split.
const wholeShare = 1e-6

// gains holds, for the forbidding and the forcing side, what branches have added to the
// bound for each unit of share that they moved.
type gains [2]struct{ sum, count float32 }

func (g *gains) add(side int, gain, count float32) {
	g[side].sum += gain
	g[side].count += count
}

// or returns the mean gains, with a prior that counts as two observations.
func (g *gains) or(prior [2]float32) [2]float32 {
	return [2]float32{(g[0].sum + prior[0] + prior[0]) / (g[0].count + 2), (g[1].sum + prior[1] + prior[1]) / (g[1].count + 2)}
}

// brancher picks the branch whose two sides it expects to raise the bound most, from what
// branches on that pair, on its job, and on any pair have gained so far (pseudo-costs).
type brancher struct {
	model *model.Model
	all   gains
	byJob []gains
	// byPair is indexed like the model's rows. A machine's is nil until it is branched on.
	byPair [][]gains
	// Opening a machine moves the bound far more than placing a job, so opening variables have gains of their own.
	allOpenings gains
	byOpening   []gains
	learning    [3]*gains

	shares []float64
	open   []int32   // each job's number of choices
	cover  []float64 // each job's share on all machines
	weight []int64   // each job's weight on a machine that has a share of it
}

func newBrancher(m *model.Model) brancher {
	jobs := m.Jobs + m.Machines // with the opening variables
	return brancher{
		model: m, byJob: make([]gains, m.Jobs), byPair: make([][]gains, m.Machines), byOpening: make([]gains, m.Machines),
		shares: make([]float64, jobs), open: make([]int32, jobs), cover: make([]float64, jobs), weight: make([]int64, jobs),
	}
}

// noRoom is the bound of a node whose jobs do not fit.
const noRoom = math.MaxInt64

// An ascent stops at the limit, so the gain of a pruned node is only known to be at least the
// slack. To count it as less than one observation raises the mean. Most nodes have little slack, and
// at a full count all branches would look alike.
const prunedCount = 0.3

// learn notes the bound that a decision led to.
func (b *brancher) learn(d decision, bound, limit int64) {
	if d.moved < fractionalShare || d.machine == gap.Unassigned {
		return
	}
	gain, count := float32(float64(max(0, min(bound, limit+1)-d.bound))/d.moved), float32(1)
	if bound > limit {
		count = prunedCount
	}
	for _, g := range b.learners(d.machine, d.job) {
		g.add(d.side, gain, count)
	}
}

// learners returns the gains that a branch on the pair counts in. They are valid until the next call.
func (b *brancher) learners(machine, job int) []*gains {
	if job >= b.model.Jobs {
		return append(b.learning[:0], &b.allOpenings, &b.byOpening[machine])
	}
	row := b.model.Rows[machine]
	if b.byPair[machine] == nil {
		b.byPair[machine] = make([]gains, len(row.Job))
	}
	item, _ := row.Find(job)
	return append(b.learning[:0], &b.all, &b.byJob[job], &b.byPair[machine][item])
}

func (b *brancher) pairGains(machine, job int) *gains {
	if b.byPair[machine] == nil {
		return &gains{}
	}
	item, _ := b.model.Rows[machine].Find(job)
	return &b.byPair[machine][item]
}

// choose finds no branch if the node should first be narrowed and bounded again: when its
// relaxed solution leans on pairs that are now ruled out, or no job has two choices.
func (b *brancher) choose(n *lagrange.Node, choices *lagrange.Choices) (branch, bool) {
	possible := b.countChoices(n, choices)
	if !possible {
		return branch{}, false
	}
	if onOpening, found := b.bestOpening(n); found {
		return onOpening, true
	}
	onPair, found := b.bestPair(n, choices)
	if !found {
		return branch{}, false
	}
	if onSkip, found := b.bestSkip(n, choices); found {
		return onSkip, true
	}
	return onPair, true
}

// countChoices reports whether every job has one.
func (b *brancher) countChoices(n *lagrange.Node, choices *lagrange.Choices) bool {
	open := b.open[:len(n.Jobs)]
	clear(open)
	for j, penalty := range choices.Skip {
		if penalty != lagrange.RuledOut {
			open[j]++
		}
	}
	for i := range n.Bins {
		for k, j := range n.Bins[i].Job {
			if choices.Item[i][k] != lagrange.RuledOut {
				open[j]++
			}
		}
	}
	return !slices.Contains(open, 0)
}

// bestOpening looks for a machine that may still open or close. Such a branch goes first: each
// job's branches would otherwise be repeated for every set of open machines.
func (b *brancher) bestOpening(n *lagrange.Node) (best branch, found bool) {
	bestScore, overall := -1.0, b.allOpenings.or([2]float32{1, 1})
	for i := range n.Machines() {
		if !n.Bins[i].Closable {
			continue
		}
		split, gain := openingBranch(n, i), b.byOpening[i].or(overall)
		score := balance(split.share) * float64(gain[0]) * float64(gain[1])
		if b.open[split.job] > 1 && score > bestScore {
			best, bestScore, found = split, score, true
		}
	}
	return best, found
}

func (b *brancher) bestPair(n *lagrange.Node, choices *lagrange.Choices) (best branch, found bool) {
	clear(b.cover[:len(n.Jobs)])
	bestScore, lostShare := -1.0, 0.0
	overall := b.all.or([2]float32{1, 1})
	for i := range n.Machines() {
		bin := &n.Bins[i]
		shares := b.shares[:len(bin.Job)]
		bin.Bundle.ItemShares(shares)
		for k, share := range shares {
			j := bin.Job[k]
			if found && share == 0 {
				continue
			}
			b.cover[j], b.weight[j] = b.cover[j]+share, bin.Weight[k]
			if choices.Item[i][k] == lagrange.RuledOut {
				lostShare += share
			} else if job := int(n.Jobs[j]); b.open[j] > 1 {
				gain := b.pairGains(i, job).or(b.byJob[job].or(overall))
				// Few choices for the job and for the machine make a branch decide more of what is left.
				reach := math.Sqrt(math.Sqrt(float64(bin.Weight[k]+1))) / float64(int(b.open[j])*len(bin.Job))
				if score := balance(share) * reach * float64(gain[0]) * float64(gain[1]); score > bestScore {
					best, bestScore, found = branch{job: j, machine: i, item: k, share: share}, score, true
				}
			}
		}
	}
	return best, found && lostShare < 1
}

// bestSkip looks for a job that is partly skipped. Such a branch goes first, because where
// machines are alike, to forbid one pair only moves the job to the next machine.
func (b *brancher) bestSkip(n *lagrange.Node, choices *lagrange.Choices) (best branch, found bool) {
	var bestScore float64
	for j, cover := range b.cover[:len(n.Jobs)] {
		if b.open[j] > 1 && choices.Skip[j] != lagrange.RuledOut && min(cover, 1-cover) > fractionalShare {
			// Heavy jobs constrain the most, and the first side searched should be the likelier one.
			if score := cover * math.Sqrt(1-cover) * float64(b.weight[j]+1); score > bestScore {
				best, bestScore, found = branch{job: int32(j), machine: gap.Unassigned, share: 1 - cover}, score, true
			}
		}
	}
	return best, found
}

// balance is greatest for a choice that is split evenly.
func balance(share float64) float64 { return max(share, wholeShare) * max(1-share, wholeShare) }
