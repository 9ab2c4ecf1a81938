package moded

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
)

// choice is a place to go back to. The stack below top is kept for it. A slot is set
// only once on each way through a procedure, so there is nothing to undo.
type choice struct{ pc, fp, top int }

const (
	// instrsPerStep keeps a run well below what the relational engine is charged for the same goal.
	instrsPerStep = 16
	chargeEvery   = 64 * instrsPerStep
	// A run is allowed this much effort, and this much more for each pair and byte of its input.
	baseEffort, effortPerPair = 256, 32
)

var yes = term.Count(1)

func (g *Goal) get(frame []term.Term, o operand) term.Term {
	if o < 0 {
		return g.constants[^o]
	}
	return frame[o]
}

func (g *Goal) run(s *Scratch, meter *budget.Meter, env []term.Term) Verdict {
	frame := s.frameAt(0, g.main.frame)
	for i, v := range g.known {
		if frame[i+1] = env[v]; !env[v].Ground() {
			return Unknown
		}
	}
	s.choices, s.effort, s.allowed = s.choices[:0], -meter.Spent(), baseEffort
	code, pc, fp, work, verdict := g.code, int(g.main.entry), 0, instrsPerStep, Fails
running:
	for {
		in := &code[pc]
		pc, work = pc+1, work+1
		// A case goes on with the loop if it succeeds, and leaves the switch if it fails.
		switch in.op {
		case opSplit:
			if t := g.get(frame, in.a); t.Kind() == term.Pair {
				frame[in.b], frame[in.b+1] = t.Car(), t.Cdr()
				continue
			}
		case opIs:
			if term.Same(g.get(frame, in.a), g.constants[^in.b]) {
				continue
			}
		case opKind:
			if term.Kinds(in.b).Has(g.get(frame, in.a).Kind()) {
				continue
			}
		case opEqual, opDiffer:
			if equal(meter, g.get(frame, in.a), g.get(frame, in.b)) == (in.op == opEqual) {
				continue
			}
		case opMember:
			x, list := g.get(frame, in.a), g.get(frame, in.b)
			for ; list.Kind() == term.Pair && !equal(meter, x, list.Car()); list = list.Cdr() {
				work++
			}
			if list.Kind() == term.Pair {
				continue
			}
		case opApply, opEach:
			outcome, more := g.apply(s, meter, in, frame)
			if more {
				s.push(pc-1, fp, in.frame)
			}
			if outcome == Holds {
				continue
			} else if outcome == Unknown {
				verdict = Unknown
				break running
			}
		case opCons:
			frame[in.c] = s.Arena.Cons(g.get(frame, in.a), g.get(frame, in.b))
			continue
		case opMove:
			frame[in.b] = g.get(frame, in.a)
			continue
		case opSwitch:
			if first, ok := in.clauses[atomOf(frame[in.a])]; ok {
				pc = int(first)
				continue
			}
		case opChoice:
			s.push(int(in.target), fp, in.frame)
			continue
		case opCall, opJump:
			if in.counts {
				if s.effort++; s.effort+meter.Spent() > s.allowed && !g.allowsMore(s, meter, env) {
					verdict = Unknown
					break running
				}
			}
			if work >= chargeEvery {
				meter.Charge(work / instrsPerStep)
				work = 0
			}
			back, base := frame[0], max(fp, s.top())
			if in.op == opCall {
				back, base = term.Return(fp, int32(pc)), max(base, fp+int(in.frame))
				if in.a != 0 {
					frame[in.a] = term.Count(len(s.choices))
				}
			}
			next := s.frameAt(base, in.proc.frame)
			if base < fp+int(in.frame) && len(in.args) > 1 { // the two frames overlap
				for i, t := range g.gather(&s.passed, frame, in.args) {
					next[i+1] = t
				}
			} else {
				for i, o := range in.args {
					next[i+1] = g.get(frame, o)
				}
			}
			next[0] = back
			frame, fp, pc = next, base, int(in.proc.entry)
			continue
		case opReturn:
			callers, address := frame[0].Returns()
			next, results := s.stack[callers:], code[address-1].b
			for i, o := range in.args {
				next[int(results)+i] = g.get(frame, o)
			}
			frame, fp, pc = next, callers, int(address)
			continue
		case opCut:
			if !g.thorough {
				s.choices = s.choices[:frame[in.a].Index()]
			}
			continue
		case opProbe:
			frame[in.a], frame[in.a+1] = term.Count(len(s.choices)), term.Term{}
			s.push(int(in.target), fp, in.frame)
			continue
		case opOnly:
			if !g.agrees(meter, frame[in.b:], frame[in.a+1].Kind() == term.Nil, frame, in.args) {
				verdict = Unknown
				break running
			}
			frame[in.a+1] = yes
			if height := frame[in.a].Index(); len(s.choices) == height+1 || len(in.args) == 0 && !g.thorough {
				s.choices, pc = s.choices[:height], int(in.target)
				continue
			}
		case opEvery:
			if frame[in.a+1] = yes; len(s.choices) == frame[in.a].Index()+1 {
				s.choices = s.choices[:len(s.choices)-1]
			}
			pc = int(in.target)
			continue
		case opTested:
			if frame[in.a+1].Kind() == term.Nil {
				continue
			}
		case opAnswer:
			if len(in.args) > len(s.answer) {
				s.answer = make([]term.Term, len(in.args))
			}
			if !g.agrees(meter, s.answer, verdict == Fails, frame, in.args) {
				verdict = Unknown
				break running
			}
			if verdict = Holds; len(in.args) == 0 && !g.thorough {
				break running
			}
		case opUnsure:
			verdict = Unknown
			break running
		case opGoto, opFail:
		}
		if in.target != backtrack && in.op != opOnly {
			pc = int(in.target)
			continue
		}
		if len(s.choices) == 0 {
			break
		}
		if s.effort++; s.effort+meter.Spent() > s.allowed && !g.allowsMore(s, meter, env) {
			verdict = Unknown
			break
		}
		latest := s.choices[len(s.choices)-1]
		s.choices, pc, fp, frame = s.choices[:len(s.choices)-1], latest.pc, latest.fp, s.stack[latest.fp:]
	}
	meter.Charge(work / instrsPerStep)
	if verdict == Holds {
		for i, v := range g.wanted {
			env[v] = s.answer[i]
		}
	}
	return verdict
}

