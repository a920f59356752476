package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/evaluator"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// localSearch lowers the penalized cost by ejection chains. At a local optimum the penalties of the
// broken rules rise, or all fall if none is broken (Yagiura, Ibaraki and Glover 2004). So it crosses
// between feasible plans and others, and gives its recorder each feasible local optimum.
type localSearch struct {
	*evaluator.Evaluator
	graph    *graph
	recorder *model.Recorder
	random   *rand.Rand
	// level is where penalties fall toward, in their units. It sinks while they fall with no rule being broken.
	level  float64
	raised bool
	// awake holds the jobs from which an improving chain may start.
	awake   []int32
	isAwake []bool
	chains  chains
}

const (
	// A penalty rises by a random share of up to mostRise, which keeps the search from cycling.
	mostRise = 0.6
	// At a feasible optimum, penalties go this share of the way to firstLevel.
	smoothing, firstLevel = 0.3, 0.3
)

// newLocalSearch starts from a plan that may break any rule, or from each job's first candidate if that is nil.
// Idle room pays a share of its price. With less than all of it, the search sees a gain in lighter loads, which
// leave room for later moves, and follows far fewer chains.
func newLocalSearch(g *graph, start gap.Assignment, idleShare float64, recorder *model.Recorder, random *rand.Rand) *localSearch {
	m := g.model
	idle := slices.Clone(g.idle)
	for v := range m.Resources() * m.Machines {
		idle[v] *= idleShare
	}
	l := &localSearch{
		Evaluator: evaluator.New(m, idle, g.places(start)), graph: g, recorder: recorder, random: random, level: firstLevel,
		isAwake: make([]bool, m.Jobs), chains: chains{links: make([]link, m.Jobs)},
	}
	// The more rows a move can break, the higher the penalties must start, or the first descent undoes
	// a nearly feasible plan.
	multiple := float64(m.Resources())
	if m.Rules != nil || m.Jobs >= largeJobs {
		multiple *= 3
	}
	l.SetPenalties(g.idle, g.resolution+g.regret, multiple)
	l.wakeAll()
	l.Offer(recorder)
	return l
}

// drawIdleShare varies the share where there are several resources, since no one suits all such models.
func drawIdleShare(m *model.Model, random *rand.Rand) float64 {
	if m.Resources() == 1 {
		return 1
	}
	return random.Float64()
}

func (l *localSearch) wake(job int) {
	if l.Work++; !l.isAwake[job] {
		l.isAwake[job], l.awake = true, append(l.awake, int32(job))
	}
}

func (l *localSearch) wakeAll() {
	for job := range l.isAwake {
		l.wake(job)
	}
}

// scatter sends a machine's jobs to other candidates at random, since no chain empties a machine.
func (l *localSearch) scatter(machine int32) {
	for _, member := range slices.Clone(l.Members(int(machine))) {
		others := slices.DeleteFunc(slices.Clone(l.graph.pairs[member.Job]), func(p pair) bool { return p.Machine == machine })
		if len(others) > 0 {
			l.Move(member.Job, others[l.random.IntN(min(len(others), relatedRanks))])
		}
	}
}

// descend applies improving chains until there is none, or the work reaches limit.
func (l *localSearch) descend(ctx context.Context, limit work.Units) {
	for len(l.awake) > 0 && l.Work < limit && ctx.Err() == nil {
		k, last := l.random.IntN(len(l.awake)), len(l.awake)-1
		job := l.awake[k]
		l.awake[k], l.awake, l.isAwake[job] = l.awake[last], l.awake[:last], false
		l.improveFrom(int(job))
	}
}

// run goes on for the given work, or until it has met that many feasible local optima, and returns how many it met.
func (l *localSearch) run(ctx context.Context, budget work.Units, optima int) (met int) {
	for limit := l.Work + budget; met < optima && l.Work < limit && ctx.Err() == nil; {
		l.descend(ctx, limit)
		l.Offer(l.recorder)
		switch {
		case len(l.awake) > 0:
		case l.Broken() == 0:
			met++
			if !l.raised {
				l.level = max(l.level/2, 1/evaluator.MaxPenalty)
			}
			l.raised = false
			l.Smooth(l.level, smoothing)
			l.wakeAll()
		default:
			l.raised = true
			l.Raise(func() float64 { return 1 + float64(mostRise*l.random.Float64()) }, l.wake, func(machine int) {
				for _, job := range l.graph.jobsOf()[machine] {
					l.wake(int(job))
				}
			})
		}
	}
	return met
}
