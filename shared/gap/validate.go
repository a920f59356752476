package gap

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Limits on an instance.
const (
	// MaxPairs limits the stored pairs: those that are allowed, with the pairs of alike
	// machines counted once. It limits the machines and the jobs too.
	MaxPairs = 100_000_000
	// MaxValueSum limits the sum over jobs of each job's largest absolute value, with
	// all other costs and penalties, so that every objective is exact in a float64,
	// and so in CLP and in JSON readers.
	MaxValueSum int64 = 1 << 53
	// MaxWeightSum limits each capacity and the sum of each machine's weights, so
	// that a load plus a capacity cannot overflow.
	MaxWeightSum int64 = 1<<62 - 1
	// MaxDecimals limits the decimal places of values and weights.
	MaxDecimals = 30
)

var errTooManyPairs = fmt.Errorf("the allowed pairs of a job and a machine are more than the limit of %d pairs", MaxPairs)

func checkSize(machines, jobs int) error {
	if machines < 1 || jobs < 1 {
		return errors.New("an instance needs at least one machine and one job")
	}
	if max(machines, jobs) > MaxPairs {
		return fmt.Errorf("%d machines × %d jobs is more than the limit of %d pairs", machines, jobs, MaxPairs)
	}
	return nil
}

func checkShape(spec Spec) error {
	machines := len(spec.Capacities)
	miscounted := func(table [][]int64) bool { return len(table) > min(1, machines) && len(table) != machines }
	if miscounted(spec.Values) || miscounted(spec.Weights) {
		return fmt.Errorf("%d rows of values, %d rows of weights and %d capacities: each machine needs one of each",
			len(spec.Values), len(spec.Weights), machines)
	}
	if err := checkSize(machines, spec.Jobs); err != nil {
		return err
	}
	if spec.Listed != nil && len(spec.Listed) != machines {
		return fmt.Errorf("%d lists of jobs for %d machines", len(spec.Listed), machines)
	}
	for t, table := range spec.tables() {
		if miscounted(table) {
			return fmt.Errorf("%d rows of %s for %d machines", len(table), spec.tableName(t), machines)
		}
		if err := spec.checkRowLengths(table, spec.tableName(t)); err != nil {
			return err
		}
	}
	if count := len(spec.MachineNames); count != 0 && count != machines {
		return fmt.Errorf("%d machine names for %d machines", count, machines)
	}
	if count := len(spec.JobNames); count != 0 && count != spec.Jobs {
		return fmt.Errorf("%d job names for %d jobs", count, spec.Jobs)
	}
	if decimals := spec.decimals(); slices.Min(decimals) < 0 || slices.Max(decimals) > MaxDecimals {
		return fmt.Errorf("decimal places must be from 0 to %d", MaxDecimals)
	}
	return cmp.Or(checkAttributes(spec.JobAttributes, spec.Jobs, "jobs"), checkAttributes(spec.MachineAttributes, machines, "machines"))
}

func (s *Spec) checkRowLengths(table [][]int64, name string) error {
	if len(table) == 1 && len(table[0]) == s.Jobs {
		return nil
	}
	for i, numbers := range table {
		jobs := s.Jobs
		if s.Listed != nil && len(table) == len(s.Listed) {
			jobs = len(s.Listed[i])
		}
		if len(numbers) != jobs {
			return fmt.Errorf("machine %d has %d %s for %d jobs", i, len(numbers), name, jobs)
		}
	}
	return nil
}

// tableName and decimals go by the order of tables.
func (s *Spec) tableName(table int) string {
	if table < 2 {
		return [...]string{"values", "weights"}[table]
	}
	return fmt.Sprintf("weights of the resource %q", s.Rules.Resources[table-2].Name)
}

func (s *Spec) decimals() []int {
	decimals := []int{s.ValueDecimals, s.WeightDecimals}
	for _, resource := range s.Rules.Resources {
		decimals = append(decimals, resource.Decimals)
	}
	return decimals
}

// oneUnit returns the integer that stands for 1.
func oneUnit(decimals int) (int64, error) {
	if one := math.Pow10(decimals); one <= float64(MaxValueSum) {
		return int64(one), nil
	}
	return 0, fmt.Errorf("with %d decimal places, the 1 that stands in for absent values or weights is too large", decimals)
}

func checkListed(listed []int32, jobs int) error {
	for k, job := range listed {
		if job < 0 || int(job) >= jobs {
			return fmt.Errorf("it lists job %d, but jobs go from 0 to %d", job, jobs-1)
		}
		if k > 0 && job <= listed[k-1] {
			return fmt.Errorf("it lists job %d after job %d: the list must increase", job, listed[k-1])
		}
	}
	return nil
}

func (in *Instance) checkNumbers() error {
	for i := range in.rows {
		if err := in.checkWeights(i, in.rows[i].weights, in.capacities[i], in.FormatWeight); err != nil {
			return fmt.Errorf("machine %q: %w", in.MachineName(i), err)
		}
		for _, resource := range in.rules.Resources {
			if err := in.checkWeights(i, resource.Weights[i], resource.Capacities[i], resource.Format); err != nil {
				return fmt.Errorf("machine %q, resource %q: %w", in.MachineName(i), resource.Name, err)
			}
		}
	}
	return in.checkValues()
}

func (in *Instance) checkWeights(machine int, weights []int64, capacity int64, format func(int64) string) error {
	if capacity < 0 || capacity > MaxWeightSum {
		return fmt.Errorf("capacity %s is not between 0 and %s", format(capacity), format(MaxWeightSum))
	}
	if in.FirstAlike(machine) != machine {
		return nil
	}
	room, r := MaxWeightSum, &in.rows[machine]
	for k, weight := range weights {
		switch {
		case weight < 0:
			return fmt.Errorf("job %q has the negative weight %s", in.JobName(r.job(k)), format(weight))
		case weight > room:
			return fmt.Errorf("the weights would overflow: their sum passes %s at job %q", format(MaxWeightSum), in.JobName(r.job(k)))
		}
		room -= weight
	}
	return nil
}

func (in *Instance) checkValues() error {
	largest := make([]int64, in.jobs)
	for i := range in.rows {
		if r := &in.rows[i]; r.firstAlike == i {
			for k, value := range r.values {
				j, value := r.job(k), max(value, -MaxValueSum-1) // negating the least int64 would overflow
				largest[j] = max(largest[j], value, -value)
			}
		}
	}
	penalties, err := in.worstPenalties()
	if err != nil {
		return err
	}
	room := MaxValueSum - penalties
	in.extras = penalties
	for j, value := range largest {
		move := in.MoveCost(j)
		if cost := entryOr(in.rules.UnassignedCosts, j, Forbidden); cost != Forbidden {
			cost = max(cost, -MaxValueSum-1)
			value = max(value, cost, -cost)
		}
		if max(value, move) > room || value+move > room {
			return fmt.Errorf("the values would overflow: their sum passes %s at job %q",
				in.FormatValue(MaxValueSum), in.JobName(j))
		}
		room, in.extras = room-value-move, in.extras+move
	}
	for i, cost := range in.rules.OpeningCosts {
		if cost > room {
			return fmt.Errorf("the opening costs would overflow: with the values, their sum passes %s at machine %q",
				in.FormatValue(MaxValueSum), in.MachineName(i))
		}
		room -= cost
	}
	return nil
}
