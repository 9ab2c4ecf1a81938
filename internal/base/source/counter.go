package source

import (
	"strings"
	"unicode/utf8"
)

// Counter is [Pos.LineColumn] for many offsets of one text. It counts from the offset that it was last asked for.
type Counter struct {
	text                  string
	offset, lines, before int
}

// NewCounter returns one at the start of a text.
func NewCounter(text string) *Counter { return &Counter{text: text} }

// LineColumn counts from 1, in characters.
func (c *Counter) LineColumn(offset int) (line, column int) {
	offset = min(offset, len(c.text))
	between, sign := c.text[min(offset, c.offset):max(offset, c.offset)], 1
	if offset < c.offset {
		sign = -1
	}
	if lines := strings.Count(between, "\n"); lines == 0 {
		c.before += sign * utf8.RuneCountInString(between)
	} else {
		c.lines, c.before = c.lines+sign*lines, utf8.RuneCountInString(c.text[strings.LastIndexByte(c.text[:offset], '\n')+1:offset])
	}
	c.offset = offset
	return c.lines + 1, c.before + 1
}
