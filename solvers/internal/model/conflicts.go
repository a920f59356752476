package model

import (
	"math/bits"
	"slices"
)

// Conflicts says which jobs must be apart. Where jobs are on many lists it has a matrix of bits,
// and otherwise it reads the lists.
type Conflicts struct {
	lists [][]int32 // by job
	count int       // of lists
	// rows is nil, or has a row for each job.
	rows    [][]uint64
	degrees []int
}

// A matrix is built from denseLists for a mean job, for up to maxMatrixJobs, which take 32 MB.
const denseLists, maxMatrixJobs = 4, 1 << 14

// NewConflicts indexes lists of jobs apart. It returns nil if there are none.
func NewConflicts(jobs int, apart [][]int32) *Conflicts {
	if len(apart) == 0 {
		return nil
	}
	c, entries := &Conflicts{lists: make([][]int32, jobs), count: len(apart)}, 0
	for list, members := range apart {
		for _, j := range members {
			c.lists[j], entries = append(c.lists[j], int32(list)), entries+1
		}
	}
	if entries < denseLists*jobs || jobs > maxMatrixJobs {
		return c
	}
	c.rows = slices.Collect(slices.Chunk(make([]uint64, jobs*(jobs/64+1)), jobs/64+1))
	set := make([]uint64, jobs/64+1)
	for _, members := range apart {
		clear(set)
		for _, j := range members {
			set[j/64] |= 1 << (j % 64)
		}
		for _, j := range members {
			for w, word := range set {
				c.rows[j][w] |= word
			}
		}
	}
	c.degrees = make([]int, jobs)
	for j, row := range c.rows {
		for _, word := range row {
			c.degrees[j] += bits.OnesCount64(word)
		}
	}
	return c
}

// Conflicts returns the index of Rules.Apart, or nil if that is empty.
func (m *Model) Conflicts() *Conflicts { return m.rulesByJob().conflicts }

// ListsOf returns the lists that a job is on, in increasing order. A number past the jobs is on none.
func (c *Conflicts) ListsOf(job int32) []int32 {
	if c == nil || int(job) >= len(c.lists) {
		return nil
	}
	return c.lists[job]
}

// Dense reports whether Between takes one look, which is then faster than reading a job's lists.
func (c *Conflicts) Dense() bool { return c != nil && c.rows != nil }

// Degree ranks a job by the number of its conflicts where those are dense. Otherwise it is 0.
func (c *Conflicts) Degree(job int32) int {
	if !c.Dense() || int(job) >= len(c.degrees) {
		return 0
	}
	return c.degrees[job]
}

// Between reports whether two jobs are on one list.
func (c *Conflicts) Between(a, b int32) bool {
	if c.Dense() {
		return c.rows[a][b>>6]>>(b&63)&1 != 0
	}
	return slices.ContainsFunc(c.ListsOf(a), func(list int32) bool { return slices.Contains(c.lists[b], list) })
}

// An IndependentSet holds jobs of which no two conflict. It is ready to use once Reset.
type IndependentSet struct {
	conflicts *Conflicts
	jobs      []int32 // those on a list
	marked    []bool  // by list, unless the conflicts are dense
}

// Reset empties the set. The conflicts may be nil.
func (s *IndependentSet) Reset(c *Conflicts) {
	for len(s.jobs) > 0 {
		s.Pop(s.jobs[len(s.jobs)-1])
	}
	if s.conflicts = c; c != nil && !c.Dense() && len(s.marked) < c.count {
		s.marked = make([]bool, c.count)
	}
}

// Admits reports whether a job conflicts with none in the set.
func (s *IndependentSet) Admits(job int32) bool {
	lists := s.conflicts.ListsOf(job)
	if len(lists) > 0 && s.conflicts.rows != nil {
		row := s.conflicts.rows[job]
		return !slices.ContainsFunc(s.jobs, func(held int32) bool { return row[held>>6]>>(held&63)&1 != 0 })
	}
	return !slices.ContainsFunc(lists, func(list int32) bool { return s.marked[list] })
}

// Push adds a job that the set admits.
func (s *IndependentSet) Push(job int32) {
	if len(s.conflicts.ListsOf(job)) > 0 {
		s.jobs = append(s.jobs, job)
		s.mark(job, true)
	}
}

// Pop undoes the last Push, which was of this job.
func (s *IndependentSet) Pop(job int32) {
	if len(s.conflicts.ListsOf(job)) > 0 {
		s.jobs = s.jobs[:len(s.jobs)-1]
		s.mark(job, false)
	}
}

func (s *IndependentSet) mark(job int32, held bool) {
	for k := 0; s.conflicts.rows == nil && k < len(s.conflicts.lists[job]); k++ {
		s.marked[s.conflicts.lists[job][k]] = held
	}
}
