package spread_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/certificate"
	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/spread"
	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/internal/spread/replay"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// typeD has trees even when it is small. To maximize, its values are mirrored.
func typeD(t *testing.T, problem gap.Problem, machines, jobs int, seed int64, rules gap.Rules) *gap.Instance {
	t.Helper()
	for in, err := range (generate.Spec{Type: "d", Machines: machines, Jobs: jobs, Seed: seed, Count: 1}).Instances() {
		must(t, err)
		spec := in.Spec()
		spec.Rules = rules
		for _, row := range spec.Values {
			for j := 0; problem.Maximizes() && j < jobs; j++ {
				row[j] = 122 - row[j]
			}
		}
		in, err = gap.New(spec)
		must(t, err)
		return in
	}
	return nil
}

// open gives each task a step or two, so that nearly every node travels.
func open(t *testing.T, dir string, in *gap.Instance, problem gap.Problem) *spread.Proof {
	t.Helper()
	proof, err := spread.Open(dir, in, problem, in.Uses() == nil)
	must(t, err)
	proof.SetBudgets(30_000)
	return proof
}

// checked holds the result to its certificate, if there can be one.
func checked(t *testing.T, proof *spread.Proof, in *gap.Instance) solvers.Result {
	t.Helper()
	result := proof.Result()
	if !proof.Certify {
		return result
	}
	var text bytes.Buffer
	must(t, proof.WriteCertificate(&text))
	claim, err := certificate.Verify(t.Context(), in, &text)
	if err != nil || claim.Optimal() != (result.Status == gap.StatusOptimal) || claim.Infeasible != (result.Status == gap.StatusInfeasible) ||
		!claim.Infeasible && float64(claim.Bound) != *result.Bound {
		t.Fatalf("%s, %s: the result is %+v, and its certificate gives %+v and %v", in.Name(), proof.Problem, result, claim, err)
	}
	return result
}

func prove(t *testing.T, in *gap.Instance, problem gap.Problem, workers int) (result solvers.Result, tasks int) {
	t.Helper()
	proof := open(t, t.TempDir(), in, problem)
	record, err := replay.Cluster{ByWork: true, Workers: workers}.Run(t.Context(), proof, in)
	must(t, err)
	result = checked(t, proof, in)
	must(t, proof.Close())
	return result, record.Tasks
}

func agrees(result solvers.Result, optimum int64, feasible bool) bool {
	if !feasible {
		return result.Status == gap.StatusInfeasible
	}
	return result.Status == gap.StatusOptimal && *result.Objective == optimum && *result.Bound == float64(optimum)
}

func alone(t *testing.T, in *gap.Instance, problem gap.Problem) (optimum int64, feasible bool) {
	t.Helper()
	result, err := solvers.Solve(t.Context(), in, solvers.Options{Algorithm: "exact", Problem: problem})
	must(t, err)
	if result.Objective == nil {
		return 0, false
	}
	return *result.Objective, true
}

func TestSpreadProofsEqualBruteForce(t *testing.T) {
	t.Parallel()
	// Goals take a series of proofs, so Prove refuses them.
	rules, infeasible := slices.DeleteFunc(gap.AllRules(), func(rule gap.Rule) bool { return rule == gap.RuleGoals }), 0
	for seed := range 120 {
		problem, chosen := gap.Problems()[seed%3], []gap.Rule{rules[seed/2%len(rules)], rules[seed/7%len(rules)]}
		if seed%2 == 0 {
			chosen = nil
		}
		in := gaptest.WithRules(t, uint64(seed), problem, chosen...)
		optimum, feasible := gaptest.Optimum(in, problem)
		if result, _ := prove(t, in, problem, 1+seed%4); !agrees(result, optimum, feasible) {
			t.Errorf("seed %d: got %+v, want %d (feasible: %t)", seed, result, optimum, feasible)
		}
		if !feasible {
			infeasible++
		}
	}
	if infeasible < 5 {
		t.Errorf("only %d were infeasible", infeasible)
	}
}

