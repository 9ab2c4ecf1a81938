// Package layout fits text with groups and breaks to a width, as in Wadler's pretty-printer.
package layout

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/budget"
	"github.com/trivium-go/trivium/internal/ir"
)

// Style says what each ~ prints.
type Style uint8

// The styles, from the roomiest to the tightest.
const (
	Laid     Style = iota // its own text, with breaks chosen to fit the width
	Flat                  // its own text, as if every group fitted
	Separate              // its shortest text, or its own where two words would run together
	Compact               // its shortest text
)

// Format is a style and, for Laid, a width. A width of 0 breaks every group.
type Format struct {
	Style Style
	Width int
}

// Doc is text as it would stand on one line, and the marks that can change it.
type Doc struct {
	Format
	Text  []byte
	Marks []Mark
}

// Mark is a place in the text.
type Mark struct {
	at   int
	item *ir.Item // a Skip or a Layout; nil for a probe
}

// Skip prints a ~.
func (d *Doc) Skip(it *ir.Item) {
	switch {
	case d.Style >= Separate:
		if d.Style == Separate && it.Least == "" {
			d.Marks = append(d.Marks, Mark{len(d.Text), it})
		}
		d.Text = append(d.Text, it.Least...)
		return
	case it.Break != ir.NoBreak && d.Style == Laid:
		d.Marks = append(d.Marks, Mark{len(d.Text), it})
	}
	d.Text = append(d.Text, it.Flat()...)
}

// Bracket opens or closes a group or an indent.
func (d *Doc) Bracket(it *ir.Item) {
	if d.Style == Laid {
		d.Marks = append(d.Marks, Mark{len(d.Text), it})
	}
}

// Probe marks a place whose final offset Render reports.
func (d *Doc) Probe() { d.Marks = append(d.Marks, Mark{at: len(d.Text)}) }

// Render returns the final text and the offset of each probe.
func (d *Doc) Render(meter *budget.Meter) (text []byte, probes []int) {
	if len(d.Marks) == 0 {
		budget.Check("output", len(d.Text), meter.Output)
		return d.Text, nil
	}
	out := make([]byte, 0, len(d.Text)+len(d.Text)/2)
	done, indent, depth, lineStart := 0, 0, 0, 0
	// Groups inside one that fits also fit, so it is enough to know the depth of the outermost.
	flatFrom := never
	if d.Style == Laid && d.fits(-1, nil) {
		flatFrom = 0
	}
	for i, mark := range d.Marks {
		out, done = append(out, d.Text[done:mark.at]...), mark.at
		switch it := mark.item; {
		case it == nil:
			probes = append(probes, len(out))
		case d.Style == Separate:
			if glued(out, d.Text[done:]) {
				out = append(out, it.Flat()...)
			}
		case it.Op == ir.Skip:
			if flatFrom == never {
				out, done = append(out, '\n'), done+len(it.Flat())
				if lineStart = len(out); !it.Bare && !d.blankLine(i, done) {
					out = indented(out, indent)
				}
				budget.Check("output", len(out), meter.Output)
			}
		case it.Mark == ir.OpenGroup:
			if depth++; flatFrom == never && d.fits(i, out[lineStart:]) {
				flatFrom = depth
			}
		case it.Mark == ir.CloseGroup:
			if depth--; depth < flatFrom {
				flatFrom = never
			}
		case it.Mark == ir.OpenIndent:
			indent += 2
		default:
			indent -= 2
		}
	}
	out = append(out, d.Text[done:]...)
	budget.Check("output", len(out), meter.Output)
	return out, probes
}

const never = 1 << 60

func indented(out []byte, n int) []byte {
	const spaces = "                                                                "
	for ; n > len(spaces); n -= len(spaces) {
		out = append(out, spaces...)
	}
	return append(out, spaces[:n]...)
}

// blankLine reports whether a hard break follows mark i at once.
func (d *Doc) blankLine(i, at int) bool {
	return i+1 < len(d.Marks) && d.Marks[i+1].at == at && d.Marks[i+1].item != nil && d.Marks[i+1].item.Break == ir.Hard
}

// fits reports whether the group that opens at mark i, and what follows it up to the
// next break, has room on the line. Mark -1 stands for the whole text.
func (d *Doc) fits(i int, line []byte) bool {
	if d.Width <= 0 {
		return false
	}
	const most = utf8.UTFMax
	start, end, open := 0, len(d.Text), 1
	if i >= 0 {
		start = d.Marks[i].at
	}
	for _, mark := range d.Marks[i+1:] {
		it := mark.item
		if (mark.at-start)/most > d.Width || it != nil && it.Break == ir.Hard && open > 0 {
			return false
		}
		switch {
		case it == nil:
		case it.Op == ir.Skip && open == 0:
			end = mark.at
		case it.Op == ir.Layout && open > 0 && it.Mark == ir.OpenGroup:
			open++
		case it.Op == ir.Layout && open > 0 && it.Mark == ir.CloseGroup:
			open--
		}
		if end < len(d.Text) {
			break
		}
	}
	text := d.Text[start:end]
	if len(text)/most > d.Width {
		text = text[:most*(d.Width+1)]
	}
	text, _, _ = bytes.Cut(text, []byte("\n"))
	if len(line)/most > d.Width {
		line = line[len(line)-most*(d.Width+1):]
	}
	return utf8.RuneCount(line[bytes.LastIndexByte(line, '\n')+1:])+utf8.RuneCount(text) <= d.Width
}

func glued(before, after []byte) bool {
	inWord := func(c rune, _ int) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }
	return inWord(utf8.DecodeLastRune(before)) && inWord(utf8.DecodeRune(after))
}
