package main_test

import (
	"strings"
	"testing"
)

const plainSolver = `
solvers: {idle: [sh, ./idle.sh, "{solution}", "{seed}"]}
algorithms: [idle, naive]
reference-algorithm: none
generate: [{type: paper, machines: 2, jobs: 4}]
`

func (l *lab) writePlainSolver() {
	l.write("idle.sh", `echo '{"assignment": [null, null, null, null]}' >"$1"`)
	l.write("sweep.yaml", plainSolver)
}

func TestTheBuildsOfAReleaseAreUnknown(t *testing.T) {
	eachRelease(t, func(l *lab) {
		l.writePlainSolver()
		l.start("released run --config sweep.yaml --slots 1 --out out").exits(0)
		l.start("gapsweep replay out --instance paper-2x4-s0-1 --algorithm idle --config sweep.yaml").exits(0)
		l.broker("")
		l.start("released worker --slots 1 --config sweep.yaml")
		contains(l.t, l.coordinator("--seeds 2").exits(0).stdout.String(), "unknown")
		if strings.Contains(l.read("out/results.jsonl"), "solver_hash") {
			l.t.Error("a result of the release has a hash")
		}
		if redone := l.run("--seeds 2 --redo idle,naive").exits(0).stdout.String(); strings.Contains(redone, "unknown") {
			l.t.Error("the builds are still unknown:", redone)
		}
		l.hasBuilds("idle ×2", "naive ×1")
	})
}

func TestAReleasedWorkerGetsNoTaskWithParametersOrNewLimits(t *testing.T) {
	eachRelease(t, func(l *lab) {
		l.writePlainSolver()
		l.write("limits.yaml", "{problem: min, algorithms: exact, reference-algorithm: none, generate: [{type: zones, machines: 6, jobs: 12}]}")
		l.broker("")
		old := l.start("released worker --slots 1 --config sweep.yaml").says(`worker=(\S+)\n`)
		sweeps := map[string]*process{}
		for out, flags := range map[string]string{
			"parameters": "sweep.yaml --algorithms local-search[epsilon=0.5]", "cpu": "sweep.yaml --cpu-limit 1m",
			"grace": "sweep.yaml --grace 0s", "limits": "limits.yaml",
		} {
			sweeps[out] = l.start("gapsweep coordinator --out " + out + " --config " + flags)
		}
		for _, sweep := range sweeps {
			sweep.says("release is too old")
		}
		l.start("gapsweep worker --slots 1 --config sweep.yaml")
		for out, sweep := range sweeps {
			sweep.exits(0)
			if strings.Contains(l.read(out+"/results.jsonl"), old) {
				l.t.Errorf("%s: the released worker ran a task", out)
			}
		}
	})
}
