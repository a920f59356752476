package study

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
)

// maxGroups is the number of rows that a figure can show on a page.
const maxGroups = 20

// Group is a set of instances.
type Group struct {
	Name      string
	Instances int
	// Means holds each ranked algorithm's mean score, in the view's order.
	Means []float64
}

// byFamily groups the scored instances by family, in the sweep's order. If there are too
// many families, the smallest are pooled.
func (s *Study) byFamily() []Group {
	families, members := partition(s, func(in *dataset.Instance) string { return cmp.Or(in.Family, "no family") })
	if len(families) <= maxGroups {
		return s.groups(families, members)
	}
	largest := slices.Clone(families)
	slices.SortStableFunc(largest, func(a, b string) int { return cmp.Compare(len(members[b]), len(members[a])) })
	var rest []int
	for _, family := range largest[maxGroups-1:] {
		rest = append(rest, members[family]...)
	}
	families = slices.DeleteFunc(families, func(f string) bool { return !slices.Contains(largest[:maxGroups-1], f) })
	return append(s.groups(families, members), s.group(readable.Integer(len(largest)-len(families))+" other families", rest))
}

// bySize groups the scored instances by machines × jobs, or by ranges of jobs if there
// are too many sizes.
func (s *Study) bySize() []Group {
	type size struct{ machines, jobs int32 }
	var groups []Group
	sizes, members := partition(s, func(in *dataset.Instance) size { return size{in.Machines, in.Jobs} })
	if len(sizes) <= maxGroups {
		slices.SortFunc(sizes, func(a, b size) int {
			return cmp.Or(cmp.Compare(a.jobs, b.jobs), cmp.Compare(a.machines, b.machines))
		})
		for _, z := range sizes {
			groups = append(groups, s.group(fmt.Sprintf("%d × %d", z.machines, z.jobs), members[z]))
		}
		return groups
	}
	_, byDoubling := partition(s, func(in *dataset.Instance) int { return math.Ilogb(float64(max(1, in.Jobs))) })
	for _, power := range slices.Sorted(maps.Keys(byDoubling)) {
		groups = append(groups, s.group(strconv.Itoa(1<<power)+"–"+strconv.Itoa(2<<power-1)+" jobs", byDoubling[power]))
	}
	return groups
}

// partition sorts the instances that some ranked algorithm has a score on by their key.
func partition[K comparable](s *Study, key func(*dataset.Instance) K) (keys []K, members map[K][]int) {
	ranked := s.Of(Ranked)
	members = map[K][]int{}
	for k, in := range s.Data.Instances {
		if !slices.ContainsFunc(ranked, func(a *Algorithm) bool { return !math.IsNaN(a.scores[k]) }) {
			continue
		}
		own := key(in)
		if members[own] == nil {
			keys = append(keys, own)
		}
		members[own] = append(members[own], k)
	}
	return keys, members
}

func (s *Study) groups(names []string, members map[string][]int) []Group {
	groups := make([]Group, len(names))
	for k, name := range names {
		groups[k] = s.group(name, members[name])
	}
	return groups
}

func (s *Study) group(name string, instances []int) Group {
	group := Group{Name: name, Instances: len(instances)}
	for _, a := range s.Of(Ranked) {
		group.Means = append(group.Means, a.meanScoreOn(instances))
	}
	return group
}
