package plan

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/regular"
)

// Past these sizes lookahead gives up, and the machine backtracks.
const (
	maxLookStates = 48
	maxLookCalls  = 3
	maxThreads    = 2000
)

// thread is a place that one alternative can reach by reading ahead.
type thread struct {
	pc     int32
	offset int32 // into a literal
	calls  [maxLookCalls]int32
	// opened counts the guards entered on the way. The end of any other guard leaves
	// the thread free: what follows a guard must have no say in what happens inside it.
	opened      int16
	alternative int16
}

// free is the address of a thread that goes on whatever comes.
const free = -1

type lookahead struct {
	*compiler
	seen    map[thread]bool
	threads []thread
	symbols map[int32]regular.Symbols
}

// decide gives each choice its automaton, by running the code on all inputs at once.
func (c *compiler) decide() {
	for pc := range c.code {
		in := &c.code[pc]
		if in.target != 0 {
			in.target = c.landing(in.target)
		}
		if in.op == opJump && c.code[in.target].op == opReturn {
			*in = c.code[in.target]
		}
	}
	l := &lookahead{compiler: c, seen: map[thread]bool{}, symbols: map[int32]regular.Symbols{}}
	choices := slices.Sorted(maps.Keys(c.owners))
	for _, pc := range choices {
		if text, doubtful := l.automaton(c.code[pc].choice); doubtful {
			c.Doubts[c.owners[pc].Name] = text
		}
	}
	for _, pc := range choices {
		c.findRun(pc)
	}
}

func (c *compiler) landing(pc int32) int32 {
	for hops := 0; c.code[pc].op == opJump && hops < len(c.code); hops++ {
		pc = c.code[pc].target
	}
	return pc
}

// follow adds the threads that t leads to without reading.
func (l *lookahead) follow(t thread) {
	if len(l.seen) > maxThreads || t.opened < 0 || t.pc == free {
		t = thread{pc: free, alternative: t.alternative}
	}
	if l.seen[t] {
		return
	}
	if l.seen[t] = true; t.pc == free {
		l.threads = append(l.threads, t)
		return
	}
	to := func(pc int32, opened int16) { l.follow(thread{pc, 0, t.calls, t.opened + opened, t.alternative}) }
	switch in := &l.code[t.pc]; in.op {
	case opFail:
	case opByte, opLiteral, opClass, opTake, opAccept:
		l.threads = append(l.threads, t)
	case opJump, opNot, opPeek:
		to(in.target, 0)
	case opChoose:
		for i, pc := range in.choice.alternatives {
			if in.choice.blocks[i] {
				to(pc, 1)
			} else {
				to(pc, 0)
			}
		}
	case opGreedy, opLongest:
		to(t.pc+1, 1)
	case opBlock, opSated, opOffer:
		to(t.pc+1, -1)
	case opRefute, opRewind, opBail:
		to(free, 0)
	case opCall:
		if t.calls[maxLookCalls-1] != 0 {
			to(free, 0)
			return
		}
		copy(t.calls[1:], t.calls[:])
		t.calls[0] = t.pc + 1
		to(in.proc.entry, 0)
	case opReturn:
		back := in.proc.returns
		if t.calls[0] != 0 {
			back = []int32{t.calls[0]}
		}
		copy(t.calls[:], t.calls[1:])
		t.calls[maxLookCalls-1] = 0
		for _, pc := range back {
			to(pc, 0)
		}
	case opSolve:
		if in.item.Rule != nil {
			l.threads = append(l.threads, t)
		}
		if in.item.Rule == nil || in.item.Rule.Nullable {
			to(t.pc+1, 0)
		}
	default:
		to(t.pc+1, 0)
	}
}

// reads returns the symbols that a thread accepts, and where it is afterwards.
func (l *lookahead) reads(t thread) (regular.Symbols, thread) {
	if t.pc == free {
		return regular.Anything, t
	}
	pc, in := t.pc, &l.code[t.pc]
	t.pc++
	switch in.op {
	case opAccept:
		t.pc = free
		if l.prefix {
			return regular.Anything, t
		}
		return regular.Only(regular.End), t
	case opByte, opLiteral:
		c, width := utf8.DecodeRuneInString(in.text[t.offset:])
		if t.offset += int32(width); int(t.offset) < len(in.text) {
			t.pc--
		} else {
			t.offset = 0
		}
		return regular.Symbol(c), t
	}
	class := in.item.Class
	if in.op == opSolve {
		class, t.pc = in.item.Rule.First, free
	}
	symbols, ok := l.symbols[pc]
	if !ok {
		symbols, _ = regular.SymbolsOf(class)
		l.symbols[pc] = symbols
	}
	return symbols, t
}

func (l *lookahead) closure(from []thread) []thread {
	clear(l.seen)
	l.threads = nil
	for _, t := range from {
		l.follow(t)
	}
	slices.SortFunc(l.threads, func(a, b thread) int {
		return cmp.Or(cmp.Compare(a.pc, b.pc), cmp.Compare(a.offset, b.offset), slices.Compare(a.calls[:], b.calls[:]), cmp.Compare(a.alternative, b.alternative))
	})
	return l.threads
}

