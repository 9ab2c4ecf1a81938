package plan

import (
	"slices"
	"strings"
	"sync"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
)

// eventLog holds the reports of all the ways to read a text, as a tree in which each entry points to the one before it.
// The register reported names the last entry of the present way. So a choice, an answer that is put aside and an
// answer in the memo each keep their reports in one number, however many those are.
type eventLog struct {
	entries []logEntry
	// pinned is the last entry that an answer may come back to.
	pinned int32
	// located takes the place of entries in a machine that locates.
	located []ir.Located
	locates bool
}

// logEntry is one event, or else stands for those of a remembered call. Entries count from 1.
type logEntry struct {
	event  ir.Event
	before int32
	call   logSpan
}

// logSpan is the entries on the way from one, which is left out, to another.
type logSpan struct{ from, to int32 }

var spareLogs = sync.Pool{New: func() any { return new([]logEntry) }}

func (m *Machine) addEntry(e logEntry) {
	if m.log.locates {
		m.addAsLocated(&e)
		return
	}
	kept := m.log.entries[:max(m.reported, m.log.pinned)]
	if kept == nil {
		kept = *spareLogs.Get().(*[]logEntry)
	}
	if len(kept) == cap(kept) { // append would grow a long list by quarters
		kept = slices.Grow(kept, len(kept))
	}
	e.before = m.reported
	m.log.entries, m.reported = append(kept, e), int32(len(kept)+1)
}

// pin keeps the present reports for an answer that outlives backtracking.
func (m *Machine) pin() { m.log.pinned = max(m.log.pinned, m.reported) }

// reportAgain adds the reports of a remembered call.
func (m *Machine) reportAgain(call logSpan) {
	if call.from == m.reported {
		m.reported = call.to
	} else if call.from != call.to {
		m.addEntry(logEntry{call: call})
	}
}

func (m *Machine) report(in *instr) {
	event := ir.Event{Rule: in.text, Start: m.get(in.b).Index(), End: m.base + m.pos}
	if in.item.Op == ir.Report {
		event.Term = m.get(in.a)
	} else if event.Gap = in.item.Lexicon; event.Start == event.End || m.parts != nil && !m.log.locates && strings.Trim(m.text[event.Start:event.End], source.Blanks) == "" {
		return
	}
	m.addEntry(logEntry{event: event})
	m.flush()
}

// Events returns the reports of the present answer that were not handed to Emit.
func (m *Machine) Events() []ir.Event { return m.collect(make([]ir.Event, 0, m.reported)) }

// LastEvents is Events for a caller that will not call Next again.
func (m *Machine) LastEvents() []ir.Event {
	events, spare := m.Events(), m.log.entries[:0]
	clear(m.log.entries) // what lies beyond those goes when the pool is next emptied
	spareLogs.Put(&spare)
	m.log, m.reported = eventLog{}, 0
	return events
}

// collect fills an empty slice.
func (m *Machine) collect(events []ir.Event) []ir.Event {
	if m.log.locates {
		for _, e := range m.present() {
			if e.Note == locatedTerm {
				events = append(events, ir.Event{Start: int(e.Start), End: int(e.End), Term: e.Term})
			}
		}
		return events
	}
	for todo := append(make([]logSpan, 0, 4), logSpan{to: m.reported}); len(todo) > 0; {
		span := &todo[len(todo)-1]
		if span.to == span.from {
			todo = todo[:len(todo)-1]
			continue
		}
		e := &m.log.entries[span.to-1]
		if span.to = e.before; e.call.to == 0 {
			events = append(events, e.event)
		} else {
			todo = append(todo, e.call)
			m.meter.Step(1)
		}
	}
	slices.Reverse(events)
	return events
}

// flush hands on the events that are certain.
func (m *Machine) flush() {
	if m.Emit == nil || len(m.open) > 0 || m.reported == 0 {
		return
	}
	m.certain = m.collect(m.certain[:0])
	for _, e := range m.certain {
		m.Emit(e)
	}
	clear(m.certain)
	if m.reported = 0; m.memo.furthest < m.base+m.pos { // no remembered call can be made again
		clear(m.log.entries)
		m.log = eventLog{entries: m.log.entries[:0]}
	}
}
