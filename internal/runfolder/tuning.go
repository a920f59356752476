package runfolder

import "github.com/gapsweep/gapsweep/internal/parameter"

// BestFile holds the winner of a race, as a Best.
const BestFile = "best.json"

// Best is a solver and the values of its parameters.
type Best struct {
	Algorithm  string           `json:"algorithm"`
	Parameters parameter.Values `json:"parameters"`
}

// Tuning describes the race whose results a folder holds.
type Tuning struct {
	Algorithm  string          `json:"algorithm"`
	Parameters parameter.Space `json:"parameters"`
	// Budgets has the first budget, and each larger one that the race went on with.
	Budgets []int `json:"budgets"`
	Seed    int64 `json:"seed"`
	// Ahead is the most tasks that are chosen ahead of their results, or 0 to go by the budget.
	Ahead int `json:"ahead,omitempty"`
	// Target, if set, is the gap that settings should reach in the least time.
	Target *float64 `json:"target,omitempty"`
	// Instances are those of the race, and Test those that it never sees.
	Instances []string `json:"instances"`
	Test      []string `json:"test,omitempty"`
	// Default and Winner name settings. The winner is missing until the race has ended.
	Default string `json:"default"`
	Winner  string `json:"winner,omitempty"`
}
