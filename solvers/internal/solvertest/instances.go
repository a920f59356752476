// Package solvertest gives the tests of solvers their instances and their right answers.
package solvertest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// kinds lists the ways in which an instance can be awkward. Each changes a plain draft.
var kinds = []struct {
	name   string
	change func(d *draft)
}{
	{"plain", func(*draft) {}},
	{"roomy", func(d *draft) { d.setCapacities(2) }},
	{"tight", func(d *draft) { d.setCapacities(0.6) }},
	{"ties", (*draft).makeTies},
	{"zero-weights", func(d *draft) { d.replaceSome(d.Weights, 0) }},
	{"zero-values", func(d *draft) { d.replaceSome(d.Values, 0) }},
	{"zero-capacity", (*draft).emptyOneMachine},
	{"negative-values", func(d *draft) { d.fill(d.Values, -20, 20) }},
	{"job-fits-nowhere", (*draft).growOneJob},
	{"large-jobs", (*draft).makeJobsLarge},
	{"one-machine", func(d *draft) { d.draw(1, d.jobs()) }},
	{"more-machines-than-jobs", func(d *draft) { d.draw(6, 1+d.random.IntN(4)); d.setCapacities(3) }},
	{"identical-machines", (*draft).copyFirstMachine},
	{"forbidden-pairs", func(d *draft) { d.setCapacities(1.3); d.replaceSome(d.Weights, gap.Forbidden) }},
	{"huge-weights", func(d *draft) { d.magnifyWeights(4e7) }},
	{"weights-past-float64", func(d *draft) { d.magnifyWeights(1e16) }},
	{"mixed-weights", func(d *draft) { d.magnifyWeights(4e7); d.replaceSome(d.Weights, 1) }},
	{"huge-values", func(d *draft) { d.fill(d.Values, 1e9-20, 1e9+20) }},
	{"mixed-values", func(d *draft) { d.replaceSome(d.Values, 1e9) }},
	{"infeasible", (*draft).leaveOneJobOver},
}

// Instances returns perKind instances of each awkward kind, the same on every call and
// small enough for Optimum. Each is named after its kind and seed.
func Instances(tb testing.TB, perKind int) []*gap.Instance {
	tb.Helper()
	var instances []*gap.Instance
	for k, kind := range kinds {
		for seed := range perKind {
			d := draft{random: rand.New(rand.NewPCG(uint64(seed), uint64(k)))}
			d.draw(2+d.random.IntN(3), 4+d.random.IntN(5))
			kind.change(&d)
			d.Name = fmt.Sprintf("%s-%d", kind.name, seed)
			instances = append(instances, Build(tb, d.Spec))
		}
	}
	return instances
}

// Correlated returns an instance in which the better pairs are the heavier ones, which
// makes it hard to solve.
func Correlated(tb testing.TB, problem gap.Problem, machines, jobs int, seed uint64) *gap.Instance {
	tb.Helper()
	d := draft{random: rand.New(rand.NewPCG(seed, 0))}
	d.Name = fmt.Sprintf("correlated-%dx%d-%d", machines, jobs, seed)
	d.draw(machines, jobs)
	d.fill(d.Weights, 1, 100)
	d.fill(d.Values, 101, 121)
	for i, row := range d.Values {
		for j := range row {
			row[j] -= d.Weights[i][j]
			if problem.Maximizes() {
				row[j] = 122 - row[j]
			}
		}
	}
	d.setCapacities(0.8)
	return Build(tb, d.Spec)
}

// Build returns the instance that spec describes, or fails the test.
func Build(tb testing.TB, spec gap.Spec) *gap.Instance {
	tb.Helper()
	in, err := gap.New(spec)
	if err != nil {
		tb.Fatalf("%s: %v", spec.Name, err)
	}
	return in
}

type draft struct {
	gap.Spec
	random *rand.Rand
}

func (d *draft) jobs() int { return len(d.Values[0]) }

func (d *draft) draw(machines, jobs int) {
	d.Values, d.Weights = make([][]int64, machines), make([][]int64, machines)
	for i := range machines {
		d.Values[i], d.Weights[i] = make([]int64, jobs), make([]int64, jobs)
	}
	d.fill(d.Values, 1, 40)
	d.fill(d.Weights, 1, 25)
	d.setCapacities(1)
}

func (d *draft) fill(matrix [][]int64, low, high int64) {
	for _, row := range matrix {
		for j := range row {
			row[j] = low + d.random.Int64N(high-low+1)
		}
	}
}

// replaceSome overwrites about a third of the matrix.
func (d *draft) replaceSome(matrix [][]int64, with int64) {
	for _, row := range matrix {
		for j := range row {
			if d.random.IntN(3) == 0 {
				row[j] = with
			}
		}
	}
}

// setCapacities gives each machine a multiple of its even share of the jobs.
func (d *draft) setCapacities(multiple float64) {
	d.Capacities = make([]int64, len(d.Weights))
	for i, row := range d.Weights {
		var total int64
		for _, weight := range row {
			total += weight
		}
		d.Capacities[i] = int64(multiple * float64(total) / float64(len(d.Weights)))
	}
}

func (d *draft) makeTies() {
	d.fill(d.Values, 1, 2)
	d.fill(d.Weights, 2, 3)
	d.setCapacities(1.2)
}

func (d *draft) emptyOneMachine() {
	d.setCapacities(1.5)
	d.replaceSome(d.Weights, 0)
	d.Capacities[d.random.IntN(len(d.Capacities))] = 0
}

func (d *draft) growOneJob() {
	job := d.random.IntN(d.jobs())
	for i, row := range d.Weights {
		row[job] = d.Capacities[i] + 1
	}
}

func (d *draft) makeJobsLarge() {
	d.draw(4, 3+d.random.IntN(4))
	d.fill(d.Weights, 40, 100)
	d.Capacities = slices.Repeat([]int64{100}, len(d.Capacities))
}

func (d *draft) copyFirstMachine() {
	d.setCapacities(1.2)
	for i := range d.Capacities {
		copy(d.Values[i], d.Values[0])
		copy(d.Weights[i], d.Weights[0])
		d.Capacities[i] = d.Capacities[0]
	}
}

// magnifyWeights leaves many sets of jobs a few units over or under a capacity, which
// is closer than an LP's tolerances can tell.
func (d *draft) magnifyWeights(factor int64) {
	d.fill(d.Weights, 1, 5)
	d.setCapacities(1.1)
	for i, row := range d.Weights {
		for j := range row {
			row[j] = row[j]*5*factor + d.random.Int64N(5) - 2
		}
		d.Capacities[i] *= 5 * factor
	}
}

// leaveOneJobOver makes each machine hold one job and most of a second, so that the
// LP relaxation can place every job and no assignment can.
func (d *draft) leaveOneJobOver() {
	machines := len(d.Capacities)
	d.draw(machines, machines+1)
	d.fill(d.Weights, 10, 12)
	d.Capacities = slices.Repeat([]int64{19}, machines)
}
