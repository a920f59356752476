package why

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/prose"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// mostLines is how many demands of one family get a line each.
const mostLines = 8

// describe gives each family a line, or several where a line is clearer for each member.
func (d diagnosis) describe(families []family) []string {
	lines := []string{"These cannot all hold:"}
	for _, f := range slices.Backward(families) {
		for _, line := range d.describeFamily(f) {
			lines = append(lines, "- "+line)
		}
	}
	return lines
}

func (d diagnosis) describeFamily(f family) []string {
	r := d.whole.Rules
	switch {
	case len(f.members) == 0:
		return nil
	case f.kind == assigned:
		return append([]string{"to assign: " + d.jobs(f.members)}, d.restrictions(f.members)...)
	case f.kind == together:
		return eachOf(f, func(k int) string { return "together: " + d.jobs(r.Together[k]) })
	case f.kind == apart:
		return eachOf(f, func(k int) string { return "apart: " + d.jobs(r.Apart[k]) })
	case f.kind == spread:
		return eachOf(f, func(j int) string { return fmt.Sprintf("%s on %d different machines", d.job(j), r.MachinesPerJob[j]) })
	case f.kind == pinned:
		return eachOf(f, d.describePin)
	case f.kind == limit:
		return eachOf(f, d.describeLimit)
	}
	entries, condition := f.limits(d.whole), ""
	if entries == nil {
		entries = map[kind][]int64{fewestJobs: r.MinJobs, leastLoad: r.MinLoad}[f.kind]
		if r.MinimumsIfUsed {
			condition = ", if used"
		}
	}
	return []string{d.nameOf(f) + condition + ": " + prose.List(f.members, func(i int) string {
		return fmt.Sprintf("%s on %q", d.format(f, entries[i]), d.in.MachineName(i))
	})}
}

func eachOf(f family, line func(member int) string) (lines []string) {
	for _, member := range f.members[:min(len(f.members), mostLines)] {
		lines = append(lines, line(member))
	}
	if more := len(f.members) - mostLines; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more of that kind", more))
	}
	return lines
}

func (d diagnosis) describeLimit(k int) string {
	l := d.whole.Rules.Limits[k]
	format := gap.Resource{Decimals: d.in.LimitDecimals(l.Of)}.Format
	var sides []string
	if l.Min != nil {
		sides = append(sides, "at least "+format(*l.Min))
	}
	if l.Max != nil {
		sides = append(sides, "at most "+format(*l.Max))
	}
	line := fmt.Sprintf("the limit %q: %s %s", d.in.LimitName(k), l.Of, strings.Join(sides, " and "))
	if l.Jobs != nil {
		line += ", of " + d.jobs(l.Jobs)
	}
	where := ", on "
	if l.EachMachine {
		where = ", on each of "
	}
	if l.Machines != nil {
		return line + where + prose.List(l.Machines, func(i int) string { return strconv.Quote(d.in.MachineName(i)) })
	}
	return line + where + "all machines"
}

func (d diagnosis) describePin(job int) string {
	machine := d.whole.Rules.Pinned[job]
	line := fmt.Sprintf("pinned: %s on %q", d.job(job), d.in.MachineName(machine))
	if !d.allowed(machine, job) {
		line += ", where it is not allowed"
	}
	return line
}

// restrictions names the machines of jobs that are not allowed on all, if the jobs are few.
func (d diagnosis) restrictions(jobs []int) (lines []string) {
	if len(jobs) > mostLines {
		return nil
	}
	for _, job := range jobs {
		machines := where(d.in.Machines(), func(i int) bool { return d.allowed(i, job) })
		if len(machines) < d.in.Machines() {
			names := prose.List(machines, func(i int) string { return strconv.Quote(d.in.MachineName(i)) })
			lines = append(lines, fmt.Sprintf("%s is allowed only on %s", d.job(job), names))
		}
	}
	return lines
}

func (d diagnosis) allowed(machine, job int) bool {
	return d.whole.Listed == nil || slices.Contains(d.whole.Listed[machine], int32(job))
}

func (d diagnosis) describeExtra(f family, e extra) string {
	short := where(len(e.byMachine), func(i int) bool { return e.byMachine[i] > 0 })
	line := fmt.Sprintf("There is a plan with more %s: %s.", d.nameOf(f), prose.List(short, func(i int) string {
		return fmt.Sprintf("%s more on %q", d.format(f, e.byMachine[i]), d.in.MachineName(i))
	}))
	if e.least {
		line += fmt.Sprintf(" Every plan needs at least %s more on some machine.", d.format(f, slices.Max(e.byMachine)))
	}
	return line
}

// nameOf names a family of limits on machines.
func (d diagnosis) nameOf(f family) string {
	if f.kind == resource {
		return fmt.Sprintf("capacity in %q", d.whole.Rules.Resources[f.resource].Name)
	}
	return map[kind]string{
		capacity: "capacity", mostJobs: string(gap.RuleMaxJobs), fewestJobs: string(gap.RuleMinJobs), leastLoad: string(gap.RuleMinLoad),
	}[f.kind]
}

func (d diagnosis) format(f family, amount int64) string {
	switch f.kind {
	case resource:
		return d.whole.Rules.Resources[f.resource].Format(amount)
	case capacity, leastLoad:
		return d.in.FormatWeight(amount)
	}
	return strconv.FormatInt(amount, 10)
}

func (d diagnosis) job(job int) string {
	if len(d.whole.JobNames) == 0 {
		return strconv.Quote(strconv.Itoa(job))
	}
	return strconv.Quote(d.whole.JobNames[job])
}

func (d diagnosis) jobs(jobs []int) string {
	return prose.List(jobs, func(job int) string {
		if copies := copiesOf(d.whole.Rules, job); copies != 1 {
			return fmt.Sprintf("%d × %s", copies, d.job(job))
		}
		return d.job(job)
	})
}

func jobList(in *gap.Instance, jobs []int) string {
	return prose.List(jobs, func(job int) string { return strconv.Quote(in.JobName(job)) })
}
