package main_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// usualSweep has 28 tasks. The 12 of gated from seed 3 on wait at the gate.
const usualSweep = `
algorithms: [naive, local-search, gated]
seeds: 5
time-limit: 10m
reference-algorithm: lp-bound
generate:
  - {type: paper, machines: 3, jobs: 12, count: 4}
`

// A lab is a folder in which a test starts real processes. It is their working folder
// and their TMPDIR, and so holds the gate and the marks of the test algorithms.
type lab struct {
	t   *testing.T
	dir string
	url string
	env []string
}

func newLab(t *testing.T) *lab {
	t.Helper()
	l := &lab{t: t, dir: t.TempDir()}
	binary, err := os.Executable()
	must(t, err)
	for _, program := range []string{"gapsweep", "plain-gapsweep", "nats-server"} {
		must(t, os.Symlink(binary, l.path(program)))
	}
	l.write("sweep.yaml", usualSweep)
	return l
}

func (l *lab) path(name string) string { return filepath.Join(l.dir, name) }

func (l *lab) write(name, content string) {
	l.t.Helper()
	must(l.t, os.MkdirAll(filepath.Dir(l.path(name)), 0o700))
	must(l.t, os.WriteFile(l.path(name), []byte(content), 0o600))
}

func (l *lab) read(name string) string {
	l.t.Helper()
	content, err := os.ReadFile(l.path(name))
	must(l.t, err)
	return string(content)
}

// start runs a command line, split at spaces.
func (l *lab) start(line string) *process {
	l.t.Helper()
	args := strings.Fields(line)
	cmd := exec.Command(l.path(args[0]), args[1:]...)
	cmd.Dir = l.dir
	cmd.Env = append([]string{
		"PATH=" + os.Getenv("PATH"), "TMPDIR=" + l.dir, "GAPSWEEP_NATS=" + l.url, "GORACE=atexit_sleep_ms=0",
	}, l.env...)
	return startProcess(l.t, cmd)
}

// broker starts one on a free port, or on the port of the one before.
func (l *lab) broker(flags string) *process {
	l.t.Helper()
	address := "127.0.0.1:0"
	if l.url != "" {
		_, address, _ = strings.Cut(l.url, "://")
	}
	p := l.start("gapsweep broker --store store --listen " + address + " " + flags)
	l.url = p.says(`url=(\S+)\n`)
	return p
}

func (l *lab) worker() *process { return l.start("gapsweep worker --slots 2") }

func (l *lab) coordinator(flags string) *process {
	return l.start("gapsweep coordinator --config sweep.yaml --out out --ack-wait 2s " + flags)
}

func (l *lab) openGate() { l.write("open", "") }

func (l *lab) marks(prefix string) (pids []string) {
	paths, err := filepath.Glob(l.path(prefix + "-*"))
	must(l.t, err)
	for _, path := range paths {
		pids = append(pids, strings.TrimPrefix(filepath.Base(path), prefix+"-"))
	}
	return pids
}

// held waits until so many solver processes have come to the gate, and returns their IDs.
func (l *lab) held(count int) []string {
	l.t.Helper()
	eventually(l.t, fmt.Sprint(count, " solvers at the gate"), func() bool { return len(l.marks("held")) >= count })
	return l.marks("held")
}

func (l *lab) awaitGone(pids []string) {
	l.t.Helper()
	for _, pid := range pids {
		eventually(l.t, "the end of the solver process "+pid, func() bool { return gone(pid) })
	}
}

// midSweep starts the usual sweep, and returns once the worker's two slots wait at the gate.
func (l *lab) midSweep(flags string) (worker, coordinator *process) {
	l.t.Helper()
	worker, coordinator = l.worker(), l.coordinator(flags)
	l.held(2)
	eventually(l.t, "a first result", func() bool { return len(l.results("out")) > 0 })
	return worker, coordinator
}

func (l *lab) journal(name string) (results []runfolder.Result) {
	l.t.Helper()
	_, err := runfolder.ReadResults(l.path(name), func(result runfolder.Result) error {
		results = append(results, result)
		return nil
	})
	must(l.t, err)
	return results
}

func (l *lab) results(out string) []runfolder.Result {
	return l.journal(out + "/" + runfolder.ResultsFile)
}

// answers describes each line of both journals, without its times and its worker.
func (l *lab) answers(out string) (lines []string) {
	for _, r := range append(l.results(out), l.journal(out+"/"+runfolder.ReferencesFile)...) {
		lines = append(lines, fmt.Sprintln(r.Instance, r.Algorithm, show(r.Seed), r.Status, show(r.Objective), show(r.Bound), r.Assignment))
	}
	slices.Sort(lines)
	return lines
}

func show[T any](value *T) string {
	if value == nil {
		return "null"
	}
	return fmt.Sprint(*value)
}

var undisturbed struct {
	sync.Mutex
	answers []string
}

// matchesUndisturbed checks that a folder has one result a task of the usual sweep, each
// as a calm run gives it.
func (l *lab) matchesUndisturbed(out string) {
	l.t.Helper()
	undisturbed.Lock()
	defer undisturbed.Unlock()
	if undisturbed.answers == nil {
		calm := newLab(l.t)
		calm.openGate()
		calm.start("gapsweep run --config sweep.yaml --slots 1 --out out").exits(0)
		undisturbed.answers = calm.answers("out")
	}
	const tasks, references = 28, 4
	if got := l.answers(out); !slices.Equal(got, undisturbed.answers) || len(slices.Compact(got)) != tasks+references {
		l.t.Errorf("got these results:\n%s\nwant:\n%s", got, undisturbed.answers)
	}
}

// finish opens the gate, and checks that the usual sweep ends as if nothing had happened.
func (l *lab) finish(coordinator *process) {
	l.t.Helper()
	l.openGate()
	coordinator.exits(0)
	l.matchesUndisturbed("out")
}

func (l *lab) jetStream() jetstream.JetStream {
	l.t.Helper()
	conn, err := nats.Connect(l.url)
	must(l.t, err)
	l.t.Cleanup(conn.Close)
	js, err := jetstream.New(conn)
	must(l.t, err)
	return js
}

func (l *lab) brokerIsEmpty() {
	l.t.Helper()
	info, err := l.jetStream().AccountInfo(l.t.Context())
	must(l.t, err)
	if info.Streams != 0 || info.Consumers != 0 {
		l.t.Errorf("the broker still has %d streams and %d consumers", info.Streams, info.Consumers)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}
