package exact

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A run is one of a beam search's trees. No one setting suits all instances, so each run draws its own.
type run struct {
	question
	best              int64 // the cost at its start
	targetShare       int   // an index of targetShares
	start             work.Units
	width             int // the most nodes
	nodesLeft         int
	fractionalityCost float64 // in units
	// priority scales each machine's claim to be settled next. If ordered, nothing else counts.
	priority []float64
	ordered  bool
	// With up to lastJobs open, a node branches on pairs.
	lastJobs int
}

// targetShares are the parts of the way from the bound to the best solution at which runs set their
// targets. A low target makes nodes small, and a high one has solutions. Each gets the same work.
var targetShares = [...]float64{0, 0.3, 0.6, 1}

const (
	// The width grows with each run that fails, until the nodes hold about mostPairs.
	firstWidth, widthGrowth = 60, 20
	mostPairs               = 1 << 20
	// A run that has not run out of nodes after nodesPerWidth is stuck near the bottom.
	nodesPerWidth = 40
	// All the root's fractionality is taken to cost so many times the slack. Below 1, a run does not get down.
	leastFractionalityCost, mostFractionalityCost = 1.2, 1.7
	// leastSlack, in steps between two costs, keeps fractionality from being free.
	leastSlack = 0.1
	// Branches on pairs miss no solution, and are quick enough up to mostLastJobs.
	mostLastJobs  = 160
	priorityNoise = 0.5
)

func (s *Beam) runIsOver() bool {
	recorder := s.search.recorder
	return len(s.nodes) == 0 || s.run.nodesLeft <= 0 || recorder.Cost() <= s.run.Target || float64(s.run.Target) < recorder.Bound()
}

// restart begins a run. The recorder must hold a solution.
func (s *Beam) restart() {
	s.unused, s.nodes = append(s.unused, s.nodes...), s.nodes[:0]
	top := s.leaveRoot()
	if top == nil || s.assess(top, decision{}) == nil {
		return
	}
	s.run.width = min(s.run.width, 2+mostPairs/(top.node.Pairs()+len(top.assignment)))
	s.unused = slices.Delete(s.unused, min(len(s.unused), s.run.width), len(s.unused)) // each may grow to this run's size
	s.keep(s.withReserve(top))
}

// leaveRoot draws the run, and returns the root less the pairs that its target rules out.
func (s *Beam) leaveRoot() *beamNode {
	p := s.search.Proof
	p.rootLock.Lock()
	defer p.rootLock.Unlock()
	s.drawRun()
	if open := s.fix(p.root); !open {
		return nil
	}
	return s.narrow(p.root, gap.NewAssignment(p.model.Jobs+p.model.Machines), &s.choices, decision{})
}

func (s *Beam) drawRun() {
	p := s.search.Proof
	best := p.recorder.Cost()
	if s.run.start == 0 { // the root's ascent counts for no target
		s.run.start = s.search.Work()
	}
	if s.failures++; best != s.run.best {
		s.failures = 0
	}
	bound := max(p.units.LeastCost(p.root.Bound), s.leastTarget)
	if proved := math.Ceil(p.recorder.Bound()); proved > float64(bound) {
		bound = int64(min(proved, float64(best)))
	}
	t := run{best: best, width: firstWidth + widthGrowth*s.failures, lastJobs: s.random.IntN(mostLastJobs), priority: s.run.priority[:0]}
	s.spent[s.run.targetShare] += s.search.Work() - s.run.start
	t.targetShare, t.start = slices.Index(s.spent[:], slices.Min(s.spent[:])), s.search.Work()
	t.Target, t.rootBound = min(best-1, bound+int64(targetShares[t.targetShare]*float64(best-bound))), p.root.Bound
	t.nodesLeft = nodesPerWidth * t.width
	slack := max(float64(p.limit(t.Target)-p.root.Bound), leastSlack*p.units.PerStep())
	t.fractionalityCost = (leastFractionalityCost + float64((mostFractionalityCost-leastFractionalityCost)*s.random.Float64())) * slack / (1 + s.search.solver.Fractionality(p.root))
	for range p.model.Machines {
		t.priority = append(t.priority, 1+float64(priorityNoise*s.random.Float64()))
	}
	s.run = t
}

// withReserve serves a target that leaves no slack. Many packings then cost the same, and what
// is hard is to fill each machine exactly. The last ones can do that only with jobs left to trade.
// So it picks last machines that share many jobs, and keeps those jobs from the others. It
// returns the node without a reserve if that would raise the bound.
func (s *Beam) withReserve(top *beamNode) *beamNode {
	n := &top.node
	tolerance := int64(rootTolerance * n.Units.PerStep())
	if machines := len(n.Machines()); machines <= 2*lastMachines || machines > mostOrdered || s.limit()-n.Bound >= int64(n.Units.PerStep()) {
		return top
	}
	if open := s.fix(n); !open {
		return top
	}
	order, places := s.orderMachines(n)
	for _, i := range order[:len(order)-lastMachines] {
		for k, j := range n.Bins[i].Job {
			if places[j] > 1 {
				s.choices.Item[i][k] = lagrange.RuledOut
			}
		}
	}
	reserved := s.open(top, &s.choices, decision{})
	if reserved == nil {
		return top
	}
	if reserved.node.Bound > n.Bound+tolerance {
		s.unused = append(s.unused, reserved)
		return top
	}
	for rank, i := range order {
		s.run.priority[i] = float64(len(order) - rank)
	}
	s.unused, s.run.ordered, s.run.lastJobs = append(s.unused, top), true, 0
	return reserved
}

// mostOrdered machines keep orderMachines, which passes over all pairs for each, about as quick as a few nodes.
const mostOrdered = 256

// orderMachines orders the machines so that each is the one with the least freedom among those left, and
// the last ones have the most. It also returns on how many of lastMachines each job may go.
//
// A job that has p places loses about 1/(p − 1) nats of freedom with one of them.
func (s *Beam) orderMachines(n *lagrange.Node) (order, places []int) {
	places = make([]int, len(n.Jobs))
	for i, bin := range n.Machines() {
		order = append(order, i)
		for _, j := range bin.Job {
			places[j]++
		}
	}
	freedom := make([]float64, len(order))
	for rank := range len(order) - lastMachines {
		for at, i := range order[rank:] {
			freedom[at] = 2 * s.random.Float64()
			for _, j := range n.Bins[i].Job {
				if places[j] > 1 {
					freedom[at] += 1 / float64(places[j]-1)
				}
			}
		}
		left := freedom[:len(order)-rank]
		least := rank + slices.Index(left, slices.Min(left))
		order[rank], order[least] = order[least], order[rank]
		for _, j := range n.Bins[order[rank]].Job {
			places[j]--
		}
	}
	return order, places
}
