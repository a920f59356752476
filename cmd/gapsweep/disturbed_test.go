package main_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// writeGatedSolver writes a sweep of one task. Its solver runs first, and waits at the gate
// with a poor answer in place. Only past the gate does it assign a job.
func (l *lab) writeGatedSolver(first string) {
	l.write("solver.sh", fmt.Sprintf(`echo '{"assignment": [null, null, null, null]}' >"$1"
		%s
		touch %[2]s/held-$$
		until [ -e %[2]s/open ]; do sleep 0.05; done
		echo '{"assignment": [0, null, null, null]}' >"$1"`, first, l.dir))
	l.write("sweep.yaml", `{solvers: {own: [sh, ./solver.sh, "{solution}"]}, algorithms: own, time-limit: 10m,
		reference-algorithm: none, generate: [{type: c, machines: 2, jobs: 4}]}`)
}

// tree lists a process and its descendants, each before its children.
func tree(pid int) []int {
	found := []int{pid}
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range bytes.FieldsSeq(children) {
			number, _ := strconv.Atoi(string(child))
			found = append(found, tree(number)...)
		}
	}
	return found
}

func signalEach(pids []int, signal syscall.Signal, pause time.Duration) {
	for _, pid := range pids {
		_ = syscall.Kill(pid, signal) // it may have ended
		time.Sleep(pause)
	}
}

// onlyTheWholeRunStands opens the gate, and checks the one result.
func (l *lab) onlyTheWholeRunStands(coordinator *process) {
	l.t.Helper()
	l.openGate()
	coordinator.exits(0).neverSaid("a task failed")
	if results := l.results("out"); len(results) != 1 || results[0].Status != gap.StatusFeasible || results[0].Assignment[0] != 0 {
		l.t.Errorf("got %+v", results)
	}
}

const runGated = "gapsweep run --config sweep.yaml --out out --slots 1"

func (l *lab) shutDown(p *process, solverFirst bool) {
	l.held(1)
	time.Sleep(400 * time.Millisecond) // for the slot to have seen the solver's handler
	everyProcess := tree(p.cmd.Process.Pid)
	if solverFirst {
		slices.Reverse(everyProcess)
	}
	signalEach(everyProcess, syscall.SIGTERM, 30*time.Millisecond)
	p.says("goes back to the queue: a shutdown")
}

func TestAShutdownLeavesNoResult(t *testing.T) {
	const answers = `trap 'exit 0' TERM`
	inARun := func(trap string, solverFirst bool) func(*lab) {
		return func(l *lab) {
			l.writeGatedSolver(trap)
			run := l.start(runGated)
			l.shutDown(run, solverFirst)
			if run.exits(130); len(l.results("out")) > 0 {
				l.t.Errorf("got %+v", l.results("out"))
			}
		}
	}
	together(t, map[string]func(*lab){
		"it answers last": inARun(answers, false), "it exits 143 first": inARun(`trap 'exit 143' TERM`, true),
		"it dies first": inARun("", true), "it goes on": inARun(`trap '' TERM`, false),
		"it answers first, and another worker takes over": func(l *lab) {
			l.writeGatedSolver(answers)
			l.broker("")
			worker, coordinator := l.start("gapsweep worker --slots 1 --config sweep.yaml"), l.coordinator("--ack-wait 1m")
			l.shutDown(worker, true)
			worker.exits(0)
			// A signal to the worker alone lets its task finish.
			second := l.start("gapsweep worker --slots 1 --config sweep.yaml")
			l.held(2)
			second.signal(syscall.SIGTERM)
			second.says("draining")
			l.onlyTheWholeRunStands(coordinator)
		},
	})
}

func TestASolverThatSignalsItselfKeepsItsOutcome(t *testing.T) {
	tests := map[string]func(*lab){}
	for signals, want := range map[string]gap.Status{
		`kill -TERM 0`: gap.StatusCrashed, `kill -KILL 0`: gap.StatusCrashed,
		`exit 143`: gap.StatusError, `kill -STOP $$`: gap.StatusFeasible,
	} {
		tests[signals] = func(l *lab) {
			l.writeGatedSolver(signals)
			run := l.start(runGated + " --time-limit 2s")
			eventually(l.t, "the end of the run", func() bool { return !run.running() })
			if results := l.results("out"); len(results) != 1 || results[0].Status != want {
				l.t.Errorf("got %+v", results)
			}
		}
	}
	together(t, tests)
}

