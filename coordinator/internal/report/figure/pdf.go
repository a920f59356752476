package figure

import (
	"cmp"
	"io"
	"sync"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// WritePDF writes the figure as one page of its own size.
func (f Figure) WritePDF(w io.Writer) error {
	canvas := &outliningCanvas{Canvas: undatedPDF(width, f.height())}
	f.draw(canvas)
	if canvas.err != nil {
		return canvas.err
	}
	_, err := canvas.WriteTo(w)
	return err
}

var fpdfDefaults sync.Mutex

// undatedPDF returns a canvas whose bytes do not depend on the clock. vgpdf hides its
// document, so the dates can only be set through fpdf's global defaults.
func undatedPDF(w, h vg.Length) *vgpdf.Canvas {
	fpdfDefaults.Lock()
	defer fpdfDefaults.Unlock()
	setDates := func(date time.Time) {
		fpdf.SetDefaultCreationDate(date)
		fpdf.SetDefaultModificationDate(date)
	}
	setDates(time.Unix(0, 0).UTC())
	defer setDates(time.Time{})
	return vgpdf.New(w, h)
}

// outliningCanvas draws text as shapes. vgpdf's fonts are limited to Windows-1252, which
// has no α, and a figure without fonts passes every publisher's check for embedded ones.
type outliningCanvas struct {
	*vgpdf.Canvas
	buffer sfnt.Buffer
	err    error
}

// FillString implements vg.Canvas.
func (c *outliningCanvas) FillString(face font.Face, origin vg.Point, text string) {
	var path vg.Path
	for end, letter := range text {
		// Measured with the letter, so that its kerning with the one before counts.
		offset := face.Width(text[:end]+string(letter)) - face.Width(string(letter))
		c.err = cmp.Or(c.err, c.outline(&path, face, letter, origin.Add(vg.Point{X: offset})))
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}

func (c *outliningCanvas) outline(path *vg.Path, face font.Face, letter rune, origin vg.Point) error {
	const em = 2048
	glyph, err := face.Face.GlyphIndex(&c.buffer, letter)
	if err != nil {
		return err
	}
	segments, err := face.Face.LoadGlyph(&c.buffer, glyph, em, nil)
	if err != nil {
		return err
	}
	place := func(p fixed.Point26_6) vg.Point {
		return origin.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / em))
	}
	var pen vg.Point
	for _, segment := range segments {
		a, b, last := place(segment.Args[0]), place(segment.Args[1]), place(segment.Args[2])
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(a)
		case sfnt.SegmentOpLineTo:
			path.Line(a)
		case sfnt.SegmentOpQuadTo:
			// PDF has only cubic curves; this one equals the quadratic.
			path.CubeTo(pen.Add(a.Sub(pen).Scale(2.0/3)), b.Add(a.Sub(b).Scale(2.0/3)), b)
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(a, b, last)
		}
		pen = (*path)[len(*path)-1].Pos
	}
	return nil
}
