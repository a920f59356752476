package explain

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/internal/text/prose"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// ruleCosts returns summary rows for the parts of the objective that are not values.
func (a Answer) ruleCosts() (rows [][]string) {
	in, plan := a.posed()
	if plan == nil {
		return nil
	}
	if costs := in.Rules().OpeningCosts; costs != nil {
		opened, cost := 0, int64(0)
		for machine, use := range uses(in, plan) {
			if use.jobs > 0 {
				opened, cost = opened+1, cost+costs[machine]
			}
		}
		rows = append(rows, []string{"opened", fmt.Sprintf("%s, at a cost of %s", prose.Count(opened, "machine"), in.FormatValue(cost))})
	}
	if slices.Contains(in.Uses(), gap.RuleMoveCost) || slices.Contains(in.Uses(), gap.RuleMoveCostPerJob) {
		rows = append(rows, []string{"moved", a.describeMoves(true)})
	}
	return rows
}

// moved lists the jobs that have left their machines of the start plan.
func (a Answer) moved() (jobs []int) {
	_, plan := a.posed()
	for job, machine := range a.start() {
		if machine != gap.Unassigned && plan != nil && machine != plan[job] {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

func (a Answer) start() gap.Assignment {
	if a.Start != nil {
		return a.Start
	}
	return a.Instance.Rules().Start
}

func (a Answer) describeMoves(withCost bool) string {
	moved := a.moved()
	if moved == nil {
		return "none"
	}
	text := prose.Count(len(moved), "job")
	if withCost {
		var cost int64
		for _, job := range moved {
			cost += a.Instance.MoveCost(job)
		}
		text += ", at a cost of " + a.Instance.FormatObjective(a.Result.Problem, cost)
	}
	return text + ": " + JobList(a.Instance, moved)
}

// An excess is a soft limit that the plan does not keep, in the user's units.
type excess struct {
	Limit   string      `json:"limit"`
	Machine string      `json:"machine,omitempty"`
	Sum     json.Number `json:"sum"`
	Amount  json.Number `json:"amount"`
	Cost    json.Number `json:"cost"`
	text    string
}

func (a Answer) exceeded() (all []excess) {
	in, plan := a.posed()
	if plan == nil || !slices.Contains(in.Uses(), gap.RuleLimits) {
		return nil
	}
	limits := in.Rules().Limits
	for _, e := range gap.Check(in, a.Result.Problem, plan).Exceeded {
		format := gap.Resource{Decimals: in.LimitDecimals(limits[e.Limit].Of)}.Format
		shown := excess{
			Limit: in.LimitName(e.Limit), Sum: json.Number(format(e.Sum)), Amount: json.Number(format(e.Amount)),
			Cost: json.Number(in.FormatObjective(a.Result.Problem, e.Cost)), text: e.Text,
		}
		if e.Machine != gap.Unassigned {
			shown.Machine = in.MachineName(e.Machine)
		}
		all = append(all, shown)
	}
	return all
}

// limitAndGoalRows returns summary rows for the soft limits that are not kept, and for each goal.
func (a Answer) limitAndGoalRows() (rows [][]string) {
	const mostShown = 20
	exceeded := a.exceeded()
	for _, e := range exceeded[:min(len(exceeded), mostShown)] {
		rows = append(rows, []string{"exceeded", e.text})
	}
	if more := len(exceeded) - mostShown; more > 0 {
		rows = append(rows, []string{"exceeded", fmt.Sprintf("and %d more, which JSON and workbooks list", more)})
	}
	for k, goal := range a.Result.Goals {
		if goal.Value == nil {
			continue
		}
		text := fmt.Sprintf("%s: %s", goal.Name, *goal.Value)
		switch {
		case goal.Bound == nil:
			text += ", not proved best"
		case *goal.Bound == *goal.Value:
			text += ", proved best"
		default:
			text += ", with the bound " + goal.Bound.String()
		}
		rows = append(rows, []string{fmt.Sprint("goal ", k+1), text})
	}
	return rows
}
