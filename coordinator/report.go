package coordinator

import (
	"cmp"
	"context"
	"io"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/report"
	"github.com/gapsweep/gapsweep/internal/badinput"
)

// ReportConfig says which runs a report covers, and where it goes.
type ReportConfig struct {
	// Runs are run folders of one problem, finished or not. Instances are matched by
	// content, and of two results of one task and label the later folder's counts.
	Runs []string
	// Out is the folder to write to. With one run, it defaults to that run's folder.
	Out string
	// ScaleTo, if set, names a host of the runs. Every result's times are then scaled to
	// that host's speed, and the report says so.
	ScaleTo string
	// Scaling asks for speed-up and efficiency in place of α. Runs are then finished runs of
	// one sweep on several numbers of slots, and Out defaults to "scaling" beside the first.
	Scaling bool
	// Algorithms, if set, are the only ones to show, in this order. A name without parameters
	// stands for all its settings.
	Algorithms []string
	// Baseline, if set, is the only algorithm that the others are tested against.
	Baseline string
	// At lists time limits under which to rank again, from the results' traces.
	At []time.Duration
	// Target is the gap to the best known value that runs are timed to, such as "0.5%". Empty is 0.
	Target string
	// Labels, if set, has one for each of Runs, which is added to its algorithms' names. Runs with
	// one label are merged. By default, runs that differ in limits or builds take their folders' names.
	Labels []string
}

// Report writes the runs' CSV files, figures, tables and report.html, and prints the table
// of α to stdout. It needs no broker.
func Report(ctx context.Context, config ReportConfig, stdout io.Writer) error {
	switch {
	case config.Scaling && config.ScaleTo != "":
		return badinput.Errorf("--scaling compares the times that the runs really took, so it cannot go with --scale-to")
	case config.Scaling && (len(config.Algorithms)+len(config.At)+len(config.Labels) > 0 || config.Baseline+config.Target != ""):
		return badinput.Errorf("--scaling compares whole runs, so it cannot go with --algorithms, --baseline, --at, --target or --labels")
	case config.Scaling:
		return report.Scaling(ctx, config.Runs, config.Out, stdout)
	}
	target, err := report.ParseTarget(cmp.Or(config.Target, "0"))
	if err != nil {
		return err
	}
	return report.Export(ctx, config.Runs, config.Out, report.View{
		Algorithms: config.Algorithms, Baseline: config.Baseline, At: config.At, Target: target, Labels: config.Labels, ScaleTo: config.ScaleTo,
	}, stdout)
}
