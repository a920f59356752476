package render

import (
	"cmp"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

const comparisonDecimals = 5

// ComparisonTables gives the changes in α and in speed, and the tasks that lost the most.
func ComparisonTables(c *study.Comparison) []Table {
	const decimals = comparisonDecimals
	type algorithm = *study.AlgorithmChange
	name := textField("algorithm", func(a algorithm) string { return shortName(a.Name) })
	return []Table{
		fill(Table{Title: "Mean α (" + c.Scope() + ")"}, c.Algorithms, name,
			numberField("old", func(a algorithm) string { return readable.Fixed(a.OldAlpha, decimals) }),
			numberField("new", func(a algorithm) string { return readable.Fixed(a.NewAlpha, decimals) }),
			numberField("change", func(a algorithm) string { return readable.Signed(a.Gain(), decimals) }),
			numberField("Holm p", func(a algorithm) string { return readable.PValue(a.HolmP) }),
			numberField("better", func(a algorithm) string { return readable.Integer(a.Better) }),
			numberField("same", func(a algorithm) string { return readable.Integer(a.Same) }),
			numberField("worse", func(a algorithm) string { return readable.Integer(a.Worse) }),
			numberField("broken", func(a algorithm) string { return readable.Integer(a.Broken) }),
			numberField("mended", func(a algorithm) string { return readable.Integer(a.Mended) })),
		fill(Table{Title: "CPU seconds a task (shifted geometric mean)"}, c.Algorithms, name,
			numberField("old", func(a algorithm) string { return readable.Seconds(a.OldSeconds) }),
			numberField("new", func(a algorithm) string { return readable.Seconds(a.NewSeconds) }),
			numberField("new / old", func(a algorithm) string { return readable.Fixed(a.Slowdown(), 2) })),
		fill(Table{Title: "Largest losses of α"}, c.Drops,
			textField("instance", func(t study.TaskChange) string { return shortName(t.New.On.Name) }),
			textField("algorithm", func(t study.TaskChange) string { return shortName(t.New.By.Name) }),
			numberField("seed", func(t study.TaskChange) string { return cmp.Or(t.New.SeedText(), readable.Missing) }),
			numberField("old", func(t study.TaskChange) string { return answer(t.Old) }),
			numberField("new", func(t study.TaskChange) string { return answer(t.New) }),
			numberField("change", func(t study.TaskChange) string { return readable.Signed(t.Gain(), decimals) })),
	}
}

func answer(r dataset.Result) string {
	switch {
	case r.Failed:
		return string(r.Status)
	case r.By.BoundOnly():
		return readable.Fixed(r.Bound, comparisonDecimals)
	}
	return r.JudgedText()
}
