package plan

import (
	"sync"

	"github.com/trivium-go/trivium/internal/base/lexer"
)

// room is the memory of an eager machine that has finished. Its choices stay open to the end, so on a short text
// growing that afresh would cost as much as the term does. It holds no term.
type room struct {
	slots  []Term
	open   []choice
	trail  []change
	tokens []lexer.Token
}

var rooms = sync.Pool{New: func() any { return new(room) }}

func (m *Machine) moveIn() {
	m.room = rooms.Get().(*room)
	m.open, m.trail = m.room.open, m.room.trail
	if len(m.room.slots) >= len(m.slots) {
		m.slots = m.room.slots
	}
}

// moveOut leaves the machine with its result alone.
func (m *Machine) moveOut() {
	r, result := m.room, []Term{1: m.slots[1]}
	r.slots, r.open, r.trail = m.slots, m.open[:0], m.trail[:0]
	if m.tokens != nil {
		r.tokens = m.tokens.Room()
	}
	clear(r.slots)
	clear(r.open[:cap(r.open)])
	clear(r.trail[:cap(r.trail)])
	m.room, m.slots, m.choices, m.tokens, m.cuts = nil, result, choices{}, nil, nil
	const most = 1 << 16 // clearing more would cost a short text too much
	if max(len(r.slots), cap(r.open), cap(r.trail)) <= min(most, 64*len(m.text)+most/16) {
		rooms.Put(r)
	}
}
