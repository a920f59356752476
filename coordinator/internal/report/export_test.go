package report

import (
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func files(t *testing.T, dir, pattern string) []string {
	t.Helper()
	names, err := fs.Glob(os.DirFS(dir), pattern)
	check(t, err)
	return names
}

func TestOutputsDoNotDependOnTheOrderOfArrival(t *testing.T) {
	r := sweep(9)
	r.schedule()
	first, printed := export(t, r.save(t))
	rand.New(rand.NewPCG(3, 4)).Shuffle(len(r.results), func(i, j int) { r.results[i], r.results[j] = r.results[j], r.results[i] })
	second, printedAgain := export(t, r.save(t))
	names := append(files(t, first, "*.*"), files(t, first, "*/*")...)
	if want := 5 + 2*11 + 9; len(names) != want || printed != printedAgain {
		t.Errorf("got %d files, want %d, or stdout differs: %v", len(names), want, names)
	}
	for _, name := range names {
		if read(t, first, name) != read(t, second, name) {
			t.Errorf("%s differs", name)
		}
	}
	wantText(t, read(t, first, "figures", "alpha.pdf"), "/CreationDate (D:19700101000000)", "/ModDate (D:19700101000000)")
}

func TestMergingMatchesInstancesByContent(t *testing.T) {
	a, b := newRun(gap.Max), newRun(gap.Max)
	a.instance("x")
	a.reference("x", gap.StatusBound, 120)
	a.instance("y", 50, 50)
	a.instance("y-again", 50, 50).Hash = "content of y"
	a.solved("x", "old", 80)
	a.solved("x", "both", 10)
	a.solved("y", "old", 40)
	a.solved("y-again", "old", 45)
	b.instance("renamed", 100, 100).Hash = "content of x"
	b.instance("y", 10, 10).Hash = "other content"
	b.instance("y-again").Hash = "content of y"
	b.solved("renamed", "both", 90)
	b.solved("y", "both", 7)
	b.solved("y-again", "both", 50)
	b.manifest.Hosts[0].Processor, b.manifest.Settings.TimeLimitSeconds = "Processor B", 60
	out, printed := exportView(t, View{Labels: []string{"one", "one"}}, a.save(t), b.save(t))
	wantColumns(t, out, "results.csv", "instance,algorithm,reference_kind,alpha",
		"x,old,optimal,0.8", "x,both,optimal,0.9", "y,old,optimal,0.8", "y-again,old,optimal,0.9", "y-again,both,optimal,1", "y (2),both,optimal,0.7")
	wantText(t, printed, "both ranks first, with a mean α of 0.9500 on 2 instances", "overlap in 1 task", "different time limits (10 s and 60 s)")
	wantText(t, read(t, out, "report.html"), "different processors (Processor A and Processor B)")
}

func TestExportRefusesWhatItCannotDo(t *testing.T) {
	first, second := sweep(1).save(t), sweep(1).save(t)
	mixed := sweep(1)
	mixed.results[1].Problem = gap.Min
	for want, c := range map[string]struct {
		runs []string
		out  string
	}{
		"at least one":         {nil, ""},
		"not a run folder":     {[]string{t.TempDir()}, ""},
		"give --out":           {[]string{first, second}, ""},
		"would be overwritten": {[]string{first, second}, first},
		"give another --out":   {[]string{first}, second},
		"different problems":   {[]string{first, newRun(gap.Min).save(t)}, t.TempDir()},
		"but the run is of":    {[]string{mixed.save(t)}, ""},
	} {
		if err := Export(t.Context(), c.runs, c.out, View{}, io.Discard); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error with %q", err, want)
		}
	}
}

func TestExportRemovesWhatAnEarlierReportLeft(t *testing.T) {
	out, _ := exportView(t, View{At: []time.Duration{time.Second / 2}}, sweep(2).save(t))
	before := files(t, out, "*/*")
	check(t, Export(t.Context(), []string{newRun(gap.Max).save(t)}, out, View{}, io.Discard))
	if left := files(t, out, "*/*"); len(before) == 0 || len(left) > 0 {
		t.Errorf("left %v of %v", left, before)
	}
}

func TestNamesStayText(t *testing.T) {
	out, printed := export(t, hostileRun().save(t))
	if strings.Contains(printed, "\x1b") || !strings.Contains(printed, `\x1b[2J\n`) {
		t.Errorf("stdout holds an escape code, or lacks the name: %q", printed)
	}
	for name, want := range map[string]int{"results.csv": 5, "summary.csv": 1} {
		if text := read(t, out, name); strings.Count(text, "'"+hostile) != want || strings.Count(text, "=1+1") != want {
			t.Errorf("%s should guard %d cells:\n%s", name, want, text)
		}
	}
	svg := xml.NewDecoder(strings.NewReader(read(t, out, "alpha.svg")))
	for token, err := svg.Token(); !errors.Is(err, io.EOF); token, err = svg.Token() {
		check(t, err)
		if element, ok := token.(xml.StartElement); ok && !slices.Contains([]string{"svg", "g", "path", "text"}, element.Name.Local) {
			t.Errorf("alpha.svg holds a %s", element.Name.Local)
		}
	}
	wantText(t, read(t, out, "tables", "alpha.md"), `=1+1\</script\>\<b\>\\x{%\$\&\#\_^\~\|\[a\](b)\*\\x1b\[2J\\n`)
}

func TestTablesAndFiguresCompileInLaTeX(t *testing.T) {
	pdflatex, pdftotext := tool(t, "pdflatex"), tool(t, "pdftotext")
	r := hostileRun()
	r.addGrid(hostile, 3, 5)
	out, _ := export(t, r.save(t))
	document := `\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}`
	for _, name := range files(t, out, "tables/*.tex") {
		document += `\input{` + name + `}\clearpage `
	}
	for _, name := range files(t, out, "figures/*.pdf") {
		document += `\noindent\includegraphics{` + name + `}\par `
	}
	check(t, os.WriteFile(filepath.Join(out, "paper.tex"), []byte(document+`\end{document}`), 0o600))
	latex := exec.CommandContext(t.Context(), pdflatex, "-halt-on-error", "-no-shell-escape", "paper.tex")
	latex.Dir = out
	if log, err := latex.CombinedOutput(); err != nil || strings.Contains(string(log), "Overfull") || strings.Contains(string(log), "too large") {
		t.Fatalf("%v\n%s", err, log)
	}
	text, err := exec.CommandContext(t.Context(), pdftotext, filepath.Join(out, "paper.pdf"), "-").Output()
	check(t, err)
	wantText(t, string(text), `</script><b>\x{%$&#`, "Ranking by mean α", "Results by instance", "Continued", "naive+polish")
}
