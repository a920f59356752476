package report

import (
	"context"
	"errors"
	"fmt"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestReferenceComesFromTheMostTrustedPlace(t *testing.T) {
	r := newRun(gap.Max)
	r.instance("user-optimal", 100, 100)
	r.instance("user-best", 100, 130)
	r.reference("user-best", gap.StatusOptimal, 125)
	r.instance("proved").Bound = new(300.0)
	r.reference("proved", gap.StatusOptimal, 200)
	r.reference("proved", gap.StatusBound, 210)
	r.instance("bounded")
	r.reference("bounded", gap.StatusBound, 125)
	r.reference("bounded", gap.StatusBound, 140)
	r.reference("bounded", gap.StatusTimeout, 0)
	r.instance("own-bound")
	r.instance("none")
	for _, in := range r.instances[:5] {
		r.solved(in.Name, "a", 50).Bound = new(80.0)
	}
	r.result("own-bound", "b", gap.StatusInvalid, 0).Bound = new(10.0)
	r.solved("own-bound", "c", 40).Bound = new(90.0)
	r.solved("none", "a", 50)
	dir, printed := r.write(t)
	wantColumns(t, dir, "results.csv", "instance,reference,reference_kind,alpha",
		"user-optimal,100,optimal,0.5", "user-best,100,best-known,0.5", "proved,200,optimal,0.25", "bounded,125,bound,0.4",
		"own-bound,80,bound,0.625", "own-bound,80,bound,", "own-bound,80,bound,0.5", "none,,,")
	wantText(t, printed, "reference: 2 optimal, 1 best-known, 2 bound", "α is against a bound on 2 instances", "α is left empty for 1 solution")
	wantText(t, read(t, dir, "alpha.svg"), "2 optimal, 1 best-known, 2 bound")
	wantText(t, read(t, dir, "report.html"), "α is against a bound on 2 instances")
}

func TestCertifiedOptimaAreToldFromClaimedOnes(t *testing.T) {
	claimed, r := newRun(gap.Max), newRun(gap.Max)
	certify := func(instance string, status gap.Status, value float64) {
		r.reference(instance, status, value)
		r.references[len(r.references)-1].Algorithm = runfolder.CertifyingAlgorithm
	}
	for name, table := range map[string][]float64{"agrees": {100, 100}, "behind": {90}, "too-good": {110}, "too-low": {90, 90}} {
		r.instance(name, table...)
		certify(name, gap.StatusOptimal, 100)
	}
	slices.SortFunc(r.instances, func(a, b runfolder.Instance) int { return strings.Compare(a.Name, b.Name) })
	r.instance("stopped")
	r.reference("stopped", gap.StatusOptimal, 100)
	certify("stopped", gap.StatusFeasible, 100)
	for _, in := range r.instances {
		r.solved(in.Name, "a", 50)
	}
	dir, printed := r.write(t)
	wantColumns(t, dir, "results.csv", "instance,reference,reference_kind",
		"agrees,100,certified", "behind,100,certified", "too-good,100,certified", "too-low,100,certified", "stopped,100,optimal")
	wantColumns(t, dir, "summary.csv", "reference_kind", "certified+optimal")
	const scope = "reference: 4 certified, 1 optimal"
	for _, text := range []string{printed, read(t, dir, "report.html")} {
		wantText(t, text, scope, "refutes the --reference table on 2 instances", "not certified on 1 instance")
	}
	wantText(t, read(t, dir, "alpha.svg"), scope)

	claimed.instance("behind", 95, 95)
	claimed.solved("behind", "b", 60)
	claimedDir, printed := claimed.write(t)
	if strings.Contains(printed, "certif") {
		t.Errorf("a run without certificates speaks of them:\n%s", printed)
	}
	for _, dirs := range [][]string{{dir, claimedDir}, {claimedDir, dir}} {
		merged, printed := export(t, dirs...)
		wantText(t, printed, scope, "refutes the --reference table on 3 instances")
		wantText(t, read(t, merged, "tables", "ranking.md"), scope)
	}
}

func TestSeedsAreAveragedFirstAndFailuresCountAsZero(t *testing.T) {
	r := newRun(gap.Max)
	r.instance("x", 100, 100)
	r.instance("y", 100, 100)
	r.solved("x", "a", 90).Seed = new(int64(1))
	r.solved("x", "a", 60).Seed = new(int64(2))
	r.result("x", "a", gap.StatusTimeout, 0).Seed = new(int64(3))
	r.solved("y", "a", 100).Seed = new(int64(1))
	r.result("x", "b", gap.StatusCrashed, 0).Message = "out of luck"
	dir, printed := r.write(t)
	wantColumns(t, dir, "summary.csv", "algorithm,rank,instances,tasks,failed,min,q1,median,mean,mean_without_failures,cpu_seconds_total",
		"a,1,2,4,1,0.5,0.625,0.75,0.75,0.875,2", "b,2,1,1,1,0,0,0,0,,0.5")
	// √((11/3 + 0.01)(0.5 + 0.01)) − 0.01, and the time limit
	wantColumns(t, dir, "summary.csv", "cpu_seconds_shifted_geomean", "1.3593429081", "10")
	wantColumns(t, dir, "results.csv", "seed,status,alpha", "1,feasible,0.9", "2,feasible,0.6", "3,timeout,", ",crashed,", "1,feasible,1")
	wantText(t, printed, "2 tasks failed", "use the 1 instance in common")
	wantText(t, read(t, dir, "report.html"), "b: crashed", "out of luck")
}

func TestRelaxedResultsAndBoundsStayOutOfTheRanking(t *testing.T) {
	r := newRun(gap.Min)
	for k, name := range []string{"x", "y"} {
		r.instance(name)
		r.reference(name, gap.StatusBound, 90)
		r.reference(name, gap.StatusBound, 100)
		r.result(name, "rounding", gap.StatusRelaxed, 80).LoadRatio = 1.25 - 0.1*float64(k)
		r.result(name, "lower", gap.StatusBound, 80)
		r.solved(name, "greedy", 125)
	}
	dir, printed := r.write(t)
	wantColumns(t, dir, "summary.csv", "algorithm,class,rank,failed,relaxed,mean,worst_load_ratio",
		"greedy,ranked,1,0,0,0.8,", "rounding,relaxed,,0,2,1.25,1.25", "lower,bound,,0,0,1.25,")
	wantText(t, printed, "α = reference / objective", "Over capacity, so not ranked", "rounding 2 0 2 1.250", "Bounds, not ranked")
	if svg := read(t, dir, "alpha.svg"); strings.Contains(svg, "rounding") || strings.Contains(svg, "lower") || strings.Contains(printed, "is wrong") {
		t.Error("an unranked algorithm is taken for a feasible one")
	}
}

func TestNobodyFailsOnAnInstanceWithoutASolution(t *testing.T) {
	r := newRun(gap.Min)
	r.instance("x")
	r.reference("x", gap.StatusBound, 10)
	r.result("x", "prover", gap.StatusInfeasible, 0)
	r.result("x", "greedy", gap.StatusUnknown, 0)
	r.instance("y", 10, 10)
	r.solved("y", "prover", 10)
	r.result("y", "greedy", gap.StatusUnknown, 0)
	dir, printed := r.write(t)
	wantColumns(t, dir, "summary.csv", "algorithm,failed,count,mean", "prover,0,1,1", "greedy,1,1,0")
	wantText(t, printed, "1 instance proved to have no solution")
}

func TestPolishedRowsFollowTheirAlgorithm(t *testing.T) {
	dir, printed := sweep(12).write(t)
	wantColumns(t, dir, "summary.csv", "algorithm,rank", "mine,1", "local-search,3", "naive,4", "naive+polish,2", "my-bound,")
	wantText(t, printed, "mine ranks first", "significantly better than all the others")
	if dashed := strings.Count(read(t, dir, "alpha.svg"), "stroke-dasharray"); dashed < 2 {
		t.Errorf("%d dashed lines, want local search's guarantee and its key", dashed)
	}
	wantText(t, read(t, dir, "report.html"), "<td>2–4</td>", "<td>none</td>")
	_, err := png.Decode(strings.NewReader(read(t, dir, "alpha.png")))
	check(t, err)
}

func TestFindingFollowsTheTests(t *testing.T) {
	r := newRun(gap.Max)
	for k := range 20 {
		name := fmt.Sprint(k)
		r.instance(name, 100, 100)
		r.solved(name, "steady", 90)
		r.solved(name, "noisy", float64(92-5*(k%2)))
		r.solved(name, "brittle", 91)
		for seed := range int64(3) {
			// The mean of three 0.9s is not 0.9 in floating point.
			r.solved(name, "twin", 90).Seed = new(seed)
		}
	}
	r.results[2].Status, r.results[2].Objective = gap.StatusCrashed, nil
	out, printed := export(t, r.save(t))
	wantText(t, printed, "steady and twin share first place",
		"not significantly different from noisy; despite its mean, significantly worse than brittle")
	wantText(t, read(t, out, "tables", "pairs.md"), "| steady | twin | 0 | 20 | 0 | 0.0000 |", "| steady | brittle | 1 | 0 | 19 |")
}

func TestALeaderIsNotSaidToBeatItsEqual(t *testing.T) {
	r := sweep(12)
	for _, in := range r.instances {
		r.solved(in.Name, "first", 1000)
		r.solved(in.Name, "equal", 1000)
	}
	_, support := r.analyze(t).Finding()
	wantText(t, support, "first is significantly better than mine, naive+polish, local-search and naive (")
}

func TestABeatenReferenceIsReportedLoudly(t *testing.T) {
	r := newRun(gap.Max)
	r.instance("x", 100, 100)
	r.instance("y", 100)
	r.solved("x", "a", 101)
	r.solved("y", "a", 101)
	_, printed := r.write(t)
	wantText(t, printed, "The reference is wrong: an optimum or a bound is beaten by 1 checked", "A best known value is beaten by 1 checked")
}

func TestUnfinishedRunsAreReportedAsSuch(t *testing.T) {
	for _, lines := range []int{0, 1, 7} {
		dir := sweep(4).save(t)
		journal := strings.SplitAfter(read(t, dir, runfolder.ResultsFile), "\n")
		torn := strings.Join(journal[:lines], "") + journal[lines][:30]
		check(t, os.WriteFile(filepath.Join(dir, runfolder.ResultsFile), []byte(torn), 0o600))
		out, printed := export(t, dir)
		wantText(t, printed, fmt.Sprintf("unfinished: it has %d of 20 results", lines), "incomplete last line")
		if rows := strings.Count(read(t, out, "results.csv"), "\n") - 1; rows != lines || read(t, dir, runfolder.ResultsFile) != torn {
			t.Errorf("%d whole lines gave %d rows, or the journal changed", lines, rows)
		}
	}
}

func TestAnInterruptedReportKeepsTheEarlierOne(t *testing.T) {
	dir, _ := sweep(3).write(t)
	before := read(t, dir, "results.csv")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ctx, dir, io.Discard); !errors.Is(err, context.Canceled) || read(t, dir, "results.csv") != before {
		t.Errorf("got %v, or results.csv changed", err)
	}
}

func TestALargeRunGivesASmallPage(t *testing.T) {
	r := newRun(gap.Max)
	padding := strings.Repeat("<", 80)
	for k := range 11_000 {
		name := fmt.Sprint(k, padding)
		in := r.instance(name, 100, 100)
		in.Family, in.Jobs = name, k+1
		r.solved(name, "a", float64(k%100))
		r.result(name, "b", gap.StatusError, 0).Message = name
	}
	dir, _ := r.write(t)
	html := read(t, dir, "report.html")
	if len(html) > 8<<20 {
		t.Errorf("report.html has %d bytes", len(html))
	}
	wantText(t, html, "of the 22,000 results", "10,981 other families", "8192–16383 jobs", "in 10,900 tasks")
	wantColumns(t, dir, "summary.csv", "tasks,mean", "11000,0.495", "11000,0")
}

// BenchmarkWrite is the cost that a sweep of the paper's size pays at its end.
func BenchmarkWrite(b *testing.B) {
	dir := sweep(60).save(b)
	for b.Loop() {
		check(b, Write(b.Context(), dir, io.Discard))
	}
}
