package formats

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/formats/internal/draft"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/find"
)

var errNoInstance = draft.ErrNoInstance

// source is one file being read.
type source struct {
	text    *textfile.Reader
	path    string
	options Options
	mark    byte // the decimal mark that the user gave, or 0
	words   *header.Glossary
	isTable bool
	visit   func(Entry) error
}

func readPath(path string, options Options, visit func(Entry) error) error {
	text, err := textfile.Open(path, options.Encoding)
	if errors.Is(err, textfile.ErrOldWorkbook) {
		return fmt.Errorf("%w: %w", errNoInstance, err)
	}
	if err != nil {
		return err
	}
	return errors.Join(read(text, displayPath(path), options, visit), text.Close())
}

func displayPath(path string) string {
	if path == textfile.Stdin {
		return "stdin"
	}
	return path
}

var jsonStart = regexp.MustCompile(`^\s*((\[\s*)?\{|\[\s*\[\s*")`)

func read(text *textfile.Reader, path string, options Options, visit func(Entry) error) (err error) {
	s := &source{text: text, path: path, options: options, visit: visit}
	if s.mark, s.words, err = options.parse(); err != nil {
		return err
	}
	head := text.Head()
	switch titleLines, isText := sniffText(head); {
	case bytes.IndexByte(head, 0) >= 0:
		return fmt.Errorf("%w: it has NUL bytes, so it is not text, and it is no xlsx workbook", errNoInstance)
	case len(bytes.TrimSpace(head)) == 0 && len(head) < textfile.HeadSize && !text.Zip:
		return fmt.Errorf("%w: the file is empty", errNoInstance)
	case jsonStart.Match(head):
		err = find.JSON{Text: text, Words: s.words, Mark: s.mark}.Each(s.emit)
	case isText && !s.isColumn(head, titleLines):
		if err = s.readText(titleLines); err != nil && options.Machines > 0 {
			return fmt.Errorf("%w; if the numbers are a list of jobs, put the word weight above them", err)
		}
		return err
	default:
		s.isTable = true
		var meaning header.Meaning
		if len(options.With) > 0 { // as in costs.csv with hours.csv
			meaning = s.words.Interpret(stem(path))
		}
		err = s.emit(func(r *find.Reader) error { return s.addSheets(r, text, "", meaning) }, 0)
	}
	if notice := text.Notice(); notice != "" && errors.Is(err, errNoInstance) {
		return fmt.Errorf("%w (%s)", err, notice)
	} else if notice != "" {
		s.notify("%s", notice)
	}
	return err
}

// isColumn tells a list of weights under its header from OR-Library text under a title.
func (s *source) isColumn(head []byte, titleLines int) bool {
	lines := bytes.Fields(head)
	return titleLines == 1 && len(lines) <= bytes.Count(head, []byte{'\n'})+1 && s.words.Interpret(string(lines[0])).Role == header.Weight
}

func (s *source) notify(format string, args ...any) { s.options.notify(s.path, format, args...) }

// addSheets adds a file's sheets. file names it, if it is not the main one.
func (s *source) addSheets(r *find.Reader, text *textfile.Reader, file string, meaning header.Meaning) error {
	sheets, err := tabular.Sheets(text, s.mark)
	if errors.Is(err, tabular.ErrNoWorkbook) {
		return fmt.Errorf("%w: %w", errNoInstance, err)
	}
	if len(sheets) > 1 {
		meaning = header.Meaning{}
	}
	for k := 0; k < len(sheets) && err == nil; k++ {
		sheets[k].File = file
		err = r.AddSheet(sheets[k], meaning)
	}
	return err
}

// addFile adds the tables of a further file, whose name may say what they are.
func (s *source) addFile(r *find.Reader, path string, meaning header.Meaning) error {
	text, err := textfile.Open(path, s.options.Encoding)
	if err != nil {
		return fmt.Errorf("%s: %w", safetext.Terminal(path), err)
	}
	switch _, isText := sniffText(text.Head()); {
	case jsonStart.Match(text.Head()):
		file := find.JSON{Text: text, Words: s.words, Mark: s.mark, File: displayPath(path), Meaning: meaning}
		err = file.Each(func(add func(*find.Reader) error, _ int) error { return add(r) })
	case isText && !text.Zip && meaning.Role == "":
		err = errors.New("it has bare numbers, so it is no further table of this instance: solve needs one file for one instance, and gapsweep run takes many")
	default:
		err = s.addSheets(r, text, displayPath(path), meaning)
	}
	if notice := text.Notice(); notice != "" {
		s.options.notify(path, "%s", notice)
	}
	if err = errors.Join(err, text.Close()); err != nil {
		return fmt.Errorf("%s: %s", safetext.Terminal(path), err.Error()) // which is a fault, whatever else the file is
	}
	return nil
}

