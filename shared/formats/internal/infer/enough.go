package infer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// checkEnough asks for what an instance needs and the tables lack, and about a column that
// nothing names but that is likely to be just that.
func (in *inference) checkEnough() error {
	limited := len(in.Resources) > 1 || in.isMakespan() || in.Limited || slices.ContainsFunc(in.all, func(f *field) bool {
		role := f.Part.Role
		return role.OfMachine() && role != layout.Count || role.OfJob() || role.IsLink() && role != layout.Allowed && role != layout.Forbidden
	})
	hasAmounts, unknown := in.value != nil || in.given(layout.Weight) != nil, in.unknown(table.ByPair)
	switch {
	case !in.lists(layout.Job) || !hasAmounts && !limited:
		return in.askForJobs()
	case in.value == nil && unknown != nil && !in.isMakespan() && in.given(layout.Opening) == nil:
		return lacks(layout.Value, unknown)
	case in.given(layout.Weight) == nil && unknown != nil && (unknown[0].View.Grid || !limited):
		return lacks(layout.Weight, unknown)
	case !limited:
		return in.askForCapacities()
	case in.isMakespan() && in.value != nil:
		in.Notef("%s does not count, as the problem makespan has no use for values", in.value.title())
	case !in.isMakespan() && in.weight != nil && in.capacities() == nil && in.given(layout.MinLoad) == nil && !in.Limited:
		in.Notef("%s does not count, as no capacity limits it", in.weight.title())
	}
	return cmp.Or(in.checkMachines(), in.checkWeights(), in.checkValue(), in.checkSkills(), in.checkSettings(), in.checkTotals())
}

// capacities returns those of the first resource.
func (in *inference) capacities() []*field {
	return in.fields(func(f *field) bool { return f.Part.Role == layout.Capacity && f.Part.Resource == "" })
}

func lacks(role layout.Role, unknown []*field) *layout.Question {
	const mostAnswers = 6
	q := layout.Askf("%s: no %s column: name it with %s", unknown[0].View.Label, role, flagFor(role))
	for _, f := range unknown[:min(len(unknown), mostAnswers)] {
		q = q.OrRole(fmt.Sprintf("%s is the %s", f.Label, role), f.header(), role)
	}
	return q.OrIgnore("there is none", headersOf(unknown)...)
}

func headersOf(fields []*field) (headers []string) {
	for _, f := range fields {
		headers = append(headers, f.header())
	}
	return headers
}

func (in *inference) askForJobs() error {
	q := layout.Askf("no jobs with values or weights were found: it needs OR-Library numbers, " +
		"or JSON or a table (CSV, TSV or xlsx) with headers such as job, machine, cost and weight")
	switch at := slices.IndexFunc(in.blocks, (*block).lacksHeader); {
	case at >= 0:
		q = layout.Askf("%s: the first row is like the others, so the header is missing: add one, such as name,first choice,second choice", in.blocks[at].Label)
	case in.lists(layout.Job) && in.unknown(table.ByJob) != nil:
		q = lacks(layout.Weight, in.unknown(table.ByJob))
	case !in.lists(layout.Job) && in.lists(layout.Machine):
		q = layout.Askf("it lists machines, but no jobs: give the file of the jobs too, or name their column with --job-column")
	}
	q.Foreign = true
	return q
}

func (in *inference) askForCapacities() error {
	q := layout.Askf("no capacities: nothing limits what a machine takes; give them in a column or a sheet called capacity, or in a second file with --capacities")
	for _, f := range in.fields(func(f *field) bool { return f.scope() == table.ByMachine && f.Part.Role == "" && in.isNumeric(f) }) {
		q = q.OrRole(f.Label+" is the capacity", f.header(), layout.Capacity)
	}
	if in.weight != nil {
		q = q.Or("each holds N", "--capacity", "N").Or("there are none, and the loads are to be even", "--problem", string(gap.Makespan))
	}
	amount := cmp.Or(append([]*field{in.value}, in.given(layout.Weight)...)...)
	q.Foreign = amount.scope() < table.ByPair && (in.value == nil || in.weight == nil) || amount.Certainty < header.Qualified
	return q.Or("each takes at most N jobs", "--max-jobs", "N")
}

// checkMachines makes one knapsack where profits and a capacity are all there is.
func (in *inference) checkMachines() error {
	if in.lists(layout.Machine) || in.given(layout.Count) != nil {
		return nil
	}
	limits := in.capacities()
	if in.value != nil && cmp.Or(in.Problem, in.Stated, in.value.Implied, gap.Max) == gap.Max && in.given(layout.Opening) == nil && limits != nil && limits[0].Certainty < header.ByFlag {
		in.All = append(in.All, &layout.Part{Role: layout.Count, Number: "1", Why: "no machines are listed"})
		in.Notef("no machines are listed, so there is one; --machines gives more")
		return nil
	}
	if at := slices.IndexFunc(in.blocks, (*block).lacksHeader); at >= 0 {
		return in.askForJobs()
	}
	q := layout.Askf("no machines: the tables have only jobs; list the machines in a sheet, or in a second file with --capacities")
	lists := slices.DeleteFunc(slices.Clone(in.views), func(v *table.View) bool { return v.Scope() != table.ByJob })
	for _, v := range lists {
		if v.Keys[0].Label != "" && alike(v.Keys[0].Axis, lists[0].Keys[0].Axis) < 1 {
			q = q.OrRole(v.Line(v.Keys[0].Label, "")+" lists them", v.Keys[0].Header, layout.Machine)
		}
	}
	return q.Or("there are N alike ones", "--machines", "N")
}

