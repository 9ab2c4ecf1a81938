package plan

import (
	"encoding/binary"
	"slices"
	"sort"
	"sync/atomic"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/ir"
)

// decision is an automaton that reads ahead to choose among alternatives. It starts empty. A move is
// worked out when a text first needs it, and then serves every goroutine. For
//
//	stat <=> "for" name ... | name "=" ... | name "(" ...
//
// the text "form(" takes five moves, and after the fourth only the last two alternatives are left.
type decision struct {
	// first holds, for a first byte that decides, the address to go to. Its other values follow.
	first [256]atomic.Int32
	// A loop that only reads a byte comes round at again, having added it to the string in the slot sink, if that is not 0.
	again, sink atomic.Int32
	start       atomic.Pointer[lookState]

	pc           int32
	alternatives []int32
	blocks       []bool
	rule         *ir.Rule
	clauses      []*ir.Clause
	states       map[string]*lookState
	// bySequel holds the same choice for each sequel that has been met. Those read ahead from their starts.
	bySequel atomic.Pointer[map[*instr]*decision]
	starts   []int32
	once
}

// What a first byte can lead to besides an address.
const (
	notYetKnown = 0
	further     = -1 // the states must be asked
	round       = -2 // the loop reads it and comes round
	// pastByte is added to an address if the code before it only reads that byte.
	pastByte = 1 << 30
)

// lookState is what is left of the alternatives after some text.
type lookState struct {
	// moves is nil once reading on would not help.
	moves   *regular.Moves[lookState]
	threads []thread
	// left holds the addresses of the alternatives that are left, and numbers their places. Those from firm on are short.
	left, numbers []int32
	firm          int
	// mayEnd means that several are left, and that one of them ends its call.
	mayEnd bool
}

// maxLookStates bounds what one plan keeps, at about a kilobyte each. Past it, the machine backtracks.
const maxLookStates = 30_000

func (l *lookahead) startOf(d *decision) *lookState {
	if d.start.Load() == nil {
		s := &lookState{moves: new(regular.Moves[lookState]), firm: len(d.alternatives)}
		for i, pc := range d.alternatives {
			if s.left, s.numbers = append(s.left, pc), append(s.numbers, int32(i)); d.starts != nil {
				pc = d.starts[i]
			}
			s.threads = append(s.threads, thread{pc: pc, alternative: int32(i), rest: regular.Empty})
		}
		d.states = map[string]*lookState{}
		d.start.Store(s)
	}
	return d.start.Load()
}

// begin returns the state before any text, in which all the alternatives are left.
func (l *lookahead) begin(d *decision) *lookState {
	if s := d.start.Load(); s != nil {
		return s
	}
	l.algebra.Lock()
	defer l.algebra.Unlock()
	return l.startOf(d)
}

// learn works out a move that a text needs.
func (l *lookahead) learn(d *decision, from *lookState, c rune) *lookState {
	l.algebra.Lock()
	defer l.algebra.Unlock()
	p := regular.NewProbe(c)
	to := l.move(d, from, &p)
	from.moves.Set(&p, to)
	return to
}

// learnFirst works out what the first character of a text leads to.
func (l *lookahead) learnFirst(d *decision, text string) {
	l.algebra.Lock()
	defer l.algebra.Unlock()
	c, _ := utf8.DecodeRuneInString(text)
	p, start := regular.NewProbe(c), l.startOf(d)
	to, move := l.move(d, start, &p), int32(further)
	start.moves.Set(&p, to)
	if to.moves == nil && len(to.left) == 1 {
		if move = to.left[0]; l.comesRound(d, move, &p) {
			move = round
		} else if move = l.pass(nil, move, &p, false); c < utf8.RuneSelf && l.code[move].op != opTake && l.readsOne(move, &p) {
			move = l.code[move].then.pc + pastByte
		}
	}
	if c < utf8.RuneSelf {
		p.EachASCII(func(b byte) { d.first[b].CompareAndSwap(notYetKnown, move) })
		return
	}
	if !p.HoldsAllBeyondASCII() {
		move = further
	}
	for b := len(d.first) - 1; b >= utf8.RuneSelf; b-- { // a run must never stop within a character
		d.first[b^0x40].CompareAndSwap(notYetKnown, move)
	}
}

func (l *lookahead) move(d *decision, from *lookState, p *regular.Probe) *lookState {
	l.onTokens = d.rule != nil && d.rule.Lexed()
	threads := l.advance(from.threads, p, from == d.start.Load())
	s, readsOn := l.survey(d, threads)
	var key []byte
	if readsOn = readsOn && p.Char != regular.EndOfText && l.states < maxLookStates; readsOn {
		for _, t := range threads {
			for _, n := range [...]int{int(t.pc), int(t.alternative), int(t.opened), t.rest.ID(), t.calls.number(), number(t.begins)} {
				key = binary.AppendVarint(key, int64(n))
			}
		}
	} else {
		key = binary.AppendVarint([]byte{0, byte(number(s.mayEnd))}, int64(s.firm)) // no thread is at address 0
		for _, n := range s.numbers {
			key = binary.AppendVarint(key, int64(n))
		}
	}
	if known := d.states[string(key)]; known != nil {
		return known
	}
	if d.states[string(key)] = s; readsOn {
		s.moves, s.threads = new(regular.Moves[lookState]), slices.Clone(threads)
		l.states++
	}
	return s
}

func number(b bool) int {
	if b {
		return 1
	}
	return 0
}

