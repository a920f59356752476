package formats

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/formats/internal/find"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

var errNoInstance = layout.ErrNoInstance

// source is one file being read.
type source struct {
	text    *textfile.Reader
	path    string
	options Options
	// settings are the options as a layout, with the saved one below them.
	settings *layout.Layout
	// words has the roles that the options give, and cutting also those of a saved layout.
	words, cutting *header.Glossary
	isTable        bool
	visit          func(Entry) error
}

func readPath(path string, options Options, visit func(Entry) error) error {
	text, err := textfile.Open(path, options.settings().Encoding)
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

var jsonStart = regexp.MustCompile(`^(\s*//.*\n)*\s*((\[\s*)?\{|\[\s*\[\s*")`)

func read(text *textfile.Reader, path string, options Options, visit func(Entry) error) (err error) {
	if err := options.check(); err != nil {
		return err
	}
	s := &source{text: text, path: path, options: options, settings: options.settings(), visit: visit}
	s.words, _ = options.glossary() // which check has tried
	s.cutting = s.words
	if options.Layout != nil {
		s.cutting, _ = options.glossary()
		s.cutting.Suggest(s.settings)
	}
	head := text.Head()
	switch titleLines, isText := sniffText(head); {
	case bytes.IndexByte(head, 0) >= 0:
		return fmt.Errorf("%w: it has NUL bytes, so it is not text, and it is no xlsx workbook", errNoInstance)
	case len(bytes.TrimSpace(head)) == 0 && len(head) < textfile.HeadSize && !text.Zip:
		return fmt.Errorf("%w: the file is empty", errNoInstance)
	case jsonStart.Match(head):
		err = find.JSON{Text: text, Words: s.cutting, Mark: s.mark(), Title: stem(path)}.Each(s.emit)
	case isText && !s.isColumn(head, titleLines):
		if err = s.readText(titleLines); err != nil && s.gives(layout.Count) {
			return fmt.Errorf("%w; if the numbers are a list of jobs, put the word weight above them", err)
		}
		return err
	default:
		s.isTable = true
		title := ""
		if len(options.With) > 0 { // as in costs.csv with hours.csv
			title = stem(path)
		}
		err = s.emit(func(r *find.Reader) error { return s.addSheets(r, text, "", title) }, 0)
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
	return titleLines == 1 && len(lines) <= bytes.Count(head, []byte{'\n'})+1 && s.cutting.Interpret(string(lines[0])).Role == layout.Weight
}

func (s *source) mark() byte { return decimalMarks[s.settings.DecimalMark] }

func (s *source) gives(role layout.Role) bool {
	return slices.ContainsFunc(s.settings.All, func(p *layout.Part) bool { return p.Role == role })
}

func (s *source) notify(format string, args ...any) { s.options.notify(s.path, format, args...) }

// addSheets adds a file's sheets. file names it, if it is not the main one.
func (s *source) addSheets(r *find.Reader, text *textfile.Reader, file string, title string) error {
	sheets, err := tabular.Sheets(text, s.mark())
	if errors.Is(err, tabular.ErrNoWorkbook) {
		return fmt.Errorf("%w: %w", errNoInstance, err)
	}
	if len(sheets) > 1 {
		title = ""
	}
	for k := 0; k < len(sheets) && err == nil; k++ {
		sheets[k].File = file
		err = r.AddSheet(sheets[k], title)
	}
	return err
}

// addFile adds the tables of a further file, whose name may say what they are.
func (s *source) addFile(r *find.Reader, path string, title string) error {
	text, err := textfile.Open(path, s.settings.Encoding)
	if err != nil {
		return fmt.Errorf("%s: %w", safetext.Terminal(path), err)
	}
	r.File = filepath.Base(displayPath(path))
	switch _, isText := sniffText(text.Head()); {
	case jsonStart.Match(text.Head()):
		file := find.JSON{Text: text, Words: s.cutting, Mark: s.mark(), File: displayPath(path), Title: title}
		err = file.Each(func(add func(*find.Reader) error, _ int) error { return add(r) })
	case isText && !text.Zip && s.words.Interpret(title).Role == "":
		err = errors.New("it has bare numbers, so it is no further table of this instance: solve needs one file for one instance, and gapsweep run takes many")
	default:
		err = s.addSheets(r, text, displayPath(path), title)
	}
	if notice := text.Notice(); notice != "" {
		s.options.notify(path, "%s", notice)
	}
	if err = errors.Join(err, text.Close()); err != nil {
		return fmt.Errorf("%s: %s", safetext.Terminal(path), err.Error()) // which is a fault, whatever else the file is
	}
	return nil
}

// addFiles adds the files that flags name, and returns all tables.
func (s *source) addFiles(r *find.Reader) ([]*table.Table, error) {
	const ofCapacities = "capacities"
	for _, path := range s.options.With {
		if err := s.addFile(r, path, stem(path)); err != nil {
			return nil, err
		}
	}
	capacities := s.options.Capacities
	if beside := capacitiesBeside(s.path); beside != "" && s.isTable && capacities == "" && !s.gives(layout.Capacity) {
		if _, err := r.Finish(); err == nil && !r.Mentions(layout.Capacity) {
			capacities = beside
			r.Notef("the capacities are read from %s", beside)
		}
	}
	if capacities != "" {
		if err := s.addFile(r, capacities, ofCapacities); err != nil {
			return nil, err
		}
	}
	return r.Finish()
}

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
