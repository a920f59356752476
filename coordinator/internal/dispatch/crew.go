package dispatch

import (
	"fmt"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/parameter"
)

const (
	// A worker is set aside once others have solved this many tasks that it failed.
	leastStrikes = 3
	// Each task that it solved before excuses one more failure in a row, up to this many.
	// A solver that fails at random on every host then sets none aside.
	mostCredit = 20
	// joinTime is how long a worker may take to join a new sweep and to say so.
	joinTime = 2 * queue.PresenceInterval
)

// A crew knows the workers of a sweep, and how each has fared with each algorithm.
type crew struct {
	sweep   string
	started time.Time
	members []queue.Member
	// reported has the workers that have sent this sweep a report.
	reported map[string]bool
	records  map[recordKey]*track
	aside    []queue.Aside
	// unfit says why a worker gets no tasks of some solver, by its name.
	unfit map[string]string
}

type recordKey struct {
	worker, algorithm string
}

// A track is one worker's record with one algorithm.
type track struct {
	solved int
	// streak counts its failures since it last solved a task, and strikes those that others solved.
	streak, strikes int
	lastFailure     string
}

func newCrew(sweep string) *crew {
	return &crew{sweep: sweep, started: time.Now(), reported: map[string]bool{}, records: map[recordKey]*track{}, unfit: map[string]string{}}
}

func (c *crew) track(worker string, step *plan.Step) *track {
	key := recordKey{worker, parameter.Solver(step.Algorithm)}
	t := c.records[key]
	if t == nil {
		t = &track{}
		c.records[key] = t
	}
	return t
}

func (c *crew) isAside(worker, lane string) bool {
	lane, _ = queue.SplitLane(lane)
	return slices.ContainsFunc(c.aside, func(a queue.Aside) bool { return a.Worker == worker && a.Lane == lane })
}

func (c *crew) serves(m queue.Member, lane string) bool {
	return m.Serves(lane) && !c.isAside(m.Host.Worker, lane)
}

// takesPart tells a worker of this sweep from one that is only connected.
func (c *crew) takesPart(m queue.Member) bool {
	return c.reported[m.Host.Worker] || m.Runs(c.sweep) || slices.Contains(m.Sweeps, c.sweep) && m.Trouble == ""
}

// others lists the workers that could run a task of the lane, apart from the given ones.
func (c *crew) others(lane string, tried []string) (workers []string) {
	early := time.Since(c.started) < joinTime
	for _, m := range c.members {
		if c.serves(m, lane) && (early || c.takesPart(m)) && !slices.Contains(tried, m.Host.Worker) {
			workers = append(workers, m.Host.Worker)
		}
	}
	return workers
}

func (c *crew) noteFailure(worker string, step *plan.Step, result queue.Result) {
	const longestQuote = 300 // the reason travels in every notice
	t := c.track(worker, step)
	t.streak++
	t.lastFailure = fmt.Sprintf("%s: %.*s", result.Status, longestQuote, result.Message)
}

// noteSolved takes a task that the given workers failed first, and returns those whom that sets aside.
func (c *crew) noteSolved(worker string, step *plan.Step, failedOn []string) []queue.Aside {
	own := c.track(worker, step)
	own.solved, own.streak, own.strikes = own.solved+1, 0, 0
	before := len(c.aside)
	for _, other := range failedOn {
		if other == worker || c.isAside(worker, step.Lane) || c.isAside(other, step.Lane) {
			continue
		}
		t := c.track(other, step)
		if t.strikes++; t.strikes >= leastStrikes && t.streak >= leastStrikes+min(t.solved, mostCredit) {
			c.aside = append(c.aside, queue.Aside{Worker: other, Lane: step.Lane, Reason: fmt.Sprintf(
				"it failed %d tasks of %s that other workers solved (%s)", t.strikes, step.Algorithm, t.lastFailure)})
		}
	}
	return c.aside[before:]
}
