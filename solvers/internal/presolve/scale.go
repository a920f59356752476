package presolve

import (
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// scaleDown rounds each machine's limits in to multiples of its weights' common factor, which
// its load is too. It then divides each resource by the factor that all machines share.
func (p *presolver) scaleDown() {
	groups := p.Alike()
	for r := range p.Resources() {
		var shared int64
		for _, group := range groups {
			var factor int64
			weights := p.Resource(r, int(group[0])).Weight
			for k := 0; k < len(weights) && factor != 1; k++ {
				factor, p.work = model.GCD(factor, weights[k]), p.work+4*work.PerItem
			}
			if shared = model.GCD(shared, factor); factor > 1 {
				p.mapLimits(r, group, func(least, most int64) (int64, int64) {
					return least + (factor-least%factor)%factor, most - most%factor
				})
			}
		}
		for g := 0; shared > 1 && g < len(groups); g++ {
			p.divide(r, groups[g], shared)
		}
	}
}

func (p *presolver) mapLimits(resource int, machines []int32, change func(least, most int64) (int64, int64)) {
	for _, i := range machines {
		old := p.Resource(resource, int(i))
		least, most := change(old.Least, old.Most)
		if p.changed = p.changed || least != old.Least || most != old.Most; resource == 0 {
			p.Capacity[i] = most
		} else {
			side := &p.Rules.Sides[resource-1]
			side.Least[i], side.Most[i] = least, most
		}
	}
}

// divide divides a resource of machines that share a row.
func (p *presolver) divide(resource int, machines []int32, factor int64) {
	old, first := p.Resource(resource, int(machines[0])).Weight, p.Rows[machines[0]]
	weights := make([]int64, len(old))
	for k, weight := range old {
		weights[k] = weight / factor
	}
	row := &model.Row{Job: first.Job, Cost: first.Cost, Weight: weights}
	for _, i := range machines {
		if resource == 0 {
			p.Rows[i] = row
		} else {
			p.Rules.Sides[resource-1].Weight[i] = weights
		}
	}
	p.changed = true
	p.mapLimits(resource, machines, func(least, most int64) (int64, int64) {
		return least/factor + min(1, least%factor), most / factor
	})
}
