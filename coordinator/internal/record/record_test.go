package record

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/coordinator/internal/reference"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

// A session is one coordinator's use of a folder. Its sweep has one instance, a reference
// task, and an algorithm with seeds. The zero value has two.
type session struct {
	settings    runfolder.Settings
	capacity    int64
	table       map[string]reference.Values
	retryFailed bool
	certify     bool
	// answers go to the missing tasks, in their order.
	answers []outcome.Outcome
}

// run returns the tasks that were missing at its start, and the first error or the verdict.
func (s session) run(t *testing.T, dir string) (missing string, err error) {
	t.Helper()
	in, err := gap.New(gap.Spec{Name: "shop", Values: [][]int64{{125, 50}}, Capacities: []int64{2 + s.capacity}, ValueDecimals: 1})
	must(t, err)
	instances, err := catalog.New()
	must(t, err)
	defer func() { must(t, instances.Close()) }()
	must(t, errors.Join(instances.Add(in, "shop"), instances.Seal()))
	s.settings.Problem, s.settings.Seeds = cmp.Or(s.settings.Problem, gap.Max), cmp.Or(s.settings.Seeds, 2)
	prover := "exact"
	if s.certify {
		prover = runfolder.CertifyingAlgorithm
	}
	p, err := plan.New(instances, []*plan.Step{{Algorithm: prover, Reference: true, Long: true}, {Algorithm: "random", Seeds: s.settings.Seeds}})
	must(t, err)

	r, err := Open(dir, s.settings, zerolog.Nop())
	if err != nil {
		return "", err
	}
	defer func() { must(t, r.Close()) }()
	count, err := r.Resume(p, Additions{Table: s.table, RetryFailed: s.retryFailed})
	if err != nil {
		return "", err
	}
	tasks := slices.Collect(p.Missing(""))
	if count != len(tasks) {
		t.Errorf("it counts %d missing tasks of %d", count, len(tasks))
	}
	for k, task := range tasks {
		missing += fmt.Sprint(task.Step.Algorithm, task.Seed, " ")
		if k < len(s.answers) {
			must(t, r.Record(task, in.Name(), in, queue.Result{Outcome: s.answers[k], Finished: time.Now()}, outcome.Host{Worker: "w"}))
		}
	}
	must(t, errors.Join(r.Note(runfolder.Event{Kind: runfolder.EventStopped}), r.Finish()))
	return strings.TrimSpace(missing), r.Verdict()
}

func (s session) expect(t *testing.T, dir, missing, verdict string) {
	t.Helper()
	got, err := s.run(t, dir)
	if wantError(t, err, verdict); got != missing {
		t.Errorf("%q were missing, want %q", got, missing)
	}
}

type outcomes = []outcome.Outcome

var (
	half    = outcome.Outcome{Status: gap.StatusFeasible, Assignment: gap.Assignment{0, gap.Unassigned}, Objective: new(int64(125))}
	whole   = outcome.Outcome{Status: gap.StatusFeasible, Assignment: gap.Assignment{0, 0}, Objective: new(int64(175))}
	crashed = outcome.Failure(gap.StatusCrashed, "it died")
)

const allTasks = "exact0 random1 random2"

func read(t *testing.T, dir, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	return string(content)
}

func TestASweepResumesAndGrows(t *testing.T) {
	dir := t.TempDir()
	session{answers: outcomes{whole, half}}.expect(t, dir, allTasks, "")
	session{answers: outcomes{half}}.expect(t, dir, "random2", "")
	session{settings: runfolder.Settings{Seeds: 3}, answers: outcomes{half}}.expect(t, dir, "random3", "")
	session{settings: runfolder.Settings{Seeds: 1}}.expect(t, dir, "", "")

	manifest, err := runfolder.ReadManifest(dir)
	must(t, err)
	if manifest.Tasks != 3 || manifest.Settings.Seeds != 3 || len(manifest.Hosts) != 1 || !slices.Equal(manifest.Settings.Algorithms, []string{"random"}) {
		t.Errorf("got the manifest %+v", manifest)
	}
	for name, c := range map[string]struct {
		text  string
		count int
	}{
		runfolder.ResultsFile: {`"objective":12.5,`, 3}, runfolder.ReferencesFile: {`"objective":17.5,`, 1},
		runfolder.InstancesFile: {`"shop"`, 2}, runfolder.EventsFile: {`"stopped"`, 4},
	} {
		if content := read(t, dir, name); strings.Count(content, c.text) != c.count {
			t.Errorf("%s should have %s %d times:\n%s", name, c.text, c.count, content)
		}
	}
}

func TestAJournalCutAnywhereLosesOnlyItsLastResult(t *testing.T) {
	dir := t.TempDir()
	session{answers: outcomes{whole, half, half}}.expect(t, dir, allTasks, "")
	journal := read(t, dir, runfolder.ResultsFile)
	firstLine := strings.IndexByte(journal, '\n')
	for _, size := range []int{firstLine, firstLine + 1, firstLine + 2, len(journal) - 50, len(journal) - 2} {
		must(t, os.WriteFile(filepath.Join(dir, runfolder.ResultsFile), []byte(journal[:size]), 0o600))
		must(t, os.WriteFile(filepath.Join(dir, runfolder.EventsFile), []byte(`{"kind":"sta`), 0o600))
		session{answers: outcomes{half}}.expect(t, dir, "random2", "")
		session{}.expect(t, dir, "", "")
	}
}

