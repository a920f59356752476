package limit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/gap"
)

var synonyms = map[string]string{"job": gap.OfJobs, "machine": gap.OfMachines, "move": gap.OfMoves, "weights": gap.OfWeight, "load": gap.OfWeight}

// measure returns what a word asks to sum. Any other column of the jobs becomes a resource with no capacities.
func (b *builder) measure(word string) (string, error) {
	known := []string{gap.OfJobs, gap.OfWeight, gap.OfMoves, gap.OfMachines}
	for _, resource := range b.Rules.Resources {
		known = append(known, resource.Name)
	}
	if b.WeightName != "" {
		known = append(known, b.WeightName)
	}
	if slices.Contains(known, word) {
		return b.canonical(word), nil
	}
	if k := slices.IndexFunc(known, func(name string) bool { return key(name) == key(word) }); k >= 0 {
		return b.canonical(known[k]), nil
	}
	if of, found := synonyms[key(word)]; found {
		return of, nil
	}
	c, err := b.column("job." + strings.TrimPrefix(word, "job."))
	if err != nil {
		return "", unknown("sum", word, known)
	}
	return b.resourceOf(c, known)
}

func (b *builder) canonical(of string) string {
	if _, weighs := b.resource(of); !weighs && of == b.WeightName && of != gap.OfJobs && of != gap.OfMoves && of != gap.OfMachines {
		return gap.OfWeight
	}
	return of
}

// resourceOf finds the resource that has a column's numbers, since the reader may have given it another name.
func (b *builder) resourceOf(c column, known []string) (string, error) {
	numbers, err := c.numbers()
	if err != nil {
		return "", err
	}
	places, _ := numbers.Places()
	row := make([]int64, b.Jobs)
	for job := range row {
		weight, fits := numbers.At(job).Scale(places, decimal.Nearest)
		if row[job] = weight; !fits || numbers.At(job).Kind == decimal.Infinite {
			return "", fmt.Errorf("%s: %w", c.place(job), errTooLarge)
		}
	}
	for _, name := range known {
		r, weighs := b.resource(name)
		if weighs && r.Decimals == places && !slices.ContainsFunc(r.Weights, func(other []int64) bool { return !slices.Equal(other, row) }) {
			return name, nil
		}
	}
	weights := [][]int64{row}
	if len(b.Listed) == 1 { // the row of a sole machine follows its list
		weights[0] = nil
		for _, job := range b.Listed[0] {
			weights[0] = append(weights[0], row[job])
		}
	}
	b.Rules.Resources = append(b.Rules.Resources, gap.Resource{Name: c.Name, Weights: weights, Capacities: []int64{gap.Unlimited}, Decimals: places})
	return c.Name, nil
}

// resource returns the table that a limit sums, or false if it counts.
func (b *builder) resource(of string) (gap.Resource, bool) {
	switch of {
	case gap.OfWeight:
		return gap.Resource{Weights: b.Weights, Capacities: b.Capacities, Decimals: b.WeightDecimals}, true
	case gap.OfJobs, gap.OfMoves, gap.OfMachines:
		return gap.Resource{}, false
	}
	if k := slices.IndexFunc(b.Rules.Resources, func(r gap.Resource) bool { return r.Name == of }); k >= 0 {
		return b.Rules.Resources[k], true
	}
	return gap.Resource{}, false
}
