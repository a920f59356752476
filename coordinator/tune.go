package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/coordinator/internal/race"
	"github.com/gapsweep/gapsweep/coordinator/internal/record"
	"github.com/gapsweep/gapsweep/coordinator/internal/report"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/solvers"
)

// TuneConfig describes a race among the settings of one algorithm. It needs Algorithm and Budget.
type TuneConfig struct {
	// Config is as for Run, but Algorithms and Polish are not used. Seeds and the reference tasks
	// are for the test instances, and ReferenceAlgorithm defaults to "none".
	Config
	// Algorithm is a name. One such as "anneal[moves=10]" keeps those values out of the race.
	Algorithm string
	// Budget is the most tasks of the race, apart from those on Test. A larger one goes on with a finished race.
	Budget int
	// Test has files and folders of instances, on which only the winner and the default run.
	Test []string
	// Target, if set, is a gap to the best known value, such as "1%". The winner is then the setting
	// that reaches it in the least time, and otherwise the one with the best mean α.
	Target string
	// Seed drives the choice of settings.
	Seed int64
	// Ahead is the most tasks that can run at once. Default: 4√Budget, and at most a quarter of it.
	Ahead int
}

const mostBudget = 1_000_000

// Tune races settings, writes the winner to Out as best.json, and writes the folder's reports. If
// ctx ends it stops at once, and the same call resumes later. It logs to zerolog.Ctx(ctx).
//
// A task that fails counts against its setting, and is no error unless no task finds a solution.
func Tune(ctx context.Context, config TuneConfig) error {
	if !config.Certify {
		config.ReferenceAlgorithm = cmp.Or(config.ReferenceAlgorithm, noReference)
	}
	s := &sweep{Config: config.withDefaults(), log: *zerolog.Ctx(ctx)}
	if err := cmp.Or(config.validateRace(), s.validate()); err != nil {
		return badinput.Mark(err)
	}
	err := s.runAndReport(ctx, func(ctx context.Context, instances *catalog.Catalog) error { return s.tune(ctx, config, instances) })
	if err != nil {
		return err
	}
	return s.recorder.Contradictions()
}

func (c TuneConfig) validateRace() error {
	switch algorithm, err := solvers.Lookup(c.Algorithm); {
	case c.Algorithm == "":
		return errors.New("no algorithm is named: give --algorithm NAME")
	case err == nil && algorithm.BoundOnly:
		return fmt.Errorf("%s gives only a bound, so it has no quality to tune", c.Algorithm)
	case c.Budget == 0:
		return errors.New("no budget is given: give --budget TASKS, such as 1000")
	case c.Budget < race.LeastBudget || c.Budget > mostBudget:
		return fmt.Errorf("budget is %d: it must be from %d to %d tasks", c.Budget, race.LeastBudget, mostBudget)
	case c.Ahead < 0:
		return fmt.Errorf("ahead is %d: it must be at least 1", c.Ahead)
	}
	return nil
}

func (s *sweep) tune(ctx context.Context, config TuneConfig, instances *catalog.Catalog) (err error) {
	preparing, cancel := queue.UntilDrain(ctx, s.Drain)
	defer cancel()
	source := &raceSource{sweep: s, instances: instances, tuning: runfolder.Tuning{
		Budgets: []int{config.Budget}, Seed: config.Seed, Ahead: config.Ahead,
	}}
	if config.Target != "" {
		target, err := report.ParseTarget(config.Target)
		if err != nil {
			return err
		}
		source.tuning.Target = &target
	}
	if source.tuning.Instances, source.tuning.Test, err = s.loadForRace(preparing, config.Test, instances); err != nil {
		return err
	}
	if err := source.findSolver(preparing, config.Algorithm); err != nil {
		return err
	}
	usual := source.steps[source.tuning.Default]
	s.Algorithms, s.Polish = []string{parameter.FullName(source.tuning.Algorithm, usual.Parameters)}, false
	steps, err := s.planSteps(preparing)
	if err != nil {
		return err
	}
	sample, err := plan.New(instances, append(slices.DeleteFunc(steps, func(step *plan.Step) bool { return !step.Reference }), usual))
	if err != nil {
		return badinput.Mark(err)
	}
	if len(source.tuning.Test) > 0 {
		for instance := range source.tuning.Instances {
			sample.SkipReference(instance)
		}
	}
	if err := s.openForRace(&source.tuning, sample); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, s.recorder.Finish()) }()
	return source.run(ctx, sample)
}