// addFiles adds the files that flags name.
func (s *source) addFiles(r *find.Reader) error {
	for _, path := range s.options.With {
		if err := s.addFile(r, path, s.words.Interpret(stem(path))); err != nil {
			return err
		}
	}
	if s.options.Capacities != "" {
		if err := s.addFile(r, s.options.Capacities, ofCapacities); err != nil {
			return err
		}
	}
	if err := r.Finish(); err != nil {
		return err
	}
	beside := ""
	if s.isTable && s.options.Capacities == "" && s.options.Capacity == "" && !r.Draft.HasCapacities() {
		beside = capacitiesBeside(s.path)
	}
	if beside == "" {
		return nil
	}
	r.Draft.Notef("the capacities are read from %s", beside)
	return errors.Join(s.addFile(r, beside, ofCapacities), r.Finish())
}

var ofCapacities = header.Meaning{Role: header.Capacity, Certainty: header.Qualified}

// capacitiesBeside finds plan-capacities.csv for plan.csv, so that each table in a folder can have its own.
func capacitiesBeside(path string) string {
	name := stem(path)
	extension := strings.TrimPrefix(filepath.Base(path), name)
	for _, joint := range []string{"-", "_", "."} {
		beside := filepath.Join(filepath.Dir(path), name+joint+"capacities"+extension)
		if _, err := os.Stat(beside); err == nil && extension != "" {
			return beside
		}
	}
	return ""
}

// emit builds an instance from the tables that add finds, and hands it on. Its number in a
// list counts from 1, and is 0 if it stands alone.
func (s *source) emit(add func(*find.Reader) error, number int) error {
	name := stem(s.path)
	if number > 0 {
		name = fmt.Sprintf("%s-%d", name, number)
	}
	d := s.options.draft()
	r := &find.Reader{Draft: d, Words: s.words, Alike: s.options.Machines > 0}
	err := add(r)
	if err == nil {
		err = s.addFiles(r)
	}
	if err != nil {
		return err
	}
	s.options.give(d)
	result, err := d.Build(name)
	if err = s.checkFlags(d, err); errors.Is(err, errNoInstance) && number > 1 {
		return fmt.Errorf("entry %d of the list: %s", number, err.Error()) // which is a fault, as the file has begun with an instance
	} else if err != nil {
		return err
	}
	entry := newEntry(s.path, d, result)
	if s.options.Strict && d.Unused != nil {
		return fmt.Errorf("--strict refuses it, as these parts are not used: %s", strings.Join(entry.Account().Unused, "; "))
	}
	for _, note := range entry.Account().Notes {
		s.notify("%s", note)
	}
	for _, part := range entry.Account().Unused {
		s.notify("not used: %s", part)
	}
	return s.visit(entry)
}

// checkFlags adds to the outcome of building that a flag names a header which the file lacks.
func (s *source) checkFlags(d *draft.Draft, err error) error {
	optional := header.Role("")
	if d.HasCapacities() { // a file of them may have no header
		optional = header.Capacity
	}
	unseen := strings.Join(s.words.Unseen(optional), "; ")
	switch {
	case unseen == "":
	case !s.isTable:
		d.Notef("%s", unseen)
	case errors.Is(err, errNoInstance):
		return fmt.Errorf("%w (%s)", err, unseen)
	default:
		return errors.New(unseen)
	}
	return err
}

// stem returns a file's name without .gz and its extension.
func stem(path string) string {
	name := strings.ToValidUTF8(filepath.Base(path), "\ufffd")
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = withoutExtension(name)
	}
	return withoutExtension(name)
}

func withoutExtension(name string) string {
	if rest := strings.TrimSuffix(name, filepath.Ext(name)); rest != "" {
		return rest
	}
	return name
}
