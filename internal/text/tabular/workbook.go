package tabular

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/gapsweep/gapsweep/internal/text/textfile"
)

// workbook holds what its sheets share. excelize writes workbooks here, but does not read them: it hides
// whether a formula has a result, and whose format a cell has, and both decide what a number means.
type workbook struct {
	parts    archive
	texts    []string
	clocks   []clock // by style
	from1904 bool
	// unfinished is true if the writer asks whoever opens the file to work out its formulas.
	unfinished bool
}

type listedSheet struct {
	name, id string
	hidden   bool
}

func readWorkbook(file *textfile.Reader) (sheets []*Sheet, err error) {
	parts, err := readArchive(file)
	if err != nil {
		return nil, err
	}
	book, main := &workbook{parts: parts}, parts.mainPart()
	listed, err := book.readMain(main)
	if err != nil {
		return nil, err
	}
	links, err := book.readShared(main)
	if err != nil {
		return nil, err
	}
	for _, entry := range listed {
		w := newWorksheet(book, entry.name)
		if link := links[entry.id]; link.kind == "worksheet" || link.kind == "" { // and no chart
			if err := w.read(link.part, entry.hidden); err != nil {
				return nil, fmt.Errorf("sheet %q: %w", entry.name, err)
			}
		}
		sheets = append(sheets, w.Sheet)
	}
	return sheets, nil
}

func (a archive) mainPart() string {
	links, _ := a.links("") // without them, the usual name may still be there
	for _, link := range links {
		if link.kind == "officeDocument" {
			return link.part
		}
	}
	return "xl/workbook.xml"
}

func (b *workbook) readMain(part string) (listed []listedSheet, err error) {
	err = b.parts.walk(part, func(e element) error {
		switch e.Name.Local {
		case "workbookPr":
			b.from1904 = b.from1904 || e.says("date1904")
		case "calcPr":
			b.unfinished = e.says("fullCalcOnLoad")
		case "sheet":
			hidden := strings.HasSuffix(e.attribute("state"), "idden") // hidden or veryHidden
			listed = append(listed, listedSheet{unescape(e.attribute("name")), e.attribute("id"), hidden})
		}
		return nil
	})
	return listed, err
}

// readShared reads the texts and the styles, and returns the links by their ids.
func (b *workbook) readShared(main string) (map[string]link, error) {
	links, err := b.parts.links(main)
	byID, byKind := map[string]link{}, map[string]string{"sharedStrings": "xl/sharedstrings.xml", "styles": "xl/styles.xml"}
	for _, link := range links {
		byID[link.id], byKind[link.kind] = link, link.part
	}
	if part := byKind["sharedStrings"]; err == nil && b.parts[part] != nil {
		err = b.parts.walk(part, b.addText)
	}
	if part := byKind["styles"]; err == nil && b.parts[part] != nil {
		b.clocks, err = readClocks(b.parts, part)
	}
	return byID, err
}

// richText leaves out the phonetic guides of East Asian text, which are in other elements.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (t richText) String() string { return unescape(t.Plain + strings.Join(t.Runs, "")) }

func (b *workbook) addText(e element) error {
	if e.Name.Local != "si" {
		return nil
	}
	var text richText
	err := e.decode(&text)
	b.texts = append(b.texts, text.String())
	return err
}

var escapes = regexp.MustCompile(`(_x[[:xdigit:]]{4}_)+`)

// unescape reads _x000D_ and the like, which stand for what XML cannot hold.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(run string) string {
		var codes []uint16
		for ; run != ""; run = run[len("_x0000_"):] {
			code, _ := strconv.ParseUint(run[2:6], 16, 16) // the pattern has checked it
			codes = append(codes, uint16(code))
		}
		return string(utf16.Decode(codes))
	})
}
