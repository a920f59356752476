// Package race tunes a solver's parameters by iterated racing, after López-Ibáñez and others
// (2016). All settings run on the same pairs of instance and seed, in one order. Those that a paired
// test shows to lose get no more, and new ones are drawn near the survivors. It neither solves nor sends.
//
// It departs from that paper so that workers never wait: its iterations are short and overlap.
// Each chooses some tasks from the results of all but the last tasks before it. How many those are
// depends on the budget alone, so the order in which results come changes nothing.
package race

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

// Config describes a race. Its tasks depend only on this and on their results.
type Config struct {
	Space parameter.Space
	// Instances is their number. Unless the solver is Randomized, a setting runs once on each.
	Instances  int
	Randomized bool
	// Budgets has the most tasks, and then each larger number that a finished race goes on to.
	Budgets []int
	Seed    int64
	// Ahead is the most tasks that are chosen ahead of their results, or 0 to go by the budget.
	Ahead int
	Judge Judge
}

// Task is one run of a setting. Tasks are numbered from 0, and Seed is 0 unless the solver is randomized.
type Task struct {
	Number   int
	Values   parameter.Values
	Instance int
	Seed     int64
}

// A setting has run, or will, on the first pairs.
type setting struct {
	values parameter.Values
	point  point
	// chosen counts its tasks, and runs has the results that the race has looked at.
	chosen int
	runs   []Run

	// These are as of the last ranking.
	losses         []float64
	mean, estimate float64
	dropped        bool
	// works is true if any run gave a solution. failures counts those that did not, and risk is their share nearby.
	works    bool
	failures int
	risk     float64
}

type entry struct {
	setting *setting
	pair    int
	run     *Run
}

// Race is not safe for concurrent use.
type Race struct {
	Config
	random *rand.Rand
	// order is that of the instances among the pairs.
	order    []int
	settings []*setting // the default first
	byName   map[string]*setting
	model    *model

	// Of the tasks, so many were given out, and so many looked at. The next iteration waits for those before due.
	tasks            []entry
	given, seen, due int
	// winner is set when racing ends, while the ablation may still run.
	winner *setting
}

// New begins a race.
func New(config Config) *Race {
	r := &Race{Config: config, random: rand.New(rand.NewPCG(uint64(config.Seed), 0)), byName: map[string]*setting{}}
	r.Judge.Best = slices.Clone(r.Judge.Best)
	r.model = newModel(r.Space, r.Judge.failure())
	r.order = r.random.Perm(r.Instances)
	r.extend(r.settingOf(r.Space.Defaults()), r.firstTest())
	r.advance()
	return r
}

// Next returns a task, or false if there is none until more results have come.
func (r *Race) Next() (Task, bool) {
	if r.given == len(r.tasks) {
		return Task{}, false
	}
	e := r.tasks[r.given]
	task := Task{Number: r.given, Values: e.setting.values, Instance: r.instanceOf(e.pair)}
	if r.Randomized {
		task.Seed = int64(e.pair + 1)
	}
	r.given++
	return task, true
}

// Enter takes the result of a task.
func (r *Race) Enter(number int, run Run) {
	r.tasks[number].run = &run
	r.advance()
}

// Winner returns the best setting once that is settled, which may be before the last tasks have ended.
func (r *Race) Winner() (parameter.Values, bool) {
	if r.winner == nil || len(r.Budgets) > 1 {
		return nil, false
	}
	return r.winner.values, true
}

func (r *Race) advance() {
	for {
		for ; r.seen < r.due && r.tasks[r.seen].run != nil; r.seen++ {
			e := r.tasks[r.seen]
			e.setting.runs = append(e.setting.runs, *e.run)
			r.Judge.Note(r.instanceOf(e.pair), *e.run)
		}
		switch {
		case r.seen < r.due, r.winner != nil && len(r.Budgets) == 1:
			return
		case r.winner != nil:
			r.winner, r.Budgets = nil, r.Budgets[1:]
		}
		r.iterate()
	}
}

func (r *Race) instanceOf(pair int) int { return r.order[pair%r.Instances] }

func (r *Race) pairs() int {
	if r.Randomized {
		return math.MaxInt
	}
	return r.Instances
}

func (r *Race) settingOf(values parameter.Values) *setting {
	name := parameter.FullName("", values)
	s := r.byName[name]
	if s == nil {
		s = &setting{values: values, point: pointOf(r.Space, values)}
		r.settings, r.byName[name] = append(r.settings, s), s
	}
	return s
}

// extend chooses the tasks that a setting lacks on the first so many pairs.
func (r *Race) extend(s *setting, pairs int) {
	for ; s.chosen < pairs; s.chosen++ {
		r.tasks = append(r.tasks, entry{setting: s, pair: s.chosen})
	}
}
