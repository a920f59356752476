package replay

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func folder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{
		runfolder.ManifestFile:   `{"format_version":1,"settings":{"problem":"max","time_limit_seconds":0.3,"reference_time_limit_seconds":9}}`,
		runfolder.InstancesFile:  `{"instance":"small"}` + "\n" + `{"instance":"late"}`,
		runfolder.ReferencesFile: `{"instance":"small","algorithm":"exact","status":"optimal"}`,
		runfolder.ResultsFile: `{"instance":"small","algorithm":"a[x=1]","seed":2,"status":"feasible","parameters":{"x":1,"y":5}}
{"instance":"small","algorithm":"a[x=1]","seed":1,"status":"feasible","parameters":{"x":1,"y":5}}
{"instance":"small","algorithm":"a[x=2]","seed":1,"status":"feasible","parameters":{"x":2,"y":5}}`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestFind(t *testing.T) {
	dir := folder(t)
	task, err := Find(dir, "small", "a[x=1.0]", nil)
	if _, message := task.Messages(); err != nil || message.Seed != 1 || message.Algorithm != "a" || message.Parameters["y"] != "5" || message.TimeLimit.String() != "300ms" {
		t.Errorf("got %+v, %v", message, err)
	}
	if _, err := task.Load(t.Context(), Elsewhere{}); err == nil || !strings.Contains(err.Error(), "did not record where") {
		t.Error("without a source, got", err)
	}
	task, err = Find(dir, "small", "exact", nil)
	if _, message := task.Messages(); err != nil || message.TimeLimit.String() != "9s" {
		t.Errorf("got %+v, %v", message, err)
	}
	for want, asked := range map[string][2]string{
		`did you mean "small"`:       {"smal", "a"},
		"name one of a[x=1], a[x=2]": {"small", "a"},
		"seeds are from 1 to 2":      {"small", "a[x=1]"},
		"takes no seed":              {"small", "exact"},
		`did you mean "exact"`:       {"small", "exakt"},
		"no result on the instance":  {"late", "exact"},
	} {
		if _, err := Find(dir, asked[0], asked[1], new(int64(3))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", asked, err, want)
		}
	}
}

func TestCompareIgnoresTimes(t *testing.T) {
	task := Task{Result: runfolder.Result{Status: gap.StatusFeasible, Assignment: gap.Assignment{0, 1}, Bound: new(3.0), CPUSeconds: 1}}
	now := runfolder.Result{Status: gap.StatusFeasible, Assignment: gap.Assignment{0, 1}, Bound: new(3.0), CPUSeconds: 2}
	if text, same := task.Compare(now); !same {
		t.Error(text)
	}
	now.Assignment, now.Stopped = gap.Assignment{1, 0}, true
	if text, same := task.Compare(now); same || !strings.Contains(text, "differs in its assignment. A clock") {
		t.Error(text)
	}
}

func TestAShellReadsTheCommandLineBack(t *testing.T) {
	args := []string{"plain", "", "a b", "it's", "$(id)", "\x1b[2J'\"", "two\nlines"}
	line := CommandLine(args)
	got, err := exec.Command("bash", "-c", `printf '%s|' `+line).Output()
	if err != nil || string(got) != strings.Join(args, "|")+"|" || strings.ContainsAny(line, "\x1b\n") {
		t.Errorf("%s reads as %q, %v", line, got, err)
	}
}
