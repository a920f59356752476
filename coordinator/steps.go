package coordinator

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

var (
	paperAlgorithms = []string{"naive", "shmoys-tardos", "iterative", "local-search", "config-lp"}
	// longAlgorithms search until they have a proof or run out of time.
	longAlgorithms = []string{"exact", runfolder.CertifyingAlgorithm, "auto"}
)

// sharedLP names the LP that a built-in algorithm keeps in a solvers.Cache, if any.
func sharedLP(algorithm string) string {
	switch base, _, _ := strings.Cut(algorithm, "+"); base {
	case "naive", "shmoys-tardos", "iterative":
		return "compact"
	case "config-lp", "config-lp-derandomized", "config-lp-fair":
		return "configuration"
	}
	return ""
}

// planSteps turns the algorithms' names into steps, and refuses any that cannot run.
func (s *sweep) planSteps(ctx context.Context) ([]*plan.Step, error) {
	var steps []*plan.Step
	reference := s.ReferenceAlgorithm
	if s.Certify {
		reference = runfolder.CertifyingAlgorithm
	}
	if reference != noReference {
		steps = append(steps, &plan.Step{
			Algorithm: reference, Lane: queue.BuiltinLane, TimeLimit: s.ReferenceTimeLimit, Reference: true, Long: true,
		})
	}
	names, err := s.algorithmNames()
	if err != nil {
		return nil, err
	}
	planned := map[string]bool{}
	for _, name := range names {
		settings, err := s.settingsOf(ctx, name)
		if err != nil {
			return nil, err
		}
		for _, step := range settings {
			if !planned[step.Algorithm] {
				steps, planned[step.Algorithm] = append(steps, step), true
			}
		}
	}
	return steps, nil
}

// settingsOf returns a step for each setting that a name stands for.
func (s *sweep) settingsOf(ctx context.Context, name string) ([]*plan.Step, error) {
	name, fixed, err := parameter.Parse(name)
	if err != nil {
		return nil, badinput.Mark(err)
	}
	solver, err := s.solver(ctx, name)
	if err != nil {
		return nil, err
	}
	return solver.settings(fixed)
}

// check returns the reason that a solver may not have the instances, or nil.
func (d demands) check(solver queue.Solver) error {
	if !slices.Contains(solver.Problems, d.problem) {
		return fmt.Errorf("%s does not solve the problem %s", solver.Name, d.problem)
	}
	if ignored := ownsolvers.Ignored(solver.Rules, d.rules); ignored != nil {
		return fmt.Errorf("%s does not honour %s; the instance %q has %s",
			solver.Name, strings.Join(ownsolvers.RuleNames(ignored), " or "), d.firstWith[ignored[0]], ignored[0])
	}
	return nil
}

func remedy(name string, problem gap.Problem) string {
	if _, err := solvers.Lookup(name); err != nil {
		return "a solver of your own declares its problems and rules beside its command, in the config file"
	}
	return "see gapsweep algorithms --problem " + string(problem)
}

// algorithmNames lists each algorithm once, with its polished form after it if asked.
func (s *sweep) algorithmNames() ([]string, error) {
	asked := s.Algorithms
	if len(asked) == 0 {
		var err error
		if asked, err = s.defaultAlgorithms(); err != nil {
			return nil, badinput.Mark(err)
		}
	}
	var names []string
	for _, name := range asked {
		for _, form := range append([]string{name}, s.polishedForm(name)...) {
			if !slices.Contains(names, form) {
				names = append(names, form)
			}
		}
	}
	return names, nil
}

func (s *sweep) defaultAlgorithms() ([]string, error) {
	if len(s.demands.rules) > 0 {
		rule := s.demands.rules[0]
		return nil, fmt.Errorf("the instance %q has %s, and the default algorithms honour no rules: choose others, such as --algorithms auto,exact",
			s.demands.firstWith[rule], rule)
	}
	if s.Problem == gap.Makespan {
		return []string{"lenstra-shmoys-tardos"}, nil
	}
	names := slices.DeleteFunc(slices.Clone(paperAlgorithms), func(name string) bool { return !s.canRun(name) })
	if len(names) == 0 {
		return nil, fmt.Errorf("none of the default algorithms solves %s: choose some with --algorithms "+
			"(see gapsweep algorithms --problem %[1]s)", s.Problem)
	}
	if len(names) < len(paperAlgorithms) {
		s.log.Warn().Strs("algorithms", names).Msgf("running only the default algorithms that solve %s", s.Problem)
	}
	return names, nil
}

// canRun reports whether this program has the algorithm, and may give it the instances.
func (s *sweep) canRun(name string) bool {
	algorithm, err := solvers.Lookup(name)
	return err == nil && s.demands.check(ownsolvers.Describe(algorithm)) == nil
}

func (s *sweep) polishedForm(name string) []string {
	if !s.Polish {
		return nil
	}
	if base := parameter.Solver(name); s.canRun(base + "+polish") {
		return []string{base + "+polish" + name[len(base):]}
	}
	s.log.Info().Str("algorithm", name).Msg("--polish adds nothing for this algorithm")
	return nil
}
