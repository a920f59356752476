package formats

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// outcome is all that reading a file gives.
type outcome struct {
	entries []Entry
	notices string
	err     error
}

func readContent(content string, options Options) (o outcome) {
	options.Notice = func(message string) { o.notices += message + "\n" }
	text, err := textfile.New(strings.NewReader(content), options.Encoding)
	if o.err = err; err == nil {
		o.err = read(text, "memory", options, func(entry Entry) error {
			o.entries = append(o.entries, entry)
			return nil
		})
	}
	return o
}

// fataler is what testing.T and rapid.T have in common.
type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func (o outcome) only(t fataler) *gap.Instance {
	t.Helper()
	if o.err != nil || len(o.entries) != 1 {
		t.Fatalf("got %d instances and the error %v, want one instance", len(o.entries), o.err)
	}
	return o.entries[0].Instance
}

func written(t fataler, in *gap.Instance, format Format, problem gap.Problem) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, in, format, problem); err != nil {
		t.Fatalf("write %s: %v", format, err)
	}
	return out.String()
}

// numbers returns an instance's numbers in the user's units, with a slash between rows.
func numbers(t fataler, in *gap.Instance) string {
	t.Helper()
	return strings.ReplaceAll(strings.TrimSpace(written(t, in, Text, "")), "\n", " / ")
}

func example(tb testing.TB, name string) string {
	tb.Helper()
	content, err := os.ReadFile(filepath.Join("..", "..", "examples", name))
	if err != nil {
		tb.Fatal(err)
	}
	return string(content)
}

func gzipped(t *testing.T, content string) string {
	t.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := w.Write([]byte(content)); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	return out.String()
}

func saveFiles(t *testing.T, files map[string]string) (folder string) {
	t.Helper()
	folder = t.TempDir()
	for name, content := range files {
		path := filepath.Join(folder, name)
		if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(content), 0o666) != nil {
			t.Fatalf("cannot write %s", path)
		}
	}
	return folder
}

// workbook builds an xlsx file from pairs of a sheet's name and its rows, with | between
// cells. A cell that reads as a number is stored as one.
func workbook(t *testing.T, edit func(*excelize.File) error, sheets ...string) string {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	for k := 0; k < len(sheets); k += 2 {
		_, err := book.NewSheet(sheets[k])
		must(err)
		for y, row := range strings.Split(sheets[k+1], "\n") {
			for x, text := range strings.Split(row, "|") {
				cell, err := excelize.CoordinatesToCellName(x+1, y+1)
				must(err)
				must(book.SetCellDefault(sheets[k], cell, text))
			}
		}
	}
	if edit != nil {
		must(edit(book))
	}
	content, err := book.WriteToBuffer()
	must(err)
	return content.String()
}

func TestExamplesAreOneInstance(t *testing.T) {
	const want = "3 8 / 42 35 28.5 31 64 NA 24 39 / 55 30 33 27.5 48 72 29 34 / NA 18 40 22 58 90 35.5 21 / " +
		"3 4 2.5 3 6 NA 2 4 / 4 3 3 2.5 5 7 3 3.5 / NA 1.5 3.5 2 4.5 6 3 2 / 10 12 7.5"
	count := 0
	paths, err := filepath.Glob(filepath.Join("..", "..", "examples", "workshop*"))
	if err != nil {
		t.Fatal(err)
	}
	paths = slices.DeleteFunc(paths, func(path string) bool { return strings.Contains(path, "capacities") })
	err = Walk(paths, Options{}, func(entry Entry) error {
		count++
		if got := numbers(t, entry.Instance); got != want {
			t.Errorf("%s gives %s", entry.Path, got)
		}
		if named := filepath.Ext(entry.Path) != ".txt"; named != (entry.Implied == gap.Min && entry.Instance.JobName(7) == "Étrier") {
			t.Errorf("%s implies %q, and its last job is %q", entry.Path, entry.Implied, entry.Instance.JobName(7))
		}
		return nil
	})
	if err != nil || count != 7 {
		t.Fatalf("read %d examples, want 7; error: %v", count, err)
	}
}
