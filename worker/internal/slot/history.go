//go:build unix

package slot

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// mostSteps bounds a trace. Past it, every other step is dropped.
const mostSteps = 4096

// A history follows a command's solution file, and checks each version of it.
type history struct {
	in      *gap.Instance
	problem gap.Problem
	path    string
	// A version that is written after cutoff does not count. Zero is no limit.
	cutoff time.Duration

	start, looked time.Time
	version       unix.Stat_t
	// readings bounds the cost of a solver that writes solutions without a pause.
	readings   allowance
	stop, done chan struct{}

	// last is the newest version that could be read, whose status has stood since lastAt.
	// unreadable says why a newer one could not.
	last       step
	lastAt     time.Duration
	unreadable error
	// best has the best assignment, the newest bound and the newest stats.
	best   step
	trace  []outcome.Point
	bestAt time.Duration
	// flaw describes the first version that failed the check.
	flaw string
}

func newHistory(in *gap.Instance, next *request, path string) *history {
	h := &history{
		in: in, problem: next.Problem, path: path, unreadable: os.ErrNotExist,
		readings: allowance{share: 0.01, burst: 200 * time.Millisecond}, stop: make(chan struct{}), done: make(chan struct{}),
	}
	if next.TimeLimit > 0 {
		h.cutoff = next.TimeLimit + next.Grace
	}
	return h
}

// follow looks whenever the folder changes, and now and then in case it is not told.
func (h *history) follow(start time.Time, changes <-chan struct{}) {
	defer close(h.done)
	h.start, h.looked = start, start
	interval := time.Second
	if changes == nil {
		interval = pollInterval
	}
	for {
		select {
		case <-changes:
		case <-time.After(interval):
		case <-h.stop:
			h.look()
			return
		}
		h.readings.spend(h.look)
		if rest := h.readings.wait(); rest > 0 {
			select {
			case <-time.After(max(rest, readerRest)):
			case <-h.stop:
			}
		}
	}
}

// finish takes a last look, once the command has gone.
func (h *history) finish() {
	close(h.stop)
	<-h.done
}

func (h *history) look() {
	before := h.looked
	h.looked = time.Now()
	// A pipe in the file's place must not block.
	file, err := os.OpenFile(h.path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		h.unreadable, h.version = textfile.WithoutPath(err), unix.Stat_t{}
		return
	}
	defer closeAll(file)
	var version unix.Stat_t
	if err := unix.Fstat(int(file.Fd()), &version); err != nil {
		h.unreadable = err
		return
	}
	if version.Ino == h.version.Ino && version.Ctim == h.version.Ctim && version.Size == h.version.Size {
		return
	}
	h.version = version
	// A rename sets the change time, which a late look does not move. The file system may go
	// by another machine's clock, so it is held between the two looks.
	now := time.Now()
	at := now.Sub(h.start) - min(max(0, now.Sub(time.Unix(version.Ctim.Unix()))), now.Sub(before))
	if h.cutoff > 0 && at > h.cutoff {
		return
	}
	var written solution
	if written, h.unreadable = readSolution(file, h.in); h.unreadable == nil {
		h.enter(written.check(h.in, h.problem), at)
	}
}

func (h *history) enter(next step, at time.Duration) {
	if next.status != h.last.status {
		h.lastAt = at
	}
	h.last = next
	if next.stats != nil {
		h.best.stats = next.stats
	}
	if next.status == gap.StatusInvalid {
		if h.flaw == "" {
			h.flaw = fmt.Sprintf("the solution written at %s was wrong: %s", at.Round(time.Millisecond), next.message)
		}
		return
	}
	better := h.beats(next.goals, h.best.goals)
	if better {
		h.best.assignment, h.best.objective, h.best.goals, h.bestAt = next.assignment, next.objective, next.goals, at
	}
	newBound := next.bound != nil && (h.best.bound == nil || *next.bound != *h.best.bound)
	if newBound {
		h.best.bound = next.bound
	}
	if better || newBound {
		point := outcome.Point{Elapsed: at, Bound: h.best.bound}
		if h.best.goals != nil {
			point.Objective = &h.best.goals[0]
		}
		h.trace = append(thinned(h.trace), point)
	}
}

// beats compares the values of the goals in order. Any solution beats none.
func (h *history) beats(a, b []int64) bool {
	if a == nil || b == nil {
		return a != nil
	}
	for k, goal := range h.in.Goals() {
		if a[k] != b[k] {
			return a[k] > b[k] == goal.Maximizes(h.problem)
		}
	}
	return false
}

func thinned(trace []outcome.Point) []outcome.Point {
	if len(trace) < mostSteps {
		return trace
	}
	for k := range len(trace) / 2 {
		trace[k] = trace[2*k]
	}
	return trace[:len(trace)/2]
}

// verdict judges the files of a solver that did not fail. After a time limit, a
// half-written file is no error.
func (h *history) verdict(stopped bool) (status gap.Status, message string) {
	solved, remark := h.best.objective != nil, cmp.Or(h.flaw, h.last.message)
	switch claim := h.last.status; {
	case !stopped && errors.Is(h.unreadable, os.ErrNotExist) && !solved:
		return gap.StatusError, "the solver wrote no solution file (for no solution, write {})"
	case !stopped && h.unreadable != nil && !errors.Is(h.unreadable, os.ErrNotExist):
		return gap.StatusInvalid, "the solution file: " + h.unreadable.Error()
	case claim == gap.StatusInvalid:
		return claim, h.last.message
	case claim == gap.StatusInfeasible && solved, claim == gap.StatusOptimal && h.beats(h.best.goals, h.last.goals):
		h.best.bound = nil
		return gap.StatusInvalid, fmt.Sprintf("the solution file says %s, but the solver had written a better solution before", claim)
	case claim == gap.StatusInfeasible:
		h.best.bound = nil
		return claim, remark
	case claim == gap.StatusOptimal:
		return claim, remark
	case solved:
		return gap.StatusFeasible, remark
	case stopped && h.best.bound == nil:
		return gap.StatusTimeout, "the solver had written no answer by its time limit"
	}
	return gap.StatusUnknown, remark
}

// answeredAt is when the answer that counts was written: the best assignment, or a later
// claim of a proof, or else the bound. It is 0 if there is no answer.
func (h *history) answeredAt(status gap.Status) time.Duration {
	switch {
	case status == gap.StatusOptimal || status == gap.StatusInfeasible:
		return max(h.bestAt, h.lastAt)
	case h.best.objective == nil && len(h.trace) > 0:
		return h.trace[len(h.trace)-1].Elapsed
	}
	return h.bestAt
}
