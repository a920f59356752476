package hunt

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

// A solver here knows only the problem max.
type solver func(in *gap.Instance, seed int64) outcome.Outcome

func answer(in *gap.Instance, assignment gap.Assignment) outcome.Outcome {
	return outcome.Outcome{Status: gap.StatusFeasible, Assignment: assignment, Objective: new(gap.Check(in, gap.Max, assignment).Objective)}
}

func enumerate(in *gap.Instance, _ int64) outcome.Outcome {
	assignment, loads := gap.NewAssignment(in.Jobs()), make([]int64, in.Machines())
	best, most := slices.Clone(assignment), int64(0)
	var place func(job int, value int64)
	place = func(job int, value int64) {
		if job == in.Jobs() {
			if value > most {
				best, most = slices.Clone(assignment), value
			}
			return
		}
		for i := range loads {
			if loads[i] += in.Weight(i, job); loads[i] <= in.Capacity(i) {
				assignment[job] = i
				place(job+1, value+in.Value(i, job))
			}
			loads[i] -= in.Weight(i, job)
		}
		assignment[job] = gap.Unassigned
		place(job+1, value)
	}
	place(0, 0)
	optimum := answer(in, best)
	optimum.Status = gap.StatusOptimal
	return optimum
}

// bestPair assigns one job, so on n jobs its worst α is 1/n.
func bestPair(in *gap.Instance, _ int64) outcome.Outcome {
	best, most := gap.NewAssignment(in.Jobs()), int64(0)
	for i := range in.Machines() {
		for j := range in.Jobs() {
			if in.Weight(i, j) <= in.Capacity(i) && in.Value(i, j) > most {
				best, most = gap.NewAssignment(in.Jobs()), in.Value(i, j)
				best[j] = i
			}
		}
	}
	return answer(in, best)
}

// coin gives the optimum on half of its seeds, and nothing on the others.
func coin(in *gap.Instance, seed int64) outcome.Outcome {
	if rand.New(rand.NewPCG(uint64(seed), 7)).IntN(2) == 0 {
		return enumerate(in, seed)
	}
	return answer(in, gap.NewAssignment(in.Jobs()))
}

// A testLab has a clock that only its solves move, so no test depends on the machine's speed.
type testLab struct {
	quarry, rival, optimum solver
	randomized             bool
	// breaksAfter, if not 0, is the number of rounds that succeed.
	breaksAfter int
	// delay is added to each solve.
	delay time.Duration

	clock  time.Time
	rounds int
	judged bool
	seeds  []int64
}

const solveTime = time.Millisecond

var errLabBroke = errors.New("the lab broke")

func (l *testLab) Slots() int { return 1 }

func (l *testLab) Try(round Round) (trials []Trial, err error) {
	if l.rounds++; l.breaksAfter > 0 && l.rounds > l.breaksAfter {
		return nil, errLabBroke
	}
	used := []int64{0}
	if l.randomized {
		used = nil
		for k := range int64(round.Seeds) {
			used = append(used, round.SeedsBefore+k+1)
		}
		l.seeds = append(l.seeds, used...)
	}
	run := func(solve solver, in *gap.Instance, seed int64) Run {
		l.clock = l.clock.Add(solveTime + l.delay)
		return Run{Outcome: solve(in, seed), Seed: seed, Busy: solveTime + l.delay}
	}
	if l.optimum == nil {
		l.optimum = enumerate
	}
	deadline := l.clock.Add(round.Allowance)
	for _, in := range round.Instances {
		var trial Trial
		for _, seed := range used {
			if trial.Cut = l.judged && !l.clock.Before(deadline); trial.Cut {
				break
			}
			if trial.Quarry == nil {
				trial.Optimum = run(l.optimum, in, 0)
			}
			if trial.Quarry == nil && l.rival != nil {
				trial.Rival = []Run{run(l.rival, in, 0)}
			}
			trial.Quarry, l.judged = append(trial.Quarry, run(l.quarry, in, seed)), true
		}
		trials = append(trials, trial)
	}
	return trials, nil
}

func usual() Config {
	return Config{Target: Target{Algorithm: "mine", Problem: gap.Max, Machines: 2, Jobs: 3}, Seeds: 100, TimeLimit: 10 * time.Second}
}

