//go:build page

// These tests compile the page and drive it in Chromium, which takes too long for make test: make test-page runs them.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/page/bundle"
	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/browsertest"
)

const examplesDir = "../../../examples/planning"

// built holds gapsweep.html and the command gapsweep.
var built string

func TestMain(m *testing.M) {
	var err error
	if built, err = os.MkdirTemp("", "gapsweep-page-test-"); err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(built) }() // only scratch
	err = atomicfile.Write(filepath.Join(built, "gapsweep.html"), func(w io.Writer) error { return bundle.Write(context.Background(), w, "test") })
	if err != nil {
		log.Panic(err)
	}
	if output, err := exec.Command("go", "build", "-o", built, "..").CombinedOutput(); err != nil {
		log.Panicf("%v\n%s", err, output)
	}
	m.Run()
}

// page is gapsweep.html, opened from disk.
type page struct {
	*browsertest.Tab
	t *testing.T
	// dir holds the files that were added.
	dir string
}

func open(t *testing.T) page {
	t.Helper()
	p := page{browsertest.Open(t, "file://"+filepath.Join(built, "gapsweep.html")), t, t.TempDir()}
	p.Await(`"ready" in document.body.dataset || `+text("#error"), "true")
	return p
}

func text(selector string) string {
	return fmt.Sprintf("document.querySelector(%q).innerText", selector)
}

func (p page) settle() {
	p.t.Helper()
	p.Await("document.body.ariaBusy", "false")
}

func (p page) press(selector chromedp.CSS) {
	p.t.Helper()
	p.Click(selector)
	p.settle()
}

func (p page) save(name, content string) string {
	p.t.Helper()
	path := filepath.Join(p.dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		p.t.Fatal(err)
	}
	return path
}

// add takes names and contents in turn.
func (p page) add(files ...string) {
	p.t.Helper()
	var paths []string
	for k := 0; k < len(files); k += 2 {
		paths = append(paths, p.save(files[k], files[k+1]))
	}
	p.Value(`document.body.ariaBusy = "true"`)
	p.Do(chromedp.SetUploadFiles(chromedp.CSS("#choose"), paths))
	p.settle()
}

func (p page) fill(selector, value string) {
	p.t.Helper()
	encoded, _ := json.Marshal(value)
	p.Value(fmt.Sprintf(`Object.assign(document.querySelector(%q), {value: %s}).dispatchEvent(new Event("change"))`, selector, encoded))
	p.settle()
}

// role returns the menu of the last part with a header.
func (p page) role(header string) string {
	p.t.Helper()
	return "#" + p.Value(fmt.Sprintf(`[...document.querySelectorAll("#parts label")].findLast(label => label.textContent == %q).htmlFor`, header))
}

func (p page) wantIn(selector string, parts ...string) {
	p.t.Helper()
	shown := p.Value(fmt.Sprintf("document.querySelector(%q).checkVisibility() ? %s : 'hidden'", selector, text(selector)))
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(shown), " "), part) {
			p.t.Errorf("%s lacks %q:\n%.1500s", selector, part, shown)
		}
	}
}

// shell runs a command line among the files.
func (p page) shell(line string) string {
	p.t.Helper()
	command := exec.CommandContext(p.t.Context(), "sh", "-c", line)
	command.Dir, command.Env = p.dir, append(os.Environ(), "PATH="+built+":"+os.Getenv("PATH"))
	var problems strings.Builder
	command.Stderr = &problems
	output, err := command.Output()
	if err != nil {
		p.t.Fatalf("%s: %v\n%s%s", line, err, output, &problems)
	}
	return string(output)
}

// agrees checks that the plan is proved, and that the command which the page shows gives the same
// objective. It returns that.
func (p page) agrees() string {
	p.t.Helper()
	p.wantIn("#verdict", "proved to be the best")
	var result struct {
		Objective json.Number `json:"objective"`
	}
	if err := json.Unmarshal([]byte(p.shell(p.Value(text("#command"))+" --json")), &result); err != nil {
		p.t.Fatal(err)
	}
	p.Want(text("#summary .is-objective"), result.Objective.String())
	return result.Objective.String()
}
