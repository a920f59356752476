package coordinator

import (
	"maps"
	"slices"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/parcel"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

// sealSolvers returns the sweep's commands with their files, or nil if none are to be sent.
func (s *sweep) sealSolvers() (*queue.Parcel, error) {
	if s.SignKey == "" {
		return nil, nil
	}
	key, err := parcel.ReadKey(s.SignKey)
	if err != nil {
		return nil, err
	}
	var sent []parcel.Solver
	for _, name := range slices.Sorted(maps.Keys(s.solvers)) {
		v := s.solvers[name]
		build := v.template.Solver.Build
		if len(s.Solvers[name]) == 0 {
			continue
		}
		if !v.template.Solver.Here { // a build that only the run folder tells of may be anyone's
			s.log.Warn().Str("solver", name).Msg("this solver's files are not here, so it is not sent: workers must have it in their own config")
			continue
		}
		for _, program := range builds.Forms(build.Command[0], v.Parameters) {
			if err := build.CheckProgram(program); err != nil {
				return nil, badinput.Errorf("solver %q cannot be sent: %w", name, err)
			}
		}
		sent = append(sent, parcel.Solver{Solver: v.Solver, Source: *build})
	}
	if len(sent) == 0 {
		return nil, nil
	}
	sealed, err := parcel.Seal(key, sent, s.SolverSizeLimit)
	return sealed, badinput.Mark(err)
}
