package input

import (
	"bytes"
	"io"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
)

// Lines turns CRLF into LF.
func Lines(r io.Reader) io.Reader {
	return &filter{source: r, convert: func(out, in []byte, atEnd bool) ([]byte, int) {
		if !atEnd {
			in = bytes.TrimSuffix(in, []byte("\r"))
		}
		for rest, found := in, true; found; {
			var line []byte
			line, rest, found = bytes.Cut(rest, []byte("\r\n"))
			if out = append(out, line...); found {
				out = append(out, '\n')
			}
		}
		return out, len(in)
	}}
}

// Trimmed returns text without its last line end and any blank lines after it.
func Trimmed(text string) string {
	content := len(strings.TrimRight(text, source.Blanks))
	if end := strings.IndexAny(text[content:], "\r\n"); end >= 0 {
		return text[:content+end]
	}
	return text
}

// Ending says how a stream's last line must end.
type Ending uint8

// The endings.
const (
	NoNewline Ending = iota
	MaybeNewline
	Newline
)

// End drops the blank lines at the end of a stream, and gives its last line the ending.
func End(r io.Reader, ending Ending) io.Reader {
	last := byte('\n')
	return &filter{source: r, convert: func(out, in []byte, atEnd bool) ([]byte, int) {
		content := len(bytes.TrimRight(in, source.Blanks))
		sure := content + len(Trimmed(string(in[content:])))
		if content == 0 && last == '\n' {
			sure = 0
		} else if ending != NoNewline && bytes.HasPrefix(in[sure:], []byte("\n")) {
			sure++
		}
		if out = append(out, in[:sure]...); sure > 0 {
			last = in[sure-1]
		}
		if atEnd && last != '\n' && (ending == Newline || ending == MaybeNewline && bytes.Contains(in[sure:], []byte("\n"))) {
			out = append(out, '\n')
		}
		return out, sure
	}}
}
