package tabular

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/gapsweep/gapsweep/internal/text/textfile"
)

// maxWorkbookBytes limits a workbook, unpacked.
const maxWorkbookBytes = 128 << 20

// ErrNoWorkbook is the error for a zip archive of something else.
var ErrNoWorkbook = errors.New("a zip archive, but no xlsx workbook: unpack it, or save it as .xlsx or CSV")

// An archive holds the XML parts of a workbook (ECMA-376, part 2), by partName.
type archive map[string]*zip.File

// partName evens out what writers differ in: case, backslashes, and a slash at the start.
func partName(name string) string {
	return strings.TrimPrefix(path.Clean(strings.ToLower(strings.ReplaceAll(name, `\`, "/"))), "/")
}

// readArchive checks the sizes that the archive declares, to which archive/zip holds it.
func readArchive(file *textfile.Reader) (archive, error) {
	tooLarge := fmt.Errorf("the workbook unpacks to more than the limit of %d MiB: save it as CSV", maxWorkbookBytes>>20)
	var data bytes.Buffer
	for {
		file.Advance()
		if _, err := io.CopyN(&data, file, textfile.MaxIdleBytes/2); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if data.Len() > maxWorkbookBytes {
			return nil, tooLarge
		}
	}
	zipped, err := zip.NewReader(bytes.NewReader(data.Bytes()), int64(data.Len()))
	if err != nil {
		return nil, fmt.Errorf("the workbook is cut off or damaged: %w", err)
	}
	parts, room, isWorkbook := archive{}, uint64(maxWorkbookBytes), false
	for _, part := range zipped.File {
		name := partName(part.Name)
		parts[name], isWorkbook = part, isWorkbook || strings.HasSuffix(name, "workbook.xml")
		room -= min(room, part.UncompressedSize64)
	}
	switch {
	case !isWorkbook:
		return nil, ErrNoWorkbook
	case room == 0:
		return nil, tooLarge
	}
	return parts, nil
}

// An element is the start of one in a part. Namespaces do not matter, so the strict form of the standard reads too.
type element struct {
	xml.StartElement
	decoder *xml.Decoder
}

func (e element) attribute(name string) string {
	for _, attribute := range e.Attr {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

func (e element) says(name string) bool {
	return e.attribute(name) == "1" || e.attribute(name) == "true"
}

// walk visits each element of a part in turn, but not those inside one that visit decodes.
// It takes the part out of the archive, so that no file can have one read many times.
func (a archive) walk(name string, visit func(element) error) (err error) {
	part := a[name]
	if delete(a, name); part == nil {
		return damaged(fmt.Errorf("it lacks the part %.60q", name))
	}
	content, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer content.Close() //nolint:errcheck // it is in memory, and a wrong checksum shows in Read
	decoder := xml.NewDecoder(transform.NewReader(content, unicode.BOMOverride(transform.Nop)))
	decoder.CharsetReader = func(label string, text io.Reader) (io.Reader, error) {
		encoding, err := htmlindex.Get(label)
		if err != nil || strings.HasPrefix(strings.ToLower(label), "utf") {
			return text, err
		}
		return encoding.NewDecoder().Reader(text), nil
	}
	for started := false; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && started {
			return nil
		} else if err != nil {
			return damaged(err)
		}
		if start, is := token.(xml.StartElement); is {
			if started, err = true, visit(element{start, decoder}); err != nil {
				return err
			}
		}
	}
}

func (e element) decode(into any) error {
	if err := e.decoder.DecodeElement(into, &e.StartElement); err != nil {
		return damaged(err)
	}
	return nil
}

func damaged(cause error) error { return fmt.Errorf("the workbook is damaged: %w", cause) }

// A link leads from one part to another of some kind, such as "worksheet".
type link struct{ id, kind, part string }

// links returns those of a part, or with "" those of the archive.
func (a archive) links(from string) (links []link, err error) {
	folder, file := path.Split(from)
	err = a.walk(folder+"_rels/"+file+".rels", func(e element) error {
		if target := strings.ReplaceAll(e.attribute("Target"), `\`, "/"); target != "" {
			if target[0] != '/' {
				target = folder + target
			}
			links = append(links, link{e.attribute("Id"), path.Base(e.attribute("Type")), partName(target)})
		}
		return nil
	})
	return links, err
}
