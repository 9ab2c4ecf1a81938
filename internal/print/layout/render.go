package layout

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
)

// Render returns the final text, which is valid until the document changes, and the offset of each probe.
func (d *Doc) Render(meter *budget.Meter) (text []byte, probes []int) {
	if budget.Check("output", len(d.Text), meter.Output); len(d.marks) == 0 {
		return d.Text, nil
	}
	whole := d
	if d.spaced {
		whole = d.settled(meter)
	}
	d.out, probes, _ = whole.render(meter, slices.Grow(d.out[:0], len(whole.Text)), false)
	return d.out, probes
}

// render lays the text out. If it only measures, out holds just the present line.
func (d *Doc) render(meter *budget.Meter, out []byte, measures bool) (text []byte, probes []int, size int) {
	done, indent := 0, 0
	// The last break was at brokeAt in the text, and the line that it began starts at lineStart in out.
	brokeAt, lineStart := -1, 0
	// The marks up to flatUntil are inside a group that fits.
	flatUntil := -1
	if d.Style == Laid {
		flatUntil = d.fits(-1, nil)
	}
	for i, mark := range d.marks {
		if i <= flatUntil && mark.kind != probe || d.Style != Laid && mark.kind.dependsOnWidth() {
			continue
		}
		switch mark.kind {
		case openIndent:
			indent += 2
			continue
		case closeIndent:
			indent -= 2
			continue
		case closeGroup:
			continue
		}
		switch out, done = append(out, d.Text[done:mark.at]...), mark.at; mark.kind {
		case probe:
			probes = append(probes, len(out))
		case gap:
			if glued(out, d.Text[done:]) {
				out = append(out, d.items[mark.item].Flat()...)
			}
		case openGroup:
			flatUntil = d.fits(i, out)
		default:
			again := mark.spaced && mark.kind == softBreak && brokeAt == done
			if mark.kind != softBreak {
				done++
			}
			blanks := indent
			if mark.bare || d.blankLine(i, done) {
				blanks = 0
			}
			if again { // two breaks between the same lexemes are one
				out = indented(out[:lineStart], blanks)
				continue
			} else if mark.afterBlank {
				out = out[:len(out)-1]
			}
			if measures {
				size, out = counted(meter, size, len(out)), out[:0]
			} else if more := 1 + blanks + len(d.Text) - done; more > cap(out)-len(out) {
				out = d.widened(meter, out, more)
			}
			brokeAt, lineStart = done, len(out)+1
			out = indented(append(out, '\n'), blanks)
		}
	}
	out = append(out, d.Text[done:]...)
	return out, probes, counted(meter, size, len(out))
}

func (k Kind) dependsOnWidth() bool { return k == openGroup || k == lineBreak || k == softBreak }

func indented(out []byte, n int) []byte {
	const spaces = "                                                                "
	for ; n > len(spaces); n -= len(spaces) {
		out = append(out, spaces...)
	}
	return append(out, spaces[:n]...)
}

// blankLine reports whether a hard break follows mark i at once, or between lexemes any end of a line.
func (d *Doc) blankLine(i, at int) bool {
	if d.marks[i].spaced {
		return at == len(d.Text) || d.Text[at] == '\n' || d.Text[at] == '\r'
	}
	return i+1 < len(d.marks) && d.marks[i+1].at == at && d.marks[i+1].kind == hardBreak
}

// fits returns the mark that closes the group at mark i, if that group and what follows it up to the
// next break have room on the last line of out. Otherwise it returns i. Mark -1 stands for the whole text.
func (d *Doc) fits(i int, out []byte) int {
	if d.Width <= 0 {
		return i
	}
	start := 0
	if i >= 0 {
		start = d.marks[i].at
	}
	limit, endsLine := reach(d.Text, start, roomAfter(out, d.Width))
	closed, open := i, 1
	for j := i + 1; j < len(d.marks) && d.marks[j].at <= limit; j++ {
		switch kind := d.marks[j].kind; {
		case open == 0 && kind >= lineBreak && kind <= hardBreak:
			return closed
		case open == 0:
		case kind == hardBreak:
			return i
		case kind == openGroup:
			open++
		case kind == closeGroup:
			closed, open = j, open-1
		}
	}
	switch {
	case i < 0 && limit == len(d.Text):
		return len(d.marks)
	case open == 0 && endsLine:
		return closed
	}
	return i
}

// bytesPerColumn bounds the text that is measured, since marks that take no column could go on for ever.
const bytesPerColumn = 16

// roomAfter returns the columns that the last line of out leaves, or less than none if it is too long.
func roomAfter(out []byte, room int) int {
	end, most := len(out), bytesPerColumn*min(room+1, len(out))
	for ; end > 0 && out[end-1] != '\n' && room >= 0; end-- {
		if b := out[end-1]; b < utf8.RuneSelf {
			room--
		} else if len(out)-end > most {
			return -1
		} else if utf8.RuneStart(b) {
			c, _ := utf8.DecodeRune(out[end-1:])
			room -= source.Columns(c)
		}
	}
	return room
}

// reach returns the offset after so many columns, or that of the end of the line if that comes first.
func reach(text []byte, start, room int) (offset int, endsLine bool) {
	if room < 0 {
		return -1, false
	}
	at, most := start, bytesPerColumn*min(room+1, len(text))
	for ; at < len(text) && text[at] != '\n'; at++ {
		if text[at] < utf8.RuneSelf {
			room--
		} else if utf8.RuneStart(text[at]) {
			c, _ := utf8.DecodeRune(text[at:])
			room -= source.Columns(c)
		}
		if room < 0 || at-start > most {
			return at, false
		}
	}
	return at, true
}

func glued(before, after []byte) bool {
	inWord := func(c rune, _ int) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }
	return inWord(utf8.DecodeLastRune(before)) && inWord(utf8.DecodeRune(after))
}
