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

// openSets searches over which machines to open, where that costs something or brings a
// minimum into force. Moves of a few jobs seldom empty a machine, so the two decisions are
// split: dives in the tree propose sets of machines, each with a bound, and a set that could
// beat the best solution is then solved as a model of its own, with nothing left to open.
type openSets struct {
	*schedule.State
	random     *rand.Rand
	tree       func() *exact.Search
	candidates []*openSet
	seen       map[string]bool // by gates
	followed   int64           // the cost of the last best solution whose set was proposed
	// failures counts the dives since one last found a new set.
	dives, failures int
	// Where sheds is true, guesses propose sets too, long before a dive can.
	sheds   bool
	guesses int64
	// The work of the dives, and of the sets' own searches.
	dived, solved work.Units
}

// An openSet is a set of machines that is being solved.
type openSet struct {
	machines []int
	opening  int64 // their opening costs
	bound    int64
	spent    work.Units
	model    *model.Model
	recorder *model.Recorder
	run      *schedule.Scheduler // nil until its first turn
}

const (
	// openSetsShare is the part of a thread's search that goes here. The whole model's
	// neighborhoods keep the rest, since they too can trade one machine for another.
	openSetsShare = 0.9
	// setProofShare lets a set's bound rise until the set can be dropped.
	setProofShare = 0.3
	// maxOpenSets limits memory. Few sets have bounds low enough to get a turn.
	maxOpenSets = 8
	// Dives get as much work as the sets, and less after each divePatience that fail in a
	// row: where every machine is needed, all of them fail.
	divePatience = 20
	// setupPasses is about how often cutting a model out and pricing it reads each pair.
	setupPasses = 20
	// The kth guess comes after k² / guessesPerLongStep long steps, and fills its machines
	// to within about a factor of 2^guessSpread.
	guessesPerLongStep = 8
	guessSpread        = 0.15
)

// OpenSets applies where some machine gains by closing.
var OpenSets = schedule.Method{
	Name: "open-sets", Summary: "a search over which machines to open", After: "prices",
	Start: func(s *schedule.State) *schedule.Run {
		for i := range s.Model.Machines {
			if s.Model.Closable(i) {
				o := &openSets{State: s, random: s.NewRandom(), seen: map[string]bool{}, followed: model.NoSolution, sheds: mayFallShort(s.Model)}
				o.tree = sync.OnceValue(func() *exact.Search {
					return exact.Shared(s)
				})
				return &schedule.Run{Share: schedule.Fixed(2), Advance: func(work.Units) (work.Units, bool) { return o.step(), true }}
			}
		}
		return nil
	},
}

func (o *openSets) work() work.Units { return o.dived + o.solved }

func (o *openSets) mayDive() bool {
	m := o.Model
	return m.Repeats() <= maxRepeats && (m.Rules.Sides == nil && m.Rules.Apart == nil || o.Work() >= 3000*work.Units(m.Pairs()))
}

func (o *openSets) guessDue() bool {
	return o.sheds && o.Work() >= work.Units(o.guesses*o.guesses)*o.longStep()/guessesPerLongStep
}

// longStep is about the work of a walk or a run of belief propagation on the whole model.
func (o *openSets) longStep() work.Units { return openingWorkPerJob * work.Units(o.Model.Jobs) }

// step makes one dive or gives one set a turn, and returns its work.
func (o *openSets) step() work.Units {
	before, best := o.work(), o.Recorder.Cost()
	if best < o.followed && o.dives > 0 {
		solution, _ := o.Recorder.Best()
		o.followed = best
		o.dive(o.gatesOf(solution, exact.Closed))
	}
	o.candidates = slices.DeleteFunc(o.candidates, func(set *openSet) bool { return set.bound >= best })
	// A set's share of the work goes with the square of what it could gain.
	debt := func(set *openSet) float64 {
		gain := float64(best) - float64(set.bound)
		return float64(set.spent+o.longStep()) / (gain * gain)
	}
	switch {
	case o.guessDue():
		o.guess()
	case len(o.candidates) > 0 && (!o.mayDive() || o.dived*work.Units(1+o.failures/divePatience) >= o.solved):
		o.solve(slices.MinFunc(o.candidates, func(a, b *openSet) int { return cmp.Compare(debt(a), debt(b)) }))
	case o.mayDive():
		o.diveWhenReady()
	}
	return o.work() - before
}

// diveWhenReady first brings the root's prices near enough to the best, a few rounds at a time.
func (o *openSets) diveWhenReady() {
	tree := o.tree()
	if tree.ReadyToDive() {
		o.dive(o.nearBest())
		return
	}
	start := tree.Work()
	tree.Advance(1)
	o.dived += tree.Work() - start
}

