package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/internal/cputime"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

const ablationLimit = time.Second

type ablationCase struct {
	generate.Spec
	problem gap.Problem
}

var ablationCases = []ablationCase{
	{generate.Spec{Type: "c", Machines: 20, Jobs: 200}, gap.Min},
	{generate.Spec{Type: "d", Machines: 20, Jobs: 400}, gap.Min},
	{generate.Spec{Type: "d", Machines: 200, Jobs: 16_000}, gap.Min},
	{generate.Spec{Type: "resources", Machines: 50, Jobs: 1000, Resources: 8}, gap.Min},
	{generate.Spec{Type: "conflicts", Machines: 50, Jobs: 1000}, gap.Min},
	{generate.Spec{Type: "facilities", Machines: 100, Jobs: 300}, gap.Min},
	{generate.Spec{Type: "replan", Machines: 150, Jobs: 2000}, gap.Min},
	{generate.Spec{Type: "supervisors", Machines: 2000, Jobs: 5000}, gap.Min},
	{generate.Spec{Type: "knapsacks", Machines: 30, Jobs: 3000}, gap.Max},
	{generate.Spec{Type: "knapsacks", Machines: 15, Jobs: 45}, gap.Max},
	{generate.Spec{Type: "bins", Machines: 10, Jobs: 100, Tightness: 2}, gap.Makespan},
	{generate.Spec{Type: "bins", Machines: 40, Jobs: 120}, gap.Min},
	{generate.Spec{Type: "fewest", Machines: 100, Jobs: 100, Resources: 3}, gap.Min},
	{generate.Spec{Type: "copies", Machines: 8, Jobs: 480}, gap.Min},
	{generate.Spec{Type: "crowded", Machines: 40, Jobs: 400, Tightness: 1.012}, gap.Min},
	{generate.Spec{Type: "resources", Machines: 4, Jobs: 60, Resources: 8}, gap.Max},
}

// An ablated solve ends with a gap in percent, which is 0 if it is settled and +Inf without a plan.
type ablated struct {
	gap          float64
	cpu, firstAt time.Duration
	used         []string
}

// benchMethods runs auto without each of its methods, on the generated cases where that method did any work.
func benchMethods(ctx context.Context, s *suite) error {
	losses := map[string][]string{}
	for _, c := range ablationCases {
		c.Seed = 1
		in, err := draw(c.Spec)
		if err != nil {
			return err
		}
		whole, err := solveWithout(ctx, in, c.problem)
		if err != nil {
			return err
		}
		name := fmt.Sprintf("%s %d × %d", c.Type, c.Machines, c.Jobs)
		fmt.Fprintf(os.Stderr, "%s: a gap of %.3g%% after %.2f s, by %s\n", name, whole.gap, whole.cpu.Seconds(), strings.Join(whole.used, ", "))
		for _, method := range whole.used {
			without, err := solveWithout(ctx, in, c.problem, method)
			if err != nil {
				return err
			}
			if loss := whole.lossTo(without); loss != "" {
				fmt.Fprintf(os.Stderr, "    without %s: %s\n", method, loss)
				losses[method] = append(losses[method], name+": "+loss)
			}
		}
	}
	var rows []row
	for _, method := range solvers.Methods() {
		rows = append(rows, row{
			work: fmt.Sprintf("without %s, %s of CPU each", method.Name, ablationLimit), figure: strings.Join(losses[method.Name], "; "), met: true,
		})
	}
	s.printTable(rows...)
	return nil
}

// solveWithout stops by CPU time, so that other work on the machine changes little.
func solveWithout(ctx context.Context, in *gap.Instance, problem gap.Problem, without ...string) (outcome ablated, err error) {
	ctx, stop := context.WithTimeout(ctx, time.Minute)
	defer stop()
	start := cputime.Self()
	go func() {
		for ctx.Err() == nil && cputime.Self()-start < ablationLimit {
			time.Sleep(5 * time.Millisecond)
		}
		stop()
	}()
	result, err := solvers.Solve(ctx, in, solvers.Options{Problem: problem, Without: without, OnProgress: func(p solvers.Progress) {
		if outcome.firstAt == 0 && p.Objective != nil {
			outcome.firstAt = cputime.Self() - start + 1
		}
	}})
	outcome.cpu, outcome.gap = cputime.Self()-start, math.Inf(1)
	if result.Status == gap.StatusInfeasible || result.Status == gap.StatusOptimal {
		outcome.gap = 0
	} else if result.Objective != nil && result.Bound != nil {
		outcome.gap = math.Abs(percentAbove(*result.Bound, float64(*result.Objective)))
	}
	for _, usage := range slices.DeleteFunc(result.Methods, func(u solvers.MethodUsage) bool { return u.Plans+u.Bounds == 0 && u.Name != "presolve" }) {
		outcome.used = append(outcome.used, usage.Name)
	}
	return outcome, err
}

// lossTo says how another solve is clearly worse, or is empty.
func (a ablated) lossTo(b ablated) string {
	const clearly, noise = 1.2, 10 * time.Millisecond
	slower := func(x, y time.Duration) bool { return float64(y) > clearly*float64(x+noise) }
	switch {
	case b.gap > clearly*a.gap:
		return fmt.Sprintf("a gap of %.2g%%, not %.2g%%", b.gap, a.gap)
	case a.gap == 0 && slower(a.cpu, b.cpu):
		return fmt.Sprintf("settled in %.2f s, not %.2f s", b.cpu.Seconds(), a.cpu.Seconds())
	case slower(a.firstAt, b.firstAt):
		return fmt.Sprintf("a first plan in %.2f s, not %.2f s", b.firstAt.Seconds(), a.firstAt.Seconds())
	}
	return ""
}
