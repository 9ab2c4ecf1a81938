package mend

import (
	"math"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// view is the text of a draft from some part on. Each of its parts has its Offset set, until the next view is made.
type view struct {
	text  string
	parts []draft.Cursor
	// ends means that the text goes on to the end of the draft. If it is the front of all, a check may read on in that.
	ends bool
	all  string
	// reach is the furthest offset that a check has looked at.
	reach int
}

// viewAll lays the whole draft out, and notes which breaks are taken.
func (m *mender) viewAll() *view {
	v := new(view)
	m.doc.Reset(m.Format)
	m.show(v, draft.Cursor{Node: &m.top}, draft.Cursor{}, math.MaxInt)
	v.all = v.text
	return v
}

// viewFrom shows the parts from one to another, and so many bytes more.
func (m *mender) viewFrom(first, last draft.Cursor, more int) *view {
	m.doc.Reset(layout.Format{Style: max(m.Format.Style, layout.Flat)})
	m.window = view{parts: m.window.parts[:0]}
	m.show(&m.window, first, last, more)
	return &m.window
}

func (m *mender) show(v *view, c, last draft.Cursor, more int) {
	const partsPerStep = 4
	laid, enough := m.doc.Style == layout.Laid, math.MaxInt
	for count := 1; c.Node != nil && len(m.doc.Text) <= enough; c, count = c.Next(), count+1 {
		if count%partsPerStep == 0 {
			m.Meter.Step(1)
		}
		p := c.Part()
		if p == nil {
			continue
		} else if c == last {
			enough = len(m.doc.Text) + more
		}
		v.parts = append(v.parts, c)
		m.doc.Probe()
		m.put(p)
	}
	text, spots := m.doc.Trace(m.Meter)
	v.text, v.ends = string(text), c.Node == nil
	for i, spot := range spots {
		p := v.parts[i].Part()
		if p.Offset = spot.Offset; laid {
			p.Broken = spot.Breaks && p.Item.Break != ir.Hard
		}
		if p.Kind == draft.Space && p.Item.Op == ir.Skip && p.Item.Lexicon != nil && !p.Item.Lexicon.ReadsNewline && (p.Broken || p.Item.Break == ir.Hard) {
			v.startAtNewline(i)
		}
	}
}

// put prints a part. Unless the document chooses its own breaks, it takes those that viewAll took.
func (m *mender) put(p *draft.Part) {
	if p.Broken && m.doc.Style != layout.Laid {
		m.doc.Put(m.spellingsOf(p.Item).broken)
	} else {
		p.Put(&m.doc)
	}
}

// startAtNewline moves a ~ between lexemes, and what stands with it, back to the newline that no gap reads.
func (v *view) startAtNewline(i int) {
	after := v.start(i)
	blanks := len(strings.TrimRight(v.text[:after], " \n"))
	if newline := strings.IndexByte(v.text[blanks:after], '\n'); newline >= 0 {
		for ; i >= 0 && v.start(i) == after; i-- {
			v.parts[i].Part().Offset = blanks + newline
		}
	}
}

// start returns the offset of a part, or after the last one the end of the text.
func (v *view) start(i int) int {
	if i == len(v.parts) {
		return max(len(v.text), len(v.all))
	}
	return v.parts[i].Part().Offset
}

func (v *view) index(c draft.Cursor) int { return slices.Index(v.parts, c) }
