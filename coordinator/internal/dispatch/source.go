package dispatch

import (
	"iter"

	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// A Source chooses a run's tasks, and may do so from the results so far. A sweep, a hunt, a
// spread proof and a race differ only in theirs.
type Source interface {
	// Advance comes first, and again after each report and several times a second. Once it is
	// done, the run ends without waiting for the tasks that are still out.
	Advance() (done bool, err error)
	// Next returns a task for a lane whose workers have so many slots, or false if there is none
	// for now. No two tasks of a run have one ID, since a result may come again much later.
	Next(lane string, slots int) (plan.Task, bool)
	// Enter takes the one result of a task, checked.
	Enter(Settled) error
}

// Settled is a task with its result.
type Settled struct {
	Task     plan.Task
	Name     string
	Instance *gap.Instance
	Result   queue.Result
	Host     outcome.Host
}

// Planned is the source of a plan's missing tasks. It must be closed.
type Planned struct {
	next  map[string]func() (plan.Task, bool)
	stops []func()
	left  int
	enter func(Settled) error
}

// NewPlanned passes each result to enter.
func NewPlanned(p *plan.Plan, problem gap.Problem, enter func(Settled) error) *Planned {
	results, references := p.CountMissing()
	s := &Planned{next: map[string]func() (plan.Task, bool){}, left: results + references, enter: enter}
	for _, lane := range Lanes(p, problem) {
		next, stop := iter.Pull(missingIn(p, problem, lane))
		s.next[lane], s.stops = next, append(s.stops, stop)
	}
	return s
}

// Advance implements Source.
func (s *Planned) Advance() (done bool, err error) { return s.left == 0, nil }

// Next implements Source.
func (s *Planned) Next(lane string, _ int) (plan.Task, bool) {
	if next := s.next[lane]; next != nil {
		return next()
	}
	return plan.Task{}, false
}

// Enter implements Source.
func (s *Planned) Enter(settled Settled) error {
	s.left--
	return s.enter(settled)
}

// Close lets go of the plan.
func (s *Planned) Close() {
	for _, stop := range s.stops {
		stop()
	}
}

// A Backlog holds the tasks that a source has chosen and not yet given out, by lane.
type Backlog map[string][]plan.Task

// Add puts a task behind the others of its lane.
func (b Backlog) Add(task plan.Task, problem gap.Problem) {
	lane := laneOf(task, problem)
	b[lane] = append(b[lane], task)
}

// Take removes a lane's first task.
func (b Backlog) Take(lane string) (plan.Task, bool) {
	tasks := b[lane]
	if len(tasks) == 0 {
		return plan.Task{}, false
	}
	b[lane] = tasks[1:]
	return tasks[0], true
}
