package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/page/bundle"
	"github.com/gapsweep/gapsweep/internal/atomicfile"
)

const (
	pageSizeTarget  = 12e6
	pageReadyTarget = 2 * time.Second
	pageProofTarget = 3 * time.Second
	pageRounds      = 3
)

// benchPage opens gapsweep.html from disk in a new browser each round, and takes the median.
func benchPage(ctx context.Context, s *suite) error {
	dir, err := s.newFolder()
	if err != nil {
		return err
	}
	page := os.Getenv("GAPSWEEP_PAGE") // one that is built already
	if page == "" {
		page = filepath.Join(dir, "gapsweep.html")
		if err := atomicfile.Write(page, func(w io.Writer) error { return bundle.Write(ctx, w, "bench") }); err != nil {
			return err
		}
	}
	info, err := os.Stat(page)
	if err != nil {
		return err
	}
	files, err := saveStudentsChoices(dir)
	if err != nil {
		return err
	}
	var readies, proofs []time.Duration
	for range pageRounds {
		ready, proof, err := timePage(ctx, page, files)
		if err != nil {
			return err
		}
		readies, proofs = append(readies, ready), append(proofs, proof)
	}
	began := time.Now()
	if _, err := measure(ctx, s.binary, "solve", files[0], files[1], "--threads", "1"); err != nil {
		return err
	}
	command := time.Since(began)
	ready, proof := slices.Sorted(slices.Values(readies))[pageRounds/2], slices.Sorted(slices.Values(proofs))[pageRounds/2]
	s.printTable(
		row{work: "gapsweep.html; size", figure: fmt.Sprintf("%.1f MB", float64(info.Size())/1e6), target: "under 12 MB", met: info.Size() < pageSizeTarget},
		row{work: "gapsweep.html; from opening to ready", figure: fmt.Sprintf("%.2f s", ready.Seconds()), target: "2 s", met: ready <= pageReadyTarget},
		row{
			work: "gapsweep.html; 2,000 students with five choices, from adding the files to the proved plan", figure: fmt.Sprintf("%.2f s", proof.Seconds()),
			peer: fmt.Sprintf("the command, on one core: %.2f s", command.Seconds()), target: "3 s", met: proof <= pageProofTarget,
		})
	return nil
}

// saveStudentsChoices writes a form's export, in which some projects are three times as popular as others.
func saveStudentsChoices(dir string) ([]string, error) {
	const students, projects, choices, places = 2000, 400, 5, 6
	random := rand.New(rand.NewPCG(1, 1))
	responses, list := "Student,First choice,Second choice,Third choice,Fourth choice,Fifth choice\n", "Project,Places\n"
	for project := range projects {
		list += fmt.Sprintf("Project %d,%d\n", project+1, places)
	}
	for student := range students {
		chosen := []string{"Student " + strconv.Itoa(student+1)}
		for len(chosen) <= choices {
			project := random.IntN(projects)
			if name := "Project " + strconv.Itoa(project+1); random.IntN(3) <= project%3 && !slices.Contains(chosen, name) {
				chosen = append(chosen, name)
			}
		}
		responses += strings.Join(chosen, ",") + "\n"
	}
	files := []string{filepath.Join(dir, "responses.csv"), filepath.Join(dir, "projects.csv")}
	if err := os.WriteFile(files[0], []byte(responses), 0o666); err != nil {
		return nil, err
	}
	return files, os.WriteFile(files[1], []byte(list), 0o666)
}

func timePage(ctx context.Context, page string, files []string) (ready, proof time.Duration, err error) {
	program, err := exec.LookPath("chromium")
	if err != nil {
		return 0, 0, err
	}
	ctx, expire := context.WithTimeout(ctx, time.Minute)
	defer expire()
	ctx, quit := chromedp.NewExecAllocator(ctx, append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(program), chromedp.NoSandbox,
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.Flag("disable-component-update", true))...)
	defer quit()
	ctx, closeTab := chromedp.NewContext(ctx)
	defer closeTab()
	// until does a step, and waits for a condition on the page.
	until := func(step chromedp.Action[chromedp.Void], condition string) {
		if err == nil {
			err = chromedp.Do(ctx, step)
		}
		for holds := false; err == nil && !holds; time.Sleep(20 * time.Millisecond) {
			holds, err = chromedp.Run(ctx, chromedp.Evaluate[bool](condition))
		}
	}
	until(chromedp.Navigate("about:blank"), "true")
	time.Sleep(time.Second) // the browser is still starting its own services
	began := time.Now()
	until(chromedp.Navigate("file://"+page), `"ready" in document.body.dataset`)
	ready, began = time.Since(began), time.Now()
	until(chromedp.SetUploadFiles(chromedp.CSS("#choose"), files), `document.querySelector("#solve").ariaDisabled == "false"`)
	until(chromedp.Click(chromedp.CSS("#solve")), `document.querySelector("#verdict").textContent.includes("proved to be the best")`)
	return ready, time.Since(began), err
}