// automaton fills in a decision, and finds a text after which it leaves two alternatives that neither shuts out.
func (l *lookahead) automaton(d *decision) (witness string, doubtful bool) {
	var start []thread
	for i, pc := range d.alternatives {
		start = append(start, thread{pc: pc, alternative: int16(i)})
	}
	sets, moves := [][]thread{l.closure(start)}, map[string]int32{}
	d.states, d.outcomes = []*lookState{{}}, []outcome{{}}
	d.outcomes[0].state, d.first = d.states[0], &d.states[0].moves
	own, texts := []int32{^0}, []string{""}
	move := func(next []thread, text string, atEnd bool) int32 {
		live := alternativesOf(next)
		if len(live) > 1 && !atEnd {
			next = l.closure(next)
			live = alternativesOf(next)
		}
		if len(live) == 0 {
			return 0
		} else if len(live) == 1 {
			return l.landing(d.alternatives[live[0]])
		}
		key := threadsKey(next, atEnd)
		if _, ok := moves[key]; ok {
			return moves[key]
		}
		var o outcome
		if moves[key] = ^int32(len(d.outcomes)); atEnd || len(sets) >= maxLookStates || tangled(next) {
			for i, alternative := range live {
				o.left = append(o.left, d.alternatives[alternative])
				if !doubtful && i < len(live)-1 && !d.blocks[alternative] {
					witness, doubtful = text, true
				}
			}
		} else {
			o.state, texts = &lookState{}, append(texts, text)
			sets, d.states, own = append(sets, next), append(d.states, o.state), append(own, moves[key])
		}
		d.outcomes = append(d.outcomes, o)
		return moves[key]
	}
	for i := 0; i < len(sets); i++ {
		var table [regular.End + 1]int32
		l.eachGroup(sets[i], func(group regular.Symbols, next []thread) {
			target := move(next, texts[i]+group.Example(), group.Has(regular.End))
			for symbol := range table {
				if group.Has(symbol) {
					table[symbol] = target
				}
			}
		})
		*d.states[i] = lookState{regular.ByByte(&table, own[i]), table[regular.End]}
	}
	return witness, doubtful
}

// eachGroup calls f for each set of symbols that the threads treat alike, with the threads after reading one.
func (l *lookahead) eachGroup(threads []thread, f func(regular.Symbols, []thread)) {
	end := regular.Only(regular.End)
	groups := []regular.Symbols{regular.Anything.Minus(end), end}
	accepted, after := make([]regular.Symbols, len(threads)), make([]thread, len(threads))
	for i, t := range threads {
		accepted[i], after[i] = l.reads(t)
		for g, group := range groups {
			if inside := group.Intersect(accepted[i]); inside != group && inside != (regular.Symbols{}) {
				groups = append(groups, group.Minus(inside))
				groups[g] = inside
			}
		}
	}
	for _, group := range groups {
		var next []thread
		for i := range threads {
			if group.Intersect(accepted[i]) == group {
				next = append(next, after[i])
			}
		}
		f(group, next)
	}
}

func alternativesOf(threads []thread) []int16 {
	var live []int16
	for _, t := range threads {
		live = append(live, t.alternative)
	}
	slices.Sort(live)
	return slices.Compact(live)
}

// tangled reports whether reading on can never part some two alternatives. The threads are sorted.
func tangled(threads []thread) bool {
	for i, t := range threads {
		if t.pc == free {
			return true
		}
		if i > 0 {
			if u := threads[i-1]; u.alternative != t.alternative && u.pc == t.pc && u.offset == t.offset && u.calls == t.calls {
				return true
			}
		}
	}
	return false
}

func threadsKey(threads []thread, atEnd bool) string {
	var key []byte
	if atEnd {
		key = append(key, 0)
	}
	for _, t := range threads {
		for _, n := range append(t.calls[:], t.pc, t.offset, int32(t.opened), int32(t.alternative)) {
			key = binary.LittleEndian.AppendUint32(key, uint32(n))
		}
	}
	return string(key)
}

// findRun gives a loop the bytes on which it only reads one character and comes round again.
func (c *compiler) findRun(loop int32) {
	var run [256]bool
	sink := int32(-1)
	for b := range regular.High + 1 {
		first := byte(b)
		if b == regular.High {
			first = 0xC2
		}
		pc := c.code[loop].choice.first[first]
		for hops := 0; pc > 0 && c.code[pc].op == opChoose && c.code[pc].choice.first != nil && hops < len(c.code); hops++ {
			pc = c.code[pc].choice.first[first]
		}
		if pc <= 0 {
			continue
		}
		in := &c.code[pc]
		reads := in.op == opByte && in.text[0] == first || (in.op == opClass || in.op == opTake) && in.set[first] && (in.exact || b < regular.High)
		if reads && c.landing(pc+1) == loop && (sink < 0 || sink == in.a) {
			run[b], sink = true, in.a
		}
	}
	if sink >= 0 {
		for b := regular.High; b < len(run); b++ {
			run[b] = run[regular.High]
		}
		c.code[loop].set, c.code[loop].b = &run, sink
	}
}
