package model

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// cutLimits gives the part, whose rows are cut, what is left of each limit. It reports false if the
// held jobs break a hard one that no free job can mend.
func (c *cutter) cutLimits(held gap.Assignment) (possible bool) {
	groups, tables := map[*int32][]int32{}, map[*[]int64][][]int64{} // those that are shared stay so
	for k := range c.whole.Rules.Limits {
		whole := &c.whole.Rules.Limits[k]
		l := Limit{InUse: whole.InUse, Penalty: whole.Penalty}
		for place, j := range whole.Jobs {
			if c.local[j] >= 0 {
				l.Jobs = append(l.Jobs, c.local[j])
				if whole.Count != nil {
					l.Count = append(l.Count, whole.Count[place])
				}
			}
		}
		for row, sum := range c.whole.Sums(whole, held) {
			if l.Jobs != nil {
				l.Least, l.Most = append(l.Least, whole.Least[row]-sum), append(l.Most, whole.Most[row]-sum)
			} else if l.Penalty == 0 && whole.Excess(row, sum) > 0 {
				return false
			}
		}
		if l.Jobs == nil {
			continue
		}
		if groups[&whole.Group[0]] == nil {
			groups[&whole.Group[0]] = pick(whole.Group, c.machines)
		}
		l.Group = groups[&whole.Group[0]]
		if whole.InUse {
			l.Group = c.withoutUsed(whole, held)
		}
		if whole.Weight != nil {
			if tables[&whole.Weight[0]] == nil {
				tables[&whole.Weight[0]] = c.cutTable(whole.Weight)
			}
			l.Weight = tables[&whole.Weight[0]]
		}
		c.part.Rules.Limits = append(c.part.Rules.Limits, l)
	}
	return true
}

// withoutUsed returns the groups of the part's machines, less those that a held job has put in use.
func (c *cutter) withoutUsed(l *Limit, held gap.Assignment) []int32 {
	group := slices.Clone(l.Group)
	for _, j := range l.Jobs {
		if i := held[j]; i != gap.Unassigned {
			group[i] = NoRow
		}
	}
	return pick(group, c.machines)
}

func (c *cutter) cutTable(weights [][]int64) [][]int64 {
	table, cut := make([][]int64, len(c.machines)), map[*Row][]int64{}
	for k, i := range c.machines {
		row := c.part.Rows[k]
		if cut[row] == nil {
			cut[row] = make([]int64, len(row.Job))
			for item, j := range row.Job {
				from, _ := c.whole.Rows[i].Find(c.jobs[j])
				cut[row][item] = weights[i][from]
			}
		}
		table[k] = cut[row]
	}
	return table
}

// PartPrices returns those of the model's prices that belong to a Part.
func (m *Model) PartPrices(prices []float64, machines, jobs []int) (part []float64) {
	for r := range m.Resources() {
		for _, i := range machines {
			part = append(part, prices[r*m.Machines+i])
		}
	}
	var limits []int
	for k := 0; k < len(jobs) && len(prices) > m.Resources()*m.Machines; k++ {
		for _, member := range m.LimitsOf(jobs[k]) {
			limits = append(limits, int(member.Limit))
		}
	}
	slices.Sort(limits)
	for _, k := range slices.Compact(limits) {
		part = append(part, prices[m.FirstRow(k):m.FirstRow(k+1)]...)
	}
	return part
}
