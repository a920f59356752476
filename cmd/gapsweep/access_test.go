package main_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io/fs"
	"math/big"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"
)

const secret = "s3cret-sesame"

func TestWaysToLogIn(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		start        func(*lab) *process
		right, wrong string
	}{
		"token": {func(l *lab) *process { return l.broker("--token-file token") }, "--token-file token", "--token not-" + secret},
		"password": {
			func(l *lab) *process { return l.broker("--user ada --password " + secret) },
			"--nats nats://ada:" + secret + "@HOST", "--nats nats://bob:" + secret + "@HOST",
		},
		"private CA": {(*lab).tlsBroker, "--tls-ca ca.pem", "--tls-ca other.pem"},
		"creds file": {(*lab).operatorBroker, "--creds user.creds", "--token " + secret},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			l.write("token", secret+"\r\n")
			processes := []*process{c.start(l)}
			_, host, _ := strings.Cut(l.url, "://")
			right, wrong := strings.ReplaceAll(c.right, "HOST", host), strings.ReplaceAll(c.wrong, "HOST", host)
			for _, refused := range []*process{l.start("gapsweep worker " + wrong), l.coordinator(wrong)} {
				refused.exits(1).says("cannot log in to the broker at " + host)
				processes = append(processes, refused)
			}
			coordinator := l.coordinator(right)
			processes = append(processes, coordinator, l.start("gapsweep worker --slots 1 "+right))
			l.finish(coordinator)
			l.keepsSecret(processes)
		})
	}
}

func (l *lab) keepsSecret(processes []*process) {
	l.t.Helper()
	var written []string
	for _, p := range processes {
		written = append(written, p.stdout.String(), p.stderr.String())
	}
	must(l.t, fs.WalkDir(os.DirFS(l.path("out")), ".", func(name string, file fs.DirEntry, err error) error {
		if err == nil && !file.IsDir() {
			written = append(written, l.read("out/"+name))
		}
		return err
	}))
	for _, text := range written {
		if strings.Contains(text, secret) {
			l.t.Errorf("the secret is in:\n%s", text)
		}
	}
}

func (l *lab) tlsBroker() *process {
	l.writeCertificate("ca")
	l.writeCertificate("other")
	return l.broker("--tls-cert ca.pem --tls-key ca.key")
}

func (l *lab) writeCertificate(name string) {
	public, private, err := ed25519.GenerateKey(rand.Reader)
	must(l.t, err)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(l.t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	must(l.t, err)
	l.write(name+".pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
	l.write(name+".key", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
}

// operatorBroker starts a stock server that admits the holder of user.creds.
func (l *lab) operatorBroker() *process {
	newKey := func(prefix nkeys.PrefixByte) (nkeys.KeyPair, string) {
		pair, err := nkeys.CreatePair(prefix)
		must(l.t, err)
		public, err := pair.PublicKey()
		must(l.t, err)
		return pair, public
	}
	sign := func(claims jwt.Claims, signer nkeys.KeyPair) string {
		token, err := claims.Encode(signer)
		must(l.t, err)
		return token
	}
	operator, operatorID := newKey(nkeys.PrefixByteOperator)
	_, systemID := newKey(nkeys.PrefixByteAccount)
	account, accountID := newKey(nkeys.PrefixByteAccount)
	user, userID := newKey(nkeys.PrefixByteUser)
	accountClaims := jwt.NewAccountClaims(accountID)
	accountClaims.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: -1, MemoryStorage: -1, Streams: -1, Consumer: -1}
	seed, err := user.Seed()
	must(l.t, err)
	creds, err := jwt.FormatUserConfig(sign(jwt.NewUserClaims(userID), account), seed)
	must(l.t, err)
	l.write("user.creds", string(creds))
	l.write("stock.conf", fmt.Sprintf("listen: \"127.0.0.1:-1\"\njetstream { store_dir: store }\noperator: %q\nsystem_account: %s\n"+
		"resolver: MEMORY\nresolver_preload { %[2]s: %q, %s: %q }\n", sign(jwt.NewOperatorClaims(operatorID), operator),
		systemID, sign(jwt.NewAccountClaims(systemID), operator), accountID, sign(accountClaims, operator)))
	stock := l.start("nats-server stock.conf")
	l.url = "nats://" + stock.says(`client connections on (\S+)\n`)
	return stock
}
