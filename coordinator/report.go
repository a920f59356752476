package coordinator

import (
	"context"
	"io"

	"github.com/gapsweep/gapsweep/coordinator/internal/report"
)

// ReportConfig says which runs a report covers, and where it goes.
type ReportConfig struct {
	// Runs are run folders of one problem, finished or not. Instances are matched by
	// content, and of two results of one task the later folder's counts.
	Runs []string
	// Out is the folder to write to. With one run, it defaults to that run's folder.
	Out string
}

// Report writes the runs' CSV files, figures, tables and report.html, and prints the table
// of α to stdout. It needs no broker.
func Report(ctx context.Context, config ReportConfig, stdout io.Writer) error {
	return report.Export(ctx, config.Runs, config.Out, stdout)
}
