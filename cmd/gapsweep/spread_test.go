package main_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

const spreadSolve = "gapsweep solve d.txt --problem min --algorithm exact --json "

// openSubtrees reads the last save.
func (l *lab) openSubtrees() int {
	var state struct{ Open []json.RawMessage }
	must(l.t, json.Unmarshal([]byte(l.read("out/proof.json")), &state))
	return len(state.Open)
}

// stepFiles changes with each subtree that comes back, which a save may not.
func (l *lab) stepFiles() (sizes []int64) {
	paths, err := filepath.Glob(l.path("out/proof-steps-*"))
	must(l.t, err)
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			sizes = append(sizes, info.Size())
		}
	}
	return sizes
}

// advanceProof lets a worker add to the proof, and kills it. No work is done between two calls.
func (l *lab) advanceProof(andKill ...*process) {
	l.t.Helper()
	before := l.stepFiles()
	worker := l.start("gapsweep worker --slots 1")
	eventually(l.t, "more of the proof", func() bool {
		now := l.stepFiles()
		_, unwritten := os.Stat(l.path("proof"))
		return len(now) > 1 && !slices.Equal(now, before) || unwritten == nil
	})
	for _, p := range append(andKill, worker) {
		p.kill()
	}
}

func (l *lab) solved(command string) (result runfolder.Result) {
	l.t.Helper()
	must(l.t, json.Unmarshal([]byte(l.start(command).exits(0).stdout.String()), &result))
	return result
}

func (l *lab) writeTypeD(size string) {
	l.write("d.txt", l.start("gapsweep generate --type d --seed 3 "+size).exits(0).stdout.String())
}

func TestASpreadProofSurvivesEveryKill(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.writeTypeD("--machines 8 --jobs 80")
	const command = spreadSolve + "--out out --certificate proof --ack-wait 1s"
	broker := l.broker("")
	coordinator := l.start(command)
	l.advanceProof()
	l.advanceProof(broker)
	must(t, os.RemoveAll(l.path("store")))
	l.broker("")
	l.advanceProof(coordinator)
	if l.openSubtrees() == 0 {
		t.Skip("the proof was over before the last kill")
	}
	contains(t, coordinator.stderr.String(), "open_subtrees=", "cpu_to_next_bound=")

	// No worker is left, so this only tells what the folder has.
	stopped := l.start(command + " --time-limit 1ms")
	eventually(t, "the time limit", func() bool { return !stopped.running() })
	l.start("gapsweep verify d.txt proof").exits(0)

	l.worker()
	spread := l.solved(command)
	if spread.Status != gap.StatusOptimal {
		t.Errorf("it ended as %+v", spread)
	}
	contains(t, l.start("gapsweep verify d.txt proof").exits(0).stdout.String(), "the optimum is "+spread.Objective.String())
	l.brokerIsEmpty()
}

func TestReleasedWorkerTakesNoPartInAProof(t *testing.T) {
	l := newReleaseLab(t)
	l.writeTypeD("--machines 5 --jobs 30")
	l.broker("")
	l.start("released worker --slots 2")
	coordinator := l.start(spreadSolve + "--out out")
	coordinator.says("release is too old")
	l.worker()
	coordinator.exits(0).neverSaid("a task failed")
	contains(t, coordinator.stdout.String(), `"status":"optimal"`, `"objective":`+l.solved(spreadSolve).Objective.String())
}

func TestWhatCannotBeSpreadIsRefused(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.writeTypeD("--machines 2 --jobs 4")
	l.start(spreadSolve + "--out out").exits(2).says("give --nats URL")
	l.broker("")
	l.solved(spreadSolve) // GAPSWEEP_NATS alone changes nothing
	for flags, want := range map[string]string{
		"--nats " + l.url + "," + l.url: "give --out DIR",
		"--out out --algorithm auto":    "give --algorithm exact",
		"--out out --problem makespan":  "cannot be spread",
		"--out out --threads 2":         "leave out --threads",
	} {
		l.start(spreadSolve + flags).exits(2).says(want)
	}
}

func TestAReleasedProofResumes(t *testing.T) {
	for name, flags := range map[string]string{"plain": "", "certified": " --certificate proof"} {
		t.Run(name, func(t *testing.T) {
			l := newLabOfRelease(t, secondRelease)
			l.writeTypeD("--machines 8 --jobs 80")
			command := spreadSolve + "--out out" + flags
			l.broker("")
			released := l.start(strings.Replace(command, "gapsweep", "released", 1))
			worker := l.start("released worker --slots 1")
			released.says("proving")
			eventually(t, "a tree", func() bool { return l.openSubtrees() > 1 || !released.running() })
			released.kill()
			worker.kill()
			l.worker()
			resumed, alone := l.solved(command), l.solved(spreadSolve)
			if resumed.Status != gap.StatusOptimal || *resumed.Objective != *alone.Objective {
				t.Errorf("it ended as %+v, want %+v", resumed, alone)
			}
			if flags != "" {
				contains(t, l.start("gapsweep verify d.txt proof").exits(0).stdout.String(), "the optimum is")
			}
		})
	}
}
