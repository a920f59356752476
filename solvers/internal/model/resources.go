package model

// Resource is a machine's capacity, or one of its sides: the load, by Weight in the order
// of the machine's row, must be from Least to Most.
type Resource struct {
	Weight      []int64
	Least, Most int64
}

// Resources returns how many each machine has. Resource 0 is the capacity, and the sides
// follow. A list with an entry for each has resource r of machine i at r×Machines + i.
func (m *Model) Resources() int {
	if m.Rules == nil {
		return 1
	}
	return 1 + len(m.Rules.Sides)
}

// Resource returns one of a machine's resources.
func (m *Model) Resource(resource, machine int) Resource {
	if resource == 0 {
		return Resource{Weight: m.Rows[machine].Weight, Most: m.Capacity[machine]}
	}
	side := &m.Rules.Sides[resource-1]
	return Resource{Weight: side.Weight[machine], Least: side.Least[machine], Most: side.Most[machine]}
}

// Limit returns the limit that a price of the resource refers to: a positive price presses
// the load down to Most, and a negative one up to Least.
func (r Resource) Limit(price float64) int64 {
	if price < 0 {
		return r.Least
	}
	return r.Most
}

// OpeningCost returns what the machine costs if it has a job.
func (m *Model) OpeningCost(machine int) int64 {
	if m.Rules == nil || m.Rules.Opening == nil {
		return 0
	}
	return m.Rules.Opening[machine]
}

// Closable reports whether the machine may stay empty and gains by it: it then saves an
// opening cost, escapes a minimum, or is not counted by a limit on the machines in use.
func (m *Model) Closable(machine int) bool {
	for r := 1; r < m.Resources(); r++ {
		if m.Resource(r, machine).Least > 0 {
			return m.Rules.IfUsed != nil && m.Rules.IfUsed[machine]
		}
	}
	return m.OpeningCost(machine) > 0 || m.HasLimits() && m.rulesByJob().counted[machine]
}

// SideCharge returns the price of what an item of the machine's row weighs on its sides.
// The model must have rules.
func (m *Model) SideCharge(prices []float64, machine, item int) (charge float64) {
	for s := range m.Rules.Sides {
		if price := prices[(1+s)*m.Machines+machine]; price != 0 {
			charge += float64(price * float64(m.Rules.Sides[s].Weight[machine][item]))
		}
	}
	return charge
}
