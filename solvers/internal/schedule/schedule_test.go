package schedule

import (
	"context"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/prooflog"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// steady returns a method that spends each budget, and calls step, if set, each time.
func steady(name string, run Run, step func(*State)) Method {
	return Method{Name: name, Start: func(s *State) *Run {
		run.Advance = func(budget work.Units) (work.Units, bool) {
			if step != nil {
				step(s)
			}
			return budget, true
		}
		return &run
	}}
}

func proving(m Method) Method {
	m.Proves = true
	return m
}

// sharesOf returns each method's part of the work, from a plan that costs 10⁹ and a bound of 0.
func sharesOf(t *testing.T, options Options) map[string]float64 {
	t.Helper()
	const budget = 2000 * turn
	shares, recorder := map[string]float64{}, model.NewRecorder(nil)
	recorder.Offer(gap.Assignment{0}, 1e9)
	recorder.RaiseBound(0)
	options.Report = func(u Usage) { shares[u.Name] = float64(u.Work) / float64(budget) }
	Solve(t.Context(), &model.Model{}, recorder, options, budget)
	return shares
}

func TestWorkFollowsTheWeights(t *testing.T) {
	level := func(s *State) { s.Recorder.RaiseBound(0) }
	gains := func(s *State) { s.Recorder.Offer(gap.Assignment{0}, s.Recorder.Cost()*999/1000) }
	for name, test := range map[string]struct {
		Options
		want float64 // for a
	}{
		"shares":   {Options{Methods: []Method{steady("a", Run{Share: Fixed(3)}, nil), steady("b", Run{}, nil)}}, 0.75},
		"emphasis": {Options{Methods: []Method{proving(steady("a", Run{}, level)), steady("b", Run{}, nil)}, Emphasis: 9}, 0.9},
		"trailing": {Options{Methods: []Method{proving(steady("a", Run{}, nil)), proving(steady("b", Run{}, level))}}, trailing / (1 + trailing)},
		"gains":    {Options{Methods: []Method{steady("a", Run{}, gains), steady("b", Run{}, nil)}}, 0.86},
		"a proof keeps its share": {
			Options{Methods: []Method{proving(steady("a", Run{}, level)), steady("b", Run{}, gains), steady("c", Run{}, nil)}}, 0.32,
		},
		"a long setup waits": {Options{Methods: []Method{steady("a", Run{Setup: 3000 * turn}, nil), steady("b", Run{}, nil)}}, 0},
	} {
		if got := sharesOf(t, test.Options)["a"]; math.Abs(got-test.want) > 0.02 {
			t.Errorf("%s: it got %.3f of the work, want %.3f", name, got, test.want)
		}
	}
}

func TestFirstMethodsAndThoseAwaitedEndBeforeOthersRun(t *testing.T) {
	var order []string
	twice := func(m Method) Method {
		m.Start = func(*State) *Run {
			steps := 0
			return &Run{Advance: func(work.Units) (work.Units, bool) {
				order, steps = append(order, m.Name), steps+1
				return turn, steps < 2
			}}
		}
		return m
	}
	methods := []Method{
		twice(Method{Name: "late", After: "early"}), twice(Method{Name: "early", After: "absent"}), twice(Method{Name: "first", First: true}),
		{Name: "unsuited", Start: func(*State) *Run { return nil }},
	}
	Solve(t.Context(), &model.Model{}, model.NewRecorder(nil), Options{Methods: methods}, Forever)
	if want := []string{"first", "first", "early", "early", "late", "late"}; !slices.Equal(order, want) {
		t.Errorf("they ran as %v", order)
	}
}

func TestItEndsWhenNoMethodHasAnythingToDo(t *testing.T) {
	closed := false
	idle := Method{Name: "idle", Start: func(*State) *Run {
		return &Run{Advance: func(work.Units) (work.Units, bool) { return 0, true }, Close: func() { closed = true }}
	}}
	Solve(t.Context(), &model.Model{}, model.NewRecorder(nil), Options{Methods: []Method{idle}, Threads: 3}, Forever)
	if !closed {
		t.Error("the run was not closed")
	}
}

// One run waits for all threads to be at work, and then closes the recorder. The others wait to be stopped.
func TestAProofStopsEveryThread(t *testing.T) {
	const threads = 3
	var arrived sync.WaitGroup
	arrived.Add(threads)
	method := Method{Name: "forks", Start: func(s *State) *Run {
		run := func(step func()) *Run {
			return Once(0, func() work.Units {
				arrived.Done()
				step()
				return 1
			})
		}
		first := run(func() {
			arrived.Wait()
			s.Recorder.ProveInfeasible()
		})
		first.Fork = func() *Run { return run(func() { <-s.Ctx.Done() }) }
		return first
	}}
	recorder := model.NewRecorder(nil)
	if Solve(t.Context(), &model.Model{}, recorder, Options{Methods: []Method{method}, Threads: threads}, Forever); !recorder.Infeasible() {
		t.Error("it ended with no proof")
	}
}

func TestUnderACertificateOnlyLoggedBoundsCount(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	logged := steady("logged", Run{}, func(s *State) { s.Recorder.RaiseBound(1) })
	logged.Logs = true
	recorder, other := model.NewRecorder(nil), steady("other", Run{}, func(s *State) { s.Recorder.RaiseBound(2) })
	if Solve(ctx, &model.Model{}, recorder, Options{Methods: []Method{other, logged}, Log: new(prooflog.Log)}, 4*turn); recorder.Bound() != 1 {
		t.Errorf("the bound is %g", recorder.Bound())
	}
}
