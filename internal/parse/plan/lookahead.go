package plan

import (
	"cmp"
	"slices"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
)

// thread is a place that one alternative can reach by reading ahead: it reads rest, and then runs the code from pc.
type thread struct {
	pc, alternative int32
	// opened counts the guards entered on the way. The end of any other guard leaves
	// the thread free: what follows a guard must have no say in what happens inside it.
	opened int32
	// edge, until the thread reads, is 1 more than the lowest level of an operator that it has finished, or else 0.
	edge int
	// begins means that it has yet to finish the first item that it reads.
	begins bool
	rest   *regular.Expr
	calls  *callStack
}

// The addresses of the threads that go on whatever comes, once the lookahead in their rest has held.
const (
	free = -1
	// short has ended a longest match without reading, so it is of no use once a longer one is found.
	short = -2
)

// callStack holds the calls that a thread has made. Equal ones are one pointer.
// A thread that returns from the rule that it began in goes on at every caller.
type callStack struct {
	back int32
	up   *callStack
	id   int
}

// maxVisits bounds the work for one move. Past it, threads are set free.
// A choice that eager code leaves open costs it little, so it gives up sooner.
const maxVisits, maxEagerVisits = 50_000, 1000

// lookahead runs the code of a plan on all inputs at once. The algebra's lock guards it.
type lookahead struct {
	*Plan
	algebra *regular.Algebra
	stacks  map[callStack]*callStack
	exprs   map[int32]*regular.Expr
	states  int

	// These are of the move that is being made. first means that it is the first of its decision.
	probe *regular.Probe
	first bool
	// onTokens means that the probe is a kind of token.
	onTokens bool
	seen     map[thread]struct{}
	threads  []thread
}

func newLookahead(p *Plan, algebra *regular.Algebra) *lookahead {
	return &lookahead{Plan: p, algebra: algebra, stacks: map[callStack]*callStack{}, exprs: map[int32]*regular.Expr{}}
}

// advance returns, in order and in a slice that the next call reuses, the threads that are left after a character.
func (l *lookahead) advance(from []thread, p *regular.Probe, first bool) []thread {
	const fewVisits = 64
	if l.seen == nil || len(l.seen) > fewVisits { // clearing a large map costs more than the next move would
		l.seen = make(map[thread]struct{}, fewVisits)
	}
	clear(l.seen)
	l.probe, l.first, l.threads = p, first, l.threads[:0]
	for _, t := range from {
		if rest := t.rest; t.pc >= 0 {
			t.rest = regular.Empty
			l.read(t, rest, t.pc)
		} else if t.rest, _ = l.algebra.Derive(rest, p); t.rest != regular.Never {
			l.release(t, t.pc)
		}
	}
	slices.SortFunc(l.threads, func(a, b thread) int {
		if a.pc != b.pc {
			return int(a.pc - b.pc)
		}
		return cmp.Or(a.rest.ID()-b.rest.ID(), a.calls.number()-b.calls.number(), int(a.alternative-b.alternative), int(a.opened-b.opened))
	})
	return slices.Compact(l.threads)
}

func (s *callStack) number() int {
	if s == nil {
		return 0
	}
	return s.id
}

func (l *lookahead) release(t thread, as int32) {
	if t.rest == regular.Unknown {
		t.rest = regular.Empty
	}
	l.threads = append(l.threads, thread{pc: as, alternative: t.alternative, rest: t.rest})
}

// read has a thread meet an expression. Until it reads, its rest is a lookahead on the text after the next character.
func (l *lookahead) read(t thread, e *regular.Expr, next int32) {
	ends, rest := l.algebra.Derive(e, l.probe)
	if ends == regular.Unknown || rest == regular.Unknown {
		l.release(t, free)
		return
	}
	if rest != regular.Never {
		l.threads = append(l.threads, thread{l.landing(next), t.alternative, t.opened, 0, (t.begins || l.first) && rest != regular.Empty, l.algebra.Then(t.rest, rest), t.calls})
	}
	if ends != regular.Never {
		t.rest, t.pc, t.begins = l.algebra.Then(t.rest, ends), next, false
		l.follow(t)
	}
}

