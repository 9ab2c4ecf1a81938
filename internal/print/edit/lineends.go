package edit

import (
	"iter"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/parse/outline"
)

// newlinesFrom yields the offset of each newline that is in no comment.
func newlinesFrom(o *outline.Outline, offset int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for comments := o.CommentsIn(span{Start: offset, End: len(o.Text)}); ; offset++ {
			length := strings.IndexByte(o.Text[offset:], '\n')
			if length < 0 {
				return
			}
			for offset += length; len(comments) > 0 && comments[0].End <= offset; {
				comments = comments[1:]
			}
			if (len(comments) == 0 || offset < comments[0].Start) && !yield(offset) {
				return
			}
		}
	}
}

// lineEndAfter returns the offset of the next newline that is in no word, or else the end of the text.
func lineEndAfter(o *outline.Outline, offset int) int {
	for at := range newlinesFrom(o, offset) {
		if !isInWord(o, at) {
			return at
		}
	}
	return len(o.Text)
}

func isInWord(o *outline.Outline, offset int) bool {
	for n := o.Root; !isWord(n); {
		parts := n.Parts()
		i, _ := slices.BinarySearchFunc(parts, offset, func(p *node, offset int) int { return p.End - 1 - offset })
		if i == len(parts) || parts[i].Start > offset {
			return false
		}
		n = parts[i]
	}
	return true
}

func hasCRLF(o *outline.Outline) bool {
	for at := range newlinesFrom(o, 0) {
		return strings.HasSuffix(o.Text[:at], "\r")
	}
	return false
}

// withCRLF leaves the newlines in words alone if they are a part of the term.
func (e Editor) withCRLF(o *outline.Outline) string {
	for _, inWords := range []bool{true, false} {
		var out strings.Builder
		done := 0
		for at := range newlinesFrom(o, 0) {
			if !strings.HasSuffix(o.Text[:at], "\r") && (inWords || !isInWord(o, at)) {
				out.WriteString(o.Text[done:at] + "\r")
				done = at
			}
		}
		if text := out.String() + o.Text[done:]; e.Reads(text, o.Root.Term) {
			return text
		}
	}
	return o.Text
}
