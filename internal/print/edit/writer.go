package edit

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
)

// writer makes one text of a merge.
type writer struct {
	*merge
	rigors map[*node]rigor
	out    []byte
	// shift is what happens to the margins of the old text that is being written.
	shift shift
	// cuts holds offsets in the old text, and landings where the copy of each has come to stand.
	cuts, landings []int
	// owesNewline means that the last text was a comment which runs to the end of its line.
	owesNewline bool
	// blank, if set, says when a blank goes before the next text.
	blank func(before, after rune) bool
}

// indent returns the margin of the line that is being written.
func (w *writer) indent() string {
	line := w.out[max(len(w.out)-longestLine, 0):]
	line = line[bytes.LastIndexByte(line, '\n')+1:]
	return string(line[:len(line)-len(bytes.TrimLeft(line, " \t"))])
}

func (w *writer) atLineStart() bool {
	line := bytes.TrimRight(w.out, " \t")
	return len(line) == 0 || line[len(line)-1] == '\n'
}

func (w *writer) breakLine() {
	indent := w.indent()
	w.out = append(append(bytes.TrimRight(w.out, " \t"), w.newline...), indent...)
}

// allowBlank keeps two words apart, and past the least rigor any two texts.
func (w *writer) allowBlank(r rigor) {
	w.blank = func(before, after rune) bool { return r > gentle || source.InWord(before) && source.InWord(after) }
}

func (w *writer) put(text string) {
	if text == "" {
		return
	}
	code := strings.TrimLeft(text, " \t")
	switch {
	case w.owesNewline && code != "":
		if w.owesNewline = false; code[0] != '\n' && code[0] != '\r' {
			w.breakLine()
			text = code
		}
	case w.blank != nil && len(w.out) > 0 && !source.IsBlank(text[0]) && !source.IsBlank(w.out[len(w.out)-1]):
		before, _ := utf8.DecodeLastRune(w.out)
		if after, _ := utf8.DecodeRuneInString(text); w.blank(before, after) {
			w.out = append(w.out, ' ')
		}
	}
	w.out, w.blank = append(w.out, text...), nil
	budget.Check("output", len(w.out), w.Meter.Output)
}

// copy writes a span of the old text as it is.
func (w *writer) copy(s span) {
	w.put(w.old.Text[s.Start:s.End])
	w.land(span{Start: s.Start + 1, End: s.End - 1}, s.End)
}

// land notes where the next cuts have come to stand, if they are in a span or at its edge. The copy that was last written ends at an old offset.
func (w *writer) land(s span, end int) {
	for i := len(w.landings); i < len(w.cuts) && s.Start <= w.cuts[i] && w.cuts[i] <= s.End; i++ {
		w.landings = append(w.landings, len(w.out)-(end-w.cuts[i]))
	}
}

func (w *writer) copyJoint(s span) {
	if w.shift.from != w.shift.to {
		w.joint(readJoint(w.old, s))
	} else {
		w.put(w.old.Text[s.Start:s.End])
		w.land(s, s.End)
	}
}

// copyNode shifts the lines of the joints, but none inside a word or a comment.
func (w *writer) copyNode(a *node) {
	if w.shift.from == w.shift.to || isWord(a) || !breaks(a.Text()) {
		w.copy(a.Span)
		return
	}
	at := a.Start
	for _, part := range a.Parts() {
		w.copyJoint(span{Start: at, End: part.Start})
		w.depth.Run(func() { w.copyNode(part) })
		at = part.End
	}
	w.copyJoint(span{Start: at, End: a.End})
}

func (w *writer) joint(j joint) {
	for i, g := range j.gaps {
		for _, c := range g.comments {
			if len(w.out) > 0 || c.offset == len(c.before) { // a text starts with white space only if it did
				w.put(w.shift.apply(c.before))
			}
			if c.startsLine && c.endsLine && !w.atLineStart() {
				w.breakLine()
			}
			w.put(c.text)
			w.owesNewline = c.endsLine
		}
		if w.put(w.shift.apply(g.space)); i < len(j.tokens) {
			if w.blank == nil && i > 0 {
				w.allowBlank(gentle) // they were two tokens
			}
			w.put(j.tokens[i])
		}
	}
}