func TestDeepSpreadProofsEqualOneThread(t *testing.T) {
	t.Parallel()
	for name, rules := range map[string]gap.Rules{
		"plain":    {},
		"counts":   {MaxJobs: []int64{7}, Apart: [][]int{{0, 1, 2}, {3, 4}}},
		"restated": {Pinned: map[int]int{0: 1}, Together: [][]int{{1, 2}}},
		"gates":    {OpeningCosts: []int64{30, 60, 90, 120, 150}},
	} {
		all := 0
		for seed := range 4 {
			problem := gap.Problems()[seed%3]
			in := typeD(t, problem, 5, 30, int64(1+seed), rules)
			result, tasks := prove(t, in, problem, 1+3*seed)
			if optimum, feasible := alone(t, in, problem); !agrees(result, optimum, feasible) {
				t.Errorf("%s, seed %d: got %+v, want %d", name, seed, result, optimum)
			}
			all += tasks
		}
		if all < 40 {
			t.Errorf("%s: only %d tasks", name, all)
		}
	}
}

// Each life loses its running tasks. Every other one also loses its last save, and leaves steps beyond the one before.
func TestAProofGoesOnFromItsFolder(t *testing.T) {
	t.Parallel()
	in, dir := typeD(t, gap.Min, 6, 36, 2, gap.Rules{}), t.TempDir()
	var result solvers.Result
	lives := 0
	for ; result.Status != gap.StatusOptimal; lives++ {
		killed := t.TempDir()
		proof := open(t, dir, in, gap.Min)
		must(t, os.CopyFS(killed, os.DirFS(dir)))
		_, err := replay.Cluster{ByWork: true, Workers: 5, StopAfter: 12}.Run(t.Context(), proof, in)
		must(t, err)
		result = checked(t, proof, in)
		if outlook, asked := proof.Outlook(); asked == proof.Closed() || asked && (outlook.Left <= 0 || float64(outlook.NextBound) <= *result.Bound) {
			t.Fatalf("the outlook is %+v at %+v", outlook, result)
		}
		must(t, proof.Close())
		if lives%2 == 1 {
			for _, path := range stepFiles(t, killed) {
				if longer, err := os.ReadFile(filepath.Join(dir, filepath.Base(path))); err == nil {
					must(t, os.WriteFile(path, longer, 0o600))
				}
			}
			dir = killed
		}
	}
	if optimum, _ := alone(t, in, gap.Min); !agrees(result, optimum, true) || lives < 6 {
		t.Errorf("got %+v after %d lives, want %d", result, lives, optimum)
	}
	if files := stepFiles(t, dir); len(files) > 2 {
		t.Errorf("the folder keeps %v", files)
	}
}

func stepFiles(t *testing.T, dir string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "proof-steps-*"))
	must(t, err)
	return paths
}

