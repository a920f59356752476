package report

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// seeded adds a result for each objective, or a timeout for 0.
func (r *run) seeded(instance, algorithm string, objectives ...float64) {
	for k, objective := range objectives {
		status := gap.StatusFeasible
		if objective == 0 {
			status = gap.StatusTimeout
		}
		r.result(instance, algorithm, status, objective).Seed = new(int64(k + 1))
	}
}

func TestTableOfInstances(t *testing.T) {
	r := newRun(gap.Min)
	r.instance("c1", 200, 200).Family = "c"
	r.instance("d1", 1000).Family = "d"
	r.instance("c2").Family = "c"
	r.reference("c2", gap.StatusBound, 300)
	r.seeded("c1", "a", 200, 204)
	r.seeded("c1", "b", 201, 201)
	r.seeded("c2", "a", 410, 410)
	r.seeded("c2", "b", 400, 0)
	r.seeded("d1", "a", 990, 1000)
	r.seeded("d1", "b", 990, 1020)
	out, _ := export(t, r.save(t))
	wantText(t, read(t, out, "tables", "instances.md"),
		"| instance | best known | kind | a best | a mean | a gap % | a hits | a time | b best | b mean | b gap % | b hits | b time | b failed |",
		"| c1 | 200 | optimal | **200** | 202.0 | 1.00 | 1/2 | 0.500 | 201 | **201.0** | **0.50** | 0/2 | 0.500 | 0 | "+
			"| c2 | 400 | found | 410 | **410.0** | **2.50** | 0/2 | 0.500 | **400** | 400.0 | 0.00 | 1/2 | 0.500 | 1 | "+
			"| mean of c | | | | | **1.75** | 1/4 | 0.500 | | | 0.25 | 1/4 | 0.500 | 1 | "+
			"| d1 | 1000 | known | **990** | **995.0** | **-0.50** | 2/2 | 0.500 | **990** | 1005.0 | 0.50 | 1/2 | 0.500 | 0 |",
		"| mean of all | | | | | **1.00** | 3/6 |")
	wantText(t, read(t, out, "tables", "instances.tex"), `\multicolumn{5}{c}{a} & \multicolumn{6}{c}{b}`, `\textbf{200} & 202.0`)
	wantText(t, read(t, out, "report.html"), "<strong>201.0</strong>", "mean of c")
}

func TestGapsFollowTheProblemAndItsSigns(t *testing.T) {
	r := newRun(gap.MaxAll)
	r.instance("decimal", 12.25)
	r.instance("negative", -50)
	r.instance("zero", 0)
	r.solved("decimal", "a", 9.8)
	r.solved("negative", "a", -55)
	r.solved("zero", "a", 0)
	r.result("zero", "b", gap.StatusCrashed, 0)
	out, _ := export(t, r.save(t))
	wantColumns(t, out, "results.csv", "gap_percent,seconds_to_target,primal_integral", "20,,2.48", "10,,1.4545454545", ",0.6,0.6", ",,10")
	wantText(t, read(t, out, "tables", "instances.md"), "| decimal | 12.25 | **9.80** | **9.800** | **20.00** | 0/1 | 0.500 | - | - | - | - | - | 0 |")
}

func TestTheFirstGoalIsJudged(t *testing.T) {
	r := newRun(gap.Min)
	r.instance("x").Goal = gap.GoalAssigned
	reach := func(result *runfolder.Result, assigned json.Number) *runfolder.Result {
		result.Bound = new(5.0)
		result.Goals = []runfolder.Goal{{Name: gap.GoalAssigned, Value: &assigned, Bound: new(json.Number("10"))}, {Name: gap.GoalObjective, Value: result.Objective}}
		return result
	}
	reach(r.solved("x", "cheap", 20), "8")
	reach(r.solved("x", "thorough", 70), "10").Trace = []runfolder.TracePoint{{Seconds: 0.1, Objective: new(5.0)}, {Seconds: 0.5, Objective: new(10.0)}}
	out, printed := export(t, r.save(t))
	wantColumns(t, out, "results.csv", "objective,bound,goals,reference,alpha,gap_percent,primal_integral",
		"20,5,assigned=8 objective=20,10,0.8,20,2.48", "70,5,assigned=10 objective=70,10,1,0,0.3")
	wantText(t, printed, "α = first goal / reference (problem min", "thorough ranks first", "judge only the first")
	wantText(t, read(t, out, "tables", "instances.md"), "| x | 10 | 8 | 8.0 | 20.00 | 0/1 | 0.500 | **10** |")

	r.instance("plain", 50, 50)
	r.solved("plain", "cheap", 100)
	out, printed = export(t, r.save(t))
	wantColumns(t, out, "results.csv", "alpha", "0.8", "1", "0.5")
	wantText(t, printed, "or its inverse where less is better")
}

func TestFamiliesOfAnEarlierReleaseAreJoined(t *testing.T) {
	r := newRun(gap.Min)
	for name, family := range map[string]string{"gapc-1": "gapc", "c10400": "c"} {
		r.instance(name, 10, 10).Family = family
		r.solved(name, "a", 10).SolverHash = ""
	}
	if families := r.analyze(t).Families; len(families) != 1 || families[0].Name != "c" {
		t.Errorf("got %v", families)
	}
}

