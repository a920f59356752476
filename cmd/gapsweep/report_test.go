package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// folderWithObjective saves a run of one task, on an instance whose optimum is 100.
func folderWithObjective(t *testing.T, objective string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"run.json":        `{"format_version":1,"settings":{"problem":"max"},"tasks":1}`,
		"instances.jsonl": `{"instance":"x","hash":"h","best":100,"bound":100}`,
		"results.jsonl":   `{"instance":"x","problem":"max","algorithm":"a","status":"feasible","objective":` + objective + `}`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestReportAndCompareExitAsDocumented(t *testing.T) {
	good, bad := folderWithObjective(t, "90"), folderWithObjective(t, "80")
	for _, c := range []struct {
		args   []string
		status int
		says   string
	}{
		{[]string{"report", good}, 0, "a has a mean α of 0.9000"},
		{[]string{"report", good, bad, "--out", t.TempDir()}, 0, "a has a mean α of 0.8000"},
		{[]string{"report", good, bad}, 2, "give --out"},
		{[]string{"report", good, bad, "--out", t.TempDir(), "--labels", "new, old", "--baseline", "a@old"}, 0, "a@new ranks first"},
		{[]string{"report", good, "--algorithms", "a", "--at", "1s, 500ms", "--target", "10 %"}, 0, "At 0.5 s: a has a mean α of 0.9000"},
		{[]string{"report", good, "--at", "10"}, 2, "with its unit"},
		{[]string{"report", good, "--at", "0s"}, 2, "above 0"},
		{[]string{"report", good, "--target", "-1%"}, 2, "0 or more"},
		{[]string{"report", good, "--algorithms", "b"}, 2, `--algorithms: unknown algorithm "b"`},
		{[]string{"report", good, "--labels", "x,y"}, 2, "one label for each"},
		{[]string{"report", good, bad, "--scaling", "--at", "1s"}, 2, "cannot go with"},
		{[]string{"compare", bad, good}, 0, "No regression"},
		{[]string{"compare", good, bad}, 1, "Regression: a lost 0.1"},
		{[]string{"compare", good, bad, "--max-alpha-drop", "0.1", "--max-slowdown", "inf"}, 0, "No regression"},
		{[]string{"compare", good, bad, "--max-alpha-drop", "nan"}, 2, "0 or more"},
		{[]string{"compare", good, bad, "--max-slowdown", "0.2"}, 2, "1 or more"},
		{[]string{"compare", good}, 2, "two run folders"},
	} {
		if got := executeLine(commands(), c.args...); got.status != c.status || !strings.Contains(got.stdout+got.stderr, c.says) {
			t.Errorf("%v: got %+v, want %d and %q", c.args, got, c.status, c.says)
		}
	}
}
