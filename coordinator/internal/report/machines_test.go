package report

import (
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func moment(seconds float64) time.Time {
	return time.Unix(1_800_000_000, 0).Add(time.Duration(seconds * float64(time.Second)))
}

// schedule gives the run a history: all hosts join at once, and each result takes its wall
// time on the slot of its worker that is free first.
func (r *run) schedule() *run {
	r.events = []runfolder.Event{{Time: moment(0), Kind: runfolder.EventStarted}}
	free := map[string][]float64{}
	for _, host := range r.manifest.Hosts {
		r.events = append(r.events, runfolder.Event{Time: moment(0), Kind: runfolder.EventJoined, Worker: host.Worker, Slots: host.Slots})
		free[host.Worker] = make([]float64, max(1, host.Slots))
	}
	for _, result := range r.results {
		slots := free[result.Worker]
		slices.Sort(slots)
		slots[0] += result.WallSeconds
		result.Finished, result.BusySeconds = new(moment(slots[0])), result.WallSeconds
	}
	return r
}

// timed is a run of one algorithm on a worker with some slots, whose tasks take the given times.
func timed(slots int, seconds ...float64) *run {
	r := newRun(gap.Max)
	r.manifest.Hosts[0].Slots = slots
	for k, wall := range seconds {
		name := string(rune('a' + k))
		r.instance(name, 100, 100)
		result := r.solved(name, "x", 90)
		result.CPUSeconds, result.WallSeconds = wall, wall
	}
	return r.schedule()
}

// twoHosts has a result of one second on a host, and one of six on a host a third as fast.
func twoHosts() *run {
	r := timed(1, 1, 6)
	r.manifest.Hosts = []outcome.Host{
		{Worker: "w1", Hostname: "quick", Processor: "A", Slots: 1, KernelSeconds: 0.001},
		{Worker: "w2", Hostname: "slow", Processor: "B", Slots: 1, KernelSeconds: 0.003},
	}
	r.results[1].Worker = "w2"
	return r.schedule()
}

func TestReportTellsWhereTheTimeWent(t *testing.T) {
	r := timed(2, 2, 2, 2, 8)
	r.results[3].CPUSeconds = 1
	r.events = append(r.events,
		runfolder.Event{Time: moment(3), Kind: runfolder.EventRepeated, Worker: "w1", Tasks: 2, Seconds: 1.5, Reason: "it came twice"},
		runfolder.Event{Time: moment(9), Kind: runfolder.EventSetAside, Worker: "w1", Reason: "its disk is full"})
	out, printed := export(t, r.save(t))
	wantText(t, printed, "The worker w1 was set aside: its disk is full", "On w1, wall times far exceed CPU times (14.0 s against 7.00 s)")
	wantText(t, read(t, out, "report.html"), "ran for 10.0 s on up to 2 slots, which were busy for 70% of their time",
		"took 6.00 s (60% of the sweep), with the slots 50% idle", "2 tasks ran twice, which cost at least 1.50 s", "Timeline of the workers")
	wantText(t, read(t, out, "tables", "workers.md"), "| w1 | 2 | 0 s | 10.0 s | 4 | 14.0 s | 70% | 2 | its disk is full |")
	wantText(t, read(t, out, "tables", "tail.md"), "| d | x | w1 | 2.00 s | 8.00 s |")
	wantText(t, read(t, out, "tables", "repeats.md"), "| it came twice | 2 | 1.50 s |")
}

func TestARunWithoutFinishTimesStillReportsItsHosts(t *testing.T) {
	dir, _ := sweep(2).write(t)
	page := read(t, dir, "report.html")
	wantText(t, page, "The run records no finish times", "Speed and load of the hosts")
	if strings.Contains(page, "Timeline of the workers") || strings.Contains(page, "NaN") {
		t.Error("the report shows what the run does not record")
	}
}

func TestTimesAreScaledOnlyOnRequestAndTheReportSaysSo(t *testing.T) {
	dir := twoHosts().save(t)
	out, printed := export(t, dir)
	wantColumns(t, out, "results.csv", "cpu_seconds", "1", "6")
	wantText(t, printed, "different processors")
	wantText(t, read(t, out, "tables", "hosts.md"), "| quick | A | 1.00 | 1.00 |", "| slow | B | 3.00 | 0.33 |")
	for target, want := range map[string][]string{"quick": {"1,1,quick", "2,2,quick"}, "w2": {"3,3,slow", "6,6,slow"}} {
		var printed strings.Builder
		check(t, Export(t.Context(), []string{dir}, out, View{ScaleTo: target}, &printed))
		wantColumns(t, out, "results.csv", "cpu_seconds,wall_seconds,times_scaled_to", want...)
		wantText(t, printed.String(), "times are scaled to the host")
		wantText(t, read(t, out, "tables", "ranking.tex"), ", scaled to ")
	}
}

func TestScalingTimesNeedsEverySpeed(t *testing.T) {
	r := twoHosts()
	r.manifest.Hosts[1].KernelSeconds = 0
	for target, want := range map[string]string{"quik": `did you mean "quick"`, "quick": `speed of "w2"`, "slow": `speed of "slow"`} {
		if err := Export(t.Context(), []string{r.save(t)}, "", View{ScaleTo: target}, io.Discard); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", target, err, want)
		}
	}
}

func TestScalingGivesSpeedUpAndEfficiency(t *testing.T) {
	runs := []string{
		timed(8, 6, 6, 6, 6).save(t), timed(2, 4, 4, 4, 4).save(t),
		timed(4, 5, 5, 5, 5).save(t), timed(4, 4, 4, 4, 4).save(t), timed(4, 50, 5, 5, 5).save(t),
	}
	var printed strings.Builder
	check(t, Scaling(t.Context(), runs, "", &printed))
	out := filepath.Join(filepath.Dir(runs[0]), "scaling")
	wantColumns(t, out, "scaling.csv", "slots,runs,seconds,speed_up,efficiency,busy_seconds,use,tail_seconds",
		"2,1,8,1,1,16,1,0", "4,3,5,1.6,0.8,20,1,0", "8,1,6,1.3333333333,0.3333333333,24,0.5,6")
	wantText(t, printed.String(), "On 8 slots the sweep is 1.33 times as fast as on 2, an efficiency of 33%.")
	wantText(t, read(t, out, "speed-up.svg"), "speed-up over 2 slots")
	wantText(t, read(t, out, "scaling.html"), "<h3>Speed-up</h3>", "<h3>Efficiency</h3>", "<h3>Timeline of the workers</h3>")
	wantText(t, read(t, out, "figures", "efficiency.pdf"), "%PDF")
}

func TestScalingRefusesRunsOfUnlikeWork(t *testing.T) {
	for want, change := range map[string]func(*run){
		"has a result of x on a": func(r *run) { r.instances[0].Hash = "edited" },
		"unfinished":             func(r *run) { r.manifest.Tasks++ },
		"--time-limit":           func(r *run) { r.manifest.Settings.TimeLimitSeconds++ },
		"reference task":         func(r *run) { r.reference("a", gap.StatusOptimal, 100) },
		"does not record":        func(r *run) { r.results[0].Finished = nil },
		"every run had 1 slot":   func(r *run) { r.events[1].Slots = 1 },
	} {
		second := timed(2, 1, 1)
		change(second)
		err := Scaling(t.Context(), []string{timed(1, 1, 1).save(t), second.save(t)}, t.TempDir(), io.Discard)
		if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