// survey finds the alternatives that are left, and reports whether more text could part them.
func (l *lookahead) survey(d *decision, threads []thread) (s *lookState, readsOn bool) {
	type standing struct{ reads, free, tangled, begins bool }
	standings := map[int32]standing{}
	for i, t := range threads {
		own := standings[t.alternative]
		own.reads, own.begins = own.reads || t.pc != short, own.begins || t.begins
		own.free = own.free || t.pc == free && t.rest == regular.Empty
		for _, near := range threads[max(i-1, 0):min(i+2, len(threads))] {
			own.tangled = own.tangled || l.areTangled(t, near)
		}
		standings[t.alternative] = own
	}
	s = &lookState{}
	apart, tangled, begins := 0, false, false
	for alternative, own := range standings {
		s.numbers = append(s.numbers, alternative)
		if tangled = tangled || own.tangled && !own.free; own.reads && !own.free && !own.tangled {
			apart, begins = apart+1, begins || own.begins
		}
	}
	slices.Sort(s.numbers)
	for i, alternative := range s.numbers {
		if s.left = append(s.left, l.landing(d.alternatives[alternative])); standings[alternative].reads {
			s.firm, s.mayEnd = i+1, s.mayEnd || len(s.numbers) > 1 && d.starts == nil && d.serial == 0 && l.endsCall(s.left[i])
		}
	}
	// Against an alternative that stays whatever comes, the first item is worth reading: "and" is not the front of "assert".
	return s, apart > 1 || apart == 1 && (tangled || begins && len(s.left) > 1)
}

// areTangled reports whether two alternatives have come to the same code, for good or for a part that may nest.
func (l *lookahead) areTangled(a, b thread) bool {
	if a.alternative == b.alternative || a.pc != b.pc || a.rest != b.rest || a.pc < 0 {
		return false
	}
	return a.calls == b.calls || a.calls != nil && b.calls != nil && l.procAt(a.pc).rule.Cycle != nil
}

func (p *Plan) procAt(pc int32) *proc {
	return p.procs[sort.Search(len(p.procs), func(i int) bool { return p.procs[i].entry > pc })-1]
}

// comesRound reports whether the code from pc only reads the probe's character, and would then be back at the loop for another such.
func (l *lookahead) comesRound(loop *decision, pc int32, p *regular.Probe) bool {
	if !loop.rule.Repeat {
		return false
	}
	pc = l.pass(loop, pc, p, false)
	in := &l.code[pc]
	if !l.readsOne(pc, p) || l.pass(loop, in.then.pc, p, true) != loop.pc {
		return false
	}
	again := in.then.pc
	if end := in.then; end.op == opSettle && end.a == l.code[loop.pc].c && end.then.pc == loop.pc { // such a round leaves nothing to settle
		again = loop.pc
	}
	if loop.again.Load() == 0 {
		loop.sink.Store(in.a)
		loop.again.Store(again)
	}
	return loop.again.Load() == again && loop.sink.Load() == in.a
}

// readsOne reports whether an instruction reads the probe's character and no more.
func (l *lookahead) readsOne(pc int32, p *regular.Probe) bool {
	if op := l.code[pc].op; op != opByte && op != opClass && op != opTake {
		return false
	}
	_, rest := l.algebra.Derive(l.exprAt(pc), p)
	return rest == regular.Empty
}

// pass returns the first instruction from pc on that does more, before the probe's character, than lead to another.
// Within a loop, if one is given, it also passes what only a round that leaves choices open needs.
func (l *lookahead) pass(loop *decision, pc int32, p *regular.Probe, afterReading bool) int32 {
	for range len(l.code) {
		switch in := &l.code[pc]; {
		case loop != nil && pc == loop.pc:
			return pc
		case in.op == opJump:
			pc = in.target
		case loop != nil && (in.op == opTick || in.op == opSerial || in.op == opVisit || in.op == opOnce || in.op == opSettle && in.a == l.code[loop.pc].c):
			pc++
		case in.op == opNot && in.set != nil:
			if _, rest := l.algebra.Derive(l.algebra.Class(in.item.Rule.First), p); rest != regular.Never {
				return pc
			}
			pc = in.target
		case in.op == opUnless:
			if ends, _ := l.algebra.Derive(in.expr, p); ends != regular.Empty {
				return pc
			}
			pc = in.target
		case in.op == opChoose:
			to := l.move(in.choice, l.startOf(in.choice), p)
			if to.moves != nil || len(to.left) != 1 || in.c != 0 && !afterReading && len(in.choice.clauses[to.numbers[0]].Items) > 0 {
				return pc
			}
			pc = to.left[0]
		default:
			return pc
		}
	}
	return pc
}

// look reads ahead from an offset. It returns nil if it comes to limit first.
func (m *Machine) look(d *decision, pos, limit int) *lookState {
	s, text, start := d.start.Load(), m.text[:limit], pos
	if s == nil {
		s = m.lookahead.begin(d)
	}
	for s.moves != nil {
		if pos >= len(text) {
			m.fuel -= (pos - start) >> 4
			return m.lookAtEnd(d, s, limit)
		}
		var to *lookState
		if text[pos] < utf8.RuneSelf {
			to = s.moves.ASCII[text[pos]].Load()
		}
		if to == nil {
			c, width := utf8.DecodeRuneInString(m.text[pos:])
			if to, pos = s.moves.On(c), pos+width-1; to == nil {
				to = m.lookahead.learn(d, s, c)
			}
		}
		for pos++; to == s && pos < len(text) && text[pos] < utf8.RuneSelf && s.moves.ASCII[text[pos]].Load() == s; {
			pos++
		}
		s = to
	}
	m.fuel -= (pos - start) >> 4
	return s
}

func (m *Machine) lookAtEnd(d *decision, s *lookState, limit int) *lookState {
	if limit >= m.careful || m.reader != nil || m.hidden {
		return nil
	}
	if to := s.moves.On(regular.EndOfText); to != nil {
		return to
	}
	return m.lookahead.learn(d, s, regular.EndOfText)
}
