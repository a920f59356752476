package search

import (
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/evaluator"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// An ejection chain lifts a job off its machine and puts it on another, from which it
// lifts the next job, and so on, through distinct machines. The last job either stays
// with its new neighbours or fills the place of the first. Shifts and swaps are the
// shortest chains.
//
// Chains are explored best first, by the gain that they would have if the job in hand
// vanished. That gain must stay above the best found, as in Lin and Kernighan's search
// for tours, which leaves few chains open near a good plan.
type chains struct {
	// links has an entry for each job, valid if its round is the current one.
	links     []link
	round     int
	open      []int
	ejections []evaluator.Ejection

	// The chains begin with the job first, on the machine home. An open chain's gain overlooks what
	// it costs that the job has left: owed in any case, and vacated unless another takes its place.
	first         int
	home          int32
	owed, vacated float64

	// The best chain so far ends by putting job last on the pair end.
	gain float64
	last int
	end  pair
}

// A link says how a job came to be lifted: the previous job took the pair on its machine.
type link struct {
	round    int
	gain     float64
	previous int
	pair     pair
	expanded bool
}

const (
	noJob = -1
	// Nearly all improving chains are found within maxExpansions lifted jobs.
	maxExpansions = 15
	// probes is how many machines a job tries beyond its candidates.
	probes = 4
	// A gain must pass both minGain and the rounding error of the sums behind it.
	minGain, relativeGain = 1e-6, 1e-12
	// maxOut is the most jobs that a chain looks through outside. Beyond it, each chain would take
	// time in proportion to the whole instance; those jobs still start chains of their own.
	maxOut = 1024
)

// improveFrom applies the best improving chain that it finds from the job, if any.
func (l *localSearch) improveFrom(first int) {
	c, from := &l.chains, l.At(first)
	left := l.Shift(first, from, -1)
	c.first, c.home, c.owed, c.vacated = first, from.Machine, max(0, left), l.Vacated(first)
	start := l.Relief(first) + l.Term(c.home) - min(0, left)
	c.round++
	c.links[first] = link{round: c.round, gain: start, previous: noJob}
	c.open, c.last, c.gain = c.open[:0], noJob, minGain+relativeGain*(math.Abs(start)+c.owed)
	for job, count := first, 0; job != noJob && count < maxExpansions; job, count = c.takeBest(), count+1 {
		l.expand(job)
		l.Work += work.Units(len(c.open)) + 2*workPerPair
	}
	if l.Shift(first, from, 1); c.last == noJob {
		return
	}
	l.wakeOn(c.home)
	for job, to := c.last, c.end; job != noJob; job, to = c.links[job].previous, c.links[job].pair {
		l.Move(job, to)
		l.wakeOn(to.Machine)
	}
}

// mayLift reports whether a chain may lift a machine's jobs.
func (l *localSearch) mayLift(machine int32) bool {
	return machine != l.graph.out() || len(l.Members(int(machine))) <= maxOut
}

func (l *localSearch) wakeOn(machine int32) {
	if l.mayLift(machine) {
		for _, member := range l.Members(int(machine)) {
			l.wake(member.Job)
		}
	}
}

// takeBest removes and returns the open job with the most gain, or noJob if none has enough.
func (c *chains) takeBest() int {
	best, most := noJob, c.gain
	for k, job := range c.open {
		if gain := c.links[job].gain; gain > most {
			best, most = k, gain
		}
	}
	if best == noJob {
		return noJob
	}
	job, last := c.open[best], len(c.open)-1
	c.open[best], c.open = c.open[last], c.open[:last]
	return job
}

// expand tries a lifted job on each of its candidates. If even the last of those could gain, as where
// many machines tie or penalties are high, it also tries a few other machines at random.
func (l *localSearch) expand(job int) {
	c, g := &l.chains, l.graph
	c.links[job].expanded = true
	l.retrace(job, 1)
	pairs, gain := g.pairs[job], c.links[job].gain
	for _, p := range pairs {
		if gain-p.Reduced+l.Potential(job, p) > c.gain {
			l.try(job, p)
		}
	}
	l.Work += workPerPair * work.Units(len(pairs))
	if len(pairs) >= g.width && g.width < g.model.Machines {
		for k := 0; k < probes && gain-c.owed-c.vacated-pairs[len(pairs)-1].Reduced > c.gain; k++ {
			if p, allowed := g.pairOf(l.random.IntN(g.model.Machines), job); allowed && gain-p.Reduced > c.gain {
				l.try(job, p)
			}
			l.Work += 5 * workPerPair * work.Units(g.model.Resources())
		}
	}
	l.retrace(job, -1)
}

// retrace shifts the rows that span machines along the chain that lifted the job (sign 1), or back (−1).
func (l *localSearch) retrace(job int, sign int64) {
	for links := l.chains.links; l.Coupled() && links[job].previous != noJob; job = links[job].previous {
		l.Shift(job, l.At(job), -sign)
		l.Shift(links[job].previous, links[job].pair, sign)
	}
}

// try considers the chains that end with the job on a pair, and opens those that go on from there.
func (l *localSearch) try(job int, p pair) {
	c := &l.chains
	gain := c.links[job].gain - p.Reduced
	switch {
	case p.Machine == c.home && job != c.first:
		gain -= l.Arrive(job, p)
		c.consider(l.Replacing(c.first, gain-c.owed, c.gain), job, p)
	case l.visits(job, p.Machine):
		return
	default:
		gain += l.Term(p.Machine) - l.Arrive(job, p)
		c.consider(l.Keeping(gain-c.owed-c.vacated, c.gain), job, p)
		if l.mayLift(p.Machine) {
			c.ejections = l.Ejections(c.ejections[:0], gain, c.gain)
			for _, ejection := range c.ejections {
				c.lift(ejection, job, p)
			}
		}
	}
	l.Withdraw()
	l.Work += 2 * workPerPair
}

func (c *chains) consider(gain float64, job int, end pair) {
	if gain > c.gain {
		c.gain, c.last, c.end = gain, job, end
	}
}

// visits reports whether the chain that lifted the job has touched the machine.
func (l *localSearch) visits(job int, machine int32) bool {
	for ; job != noJob; job = l.chains.links[job].previous {
		if l.At(job).Machine == machine {
			return true
		}
	}
	return false
}

// lift opens a job, unless it has been lifted with more gain or followed up already.
func (c *chains) lift(e evaluator.Ejection, previous int, p pair) {
	known := &c.links[e.Job]
	if known.round != c.round {
		c.open = append(c.open, e.Job)
	} else if known.expanded || known.gain >= e.Gain {
		return
	}
	*known = link{round: c.round, gain: e.Gain, previous: previous, pair: p}
}
