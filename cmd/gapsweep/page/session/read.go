package session

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/standalone"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Reading is how a command's files were understood.
type Reading struct {
	// Fault is empty if the command can be solved. Otherwise it may have Answers.
	Fault   string   `json:"fault"`
	Answers []Answer `json:"answers"`
	Heading string   `json:"heading"`
	Problem string   `json:"problem"`
	explain.Reading
	Parts []Part `json:"parts"`
	// Layout is YAML, and Command is for a shell.
	Layout  string `json:"layout"`
	Command string `json:"command"`
	// Jobs and Machines are names, for the page to suggest.
	Jobs     []string `json:"jobs"`
	Machines []string `json:"machines"`
}

// Answer is one way to settle a question. If Open is true, a last N in its flags stands for a number.
type Answer struct {
	Reading string `json:"reading"`
	Flags   []Flag `json:"flags"`
	Open    bool   `json:"open"`
}

// Part is a column or a row of a table.
type Part struct {
	Table  string `json:"table"`
	Header string `json:"header"`
	Role   string `json:"role"`
	Why    string `json:"why"`
}

// understood is a command, read as far as it can be.
type understood struct {
	task
	entry formats.Entry
	// layout may be there in spite of an error.
	layout *formats.Layout
}

func (c Command) understand() (u understood, err error) {
	if u.task, err = c.task(func(string) {}); err != nil { // what a notice says is in the entry's account too
		return u, err
	}
	entries, err := u.Entries()
	if question, ok := errors.AsType[*formats.Question](err); ok {
		u.layout = question.Layout
	}
	if err != nil {
		return u, err
	}
	if len(entries) > 1 {
		return u, whichInstance(entries)
	}
	u.entry, u.layout = entries[0], entries[0].Layout()
	u.entry.Instance, err = standalone.Pin(u.entry.Instance, u.pins)
	return u, err
}

func whichInstance(entries []formats.Entry) error {
	const mostOffered = 12
	question := &formats.Question{Doubt: fmt.Sprintf("the file holds %d instances, and one is solved at a time", len(entries))}
	for k, entry := range entries[:min(len(entries), mostOffered)] {
		question.Answers = append(question.Answers, formats.Answer{Reading: "it is " + entry.Instance.Name(), Flag: "--instance", Values: []string{fmt.Sprint(k + 1)}})
	}
	return question
}

// Read says how the command is understood, or what stands in the way.
func Read(c Command) Reading {
	u, err := c.understand()
	reading := Reading{Command: c.String()}
	if u.layout != nil {
		reading.Layout = string(u.layout.YAML())
		for _, part := range u.layout.Parts() {
			reading.Parts = append(reading.Parts, Part(part))
		}
	}
	if err == nil {
		var problem gap.Problem
		problem, reading.Reading, err = u.Pose(u.entry)
		reading.Heading, reading.Problem = explain.Heading(u.entry.Instance), explain.Problem(problem)
		reading.Jobs, reading.Machines = names(u.entry.Instance.Jobs(), u.entry.Instance.JobName), names(u.entry.Instance.Machines(), u.entry.Instance.MachineName)
	}
	if err == nil {
		return reading
	}
	reading.Fault = err.Error()
	if question, ok := errors.AsType[*formats.Question](err); ok {
		reading.Fault = strings.Replace(reading.Fault, question.Error(), question.Doubt, 1)
		for _, a := range question.Answers {
			answer := Answer{Reading: a.Reading}
			for _, value := range a.Values {
				answer.Flags = append(answer.Flags, Flag{a.Flag, value})
				answer.Open = answer.Open || value == "N" || strings.HasSuffix(value, "=N") || strings.HasSuffix(value, " N")
			}
			reading.Answers = append(reading.Answers, answer)
		}
	}
	return reading
}

func names(count int, of func(int) string) []string {
	const mostSuggested = 20_000
	all := make([]string, min(count, mostSuggested))
	for k := range all {
		all[k] = of(k)
	}
	return slices.Compact(all)
}

// Correction is what gives a part another role: a flag, or else a layout to read the files by.
type Correction struct {
	Flag   *Flag  `json:"flag"`
	Layout string `json:"layout"`
}

// Correct gives a role to the part with an index in Reading.Parts. A flag is better where it
// can name just that part, since the other roles are then inferred anew.
func Correct(c Command, index int, role string) (Correction, error) {
	u, err := c.understand()
	if u.layout == nil {
		return Correction{}, errors.Join(errors.New("no table was understood"), err)
	}
	parts := u.layout.Parts()
	if index < 0 || index >= len(parts) {
		return Correction{}, fmt.Errorf("there is no part %d", index)
	}
	header := parts[index].Header
	namesakes := slices.DeleteFunc(slices.Clone(parts), func(p formats.Part) bool { return !strings.EqualFold(p.Header, header) })
	if len(namesakes) == 1 && header != "" && !strings.Contains(header, "*") && !strings.HasPrefix(header, "(") {
		return Correction{Flag: &Flag{"--column", header + "=" + role}}, nil
	}
	// Limits and goals stay flags, which can be taken back.
	c.Flags = slices.DeleteFunc(slices.Clone(c.Flags), func(f Flag) bool { return f.Name == "--limit" || f.Name == "--goals" })
	sameHeader := func(a, b formats.Part) bool { return a.Header == b.Header }
	if plain, _ := c.understand(); plain.layout != nil && slices.EqualFunc(plain.layout.Parts(), parts, sameHeader) {
		u = plain
	}
	err = u.layout.SetRole(index, role)
	return Correction{Layout: string(u.layout.YAML())}, err
}
