//go:build page

package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/xuri/excelize/v2"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/page/bundle"
)

const (
	costs    = "job,machine,cost,hours\nShaft,Lathe,4,5\nShaft,Mill,7,5\nGear,Lathe,3,5\nGear,Mill,9,5\nBolt,Lathe,1,5\nBolt,Mill,2,5\n"
	machines = "machine,capacity\nLathe,10\nMill,10\n"
)

func TestEachExampleEndsInTheCommandsWorkbook(t *testing.T) {
	examples, err := bundle.Examples(examplesDir)
	if err != nil || len(examples) < 6 {
		t.Fatalf("%d examples, %v", len(examples), err)
	}
	p := open(t)
	p.Picture("empty")
	for _, example := range examples {
		for name, content := range example.Contents {
			p.save(name, string(content))
		}
		p.press(chromedp.CSS("#example-" + example.Folder))
		p.press("#solve")
		p.Picture(example.Folder)
		objective := p.agrees()
		sheets := func(path string) (rows []string) {
			book, err := excelize.OpenFile(path)
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = book.Close() }() // only read
			own, _ := book.GetRows("your table")
			summary, _ := book.GetRows("summary")
			if !slices.ContainsFunc(summary, func(row []string) bool { return row[0] == "objective" && sameNumber(row[1], objective) }) {
				t.Errorf("%s lacks the objective %s: %q", path, objective, summary)
			}
			return append(book.GetSheetList(), fmt.Sprint(own[0], len(own)))
		}
		if got, want := sheets(p.Download("#save-xlsx", "plan.xlsx")), sheets(filepath.Join(p.dir, "plan.xlsx")); !slices.Equal(got, want) {
			t.Errorf("%s: the page's workbook has %q, and the command's %q", example.Folder, got, want)
		}
	}
}

func sameNumber(a, b string) bool {
	x, err := strconv.ParseFloat(a, 64)
	y, _ := strconv.ParseFloat(b, 64)
	return err == nil && x == y
}

func TestAskPinAndAddRulesByKeyboard(t *testing.T) {
	p := open(t)
	p.Do(chromedp.EmulateViewport(360, 700))
	p.add("costs.csv", costs, "machines.csv", machines)
	keys := func(start chromedp.CSS, typed string) {
		p.Do(chromedp.Focus(start), chromedp.KeyEvent(typed))
		p.settle()
	}
	keys("#solve", kb.Enter)
	p.Want("document.activeElement.id", "plan-title")
	p.wantIn("#table-plan", "Shaft Lathe 4", "Bolt Mill 2")
	p.wantIn("#table-loads", "Lathe 2 10 10 100%")

	keys("#job", "Gear\tMill"+kb.Enter)
	p.wantIn("#why", `"Bolt"`, "5")
	keys("#machine", "\t\t"+kb.Enter)
	p.wantIn("#changes", "2 jobs moved")
	if objective := p.agrees(); objective != "14" {
		t.Errorf("with the pin, the objective is %s", objective)
	}
	p.Picture("narrow")
	p.Want("document.documentElement.scrollWidth <= innerWidth", "true")

	p.fill("#machine", "Mil")
	p.press("#pin")
	p.wantIn("#why", `did you mean "Mill"?`)

	keys("#limit", "jobs per machine <= 1"+kb.Enter)
	keys("#solve", " ")
	p.wantIn("#plan", "No plan can keep all the rules", "jobs per machine <= 1")
	p.Picture("no-plan")
	keys("#flags button", kb.Enter) // the pin
	keys("#goal", "\t"+kb.Enter)
	p.fill("#goal", "objective")
	p.press("#add-goal button")
	p.press("#solve")
	p.wantIn("#command", "--goals assigned,objective")
	p.wantIn("#table-left-out", "1 row")
	p.agrees()
}

func TestPasteAnswerAndCorrect(t *testing.T) {
	p := open(t)
	p.Click("summary")
	p.fill("#cells", "Order\tStation\tZorp\tHours\nA\tX\t1\t5\nA\tY\t9\t5\nB\tX\t2\t5\nB\tY\t4\t5\n")
	p.press("#paste button")
	p.Picture("question")
	p.wantIn("#doubt", "One question", `The column "Zorp" is the weight`)
	p.fill(p.role("Zorp"), "value")
	p.fill(p.role("Hours"), "weight")
	p.wantIn("#fault", "capacit")
	p.Do(chromedp.SendKeys(chromedp.CSS("#answers input"), "5"+kb.Enter))
	p.settle()
	p.wantIn("#notes", "the problem max is assumed")
	p.fill("#problem", "min")
	p.press("#solve")
	p.wantIn("#command", "--column Zorp=value --column Hours=weight --capacity 5 --problem min")
	for selector, name := range map[chromedp.CSS]string{"#files button": "pasted-1.tsv", "#save-layout": "layout.yaml"} {
		if err := os.Rename(p.Download(selector, name), filepath.Join(p.dir, name)); err != nil {
			t.Fatal(err)
		}
	}
	if objective := p.agrees(); objective != "5" || !strings.Contains(p.shell("gapsweep solve pasted-1.tsv --layout layout.yaml --json"), `"objective":5,`) {
		t.Errorf("the objective is %s, or the layout gives another", objective)
	}

	// No flag can name one of two columns with the same header, so the page writes a layout.
	p.press("#clear")
	p.Value(fmt.Sprintf(`(() => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([%q], "costs.csv"));
		dataTransfer.items.add(new File([%q], "machines.csv"));
		document.querySelector("h1").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
	})()`, costs, "machine,capacity,cost\nLathe,15,100\nMill,15,1\n"))
	p.settle()
	p.fill(p.role("cost"), "ignore")
	p.wantIn("#command", "--layout layout.yaml")
	p.press("#solve")
	p.Want(text("#summary .is-objective"), "8")
}

