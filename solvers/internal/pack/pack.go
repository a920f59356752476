// Package pack looks for a way to place every job where room is tight and a job weighs about
// the same on all machines. It ignores costs and minimums, and keeps every other rule.
//
// It starts from first fit decreasing. Each round then empties a few machines into the pool of
// jobs that are left over, and refills the others, one at a time, from their own jobs and the
// pool. That gathers the waste, and trades light jobs for heavy ones, until the pool fits the
// empty machines (after Buljubašić and Vasquez 2016). Jobs that stay left over grow in urgency.
package pack

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Packer is a packing of some of a model's jobs. It serves one goroutine.
type Packer struct {
	model  *model.Model
	random *rand.Rand
	done   <-chan struct{}
	// By job: its share of all room, and what placing it is worth.
	size, urgency []float64

	machines []int32   // those that may be used
	held     [][]int32 // by machine
	room     [][]int64 // by machine, then resource
	pool     []int32
	supply   []float64 // by resource
	filler   filler
	work     work.Units
}

// New packs what first fit decreasing can, on the given machines in their order. Once done is
// closed, that and each round are cut short, and leave more jobs over.
func New(m *model.Model, machines []int32, random *rand.Rand, done <-chan struct{}) *Packer {
	p := &Packer{
		model: m, random: random, done: done, machines: slices.Clone(machines),
		held: make([][]int32, m.Machines), room: model.Matrix[int64](m.Machines, m.Resources()),
	}
	for i, room := range p.room {
		for r := range room {
			room[r] = m.Resource(r, i).Most
		}
	}
	p.measure()
	p.firstFit()
	return p
}

func (p *Packer) measure() {
	m := p.model
	supply := slices.Repeat([]float64{1}, m.Resources())
	p.supply = supply
	for _, i := range p.machines {
		for r, room := range p.room[i] {
			supply[r] += float64(room)
		}
	}
	p.size = make([]float64, m.Jobs)
	for _, group := range m.Alike() {
		for k, j := range m.Rows[group[0]].Job {
			if p.size[j] > 0 {
				continue
			}
			p.size[j] = 0x1p-80 // so that a job without weight is worth placing
			for r := range supply {
				p.size[j] += float64(m.Resource(r, int(group[0])).Weight[k]) / supply[r]
			}
		}
	}
	p.urgency = slices.Repeat([]float64{1}, m.Jobs)
}

// firstFit fills one machine after another, from the largest jobs down. It skips those that
// are larger than the room, so that the time does not follow machines × jobs.
func (p *Packer) firstFit() {
	order := make([]int32, p.model.Jobs)
	next := make([]int32, len(order)+1) // union-find: the first place from here on whose job is free
	for k := range order {
		order[k], next[k+1] = int32(k), int32(k+1)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(p.size[b], p.size[a]), int(a-b)) })
	free := func(k int) int {
		for ; int(next[k]) != k; k = int(next[k]) {
			next[k] = next[next[k]]
		}
		return k
	}
	for _, i := range p.machines {
		if p.stopped() {
			break
		}
		p.filler.set.Reset(p.model.Conflicts())
		for k := free(0); k < len(order); k = free(k + 1) {
			p.work += workPerJob
			if p.admits(i, order[k]) {
				p.put(i, order[k])
				p.filler.set.Push(order[k])
				next[k]++
			} else if p.model.Rules == nil && p.model.Usable(int(i), int(order[k])) {
				skip, _ := slices.BinarySearchFunc(order[k+1:], p.room[i][0], func(j int32, room int64) int {
					return cmp.Compare(room, p.model.Weight(int(i), int(j)))
				})
				k += skip
			}
		}
	}
	for k := free(0); k < len(order); k = free(k + 1) {
		p.pool = append(p.pool, order[k])
	}
}

func (p *Packer) stopped() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// admits reports whether a job fits a machine whose jobs are in the filler's set.
func (p *Packer) admits(machine, job int32) bool {
	item, listed := p.model.Rows[machine].Find(int(job))
	for r, room := range p.room[machine] {
		listed = listed && p.model.Resource(r, int(machine)).Weight[item] <= room
	}
	return listed && p.filler.set.Admits(job)
}

