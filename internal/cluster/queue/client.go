package queue

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/internal/badinput"
)

// Client is a connection that outlives outages of the broker.
type Client struct {
	conn      *nats.Conn
	js        jetstream.JetStream
	domain    string
	apiPrefix string
	inProcess bool
	closed    chan struct{}
	session   atomic.Pointer[session]
	// transfers holds a token for each chunk of an object that is on its way.
	transfers chan struct{}
	troubles  troubles
}

// A session lasts until the connection is next lost.
type session struct {
	ctx context.Context
	end context.CancelFunc
}

func newSession() *session {
	ctx, end := context.WithCancel(context.Background())
	return &session{ctx, end}
}

const (
	redialPause = 250 * time.Millisecond
	// A cut network sends no reset, so only missed pings reveal it.
	pingInterval = 3 * time.Second
)

// Dial connects to the broker. While the broker is unreachable it tries again, until
// patience is closed. Refused credentials and certificates fail at once.
func Dial(c Connection, patience <-chan struct{}, log zerolog.Logger) (*Client, error) {
	address, addressErr := c.address()
	options, optionsErr := c.credentials()
	apiPrefix, domainErr := c.apiPrefix()
	err := cmp.Or(addressErr, optionsErr, domainErr)
	if err != nil {
		return nil, badinput.Mark(err)
	}
	client := &Client{
		domain: c.Domain, apiPrefix: apiPrefix, inProcess: c.InProcess != nil, closed: make(chan struct{}),
		transfers: make(chan struct{}, chunksInFlight), troubles: troubles{log: log},
	}
	client.session.Store(newSession())
	options = append(options, client.lifeCycle(log)...)
	for first := true; ; first = false {
		if client.conn, err = c.connect(options); err == nil {
			break
		}
		if refused(err) {
			return nil, fmt.Errorf("cannot log in to the broker at %s: %w: check the credentials and TLS settings", address, err)
		}
		select {
		case <-patience:
			return nil, fmt.Errorf("cannot reach the broker at %s: %w", address, err)
		case <-time.After(redialPause):
		}
		if first {
			log.Warn().Err(err).Str("broker", address).Msg("waiting for the broker")
		}
	}
	client.js, err = jetstream.NewWithAPIPrefix(client.conn, apiPrefix, jetstream.WithPublishAsyncTimeout(requestTimeout))
	if err != nil {
		client.conn.Close()
		return nil, err
	}
	return client, nil
}

// refused tells a refusal from an outage. A handshake that merely broke off is an outage.
func refused(err error) bool {
	refusals := []error{
		nats.ErrAuthorization, nats.ErrAuthExpired, nats.ErrAuthRevoked, nats.ErrAccountAuthExpired,
		nats.ErrNkeysNotSupported, nats.ErrSecureConnWanted, nats.ErrSecureConnRequired,
	}
	// The peer's TLS alerts have no exported type: crypto/tls wraps them in this operation.
	operation, _ := errors.AsType[*net.OpError](err)
	alerted := operation != nil && operation.Op == "remote error"
	return alerted || slices.ContainsFunc(refusals, func(refusal error) bool { return errors.Is(err, refusal) }) ||
		errors.As(err, new(*tls.CertificateVerificationError)) || errors.As(err, new(tls.RecordHeaderError))
}

func (c *Client) lifeCycle(log zerolog.Logger) []nats.Option {
	return []nats.Option{
		nats.Name("gapsweep"), nats.MaxReconnects(-1), nats.ReconnectWait(redialPause), nats.PingInterval(pingInterval),
		// Nothing is saved up during an outage: stale pulls and acknowledgements would only mislead.
		nats.ReconnectBufSize(-1),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			c.session.Swap(newSession()).end()
			if err != nil {
				log.Warn().Err(err).Msg("lost the broker; reconnecting")
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { log.Info().Msg("reconnected to the broker") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { c.troubles.addComplaint(err) }),
		nats.ClosedHandler(func(*nats.Conn) { close(c.closed) }),
	}
}

// Connected reports whether the broker is reachable now.
func (c *Client) Connected() bool { return c.conn.IsConnected() }

// Reconnects counts the outages that are over.
func (c *Client) Reconnects() uint64 { return c.conn.Stats().Reconnects }

// Domain returns the JetStream domain that this client uses, or "" if that has no name.
func (c *Client) Domain() string { return cmp.Or(c.domain, c.conn.ConnectedDomain()) }

// Guard returns a context that ends, with the reason as its cause, if the broker shuts
// this client out for good, as it does when credentials are revoked.
func (c *Client) Guard(ctx context.Context) (context.Context, context.CancelCauseFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		select {
		case <-c.closed:
			cancel(errors.Join(errors.New("the broker closed the connection"), c.conn.LastError()))
		case <-ctx.Done():
		}
	}()
	return ctx, cancel
}

// Close sends what is buffered, and hangs up.
func (c *Client) Close() { c.conn.Close() }
