package model

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Part returns the model that is left for the given jobs, in increasing order, on the given
// machines, while every other job stays where held has it. Jobs and machines are numbered by
// their places in those lists. Sides keep their numbers.
//
// A machine that holds a job is open already: it costs nothing more to use, its minimums
// bind, and it takes no job that must be apart from that one. Part returns nil if the jobs
// that are held on the given machines break a rule by themselves, or any held jobs clash.
// The limits that cover a free job keep their order and their rows, with what the held jobs add
// taken off. So two solutions of a part differ in cost as they do in the whole.
func (m *Model) Part(machines, jobs []int, held gap.Assignment) *Model {
	held = slices.Clone(held)
	c := cutter{whole: m, machines: machines, jobs: jobs, local: slices.Repeat([]int32{-1}, m.Jobs)}
	for k, j := range jobs {
		held[j], c.local[j] = gap.Unassigned, int32(k)
	}
	rooms, given := slices.Clone(m.Capacity), make([]bool, m.Machines)
	for _, i := range machines {
		given[i] = true
	}
	for j, i := range held {
		if i != gap.Unassigned && given[i] {
			weight := m.Weight(i, j)
			if weight > rooms[i] {
				return nil
			}
			rooms[i] -= weight
		}
	}
	c.part = &Model{Machines: len(machines), Jobs: len(jobs), Optional: m.Optional, Capacity: pick(rooms, machines)}
	if m.Required != nil {
		c.part.Required = pick(m.Required, jobs)
	}
	possible := m.Rules == nil || c.cutRules(held)
	if !possible {
		return nil
	}
	c.cutRows()
	if m.HasLimits() && !c.cutLimits(held) {
		return nil
	}
	return c.part
}

type cutter struct {
	whole, part    *Model
	machines, jobs []int
	local          []int32         // each job's number in the part, or −1
	barred         map[int][]int32 // by machine of the whole: free jobs that clash with one held there
}

func pick[T bool | int32 | int64](entries []T, places []int) []T {
	picked := make([]T, len(places))
	for k, place := range places {
		picked[k] = entries[place]
	}
	return picked
}

// cutRules fills in all of the part's rules but the sides' weights.
func (c *cutter) cutRules(held gap.Assignment) (possible bool) {
	whole := c.whole.Rules
	used, sums := c.whole.sideSums(held)
	r := &Rules{IfUsed: pick(whole.IfUsed, c.machines), Opening: pick(whole.Opening, c.machines)}
	for k, i := range c.machines {
		if used[i] {
			r.IfUsed[k], r.Opening[k] = false, 0
		}
	}
	for s, side := range whole.Sides {
		left := Side{Weight: make([][]int64, len(c.machines)), Least: pick(side.Least, c.machines), Most: pick(side.Most, c.machines)}
		for k, i := range c.machines {
			left.Least[k], left.Most[k] = max(0, left.Least[k]-sums[s][i]), left.Most[k]-sums[s][i]
		}
		if slices.Min(left.Most) < 0 {
			return false
		}
		r.Sides = append(r.Sides, left)
	}
	c.barred = map[int][]int32{}
	for _, list := range whole.Apart {
		var free []int32
		for _, j := range list {
			if c.local[j] >= 0 {
				free = append(free, c.local[j])
			}
		}
		for _, j := range list {
			if i := held[j]; i != gap.Unassigned && free != nil {
				c.barred[i] = append(c.barred[i], free...)
			}
		}
		if len(free) > 1 {
			r.Apart = append(r.Apart, free)
		}
	}
	c.part.Rules = r
	return !whole.clash(held, c.whole.Machines)
}

// cutRows keeps a row shared, except by a machine from which jobs are barred.
func (c *cutter) cutRows() {
	var groups [][]int
	groupOf := map[*Row]int{}
	for k, i := range c.machines {
		g, known := groupOf[c.whole.Rows[i]]
		if !known || c.barred[i] != nil {
			g, groups = len(groups), append(groups, nil)
		}
		if c.barred[i] == nil {
			groupOf[c.whole.Rows[i]] = g
		}
		groups[g] = append(groups[g], k)
	}
	c.part.Rows = make([]*Row, len(c.machines))
	for _, group := range groups {
		c.cutRow(group)
	}
}

// cutRow lists the free jobs that fit the most room that a group of alike machines has.
func (c *cutter) cutRow(group []int) {
	i := c.machines[group[0]]
	from, items := c.whole.Rows[i], c.freeItems(i)
	keepWithin := func(weights, rooms []int64) {
		room := slices.Max(pick(rooms, group))
		items = slices.DeleteFunc(items, func(k int) bool { return weights[k] > room })
	}
	keepWithin(from.Weight, c.part.Capacity)
	var sides []Side
	if c.part.Rules != nil {
		sides = c.part.Rules.Sides
	}
	for s, side := range sides {
		keepWithin(c.whole.Rules.Sides[s].Weight[i], side.Most)
	}
	row := NewRow(len(items))
	for _, k := range items {
		row.Add(int(c.local[from.Job[k]]), from.Cost[k], from.Weight[k])
	}
	for _, k := range group {
		c.part.Rows[k] = row
	}
	for s, side := range sides {
		weights := pick(c.whole.Rules.Sides[s].Weight[i], items)
		for _, k := range group {
			side.Weight[k] = weights
		}
	}
}

// freeItems walks the shorter of the machine's row and the free jobs.
func (c *cutter) freeItems(machine int) []int {
	row := c.whole.Rows[machine]
	items := make([]int, 0, min(len(row.Job), len(c.jobs)))
	if len(c.jobs) < len(row.Job) {
		for _, j := range c.jobs {
			if k, listed := row.Find(j); listed {
				items = append(items, k)
			}
		}
	} else {
		for k, j := range row.Job {
			if c.local[j] >= 0 {
				items = append(items, k)
			}
		}
	}
	barred := c.barred[machine]
	slices.Sort(barred)
	return slices.DeleteFunc(items, func(k int) bool {
		_, found := slices.BinarySearch(barred, c.local[row.Job[k]])
		return found
	})
}
