package coordinator

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/solvers"
)

// A solver is an algorithm of a sweep, of any kind, before its parameters have values.
type solver struct {
	queue.Solver
	// space has the parameters that the config gives it, and without any, those that it declares.
	// Solver.Parameters has both.
	space      parameter.Space
	configured bool
	// template is the step of each of its settings.
	template plan.Step
}

// step returns the step of the setting with these values, which must be within their ranges.
// A built-in algorithm is told only those, and any other its defaults too.
func (v *solver) step(values parameter.Values) *plan.Step {
	step := v.template
	if step.Parameters = values; step.Lane != queue.BuiltinLane && len(v.Parameters) > 0 {
		step.Parameters = v.Parameters.Defaults()
		maps.Copy(step.Parameters, values)
	}
	if step.Algorithm = v.Parameters.Name(v.Name, step.Parameters); len(step.Parameters) > 0 {
		step.Level = queue.Level3
	}
	return &step
}

// settings returns a step for each combination of the lists, among those with the fixed values.
func (v *solver) settings(fixed parameter.Values) ([]*plan.Step, error) {
	grid, err := v.Parameters.Grid(fixed)
	if err != nil {
		return nil, badinput.Errorf("%s: %w", v.Name, err)
	}
	steps := make([]*plan.Step, len(grid))
	for k, values := range grid {
		if v.template.Lane == queue.BuiltinLane {
			// With no parameters, the task suits a worker of any release.
			maps.DeleteFunc(values, func(name string, value parameter.Value) bool {
				chosen := v.configured && slices.Contains(v.space.Names(), name)
				return !chosen && value == v.Parameters.Defaults()[name]
			})
		}
		steps[k] = v.step(values)
	}
	return steps, nil
}

// solver finds an algorithm in this program, in the config, or else on a worker, and refuses
// it unless it can take the sweep's instances.
func (s *sweep) solver(ctx context.Context, name string) (v *solver, err error) {
	if v = s.solvers[name]; v != nil {
		return v, nil
	}
	switch algorithm, unregistered := solvers.Lookup(name); {
	case unregistered == nil:
		v, err = s.registeredSolver(algorithm)
	case len(s.Solvers[name]) > 0:
		v, err = s.configuredSolver(name)
	case s.Worker != nil || queue.CheckSolverName(name) != nil:
		err = s.unknownAlgorithm(name)
	default:
		v, err = s.awaitSolver(ctx, name)
	}
	if err != nil {
		return nil, err
	}
	if err := s.demands.check(v.Solver); err != nil {
		return nil, badinput.Errorf("%w (%s)", err, remedy(name, s.Problem))
	}
	step := &v.template
	step.TimeLimit, step.CPULimit, step.Relaxes = s.TimeLimit, s.CPULimit, v.Relaxes
	step.Long, step.SharedLP = slices.Contains(longAlgorithms, name), sharedLP(name)
	if v.Randomized {
		step.Seeds = s.Seeds
	}
	if s.CPULimit > 0 || s.Grace != nil {
		step.Level = queue.Level3
	}
	if s.solvers == nil {
		s.solvers = map[string]*solver{}
	}
	s.solvers[name] = v
	return v, nil
}

func newSolver(described queue.Solver, lane string) *solver {
	record := &runfolder.Solver{Name: described.Name, Parameters: described.Parameters, Digest: described.Build}
	return &solver{Solver: described, space: described.Parameters, template: plan.Step{Lane: lane, Solver: record}}
}

func (s *sweep) registeredSolver(algorithm solvers.Algorithm) (*solver, error) {
	base, _, _ := strings.Cut(algorithm.Name, "+")
	described, lane := ownsolvers.Describe(algorithm), base
	declared := slices.Clone(described.Parameters)
	if algorithm.BuiltIn() {
		lane = queue.BuiltinLane
		if k := slices.Index(declared.Names(), "epsilon"); k >= 0 {
			declared[k].Default = parameter.Number(s.Epsilon)
		}
	}
	chosen, err := declared.Narrow(s.SolverScopes[base].Parameters)
	if err != nil {
		return nil, badinput.Errorf("solver %q: %w", base, err)
	}
	rest := slices.DeleteFunc(declared, func(p parameter.Parameter) bool { return slices.Contains(chosen.Names(), p.Name) })
	described.Parameters = slices.Concat(chosen, rest)
	v := newSolver(described, lane)
	if v.configured = len(chosen) > 0; v.configured {
		v.space = chosen
	}
	return v, nil
}

