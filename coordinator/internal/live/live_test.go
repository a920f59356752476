package live

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/gapsweep/gapsweep/internal/browsertest"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
)

const hostile = "</td><b>w</b><script>alert(1)</script>"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func appendLine(t *testing.T, dir, name, line string) {
	t.Helper()
	file, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	check(t, err)
	fmt.Fprintln(file, line)
	check(t, file.Close())
}

func listen(t *testing.T, address, dir string) *Server {
	t.Helper()
	server, err := Listen(t.Context(), address, dir)
	check(t, err)
	t.Cleanup(server.Close)
	return server
}

func text(selector string) string {
	return fmt.Sprintf("document.querySelector(%q)?.textContent", selector)
}

func TestPageFollowsASweepToItsEnd(t *testing.T) {
	dir := t.TempDir()
	server := listen(t, "0", dir)
	tab := browsertest.Open(t, server.URL())
	tab.Want(text("h1"), "Preparing the sweep")

	appendLine(t, dir, runfolder.ManifestFile, `{"format_version":1,"tasks":4,"settings":{"problem":"max"}}`)
	appendLine(t, dir, runfolder.InstancesFile, `{"instance":"x","best":200,"bound":200}`)
	var done atomic.Int64
	finish := func(fields string) {
		appendLine(t, dir, runfolder.ResultsFile, fmt.Sprintf(`{"instance":"x","problem":"max","worker":%q,%s}`, hostile, fields))
		done.Add(1)
	}
	finish(`"algorithm":"good","status":"feasible","objective":150`)
	server.Follow(Sweep{
		ID: "ours", Count: func() (int, int) { return int(done.Load()), 4 },
		Members: func() []queue.Member {
			return []queue.Member{{Presence: queue.Presence{Host: outcome.Host{Worker: hostile, Slots: 3}, Running: []queue.Running{
				{Sweep: "ours", Instance: "x", Algorithm: "slow", Elapsed: 5 * time.Second}, {Sweep: "another's", Instance: "private"},
			}}}}
		},
	})
	tab.Await(text("h1"), "1 of 4 tasks done (25%)")
	tab.Await(text("#so-far p"), "good has a mean α of 0.7500 on 1 instance.")
	tab.Want(text("#time")+`.includes("left, at the pace so far")`, "true")
	tab.Want(text("#connected tbody tr"), hostile+"311shared with another sweep")
	tab.Want(text("#running tbody")+".trim()", "xslow"+hostile+"5.00 s")

	finish(`"algorithm":"bad","status":"crashed","message":"<b>boom</b>"`)
	tab.Await(text("#failures pre"), "<b>boom</b>")
	tab.Await(`[document.title, document.querySelector("progress").value, document.querySelectorAll("b").length]`, "gapsweep: 2 of 4 tasks done (50%),2,0")
	tab.Do(chromedp.EmulateViewport(320, 640, chromedp.EmulateMobile))
	tab.Want(`[document.documentElement.scrollWidth, document.getElementById("silent").hidden]`, "320,true")

	server.Close()
	tab.Await(`document.getElementById("silent").hidden`, "false")
	tab.Want(text("h1"), "2 of 4 tasks done (50%)")
}

func TestServerIsReadOnlyAndLocal(t *testing.T) {
	server := listen(t, ":0", t.TempDir())
	if !strings.HasPrefix(server.URL(), "http://127.0.0.1:") {
		t.Errorf("without a host, it serves %s", server.URL())
	}
	server.Follow(Sweep{Count: func() (int, int) { return 0, 1 }, Members: func() []queue.Member { return nil }})
	for _, c := range []struct {
		method, path, host string
		status             int
		text               string
	}{
		{http.MethodGet, "", "localhost:8080", http.StatusOK, "No worker is connected."},
		{http.MethodGet, "", "[::1]", http.StatusOK, "0 of 1 task done"},
		{http.MethodGet, "", "elsewhere.example", http.StatusForbidden, "loopback"},
		{http.MethodPost, "", "", http.StatusMethodNotAllowed, ""},
		{http.MethodGet, runfolder.ManifestFile, "", http.StatusNotFound, ""},
	} {
		request, err := http.NewRequestWithContext(t.Context(), c.method, server.URL()+c.path, nil)
		check(t, err)
		request.Host = c.host
		response, err := http.DefaultClient.Do(request)
		check(t, err)
		body, err := io.ReadAll(response.Body)
		check(t, err)
		check(t, response.Body.Close())
		if response.StatusCode != c.status || !strings.Contains(string(body), c.text) {
			t.Errorf("%+v: got %s\n%s", c, response.Status, body)
		}
	}
	for _, address := range []string{server.address.String(), "no-port"} {
		if _, err := Listen(t.Context(), address, ""); err == nil || !strings.Contains(err.Error(), "--http") {
			t.Errorf("%s: got %v", address, err)
		}
	}
}
