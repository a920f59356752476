package shape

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

// Balance mends a plan that overloads alike machines, as one does when a makespan's limit is lowered.
var Balance = schedule.Method{
	Name: "balance", Summary: "splits the jobs of two alike machines anew by subset sum, until none is overloaded",
	Start: func(s *schedule.State) *schedule.Run {
		m := s.Model
		if m.Start == nil || m.Rules != nil || m.Optional || m.Machines == 1 || len(m.Alike()) > 1 || len(m.Rows[0].Job) < m.Jobs {
			return nil
		}
		b := newBalancer(m, s.NewRandom())
		return &schedule.Run{Share: schedule.Fixed(packingShare * s.Emphasis()), Advance: func(budget work.Units) (spent work.Units, more bool) {
			for ; spent < budget && s.Recorder.Cost() == model.NoSolution; spent += b.step() {
				if slices.Min(b.rooms) >= 0 {
					offer(m, s.Recorder, b.plan())
					return spent, false
				}
			}
			return spent, s.Recorder.Cost() == model.NoSolution
		}}
	},
}

// A balancer solves a series of two-machine problems (Haouari, Gharbi and Jemmali 2006). A step never adds
// to the overload, and of equally good splits it takes a random one, so overload wanders until it meets room.
type balancer struct {
	weights []int64
	random  *rand.Rand
	jobs    [][]int // by machine
	rooms   []int64
	halves  [2][]subset
	spare   []subset
}

type subset struct {
	load    int64
	members uint32
}

func newBalancer(m *model.Model, random *rand.Rand) *balancer {
	b := &balancer{weights: m.Rows[0].Weight, random: random, jobs: make([][]int, m.Machines), rooms: slices.Clone(m.Capacity)}
	for job, i := range m.Start {
		b.put(job, max(0, i))
	}
	return b
}

func (b *balancer) put(job, machine int) {
	b.jobs[machine], b.rooms[machine] = append(b.jobs[machine], job), b.rooms[machine]-b.weights[job]
}

func (b *balancer) plan() gap.Assignment {
	plan := make(gap.Assignment, len(b.weights))
	for i, jobs := range b.jobs {
		for _, job := range jobs {
			plan[job] = i
		}
	}
	return plan
}

// freedOnEach jobs of each machine have a million subsets between them, which hit most loads.
const freedOnEach = 10

// step frees some jobs of two machines, of which one is mostly the fullest, and meets in the middle.
func (b *balancer) step() work.Units {
	pair := [2]int{b.random.IntN(len(b.rooms)), b.random.IntN(len(b.rooms) - 1)}
	if b.random.IntN(2) == 0 {
		pair[0] = slices.Index(b.rooms, slices.Min(b.rooms))
	}
	pair[1] = (pair[0] + 1 + pair[1]) % len(b.rooms)
	var freed [2][]int
	var loads [2]int64
	for side, i := range pair {
		jobs := b.jobs[i]
		kept := max(0, len(jobs)-freedOnEach)
		for end := len(jobs); kept > 0 && end > kept; end-- {
			k := b.random.IntN(end)
			jobs[k], jobs[end-1] = jobs[end-1], jobs[k]
		}
		freed[side] = slices.Clone(jobs[kept:])
		loads[side] = b.listSubsets(side, freed[side])
	}
	// The overload is least while the first machine's freed load is between these.
	full, rest := loads[0]+b.rooms[pair[0]], loads[0]-b.rooms[pair[1]]
	target := min(full, rest) + (max(full, rest)-min(full, rest))/2
	if b.random.IntN(2) == 0 {
		target = min(full, rest) + b.random.Int64N(max(full, rest)-min(full, rest)+1)
	}
	chosen := b.nearest(target)
	overload := func(load int64) int64 { return max(0, load-full) + max(0, rest-load) }
	if overload(chosen[0].load+chosen[1].load) <= overload(loads[0]) {
		for side, i := range pair {
			b.jobs[i], b.rooms[i] = b.jobs[i][:len(b.jobs[i])-len(freed[side])], b.rooms[i]+loads[side]
		}
		for side, jobs := range freed {
			for k, job := range jobs {
				b.put(job, pair[1-chosen[side].members>>k&1])
			}
		}
	}
	return workPerJob*work.Units(20+len(b.halves[0])+len(b.halves[1])) + work.Items(len(b.rooms))
}

// listSubsets lists all subsets of the jobs by increasing load, and returns the load of all.
func (b *balancer) listSubsets(side int, jobs []int) (total int64) {
	b.halves[side] = append(b.halves[side][:0], subset{})
	list := b.halves[side]
	for k, job := range jobs {
		merged, without := b.spare[:0], 0
		for _, s := range list {
			with := subset{s.load + b.weights[job], s.members | 1<<k}
			for ; without < len(list) && list[without].load <= with.load; without++ {
				merged = append(merged, list[without])
			}
			merged = append(merged, with)
		}
		list, b.spare, total = merged, list, total+b.weights[job]
	}
	b.halves[side] = list
	return total
}

// nearest returns a subset of each half, whose loads together are nearest to the target.
func (b *balancer) nearest(target int64) (chosen [2]subset) {
	least := int64(math.MaxInt64)
	for low, high := 0, len(b.halves[1])-1; low < len(b.halves[0]) && high >= 0; {
		miss := b.halves[0][low].load + b.halves[1][high].load - target
		if order := cmp.Compare(max(miss, -miss), least); order < 0 || order == 0 && b.random.IntN(2) == 0 {
			chosen, least = [2]subset{b.halves[0][low], b.halves[1][high]}, max(miss, -miss)
		}
		if miss < 0 {
			low++
		} else {
			high--
		}
	}
	return chosen
}
