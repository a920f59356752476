package standalone

import (
	"context"
	"strings"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/solution"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/solvers/why"
)

// pairOf reads JOB=MACHINE. A name may hold an equals sign, so each one is tried.
func pairOf(in *gap.Instance, text string) (job, machine int, err error) {
	err = badinput.Errorf("--why is %q: write JOB=MACHINE", text)
	for at := strings.LastIndex(text, "="); at >= 0; at = strings.LastIndex(text[:at], "=") {
		var cause error
		if job, machine, cause = solution.FindPair(in, strings.TrimSpace(text[:at]), strings.TrimSpace(text[at+1:])); cause == nil {
			return job, machine, nil
		}
		err = badinput.Errorf("--why %q: %w", text, cause)
	}
	return 0, 0, err
}

// answerWhy gives each question the time limit anew.
func (s Solve) answerWhy(ctx context.Context, in *gap.Instance, options solvers.Options, plan gap.Assignment) (all []explain.Why, err error) {
	if options.Algorithm != "exact" {
		options.Algorithm = "auto"
	}
	for _, text := range s.Why {
		job, machine, err := pairOf(in, text)
		if err != nil {
			return all, err
		}
		alternative, err := why.NotOn(ctx, in, options, plan, job, machine)
		if err != nil {
			return all, err
		}
		all = append(all, explain.NewWhy(in, options.Problem, plan, job, machine, alternative))
	}
	return all, nil
}
