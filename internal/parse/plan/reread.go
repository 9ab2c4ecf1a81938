package plan

import (
	"math"
	"math/bits"
	"slices"
	"sort"
	"unicode/utf8"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// Rereader parses one text with many different edits, each for little more than the cost of the part that it changes.
//
// The machine sees the text through a window that grows. Before the edit, it leaves a snapshot at each end of the window,
// and a later run starts from the last one that its own edit leaves alone. After the edit, it notes its state at
// round offsets. A run that comes to one of those in the same state as an earlier run ends as that one did.
type Rereader struct {
	m    *Machine
	text string
	// buffer is what the machine reads, and its terms point into it. Its first same bytes are those of text.
	buffer []byte
	same   int
	// snapshots is in the order of the text.
	snapshots []*snapshot
	lists     *listChange
	outcomes  map[waypoint]Outcome
	// Effort counts the bytes that were read, the choices that were taken back, the words that were copied and the steps of actions.
	// Unlike the meter's steps, those do not depend on what the automata have learnt so far.
	Effort int

	// The rest is the present run's. Snapshots are left up to the offset keepsTo.
	edit             source.Edit
	keepsTo, careful int
	lenient          bool
	passed           []waypoint
	known            *Outcome
}

// Outcome is how a run ended.
type Outcome struct {
	Status
	// Reach is about how far it came, as an offset of the text without the edit.
	Reach int
	// Refused means that an action or an attribute had a part in stopping it there.
	Refused bool
}

// waypoint is an offset of the text, and a digest of the machine's calls and choices on coming to it.
type waypoint struct {
	offset int
	state  uint64
}

const (
	// A snapshot is left each stride, or less often if it is large. Past mostSnapshots, the older ones are thinned out.
	stride, mostSnapshots = 512, 256
	firstWaypoint         = 32
	effortPerRun          = 64
)

// Reread returns a Rereader with no text yet. No term may outlive its runs, and it marks the meter to say so.
func (p *Plan) Reread(meter *budget.Meter, parser *chart.Parser) *Rereader {
	r := &Rereader{m: p.Start(meter, parser, "", 0), outcomes: map[waypoint]Outcome{}}
	r.m.rereader, r.m.Ties, meter.Fleeting = r, TakeEarlier, true
	return r
}

// Use moves on to a text whose first same bytes are those of the last.
func (r *Rereader) Use(text string, same int) {
	r.text, r.same, r.snapshots = text, min(r.same, same), r.snapshots[:r.usable(same)]
	clear(r.outcomes)
}

// usable counts the snapshots that have seen no more than so many bytes.
func (r *Rereader) usable(bytes int) int {
	return sort.Search(len(r.snapshots), func(i int) bool { return r.snapshots[i].seen > bytes })
}

// Try parses the text with an edit.
func (r *Rereader) Try(edit source.Edit) Outcome {
	m := r.start(edit, math.MaxInt)
	o := Outcome{Status: r.charged(m.Next)}
	o.Reach, o.Refused = edit.Before(m.furthest), m.refusedAt > 0 && m.refusedAt >= m.furthest
	if r.known != nil {
		o = *r.known
	}
	if o.Status == Rejected && !o.Refused { // the digest leaves out the terms, which only a refusal can depend on
		for _, w := range r.passed {
			r.outcomes[w] = o
		}
	}
	return o
}

// Depth says how much of an explanation is needed.
type Depth uint8

// The depths.
const (
	// Lenient takes an action that only tests to hold at the end of the text.
	Lenient Depth = iota
	// Strict runs it, and Worded fills in its @error too.
	Strict
	Worded
)

// Explain is Try for a plan that was compiled to explain. It tries every alternative from the offset careful of the edited text on,
// even if one is accepted. The status is GaveUp if the chart engine would explain it better.
func (r *Rereader) Explain(edit source.Edit, careful int, depth Depth) (explain.Failure, Status) {
	m := r.start(edit, careful)
	m.failure, r.lenient = &explain.Failure{Terse: depth < Worded}, depth == Lenient
	status := r.charged(m.exhaust)
	return *m.failure, status
}

// solve is the machine's, with the steps of the goal counted.
func (r *Rereader) solve(in *instr) (status Status, ended bool) {
	const effortPerStep = 2
	m, before := r.m, r.m.meter.Spent()
	if r.lenient && m.pos >= m.careful && in.item.Goal != nil && len(in.outs) == 0 {
		m.pc++
		return 0, false
	}
	status, ended = m.solve(in)
	if m.failure == nil || m.failure.Terse { // a message is owed whatever it costs
		r.Effort += effortPerStep * (m.meter.Spent() - before)
	}
	return status, ended
}

func (r *Rereader) charged(run func() Status) Status {
	m, seen := r.m, len(r.m.text)
	m.retries = 0
	status := run()
	r.Effort += effortPerRun + 4*m.retries + min(len(m.text), m.furthest+firstWaypoint) - min(seen, m.furthest)
	return status
}

// start puts the machine at the last snapshot that is of use.
func (r *Rereader) start(edit source.Edit, careful int) *Machine {
	const slack = 1 << 12
	m, length := r.m, edit.After(len(r.text))
	if length > len(r.buffer) {
		r.buffer, r.same, r.snapshots = make([]byte, length+length/8+slack), 0, nil
	}
	if r.same < edit.Start {
		copy(r.buffer[r.same:], r.text[r.same:edit.Start])
	}
	r.edit, r.same, r.careful, r.passed, r.known = edit, edit.Start, careful, r.passed[:0], nil
	for r.keepsTo = min(edit.Start, careful-1); r.keepsTo > 0 && r.keepsTo < len(r.text) && !utf8.RuneStart(r.text[r.keepsTo]); {
		r.keepsTo--
	}
	copy(r.buffer[edit.Start:], edit.Text)

	m.Restart(0)
	m.text, m.hidden, m.session, m.refusedAt, m.log.pinned = "", true, nil, 0, int32(len(m.log.entries))
	if n := r.usable(r.keepsTo); n > 0 {
		s := r.snapshots[n-1]
		m.resumeFrom(s)
		m.text, m.furthest, r.Effort = r.view(s.seen), s.pos, r.Effort+s.size()/4
	}
	if len(m.Handed) > 0 { // the chart engine has no window
		r.Effort += copy(r.buffer[edit.After(edit.End):], r.text[edit.End:]) / firstWaypoint
		m.whole = r.view(length)
	}
	if r.keepsTo < 0 {
		m.careful = careful
	}
	return m
}

func (r *Rereader) view(length int) string { return unsafe.String(unsafe.SliceData(r.buffer), length) }

// widen is called when the machine needs more text, and leaves its instruction to run again.
func (r *Rereader) widen() {
	m, seen, patched := r.m, len(r.m.text), r.edit.After(r.edit.End)
	if seen <= r.keepsTo {
		if step := r.keep(); seen < r.keepsTo {
			r.show(min(seen+step, r.keepsTo))
			m.hidden = true // so that it leaves a snapshot at the end of the text too
			return
		}
		m.careful = r.careful
	}
	// Waypoints grow sparse with the distance from the edit, and lie on powers of two so that all runs share them.
	offset := r.edit.Before(max(seen, patched))
	if offset = max(offset, r.edit.End); seen > patched && m.failure == nil {
		w := waypoint{offset, m.digest()}
		if known, ok := r.outcomes[w]; ok {
			r.known, m.pc, m.open, m.hidden = &known, 0, m.open[:0], false // it fails at once
			return
		}
		r.passed = append(r.passed, w)
	}
	step := 1 << bits.Len(uint(max(offset-r.edit.End, firstWaypoint)-1))
	r.show(r.edit.After(min(offset-offset%step+step, len(r.text))))
}

// keep leaves a snapshot unless there is one, and returns how far to go before the next.
func (r *Rereader) keep() int {
	n := r.usable(len(r.m.text))
	if n == 0 || r.snapshots[n-1].seen < len(r.m.text) {
		s := r.m.snapshot()
		if s == nil {
			return stride
		}
		r.snapshots, n, r.Effort = slices.Insert(r.snapshots, n, s), n+1, r.Effort+s.size()
	}
	step := max(stride, r.snapshots[n-1].size())
	if len(r.snapshots) > mostSnapshots {
		place := -1
		r.snapshots = slices.DeleteFunc(r.snapshots, func(*snapshot) bool {
			place++
			return place%2 == 1 && (place < n-mostSnapshots/4 || place > n+mostSnapshots/4)
		})
	}
	return step
}

// show widens the window to a length, or to the end of the character there.
func (r *Rereader) show(length int) {
	m, whole, patched := r.m, r.edit.After(len(r.text)), r.edit.After(r.edit.End)
	if from := max(len(m.text), patched); length > from {
		copy(r.buffer[from:], r.text[r.edit.End+from-patched:min(r.edit.Before(length)+utf8.UTFMax, len(r.text))])
	}
	for length != r.keepsTo && length < whole && !utf8.RuneStart(r.buffer[length]) {
		length++
	}
	m.text, m.hidden = r.view(length), length < whole
}

// showAll is for a machine that has been told something of the text beyond its window, and so can leave no more snapshots.
func (r *Rereader) showAll() {
	r.m.text, r.m.hidden, r.m.careful = r.m.whole, false, r.careful
}

// digest sums up the calls and the choices that are open, and where in the window the machine stands.
func (m *Machine) digest() uint64 {
	const prime = 0x100000001b3
	sum := uint64(m.pc)<<32 ^ uint64(len(m.text)-m.pos)
	for fp := m.fp; fp > 0; {
		var pc int32
		fp, pc = m.slots[fp].Returns()
		sum = bits.RotateLeft64(sum*prime, 23) ^ uint64(pc)
		m.rereader.Effort++
	}
	for _, firm := range m.firm {
		if c := &m.open[firm]; !c.dead && c.kind != remembered {
			sum = bits.RotateLeft64(sum*prime, 23) ^ uint64(c.pc)<<8
		}
	}
	return sum
}
