package generate

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// drawMixed draws a shape and a few rules by chance, for instances that belong to no one type.
// Some have no solution.
func drawMixed(d *draft) {
	heaviest := []int64{5, 30, 100, 1000}[d.between(0, 3)]
	d.weights = d.mixedTable(1, heaviest)
	switch d.between(0, 5) {
	case 0: // no values
	case 1: // the lighter, the dearer
		for _, weights := range d.weights {
			values := d.list(d.Jobs, 1, heaviest/5+2)
			for j, weight := range weights {
				values[j] += heaviest - weight
			}
			d.values = append(d.values, values)
		}
	default:
		d.values = d.mixedTable(0, []int64{10, 50, 1000}[d.between(0, 2)])
	}
	d.capacities = d.mixedCapacities(d.weights)
	meanLoad := sum(d.weights[0]) / int64(d.Machines)
	if len(d.weights) > 1 && d.oneIn(4) {
		for range d.Machines * d.Jobs / 4 {
			d.weights[d.between(0, int64(d.Machines-1))][d.between(0, int64(d.Jobs-1))] = gap.Forbidden
		}
	}
	d.mixMachineRules(meanLoad)
	d.mixJobRules()
}

func (d *draft) oneIn(n int64) bool { return d.between(1, n) == 1 }

func (d *draft) mixedTable(least, most int64) [][]int64 {
	if d.oneIn(3) {
		return [][]int64{d.list(d.Jobs, least, most)}
	}
	return d.table(least, most)
}

func (d *draft) mixedCapacities(weights [][]int64) (capacities []int64) {
	percent, spread := d.between(100, 170), []int64{0, 10, 40}[d.between(0, 2)]
	if len(weights) > 1 {
		percent -= 30 // a job can choose where it is light
	}
	for i := range d.Machines {
		share := sum(weights[i%len(weights)]) * (percent + d.between(-spread, spread)) / int64(100*d.Machines)
		capacities = append(capacities, share+1)
	}
	return capacities
}

func (d *draft) mixMachineRules(meanLoad int64) {
	r, share := &d.rules, int64(d.Jobs/d.Machines)
	for d.oneIn(4) {
		weights := d.mixedTable(0, 20)
		r.Resources = append(r.Resources, gap.Resource{Weights: weights, Capacities: d.mixedCapacities(weights)})
	}
	if d.oneIn(5) {
		r.MaxJobs = d.list(d.Machines, share+1, share+4)
	}
	if d.oneIn(5) {
		r.MinJobs = d.list(d.Machines, 0, share)
	}
	if d.oneIn(5) {
		r.MinLoad = d.list(d.Machines, 0, min(meanLoad, slices.Min(d.capacities)))
	}
	r.MinimumsIfUsed = d.oneIn(2)
	if d.oneIn(4) {
		r.OpeningCosts = d.list(d.Machines, 1, []int64{1, 30, 300}[d.between(0, 2)])
	}
}

func (d *draft) mixJobRules() {
	r, jobs := &d.rules, newDeck(d.Jobs)
	groups := func(count, largest int) (groups [][]int) {
		for range d.between(1, int64(max(1, count))) {
			groups = append(groups, slices.Clone(d.deal(jobs, min(d.Jobs, int(d.between(2, int64(max(2, largest))))))))
		}
		return groups
	}
	if d.oneIn(5) {
		r.Together = groups(d.Jobs/10, 3)
	}
	if d.oneIn(3) {
		r.Apart = groups(d.Jobs, d.Machines/2)
	}
	if d.oneIn(6) {
		r.Pinned = map[int]int{}
		for _, job := range d.deal(jobs, d.Jobs/20) {
			r.Pinned[job] = int(d.between(0, int64(d.Machines-1)))
		}
	}
	copies := int64(d.Jobs)
	if d.oneIn(5) {
		counts := slices.Repeat([]int64{1}, d.Jobs)
		for _, job := range d.deal(jobs, d.Jobs/5) {
			counts[job] = d.between(0, 3)
		}
		if copies, r.Quantities = sum(counts), counts; d.oneIn(2) {
			r.Quantities, r.MachinesPerJob = nil, counts
		}
	}
	if d.oneIn(5) {
		r.MoveCost = d.between(1, 10)
		for range copies {
			r.Start = append(r.Start, int(d.between(gap.Unassigned, int64(d.Machines-1))))
		}
	}
}
