package layout

import (
	"bytes"
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
)

// Render ends the document and returns its text, which is valid until the next Reset.
func (d *Doc) Render(meter *budget.Meter) []byte {
	d.close(meter)
	if budget.Check("output", len(d.Text), meter.Output); len(d.marks) == 0 {
		return d.Text
	}
	meter.Charge(len(d.marks) >> 4)
	d.out, _ = d.render(meter, slices.Grow(d.out[:0], len(d.Text)), false)
	return d.out
}

// Spot is where a probe came to stand. Breaks means that a line break follows it at once, and was taken.
type Spot struct {
	Offset int
	Breaks bool
}

// taken is a break that render took. The text from done on has moved by so many bytes.
type taken struct{ mark, done, moved int }

// Trace is Render, and says what became of each probe. Both results are valid until the next Reset.
func (d *Doc) Trace(meter *budget.Meter) (text []byte, spots []Spot) {
	d.traces = true
	text, breaks, moved := d.Render(meter), d.taken, 0
	for i, next := 0, 0; i < len(d.marks); i++ {
		m := &d.marks[i]
		if m.kind != probe {
			continue
		}
		for ; len(breaks) > 0 && (breaks[0].mark < i || d.marks[breaks[0].mark].spaced && breaks[0].done <= m.at); breaks = breaks[1:] {
			moved = breaks[0].moved
		}
		for next < len(d.taken) && d.taken[next].mark <= i {
			next++
		}
		d.spots = append(d.spots, Spot{min(m.at+moved, len(text)), next < len(d.taken) && d.taken[next].mark == i+1})
	}
	return text, d.spots
}

// render lays the text out. If it only measures, out holds just the present line.
func (d *Doc) render(meter *budget.Meter, out []byte, measures bool) (text []byte, size int) {
	// out holds d.Text[:done]. The last break was at brokeAt in the text, and the line that it began starts at lineStart in out.
	done, indent, brokeAt, lineStart := 0, 0, -1, 0
	if d.Style == Laid && d.fits(-1, 0, d.Width) == len(d.marks) {
		return append(out, d.Text...), counted(meter, 0, len(d.Text))
	}
	var column ruler
	for i := 0; i < len(d.marks); i++ {
		m := &d.marks[i]
		switch m.kind {
		case openIndent:
			indent += 2
		case closeIndent:
			indent -= 2
		case openGroup:
			if d.Style == Laid && d.Width > 0 {
				i = d.fits(i, max(m.at, done), column.room(d.Text, max(m.at, done), d.Width))
			}
		case lineBreak, softBreak, hardBreak:
			if m.idle || m.kind != hardBreak && d.Style != Laid {
				continue
			}
			if m.at > done {
				out, done = append(out, d.Text[done:m.at]...), m.at
			}
			if m.blank && m.spaced || !m.spaced && m.kind != softBreak {
				done = m.at + 1
			}
			blanks := indent
			if m.bare || d.blankLine(i, done) {
				blanks = 0
			}
			if column = (ruler{done, blanks}); m.spaced && m.kind != hardBreak && brokeAt == done {
				out = indented(out[:lineStart], blanks) // two breaks between the same lexemes are one
			} else {
				if measures {
					size, out = counted(meter, size, len(out)), out[:0]
				} else if more := 1 + blanks + len(d.Text) - done; more > cap(out)-len(out) {
					out = d.widened(meter, out, more)
				}
				brokeAt, lineStart = done, len(out)+1
				out = indented(append(out, '\n'), blanks)
			}
			if d.traces && !measures {
				d.taken = append(d.taken, taken{i, done, len(out) - done})
			}
		}
	}
	out = append(out, d.Text[done:]...)
	return out, counted(meter, size, len(out))
}

func indented(out []byte, n int) []byte {
	const spaces = "                                                                "
	for ; n > len(spaces); n -= len(spaces) {
		out = append(out, spaces...)
	}
	return append(out, spaces[:max(n, 0)]...)
}

// blankLine reports whether a hard break follows mark i at once, or between lexemes any end of a line.
func (d *Doc) blankLine(i, at int) bool {
	if d.marks[i].spaced {
		return at == len(d.Text) || d.Text[at] == '\n' || d.Text[at] == '\r'
	}
	return i+1 < len(d.marks) && d.marks[i+1].at == at && d.marks[i+1].kind == hardBreak
}

// fits returns the mark that closes the group at mark i, if that group and what follows it up to the next
// break have room, from an offset in the text. Otherwise it returns i. Mark -1 stands for the whole text.
func (d *Doc) fits(i, start, room int) int {
	if room < 0 || d.Width <= 0 || i < 0 && d.broken || i >= 0 && d.marks[i].broken {
		return i
	}
	limit, endsLine := reach(d.Text, start, room)
	closed, open := i, 1
	for j := i + 1; j < len(d.marks) && d.marks[j].at <= limit; j++ {
		switch m := &d.marks[j]; {
		case m.idle:
		case open == 0 && m.kind >= lineBreak && m.kind <= hardBreak:
			return closed
		case open == 0:
		case m.kind == hardBreak:
			return i
		case m.kind == openGroup:
			open++
		case m.kind == closeGroup:
			if closed, open = j, open-1; open == 0 && endsLine {
				return closed
			}
		}
	}
	if i < 0 && limit == len(d.Text) {
		return len(d.marks)
	}
	return i
}

// ruler is an offset in the text, and its column in the output. It only moves on, so each byte is measured once.
type ruler struct{ at, column int }

// room returns the columns that are left at an offset, or less than none if the line is too long.
func (r *ruler) room(text []byte, at, width int) int {
	if at > r.at {
		line := text[r.at:at]
		if bytes.IndexByte(line, '\n') >= 0 {
			line, r.column = line[bytes.LastIndexByte(line, '\n')+1:], 0
		}
		if r.at = at; isASCII(line) {
			r.column += len(line)
		} else {
			r.column += source.Width(line)
		}
	}
	return width - r.column
}

func isASCII(text []byte) bool {
	const highBits = 0x8080808080808080
	var all uint64
	for ; len(text) >= 8; text = text[8:] {
		all |= binary.LittleEndian.Uint64(text)
	}
	for _, b := range text {
		all |= uint64(b)
	}
	return all&highBits == 0
}

// bytesPerColumn bounds the text that is measured, since marks that take no column could go on for ever.
const bytesPerColumn = 16

// reach returns the offset after so many columns, or that of the end of the line if that comes first.
func reach(text []byte, start, room int) (offset int, endsLine bool) {
	// No character takes more columns than bytes.
	near := text[start:]
	if len(near) > room {
		near = near[:room+1]
	}
	if end := bytes.IndexByte(near, '\n'); end >= 0 {
		return start + end, true
	} else if len(near) <= room {
		return len(text), true
	} else if isASCII(near) {
		return start + room, false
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
