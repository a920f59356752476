package slot

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/outcome/fromsolver"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

func solve(t *testing.T, s *Slot, job Job) outcome.Outcome {
	t.Helper()
	if job.Instance == nil {
		job.Instance = smallInstance.Encode()
	}
	answer, err := s.Solve(t.Context(), job)
	if errors.Is(err, ErrSuspended) { // the machine may really have paused
		t.Log(err)
		answer, err = s.Solve(t.Context(), job)
	}
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

func newSlot(tb testing.TB) *Slot {
	tb.Helper()
	s := New()
	tb.Cleanup(s.Close)
	return s
}

func TestAnswerEqualsADirectSolve(t *testing.T) {
	s := newSlot(t)
	for _, in := range []*gap.Instance{smallInstance, smallInstance, uniformInstance(50_000), uniformInstance(1)} {
		for _, algorithm := range []string{"first-job", "nothing"} {
			want, err := solvers.Solve(t.Context(), in, solvers.Options{Algorithm: algorithm})
			if err != nil {
				t.Fatal(err)
			}
			got := solve(t, s, Job{Instance: in.Encode(), Algorithm: algorithm})
			if got.Wall <= 0 || got.PeakMemory <= 0 || !reflect.DeepEqual(got.Objective, want.Objective) {
				t.Errorf("%s: wall %s, memory %d, objective %v", algorithm, got.Wall, got.PeakMemory, got.Objective)
			}
			got.Trace, want.Trace, got.PeakMemory = nil, nil, 0
			if !reflect.DeepEqual(got, fromsolver.Outcome(want, got.CPU, got.Wall)) {
				t.Errorf("%s on %d jobs: got %+v, want %+v", algorithm, in.Jobs(), got, want)
			}
		}
	}
}

func TestChildKeepsTheInstanceAndItself(t *testing.T) {
	s := newSlot(t)
	first := solve(t, s, Job{Algorithm: "identify"}).Message
	if again := solve(t, s, Job{Algorithm: "identify"}).Message; again != first || !strings.Contains(first, "0x") {
		t.Errorf("process and instance were %q, then %q", first, again)
	}
}

func TestFailureCostsOneJob(t *testing.T) {
	for _, test := range []struct {
		job     Job
		status  gap.Status
		message string
	}{
		{Job{Algorithm: "panic"}, gap.StatusCrashed, "panic: out of ideas"},
		{Job{Algorithm: "abort"}, gap.StatusCrashed, "last words"},
		{Job{Algorithm: "naive", Instance: []byte("GAP1?")}, gap.StatusError, "damaged"},
		{Job{Algorithm: "missing"}, gap.StatusError, "unknown algorithm"},
		{Job{Algorithm: "hang", TimeLimit: time.Millisecond}, gap.StatusTimeout, "did not stop"},
		{Job{Algorithm: "freeze", MayStop: true, TimeLimit: time.Millisecond}, gap.StatusTimeout, "did not stop"},
		{Job{Algorithm: "eat", MemoryLimit: 200 << 20}, gap.StatusMemory, "200 MiB"},
	} {
		t.Run(test.job.Algorithm, func(t *testing.T) {
			t.Parallel()
			s := newSlot(t)
			if got := solve(t, s, test.job); got.Status != test.status || !strings.Contains(got.Message, test.message) {
				t.Errorf("got %s %q, want %s %q", got.Status, got.Message, test.status, test.message)
			}
			if got := solve(t, s, Job{Algorithm: "first-job"}); got.Status != gap.StatusFeasible {
				t.Errorf("the next job ended as %s %q", got.Status, got.Message)
			}
		})
	}
}

func TestTimeLimitGivesTheBestSoFar(t *testing.T) {
	got := solve(t, newSlot(t), Job{Algorithm: "patient", TimeLimit: 200 * time.Millisecond})
	if got.Status != gap.StatusFeasible || !got.Stopped || got.CPU > got.Wall/2 {
		t.Errorf("got %+v", got)
	}
}

func TestCPUTimeIsPerJob(t *testing.T) {
	s := newSlot(t)
	busy, idle := solve(t, s, Job{Algorithm: "burn"}), solve(t, s, Job{Algorithm: "first-job"})
	if busy.CPU < burnTime || idle.CPU >= burnTime {
		t.Errorf("a busy job took %s, and an idle one %s", busy.CPU, idle.CPU)
	}
}

func TestLeaksOfEarlierJobsKillNoJob(t *testing.T) {
	s := newSlot(t)
	for range 12 {
		if got := solve(t, s, Job{Algorithm: "leak", MemoryLimit: 200 << 20}); got.Status != gap.StatusUnknown {
			t.Fatalf("got %s %q", got.Status, got.Message)
		}
	}
}

func TestTheBinaryItselfIsNotCharged(t *testing.T) {
	s := newSlot(t)
	solve(t, s, Job{Algorithm: "burn"})
	if got := solve(t, s, Job{Algorithm: "burn", MemoryLimit: s.child.watch.idle}); got.Status != gap.StatusUnknown {
		t.Errorf("got %s %q", got.Status, got.Message)
	}
}

func TestDeathWhileIdleCostsNoJob(t *testing.T) {
	s := newSlot(t)
	solve(t, s, Job{Algorithm: "first-job"})
	if err := s.child.cmd.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	_ = s.child.cmd.Wait()
	if got := solve(t, s, Job{Algorithm: "first-job"}); got.Status != gap.StatusFeasible {
		t.Errorf("got %s %q", got.Status, got.Message)
	}
}

func TestCancelEndsTheChild(t *testing.T) {
	s := newSlot(t)
	solve(t, s, Job{Algorithm: "first-job"})
	child := s.child.cmd
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := s.Solve(ctx, Job{Instance: smallInstance.Encode(), Algorithm: "hang"}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	if child.ProcessState == nil {
		t.Error("the child is still there")
	}
}

func TestSignalsForTheWorkerSpareTheChild(t *testing.T) {
	s := newSlot(t)
	before := solve(t, s, Job{Algorithm: "identify"}).Message
	if group, err := syscall.Getpgid(s.child.cmd.Process.Pid); err != nil || group == syscall.Getpgrp() {
		t.Errorf("the child is in the terminal's group: %d, %v", group, err)
	}
	if err := errors.Join(s.child.cmd.Process.Signal(syscall.SIGINT), s.child.cmd.Process.Signal(syscall.SIGTERM)); err != nil {
		t.Fatal(err)
	}
	solve(t, s, Job{Algorithm: "burn"})
	if after := solve(t, s, Job{Algorithm: "identify"}).Message; after != before {
		t.Errorf("the child was %q, then %q", before, after)
	}
}

func TestSecretsStayWithTheWorker(t *testing.T) {
	t.Setenv("GAPSWEEP_TOKEN", "hunter2")
	t.Setenv("CLOUD_KEY", "hunter2")
	got := solve(t, newSlot(t), Job{Algorithm: "environment"}).Message
	if strings.Contains(got, "hunter2") || !strings.Contains(got, "PATH=") {
		t.Error("the child has a secret, or no PATH")
	}
}

// A pipe that every process of the job holds open reaches its end when the last has gone.
func TestKilledWorkerLeavesNothing(t *testing.T) {
	for _, kind := range []string{"algorithm", "command"} {
		t.Run(kind, func(t *testing.T) {
			folder := t.TempDir()
			if err := syscall.Mkfifo(folder+"/held", 0o600); err != nil {
				t.Fatal(err)
			}
			worker := exec.CommandContext(t.Context(), os.Args[0], workerArgument, kind)
			worker.Env = append(os.Environ(), "TMPDIR="+folder)
			if err := worker.Start(); err != nil {
				t.Fatal(err)
			}
			// With a writer of the test's own, a job that never starts fails the read in time.
			own, err := os.OpenFile(folder+"/held", os.O_RDWR, 0)
			must(err)
			held, err := os.Open(folder + "/held")
			must(errors.Join(err, held.SetDeadline(time.Now().Add(time.Minute))))
			defer closeAll(held)
			if _, err := bufio.NewReader(held).ReadString('\n'); err != nil {
				t.Fatal(err)
			}
			if err := errors.Join(own.Close(), worker.Process.Kill()); err != nil {
				t.Fatal(err)
			}
			_ = worker.Wait()
			if _, err := io.ReadAll(held); err != nil {
				t.Errorf("a process outlived the worker: %v", err)
			}
		})
	}
}

func BenchmarkTinyJob(b *testing.B) {
	s := newSlot(b)
	for b.Loop() {
		job := Job{Instance: smallInstance.Encode(), Algorithm: "first-job", TimeLimit: time.Minute, MemoryLimit: 1 << 30}
		if _, err := s.Solve(b.Context(), job); err != nil {
			b.Fatal(err)
		}
	}
}
