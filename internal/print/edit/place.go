package edit

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// placer writes notes into a text that has been laid out.
type placer struct {
	*formatting
	laid string
	// out holds laid[:done] with its notes.
	out  strings.Builder
	done int
}

// setting is a gap of the laid text.
type setting struct {
	space                   string
	afterOpener, beforeShut bool
	isLast                  bool
	// margin is for the code after it on a new line.
	margin string
}

func (p *placer) settingAt(start, owner int) setting {
	s := setting{space: blanksAt(p.laid, start), afterOpener: start == 0 || strings.IndexByte("([{", p.laid[start-1]) >= 0}
	end := start + len(s.space)
	s.isLast = end == len(p.laid)
	s.beforeShut = !s.isLast && strings.IndexByte(")]}", p.laid[end]) >= 0
	switch {
	case breaks(s.space):
		_, s.margin = lastLine(s.space)
	case s.isLast || start == 0 || p.Format.Style != layout.Laid:
	case s.beforeShut:
		s.margin = indentAt(p.laid, owner)
	default:
		s.margin = max(indentAt(p.laid, owner)+printedUnit, indentAt(p.laid, start))
	}
	return s
}

// place writes a note in the gap that starts at an offset. owner is an offset on the first line of its node.
func (p *placer) place(n note, start, owner int) {
	s := p.settingAt(start, owner)
	p.out.WriteString(p.laid[p.done:start])
	p.done = start + len(s.space)
	isApart := func(space string) bool { return newlines(space) > 1 && p.Format.Style == layout.Laid }
	if len(n.comments) == 0 {
		if n.betweenItems && newlines(s.space) == 1 && isApart(n.space) {
			p.out.WriteByte('\n')
		}
		p.out.WriteString(s.space)
		return
	}
	if slices.ContainsFunc(n.comments, func(c comment) bool { return p.tight[c.offset] }) {
		p.copyGap(n.comments)
		return
	}
	if p.separators {
		p.out.WriteString(n.separator)
	}
	// apart holds, for each comment and then the code, whether a blank line comes before it.
	apart := make([]bool, len(n.comments)+1)
	for i, c := range n.comments {
		apart[i] = isApart(c.before) && (i > 0 || !s.afterOpener)
	}
	apart[len(n.comments)] = isApart(n.space) && !s.beforeShut && !s.isLast
	// The printer's own blank lines go at the first of those, or else above the comments.
	hasOwn, printed := slices.Contains(apart, true), newlines(s.space)
	breakLine := func(i int, margin string) {
		lines := 1
		if apart[i] {
			lines = 2
		}
		if apart[i] || !hasOwn {
			lines, printed = max(lines, printed), 0
		}
		p.out.WriteString(strings.Repeat("\n", lines) + margin)
	}
	hasLine, leads := breaks(s.space) || n.endsALine(), start == 0
	for i, c := range n.comments {
		switch {
		case p.out.Len() == 0:
		case c.isSeparator() && (i == 0 || !n.comments[i-1].endsLine):
		case i > 0 && n.comments[i-1].endsLine || c.startsLine && hasLine:
			breakLine(i, p.marginOf(n, i, s, start))
			leads = true
		case i > 0 || s.space != "" || c.endsLine || !s.afterOpener:
			p.out.WriteByte(' ')
		}
		p.out.WriteString(c.text)
	}
	switch last := n.comments[len(n.comments)-1]; {
	case s.isLast && !breaks(s.space) && !breaks(n.space):
	case last.endsLine || breaks(s.space) && (!leads || s.isLast):
		breakLine(len(n.comments), s.margin)
	case s.space != "" || leads || !s.beforeShut && !isSeparator(p.laid[p.done:p.done+1]):
		p.out.WriteByte(' ')
	}
}

// copyGap writes comments with the white space that they had, for where that belongs to the term.
func (p *placer) copyGap(comments []comment) {
	text, end := p.old.Text, 0
	for _, c := range comments {
		start := end + len(strings.TrimRight(text[end:c.offset], source.Blanks))
		end = c.offset + len(c.text)
		p.out.WriteString(text[start:end])
	}
	p.out.WriteString(blanksAt(text, end))
}

// isSeparator holds for one that the grammar skips. A semicolon that stands apart may be an empty comment, as in Lisp.
func (c comment) isSeparator() bool {
	return c.text == "," || c.text == ";" && c.before == "" && !c.startsLine
}

// marginOf returns that of comment i, on a line of its own. Before the end of a block, it stays inside if it was.
func (p *placer) marginOf(n note, i int, s setting, start int) string {
	c, last := n.comments[i], n.comments[len(n.comments)-1]
	if s.isLast || p.Format.Style != layout.Laid || !slices.ContainsFunc(n.comments[i:], func(c comment) bool { return c.endsLine }) {
		return s.margin
	}
	code := last.offset + len(last.text)
	code += len(blanksAt(p.old.Text, code))
	isDeeper := c.startsLine && len(indentAt(p.old.Text, c.offset)) > len(indentAt(p.old.Text, code))
	if s.beforeShut || isDeeper && (!n.beforePart || len(indentAt(p.laid, start)) > len(s.margin)) {
		return s.margin + printedUnit
	}
	return s.margin
}
