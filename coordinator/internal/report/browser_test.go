package report

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/gapsweep/gapsweep/internal/browsertest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// openPage shows a run's report.html.
func openPage(t *testing.T, r *run) *browsertest.Tab {
	t.Helper()
	dir, _ := r.write(t)
	return browsertest.Open(t, "file://"+filepath.Join(dir, "report.html"))
}

const position = `document.getElementById("position").textContent`

// column is an expression for the visible cells of a column of the results, counted from 1.
func column(number string) string {
	return `[...document.querySelectorAll("#listing td:nth-child(` + number + `)")].map(cell => cell.textContent)`
}

func TestPageSortsFiltersAndPages(t *testing.T) {
	b := openPage(t, sweep(12))
	b.Want(`document.querySelector("h1").textContent.split(",")[0]`, "mine ranks first")
	b.Want(`document.querySelectorAll("figure svg").length`, "8")
	b.Want(position, "1–25 of 60")
	b.Click("#next")
	b.Click("#next")
	b.Want(position, "51–60 of 60")
	b.Want(`document.getElementById("next").disabled`, "true")

	b.Click("#listing th:nth-child(5) button")
	b.Want(column("2")+".slice(0, 12)", strings.Repeat("naive,", 11)+"local-search")
	b.Want(column("5")+".every((alpha, k, all) => k == 0 || +all[k-1] <= +alpha)", "true")
	b.Click("#listing th:nth-child(5) button")
	b.Want(column("2")+".slice(0, 13)", strings.Repeat("mine,", 12)+"naive+polish")

	b.Do(chromedp.SendKeys(chromedp.CSS("#algorithm"), "mine"))
	b.Click("#listing th:nth-child(1) button")
	b.Want(column("1"), "i1,i2,i3,i4,i5,i6,i7,i8,i9,i10,i11,i12")
	b.Do(chromedp.SendKeys(chromedp.CSS("#search"), "I1 feas"))
	b.Want(column("1"), "i1,i10,i11,i12")
	b.Do(chromedp.SendKeys(chromedp.CSS("#status"), "crashed"))
	b.Want(position, "No result matches.")
}

func TestPageShowsNamesAsTextAndFitsAPhone(t *testing.T) {
	r := hostileRun()
	r.result(strings.Repeat("w", 300), strings.Repeat("m", 300), gap.StatusError, 0).Message = strings.Repeat("x", 3000)
	r.results[0].Logs = []string{"logs/a b#1.stdout", "logs/a b#1.stderr", "javascript:alert(1)", "logs/../run.json"}
	b := openPage(t, r)
	b.Want(`[...document.querySelectorAll("#listing a, #failures a")].map(a => a.text + " " + a.getAttribute("href"))`,
		strings.Repeat(",stdout logs/a%20b%231.stdout,stderr logs/a%20b%231.stderr", 2)[1:])
	b.Want(`document.querySelectorAll("b").length`, "0")
	b.Do(chromedp.SendKeys(chromedp.CSS("#search"), "</script>"))
	b.Want(column("2")+"[0]", hostile)
	b.Do(chromedp.EmulateViewport(320, 640, chromedp.EmulateMobile))
	b.Want(`[document.documentElement.scrollWidth, window.innerWidth]`, "320,320")
}

func TestPageOfARunWithoutResults(t *testing.T) {
	b := openPage(t, newRun(gap.Max))
	b.Want(`document.querySelector("h1").textContent`, "There are no results yet.")
	b.Want(position, "No result matches.")
}