// guess proposes the set that a shedding leaves. A load depends on where its jobs go, so later
// guesses leave room to spare, or ask for more than there seems to be.
func (o *openSets) guess() {
	fill := 1.0
	if o.guesses > 0 {
		fill = math.Exp2(guessSpread * o.random.NormFloat64())
	}
	gates, spent := shed(sharedGraph(o.State), fill, o.random)
	o.guesses, o.dived = o.guesses+1, o.dived+spent+1
	if !o.seen[string(gates)] {
		o.propose(exact.OpenSet{Openings: gates, Bound: int64(max(o.Recorder.Bound(), -float64(gap.MaxValueSum)))})
	}
}

// dive proposes the set at the end of one path down the tree.
func (o *openSets) dive(gates []exact.Opening) {
	m := o.Model
	o.dives, o.failures, o.dived = o.dives+1, o.failures+1, o.dived+work.Items(m.Jobs+m.Machines)
	if o.seen[string(gates)] {
		return
	}
	tree := o.tree()
	before := tree.Work()
	proposed, found := tree.Dive(gates)
	o.dived += tree.Work() - before
	if !found || o.seen[string(proposed.Openings)] {
		return
	}
	o.failures = 0
	o.propose(proposed)
}

// propose adds a set, which takes the place of the one with the highest bound if there are too many.
func (o *openSets) propose(proposed exact.OpenSet) {
	m := o.Model
	o.seen[string(proposed.Openings)] = true
	set := &openSet{bound: proposed.Bound}
	for i, gate := range proposed.Openings {
		if gate == exact.Open {
			set.machines, set.opening = append(set.machines, i), set.opening+m.OpeningCost(i)
		}
	}
	if set.machines == nil {
		return // no job is placed, and a dive or the sketch has offered that solution
	}
	o.candidates = append(o.candidates, set)
	slices.SortStableFunc(o.candidates, func(a, b *openSet) int { return cmp.Compare(a.bound, b.bound) })
	o.candidates = o.candidates[:min(len(o.candidates), maxOpenSets)]
}

// gatesOf opens the machines that a solution uses.
func (o *openSets) gatesOf(solution gap.Assignment, unused exact.Opening) []exact.Opening {
	gates := slices.Repeat([]exact.Opening{unused}, o.Model.Machines)
	for _, i := range solution {
		if i != gap.Unassigned {
			gates[i] = exact.Open
		}
	}
	return gates
}

// nearBest returns where the next dive starts. The first is free. Later ones keep the best
// solution's machines open, but for some related ones, of which they close one.
func (o *openSets) nearBest() []exact.Opening {
	machines, random := o.Model.Machines, o.random
	if o.dives == 0 {
		return make([]exact.Opening, machines)
	}
	best, _ := o.Recorder.Best()
	gates := o.gatesOf(best, exact.Undecided)
	// Sizes are spread evenly on a logarithmic scale, from the machines' square root up to all.
	count := int(math.Round(math.Pow(float64(machines), 1-random.Float64()/2)))
	related := relatedMachines(sharedGraph(o.State), best, count, random)
	closed := related[max(0, slices.IndexFunc(related, func(i int) bool { return gates[i] == exact.Open }))]
	for _, i := range related {
		gates[i] = exact.Undecided
	}
	gates[closed] = exact.Closed
	return gates
}

// solve gives a set's own search one step, and passes on its best solution.
func (o *openSets) solve(set *openSet) {
	if set.run == nil {
		o.prepare(set)
		o.solved += work.Items(setupPasses * set.model.Pairs())
	}
	spent, more := set.run.Advance(2_000_000)
	set.spent, o.solved = set.spent+spent, o.solved+spent
	if !more {
		set.bound = model.NoSolution
		set.run.Close()
	} else if bound := math.Ceil(set.recorder.Bound()) + float64(set.opening); bound > float64(set.bound) {
		set.bound = int64(bound)
	}
	part, _ := set.recorder.Best()
	if part == nil {
		return
	}
	for j, k := range part {
		if k != gap.Unassigned {
			part[j] = set.machines[k]
		}
	}
	if cost, feasible := o.Model.Evaluate(part); feasible {
		o.Recorder.Offer(part, cost)
	}
}

// prepare starts the search of the model in which just the set's machines are open.
func (o *openSets) prepare(set *openSet) {
	whole := o.Model
	jobs := make([]int, whole.Jobs)
	for j := range jobs {
		jobs[j] = j
	}
	m := whole.Part(set.machines, jobs, gap.NewAssignment(whole.Jobs))
	clear(m.Rules.Opening)
	clear(m.Rules.IfUsed)
	if len(m.Rules.Sides) == 0 && len(m.Rules.Apart) == 0 && !m.HasLimits() {
		m.Rules = nil
	}
	set.model, set.recorder = m, model.NewRecorder(nil)
	if best, _ := o.Recorder.Best(); best != nil {
		for j, i := range best {
			best[j] = slices.Index(set.machines, i) // gap.Unassigned if it is not there
		}
		if cost, feasible := m.Evaluate(best); feasible {
			set.recorder.Offer(best, cost)
		}
	}
	set.run = o.Nest(m, set.recorder, nil, "open-sets", "patterns")
}
