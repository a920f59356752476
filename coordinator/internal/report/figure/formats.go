package figure

import (
	"bytes"
	"image/png"
	"io"
	"strings"

	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// pngDPI is what journals ask of a bitmap.
const pngDPI = 300

// WriteSVG writes the figure as an svg element, which serves as a file and inside HTML.
func (f Figure) WriteSVG(w io.Writer) error {
	canvas := vgsvg.New(width, f.height())
	f.draw(canvas)
	var document bytes.Buffer
	if _, err := canvas.WriteTo(&document); err != nil {
		return err
	}
	_, element, _ := strings.Cut(document.String(), "<svg")
	// Arial and Helvetica have Liberation Sans's widths, so the layout holds without it.
	element = strings.ReplaceAll(element, "font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,Helvetica,sans-serif;")
	_, err := io.WriteString(w, "<svg"+element)
	return err
}

// WritePNG writes the figure as a bitmap.
func (f Figure) WritePNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(width, f.height()), vgimg.UseDPI(pngDPI))
	f.draw(canvas)
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, canvas.Image())
}
