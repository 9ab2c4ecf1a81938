package gosrc

import (
	"maps"
	"slices"

	"github.com/trivium-go/trivium/internal/parse/plan"
)

// variable is one lifetime of a slot: the instructions that set it and those that can see what they set.
type variable struct {
	value
	// name is empty until the code has needed one.
	name string
	// setters holds the addresses of the instructions that set it.
	setters []int32
	merged  *variable
}

func (v *variable) whole() *variable {
	for v.merged != nil {
		v = v.merged
	}
	return v
}

// point is a slot before an instruction, or as that sets it.
type point struct {
	pc, slot int32
	isSet    bool
}

// proc is a procedure of the plan, with what is known of its code.
type proc struct {
	*plan.Proc
	*reader
	name string
	// steps holds the addresses of the instructions that can be run, in order.
	steps     []int32
	live      map[int32]map[int32]bool
	variables map[point]*variable
	// several means that a call may have more than one answer.
	several bool
}

func (p *proc) variable(at point) *variable {
	if p.variables[at] == nil {
		p.variables[at] = new(variable)
	}
	return p.variables[at].whole()
}

// before returns the variable in a slot before an instruction.
func (p *proc) before(pc, slot int32) *variable { return p.variable(point{pc, slot, false}) }

// after returns the variable that an instruction sets, or nil if nothing will read that.
func (p *proc) after(pc, slot int32) *variable {
	if v := p.variables[point{pc, slot, true}]; v != nil {
		return v.whole()
	}
	return nil
}

// landing returns the first instruction from an address on that is no jump.
func (r *reader) landing(pc int32) int32 {
	for hops := 0; r.Code[pc].Op == plan.Jump; hops++ {
		if pc = r.Code[pc].Target; hops > len(r.Code) {
			return 0
		}
	}
	return pc
}

// successors leaves out address 0, which fails.
func (r *reader) successors(pc int32) (next []int32) {
	switch in := &r.Code[pc]; {
	case in.Op == plan.Choose:
		for _, alternative := range r.choiceAt(pc).reached {
			next = append(next, in.Choice.Alternatives[alternative])
		}
		if again := r.choiceAt(pc).again; again != pc {
			next = append(next, again)
		}
	case in.Lexeme != nil && !r.scanOf(in.Lexeme, true).mayNotTell:
		next = []int32{r.Code[in.Captures].Next}
	case in.Lexeme != nil && in.Op == plan.Mark:
		next = []int32{in.Next, r.Code[in.Captures].Next}
	case in.Op == plan.Scan || in.Op == plan.Space || in.Op == plan.Unless || in.Op == plan.If:
		if next = []int32{in.Target}; r.hasCodeBehind(in) && !isSureSpace(in) {
			next = append(next, in.Next)
		}
		if in.Lexeme != nil {
			next = append(next, r.Code[in.Captures].Next)
		}
	case in.Op == plan.Not:
		next = []int32{in.Next, in.Target}
	case in.Op == plan.Return || in.Op == plan.Accept || in.Op == plan.Refute || isLeftToLibrary(in):
	default:
		next = []int32{in.Next}
	}
	for i := range next {
		next[i] = r.landing(next[i])
	}
	return slices.DeleteFunc(next, func(pc int32) bool { return pc == 0 })
}

func isLeftToLibrary(in *plan.Instruction) bool {
	return in.Op == plan.Bail || in.Op == plan.Solve && in.Item.Goal == nil
}

func slotsOf(links []plan.Link) (slots []int32) {
	for _, l := range links {
		slots = append(slots, l.Slot)
	}
	return slots
}

