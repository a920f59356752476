package evaluator

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest/methodtest"
)

// A trial is a model with all kinds of rules, under random prices and a random plan.
type trial struct {
	*Evaluator
	prices []float64
	random *rand.Rand
}

func newTrial(seed uint64) *trial {
	m := methodtest.WithLimits(solvertest.RandomModel(seed, 4, 7), seed)
	t := &trial{prices: make([]float64, m.Prices()), random: rand.New(rand.NewPCG(seed, 0))}
	for v := range t.prices {
		if t.prices[v] = t.random.Float64(); v >= m.Machines {
			t.prices[v] -= 0.5
		}
	}
	t.Evaluator = &Evaluator{model: m}
	plan := make([]Pair, m.Jobs)
	for job := range plan {
		plan[job] = t.draw(job)
	}
	t.Evaluator = New(m, t.prices, plan)
	t.SetPenalties(t.prices, 3, 2)
	return t
}

func (t *trial) draw(job int) Pair {
	if i := t.random.IntN(t.model.Machines + 1); i < t.model.Machines {
		if p, usable := t.model.Pair(i, job); usable {
			return Priced(t.model, t.prices, job, p)
		}
	}
	return Out(t.model)
}

func TestItAgreesWithTheModelAfterEveryMove(t *testing.T) {
	feasible := 0
	for seed := range uint64(400) {
		e, offset := newTrial(seed), math.NaN()
		for step := range 200 {
			job := e.random.IntN(e.model.Jobs)
			e.Move(job, e.draw(job))
			cost, kept := e.model.Evaluate(e.Assignment())
			if cost != e.Cost() || kept != (e.Broken() == 0) {
				t.Fatalf("seed %d, step %d: it says %d with %d broken, and the model %d and %t", seed, step, e.Cost(), e.Broken(), cost, kept)
			}
			if !kept {
				continue
			}
			// Among feasible plans, the penalized cost is the true one less a constant.
			if feasible++; math.Abs(float64(cost)-e.Penalized()-offset) > 1e-6 {
				t.Fatalf("seed %d, step %d: the costs differ by %g, and before by %g", seed, step, float64(cost)-e.Penalized(), offset)
			}
			offset = float64(cost) - e.Penalized()
		}
	}
	if feasible < 1000 {
		t.Errorf("only %d plans were feasible", feasible)
	}
}

func TestAnEjectionIsWorthWhatItsMovesAre(t *testing.T) {
	tried := 0
	for seed := range uint64(3000) {
		e := newTrial(seed)
		job := e.random.IntN(e.model.Jobs)
		e.Move(job, Out(e.model))
		p := e.draw(job)
		if e.isOut(p) {
			continue
		}
		before := e.Penalized()
		gain := e.Term(p.Machine) - p.Reduced - e.Arrive(job, p)
		ejections := append(e.Ejections(nil, gain, math.Inf(-1)), Ejection{Job: -1, Gain: e.Keeping(gain, math.Inf(-1))})
		e.Withdraw()
		ejection := ejections[e.random.IntN(len(ejections))]
		if e.Move(job, p); ejection.Job >= 0 {
			e.Move(ejection.Job, Out(e.model))
		}
		if tried++; math.Abs(before-e.Penalized()-ejection.Gain) > 1e-6 {
			t.Fatalf("seed %d: %+v gains %g", seed, ejection, before-e.Penalized())
		}
	}
	if tried < 1000 {
		t.Errorf("only %d were tried", tried)
	}
}

func TestAJobFitsWhereItPassesNoMost(t *testing.T) {
	counts := map[bool]int{}
	for seed := range uint64(500) {
		e := newTrial(seed)
		m := withoutMinimums(e.model)
		plan := make([]Pair, m.Jobs)
		for job := range plan {
			plan[job] = Out(m)
		}
		e.Evaluator = New(m, make([]float64, m.Prices()), plan)
		for job := 0; job < m.Jobs && e.Broken() == 0; job++ {
			if p := e.draw(job); !e.isOut(p) {
				fits := e.Fits(job, p)
				if e.Move(job, p); fits != (e.Broken() == 0) {
					t.Fatalf("seed %d: that job %d fits is %t, but %d rules are broken", seed, job, fits, e.Broken())
				}
				counts[fits]++
			}
		}
	}
	if counts[true] < 100 || counts[false] < 100 {
		t.Errorf("too few of one kind: %v", counts)
	}
}

func withoutMinimums(m *model.Model) *model.Model {
	m.Optional, m.Required = true, nil
	for _, side := range m.Rules.Sides {
		clear(side.Least)
	}
	for _, limit := range m.Rules.Limits {
		clear(limit.Least)
	}
	return m
}