// checkWeights looks for weights under an unknown header, where the capacities are no counts of jobs.
func (in *inference) checkWeights() error {
	if in.weight != nil || in.capacities() == nil && !in.isMakespan() {
		return nil
	}
	jobs := 0
	for _, v := range in.views {
		if k, found := v.Key(layout.Job); found {
			jobs = max(jobs, k.Len())
		}
	}
	isNoCount := func(c *field) bool {
		return c.Unit != "" || c.Least > float64(jobs) || c.some(func(cell string) bool { return table.Float(cell) > math.Floor(table.Float(cell)) })
	}
	if unknown := in.unknown(table.ByJob); unknown != nil && (in.isMakespan() || slices.ContainsFunc(in.capacities(), isNoCount)) {
		return lacks(layout.Weight, unknown)
	}
	in.Notef("there are no weights, so each job weighs 1, and a load is a number of jobs; --weight-column names them")
	return nil
}

// checkValue asks where there is no value, but coordinates on both sides, or numbers by job that nothing names.
func (in *inference) checkValue() error {
	if in.value != nil || in.isMakespan() {
		return nil
	}
	if found := in.coordinates(); found != nil {
		var names, ignored []string
		for _, f := range found {
			names, ignored = append(names, fmt.Sprintf("%s.%s", *f.View.Keys[0].Role, f.Part.Header)), append(ignored, f.Part.Header)
		}
		distance := fmt.Sprintf("km(%s)", strings.Join(names, ", "))
		if header.Coordinate(found[0].Part.Header) == "y" {
			distance = fmt.Sprintf("hypot(%s - %s, %s - %s)", names[1], names[3], names[0], names[2])
		}
		return layout.Askf("there are no values, but jobs and machines have coordinates").Or("a pair costs its distance", "--value", distance).
			OrIgnore("they do not count", ignored...)
	}
	unknown := slices.DeleteFunc(in.unknown(table.ByJob), func(f *field) bool { return header.IsIdentity(f.Part.Header) || f.Part.Header == "" })
	if len(unknown) > 0 && cmp.Or(in.Problem, in.Stated) == "" && !in.Limited && !in.hasCosts() {
		in.Doubt = lacks(layout.Value, unknown)
	}
	return nil
}

// coordinates returns those of the jobs and then those of the machines, the northward first; or nil.
func (in *inference) coordinates() (all []*field) {
	for _, about := range []table.Scope{table.ByJob, table.ByMachine} {
		for _, axis := range [][]string{{"lat", "y"}, {"lon", "x"}} {
			found := in.fields(func(f *field) bool {
				return f.scope() == about && f.Role == "" && f.Numbers > 0 && slices.Contains(axis, header.Coordinate(f.Part.Header))
			})
			if found == nil {
				return nil
			}
			all = append(all, found[0])
		}
	}
	return all
}

// checkSettings refuses a table that is not used, though its rows are headed like rules.
func (in *inference) checkSettings() error {
	for _, f := range in.fields(func(f *field) bool {
		return f.scope() == table.ByJob && f.Part.Role == "" && f.Numbers > 0 && f.View.Records < table.Sample
	}) {
		key := f.View.Keys[0]
		for entry := range key.Len() {
			m := in.Glossary.Interpret(key.Name(entry))
			if m.Role.OfMachine() && m.Certainty >= header.Qualified && !m.Everyday && !slices.ContainsFunc(in.fieldsOf(f.View), func(f *field) bool { return f.Part.Role != "" }) {
				return layout.Askf("%s: %.60q looks like a setting, which needs a row of two cells: its name, and then its number", f.View.Label, m.Text).
					OrRole("the table does not count", f.header(), layout.Ignored)
			}
		}
	}
	return nil
}

// checkSkills asks about a column of what jobs require, beside one of what machines offer.
func (in *inference) checkSkills() error {
	skills := func(about table.Scope) []*field {
		return in.fields(func(f *field) bool {
			return f.Part.Role == "" && f.scope() == about && f.IsText() && header.IsSkill(f.Part.Header)
		})
	}
	jobs, machines := skills(table.ByJob), skills(table.ByMachine)
	if jobs == nil || machines == nil || in.given(layout.Allowed) != nil || in.value != nil && in.value.scope() == table.ByPair && in.value.Part.Formula == "" {
		return nil
	}
	return layout.Askf("%s and %s may say which pairs are allowed", jobs[0].title(), machines[0].labelBeside(jobs[0])).
		Or("a job needs a machine that has what it requires", "--allowed", fmt.Sprintf("job.%s in machine.%s", jobs[0].Part.Header, machines[0].Part.Header)).
		OrRole("they do not count", jobs[0].header(), layout.Ignored)
}

func (in *inference) hasCosts() bool {
	return in.given(layout.Opening) != nil || in.given(layout.MoveCost) != nil || in.given(layout.UnassignedCost) != nil
}

// checkTotals refuses "total profit" beside a quantity, as every copy would earn all of it.
func (in *inference) checkTotals() error {
	at := slices.IndexFunc(in.given(layout.Quantity), func(f *field) bool { return f.Most > 1 })
	for _, f := range in.fields(func(f *field) bool { return at >= 0 && f.Part.Role.IsAmount() && f.Certainty < header.ByFlag }) {
		if strings.Contains(strings.ToLower(f.Label), "total") {
			return layout.Askf("%s: ambiguous: it may be for the whole quantity, but each copy is placed on its own", f.title()).
				OrRole("it is for one copy", f.header(), f.Role).OrRole("the copies stay together as one job", in.given(layout.Quantity)[at].header(), layout.Ignored)
		}
	}
	return nil
}
