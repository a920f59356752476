package save

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// limitNumbers returns a limit's min, max and penalty in the user's units, with "" for those that it lacks.
func (s instance) limitNumbers(l gap.Limit) (least, most, penalty string) {
	decimals := s.limitDecimals(l.Of)
	if l.Min != nil {
		least = inUnits(decimals)(*l.Min)
	}
	if l.Max != nil {
		most = inUnits(decimals)(*l.Max)
	}
	if l.Penalty != nil { // which the instance has for each scaled unit
		perUnit, _ := new(big.Rat).SetString(s.objectiveFormat()(*l.Penalty) + "e" + strconv.Itoa(decimals))
		places, _ := perUnit.FloatPrec()
		penalty = perUnit.FloatString(places)
	}
	return least, most, penalty
}

func (j *jsonWriter) limitsAndGoals() {
	var objects, goals []string
	for _, l := range j.Rules.Limits {
		var keys []string
		add := func(key, value string, present bool) {
			if present {
				keys = append(keys, quote(key)+": "+value)
			}
		}
		least, most, penalty := j.limitNumbers(l)
		add("name", quote(l.Name), l.Name != "")
		add("of", quote(l.Of), true)
		add("jobs", list(pick(j.jobs, l.Jobs, "")), l.Jobs != nil)
		add("machines", list(pick(j.machines, l.Machines, "")), l.Machines != nil)
		add("each_machine", "true", l.EachMachine)
		add("min", least, least != "")
		add("max", most, most != "")
		add("penalty", penalty, penalty != "")
		objects = append(objects, "\n    {"+strings.Join(keys, ", ")+"}")
	}
	if objects != nil {
		j.field(gap.RuleLimits, "["+strings.Join(objects, ",")+"\n  ]")
	}
	for _, goal := range j.Rules.Goals {
		goals = append(goals, quote(string(goal)))
	}
	if goals != nil {
		j.field(gap.RuleGoals, list(goals))
	}
}

// limitAndGoalTables lists each limit's jobs and machines downwards from its row, so that their names may hold anything.
func (s instance) limitAndGoalTables() (tables []tabular.Output) {
	rows := [][]tabular.Cell{tabular.Texts("limit", "of", "each machine", "min", "max", "penalty", "jobs", "machines")}
	for _, l := range s.Rules.Limits {
		least, most, penalty := s.limitNumbers(l)
		start := append(tabular.Texts(l.Name, l.Of, map[bool]string{true: "yes"}[l.EachMachine]), tabular.Number(least), tabular.Number(most), tabular.Number(penalty))
		height := max(1, len(l.Jobs), len(l.Machines))
		jobs, machines := make([]string, height), make([]string, height)
		copy(jobs, pick(s.jobs, l.Jobs, ""))
		copy(machines, pick(s.machines, l.Machines, ""))
		for k := range height {
			rows, start = append(rows, slices.Concat(start, tabular.Texts(jobs[k], machines[k]))), make([]tabular.Cell, len(start))
		}
	}
	if s.Rules.Limits != nil {
		tables = append(tables, tabular.Output{Name: "limits", Rows: slices.Values(rows)})
	}
	goals := [][]tabular.Cell{tabular.Texts("goals")}
	for _, goal := range s.Rules.Goals {
		goals = append(goals, tabular.Texts(string(goal)))
	}
	if s.Rules.Goals != nil {
		tables = append(tables, tabular.Output{Name: "goals", Rows: slices.Values(goals)})
	}
	return tables
}
