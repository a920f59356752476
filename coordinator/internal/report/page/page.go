// Package page writes report.html: one file that needs no network.
package page

import (
	"crypto/sha256"
	_ "embed" // for the page's parts
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/figure"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/table"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/words"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	styleSheet string
	//go:embed results.js
	script string
)

// content is what the layout shows.
type content struct {
	*study.Study
	Headline, Support     string
	Ranking, Alpha, Tests table.Table
	Unranked, Groups      []table.Table
	Figures               []drawing
	Listing               table.Table
	Runs                  []run

	StyleSheet template.CSS
	Script     template.JS
	// ScriptHash lets the page's policy allow this script and no other.
	ScriptHash string
}

type drawing struct {
	figure.Figure
	SVG template.HTML
}

// Write writes the study's page.
func Write(w io.Writer, s *study.Study) error {
	page, err := template.New("page").Funcs(template.FuncMap{"count": words.Count, "integer": words.Integer, "name": shortName}).Parse(layout)
	if err != nil {
		return err
	}
	hash := sha256.Sum256([]byte(script))
	c := content{
		Study: s, Ranking: table.Ranking(s), Alpha: table.Alpha(s), Tests: table.Pairs(s),
		Unranked: table.Unranked(s), Groups: table.Groups(s), Listing: newListing(s), Runs: runs(s.Data.Folders),
		StyleSheet: template.CSS(styleSheet), Script: template.JS(script),
		ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
	c.Headline, c.Support = s.Finding()
	for _, f := range figure.All(s) {
		if f.Empty {
			continue
		}
		var svg strings.Builder
		if err := f.WriteSVG(&svg); err != nil {
			return fmt.Errorf("draw %s: %w", f.Name, err)
		}
		c.Figures = append(c.Figures, drawing{f, template.HTML(svg.String())}) // the canvas escapes all text
	}
	return page.Execute(w, c)
}

func shortName(name string) string { return words.Shorten(name, table.LongestName) }