func (l *testLab) try(t *testing.T, dir string, config Config) (*Finding, error) {
	t.Helper()
	config.Randomized = l.randomized
	h, err := Open(dir, config)
	if err != nil {
		return nil, err
	}
	defer func() { must(t, h.Close()) }()
	h.now = func() time.Time { return l.clock }
	return h.Run(l)
}

func (l *testLab) hunt(t *testing.T, dir string, config Config) *Finding {
	t.Helper()
	finding, err := l.try(t, dir, config)
	must(t, err)
	return finding
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	return string(content)
}

// alphaOn reads a find back as a user's command would.
func alphaOn(t *testing.T, dir, name string, solve solver) (alpha float64) {
	t.Helper()
	must(t, formats.Walk([]string{filepath.Join(dir, name)}, formats.Options{}, func(entry formats.Entry) error {
		alpha = float64(*solve(entry.Instance, 0).Objective) / float64(*enumerate(entry.Instance, 0).Objective)
		return nil
	}))
	return alpha
}

func TestAHuntReachesAKnownWorstCaseAndShrinksIt(t *testing.T) {
	for seed := range int64(3) {
		dir, config, lab := t.TempDir(), usual(), &testLab{quarry: bestPair}
		config.Seed = seed
		f := lab.hunt(t, dir, config)
		if alpha := alphaOn(t, dir, worstFile, bestPair); alpha > 1.0/3+2*tolerance || alpha != f.shrunk.quarry.alpha {
			t.Errorf("%s has α = %g, want about 1/3, and as in:\n%s", worstFile, alpha, f)
		}
		s := f.shrunk.specimen
		if slices.Max(slices.Concat(slices.Concat(s.Values...), slices.Concat(s.Weights...), s.Capacities)) > 20 {
			t.Errorf("the numbers are not small:\n%s", f)
		}
		if alphaOn(t, dir, unshrunkFile, bestPair) != f.found.quarry.alpha || read(t, dir, findingFile) != f.String() || f.Alarm() != nil {
			t.Errorf("the folder does not match, or there is an alarm:\n%s", f)
		}
		if took := lab.clock.Sub(time.Time{}); took > config.TimeLimit+config.TimeLimit/20 {
			t.Errorf("it took %s of %s", took, config.TimeLimit)
		}
	}
}

func TestABrokenGuaranteeIsLoudAndSurvivesShrinking(t *testing.T) {
	config := usual()
	config.Guarantee = 0.3
	if f := (&testLab{quarry: bestPair}).hunt(t, t.TempDir(), config); f.Alarm() != nil {
		t.Errorf("a true guarantee raised an alarm:\n%s", f)
	}
	config.Guarantee = 0.34 // within the loss that shrinking may give up
	dir := t.TempDir()
	f := (&testLab{quarry: bestPair}).hunt(t, dir, config)
	if !strings.HasPrefix(f.String(), "**GUARANTEE BROKEN: mine promises α ≥ 0.34") || alphaOn(t, dir, worstFile, bestPair) >= 0.34 {
		t.Errorf("got:\n%s", f)
	}
}

func TestShrinkingKeepsASlightLoss(t *testing.T) {
	// It never takes a job that is worth less than a two-hundredth of the optimum.
	hasty := func(in *gap.Instance, _ int64) outcome.Outcome {
		optimum := enumerate(in, 0)
		for job, machine := range optimum.Assignment {
			if machine != gap.Unassigned && 200*in.Value(machine, job) < *optimum.Objective {
				optimum.Assignment[job] = gap.Unassigned
			}
		}
		return answer(in, optimum.Assignment)
	}
	dir, config := t.TempDir(), usual()
	config.Jobs = 2
	if f := (&testLab{quarry: hasty}).hunt(t, dir, config); alphaOn(t, dir, worstFile, hasty) == 1 {
		t.Errorf("got:\n%s", f)
	}
}

func TestAHuntSaysWhenItFoundNothing(t *testing.T) {
	config := usual()
	config.TimeLimit, config.Guarantee = time.Second, 1
	f := (&testLab{quarry: enumerate}).hunt(t, t.TempDir(), config)
	if contains(t, f.String(), "found none on which mine does worse than the optimum"); f.Alarm() != nil {
		t.Error(f.Alarm())
	}
}

