package gap

import (
	"slices"
	"strconv"
	"strings"
)

// Forbidden is the weight of a pair that may not be used. It exceeds every capacity.
const Forbidden int64 = 1<<63 - 1

// Spec describes an instance to New.
type Spec struct {
	Name string
	// Values and Weights have a row for each machine and a column for each job.
	// A value is a profit when maximizing and a cost when minimizing. A weight is
	// zero or more, or Forbidden.
	Values, Weights [][]int64
	Capacities      []int64
	// MachineNames and JobNames are optional.
	MachineNames, JobNames []string
	// ValueDecimals and WeightDecimals give the user's units: with ValueDecimals 2,
	// the value 1250 stands for 12.5. Capacities are in the weights' units.
	ValueDecimals, WeightDecimals int
}

// Instance is a valid GAP instance. It never changes, so goroutines may share it.
type Instance struct {
	name                          string
	jobs                          int
	values, weights               []int64 // machine by machine
	capacities                    []int64
	machineNames, jobNames        []string
	valueDecimals, weightDecimals int
}

// New checks spec and builds an instance from a copy of its data.
func New(spec Spec) (*Instance, error) {
	if err := checkShape(spec); err != nil {
		return nil, err
	}
	in := &Instance{
		name:           spec.Name,
		jobs:           len(spec.Values[0]),
		values:         slices.Concat(spec.Values...),
		weights:        slices.Concat(spec.Weights...),
		capacities:     slices.Clone(spec.Capacities),
		machineNames:   slices.Clone(spec.MachineNames),
		jobNames:       slices.Clone(spec.JobNames),
		valueDecimals:  spec.ValueDecimals,
		weightDecimals: spec.WeightDecimals,
	}
	for pair, weight := range in.weights {
		if weight == Forbidden {
			in.values[pair] = 0 // so that equal instances have equal hashes
		}
	}
	if err := in.checkNumbers(); err != nil {
		return nil, err
	}
	return in, nil
}

// Name returns the instance's name.
func (in *Instance) Name() string { return in.name }

// WithName returns the same instance under another name.
func (in *Instance) WithName(name string) *Instance {
	renamed := *in
	renamed.name = name
	return &renamed
}

// Machines returns the number of machines.
func (in *Instance) Machines() int { return len(in.capacities) }

// Jobs returns the number of jobs.
func (in *Instance) Jobs() int { return in.jobs }

// Value returns the profit or cost of a job on a machine; 0 for a forbidden pair.
func (in *Instance) Value(machine, job int) int64 { return in.values[machine*in.jobs+job] }

// Weight returns the capacity that a job takes on a machine, or Forbidden.
func (in *Instance) Weight(machine, job int) int64 { return in.weights[machine*in.jobs+job] }

// Capacity returns a machine's capacity.
func (in *Instance) Capacity(machine int) int64 { return in.capacities[machine] }

// Allowed reports whether the pair is not forbidden.
func (in *Instance) Allowed(machine, job int) bool { return in.Weight(machine, job) != Forbidden }

// Fits reports whether the pair is allowed and the job alone is within the capacity.
func (in *Instance) Fits(machine, job int) bool {
	return in.Weight(machine, job) <= in.capacities[machine]
}

// MachineName returns a machine's name; without names, its number counted from 0.
func (in *Instance) MachineName(machine int) string { return nameOrNumber(in.machineNames, machine) }

// JobName returns a job's name; without names, its number counted from 0.
func (in *Instance) JobName(job int) string { return nameOrNumber(in.jobNames, job) }

func nameOrNumber(names []string, index int) string {
	if len(names) == 0 {
		return strconv.Itoa(index)
	}
	return names[index]
}

// ValueDecimals returns the number of decimal places that values stand for.
func (in *Instance) ValueDecimals() int { return in.valueDecimals }

// WeightDecimals returns the number of decimal places that weights and capacities stand for.
func (in *Instance) WeightDecimals() int { return in.weightDecimals }

// FormatValue writes a value or an objective exactly, in the user's units.
func (in *Instance) FormatValue(value int64) string { return formatDecimal(value, in.valueDecimals) }

// FormatWeight writes a weight, a load or a capacity exactly, in the user's units.
func (in *Instance) FormatWeight(weight int64) string {
	return formatDecimal(weight, in.weightDecimals)
}

func formatDecimal(scaled int64, decimals int) string {
	text := strconv.FormatInt(scaled, 10)
	if decimals == 0 {
		return text
	}
	digits := strings.TrimPrefix(text, "-")
	sign := text[:len(text)-len(digits)]
	digits = strings.Repeat("0", max(0, decimals+1-len(digits))) + digits
	point := len(digits) - decimals
	return sign + strings.TrimSuffix(digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
}
