// Package presolve makes a model smaller and its rows stronger, and finds the jobs and machines that are alike.
// A presolved model has the same jobs, machines and solutions, at the same costs.
package presolve

import (
	"context"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Method replaces the model for all later methods. A certificate, and prices that were given, speak of the model as it was.
var Method = schedule.Method{
	Name: "presolve", Summary: "drops what can never be used, joins conflicts into cliques, and scales weights down", First: true,
	Start: func(s *schedule.State) *schedule.Run {
		if s.Log != nil || s.Priced() {
			return nil
		}
		return schedule.Once(0, func() work.Units {
			presolved, spent := Run(s.Ctx, s.Model)
			if presolved == nil {
				s.Recorder.ProveInfeasible()
			} else {
				s.Replace(presolved)
			}
			return spent
		})
	},
}

type presolver struct {
	*model.Model
	// limitWeights are the limits' tables, each once.
	limitWeights [][][]int64
	changed      bool
	work         work.Units
}

// Run returns the presolved model, which shares what it can with m, or nil if there is no solution.
func Run(ctx context.Context, m *model.Model) (*model.Model, work.Units) {
	p := newPresolver(m)
	p.scaleDown()
	possible := m.Rules == nil || p.dropUnusable(ctx, m) && p.joinConflicts(ctx)
	switch {
	case !possible || p.HasStrandedJob():
		return nil, p.work
	case !p.changed:
		return m, p.work
	}
	return p.Model, p.work
}

// newPresolver copies so much of the model that any machine can be given other rows and limits.
func newPresolver(m *model.Model) *presolver {
	p := &presolver{Model: &model.Model{
		Machines: m.Machines, Jobs: m.Jobs, Rows: slices.Clone(m.Rows), Capacity: slices.Clone(m.Capacity),
		Optional: m.Optional, Required: m.Required, Start: slices.Clone(m.Start), Constant: m.Constant,
	}}
	if m.Rules == nil {
		return p
	}
	rules := *m.Rules
	p.Rules, rules.Sides, rules.Limits = &rules, nil, slices.Clone(rules.Limits)
	for _, side := range m.Rules.Sides {
		rules.Sides = append(rules.Sides, model.Side{Weight: slices.Clone(side.Weight), Least: slices.Clone(side.Least), Most: slices.Clone(side.Most)})
	}
	copies := map[*[]int64][][]int64{}
	for k, limit := range rules.Limits {
		if limit.Weight == nil {
			continue
		}
		shared := &limit.Weight[0]
		if copies[shared] == nil {
			copies[shared] = slices.Clone(limit.Weight)
			p.limitWeights = append(p.limitWeights, copies[shared])
		}
		rules.Limits[k].Weight = copies[shared]
	}
	return p
}
