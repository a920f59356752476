package gap

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
)

// Unassigned stands in an Assignment for a job that has no machine.
const Unassigned = -1

// Assignment holds each job's machine, counted from 0, or Unassigned. In JSON an
// unassigned job is null, and so is a nil Assignment.
type Assignment []int

// NewAssignment returns an assignment that leaves all jobs unassigned.
func NewAssignment(jobs int) Assignment {
	a := make(Assignment, jobs)
	for j := range a {
		a[j] = Unassigned
	}
	return a
}

// CarryOver restates a plan of an earlier instance for this one, by the names of jobs and
// machines. A job that is new, or whose machine is gone, is Unassigned.
func (in *Instance) CarryOver(earlier *Instance, plan Assignment) Assignment {
	machines, homes := map[string]int{}, map[string][]int{}
	for machine := in.Machines() - 1; machine >= 0; machine-- {
		machines[in.MachineName(machine)] = machine
	}
	for job, machine := range plan[:min(len(plan), earlier.Jobs())] {
		if machine < 0 || machine >= earlier.Machines() {
			continue
		}
		if home, exists := machines[earlier.MachineName(machine)]; exists {
			homes[earlier.JobName(job)] = append(homes[earlier.JobName(job)], home)
		}
	}
	carried := NewAssignment(in.Jobs())
	for job := range carried {
		if left := homes[in.JobName(job)]; len(left) > 0 {
			carried[job], homes[in.JobName(job)] = left[0], left[1:]
		}
	}
	return carried
}

const jsonNull = "null"

// MarshalJSON implements json.Marshaler.
func (a Assignment) MarshalJSON() ([]byte, error) {
	if a == nil {
		return []byte(jsonNull), nil
	}
	out := append(make([]byte, 0, 3*len(a)+2), '[')
	for j, machine := range a {
		if j > 0 {
			out = append(out, ',')
		}
		if machine == Unassigned {
			out = append(out, jsonNull...)
		} else {
			out = strconv.AppendInt(out, int64(machine), 10)
		}
	}
	return append(out, ']'), nil
}

// UnmarshalJSON implements json.Unmarshaler. It avoids reflection, because a
// coordinator decodes thousands of assignments a second.
func (a *Assignment) UnmarshalJSON(data []byte) error {
	data = bytes.TrimSpace(data)
	if string(data) == jsonNull {
		*a = nil
		return nil
	}
	if len(data) < 2 || data[0] != '[' || data[len(data)-1] != ']' {
		return errors.New("an assignment must be a list of machine numbers")
	}
	entries := bytes.TrimSpace(data[1 : len(data)-1])
	parsed := make(Assignment, 0, bytes.Count(entries, []byte{','})+1)
	for len(entries) > 0 {
		var entry []byte
		entry, entries, _ = bytes.Cut(entries, []byte{','})
		entry = bytes.TrimSpace(entry)
		machine := Unassigned
		if string(entry) != jsonNull {
			var err error
			if machine, err = strconv.Atoi(string(entry)); err != nil {
				return fmt.Errorf("assignment entry %d is %.40q: want a machine number or null", len(parsed), entry)
			}
		}
		parsed = append(parsed, machine)
	}
	*a = parsed
	return nil
}
