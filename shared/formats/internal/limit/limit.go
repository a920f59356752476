// Package limit turns limits as people give them, in names, columns and their own units, into
// those of an instance, and back.
package limit

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Given is a limit as a file states it. Its numbers are in the user's units, or empty.
type Given struct {
	Name string `json:"name,omitempty"`
	// Jobs and Machines are nil for all.
	Jobs        []string    `json:"jobs,omitempty"`
	Machines    []string    `json:"machines,omitempty"`
	Of          string      `json:"of,omitempty"`
	EachMachine bool        `json:"each_machine,omitempty"`
	Min         json.Number `json:"min,omitempty"`
	Max         json.Number `json:"max,omitempty"`
	Penalty     json.Number `json:"penalty,omitempty"`
}

// Request is what is to be added to an instance.
type Request struct {
	Given []Given
	// Texts are limits in the form of Grammar.
	Texts []string
	// Goals replace the instance's.
	Goals []string
	// Start is the plan from which moves are counted, if the instance has none.
	Start gap.Assignment
}

// A draft is a limit whose numbers are still in the user's units.
type draft struct {
	gap.Limit
	least, most, penalty *decimal.Number
}

type builder struct {
	gap.Spec
	problem        gap.Problem
	jobs, machines *side
	drafts         []draft
}

// Apply returns the instance with the request's limits and goals. Its values or weights may have
// more decimal places than before, where a limit or a penalty needs them.
func Apply(in *gap.Instance, problem gap.Problem, request Request) (*gap.Instance, error) {
	if len(request.Given)+len(request.Texts)+len(request.Goals) == 0 {
		return in, nil
	}
	b := &builder{Spec: in.CompactSpec(), problem: problem}
	b.jobs = newSide("job", b.Jobs, b.JobNames, b.JobAttributes)
	b.machines = newSide("machine", in.Machines(), b.MachineNames, b.MachineAttributes)
	for k, given := range request.Given {
		if err := b.addGiven(given); err != nil {
			return nil, fmt.Errorf("the limit %q: %w", cmp.Or(given.Name, fmt.Sprint("limit ", k+1)), err)
		}
	}
	for _, text := range request.Texts {
		if err := b.addText(text); err != nil {
			return nil, fmt.Errorf("the limit %q: %w", text, err)
		}
	}
	if err := cmp.Or(b.settle(), b.setGoals(request.Goals)); err != nil {
		return nil, err
	}
	if b.Rules.Start == nil {
		b.Rules.Start = request.Start
	}
	return gap.New(b.Spec)
}

func (b *builder) setGoals(names []string) error {
	var known []string
	for _, goal := range gap.AllGoals() {
		known = append(known, string(goal))
	}
	if len(names) > 0 {
		b.Rules.Goals = nil
	}
	for _, name := range names {
		if !slices.Contains(known, key(name)) {
			return unknown("goal", name, known)
		}
		b.Rules.Goals = append(b.Rules.Goals, gap.Goal(key(name)))
	}
	return nil
}

func (b *builder) addGiven(given Given) error {
	d := draft{Limit: gap.Limit{Name: given.Name, EachMachine: given.EachMachine}}
	var errs [6]error
	d.Of, errs[0] = b.measure(cmp.Or(given.Of, gap.OfJobs))
	d.Jobs, errs[1] = b.jobs.numbers(given.Jobs)
	d.Machines, errs[2] = b.machines.numbers(given.Machines)
	d.least, errs[3] = parseNumber(string(given.Min))
	d.most, errs[4] = parseNumber(string(given.Max))
	d.penalty, errs[5] = parseNumber(string(given.Penalty))
	b.drafts = append(b.drafts, d)
	return cmp.Or(errs[:]...)
}

// parseNumber returns nil for no text.
func parseNumber(text string) (*decimal.Number, error) {
	if text == "" {
		return nil, nil
	}
	notation, list := decimal.Notation{Usual: '.'}, &decimal.List{}
	number, err := notation.Parse(strings.TrimSpace(text), 1)
	if list.Append(number); err != nil {
		return nil, err
	}
	if notation.Settle(list) != nil || !number.Finite() {
		return nil, fmt.Errorf("%q is not a plain number", text)
	}
	return new(list.At(0)), nil
}

var errTooLarge = errors.New("the number is too large")

// Describe returns an instance's limits in the form that Apply takes.
func Describe(in *gap.Instance, problem gap.Problem) (described []Given) {
	spec := in.CompactSpec()
	jobs, machines := newSide("job", spec.Jobs, spec.JobNames, nil), newSide("machine", in.Machines(), spec.MachineNames, nil)
	names := func(s *side, numbers []int) (names []string) {
		for _, k := range numbers {
			names = append(names, s.names[k])
		}
		return names
	}
	for _, l := range spec.Rules.Limits {
		decimals := in.LimitDecimals(l.Of)
		described = append(described, Given{
			Name: l.Name, Jobs: names(jobs, l.Jobs), Machines: names(machines, l.Machines), Of: l.Of, EachMachine: l.EachMachine,
			Min: format(l.Min, decimals), Max: format(l.Max, decimals), Penalty: format(l.Penalty, in.ObjectiveDecimals(problem)-decimals),
		})
	}
	return described
}

func format(scaled *int64, decimals int) json.Number {
	switch {
	case scaled == nil:
		return ""
	case decimals < 0 && *scaled != 0:
		return json.Number(fmt.Sprint(*scaled) + strings.Repeat("0", -decimals))
	}
	return json.Number(gap.Resource{Decimals: max(0, decimals)}.Format(*scaled))
}