// The expected values are from NumPy, and from scipy.integrate.quad of the primal gap.
func TestMeasuresOverTimeMatchSciPy(t *testing.T) {
	r, state := newRun(gap.Min), 1
	random := func(below int) float64 {
		state = state * 48271 % 2147483647
		return float64(state % below)
	}
	for k := range 6 {
		name, best := fmt.Sprint(k), float64(1000+100*k)
		r.instance(name, best, best)
		for seed := range int64(1 + k%3*2) {
			var trace []runfolder.TracePoint
			for seconds, objective := 0.0, best+60; len(trace) < 4; {
				seconds += (1 + random(2000)) / 1000
				objective = max(best, objective-1-random(30))
				trace = append(trace, runfolder.TracePoint{Seconds: seconds, Objective: new(objective)})
			}
			result := r.solved(name, "a", *trace[3].Objective)
			result.Seed, result.Trace, result.WallSeconds = &seed, trace, 9
		}
	}
	out, printed := exportView(t, View{Target: 0.01, At: []time.Duration{3 * time.Second}}, r.save(t))
	wantColumns(t, out, "summary.csv", "gap_percent,hits,reached_target,seconds_to_target,expected_seconds_to_target,primal_integral",
		"0.268037518,12,17,2.9522352941,3.4816470588,0.8668297893")
	wantText(t, printed, "At 3 s: a has a mean α of 0.9886")
	wantText(t, read(t, out, "tables", "anytime.md"), "| a | 17/18 | 2.95 | 3.48 | 0.867 |", "a gap of 1% to the best known value")
}

func TestRankingUnderOtherLimits(t *testing.T) {
	r := newRun(gap.Max)
	r.instance("x", 100, 100)
	traced := func(algorithm string, wall float64, steps ...float64) {
		result := r.solved("x", algorithm, steps[len(steps)-1])
		result.WallSeconds, result.Stopped = wall, wall >= 10
		for k := 0; k < len(steps); k += 2 {
			result.Trace = append(result.Trace, runfolder.TracePoint{Seconds: steps[k], Objective: &steps[k+1]})
		}
	}
	traced("slow", 10.2, 0.5, 50, 10.1, 100)
	traced("quick", 10, 1, 90)
	traced("boastful", 10, 0.2, 99, 5, 70)
	r.solved("x", "silent", 95).WallSeconds = 2
	r.result("x", "overfull", gap.StatusRelaxed, 120).WallSeconds = 2
	out, printed := exportView(t, View{At: []time.Duration{time.Minute, time.Second, 10 * time.Second}}, r.save(t))
	wantText(t, read(t, out, "tables", "at.md"),
		"| slow | 3 | 0.5000 | 0 | 1 | **1.0000** | 0 |", "| quick | 1 | **0.9000** | 0 | 3 | 0.9000 | 0 |",
		"| boastful | 2 | 0.7000 | 0 | 4 |", "| silent | 4 | 0.0000 | 1 | 2 | 0.9500 | 0 |")
	wantText(t, printed, "At 1 s: quick ranks first", "At 10 s: slow ranks first", "At 1 s, no solution is counted for 1 task", "less time than 60 s")
	wantNoText(t, read(t, out, "tables", "ranking-at-1s.md"), "overfull")
	wantText(t, read(t, out, "tables", "instances-at-1s.md"), "| x | 100 | 50 | 50.0 | 50.00 | 0/1 |")
	wantText(t, read(t, out, "report.html"), `id="figure-progress"`, `id="figure-time-to-target"`)
}

func TestAnOwnSolverWithOneStepHasProgress(t *testing.T) {
	r := newRun(gap.Max)
	r.instance("x", 100, 100)
	for _, algorithm := range []string{"mine", "naive"} {
		r.solved("x", algorithm, 90).Trace = []runfolder.TracePoint{{Seconds: 0.009, Objective: new(90.0)}}
	}
	wantCurves(t, r.analyze(t).Progress(), "mine [{0.01 0.1} {0.631 0.1}]")
}

func TestTheGapsAxisTellsNearOnesApart(t *testing.T) {
	r := newRun(gap.Max)
	r.instance("x", 10000, 10000)
	for algorithm, objective := range map[string]float64{"a": 9999, "b": 9990, "c": 7000} {
		r.solved("x", algorithm, objective)
	}
	dir, _ := r.write(t)
	_, figure, _ := strings.Cut(read(t, dir, "report.html"), `id="figure-gap"`)
	figure, _, _ = strings.Cut(figure, "</svg>")
	wantText(t, figure, ">0.01%<", ">0.1%<", ">1%<", ">10%<")
}

func TestAGridIsSummedUpByParameter(t *testing.T) {
	out, printed := export(t, grid(1, 5, 10).save(t))
	wantText(t, read(t, out, "tables", "parameters.md"),
		"| anneal | cooling | 0.1 | 10 | 0.9560 | 1.0010 | 5 | 4.40 |", "| anneal | cooling | 0.5 | 10 | **0.9600** | 1.0050 | 1 |",
		"| anneal | moves | 90 | 5 | 0.9930 | 0.9950 | 6 | 0.70 | 0 | 0.500 | | anneal | moves | 100 | 5 | **1.0030** |")
	wantText(t, printed, "Settings by parameter")
	wantNoText(t, printed, "warm")
	wantText(t, read(t, out, "tables", "pairs.md"), "Only the leader's pairs are listed, but the correction is for all 1,225")
	wantText(t, read(t, out, "report.html"), "Named are the best of 50 algorithms", "anneal (50 settings)")
	for _, name := range []string{"instances.md", "instances.tex"} {
		if text := read(t, out, "tables", name); !strings.Contains(text, "cooling=0.1 moves=10") || strings.Count(text, "best known ") < 8 {
			t.Errorf("%s lacks the worst setting, or is not cut into panels:\n%.2000s", name, text)
		}
	}
}
