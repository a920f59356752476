package standalone

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

const (
	redrawEvery = 100 * time.Millisecond
	logEvery    = time.Second
	// clearLine also turns wrapping off for the text between it and wrapAgain, so that
	// a narrow terminal keeps the line on one row.
	clearLine = "\r\x1b[K\x1b[?7l"
	wrapAgain = "\x1b[?7h"
)

// liveLine shows the incumbent, the bound and the gap on its own clock, so that a slow
// terminal never holds up the solver.
type liveLine struct {
	instance *gap.Instance
	problem  gap.Problem
	latest   atomic.Pointer[solvers.Progress]
	done     chan struct{}
	running  sync.WaitGroup
}

func startLiveLine(ctx context.Context, in *gap.Instance, problem gap.Problem, terminal io.Writer) *liveLine {
	l := &liveLine{instance: in, problem: problem, done: make(chan struct{})}
	l.update(solvers.Progress{})
	if terminal != nil {
		l.running.Go(func() { l.draw(terminal) })
	} else {
		l.running.Go(func() { l.log(zerolog.Ctx(ctx)) })
	}
	return l
}

func (l *liveLine) update(progress solvers.Progress) { l.latest.Store(&progress) }

func (l *liveLine) stop() {
	close(l.done)
	l.running.Wait()
}

func (l *liveLine) every(interval time.Duration, show func()) {
	for ticks := time.Tick(interval); ; {
		select {
		case <-l.done:
			return
		case <-ticks:
			show()
		}
	}
}

func (l *liveLine) draw(terminal io.Writer) {
	start := time.Now()
	l.every(redrawEvery, func() {
		fmt.Fprintf(terminal, "%s%5.1f s  %s  (Ctrl-C stops)%s", clearLine, time.Since(start).Seconds(), l.text(), wrapAgain)
	})
	fmt.Fprint(terminal, clearLine, wrapAgain)
}

func (l *liveLine) log(logger *zerolog.Logger) {
	logged := ""
	l.every(logEvery, func() {
		if text := l.text(); text != logged {
			logger.Info().Msg(text)
			logged = text
		}
	})
}

func (l *liveLine) text() string {
	return ProgressText(l.instance, l.problem, *l.latest.Load())
}

// ProgressText gives the incumbent, the bound and the gap of the first goal, in the user's units.
func ProgressText(in *gap.Instance, problem gap.Problem, progress solvers.Progress) string {
	goal, label := in.Goals()[0], string(problem)
	if goal != gap.GoalObjective {
		label = string(goal)
	}
	var result runfolder.Result
	if progress.Objective != nil {
		result.Objective = new(json.Number(in.FormatGoal(problem, goal, *progress.Objective)))
	}
	if progress.Bound != nil {
		result.Bound = new(*progress.Bound / math.Pow10(in.GoalDecimals(problem, goal)))
	}
	objective, bound, gapText := explain.Standing(result)
	return fmt.Sprintf("%s: incumbent %s  bound %s  gap %s", label, cmp.Or(objective, "-"), cmp.Or(bound, "-"), cmp.Or(gapText, "-"))
}
