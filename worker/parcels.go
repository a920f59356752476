package worker

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/cluster/parcel"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

// A solverCache holds the solvers that were sent, each sweep's in a folder that goes with the sweep.
type solverCache struct {
	trusted []string
	// dir is empty for the temporary folder.
	dir       string
	sizeLimit int64
	used      atomic.Int64
}

var errNoKey = errors.New("this worker was started with no --trust-key")

// keepSent receives a sweep's solvers, and holds them until the sweep ends. It tries again after
// any failure, since the broker may not have them yet, or another sweep may free the cache.
func (s *sweepSet) keepSent(to *sweep) {
	const longestPause = time.Minute
	for pause := errorPause; ; pause = min(2*pause, longestPause) {
		release, err := s.receive(to)
		if err == nil {
			<-to.ctx.Done()
			release()
			return
		}
		// A first failure to fetch may only mean that the coordinator is still storing.
		if to.ctx.Err() == nil && (pause > time.Second || !errors.Is(err, errUnfetched)) {
			s.refuse(to, err)
		}
		if errors.Is(err, errNoKey) || !queue.Pause(to.ctx, pause) {
			return
		}
	}
}

var errUnfetched = errors.New("they cannot be fetched as they were signed")

func (s *sweepSet) receive(to *sweep) (release func(), err error) {
	contents, err := s.cache.readLabel(to.ctx, to)
	if err != nil {
		return nil, err
	}
	room := s.cache.sizeLimit - s.cache.used.Add(contents.Size) + contents.Size
	var folder string
	free := func() {
		s.cache.used.Add(-contents.Size)
		if err := os.RemoveAll(folder); err != nil {
			s.log.Warn().Err(err).Msg("cannot remove a sweep's solvers")
		}
	}
	defer func() {
		if err != nil {
			free()
		}
	}()
	if err := contents.Fits(room); err != nil {
		return nil, err
	}
	content, err := to.source.ParcelPart(to.ctx, contents.Object, contents.Size)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errUnfetched, err)
	}
	if folder, err = os.MkdirTemp(s.cache.dir, "gapsweep-sent-"); err != nil {
		return nil, err
	}
	sent, err := install(contents, content, folder)
	if err != nil {
		return nil, err
	}
	s.log.Info().Str("sweep", to.ID).Int("solvers", len(sent)).Int64("bytes", contents.Size).Msg("received the sweep's solvers")
	s.settle(to, sent, "")
	return free, nil
}

func (c *solverCache) readLabel(ctx context.Context, from *sweep) (parcel.Contents, error) {
	if len(c.trusted) == 0 {
		return parcel.Contents{}, errNoKey
	}
	label, err := from.source.ParcelPart(ctx, from.Parcel, parcel.LabelLimit)
	if err != nil {
		return parcel.Contents{}, fmt.Errorf("%w: %w", errUnfetched, err)
	}
	return parcel.Open(label, c.trusted)
}

func install(contents parcel.Contents, content []byte, folder string) (map[string]*ownSolver, error) {
	copies, err := contents.Unpack(content, folder)
	if err != nil {
		return nil, err
	}
	sent := map[string]*ownSolver{}
	for k, solver := range contents.Solvers {
		scope := ownsolvers.Scope{Problems: solver.Problems, Rules: solver.Rules, Parameters: solver.Parameters}
		if sent[solver.Name], err = newSentSolver(solver.Name, copies[k], scope); errors.Is(err, os.ErrPermission) {
			return nil, fmt.Errorf("%s cannot run here: %w (if that folder is mounted noexec, choose another with --solver-cache)", solver.Name, err)
		} else if err != nil {
			return nil, fmt.Errorf("%s cannot run here: %w", solver.Name, err)
		}
	}
	return sent, nil
}

func (s *sweepSet) refuse(to *sweep, cause error) {
	if reason := fmt.Sprintf("%.*s", longestReason, cause); s.settle(to, nil, reason) {
		s.log.Warn().Str("sweep", to.ID).Str("reason", reason).Msg("this worker does not run the solvers that the sweep has sent")
	}
}

// settle takes a sweep's solvers, or the reason that there are none. It reports whether that is the first such reason.
func (s *sweepSet) settle(to *sweep, sent map[string]*ownSolver, refusal string) (first bool) {
	defer s.changed()
	s.lock.Lock()
	defer s.lock.Unlock()
	first = to.refusal == ""
	to.sent, to.refusal, to.receiving = sent, refusal, false
	s.wake()
	return first
}

// describeSent says what has become of each sweep's solvers.
func (s *sweepSet) describeSent() (all []queue.Sent) {
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, known := range s.sweeps {
		if known.Parcel == "" {
			continue
		}
		sent := queue.Sent{Sweep: known.ID, Refusal: known.refusal, Receiving: known.receiving}
		for name, solver := range known.sent {
			sent.Solvers = append(sent.Solvers, queue.Solver{Name: name, Build: &solver.latest.Load().digest})
		}
		all = append(all, sent)
	}
	return all
}
