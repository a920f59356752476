//go:build unix

package slot

import (
	"encoding/gob"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/gapsweep/gapsweep/internal/cputime"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// Init serves the worker and never returns if this process is a slot's child.
func Init() {
	if len(os.Args) != 2 || os.Args[1] != childArgument {
		initialized.Store(true)
		return
	}
	fmt.Fprintln(os.Stderr, "solver process:", new(child).serve())
	os.Exit(1)
}

// child is what a solver process keeps between jobs.
type child struct {
	instance    *gap.Instance
	undecodable error
	cache       solvers.Cache
	memoryLimit int64
	scratch     atomic.Pointer[string]
	// resident is its memory, as of memoryRead.
	resident   int64
	memoryRead time.Time
}

// serve answers requests until something fails.
func (c *child) serve() error {
	if err := settleIn(); err != nil {
		return err
	}
	go c.dieWithWorker()
	requests := gob.NewDecoder(os.NewFile(requestsFD, "requests"))
	replies := gob.NewEncoder(os.NewFile(repliesFD, "replies"))
	err := replies.Encode(&reply{TotalCPU: totalCPU()})
	for err == nil {
		var next request
		if err = requests.Decode(&next); err == nil {
			err = c.answer(&next, replies)
		}
	}
	return err
}

func settleIn() error {
	for _, fd := range []int{requestsFD, repliesFD, lifelineFD, signalsFD} {
		syscall.CloseOnExec(fd)
	}
	relaySignals(os.NewFile(signalsFD, "signals"))
	// One thread solves; the other lets timers and the collector run without a hand-over.
	runtime.GOMAXPROCS(2)
	keepFreedMemory()
	return setUpSystem()
}

func (c *child) dieWithWorker() {
	_, _ = io.Copy(io.Discard, os.NewFile(lifelineFD, "lifeline"))
	spawning.Lock() // for good: no command may start from now on
	killDescendants()
	if scratch := c.scratch.Load(); scratch != nil {
		_ = os.RemoveAll(*scratch) // nobody is left to tell
	}
	_ = syscall.Kill(-os.Getpid(), syscall.SIGKILL)
}

func (c *child) answer(next *request, replies *gob.Encoder) error {
	c.limitHeap(next.MemoryLimit)
	if len(next.Instance) > 0 {
		if c.instance, c.undecodable = gap.Decode(next.Instance); c.undecodable == nil {
			debug.SetGCPercent(gcPercentFor(c.instance))
		}
	}
	if next.SlowToLoad {
		if err := replies.Encode(&reply{}); err != nil {
			return err
		}
	}
	next.Instance = nil
	var ending reply
	if refusal := c.admit(next); refusal != nil {
		ending.TotalCPU = totalCPU()
		return ending.send(replies, outcome.Failure(gap.StatusError, refusal.Error()))
	}
	if next.Command == nil {
		return ending.send(replies, c.runAlgorithm(next, &ending))
	}
	if !next.KeepScratch {
		c.scratch.Store(&next.Scratch)
	}
	answer, fault := runCommand(c.instance, next, &ending)
	if ending.TotalCPU = totalCPU(); fault != nil {
		ending.HostFault = hostFault(fault.Error())
	}
	return ending.send(replies, answer)
}

// admit checks a command's scope again, as the coordinator may have gone by another config.
func (c *child) admit(next *request) error {
	if c.undecodable != nil || next.Command == nil {
		return c.undecodable
	}
	return next.Command.Scope.Admit(next.Algorithm, c.instance, next.Problem)
}

// gcPercentFor lets a small heap grow further: the collector would otherwise run several
// times a task, on a core that belongs to another slot.
func gcPercentFor(in *gap.Instance) int {
	const smallPairs = 200_000
	pairs := 0
	for machine := range in.Machines() {
		pairs += in.PairCount(machine)
	}
	if pairs <= smallPairs {
		return 400
	}
	return 100
}

// limitHeap makes the collector work harder near the limit, so that garbage kills no job.
// It leaves a third of the limit for CLP.
func (c *child) limitHeap(limit int64) {
	if limit == c.memoryLimit {
		return
	}
	c.memoryLimit = limit
	if limit == 0 {
		limit = math.MaxInt64
	}
	debug.SetMemoryLimit(limit / 3 * 2)
}

func totalCPU() time.Duration { return cputime.Self() + cputime.Children() }
