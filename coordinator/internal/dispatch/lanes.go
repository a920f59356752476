package dispatch

import (
	"iter"
	"slices"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Lanes lists the queue's lanes for a plan. Each task goes to the lowest level that reads it rightly.
func Lanes(p *plan.Plan, problem gap.Problem) (lanes []string) {
	used := map[queue.Level]bool{}
	for instance := range p.Catalog.Len() {
		used[instanceLevel(p.Catalog, problem, instance)] = true
	}
	for _, step := range p.Steps {
		for _, level := range []queue.Level{queue.Level1, queue.Level2, queue.Level3} {
			if lane := queue.LaneAt(step.Lane, max(level, stepLevel(step))); used[level] && !slices.Contains(lanes, lane) {
				lanes = append(lanes, lane)
			}
		}
	}
	return lanes
}

func instanceLevel(instances *catalog.Catalog, problem gap.Problem, instance int) queue.Level {
	if problem == gap.Makespan {
		return max(instances.Level(instance), queue.Level2)
	}
	return instances.Level(instance)
}

func stepLevel(step *plan.Step) queue.Level {
	if step.Lane == queue.BuiltinLane && queue.IsLaterAlgorithm(step.Algorithm) {
		return max(step.Level, queue.Level2)
	}
	return step.Level
}

func laneOf(task plan.Task, problem gap.Problem) string {
	return queue.LaneAt(task.Step.Lane, max(stepLevel(task.Step), instanceLevel(task.Catalog, problem, task.Instance)))
}

// missingIn yields the missing tasks of one of the queue's lanes.
func missingIn(p *plan.Plan, problem gap.Problem, lane string) iter.Seq[plan.Task] {
	plain, level := queue.SplitLane(lane)
	levels := make(map[*plan.Step]queue.Level, len(p.Steps))
	for _, step := range p.Steps {
		levels[step] = stepLevel(step)
	}
	return func(yield func(plan.Task) bool) {
		for task := range p.Missing(plain) {
			if max(levels[task.Step], instanceLevel(p.Catalog, problem, task.Instance)) == level && !yield(task) {
				return
			}
		}
	}
}
