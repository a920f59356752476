package worker

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

const listInterval = 2 * time.Second

// A sweep is one that this worker has joined.
type sweep struct {
	queue.Description
	source *queue.Source
	lanes  []string
	// ctx ends when the sweep leaves the broker, which stops its running tasks.
	ctx      context.Context
	cancel   context.CancelFunc
	draining atomic.Bool

	// The set's lock guards these.
	running int
	// asideFor says why its coordinator has barred this worker from a lane, if it has.
	asideFor string
	served   time.Duration
	// wanted has the build of each solver that the sweep's tasks have named.
	wanted map[string]builds.Digest
	// sent has the solvers of its parcel, unless the worker is still receiving them or has a refusal.
	sent      map[string]*ownSolver
	receiving bool
	refusal   string
}

// A lane is somewhere to pull from.
type lane struct {
	sweep *sweep
	name  string
}

// A sweepSet follows the sweeps on the broker, and shares the slots among them.
type sweepSet struct {
	equipment
	client *queue.Client
	worker string
	own    []queue.Solver
	log    zerolog.Logger
	nudged chan struct{}
	// changed is called after a sweep is joined, and when the solvers change.
	changed func()
	// keeping counts the sweeps whose sent solvers are yet to be removed.
	keeping sync.WaitGroup
	// refused has the sweeps of another protocol that were reported already.
	refused map[string]bool

	lock   sync.Mutex
	sweeps []*sweep
	unseen unseenSweep
	joined chan struct{} // closed and replaced when there may be more lanes
	// clock is the service that the sweep last chosen had received. No sweep counts as
	// having had less, so one that is new or was idle cannot claim the past.
	clock time.Duration
	turn  int
}

func newSweepSet(w *worker) *sweepSet {
	return &sweepSet{
		equipment: w.equipment, client: w.client, worker: w.host.Worker, own: w.own, log: w.log, changed: w.announce,
		nudged: make(chan struct{}, 1), refused: map[string]bool{}, joined: make(chan struct{}),
	}
}

func (s *sweepSet) nudge() {
	select {
	case s.nudged <- struct{}{}:
	default:
	}
}

func (s *sweepSet) follow(ctx context.Context) {
	defer s.keeping.Wait()
	for ctx.Err() == nil {
		s.refresh(ctx)
		s.refreshBuilds(s.idleLanes())
		select {
		case <-ctx.Done():
		case <-s.nudged:
		case <-time.After(listInterval):
		}
	}
}

func (s *sweepSet) refresh(ctx context.Context) {
	listings, err := s.client.Sweeps(ctx)
	if err != nil {
		return // the client keeps the error
	}
	s.lock.Lock()
	unlisted := slices.Clone(s.sweeps)
	s.lock.Unlock()
	for _, listing := range listings {
		if k := slices.IndexFunc(unlisted, func(known *sweep) bool { return known.ID == listing.ID }); k >= 0 {
			unlisted[k].draining.Store(listing.Draining)
			unlisted = slices.Delete(unlisted, k, k+1)
		} else {
			s.join(ctx, listing)
		}
	}
	for _, known := range unlisted {
		if s.client.Gone(ctx, known.ID) {
			s.leave(known)
		}
	}
}

func (s *sweepSet) join(ctx context.Context, listing queue.Listing) {
	if listing.Err != nil {
		if !s.refused[listing.ID] {
			s.log.Error().Err(listing.Err).Str("sweep", listing.ID).Msg("cannot take part in a sweep")
		}
		s.refused[listing.ID] = true
		return
	}
	joined := &sweep{Description: listing.Description, wanted: map[string]builds.Digest{}, receiving: listing.Parcel != ""}
	joined.lanes = slices.DeleteFunc(slices.Clone(listing.Lanes), func(name string) bool { return !joined.receiving && !queue.HasLane(s.own, name) })
	s.refreshBuilds(joined.lanes)
	var err error
	if joined.source, err = s.client.Join(ctx, listing.ID); err != nil {
		return // it is being made or removed, or else the client's trouble says why not
	}
	joined.ctx, joined.cancel = context.WithCancel(ctx)
	joined.draining.Store(listing.Draining)
	s.log.Info().Str("sweep", listing.ID).Str("name", listing.Name).Msg("joined a sweep")
	defer s.changed()
	s.lock.Lock()
	defer s.lock.Unlock()
	s.sweeps = append(s.sweeps, joined)
	if s.wake(); joined.receiving {
		s.keeping.Go(func() { s.keepSent(joined) })
	}
}

// wake has idle slots look at the lanes again. The lock must be held.
func (s *sweepSet) wake() {
	close(s.joined)
	s.joined = make(chan struct{})
}

func (s *sweepSet) leave(gone *sweep) {
	gone.cancel()
	s.log.Info().Str("sweep", gone.ID).Msg("left a sweep")
	s.lock.Lock()
	defer s.lock.Unlock()
	s.sweeps = slices.DeleteFunc(s.sweeps, func(known *sweep) bool { return known == gone })
}

// lanes lists where to pull, the most deserving sweep first: the one with the fewest
// slots, and then the least time. Taking turns would let hour-long tasks starve short ones.
// The channel is closed when there may be more.
func (s *sweepSet) lanes() ([]lane, <-chan struct{}) {
	s.lock.Lock()
	defer s.lock.Unlock()
	slices.SortStableFunc(s.sweeps, func(a, b *sweep) int {
		return cmp.Or(cmp.Compare(a.running, b.running), cmp.Compare(a.served, b.served))
	})
	s.turn++
	var lanes []lane
	for _, known := range s.sweeps {
		if known.draining.Load() {
			continue
		}
		for k := range known.lanes {
			if name := known.lanes[(k+s.turn)%len(known.lanes)]; s.serves(known, name) {
				lanes = append(lanes, lane{known, name})
			}
		}
	}
	return lanes, s.joined
}

// occupy counts a slot against the sweep, until the function that it returns is called.
func (s *sweepSet) occupy(chosen *sweep) (vacate func()) {
	started := time.Now()
	s.lock.Lock()
	defer s.lock.Unlock()
	chosen.running++
	chosen.served = max(chosen.served, s.clock)
	s.clock = chosen.served
	return func() {
		s.lock.Lock()
		defer s.lock.Unlock()
		chosen.running--
		chosen.served += time.Since(started)
	}
}
