package edit

import (
	"strings"
)

// style is how a text ends and indents its lines.
type style struct{ newline, unit string }

// printedUnit is one level of indentation, as the printer writes it.
const printedUnit = "  "

// styleOf takes for a level the step by which lines most often go deeper, near the top of a text.
func styleOf(text string) style {
	s := style{"\n", printedUnit}
	if end := strings.IndexByte(text, '\n'); end > 0 && text[end-1] == '\r' {
		s.newline = "\r\n"
	}
	const enough = 32
	counts, before, steps := map[string]int{}, "", 0
	for line := range strings.Lines(text) {
		indent := marginOf(line)
		if strings.TrimSpace(line) == "" {
			continue
		}
		if step, deeper := strings.CutPrefix(indent, before); deeper && step != "" && step != " " { // one blank lines up a comment
			if counts[step]++; counts[step] > counts[s.unit] {
				s.unit = step
			}
			if steps++; steps == enough {
				break
			}
		}
		before = indent
	}
	return s
}

func marginOf(line string) string { return line[:len(line)-len(strings.TrimLeft(line, " \t"))] }

// longestLine bounds the search for the start of a line, so that a text of one line is not searched once for each part.
const longestLine = 1 << 12

// indentAt returns the margin of the line that holds an offset.
func indentAt(text string, offset int) string {
	from := max(offset-longestLine, 0)
	start := strings.LastIndexByte(text[from:offset], '\n') + 1
	if start == 0 && from > 0 {
		return ""
	}
	return marginOf(text[from+start : offset])
}

func startsLine(text string, offset int) bool {
	before := strings.TrimRight(text[:offset], " \t")
	return before == "" || before[len(before)-1] == '\n'
}

func breaks(space string) bool { return strings.Contains(space, "\n") }

func newlines(space string) int { return strings.Count(space, "\n") }

// lastLine splits white space after its last newline.
func lastLine(space string) (lines, indent string) {
	at := strings.LastIndexByte(space, '\n') + 1
	return space[:at], space[at:]
}

// shift moves lines from one margin to another.
type shift struct{ from, to string }

func (s shift) apply(space string) string {
	if lines, indent := lastLine(space); lines != "" && s.from != s.to {
		if deeper, ok := strings.CutPrefix(indent, s.from); ok {
			return lines + s.to + deeper
		}
	}
	return space
}

// restyled returns white space of the printer's, from a node on a line with one margin, for a line with another.
func (s style) restyled(space string, margins shift) string {
	lines, indent := lastLine(space)
	if lines == "" {
		return space
	}
	deeper := strings.TrimPrefix(indent, margins.from)
	return strings.Repeat(s.newline, newlines(lines)) + margins.to + strings.ReplaceAll(deeper, printedUnit, s.unit)
}
