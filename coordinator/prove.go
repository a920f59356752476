package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/dispatch"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/certificate"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/spread"
	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

const outlookInterval = 5 * time.Second

// Prove is solvers.Solve for the algorithm "exact", with one proof spread over the workers. Of
// the Config it uses Out, Broker or Worker, Replicas, AckWait and MemoryLimit. If ctx ends or the
// time limit passes, it returns the best answer so far, and the same call goes on from there.
// The result's ReusedCPU is the workers' time, over all calls. It logs to zerolog.Ctx(ctx).
func Prove(ctx context.Context, config Config, in *gap.Instance, options solvers.Options) (result solvers.Result, err error) {
	config.Problem = cmp.Or(options.Problem, gap.Max)
	s := &sweep{Config: config.withDefaults(), log: *zerolog.Ctx(ctx)}
	if err := cmp.Or(s.validateSetting(), options.Validate(), checkProvable(in, s.Problem, options)); err != nil {
		return result, badinput.Mark(err)
	}
	proof, err := spread.Open(s.Out, in, s.Problem, options.Certificate != nil)
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, proof.Close()) }()
	proof.Offer(options.Start)
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	if !proof.Closed() {
		if err := s.prove(ctx, in, proof, options.OnProgress); err != nil && ctx.Err() == nil {
			return result, err
		}
	}
	if options.Certificate != nil {
		err = proof.WriteCertificate(options.Certificate)
	}
	return proof.Result(), err
}

func checkProvable(in *gap.Instance, problem gap.Problem, options solvers.Options) error {
	switch {
	case options.Algorithm != "exact":
		return fmt.Errorf("only exact spreads a proof over workers, and not %s: give --algorithm exact", cmp.Or(options.Algorithm, "auto"))
	case problem == gap.Makespan:
		return errors.New("a makespan takes a series of proofs, which cannot be spread over workers: use --threads")
	case slices.Contains(in.Uses(), gap.RuleGoals):
		return errors.New("goals take a series of proofs, which cannot be spread over workers: use --threads")
	case options.Threads > 1:
		return errors.New("the workers' slots run a spread proof: leave out --threads")
	case options.Certificate != nil:
		return cmp.Or(in.CheckProblem(problem), certificate.Covers(in, problem))
	}
	return in.CheckProblem(problem)
}

func (s *sweep) prove(ctx context.Context, in *gap.Instance, proof *spread.Proof, onProgress func(solvers.Progress)) (err error) {
	instances, err := catalogOf([]*gap.Instance{in})
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, instances.Close(), s.disconnect()) }()
	s.begun = proof.Begun
	// The limit only ends a task that hangs: its budget ends it long before.
	step := &plan.Step{Algorithm: piece.Algorithm, Lane: queue.BuiltinLane, TimeLimit: time.Minute}
	source := proofSource{proof, plan.Task{Catalog: instances, Step: step}, s.showProof(in, proof, onProgress)}
	return s.dispatch(ctx, session{sample: &plan.Plan{Catalog: instances, Steps: []*plan.Step{step}}, source: source, log: s.log})
}

// A proofSource is a proof as a dispatch.Source. Its tasks differ from blank in their piece.
type proofSource struct {
	proof *spread.Proof
	blank plan.Task
	show  func()
}

func (s proofSource) Advance() (done bool, err error) {
	s.show()
	return s.proof.Closed(), nil
}

func (s proofSource) Next(_ string, slots int) (plan.Task, bool) {
	task := s.blank
	task.ID, task.Piece = s.proof.Next(slots)
	return task, task.Piece != nil
}

func (s proofSource) Enter(settled dispatch.Settled) error {
	if s.proof.Closed() { // by an earlier result of the same report
		return nil
	}
	return s.proof.Enter(settled.Task.ID, settled.Result.Outcome)
}

// showProof returns a function that reports any improvement, and now and then logs the outlook.
func (s *sweep) showProof(in *gap.Instance, proof *spread.Proof, onProgress func(solvers.Progress)) func() {
	started, shown := time.Now(), []int64{piece.NoSolution, piece.NoBound}
	var logged time.Time
	return func() {
		if now := []int64{proof.Cost, proof.Bound}; onProgress != nil && !slices.Equal(now, shown) {
			result := proof.Result()
			onProgress(solvers.Progress{Elapsed: time.Since(started), Objective: result.Objective, Bound: result.Bound})
			shown = now
		}
		if time.Since(logged) < outlookInterval {
			return
		}
		if outlook, asked := proof.Outlook(); asked {
			logged = time.Now()
			s.log.Info().Str("bound", in.FormatObjective(s.Problem, piece.Signed(s.Problem, proof.Bound))).
				Str("next_bound", in.FormatObjective(s.Problem, outlook.NextBound)).Int("open_subtrees", outlook.Open).
				Stringer("cpu_spent", proof.CPU.Round(time.Second)).Stringer("cpu_to_next_bound", outlook.Left.Round(time.Second)).Msg("proving")
		}
	}
}