func TestAFindThatHadNoTimeIsShrunkUnderALongerLimit(t *testing.T) {
	nothing := func(in *gap.Instance, _ int64) outcome.Outcome { return answer(in, gap.NewAssignment(in.Jobs())) }
	dir, config, lab := t.TempDir(), usual(), &testLab{quarry: nothing}
	config.TimeLimit = solveTime
	if f := lab.hunt(t, dir, config); f.shrunk.specimen.jobs() != config.Jobs || lab.rounds > 2 {
		t.Errorf("after %d rounds:\n%s", lab.rounds, f)
	}
	if f := lab.hunt(t, dir, usual()); f.shrunk.specimen.jobs() != 1 {
		t.Errorf("got:\n%s", f)
	}
}

func TestASlowSolverKeepsTheTimeLimitAlsoWhenResumed(t *testing.T) {
	for _, randomized := range []bool{false, true} {
		dir, config := t.TempDir(), usual()
		for _, config.TimeLimit = range []time.Duration{2 * time.Second, 2 * time.Second, time.Minute} {
			lab := &testLab{quarry: bestPair, randomized: randomized, delay: 200 * time.Millisecond}
			f := lab.hunt(t, dir, config)
			if took := lab.clock.Sub(time.Time{}); took > config.TimeLimit+3*time.Second || alphaOn(t, dir, worstFile, bestPair)-f.shrunk.quarry.alpha > 1e-9 {
				t.Errorf("it took %s of %s, for:\n%s", took, config.TimeLimit, f)
			}
		}
	}
}

func TestACrashIsShrunkToItsCause(t *testing.T) {
	fragile := func(in *gap.Instance, _ int64) outcome.Outcome {
		for i := range in.Machines() {
			for j := range in.Jobs() {
				if in.Weight(i, j) == in.Capacity(i) && in.Value(i, j) > 0 {
					return outcome.Failure(gap.StatusCrashed, "no room\x1b[2J")
				}
			}
		}
		return enumerate(in, 0)
	}
	dir := t.TempDir()
	f := (&testLab{quarry: fragile}).hunt(t, dir, usual())
	contains(t, f.String(), "**mine ends with the status crashed on worst.txt", "no room")
	if got := strings.Fields(read(t, dir, worstFile)); strings.Join(got, " ") != "1 1 1 1 1" || strings.Contains(f.String(), "\x1b") {
		t.Errorf("%s is %v, in:\n%q", worstFile, got, f)
	}
}

func TestARandomizedAlgorithmIsJudgedByItsMeanOnFreshSeeds(t *testing.T) {
	config, lab := usual(), &testLab{quarry: coin, randomized: true}
	config.Guarantee = 0.5
	f := lab.hunt(t, t.TempDir(), config)
	if mean := f.shrunk.quarry; math.Abs(mean.alpha-0.5) > 0.1 || math.Abs(mean.standardError-0.025) > 0.002 || f.Alarm() != nil {
		t.Errorf("got:\n%s", f)
	}
	contains(t, f.String(), "a mean α of", "400 fresh seeds", "at its worst (seed ")
	if len(slices.Compact(slices.Sorted(slices.Values(lab.seeds)))) != len(lab.seeds) {
		t.Error("a seed served in two rounds")
	}
	config.Guarantee = 0.57
	contains(t, lab.hunt(t, t.TempDir(), config).String(), "chance could explain that")
	config.Guarantee = 0.75
	if f := lab.hunt(t, t.TempDir(), config); f.Alarm() == nil {
		t.Errorf("no alarm in:\n%s", f)
	}
}

func TestADuelLooksForTheLossAndNotForTheLowestAlpha(t *testing.T) {
	// The rival fails wherever the first job is worth more than the second.
	rival := func(in *gap.Instance, _ int64) outcome.Outcome {
		if in.Jobs() < 2 || in.Value(0, 0) > in.Value(0, 1) {
			return answer(in, gap.NewAssignment(in.Jobs()))
		}
		return enumerate(in, 0)
	}
	config, dir := usual(), t.TempDir()
	config.Against = "theirs"
	f := (&testLab{quarry: bestPair, rival: rival}).hunt(t, dir, config)
	if loss := alphaOn(t, dir, worstFile, rival) - alphaOn(t, dir, worstFile, bestPair); loss < 0.6 {
		t.Errorf("the loss is %g, want about 2/3:\n%s", loss, f)
	}
	contains(t, f.String(), "and theirs has α = 1.0000", "\n    theirs ")
}

