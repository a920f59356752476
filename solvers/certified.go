package solvers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"golang.org/x/sync/errgroup"

	"github.com/gapsweep/gapsweep/internal/certificate"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/prooflog"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
)

var exactCertified = Algorithm{
	Name:      "exact-certified",
	Summary:   "exact, whose proof is then checked as gapsweep verify would",
	Problems:  gap.Problems(),
	Guarantee: "as exact, and it says optimal or infeasible only if the check passes",
	searches:  true,
	Run:       runExactCertified,
}

// runExactCertified holds the bound back, since one that meets a solution would say optimal.
func runExactCertified(ctx context.Context, task *Task) error {
	if err := cmp.Or(ctx.Err(), certificate.Covers(task.Instance, task.Problem)); err != nil {
		return err
	}
	unchecked := model.NewRelay(func(solution gap.Assignment) { task.Offer(solution) }, func(float64) {})
	var group errgroup.Group
	from, to := io.Pipe()
	group.Go(func() error {
		return to.CloseWithError(task.certify(ctx, unchecked, exactOptions(task), to))
	})
	claim, err := certificate.Verify(ctx, task.Instance, from)
	if err := errors.Join(from.Close(), group.Wait()); err != nil {
		return err
	}
	switch {
	case ctx.Err() != nil && !unchecked.Infeasible():
		task.recorder.RaiseBound(min(unchecked.Bound(), float64(unchecked.Cost()-1)))
	case err != nil:
		return fmt.Errorf("its certificate: %w", err)
	case claim.Infeasible:
		task.ProveInfeasible()
	default:
		task.ProveBound(float64(claim.Bound))
	}
	return nil
}

// certify runs the engine with only the reasoning that a certificate can hold, and writes one.
func (t *Task) certify(ctx context.Context, recorder *model.Recorder, options schedule.Options, w io.Writer) error {
	m, log := t.model(), new(prooflog.Log)
	// The search may be stopped before it starts a proof, and then this one's first bound stands.
	exact.NewProof(ctx, m, recorder, make([]float64, m.Machines), log)
	options.Log = log
	schedule.Solve(ctx, m, recorder, options, schedule.Forever)
	solution, _ := recorder.Best()
	return errors.Join(log.Write(w, t.Instance, t.Problem, solution), log.Close())
}
