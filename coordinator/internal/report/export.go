package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/figure"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/render"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/usage"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/runfolder"
)

const (
	tablesDir  = "tables"
	figuresDir = "figures"
)

// Export does what Write does, for the merged results of runDirs, and adds LaTeX and
// Markdown tables and PDF figures. With one folder, an empty outDir means that folder.
func Export(ctx context.Context, runDirs []string, outDir string, view View, stdout io.Writer) error {
	r, err := open(ctx, runDirs, view)
	if err != nil {
		return err
	}
	if outDir, err = prepareOutput(runDirs, outDir); err != nil {
		return badinput.Mark(err)
	}
	if err := r.writeFiles(ctx, outDir); err != nil {
		return err
	}
	machines := new(usage.Usage) // several runs have no timeline in common
	if len(r.data.Folders) == 1 {
		machines = r.data.Folders[0].Usage
	}
	tables := slices.Concat(render.OtherTables(r.study), render.UsageTables(machines), []render.Table{render.HostsTable(r.data.Hosts)})
	figures := []figure.Figure{figure.Timeline(machines)}
	for _, section := range r.sections {
		tables, figures = append(tables, section.Tables...), append(figures, section.Figures...)
	}
	if err := removeTablesAt(outDir); err != nil {
		return err
	}
	if err := writeForPapers(ctx, tables, figures, outDir); err != nil {
		return err
	}
	return r.print(stdout)
}

// ParseTarget reads a gap in per cent, such as 0.5% or 0.5, as a fraction.
func ParseTarget(text string) (float64, error) {
	percent, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(text), "%")), 64)
	if err != nil || !(percent >= 0) || math.IsInf(percent, 0) {
		return 0, badinput.Errorf("--target %q: give a gap to the best known value, of 0 or more, such as 0.5%%", text)
	}
	return percent / 100, nil
}

var tableAt = regexp.MustCompile(`^(ranking|pairs|instances)` + render.AtMark + `[\d.]+s\.(tex|md)$`)

// removeTablesAt removes the tables that an earlier --at left, which may be of other results.
func removeTablesAt(outDir string) error {
	entries, err := os.ReadDir(filepath.Join(outDir, tablesDir))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if tableAt.MatchString(entry.Name()) {
			err = errors.Join(err, os.Remove(filepath.Join(outDir, tablesDir, entry.Name())))
		}
	}
	return err
}

// prepareOutput creates the output folder. It refuses a run folder that would be left
// with a report of results other than its own.
func prepareOutput(runDirs []string, outDir string) (string, error) {
	if outDir == "" && len(runDirs) > 1 {
		return "", errors.New("a report of several run folders needs a folder of its own: give --out DIR")
	}
	if outDir == "" {
		return runDirs[0], nil
	}
	if manifest, err := os.Stat(filepath.Join(outDir, runfolder.ManifestFile)); err == nil {
		own, err := os.Stat(filepath.Join(runDirs[0], runfolder.ManifestFile))
		if err != nil {
			return "", err
		}
		if len(runDirs) > 1 || !os.SameFile(manifest, own) {
			return "", fmt.Errorf("%s is a run folder, and its own report would be overwritten: give another --out", outDir)
		}
	}
	return outDir, os.MkdirAll(outDir, 0o777)
}

func writeForPapers(ctx context.Context, tables []render.Table, figures []figure.Figure, outDir string) error {
	var outputs []output
	var stale []string
	add := func(empty bool, name string, write func(io.Writer) error) {
		if empty {
			stale = append(stale, name)
		} else {
			outputs = append(outputs, output{name, write})
		}
	}
	for _, t := range tables {
		add(len(t.Rows) == 0, filepath.Join(tablesDir, t.Name+".tex"), t.WriteLaTeX)
		add(len(t.Rows) == 0, filepath.Join(tablesDir, t.Name+".md"), t.WriteMarkdown)
	}
	for _, f := range figures {
		add(f.Empty, filepath.Join(figuresDir, f.Name+".pdf"), f.WritePDF)
	}
	for _, dir := range []string{tablesDir, figuresDir} {
		if err := os.MkdirAll(filepath.Join(outDir, dir), 0o777); err != nil {
			return err
		}
	}
	// A file left by an earlier report would pass for a part of this one.
	for _, name := range stale {
		if err := os.Remove(filepath.Join(outDir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return writeAll(ctx, outDir, outputs)
}
