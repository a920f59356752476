package report

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestATestWithNoChanceSaysSo(t *testing.T) {
	s := grid(10, 3, 6).analyze(t)
	_, support := s.Finding()
	wantText(t, support, "All 153 paired tests had no chance", "at least 13 instances", "had at most 10", "With --baseline it would need 10")
	wantNoText(t, support, "not significantly different")

	_, support = grid(13, 3, 6).analyze(t).Finding()
	wantText(t, support, "significantly better than all the others")
	wantNoText(t, support, "no chance")
}

func TestOfAVeryLargeFieldOnlyTheLeaderIsTested(t *testing.T) {
	s := grid(2, 3, 40).analyze(t)
	if len(s.Pairs) != 119 || s.Tests != 120*119/2 || s.InstancesNeeded() != 19 {
		t.Errorf("%d of %d pairs, which need %d instances", len(s.Pairs), s.Tests, s.InstancesNeeded())
	}
}

func TestTiesLeaveATestNoChance(t *testing.T) {
	r := sweep(12)
	for k, in := range r.instances {
		r.solved(in.Name, "first", 1000)
		r.solved(in.Name, "nearly", 1000-float64(k/9))
	}
	out, printed := export(t, r.save(t))
	wantText(t, printed, "1 of the 15 paired tests (first against nearly) had no chance", "had at most 3")
	wantText(t, read(t, out, "tables", "pairs.md"), "| first | nearly | 3 | 9 | 0 |", "| 0.2500 | 0.2500 | no chance |")
}

func TestOnlyTheBaselineIsTestedAgainst(t *testing.T) {
	out, printed := exportView(t, View{Baseline: "anneal[moves=20 cooling=0.10]"}, grid(10, 3, 6).save(t))
	wantText(t, printed, "the baseline anneal[cooling=0.1 moves=20] is significantly better than anneal[cooling=0.3 moves=10],", "significantly worse than")
	wantNoText(t, printed, "no chance")
	// 17 · 2⁻⁹
	if pairs := read(t, out, "tables", "pairs.md"); strings.Count(pairs, " 0.0332 |") != 17 || strings.Count(pairs, "\n|") != 18 {
		t.Errorf("want 17 tests:\n%s", pairs)
	}
	wantText(t, read(t, out, "tables", "ranking.md"), "| better |", "| baseline |", "| worse |")
}

func TestAlgorithmsAreChosenByName(t *testing.T) {
	r := sweep(2)
	r.addGrid("anneal", 2, 2)
	dir := r.save(t)
	out, printed := exportView(t, View{Algorithms: []string{"anneal[moves=20]", "naive"}, Baseline: "mine"}, dir)
	wantText(t, read(t, out, "tables", "by-size.md"), `| anneal\[cooling=0.1 moves=20\] | anneal\[cooling=0.2 moves=20\] | naive | mine |`)
	wantText(t, printed, "only 4 of the 9 algorithms")
	wantNoText(t, printed+read(t, out, "results.csv"), "unfinished", "moves=10", "polish")
	for want, view := range map[string]View{
		`--algorithms: unknown algorithm "aneal": did you mean "anneal"?`: {Algorithms: []string{"aneal"}},
		`unknown algorithm "anneal[moves=30]"`:                            {Algorithms: []string{"anneal[moves=30]"}},
		"stands for 4 algorithms":                                         {Baseline: "anneal"},
		"is not ranked":                                                   {Baseline: "my-bound"},
	} {
		if err := Export(t.Context(), []string{dir}, out, view, io.Discard); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error with %q", err, want)
		}
	}
}

func TestANarrowViewMayStillListEveryResult(t *testing.T) {
	view := View{Algorithms: []string{"anneal[moves=10]"}, Instances: func(name string) bool { return name == "i2" }, ListAll: true}
	out, _ := exportView(t, view, grid(2, 1, 2).save(t))
	wantColumns(t, out, "results.csv", "instance,moves", "i1,10", "i1,20", "i2,10", "i2,20")
	wantColumns(t, out, "summary.csv", "tasks,mean", "1,0.91")
}

func TestUnlikeRunsStandSideBySide(t *testing.T) {
	parent := t.TempDir()
	folder := func(name, instance string, limit float64, hash string) string {
		r := newRun(gap.Max)
		r.manifest.Settings.TimeLimitSeconds = limit
		r.instance(instance, 100, 100)
		r.solved(instance, "mine", limit).SolverHash = hash
		r.solved(instance, "naive", 50)
		dir := filepath.Join(parent, name)
		check(t, os.CopyFS(dir, os.DirFS(r.save(t))))
		return dir
	}
	short, long, large := folder("short", "x", 1, "old"), folder("long", "x", 10, "old"), folder("large", "y", 10, "old")
	for want, dirs := range map[string][]string{
		"mine@short mine@long naive@short naive@long":                      {short, long},
		"mine naive mine naive":                                            {short, large},
		"mine@short mine@long naive@short naive@long mine@long naive@long": {short, long, large},
		"mine@a/run mine@b/run naive":                                      {folder("a/run", "x", 1, "old"), folder("b/run", "x", 1, "new")},
	} {
		out, printed := export(t, dirs...)
		if strings.Contains(want, "@a/run") {
			wantText(t, printed, "different builds stand side by side, as @a/run and @b/run.")
		}
		wantColumns(t, out, "results.csv", "algorithm", strings.Fields(want)...)
	}
	out, _ := exportView(t, View{Labels: []string{"1s", "10s"}, Algorithms: []string{"mine", "naive@10s"}, Baseline: "mine@1s"}, short, long)
	wantColumns(t, out, "summary.csv", "algorithm,mean", "naive@10s,0.5", "mine@10s,0.1", "mine@1s,0.01")
	_, printed := exportView(t, View{Labels: []string{"one", "one"}}, large, folder("edited", "x", 10, "new"))
	wantText(t, printed, "Different builds are averaged under one name: mine.")
}
