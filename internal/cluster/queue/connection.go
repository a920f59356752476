package queue

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/nats-io/nats.go"
)

// Connection says how to reach a broker.
type Connection struct {
	// URL is nats://HOST:PORT or tls://HOST:PORT, or several with commas between them.
	URL string
	// Token, or the content of TokenFile, is the broker's shared secret.
	Token     string
	TokenFile string
	User      string
	Password  string
	// CredsFile is a NATS credentials file: a user JWT and its seed.
	CredsFile string
	// CAFile holds the certificate of a private authority, and turns TLS on.
	CAFile string
	// CertFile and KeyFile identify this client to a broker that asks.
	CertFile string
	KeyFile  string
	// Domain is the JetStream domain that holds the queue, where the broker at URL is a
	// leaf node outside it.
	Domain string
	// InProcess, if set, is a server in this process, and takes the place of URL.
	InProcess nats.InProcessConnProvider
}

// address returns the broker's hosts, without any secret that the URL holds.
func (c Connection) address() (string, error) {
	if c.InProcess != nil {
		return "this process", nil
	}
	if strings.Trim(c.URL, ", ") == "" {
		return "", errors.New("no broker is named: give --nats URL")
	}
	var hosts []string
	parts := strings.FieldsFunc(c.URL, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	for _, part := range parts {
		if !strings.Contains(part, "://") {
			part = "nats://" + part
		}
		parsed, err := url.Parse(part)
		// A secret with an unescaped separator spills into the path or the next URL, and
		// its start would pass for a host.
		if err != nil || parsed.Host == "" || strings.Contains(parsed.Path+parsed.RawQuery+parsed.Fragment, "@") ||
			parsed.User != nil && !strings.Contains(parts[0], "@") {
			return "", errors.New("the broker's URL is malformed: write nats://HOST:PORT, and escape any password in it")
		}
		hosts = append(hosts, parsed.Host)
	}
	return strings.Join(hosts, ","), nil
}

var domainName = regexp.MustCompile(`^[^\s.*>]+$`)

// apiPrefix returns the start of the subjects of JetStream's API.
func (c Connection) apiPrefix() (string, error) {
	switch {
	case c.Domain == "":
		return "$JS.API.", nil
	case !domainName.MatchString(c.Domain):
		return "", fmt.Errorf("--js-domain %q: a domain's name has no spaces, dots or wildcards", c.Domain)
	}
	return "$JS." + c.Domain + ".API.", nil
}

func (c Connection) credentials() ([]nats.Option, error) {
	token, err := ReadToken(c.Token, c.TokenFile)
	if err != nil {
		return nil, err
	}
	options := []nats.Option{nats.Token(token), nats.UserInfo(c.User, c.Password), nats.InProcessServer(c.InProcess)}
	if c.CredsFile != "" {
		options = append(options, nats.UserCredentials(c.CredsFile))
	}
	if c.CAFile != "" {
		options = append(options, nats.RootCAs(c.CAFile))
	}
	if c.CertFile != "" || c.KeyFile != "" {
		options = append(options, nats.ClientCert(c.CertFile, c.KeyFile))
	}
	// Options read their files when applied; a bad file must not pass for an outage.
	var trial nats.Options
	for _, option := range options {
		if err := option(&trial); err != nil {
			return nil, err
		}
	}
	return options, nil
}

// connect makes one try. A server with handshake_first, or a proxy that ends TLS, sends no
// greeting until the client has begun TLS. So where none comes, it tries that way too.
func (c Connection) connect(options []nats.Option) (*nats.Conn, error) {
	conn, err := nats.Connect(c.URL, options...)
	operation, _ := errors.AsType[*net.OpError](err)
	if silent := errors.Is(err, io.EOF) || operation != nil && operation.Op == "read"; !silent || c.InProcess != nil {
		return conn, err
	}
	conn, tlsErr := nats.Connect(c.URL, append(slices.Clip(options), nats.TLSHandshakeFirst())...)
	// A server that was merely slow greets in the clear, which is no refusal.
	if tlsErr == nil || refused(tlsErr) && !errors.As(tlsErr, new(tls.RecordHeaderError)) {
		return conn, tlsErr
	}
	return nil, fmt.Errorf("it takes connections, but no NATS server greets, with TLS first or without (is that its port for clients?): %w", err)
}

// ReadToken returns the token, or else the content of the file, if one is named.
func ReadToken(token, file string) (string, error) {
	if file == "" {
		return token, nil
	}
	if token != "" {
		return "", errors.New("both a token and a token file are given: keep one")
	}
	content, err := os.ReadFile(file)
	if err != nil {
		return "", fmt.Errorf("reading the token: %w", err)
	}
	if token = strings.TrimSpace(strings.TrimPrefix(string(content), "\ufeff")); token == "" {
		return "", fmt.Errorf("the token file %s is empty", file)
	}
	return token, nil
}
