// Package plan numbers the tasks of a sweep, and lists those still missing in the order
// in which they should run. It keeps one bit a task.
package plan

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/spread/piece"
)

// Step is what one algorithm does on each instance.
type Step struct {
	// Algorithm is the name of the setting, and Parameters has all its values.
	Algorithm  string
	Parameters parameter.Values
	// Solver is shared by the steps of its settings. It is nil for a reference, and for a piece of a proof.
	Solver *runfolder.Solver
	Lane   string
	// Level is the least that a worker must have, whatever the instance.
	Level queue.Level
	// Seeds is 0 for a deterministic algorithm.
	Seeds     int
	TimeLimit time.Duration
	CPULimit  time.Duration
	// Reference steps only find the value that α is taken against.
	Reference bool
	// Relaxes allows an answer that overloads each machine by one job.
	Relaxes bool
	// Long steps may well use their whole time limit, so they run before all others.
	Long bool
	// SharedLP names the LP, if any, that a slot solves once for an instance's tasks of all such steps.
	SharedLP string

	first int // the position of its first task among an instance's tasks
}

// Build returns the build of a command, as far as it is known, and nil for a registered algorithm.
func (s *Step) Build() *builds.Digest {
	if s.Solver == nil {
		return nil
	}
	return s.Solver.Digest
}

func (s *Step) tasks() int { return max(s.Seeds, 1) }

// Task is one solve.
type Task struct {
	ID uint64
	// Instance is its number in the Catalog.
	Catalog  *catalog.Catalog
	Instance int
	Step     *Step
	// Seed is 0 for a deterministic algorithm.
	Seed int64
	// Piece, if set, is the piece of a proof that the task does.
	Piece *piece.Task
}

// Plan is the tasks of a sweep.
type Plan struct {
	Catalog *catalog.Catalog
	Steps   []*Step

	perInstance int
	settled     []uint64 // a bit a task
}

const maxTasks = 1_000_000_000

// New plans each step on each instance.
func New(instances *catalog.Catalog, steps []*Step) (*Plan, error) {
	p := &Plan{Catalog: instances, Steps: steps}
	for _, step := range steps {
		step.first = p.perInstance
		p.perInstance += step.tasks()
	}
	tasks := instances.Len() * p.perInstance
	if tasks > maxTasks {
		return nil, fmt.Errorf("the sweep has %d tasks, and the limit is %d: split it", tasks, maxTasks)
	}
	p.settled = make([]uint64, tasks/64+1)
	return p, nil
}

func (p *Plan) task(instance int, step *Step, position int) Task {
	task := Task{ID: uint64(instance*p.perInstance + step.first + position), Catalog: p.Catalog, Instance: instance, Step: step}
	if step.Seeds > 0 {
		task.Seed = int64(position + 1)
	}
	return task
}

// Find returns the task that a journal's line on the given instance answers, if the plan has it.
func (p *Plan) Find(instance int, result runfolder.Result, reference bool) (Task, bool) {
	for _, step := range p.Steps {
		switch {
		case step.Algorithm != result.Algorithm || step.Reference != reference:
		case result.Seed == nil && step.Seeds == 0:
			return p.task(instance, step, 0), true
		case result.Seed != nil && *result.Seed > 0 && *result.Seed <= int64(step.Seeds):
			return p.task(instance, step, int(*result.Seed-1)), true
		}
	}
	return Task{}, false
}

// Settle takes a task off the missing ones, and reports whether it was among them.
func (p *Plan) Settle(task Task) bool {
	missing := p.IsMissing(task)
	p.settled[task.ID/64] |= 1 << (task.ID % 64)
	return missing
}

// IsMissing reports whether the task is still to be run.
func (p *Plan) IsMissing(task Task) bool {
	return p.settled[task.ID/64]&(1<<(task.ID%64)) == 0
}

// SkipReference settles the reference task of an instance that needs none.
func (p *Plan) SkipReference(instance int) {
	for _, step := range p.Steps {
		if step.Reference {
			p.Settle(p.task(instance, step, 0))
		}
	}
}

// Lanes lists the lanes that the steps use.
func (p *Plan) Lanes() []string {
	var lanes []string
	for _, step := range p.Steps {
		if !slices.Contains(lanes, step.Lane) {
			lanes = append(lanes, step.Lane)
		}
	}
	return lanes
}

// Solvers returns those of the steps, by name.
func (p *Plan) Solvers() map[string]*runfolder.Solver {
	solvers := map[string]*runfolder.Solver{}
	for _, step := range p.Steps {
		if step.Solver != nil {
			solvers[step.Solver.Name] = step.Solver
		}
	}
	return solvers
}

// CountMissing counts the missing tasks: those that give results, and those that find references.
func (p *Plan) CountMissing() (results, references int) {
	for _, lane := range p.Lanes() {
		for task := range p.Missing(lane) {
			if task.Step.Reference {
				references++
			} else {
				results++
			}
		}
	}
	return results, references
}

// Missing yields a lane's missing tasks, the expensive ones first, so that no long task
// starts when the other slots are running out of work.
func (p *Plan) Missing(lane string) iter.Seq[Task] {
	return func(yield func(Task) bool) {
		for _, long := range []bool{true, false} {
			steps := slices.DeleteFunc(slices.Clone(p.Steps), func(s *Step) bool { return s.Lane != lane || s.Long != long })
			for _, instance := range p.Catalog.LargestFirst() {
				if !p.yieldMissing(int(instance), steps, yield) {
					return
				}
			}
		}
	}
}

func (p *Plan) yieldMissing(instance int, steps []*Step, yield func(Task) bool) bool {
	for _, step := range steps {
		for position := range step.tasks() {
			if task := p.task(instance, step, position); p.IsMissing(task) && !yield(task) {
				return false
			}
		}
	}
	return true
}
