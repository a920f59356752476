package slot

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

const mebibyte = 1 << 20

// python runs a program in which hold(n) takes n MiB, and each of forks(n, work) does the work and rests.
func python(t *testing.T, program string) *Command {
	t.Helper()
	return shipped(t, "python3", "python3", "-S", "-c", `import mmap, os, signal, sys, time
def fill(block):
    block[::4096] = b"x" * (len(block) // 4096)
    return block
def hold(n): return fill(bytearray(n << 20))
def forks(n, work):
    done, tell = os.pipe()
    for _ in range(n):
        if os.fork() == 0:
            kept = work(); os.write(tell, b"."); time.sleep(120)
    for _ in range(n): os.read(done, 1)
    time.sleep(1)
open(sys.argv[1], "w").write('{"assignment": [0, null, null]}')
`+program, "{solution}")
}

func TestPeakMemoryCountsSharedPagesOnce(t *testing.T) {
	for name, test := range map[string]struct {
		program string
		want    int64
	}{
		"a spike at the end": {`hold(60); os._exit(0)`, 60},
		"forks that read":    {`block = hold(60); forks(4, lambda: block.count(b"x", 0, 1))`, 60},
		"forks that write":   {`block = hold(30); forks(2, lambda: fill(block))`, 90},
		"forks that take":    {`forks(3, lambda: hold(30))`, 90},
		"shared memory":      {`block = fill(mmap.mmap(-1, 60 << 20)); forks(3, lambda: fill(block))`, 60},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const interpreter = 25
			got := solve(t, newSlot(t), Job{Command: python(t, test.program), Problem: gap.Max, MemoryLimit: 150 * mebibyte})
			if peak := got.PeakMemory / mebibyte; got.Status != gap.StatusFeasible || peak < test.want || peak > test.want+interpreter {
				t.Errorf("got %s %q with %d MiB, want %d and the interpreter's", got.Status, got.Message, peak, test.want)
			}
		})
	}
}

func TestMemoryLimitHoldsForTheSumAndKeepsTheBest(t *testing.T) {
	command := python(t, `block = hold(30); forks(2, lambda: fill(block)); time.sleep(120)`)
	got := solve(t, newSlot(t), Job{Command: command, Problem: gap.Max, MemoryLimit: 80 * mebibyte})
	if got.Status != gap.StatusMemory || got.PeakMemory < 80*mebibyte || *got.Objective != 7 {
		t.Errorf("got %+v", got)
	}
}

func TestPeakMemoryIsOfOneJob(t *testing.T) {
	s := newSlot(t)
	spike, after := solve(t, s, Job{Algorithm: "spike"}), solve(t, s, Job{Algorithm: "burn"})
	if spike.PeakMemory < after.PeakMemory+50*mebibyte {
		t.Errorf("a job with 64 MiB had %d bytes, and the next %d", spike.PeakMemory, after.PeakMemory)
	}
	if shell := solve(t, s, Job{Command: script(`sleep 0.1`), Problem: gap.Max}).PeakMemory; shell < mebibyte/2 || shell > 8*mebibyte {
		t.Errorf("a shell had %d bytes", shell)
	}
}

func TestCPULimit(t *testing.T) {
	const limit, spin = 150 * time.Millisecond, `while :; do :; done`
	for name, test := range map[string]struct {
		job     Job
		status  gap.Status
		message string
	}{
		"two children":   {Job{Command: script(`sh -c "$2" & sh -c "$2" & wait`, spin)}, gap.StatusTimeout, "CPU limit"},
		"an orphan":      {Job{Command: script(`(setsid sh -c "$2" &); sleep 120`, spin)}, gap.StatusTimeout, "CPU limit"},
		"short children": {Job{Command: script(`while :; do /bin/true; done`)}, gap.StatusTimeout, "CPU limit"},
		"after a rest":   {Job{Command: steps(`sleep 0.3; one; ` + spin)}, gap.StatusFeasible, ""},
		"an algorithm":   {Job{Algorithm: "spin"}, gap.StatusFeasible, ""},
		"a deaf one":     {Job{Algorithm: "spin-deaf"}, gap.StatusTimeout, "CPU limit of 150ms"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test.job.Problem, test.job.CPULimit, test.job.TimeLimit, test.job.Grace = gap.Max, limit, time.Minute, new(time.Duration(0))
			got := solve(t, newSlot(t), test.job)
			if got.Status != test.status || !strings.Contains(got.Message, test.message) || !got.Stopped || got.CPU < limit || got.CPU > 2*time.Second {
				t.Errorf("got %+v", got)
			}
		})
	}
}

// The child counts once. It works far longer than Python takes to start, which counts too.
func TestCPUTimeOfChildrenThatNobodyWaitsFor(t *testing.T) {
	command := python(t, `signal.signal(signal.SIGCHLD, signal.SIG_IGN)
if os.fork() == 0:
    while time.process_time() < 1: pass
    time.sleep(0.6); os._exit(0)
try: os.wait()
except ChildProcessError: pass`)
	if got := solve(t, newSlot(t), Job{Command: command, Problem: gap.Max}); got.CPU < 900*time.Millisecond || got.CPU > 1830*time.Millisecond {
		t.Errorf("got %+v", got)
	}
}

func TestPinnedSlot(t *testing.T) {
	allowed, err := AllowedCores()
	must(err)
	s, core := newSlot(t), allowed[len(allowed)-1]
	s.Cores = []int{core}
	got := solve(t, s, Job{Command: script(`grep -h Cpus_allowed_list /proc/self/status /proc/$PPID/task/*/status | sort -u >&2`), Problem: gap.Max})
	if want := fmt.Sprintf("ends:\nCpus_allowed_list:\t%d", core); !strings.HasSuffix(got.Message, want) {
		t.Errorf("got %q, want %q", got.Message, want)
	}
	if after, _ := AllowedCores(); len(after) != len(allowed) {
		t.Errorf("the worker is left with the cores %v", after)
	}
}
