package tabular

import (
	"archive/zip"
	"bytes"
	"errors"
	"html"
	"io"
	"maps"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/text/textfile"
)

// book returns the parts of a workbook with one sheet. Its style 1 has the format with the id 59.
func book(calculation, format, sheet string) map[string]string {
	return map[string]string{
		"xl/workbook.xml": `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/><sheet name="Chart" r:id="b"/></sheets><calcPr ` + calculation + `/></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/worksheets/Sheet1.xml"/>` +
			`<Relationship Id="b" Type="x/chartsheet" Target="chart.xml"/></Relationships>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="59" formatCode="` + html.EscapeString(format) + `"/></numFmts>` +
			`<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="59"/></cellXfs><dxfs><dxf><numFmt numFmtId="59" formatCode="yy"/></dxf></dxfs></styleSheet>`,
		"xl/sharedStrings.xml":     "\ufeff" + `<sst><si><r><t>La</t></r><r><t>the_x000D_</t></r><rPh><t>x</t></rPh></si><si><t>_x005F_x0041_</t></si></sst>`,
		`xl\worksheets\sheet1.xml`: `<worksheet>` + sheet + `</worksheet>`,
	}
}

// read gives the first sheet with | between cells and / between rows, and # after a remark.
func read(t *testing.T, parts map[string]string) string {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for name, content := range parts {
		part, err := w.Create(name)
		if err == nil {
			_, err = io.WriteString(part, content)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	closeErr := w.Close()
	reader, err := textfile.New(&file, "")
	if err = errors.Join(closeErr, err); err != nil {
		t.Fatal(err)
	}
	sheets, err := Sheets(reader, 0)
	if err != nil {
		return err.Error()
	}
	var rows []string
	for k := range sheets[0].Len() {
		rows = append(rows, strings.Join(sheets[0].Row(k).Cells, "|")+map[bool]string{true: "#"}[sheets[0].Remark(k)])
	}
	return strings.ReplaceAll(strings.Join(append(rows, sheets[0].Hidden...), " / "), uncomputed, "?")
}

func TestCellsAsWritersSaveThem(t *testing.T) {
	const unfinished = `fullCalcOnLoad="1"`
	for _, c := range []struct{ name, calculation, sheet, want string }{
		{"XlsxWriter's formulas", unfinished, `<row><c><f>B1*2</f><v>0</v></c><c><v>0</v></c></row>`, "?A1|0"},
		{"XlsxWriter's array", unfinished, `<row><c><f t="array" ref="A1:B1">C1:D1</f><v>0</v></c><c><v>0</v></c></row>`, "?A1:B1|?A1:B1"},
		{"results given for some formulas", unfinished, `<row><c><f>B1*2</f><v>0</v></c><c><f>$C$1*3</f><v>6</v></c><c><f>SUM(A1:B1)</f><v>0</v></c></row>`, "0|6|?C1"},
		{"a shared formula", unfinished, `<row><c><f t="shared" si="0">C1</f><v>4</v></c><c><f t="shared" si="0"/><v>0</v></c></row>`, "4|0"},
		{"a result of 0 from Excel", ``, `<row><c><f>B1*2</f><v>0</v></c></row>`, "0"},
		{"openpyxl's formulas", unfinished, `<row><c><f>IF(B1,"",2)</f><v/></c></row>`, "?A1"},
		{"excelize's formulas", ``, `<row><c t="str"><f>IF(B1,"",2)</f></c></row>`, "?A1"},
		{"an empty result", unfinished, `<row><c t="str"><f>Calc!A1</f><v></v></c><c><v>1</v></c></row>`, "|1"},
		{"a merged formula", unfinished, `<row><c><f>1</f><v>0</v></c></row><mergeCell ref="A1:B1"/>`, "?A1|?A1"},
		{"errors", ``, `<row><c t="e"><v>#REF!</v></c></row><row><c t="e"><v>#N/A</v></c></row><row><c t="str"><v># note</v></c></row>`, "#REF! / #N/A / # note#"},
		{"the styles of a column and a row", ``, `<col min="1" max="1" style="1"/><row s="1" customFormat="1"><c><v>8</v></c><c s="1"><v>0.25</v></c></row>`, "8|6:00"},
		{"Google's numbers", ``, `<row r="3"><c r="B3"><v>3.0</v></c><c r="C3"><v>1.0E-2</v></c><c r="Z3" s="1"/></row><row r="1000"/>`, "|3|0.01"},
		{"LibreOffice's attributes", ``, `<col min="2" max="1024" hidden="true"/><row hidden="false"><c t="b"><v>1</v></c><c t="n"><v>0.30000000000000004</v></c></row>`, "TRUE|0.3 / column B"},
		{"texts", ``, `<row hidden="1"><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="inlineStr"><is><t> 1.50 </t></is></c></row>`, "Lathe|_x0041_|1.50 / row 1"},
		{"ISO times", ``, `<row><c t="d"><v>2026-03-01T00:00:00</v></c><c t="d"><v>03:30:00.000</v></c><c t="d"><v>PT26H5M</v></c></row>`, "2026-03-01|3:30|26:05"},
		{"a long integer", ``, `<row><c><v>9007199254740993</v></c></row>`, "9007199254740993"},
		{"a missing text", ``, `<row><c t="s"><v>2</v></c></row>`, `sheet "S": the workbook is damaged: the text of A1 is missing`},
		{"a sheet that is cut off", ``, `<row><c>`, `sheet "S": the workbook is damaged: XML syntax error on line 1: element <c> closed by </worksheet>`},
	} {
		if got := read(t, book(c.calculation, "[h]:mm", c.sheet)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestNumberFormats(t *testing.T) {
	for want, formats := range map[string][]string{
		"1476:00":          {"[h]", "[mm]:ss", "h:mm AM/PM", "mm:ss.00", `[h]"h" m"m"`, `[$-F400]h:mm:ss\ AM/PM`, `[HH]:MM;@`},
		"1900-03-01 12:00": {"mmm", "yyyy\\-mm\\-dd", "d/m/yy h:mm:ss.000"},
		"61.5":             {`0 "days"`, "[Red]0.00", "General", "0.00 USD", `0.0 "[h]"`, `_(* #,##0_)`, "0.0 hrs", "@"},
	} {
		for _, format := range formats {
			got := read(t, book("", format, `<row><c s="1"><v>61.5</v></c></row>`))
			if got != want {
				t.Errorf("61.5 as %s is %q, want %q", format, got, want)
			}
		}
	}
	for id := 50; id <= 58; id++ {
		if builtInClock(id) != asDate {
			t.Errorf("format %d is not taken for a date", id)
		}
	}
}

func TestAWorkbookThatLacksASheetIsDamaged(t *testing.T) {
	parts := book("", "", "")
	maps.DeleteFunc(parts, func(name, _ string) bool { return strings.HasSuffix(name, "sheet1.xml") })
	if got := read(t, parts); !strings.Contains(got, "lacks the part") {
		t.Errorf("got %q", got)
	}
}

func FuzzWorksheet(f *testing.F) {
	f.Add("[h]", `<row r="2"><c r="B2" s="1"><f t="array" ref="B2:C3">1</f><v>0</v></c></row><mergeCell ref="B2:B9"/>`)
	f.Fuzz(func(t *testing.T, format, sheet string) {
		parts := book(`fullCalcOnLoad="1"`, format, sheet)
		if first, again := read(t, parts), read(t, parts); first != again {
			t.Errorf("read as %.80q, and then as %.80q", first, again)
		}
	})
}
