package dispatch

import (
	"context"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/verify"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
)

func (d *dispatcher) receive(ctx context.Context, receipt queue.Receipt) error {
	if receipt.Err != nil {
		d.warn("malformed").Err(receipt.Err).Msg("discarded a message that is not a report of this sweep")
	} else if err := d.enter(ctx, receipt.Report); err != nil {
		return err
	}
	receipt.Ack()
	return nil
}

func (d *dispatcher) enter(ctx context.Context, report queue.Report) error {
	switch report.Unreadable {
	case "":
	case denseOnRequest:
		d.denseWanted = true
	default:
		d.objects.doubt(report.Unreadable)
		d.cannotFetch = report.Host.Worker
	}
	for _, result := range report.Results {
		if err := d.judge(ctx, result, &report); err != nil {
			return err
		}
	}
	if len(report.Results) > 0 {
		d.crew.reported[report.Host.Worker] = true
	}
	for _, ticket := range report.Returned {
		if t := d.pending[ticket.ID]; t.answeredBy(ticket) {
			if err := d.takeBack(ctx, t); err != nil {
				return err
			}
		}
	}
	return d.Recorder.Flush()
}

// answeredBy reports whether the ticket is of the try that is now on the queue.
func (t *flight) answeredBy(ticket queue.Ticket) bool {
	return t != nil && t.batch != nil && t.try == ticket.Try
}

func (d *dispatcher) judge(ctx context.Context, result queue.Result, from *queue.Report) error {
	t := d.pending[result.ID]
	if t == nil {
		d.diary.noteRepeat(from.Host.Worker, reasonDuplicate, result.Busy)
		return nil
	}
	if !admitBuild(t, result) {
		if t.answeredBy(result.Ticket) {
			d.requeue(t)
		}
		return nil
	}
	in, err := t.Catalog.Instance(t.Instance)
	if err != nil {
		return err
	}
	result.Outcome = verify.Checked(in, d.Problem, t.Step.Relaxes, result.Outcome)
	if outcome.IsFailure(result.Status) {
		return d.fail(ctx, t, result, from.Host)
	}
	if from.Redelivered {
		d.diary.noteRepeat("", reasonWorkerLost, 0)
	}
	if err := d.credit(t, from.Host.Worker); err != nil {
		return err
	}
	return d.settle(ctx, t, result, from.Host)
}

// credit holds a solved task against the workers that failed it.
func (d *dispatcher) credit(t *flight, worker string) error {
	var failedOn []string
	if t.failures != nil {
		failedOn = t.failures.workers
	}
	for _, aside := range d.crew.noteSolved(worker, t.Step, failedOn) {
		d.Log.Warn().Str("worker", aside.Worker).Str("reason", aside.Reason).Msg("set a worker aside")
		d.notify()
		if err := d.diary.noteAside(aside); err != nil {
			return err
		}
	}
	return nil
}

// settle records the one result of a task.
func (d *dispatcher) settle(ctx context.Context, t *flight, result queue.Result, host outcome.Host) error {
	in, err := t.Catalog.Instance(t.Instance)
	if err != nil {
		return err
	}
	d.learnCost(t, result.Busy)
	d.leaveBatch(t)
	delete(d.pending, t.ID)
	t.feed.pending--
	d.claimed -= t.claimed
	d.objects.release(ctx, t.object)
	d.objects.release(ctx, t.dense)
	d.Meter.Add()
	d.advanced = true
	return d.Source.Enter(Settled{Task: t.Task, Name: t.name, Instance: in, Result: result, Host: host})
}

// learnCost keeps a moving average. Instances come largest first, so it errs on the high side.
func (d *dispatcher) learnCost(t *flight, busy time.Duration) {
	const memory = 8
	busy = min(max(busy, 0), memory*batchTarget)
	if cost, known := d.cost[t.Step]; known {
		busy = cost + (busy-cost)/memory
	}
	d.cost[t.Step] = busy
}
