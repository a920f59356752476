package standalone

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Export writes instances in another format.
type Export struct {
	Input
	// Format may be empty if File's extension gives it.
	Format string
	// File takes one instance, and Folder any number. With neither, one goes to Stdout.
	File, Folder string
}

// Run does the export.
func (e Export) Run() error {
	format, err := e.format()
	if err != nil {
		return err
	}
	entries, err := e.read()
	if err != nil {
		return err
	}
	paths, err := e.outputPaths(entries, format)
	if err != nil {
		return err
	}
	negated := false
	for k, entry := range entries {
		problem := e.problemToWrite(entry, format)
		goals := entry.Instance.Goals()
		negated = negated || format == formats.MPS && goals[0].Maximizes(problem)
		if len(goals) > 1 && (format == formats.LP || format == formats.MPS) {
			e.Reading.Notice(fmt.Sprintf("a model has one objective, so it gets the first goal, %s, and not the later ones", goals[0]))
		}
		in, err := e.posePlainly(entry.Instance, problem)
		if err != nil {
			return err
		}
		write := func(w io.Writer) error { return formats.Write(w, in, format, problem) }
		if paths == nil {
			err = e.toStdout(write)
		} else {
			err = atomicfile.Write(paths[k], write)
		}
		if err != nil {
			return err
		}
	}
	if negated {
		e.Reading.Notice("MPS minimizes, so the values are negated: the maximum is minus the model's optimum")
	}
	return nil
}

func (e Export) format() (formats.Format, error) {
	switch {
	case e.File != "" && e.Folder != "":
		return "", badinput.Errorf("give --output FILE or --out DIR, not both")
	case e.Format == "" && e.File == "":
		return "", badinput.Errorf("export needs --format")
	case e.Format == "":
		format, err := formats.ParseFormat(extension(e.File))
		if err != nil {
			return "", badinput.Errorf("the name %q does not give the format: add --format", e.File)
		}
		return format, nil
	}
	format, err := formats.ParseFormat(e.Format)
	return format, badinput.Mark(err)
}

// outputPaths returns a path for each entry, or nil for Stdout.
func (e Export) outputPaths(entries []formats.Entry, format formats.Format) ([]string, error) {
	var paths []string
	switch {
	case e.Folder != "":
		if err := os.MkdirAll(e.Folder, 0o777); err != nil {
			return nil, badinput.Mark(err)
		}
		for _, entry := range entries {
			// An instance is named after its file, never by what is in it, so the name holds no separator.
			paths = append(paths, filepath.Join(e.Folder, entry.Instance.Name()+format.Extension()))
		}
	case len(entries) > 1:
		return nil, badinput.Errorf("the input holds %s: pick one with --instance, or write them all with --out DIR", describe(entries))
	case e.File != "":
		paths = []string{e.File}
	case format == formats.XLSX && e.OnTerminal:
		return nil, badinput.Errorf("a workbook cannot be shown on a terminal: add --output FILE")
	}
	inputs := e.files(entries)
	for _, path := range paths {
		if err := inputs.checkOutput(path); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// problemToWrite leaves the problem open where neither the user, the file nor the format needs one.
func (e Export) problemToWrite(entry formats.Entry, format formats.Format) gap.Problem {
	if e.Problem == "" && entry.Implied == "" && format != formats.LP && format != formats.MPS {
		return ""
	}
	problem := e.problemOf(entry)
	isTable := format == formats.CSV || format == formats.TSV || format == formats.XLSX
	if format == formats.Text && problem != gap.Max || isTable && problem == gap.MaxAll {
		e.Reading.Notice(fmt.Sprintf("the %s format does not record this problem: read the result with --problem %s", format, problem))
	}
	return problem
}