func equal(meter *budget.Meter, a, b term.Term) bool {
	if a.IsShortAtom() {
		return term.Same(a, b)
	}
	return term.EqualOn(meter, a, b)
}

// agrees keeps the first answer, and reports whether a later one is the same.
func (g *Goal) agrees(meter *budget.Meter, kept []term.Term, first bool, frame []term.Term, answer []operand) bool {
	for i, o := range answer {
		if first {
			kept[i] = g.get(frame, o)
		} else if !equal(meter, kept[i], g.get(frame, o)) {
			return false
		}
	}
	return true
}

func (g *Goal) gather(into *[]term.Term, frame []term.Term, operands []operand) []term.Term {
	if len(*into) < len(operands) {
		*into = make([]term.Term, len(operands))
	}
	values := (*into)[:len(operands)]
	for i, o := range operands {
		values[i] = g.get(frame, o)
	}
	return values
}

// apply calls a Go function, and reports whether it has later candidates.
func (g *Goal) apply(s *Scratch, meter *budget.Meter, in *instr, frame []term.Term) (verdict Verdict, more bool) {
	accepts, candidate := in.function.Accepts, 0
	if len(s.passed) < len(accepts) {
		s.passed = make([]term.Term, len(accepts))
	}
	args, inputs := s.passed[:len(accepts)], in.args
	for i := range args {
		if args[i] = term.SlotAt(i); in.mode.In.Has(i) {
			if args[i], inputs = g.get(frame, inputs[0]), inputs[1:]; !accepts[i].Has(args[i].Kind()) {
				return Fails, false
			}
		}
	}
	if in.mode.Stalls(args) {
		return Unknown, false
	}
	if in.op == opEach {
		candidate = frame[in.a].Index()
		frame[in.a] = term.Count(candidate + 1)
	}
	ok, more := in.mode.Solve(meter, args, candidate)
	if !ok {
		return Fails, more
	}
	result := in.b
	for i, t := range args {
		if !in.mode.In.Has(i) {
			if !t.Ground() {
				return Unknown, false
			}
			frame[result], result = t, result+1
		}
	}
	return Holds, more
}

// allowsMore reports whether the goal and its input are large enough to explain twice the effort so far.
// It measures no more of the input than that takes.
func (g *Goal) allowsMore(s *Scratch, meter *budget.Meter, env []term.Term) bool {
	s.allowed = 2 * (s.effort + meter.Spent())
	missing := s.allowed/effortPerPair - g.size
	todo := make([]term.Term, 0, 16)
	for _, v := range g.known {
		todo = append(todo, env[v])
	}
	for ; missing > 0 && len(todo) > 0; missing-- {
		t := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; t.Kind() == term.Pair {
			todo = append(todo, t.Cdr(), t.Car())
		} else {
			missing -= len(t.Text())
		}
	}
	return missing <= 0
}

// frameAt returns the stack from base on, with room for a frame.
func (s *Scratch) frameAt(base int, size int32) []term.Term {
	if base+int(size) > len(s.stack) {
		s.grow(base + int(size))
	}
	return s.stack[base:]
}

func (s *Scratch) grow(size int) {
	s.stack = slices.Grow(s.stack, 2*size-len(s.stack))
	s.stack = s.stack[:cap(s.stack)]
}

func (s *Scratch) top() int {
	if len(s.choices) == 0 {
		return 0
	}
	return s.choices[len(s.choices)-1].top
}

func (s *Scratch) push(pc, fp int, frame int32) {
	s.choices = append(s.choices, choice{pc, fp, max(s.top(), fp+int(frame))})
}
