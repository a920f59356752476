package parcel

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Fatalf("got the error %v, want %q", err, want)
	}
}

func TestOnlyWhatATrustedKeySignedIsOpened(t *testing.T) {
	dir := t.TempDir()
	public, err := NewKey(filepath.Join(dir, "key"))
	wantError(t, err, "")
	other, err := NewKey(filepath.Join(dir, "other"))
	wantError(t, err, "")
	key, err := ReadKey(filepath.Join(dir, "key"))
	wantError(t, err, "")
	wantError(t, os.WriteFile(filepath.Join(dir, "solve"), []byte("harmless"), 0o700), "")
	build, _, err := builds.Source{Dir: dir, Command: []string{"./solve"}}.Scan(new(builds.Hasher))
	wantError(t, err, "")
	solvers := []Solver{{Solver: queue.Solver{Name: "mine"}, Source: build}}
	_, err = Seal(key, solvers, 7)
	wantError(t, err, "take 8B, and --solver-size-limit leaves room for 7B")
	sealed, err := Seal(key, solvers, 8)
	wantError(t, err, "")

	contents, err := Open(sealed.Label, []string{other, public})
	wantError(t, err, "")
	copies, err := contents.Unpack(sealed.Content, t.TempDir())
	wantError(t, err, "")
	wantError(t, copies[0].Check(new(builds.Hasher)), "")
	_, err = contents.Unpack([]byte("harmful!"), t.TempDir())
	wantError(t, err, "has changed")
	contents.Solvers[0].Name = "../mine"
	_, err = contents.Unpack(sealed.Content, t.TempDir())
	wantError(t, err, "solver name")

	for want, change := range map[string]func(*label){
		"not a --trust-key":  func(l *label) { l.Key = other },
		"changed on the way": func(l *label) { l.Contents = bytes.Replace(l.Contents, []byte("./solve"), []byte("reboot"), 1) },
		// A broker can have a key sign any text of its choice, if that key is also used to log in.
		"signature is false": func(l *label) { l.Signature, _ = key.Sign(l.Contents) },
	} {
		var l label
		wantError(t, json.Unmarshal(sealed.Label, &l), "")
		change(&l)
		changed, _ := json.Marshal(l)
		_, err := Open(changed, []string{public})
		wantError(t, err, want)
	}
	_, err = Open(sealed.Label, nil)
	wantError(t, err, "not a --trust-key")
}

func TestKeyFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "key")
	public, err := NewKey(path)
	wantError(t, err, "")
	_, err = NewKey(path)
	wantError(t, err, "never replaced")
	secret, _ := os.ReadFile(path)
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Error("the secret's mode is", info.Mode())
	}
	wantError(t, os.WriteFile(path+".txt", []byte("\ufeff"+public+" # Ada\r\n"), 0o600), "")
	keys, err := ReadTrusted([]string{public, path + PublicSuffix, path + ".txt"})
	if wantError(t, err, ""); strings.Join(keys, "") != strings.Repeat(public, 3) {
		t.Error("got", keys)
	}
	mistyped := public[:9] + map[bool]string{true: "B", false: "A"}[public[9] == 'A'] + public[10:]
	seed := strings.TrimSpace(string(secret))
	for given, want := range map[string]string{path: "a secret key", seed: "a secret key", mistyped: "mistyped", path + "x": "no such file"} {
		_, err := ReadTrusted([]string{given})
		if wantError(t, err, want); strings.Contains(err.Error(), seed) {
			t.Error("the secret is in", err)
		}
	}
	for given, want := range map[string]string{path + PublicSuffix: "holds no secret key", seed: "not the key itself"} {
		_, err := ReadKey(given)
		if wantError(t, err, want); strings.Contains(err.Error(), seed) {
			t.Error("the secret is in", err)
		}
	}
}
