package study

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
)

// The places of the two runs in a dataset.
const (
	oldRun = iota
	newRun
)

const listedDrops = 10

// Comparison is the difference between two runs.
type Comparison struct {
	// Algorithms have at least one task in both runs.
	Algorithms []*AlgorithmChange
	Matched    int
	// Drops are the tasks that lost the most α, the worst first.
	Drops []TaskChange

	data *dataset.Dataset
	// tasks counts each run's tasks, matched or not.
	tasks      [2]int
	references map[dataset.Kind]int
	// worseWithoutAlpha counts the worse answers that no mean shows.
	worseWithoutAlpha int
}

// Compare compares the two folders of a loaded dataset, the old one first.
func Compare(ctx context.Context, data *dataset.Dataset) (*Comparison, error) {
	c := &Comparison{data: data, references: map[dataset.Kind]int{}}
	algorithms := make([]*AlgorithmChange, len(data.Algorithms))
	var current *dataset.Instance
	err := data.EachTask(ctx, func(rows []*dataset.Row) error {
		task, matched := c.match(rows)
		if !matched {
			return nil
		}
		if task.New.On != current {
			current = task.New.On
			c.references[current.Reference.Kind()]++
		}
		if algorithms[task.New.Algorithm] == nil {
			algorithms[task.New.Algorithm] = &AlgorithmChange{Name: task.New.By.Name}
		}
		algorithms[task.New.Algorithm].add(task)
		c.noteLoss(task)
		return nil
	})
	if err != nil {
		return nil, err
	}
	c.Algorithms = slices.DeleteFunc(algorithms, func(a *AlgorithmChange) bool { return a == nil })
	finishChanges(c.Algorithms)
	return c, nil
}

func (c *Comparison) match(rows []*dataset.Row) (task TaskChange, matched bool) {
	var latest [2]*dataset.Row
	for _, row := range rows {
		latest[row.Folder] = row
	}
	for run, row := range latest {
		if row != nil {
			c.tasks[run]++
		}
	}
	if latest[oldRun] == nil || latest[newRun] == nil {
		return TaskChange{}, false
	}
	c.Matched++
	return TaskChange{c.data.Judge(latest[oldRun]), c.data.Judge(latest[newRun])}, true
}

func (c *Comparison) noteLoss(task TaskChange) {
	gain := task.Gain()
	if math.IsNaN(gain) && task.standingGain() == 0 && task.outcome() < 0 {
		c.worseWithoutAlpha++
	}
	if !(gain < 0) {
		return
	}
	c.Drops = append(c.Drops, task)
	slices.SortStableFunc(c.Drops, func(a, b TaskChange) int { return cmp.Compare(a.Gain(), b.Gain()) })
	c.Drops = c.Drops[:min(len(c.Drops), listedDrops)]
}
