package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	overheadTasks = 100_000
	leastRate     = 5000
	tinySeeds     = 1000
)

// tinySweep rounds one small LP for each seed, which takes some microseconds.
func tinySweep(tasks int) string {
	return fmt.Sprintf("{algorithms: config-lp, seeds: %d, generate: [{type: paper, machines: 3, jobs: 8, count: %d}]}",
		tinySeeds, tasks/tinySeeds)
}

type shapedSweep struct{ shape, config string }

func tinySweeps(tasks int) []shapedSweep {
	return []shapedSweep{
		{fmt.Sprint(tinySeeds, " seeds an instance"), tinySweep(tasks)},
		{"each on its own instance", fmt.Sprintf("{algorithms: local-search, generate: [{type: paper, machines: 3, jobs: 8, count: %d}]}", tasks)},
	}
}

// benchOverhead runs tiny tasks through a broker, a worker and a coordinator over TCP.
func benchOverhead(ctx context.Context, s *suite) error {
	c, err := s.startCluster(ctx)
	if err != nil {
		return err
	}
	defer c.stop()
	bare, err := bareRate(ctx, c.url)
	if err != nil {
		return err
	}
	var rows []row
	for _, sweep := range tinySweeps(overheadTasks) {
		m, err := s.timeSweep(ctx, sweep.config, overheadTasks, "coordinator", "--nats", c.url)
		if err != nil {
			return err
		}
		rate := overheadTasks / m.wall.Seconds()
		rows = append(rows, row{
			work:   fmt.Sprintf("%d tiny tasks on 2 slots, %s; report included", overheadTasks, sweep.shape),
			figure: fmt.Sprintf("%.0f tasks/s", rate), peer: fmt.Sprintf("a bare JetStream loop: %.0f tasks/s", bare),
			target: fmt.Sprintf("at least %d, and half the peer's", leastRate), met: rate >= max(leastRate, bare/2),
		})
	}
	s.printTable(rows...)
	return nil
}

// benchTinyTasks runs tiny tasks under this build and the release in turn.
func benchTinyTasks(ctx context.Context, s *suite) error {
	const rounds, tasks, leastRatio = 5, 30_000, 0.95
	binary, err := releaseBinary(ctx)
	if err != nil {
		return err
	}
	release := &suite{binary: binary, scratch: s.scratch}
	var rows []row
	for _, sweep := range tinySweeps(tasks) {
		var rates [2][]float64
		for k := range 2 * rounds {
			m, err := []*suite{s, release}[k%2].timeSweep(ctx, sweep.config, tasks, "run")
			if err != nil {
				return err
			}
			rates[k%2] = append(rates[k%2], tasks/m.wall.Seconds())
		}
		own, peer := slices.Sorted(slices.Values(rates[0]))[rounds/2], slices.Sorted(slices.Values(rates[1]))[rounds/2]
		rows = append(rows, row{
			work:   fmt.Sprintf("%d tiny tasks, %s; the median of %d runs", tasks, sweep.shape, rounds),
			figure: fmt.Sprintf("%.0f tasks/s (%.2f)", own, own/peer), peer: fmt.Sprintf("the release: %.0f tasks/s", peer),
			target: "at least 0.95 of the peer's", met: own >= leastRatio*peer,
		})
	}
	s.printTable(rows...)
	return nil
}

// bareRate times a task-and-result loop that does no work: a work-queue stream on disk,
// one message for each task and each result, and two workers that pull ten at a time.
func bareRate(ctx context.Context, url string) (float64, error) {
	const window, workers, prefetch = 1000, 2, 10
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	conn, err := nats.Connect(url)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	js, err := jetstream.New(conn, jetstream.WithPublishAsyncErrHandler(func(_ jetstream.JetStream, _ *nats.Msg, err error) { fail(err) }))
	if err != nil {
		return 0, err
	}
	stream, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: "bare", Subjects: []string{"bare.*"}, Retention: jetstream.WorkQueuePolicy})
	if err != nil {
		return 0, err
	}
	publish := func(subject string) {
		if _, err := js.PublishAsync(subject, make([]byte, 200)); err != nil {
			fail(err)
		}
	}
	finished := make(chan struct{}, overheadTasks)
	for range workers {
		if err := consume(ctx, stream, "task", prefetch, func() { publish("bare.result") }); err != nil {
			return 0, err
		}
	}
	if err := consume(ctx, stream, "result", window, func() { finished <- struct{}{} }); err != nil {
		return 0, err
	}
	started := time.Now()
	for k := range overheadTasks + window {
		if k >= window {
			select {
			case <-finished:
			case <-ctx.Done():
				return 0, context.Cause(ctx)
			}
		}
		if k < overheadTasks {
			publish("bare.task")
		}
	}
	return overheadTasks / time.Since(started).Seconds(), js.DeleteStream(ctx, "bare")
}

// consume goes on until the connection closes.
func consume(ctx context.Context, stream jetstream.Stream, kind string, prefetch int, handle func()) error {
	consumer, err := stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{Durable: kind, FilterSubject: "bare." + kind})
	if err != nil {
		return err
	}
	_, err = consumer.Consume(func(msg jetstream.Msg) {
		handle()
		_ = msg.Ack() // it fails only once the connection is closed
	}, jetstream.PullMaxMessages(prefetch))
	return err
}