// configuredSolver takes the build from the files here. Where none of them is here, the config
// only describes a solver that the workers have, and the run folder or the first result tells its build.
func (s *sweep) configuredSolver(name string) (*solver, error) {
	scope := s.SolverScopes[name]
	build, absent, err := scope.Source(s.Solvers[name], s.SolversDir).Scan(new(builds.Hasher))
	elsewhere := s.Worker == nil && (s.SolversDir == "" || len(build.Files) == 0 && len(absent) > 0)
	if s.SignKey != "" {
		// Only a program or a script that is installed on the workers alone is no mistake then.
		isInstalled := func(path string) bool { return filepath.IsAbs(path) && slices.Contains(absent, path) }
		elsewhere = len(build.Files) == 0 && slices.ContainsFunc(build.Command[:min(2, len(build.Command))], isInstalled)
	}
	if err != nil && (!elsewhere || !errors.Is(err, fs.ErrNotExist)) {
		return nil, badinput.Errorf("solver %q: %w", name, err)
	}
	described := ownsolvers.DescribeCommand(name, s.Solvers[name], scope)
	if described.Build = new(build.Digest(scope.Parameters)); elsewhere {
		described.Build.Command, described.Build.Files = "", ""
	}
	v := newSolver(described, name)
	if !elsewhere {
		v.template.Solver.Build, v.template.Solver.Here = &build, true
	}
	if len(scope.ExitCodes) > 0 || s.SignKey != "" && !elsewhere {
		v.template.Level = queue.Level3
	}
	return v, nil
}

// awaitSolver waits for a worker to describe a solver, since its tasks depend on its parameters,
// and on whether it takes a seed. It prefers one with the build that the run folder has.
func (s *sweep) awaitSolver(ctx context.Context, name string) (*solver, error) {
	link, err := s.connect(ctx)
	if err != nil {
		return nil, err
	}
	const lookInterval = 20 * time.Millisecond
	recorded := s.recordedBuild(name)
	for started, warned := time.Now(), false; queue.Pause(ctx, lookInterval); {
		late := time.Since(started) > queue.RollCallTime
		var offers []queue.Solver
		for _, member := range link.roster.Members() {
			offers = append(offers, slices.DeleteFunc(slices.Clone(member.Solvers), func(s queue.Solver) bool { return s.Name != name })...)
		}
		k := slices.IndexFunc(offers, func(s queue.Solver) bool { return s.Build == nil || s.Build.Differences(recorded) == "" })
		if k >= 0 || late && len(offers) > 0 {
			offer := offers[max(k, 0)]
			offer.Build = new(*cmp.Or(offer.Build, &builds.Digest{}))
			if k >= 0 {
				offer.Build.Files = "" // a worker may not have seen the latest edit yet
			}
			return newSolver(offer, name), badinput.Mark(offer.Parameters.Validate())
		}
		if !warned && late {
			warned = true
			s.log.Warn().Str("solver", name).AnErr("if_mistyped", s.unknownAlgorithm(name)).
				Msg("no worker has this solver; the sweep waits for one that does")
		}
	}
	return nil, ctx.Err()
}

func (s *sweep) recordedBuild(name string) builds.Digest {
	manifest, _ := runfolder.ReadManifest(s.Out) // a new folder has none, and a bad one is refused later
	if recorded := manifest.Solver(name); recorded != nil && recorded.Digest != nil && !slices.Contains(s.Redo, name) {
		return builds.Digest{Command: recorded.Digest.Command, Files: recorded.Digest.Files}
	}
	return builds.Digest{}
}

func (s *sweep) unknownAlgorithm(name string) error {
	var names []string
	for _, algorithm := range solvers.Algorithms() {
		names = append(names, algorithm.Name)
	}
	return badinput.Mark(suggest.Unknown("algorithm", name, append(names, slices.Sorted(maps.Keys(s.Solvers))...)))
}
