package patterns

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A joiner closes the root's gap by dynamic programming, where kinds and machines are few.
//
// A pattern's loss is what it earns less than its machine's best, at the root's prices. A solution
// costs the root's bound plus the losses of its patterns and of its jobs that stay out, so to meet
// a target those must be within the allowance, target − bound. A pass joins one machine after
// another, and keeps the least loss for each list of the jobs left. The target rises from pass to pass.
type joiner struct {
	*brancher
	prices    []int64 // by kind
	scale     int64
	earnings  []int64     // by type: a limit on what a pattern earns
	lossBound [][][]int64 // by type, kind and count
	base      int64       // the bound, in units

	target, stride int64 // costs
	allowance      int64
	table          [][]int64

	work, lastPass work.Units
	// A pass is halted at the work limit.
	limit, nextPause work.Units
	halted, over     bool
}

// A stage is the partial solutions of the machines joined so far.
type stage struct {
	machineType int32 // of the last of them
	partials    []partial
	left        []int32 // by partial, then kind: the jobs not yet placed
}

type partial struct {
	loss   int64
	parent int32
}

func (s *stage) leftBy(p int) []int32 {
	kinds := len(s.left) / len(s.partials)
	return s.left[p*kinds:][:kinds]
}

// bytes includes the map that the stage is built with.
func (s *stage) bytes() int { return 4*len(s.left) + 48*len(s.partials) }

const (
	// mostBytes is for the stages of a pass.
	mostBytes   = 128 << 20
	workPerStep = 30
	// The target first rises by the largest cost over firstStrides, whatever unit the costs are in.
	firstStrides = 100
	// A pass may take passGrowth times all work before it.
	passGrowth = 5
)

func (s *brancher) newJoiner(prices []float64, bound int64) *joiner {
	root := s.root()
	s.pricer.setPrices(prices)
	j := &joiner{
		brancher: s, prices: slices.Clone(s.pricer.prices), scale: s.pricer.scale, target: bound,
		stride: s.wholeSteps(s.largest / firstStrides),
		table:  make([][]int64, len(s.kinds)+1),
	}
	for k, take := range root.take {
		s.pricer.left[k] = take.most
		j.base += min(j.prices[k]*int64(take.least), j.prices[k]*int64(take.most))
	}
	for g := range s.types {
		t := &s.types[g]
		_, earned, _ := s.pricer.best(&root.groups[g], g) // 0 if there is no pattern
		if !t.mustOpen {
			earned = max(earned, 0)
		}
		j.earnings, j.base = append(j.earnings, earned), j.base-earned*int64(len(t.machines))
	}
	return j
}

// run makes passes until the search ends, or one has run out of memory.
func (j *joiner) run() {
	for t := 0; t < len(j.types) && !j.Pause(); t++ {
		j.lossBound = append(j.lossBound, j.splitLosses(t))
	}
	for !j.over && !j.Pause() {
		j.pass()
	}
}

// pass finds the best solution that meets the target, or else raises the bound past it.
func (j *joiner) pass() {
	before := j.work
	j.target = min(j.target, (divideUp(j.Cutoff(), j.step)-1)*j.step)
	j.allowance, j.limit, j.halted = max(0, j.target*j.scale-j.base), j.work+passGrowth*j.Work(), false
	j.search()
	spent, half := j.work-before, j.wholeSteps(j.stride/2)
	if j.halted {
		j.target, j.stride = j.target-(j.stride-half), half
		return
	}
	j.RaiseBound(j.target + j.step)
	// Each pass should take a few times the work of the one before, so that the last takes most.
	if 2*spent < 3*j.lastPass {
		j.stride += half
	} else if spent > 4*j.lastPass {
		j.stride = half
	}
	j.target, j.lastPass = j.target+j.stride, spent
}

// wholeSteps rounds a cost down to a multiple of the step, but not to 0.
func (p *problem) wholeSteps(cost int64) int64 { return max(1, cost/p.step) * p.step }

