// Package shuffle renumbers an instance's jobs at random.
package shuffle

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Places gives each job's new number.
type Places []int

// There restates a plan for the shuffled instance.
func (p Places) There(plan gap.Assignment) gap.Assignment { return moved(plan, p) }

// Back undoes There.
func (p Places) Back(plan gap.Assignment) gap.Assignment {
	back := slices.Clone(plan)
	for job := range plan {
		back[job] = plan[p[job]]
	}
	return back
}

func moved[List ~[]T, T int | int64 | string](list List, places Places) List {
	result := slices.Clone(list)
	for k, entry := range list {
		result[places[k]] = entry
	}
	return result
}

// Jobs returns the instance with its jobs in a random order, and the places of their copies.
func Jobs(in *gap.Instance, random *rand.Rand) (*gap.Instance, Places, error) {
	spec := in.CompactSpec()
	places := Places(random.Perm(spec.Jobs))
	copies := ranks(in.Jobs(), func(job int) int { return places[in.Origin(job)] })
	spec.JobNames, spec.JobAttributes = moved(spec.JobNames, places), nil
	movePairs(in, &spec, places)
	r := &spec.Rules
	for _, byJob := range []*[]int64{&r.Quantities, &r.MachinesPerJob, &r.MoveCosts, &r.UnassignedCosts} {
		*byJob = moved(*byJob, places)
	}
	pinned := map[int]int{}
	for job, machine := range r.Pinned {
		pinned[places[job]] = machine
	}
	r.Pinned, r.Start = pinned, copies.There(r.Start)
	lists := slices.Concat(r.Together, r.Apart)
	for _, limit := range r.Limits {
		lists = append(lists, limit.Jobs)
	}
	done := map[*int]bool{} // limits share their lists
	for _, list := range lists {
		if len(list) > 0 && !done[&list[0]] {
			done[&list[0]] = true
			for k, job := range list {
				list[k] = places[job]
			}
		}
	}
	shuffled, err := gap.New(spec)
	return shuffled, copies, err
}

// ranks returns the place of each number below count when they are sorted by a key.
func ranks(count int, key func(int) int) Places {
	order := make([]int, count)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(key(a), key(b)) })
	places := make(Places, count)
	for place, k := range order {
		places[k] = place
	}
	return places
}

func movePairs(in *gap.Instance, spec *gap.Spec, places Places) {
	tables := [][][]int64{spec.Weights}
	if spec.Values != nil {
		tables = append(tables, spec.Values)
	}
	for _, resource := range spec.Rules.Resources {
		tables = append(tables, resource.Weights)
	}
	for i := range in.Machines() {
		if first := in.FirstAlike(i); first < i {
			for _, table := range tables {
				table[i] = table[first]
			}
			if spec.Listed != nil {
				spec.Listed[i] = spec.Listed[first]
			}
			continue
		}
		inRow := places
		if spec.Listed != nil {
			listed := spec.Listed[i]
			inRow = ranks(len(listed), func(k int) int { return places[listed[k]] })
			spec.Listed[i] = make([]int32, len(listed))
			for k, job := range listed {
				spec.Listed[i][inRow[k]] = int32(places[job])
			}
		}
		for _, table := range tables {
			table[i] = moved(table[i], inRow)
		}
	}
}
