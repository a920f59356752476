package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/prose"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// highlights returns the summary rows that sum a plan up.
func (a Answer) highlights() (rows [][]string) {
	in, plan := a.posed()
	if plan == nil {
		return nil
	}
	if a.hasRanks() {
		rows = append(rows, []string{"choices", countChoices(in, plan)})
	}
	rows = append(rows, fullestRows(uses(in, plan))...)
	if a.start() != nil && !slices.ContainsFunc(a.ruleCosts(), func(row []string) bool { return row[0] == "moved" }) {
		rows = append(rows, []string{"moved", a.describeMoves(false)})
	}
	var placed []int
	for job, machine := range a.start() {
		if machine == gap.Unassigned && plan[job] != gap.Unassigned {
			placed = append(placed, job)
		}
	}
	if placed != nil {
		rows = append(rows, []string{"placed", prose.Count(len(placed), "job") + " that had no machine: " + JobList(in, placed)})
	}
	return append(rows, a.limitAndGoalRows()...)
}

func (a Answer) hasRanks() bool {
	in, _ := a.posed()
	return a.Result.Problem == gap.Min && valuesAreRanks(in)
}

// valuesAreRanks reports whether most jobs have just one machine of value 1 and one of value 2, and none below.
func valuesAreRanks(in *gap.Instance) bool {
	const mostMachinePairs = 20_000_000 // alike machines have no ranks, and can be very many
	one, pairs := int64(math.Pow10(in.ValueDecimals())), 0
	ones, twos := make([]int, in.Jobs()), make([]int, in.Jobs())
	for machine := range in.Machines() {
		if pairs += in.PairCount(machine); pairs > mostMachinePairs {
			return false
		}
		for pair := range in.Pairs(machine) {
			switch {
			case pair.Value < one:
				return false
			case pair.Value == one:
				ones[pair.Job]++
			case pair.Value == 2*one:
				twos[pair.Job]++
			}
		}
	}
	ranking := 0
	for job := range ones {
		if ones[job] == 1 && twos[job] == 1 {
			ranking++
		}
	}
	return 2*ranking > in.Jobs()
}

func countChoices(in *gap.Instance, plan gap.Assignment) string {
	labels := []string{"first choice", "second", "third", "a later one", "none"}
	counts, one := make([]int, len(labels)), int64(math.Pow10(in.ValueDecimals()))
	for job, machine := range plan {
		if machine == gap.Unassigned {
			counts[4]++
		} else {
			counts[min(in.Value(machine, job)/one-1, 3)]++
		}
	}
	var parts []string
	for k, count := range counts {
		if count > 0 || k < 3 {
			parts = append(parts, fmt.Sprintf("%s: %d", labels[k], count))
		}
	}
	return strings.Join(parts, ", ")
}

// fullestRows names the fullest machines in each resource, where there are too many to see at a glance.
func fullestRows(machines []machineUse) (rows [][]string) {
	const named = 3
	if len(machines) <= 2*named {
		return nil
	}
	for r, first := range machines[0].gauges {
		limited := slices.DeleteFunc(slices.Clone(machines), func(use machineUse) bool { return use.gauges[r].room == 0 })
		slices.SortStableFunc(limited, func(x, y machineUse) int { return cmp.Compare(y.gauges[r].fullness(), x.gauges[r].fullness()) })
		var parts []string
		for _, use := range limited[:min(len(limited), named)] {
			parts = append(parts, fmt.Sprintf("%q %s", use.name, use.gauges[r].share()))
		}
		if text := strings.Join(parts, ", "); text != "" && first.resource != "" {
			rows = append(rows, []string{"fullest", "in " + first.resource + ": " + text})
		} else if text != "" {
			rows = append(rows, []string{"fullest", text})
		}
	}
	return rows
}

// TieNote says which jobs fared differently though nothing tells them apart, or returns "".
func (a Answer) TieNote() string {
	in, plan := a.posed()
	if plan == nil || a.Result.Problem == gap.Makespan {
		return ""
	}
	fate := func(job int) int64 {
		if plan[job] == gap.Unassigned {
			return math.MinInt64
		}
		return in.Value(plan[job], job)
	}
	first, marks := map[uint64]int{}, fingerprints(in)
	var unequal [][2]int
	for job, mark := range marks {
		hasCopies := job > 0 && in.Origin(job-1) == in.Origin(job) || job+1 < len(marks) && in.Origin(job+1) == in.Origin(job)
		if other, seen := first[mark]; hasCopies {
			continue
		} else if !seen {
			first[mark] = job
		} else if fate(other) != fate(job) {
			unequal = append(unequal, [2]int{other, job})
		}
	}
	if unequal == nil {
		return ""
	}
	more := ""
	if len(unequal) > 1 {
		more = ", as did " + prose.Count(len(unequal)-1, "more job")
	}
	return fmt.Sprintf("nothing tells %q and %q apart, yet they fared differently%s; the order of the rows may have decided, and --lottery N draws lots instead",
		in.JobName(unequal[0][0]), in.JobName(unequal[0][1]), more)
}

// fingerprints digests all that an instance says of each job, so that equal jobs have equal digests.
func fingerprints(in *gap.Instance) []uint64 {
	marks, rules := make([]uint64, in.Jobs()), in.Rules()
	mix := func(job int, numbers ...int64) {
		for _, n := range numbers {
			const oddMultiplier = 0x9e3779b97f4a7c15
			marks[job] = (marks[job] ^ marks[job]>>29 + uint64(n) + 1) * oddMultiplier
		}
	}
	for machine := range in.Machines() {
		if in.FirstAlike(machine) != machine {
			continue
		}
		k := 0
		for pair := range in.Pairs(machine) {
			mix(pair.Job, int64(machine), pair.Value, pair.Weight)
			for _, resource := range rules.Resources {
				mix(pair.Job, resource.Weights[machine][k])
			}
			k++
		}
	}
	lists := slices.Concat(rules.Together, rules.Apart)
	for _, limit := range rules.Limits {
		lists = append(lists, limit.Jobs)
	}
	for k, list := range lists {
		for _, job := range list {
			mix(job, int64(k))
		}
	}
	for job, machine := range rules.Pinned {
		mix(job, int64(machine))
	}
	for job, machine := range rules.Start {
		mix(job, int64(machine), in.MoveCost(job))
	}
	for job, cost := range rules.UnassignedCosts {
		mix(job, cost)
	}
	return marks
}
