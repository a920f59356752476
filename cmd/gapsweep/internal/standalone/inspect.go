package standalone

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Inspect shows how the input is understood, and solves nothing.
type Inspect struct {
	Input
	// JSON prints a line for each instance, in place of text.
	JSON bool
	// SaveLayout, if set, is the file to write the first instance's layout to.
	SaveLayout string
}

// Run prints each instance's size and rules, and what became of each part of its file.
func (i Inspect) Run() error {
	i.Reading.Notice = func(string) {} // it would say everything twice
	entries, err := i.entries()
	err = firstDoubt(entries, err)
	if i.SaveLayout != "" {
		if err := i.save(entries, err); err != nil {
			return err
		}
	}
	err = spellOut(err)
	for k := 0; k < len(entries) && err == nil; k++ {
		in, account := entries[k].Instance, entries[k].Account()
		problem, reading := i.problemOf(entries[k]), i.reading(entries[k])
		if !i.JSON {
			if k > 0 {
				fmt.Fprintln(i.Stdout)
			}
			err = explain.WriteReading(i.Stdout, in, problem, account.Used, reading)
			continue
		}
		err = i.toStdout(func(w io.Writer) error {
			return json.NewEncoder(w).Encode(struct {
				Instance string      `json:"instance"`
				Problem  gap.Problem `json:"problem"`
				Jobs     int         `json:"jobs"`
				Machines int         `json:"machines"`
				Rules    []gap.Rule  `json:"rules,omitempty"`
				Used     []string    `json:"used"`
				explain.Reading
			}{in.Name(), problem, in.Jobs(), in.Machines(), in.Uses(), account.Used, reading})
		})
	}
	return err
}

// save writes the layout, even after a question, which a person can then answer by editing it.
func (i Inspect) save(entries []formats.Entry, fault error) error {
	q := new(formats.Question)
	switch {
	case errors.As(fault, &q):
		entries = []formats.Entry{{Path: i.Paths[0]}}
	case fault != nil:
		return fault
	default:
		q.Layout = entries[0].Layout()
	}
	if err := i.files(entries).checkOutput(i.SaveLayout); err != nil {
		return err
	}
	return atomicfile.Write(i.SaveLayout, func(w io.Writer) error {
		_, err := w.Write(q.Layout.YAML())
		return err
	})
}
