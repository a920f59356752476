package render

import (
	"fmt"
	"html/template"
	"strings"
)

// longTable is the number of rows past which a page shows a table in a window of its own.
const longTable = 30

// Long reports whether a page should not give the table its whole height.
func (t Table) Long() bool { return len(t.Rows) > longTable }

// HTML returns the table's element. A template would take a second for a large one.
func (t Table) HTML() template.HTML {
	var out strings.Builder
	out.WriteString("<table>\n<thead>")
	spans := t.spans()
	starts := make([]bool, len(t.Columns))
	if t.grouped() {
		out.WriteString("<tr>")
		for _, s := range spans {
			if starts[s.start] = s.group != ""; s.group == "" {
				out.WriteString("<td></td>")
			} else {
				fmt.Fprintf(&out, `<th scope="colgroup" colspan="%d" class="group">%s</th>`, s.end-s.start, template.HTMLEscapeString(s.group))
			}
		}
		out.WriteString("</tr>")
	}
	classes := make([]string, len(t.Columns))
	out.WriteString("<tr>")
	for k, column := range t.Columns {
		classes[k] = column.class(starts[k])
		fmt.Fprintf(&out, `<th scope="col"%s>%s</th>`, classes[k], template.HTMLEscapeString(column.Head))
	}
	out.WriteString("</tr></thead>\n<tbody>\n")
	for number, row := range t.Rows {
		if t.sums[number] {
			out.WriteString(`<tr class="sum">`)
		} else {
			out.WriteString("<tr>")
		}
		for k, cell := range row {
			if cell = template.HTMLEscapeString(cell); t.bold[place{number, k}] {
				cell = "<strong>" + cell + "</strong>"
			}
			out.WriteString("<td" + classes[k] + ">" + cell + "</td>")
		}
		out.WriteString("</tr>\n")
	}
	return template.HTML(out.String() + "</tbody></table>") // all text is escaped above
}

func (c Column) class(startsGroup bool) string {
	switch {
	case startsGroup:
		return ` class="number start"`
	case c.Numeric:
		return ` class="number"`
	case c.Wraps:
		return ` class="wraps"`
	}
	return ""
}
