package queue

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// PresenceInterval is how often a worker announces itself.
	PresenceInterval = 2 * time.Second
	// PresenceLifetime is the silence after which a worker counts as gone.
	PresenceLifetime = 3 * PresenceInterval
	// RollCallTime is how long workers are given to answer a roll call.
	RollCallTime = time.Second
)

// Announce tells whoever listens about a worker. A lost announcement is made good by the next.
func (c *Client) Announce(presence Presence) {
	err := c.broadcast(presenceSubject, &presence)
	for errors.Is(err, nats.ErrMaxPayload) && len(presence.Running) > 0 {
		presence.Running = presence.Running[:len(presence.Running)/2]
		err = c.broadcast(presenceSubject, &presence)
	}
	c.note("announcing the worker", err)
}

func (c *Client) broadcast(subject string, m message) error {
	data, err := encode(m)
	if err != nil {
		return err
	}
	return c.conn.Publish(subject, data)
}

// OnNotice calls heed with each coordinator's notices.
func (c *Client) OnNotice(heed func(Notice)) error {
	_, err := c.conn.Subscribe(noticeSubject, func(msg *nats.Msg) {
		var notice Notice
		if decode(msg.Data, &notice, &notice.Header) == nil {
			heed(notice)
		}
	})
	return err
}

// OnRollCall calls announce whenever someone asks who is there.
func (c *Client) OnRollCall(announce func()) error {
	_, err := c.conn.Subscribe(rollCallSubject, func(*nats.Msg) { announce() })
	return err
}

// Member is a worker that was heard from lately.
type Member struct {
	Presence
	// Err, if set, says why this release cannot work with it.
	Err   error
	Heard time.Time
}

// Roster follows the workers on a broker.
type Roster struct {
	lock    sync.Mutex
	members map[string]Member
}

// WatchWorkers calls the roll, and keeps the roster current until the client closes.
func (c *Client) WatchWorkers() (*Roster, error) {
	roster := &Roster{members: map[string]Member{}}
	if _, err := c.conn.Subscribe(presenceSubject, roster.hear); err != nil {
		return nil, err
	}
	c.note("calling the roll", c.conn.Publish(rollCallSubject, nil))
	return roster, nil
}

func (r *Roster) hear(msg *nats.Msg) {
	member := Member{Heard: time.Now()}
	member.Err = decode(msg.Data, &member.Presence, &member.Header)
	if member.Protocol == 0 {
		return // not a worker of any release
	}
	r.lock.Lock()
	defer r.lock.Unlock()
	r.members[member.Host.Worker] = member
}

// Members lists the workers that are present, by name.
func (r *Roster) Members() []Member {
	r.lock.Lock()
	defer r.lock.Unlock()
	maps.DeleteFunc(r.members, func(_ string, m Member) bool {
		return time.Since(m.Heard) > PresenceLifetime || m.Leaving && len(m.Running) == 0
	})
	return slices.SortedFunc(maps.Values(r.members), func(a, b Member) int {
		return strings.Compare(a.Host.Worker, b.Host.Worker)
	})
}

// Serves reports whether the worker takes tasks from the lane.
func (m Member) Serves(lane string) bool {
	_, level := SplitLane(lane)
	return m.Err == nil && !m.Leaving && m.Sick == "" && HasLane(m.Solvers, lane) && level <= m.level()
}

func (p Presence) level() Level {
	if p.Extended {
		return max(p.Level, Level2)
	}
	return Level1
}

// State says what keeps the worker from taking tasks, or hinders it. It is empty if nothing does.
func (m Member) State() string {
	switch {
	case m.Err != nil:
		return m.Err.Error()
	case m.Leaving:
		return "draining"
	case m.Sick != "":
		return "sick: " + m.Sick
	}
	return m.Trouble
}

// Runs reports whether the worker is running a task of the sweep.
func (m Member) Runs(sweep string) bool {
	return slices.ContainsFunc(m.Running, func(r Running) bool { return r.Sweep == sweep })
}