func (s *sweep) openForRace(tuning *runfolder.Tuning, sample *plan.Plan) error {
	with, err := s.additions(sample.Catalog)
	if err != nil {
		return err
	}
	// What the recorder would say of the plan is not true of a race.
	if s.recorder, err = record.Open(s.Out, s.settings(), s.log.Level(max(s.log.GetLevel(), zerolog.WarnLevel))); err != nil {
		return err
	}
	s.begun = s.recorder.Started()
	if tuning.Budgets, err = s.recorder.AdmitRace(*tuning, with); err != nil {
		return err
	}
	_, err = s.recorder.Resume(sample, with)
	return err
}

// findSolver settles which parameters are raced.
func (r *raceSource) findSolver(ctx context.Context, asked string) error {
	name, fixed, err := parameter.Parse(asked)
	if err != nil {
		return badinput.Mark(err)
	}
	if r.solver, err = r.sweep.solver(ctx, name); err != nil {
		return err
	}
	if r.fixed, err = r.solver.Parameters.Complete(fixed); err != nil {
		return badinput.Errorf("%s: %w", name, err)
	}
	maps.DeleteFunc(r.fixed, func(name string, _ parameter.Value) bool { return fixed[name] == "" })
	space := slices.DeleteFunc(slices.Clone(r.solver.space), func(p parameter.Parameter) bool { return fixed[p.Name] != "" })
	if !slices.ContainsFunc(space, func(p parameter.Parameter) bool { return len(p.Values) != 1 }) {
		return badinput.Errorf("%s has no parameter to tune: give it lists or ranges under parameters, in the config file", asked)
	}
	r.tuning.Algorithm, r.tuning.Parameters, r.tuning.Default = name, space, r.step(space.Defaults()).Algorithm
	return nil
}

// loadForRace fills the catalog with the race's instances and then the test instances, and returns their names.
func (s *sweep) loadForRace(ctx context.Context, testPaths []string, instances *catalog.Catalog) (raced, test []string, err error) {
	var parts [2]*catalog.Catalog
	for k := range parts {
		if parts[k], err = catalog.New(); err != nil {
			return nil, nil, err
		}
		defer func() { err = cmp.Or(err, parts[k].Close()) }()
	}
	if s.demands, err = loadInstances(ctx, s.Config, parts[0]); err != nil {
		return nil, nil, err
	}
	if s.Problem = s.demands.problem; len(testPaths) > 0 {
		if err := s.loadTest(ctx, testPaths, parts[1]); err != nil {
			return nil, nil, fmt.Errorf("--test: %w", err)
		}
	}
	unseen := map[string]bool{}
	for k := range parts[1].Len() {
		record, err := parts[1].Record(k)
		if err != nil {
			return nil, nil, err
		}
		unseen[record.Hash] = true
	}
	if raced, err = copyInstances(instances, parts[0], unseen); err != nil {
		return nil, nil, err
	}
	if len(raced) == 0 {
		return nil, nil, badinput.Errorf("every instance of the race is also under --test, which is for those that it never sees")
	}
	if both := parts[0].Len() - len(raced); both > 0 {
		s.log.Warn().Int("instances", both).Msg("the race leaves out the instances that are also under --test")
	}
	test, err = copyInstances(instances, parts[1], nil)
	return raced, test, cmp.Or(err, instances.Seal())
}

func (s *sweep) loadTest(ctx context.Context, paths []string, instances *catalog.Catalog) error {
	config := s.Config
	config.Paths, config.Generate = paths, nil
	more, err := loadInstances(ctx, config, instances)
	for _, rule := range ownsolvers.Ignored(s.demands.rules, more.rules) {
		s.demands.rules, s.demands.firstWith[rule] = append(s.demands.rules, rule), more.firstWith[rule]
	}
	return err
}

// copyInstances leaves out those with the given hashes. A test instance may have the name of one in the race.
func copyInstances(to, from *catalog.Catalog, without map[string]bool) (names []string, err error) {
	for k := range from.Len() {
		record, err := from.Record(k)
		if err != nil {
			return nil, err
		}
		if without[record.Hash] {
			continue
		}
		for _, taken := to.Find(record.Name); taken; _, taken = to.Find(record.Name) {
			record.Name = "test/" + record.Name
		}
		in, err := from.Instance(k)
		if err != nil {
			return nil, err
		}
		if err := to.AddFrom(in.WithName(record.Name), record.Family, record.Source); err != nil {
			return nil, err
		}
		names = append(names, record.Name)
	}
	return names, nil
}
