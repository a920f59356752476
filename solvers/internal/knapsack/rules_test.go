package knapsack

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/model"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// randomRuled draws a knapsack with a mix of sides, lists and copies. Each item fits its capacity.
func randomRuled(random *rand.Rand, count int, maxValue, maxWeight int64) *Problem {
	row := func(largest int64) (weights []int64, total int64) {
		for range count {
			weights = append(weights, random.Int64N(largest+1))
			total += weights[len(weights)-1]
		}
		return weights, total
	}
	p := &Problem{}
	p.Values, _ = row(maxValue)
	for k := range p.Values {
		p.Values[k] -= maxValue / 3
	}
	p.Weights, p.Capacity = row(maxWeight)
	p.Capacity = max(maxWeight, random.Int64N(p.Capacity+1))
	for range random.IntN(4) {
		weights, total := row(maxWeight)
		switch random.IntN(4) {
		case 0:
			weights, total = slices.Repeat([]int64{1}, count), int64(count)
		case 1:
			weights = p.Weights
		}
		side := Side{Weight: weights, Most: total/4 + random.Int64N(total+1)}
		if random.IntN(2) == 0 {
			side.Least = random.Int64N(total/2 + 2)
		}
		p.Sides = append(p.Sides, side)
	}
	if random.IntN(2) == 0 {
		addLists(random, p)
	}
	return p
}

func addLists(random *rand.Rand, p *Problem) {
	count := len(p.Values)
	lists := make([][]int32, count)
	for k := range count {
		p.Key = append(p.Key, int32(k))
		for list := range int32(count/2 + 1) {
			if random.IntN(count) < 2 {
				lists[k] = append(lists[k], list)
			}
		}
		if k > 0 && random.IntN(3) == 0 {
			lists[k], p.Weights[k] = lists[k-1], p.Weights[k-1]
			for _, side := range p.Sides {
				side.Weight[k] = side.Weight[k-1]
			}
		}
	}
	apart := make([][]int32, count/2+1)
	for k := range lists {
		for _, list := range lists[k] {
			apart[list] = append(apart[list], int32(k))
		}
	}
	// Each list many times over makes the conflicts dense.
	p.Jobs, p.Conflicts = p.Key, model.NewConflicts(count, slices.Repeat(apart, 1+8*random.IntN(2)))
}

// valueOf returns a packing's value, or noValue if it breaks a rule.
func valueOf(p *Problem, items []int) (value int64) {
	for _, side := range append([]Side{{Weight: p.Weights, Most: p.Capacity}}, p.Sides...) {
		var load int64
		for _, k := range items {
			load += side.Weight[k]
		}
		if load < side.Least || load > side.Most {
			return noValue
		}
	}
	var lists uint64
	for _, k := range items {
		value += p.Values[k]
		for _, list := range p.listsOf(k) {
			if lists>>list&1 != 0 {
				return noValue
			}
			lists |= 1 << list
		}
	}
	return value
}

// bestByChoice returns the best value of all, and the best without (0) and with (1) each item.
func bestByChoice(p *Problem) (best int64, forced [][2]int64) {
	best, forced = noValue, slices.Repeat([][2]int64{{noValue, noValue}}, len(p.Values))
	var items []int
	for subset := range 1 << len(p.Values) {
		items = items[:0]
		for k := range p.Values {
			if subset>>k&1 != 0 {
				items = append(items, k)
			}
		}
		if value := valueOf(p, items); value != noValue {
			best = max(best, value)
			for k := range forced {
				forced[k][subset>>k&1] = max(forced[k][subset>>k&1], value)
			}
		}
	}
	return best, forced
}

// Searches with few nodes must stay valid, and those with enough must be exact.
func TestRulesAgainstEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 0))
	var solver Solver
	var hint Hint
	infeasible, negative, cutShort := 0, 0, 0
	for round := range 6000 {
		maxValue := []int64{3, 100, 1e6, 1e16}[round%4]
		p := randomRuled(random, random.IntN(10), maxValue, []int64{2, 30, 1e16}[round/4%3])
		solver.NodeLimit = []int{0, 0, 0, 1, 6}[round%5]
		whole := solver.NodeLimit == 0
		solver.SparseBudget, hint.hard = work.Units(round%7/5), false
		best, forced := bestByChoice(p)
		answer := solver.SolveRuled(p, &hint)
		switch {
		case answer.Infeasible && best == noValue:
			infeasible++
			continue
		case answer.Infeasible || answer.Value < best || (whole && (answer.Value != best || valueOf(p, answer.Items) != best)):
			t.Fatalf("round %d: %+v for %+v, want %d", round, answer, p, best)
		}
		negative, cutShort = negative+oneIf(best < 0), cutShort+oneIf(answer.Value > best)

		taken, penalties := make([]bool, len(p.Values)), make([]int64, len(p.Values))
		for _, k := range answer.Items {
			taken[k] = true
		}
		limit := random.Int64N(2 * maxValue)
		solver.RuledPenalties(p, answer, taken, limit, &hint, penalties)
		for k, penalty := range penalties {
			want := min(limit+1, answer.Value-forced[k][oneIf(!taken[k])])
			if penalty < 0 || penalty > want || (whole && !answer.plain && penalty != want) {
				t.Fatalf("round %d: item %d has the penalty %d, want %d: %+v for %+v", round, k, penalty, want, answer, p)
			}
		}
	}
	if min(infeasible, negative, cutShort) < 50 {
		t.Errorf("only %d were infeasible, %d lost value and %d were cut short", infeasible, negative, cutShort)
	}
}

// Equal values and copies make ties, which a weak bound would enumerate until its nodes ran out.
func TestLargeKnapsacksWithTiesAreSolvedExactly(t *testing.T) {
	const count = 900
	ones := slices.Repeat([]int64{1}, count)
	p := &Problem{Weights: ones, Capacity: count, Sides: []Side{{Weight: ones, Least: 70, Most: 80}}}
	var apart [][]int32
	for k := range int32(count) {
		if p.Key = append(p.Key, k); k%3 == 0 {
			apart = append(apart, []int32{k, k + 1, k + 2})
		}
	}
	p.Jobs, p.Conflicts = p.Key, model.NewConflicts(count, apart)
	for value, want := range map[int64]int64{5: 400, -5: -350} {
		p.Values = slices.Repeat([]int64{value}, count)
		if answer := new(Solver).SolveRuled(p, new(Hint)); answer.Value != want || int64(len(answer.Items))*value != want {
			t.Errorf("at %d each: %d from %d items, want %d", value, answer.Value, len(answer.Items), want)
		}
	}
}

// Values that equal huge weights make a subset sum, which the sparse search would not finish.
func TestASparseBudgetEndsASubsetSumWithABound(t *testing.T) {
	const budget = 100_000
	random, p := rand.New(rand.NewPCG(8, 0)), &Problem{}
	for k := range 80 {
		p.Weights = append(p.Weights, 1e14+random.Int64N(1e15))
		p.Capacity += p.Weights[k] * int64(k%2) // so the best packing is full
	}
	p.Values = p.Weights
	solver := Solver{SparseBudget: budget}
	answer := solver.SolveRuled(p, new(Hint))
	if packed := valueOf(p, answer.Items); answer.Value < p.Capacity || answer.Value > p.Capacity+p.Capacity/1e6 || packed < p.Capacity/10*9 {
		t.Errorf("the bound is %d and the packing worth %d, of %d", answer.Value, packed, p.Capacity)
	}
	if solver.Work() > 50*budget {
		t.Errorf("it took %d units of work", solver.Work())
	}
}
