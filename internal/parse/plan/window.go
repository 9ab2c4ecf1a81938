package plan

import (
	"errors"
	"io"
	"math"
	"unicode/utf8"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// window is the part of the input that is held. Offsets in registers count from its
// start, and offsets in slots from the start of the input.
type window struct {
	text string
	base int

	reader io.Reader // nil at the end, and for a text that is given whole
	// buffer is text and perhaps the start of one more character. Terms point into it, so it is only appended to.
	buffer []byte
	file   *source.File
}

// A buffer has room for as much again as was read so far, between these sizes.
const minChunk, maxChunk = 1 << 9, 1 << 18

// StartStream returns a machine that reads as it goes, and keeps file up to date for messages.
// The plan must hand no rule to the chart engine.
func (p *Plan) StartStream(meter *budget.Meter, parser *chart.Parser, r io.Reader, file *source.File) *Machine {
	m := p.Start(meter, parser, "", 0)
	m.reader, m.file, m.arena.Unpooled, m.moded.Arena.Unpooled = r, file, true, true
	m.deepest = -1
	return m
}

// refill reads more input, and reports whether the instruction should run again.
func (m *Machine) refill() bool {
	switch {
	case m.hidden && m.rereader != nil:
		m.rereader.widen()
		return true
	case m.hidden:
		m.reveal()
		return true
	case m.reader == nil:
		return false
	}
	m.flush()
	if cap(m.buffer)-len(m.buffer) < utf8.UTFMax {
		m.slide()
	}
	n, err := m.reader.Read(m.buffer[len(m.buffer):cap(m.buffer)])
	m.buffer = m.buffer[:len(m.buffer)+n]
	m.meter.Allow(n)
	m.meter.Poll()
	whole := len(m.buffer)
	if errors.Is(err, io.EOF) {
		m.reader = nil
	} else if err != nil {
		budget.Abort(err)
	} else {
		whole = source.WholeCharacters(m.buffer)
	}
	checked := len(m.text)
	m.text = unsafe.String(unsafe.SliceData(m.buffer), whole)
	if m.file.Text = m.text; !utf8.ValidString(m.text[checked:]) {
		m.file.CheckUTF8()
	}
	return true
}

// slide moves to a new buffer, leaving behind the text that nothing can come back to.
func (m *Machine) slide() {
	const context = 256 // for the excerpt in a message
	done := 0
	if len(m.open) == 0 && len(m.Open) == 0 && m.failure == nil {
		done = max(m.pos-context, 0)
		for _, held := range m.slots[:m.fp+int(m.code[m.pc].size)] {
			if held.Kind() == term.Slot {
				done = min(done, held.Index()-m.base)
			}
		}
		for done > 0 && !utf8.RuneStart(m.text[done]) {
			done--
		}
	}
	kept := m.buffer[done:]
	budget.Check("input", len(kept), m.meter.Input)
	budget.Check("input", m.base+len(m.text), math.MaxInt/3) // offsets must fit an int
	m.buffer = append(make([]byte, 0, 2*len(kept)+min(minChunk+m.base+len(m.text), maxChunk)), kept...)
	m.file.Drop(done)
	m.text, m.base, m.pos, m.furthest = m.text[done:], m.base+done, m.pos-done, m.pos-done
	m.reread = max(m.reread-done, 0)
	m.noteFirm()
}

// Rest returns the whole input of a stream that has dropped nothing, or false.
func (m *Machine) Rest() (string, bool) {
	if m.base > 0 {
		return "", false
	}
	m.Emit, m.failure = nil, new(explain.Failure)
	for m.refill() {
	}
	return m.text, true
}
