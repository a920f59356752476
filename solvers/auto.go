package solvers

import (
	"context"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// auto is the anytime solver. With one thread, a run that ends in a proof is the same
// for the same seed.
var auto = Algorithm{
	Name:         "auto",
	Summary:      "searches and bounds in turns, each with work by what it gains; 10 s by default",
	Problems:     everyProblem(),
	Rules:        gap.AllRules(),
	Guarantee:    "the best solution found in the time, with a bound; stops early on a proof",
	Randomized:   true,
	searches:     true,
	certifies:    true,
	defaultLimit: 10 * time.Second,
	Parameters:   autoParameters(),
	Run: func(ctx context.Context, task *Task) error {
		options := task.scheduling(task.Parameter("emphasis").Float())
		options.Shares = map[string]float64{}
		for _, method := range tunedMethods {
			options.Shares[method] = task.Parameter(method + "-share").Float()
		}
		return task.search(ctx, options)
	},
}

// tunedMethods compete for the work on most instances.
var tunedMethods = []string{"chains", "belief", "lns", "beam", "open-sets"}

func autoParameters() []Parameter {
	factor := func(name, summary string) Parameter {
		return Parameter{Name: name, Summary: summary, Min: 0.1, Max: 10, Log: true, Default: "1"}
	}
	parameters := []Parameter{factor("emphasis", "multiplies the work of the methods that prove")}
	for _, method := range tunedMethods {
		parameters = append(parameters, factor(method+"-share", "multiplies the work of the method "+method))
	}
	return parameters
}
