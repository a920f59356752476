package lagrange

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// rounding is the scratch memory of Round.
type rounding struct {
	// By job: where it is, and its cost and weight there.
	home         []int32
	cost, weight []int64
	room         []int64 // by bin
	load         load
	limits       []knapsack.Side
	// These are Fractionality's: by item, and by job.
	shares, largest, cover []float64
}

// Round turns the node's bundles into a solution: each machine takes its packing with the
// largest share, a job taken twice stays where it is cheaper, and the jobs left over go
// where they still fit. If that decides every job within limit, it writes the open jobs
// to assignment and returns true. The solution may miss a minimum, so the caller must check it.
func (s *Solver) Round(n *Node, limit int64, assignment gap.Assignment) bool {
	r, jobs := &s.rounding, len(n.Jobs)
	r.home, r.weight, r.room = resized(r.home, jobs), resized(r.weight, jobs), resized(r.room, len(n.Bins))
	r.cost = append(r.cost[:0], n.Skip...)
	clear(r.cost[n.FirstOpening:]) // an opening variable that no machine takes costs nothing
	for j := range r.home {
		r.home[j] = gap.Unassigned
	}
	machines := n.Machines()
	for i := range machines {
		r.takeLargestShare(&machines[i], i)
	}
	for i := range machines {
		r.fill(n, i)
		s.work += work.Items(len(machines[i].Job))
	}
	total := n.Placed
	for _, cost := range r.cost {
		total += cost
		if cost == n.Units.MaxPrice || total > limit {
			return false
		}
	}
	for j, job := range n.Jobs {
		assignment[job] = int(r.home[j])
	}
	return true
}

func (r *rounding) takeLargestShare(bin *Bin, machine int) {
	r.room[machine] = bin.Room
	shares := bin.Bundle.Shares
	if len(shares) == 0 {
		return
	}
	for k := range bin.Bundle.Items(slices.Index(shares, slices.Max(shares))) {
		// A packing may hold a job at a loss, to meet a minimum.
		if j := bin.Job[k]; bin.Cost[k] < r.cost[j] || (r.home[j] == gap.Unassigned && (bin.Closable || len(bin.Sides) > 0)) {
			r.move(bin, machine, k)
		}
	}
}

// fill gives an open machine each job that fits and is cheaper there. Where machines have
// minimums, it takes none from another.
func (r *rounding) fill(n *Node, machine int) {
	bin := &n.Bins[machine]
	if bin.Closable && r.home[bin.opening()] == gap.Unassigned {
		return
	}
	if n.ruled {
		r.limits = append(r.limits[:0], bin.Sides...)
		r.load.start(n, bin, r.limits)
		for k, j := range bin.Job {
			if int(r.home[j]) == machine {
				r.load.add(k)
			}
		}
		r.load.strict = true
	}
	for k, j := range bin.Job {
		if bin.Weight[k] > r.room[machine] || bin.Cost[k] >= r.cost[j] || (n.leastPrice < 0 && r.home[j] != gap.Unassigned) {
			continue
		}
		admitted := !n.ruled || r.load.add(k)
		if admitted {
			r.move(bin, machine, k)
		}
	}
}

func (r *rounding) move(bin *Bin, machine, item int) {
	j := bin.Job[item]
	if r.home[j] != gap.Unassigned {
		r.room[r.home[j]] += r.weight[j]
	}
	r.home[j], r.cost[j], r.weight[j] = int32(machine), bin.Cost[item], bin.Weight[item]
	r.room[machine] -= bin.Weight[item]
}

// Fractionality is the number of jobs that the node's relaxed solution expects to be elsewhere than
// in their likeliest places: Σ_j (1 − the largest share of a choice of job j).
func (s *Solver) Fractionality(n *Node) (fractionality float64) {
	r, jobs := &s.rounding, len(n.Jobs)
	r.shares, r.largest, r.cover = resized(r.shares, jobs), resized(r.largest, jobs), resized(r.cover, jobs)
	clear(r.largest)
	clear(r.cover)
	for i := range n.Bins {
		bin := &n.Bins[i]
		bin.Bundle.ItemShares(r.shares[:len(bin.Job)])
		for k, j := range bin.Job {
			r.largest[j], r.cover[j] = max(r.largest[j], r.shares[k]), r.cover[j]+r.shares[k]
		}
	}
	for j, share := range r.largest {
		if n.MaySkip(j) {
			share = max(share, 1-r.cover[j])
		}
		fractionality += 1 - share
	}
	s.work += 2 * work.Items(n.Pairs())
	return fractionality
}
