package race

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

var testSpace = parameter.Space{
	{Name: "x", Min: -1, Max: 1, Default: "0.9"},
	{Name: "n", Min: 1, Max: 1000, Integer: true, Log: true, Default: "500"},
	{Name: "rule", Values: []parameter.Value{"first", "best", "worst"}},
	{Name: "idle", Values: []parameter.Value{"4", "1", "2"}},
}

// excess is 0 at x = −0.4, n = 20 and rule = best.
func excess(v parameter.Values) float64 {
	sum := 4*math.Pow(v["x"].Float()+0.4, 2) + math.Pow(math.Log(v["n"].Float()/20), 2)/4
	if v["rule"] != "best" {
		sum++
	}
	return sum
}

func luck(task Task) *rand.Rand {
	hash := fnv.New64a()
	fmt.Fprint(hash, task.Values, task.Instance, task.Seed)
	return rand.New(rand.NewPCG(hash.Sum64(), 0))
}

func noisy(task Task) Run {
	return Run{{Cost: float64(1+task.Instance) * (100 + excess(task.Values) + 0.3*luck(task).NormFloat64())}}
}

func usual(budget int) Config {
	const instances = 10
	return Config{
		Space: testSpace, Instances: instances, Randomized: true, Budgets: []int{budget},
		Judge: Judge{Best: slices.Repeat([]float64{math.Inf(1)}, instances)},
	}
}

type outcome struct {
	winner parameter.Values
	tasks  []Task
	// busy is the share of the workers' time that went to tasks.
	busy float64
}

// simulate has each task take from 0.5 to 1.5 units of a simulated clock.
func simulate(t *testing.T, config Config, workers int, solve func(Task) Run) (o outcome) {
	t.Helper()
	type running struct {
		Task
		end float64
	}
	r, random := New(config), rand.New(rand.NewPCG(uint64(workers), 0))
	var now float64
	var busy []running
	for {
		for len(busy) < workers {
			task, more := r.Next()
			if !more {
				break
			}
			took := 0.5 + random.Float64()
			busy, o.tasks, o.busy = append(busy, running{task, now + took}), append(o.tasks, task), o.busy+took
		}
		if len(busy) == 0 {
			break
		}
		slices.SortFunc(busy, func(a, b running) int { return cmp.Compare(a.end, b.end) })
		r.Enter(busy[0].Number, solve(busy[0].Task))
		now, busy = busy[0].end, busy[1:]
	}
	o.busy /= now * float64(workers)
	o.winner, _ = r.Winner()
	if o.winner == nil || len(o.tasks) > slices.Max(config.Budgets) {
		t.Fatalf("after %d tasks of %d, the winner is %v", len(o.tasks), config.Budgets, o.winner)
	}
	seen := map[string]bool{}
	for _, task := range o.tasks {
		key := fmt.Sprint(task.Values, task.Instance, task.Seed)
		if _, err := config.Space.Complete(task.Values); err != nil || seen[key] {
			t.Fatalf("the task %s came twice, or: %v", key, err)
		}
		seen[key] = true
	}
	return o
}

func (o outcome) runsOf(name string, value parameter.Value) (runs int) {
	for _, task := range o.tasks {
		if task.Values[name] == value {
			runs++
		}
	}
	return runs
}

func TestARaceComesNearTheBestSettingThroughNoise(t *testing.T) {
	const seeds = 8
	mean := 0.0
	for seed := range int64(seeds) {
		config := usual(600)
		config.Seed = seed
		mean += excess(simulate(t, config, 1, noisy).winner) / seeds
	}
	if mean > 0.1 { // a third of one run's noise; the default's is 10
		t.Errorf("the winners' mean excess is %g", mean)
	}
}

func TestAnyNumberOfWorkersRunsTheSameTasksAndSixtyFourStayBusy(t *testing.T) {
	alone := simulate(t, usual(1000), 1, noisy)
	for _, workers := range []int{3, 64, 500} {
		o := simulate(t, usual(1000), workers, noisy)
		if fmt.Sprint(o.winner, o.tasks) != fmt.Sprint(alone.winner, alone.tasks) {
			t.Errorf("%d workers give %v, and one gives %v", workers, o.winner, alone.winner)
		}
		if workers <= 64 && o.busy < 0.8 {
			t.Errorf("%d workers were %.0f%% busy", workers, 100*o.busy)
		}
	}
}

