package render

import (
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

// markdownSyntax matches what could start markup, a link, a mention or a formula inside a cell.
var markdownSyntax = regexp.MustCompile("[\\\\`*_\\[\\]<>|&~$#@]|://|(?i:www\\.)")

func escapeMarkdown(text string) string {
	return markdownSyntax.ReplaceAllStringFunc(safetext.Terminal(text), func(match string) string {
		return match[:len(match)-1] + `\` + match[len(match)-1:]
	})
}

// WriteMarkdown writes a pipe table, or several if it is very wide, with its title and caption below.
func (t Table) WriteMarkdown(w io.Writer) error {
	const widest = 220
	var out strings.Builder
	for _, panel := range t.panels(widest) {
		panel.writePipes(&out)
		out.WriteString("\n")
	}
	out.WriteString("**" + escapeMarkdown(t.Title) + ".** " + escapeMarkdown(t.Caption) + "\n")
	_, err := io.WriteString(w, out.String())
	return err
}

func (t Table) writePipes(out *strings.Builder) {
	for number, line := range t.aligned(medium{escapeMarkdown, "**%s**", false}) {
		out.WriteString("| " + strings.Join(line, " | ") + " |\n")
		if number > 0 {
			continue
		}
		for k, head := range line {
			end := "-|"
			if t.Columns[k].Numeric {
				end = ":|"
			}
			line[k] = strings.Repeat("-", utf8.RuneCountInString(head)+1) + end
		}
		out.WriteString("|" + strings.Join(line, "") + "\n")
	}
}
