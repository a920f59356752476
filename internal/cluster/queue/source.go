package queue

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/gapsweep/gapsweep/internal/outcome"
)

// Source is a worker's end of one sweep. It is safe for concurrent use. The client keeps
// its errors, as Trouble, so a caller need only try again.
type Source struct {
	client  *Client
	id      string
	objects *store
}

// Join opens a sweep.
func (c *Client) Join(ctx context.Context, id string) (*Source, error) {
	objects, err := c.openStore(ctx, id)
	if err != nil {
		c.note("joining the sweep "+id, err)
		return nil, err
	}
	return &Source{client: c, id: id, objects: objects}, nil
}

func (s *Source) noted(activity string, err error) error {
	if err != nil {
		s.client.note(activity+" of the sweep "+s.id, err)
	}
	return err
}

// Delivery is a batch that a worker holds. If one of its signals to the broker is lost,
// the batch runs again, and the coordinator drops the duplicates.
type Delivery struct {
	Tasks []Task
	// Count is how often the batch has been delivered, this time included.
	Count  uint64
	client *Client
	msg    *nats.Msg
}

// Extend tells the broker that the batch is still being worked on.
func (d *Delivery) Extend() { d.client.note("sending a heartbeat", d.msg.InProgress()) }

// Done removes the batch from the broker.
func (d *Delivery) Done() { d.client.note("acknowledging tasks", d.msg.Ack()) }

// Release hands the batch to the next worker at once.
func (d *Delivery) Release() { d.client.note("releasing tasks", d.msg.Nak()) }

// Pull takes one batch from a lane, and never more, so that no work waits on a busy
// worker. It returns nil if none comes within wait. A malformed batch is discarded.
func (s *Source) Pull(ctx context.Context, lane string, wait time.Duration) (*Delivery, error) {
	delivery, err := s.pull(ctx, lane, wait)
	return delivery, s.noted("pulling tasks", err)
}

func (s *Source) pull(ctx context.Context, lane string, wait time.Duration) (*Delivery, error) {
	delivery := &Delivery{client: s.client}
	request := pullRequest{Batch: 1, Expires: wait.Nanoseconds(), NoWait: wait == 0}
	err := s.client.pull(ctx, s.id, laneConsumer(lane), request, func(msg *nats.Msg) { delivery.msg = msg })
	if delivery.msg == nil {
		return nil, err
	}
	metadata, err := delivery.msg.Metadata()
	if err != nil {
		return nil, err
	}
	var batch Batch
	if err := decode(delivery.msg.Data, &batch, &batch.Header); err != nil {
		delivery.Done()
		return nil, err
	}
	delivery.Tasks, delivery.Count = batch.Tasks, metadata.NumDelivered
	return delivery, nil
}

// Object fetches an object of the sweep.
func (s *Source) Object(ctx context.Context, name string) ([]byte, error) {
	content, _, err := s.objects.get(ctx, name)
	return content, s.noted("fetching instances", err)
}

// Send returns once the broker has stored the report.
func (s *Source) Send(ctx context.Context, report Report) error {
	err := s.send(ctx, report)
	if codeOf(err) != 0 && slices.ContainsFunc(report.Results, func(r Result) bool { return r.Log != nil }) {
		// A broker's room is measured for results alone, and a log must not hold one up.
		report.Results = slices.Clone(report.Results)
		for k := range report.Results {
			if report.Results[k].Log != nil {
				report.Results[k].Log = &outcome.Log{Stderr: fmt.Appendf(nil, "gapsweep: the broker did not take this log: %v\n", err)}
			}
		}
		err = s.send(ctx, report)
	}
	return s.noted("sending results", err)
}

func (s *Source) send(ctx context.Context, report Report) error {
	report.Sweep = s.id
	report.noteAges(time.Now())
	data, err := encode(&report)
	if err != nil {
		return err
	}
	if len(data) <= s.client.chunkSize() {
		return s.client.publish(ctx, reportSubject(s.id), data)
	}
	return s.sendAsObject(ctx, data)
}

func (s *Source) sendAsObject(ctx context.Context, data []byte) error {
	name := ObjectName(data)
	pointer, err := encode(&Report{Sweep: s.id, Overflow: name})
	if err != nil {
		return err
	}
	if err := s.objects.put(ctx, name, data); err != nil {
		return err
	}
	if err = s.client.publish(ctx, reportSubject(s.id), pointer); err != nil {
		// The next try has other ages, and so another name.
		s.client.note("removing a result that was not sent", s.objects.remove(ctx, name, name))
	}
	return err
}
