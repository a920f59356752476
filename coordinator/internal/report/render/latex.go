package render

import (
	"fmt"
	"io"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", "$<$", ">", "$>$", "|", `\textbar{}`,
	// After a row's \\, a bracket or a star would be read as its option.
	"[", "{[}", "*", "{*}", "--", "-{}-",
	"α", `$\alpha$`, "×", `$\times$`, "–", "--", "…", `\ldots{}`,
)

func escapeLaTeX(text string) string { return latexEscapes.Replace(safetext.Terminal(text)) }

// What fits a page of the class article. A wider table shrinks to the line.
const (
	latexWidth = 150 // characters
	latexRows  = 38
	// LaTeX holds back only so many floats.
	floatsInARow = 12
)

// WriteLaTeX writes a table environment, or several under one number if it does not fit a page.
func (t Table) WriteLaTeX(w io.Writer) error {
	var out strings.Builder
	out.WriteString(`% Needs \usepackage{booktabs,graphicx}.` + "\n")
	caption := fmt.Sprintf(`\caption{%s}`+"\n"+`\label{tab:%s}`, escapeLaTeX(t.Title+". "+t.Caption), t.Name)
	floats := 0
	for _, panel := range t.panels(latexWidth) {
		lines := panel.aligned(medium{escapeLaTeX, `\textbf{%s}`, true})
		pages := max(1, (len(t.Rows)+latexRows-1)/latexRows)
		for page := range pages {
			if floats++; floats%floatsInARow == 0 {
				out.WriteString(`\clearpage` + "\n")
			}
			fmt.Fprintf(&out, latexTable, caption, panel.tabular(lines, page*len(t.Rows)/pages, (page+1)*len(t.Rows)/pages))
			caption = `\addtocounter{table}{-1}` + "\n" + `\caption[]{Continued.}`
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// tabular sets the heading and the rows from start to end. lines is the table, aligned.
func (t Table) tabular(lines [][]string, start, end int) string {
	var out strings.Builder
	endRow := func(cells []string) { out.WriteString(strings.Join(cells, " & ") + ` \\` + "\n") }
	if t.grouped() {
		out.WriteString(`\setlength{\tabcolsep}{3pt}%` + "\n")
	}
	out.WriteString(`\begin{tabular}{`)
	for _, column := range t.Columns {
		out.WriteString(map[bool]string{true: "r", false: "l"}[column.Numeric])
	}
	out.WriteString("}\n" + `\toprule` + "\n")
	if t.grouped() {
		var groups []string
		rules := ""
		for _, s := range t.spans() {
			if groups = append(groups, ""); s.group != "" {
				groups[len(groups)-1] = fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, s.end-s.start, stacked(s.heading()))
				rules += fmt.Sprintf(`\cmidrule(lr){%d-%d}`, s.start+1, s.end)
			}
		}
		endRow(groups)
		out.WriteString(rules + "\n")
	}
	endRow(lines[0])
	for row := start; row < end; row++ {
		if row == start || t.sums[row-1] || t.sums[row] && row == len(t.Rows)-1 {
			out.WriteString(`\midrule` + "\n")
		}
		endRow(lines[row+1])
	}
	return out.String() + `\bottomrule` + "\n" + `\end{tabular}`
}

// stacked sets lines of text in one cell.
func stacked(lines []string) string {
	for k, line := range lines {
		lines[k] = escapeLaTeX(line)
	}
	if len(lines) < 2 {
		return strings.Join(lines, "")
	}
	return `\begin{tabular}[b]{@{}c@{}}` + strings.Join(lines, `\\`) + `\end{tabular}`
}

const latexTable = `\begin{table}
\centering\small
%s
\smallskip
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%%
%s}
\end{table}
`
