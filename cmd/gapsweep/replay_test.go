package main_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func TestReplay(t *testing.T) {
	l := newOwnLab(t)
	l.write("data/small.csv", "job,machine,gain,size\na,m,1,1\nb,m,2,1\nc,m,3,1\nd,m,4,1\n")
	l.run("data --value-column gain --weight-column size --capacity 2 --seeds 2").exits(0)
	must(t, os.Remove(l.path("ran-old")))
	must(t, os.Rename(l.path("out"), l.path("theirs")))
	l.edit("lib/build", "old", "new")
	replay := func(flags string) *process { return l.start("gapsweep replay theirs --instance small " + flags) }

	contains(t, replay("--algorithm naive").exits(0).stdout.String(), "objective 7", "The answer is the same.")
	const own = "--algorithm anneal[cooling=0.99] --seed 2 "
	unasked := replay(own).exits(2)
	unasked.says("nothing was run.*--run-stored")
	if contains(t, unasked.stdout.String(), "./anneal '{solution}' '{seed}' 0.99 50"); len(l.marks("ran")) > 0 {
		t.Error("it ran the folder's solver unasked")
	}

	stored := replay(own + "--run-stored").exits(0)
	stored.says("seed 2")
	shown := regexp.MustCompile(`(?s)command: .*scratch: +(\S+) .*cooling 0.99, moves 50\n.*The answer is the same`).FindStringSubmatch(stored.stdout.String())
	if shown == nil {
		t.Fatal("the command, the output and the verdict are not there in that order")
	}
	solution, err := os.ReadFile(filepath.Join(shown[1], "solution.json"))
	must(t, err)
	contains(t, string(solution), `"old"`)

	l.edit("anneal", "[null,", "[0,")
	contains(t, replay(own+"--config sweep.yaml").exits(1).stdout.String(), `the file "anneal" has changed`, "differs in its objective, assignment")
	kept, err := filepath.Glob(l.path("theirs/kept/anneal-*/anneal"))
	must(t, err)
	must(t, os.WriteFile(kept[0], []byte("#!/bin/sh"), 0o700))
	replay(own + "--run-stored").exits(2).says("not the one that ran")

	must(t, os.Rename(l.path("data"), l.path("moved")))
	replay("--algorithm naive").exits(2).says("came from .*data/small.csv")
	replay("--algorithm naive moved").exits(0)
	l.edit("moved/small.csv", "4,1", "5,1")
	replay("--algorithm naive moved").exits(2).says("its file has changed")
}

func TestReplayDrawsAGeneratedInstanceAgain(t *testing.T) {
	l := newOwnLab(t)
	l.run("--algorithms config-lp --seeds 2").exits(0)
	contains(t, l.start("gapsweep replay out --instance paper-2x4-s0-2 --algorithm config-lp --seed 2").exits(0).stdout.String(), "the same")
}

func TestASweepWithALayoutLimitsAndGoalsReplays(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("in/small.csv", "job,machine,price,size\na,m,1,1\nb,m,2,1\nc,m,3,1\na,n,5,1\nb,n,5,1\nc,n,5,1\n")
	l.start("gapsweep inspect in/small.csv --problem min --value-column price --weight-column size --capacity 3 --save-layout in/layout.yaml").exits(0)
	l.write("in/sweep.yaml", `
instances: small.csv
layout: layout.yaml
limit: ["jobs per machine <= 1", "jobs <= 5"]
goals: [assigned, objective]
algorithms: [exact, one]
solvers:
  one:
    command: [sh, -c, 'echo "{\"assignment\": [0, null, null]}" >"$0"', "{solution}"]
    rules: [limits, goals]
`)
	l.start("gapsweep run --config in/sweep.yaml --slots 1 --out out").exits(0)
	contains(t, l.read("out/results.jsonl"),
		`"goals":[{"name":"assigned","value":2,"bound":2},{"name":"objective","value":6,"bound":6}]`,
		`"goals":[{"name":"assigned","value":1,"bound":null},{"name":"objective","value":1,"bound":null}]`)
	must(t, os.Remove(l.path("in/layout.yaml")))
	l.start("gapsweep replay out --instance small --algorithm exact").exits(0)
}
