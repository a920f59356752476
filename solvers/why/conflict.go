// Package why explains answers: why an instance has no plan, and why a plan does not have a job
// on some machine.
package why

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

const (
	// An explanation comes on top of the time limit, so it gets a tenth of that, and at least a
	// time that nobody minds.
	timeShare = 10
	leastTime = time.Second
	// hardQuestions is how many questions may run out of time before a search does.
	hardQuestions = 6
)

// ErrNotInfeasible is NoPlan's error for a result that does not prove that there is no plan.
var ErrNotInfeasible = errors.New("the instance is not proved to have no plan")

// Conflict says why there is no plan.
type Conflict struct {
	// Text gives a simple count, or a small set of demands that cannot all hold, and then the
	// extra room that would do.
	Text string
	// Jobs, Machines and Limits are those that the demands name, numbered as in the instance's
	// Spec. They are nil where a simple count is the reason.
	Jobs, Machines, Limits []int
}

// NoPlan explains the result of a solve with these options, whose status must be
// gap.StatusInfeasible. It takes a tenth of the time limit, or a second if that is more. With
// less time it says less, and nothing that is not proved.
func NoPlan(ctx context.Context, in *gap.Instance, options solvers.Options, result solvers.Result) (Conflict, error) {
	if result.Status != gap.StatusInfeasible {
		return Conflict{}, ErrNotInfeasible
	}
	budget := max(leastTime, options.TimeLimit/timeShare)
	d := diagnosis{in: in, problem: cmp.Or(options.Problem, gap.Max), whole: in.CompactSpec(), oracle: oracle{patience: budget / hardQuestions}}
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	suspects := d.demands()
	conflict := Conflict{Text: Obstacle(in, d.problem)}
	if conflict.Text == "" {
		firstHalf, cancel := context.WithTimeout(ctx, budget/2)
		defer cancel()
		suspects = d.shrink(firstHalf, suspects)
		conflict = d.conflictOf(suspects)
	}
	if remedy := d.remedy(ctx, suspects); remedy != "" {
		conflict.Text += "\n" + remedy
	}
	return conflict, nil
}

func (d diagnosis) conflictOf(families []family) Conflict {
	c := Conflict{Text: strings.Join(d.describe(families), "\n")}
	for _, f := range families {
		switch f.kind {
		case together:
			c.Jobs = append(c.Jobs, slices.Concat(pick(d.whole.Rules.Together, f.members)...)...)
		case apart:
			c.Jobs = append(c.Jobs, slices.Concat(pick(d.whole.Rules.Apart, f.members)...)...)
		case spread, pinned, assigned:
			c.Jobs = append(c.Jobs, f.members...)
		case limit:
			c.Limits = f.members
		default:
			c.Machines = append(c.Machines, f.members...)
		}
	}
	slices.Sort(c.Jobs)
	slices.Sort(c.Machines)
	c.Jobs, c.Machines = slices.Compact(c.Jobs), slices.Compact(c.Machines)
	return c
}

type diagnosis struct {
	oracle
	in      *gap.Instance
	problem gap.Problem
	whole   gap.Spec
}

// shrink is a deletion filter: it drops demands while the rest are still proved impossible,
// whole families first, then halves of what must stay. Given time, none that is left can be dropped.
func (d diagnosis) shrink(ctx context.Context, families []family) []family {
	// drop reports whether it could take a run of a family's members away.
	drop := func(f *family, from, count int) bool {
		before := f.members
		f.members = slices.Delete(slices.Clone(before), from, from+count)
		_, impossible := d.answer(ctx, ask(d.whole, families))
		if !impossible {
			f.members = before
		}
		return impossible
	}
	// thin takes what it can from a run that cannot go whole, and returns how many are left of it.
	var thin func(f *family, from, count int) int
	thin = func(f *family, from, count int) (left int) {
		if count <= 1 {
			return count
		}
		for _, half := range []int{count / 2, count - count/2} {
			switch {
			case ctx.Err() != nil:
				left += half
			case !drop(f, from+left, half):
				left += thin(f, from+left, half)
			}
		}
		return left
	}
	for k := range families {
		if count := len(families[k].members); count > 0 && ctx.Err() == nil {
			drop(&families[k], 0, count)
		}
	}
	for k := range families {
		thin(&families[k], 0, len(families[k].members))
	}
	return families
}