func (l *lookahead) exprAt(pc int32) *regular.Expr {
	in := &l.code[pc]
	if in.expr != nil {
		return in.expr
	}
	if l.exprs[pc] == nil && in.text != "" {
		l.exprs[pc] = l.algebra.Literal(in.text)
	} else if l.exprs[pc] == nil {
		l.exprs[pc] = l.algebra.Class(in.item.Class)
	}
	return l.exprs[pc]
}

// follow runs a thread until it reads.
func (l *lookahead) follow(t thread) {
	for ; ; t.pc++ {
		switch in := &l.code[t.pc]; in.op {
		case opFail:
			return
		case opEnd:
			if l.probe.Char != regular.EndOfText {
				return
			}
		case opByte, opLiteral, opWord, opClass, opTake, opToken:
			l.read(t, l.exprAt(t.pc), t.pc+1)
			return
		case opScan, opSpace:
			l.read(t, in.expr, in.target)
			return
		case opUnless, opIf:
			if ends, _ := l.algebra.Derive(in.expr, l.probe); ends == regular.Never {
				return
			} else if t.pc = in.target - 1; ends != regular.Unknown {
				t.rest = l.algebra.Then(t.rest, ends)
			}
		case opJump, opNot, opPeek:
			t.pc = in.target - 1
		case opChoose, opPick, opCall, opReturn:
			l.branch(t, in)
			return
		case opAccept:
			if l.prefix || l.probe.Char == regular.EndOfText {
				l.release(t, free)
			}
			return
		case opGreedy, opLongest:
			t.opened++
		case opBlock, opSated, opOffer:
			if t.opened--; t.opened < 0 && in.op == opOffer && l.first {
				l.release(t, short)
				return
			} else if t.opened < 0 {
				l.release(t, free)
				return
			}
		case opRefute, opRewind, opBail, opBegin:
			l.release(t, free)
			return
		case opSolve:
			if in.item.Rule == nil {
				continue
			}
			if _, rest := l.algebra.Derive(in.expr, l.probe); rest != regular.Never {
				l.release(t, free)
			}
			if !in.item.Rule.Nullable {
				return
			}
		case opConst, opApply:
			if !t.keepsToLevels(in) {
				return
			}
		}
	}
}

// keepsToLevels follows what trackEdges adds to a rule, and reports false where that would turn an operator down.
func (t *thread) keepsToLevels(in *instr) bool {
	switch {
	case in.op == opConst && in.value.Kind() == term.Counter && in.value.Index() == noCeiling:
		t.edge = 0
	case in.op == opConst:
	case in.item.Goal.Func == lower && (t.edge == 0 || in.item.Goal.Args[1].Index() < t.edge):
		t.edge = in.item.Goal.Args[1].Index() + 1
	case in.item.Goal.Func == atLeast:
		return t.edge == 0 || t.edge > in.item.Goal.Args[1].Index()
	}
	return true
}

func (l *lookahead) branch(t thread, in *instr) {
	if in.op == opCall && l.onTokens && !l.mayLead(in.proc.rule) {
		return
	} else if _, seen := l.seen[t]; seen {
		return
	}
	if l.seen[t] = struct{}{}; len(l.seen) > maxVisits || l.eager && len(l.seen) > maxEagerVisits {
		l.release(t, free)
		return
	}
	switch opened := t.opened; {
	case in.choice != nil:
		for i, pc := range in.choice.alternatives {
			if t.pc, t.opened = pc, opened; in.choice.blocks[i] {
				t.opened++
			}
			l.follow(t)
		}
	case in.op == opCall && t.calls.holds(t.pc+1): // no finite automaton follows nesting
		l.release(t, free)
	case in.op == opCall:
		key := callStack{back: t.pc + 1, up: t.calls}
		if l.stacks[key] == nil {
			l.stacks[key] = &callStack{key.back, key.up, len(l.stacks) + 1}
		}
		t.pc, t.calls = in.proc.entry, l.stacks[key]
		l.follow(t)
	case t.calls != nil:
		t.pc, t.calls = t.calls.back, t.calls.up
		l.follow(t)
	case in.proc.rule.Bare != nil && l.onTokens && !l.eager: // characters come next
		l.release(t, free)
	default:
		for _, t.pc = range in.proc.returns {
			l.follow(t)
		}
	}
}

func (s *callStack) holds(back int32) bool {
	for ; s != nil; s = s.up {
		if s.back == back {
			return true
		}
	}
	return false
}
