// Package flow solves the transportation problem exactly, in integers: place each copy of
// each job along an arc of its own, at least cost, with between Least and Most copies on
// each machine.
//
// Machines have prices, and two conditions always hold. No copy would pay less, in cost
// plus price, on an arc of its job that is not in use. And a machine's price lies between
// the cost of its last place in use and that of its next, where a place below Least costs
// −urgent and any other 0. So once every copy is placed, the placement is optimal.
package flow

import (
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Network lists each job's arcs, by increasing machine. The sum over copies of the largest
// absolute cost must be at most 2^53.
type Network struct {
	// Job j has the arcs from First[j] up to First[j+1].
	First   []int32
	Machine []int32
	Cost    []int64
	Copies  []int32
	// Least and Most are by machine. A machine with arcs has a Most of at least 1.
	Least, Most []int
}

// urgent outweighs any difference of costs, and leaves room for sums of prices.
const urgent = 1 << 57

// Solver is a solve that can be advanced a little at a time.
type Solver struct {
	Network
	price    []int64
	used     []bool        // by arc
	held     [][]placement // by machine
	waiting  []int32       // a job for each copy that is not placed
	overfull []int32       // machines that Shrink has left with a copy too many
	bidding  bool          // whether rounds of bids still place many copies
	stuck    bool
	paths    paths
	route    route
	work     work.Units
}

// A placement is a placed copy.
type placement struct{ job, arc int32 }

// New prepares a solve. It keeps the network.
func New(network Network) *Solver {
	machines := len(network.Most)
	s := &Solver{
		Network: network, price: make([]int64, machines), used: make([]bool, len(network.Cost)),
		held: make([][]placement, machines), bidding: true, paths: newPaths(machines, len(network.Copies)),
	}
	for i, least := range s.Least {
		if least > 0 {
			s.price[i], s.bidding = -urgent, false
		}
		s.stuck = s.stuck || least > s.Most[i]
	}
	for j, copies := range slices.Backward(s.Copies) {
		for range copies {
			s.waiting = append(s.waiting, int32(j))
		}
	}
	s.bidding = s.bidding && s.bidsAreSafe()
	return s
}

// Done reports whether the solve is over.
func (s *Solver) Done() bool { return s.stuck || len(s.waiting)+len(s.overfull) == 0 }

// Advance goes on for about the given work, in nanoseconds, and returns what it took.
func (s *Solver) Advance(budget work.Units) work.Units {
	for s.work = 0; !s.Done() && s.work < budget; {
		switch {
		case len(s.overfull) > 0:
			s.stuck, s.overfull = !s.relieve(s.overfull[0]), s.overfull[1:]
		case s.bidding:
			s.bid()
		default:
			job := s.waiting[len(s.waiting)-1]
			s.waiting = s.waiting[:len(s.waiting)-1]
			s.stuck = !s.followRoute(job) && !s.place(job)
		}
	}
	return s.work
}

// Feasible reports whether a solve that is done met every limit. If not, no placement does.
func (s *Solver) Feasible() bool {
	for i, least := range s.Least {
		if len(s.held[i]) < least {
			return false
		}
	}
	return !s.stuck
}

// TotalCost returns the cost of the copies that are placed.
func (s *Solver) TotalCost() (cost int64) {
	for _, placements := range s.held {
		for _, placement := range placements {
			cost += s.Cost[placement.arc]
		}
	}
	return cost
}

// Price returns what a copy pays on a machine, besides its arc's cost.
func (s *Solver) Price(machine int) int64 { return s.price[machine] }

// DearestPayments returns the most that a copy of each job pays, in cost plus price. All must be placed.
func (s *Solver) DearestPayments() []int64 {
	payments := slices.Repeat([]int64{-far}, len(s.Copies))
	for _, placements := range s.held {
		for _, placement := range placements {
			payments[placement.job] = max(payments[placement.job], s.payment(placement.arc))
		}
	}
	return payments
}

// Jobs returns a job for each copy on the machine.
func (s *Solver) Jobs(machine int) []int32 {
	jobs := make([]int32, len(s.held[machine]))
	for k, placement := range s.held[machine] {
		jobs[k] = placement.job
	}
	return jobs
}

// Shrink lowers a machine's Most to one less than it holds, if that leaves it its Least and
// a place, and reports whether it did. Advance then mends the placement.
func (s *Solver) Shrink(machine int) bool {
	most := len(s.held[machine]) - 1
	if most < max(1, s.Least[machine]) {
		return false
	}
	s.Most[machine], s.overfull = most, append(s.overfull, int32(machine))
	return true
}

func (s *Solver) put(job, arc int32) {
	machine := s.Machine[arc]
	s.held[machine], s.used[arc] = append(s.held[machine], placement{job, arc}), true
}

// unplace takes the kth copy off a machine, and returns its job.
func (s *Solver) unplace(machine int32, k int) int32 {
	placements := s.held[machine]
	gone := placements[k]
	placements[k] = placements[len(placements)-1]
	s.held[machine], s.used[gone.arc] = placements[:len(placements)-1], false
	return gone.job
}

// payment is what a copy pays on an arc.
func (s *Solver) payment(arc int32) int64 { return s.Cost[arc] + s.price[s.Machine[arc]] }

// exit returns the cost of a machine's next place, less its price, or far if it has none.
func (s *Solver) exit(machine int32) int64 {
	switch count := len(s.held[machine]); {
	case count < s.Least[machine]:
		return -urgent - s.price[machine]
	case count < s.Most[machine]:
		return -s.price[machine]
	}
	return far
}
