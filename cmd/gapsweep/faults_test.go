package main_test

import (
	"fmt"
	"maps"
	"net"
	"os"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestKilledWorker(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.broker("")
	worker, coordinator := l.midSweep("")
	worker.kill()
	l.awaitGone(l.held(2))
	l.worker()
	l.finish(coordinator)
	l.brokerIsEmpty()
}

func TestKilledCoordinatorWithTornJournal(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.broker("")
	_, coordinator := l.midSweep("")
	coordinator.kill()
	contains(t, l.start("gapsweep status").exits(0).stdout.String(), "no coordinator")
	journal := l.read("out/results.jsonl")
	l.write("out/results.jsonl", journal[:len(journal)-20])

	coordinator = l.coordinator("")
	coordinator.says("last line was cut off")
	l.finish(coordinator)
	l.brokerIsEmpty()
}

func TestKilledBroker(t *testing.T) {
	t.Parallel()
	for name, wiped := range map[string]bool{"back with its store": false, "back with its store wiped": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			broker := l.broker("")
			worker, coordinator := l.midSweep("")
			broker.kill()
			worker.says("lost the broker")
			l.openGate() // so that results come due in the outage
			if wiped {
				must(t, os.RemoveAll(l.path("store")))
			}
			l.broker("")
			l.finish(coordinator)
			l.brokerIsEmpty()
		})
	}
}

func TestFrozenWorker(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.broker("")
	frozen, coordinator := l.midSweep("")
	frozen.signal(syscall.SIGSTOP)
	// With a slot for each gated task, the frozen worker's two come to the gate again.
	l.start("gapsweep worker --slots 12")
	l.held(2 + 12)
	frozen.signal(syscall.SIGCONT)
	l.finish(coordinator)
}

func TestLongTasksStayWithTheirWorker(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.broker("")
	l.write("sweep.yaml", "{algorithms: gated, seeds: 3, reference-algorithm: none, generate: [{type: c, machines: 2, jobs: 5}]}")
	l.worker()
	coordinator := l.coordinator("--ack-wait 3s")
	l.held(1)
	coordinator.says(`progress done=2`) // logged after 5 s, which is past the acknowledgement wait
	if held := l.marks("held"); len(held) != 1 {
		t.Errorf("one long task started in %d slots", len(held))
	}
	l.openGate()
	coordinator.exits(0)
}

func TestOneNodeOfThreeLost(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	nodes := l.cluster()
	_, coordinator := l.midSweep("--replicas 3")
	stream, err := l.jetStream().Stream(t.Context(), "gapsweep_"+coordinator.says(`sweep=(\S+)`))
	must(t, err)
	info := stream.CachedInfo()
	if info.Config.Replicas != 3 {
		t.Fatalf("the stream has %d replicas", info.Config.Replicas)
	}
	nodes[info.Cluster.Leader].kill()
	l.finish(coordinator)
}

// cluster starts three stock servers, and returns them by name.
func (l *lab) cluster() map[string]*process {
	var routes, urls []string
	var reserved []net.Listener
	for range 3 {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(l.t, err)
		reserved, routes = append(reserved, listener), append(routes, "nats://"+listener.Addr().String())
	}
	nodes := map[string]*process{}
	for k, listener := range reserved {
		name := fmt.Sprint("node", k)
		l.write(name+".conf", fmt.Sprintf("server_name: %s\nlisten: \"127.0.0.1:-1\"\njetstream { store_dir: %[1]s }\n"+
			"cluster { name: test, listen: %q, routes: [%s] }\n", name, listener.Addr(), strings.Join(routes, ", ")))
		must(l.t, listener.Close())
		nodes[name] = l.start("nats-server " + name + ".conf")
		urls = append(urls, "nats://"+nodes[name].says(`client connections on (\S+)\n`))
	}
	l.url = strings.Join(urls, ",")
	return nodes
}

func TestSolversThatFail(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("sweep.yaml", "{reference-algorithm: none, memory-limit: 300M, generate: [{type: c, machines: 2, jobs: 5}]}")
	statuses := func(out string, want map[string]gap.Status) {
		t.Helper()
		got, results := map[string]gap.Status{}, l.results(out)
		for _, result := range results {
			got[result.Algorithm] = result.Status
		}
		if !maps.Equal(got, want) || len(results) != len(want) {
			t.Errorf("%d results: %v, want %v", len(results), got, want)
		}
	}
	const run = "gapsweep run --config sweep.yaml --slots 1 "
	l.start(run + "--algorithms hang,shuffled --time-limit 1s --out limits").exits(0)
	statuses("limits", map[string]gap.Status{"hang": gap.StatusTimeout, "shuffled": gap.StatusFeasible})

	const failing = run + "--algorithms crash,glutton,shuffled --out out"
	l.start(failing).exits(1).says("--retry-failed")
	l.openGate()
	l.start(failing).exits(1) // a failure is a result, and is not run again unasked
	statuses("out", map[string]gap.Status{"crash": gap.StatusCrashed, "glutton": gap.StatusMemory, "shuffled": gap.StatusFeasible})
	if tries := len(l.marks("crashed")); tries != 3 {
		t.Errorf("the crashing task was tried %d times, want 3", tries)
	}

	l.start(run + "--algorithms crash --retry-failed --out out").exits(0)
	statuses("out", map[string]gap.Status{"crash": gap.StatusFeasible, "glutton": gap.StatusMemory, "shuffled": gap.StatusFeasible})
}

// A limit on file size fails a write in mid-line, as a full disk does, and needs no mount.
func TestFullDiskUnderTheJournal(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.broker("")
	_, coordinator := l.midSweep("")
	size := uint64(len(l.read("out/results.jsonl")) + 1500)
	must(t, unix.Prlimit(coordinator.cmd.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: size}, nil))
	l.openGate()
	coordinator.exits(1).says(`cannot add to the journal: .*results.jsonl.*run the same command`)
	l.finish(l.coordinator(""))
}

func TestSecondCoordinatorIsRefused(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.broker("")
	_, coordinator := l.midSweep("")
	l.coordinator("").exits(2).says("another coordinator is using the run folder")
	l.finish(coordinator)
}
