package queue

import (
	"context"
	"fmt"
	"math"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// Unlimited is the room on a broker that has more than any window fills.
	Unlimited = math.MaxInt64
	// ampleRoom is well beyond the coordinator's own limit on its window.
	ampleRoom = 1 << 30
	// queueFloor holds a batch and a report, each as large as a message gets.
	queueFloor = 2 * largestChunk

	errCodeMaxBytesRequired jetstream.ErrorCode = 10113
)

// room is what the broker lets a sweep store.
type room struct {
	// window is the bytes that pending tasks may take, with their instances and results.
	window int64
	// queue and objects are the streams' max_bytes, or 0 where the broker needs none.
	queue, objects int64
}

// Room returns the bytes that pending tasks may take on the broker, with their instances
// and results, or Unlimited. Beyond that, the largest task always fits alone.
func (s *Sweep) Room() int64 { return s.room.window }

// MessageRoom returns the most bytes that a batch may have.
func (s *Sweep) MessageRoom() int { return s.messageRoom }

// measureRoom sets s.room. A server does not tell its own max_file, so the sweep finds how
// much its stream may reserve, by bisection. It keeps a reservation only where it must.
func (s *Sweep) measureRoom(ctx context.Context, largestTask int64) error {
	var account *jetstream.AccountInfo
	err := s.client.call(ctx, func(ctx context.Context) (err error) {
		account, err = s.client.js.AccountInfo(ctx)
		return err
	})
	if err != nil {
		return err
	}
	err = s.createQueue(ctx, 0)
	mustReserve := codeOf(err) == errCodeMaxBytesRequired
	if err != nil && !mustReserve {
		return err
	}
	least := largestTask + queueFloor
	if err := s.createQueue(ctx, least); err != nil {
		return fmt.Errorf("the largest instance and its result, with any solvers that are sent, need %d bytes: %w", least, err)
	}
	const amplyMany = 16
	ample := max(ampleRoom, amplyMany*least)
	granted, err := s.largestReservation(ctx, least, ample)
	if err != nil {
		return err
	}
	if mustReserve {
		// Half is left for others, and either stream alone can hold the window.
		total := min(granted, max(granted/2, 2*least))
		queue := min(total/2, total-largestTask)
		s.room = room{window: queue, queue: queue, objects: total - queue}
		return nil
	}
	// Reservations do not show what streams without one have stored.
	used, free := int64(account.Store), int64(Unlimited)
	if granted < ample {
		free = granted - max(0, used-int64(account.ReservedStore))
	}
	if limit := account.Limits.MaxStore; limit > 0 {
		free = min(free, (limit-used)/int64(s.replicas))
	}
	if s.room.window = Unlimited; free < ample {
		s.room.window = free - free/4 // a task that runs twice sends two results
	}
	return nil
}

// largestReservation comes within a sixteenth. The broker has granted the lower bound.
func (s *Sweep) largestReservation(ctx context.Context, granted, most int64) (int64, error) {
	for refused, asked := most, most; refused-granted > granted/16; asked = granted + (refused-granted)/2 {
		switch err := s.createQueue(ctx, asked); {
		case err == nil:
			granted = asked
		case codeOf(err) == 0 || codeOf(err) == errCodeUnavailable:
			return 0, err
		default:
			refused = asked
		}
	}
	return granted, nil
}
