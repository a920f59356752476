package main_test

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// picker takes as many of the nine jobs as its parameter says, the ninth too many. It fails under the mode broken.
const pickerScript = `[ "$2" = broken ] && exit 3
[ "$1" = 8 ] && [ -e "$4/hold" ] && touch "$4/held-$$" && while [ -e "$4/hold" ]; do sleep 0.02; done
list=
for job in 1 2 3 4 5 6 7 8 9; do
	if [ $job -le "$1" ]; then list=$list,0; else list=$list,null; fi
done
echo "{\"assignment\": [${list#,}]}" > "$3"
`

const race = "gapsweep tune train --config tune.yaml --algorithm picker --budget 60 --test test "

func newTuningLab(t *testing.T) *lab {
	t.Helper()
	l := newLab(t)
	l.write("picker.sh", pickerScript)
	l.write("tune.yaml", fmt.Sprintf(`
solvers:
  picker:
    command: [sh, ./picker.sh, "{jobs}", "{mode}", "{solution}", %q, "{seed}"]
    parameters:
      jobs: {min: 1, max: 9, integer: true, default: 2}
      mode: [sound, broken]
`, l.dir))
	for k, name := range []string{"train/a.txt", "train/b.txt", "test/a.txt"} {
		l.write(name, "1 9\n"+strings.Repeat(fmt.Sprint(k+1, " "), 9)+"\n"+strings.Repeat("1 ", 9)+"\n8\n")
	}
	return l
}

func TestARaceThatIsKilledOrSpreadRunsTheSameTasksToTheSameWinner(t *testing.T) {
	t.Parallel()
	l := newTuningLab(t)
	printed := l.start(race + "--slots 1 --out alone").exits(0).stdout.String()
	contains(t, printed, "The winner is picker[jobs=8 mode=sound]", "on the test instances, its mean gap is 0.000%, and the default's 75.000%")
	contains(t, l.read("alone/best.json"), `"algorithm": "picker"`, `"jobs": 8`, `"mode": "sound"`)
	contains(t, l.read("alone/report.html"), "Changes from the default", "The race by jobs")
	var tested []string
	results := l.results("alone")
	for _, result := range results {
		if result.Instance == "test/a" {
			tested = append(tested, result.Algorithm)
		}
	}
	if slices.Sort(tested); !slices.Equal(tested, []string{"picker[jobs=8 mode=sound]", "picker[mode=sound]"}) || len(results) > 60+2 {
		t.Errorf("there are %d results, and those of the test are %q", len(results), tested)
	}
	if rows := strings.Count(l.read("alone/results.csv"), "\n") - 1; rows < len(results) {
		t.Errorf("results.csv has %d of the %d results", rows, len(results))
	}

	l.broker("")
	l.start("gapsweep worker --slots 3 --config tune.yaml")
	l.write("hold", "")
	killed := l.start(race + "--ack-wait 2s --out spread")
	l.held(1)
	killed.kill()
	must(t, os.Remove(l.path("hold")))
	l.start(race + "--out spread").exits(0)
	if !slices.Equal(l.answers("spread"), l.answers("alone")) || l.read("spread/best.json") != l.read("alone/best.json") {
		t.Errorf("got\n%q\nwant\n%q", l.answers("spread"), l.answers("alone"))
	}
	l.brokerIsEmpty()
}

func TestARacesFolderKeepsToOneRace(t *testing.T) {
	t.Parallel()
	l := newTuningLab(t)
	const small = "gapsweep tune train --config tune.yaml --algorithm picker[mode=sound] --out out --budget "
	l.start(small + "12").exits(0)
	journal := l.read("out/results.jsonl")
	for flags, want := range map[string]string{
		"10": "--budget was 12, and can only grow", "12 --seed 1": "--seed was 0", "12 --target 1%": "--target was not given",
		"12 --test train/a.txt": "its 2 instances were others",
	} {
		contains(t, l.start(small+flags).exits(2).stderr.String(), want)
	}
	if l.start(small + "12").exits(0); l.read("out/results.jsonl") != journal {
		t.Error("a finished race ran more tasks")
	}
	if l.start(small + "24").exits(0); !strings.HasPrefix(l.read("out/results.jsonl"), journal) || len(l.results("out")) <= 12 {
		t.Error("a larger budget did not go on with the race")
	}
	l.write("picker.sh", pickerScript+"# changed\n")
	contains(t, l.start(small+"24").exits(2).stderr.String(), "picker.sh", "--redo picker")
	printed := l.start(small + "12 --redo picker --target 50%").exits(0).stdout.String()
	if contains(t, printed, "its mean time to target is"); len(l.results("out")) > 12 {
		t.Error("--redo kept earlier results")
	}
}

func TestARaceRefusesWhatItCannotDo(t *testing.T) {
	t.Parallel()
	l := newTuningLab(t)
	const tune = "gapsweep tune train --config tune.yaml --out out "
	for flags, want := range map[string]string{
		"--budget 50":                                      "give --algorithm NAME",
		"--algorithm picker":                               "give --budget TASKS",
		"--algorithm picker --budget 5":                    "it must be from 10",
		"--algorithm naive --budget 50":                    "naive has no parameter to tune",
		"--algorithm picker[job=1] --budget 50":            `did you mean "jobs"`,
		"--algorithm picker --budget 50 --target soon":     "such as 0.5%",
		"--algorithm picker --budget 50 --test train":      "is also under --test",
		"--algorithm picker --budget 50 --test absent.txt": "absent.txt",
	} {
		contains(t, l.start(tune+flags).exits(2).stderr.String(), want)
	}
	contains(t, l.start(tune+"--algorithm picker[mode=broken] --budget 10").exits(1).stderr.String(), "no setting found a solution", "ended as error")
	if _, err := os.Stat(l.path("out/best.json")); err == nil {
		t.Error("a race without a solution has a winner")
	}
}

func TestTheCommandsOfThePageOnTuning(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	page, err := os.ReadFile("../../docs/tuning.md")
	must(t, err)
	must(t, os.CopyFS(l.path("examples/anneal"), os.DirFS("../../examples/anneal")))
	l.write("go.mod", "module page\n\ngo 1.23\n")
	var printed []byte
	for _, line := range regexp.MustCompile(`(?m)^    (go|gapsweep) .*`).FindAllString(string(page), -1) {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", line)
		cmd.Dir, cmd.Env = l.dir, append(os.Environ(), "PATH="+l.dir+":"+os.Getenv("PATH"), "GAPSWEEP_NATS=")
		if printed, err = cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", line, err, printed)
		}
	}
	gaps := regexp.MustCompile(`its mean gap is (\d\.\d+)%, and the default's (\d\.\d+)%`).FindStringSubmatch(string(printed))
	if gaps == nil || gaps[1] >= gaps[2] {
		t.Errorf("the winner does not beat the default:\n%s", printed)
	}
	for _, match := range regexp.MustCompile("`(runs/race/[^`]+)`").FindAllStringSubmatch(string(page), -1) {
		if l.read(match[1]) == "" {
			t.Errorf("%s is empty", match[1])
		}
	}
	contains(t, l.read("runs/race/tables/instances.tex"), `\textbf`, "c-10x60-s2-8")
}
