package shape

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/pack"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Pool applies where machines nearly agree in weights and costs.
var Pool = schedule.Method{
	Name: "pool", Summary: "alike machines as one, for a bound and for jobs to deal out", Proves: true, Start: startPool,
}

func startPool(s *schedule.State) *schedule.Run {
	m, alike := s.Model, Families(s)
	if alike == nil || len(alike) == 1 && !m.Optional { // then every job goes to the one family
		return nil
	}
	p := &pooling{
		ctx: s.Ctx, model: m, recorder: s.Recorder, best: model.NewRecorder(nil), random: s.NewRandom(), families: alike, dealing: model.NoSolution,
	}
	return &schedule.Run{Share: schedule.Fixed(packingShare), Advance: func(budget work.Units) (spent work.Units, more bool) {
		if p.merged != nil {
			return p.advance(budget)
		}
		p.merged = m.Pooled(alike)
		p.merged.Rules, p.merged.Required = nil, nil
		for f, family := range alike {
			p.merged.Capacity[f] = usableRoom(m, family, p.merged.Rows[f])
		}
		if len(alike) == 1 {
			var price float64
			price, spent = packOne(p.merged, p.best)
			p.recorder.RaiseBound(p.best.Bound())
			if m.Rules == nil {
				s.SetPrices(slices.Repeat([]float64{price}, m.Machines))
			}
		}
		return spent + work.Items(p.merged.Pairs()), true
	}}
}

// pooling solves the model in which each family of machines is merged. Its bound holds, and
// where jobs are small enough, its solutions can be dealt out to the machines of each family
// (Pisinger 1999, for multiple knapsacks).
type pooling struct {
	ctx            context.Context //nolint:containedctx // it lives for one solve
	model, merged  *model.Model
	recorder, best *model.Recorder // the model's and the merged one's
	random         *rand.Rand
	families       [][]int32
	search         *exact.Search
	searched       work.Units

	dealing int64 // the cost of the solution in hand
	hands   []hand
	dealt   work.Units
	nearest int64 // the least merged cost of what has been dealt out of it
}

// A hand is one family's jobs, being dealt out.
type hand struct {
	*pack.Packer
	machines, jobs []int
}

// mostSearchedPairs is the size of model past which one step of a search is too long.
const mostSearchedPairs = 200_000

func (p *pooling) advance(budget work.Units) (spent work.Units, more bool) {
	searching := !p.best.Closed() && p.merged.Pairs() <= mostSearchedPairs
	if p.best.Cost() < p.dealing && (!searching || p.dealt <= p.searched) {
		spent = p.pickUp()
	}
	dealing := p.dealing < p.recorder.Cost() && !p.outdone() && slices.ContainsFunc(p.hands, func(h hand) bool { return !h.Done() })
	if dealing && (!searching || p.dealt <= p.searched) {
		spent += p.deal(budget)
		p.dealt += spent
	} else if searching {
		if p.search == nil {
			p.search = exact.New(p.ctx, p.merged, p.best, nil)
		}
		p.search.Advance(budget)
		spent, p.searched = spent+p.search.Work()-p.searched, p.search.Work()
	}
	p.recorder.RaiseBound(p.best.Bound())
	return spent, searching || dealing
}

// outdone reports whether the jobs in hand are proved not to fit, and another method has placed more than dealing has.
func (p *pooling) outdone() bool {
	return p.model.Optional && float64(p.dealing) < p.recorder.Bound() && p.recorder.Cost() < p.nearest
}

// pickUp starts to deal out the best merged solution.
func (p *pooling) pickUp() (spent work.Units) {
	var solution gap.Assignment
	solution, p.dealing = p.best.Best()
	p.hands, p.nearest = make([]hand, len(p.families)), model.NoSolution
	for j, family := range solution {
		if family != gap.Unassigned {
			p.hands[family].jobs = append(p.hands[family].jobs, j)
		}
	}
	nothing := gap.NewAssignment(p.model.Jobs)
	for f, family := range p.families {
		h := &p.hands[f]
		for _, i := range family {
			h.machines = append(h.machines, int(i))
		}
		part := p.model.Part(h.machines, h.jobs, nothing)
		if part == nil { // a limit needs jobs that are not in this hand
			p.hands = nil
			return spent
		}
		h.Packer = pack.New(part, smallestFirst(part), p.random, p.ctx.Done())
		spent += h.Work() + work.Items(p.model.Jobs)
	}
	return spent + p.offer()
}

func (p *pooling) deal(budget work.Units) (spent work.Units) {
	for busy := true; busy && spent < budget; {
		busy = false
		for _, h := range p.hands {
			if before := h.Work(); !h.Done() {
				h.Round()
				spent, busy = spent+h.Work()-before, true
			}
		}
		spent += p.offer()
	}
	return spent
}

// offer reports what has been dealt out, if that is nearer to the merged solution than before.
func (p *pooling) offer() (spent work.Units) {
	cost := p.dealing
	for f, h := range p.hands {
		if !h.Done() && !p.model.Optional {
			return 0
		}
		for _, j := range h.Left() {
			cost -= p.merged.Cost(f, h.jobs[j])
		}
	}
	if cost >= min(p.nearest, p.recorder.Cost()) {
		return 0
	}
	p.nearest = cost
	assignment := gap.NewAssignment(p.model.Jobs)
	for _, h := range p.hands {
		for j, i := range h.Assignment() {
			if i != gap.Unassigned {
				assignment[h.jobs[j]] = h.machines[i]
			}
		}
	}
	offer(p.model, p.recorder, assignment)
	return workPerJob * work.Units(p.model.Jobs)
}
