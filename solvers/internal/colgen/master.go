package colgen

import (
	"cmp"
	"context"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
)

const (
	// minGain is the reduced cost that a column must beat to be added. It is above CLP's
	// tolerance of 1e-7, so that CLP is sure to take the column.
	minGain = 5e-7
	// gapTolerance is how near a solution's cost must come to the bound to count as optimal.
	gapTolerance = 1e-6
	// minShare is the value below which a variable is taken for CLP's noise.
	minShare = 1e-8
	// Columns out of the basis are dropped after this many solves, once there are too many.
	staleSolves = 5
)

// master is the restricted LP, in one warm CLP model. It has a row for each job and then
// one for each machine. Two changes of variables make it much easier, and change no answer:
//
//   - A column holds only its difference from its machine's base configuration, which takes
//     whatever share the machine's columns leave. That is a few entries in place of dozens.
//   - Costs are taken net of the Lagrangian prices, so the dual of a row that nothing
//     presses on is that price, and not some corner of the box.
type master struct {
	root    *lagrange.Node
	lp      clp.Model
	box     box
	bases   [][]int
	columns []column // in CLP's order, after the box's
	batch   clp.Batch
	duals   []float64
	offset  int64 // what the changes of variables took out of the objective
	solved  bool
}

type column struct {
	machine int
	jobs    []int
	cost    float64
	idle    int
}

func newMaster(root *lagrange.Node, start Solution) (*master, error) {
	m := &master{root: root, box: newBox(root), offset: root.Placed}
	rows := make([]clp.Range, len(root.Jobs), len(root.Jobs)+len(root.Bins))
	for j := range rows {
		rows[j] = clp.Range{Lower: 1, Upper: 1}
	}
	for _, price := range root.Prices {
		m.offset += price
	}
	for i, configurations := range start {
		base := slices.MaxFunc(configurations, func(a, b Configuration) int { return cmp.Compare(a.Share, b.Share) }).Jobs
		for _, j := range base {
			m.offset += m.netCost(i, j)
			rows[j] = clp.Range{Lower: rows[j].Lower - 1, Upper: rows[j].Upper - 1}
		}
		m.bases, rows = append(m.bases, base), append(rows, clp.Range{Lower: -clp.Infinity, Upper: 1})
	}
	lp, err := clp.New(rows)
	if err != nil {
		return nil, err
	}
	m.lp = lp
	m.box.addColumns(&m.batch)
	for i, configurations := range start {
		for _, configuration := range configurations {
			if !slices.Equal(configuration.Jobs, m.bases[i]) {
				m.add(i, configuration.Jobs)
			}
		}
	}
	return m, nil
}

func (m *master) close() { m.lp.Close() }

// differences shows visit each job that is in only one of jobs and the machine's base,
// with the sign of its entry in the column.
func (m *master) differences(machine int, jobs []int, visit func(job int, sign float64)) {
	for base := m.bases[machine]; len(base) > 0 || len(jobs) > 0; {
		switch {
		case len(base) == 0 || (len(jobs) > 0 && jobs[0] < base[0]):
			visit(jobs[0], 1)
			jobs = jobs[1:]
		case len(jobs) == 0 || base[0] < jobs[0]:
			visit(base[0], -1)
			base = base[1:]
		default:
			base, jobs = base[1:], jobs[1:]
		}
	}
}

func (m *master) netCost(machine, job int) int64 {
	bin := &m.root.Bins[machine]
	item, _ := slices.BinarySearch(bin.Job, int32(job))
	return bin.Cost[item] - m.root.Prices[job]
}

func (m *master) cost(machine int, jobs []int) float64 {
	var net int64
	m.differences(machine, jobs, func(job int, sign float64) { net += int64(sign) * m.netCost(machine, job) })
	return float64(net) / m.box.unit
}