// effects returns the slots that an instruction reads and those that it sets. One that is pure does nothing else.
func (p *proc) effects(pc int32) (reads, sets []int32, isPure bool) {
	in := &p.Code[pc]
	a, b, c := in.A, in.B, in.C
	if in.Lexeme != nil {
		if sets = []int32{p.Code[in.Captures].A}; in.Op == plan.Mark {
			sets = append(sets, a)
		}
		return nil, sets, false
	}
	switch in.Op {
	case plan.Mark, plan.Const:
		return nil, []int32{a}, true
	case plan.Capture, plan.Move:
		return []int32{b}, []int32{a}, true
	case plan.Finish, plan.Locate, plan.Lower:
		return []int32{b, c}, []int32{a}, true
	case plan.List:
		for _, part := range append(slices.Clip(in.Elements), in.Tail) {
			reads = append(reads, part.Slot)
		}
		return reads, []int32{a}, true
	case plan.Append:
		return []int32{b, c}, []int32{b}, true
	case plan.Take, plan.Round, plan.Char:
		return []int32{a, b}, []int32{a}, in.Op == plan.Char
	case plan.Retag, plan.Count:
		return []int32{b}, []int32{a}, false
	case plan.Split:
		return []int32{a}, []int32{b, c}, false
	case plan.Call, plan.Apply, plan.Solve:
		return slotsOf(in.Ins), slotsOf(in.Outs), false
	case plan.Choose:
		return []int32{p.choiceAt(pc).sink}, []int32{a, c}, false
	case plan.Not, plan.Peek, plan.Longest:
		return nil, []int32{a}, false
	case plan.Return, plan.Accept:
		return p.Outs, nil, false
	case plan.Settle, plan.Block:
		if !p.matters(pc) {
			return nil, nil, false
		}
		return []int32{a}, nil, false
	case plan.Progress, plan.Equal, plan.AtLeast, plan.Done, plan.Refute, plan.Rewind, plan.Offer:
		return []int32{a, b}, nil, false
	}
	return nil, nil, false
}

func (p *proc) findSteps() {
	seen := map[int32]bool{0: true}
	for todo := []int32{p.landing(p.Entry)}; len(todo) > 0; todo = todo[1:] {
		if pc := todo[0]; !seen[pc] {
			seen[pc], p.steps = true, append(p.steps, pc)
			todo = append(todo, p.successors(pc)...)
		}
	}
	slices.Sort(p.steps)
}

// liveAfter returns the slots that something may read after an instruction.
func (p *proc) liveAfter(pc int32) map[int32]bool {
	slots := map[int32]bool{}
	for _, next := range p.successors(pc) {
		maps.Copy(slots, p.live[next])
	}
	return slots
}

// isIdle reports whether an instruction only sets a slot that nothing reads.
func (p *proc) isIdle(pc int32) bool {
	_, sets, isPure := p.effects(pc)
	return isPure && !p.liveAfter(pc)[sets[0]]
}

func (p *proc) findVariables() {
	p.live, p.variables = map[int32]map[int32]bool{}, map[point]*variable{}
	for changed := true; changed; {
		changed = false
		for _, pc := range slices.Backward(p.steps) {
			slots := p.liveAfter(pc)
			if reads, sets, _ := p.effects(pc); !p.isIdle(pc) {
				for _, slot := range sets {
					delete(slots, slot)
				}
				for _, slot := range reads {
					slots[slot] = true
				}
			}
			delete(slots, 0)
			changed, p.live[pc] = changed || len(slots) != len(p.live[pc]), slots
		}
	}
	for _, pc := range p.steps {
		_, sets, _ := p.effects(pc)
		for _, next := range p.successors(pc) {
			for slot := range p.live[next] {
				if from, to := p.variable(point{pc, slot, slices.Contains(sets, slot)}), p.before(next, slot); from != to {
					from.merged = to
				}
			}
		}
	}
	for _, pc := range p.steps {
		_, sets, _ := p.effects(pc)
		for _, slot := range sets {
			if v := p.after(pc, slot); v != nil {
				v.setters = append(v.setters, pc)
			}
		}
		if in := &p.Code[pc]; in.Op == plan.Choose && p.choiceAt(pc).sink != 0 { // it adds to that in place
			v := p.before(pc, p.choiceAt(pc).sink)
			v.setters = append(v.setters, pc)
		}
	}
	for _, slot := range p.Ins {
		v := p.before(p.landing(p.Entry), slot)
		v.setters = append(v.setters, 0)
	}
}