func TestNamesStayText(t *testing.T) {
	const markup = `<img src=x onerror=alert(1)><b>'$(id)`
	p := open(t)
	rename := strings.NewReplacer("Gear", markup, "Mill", "</script>=1+1", "hours", "hours,"+markup, ",5\n", ",5,<i>x\n")
	p.add("-"+markup+".csv", rename.Replace(costs), "machines.csv", rename.Replace(machines))
	p.press("#solve")
	p.fill("#job", markup)
	p.fill("#machine", "</script>=1+1")
	p.press("#ask button")
	p.wantIn("#why", markup)
	p.press("#pin")
	p.wantIn("#table-plan", markup+" </script>=1+1 9")
	p.wantIn("#parts", markup)
	p.Want(`document.querySelectorAll("img, b, i").length`, "0")
	p.Picture("markup")
	p.agrees()
}

func TestBadFilesGetAClearMessage(t *testing.T) {
	p := open(t)
	for content, message := range map[string]string{
		"":                           "the file is empty",
		"\x89PNG\r\n\x1a\n\x00\x00":  "it is not text",
		"PK\x03\x04 and then no zip": "workbook",
		"\xd0\xcf\x11\xe0 an old":    "xlsx",
		strings.Replace(costs, "Mill,9", "Mill,#REF!", 1) + "\n" + machines: "line 5",
	} {
		p.add("table.csv", content)
		p.wantIn("#fault", "table.csv", message)
		p.Want(`document.querySelector("#solve").ariaDisabled`, "true")
	}
	p.press("#clear")
	huge := p.save("huge.csv", costs)
	if err := os.Truncate(huge, 60e6); err != nil {
		t.Fatal(err)
	}
	p.Do(chromedp.SetUploadFiles(chromedp.CSS("#choose"), []string{huge}))
	p.Await(text("#refused"), "huge.csv is too large: it has 60 MB, and this page takes 50 MB in all. The command gapsweep takes more.")
	p.add("costs.csv", costs, "machines.csv", machines)
	p.press("#solve")
	p.agrees()
}

func TestASolveShowsProgressAndStops(t *testing.T) {
	p := open(t)
	p.shell("gapsweep generate --type d --machines 20 --jobs 400 --out made && mv made/* hard.txt")
	hard, err := os.ReadFile(filepath.Join(p.dir, "hard.txt"))
	if err != nil {
		t.Fatal(err)
	}
	p.add("hard.txt", string(hard))
	p.fill("#problem", "min")
	p.fill("#time-limit", "1h")
	p.Click("#solve")
	p.Await(`/incumbent \d+ +bound \d+/.test(`+text("#progress")+`)`, "true")
	p.Picture("solving")
	p.Do(chromedp.KeyEvent(kb.Escape))
	p.settle()
	p.wantIn("#plan", "a better one may exist", "stopped before it finished")

	p.Value(`setFlag({name: "--time-limit", value: "2s"})`)
	p.press("#solve")
	p.wantIn("#summary", "stopped before it finished")
}

func TestAPlanToStartFrom(t *testing.T) {
	p := open(t)
	p.add("costs.csv", costs, "machines.csv", machines, "yesterday.csv", "job,machine\nShaft,Mill\nGear,Mill\nBolt,Lathe\n")
	p.fill("#files li:last-child select", "--start")
	p.fill("#option", "--move-cost")
	p.fill("#option-value", "5")
	p.press("#add-option button")
	p.press("#solve")
	p.wantIn("#table-moves", "Gear Mill Lathe", "1 row")
	p.agrees()
	help := p.shell("gapsweep solve --help")
	for name := range strings.SplitSeq(p.Value(`[...document.querySelector("#option").options].map(option => option.value)`), ",") {
		if !strings.Contains(help, name+" ") {
			t.Errorf("the page offers %s, which the command lacks", name)
		}
	}
}

func TestThePageCannotReachAServer(t *testing.T) {
	var reached atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached.Add(1) }))
	defer server.Close()
	p := open(t)
	p.Value(fmt.Sprintf(`(() => {
		const address = %q, refused = () => document.body.dataset.refused = 1 + Number(document.body.dataset.refused ?? 0);
		fetch(address, {mode: "no-cors"}).catch(refused);
		Object.assign(new Image(), {onerror: refused, src: address});
		const script = "fetch('" + address + "', {mode: 'no-cors'}).catch(() => postMessage(0))";
		new Worker(URL.createObjectURL(new Blob([script]))).onmessage = refused;
	})()`, server.URL))
	p.Await("document.body.dataset.refused", "3")
	if p.Forgive(server.URL); reached.Load() > 0 {
		t.Errorf("the server got %d requests", reached.Load())
	}
}