func TestResultsDoNotMix(t *testing.T) {
	for want, changed := range map[string]session{
		"--problem was max, and is now min":    {settings: runfolder.Settings{Problem: gap.Min}},
		"--time-limit was 0s, and is now 2s":   {settings: runfolder.Settings{TimeLimitSeconds: 2}},
		"--memory-limit was 0B, and is now 1K": {settings: runfolder.Settings{MemoryLimitBytes: 1 << 10}},
		"--epsilon was 0, and is now 0.5":      {settings: runfolder.Settings{Epsilon: 0.5}},
		`the instance "shop" has changed`:      {capacity: 1},
	} {
		dir := t.TempDir()
		changed.expect(t, dir, allTasks, "") // with no result, a folder binds nobody
		session{answers: outcomes{whole}}.expect(t, dir, allTasks, "")
		changed.expect(t, dir, "", want)
		session{}.expect(t, dir, "random1 random2", "")
	}
}

func TestFailuresStandUntilTheyAreRetried(t *testing.T) {
	dir := t.TempDir()
	session{answers: outcomes{outcome.Failure(gap.StatusTimeout, ""), crashed, half}}.expect(t, dir, allTasks, "gave an error: 1;")
	session{}.expect(t, dir, "", "gave an error: 1;")
	session{retryFailed: true, answers: outcomes{whole, half}}.expect(t, dir, "exact0 random1", "")
	session{retryFailed: true}.expect(t, dir, "", "")
}

func TestAStoppedReferenceRunsAgainOnlyWithMoreTime(t *testing.T) {
	dir, stopped := t.TempDir(), half
	stopped.Stopped = true
	limit := func(seconds float64) runfolder.Settings {
		return runfolder.Settings{ReferenceTimeLimitSeconds: seconds}
	}
	session{settings: limit(2), answers: outcomes{stopped, stopped, stopped}}.expect(t, dir, allTasks, "")
	session{settings: limit(2)}.expect(t, dir, "", "")
	session{settings: limit(3), answers: outcomes{whole}}.expect(t, dir, "exact0", "")
	session{settings: limit(4)}.expect(t, dir, "", "")
}

func TestCertificatesAreAddedOnceAndThenStand(t *testing.T) {
	optimal, table := whole, map[string]reference.Values{"shop": {Best: new(17.5), Bound: new(17.5)}}
	optimal.Status = gap.StatusOptimal

	dir := t.TempDir()
	session{answers: outcomes{optimal, half, half}}.expect(t, dir, allTasks, "")
	session{certify: true, table: table, answers: outcomes{optimal}}.expect(t, dir, "exact-certified0", "")
	session{certify: true}.expect(t, dir, "", "")

	dir = t.TempDir()
	session{certify: true, answers: outcomes{optimal}}.expect(t, dir, "exact-certified0 random1 random2", "")
	session{}.expect(t, dir, "random1 random2", "")
}

func TestAStoppedCertificateRunsAgainOnlyWithMoreTime(t *testing.T) {
	dir, stopped := t.TempDir(), half
	stopped.Stopped, stopped.Wall = true, 2*time.Second
	short, long := runfolder.Settings{ReferenceTimeLimitSeconds: 2}, runfolder.Settings{ReferenceTimeLimitSeconds: 3}
	session{certify: true, settings: short, answers: outcomes{stopped, half, half}}.expect(t, dir, "exact-certified0 random1 random2", "")
	session{certify: true, settings: short}.expect(t, dir, "", "")
	session{settings: long, answers: outcomes{whole}}.expect(t, dir, "exact0", "")
	session{certify: true, settings: long}.expect(t, dir, "exact-certified0", "")
}

func TestAReferenceTableIsRememberedAndHeldToAccount(t *testing.T) {
	dir := t.TempDir()
	session{table: map[string]reference.Values{"shop": {Bound: new(12.5)}}, answers: outcomes{half}}.expect(t, dir, "random1 random2", "")
	session{answers: outcomes{whole}}.expect(t, dir, "random2", "the --reference table claims that no solution is better than 12.5")
	session{table: map[string]reference.Values{"shop": {Bound: new(17.5)}}}.expect(t, dir, "", "")
}

func TestAFalseClaimIsFoundAcrossSessions(t *testing.T) {
	dir, boast := t.TempDir(), half
	boast.Status = gap.StatusOptimal
	session{answers: outcomes{boast, half}}.expect(t, dir, allTasks, "")
	session{answers: outcomes{whole}}.expect(t, dir, "random2", "exact claims that no solution is better than 12.5, but random found")
	session{}.expect(t, dir, "", "exact claims")
}

func TestAFolderHasOneWriter(t *testing.T) {
	dir := t.TempDir()
	first, err := Open(dir, runfolder.Settings{Problem: gap.Max}, zerolog.Nop())
	must(t, err)
	session{}.expect(t, dir, "", "another coordinator is using")
	must(t, first.Close())
	session{}.expect(t, dir, allTasks, "")
}
