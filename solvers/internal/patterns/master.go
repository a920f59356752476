package patterns

import (
	"context"
	"errors"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// master is the restricted LP, in one CLP model that stays warm from node to node. It has a
// row for each kind, and then one for each group that there may be. Its first columns make
// up for a shortfall in each row, at a penalty. The next drop a job of each kind from a
// pattern, which keeps its price from falling below its cheapest cost. Then come the patterns.
type master struct {
	*problem
	lp      clp.Model
	rows    int
	columns []*column
	known   map[uint64]bool
	batch   clp.Batch
	penalty float64
	// droppable says, by kind, whether a pattern stays one without such a job.
	droppable []bool
	moved     bool // whether limits have changed since the last solve
	solves    int
	duals     []float64
	work      work.Units
}

type column struct {
	use
	group    int32
	lastUsed int // the last solve that gave it a share
}

// A share is a column with its value in the LP.
type share struct {
	*column
	value float64
}

// noise is the distance from a whole number that is put down to CLP's tolerances.
const noise = 1e-6

// spareGroups is the number of machines that branches can set apart from their like. Each costs a row.
const spareGroups = 48

func newMaster(p *problem) (*master, error) {
	m := &master{problem: p, known: map[uint64]bool{}, droppable: make([]bool, len(p.kinds))}
	m.rows = len(p.kinds) + min(p.model.Machines, len(p.types)+spareGroups)
	var err error
	m.lp, err = clp.New(make([]clp.Range, m.rows))
	if err != nil {
		return nil, err
	}
	for r := range m.rows + len(p.kinds) {
		m.batch.Column(0, clp.Range{Upper: clp.Infinity})
		m.batch.Entry(r%m.rows, float64(1-r/m.rows*2))
	}
	return m, m.lp.Add(&m.batch)
}

func (m *master) firstPattern() int { return m.rows + len(m.kinds) }

// unit is the cost that is 1 to CLP, whose tolerances are absolute.
func (m *master) unit() float64 { return max(1, float64(m.largest)/1000) }

func (m *master) setPenalty(penalty float64) error {
	if penalty == m.penalty {
		return nil
	}
	m.penalty = penalty
	costs := slices.Repeat([]float64{penalty / m.unit()}, m.rows)
	for _, cost := range m.cheapest {
		costs = append(costs, -float64(cost)/m.unit())
	}
	for _, c := range m.columns {
		costs = append(costs, float64(m.types[c.machineType].costOf(c.pattern))/m.unit())
	}
	return errors.Join(m.lp.Add(&m.batch), m.lp.SetCosts(costs))
}

// moveTo sets the limits of rows and columns to those of a node.
func (m *master) moveTo(n *node) error {
	rows, columns := make([]clp.Range, m.rows), make([]clp.Range, m.firstPattern()+len(m.columns))
	for k, take := range n.take {
		rows[k], m.droppable[k] = clp.Range{Lower: float64(take.least), Upper: float64(take.most)}, !m.minimums
	}
	for g, group := range n.groups {
		rows[len(m.kinds)+g] = clp.Range{Lower: float64(group.open.least), Upper: float64(group.open.most)}
		for _, l := range group.limits {
			m.droppable[l.kind] = m.droppable[l.kind] && l.least == 0
		}
	}
	for c := range columns {
		var allowed bool
		switch {
		case c < m.rows:
			allowed = rows[c].Lower > 0
		case c < m.firstPattern():
			allowed = m.droppable[c-m.rows]
		default:
			allowed = m.suits(n, m.columns[c-m.firstPattern()])
		}
		if allowed {
			columns[c].Upper = clp.Infinity
		}
	}
	m.moved = m.solves > 0
	m.work += 10 * work.Items(len(columns))
	return errors.Join(m.lp.Add(&m.batch), m.lp.SetRows(rows), m.lp.SetColumns(columns))
}

// suits reports whether a node allows a column. One that holds kinds which are all gone still serves for the rest.
func (m *master) suits(n *node, c *column) bool {
	if int(c.group) >= len(n.groups) {
		return false
	}
	g := &n.groups[c.group]
	return g.machineType == c.machineType && g.open.most > 0 && g.admits(c.pattern) && !slices.ContainsFunc(c.pattern, func(e entry) bool {
		most := n.take[e.kind].most
		return e.count > most && (most > 0 || !m.droppable[e.kind])
	})
}

// fingerprint tells columns apart. A clash only keeps a column out, which no bound relies on.
func (c *column) fingerprint() uint64 {
	hash := uint64(c.group)<<32 | uint64(c.machineType) + 1
	for _, e := range c.pattern {
		hash = mix(hash, uint64(e.kind)<<32+uint64(e.count))
	}
	return hash
}

func mix(hash, word uint64) uint64 {
	const multiplier = 0x9e3779b97f4a7c15
	return (hash^hash>>29)*multiplier + word
}

// add takes a column unless it has it already.
func (m *master) add(c *column) {
	if m.known[c.fingerprint()] {
		return
	}
	m.known[c.fingerprint()], c.lastUsed, m.columns = true, m.solves, append(m.columns, c)
	m.batch.Column(float64(m.types[c.machineType].costOf(c.pattern))/m.unit(), clp.Range{Upper: clp.Infinity})
	for _, e := range c.pattern {
		m.batch.Entry(int(e.kind), float64(e.count))
	}
	m.batch.Entry(len(m.kinds)+int(c.group), 1)
}

// improves reports whether a column's reduced cost is clearly negative.
func (m *master) improves(c *column) bool {
	reduced := float64(m.types[c.machineType].costOf(c.pattern)) - m.duals[len(m.kinds)+int(c.group)]
	for _, e := range c.pattern {
		reduced -= float64(float64(e.count) * m.duals[e.kind])
	}
	return reduced < -noise*m.unit()
}

// Measured: what CLP spends on each row and column, to start a solve and on each pivot.
const (
	workPerSolve     = 60_000
	startWorkPerLine = 120
	pivotWorkPerLine = 20
)

func (m *master) solve(ctx context.Context) error {
	simplex := m.lp.Primal
	if m.moved {
		simplex, m.moved = m.lp.Dual, false
	}
	if err := errors.Join(m.lp.Add(&m.batch), m.dropStale()); err != nil {
		return err
	}
	if err := simplex(ctx); err != nil {
		return err
	}
	m.solves++
	m.work += work.Units(workPerSolve + (m.rows+m.lp.Columns())*(startWorkPerLine+pivotWorkPerLine*m.lp.Pivots()))
	m.duals = m.duals[:0]
	for _, dual := range m.lp.Prices() {
		m.duals = append(m.duals, dual*m.unit())
	}
	for c, value := range m.lp.Solution()[m.firstPattern():] {
		if value > noise {
			m.columns[c].lastUsed = m.solves
		}
	}
	return nil
}

// dropStale keeps the columns to a few for each row, since all of them slow every pivot.
func (m *master) dropStale() error {
	kept := 100 + 3*m.rows
	if len(m.columns) < kept*3/2 {
		return nil
	}
	ages := make([]int, len(m.columns))
	for c, column := range m.columns {
		ages[c] = m.solves - column.lastUsed
	}
	// A column must get a few solves in which to enter, or pricing could go round in circles.
	const grace = 3
	oldest := max(grace, slices.Sorted(slices.Values(ages))[kept])
	var stale []int32
	columns := m.columns[:0]
	for c, column := range m.columns {
		if ages[c] >= oldest && !m.lp.Basic(m.firstPattern()+c) {
			stale = append(stale, int32(m.firstPattern()+c))
			delete(m.known, column.fingerprint())
		} else {
			columns = append(columns, column)
		}
	}
	m.columns = columns
	return m.lp.Delete(stale)
}

func (m *master) objective() float64 { return m.lp.Objective() * m.unit() }

func (m *master) fallsShort() bool { return slices.Max(m.lp.Solution()[:m.rows]) > noise }

// A relaxed solution is the LP's.
type relaxed struct {
	shares []share
	placed []float64 // by kind
}

func (m *master) relaxed() relaxed {
	values := m.lp.Solution()
	r := relaxed{placed: make([]float64, len(m.kinds))}
	for k := range r.placed {
		r.placed[k] = -values[m.rows+k]
	}
	for c, value := range values[m.firstPattern():] {
		if value > noise {
			r.shares = append(r.shares, share{m.columns[c], value})
			for _, e := range m.columns[c].pattern {
				r.placed[e.kind] += float64(value * float64(e.count))
			}
		}
	}
	return r
}
