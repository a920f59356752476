package piece

import (
	"encoding/json"
	"reflect"
	"testing"
)

func TestATaskKeepsItsFormOnTheQueue(t *testing.T) {
	const text = `{"kind":"explore","budget":5,"best":[0,null],"certify":true,"target":-3,"nodes":["AQI="],"gains":"AQAAAAIAAAAAAIA/AAAAAAAAAAAAAABA"}`
	want := Task{
		Kind: Explore, Budget: 5, Best: []int{0, -1}, Certify: true, Target: -3, Nodes: []Node{{1, 2}},
		Gains: Gains{{Machine: 1, Job: 2, Sum: [2]float32{1, 0}, Count: [2]float32{0, 2}}},
	}
	var got Task
	if err := json.Unmarshal([]byte(text), &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and %v", got, err)
	}
	if written, err := json.Marshal(want); err != nil || string(written) != text || want.Room() <= 0 {
		t.Errorf("got %s and %v", written, err)
	}
}

func TestQuestionsStepByTheirWork(t *testing.T) {
	const grain, dearest = 2, 1000
	var q Question
	bound := int64(100)
	for _, c := range []struct{ best, work, target, bound int64 }{
		{NoSolution, 100, 101, 102},
		{NoSolution, 110, 103, 104},  // the work hardly grew, so the step triples
		{NoSolution, 200, 109, 110},  // and doubles
		{NoSolution, 9000, 121, 122}, // and halves
		{130, 20_000, 129, 130},      // one question settles both
	} {
		q.ask(bound, c.best, grain)
		if bound = q.refute(c.work, c.best, dearest, grain); q.Target != c.target || bound != c.bound {
			t.Fatalf("got the target %d and the bound %d, want %+v", q.Target, bound, c)
		}
	}
	if q.ask(dearest, NoSolution, grain); q.refute(1, NoSolution, dearest, grain) != NoSolution {
		t.Error("no solution up to the dearest cost, and yet no infeasibility")
	}
}

func TestSteeringEndsAQuestionThatIsRefutedOrPassed(t *testing.T) {
	var q Question
	for _, c := range []struct {
		standing Standing
		want     Turn
		target   int64
	}{
		{Standing{Bound: 100, Best: 200}, Turn{Ended: true, Asked: true}, 100},
		{Standing{Bound: 100, Best: 200}, Turn{}, 100},
		{Standing{Bound: 100, Best: 200, Exhausted: true, Spent: 9}, Turn{Refuted: true, Bound: 101, Ended: true, Asked: true}, 101},
		{Standing{Bound: 150, Best: 200, Exhausted: true, SmallTree: 10}, Turn{Ended: true, Asked: true}, 151},
		{Standing{Bound: 150, Best: 151, Exhausted: true, Spent: 30}, Turn{Refuted: true, Bound: 151, Ended: true}, 151},
	} {
		c.standing.Grain, c.standing.Dearest = 1, 1000
		if got := q.Steer(c.standing); got != c.want || q.Target != c.target {
			t.Fatalf("got %+v with the target %d, want %+v", got, q.Target, c)
		}
	}
}

func TestSearchesAreDueWhileTheProofLooksLong(t *testing.T) {
	var q Question
	if q.SearchIsDue(5, 10, 110, 2) {
		t.Error("due before any question")
	}
	if !q.SearchIsDue(1, 10, NoSolution, 2) || q.SearchIsDue(2, 10, NoSolution, 2) {
		t.Error("with no solution, they should get about 15% of the work")
	}
	if q.ask(100, 110, 2); !q.SearchIsDue(14, 10, 110, 2) || q.SearchIsDue(16, 10, 110, 2) {
		t.Error("in the first question, they should get 60% of the work")
	}
	q.ask(q.refute(10*nodeWork, 110, 1000, 2), 110, 2)
	for best, nodes := range map[int64]float64{102: 10, 104: 1e3, 106: 1e5} { // slacks of 0.5, 1.5 and 2.5 steps
		if work := nodes * nodeWork; !q.SearchIsDue(0.09*work, work, best, 2) || q.SearchIsDue(0.11*work, work, best, 2) {
			t.Errorf("up to %d: the forecast is %g, want %g", best, q.forecast(best, 2), work)
		}
	}
}
