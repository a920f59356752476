package dispatch

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

const (
	// DefaultStallAfter is well beyond the time in which a running task shows, or ends.
	DefaultStallAfter = 10 * time.Second
	// mostNamed keeps the cause short on a large cluster.
	mostNamed = 3

	noWorkers = "no workers are connected; waiting (start one with: gapsweep worker --nats URL)"
)

// watchProgress says why, once tasks have waited for long with none running.
func (d *dispatcher) watchProgress(ctx context.Context) error {
	if d.advanced || slices.ContainsFunc(d.crew.members, d.isWorking) {
		d.advanced, d.progressedAt, d.cannotFetch = false, time.Now(), ""
	}
	if time.Since(d.progressedAt) < d.StallAfter {
		d.OnStall("")
		return nil
	}
	if members := d.crew.members; d.Alone && len(members) == 1 && members[0].Sick != "" {
		return fmt.Errorf("this machine cannot run tasks: %s", members[0].Sick)
	}
	cause := strings.Join(d.stallCauses(ctx), "; ")
	d.OnStall(cause)
	d.warn("stall "+cause).Str("cause", cause).Msg("the sweep is stalled: tasks wait, and none is running")
	return nil
}

// isWorking looks only for long tasks. A short one shows by its result, and one that is
// handed back again and again must not pass for work.
func (d *dispatcher) isWorking(m queue.Member) bool {
	return slices.ContainsFunc(m.Running, func(task queue.Running) bool {
		return task.Sweep == d.Sweep.ID() && task.Elapsed > queue.PresenceInterval && (!task.Fetching || m.Trouble == "")
	})
}

func (d *dispatcher) stallCauses(ctx context.Context) (causes []string) {
	if !d.Client.Connected() {
		return []string{"the broker cannot be reached"}
	}
	if trouble := d.Client.Trouble(); trouble != nil {
		causes = append(causes, trouble.Error())
	}
	for _, f := range d.feeds {
		if lack := d.lack(f); lack != "" && !slices.Contains(causes, lack) {
			causes = append(causes, lack)
		}
	}
	if causes = append(causes, d.workerCauses()...); len(causes) > 0 {
		return causes
	}
	held, err := d.Sweep.Held(ctx)
	switch {
	case err != nil:
		return []string{err.Error()}
	case held > 0:
		return []string{"a worker that has fallen silent holds tasks, which go to others after --ack-wait"}
	case slices.ContainsFunc(d.crew.members, isFull):
		return []string{"the workers are busy with other sweeps"}
	}
	return []string{"the workers take no tasks, and give no reason: see their logs"}
}

func isFull(m queue.Member) bool { return len(m.Running) >= m.Host.Slots }

// lack says what kind of worker a lane with tasks left is waiting for, if any.
func (d *dispatcher) lack(f *feed) string {
	plain, _ := queue.SplitLane(f.lane)
	able := func(m queue.Member) bool { return queue.HasLane(m.Solvers, f.lane) }
	switch members := d.crew.members; {
	case f.slots > 0 || f.done():
		return ""
	case len(members) == 0:
		return noWorkers
	case !slices.ContainsFunc(members, able) && len(d.crew.unfit) > 0:
		return "no worker has the sweep's build of the solver " + plain
	case !slices.ContainsFunc(members, able):
		return "no worker has the solver " + plain
	case slices.ContainsFunc(members, func(m queue.Member) bool { return m.Serves(plain) && !m.Serves(f.lane) }):
		return "the workers' release is too old for some tasks (rules, makespan, parameters, limits, a later algorithm or a huge sparse instance): upgrade one"
	}
	return ""
}

func (d *dispatcher) workerCauses() (causes []string) {
	for _, m := range d.crew.members {
		if state := d.hindrance(m); state != "" {
			causes = append(causes, fmt.Sprintf("worker %s: %s", m.Host.Worker, state))
		}
	}
	if len(causes) > mostNamed {
		causes = append(causes[:mostNamed], "and more workers")
	}
	return causes
}

func (d *dispatcher) hindrance(m queue.Member) string {
	name := m.Host.Worker
	aside := slices.IndexFunc(d.crew.aside, func(a queue.Aside) bool { return a.Worker == name })
	hasWork := slices.ContainsFunc(d.feeds, func(f *feed) bool { return !f.done() && m.Serves(f.lane) })
	switch {
	case aside >= 0:
		return "set aside: " + d.crew.aside[aside].Reason
	case m.State() != "":
		return m.State()
	case d.isReceiving(m):
		return "it is fetching the solvers that were sent"
	case d.crew.unfit[name] != "":
		return d.crew.unfit[name]
	case name == d.cannotFetch:
		return "it cannot fetch instances: see its log"
	case hasWork && !isFull(m) && !d.crew.takesPart(m):
		return "it has not joined the sweep (it may be in another JetStream domain; the first release also needs nats-server 2.10)"
	}
	return ""
}
