package worker

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/worker/internal/slot"
)

// errOtherBuild hands back a task that is for another build of its solver than this worker has.
var errOtherBuild = errors.New("this worker has another build of the solver")

// An ownSolver is a command, of the worker's config or sent by a coordinator. Its files may
// change at any time, so it runs in place and is looked at again after each task.
type ownSolver struct {
	name  string
	scope ownsolvers.Scope
	// source is nil for one that was sent.
	source *builds.Source
	hasher builds.Hasher

	looking sync.Mutex
	latest  atomic.Pointer[build]
}

// A build is an own solver as it was last seen.
type build struct {
	builds.Installed
	digest builds.Digest
	// fault says why it cannot run, as while a compiler is writing it.
	fault error
}

// newOwnSolver refuses a solver that cannot run on this host.
func newOwnSolver(name string, command []string, scope ownsolvers.Scope, dir string) (*ownSolver, error) {
	o := &ownSolver{name: name, scope: scope, source: new(scope.Source(command, dir))}
	o.latest.Store(o.scan())
	return o, o.latest.Load().fault
}

// newSentSolver is newOwnSolver for a copy.
func newSentSolver(name string, installed builds.Installed, scope ownsolvers.Scope) (*ownSolver, error) {
	o := &ownSolver{name: name, scope: scope}
	o.latest.Store(o.examine(installed, nil))
	return o, o.latest.Load().fault
}

func (o *ownSolver) scan() *build {
	if o.source == nil {
		installed := o.latest.Load().Installed
		return o.examine(installed, installed.Check(&o.hasher))
	}
	found, _, err := o.source.Scan(&o.hasher)
	return o.examine(builds.Installed{Build: found}, err)
}

func (o *ownSolver) examine(installed builds.Installed, fault error) *build {
	if fault == nil {
		for _, program := range builds.Forms(installed.Command[0], o.scope.Parameters) {
			if _, fault = installed.Resolve([]string{program}); fault != nil {
				break
			}
		}
	}
	if fault != nil {
		return &build{Installed: installed, digest: builds.Digest{Files: "unusable"}, fault: fault}
	}
	return &build{Installed: installed, digest: installed.Digest(o.scope.Parameters)}
}

// refresh looks at the files again, and reports whether they make another build.
func (o *ownSolver) refresh() (changed bool) {
	o.looking.Lock()
	defer o.looking.Unlock()
	now := o.scan()
	return o.latest.Swap(now).digest != now.digest
}

// mismatch says why this build is not the one that a sweep wants, or returns "".
func (b *build) mismatch(wanted builds.Digest) string {
	if b.fault != nil {
		return b.fault.Error()
	}
	if parts := b.digest.Differences(wanted); parts != "" {
		return "it differs from the sweep's in its " + parts
	}
	return ""
}

// command returns what to run for a setting. Values come from the queue and end up in a
// command, so none passes that this solver's own lists and ranges do not have.
func (o *ownSolver) command(b *build, given parameter.Values) (*slot.Command, *builds.Program, error) {
	values, err := parameter.Space(o.scope.Parameters).Complete(given)
	if err != nil {
		return nil, nil, fmt.Errorf("this worker's config of %s does not allow the task: %w", o.name, err)
	}
	args := builds.Fill(b.Command, values)
	program := o.hasher.HostProgram(args)
	if args, err = b.Resolve(args); err != nil {
		return nil, nil, err
	}
	scope := ownsolvers.Scope{Problems: o.scope.Problems, Rules: o.scope.Rules}
	return &slot.Command{Args: args, Scope: scope, ExitCodes: b.ExitCodes}, program, nil
}

// ownProgram is the program that holds the algorithms which were registered in Go.
var ownProgram = sync.OnceValue(func() *builds.Program {
	path, err := os.Executable()
	if err != nil {
		return nil
	}
	program := new(builds.Hasher).Program("/proc/self/exe") // it outlasts a new build at the path
	if program == nil {
		return new(builds.Hasher).Program(path)
	}
	program.Path = path
	return program
})
