package plan

import (
	"cmp"
	"slices"
	"unicode/utf8"
	"unsafe"

	"github.com/trivium-go/trivium/internal/analyse/regular"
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
	// unless, if set, is the address of a run or a ! whose characters cannot come next.
	// On a thread that a lexeme has just set free, it is the address of that.
	unless int32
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
	to := func(pc int32, opened int16) {
		l.follow(thread{pc, 0, t.unless, t.calls, t.opened + opened, t.alternative})
	}
	switch in := &l.code[t.pc]; in.op {
	case opFail:
	case opByte, opLiteral, opClass, opTake, opAccept:
		l.threads = append(l.threads, t)
	case opSpan:
		l.threads, t.unless = append(l.threads, t), t.pc
		to(t.pc+1, 0)
	case opEnter:
		if in.item.ReadsLexeme() == nil {
			to(t.pc+1, 0)
		} else if in.item.Rule.Nullable {
			to(free, 0)
		} else {
			l.threads = append(l.threads, t)
		}
	case opGap:
		l.threads = append(l.threads, t)
		to(in.target, 0)
	case opUnless:
		if in.symbols != (regular.Symbols{}) {
			t.unless = t.pc
		}
		to(t.pc+1, 0)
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
func (l *lookahead) reads(t thread) (symbols regular.Symbols, after thread) {
	if t.pc == free {
		return regular.Anything, t
	}
	in, after := &l.code[t.pc], thread{t.pc + 1, 0, 0, t.calls, t.opened, t.alternative}
	switch in.op {
	case opAccept:
		if symbols, after.pc = regular.Only(regular.End), free; l.prefix {
			symbols = regular.Anything
		}
	case opByte, opLiteral:
		c, width := utf8.DecodeRuneInString(in.text[t.offset:])
		if symbols = regular.Symbol(c); int(t.offset)+width < len(in.text) {
			after.pc, after.offset = t.pc, t.offset+int32(width)
		}
	case opSpan:
		symbols, after.pc = in.symbols, t.pc
	case opSolve, opGap:
		symbols, after.pc = in.symbols, free
	case opEnter:
		symbols, after = in.symbols, thread{pc: free, unless: t.pc, alternative: t.alternative}
	default:
		symbols = in.symbols
	}
	if t.unless != 0 {
		symbols = symbols.Minus(l.code[t.unless].symbols)
	}
	return symbols, after
}

func (l *lookahead) closure(from []thread) []thread {
	clear(l.seen)
	l.threads = l.threads[:0]
	for _, t := range from {
		l.follow(t)
	}
	slices.SortFunc(l.threads, func(a, b thread) int {
		if a.pc != b.pc {
			return int(a.pc - b.pc)
		}
		return cmp.Or(cmp.Compare(a.offset, b.offset), cmp.Compare(a.unless, b.unless), slices.Compare(a.calls[:], b.calls[:]), cmp.Compare(a.alternative, b.alternative))
	})
	return slices.Clone(l.threads)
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
	next := make([]thread, 0, len(threads))
	for _, group := range groups {
		next = next[:0]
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
			if u := threads[i-1]; u.alternative != t.alternative && u.pc == t.pc && u.offset == t.offset && u.unless == t.unless && u.calls == t.calls {
				return true
			}
		}
	}
	return false
}

// threadsKey shares the memory of the threads, which have no padding.
func threadsKey(threads []thread) string {
	return unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(threads))), len(threads)*int(unsafe.Sizeof(thread{})))
}
