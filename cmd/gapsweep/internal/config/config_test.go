package config

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func load(t *testing.T, content string) (File, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sweep.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(path, []string{"algorithms", "seeds", "token"})
}

func TestLoad(t *testing.T) {
	got, err := load(t, "\ufeffalgorithms: [a, b]\r\ntoken: 007\r\nseeds:\r\ninstances: [in, /data]\r\n"+
		"generate: [{type: c, jobs: 9}]\r\nsolvers: {mine: [run, 1, '{solution}'], wide: {command: [go, '{solution}'], rules: all, problems: makespan}}\r\n---\r\n")
	want := File{
		Dir: got.Dir, Text: got.Text, Instances: []string{filepath.Join(got.Dir, "in"), "/data"},
		Generate: []generate.Spec{{Type: "c", Jobs: 9}}, Solvers: map[string][]string{"mine": {"run", "1", "{solution}"}, "wide": {"go", "{solution}"}},
		SolverScopes: map[string]ownsolvers.Scope{"wide": {Problems: []gap.Problem{gap.Makespan}, Rules: gap.AllRules()}},
		Settings:     []Setting{{"algorithms", []string{"a", "b"}, 1}, {"token", []string{"007"}, 2}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and %v, want %+v", got, err, want)
	}
}

func TestBadFiles(t *testing.T) {
	for content, cause := range map[string]string{
		"seeds: 1\nseed: 2":                            `line 2: unknown config key "seed": did you mean "seeds"`,
		"generate: [{machine: 2}]":                     `line 1: under generate: unknown config key "machine": did you mean "machines"`,
		"solvers: {mine: [cat, {instance}]}":           "put quotes around a placeholder",
		"solvers: {a: {command: [{solution}]}}":        "put quotes around a placeholder",
		"solvers: {a: {command: [b], rule: all}}":      `line 1: under solvers: unknown config key "rule": did you mean "rules"`,
		"solvers: {a: {command: [b], rules: [pined]}}": `did you mean "pinned"`,
		"solvers: {a: {rules: all}}":                   "no command",
		"seeds: 1\nseeds: 2":                           "already defined",
		"token: {sesame: 1}":                           "line 1: token takes a value",
		"sesame":                                       "keys with values",
		"solvers: {mine: python3 mine.py}":             "a list",
		"generate: {type: c}":                          "a list",
		"seeds: 1\n---\nseeds: 2":                      "more than one",
		"# caf\xe9 au lait":                            "save it as UTF-8",
		"seeds: [1":                                    "line 1",
	} {
		_, err := load(t, content)
		if !badinput.Is(err) || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), "sesame") {
			t.Errorf("%q: got %v, want %q", content, err, cause)
		}
	}
}
