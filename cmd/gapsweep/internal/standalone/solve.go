package standalone

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// ErrNoSolution is Solve's error when an instance ends with neither a solution nor a bound that was asked for.
var ErrNoSolution = errors.New("no solution was found")

// Solve solves each instance of a file, and explains the answer.
type Solve struct {
	Input
	// Options must name the algorithm. Its Problem is taken from Input.
	Options solvers.Options
	// JSON prints a runfolder.Result a line, in place of text.
	JSON bool
	// Output and Picture are optional files, whose extensions give their formats.
	Output, Picture string
	// Certificate is an optional file for the proof.
	Certificate string
	// Why holds questions in the form JOB=MACHINE.
	Why []string
	// Pins puts jobs on machines, in the same form.
	Pins []string
	// Elsewhere, if set, stands in for solvers.Solve. It takes one instance.
	Elsewhere func(context.Context, *gap.Instance, solvers.Options) (solvers.Result, error)
	// Terminal, if set, shows a live line. Otherwise progress goes to the context's logger.
	Terminal io.Writer
}

type writer func(explain.Answer, io.Writer) error

var (
	outputWriters  = map[string]writer{"csv": explain.Answer.WriteCSV, "json": explain.Answer.WriteJSON, "xlsx": explain.Answer.WriteWorkbook}
	pictureWriters = map[string]writer{"svg": explain.Answer.WriteSVG, "png": explain.Answer.WritePNG}
)

// Run solves. SIGINT or SIGTERM ends the solve, which then prints its best answer and
// returns context.Canceled; a second signal ends the process.
func (s Solve) Run(ctx context.Context) error {
	entries, err := s.prepare()
	if err != nil {
		return err
	}
	// Until here a signal ends the process as usual, even one that waits on stdin.
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)
	var outcome error
	for k, entry := range entries {
		answer, err := s.Answer(ctx, entry)
		if answer.Instance == nil {
			return err
		}
		if err := errors.Join(err, s.save(answer), s.print(answer, k)); err != nil {
			return err
		}
		switch result := answer.Result; {
		case result.Status == gap.StatusInvalid:
			return fmt.Errorf("%s gave a wrong answer: %s", result.Algorithm, result.Message)
		case ctx.Err() != nil:
			return context.Canceled
		case result.Assignment == nil && result.Status != gap.StatusBound:
			outcome = ErrNoSolution
		}
	}
	return outcome
}

// prepare finds every mistake that it can before any time is spent on solving.
func (s Solve) prepare() ([]formats.Entry, error) {
	algorithm, err := solvers.Lookup(s.Options.Algorithm)
	switch {
	case err != nil:
		return nil, badinput.Mark(err)
	case s.Output != "" && outputWriters[extension(s.Output)] == nil:
		return nil, badinput.Errorf("--output %q must end in .csv, .json or .xlsx", s.Output)
	case s.Picture != "" && pictureWriters[extension(s.Picture)] == nil:
		return nil, badinput.Errorf("--picture %q must end in .svg or .png", s.Picture)
	}
	if s.OnTerminal && !s.JSON { // where each note would stand twice on one screen
		s.Reading.Notice = func(string) {}
	}
	entries, err := s.read()
	if err != nil {
		return nil, err
	}
	if s.Elsewhere != nil && len(entries) > 1 {
		return nil, badinput.Errorf("--out keeps one proof, but the input holds %s: pick one with --instance", describe(entries))
	}
	for _, path := range []string{s.Output, s.Picture, s.Certificate} {
		if path == "" {
			continue
		}
		if len(entries) > 1 {
			return nil, badinput.Errorf("%q takes one answer, but the input holds %s: pick one with --instance", path, describe(entries))
		}
		if err := s.files(entries).checkOutput(path); err != nil {
			return nil, err
		}
	}
	for k := range entries {
		if entries[k].Instance, err = Pin(entries[k].Instance, s.Pins); err != nil {
			return nil, err
		}
		entry := entries[k]
		s.Options.Problem, _ = entry.Problem(s.Problem)
		if err := s.Options.Validate(); err != nil {
			return nil, badinput.Mark(err)
		}
		if err := cmp.Or(entry.Instance.CheckProblem(s.Options.Problem), algorithm.CheckRules(entry.Instance)); err != nil {
			return nil, badinput.Mark(err)
		}
		for _, text := range s.Why {
			if _, _, err := pairOf(entry.Instance, text); err != nil {
				return nil, err
			}
		}
	}
	return entries, nil
}

func (s Solve) print(answer explain.Answer, position int) error {
	if s.JSON {
		return s.toStdout(answer.WriteLine)
	}
	if position > 0 {
		fmt.Fprintln(s.Stdout)
	}
	answer.Brief = s.OnTerminal
	return answer.WriteText(s.Stdout)
}

// save keeps an earlier plan or picture when there is no new one. JSON can say that there is none.
func (s Solve) save(answer explain.Answer) error {
	var errs []error
	for path, write := range map[string]writer{s.Output: outputWriters[extension(s.Output)], s.Picture: pictureWriters[extension(s.Picture)]} {
		switch {
		case path == "":
		case answer.Result.Assignment == nil && extension(path) != "json":
			s.Reading.Notice(fmt.Sprintf("%q is not written, as there is no assignment", path))
		default:
			errs = append(errs, atomicfile.Write(path, func(w io.Writer) error { return write(answer, w) }))
		}
	}
	return errors.Join(errs...)
}
