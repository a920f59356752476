package explain

import (
	"errors"
	"io"
)

// The fonts of a picture would be a quarter of gapsweep.html, which shows the loads by itself.
var errNoPictures = errors.New("a build for the browser draws no pictures")

// WriteSVG is refused in a browser.
func (Answer) WriteSVG(io.Writer) error { return errNoPictures }

// WritePNG is refused in a browser.
func (Answer) WritePNG(io.Writer) error { return errNoPictures }
