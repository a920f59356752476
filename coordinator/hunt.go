package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/dispatch"
	"github.com/gapsweep/gapsweep/coordinator/internal/hunt"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/worker"
)

// HuntConfig describes a search for the instance on which an algorithm does worst. It needs
// Out, Algorithm, and Broker or Worker.
type HuntConfig struct {
	// Out is the hunt's folder.
	Out       string
	Algorithm string
	// Against, if set, makes the hunt look for Algorithm's largest loss of α against this one.
	Against string
	// Guarantee is an α that Algorithm must never fall below. Default: its solvers.Algorithm.Ratio.
	Guarantee float64
	// Problem defaults to gap.Max, Machines to 3, and Jobs to 6.
	Problem        gap.Problem
	Machines, Jobs int
	// TimeLimit is for the whole hunt, with the search of earlier calls. Default: 1 minute.
	TimeLimit time.Duration
	// Seeds is the number of runs behind a randomized algorithm's mean. Default: 100.
	Seeds int
	// Seed starts the search.
	Seed int64

	// These are as in Config. Stdout receives the find.
	Worker       *worker.Config
	Broker       worker.Connection
	Solvers      map[string][]string
	SolverScopes map[string]worker.SolverScope
	Stdout       io.Writer
	Drain        <-chan struct{}
}

const (
	// huntTaskLimit only ends a solver that hangs: a hunt needs many thousands of solves.
	huntTaskLimit = 10 * time.Second
	// Beyond these, proofs are too slow and a round too large.
	mostHuntedPairs, mostHuntSeeds = 2000, 10_000
)

// Hunt searches, shrinks its find, and writes it to Out as worst.txt. If ctx ends it stops at
// once, and the same call resumes later. It logs to zerolog.Ctx(ctx).
//
// A find that breaks the guarantee, or on which the algorithm crashes, gives an error or fails the
// check, makes Hunt return an error after the find is written.
func Hunt(ctx context.Context, config HuntConfig) (err error) {
	config = config.withDefaults()
	s := &sweep{Config: config.sweep().withDefaults(), demands: demands{problem: config.Problem}, log: *zerolog.Ctx(ctx)}
	if err := cmp.Or(config.validate(), s.validateSetting()); err != nil {
		return badinput.Mark(err)
	}
	defer func() { err = cmp.Or(err, s.disconnect()) }()
	finding, err := s.hunt(ctx, config)
	if errors.Is(err, dispatch.ErrDrained) {
		s.log.Warn().Msg("interrupted; the same command resumes the hunt")
		return context.Canceled
	}
	if err != nil {
		return err
	}
	_, err = io.WriteString(s.Stdout, finding.String())
	return cmp.Or(err, finding.Alarm())
}

func (c HuntConfig) withDefaults() HuntConfig {
	c.Problem, c.Machines, c.Jobs = cmp.Or(c.Problem, gap.Max), cmp.Or(c.Machines, 3), cmp.Or(c.Jobs, 6)
	c.TimeLimit, c.Seeds = cmp.Or(c.TimeLimit, time.Minute), cmp.Or(c.Seeds, 100)
	c.Guarantee = cmp.Or(c.Guarantee, dataset.Guarantee(c.Algorithm, c.Problem))
	return c
}

// sweep describes the hunt's rounds.
func (c HuntConfig) sweep() Config {
	algorithms := []string{c.Algorithm}
	if c.Against != "" {
		algorithms = append(algorithms, c.Against)
	}
	return Config{
		Out: c.Out, Problem: c.Problem, Algorithms: algorithms, TimeLimit: huntTaskLimit, ReferenceTimeLimit: huntTaskLimit,
		Worker: c.Worker, Broker: c.Broker, Solvers: c.Solvers, SolverScopes: c.SolverScopes, Stdout: c.Stdout, Drain: c.Drain,
	}
}

func (c HuntConfig) validate() error {
	for _, name := range []string{c.Algorithm, c.Against} {
		if algorithm, err := solvers.Lookup(name); err == nil && algorithm.BoundOnly {
			return fmt.Errorf("%s gives only a bound, so it has no α to hunt", name)
		}
	}
	switch {
	case c.Algorithm == "":
		return errors.New("no algorithm is named: give --algorithm NAME")
	case c.Algorithm == c.Against:
		return fmt.Errorf("%s cannot lose against itself: name another with --against", c.Algorithm)
	case c.Machines < 1 || c.Jobs < 1:
		return errors.New("machines and jobs must be at least 1")
	case c.Jobs > mostHuntedPairs/c.Machines:
		return fmt.Errorf("%d machines × %d jobs: a hunt takes up to %d pairs", c.Machines, c.Jobs, mostHuntedPairs)
	case c.Seeds < 1 || c.Seeds > mostHuntSeeds:
		return fmt.Errorf("seeds is %d: it must be from 1 to %d", c.Seeds, mostHuntSeeds)
	case !(c.Guarantee >= 0 && c.Guarantee <= 1):
		return fmt.Errorf("guarantee is %g: it is an α, between 0 and 1", c.Guarantee)
	case c.TimeLimit < 0:
		return errors.New("time-limit cannot be negative")
	}
	return nil
}

func (s *sweep) hunt(ctx context.Context, config HuntConfig) (finding *hunt.Finding, err error) {
	preparing, cancel := queue.UntilDrain(ctx, s.Drain)
	defer cancel()
	steps, err := s.planSteps(preparing)
	if err != nil {
		return nil, err
	}
	if wanted := 1 + len(s.Algorithms); len(steps) > wanted {
		return nil, badinput.Errorf("a hunt is for one setting of an algorithm, and the lists make %d: name one, such as %q", len(steps)-1, steps[len(steps)-2].Algorithm)
	} else if len(steps) < wanted {
		return nil, badinput.Errorf("%s cannot lose against itself: name another with --against", config.Algorithm)
	}
	h, err := hunt.Open(s.Out, hunt.Config{
		Target: hunt.Target{
			Algorithm: config.Algorithm, Against: config.Against, Problem: s.Problem,
			Machines: config.Machines, Jobs: config.Jobs, Guarantee: config.Guarantee,
		},
		Randomized: slices.ContainsFunc(steps, func(step *plan.Step) bool { return step.Seeds > 0 }),
		Seeds:      config.Seeds, Seed: config.Seed, TimeLimit: config.TimeLimit, Log: s.log,
	})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, h.Close()) }()
	s.begun = h.Started()
	err = s.withLab(ctx, steps, config.Machines, config.Jobs, func(lab hunt.Lab) (err error) {
		finding, err = h.Run(lab)
		return err
	})
	return finding, err
}
