package standalone

import (
	"cmp"
	"context"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// These are the steps of Solve.Run one by one, for a front that shows each of them.

// Entries reads the input. A doubt is an error that holds a *formats.Question.
func (in Input) Entries() ([]formats.Entry, error) {
	entries, err := in.entries()
	return entries, firstDoubt(entries, err)
}

// Pose returns the problem that an entry stands for, and what a person must know of how it was read.
func (in Input) Pose(entry formats.Entry) (gap.Problem, explain.Reading, error) {
	problem := in.problemOf(entry)
	_, err := in.pose(entry.Instance, problem)
	return problem, in.reading(entry), err
}

// Ask answers JOB=MACHINE as --why does, of a plan that Answer gave.
func (s Solve) Ask(ctx context.Context, answer explain.Answer, question string) (explain.Why, error) {
	in, options := cmp.Or(answer.Posed, answer.Instance), s.Options
	s.Why, options.Problem = []string{question}, answer.Result.Problem
	all, err := s.answerWhy(ctx, in, options, withoutLastMachines(in, answer.Result.Assignment))
	if err != nil {
		return explain.Why{}, err
	}
	return all[0], nil
}
