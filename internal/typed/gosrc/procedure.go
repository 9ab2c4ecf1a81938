package gosrc

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/compiled/support"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/typed/infer"
)

// function writes one procedure. All its variables stand at the top, so that any label can be jumped to.
type function struct {
	*proc
	lines
	pc int32
	in *plan.Instruction
	// named holds the variables that the code has, and labels the ones that it jumps to.
	named  []*variable
	labels map[string]bool
	// resumes holds the case for each site that a choice can come back to.
	resumes lines
	// restores means that some case takes variables back.
	restores bool
}

func newFunction(p *proc) *function { return &function{proc: p, labels: map[string]bool{}} }

func (f *function) nameOf(v *variable) string {
	if v.name == "" {
		f.named = append(f.named, v)
		v.name = fmt.Sprint("v", len(f.named))
	}
	return v.name
}

// isConstant holds for a variable that needs no place, since one constant is all that it gets.
func (f *function) isConstant(v *variable) bool {
	return len(v.setters) == 1 && f.Code[v.setters[0]].Op == plan.Const && !v.has(run|integer)
}

func (f *function) operandOf(v *variable) operand {
	if f.isConstant(v) {
		return constant(f.Code[v.setters[0]].Value)
	}
	return operand{expr: f.nameOf(v), Place: v.place()}
}

// get returns the value in a slot, and raw the variable itself.
func (f *function) get(slot int32) operand { return f.operandOf(f.before(f.pc, slot)) }

func (f *function) raw(slot int32) string { return f.nameOf(f.before(f.pc, slot)) }

// set gives a value to a slot, and setRaw one that has its type already.
func (f *function) set(slot int32, x operand) {
	if v := f.after(f.pc, slot); v != nil && !f.isConstant(v) {
		f.add("%s = %s", f.nameOf(v), f.convert(x, v.place()))
	}
}

func (f *function) setRaw(slot int32, format string, args ...any) {
	if v := f.after(f.pc, slot); v != nil {
		f.add("%s = %s", f.nameOf(v), fmt.Sprintf(format, args...))
	}
}

func (f *function) label(name string) string {
	f.labels[name] = true
	return "goto " + name
}

func (f *function) jump(pc int32) string {
	if pc = f.landing(pc); pc == 0 {
		return f.fail()
	}
	return f.label(fmt.Sprint("at", pc))
}

func (f *function) fail() string { return f.label("fail") }

func (f *function) failIf(format string, args ...any) {
	f.add("if %s {\n%s\n}", fmt.Sprintf(format, args...), f.fail())
}

// step writes an instruction, and returns the address that it goes on to, or -1.
func (f *function) step() (next int32) {
	switch in := f.in; {
	case f.isIdle(f.pc):
	case isLeftToLibrary(in):
		f.add("p.GiveUp()\n%s", f.fail())
		return -1
	case in.Lexeme != nil && f.lexeme():
		return f.Code[in.Captures].Next
	case in.Op >= plan.Byte && in.Op <= plan.If:
		return f.read()
	case in.Op == plan.Choose:
		f.choose()
		return -1
	case in.Op == plan.Call:
		f.call()
	case in.Op == plan.Return || in.Op == plan.Accept:
		f.leave()
		return -1
	case in.Op == plan.Apply:
		f.apply()
	case in.Op == plan.Solve:
		f.solve()
	case in.Op >= plan.Settle && in.Op <= plan.Offer:
		return f.guard()
	default:
		f.build()
	}
	return f.in.Next
}

