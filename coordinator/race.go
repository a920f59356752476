package coordinator

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/coordinator/internal/dispatch"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/coordinator/internal/race"
	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// A raceSource is a race as a dispatch.Source. The race keeps nothing: it starts from its seed
// each time, and a task that the journal has is answered from there.
type raceSource struct {
	sweep *sweep
	// instances has those of the race first.
	instances *catalog.Catalog
	tuning    runfolder.Tuning
	solver    *solver
	// fixed are the values that every setting has.
	fixed parameter.Values
	steps map[string]*plan.Step

	race    *race.Race
	journal map[taskKey]race.Run
	backlog dispatch.Backlog
	// open has the tasks that have no result yet, each with its number in the race, or outsideRace.
	open   map[uint64]int
	lastID uint64
	// results counts the journal's lines. solved is set once a task has found a solution, and
	// trouble tells of one that has not.
	results int
	solved  bool
	trouble string
}

const outsideRace = -1

type taskKey struct {
	setting  string
	instance int
	seed     int64
}

func (r *raceSource) step(values parameter.Values) *plan.Step {
	values = maps.Clone(values)
	maps.Copy(values, r.fixed)
	step := r.solver.step(values)
	if r.steps == nil {
		r.steps = map[string]*plan.Step{}
	}
	r.steps[step.Algorithm] = cmp.Or(r.steps[step.Algorithm], step)
	return r.steps[step.Algorithm]
}

func (r *raceSource) run(ctx context.Context, sample *plan.Plan) error {
	s := r.sweep
	if err := r.readJournal(); err != nil {
		return err
	}
	budget := slices.Max(r.tuning.Budgets)
	const tested = 2 // the winner and the default
	most := max(r.results+1, budget+tested*len(r.tuning.Test)*max(1, r.solver.template.Seeds))
	if err := r.begin(most); err != nil {
		return err
	}
	for task := range sample.Missing(queue.BuiltinLane) {
		if task.Step.Reference {
			r.add(task, outsideRace)
			most++
		}
	}
	done, err := r.Advance()
	switch {
	case err == nil && !done:
		s.log.Info().Int("instances", len(r.tuning.Instances)).Int("test_instances", len(r.tuning.Test)).Int("budget", budget).
			Int("ahead", r.race.MostAhead()).Int("done_before", r.results).Msg("racing")
		err = s.dispatchRecorded(ctx, sample, r, most-r.results)
	case err == nil && s.Worker == nil:
		err = s.clearEarlierSweeps(ctx)
	}
	if err != nil {
		return err
	}
	if _, err := s.recorder.NoteRace(r.tuning, r.results); err != nil || r.solved {
		return err
	}
	return fmt.Errorf("no setting found a solution, so the race has no winner; %s", r.trouble)
}

func (r *raceSource) readJournal() error {
	r.journal = map[taskKey]race.Run{}
	_, err := runfolder.ReadResults(filepath.Join(r.sweep.Out, runfolder.ResultsFile), func(result runfolder.Result) error {
		r.results++
		if instance, listed := r.instances.Find(result.Instance); listed && parameter.Solver(result.Algorithm) == r.tuning.Algorithm {
			r.journal[taskKey{result.Algorithm, instance, *cmp.Or(result.Seed, new(int64))}] = r.runOf(result)
		}
		return nil
	})
	return err
}

func (r *raceSource) runOf(result runfolder.Result) race.Run {
	run := race.RunOf(result)
	if r.solved = r.solved || len(run) > 0; !r.solved {
		r.trouble = fmt.Sprintf("the last task ended as %s: %s", result.Status, cmp.Or(result.Message, "it gave no reason"))
	}
	return run
}

// begin takes back any winner of a smaller budget.
func (r *raceSource) begin(tasks int) error {
	if err := os.Remove(filepath.Join(r.sweep.Out, runfolder.BestFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	manifest, err := r.sweep.recorder.NoteRace(r.tuning, tasks)
	if err != nil {
		return err
	}
	judge, _, err := race.NewJudge(r.sweep.Out, manifest)
	if err != nil {
		return err
	}
	r.backlog, r.open = dispatch.Backlog{}, map[uint64]int{}
	r.race = race.New(race.Config{
		Space: r.tuning.Parameters, Instances: len(r.tuning.Instances), Randomized: r.solver.Randomized,
		Budgets: r.tuning.Budgets, Seed: r.tuning.Seed, Ahead: r.tuning.Ahead, Judge: judge,
	})
	return nil
}

// add gives a task to the queue, unless the journal answers it.
func (r *raceSource) add(task plan.Task, number int) {
	if run, known := r.journal[taskKey{task.Step.Algorithm, task.Instance, task.Seed}]; known && !task.Step.Reference {
		if number != outsideRace {
			r.race.Enter(number, run)
		}
		return
	}
	r.lastID++
	task.ID, task.Catalog, r.open[r.lastID] = r.lastID, r.instances, number
	r.backlog.Add(task, r.sweep.Problem)
}

// Advance implements dispatch.Source.
func (r *raceSource) Advance() (done bool, err error) {
	for task, more := r.race.Next(); more; task, more = r.race.Next() {
		r.add(plan.Task{Instance: task.Instance, Step: r.step(task.Values), Seed: task.Seed}, task.Number)
	}
	if values, settled := r.race.Winner(); settled && r.solved && r.tuning.Winner == "" {
		err = r.crown(r.step(values))
	}
	return len(r.open) == 0, err
}

// crown writes the winner down, and sends it to the test instances with the default.
func (r *raceSource) crown(winner *plan.Step) error {
	r.tuning.Winner = winner.Algorithm
	for _, instance := range r.instances.LargestFirst() {
		for _, step := range slices.Compact([]*plan.Step{winner, r.steps[r.tuning.Default]}) {
			for seed := min(1, step.Seeds); int(instance) >= len(r.tuning.Instances) && seed <= step.Seeds; seed++ {
				r.add(plan.Task{Instance: int(instance), Step: step, Seed: int64(seed)}, outsideRace)
			}
		}
	}
	if _, err := r.sweep.recorder.NoteRace(r.tuning, r.results+len(r.open)); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(r.sweep.Out, runfolder.BestFile), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(runfolder.Best{Algorithm: r.tuning.Algorithm, Parameters: winner.Parameters})
	})
}

// Next implements dispatch.Source.
func (r *raceSource) Next(lane string, _ int) (plan.Task, bool) { return r.backlog.Take(lane) }

// Enter implements dispatch.Source. The race sees a result as the journal has it, so that it goes the same way when resumed.
func (r *raceSource) Enter(settled dispatch.Settled) error {
	number := r.open[settled.Task.ID]
	delete(r.open, settled.Task.ID)
	if !settled.Task.Step.Reference {
		r.results++
	}
	if number != outsideRace {
		result := runfolder.Result{Problem: r.sweep.Problem}
		result.SetAnswer(settled.Instance, settled.Result.Outcome)
		r.race.Enter(number, r.runOf(result))
	}
	return r.sweep.record(settled)
}