// freeze uses a cgroup, which sends no signal. It needs root.
func (l *lab) freeze(pids []int) (thaw func()) {
	for _, mount := range []string{"/sys/fs/cgroup", "/sys/fs/cgroup/unified"} {
		if _, err := os.Stat(mount + "/cgroup.procs"); err != nil {
			continue
		}
		group, err := os.MkdirTemp(mount, "gapsweep-test-")
		if err != nil {
			continue
		}
		set := func(group, file string, value int) error {
			return os.WriteFile(filepath.Join(group, file), []byte(strconv.Itoa(value)), 0)
		}
		l.t.Cleanup(func() {
			eventually(l.t, "an empty cgroup", func() bool {
				members, _ := os.ReadFile(group + "/cgroup.procs")
				for member := range bytes.FieldsSeq(members) {
					_ = os.WriteFile(mount+"/cgroup.procs", member, 0) // it may have ended
				}
				return os.Remove(group) == nil
			})
		})
		for _, pid := range pids {
			_ = set(group, "cgroup.procs", pid) // it may have ended
		}
		must(l.t, set(group, "cgroup.freeze", 1))
		return func() { must(l.t, set(group, "cgroup.freeze", 0)) }
	}
	l.t.Skip("cannot make a cgroup")
	return nil
}

func (l *lab) stop(pids []int) (resume func()) {
	signalEach(pids, syscall.SIGSTOP, 0)
	return func() { signalEach(pids, syscall.SIGCONT, 0) }
}

func TestASuspendedTaskRunsAgain(t *testing.T) {
	// The first so many processes, from the worker down, are spared.
	suspended := func(suspend func(*lab, []int) func(), spared int, flags string) func(*lab) {
		return func(l *lab) {
			l.writeGatedSolver("")
			run := l.start(runGated + flags)
			l.held(1)
			resume := suspend(l, tree(run.cmd.Process.Pid)[spared:])
			time.Sleep(3 * time.Second)
			resume()
			run.says("goes back to the queue: its processes were suspended")
			l.held(2)
			l.openGate()
			run.exits(0).neverSaid("a task failed")
		}
	}
	const algorithm = " --algorithms gated --seeds 3"
	together(t, map[string]func(*lab){
		"all are stopped": suspended((*lab).stop, 0, ""), "the solver is stopped": suspended((*lab).stop, 2, ""),
		"all are frozen": suspended((*lab).freeze, 0, ""), "an algorithm is frozen": suspended((*lab).freeze, 0, algorithm),
		"an algorithm's process is stopped": suspended((*lab).stop, 1, algorithm),
		"the worker alone is stopped": func(l *lab) {
			l.writeGatedSolver("")
			run := l.start(runGated)
			l.held(1)
			resume := l.stop([]int{run.cmd.Process.Pid})
			time.Sleep(1500 * time.Millisecond)
			resume()
			l.onlyTheWholeRunStands(run)
			run.neverSaid("suspended")
		},
	})
}

func TestWorkersWithOneHostNameAndProcessID(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	must(t, os.Symlink("/usr/bin/unshare", l.path("unshare")))
	const apart = "unshare --user --map-root-user --pid --mount-proc --kill-child "
	if trial := l.start(apart + "true"); func() int { <-trial.ended; return trial.cmd.ProcessState.ExitCode() }() != 0 {
		t.Skip("cannot make a namespace of process ids")
	}
	l.broker("")
	for range 2 {
		l.start(apart + "./gapsweep worker --slots 1").says(`worker is ready.*worker=\S+-1-`)
	}
	if status := l.start("gapsweep status").exits(0).stdout.String(); strings.Count(status, " ready\n") != 2 {
		t.Errorf("the status is:\n%s", status)
	}
}