func TestAFolderOfAnotherProofIsRefused(t *testing.T) {
	t.Parallel()
	in, other := typeD(t, gap.Min, 4, 20, 1, gap.Rules{}), typeD(t, gap.Min, 4, 20, 2, gap.Rules{})
	begin := func(certify bool) string {
		dir := t.TempDir()
		proof, err := spread.Open(dir, in, gap.Min, certify)
		must(t, err)
		_, err = replay.Cluster{ByWork: true, Workers: 1, StopAfter: 1}.Run(t.Context(), proof, in)
		must(t, err)
		must(t, proof.Close())
		return dir
	}
	plain, cut, garbled := begin(false), begin(true), begin(true)
	must(t, os.Truncate(stepFiles(t, cut)[0], 5))
	must(t, os.Truncate(filepath.Join(garbled, "proof.json"), 50))
	for _, c := range []struct {
		dir     string
		in      *gap.Instance
		problem gap.Problem
		want    string
	}{
		{plain, other, gap.Min, "another instance"},
		{plain, in, gap.Max, "for the problem min"},
		{plain, in, gap.Min, "begun without --certificate"},
		{cut, in, gap.Min, "cut short"},
		{garbled, in, gap.Min, "cannot be read"},
	} {
		if _, err := spread.Open(c.dir, c.in, c.problem, true); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// A worker that ignored the piece would answer as for a whole solve.
func TestAResultWithoutAnAnswerClosesNothing(t *testing.T) {
	t.Parallel()
	in := typeD(t, gap.Min, 5, 30, 1, gap.Rules{})
	proof := open(t, t.TempDir(), in, gap.Min)
	_, err := replay.Cluster{ByWork: true, Workers: 1, StopAfter: 3}.Run(t.Context(), proof, in)
	must(t, err)
	before, _ := proof.Outlook()
	for k, result := range []outcome.Outcome{{Status: gap.StatusInfeasible}, {Piece: new(piece.Answer)}, outcome.Failure(gap.StatusError, "no such algorithm")} {
		id, task := proof.Next(9)
		for ; task.Kind != piece.Explore; id, task = proof.Next(9) {
			t.Log("left running:", task.Kind)
		}
		if err := proof.Enter(id, result); (err != nil) != (k == 2) || err != nil && !strings.Contains(err.Error(), "no such algorithm") {
			t.Errorf("failure %d gave %v", k+1, err)
		}
	}
	if after, _ := proof.Outlook(); after.Open != before.Open || after.NextBound != before.NextBound || proof.Closed() {
		t.Errorf("the outlook went from %+v to %+v", before, after)
	}
	must(t, proof.Close())
}

func TestABoundPastASolutionIsAnError(t *testing.T) {
	t.Parallel()
	in := typeD(t, gap.Min, 4, 20, 1, gap.Rules{})
	proof, err := spread.Open(t.TempDir(), in, gap.Min, false)
	must(t, err)
	solved, err := solvers.Solve(t.Context(), in, solvers.Options{Algorithm: "exact", Problem: gap.Min})
	must(t, err)
	id, _ := proof.Next(1)
	if err := proof.Enter(id, outcome.Outcome{Assignment: solved.Assignment, Piece: &piece.Answer{Bound: *solved.Objective + 1}}); err == nil || proof.Closed() {
		t.Errorf("got %v and %+v", err, proof.Result())
	}
	must(t, proof.Close())
}

func TestAFolderWhoseTreeNoWorkerReadsKeepsItsBoundAndGoesOn(t *testing.T) {
	t.Parallel()
	in, dir := typeD(t, gap.Min, 6, 36, 2, gap.Rules{}), t.TempDir()
	proof := open(t, dir, in, gap.Min)
	_, err := replay.Cluster{ByWork: true, Workers: 1, StopAfter: 20}.Run(t.Context(), proof, in)
	must(t, err)
	before := checked(t, proof, in)
	must(t, proof.Close())

	proof = open(t, dir, in, gap.Min)
	var given []uint64
	for id, task := proof.Next(9); task != nil; id, task = proof.Next(9) {
		given = append(given, id)
	}
	for _, id := range given {
		must(t, proof.Enter(id, outcome.Failure(gap.StatusError, piece.OtherTree)))
	}
	if proof.Root != nil {
		t.Fatal("it keeps the root")
	}
	_, err = replay.Cluster{ByWork: true, Workers: 1, StopAfter: 1}.Run(t.Context(), proof, in)
	must(t, err)
	if after := checked(t, proof, in); *after.Bound < *before.Bound || *after.Objective > *before.Objective {
		t.Errorf("it went from %+v to %+v", before, after)
	}
	_, err = replay.Cluster{ByWork: true, Workers: 3}.Run(t.Context(), proof, in)
	must(t, err)
	if optimum, _ := alone(t, in, gap.Min); !agrees(checked(t, proof, in), optimum, true) {
		t.Errorf("got %+v, want %d", proof.Result(), optimum)
	}
	must(t, proof.Close())
}
