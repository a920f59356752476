package queue

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/segmentio/encoding/json"
)

// A pullRequest is JetStream's. Without Expires, it must have NoWait.
type pullRequest struct {
	Batch   int   `json:"batch"`
	Expires int64 `json:"expires,omitempty"` // in nanoseconds
	NoWait  bool  `json:"no_wait,omitempty"`
}

// pull passes on the messages that one request to a consumer brings.
//
// The library's Fetch takes a second's silence for an empty queue. That hides a forbidden
// request, and on a slow link it drops a message that is still on its way. Here only the
// broker's word ends a pull without an error.
func (c *Client) pull(ctx context.Context, id, consumer string, request pullRequest, take func(*nats.Msg)) error {
	body, err := json.Marshal(request)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	replies := make(chan *nats.Msg, request.Batch+1)
	inbox, err := c.conn.ChanSubscribe(c.conn.NewInbox(), replies)
	if err != nil {
		return err
	}
	subject := c.apiPrefix + "CONSUMER.MSG.NEXT." + streamName(id) + "." + consumer
	for taken := range request.Batch {
		var msg *nats.Msg
		err := c.callWithin(ctx, time.Duration(request.Expires)+requestTimeout, func(ctx context.Context) (err error) {
			if taken == 0 {
				err = c.conn.PublishRequest(subject, inbox.Subject, body)
			}
			if err == nil {
				msg, err = nextReply(ctx, replies)
			}
			return err
		})
		if err != nil && !errors.Is(err, errLost) {
			c.withdraw(ctx, inbox, replies, take)
			return err
		}
		if msg == nil {
			c.note("ending a pull", inbox.Unsubscribe())
			return err
		}
		take(msg)
	}
	c.note("ending a pull", inbox.Unsubscribe())
	return nil
}

// withdraw ends a pull that the broker has not ended. A message may be on its way, or unread
// if this process was suspended. The broker counts it as delivered, so if it were dropped, it
// would wait out its AckWait. All that was sent comes before the answer to a ping.
func (c *Client) withdraw(ctx context.Context, inbox *nats.Subscription, replies <-chan *nats.Msg, take func(*nats.Msg)) {
	patience := requestTimeout
	if ctx.Err() != nil {
		patience = time.Second // the caller is stopping
	}
	c.note("ending a pull", inbox.Drain())
	c.note("ending a pull", c.callWithin(context.WithoutCancel(ctx), patience, c.conn.FlushWithContext))
	for len(replies) > 0 {
		if msg := <-replies; msg.Reply != "" {
			take(msg)
		}
	}
}

// nextReply returns nil and no error at the proper end of a pull.
func nextReply(ctx context.Context, replies <-chan *nats.Msg) (*nats.Msg, error) {
	var msg *nats.Msg
	select {
	case msg = <-replies:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	const noMessages, expired, noResponders = "404", "408", "503"
	switch status := msg.Header.Get("Status"); {
	case msg.Reply != "":
		return msg, nil
	case status == noMessages || status == expired:
		return nil, nil
	case status == noResponders:
		return nil, nats.ErrNoResponders
	default:
		return nil, fmt.Errorf("the broker refused a pull: %s %s", status, msg.Header.Get("Description"))
	}
}
