package render

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/figure"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

var (
	//go:embed assets/*.html
	templates embed.FS
	//go:embed assets/page.css
	styleSheet string
	//go:embed assets/results.js
	resultsScript string
)

// A page is one file of HTML, which holds its style, its script and its figures.
type page[T any] struct {
	// body names the template that shows Content inside layout.html.
	body    string
	Title   string
	Content T
	Script  template.JS
	// Polls lets the script ask the page's own server.
	Polls bool
}

// StyleSheet is the same for every page.
func (page[T]) StyleSheet() template.CSS { return template.CSS(styleSheet) }

// ScriptHash lets the page's policy allow its script and no other.
func (p page[T]) ScriptHash() string {
	if p.Script == "" {
		return ""
	}
	hash := sha256.Sum256([]byte(p.Script))
	return base64.StdEncoding.EncodeToString(hash[:])
}

func (p page[T]) write(w io.Writer) error {
	functions := template.FuncMap{"count": readable.Count, "integer": readable.Integer, "name": shortName, "svg": inlineSVG}
	layout, err := template.New("layout.html").Funcs(functions).ParseFS(templates, "assets/layout.html")
	if err != nil {
		return err
	}
	body, err := templates.ReadFile("assets/" + p.body)
	if err != nil {
		return err
	}
	if _, err := layout.New("body").Parse(string(body)); err != nil {
		return err
	}
	return layout.Execute(w, p)
}

func inlineSVG(f figure.Figure) (template.HTML, error) {
	var svg strings.Builder
	if err := f.WriteSVG(&svg); err != nil {
		return "", fmt.Errorf("draw %s: %w", f.Name, err)
	}
	return template.HTML(svg.String()), nil // the canvas escapes all text
}

// WriteReportPage writes report.html, which needs no network. Its links to logs hold if it is saved in dir.
func WriteReportPage(w io.Writer, s *study.Study, sections []Section, dir string) error {
	type content struct {
		*study.Study
		Headline, Support       string
		Ranking, Listing, Hosts Table
		Unranked                []Table
		Sections                []Section
		Failures                []failure
		Runs                    []run
	}
	linker := newLogLinker(s.Data.Folders, dir)
	c := content{
		Study: s, Ranking: rankingTable(s), Unranked: UnrankedTables(s), Sections: slices.DeleteFunc(slices.Clone(sections), Section.Empty),
		Listing: newListing(s, linker), Failures: linker.failures(s.Failures), Hosts: HostsTable(s.Data.Hosts), Runs: runs(s.Data.Folders),
	}
	c.Headline, c.Support = s.Finding()
	return page[content]{body: "report.html", Title: s.Scope(), Content: c, Script: template.JS(resultsScript)}.write(w)
}

// WriteScalingPage writes scaling.html, which needs no network.
func WriteScalingPage(w io.Writer, s *study.Scaling) error {
	type content struct {
		*study.Scaling
		Table, Hosts Table
		Figures      []figure.Figure
		Runs         []run
	}
	c := content{s, ScalingTable(s), HostsTable(s.Data.Hosts), figure.Scaling(s.Points), runs(s.Data.Folders)}
	return page[content]{body: "scaling.html", Title: "scaling, " + s.Scope(), Content: c}.write(w)
}

func shortName(name string) string { return readable.Shorten(name, longestName) }
