package builds

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// tree makes files that hold their own paths.
func tree(t *testing.T, paths ...string) string {
	t.Helper()
	dir := t.TempDir()
	for _, path := range paths {
		must(t, os.MkdirAll(filepath.Join(dir, filepath.Dir(path)), 0o700))
		must(t, os.WriteFile(filepath.Join(dir, path), []byte(path), 0o700))
	}
	return dir
}

func scanned(t *testing.T, source Source) Build {
	t.Helper()
	build, _, err := source.Scan(new(Hasher))
	must(t, err)
	return build
}

func TestScanFindsWhatTheConfigNames(t *testing.T) {
	dir := tree(t, "p/solve", "p/a.cfg", "p/b.cfg", "p/c.cfg", "p/lib/x.py", "p/lib/x.py~", "p/lib/__pycache__/x.pyc",
		"p/lib/out/.lock", "p/lib/out/run.json", "p/classes/A", "shared/table", "elsewhere/model", "marks/1")
	must(t, os.Symlink(".", filepath.Join(dir, "p/lib/loop")))
	must(t, os.Symlink("nowhere", filepath.Join(dir, "p/lib/dangling")))
	source := Source{
		Dir: filepath.Join(dir, "p"), Files: []string{"lib"}, Parameters: parameter.Space{{Name: "m", Values: []parameter.Value{"a", "b"}}},
		Command: []string{"./solve", "./{m}.cfg", "./classes", "../shared/table", dir + "/elsewhere/model", dir + "/marks", "./", "/bin/sh", "./log"},
	}
	build, absent, err := source.Scan(new(Hasher))
	must(t, err)
	var got []string
	for _, file := range build.Files {
		got = append(got, file.Path)
	}
	want := []string{"../shared/table", dir + "/elsewhere/model", "a.cfg", "b.cfg", "classes/A", "lib/x.py", "solve"}
	if !slices.Equal(got, want) || !slices.Equal(absent, []string{"./log"}) {
		t.Errorf("got %q and the absent %q, want %q", got, absent, want)
	}

	copied, err := Installed{Build: build}.CopyTo(filepath.Join(t.TempDir(), "copy"))
	must(t, err)
	must(t, os.RemoveAll(dir))
	must(t, copied.Check(new(Hasher)))
	args, err := copied.Resolve(Fill(source.Command, parameter.Values{"m": "b"}))
	must(t, err)
	for k, want := range map[int]string{0: "p/solve", 1: "p/b.cfg", 3: "shared/table", 4: "elsewhere/model"} {
		if content, err := os.ReadFile(args[k]); err != nil || string(content) != want {
			t.Errorf("%s holds %q, %v; want %q", args[k], content, err, want)
		}
	}
	if args[5] != dir+"/marks" || args[7] != "/bin/sh" {
		t.Errorf("paths of the host were changed: %q", args)
	}
	if _, _, err := source.Scan(new(Hasher)); !errors.Is(err, fs.ErrNotExist) {
		t.Error("with its files gone, got", err)
	}
}

func TestTheHashCoversCommandValuesAndContents(t *testing.T) {
	source := Source{Dir: tree(t, "solve"), Command: []string{"./solve", "{x}"}}
	first := scanned(t, source)
	hash := func(b Build, x parameter.Value) string {
		return b.Digest(nil).SolverHash("s", parameter.Values{"x": x})
	}
	// Run folders hold this value, so it can never change.
	if got := hash(first, "1"); got != "7de0bb25f6c7c286" {
		t.Error("the hash is", got)
	}
	if moved := scanned(t, Source{Dir: tree(t, "solve"), Command: source.Command, ExitCodes: []int{0}}); hash(moved, "1") != hash(first, "1") {
		t.Error("the hash depends on the folder")
	}
	if hash(first, "2") == hash(first, "1") {
		t.Error("the hash ignores the values")
	}
	others := map[string]Build{
		`its command was ["./solve","{x}"], and is now ["./solve{x}"]`: {Command: []string{"./solve{x}"}, Files: first.Files},
		"its exit-codes were [0], and are now [0 10]":                  {Command: first.Command, Files: first.Files, ExitCodes: []int{10, 0}},
		`the file "solve" is gone`:                                     {Command: first.Command},
	}
	must(t, os.WriteFile(filepath.Join(source.Dir, "solve"), []byte("SOLVE"), 0o700))
	others[`the file "solve" has changed`] = scanned(t, source)
	for want, other := range others {
		if got := strings.Join(other.Changes(first), "; "); got != want || hash(other, "1") == hash(first, "1") {
			t.Errorf("got %q and the hash %s, want %q and another hash", got, hash(other, "1"), want)
		}
	}
}

func TestAnEditThatKeepsSizeAndTimeIsSeen(t *testing.T) {
	dir, hasher := tree(t, "solve"), new(Hasher)
	path := filepath.Join(dir, "solve")
	time.Sleep(2 * settleTime)
	build, _, err := Source{Dir: dir, Command: []string{"./solve"}}.Scan(hasher)
	must(t, err)
	before, err := os.Stat(path)
	must(t, err)
	must(t, Installed{Build: build}.Check(hasher))
	must(t, os.WriteFile(path, []byte("SOLVE"), 0o700))
	must(t, os.Chtimes(path, before.ModTime(), before.ModTime()))
	if (Installed{Build: build}).Check(hasher) == nil || (Installed{Build: build}).Pack(new(bytes.Buffer)) == nil {
		t.Error("the edit passed")
	}
}

func TestUnpackStaysInItsFolder(t *testing.T) {
	file := scanned(t, Source{Dir: tree(t, "x"), Files: []string{"x"}}).Files[0]
	outside := t.TempDir()
	for _, path := range []string{"../../../../../../../.." + outside + "/x", outside + "/x", "../x", "a/../../x"} {
		parent := t.TempDir()
		file.Path = path
		copied, err := Build{Command: []string{"x"}, Dir: "/home/ada", Files: []File{file}}.Unpack(strings.NewReader("x"), filepath.Join(parent, "copy"))
		must(t, err)
		must(t, copied.Check(new(Hasher)))
		beside, _ := os.ReadDir(parent)
		if escaped, _ := os.ReadDir(outside); len(escaped) > 0 || len(beside) != 1 {
			t.Errorf("%s was written outside the copy", path)
		}
	}
	for _, content := range []string{"y", ""} {
		if _, err := (Build{Command: []string{"x"}, Dir: "/", Files: []File{file}}).Unpack(strings.NewReader(content), filepath.Join(t.TempDir(), "copy")); err == nil {
			t.Errorf("the content %q passed", content)
		}
	}
}

func TestHostProgram(t *testing.T) {
	dir := tree(t, "solve")
	t.Setenv("PATH", dir)
	for command, want := range map[string]string{"solve x": dir + "/solve", "env A=b solve": dir + "/solve", "/bin/sh x": "/bin/sh", "./solve": "", dir + "/solve": ""} {
		if got := new(Hasher).HostProgram(strings.Fields(command)); (got == nil) != (want == "") || got != nil && got.Path != want {
			t.Errorf("%s: got %+v, want %q", command, got, want)
		}
	}
}

func TestFillLeavesAShellsVariablesAlone(t *testing.T) {
	if got := Fill([]string{"{a}{b} ${a} {c}"}, parameter.Values{"a": "{b}", "b": "2"}); got[0] != "{b}2 ${a} {c}" {
		t.Errorf("got %q", got)
	}
}