// optimal reports whether the last solution is one of the true LP, and meets the bound.
func (m *master) optimal(bound int64) bool {
	return !m.box.binds(m.lp.Solution()) && m.lp.Objective()-float64(bound-m.offset)/m.box.unit <= gapTolerance
}

func (m *master) add(machine int, jobs []int) {
	cost := m.cost(machine, jobs)
	m.columns = append(m.columns, column{machine: machine, jobs: jobs, cost: cost})
	m.batch.Column(cost, clp.Range{Upper: clp.Infinity})
	m.differences(machine, jobs, m.batch.Entry)
	m.batch.Entry(len(m.root.Jobs)+machine, 1)
}

// offer adds a machine's packing if its reduced cost is negative. With π the duals of the jobs'
// rows and μ the machine's, that is cost − μ − Σ_{j∈packing} π_j + Σ_{j∈base} π_j.
func (m *master) offer(machine int, items []int) {
	jobs := jobsOf(&m.root.Bins[machine], items)
	reduced := m.cost(machine, jobs) - m.duals[len(m.root.Jobs)+machine]
	m.differences(machine, jobs, func(job int, sign float64) { reduced -= sign * m.duals[job] })
	known := func(c column) bool { return c.machine == machine && slices.Equal(c.jobs, jobs) }
	if reduced < -minGain && !slices.ContainsFunc(m.columns, known) {
		m.add(machine, jobs)
	}
}

func (m *master) solve(ctx context.Context) error {
	if err := m.lp.Add(&m.batch); err != nil {
		return err
	}
	simplex := m.lp.Primal
	if !m.solved {
		simplex, m.solved = m.lp.Dual, true
	}
	if err := simplex(ctx); err != nil {
		return err
	}
	m.duals = append(m.duals[:0], m.lp.Prices()...)
	return nil
}

// prices returns the duals of the jobs' rows as Lagrangian prices, u = û + π.
func (m *master) prices() []int64 {
	prices := make([]int64, len(m.root.Jobs))
	for j := range prices {
		price := float64(m.root.Prices[j]) + m.duals[j]*m.box.unit
		prices[j] = min(m.root.Skip[j], int64(max(price, -float64(m.root.Units.MaxPrice))))
	}
	return prices
}

func (m *master) solution() Solution {
	solution := make(Solution, len(m.bases))
	for c, share := range m.lp.Solution()[m.box.columns():] {
		if column := m.columns[c]; share > minShare {
			solution[column.machine] = append(solution[column.machine], Configuration{column.jobs, share})
		}
	}
	for i, base := range m.bases {
		left := 1.0
		for _, configuration := range solution[i] {
			left -= configuration.Share
		}
		if left > minShare {
			solution[i] = append(solution[i], Configuration{base, left})
		}
	}
	return solution
}

// grow readies the next solve, and reports whether one is needed: there are new columns,
// or there are none but the box binds.
func (m *master) grow() (more bool, err error) {
	if m.batch.Len() > 0 {
		return true, m.dropStale()
	}
	if !m.box.binds(m.lp.Solution()) {
		return false, nil
	}
	m.box.widen(m.lp.Solution())
	costs := m.box.costs()
	for _, column := range m.columns {
		costs = append(costs, column.cost)
	}
	return true, m.lp.SetCosts(costs)
}

func (m *master) dropStale() error {
	first, count := m.box.columns(), m.lp.Columns()-m.box.columns()
	// A basis has one column a row, so past two a row most columns only slow the pricing.
	crowded := count > 2*(len(m.root.Jobs)+len(m.bases))
	reduced := m.lp.ReducedCosts()[first:]
	var stale []int32
	kept := m.columns[:0]
	for c, column := range m.columns {
		column.idle++
		if c >= count || reduced[c] < minGain {
			column.idle = 0
		}
		if crowded && column.idle > staleSolves && !m.lp.Basic(first+c) {
			stale = append(stale, int32(first+c))
		} else {
			kept = append(kept, column)
		}
	}
	m.columns = kept
	return m.lp.Delete(stale)
}
