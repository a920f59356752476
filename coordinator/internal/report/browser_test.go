package report

import (
	"context"
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// browser is a tab of headless Chromium.
type browser struct {
	t   *testing.T
	ctx context.Context
}

// openPage shows a run's report.html. The test fails if the page logs anything, throws,
// or asks for any other resource.
func openPage(t *testing.T, r *run) browser {
	t.Helper()
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(tool(t, "chromium")), chromedp.NoSandbox,
		// No name resolves, so that the browser's own services stay off the network too.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.Flag("disable-component-update", true))
	dir, _ := r.write(t)
	address := "file://" + filepath.Join(dir, "report.html")
	ctx, expire := context.WithTimeout(context.WithoutCancel(t.Context()), 4*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	var lock sync.Mutex
	var faults []string
	t.Cleanup(func() {
		closeTab()
		quit()
		expire()
		lock.Lock()
		defer lock.Unlock()
		if len(faults) > 0 {
			t.Errorf("the page is not quiet: %q", faults)
		}
	})
	check(t, chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch event := event.(type) {
		case *network.EventRequestWillBeSent:
			if url := event.Request.URL; url != address && !strings.HasPrefix(url, "data:") {
				faults = append(faults, "request for "+url)
			}
		case *runtime.EventExceptionThrown, *runtime.EventConsoleAPICalled, *log.EventEntryAdded:
			details, _ := json.Marshal(event) // only for the message
			faults = append(faults, "console: "+string(details))
		}
	}))
	b := browser{t, ctx}
	b.do(chromedp.EmulateViewport(1200, 900), chromedp.Navigate(address))
	return b
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	check(b.t, chromedp.Do(b.ctx, steps...))
}

func (b browser) click(selector chromedp.CSS) {
	b.t.Helper()
	b.do(chromedp.Click(selector))
}

// want checks the value of a JavaScript expression, as text.
func (b browser) want(expression, want string) {
	b.t.Helper()
	got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	check(b.t, err)
	if got != want {
		b.t.Errorf("%s = %q, want %q", expression, got, want)
	}
}

const position = `document.getElementById("position").textContent`

// column is an expression for the visible cells of a column of the results, counted from 1.
func column(number string) string {
	return `[...document.querySelectorAll("#listing td:nth-child(` + number + `)")].map(cell => cell.textContent)`
}

func TestPageSortsFiltersAndPages(t *testing.T) {
	b := openPage(t, sweep(12))
	b.want(`document.querySelector("h1").textContent.split(",")[0]`, "mine ranks first")
	b.want(`document.querySelectorAll("figure svg").length`, "7")
	b.want(position, "1–25 of 60")
	b.click("#next")
	b.click("#next")
	b.want(position, "51–60 of 60")
	b.want(`document.getElementById("next").disabled`, "true")

	b.click("#listing th:nth-child(5) button")
	b.want(column("2")+".slice(0, 12)", strings.Repeat("naive,", 11)+"local-search")
	b.want(column("5")+".every((alpha, k, all) => k == 0 || +all[k-1] <= +alpha)", "true")
	b.click("#listing th:nth-child(5) button")
	b.want(column("2")+".slice(0, 13)", strings.Repeat("mine,", 12)+"naive+polish")

	b.do(chromedp.SendKeys(chromedp.CSS("#algorithm"), "mine"))
	b.click("#listing th:nth-child(1) button")
	b.want(column("1"), "i1,i2,i3,i4,i5,i6,i7,i8,i9,i10,i11,i12")
	b.do(chromedp.SendKeys(chromedp.CSS("#search"), "I1 feas"))
	b.want(column("1"), "i1,i10,i11,i12")
	b.do(chromedp.SendKeys(chromedp.CSS("#status"), "crashed"))
	b.want(position, "No result matches.")
}

func TestPageShowsNamesAsTextAndFitsAPhone(t *testing.T) {
	r := hostileRun()
	r.result(strings.Repeat("w", 300), strings.Repeat("m", 300), gap.StatusError, 0).Message = strings.Repeat("x", 3000)
	b := openPage(t, r)
	b.want(`document.querySelectorAll("b").length`, "0")
	b.do(chromedp.SendKeys(chromedp.CSS("#search"), "</script>"))
	b.want(column("2")+"[0]", hostile)
	b.do(chromedp.EmulateViewport(320, 640, chromedp.EmulateMobile))
	b.want(`[document.documentElement.scrollWidth, window.innerWidth]`, "320,320")
}

func TestPageOfARunWithoutResults(t *testing.T) {
	b := openPage(t, newRun(gap.Max))
	b.want(`document.querySelector("h1").textContent`, "There are no results yet.")
	b.want(position, "No result matches.")
}
