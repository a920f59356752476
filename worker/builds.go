package worker

import (
	"slices"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

// solverFor returns the command that runs a lane's tasks in a sweep, or nil if they need none.
// One that was sent comes before the worker's own. The lock must be held.
func (s *sweepSet) solverFor(from *sweep, name string) *ownSolver {
	if sent := from.sent[name]; sent != nil {
		return sent
	}
	return s.commands[name]
}

// serves reports whether this worker may pull from a lane now. The lock must be held.
func (s *sweepSet) serves(from *sweep, lane string) bool {
	name, _ := queue.SplitLane(lane)
	solver := s.solverFor(from, name)
	switch {
	case name == queue.BuiltinLane:
		return true
	case from.receiving:
		return false
	case solver == nil:
		return queue.HasLane(s.own, lane) && from.wanted[name] == builds.Digest{}
	}
	return solver.latest.Load().mismatch(from.wanted[name]) == ""
}

// buildFor returns the solver and the build that a task is to run, or nil for a registered algorithm.
func (s *sweepSet) buildFor(from *sweep, task queue.Task) (*ownSolver, *build, error) {
	if task.Build == nil && len(s.commands) == 0 && from.Parcel == "" {
		return nil, nil, nil
	}
	s.lock.Lock()
	solver := s.solverFor(from, task.Algorithm)
	if task.Build != nil {
		from.wanted[task.Algorithm] = *task.Build
	}
	wanted := from.wanted[task.Algorithm]
	s.lock.Unlock()
	if solver == nil && wanted != (builds.Digest{}) {
		s.log.Error().Str("sweep", from.ID).Str("solver", task.Algorithm).
			Msg("the sweep's solver is a command, and this worker's is not, so it takes none of its tasks")
		return nil, nil, errOtherBuild
	}
	if solver == nil {
		return nil, nil, nil
	}
	if latest := solver.latest.Load(); latest.mismatch(wanted) != "" || latest.Check(&solver.hasher) != nil {
		s.refreshBuild(solver)
	}
	latest := solver.latest.Load()
	if reason := latest.mismatch(wanted); reason != "" {
		s.log.Error().Str("sweep", from.ID).Str("solver", solver.name).Str("reason", reason).
			Msg("this worker has another build of the solver, and takes none of its tasks")
		return nil, nil, errOtherBuild
	}
	return solver, latest, nil
}

// confirm returns an error if the solver's files have changed since the task began.
func (s *sweepSet) confirm(solver *ownSolver, ran *build) error {
	err := ran.Check(&solver.hasher)
	if err == nil {
		return nil
	}
	s.log.Warn().Err(err).Str("solver", solver.name).Msg("the solver changed while a task ran; the task goes back to the queue")
	s.refreshBuild(solver)
	return errOtherBuild
}

func (s *sweepSet) refreshBuild(solver *ownSolver) {
	if !solver.refresh() {
		return
	}
	s.log.Info().Str("solver", solver.name).Msg("the solver's files have changed")
	s.lock.Lock()
	s.wake()
	s.lock.Unlock()
	s.changed()
}

// refreshBuilds looks again at the commands of the worker's config that have one of the lanes.
func (s *sweepSet) refreshBuilds(lanes []string) {
	for _, lane := range lanes {
		if name, _ := queue.SplitLane(lane); s.commands[name] != nil {
			s.refreshBuild(s.commands[name])
		}
	}
}

// idleLanes lists those that the worker stays away from, so that it notices when it has their builds again.
func (s *sweepSet) idleLanes() (lanes []string) {
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, known := range s.sweeps {
		lanes = append(lanes, slices.DeleteFunc(slices.Clone(known.lanes), func(lane string) bool { return s.serves(known, lane) })...)
	}
	return lanes
}

// describeOwn lists the worker's solvers with their latest builds.
func (s *sweepSet) describeOwn() []queue.Solver {
	own := slices.Clone(s.own)
	for k, described := range own {
		if solver := s.commands[described.Name]; solver != nil {
			own[k].Build = &solver.latest.Load().digest
		}
	}
	return own
}

// noBuild is that of a result of a registered algorithm.
var noBuild = new(builds.Digest)
