package coordinator

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"
	"strconv"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/coordinator/internal/dispatch"
	"github.com/gapsweep/gapsweep/coordinator/internal/hunt"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/shared/gap"
)

var errLabClosed = errors.New("the hunt was stopped")

// A queueLab is a hunt's lab, and the source of its tasks. The hunt runs as a coroutine, which
// waits in Try while the queue works on its round.
type queueLab struct {
	problem gap.Problem
	// steps are the reference, the algorithm that is hunted, and any rival.
	steps []*plan.Step
	// pause is the hunt's way to the queue, and resume the way back.
	pause  func(hunt.Round) bool
	resume func() (hunt.Round, bool)

	backlog dispatch.Backlog
	trials  []hunt.Trial
	// missing counts each trial's runs to come, and left those of all.
	missing  []int
	left     int
	deadline time.Time
	// judged is set once any trial has had a run of each algorithm.
	judged bool
	// Tasks below firstID are of rounds that ended without them. Their catalogs stay open meanwhile.
	firstID, nextID uint64
	catalogs        []*catalog.Catalog
	lanes           map[string]*laneLoad
	out             map[uint64]*laneLoad
}

// laneLoad tells how long a lane's tasks will take. The cost is 0 until the first result.
type laneLoad struct {
	slots, tasks int
	cost         time.Duration
}

func (s *sweep) withLab(ctx context.Context, steps []*plan.Step, machines, jobs int, use func(hunt.Lab) error) (err error) {
	for _, step := range steps {
		step.Long = false // on such small instances, nothing is
	}
	// A round's instances share objects, so the sample must fill one as a round would.
	const sampleNumbers, largeNumber = 1 << 16, 1 << 20
	row := [][]int64{slices.Repeat([]int64{largeNumber}, jobs)}
	in, err := gap.New(gap.Spec{Values: row, Weights: row, Capacities: make([]int64, machines)})
	if err != nil {
		return err
	}
	sample, err := catalogOf(slices.Repeat([]*gap.Instance{in}, 1+sampleNumbers/(2*machines*jobs)))
	if err != nil {
		return err
	}
	l := &queueLab{problem: s.Problem, steps: steps, lanes: map[string]*laneLoad{}, out: map[uint64]*laneLoad{}}
	var hunted error
	resume, stop := iter.Pull(func(pause func(hunt.Round) bool) {
		l.pause = pause
		hunted = use(l)
	})
	l.resume = resume
	err = s.dispatch(ctx, session{sample: &plan.Plan{Catalog: sample, Steps: steps}, source: l, log: s.log})
	stop()
	return cmp.Or(err, hunted, errors.Join(sample.Close(), l.closeCatalogs()))
}

func catalogOf(instances []*gap.Instance) (*catalog.Catalog, error) {
	c, err := catalog.New()
	if err != nil {
		return nil, err
	}
	for k := 0; err == nil && k < len(instances); k++ {
		err = c.Add(instances[k].WithName("instance-"+strconv.Itoa(k)), "")
	}
	if err = cmp.Or(err, c.Seal()); err != nil {
		return nil, cmp.Or(err, c.Close())
	}
	return c, nil
}

func (l *queueLab) closeCatalogs() (err error) {
	for _, c := range l.catalogs {
		err = errors.Join(err, c.Close())
	}
	l.catalogs = nil
	return err
}

// Try implements hunt.Lab.
func (l *queueLab) Try(round hunt.Round) ([]hunt.Trial, error) {
	if !l.pause(round) {
		return nil, errLabClosed
	}
	for k := range l.trials {
		l.trials[k].Cut = l.missing[k] > 0
	}
	return l.trials, nil
}

// Slots implements hunt.Lab.
func (l *queueLab) Slots() (slots int) {
	for _, lane := range l.lanes {
		slots = max(slots, lane.slots)
	}
	return slots
}

// Advance implements dispatch.Source.
func (l *queueLab) Advance() (done bool, err error) {
	if l.left > 0 && (!l.judged || time.Now().Before(l.deadline)) {
		return false, nil
	}
	if len(l.out) == 0 {
		if err := l.closeCatalogs(); err != nil {
			return false, err
		}
	}
	round, more := l.resume()
	if !more {
		return true, nil
	}
	return false, l.begin(round)
}

// begin orders each instance's tasks by seed, so that a trial which is cut has runs of every algorithm.
func (l *queueLab) begin(round hunt.Round) error {
	instances, err := catalogOf(round.Instances)
	if err != nil {
		return err
	}
	l.catalogs, l.backlog, l.firstID = append(l.catalogs, instances), dispatch.Backlog{}, l.nextID
	l.trials, l.missing = make([]hunt.Trial, instances.Len()), make([]int, instances.Len())
	l.left, l.deadline = 0, time.Now().Add(round.Allowance)
	add := func(instance int32, step *plan.Step, seed int64) {
		l.backlog.Add(plan.Task{ID: l.nextID, Catalog: instances, Instance: int(instance), Step: step, Seed: seed}, l.problem)
		l.nextID, l.left = l.nextID+1, l.left+1
		l.missing[instance]++
	}
	randomized := slices.DeleteFunc(slices.Clone(l.steps), func(step *plan.Step) bool { return step.Seeds == 0 })
	for _, instance := range instances.LargestFirst() {
		for _, step := range l.steps {
			if step.Seeds == 0 {
				add(instance, step, 0)
			}
		}
		for k := range round.Seeds * len(randomized) {
			add(instance, randomized[k%len(randomized)], round.SeedsBefore+1+int64(k/len(randomized)))
		}
	}
	return nil
}

// Next implements dispatch.Source. A task on the queue cannot be taken back, and would hold up
// the next round, so it gives out only those that should end by the deadline.
func (l *queueLab) Next(lane string, slots int) (plan.Task, bool) {
	load := l.lanes[lane]
	if load == nil {
		load = &laneLoad{}
		l.lanes[lane] = load
	}
	load.slots = slots
	turn := 1 + load.tasks/max(slots, 1)
	startsAtOnce, endsInTime := turn == 1, load.cost > 0 && time.Duration(turn)*load.cost <= time.Until(l.deadline)
	if !endsInTime && (!startsAtOnce || l.judged && load.cost > 0) {
		return plan.Task{}, false
	}
	task, found := l.backlog.Take(lane)
	if found {
		l.out[task.ID] = load
		load.tasks++
	}
	return task, found
}

// Enter implements dispatch.Source.
func (l *queueLab) Enter(settled dispatch.Settled) error {
	const memory = 8
	task, busy := settled.Task, max(settled.Result.Busy, time.Microsecond)
	load := l.out[task.ID]
	delete(l.out, task.ID)
	load.tasks--
	load.cost = cmp.Or(load.cost, busy)
	load.cost += (busy - load.cost) / memory
	if task.ID < l.firstID {
		return nil
	}
	trial, run := &l.trials[task.Instance], hunt.Run{Outcome: settled.Result.Outcome, Seed: task.Seed, Busy: busy}
	switch slices.Index(l.steps, task.Step) {
	case 0:
		trial.Optimum = run
	case 1:
		trial.Quarry = append(trial.Quarry, run)
	default:
		trial.Rival = append(trial.Rival, run)
	}
	const withoutRival = 2
	l.judged = l.judged || trial.CanBeJudged(len(l.steps) > withoutRival)
	l.left--
	l.missing[task.Instance]--
	return nil
}
