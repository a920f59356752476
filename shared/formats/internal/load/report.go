package load

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

func (d *loader) isUsed(f *table.Field) bool {
	_, declined := d.declined[f]
	return f.Role != "" && !f.Role.IsKey() && !declined
}

func (d *loader) report() {
	told := map[*table.Axis]bool{} // a matrix shares its axes with its margins
	for _, v := range d.views {
		if !v.Declares && !slices.ContainsFunc(v.Fields, d.isUsed) && !d.sharesUsedTable(v) {
			d.reportUnused(v)
			continue
		}
		if d.unmatched[v] > 0 {
			d.Leavef("%s: %d of its pairs, which another table lacks, so that they are forbidden", v.Label, d.unmatched[v])
		}
		for _, k := range v.Keys {
			switch _, joined := d.joined[k.Axis]; {
			case k.Label == "" || told[k.Axis]:
			case joined:
				d.Used = append(d.Used, v.Line(k.Label, fmt.Sprintf("%d %s%s", k.Len(), *k.Role, "s"[:min(max(k.Len()-1, 0), 1)])+reason(k.Why)))
			default:
				d.Unused = append(d.Unused, v.Line(k.Label, ""))
			}
			told[k.Axis] = true
		}
		for _, f := range v.Fields {
			if d.isUsed(f) {
				d.Used = append(d.Used, v.Line(cmp.Or(f.Label, "each row"), use(f)))
			} else if f.Label != "" && !f.Role.IsKey() {
				d.Unused = append(d.Unused, strings.Replace(v.Line(f.Label, cmp.Or(d.declined[f], f.Why)), `": a `, `", a `, 1))
			}
		}
	}
}

// sharesUsedTable reports whether the names of a list count in another view, as those of a matrix do.
func (d *loader) sharesUsedTable(v *table.View) bool {
	if len(v.Keys) != 1 {
		return false
	}
	_, joined := d.joined[v.Keys[0].Axis]
	return joined
}

func (d *loader) reportUnused(v *table.View) {
	var labels []string
	why := ""
	for _, f := range v.Fields {
		if f.Label != "" {
			labels = append(labels, f.Label)
		}
		if !f.Role.IsKey() {
			why = cmp.Or(why, d.declined[f], f.Why)
		}
	}
	d.Unused = append(d.Unused, v.Line(cmp.Or(strings.Join(labels, ", "), "the names"), why))
}

// use says what a field was taken for.
func use(f *table.Field) string {
	text := string(f.Role)
	switch {
	case f.Resource != "":
		text += fmt.Sprintf(" in the resource %q", f.Resource)
	case f.Rank > 0:
		text += fmt.Sprintf(" %d", f.Rank)
	case f.Part.Cells != "":
		text += ", as " + string(f.Part.Cells)
	}
	return text + reason(f.Why)
}

func reason(why string) string {
	if why == "" || why == layout.ByHeader || why == layout.ByFlag {
		return ""
	}
	return " (" + why + ")"
}
