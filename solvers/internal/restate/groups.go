package restate

import "slices"

// groups are the sets of jobs that stay together, numbered in the order of their first jobs.
// A job that is in no list is a group by itself.
type groups struct {
	of          []int32 // by job
	first, size []int   // by group
}

// newGroups joins lists that share a job, by union-find in which the lowest job is the root.
func newGroups(jobs int, together [][]int) groups {
	parent := make([]int, jobs)
	for j := range parent {
		parent[j] = j
	}
	root := func(j int) int {
		for ; parent[j] != j; j = parent[j] {
			parent[j] = parent[parent[j]]
		}
		return j
	}
	for _, list := range together {
		for _, j := range list {
			a, b := root(list[0]), root(j)
			parent[max(a, b)] = min(a, b)
		}
	}
	g := groups{of: make([]int32, jobs)}
	for j := range jobs {
		if first := root(j); first < j {
			g.of[j] = g.of[first]
		} else {
			g.of[j], g.first, g.size = int32(len(g.first)), append(g.first, j), append(g.size, 0)
		}
		g.size[g.of[j]]++
	}
	return g
}

func (g groups) count() int { return len(g.first) }

// apart restates lists of jobs as lists of groups. A group is torn if two of its own jobs
// must be apart: no machine can take it.
func (g groups) apart(lists [][]int) (restated [][]int32, torn []bool) {
	torn = make([]bool, g.count())
	for _, jobs := range lists {
		list := make([]int32, len(jobs))
		for k, j := range jobs {
			list[k] = g.of[j]
		}
		slices.Sort(list)
		for k := 1; k < len(list); k++ {
			torn[list[k]] = torn[list[k]] || list[k] == list[k-1]
		}
		list = slices.Compact(list)
		if len(list) > 1 {
			restated = append(restated, list)
		}
	}
	return restated, torn
}

// cover returns the groups of some jobs in increasing order, how many of those each has, and
// whether that is all its jobs.
func (g groups) cover(jobs []int) (covered []int32, counts []int64, whole bool) {
	all := make([]int32, len(jobs))
	for k, j := range jobs {
		all[k] = g.of[j]
	}
	slices.Sort(all)
	size := 0
	for k, group := range all {
		if k == 0 || group != all[k-1] {
			covered, counts, size = append(covered, group), append(counts, 0), size+g.size[group]
		}
		counts[len(counts)-1]++
	}
	return covered, counts, size == len(jobs)
}
