package solvers

import (
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/solvers/internal/portfolio"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
)

// Method is one of the ways in which "auto" and "exact" find plans or bounds. Methods may come
// and go between releases.
type Method struct{ Name, Summary string }

// Methods lists what Options.Without can switch off.
func Methods() (methods []Method) {
	for _, m := range portfolio.Methods() {
		methods = append(methods, Method{m.Name, m.Summary})
	}
	return methods
}

// MethodUsage is what one method did in a solve.
type MethodUsage struct {
	Name string
	// Work is counted, so it is the same on every machine. A unit takes about a nanosecond.
	Work int64
	Time time.Duration
	// Plans and Bounds count its improvements. Gain sums the share of the gap that each closed.
	Plans, Bounds int
	Gain          float64
}

func checkMethods(without []string) error {
	if len(without) == 0 {
		return nil
	}
	var names []string
	for _, m := range Methods() {
		names = append(names, m.Name)
	}
	for _, name := range without {
		if !slices.Contains(names, name) {
			return suggest.Unknown("method", name, names)
		}
	}
	return nil
}

// usages sums the reports of a solve's schedulers, of which a makespan has many.
type usages []MethodUsage

func (all *usages) add(u schedule.Usage) {
	k := slices.IndexFunc(*all, func(known MethodUsage) bool { return known.Name == u.Name })
	if k < 0 {
		k, *all = len(*all), append(*all, MethodUsage{Name: u.Name})
	}
	sum := &(*all)[k]
	sum.Work, sum.Time = sum.Work+int64(u.Work), sum.Time+u.Time
	sum.Plans, sum.Bounds, sum.Gain = sum.Plans+u.Plans, sum.Bounds+u.Bounds, sum.Gain+u.Gain
}
