// Package standalone carries out the commands that work on a user's files: solve,
// check, verify, export, inspect and template.
package standalone

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Input says which instances a command works on, and where it reports.
type Input struct {
	Paths []string
	// Reading must have Notice set.
	Reading formats.Options
	// Instance picks one instance by name, or by position counted from 1.
	Instance string
	// Problem is the user's choice, or empty.
	Problem gap.Problem
	// UnassignedCost, if set, is the cost in the user's units of leaving a job out under gap.Min.
	UnassignedCost string
	Stdout         io.Writer
	// OnTerminal is true if Stdout is a terminal.
	OnTerminal bool
}

// toStdout writes data as it is, but spells out what a name could do to a terminal.
func (in Input) toStdout(write func(io.Writer) error) error {
	if !in.OnTerminal {
		return write(in.Stdout)
	}
	var text strings.Builder
	if err := write(&text); err != nil {
		return err
	}
	for line := range strings.Lines(text.String()) {
		cells := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		for k, cell := range cells {
			cells[k] = safetext.Terminal(cell)
		}
		if _, err := fmt.Fprintln(in.Stdout, strings.Join(cells, "\t")); err != nil {
			return err
		}
	}
	return nil
}

// read reads everything before any work starts, so that bad input leaves no partial output.
func (in Input) read() ([]formats.Entry, error) {
	entries, err := in.entries()
	return entries, spellOut(firstDoubt(entries, err))
}

// read lets a doubt about the direction pass, unless a model needs one.
func (e Export) read() ([]formats.Entry, error) {
	if format, _ := e.format(); format == formats.LP || format == formats.MPS {
		return e.Input.read()
	}
	entries, err := e.entries()
	return entries, spellOut(err)
}

func firstDoubt(entries []formats.Entry, err error) error {
	for k := 0; k < len(entries) && err == nil; k++ {
		err = entries[k].Doubt()
	}
	return err
}

// spellOut gives each answer to a question, and each table that was understood, a line of its own.
func spellOut(err error) error {
	q := new(formats.Question)
	if !errors.As(err, &q) {
		return err
	}
	more := ""
	for _, a := range q.Answers {
		more += fmt.Sprintf("\n  if %s:\n      %s", a.Reading, a)
	}
	const mostTables = 10
	for _, line := range q.Understood[:min(len(q.Understood), mostTables)] {
		more += "\n  understood: " + line
	}
	return badinput.Errorf("%s%s", strings.Replace(err.Error(), q.Error(), q.Doubt, 1), more)
}

// ReadLayout reads the file that --layout names.
func ReadLayout(path string) (*formats.Layout, error) {
	const mostBytes = 16 << 20 // past ParseLayout's own limit
	file, err := os.Open(path)
	if err != nil {
		return nil, badinput.Errorf("--layout: %w", err)
	}
	data, err := io.ReadAll(io.LimitReader(file, mostBytes))
	var l *formats.Layout
	if err = errors.Join(err, file.Close()); err == nil {
		l, err = formats.ParseLayout(data)
	}
	if err != nil {
		return nil, badinput.Errorf("--layout %s: %w", safetext.Terminal(path), err)
	}
	return l, nil
}

func (in Input) entries() ([]formats.Entry, error) {
	if in.UnassignedCost != "" { // so whoever chose nothing stays out
		in.Reading.Unanswered = cmp.Or(in.Reading.Unanswered, in.Reading.Unlisted, "forbidden")
	}
	var entries []formats.Entry
	err := formats.Walk(in.Paths, in.Reading, func(entry formats.Entry) error {
		entries = append(entries, entry)
		return nil
	})
	if err != nil || in.Instance == "" {
		return entries, err
	}
	if at := indexOf(entries, in.Instance); at >= 0 {
		return entries[at : at+1], nil
	}
	if position, err := strconv.Atoi(in.Instance); err == nil && position >= 1 && position <= len(entries) {
		return entries[position-1 : position], nil
	}
	return nil, badinput.Errorf("no instance is named %q: the input holds %s", in.Instance, describe(entries))
}

func indexOf(entries []formats.Entry, name string) int {
	return slices.IndexFunc(entries, func(entry formats.Entry) bool { return entry.Instance.Name() == name })
}

func describe(entries []formats.Entry) string {
	first, last := entries[0].Instance.Name(), entries[len(entries)-1].Instance.Name()
	if len(entries) == 1 {
		return fmt.Sprintf("one instance, %q", first)
	}
	return fmt.Sprintf("%d instances, %q to %q", len(entries), first, last)
}

func (in Input) problemOf(entry formats.Entry) gap.Problem {
	problem, notice := entry.Problem(in.Problem)
	if notice != "" {
		in.Reading.Notice(notice)
	}
	return problem
}

// reading returns what an answer must say of how its file was read.
func (in Input) reading(entry formats.Entry) explain.Reading {
	account := entry.Account()
	if _, notice := entry.Problem(in.Problem); notice != "" && entry.Implied == "" {
		account.Notes = append(slices.Clip(account.Notes), strings.TrimPrefix(notice, safetext.Terminal(entry.Path)+": "))
	}
	return explain.Reading{Unused: account.Unused, Notes: account.Notes}
}

// inputFiles guards the files that were read against being replaced by an output.
type inputFiles []os.FileInfo

func (in Input) files(entries []formats.Entry) inputFiles {
	paths := append([]string{in.Reading.Capacities}, in.Reading.With...)
	for _, entry := range entries {
		paths = append(paths, entry.Path)
	}
	var files inputFiles
	for _, path := range slices.Compact(paths) {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			files = append(files, info)
		}
	}
	return files
}

// checkOutput refuses an output path before the work that would be lost on it.
func (files inputFiles) checkOutput(path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
			return badinput.Errorf("cannot write %q: there is no folder %q", path, filepath.Dir(path))
		}
	case info.IsDir():
		return badinput.Errorf("cannot write %q: it is a folder", path)
	case slices.ContainsFunc(files, func(file os.FileInfo) bool { return os.SameFile(file, info) }):
		return badinput.Errorf("%q is an input, and would be lost: choose another name for the output", path)
	}
	return nil
}

// extension returns a path's extension in lower case, without the dot.
func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}
