package gap

import (
	"errors"
	"fmt"
)

// Limits on an instance.
const (
	// MaxPairs limits machines × jobs.
	MaxPairs = 100_000_000
	// MaxValueSum limits the sum over jobs of each job's largest absolute value, so
	// that every objective is exact in a float64, and so in CLP and in JSON readers.
	MaxValueSum int64 = 1 << 53
	// MaxWeightSum limits each capacity and the sum of each machine's weights, so
	// that a load plus a capacity cannot overflow.
	MaxWeightSum int64 = 1<<62 - 1
	// MaxDecimals limits the decimal places of values and weights.
	MaxDecimals = 30
)

func checkSize(machines, jobs int) error {
	if machines < 1 || jobs < 1 {
		return errors.New("an instance needs at least one machine and one job")
	}
	if jobs > MaxPairs/machines {
		return fmt.Errorf("%d machines × %d jobs is more than the limit of %d pairs", machines, jobs, MaxPairs)
	}
	return nil
}

func checkShape(spec Spec) error {
	machines, jobs := len(spec.Capacities), 0
	if len(spec.Values) != machines || len(spec.Weights) != machines {
		return fmt.Errorf("%d rows of values, %d rows of weights and %d capacities: each machine needs one of each",
			len(spec.Values), len(spec.Weights), machines)
	}
	if machines > 0 {
		jobs = len(spec.Values[0])
	}
	if err := checkSize(machines, jobs); err != nil {
		return err
	}
	for i := range machines {
		if len(spec.Values[i]) != jobs || len(spec.Weights[i]) != jobs {
			return fmt.Errorf("machine %d has %d values and %d weights for %d jobs",
				i, len(spec.Values[i]), len(spec.Weights[i]), jobs)
		}
	}
	if count := len(spec.MachineNames); count != 0 && count != machines {
		return fmt.Errorf("%d machine names for %d machines", count, machines)
	}
	if count := len(spec.JobNames); count != 0 && count != jobs {
		return fmt.Errorf("%d job names for %d jobs", count, jobs)
	}
	return nil
}

func (in *Instance) checkNumbers() error {
	if min(in.valueDecimals, in.weightDecimals) < 0 || max(in.valueDecimals, in.weightDecimals) > MaxDecimals {
		return fmt.Errorf("decimal places must be from 0 to %d", MaxDecimals)
	}
	for i := range in.Machines() {
		if err := in.checkWeights(i); err != nil {
			return fmt.Errorf("machine %q: %w", in.MachineName(i), err)
		}
	}
	return in.checkValues()
}

func (in *Instance) checkWeights(machine int) error {
	if capacity := in.capacities[machine]; capacity < 0 || capacity > MaxWeightSum {
		return fmt.Errorf("capacity %s is not between 0 and %s", in.FormatWeight(capacity), in.FormatWeight(MaxWeightSum))
	}
	room := MaxWeightSum
	for j, weight := range in.weights[machine*in.jobs : (machine+1)*in.jobs] {
		switch {
		case weight == Forbidden:
		case weight < 0:
			return fmt.Errorf("job %q has the negative weight %s", in.JobName(j), in.FormatWeight(weight))
		case weight > room:
			return fmt.Errorf("the weights would overflow: their sum passes %s at job %q",
				in.FormatWeight(MaxWeightSum), in.JobName(j))
		default:
			room -= weight
		}
	}
	return nil
}

func (in *Instance) checkValues() error {
	largest := make([]int64, in.jobs)
	for i := range in.Machines() {
		for j, value := range in.values[i*in.jobs : (i+1)*in.jobs] {
			value = max(value, -MaxValueSum-1) // negating the least int64 would overflow
			largest[j] = max(largest[j], value, -value)
		}
	}
	room := MaxValueSum
	for j, value := range largest {
		if value > room {
			return fmt.Errorf("the values would overflow: their sum passes %s at job %q",
				in.FormatValue(MaxValueSum), in.JobName(j))
		}
		room -= value
	}
	return nil
}
