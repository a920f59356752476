package evaluator

import (
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// conflicts holds the lists of jobs apart. A list is a row on each machine, but so few of those hold a
// job that it is cheaper to look at a machine's jobs. Two that conflict there cost the sum of their
// penalties, times a factor that all jobs share.
type conflicts struct {
	index        *model.Conflicts
	penalties    []float64 // by job
	factor, unit float64
	// clashes counts, by job, those on its machine that it conflicts with.
	clashes []int32
	total   int
}

func newConflicts(m *model.Model) *conflicts {
	if m.Conflicts() == nil {
		return nil
	}
	return &conflicts{index: m.Conflicts(), penalties: make([]float64, m.Jobs), clashes: make([]int32, m.Jobs)}
}

// between returns what it costs if two jobs share a machine.
func (c *conflicts) between(job, other int) float64 {
	if job == other || !c.index.Between(int32(job), int32(other)) {
		return 0
	}
	return c.factor * (c.penalties[job] + c.penalties[other])
}

// membersFor returns the jobs on a pair's machine, unless none of them can conflict with the given one.
func (c *conflicts) membersFor(e *Evaluator, job int, p Pair) []Member {
	if e.isOut(p) || len(c.index.ListsOf(int32(job))) == 0 {
		return nil
	}
	members := e.machines[p.Machine].members
	e.Work += workPerRow * work.Units(len(members))
	return members
}

// on returns a job's penalties if it is on a pair.
func (c *conflicts) on(e *Evaluator, job int, p Pair) (sum float64) {
	for _, member := range c.membersFor(e, job, p) {
		sum += c.between(job, member.Job)
	}
	return sum
}

// paid returns a job's penalties where it is.
func (c *conflicts) paid(e *Evaluator, job int) float64 {
	if c.clashes[job] == 0 {
		return 0
	}
	return c.on(e, job, e.at[job])
}

func (c *conflicts) admit(e *Evaluator, job int, p Pair) bool {
	for _, member := range c.membersFor(e, job, p) {
		if c.index.Between(int32(job), int32(member.Job)) {
			return false
		}
	}
	return true
}

func (c *conflicts) count(e *Evaluator, job int, p Pair, sign int) {
	for _, member := range c.membersFor(e, job, p) {
		if other := member.Job; other != job && c.index.Between(int32(job), int32(other)) {
			c.clashes[job], c.clashes[other] = c.clashes[job]+int32(sign), c.clashes[other]+int32(sign)
			c.total, e.broken = c.total+sign, e.broken+sign
		}
	}
}

// commonRise is the part of a rise that all jobs get. Where conflicts are many, a job would else go
// from one to another whose penalty is still low.
const commonRise = 0.3

func (c *conflicts) raise(e *Evaluator, rise func() float64, wake func(job int)) {
	if c.total == 0 {
		return
	}
	c.factor = scaled(c.factor, 1+float64(commonRise*(rise()-1)))
	for job, clashes := range c.clashes {
		if clashes > 0 {
			c.penalties[job] = scaled(c.penalties[job], rise())
			wake(job)
		}
	}
	e.Work += work.Units(len(c.clashes))
}
