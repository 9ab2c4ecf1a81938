package layout

import "github.com/trivium-go/trivium/internal/base/source"

// Pin asks for a line break in one gap, by breaking the groups around it.
type Pin struct {
	// After is how many bytes that are not white space come before the gap. No layout changes that.
	After int
	// Firm means that the caller will break the line there if no mark does, so the groups break even then.
	Firm bool
}

// pin breaks the groups around each pin, in a document that is closed.
func (d *Doc) pin() {
	var open []int
	next, at, solid := 0, 0, 0
	for _, p := range d.Pins {
		for ; at < len(d.Text) && solid < p.After; at++ {
			if !source.IsBlank(d.Text[at]) {
				solid++
			}
		}
		end := at
		for end < len(d.Text) && source.IsBlank(d.Text[end]) {
			end++
		}
		for ; next < len(d.marks) && d.marks[next].at < at; next++ {
			open = d.follow(open, next)
		}
		// Of the breaks in the gap, that in the fewest groups is taken.
		across, around := len(open), []int(nil)
		hasBreak := false
		for ; next < len(d.marks) && d.marks[next].at <= end; next++ {
			open = d.follow(open, next)
			across = min(across, len(open))
			if m := &d.marks[next]; m.kind >= lineBreak && m.kind <= hardBreak && !m.idle && (!hasBreak || len(open) < len(around)) {
				hasBreak, around = true, append(around[:0], open...)
			}
		}
		if !hasBreak && p.Firm {
			around = open[:across]
		}
		for i := len(around) - 1; i >= 0 && !d.marks[around[i]].broken; i-- {
			d.marks[around[i]].broken = true
		}
		d.broken = d.broken || hasBreak || p.Firm
	}
}

// follow returns the groups that are open after mark i.
func (d *Doc) follow(open []int, i int) []int {
	if kind := d.marks[i].kind; kind == openGroup {
		return append(open, i)
	} else if kind == closeGroup && len(open) > 0 {
		return open[:len(open)-1]
	}
	return open
}
