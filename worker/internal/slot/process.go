package slot

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/gapsweep/gapsweep/internal/outcome"
)

const (
	// The child holds a command to its limit itself, but needs time to write and read its files.
	commandGrace = time.Minute
	// exitGrace is how long a child has to clean up once its lifeline is cut.
	exitGrace = 200 * time.Millisecond
	// An encoded instance larger than this is slow to load.
	largeInstance = 1 << 16
)

// initialized guards against a child that would run the program's main, and start children of its own.
var initialized atomic.Bool

var errUndelivered = errors.New("the solver process did not take the request")

// process is the worker's end of a child.
type process struct {
	cmd                         *exec.Cmd
	requests, replies, lifeline *os.File
	encoder                     *gob.Encoder
	decoder                     *gob.Decoder
	output                      tail
	watch                       watch
	instance                    []byte
	// scratch is the folder of the running command, which is removed unless keepScratch.
	scratch     string
	keepScratch bool
	show        bool
}

func (s *Slot) startProcess(ctx context.Context) (*process, error) {
	if err := Supported(); err != nil {
		return nil, err
	}
	if !initialized.Load() {
		return nil, ErrNoInit
	}
	p := &process{watch: watch{cancelled: ctx.Done(), signals: new(relayed)}, show: s.Stdout != nil || s.Stderr != nil}
	if err := p.launch(s); err != nil {
		return nil, err
	}
	p.watch.pid = p.cmd.Process.Pid
	requests, replies := watchedPipe{p.requests, &p.watch}, watchedPipe{p.replies, &p.watch}
	p.encoder, p.decoder = gob.NewEncoder(requests), gob.NewDecoder(replies)
	var ready reply
	if err := errors.Join(requests.postpone(), replies.postpone(), p.decoder.Decode(&ready)); err != nil {
		p.stop()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, errors.New(p.output.after(fmt.Sprintf("it ended before it was ready (%s)", p.cmd.ProcessState)))
	}
	p.watch.cpuBefore, p.watch.idle = ready.TotalCPU, readMemory(p.watch.pid).peak
	return p, nil
}

func (p *process) launch(s *Slot) error {
	binary, err := ownBinary()
	if err != nil {
		return err
	}
	var childRequests, childReplies, childLifeline, childSignals, signals *os.File
	var errs [4]error
	childRequests, p.requests, errs[0] = os.Pipe()
	p.replies, childReplies, errs[1] = os.Pipe()
	childLifeline, p.lifeline, errs[2] = os.Pipe()
	signals, childSignals, errs[3] = os.Pipe()
	childEnds := []*os.File{childRequests, childReplies, childLifeline, childSignals}
	defer closeAll(childEnds...)
	p.cmd = &exec.Cmd{
		Path: binary, Args: []string{os.Args[0], childArgument}, Env: childEnvironment(), ExtraFiles: childEnds,
		Stdout: p.outputAnd(s.Stdout), Stderr: p.outputAnd(s.Stderr), WaitDelay: exitGrace,
		SysProcAttr: childAttributes(),
	}
	if err = errors.Join(errs[:]...); err == nil {
		err = startOn(s.Cores, p.cmd)
	}
	if err != nil {
		closeAll(p.requests, p.replies, p.lifeline, signals)
		return err
	}
	go p.watch.signals.listen(signals)
	return nil
}

func (p *process) outputAnd(other io.Writer) io.Writer {
	if other == nil {
		return &p.output
	}
	return io.MultiWriter(&p.output, other)
}

// solve returns an error if the child has died or must be killed.
func (p *process) solve(ctx context.Context, job *Job) (outcome.Outcome, exposure, error) {
	p.output.reset()
	afterCommand := p.watch.command
	if p.watch.begin(ctx, job); afterCommand && job.Command == nil {
		_ = watchedPipe{p.replies, &p.watch}.postpone() // or else the first look comes late
	}
	var answer reply
	if err := p.exchange(job, &answer); err != nil {
		return outcome.Outcome{}, unexposed, err
	}
	solved, err := answer.outcome()
	if err == nil && job.Command == nil {
		err = p.watch.accept(&solved, answer.Wall, answer.TotalCPU-p.watch.cpuBefore)
	}
	if err == nil {
		p.watch.cpuBefore, p.scratch = answer.TotalCPU, ""
	}
	return solved, answer.Exposure, err
}

func (p *process) exchange(job *Job, answer *reply) error {
	next := newRequest(job)
	if !bytes.Equal(job.Instance, p.instance) {
		p.instance, next.Instance, next.SlowToLoad = job.Instance, job.Instance, len(job.Instance) > largeInstance
	}
	if job.Command != nil {
		if !next.KeepScratch {
			next.Scratch = newScratchPath()
		}
		p.scratch, p.keepScratch, next.Show = next.Scratch, next.KeepScratch, p.show
	}
	if err := p.encoder.Encode(next); errors.Is(err, syscall.EPIPE) {
		return errUndelivered
	} else if err != nil {
		return err
	}
	if next.SlowToLoad {
		if err := p.decoder.Decode(answer); err != nil {
			return err
		}
	}
	p.watch.startClock(job)
	return p.decoder.Decode(answer)
}

// stop ends the child and all that it started. Errors here mean that a part is gone already.
func (p *process) stop() {
	closeAll(p.lifeline)
	if p.replies.SetReadDeadline(time.Now().Add(exitGrace)) == nil {
		_, _ = io.Copy(io.Discard, p.replies)
	}
	group := -p.cmd.Process.Pid
	signalAll(append(descendants(p.cmd.Process.Pid), group), syscall.SIGKILL)
	if p.scratch != "" {
		killStrays(p.scratch, readStat(p.cmd.Process.Pid).started)
	}
	_ = p.cmd.Wait()
	closeAll(p.requests, p.replies)
	if !p.keepScratch {
		_ = os.RemoveAll(p.scratch)
	}
}

func closeAll(pipes ...*os.File) {
	for _, pipe := range pipes {
		_ = pipe.Close() // a pipe has nothing to flush
	}
}
