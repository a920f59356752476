package explain

import (
	"strings"

	"github.com/rivo/uniseg"

	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

// columns aligns rows by their width on a terminal: the first textColumns to the left, the rest to the right.
func columns(rows [][]string, textColumns int) string {
	const widest = 60 // one very long name should not pad every row
	var widths []int
	for _, row := range rows {
		for k := range row {
			row[k] = safetext.Terminal(row[k])
			if k == len(widths) {
				widths = append(widths, 0)
			}
			widths[k] = max(widths[k], min(uniseg.StringWidth(row[k]), widest))
		}
	}
	var out strings.Builder
	for _, row := range rows {
		cells := make([]string, len(row))
		for k, cell := range row {
			padding := strings.Repeat(" ", max(0, widths[k]-uniseg.StringWidth(cell)))
			if cells[k] = cell + padding; k >= textColumns {
				cells[k] = padding + cell
			}
		}
		out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	}
	return out.String()
}
