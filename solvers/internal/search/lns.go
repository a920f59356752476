package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// LNS is an adaptive large-neighbourhood search (Ropke and Pisinger 2006). Each step draws one of a few
// good plans, and has another method solve a part of it anew.
var LNS = schedule.Method{
	Name: "lns", Summary: "large-neighbourhood search: the other methods on parts of good plans", After: "prices",
	Start: func(s *schedule.State) *schedule.Run {
		return onEachThread(s, func(random *rand.Rand) *schedule.Run {
			l := &lns{State: s, random: random, operators: newOperators(s)}
			return &schedule.Run{Advance: l.advance, Setup: exactWork + 10_000*work.Units(s.Model.Jobs)}
		})
	},
}

type lns struct {
	*schedule.State
	random    *rand.Rand
	operators []*operator
	beliefs   beliefs
}

// An operator is a size of neighborhood with a way to solve it.
type operator struct {
	// solve reports what it finds, and returns its work.
	solve func(l *lns, o *operator, n *neighborhood, found *model.Recorder) work.Units
	// jobs is the most that it frees.
	jobs float64
	guidance
	// The operator with the least time goes next. That grows with work over share, and the
	// faster the longer the operator has failed, so the work goes where it pays.
	time, share float64
	failures    int
}

const (
	// jobsPerMachine limits the jobs that are freed. More would only make the tables longer.
	jobsPerMachine = 24
	// An exact solve starts at exactJobs, and gets the work that closes most of those.
	exactJobs, exactWork = 60, 4_000_000
	// With less than fewestJobs, the heuristics find little that an exact solve does not.
	fewestJobs = 100
	// heuristicWork, for each job and resource, is about that of a run of belief propagation.
	heuristicWork = 100_000
	// A part of a large model has one in largeParts of the jobs: cutting one out reads them all.
	largeParts = 100
)

// newOperators gives the heuristics sizes a factor of 3 apart. The shares favour belief propagation on
// all machines, which finds most improvements on hard instances.
func newOperators(s *schedule.State) (operators []*operator) {
	m := s.Model
	add := func(method string, solve func(*lns, *operator, *neighborhood, *model.Recorder) work.Units, jobs, share float64, guides int) {
		if s.Has(method) && (guides == 0 || suitsBeliefs(m)) {
			operators = append(operators, &operator{
				solve: solve, jobs: jobs, share: share, time: heuristicWork * jobs / share, guidance: guidance{guides, firstBiasBits},
			})
		}
	}
	add("lns", (*lns).solveExactly, exactJobs, 1, 0)
	all := density(m) * float64(m.Machines)
	if m.Repeats() > 1<<22 { // a part holds a shared row once for each machine from which a job is barred
		all = min(all, math.Sqrt(density(m)*(1<<22)))
	}
	for jobs := max(fewestJobs, 4*density(m), float64(m.Jobs/largeParts)); 3*jobs <= 2*all; jobs *= 3 {
		add("belief", (*lns).solveByBeliefs, jobs, 1, 1)
		if m.Rules != nil || !suitsBeliefs(m) {
			add("chains", (*lns).solveByChains, jobs, 1, 0)
		}
	}
	add("belief", (*lns).solveByBeliefs, all, 2, 1)
	add("belief", (*lns).solveByBeliefs, all, 2, 2)
	return operators
}

// density is the number of jobs that a neighborhood frees for each machine.
func density(m *model.Model) float64 {
	return max(1, min(jobsPerMachine, float64(m.Jobs)/float64(m.Machines)))
}

func (l *lns) advance(work.Units) (spent work.Units, more bool) {
	if l.Recorder.Cost() == model.NoSolution || awaitsChains(l.State) {
		return 0, true
	}
	o := slices.MinFunc(l.operators, func(a, b *operator) int { return cmp.Compare(a.time, b.time) })
	g, parent := graphOf(l.State), l.draw()
	machines := max(3, int(math.Round(o.jobs/density(l.Model))))
	n := newNeighborhood(g, parent.assignment, machines, max(int(o.jobs), min(machines*jobsPerMachine, int(2*o.jobs))), l.random)
	found := model.NewRecorder(nil)
	if spent = n.work(l.Model); len(n.jobs) > 0 {
		spent += o.solve(l, o, n, found)
	}
	part, cost := found.Best()
	o.failures++
	if o.time += float64(spent) * math.Sqrt(float64(o.failures)) / o.share; cost < n.cost {
		o.failures = 0
	}
	if part != nil && !slices.Equal(part, n.held) {
		keep(l.State, solution{n.apply(part, parent.assignment), parent.cost + cost - n.cost})
	}
	return spent, true
}

// draw returns one of the elite plans, which the best one joins first.
func (l *lns) draw() solution {
	c := commonOf(l.State)
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.elite) == 0 || l.Recorder.Cost() < c.elite[0].cost {
		assignment, cost := l.Recorder.Best()
		c.elite.add(solution{assignment, cost})
	}
	return c.elite.draw(l.random)
}

// keep offers a plan to the elite and to the recorder.
func keep(s *schedule.State, plan solution) {
	c := commonOf(s)
	c.mu.Lock()
	c.elite.add(plan)
	c.mu.Unlock()
	s.Recorder.Offer(plan.assignment, plan.cost)
}

// solveExactly runs the methods that prove. It frees more jobs after a part that they settle, and fewer
// after one that they do not.
func (l *lns) solveExactly(o *operator, n *neighborhood, found *model.Recorder) work.Units {
	const growth = 1.05
	found.Offer(n.held, n.cost)
	nested := l.Nest(n.model, found, n.prices, "lns", "chains", "belief", "greedy", "open-sets", "beam", "presolve")
	defer nested.Close()
	spent, _ := nested.Advance(exactWork + 3*n.work(l.Model))
	if found.Closed() {
		o.jobs = min(o.jobs*growth, float64(l.Model.Jobs))
	} else {
		o.jobs = max(o.jobs/growth/growth, exactJobs/4)
	}
	return spent
}

func (l *lns) solveByChains(_ *operator, n *neighborhood, found *model.Recorder) work.Units {
	g := newGraph(l.Ctx, n.model, n.prices, candidates, l.random)
	search := newLocalSearch(g, n.held, drawIdleShare(n.model, l.random), found, l.random)
	search.run(l.Ctx, heuristicWork*work.Units(len(n.jobs)*n.model.Resources()), math.MaxInt)
	return g.work + search.Work
}

// solveByBeliefs is drawn to the plan in hand. With a second guide, it searches the ground between two
// plans, as path relinking does.
func (l *lns) solveByBeliefs(o *operator, n *neighborhood, found *model.Recorder) work.Units {
	guides := []gap.Assignment{n.held}
	if o.guides > 1 {
		guides = append(guides, n.partOf(l.draw().assignment))
	}
	g := newGraph(l.Ctx, n.model, n.prices, candidates, l.random)
	spent := l.beliefs.build(l.Ctx, g, o.pacing(guides, l.random), found, l.random)
	part, cost := found.Best()
	o.adapt(cost < n.cost, slices.Equal(part, n.held))
	return g.work + spent
}
