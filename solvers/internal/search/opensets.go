package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// OpenSets applies where machines differ, and some gain by closing. Moves of a few jobs seldom empty a
// machine, so the two decisions are split: dives in the tree propose sets of machines, each with a bound,
// and a set that could beat the best plan is then solved as a model of its own, with nothing left to open.
var OpenSets = schedule.Method{
	Name: "open-sets", Summary: "dives that choose which machines to open, each set then solved by itself", After: "prices", Start: startOpenSets,
}

func startOpenSets(s *schedule.State) *schedule.Run {
	const share, setupPerPair, ruledSlowdown = 4, 100, 100
	m := s.Model
	if !anyClosable(m) || 2*m.Repeats() > m.Pairs() {
		return nil
	}
	o := &openSets{State: s, random: s.NewRandom(), seen: map[string]bool{}, followed: model.NoSolution}
	o.tree = sync.OnceValue(func() *exact.Search { return exact.Shared(s) })
	run := &schedule.Run{Advance: o.advance, Setup: setupPerPair * work.Units(m.Pairs())}
	run.Share = func() float64 { return share / (1 + float64(o.failures)/divePatience) }
	run.Close = func() { o.keepBelow(math.MinInt64) }
	if m.Rules.Sides != nil || m.Rules.Apart != nil { // then a knapsack may take a search
		run.Setup *= ruledSlowdown
	}
	return run
}

func anyClosable(m *model.Model) bool {
	for i := range m.Machines {
		if m.Closable(i) {
			return true
		}
	}
	return false
}

type openSets struct {
	*schedule.State
	random *rand.Rand
	tree   func() *exact.Search
	sets   []*openSet
	seen   map[string]bool // by openings
	// followed is the cost of the last best plan whose set was proposed.
	followed int64
	// failures counts the dives since one last found a new set.
	dives, failures int
	// The work of the dives, and of the sets' own searches.
	dived, solved work.Units
}

// An openSet is a set of machines that is being solved.
type openSet struct {
	machines []int
	opening  int64 // their opening costs
	bound    int64
	spent    work.Units
	// These are nil until its first turn.
	recorder  *model.Recorder
	scheduler *schedule.Scheduler
}

const (
	// maxOpenSets limits memory. Few sets have bounds low enough to get a turn.
	maxOpenSets = 8
	// Dives get as much work as the sets, and less after each divePatience that fail in a
	// row: where every machine is needed, all of them fail.
	divePatience = 20
)

// advance makes one dive or gives one set a turn.
func (o *openSets) advance(budget work.Units) (spent work.Units, more bool) {
	before, best := o.dived+o.solved, o.Recorder.Cost()
	if best < o.followed && o.dives > 0 {
		plan, _ := o.Recorder.Best()
		o.followed = best
		o.dive(o.openingsOf(plan, exact.Closed))
	}
	o.keepBelow(best)
	// A set's share of the work goes with the square of what it could gain.
	time := func(set *openSet) float64 {
		gain := float64(best) - float64(set.bound)
		return float64(set.spent+heuristicWork*work.Units(o.Model.Jobs)) / (gain * gain)
	}
	switch tree := o.tree(); {
	case len(o.sets) > 0 && o.dived*work.Units(1+o.failures/divePatience) >= o.solved:
		o.solve(slices.MinFunc(o.sets, func(a, b *openSet) int { return cmp.Compare(time(a), time(b)) }), budget)
	case tree.ReadyToDive():
		o.dive(o.nearBest())
	default:
		start := tree.Work()
		tree.Advance(1)
		o.dived += tree.Work() - start
	}
	return o.dived + o.solved - before, true
}

// keepBelow drops the sets whose bounds reach a cost, and those of the highest bounds if there are too many.
func (o *openSets) keepBelow(cost int64) {
	slices.SortStableFunc(o.sets, func(a, b *openSet) int { return cmp.Compare(a.bound, b.bound) })
	for last := len(o.sets) - 1; last >= maxOpenSets || last >= 0 && o.sets[last].bound >= cost; last-- {
		if o.sets[last].scheduler != nil {
			o.sets[last].scheduler.Close()
		}
		o.sets = slices.Delete(o.sets, last, last+1)
	}
}

