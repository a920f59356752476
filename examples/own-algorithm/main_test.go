package main

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/gapsweep/gapsweep/worker"
)

func TestMain(m *testing.M) {
	register()
	worker.Init()
	m.Run()
}

func TestSweepRunsTheRegisteredAlgorithm(t *testing.T) {
	out := t.TempDir()
	if err := sweep(t.Context(), out, io.Discard); err != nil {
		t.Fatal(err)
	}
	journal, err := os.ReadFile(filepath.Join(out, "results.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	if solved := regexp.MustCompile(`"densest-first".*"status":"feasible"`).FindAll(journal, -1); len(solved) != 10 {
		t.Errorf("it solved %d of 10 instances:\n%s", len(solved), journal)
	}
}
