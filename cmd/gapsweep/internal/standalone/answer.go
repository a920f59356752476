package standalone

import (
	"context"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/internal/cputime"
	"github.com/gapsweep/gapsweep/internal/outcome/fromsolver"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/solvers/why"
)

// Answer solves one entry, checks the result and explains it. The answer has no instance if
// there is only an error.
func (s Solve) Answer(ctx context.Context, entry formats.Entry) (explain.Answer, error) {
	options := s.Options
	options.Problem, options.Start = s.problemOf(entry), entry.Start()
	in, err := s.pose(entry.Instance, options.Problem)
	if err != nil {
		return explain.Answer{}, err
	}
	algorithm, err := solvers.Lookup(options.Algorithm)
	if err != nil {
		return explain.Answer{}, err
	}
	defer spareMemory(in)()
	start, cpuBefore := time.Now(), cputime.Self()
	found, err := s.solvePosed(ctx, in, options)
	cpu, wall := cputime.Self()-cpuBefore, time.Since(start).Round(time.Microsecond)
	if found.Status == "" {
		return explain.Answer{}, err
	}
	logMethods(zerolog.Ctx(ctx), found.Methods)
	found, reason := review(in, options.Problem, found)
	if entry.Rounded() && err == nil {
		if found, err = s.boundUnroundedWeights(ctx, entry, options, found); found.Status == gap.StatusUnknown {
			reason = ""
		}
	}
	if conflict, err := why.NoPlan(ctx, in, options, found); err == nil {
		reason = conflict.Text
	}
	answer := explain.Answer{
		Instance: in, Reading: s.reading(entry), Start: options.Start,
		Result: runfolder.Result{Instance: in.Name(), Problem: options.Problem, Algorithm: algorithm.Name},
	}
	if algorithm.Randomized {
		answer.Result.Seed = &options.Seed
	}
	answer.Result.SetAnswer(in, fromsolver.Outcome(found, cpu, wall))
	if answer.Result.Message = reason; entry.Rounded() {
		unround(entry, &answer.Result)
	}
	if found.Status.Solved() && err == nil {
		answer.Why, err = s.answerWhy(ctx, in, options, found.Assignment)
	}
	if note := answer.TieNote(); note != "" && options.Lottery == nil {
		answer.Notes = append(slices.Clip(answer.Notes), note)
	}
	return s.present(answer), err
}

// solvePosed shows the progress, and restates the instance for a solver that needs it plain.
func (s Solve) solvePosed(ctx context.Context, posed *gap.Instance, options solvers.Options) (found solvers.Result, err error) {
	in := posed
	if algorithm, _ := solvers.Lookup(options.Algorithm); algorithm.CheckRules(posed) != nil || s.Certificate != "" || s.Elsewhere != nil {
		if in, err = s.plainly(posed); err != nil {
			return found, err
		}
	}
	if options.OnProgress == nil {
		live := startLiveLine(ctx, in, options.Problem, s.Terminal)
		defer live.stop()
		options.OnProgress = live.update
	}
	found, err = s.solveAndCertify(ctx, in, options)
	if in != posed {
		found.Assignment = withoutLastMachines(posed, found.Assignment)
	}
	return found, err
}

func logMethods(logger *zerolog.Logger, methods []solvers.MethodUsage) {
	for _, m := range methods {
		logger.Debug().Str("method", m.Name).Int64("work", m.Work).Str("time", m.Time.Round(time.Millisecond).String()).
			Int("plans", m.Plans).Int("bounds", m.Bounds).Float64("gain", m.Gain).Msg("the work and gains of a method")
	}
}

// review trusts nothing that the solver says: it returns the answer that may be shown,
// and the reason if that has no solution.
func review(in *gap.Instance, problem gap.Problem, found solvers.Result) (solvers.Result, string) {
	if found.Assignment == nil {
		if reason := why.Obstacle(in, problem); reason != "" {
			return solvers.Result{Status: gap.StatusInfeasible}, reason
		}
		return found, ""
	}
	if flaw := flawIn(in, problem, found); flaw != "" {
		return solvers.Result{Status: gap.StatusInvalid}, flaw
	}
	return found, ""
}

func flawIn(in *gap.Instance, problem gap.Problem, found solvers.Result) string {
	verdict := gap.Check(in, problem, found.Assignment)
	objective := float64(verdict.Objective)
	switch {
	case !verdict.Feasible() && (found.Status != gap.StatusRelaxed || !verdict.WithinOneJob):
		return verdict.Violations[0]
	case found.Objective == nil || *found.Objective != verdict.Objective:
		return "its objective is not the " + in.FormatObjective(problem, verdict.Objective) + " that its assignment gives"
	case verdict.Feasible() && found.Bound != nil && *found.Bound != objective && (objective > *found.Bound) == problem.Maximizes():
		return "its own solution, of objective " + in.FormatObjective(problem, verdict.Objective) + ", contradicts its bound"
	}
	return ""
}
