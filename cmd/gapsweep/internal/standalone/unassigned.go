package standalone

import (
	"slices"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/solution"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// pose returns the instance on which the problem is posed. Input.UnassignedCost goes to each job
// that has no such cost of its own.
func (in Input) pose(instance *gap.Instance, problem gap.Problem) (*gap.Instance, error) {
	if in.UnassignedCost == "" {
		return instance, badinput.Mark(instance.CheckProblem(problem))
	}
	if problem != gap.Min {
		return nil, badinput.Errorf("--unassigned-cost is for the problem min; under max, jobs may stay unassigned anyway")
	}
	number, err := (&decimal.Notation{Mark: '.'}).Parse(in.UnassignedCost, 0)
	cost, fits := number.Scale(instance.ValueDecimals(), decimal.Nearest)
	if err != nil || !fits || number.Kind != decimal.Exact || int(number.Places) > instance.ValueDecimals() {
		return nil, badinput.Errorf("--unassigned-cost is %q: it must be a number with at most %d decimal places, like the costs",
			in.UnassignedCost, instance.ValueDecimals())
	}
	spec := instance.For(problem).CompactSpec()
	costs := slices.Repeat([]int64{cost}, spec.Jobs)
	for job, own := range spec.Rules.UnassignedCosts {
		if own != gap.Forbidden {
			costs[job] = own
		}
	}
	spec.Rules.UnassignedCosts = costs
	posed, err := gap.New(spec)
	if err != nil {
		return nil, badinput.Errorf("with --unassigned-cost %s, %w", in.UnassignedCost, err)
	}
	return posed, nil
}

// plainly restates a posed instance for what knows no rule for staying out: certificates, the
// paper's algorithms and most formats. A last machine then takes any job at its cost. That is
// the same problem only where no rule would bind that machine, so any other instance stays as it is.
func (in Input) plainly(posed *gap.Instance) (*gap.Instance, error) {
	bindsAll := func(rule gap.Rule) bool {
		return slices.Contains([]gap.Rule{gap.RuleApart, gap.RuleMachinesPerJob, gap.RuleLimits, gap.RuleGoals}, rule)
	}
	if in.UnassignedCost == "" || slices.ContainsFunc(posed.Uses(), bindsAll) {
		return posed, nil
	}
	return withLastMachines(posed, 1)
}

func (in Input) posePlainly(instance *gap.Instance, problem gap.Problem) (*gap.Instance, error) {
	posed, err := in.pose(instance, problem)
	if err != nil {
		return nil, err
	}
	return in.plainly(posed)
}

// withLastMachines adds machines that stand for staying out, as answers under --unassigned-cost number them.
func withLastMachines(posed *gap.Instance, count int) (*gap.Instance, error) {
	spec := posed.CompactSpec()
	for machine := len(spec.MachineNames); machine < posed.Machines(); machine++ {
		spec.MachineNames = append(spec.MachineNames, posed.MachineName(machine))
	}
	everyJob, zeros := make([]int32, spec.Jobs), make([]int64, spec.Jobs)
	for job := range everyJob {
		everyJob[job] = int32(job)
	}
	rules := &spec.Rules
	for range count {
		spec.MachineNames, spec.Capacities = append(spec.MachineNames, explain.UnassignedMachine), append(spec.Capacities, 0)
		spec.Values, spec.Weights = append(spec.Values, rules.UnassignedCosts), append(spec.Weights, zeros)
		if spec.Listed != nil {
			spec.Listed = append(spec.Listed, everyJob)
		}
		for k := range rules.Resources {
			r := &rules.Resources[k]
			r.Weights, r.Capacities = append(r.Weights, zeros), append(r.Capacities, 0)
		}
		for list, neutral := range map[*[]int64]int64{&rules.MaxJobs: gap.Unlimited, &rules.MinJobs: 0, &rules.MinLoad: 0, &rules.OpeningCosts: 0} {
			if *list != nil {
				*list = append(*list, neutral)
			}
		}
	}
	spec.MachineAttributes, rules.UnassignedCosts = nil, nil
	return gap.New(spec)
}

// withoutLastMachines returns the plan with the jobs on those machines unassigned.
func withoutLastMachines(posed *gap.Instance, plan gap.Assignment) gap.Assignment {
	plan = slices.Clone(plan)
	for job, machine := range plan {
		if machine >= posed.Machines() {
			plan[job] = gap.Unassigned
		}
	}
	return plan
}

// present puts the jobs that stay out at Input.UnassignedCost on a last machine.
func (in Input) present(answer explain.Answer) explain.Answer {
	if in.UnassignedCost == "" {
		return answer
	}
	shown, err := withLastMachines(answer.Instance, 1)
	if err != nil { // only beyond the limit on pairs, where the plan is still worth showing
		return answer
	}
	answer.Posed, answer.Instance = answer.Instance, shown
	answer.Result.Assignment = slices.Clone(answer.Result.Assignment)
	for job, machine := range answer.Result.Assignment {
		if machine == gap.Unassigned {
			answer.Result.Assignment[job] = answer.Posed.Machines()
		}
	}
	return answer
}

// apply reads a solution of a posed instance. Earlier releases numbered a last machine for
// each job that stays apart.
func (in Input) apply(file solution.File, posed *gap.Instance, problem gap.Problem, countFrom *int) (solution.Reading, error) {
	if in.UnassignedCost == "" {
		return file.Apply(posed, problem, countFrom), nil
	}
	wide, err := withLastMachines(posed, 1+min(posed.Jobs(), len(slices.Concat(posed.Rules().Apart...))))
	if err != nil {
		return solution.Reading{}, err
	}
	reading := file.Apply(wide, problem, countFrom)
	reading.Assignment = withoutLastMachines(posed, reading.Assignment)
	return reading, nil
}
