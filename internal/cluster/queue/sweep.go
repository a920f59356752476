package queue

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Sweep is a coordinator's end of the queue. Apart from Reports, its methods serve one
// goroutine. The client keeps their errors, as Trouble, so a caller need only try again.
type Sweep struct {
	client      *Client
	id          string
	description Description
	replicas    int
	parcel      *Parcel
	room        room
	messageRoom int
	// reportsPerPull is within the broker's max_request_batch.
	reportsPerPull atomic.Int64
	stream         jetstream.Stream
	objects        *store
	published      []jetstream.PubAckFuture
}

// Needs is what a sweep asks of the broker.
type Needs struct {
	Replicas int
	// LargestTask is the most bytes that one task takes there, with its instance and result.
	LargestTask int64
	// Parcel, if set, stays there for as long as the sweep.
	Parcel *Parcel
}

// CreateSweep makes the sweep's stream and object store, and tells the workers. On a broker
// outside this process, it fits them to the broker's limits and tries a round trip.
func (c *Client) CreateSweep(ctx context.Context, description Description, needs Needs) (*Sweep, error) {
	s := &Sweep{client: c, id: description.ID, description: description, replicas: needs.Replicas, parcel: needs.Parcel, room: room{window: Unlimited}}
	if s.parcel != nil {
		s.description.Parcel = ObjectName(s.parcel.Label)
	}
	if c.inProcess {
		return s, s.create(ctx)
	}
	err := c.persist(ctx, func(ctx context.Context) error {
		outages := c.Reconnects()
		err := s.setUp(ctx, needs)
		if err != nil && c.Reconnects() != outages {
			return errLost // the broker may have come back empty, between two steps
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("the broker cannot carry this sweep: %w", err)
	}
	return s, nil
}

func (s *Sweep) setUp(ctx context.Context, needs Needs) error {
	if err := s.client.checkServer(); err != nil {
		return err
	}
	if err := s.measureRoom(ctx, needs.LargestTask+s.parcel.Size()); err != nil {
		return err
	}
	if s.room.window != Unlimited {
		s.room.window -= s.parcel.Size()
	}
	if err := s.create(ctx); err != nil {
		return err
	}
	return s.tryRoundTrip(ctx)
}

func (s *Sweep) noted(activity string, err error) error {
	s.client.note(activity, err)
	return err
}

// ID returns the sweep's ID.
func (s *Sweep) ID() string { return s.id }

// Publish sends a batch without waiting. Whether it arrived shows in the next Audit.
func (s *Sweep) Publish(lane string, number uint64, tasks []Task) error {
	data, err := encode(&Batch{Tasks: tasks})
	if err != nil {
		return err
	}
	future, err := s.client.js.PublishAsync(batchSubject(s.id, lane, number), data)
	if err == nil {
		s.published = append(s.published, future)
	}
	return s.noted("publishing tasks", withHint(err))
}

// Inventory is what the broker holds of a sweep.
type Inventory struct {
	// Batches has the numbers of the batches that wait or run.
	Batches map[uint64]bool
	// Reports counts those that the coordinator has yet to take.
	Reports uint64
	// Rebuilt is true if the broker had lost part of the sweep, objects perhaps included.
	Rebuilt bool
}

// Audit takes stock of the stream, and makes it anew if the broker has lost it.
func (s *Sweep) Audit(ctx context.Context) (Inventory, error) {
	s.client.note("publishing tasks", withHint(s.settlePublishes()))
	inventory := Inventory{Batches: map[uint64]bool{}}
	var info *jetstream.StreamInfo
	err := s.client.call(ctx, func(ctx context.Context) (err error) {
		info, err = s.stream.Info(ctx, jetstream.WithSubjectFilter(sweepSubjects(s.id)))
		return err
	})
	if errors.Is(err, jetstream.ErrStreamNotFound) || err == nil && info.State.Consumers <= len(s.description.Lanes) {
		inventory.Rebuilt = true
		return inventory, s.noted("making the sweep anew", s.create(ctx))
	}
	if err != nil {
		return inventory, s.noted("looking at the queue", err)
	}
	inventory.Reports = info.State.Subjects[reportSubject(s.id)]
	for subject := range info.State.Subjects {
		if number, ok := batchNumber(subject); ok {
			inventory.Batches[number] = true
		}
	}
	return inventory, nil
}

func (s *Sweep) settlePublishes() (refusal error) {
	var open []jetstream.PubAckFuture
	for _, future := range s.published {
		select {
		case <-future.Ok():
		case refusal = <-future.Err():
		default:
			open = append(open, future)
		}
	}
	s.published = open
	return refusal
}

// Held counts the batches that workers have taken and not finished.
func (s *Sweep) Held(ctx context.Context) (int, error) {
	held := 0
	for _, lane := range s.description.Lanes {
		err := s.client.call(ctx, func(ctx context.Context) error {
			consumer, err := s.stream.Consumer(ctx, laneConsumer(lane))
			if err == nil {
				held += consumer.CachedInfo().NumAckPending
			}
			return err
		})
		if err != nil {
			return 0, s.noted("counting the tasks that workers hold", err)
		}
	}
	return held, nil
}

// Drain asks the workers to finish the sweep's running tasks and to start no more.
func (s *Sweep) Drain(ctx context.Context) error {
	s.description.Draining = true
	return s.create(ctx)
}

// Notify sends the sweep's Notice. A lost one is made good by the next.
func (s *Sweep) Notify(aside []Aside) {
	s.client.note("notifying the workers", s.client.broadcast(noticeSubject, &Notice{Sweep: s.id, Domain: s.client.Domain(), Aside: aside}))
}

// PutObject stores an object for the workers. If it may be there already, it is left alone
// when whole: to store it again would break the fetches that are under way.
func (s *Sweep) PutObject(ctx context.Context, name string, content []byte, mayBeThere bool) error {
	var whole bool
	var err error
	if mayBeThere {
		whole, err = s.objects.has(ctx, name)
	}
	if err == nil && !whole {
		err = s.objects.put(ctx, name, content)
	}
	if errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, nats.ErrNoResponders) {
		err = errors.Join(err, s.createStore(ctx))
	}
	return s.noted("storing instances", err)
}

// DeleteObject removes an object that no task needs any more.
func (s *Sweep) DeleteObject(ctx context.Context, name string) error {
	return s.noted("removing instances", s.objects.remove(ctx, name, name))
}
