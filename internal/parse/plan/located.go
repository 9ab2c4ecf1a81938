package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// A machine that locates keeps its log in small entries, and has in it every gap and every empty part.
// Link is the entry before, and Note says what an entry is.
const (
	locatedTerm = iota
	locatedGap
	locatedCall // whose Start and End are those of a logSpan
)

// Locate comes before the first Next, and has the log kept in a list, whose room is used again. The text must be within [ir.MaxLocated].
func (m *Machine) Locate(room []ir.Located) { m.log.locates, m.log.located = true, room[:cap(room)] }

// addLocated leaves the Term to the caller. A gap needs none, and to write one would be work for the collector.
func (m *Machine) addLocated(start, end int, note int32) *ir.Located {
	n := int(max(m.reported, m.log.pinned))
	if n == len(m.log.located) {
		m.growLocated()
	}
	e := &m.log.located[n]
	e.Start, e.End, e.Link, e.Note = uint32(start), uint32(end), m.reported, note
	m.reported = int32(n + 1)
	return e
}

func (m *Machine) growLocated() {
	grown := slices.Grow(m.log.located, max(len(m.log.located), 16))
	m.log.located = grown[:cap(grown)]
}

// addLocatedGap writes over the last entry if that is a gap which no span can end in any more.
func (m *Machine) addLocatedGap(start, end int) {
	if m.reported > m.log.pinned && len(m.open) == 0 {
		if last := &m.log.located[m.reported-1]; last.Note == locatedGap && int(last.End) != start {
			last.Start, last.End = uint32(start), uint32(end)
			return
		}
	}
	m.addLocated(start, end, locatedGap)
}

func (m *Machine) addAsLocated(e *logEntry) {
	switch {
	case e.call.to != 0:
		m.addLocated(int(e.call.from), int(e.call.to), locatedCall)
	case e.event.Gap != nil:
		m.addLocatedGap(e.event.Start, e.event.End)
	case e.event.Part == nil || !e.event.Part.Comment:
		m.addLocated(e.event.Start, e.event.End, locatedTerm).Term = e.event.Term
	}
}

// present returns the entries of the present answer, in order. If none was ever put aside, that is the log as it stands.
func (m *Machine) present() []ir.Located {
	if m.log.pinned == 0 {
		return m.log.located[:m.reported]
	}
	entries := make([]ir.Located, 0, m.reported)
	for todo := []logSpan{{to: m.reported}}; len(todo) > 0; {
		span := &todo[len(todo)-1]
		if span.to == span.from {
			todo = todo[:len(todo)-1]
			continue
		}
		e := &m.log.located[span.to-1]
		if span.to = e.Link; e.Note != locatedCall {
			entries = append(entries, *e)
		} else {
			todo = append(todo, logSpan{int32(e.Start), int32(e.End)})
			m.meter.Step(1)
		}
	}
	slices.Reverse(entries)
	return entries
}

// LastLocated returns the matches of the answer, inner ones first and without the gaps at their ends. Next must not be called again.
func (m *Machine) LastLocated() []ir.Located {
	entries, n := m.present(), 0
	var gapStart, gapEnd uint32
	for i := range entries {
		switch e := &entries[i]; {
		case e.Note == locatedGap && e.Start == gapEnd:
			gapEnd = e.End
		case e.Note == locatedGap:
			gapStart, gapEnd = e.Start, e.End
		default:
			if e.End == gapEnd {
				e.End = max(e.Start, gapStart)
			}
			if n != i {
				entries[n] = *e
			}
			n++
		}
	}
	return entries[:n]
}
