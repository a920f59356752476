package dispatch

import (
	"fmt"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

// admitBuild reports whether a result is of the sweep's build of its solver. Where the
// coordinator lacks the solver's files, the first result decides which build that is.
func admitBuild(t *flight, result queue.Result) bool {
	wanted := t.Step.Build()
	if wanted == nil || result.Build == nil { // a worker of an earlier release names none
		return true
	}
	if result.Build.Differences(*wanted) != "" {
		return false
	}
	if wanted.Files == "" {
		*wanted = *result.Build
	}
	return true
}

// withUsableSolvers leaves a worker just the solvers that it runs for this sweep: those that it
// was sent, and its own if they are the sweep's builds. It also says why it lacks any other.
func (d *dispatcher) withUsableSolvers(m queue.Member) (_ queue.Member, reason string) {
	var sent queue.Sent
	if k := slices.IndexFunc(m.Sent, func(s queue.Sent) bool { return s.Sweep == d.Sweep.ID() }); k >= 0 {
		sent = m.Sent[k]
	}
	offered := slices.Concat(sent.Solvers, m.Solvers)
	m.Solvers = nil
	for k, solver := range offered {
		wanted := d.Solvers[solver.Name]
		switch {
		case slices.ContainsFunc(offered[:k], func(s queue.Solver) bool { return s.Name == solver.Name }):
		case wanted == nil || wanted.Digest == nil || solver.Build == nil || solver.Build.Differences(*wanted.Digest) == "":
			m.Solvers = append(m.Solvers, solver)
		case !sent.Receiving:
			reason = fmt.Sprintf("it has another build of %s, which differs in its %s", solver.Name, solver.Build.Differences(*wanted.Digest))
		}
	}
	if sent.Refusal != "" && slices.ContainsFunc(d.Lanes, func(lane string) bool { return !queue.HasLane(m.Solvers, lane) }) {
		reason = "it does not run the solvers that were sent: " + sent.Refusal
	}
	return m, reason
}

// matchBuilds applies withUsableSolvers to the crew, and names each worker that is left out.
func (d *dispatcher) matchBuilds() {
	clear(d.crew.unfit)
	for k, m := range d.crew.members {
		usable, reason := d.withUsableSolvers(m)
		// A worker looks at its files again as it joins.
		if d.crew.members[k] = usable; reason != "" && slices.Contains(m.Sweeps, d.Sweep.ID()) {
			d.crew.unfit[m.Host.Worker] = reason
			if !d.Alone {
				d.warn("build "+m.Host.Worker).Str("worker", m.Host.Worker).Str("reason", reason).Msg("a worker gets no tasks of a solver")
			}
		}
	}
}

// isReceiving reports whether a worker may be about to have the sweep's solvers.
func (d *dispatcher) isReceiving(m queue.Member) bool {
	return slices.ContainsFunc(m.Sent, func(s queue.Sent) bool { return s.Sweep == d.Sweep.ID() && s.Receiving })
}

// checkOwnBuilds ends a run whose only worker has nothing left to do but the tasks of a solver that has changed.
func (d *dispatcher) checkOwnBuilds() error {
	if !d.Alone || len(d.crew.unfit) == 0 || time.Since(d.progressedAt) < queue.PresenceInterval || len(d.crew.members[0].Running) > 0 {
		return nil
	}
	for _, f := range d.feeds {
		name, _ := queue.SplitLane(f.lane)
		if solver := d.Solvers[name]; !f.done() && f.slots == 0 && solver != nil && solver.Build != nil {
			cause := "its folders hold other files"
			if err := (builds.Installed{Build: *solver.Build}).Check(new(builds.Hasher)); err != nil {
				cause = err.Error()
			}
			return fmt.Errorf("the solver %s changed during the sweep (%s); no result is of the new build: "+
				"put the old one back and resume, or add --redo %[1]s", name, cause)
		}
	}
	return nil
}