func TestFailuresCountAgainstASetting(t *testing.T) {
	for seed := range int64(5) {
		config := usual(600)
		config.Seed = seed
		o := simulate(t, config, 2, func(task Task) Run {
			if task.Values["rule"] == "best" && luck(task).IntN(4) == 0 {
				return nil
			}
			return noisy(task)
		})
		if o.winner["rule"] == "best" {
			t.Errorf("the winner is %v, which fails a quarter of its runs", o.winner)
		}
	}
}

func TestALoserAmongFewSettingsIsDroppedAndTheRaceEndsEarly(t *testing.T) {
	config := usual(1000)
	config.Space, config.Ahead = parameter.Space{{Name: "cost", Values: []parameter.Value{"100.5", "200", "100"}}}, 12
	o := simulate(t, config, 2, func(task Task) Run { return Run{{Cost: task.Values["cost"].Float() + luck(task).NormFloat64()}} })
	if o.winner["cost"] != "100" || len(o.tasks) > 500 || o.runsOf("cost", "200") > config.Ahead {
		t.Errorf("%v won after %d tasks, of which the worst had %d", o.winner, len(o.tasks), o.runsOf("cost", "200"))
	}
}

func TestASolverWithoutSeedsRunsOnceOnEachInstance(t *testing.T) {
	for _, instances := range []int{1, 2, 10} {
		config := usual(300)
		config.Randomized, config.Instances = false, instances
		o := simulate(t, config, 2, func(task Task) Run { return Run{{Cost: 100 + excess(task.Values)}} })
		if excess(o.winner) > 0.2 || slices.ContainsFunc(o.tasks, func(task Task) bool { return task.Seed != 0 }) {
			t.Errorf("on %d instances, %v won", instances, o.winner)
		}
	}
}

func TestTheDefaultWinsWhenNothingMatters(t *testing.T) {
	for _, run := range []Run{nil, {{Cost: 0}}, {{Cost: -5}}} {
		for _, budget := range []int{LeastBudget, 11, 37, 200} {
			if o := simulate(t, usual(budget), 2, func(Task) Run { return run }); fmt.Sprint(o.winner) != fmt.Sprint(testSpace.Defaults()) {
				t.Errorf("with %d tasks that give %v, %v won", budget, run, o.winner)
			}
		}
	}
}

func TestALargerBudgetGoesOnFromTheSameTasks(t *testing.T) {
	first, config := simulate(t, usual(100), 2, noisy), usual(100)
	config.Budgets = append(config.Budgets, 500)
	second := simulate(t, config, 2, noisy)
	if fmt.Sprint(second.tasks[:len(first.tasks)]) != fmt.Sprint(first.tasks) || len(second.tasks) < 400 || excess(second.winner) >= excess(first.winner) {
		t.Errorf("%v won in %d tasks, and then %v in %d", first.winner, len(first.tasks), second.winner, len(second.tasks))
	}
}

func TestDrawnValuesAreShortAndReachBothEnds(t *testing.T) {
	for _, c := range []struct {
		p    parameter.Parameter
		want string
	}{
		{parameter.Parameter{Min: 0, Max: 1}, "[0 0.314 1]"},
		{parameter.Parameter{Min: 0.99, Max: 0.9999}, "[0.99 0.99311 0.9999]"},
		{parameter.Parameter{Min: 1e-6, Max: 1, Log: true}, "[1e-06 7.7e-05 1]"},
		{parameter.Parameter{Min: -3, Max: 3, Integer: true}, "[-3 -1 3]"},
		{parameter.Parameter{Min: 1, Max: 1e9, Integer: true, Log: true}, "[1 418 1000000000]"},
		{parameter.Parameter{Values: []parameter.Value{"10", "2", "5", "1"}}, "[1 2 10]"},
	} {
		if got := fmt.Sprint([]parameter.Value{valueAt(c.p, 0), valueAt(c.p, math.Pi/10), valueAt(c.p, 1)}); got != c.want {
			t.Errorf("%+v gives %s, want %s", c.p, got, c.want)
		}
	}
}
