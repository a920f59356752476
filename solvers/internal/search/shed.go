package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Where minimums bind only the machines in use, there may be too few jobs for all machines to
// meet theirs. No price shows that, and a walk only passes the shortfall around. A shedding
// guesses which to close: with each job on its cheapest open machine, it closes the one that is
// furthest from its minimum, until the jobs are enough for those that are left.
type shedding struct {
	graph   *graph
	columns *model.Columns
	tally   *tally
	gates   []exact.Opening
	work    work.Units
}

// mayFallShort reports whether some machine escapes a minimum by closing.
func mayFallShort(m *model.Model) bool {
	return m.Rules != nil && slices.ContainsFunc(m.Rules.Sides, func(side model.Side) bool {
		for i, least := range side.Least {
			if least > 0 && m.Closable(i) {
				return true
			}
		}
		return false
	})
}

// shedNoise is the most by which a machine's shortfall is misjudged, so that guesses differ.
const shedNoise = 0.2

// shed returns gates under which the minimums add up to at most fill times the loads, and its work.
func shed(g *graph, fill float64, random *rand.Rand) (gates []exact.Opening, spent work.Units) {
	m := g.model
	s := shedding{graph: g, columns: m.Columns(), tally: newTally(g.limits), gates: slices.Repeat([]exact.Opening{exact.Open}, m.Machines)}
	for j, i := range g.firstChoices() {
		s.tally.move(j, i)
	}
	needed := make([]bool, m.Machines)
	for side := s.shortSide(fill); side >= 0; side = s.shortSide(fill) {
		furthest, lowest := -1, math.Inf(1)
		for i, loads := range s.tally.loads {
			if least := g.limits.sides[i][side].Least; least > 0 && g.limits.closable[i] && s.gates[i] == exact.Open && !needed[i] {
				if met := float64(loads[side])/float64(least) + shedNoise*random.Float64(); met < lowest {
					furthest, lowest = i, met
				}
			}
		}
		if furthest < 0 {
			break
		}
		needed[furthest] = !s.close(furthest)
		s.work += work.Items(m.Jobs + m.Machines*m.Resources())
	}
	return s.gates, s.work
}

// shortSide returns a side whose loads are not enough for the open machines, or −1.
func (s *shedding) shortSide(fill float64) int {
	for side := range s.graph.model.Rules.Sides {
		var spare float64
		for i, loads := range s.tally.loads {
			if s.gates[i] == exact.Open {
				spare += fill*float64(loads[side]) - float64(s.graph.limits.sides[i][side].Least)
			}
		}
		if spare < -0.5 { // under a whole unit, it is rounding
			return side
		}
	}
	return -1
}

// close moves a machine's jobs to others. It leaves the machine open if one has nowhere to go.
func (s *shedding) close(machine int) (closed bool) {
	g := s.graph
	s.gates[machine] = exact.Closed
	for j, home := range s.tally.homes {
		if home != machine {
			continue
		}
		next, found := s.cheapestOpen(j)
		if !found {
			s.gates[machine] = exact.Open
			return false
		}
		s.tally.move(j, g.assigned(next))
	}
	return true
}

// cheapestOpen looks beyond the job's candidates only if they are all closed.
func (s *shedding) cheapestOpen(job int) (machine int, found bool) {
	g := s.graph
	for _, p := range g.pairs[job] {
		if p.machine == g.shelf() || s.gates[p.machine] == exact.Open {
			return p.machine, true
		}
	}
	machine, least := gap.Unassigned, math.Inf(1)
	column := s.columns.Of(job)
	for _, p := range column {
		if cost := g.priced(p).reduced; s.gates[p.Machine] == exact.Open && cost < least {
			machine, least = int(p.Machine), cost
		}
	}
	s.work += workPerPair * work.Units(len(column))
	return machine, machine != gap.Unassigned
}
