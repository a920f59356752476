// Package browsertest shows pages to tests, in headless Chromium.
package browsertest

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// Tab is a tab of the browser.
type Tab struct {
	t       *testing.T
	ctx     context.Context
	address string

	lock   sync.Mutex
	faults []string
}

// Open shows a page. The test fails if the page logs anything, throws, or asks for any
// other resource. Without Chromium it is skipped, unless GAPSWEEP_TEST_TOOLS is set.
func Open(t *testing.T, address string) *Tab {
	t.Helper()
	program, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("GAPSWEEP_TEST_TOOLS") == "" {
		t.Skip("chromium is not installed")
	}
	tab := &Tab{t: t, address: address}
	tab.check(err)
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(program), chromedp.NoSandbox,
		// No name resolves, so that the browser's own services stay off the network too.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("disable-component-update", true))
	ctx, expire := context.WithTimeout(context.WithoutCancel(t.Context()), 4*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	tab.ctx = ctx
	t.Cleanup(func() {
		closeTab()
		quit()
		expire()
		tab.lock.Lock()
		defer tab.lock.Unlock()
		if len(tab.faults) > 0 {
			t.Errorf("the page is not quiet: %q", tab.faults)
		}
	})
	tab.check(chromedp.Listen(ctx, tab.hear))
	tab.Do(chromedp.EmulateViewport(1200, 900), chromedp.Navigate(address))
	return tab
}

func (tab *Tab) hear(event any) {
	tab.lock.Lock()
	defer tab.lock.Unlock()
	switch event := event.(type) {
	case *network.EventRequestWillBeSent:
		if url := event.Request.URL; url != tab.address && !strings.HasPrefix(url, "data:") && !strings.HasPrefix(url, "blob:") {
			tab.faults = append(tab.faults, "request for "+url)
		}
	case *runtime.EventExceptionThrown, *runtime.EventConsoleAPICalled, *log.EventEntryAdded:
		// The browser itself logs each try to reach a server that has ended.
		if details, _ := json.Marshal(event); !strings.Contains(string(details), "net::ERR_") {
			tab.faults = append(tab.faults, "console: "+string(details))
		}
	}
}

func (tab *Tab) check(err error) {
	tab.t.Helper()
	if err != nil {
		tab.t.Fatal(err)
	}
}

// Forgive drops the faults so far that hold a text, for a test that has caused them.
func (tab *Tab) Forgive(text string) {
	tab.lock.Lock()
	defer tab.lock.Unlock()
	tab.faults = slices.DeleteFunc(tab.faults, func(fault string) bool { return strings.Contains(fault, text) })
}

// Download clicks an element, and returns the path of the file of that name which the page then saves.
func (tab *Tab) Download(selector chromedp.CSS, name string) string {
	tab.t.Helper()
	dir := tab.t.TempDir()
	_, err := chromedp.Call(tab.ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: dir})
	tab.check(err)
	tab.Click(selector)
	path := filepath.Join(dir, name)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		if info, err := os.Stat(path); err == nil && info.Size() > 0 {
			return path
		} else if time.Now().After(deadline) {
			tab.t.Fatalf("the page did not save %s", name)
		}
	}
}

// Picture saves a screenshot of the whole page, if GAPSWEEP_TEST_PICTURES names a folder for it.
func (tab *Tab) Picture(name string) {
	tab.t.Helper()
	if dir := os.Getenv("GAPSWEEP_TEST_PICTURES"); dir != "" {
		picture, err := chromedp.Run(tab.ctx, chromedp.FullScreenshot(100))
		tab.check(err)
		tab.check(os.WriteFile(filepath.Join(dir, name+".png"), picture, 0o666))
	}
}

// Do runs some steps.
func (tab *Tab) Do(steps ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	tab.check(chromedp.Do(tab.ctx, steps...))
}

// Click clicks an element.
func (tab *Tab) Click(selector chromedp.CSS) {
	tab.t.Helper()
	tab.Do(chromedp.Click(selector))
}

// Value returns the value of a JavaScript expression, as text.
func (tab *Tab) Value(expression string) string {
	tab.t.Helper()
	got, err := chromedp.Run(tab.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	tab.check(err)
	return got
}

// Want checks the value of a JavaScript expression, as text.
func (tab *Tab) Want(expression, want string) {
	tab.t.Helper()
	if got := tab.Value(expression); got != want {
		tab.t.Errorf("%s = %q, want %q", expression, got, want)
	}
}

// Await is Want for a page that changes by itself. It waits for up to two minutes.
func (tab *Tab) Await(expression, want string) {
	tab.t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); tab.Value(expression) != want && time.Now().Before(deadline); {
		time.Sleep(50 * time.Millisecond)
	}
	tab.Want(expression, want)
}
