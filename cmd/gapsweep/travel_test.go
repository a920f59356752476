package main_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

func newTravelLab(t *testing.T) (l *lab, public string) {
	t.Helper()
	l = newOwnLab(t)
	l.broker("")
	return l, strings.TrimSpace(l.start("gapsweep keygen key").exits(0).stdout.String())
}

func TestASolverTravelsOnlyToWorkersThatTrustItsKey(t *testing.T) {
	l, public := newTravelLab(t)
	l.start("gapsweep keygen other").exits(0)
	coordinator := l.coordinator("--sign-key key --keep-logs all")
	for flags, reason := range map[string]string{
		"": "no --trust-key", "--trust-key other.pub": "not a --trust-key of this worker",
		"--trust-key key.pub --solver-size-limit 100": "--solver-size-limit leaves room for 100B",
	} {
		l.start("gapsweep worker --slots 1 " + flags).says("does not run the solvers that the sweep has sent.*" + reason)
	}
	eventually(t, "the built-in results", func() bool { return len(l.results("out")) == 2 })
	coordinator.says("(?s)were sent.*were sent.*were sent")
	if len(l.marks("ran"))+len(l.marks("gapsweep-sent")) > 0 {
		t.Fatal("a worker unpacked or ran what it should not")
	}

	l.edit("lib/build", "old", "new") // too late for this sweep
	l.start("gapsweep worker --slots 1 --solver-cache cache --trust-key " + public)
	coordinator.exits(0)
	l.hasBuilds("anneal[cooling=0.99] old ×2", "anneal[cooling=0.9] old ×2", "naive ×2")
	l.coordinator("--sign-key key --redo anneal --keep-logs all").exits(0)
	l.hasBuilds("anneal[cooling=0.99] new ×2", "anneal[cooling=0.9] new ×2", "naive ×2")
	contains(t, l.read("out/"+l.results("out")[2].Logs[0]), "moves 50")
	l.brokerIsEmpty()
	eventually(t, "an empty cache", func() bool {
		left, err := os.ReadDir(l.path("cache"))
		return err == nil && len(left) == 0
	})
}

func TestASolverThatWasChangedOnTheWayDoesNotRun(t *testing.T) {
	l, _ := newTravelLab(t)
	id := l.coordinator("--sign-key key --algorithms anneal").says(`(?s)sweep=(\S+)\n.*at worst`)
	js := l.jetStream()
	objects, err := js.Stream(t.Context(), "OBJ_gapsweep_"+id)
	must(t, err)
	subject := "$O.gapsweep_" + id + ".C." + queue.ObjectName([]byte(annealScript+"build=old"))
	chunk, err := objects.GetLastMsgForSubject(t.Context(), subject)
	must(t, err)
	must(t, objects.DeleteMsg(t.Context(), chunk.Sequence))
	_, err = js.Publish(t.Context(), subject, bytes.Replace(chunk.Data, []byte("=old"), []byte("=bad"), 1))
	must(t, err)
	l.start("gapsweep worker --slots 1 --trust-key key.pub").says("does not run the solvers.*its hash differs")
	if len(l.marks("ran"))+len(l.marks("gapsweep-sent")) > 0 {
		t.Error("the worker unpacked or ran it")
	}
}

func TestASentSolverOutlastsAnEmptiedBroker(t *testing.T) {
	l := newOwnLab(t)
	broker := l.broker("")
	l.start("gapsweep keygen key").exits(0)
	coordinator := l.coordinator("--sign-key key")
	coordinator.says("at worst")
	broker.kill()
	must(t, os.RemoveAll(l.path("store")))
	l.broker("")
	l.start("gapsweep worker --slots 1 --trust-key key.pub")
	coordinator.exits(0)
	l.hasBuilds("anneal[cooling=0.99] old ×2", "anneal[cooling=0.9] old ×2", "naive ×2")
}