func TestOnlyProvedOptimaCount(t *testing.T) {
	unproved := func(in *gap.Instance, _ int64) outcome.Outcome { return answer(in, enumerate(in, 0).Assignment) }
	config := usual()
	config.TimeLimit = time.Second
	if _, err := (&testLab{quarry: bestPair, optimum: unproved}).try(t, t.TempDir(), config); !errors.Is(err, errNothingProved) {
		t.Errorf("got the error %v", err)
	}
}

func TestAHuntResumesAndAFinishedOneStands(t *testing.T) {
	dir, config := t.TempDir(), usual()
	first := &testLab{quarry: bestPair, breaksAfter: 150}
	if _, err := first.try(t, dir, config); !errors.Is(err, errLabBroke) || alphaOn(t, dir, worstFile, bestPair) > 0.5 {
		t.Fatalf("got the error %v, and so far:\n%s", err, read(t, dir, worstFile))
	}
	second := &testLab{quarry: bestPair, clock: first.clock}
	second.hunt(t, dir, config)
	if took := second.clock.Sub(time.Time{}); took > config.TimeLimit+config.TimeLimit/20 || second.rounds < 10 {
		t.Errorf("both parts took %s of %s, the second in %d rounds", took, config.TimeLimit, second.rounds)
	}
	worst, third := read(t, dir, worstFile), &testLab{quarry: bestPair}
	if third.hunt(t, dir, config); third.rounds > 3 || read(t, dir, worstFile) != worst {
		t.Errorf("a finished hunt ran %d rounds, and made\n%s of\n%s", third.rounds, read(t, dir, worstFile), worst)
	}
}

func TestAMendedSolverIsNotJudgedByItsPast(t *testing.T) {
	dir := t.TempDir()
	broken := func(*gap.Instance, int64) outcome.Outcome { return outcome.Failure(gap.StatusError, "a typo") }
	if f := (&testLab{quarry: broken}).hunt(t, dir, usual()); f.Alarm() == nil {
		t.Fatalf("no alarm in:\n%s", f)
	}
	if f := (&testLab{quarry: bestPair}).hunt(t, dir, usual()); f.Alarm() != nil || alphaOn(t, dir, worstFile, bestPair) > 0.36 {
		t.Errorf("got:\n%s", f)
	}
}

func TestAFolderRefusesAnotherHuntAndDamage(t *testing.T) {
	dir, config, lab := t.TempDir(), usual(), &testLab{quarry: bestPair}
	config.TimeLimit = time.Second
	lab.hunt(t, dir, config)
	refused := func(config Config, want string) {
		t.Helper()
		if _, err := lab.try(t, dir, config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
	other, sound := config, read(t, dir, stateFile)
	other.Jobs++
	refused(other, `another hunt (--algorithm "mine" --problem "max" --machines 2 --jobs 3)`)
	for _, key := range []string{"best", "shrunk", "parent"} {
		damaged := strings.Replace(sound, `"`+key+`":{"values":[[`, `"`+key+`":{"values":[[1,`, 1)
		must(t, os.WriteFile(filepath.Join(dir, stateFile), []byte(damaged), 0o600))
		refused(config, "it is damaged")
	}
	must(t, os.WriteFile(filepath.Join(dir, stateFile), []byte(sound[:len(sound)/2]), 0o600))
	refused(config, stateFile)
}

func TestEveryChangeLeavesASoundInstanceAndItsParentAlone(t *testing.T) {
	for _, problem := range []gap.Problem{gap.Max, gap.MaxAll, gap.Min, gap.Makespan} {
		b := breeder{rand.New(rand.NewPCG(1, 2)), problem}
		for range 50 {
			parent := b.draw(1+b.IntN(4), 1+b.IntN(6))
			for range 20 {
				before := parent.complexity()
				child := b.vary(parent, slices.Concat(mutations, simplifications))
				in, err := child.instance()
				must(t, err)
				must(t, in.CheckProblem(problem))
				if !child.isWhole() || parent.complexity() != before {
					t.Fatalf("under %s, %v became %v", problem, parent, child)
				}
				parent = child
			}
		}
	}
}
