package queue

import (
	"cmp"
	"context"

	"github.com/nats-io/nats.go/jetstream"
)

// create is safe to repeat, and makes whatever is missing.
func (s *Sweep) create(ctx context.Context) error {
	if err := s.createQueue(ctx, s.room.queue); err != nil {
		return err
	}
	for _, lane := range s.description.Lanes {
		if _, err := s.createConsumer(ctx, laneConsumer(lane), lanePrefix(s.id, lane)+"*"); err != nil {
			return err
		}
	}
	reports, err := s.createConsumer(ctx, reportsConsumer, reportSubject(s.id))
	if err != nil {
		return err
	}
	s.reportsPerPull.Store(int64(min(reportsPerPull, cmp.Or(reports.CachedInfo().Config.MaxRequestBatch, reportsPerPull))))
	s.messageRoom = int(s.client.conn.MaxPayload() / 2)
	if err := s.createStore(ctx); err != nil {
		return err
	}
	return s.client.conn.Publish(changedSubject, nil)
}

// storage is memory on an in-process broker, which no restart could find again, and which
// must not fail when the disk is full.
func (c *Client) storage() jetstream.StorageType {
	if c.inProcess {
		return jetstream.MemoryStorage
	}
	return jetstream.FileStorage
}

// createQueue sets no limit if maxBytes is 0.
func (s *Sweep) createQueue(ctx context.Context, maxBytes int64) error {
	described, err := encode(&s.description)
	if err != nil {
		return err
	}
	config := jetstream.StreamConfig{
		Name: streamName(s.id), Subjects: []string{sweepSubjects(s.id)}, Retention: jetstream.WorkQueuePolicy,
		Storage: s.client.storage(), Replicas: s.replicas, MaxBytes: cmp.Or(maxBytes, -1), Discard: jetstream.DiscardNew,
		Metadata: map[string]string{descriptionKey: string(described)},
	}
	// Server 2.9 drops metadata without a word, but keeps a description up to this length.
	const longestDescription = 4096
	if len(described) <= longestDescription {
		config.Description = string(described)
	}
	return s.client.call(ctx, func(ctx context.Context) error {
		stream, err := s.client.js.CreateOrUpdateStream(ctx, config)
		if err == nil {
			s.stream = stream
		}
		return err
	})
}

// Deliveries are unlimited, because a message past MaxDeliver stays in the stream unseen.
// Workers count deliveries themselves, and the coordinator's window limits what is pending.
func (s *Sweep) createConsumer(ctx context.Context, name, subject string) (consumer jetstream.Consumer, err error) {
	const maxSlots = 1 << 16
	err = s.client.call(ctx, func(ctx context.Context) error {
		consumer, err = s.stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
			Durable: name, FilterSubject: subject, AckPolicy: jetstream.AckExplicitPolicy,
			AckWait: s.description.AckWait, MaxAckPending: -1, MaxWaiting: maxSlots,
		})
		return err
	})
	return consumer, err
}

func (s *Sweep) createStore(ctx context.Context) error {
	err := s.client.call(ctx, func(ctx context.Context) error {
		_, err := s.client.js.CreateOrUpdateObjectStore(ctx, jetstream.ObjectStoreConfig{
			Bucket: bucketName(s.id), Storage: s.client.storage(), Replicas: s.replicas, MaxBytes: s.room.objects,
		})
		return err
	})
	if err != nil {
		return err
	}
	objects, err := s.client.openStore(ctx, s.id)
	if err != nil {
		return err
	}
	s.objects = objects
	return s.storeParcel(ctx)
}
