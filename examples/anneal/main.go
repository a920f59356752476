// Command anneal is a small simulated annealing for GAP under min, with four parameters to tune.
// It makes a fixed number of moves, so its answer depends on its arguments alone.
package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
)

var (
	temperature = flag.Float64("temperature", 100, "the first stage's temperature, in units of cost")
	cooling     = flag.Float64("cooling", 0.9, "each stage's temperature over that of the one before")
	penalty     = flag.Float64("penalty", 100, "the cost of a unit of weight over capacity")
	swaps       = flag.Float64("swaps", 0.5, "the share of moves that swap two jobs; the others shift one")
	seed        = flag.Uint64("seed", 1, "the seed")
	moves       = flag.Int("moves", 450_000, "the number of moves")
)

func main() {
	flag.Parse()
	if err := run(flag.Arg(0), flag.Arg(1)); err != nil {
		fmt.Fprintln(os.Stderr, "anneal [FLAGS] INSTANCE SOLUTION:", err)
		os.Exit(1)
	}
}

func run(instancePath, solutionPath string) error {
	in, err := read(instancePath)
	if err != nil {
		return err
	}
	best, cost := anneal(in, rand.New(rand.NewPCG(*seed, 0)))
	fmt.Println(cost) // for people, and for tuners that do not check solutions
	solution, err := json.Marshal(struct {
		Assignment []int `json:"assignment,omitempty"`
	}{best})
	if err != nil {
		return err
	}
	return os.WriteFile(solutionPath, solution, 0o666)
}

// An instance has a row of costs and one of weights for each machine.
type instance struct {
	costs, weights [][]float64
	capacities     []float64
}

// read takes OR-Library's text, with no forbidden pairs.
func read(path string) (in instance, err error) {
	file, err := os.Open(path)
	if err != nil {
		return in, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	var numbers []float64
	words := bufio.NewScanner(file)
	for words.Split(bufio.ScanWords); words.Scan(); {
		number, err := strconv.ParseFloat(words.Text(), 64)
		if err != nil {
			return in, err
		}
		numbers = append(numbers, number)
	}
	if len(numbers) < 2 || numbers[0] < 1 || numbers[1] < 1 || float64(len(numbers)) != 2+numbers[0]*(2*numbers[1]+1) {
		return in, errors.Join(words.Err(), errors.New("the file is not one whole instance"))
	}
	machines, jobs := int(numbers[0]), int(numbers[1])
	rows := slices.Collect(slices.Chunk(numbers[2:len(numbers)-machines], jobs))
	return instance{rows[:machines], rows[machines:], numbers[len(numbers)-machines:]}, nil
}

// noSolution is a cost above that of any assignment.
const noSolution = 1e18

// anneal lowers cost + penalty × overload, and returns the cheapest feasible assignment that it met, or nil.
func anneal(in instance, random *rand.Rand) (best []int, leastCost float64) {
	const stages = 50
	machines, jobs := len(in.costs), len(in.costs[0])
	assignment, room := make([]int, jobs), slices.Clone(in.capacities)
	cost, leastCost := 0.0, noSolution
	for j := range assignment {
		i := random.IntN(machines)
		assignment[j], room[i], cost = i, room[i]-in.weights[i][j], cost+in.costs[i][j]
	}
	for stage := range stages {
		heat := *temperature * math.Pow(*cooling, float64(stage))
		for range *moves / stages {
			// Job j goes from machine a to b, and in a swap job k comes back.
			j, k, swap := random.IntN(jobs), random.IntN(jobs), random.Float64() < *swaps
			a, b := assignment[j], assignment[k]
			if !swap {
				b = random.IntN(machines)
			}
			if a == b {
				continue
			}
			change, roomA, roomB := in.costs[b][j]-in.costs[a][j], room[a]+in.weights[a][j], room[b]-in.weights[b][j]
			if swap {
				change, roomA, roomB = change+in.costs[a][k]-in.costs[b][k], roomA-in.weights[a][k], roomB+in.weights[b][k]
			}
			overload := min(room[a], 0) + min(room[b], 0) - min(roomA, 0) - min(roomB, 0)
			if change+*penalty*overload > heat*random.ExpFloat64() {
				continue
			}
			if assignment[j], room[a], room[b], cost = b, roomA, roomB, cost+change; swap {
				assignment[k] = a
			}
			if cost < leastCost && slices.Min(room) >= 0 {
				best, leastCost = append(best[:0], assignment...), cost
			}
		}
	}
	return best, leastCost
}
