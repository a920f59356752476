package find

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/gapsweep/gapsweep/internal/text/textfile"
)

// tokens is a stream of JSON tokens that knows its line.
type tokens struct {
	text    *textfile.Reader
	decoder *json.Decoder
	line    int
	pending bytes.Buffer // read by the decoder, but not yet counted in line
	counted int64
	// quoted and escaped say where in a string the last read ended.
	quoted, escaped bool
	// remark is true within a comment, and commented after one.
	remark, commented bool
}

func newTokens(text *textfile.Reader) *tokens {
	t := &tokens{text: text, line: 1}
	t.decoder = json.NewDecoder(t)
	t.decoder.UseNumber()
	return t
}

// Read fills p, because the decoder scans blank space again after each short read.
func (t *tokens) Read(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var more int
		more, err = t.text.Read(p[n:])
		n += more
	}
	t.quoteWords(p[:n])
	t.pending.Write(p[:n])
	return n, err
}

// pythonWords holds what Python's json writes for numbers that JSON lacks, and texts of the same length.
var pythonWords = [][2]string{{"NaN", `"-"`}, {"-Infinity", `"-inf"   `}, {"Infinity", `"inf"   `}}

// quoteWords blanks comments, and replaces those words, even one that runs on into the text that is still to be read.
func (t *tokens) quoteWords(p []byte) {
	for k, c := range p {
		switch {
		case t.remark, c == '/' && !t.quoted && t.follows(p[k+1:]) == '/':
			if t.remark, t.commented = c != '\n', true; t.remark {
				p[k] = ' '
			}
		case t.escaped:
			t.escaped = false
		case t.quoted:
			t.quoted, t.escaped = c != '"', c == '\\'
		case c == '"':
			t.quoted = true
		case c == 'N' || c == 'I' || c == '-':
			for _, word := range pythonWords {
				own := p[k:min(len(p), k+len(word[0]))]
				ahead, _ := t.text.Peek(len(word[0]) - len(own)) // an error shows at the next read
				if string(own)+string(ahead) == word[0] {
					copy(ahead, word[1][copy(own, word[1]):])
					t.quoted = true
					break
				}
			}
		}
	}
}

// follows returns the first byte of the rest, which may be still to be read.
func (t *tokens) follows(rest []byte) byte {
	if len(rest) == 0 {
		rest, _ = t.text.Peek(1) // an error shows at the next read
	}
	if len(rest) == 0 {
		return 0
	}
	return rest[0]
}

func (t *tokens) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", t.line, fmt.Errorf(format, args...))
}

func (t *tokens) read() (json.Token, error) {
	token, err := t.decoder.Token()
	offset := t.decoder.InputOffset()
	t.line += bytes.Count(t.pending.Next(int(offset-t.counted)), []byte{'\n'})
	t.counted = offset
	t.text.Advance()
	return token, err
}

func (t *tokens) next() (json.Token, error) {
	token, err := t.read()
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, t.errorf("the JSON is cut off")
	case errors.As(err, new(*json.SyntaxError)):
		return nil, t.errorf("not valid JSON, which has no trailing commas and no /* comments */: %w", err)
	case err != nil:
		return nil, t.errorf("%w", err)
	}
	return token, nil
}

// finish reads the closing bracket of a list, and checks that nothing follows.
func (t *tokens) finish(inList bool) error {
	if inList {
		if _, err := t.next(); err != nil {
			return err
		}
	}
	_, err := t.read()
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err != nil && !errors.As(err, new(*json.SyntaxError)):
		return t.errorf("%w", err)
	}
	return t.errorf("extra text after the JSON; several instances go in one list")
}