// dive adds the set at the end of one path down the tree.
func (o *openSets) dive(openings []exact.Opening) {
	m, tree := o.Model, o.tree()
	o.dives, o.failures, o.dived = o.dives+1, o.failures+1, o.dived+work.Items(20*m.Jobs+m.Machines)
	if o.seen[string(openings)] {
		return
	}
	before := tree.Work()
	proposed, found := tree.Dive(openings)
	if o.dived += tree.Work() - before; !found || o.seen[string(proposed.Openings)] {
		return
	}
	o.failures, o.seen[string(proposed.Openings)] = 0, true
	set := &openSet{bound: proposed.Bound}
	for i, opening := range proposed.Openings {
		if opening == exact.Open {
			set.machines, set.opening = append(set.machines, i), set.opening+m.OpeningCost(i)
		}
	}
	if set.machines != nil { // or else no job is placed, and the dive has offered that plan
		o.sets = append(o.sets, set)
	}
}

// openingsOf opens the machines that a plan uses.
func (o *openSets) openingsOf(plan gap.Assignment, unused exact.Opening) []exact.Opening {
	openings := slices.Repeat([]exact.Opening{unused}, o.Model.Machines)
	for _, i := range plan {
		if i != gap.Unassigned {
			openings[i] = exact.Open
		}
	}
	return openings
}

// nearBest returns where the next dive starts. The first is free. Later ones keep the best
// plan's machines open, but for some related ones, of which they close one.
func (o *openSets) nearBest() []exact.Opening {
	machines := o.Model.Machines
	if o.dives == 0 {
		return make([]exact.Opening, machines)
	}
	best, _ := o.Recorder.Best()
	g, openings := graphOf(o.State), o.openingsOf(best, exact.Undecided)
	// Sizes are spread evenly on a logarithmic scale, from the machines' square root up to all.
	count := int(math.Round(math.Pow(float64(machines), 1-o.random.Float64()/2)))
	related := relatedMachines(g, g.places(best), count, o.random)
	closed := related[max(0, slices.IndexFunc(related, func(i int) bool { return openings[i] == exact.Open }))]
	for _, i := range related {
		openings[i] = exact.Undecided
	}
	openings[closed] = exact.Closed
	return openings
}

// solve gives a set's own scheduler a turn.
func (o *openSets) solve(set *openSet, budget work.Units) {
	if set.scheduler == nil {
		o.prepare(set)
	}
	if set.bound == model.NoSolution {
		return
	}
	spent, more := set.scheduler.Advance(budget)
	set.spent, o.solved = set.spent+spent, o.solved+spent
	if bound := math.Ceil(set.recorder.Bound()) + float64(set.opening); !more {
		set.bound = model.NoSolution
	} else if bound > float64(set.bound) {
		set.bound = int64(bound)
	}
}

// prepare starts on the model in which just the set's machines are open.
func (o *openSets) prepare(set *openSet) {
	whole := o.Model
	n := &neighborhood{machines: set.machines, jobs: make([]int, whole.Jobs), local: slices.Repeat([]int{gap.Unassigned}, whole.Machines)}
	for j := range n.jobs {
		n.jobs[j] = j
	}
	for k, i := range n.machines {
		n.local[i] = k
	}
	nothing := gap.NewAssignment(whole.Jobs)
	m := whole.Part(n.machines, n.jobs, nothing)
	if o.solved += n.work(whole); m == nil {
		set.bound = model.NoSolution
		return
	}
	clear(m.Rules.Opening)
	clear(m.Rules.IfUsed)
	// The dive has kept the limits on machines in use, and each plan is checked against the whole.
	m.Rules.Limits = slices.DeleteFunc(m.Rules.Limits, func(l model.Limit) bool { return l.InUse && len(l.Jobs) == m.Jobs })
	if len(m.Rules.Sides) == 0 && len(m.Rules.Apart) == 0 && !m.HasLimits() {
		m.Rules = nil
	}
	set.recorder = model.NewRelay(func(part gap.Assignment) {
		plan := n.apply(part, nothing)
		if cost, feasible := whole.Evaluate(plan); feasible {
			o.Recorder.Offer(plan, cost)
		}
	}, func(float64) {})
	if best, _ := o.Recorder.Best(); best != nil {
		if cost, feasible := m.Evaluate(n.partOf(best)); feasible {
			set.recorder.Offer(n.partOf(best), cost)
		}
	}
	set.scheduler = o.Nest(m, set.recorder, nil, "open-sets", "lp", "fit", "greedy", "first-fit", "pack")
}
