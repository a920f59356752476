package coordinator

import (
	"context"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/certificate"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// demands are what a sweep's instances ask of every algorithm.
type demands struct {
	problem gap.Problem
	rules   []gap.Rule
	// firstWith names an instance that has each of the rules.
	firstWith map[gap.Rule]string
}

// A loader fills a catalog, and settles what its instances demand.
type loader struct {
	demands
	config    Config
	instances *catalog.Catalog
	// decidedBy is the first instance, whose problem the others must share.
	decidedBy string
	noticed   bool
}

// loadInstances reads every instance, so that a bad file stops the sweep before it starts.
func loadInstances(ctx context.Context, config Config, instances *catalog.Catalog) (demands, error) {
	l := &loader{config: config, instances: instances, demands: demands{firstWith: map[gap.Rule]string{}}}
	if len(config.Paths) > 0 {
		config.Reading.Problem = config.Problem
		reading := describeReading(config.Reading)
		err := formats.Walk(config.Paths, config.Reading, func(entry formats.Entry) error {
			return l.add(ctx, entry, catalog.Family(entry.Instance.Name()), fileSource(entry.Path, reading))
		})
		if err != nil {
			return demands{}, err
		}
	}
	for k, generator := range config.Generate {
		source := generatorSource(generator)
		for in, err := range generator.Instances() {
			if err != nil {
				return demands{}, badinput.Errorf("generate, entry %d: %w", k+1, err)
			}
			// A generated instance has no direction of its own, so it goes with the files.
			if err := l.add(ctx, formats.Entry{Instance: in, Implied: l.problem}, generator.Family(), source); err != nil {
				return demands{}, err
			}
		}
	}
	if instances.Len() == 0 {
		return demands{}, badinput.Errorf("the paths hold no instances")
	}
	return l.demands, instances.Seal()
}

func (l *loader) add(ctx context.Context, entry formats.Entry, family string, source []byte) error {
	if err := entry.Doubt(); err != nil {
		return err
	}
	name := entry.Instance.Name()
	problem, notice := entry.Problem(l.config.Problem)
	if l.problem == "" {
		l.problem, l.decidedBy = problem, name
	}
	if problem != l.problem {
		return badinput.Errorf("%q reads as a %s problem and %q as a %s problem, but a sweep has one: choose with --problem",
			l.decidedBy, l.problem, name, problem)
	}
	if notice != "" && !l.noticed {
		zerolog.Ctx(ctx).Warn().Msg(notice)
		l.noticed = true
	}
	if err := entry.Instance.CheckProblem(problem); err != nil {
		return badinput.Errorf("the instance %q: %w", name, err)
	}
	if l.config.Certify {
		if err := certificate.Covers(entry.Instance, problem); err != nil {
			return badinput.Errorf("--certify: %w", err)
		}
	}
	for _, rule := range ownsolvers.Ignored(l.rules, entry.Instance.Uses()) {
		l.rules, l.firstWith[rule] = append(l.rules, rule), name
	}
	if _, taken := l.instances.Find(name); taken {
		return badinput.Errorf("the instance %q comes twice: give each entry of generate its own size or seed", name)
	}
	if err := l.instances.AddFrom(entry.Instance, family, source); err != nil {
		return err
	}
	return ctx.Err()
}