var (
	labelLine = regexp.MustCompile(`(?m)^((?:at|after|ask)\d+):\n`)
	names     = regexp.MustCompile(`\b(?:text|base|v\d+)\b`)
	targets   = regexp.MustCompile(`(?m)^(?:if )?[\w, ]+ = `)
	literals  = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`)
)

func (f *function) write(out *lines) {
	parameters, results, zeros := "pos, room int", []string{"int"}, ""
	for i := range f.Ins {
		parameters += fmt.Sprintf(", %s %s", f.nameOf(f.input(i)), f.typeOf(f.input(i)))
	}
	inputs := len(f.named)
	for i := range f.Outs {
		results, zeros = append(results, f.typeOf(f.result(i))), zeros+", "+zeroOf(f.result(i))
	}
	if entry := f.landing(f.Entry); entry == 0 || entry != f.steps[0] {
		f.add("%s", f.jump(entry))
	}
	for i, pc := range f.steps {
		f.pc, f.in = pc, &f.Code[pc]
		f.add("at%d:", pc)
		if next := f.step(); next >= 0 && (i+1 == len(f.steps) || f.landing(next) != f.steps[i+1]) {
			f.add("%s", f.jump(next))
		}
	}
	if f.labels["fail"] {
		f.writeFailure(zeros)
	}
	body := labelLine.ReplaceAllStringFunc(f.String(), func(line string) string {
		if !f.labels[strings.TrimSuffix(line, ":\n")] {
			return ""
		}
		return line
	})
	out.add("func (p *parser) %s(%s) (%s) {", f.name, parameters, strings.Join(results, ", "))
	isRead := map[string]bool{} // Go refuses a variable that is not
	for _, name := range names.FindAllString(targets.ReplaceAllString(literals.ReplaceAllString(body, ""), ""), -1) {
		isRead[name] = true
	}
	if f.declare(out, f.named[inputs:], isRead); isRead["text"] {
		out.add("text := p.Text")
	}
	if isRead["base"] {
		out.add("base := p.Open")
	}
	if f.Rule.Cycle != nil || f.Rule.Operators != nil {
		out.add("if room < 0 {\np.GiveUp()\n}")
	}
	out.add("%s}\n", body)
}

func zeroOf(v *variable) string {
	switch p := v.place(); {
	case v.has(integer):
		return "0"
	case p == termPlace:
		return "pcg.Term{}"
	case isPointer(p) || p.Type.Kind >= infer.List:
		return "nil"
	}
	return `""`
}

func (f *function) declare(out *lines, variables []*variable, isRead map[string]bool) {
	byType := map[string][]string{}
	var unread []string
	for _, v := range variables {
		if byType[f.typeOf(v)] = append(byType[f.typeOf(v)], v.name); !isRead[v.name] {
			unread = append(unread, v.name)
		}
	}
	for _, goType := range slices.Sorted(maps.Keys(byType)) {
		out.add("var %s %s", strings.Join(byType[goType], ", "), goType)
	}
	for _, name := range unread {
		out.add("_ = %s", name)
	}
}

func (f *function) writeFailure(zeros string) {
	if f.add("fail:"); f.resumes.Len() == 0 {
		f.add("return min(pos, ^pos)%s", zeros)
		return
	}
	saved := "_"
	if f.restores {
		saved = "saved"
	}
	f.add("site, back, %s := p.Back(base, pos)\nswitch pos = back; site {\n%s}\nreturn pos%s", saved, &f.resumes, zeros)
}

// kept returns the variables that must be saved for the code after the present instruction, but for those in some slots.
func (f *function) kept(except ...int32) (variables []*variable) {
	for _, next := range f.successors(f.pc) {
		for _, slot := range slices.Sorted(maps.Keys(f.live[next])) {
			if v := f.before(next, slot); !slices.Contains(except, slot) && !f.isConstant(v) && !slices.Contains(variables, v) {
				variables = append(variables, v)
			}
		}
	}
	return variables
}

// save returns a call that keeps a way, with the statements that come before it. The call's own arguments come first.
func (f *function) save(variables []*variable, format string, args ...any) string {
	before, call := "", fmt.Sprintf(format, args...)
	for _, v := range variables {
		switch {
		case v.has(integer):
			before += "p.Save(" + f.nameOf(v) + ")\n"
		case v.has(guard):
			before += "p.Save(" + f.nameOf(v) + "[:]...)\n"
		default:
			call += ", " + f.nameOf(v)
		}
	}
	return before + call + ")"
}

// resume adds the case for coming back to the present instruction.
func (f *function) resume(variables []*variable, then string) {
	f.fail()
	f.resumes.add("case %d:", f.pc)
	values, numbers := 0, 0
	for _, v := range variables {
		switch f.restores = true; {
		case v.has(integer):
			f.resumes.add("%s = saved.Numbers[%d]", f.nameOf(v), numbers)
			numbers++
		case v.has(guard):
			f.resumes.add("%s = support.Guard(saved.Numbers[%d:])", f.nameOf(v), numbers)
			numbers += len(support.Guard{})
		default:
			f.resumes.add("%s, _ = saved.Values[%d].(%s)", f.nameOf(v), values, f.typeOf(v))
			values++
		}
	}
	f.resumes.add("%s", then)
}

func (f *function) call() {
	callee, arguments := f.procs[f.in.Callee], "pos, room-1"
	for i, given := range f.in.Ins {
		if to := callee.input(i); to.has(integer) {
			arguments += ", " + f.raw(given.Slot)
		} else {
			arguments += ", " + f.convert(f.get(given.Slot), to.place())
		}
	}
	// A result of another type than its variable comes in one of its own.
	targets, results := "pos", make([]*variable, len(f.in.Outs))
	for i, out := range f.in.Outs {
		if results[i] = f.after(f.pc, out.Slot); results[i] == nil || results[i].place() != callee.result(i).place() {
			results[i] = &variable{value: callee.result(i).value}
		}
		targets += ", " + f.nameOf(results[i])
	}
	fork := ""
	if callee.several {
		kept := f.kept(slotsOf(f.in.Outs)...)
		fork = "if p.Several {\n" + f.save(kept, "p.Fork(%d", f.pc) + "\n}\n"
		f.resume(slices.Concat(kept, results), f.label(fmt.Sprint("after", f.pc)))
	}
	f.add("if %s = p.%s(%s); pos < 0 {\n%s%s\n}\nafter%d:", targets, callee.name, arguments, fork, f.fail(), f.pc)
	for i, out := range f.in.Outs {
		if v := f.after(f.pc, out.Slot); v != nil && v != results[i] {
			f.set(out.Slot, f.operandOf(results[i]))
		}
	}
}

func (f *function) leave() {
	if f.in.Op == plan.Accept {
		f.failIf("pos < len(text)")
	}
	var results []*variable
	for i := range f.Outs {
		v := f.result(i)
		if f.isConstant(v) {
			made := &variable{value: v.value}
			f.add("%s = %s", f.nameOf(made), f.convert(f.operandOf(v), v.place()))
			v = made
		}
		results = append(results, v)
	}
	if f.hasOpenChoices() {
		f.add("if p.Open > base {\n%s\n%s\n}", f.save(results, "p.Park(support.EndOfCall, base, %d, pos", f.pc), f.fail())
		f.resume(results, f.label(fmt.Sprint("after", f.pc)))
	}
	values := "pos"
	for _, v := range results {
		values += ", " + f.nameOf(v)
	}
	f.add("after%d:\nreturn %s", f.pc, values)
}
