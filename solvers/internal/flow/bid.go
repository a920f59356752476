package flow

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// bid is a round of an auction with no least raise. Each waiting copy takes its cheapest
// arc, and each machine with too many raises its price until they would rather leave. That
// moves many copies at once, but may stall, so the rounds end when they stop paying.
func (s *Solver) bid() {
	bidders, before := s.waiting, s.work
	s.waiting = nil
	for _, job := range bidders {
		arc, _ := s.cheapest(job)
		if arc < 0 {
			s.stuck = true
			return
		}
		s.put(job, arc)
	}
	for i := range s.held {
		if len(s.held[i]) > s.Most[i] && !s.stuck {
			s.shed(int32(i))
		}
	}
	// A shortest path costs at least a look at the arcs of one machine's jobs, and mostly of several.
	const machinesOnPath = 8
	saved := work.Units(len(bidders)-len(s.waiting)) * machinesOnPath * workPerArc * work.Units(len(s.Cost)/len(s.held))
	s.work += work.Units(len(s.held))
	s.bidding = saved > s.work-before
}

// bidsAreSafe reports whether prices must stay well under urgent. Every round but the last places a
// copy, and raises each price to no more than the highest, plus a difference of costs.
func (s *Solver) bidsAreSafe() bool {
	var size int64
	for _, cost := range s.Cost {
		size |= max(cost, -cost)
	}
	return float64(size)*float64(len(s.waiting)+1)*float64(len(s.held)) < urgent/8
}

// cheapest returns a job's arc with the least payment among those not in use, or −1 and far.
// Of equals, it prefers a machine with room.
func (s *Solver) cheapest(job int32) (arc int32, payment int64) {
	first, end := s.First[job], s.First[job+1]
	machines := s.Machine[first:end]
	arc, payment = -1, far
	for k, cost := range s.Cost[first:end] {
		i := machines[k]
		if t := cost + s.price[i]; t <= payment && !s.used[first+int32(k)] && (t < payment || len(s.held[i]) < s.Most[i]) {
			arc, payment = first+int32(k), t
		}
	}
	s.work += workPerArc * work.Units(end-first+4)
	return arc, payment
}

// shed keeps the copies that would lose most by leaving, and raises the price by the least of their losses.
func (s *Solver) shed(machine int32) {
	type bidder struct {
		placement
		loss int64
	}
	bidders := make([]bidder, len(s.held[machine]))
	for k, placement := range s.held[machine] {
		_, elsewhere := s.cheapest(placement.job)
		bidders[k] = bidder{placement, elsewhere - s.payment(placement.arc)}
	}
	slices.SortFunc(bidders, func(a, b bidder) int { return cmp.Or(cmp.Compare(b.loss, a.loss), cmp.Compare(a.arc, b.arc)) })
	s.work += workPerStep * work.Units(len(bidders))
	for k, t := range bidders {
		s.held[machine][k] = t.placement
	}
	most := s.Most[machine]
	raise := bidders[most-1].loss
	if raise > urgent { // those that stay have nowhere else to go
		raise = bidders[most].loss
	}
	if raise > urgent {
		s.stuck = true
		return
	}
	s.price[machine] += raise
	for len(s.held[machine]) > most {
		s.waiting = append(s.waiting, s.unplace(machine, len(s.held[machine])-1))
	}
}
