package explain

import (
	"encoding/json"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/why"
)

// Why says what it would take to put a job on a machine, in names and the user's units.
type Why struct {
	Job     string     `json:"job"`
	Machine string     `json:"machine"`
	Status  gap.Status `json:"status"`
	// Objective is that of the best plan with the pair, and Cost is how much worse it is.
	Objective *json.Number `json:"objective"`
	Cost      *json.Number `json:"cost"`
	Moves     []Move       `json:"moves"`
	Message   string       `json:"message"`
}

// Move is a job that changes its machine. From or To is nil for none.
type Move struct {
	Job  string  `json:"job"`
	From *string `json:"from"`
	To   *string `json:"to"`
}

// NewWhy describes the alternative to a plan.
func NewWhy(in *gap.Instance, problem gap.Problem, plan gap.Assignment, job, machine int, alternative why.Alternative) Why {
	w := Why{Job: in.JobName(job), Machine: in.MachineName(machine), Status: alternative.Status, Moves: []Move{}, Message: alternative.Text}
	if alternative.Plan == nil {
		return w
	}
	objective := gap.Check(in, problem, alternative.Plan).Objective
	cost := objective - gap.Check(in, problem, plan).Objective
	if problem.Maximizes() {
		cost = -cost
	}
	w.Objective, w.Cost = new(json.Number(in.FormatObjective(problem, objective))), new(json.Number(in.FormatObjective(problem, cost)))
	name := func(machine int) *string {
		if machine == gap.Unassigned {
			return nil
		}
		return new(in.MachineName(machine))
	}
	for _, other := range alternative.Moved {
		w.Moves = append(w.Moves, Move{Job: in.JobName(other), From: name(plan[other]), To: name(alternative.Plan[other])})
	}
	return w
}
