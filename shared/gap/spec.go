package gap

import (
	"cmp"
	"errors"
	"reflect"
	"slices"
)

const (
	// Forbidden is the weight of a pair that may not be used. It exceeds every capacity.
	Forbidden int64 = 1<<63 - 1
	// Unlimited is a capacity, or a most number of jobs, that nothing can exceed.
	Unlimited = MaxWeightSum
)

// Spec describes an instance to New.
type Spec struct {
	Name string
	// Values and Weights have a row for each machine and a column for each job, or one
	// row, by job, for all machines. A value is a profit when maximizing and a cost when
	// minimizing. A weight is zero or more, or Forbidden.
	//
	// Without Values, a pair is worth 1 when maximizing, and else costs 0. Without
	// Weights, each job weighs 1.
	Values, Weights [][]int64
	// Capacities has an entry for each machine.
	Capacities []int64
	// MachineNames and JobNames are optional.
	MachineNames, JobNames []string
	// ValueDecimals and WeightDecimals give the user's units: with ValueDecimals 2,
	// the value 1250 stands for 12.5. Capacities are in the weights' units.
	ValueDecimals, WeightDecimals int
	// Listed, if not nil, holds the jobs that are allowed on each machine, in increasing
	// order. A machine's own row of values or of weights then follows its list.
	Listed [][]int32
	// Jobs is the number of jobs, before copies. If it is 0, the rows or the names tell it.
	Jobs  int
	Rules Rules
	// WeightName is what the weights measure, such as "cpu". A limit may sum it by that name.
	WeightName string
	// JobAttributes and MachineAttributes are optional.
	JobAttributes, MachineAttributes []Attribute
}

// ErrInvalid is in each error of New, for errors.Is.
var ErrInvalid = errors.New("not a valid instance")

type invalidError struct{ error }

func (e invalidError) Unwrap() []error { return []error{e.error, ErrInvalid} }

// New checks spec and builds an instance from a copy of its data.
func New(spec Spec) (*Instance, error) {
	in, err := build(spec)
	if err != nil {
		return nil, invalidError{err}
	}
	return in, nil
}

func build(spec Spec) (*Instance, error) {
	spec.Jobs = spec.countJobs()
	if err := checkShape(spec); err != nil {
		return nil, err
	}
	in := &Instance{
		name:           spec.Name,
		jobs:           spec.Jobs,
		capacities:     slices.Clone(spec.Capacities),
		machineNames:   slices.Clone(spec.MachineNames),
		jobNames:       slices.Clone(spec.JobNames),
		valueDecimals:  spec.ValueDecimals,
		weightDecimals: spec.WeightDecimals,
		valueless:      len(spec.Values) == 0,

		weightName:        spec.WeightName,
		jobAttributes:     cloneAttributes(spec.JobAttributes),
		machineAttributes: cloneAttributes(spec.MachineAttributes),
	}
	if !reflect.ValueOf(spec.Rules).IsZero() {
		if err := in.setRules(spec.Rules); err != nil {
			return nil, err
		}
	}
	if err := in.storeRows(spec); err != nil {
		return nil, err
	}
	in, err := in.withCopies()
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(in.checkStart(), in.checkNumbers()); err != nil {
		return nil, err
	}
	return in, nil
}

// tables returns the values, the weights, and the weights of each further resource.
func (s *Spec) tables() [][][]int64 {
	tables := [][][]int64{s.Values, s.Weights}
	for _, resource := range s.Rules.Resources {
		tables = append(tables, resource.Weights)
	}
	return tables
}

func (s *Spec) countJobs() int {
	if s.Jobs != 0 {
		return s.Jobs
	}
	for _, table := range s.tables() {
		if len(table) > 0 && (s.Listed == nil || len(table) != len(s.Capacities)) {
			return len(table[0])
		}
	}
	jobs := len(s.JobNames)
	for _, listed := range s.Listed {
		if len(s.JobNames) == 0 && len(listed) > 0 {
			jobs = max(jobs, int(slices.Max(listed))+1)
		}
	}
	return jobs
}

// mostOwnPairs limits the memory that Spec spends on giving alike machines rows of their own.
const mostOwnPairs = 1 << 24

// Spec returns a description from which New builds an equal instance, with the rules as they
// were given. It is the caller's to change, and each machine and each limit has lists of its
// own. Listed is nil if every pair is allowed.
//
// Beyond 16 million pairs or entries of limits, counting those of alike machines, it is CompactSpec.
func (in *Instance) Spec() Spec {
	spec, size := in.CompactSpec(), 0
	for _, weights := range spec.Weights {
		size += len(weights)
	}
	for _, l := range spec.Rules.Limits {
		size += len(l.Jobs) + len(l.Machines)
	}
	if size > mostOwnPairs {
		return spec
	}
	for _, table := range spec.tables() {
		separate(table)
	}
	separate(spec.Listed)
	for k, l := range spec.Rules.Limits {
		spec.Rules.Limits[k].Jobs, spec.Rules.Limits[k].Machines = slices.Clone(l.Jobs), slices.Clone(l.Machines)
	}
	return spec
}

// separate copies each row that shares its memory with an earlier one.
func separate[T number](rows [][]T) {
	seen := map[place[T]]bool{}
	for i, row := range rows {
		if seen[placeOf(row)] {
			rows[i] = slices.Clone(row)
		}
		seen[placeOf(row)] = true
	}
}

// CompactSpec is Spec with a size that follows the stored pairs: equal rows of a table share
// one slice, as do equal lists of limits. It shares nothing with the instance.
func (in *Instance) CompactSpec() Spec {
	name := in.name
	in = cmp.Or(in.given, in)
	spec := in.sharedSpec()
	spec.Name, spec.Capacities = name, slices.Clone(in.capacities)
	spec.MachineNames, spec.JobNames = slices.Clone(in.machineNames), slices.Clone(in.jobNames)
	spec.Values, spec.Weights, spec.Listed = cloneRows(spec.Values), cloneRows(spec.Weights), cloneRows(spec.Listed)
	spec.Rules, spec.WeightName = in.Rules(), in.weightName
	spec.JobAttributes, spec.MachineAttributes = in.JobAttributes(), in.MachineAttributes()
	return spec
}

// sharedSpec describes the instance with its own memory, and with no names.
func (in *Instance) sharedSpec() Spec {
	spec := Spec{
		Jobs: in.jobs, Capacities: in.capacities, Rules: in.rules,
		ValueDecimals: in.valueDecimals, WeightDecimals: in.weightDecimals,
	}
	for _, r := range in.rows {
		spec.Values, spec.Weights = append(spec.Values, r.values), append(spec.Weights, r.weights)
	}
	if in.valueless {
		spec.Values = nil
	}
	if !slices.ContainsFunc(in.rows, func(r row) bool { return r.jobs != nil }) {
		return spec
	}
	var everyJob []int32
	for _, r := range in.rows {
		if r.jobs == nil {
			for j := len(everyJob); j < in.jobs; j++ {
				everyJob = append(everyJob, int32(j))
			}
			r.jobs = everyJob
		}
		spec.Listed = append(spec.Listed, r.jobs)
	}
	return spec
}
