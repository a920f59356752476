package catalog

import (
	"errors"
	"io"
)

const (
	pageSize  = 16 << 10
	pageCount = 128
)

// pages reads a file that no longer changes. With tiny instances, a system call for each
// read would be a third of the coordinator's work.
type pages struct {
	file io.ReaderAt
	kept [pageCount]struct {
		number  int64
		content []byte
	}
}

func (p *pages) read(into []byte, offset int64) error {
	number, start := offset/pageSize, int(offset%pageSize)
	if start+len(into) > pageSize {
		_, err := p.file.ReadAt(into, offset)
		return err
	}
	page := &p.kept[number%pageCount]
	if page.content == nil || page.number != number {
		content := make([]byte, pageSize)
		size, err := p.file.ReadAt(content, number*pageSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		page.number, page.content = number, content[:size]
	}
	if start+len(into) > len(page.content) {
		return io.ErrUnexpectedEOF
	}
	copy(into, page.content[start:])
	return nil
}