// spend counts work within a pass, and halts the pass if it must end.
func (j *joiner) spend(units work.Units) {
	const betweenPauses = 100_000
	j.work += units
	if j.work >= j.nextPause {
		j.nextPause, j.halted = j.work+betweenPauses, j.Pause() || j.halted || j.work > j.limit
	}
}

func (j *joiner) search() {
	var waiting []int32 // the type of each machine that is not joined
	for t := range j.types {
		waiting = append(waiting, slices.Repeat([]int32{int32(t)}, len(j.types[t].machines))...)
	}
	last := &stage{partials: make([]partial, 1)}
	for _, jobs := range j.kinds {
		last.left = append(last.left, int32(len(jobs)))
	}
	stages, room := []*stage{last}, mostBytes
	for len(waiting) > 0 {
		next := j.chooseNext(last, waiting)
		machineType := waiting[next]
		waiting = slices.Delete(waiting, next, next+1)
		last = j.join(last, machineType, waiting, room)
		if j.halted || len(last.partials) == 0 {
			return
		}
		stages, room = append(stages, last), room-last.bytes()
	}
	j.offerBest(stages)
}

// chooseNext returns the machine that gives a sample of the stage the fewest successors. It counts
// each only up to a limit, which grows until some machine stays under it.
func (j *joiner) chooseNext(from *stage, waiting []int32) (next int) {
	const samples, firstLimit, limitGrowth = 50, 2000, 16
	for limit := firstLimit; waiting[0] != waiting[len(waiting)-1] && !j.halted; limit *= limitGrowth {
		fewest := limit
		for w, machineType := range waiting {
			if j.halted || (w > 0 && waiting[w-1] == machineType) {
				continue
			}
			l, successors := j.newLister(machineType, slices.Delete(slices.Clone(waiting), w, w+1)), 0
			l.visit = func(int64) bool {
				successors++
				return successors < fewest
			}
			for p := 0; p < len(from.partials) && !l.done; p += 1 + len(from.partials)/samples {
				l.follow(from, p)
			}
			if successors < fewest {
				next, fewest = w, successors
			}
		}
		if fewest < limit {
			break
		}
	}
	return next
}

// join returns the next stage. If that needs more than room bytes, the joiner gives up for good.
func (j *joiner) join(from *stage, machineType int32, others []int32, room int) *stage {
	to, known := &stage{machineType: machineType}, map[uint64]int32{}
	l := j.newLister(machineType, others)
	var parent int
	l.visit = func(loss int64) bool {
		var hash uint64
		for _, count := range l.left {
			hash = mix(hash, uint64(count))
		}
		child := partial{loss, int32(parent)}
		twin, seen := known[hash]
		if !seen || !slices.Equal(l.left, to.leftBy(int(twin))) {
			known[hash] = int32(len(to.partials))
			to.partials, to.left = append(to.partials, child), append(to.left, l.left...)
		} else if loss < to.partials[twin].loss {
			to.partials[twin] = child
		}
		j.work += 5 * workPerStep
		return to.bytes() <= room
	}
	for ; parent < len(from.partials) && !l.done; parent++ {
		l.follow(from, parent)
	}
	if to.bytes() > room {
		j.halted, j.over = true, true
	}
	return to
}

// offerBest offers the solution of least loss in the last stage.
func (j *joiner) offerBest(stages []*stage) {
	last, out := stages[len(stages)-1], j.futureLossOf(nil)
	best, least := 0, int64(math.MaxInt64)
	for p, partial := range last.partials {
		for k, r := range last.leftBy(p) {
			partial.loss += out.least[k][r]
		}
		if partial.loss < least {
			best, least = p, partial.loss
		}
	}
	var uses []use
	for s := len(stages) - 1; s > 0; s-- {
		u, parent := use{machineType: stages[s].machineType}, int(stages[s].partials[best].parent)
		for k, left := range stages[s].leftBy(best) {
			u.pattern = append(u.pattern, entry{int32(k), stages[s-1].leftBy(parent)[k] - left})
		}
		uses, best = append(uses, u), parent
	}
	feasible := j.offer(uses)
	j.halted, j.over = !feasible, !feasible // a pass that the model contradicts proves nothing
}
