package record

import (
	"fmt"

	"github.com/docker/go-units"

	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// keep copies the config and the plan's solvers to the folder, and enters those in the manifest.
func (r *Recorder) keep(config []byte) error {
	if len(config) > 0 {
		if err := r.folder.KeepConfig(config); err != nil {
			return fmt.Errorf("keeping the config in the run folder: %w", err)
		}
	}
	seen := map[*runfolder.Solver]bool{nil: true}
	for _, step := range r.plan.Steps {
		if solver := step.Solver; !seen[solver] {
			seen[solver] = true
			if err := r.keepFiles(solver); err != nil {
				return fmt.Errorf("keeping the solver %s in the run folder: %w", solver.Name, err)
			}
		}
		r.enterSolver(step)
	}
	return nil
}

func (r *Recorder) keepFiles(solver *runfolder.Solver) error {
	switch build := solver.Build; {
	case build == nil || len(build.Files) == 0 || !solver.Here:
		return nil
	case build.Size() > runfolder.KeptLimit:
		r.Log.Warn().Str("solver", solver.Name).Str("size", units.BytesSize(float64(build.Size()))).Msgf(
			"the run folder keeps only the hashes of this solver's files, since they take more than %s", units.BytesSize(runfolder.KeptLimit))
		return nil
	}
	solver.Kept = runfolder.KeptCopy(solver.Name, *solver.Build)
	return r.folder.KeepSolver(solver.Name, *solver.Build)
}
