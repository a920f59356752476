package pack

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

const (
	workPerJob  = 40
	workPerNode = 8
	// extraNodes is what a search may spend after its first, greedy path.
	extraNodes = 1500
	// heavyBonus favors one heavy job over light ones of its weight, which fit more easily elsewhere.
	heavyBonus = 0.002
)

// refill gives a machine the most urgent set from a sample of its own jobs and of the pool.
// Of equal sets it prefers a new one, and it reports whether it found one.
func (p *Packer) refill(machine int32, own, pooled int) (changed bool) {
	f := &p.filler
	kept, loose := p.sample(p.held[machine], own)
	rest, drawn := p.sample(p.pool, pooled)
	f.candidates, f.floor = f.candidates[:0], 0
	f.room = append(f.room[:0], p.room[machine]...)
	f.set.Reset(p.model.Conflicts())
	for _, j := range kept {
		f.set.Push(j)
	}
	for _, j := range loose {
		f.floor += p.list(machine, j, true)
	}
	for _, j := range drawn {
		p.list(machine, j, false)
	}
	changed = p.search(machine)
	if !changed {
		return false
	}
	p.held[machine], p.pool = kept, rest
	for _, c := range f.candidates {
		if c.own {
			p.charge(machine, c.job, -1)
		}
		if c.chosen {
			p.put(machine, c.job)
		} else {
			p.pool = append(p.pool, c.job)
		}
	}
	return true
}

// sample moves so many jobs, drawn at random, to the end of the list.
func (p *Packer) sample(jobs []int32, count int) (rest, drawn []int32) {
	first := max(0, len(jobs)-count)
	for end := len(jobs); first > 0 && end > first; end-- {
		k := p.random.IntN(end)
		jobs[k], jobs[end-1] = jobs[end-1], jobs[k]
	}
	return jobs[:first], jobs[first:]
}

// list adds a candidate, and returns its worth.
func (p *Packer) list(machine, job int32, own bool) float64 {
	item, listed := p.model.Rows[machine].Find(int(job))
	c := candidate{job: job, item: int32(item), own: own, listed: listed, worth: p.size[job] * p.urgency[job]}
	c.worth *= 1 + float64(heavyBonus*p.size[job]*float64(len(p.machines)))
	if own {
		for r := range p.filler.room {
			p.filler.room[r] += p.model.Resource(r, int(machine)).Weight[item]
		}
	} else {
		const tieBreak = 1e-7
		c.worth *= 1 + float64(tieBreak*p.random.Float64())
	}
	p.filler.candidates = append(p.filler.candidates, c)
	return c.worth
}

// filler is a depth-first search for the best set of a few candidates, largest first.
type filler struct {
	candidates []candidate
	weights    []int64 // by candidate, then resource
	room       []int64
	set        model.IndependentSet
	path, best []int32
	floor      float64 // the worth to beat
	nodes      int
}

type candidate struct {
	job, item           int32
	own, listed, chosen bool
	worth               float64
	later               float64 // the worth of this one and all after it
}

// search marks the best set as chosen, if one beats the floor.
func (p *Packer) search(machine int32) (found bool) {
	f := &p.filler
	slices.SortFunc(f.candidates, func(a, b candidate) int { return cmp.Compare(b.worth, a.worth) })
	f.weights = slices.Grow(f.weights[:0], len(f.candidates)*len(f.room))[:len(f.candidates)*len(f.room)]
	var later float64
	for k := len(f.candidates) - 1; k >= 0; k-- {
		c := &f.candidates[k]
		for r, room := range f.room {
			f.weights[k*len(f.room)+r] = room + 1
			if c.listed {
				f.weights[k*len(f.room)+r] = p.model.Resource(r, int(machine)).Weight[c.item]
			}
		}
		later += c.worth
		c.later = later
	}
	const roundingError = 1e-12
	budget := len(f.candidates) + extraNodes
	f.best, f.nodes, f.floor = f.best[:0], budget, f.floor*(1+roundingError)
	f.extend(0, 0)
	for _, k := range f.best {
		f.candidates[k].chosen = true
	}
	p.work += work.Units(workPerJob*len(f.candidates) + workPerNode*(budget-f.nodes))
	return len(f.best) > 0
}

func (f *filler) extend(from int, worth float64) {
	for k := from; k < len(f.candidates) && f.nodes > 0 && worth+f.candidates[k].later > f.floor; k++ {
		f.nodes--
		c, weights := &f.candidates[k], f.weights[k*len(f.room):][:len(f.room)]
		if !fits(weights, f.room) || !f.set.Admits(c.job) {
			continue
		}
		for r, weight := range weights {
			f.room[r] -= weight
		}
		f.set.Push(c.job)
		f.path = append(f.path, int32(k))
		f.extend(k+1, worth+c.worth)
		f.path = f.path[:len(f.path)-1]
		f.set.Pop(c.job)
		for r, weight := range weights {
			f.room[r] += weight
		}
	}
	if worth > f.floor {
		f.floor, f.best = worth, append(f.best[:0], f.path...)
	}
}

func fits(weights, room []int64) bool {
	for r, weight := range weights {
		if weight > room[r] {
			return false
		}
	}
	return true
}
