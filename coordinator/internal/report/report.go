// Package report derives every table, figure and page from the files of run folders.
// The same folders always give the same bytes.
package report

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/figure"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/render"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

// Write rebuilds results.csv, summary.csv, alpha.svg, alpha.png and report.html in a run
// folder, finished or not, and prints the table of α.
func Write(ctx context.Context, runDir string, stdout io.Writer) error {
	r, err := open(ctx, []string{runDir}, View{})
	if err != nil {
		return err
	}
	if err := r.writeFiles(ctx, runDir); err != nil {
		return err
	}
	return r.print(stdout)
}

// View says which results a report covers, and how it looks at them.
type View = dataset.View

// A draft is a report in the making.
type draft struct {
	data     *dataset.Dataset
	study    *study.Study
	sections []render.Section
}

func open(ctx context.Context, runDirs []string, view View) (r *draft, err error) {
	r = new(draft)
	if r.data, err = dataset.Open(runDirs); err != nil {
		return nil, err
	}
	if r.sections, err = raceSections(ctx, r.data, &view); err != nil {
		return nil, err
	}
	return r, r.data.Arrange(view)
}

// Snapshot analyzes a run folder that is being written, for the live page. It changes no file.
func Snapshot(ctx context.Context, runDir string) (snapshot *render.Snapshot, err error) {
	data, err := dataset.Open([]string{runDir})
	if err != nil {
		return nil, err
	}
	err = whileLoaded(ctx, data, runDir, func() error {
		s, err := study.Analyze(ctx, data, func(dataset.Result) error { return nil })
		if err == nil {
			snapshot = render.NewSnapshot(s)
		}
		return err
	})
	return snapshot, err
}

func (r *draft) writeFiles(ctx context.Context, outDir string) error {
	return whileLoaded(ctx, r.data, outDir, func() error {
		return writeAll(ctx, outDir, []output{
			{"results.csv", func(w io.Writer) (err error) {
				r.study, err = analyzeIntoCSV(ctx, r.data, w)
				return err
			}},
			{"summary.csv", func(w io.Writer) error { return writeSummary(w, r.study) }},
			{"alpha.svg", func(w io.Writer) error { return figure.Alpha(r.study).WriteSVG(w) }},
			{"alpha.png", func(w io.Writer) error { return figure.Alpha(r.study).WritePNG(w) }},
			{"report.html", func(w io.Writer) error {
				r.sections = append(r.sections, render.Sections(r.study)...)
				return render.WriteReportPage(w, r.study, r.sections, outDir)
			}},
		})
	})
}

// whileLoaded loads the dataset, calls use, and closes it.
func whileLoaded(ctx context.Context, data *dataset.Dataset, scratchDir string, use func() error) (err error) {
	defer func() { err = errors.Join(err, data.Close()) }()
	if err := data.Load(ctx, scratchDir); err != nil {
		return err
	}
	// By default the heap grows to twice what is live, and here that is most of the process.
	const manyInstances, thriftyGCPercent = 50_000, 40
	if len(data.Instances) > manyInstances {
		defer debug.SetGCPercent(debug.SetGCPercent(thriftyGCPercent))
	}
	return use()
}

func analyzeIntoCSV(ctx context.Context, data *dataset.Dataset, w io.Writer) (*study.Study, error) {
	out, err := newResultsFile(w, data)
	if err != nil {
		return nil, err
	}
	s, err := study.Analyze(ctx, data, out.add)
	if err != nil {
		return nil, err
	}
	out.Flush()
	return s, out.Error()
}

// output is a file to be written.
type output struct {
	name  string
	write func(io.Writer) error
}

func writeAll(ctx context.Context, dir string, outputs []output) error {
	for _, file := range outputs {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := atomicfile.Write(filepath.Join(dir, file.name), file.write); err != nil {
			return err
		}
	}
	return nil
}

func (r *draft) print(w io.Writer) error {
	s := r.study
	headline, support := s.Finding()
	tables := append([]render.Table{render.AlphaTable(s)}, render.UnrankedTables(s)...)
	tables = append(tables, render.ParametersTable(s), render.AtTable(s))
	if s.Baseline != nil {
		tables = append(tables, render.PairsTable(s))
	}
	err := printFindings(w, tables, append([]string{headline, support}, render.FindingsAt(s)...), s.Warnings())
	for _, section := range r.sections {
		if section.Printed && !section.Empty() && err == nil {
			_, err = io.WriteString(w, "\n")
			err = errors.Join(err, printFindings(w, section.Tables, section.Text, nil))
		}
	}
	return err
}

// printFindings prints the tables that have rows, then a line for each sentence and warning.
func printFindings(w io.Writer, tables []render.Table, sentences, warnings []string) error {
	for _, t := range tables {
		if len(t.Rows) == 0 {
			continue
		}
		if err := t.WriteTerminal(w); err != nil {
			return err
		}
	}
	var text strings.Builder
	for _, sentence := range sentences {
		if sentence != "" {
			text.WriteString(safetext.Terminal(sentence) + "\n")
		}
	}
	for _, warning := range warnings {
		text.WriteString("Warning: " + safetext.Terminal(warning) + "\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}
