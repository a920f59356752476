package queue

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/segmentio/encoding/json"
)

const (
	largestChunk = 128 << 10
	// With so few chunks on their way at once, a link of 100 kB a second still answers
	// each ping and each request in time.
	chunksInFlight = 2
)

// errIncomplete is the broker's word that it lacks an object, or part of it.
var errIncomplete = errors.New("the broker does not hold the whole object")

// ObjectName returns the name under which content is stored: its SHA-256.
func ObjectName(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// chunkSize is the most that one message carries. The other half of max_payload is for
// what a server wraps around it.
func (c *Client) chunkSize() int { return int(min(largestChunk, c.conn.MaxPayload()/2)) }

// A store is a sweep's bucket, in the layout of JetStream's object store: each object is a
// subject of chunks and a message that describes them.
//
// It moves one chunk at a time. The library's Get takes one of the account's consumers,
// both it and Put flood a slow link, and its Delete needs room on a broker that is full.
type store struct {
	client *Client
	bucket string
	stream jetstream.Stream
}

func (c *Client) openStore(ctx context.Context, id string) (*store, error) {
	s := &store{client: c, bucket: bucketName(id)}
	return s, c.call(ctx, func(ctx context.Context) (err error) {
		s.stream, err = c.js.Stream(ctx, objectStream(id))
		return err
	})
}

func (s *store) chunkSubject(key string) string { return "$O." + s.bucket + ".C." + key }

func (s *store) infoSubject(name string) string {
	return "$O." + s.bucket + ".M." + base64.URLEncoding.EncodeToString([]byte(name))
}

// transfer is a call that carries up to a chunk.
func (c *Client) transfer(ctx context.Context, request func(context.Context) error) error {
	select {
	case c.transfers <- struct{}{}:
		defer func() { <-c.transfers }()
		return c.call(ctx, request)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// publish returns once the broker has stored the message.
func (c *Client) publish(ctx context.Context, subject string, data []byte) error {
	const bulky = 16 << 10 // smaller ones need not wait their turn
	send := c.call
	if len(data) > bulky {
		send = c.transfer
	}
	return send(ctx, func(ctx context.Context) error {
		_, err := c.js.Publish(ctx, subject, data)
		return err
	})
}

// put replaces whatever an earlier try has left. It leaves no part behind if it can help it.
func (s *store) put(ctx context.Context, name string, content []byte) error {
	if err := s.purge(ctx, s.chunkSubject(name)); err != nil {
		return err
	}
	err := s.write(ctx, name, content)
	if err != nil && !IsDenial(err) {
		s.client.note("removing part of an object", s.purge(ctx, s.chunkSubject(name)))
	}
	return err
}

func (s *store) write(ctx context.Context, name string, content []byte) error {
	info := jetstream.ObjectInfo{ObjectMeta: jetstream.ObjectMeta{Name: name}, Bucket: s.bucket, NUID: name, Size: uint64(len(content))}
	digest := sha256.New()
	for chunk := range slices.Chunk(content, max(1, s.client.chunkSize())) {
		if err := s.client.publish(ctx, s.chunkSubject(name), chunk); err != nil {
			return err
		}
		digest.Write(chunk)
		info.Chunks++
	}
	info.Digest = jetstream.GetObjectDigestValue(digest)
	described, err := json.Marshal(info)
	if err != nil {
		return err
	}
	return s.client.publish(ctx, s.infoSubject(name), described)
}

func (s *store) describe(ctx context.Context, name string) (info jetstream.ObjectInfo, err error) {
	msg, err := s.read(ctx, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
		return s.stream.GetLastMsgForSubject(ctx, s.infoSubject(name))
	})
	if err != nil {
		return info, err
	}
	if json.Unmarshal(msg.Data, &info) != nil || info.Deleted {
		return info, errIncomplete
	}
	return info, nil
}

// read looks twice for a message, since the replica that answers may lag behind the leader.
func (s *store) read(ctx context.Context, get func(context.Context) (*jetstream.RawStreamMsg, error)) (msg *jetstream.RawStreamMsg, err error) {
	for again := true; ; again = false {
		err = s.client.transfer(ctx, func(ctx context.Context) error {
			msg, err = get(ctx)
			return err
		})
		if !errors.Is(err, jetstream.ErrMsgNotFound) {
			return msg, err
		}
		if !again || !Pause(ctx, errorPause) {
			return nil, errIncomplete
		}
	}
}

// get also returns the key of the object's chunks, which remove needs.
func (s *store) get(ctx context.Context, name string) (content []byte, key string, err error) {
	return s.getAtMost(ctx, name, Unlimited)
}

func (s *store) getAtMost(ctx context.Context, name string, most int64) (content []byte, key string, err error) {
	info, err := s.describe(ctx, name)
	if err != nil {
		return nil, "", err
	}
	next := uint64(1)
	for range info.Chunks {
		chunk, err := s.read(ctx, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
			return s.stream.GetMsg(ctx, next, jetstream.WithGetMsgSubject(s.chunkSubject(info.NUID)))
		})
		if err != nil {
			return nil, "", err
		}
		content, next = append(content, chunk.Data...), chunk.Sequence+1
		if int64(len(content)) > most {
			break
		}
	}
	if ObjectName(content) != name {
		return nil, "", fmt.Errorf("%w: its hash differs", errIncomplete)
	}
	return content, info.NUID, nil
}

// has reports whether the broker holds all of an object, without fetching it.
func (s *store) has(ctx context.Context, name string) (whole bool, err error) {
	info, err := s.describe(ctx, name)
	if errors.Is(err, errIncomplete) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	err = s.client.call(ctx, func(ctx context.Context) error {
		subject := s.chunkSubject(info.NUID)
		held, err := s.stream.Info(ctx, jetstream.WithSubjectFilter(subject))
		whole = err == nil && held.State.Subjects[subject] == uint64(info.Chunks)
		return err
	})
	return whole, err
}

func (s *store) remove(ctx context.Context, name, key string) error {
	if err := s.purge(ctx, s.infoSubject(name)); err != nil {
		return err
	}
	return s.purge(ctx, s.chunkSubject(key))
}

func (s *store) purge(ctx context.Context, subject string) error {
	// Server 2.9 goes on counting what is purged by subject against the quota.
	if isOlder(s.client.conn.ConnectedServerVersion(), 2, 10) {
		return s.deleteEach(ctx, subject)
	}
	return s.client.call(ctx, func(ctx context.Context) error { return s.stream.Purge(ctx, jetstream.WithPurgeSubject(subject)) })
}

func (s *store) deleteEach(ctx context.Context, subject string) (err error) {
	for next := uint64(1); err == nil; {
		err = s.client.transfer(ctx, func(ctx context.Context) error {
			msg, err := s.stream.GetMsg(ctx, next, jetstream.WithGetMsgSubject(subject))
			if err != nil {
				return err
			}
			next = msg.Sequence + 1
			return s.stream.DeleteMsg(ctx, msg.Sequence)
		})
	}
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil
	}
	return err
}
