package save

import (
	"bufio"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// jsonWriter writes one object, with a line for each key and for each machine's row.
type jsonWriter struct {
	instance  // with its names quoted
	w         *bufio.Writer
	separator string
}

// JSON writes an instance with its names, its rules and the problem, if that is not empty.
func JSON(w *bufio.Writer, in *gap.Instance, problem gap.Problem) {
	newInstance(in, problem).writeJSON(w)
}

// DenseJSON is JSON that always has values, and a row of every job for each machine.
func DenseJSON(w *bufio.Writer, in *gap.Instance, problem gap.Problem) error {
	if in.Jobs() > gap.MaxPairs/in.Machines() {
		return fmt.Errorf("dense JSON lists every pair, and %d machines × %d jobs is more than the limit of %d: use sparse JSON",
			in.Machines(), in.Jobs(), gap.MaxPairs)
	}
	s := withValues(in, problem)
	s.shape = everyPair
	s.writeJSON(w)
	return nil
}

// SparseJSON is JSON that always has values, and an object of the allowed jobs for each machine.
func SparseJSON(w *bufio.Writer, in *gap.Instance, problem gap.Problem) {
	s := withValues(in, problem)
	s.shape = allowedPairs
	s.writeJSON(w)
}

func (s instance) writeJSON(w *bufio.Writer) {
	j := jsonWriter{instance: s, w: w, separator: "{"}
	if s.problem != "" {
		j.field("problem", quote(string(s.problem)))
	}
	j.machines, j.jobs = j.names("machines", j.machines), j.names("jobs", j.jobs)
	if j.shape != onceForAll && j.Jobs == len(j.machines) && (j.Jobs > 1 || j.shape == allowedPairs) {
		j.field("rows", quote("machines"))
	}
	if j.Values != nil {
		j.field("values", "")
		j.pairs(j.values())
	}
	j.field("weights", "")
	j.pairs(j.weights())
	j.field("capacities", list(j.capacities(quote("inf"))))
	j.furtherResources()
	j.rules()
	fmt.Fprint(w, "\n}\n")
}

func (j *jsonWriter) field(key gap.Rule, value string) {
	fmt.Fprintf(j.w, "%s\n  %q: %s", j.separator, key, value)
	j.separator = ","
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string cannot fail
	return string(quoted)
}

func list(entries []string) string { return "[" + strings.Join(entries, ", ") + "]" }

// names returns the names in quotes. It writes them unless they are only the numbers from
// 0, and the rows tell how many there are.
func (j *jsonWriter) names(key gap.Rule, names []string) []string {
	quoted := make([]string, len(names))
	for k, name := range names {
		quoted[k] = quote(name)
	}
	if j.shape == allowedPairs || !slices.Equal(names, namesOrNumbers(nil, len(names))) {
		j.field(key, "["+strings.Join(quoted, ",")+"]")
	}
	return quoted
}

func (j *jsonWriter) pairs(q quantity) {
	if j.shape == onceForAll {
		fmt.Fprint(j.w, list(j.row(q, 0, "null")))
		return
	}
	separator, end := "[", "]"
	if j.shape == allowedPairs {
		separator, end = "{", "}"
	}
	for machine, numbers := range q.rows {
		fmt.Fprint(j.w, separator, "\n    ")
		if separator = ","; j.shape == everyPair {
			fmt.Fprint(j.w, list(j.row(q, machine, "null")))
			continue
		}
		entries := make([]string, len(numbers))
		for k, number := range numbers {
			entries[k] = j.jobs[j.job(machine, k)] + ": " + q.format(number)
		}
		fmt.Fprintf(j.w, "%s: {%s}", j.machines[machine], strings.Join(entries, ", "))
	}
	fmt.Fprint(j.w, "\n  ", end)
}

func (j *jsonWriter) furtherResources() {
	resources := j.resources()
	if resources == nil {
		return
	}
	j.field(gap.RuleResources, "[")
	for k, q := range resources {
		if k > 0 {
			fmt.Fprint(j.w, ", ")
		}
		fmt.Fprintf(j.w, `{"name": %s, "weights": `, quote(q.name))
		j.pairs(q)
		fmt.Fprintf(j.w, `, "capacities": %s}`, list(limits(q.capacities, q.format, quote("inf"))))
	}
	fmt.Fprint(j.w, "]")
}

func (j *jsonWriter) rules() {
	r := j.Rules
	for _, rule := range slices.Concat(j.machineRules("null"), j.jobRules("null")) {
		j.field(rule.key, list(rule.entries))
	}
	if r.MinimumsIfUsed {
		j.field("minimums_if_used", "true")
	}
	var pins []string
	for _, job := range slices.Sorted(maps.Keys(r.Pinned)) {
		pins = append(pins, j.jobs[job]+": "+j.machines[r.Pinned[job]])
	}
	if pins != nil {
		j.field(gap.RulePinned, "{"+strings.Join(pins, ", ")+"}")
	}
	j.groups(gap.RuleTogether, r.Together)
	j.groups(gap.RuleApart, r.Apart)
	if r.Start != nil {
		j.field("start", list(pick(j.machines, r.Start, "null")))
	}
	if r.MoveCost != 0 {
		j.field(gap.RuleMoveCost, j.moveCost())
	}
	j.limitsAndGoals()
}

func (j *jsonWriter) groups(key gap.Rule, groups [][]int) {
	var lists []string
	for _, group := range groups {
		lists = append(lists, list(pick(j.jobs, group, "")))
	}
	if lists != nil {
		j.field(key, list(lists))
	}
}

// pick returns the names with the given numbers, and none for gap.Unassigned.
func pick(names []string, numbers []int, none string) []string {
	picked := make([]string, len(numbers))
	for k, number := range numbers {
		if picked[k] = none; number != gap.Unassigned {
			picked[k] = names[number]
		}
	}
	return picked
}
