package shape

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/flow"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// A countLimit is a hard row that counts all jobs on some machines.
type countLimit struct {
	machines    []int32
	least, most int64
}

// countLimits returns them, those with the fewest machines first.
func countLimits(m *model.Model) (rows []countLimit) {
	for k := 0; m.HasLimits() && k < len(m.Rules.Limits); k++ {
		l := &m.Rules.Limits[k]
		if l.Penalty > 0 || l.InUse || l.Weight != nil || l.Count != nil || len(l.Jobs) < m.Jobs {
			continue
		}
		first := len(rows)
		for g := range l.Most {
			rows = append(rows, countLimit{least: l.Least[g], most: l.Most[g]})
		}
		for i, g := range l.Group {
			if g != model.NoRow {
				rows[first+int(g)].machines = append(rows[first+int(g)].machines, int32(i))
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b countLimit) int { return cmp.Compare(len(a.machines), len(b.machines)) })
	return rows
}

// limitGroups adds to a network the most of each count limit whose machines nest with those of the
// earlier ones. A group that has P places left for jobs and may have C gets P − C dummy jobs, which
// cost nothing on any of its machines. A limit on all machines becomes one on the jobs that stay out.
func limitGroups(m *model.Model, n *flow.Network) {
	type group struct{ machines, dummies int }
	outermost, arcs := make([]*group, m.Machines), 0
	for _, row := range countLimits(m) {
		if len(row.machines) == m.Machines && m.Optional {
			n.Least[m.Machines] = max(n.Least[m.Machines], m.Jobs-int(min(max(0, row.most), int64(m.Jobs))))
			n.Most[m.Machines] = min(n.Most[m.Machines], max(1, m.Jobs-int(min(max(0, row.least), int64(m.Jobs)))))
			continue
		}
		// The groups that it meets lie within it if their machines add up to those of its own that are in one.
		this, inner, outside, places := &group{machines: len(row.machines)}, map[*group]bool{nil: true}, 0, 0
		for _, i := range row.machines {
			if g := outermost[i]; g != nil {
				if outside--; !inner[g] {
					inner[g], outside, this.dummies = true, outside+g.machines, this.dummies+g.dummies
				}
			}
			places += n.Most[i]
		}
		usable := slices.DeleteFunc(slices.Clone(row.machines), func(i int32) bool { return n.Most[i] == 0 })
		dummies := int(max(0, int64(places-this.dummies)-max(0, row.most)))
		if outside > 0 || arcs+dummies*len(usable) > mostRepeatedArcs {
			continue
		}
		for _, i := range row.machines {
			outermost[i] = this
		}
		this.dummies, arcs = this.dummies+dummies, arcs+dummies*len(usable)
		for range dummies {
			n.Machine, n.Cost = append(n.Machine, usable...), append(n.Cost, make([]int64, len(usable))...)
			n.First, n.Copies = append(n.First, int32(len(n.Cost))), append(n.Copies, 1)
		}
	}
}
