package formats

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/find"
	"github.com/gapsweep/gapsweep/shared/formats/internal/infer"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/load"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// emit takes the three steps for one instance, and hands it on: add finds its tables, inference or
// a saved layout says what they mean, and the loader follows that. Its number in a list counts
// from 1, and is 0 if it stands alone.
func (s *source) emit(add func(*find.Reader) error, number int) error {
	name := stem(s.path)
	if number > 0 {
		name = fmt.Sprintf("%s-%d", name, number)
	}
	r := &find.Reader{Words: s.cutting, File: filepath.Base(s.path), Expected: s.gives(layout.Count) || s.options.Layout != nil}
	if err := add(r); err != nil {
		return err
	}
	tables, err := s.addFiles(r)
	if err != nil {
		return err
	}
	l := s.settings.Clone()
	entry, err := s.load(name, r, tables, l)
	if q := new(layout.Question); errors.As(err, &q) {
		err = newQuestion(q, l)
	}
	if r.Fault != nil && (err == nil || errors.Is(err, errNoInstance)) {
		return r.Fault
	}
	if err = s.checkFlags(r, err); errors.Is(err, errNoInstance) && number > 1 {
		return fmt.Errorf("entry %d of the list: %s", number, err.Error()) // which is a fault, as the file has begun with an instance
	} else if err != nil {
		return err
	}
	account := newAccount(r.Account)
	if entry.reading.account = account; s.options.Strict && account.Unused != nil {
		return fmt.Errorf("--strict refuses it, as these parts are not used: %s", strings.Join(account.Unused, "; "))
	}
	for _, note := range account.Notes {
		s.notify("%s", note)
	}
	for _, part := range account.Unused {
		s.notify("not used: %s", part)
	}
	return s.visit(entry)
}

// load completes the layout, or matches a saved one with the tables, and follows it.
func (s *source) load(name string, r *find.Reader, tables []*table.Table, l *layout.Layout) (entry Entry, err error) {
	var plans []*layout.Table
	finding := infer.Finding{Implied: l.Problem, Tabular: true}
	if s.options.Layout == nil {
		hints := infer.Hints{Glossary: s.words, Sheet: s.options.Sheet, Rows: cmp.Or(rowKinds[s.options.Rows], r.Rows), Stated: r.Problem, Limited: r.Limits.Given != nil || r.Limits.Texts != nil || r.Limits.Goals != nil}
		finding, err = infer.Infer(tables, l, hints, &r.Account)
		plans = l.Tables
	} else {
		plans, err = infer.Follow(tables, l, s.words)
	}
	var result load.Result
	if err == nil {
		result, err = load.Load(tables, plans, l, load.Extras{Name: name, Start: s.options.Start, Stated: r.Limits}, &r.Account)
	}
	if q := new(layout.Question); errors.As(err, &q) {
		q.Foreign = q.Foreign || !finding.Tabular
	} else if err != nil && !finding.Tabular {
		err = &layout.Question{Doubt: err.Error(), Foreign: true}
	}
	own := &reading{start: result.Start, rounding: result.Rounding, layout: l, doubt: finding.Doubt, stated: r.Problem != "" || s.options.Layout != nil}
	return Entry{Instance: result.Instance, Path: s.path, Implied: finding.Implied, reading: own}, err
}

// checkFlags adds to the outcome of loading that a flag names a header which the file lacks.
func (s *source) checkFlags(r *find.Reader, err error) error {
	optional := layout.Role("")
	if r.Mentions(layout.Capacity) { // a file of them may have no header
		optional = layout.Capacity
	}
	unseen := strings.Join(s.words.Unseen(optional), "; ")
	switch {
	case unseen == "":
	case !s.isTable:
		r.Notef("%s", unseen)
	case errors.Is(err, errNoInstance):
		return fmt.Errorf("%w (%s)", err, unseen)
	default:
		return errors.New(unseen)
	}
	return err
}