func (p *Packer) put(machine, job int32) {
	p.held[machine] = append(p.held[machine], job)
	p.charge(machine, job, 1)
}

func (p *Packer) charge(machine, job int32, sign int64) {
	item, _ := p.model.Rows[machine].Find(int(job))
	for r := range p.room[machine] {
		p.room[machine][r] -= sign * p.model.Resource(r, int(machine)).Weight[item]
	}
}

func (p *Packer) empty(machine int32) {
	for _, j := range p.held[machine] {
		p.charge(machine, j, -1)
	}
	p.pool, p.held[machine] = append(p.pool, p.held[machine]...), p.held[machine][:0]
}

// Done reports whether every job is placed.
func (p *Packer) Done() bool { return len(p.pool) == 0 }

// Left returns the jobs that are not placed, which are valid until the next change.
func (p *Packer) Left() []int32 { return p.pool }

// Work returns the work done so far.
func (p *Packer) Work() work.Units { return p.work }

// Assignment returns the packing.
func (p *Packer) Assignment() gap.Assignment {
	assignment := gap.NewAssignment(p.model.Jobs)
	for i, jobs := range p.held {
		for _, j := range jobs {
			assignment[j] = i
		}
	}
	return assignment
}

// Retire gives up the machines that are empty, and then the one that holds least for its
// opening cost. It reports whether any machine is left.
func (p *Packer) Retire() bool {
	p.machines = slices.DeleteFunc(p.machines, func(i int32) bool { return len(p.held[i]) == 0 })
	if len(p.machines) < 2 {
		return false
	}
	worth := func(i int32) (sum float64) {
		for _, j := range p.held[i] {
			sum += p.size[j]
		}
		return sum / (float64(p.model.OpeningCost(int(i))) + 0.5)
	}
	least := slices.MinFunc(p.machines, func(a, b int32) int { return cmp.Compare(worth(a), worth(b)) })
	p.empty(least)
	p.machines = slices.DeleteFunc(p.machines, func(i int32) bool { return i == least })
	return true
}

// Round makes one try at placing the jobs that are left.
func (p *Packer) Round() {
	p.random.Shuffle(len(p.machines), func(a, b int) { p.machines[a], p.machines[b] = p.machines[b], p.machines[a] })
	for k := range min(len(p.machines), wastefulEmptied) {
		rest := p.machines[k:]
		most := slices.Index(rest, slices.MaxFunc(rest, func(a, b int32) int { return cmp.Compare(p.waste(a), p.waste(b)) }))
		rest[0], rest[most] = rest[most], rest[0]
	}
	emptied := p.machines[:min(len(p.machines), emptiedEachRound)]
	for _, i := range emptied {
		p.empty(i)
	}
	slices.SortFunc(emptied, func(a, b int32) int { return cmp.Compare(p.room[a][0], p.room[b][0]) })
	others := p.machines[len(emptied):min(len(p.machines), mostRefills)]
	for _, i := range others {
		if p.stopped() {
			break
		}
		changed := p.refill(i, ownSample, poolSample)
		if !changed {
			continue
		}
		p.close(emptied)
		if p.Done() {
			return
		}
		for _, i := range emptied {
			p.empty(i)
		}
	}
	p.close(emptied)
	for _, i := range others {
		for _, j := range p.held[i] {
			p.urgency[j] -= float64(calming * (p.urgency[j] - 1))
		}
	}
	for _, j := range p.pool {
		p.urgency[j] += urging
	}
}

const (
	// A round empties the machines with most waste, and others at random.
	emptiedEachRound, wastefulEmptied = 4, 2
	// mostRefills keeps a round short, and the samples a refill.
	mostRefills, ownSample, poolSample = 500, 6, 10
	// Urgency must stay small, or it is bought with waste, and exact fills are lost.
	urging, calming = 0.001, 0.3
)

func (p *Packer) waste(machine int32) (share float64) {
	for r, room := range p.room[machine] {
		share += float64(room) / p.supply[r]
	}
	return share
}

func (p *Packer) close(machines []int32) {
	for _, i := range machines {
		p.refill(i, 0, len(p.pool))
	}
}
