package report

import (
	"context"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/render"
)

// extend is where a kind of run adds to the report. It gets the dataset before it is
// loaded, may narrow the view, and returns sections to go before the usual ones.
func extend(_ context.Context, _ *dataset.Dataset, _ *dataset.View) ([]render.Section, error) {
	return nil, nil
}
