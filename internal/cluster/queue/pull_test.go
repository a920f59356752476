package queue

import (
	"bytes"
	"context"
	"net"
	"sync"
	"testing"
	"time"
)

// A hiccup is a link to a server that holds back the first task until the client has given up on it.
type hiccup struct {
	server          string
	held, withdrawn chan struct{}
}

func (h *hiccup) InProcessConn() (net.Conn, error) {
	far, err := net.Dial("tcp", h.server)
	if err != nil {
		return nil, err
	}
	client, near := net.Pipe()
	hold, release := sync.OnceFunc(func() { close(h.held); <-h.withdrawn }), sync.OnceFunc(func() { close(h.withdrawn) })
	go relay(near, far, "$JS.ACK.", hold)
	go relay(far, near, "UNSUB", release)
	return client, nil
}

func relay(to, from net.Conn, word string, before func()) {
	defer func() { _ = to.Close() }()
	for packet := make([]byte, 64<<10); ; {
		size, err := from.Read(packet)
		if bytes.Contains(packet[:size], []byte(word)) {
			before()
		}
		if _, writeErr := to.Write(packet[:size]); err != nil || writeErr != nil {
			return
		}
	}
}

func TestAPullThatIsGivenUpLosesNoTask(t *testing.T) {
	t.Parallel()
	for name, cancels := range map[string]bool{"for want of an answer": false, "by its caller": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := startServer(t, plainServer)
			sweep, err := createSweep(t, dial(t, Connection{URL: server.ClientURL()}))
			must(t, err)
			link := &hiccup{server.Addr().String(), make(chan struct{}), make(chan struct{})}
			source, err := dial(t, Connection{InProcess: link}).Join(t.Context(), sweep.ID())
			must(t, err)
			must(t, sweep.Publish(BuiltinLane, 1, []Task{{Algorithm: "late"}}))
			<-sweep.client.js.PublishAsyncComplete()
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			if cancels {
				go func() { <-link.held; cancel() }()
			}
			if got, err := source.Pull(ctx, BuiltinLane, time.Second); got == nil || got.Count != 1 {
				t.Errorf("got %+v, %v", got, err)
			}
		})
	}
}
