package model

import "math/rand/v2"

// jobIndex holds the pairs a second time, job by job: those of job j are
// pairs[first[j]:first[j+1]].
type jobIndex struct {
	pairs []Pair
	first []int
	// standsFor is nil if each machine has entries of its own. Otherwise only the first
	// of the machines that share a row has, and this lists them all under its number.
	standsFor [][]int32
	// full, if set, takes the place of all that: these rows list every job.
	full []*Row
}

// maxRepeatedPairs is the most entries, 24 MB, that the index spends on repeating shared
// rows. Reading a job's entries as they lie is about twice as fast as expanding them.
const maxRepeatedPairs = 1 << 20

// Full rows of more than maxCopiedPairs are read where they lie: a copy would take 100 MB, and cannot be stopped.
const maxCopiedPairs = 1 << 22

func (m *Model) buildIndex() *jobIndex {
	x := &jobIndex{}
	if m.Pairs() > maxCopiedPairs && m.Pairs() == m.Machines*m.Jobs && m.Repeats() == 0 {
		return &jobIndex{full: m.Rows}
	}
	// limits holds the heaviest weight that each machine's entries may have, or −1 if it has none.
	limits := m.Capacity
	if m.Repeats() > maxRepeatedPairs {
		limits, x.standsFor = make([]int64, m.Machines), make([][]int32, m.Machines)
		for _, group := range m.Alike() {
			for _, i := range group {
				limits[i] = -1
			}
			limits[group[0]], x.standsFor[group[0]] = m.largestCapacity(group), group
		}
	}
	x.first = make([]int, m.Jobs+1)
	for i, row := range m.Rows {
		for k := 0; k < len(row.Job) && limits[i] >= 0; k++ {
			if row.Weight[k] <= limits[i] {
				x.first[row.Job[k]+1]++
			}
		}
	}
	for j := range m.Jobs {
		x.first[j+1] += x.first[j]
	}
	x.fill(m.Rows, limits)
	return x
}

// jobsPerBlock entries of each machine are written before the next machine's, so that
// the places written to stay in the cache. Rows too short to gain are written whole.
const jobsPerBlock = 256

func (x *jobIndex) fill(rows []*Row, limits []int64) {
	jobs := len(x.first) - 1
	x.pairs = make([]Pair, x.first[jobs])
	block := jobsPerBlock
	if len(x.pairs) < len(rows)*(jobs/jobsPerBlock) {
		block = jobs
	}
	next, items := append([]int(nil), x.first...), make([]int, len(rows))
	for start := 0; start < jobs; start += block {
		for i, row := range rows {
			k := items[i]
			for ; limits[i] >= 0 && k < len(row.Job) && int(row.Job[k]) < start+block; k++ {
				if j := row.Job[k]; row.Weight[k] <= limits[i] {
					x.pairs[next[j]] = Pair{row.Cost[k], row.Weight[k], int32(i), int32(k)}
					next[j]++
				}
			}
			items[i] = k
		}
	}
}

// Columns reads a model job by job. It serves one goroutine.
type Columns struct {
	*jobIndex
	capacity []int64
	width    int // the most machines of a shared row that a job gets
	expanded []Pair
}

// Columns returns a reader. The first call builds the index that all readers share.
func (m *Model) Columns() *Columns { return m.SampledColumns(m.Machines) }

// SampledColumns returns a reader whose time follows the stored pairs. Where shared rows repeat
// very many pairs, it gives each job only so many machines of each row, spread evenly over them.
func (m *Model) SampledColumns(width int) *Columns {
	m.indexLock.Lock()
	defer m.indexLock.Unlock()
	if m.index == nil {
		m.index = m.buildIndex()
	}
	return &Columns{jobIndex: m.index, capacity: m.Capacity, width: width}
}

// DropIndex frees the index once its readers are gone. A later reader builds it again.
func (m *Model) DropIndex() {
	m.indexLock.Lock()
	defer m.indexLock.Unlock()
	m.index = nil
}

// Of returns the job's usable pairs by increasing machine, except that in a large model
// the machines that share a row come together. They are valid until the next call, and
// must not be changed.
func (c *Columns) Of(job int) []Pair {
	if c.full != nil {
		c.expanded = c.expanded[:0]
		for i, row := range c.full {
			if row.Weight[job] <= c.capacity[i] {
				c.expanded = append(c.expanded, Pair{row.Cost[job], row.Weight[job], int32(i), int32(job)})
			}
		}
		return c.expanded
	}
	pairs := c.pairs[c.first[job]:c.first[job+1]]
	if c.standsFor == nil {
		return pairs
	}
	c.expanded = c.expanded[:0]
	for _, pair := range pairs {
		group, end := c.standsFor[pair.Machine], len(c.expanded)+c.width
		place, step := 0, 1
		if len(group) > c.width {
			place, step = tour(job, len(group))
		}
		for k := 0; k < len(group) && len(c.expanded) < end; k++ {
			if i := group[place]; pair.Weight <= c.capacity[i] {
				c.expanded = append(c.expanded, Pair{pair.Cost, pair.Weight, i, pair.Item})
			}
			place += step
			if place >= len(group) {
				place -= len(group)
			}
		}
	}
	return c.expanded
}

// tour returns a job's own start and step for going round so many places. The step shares no
// factor with their number, so the tour meets each once.
func tour(job, places int) (start, step int) {
	var random rand.PCG
	random.Seed(uint64(job), 0)
	start, step = int(random.Uint64()%uint64(places)), 1+int(random.Uint64()%uint64(places-1))
	for GCD(int64(step), int64(places)) != 1 {
		step--
	}
	return start, step
}
