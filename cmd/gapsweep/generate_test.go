package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestGenerateFromFlagsAndFromASweepAgree(t *testing.T) {
	dir := t.TempDir()
	listed := executeLine(commands(), "generate", "--config", "../../configs/paper.yaml", "--out", dir)
	if listed.status != 0 || strings.Count(listed.stdout, "\n") != 60 {
		t.Fatalf("got %+v", listed)
	}
	saved, err := os.ReadFile(filepath.Join(dir, "paper-5x15-s0-1.txt"))
	if got := executeLine(commands(), "generate", "--machines", "5", "--jobs", "15"); err != nil || got.stdout != string(saved) {
		t.Errorf("got %+v, want %s (%v)", got, saved, err)
	}
}

func TestGenerateRefusesBadUsage(t *testing.T) {
	for line, want := range map[string]string{
		"generate --count 2":                "add --out",
		"generate --count 0":                "count is 0",
		"generate --tightness 0":            "tightness is 0",
		"generate --type heavytail":         `did you mean "heavy-tail"`,
		"generate --format pdf":             "unknown format",
		"generate --config x.yaml --jobs 3": "cannot go with --config",
		"generate d":                        "takes flags only",
	} {
		if got := executeLine(commands(), strings.Fields(line)...); got.status != 2 || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: got %+v, want %q", line, got, want)
		}
	}
}
