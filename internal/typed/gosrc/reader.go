package gosrc

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/typed/infer"
	"github.com/trivium-go/trivium/internal/typed/table"
)

// maxInstructions bounds a parser, since Go's compiler takes minutes for one that is much larger.
const maxInstructions = 40_000

// reader writes the parser.
type reader struct {
	*file
	*plan.Program
	tables *table.Builder
	// procs holds those that can be called, and order has them with the start first.
	procs map[*plan.Proc]*proc
	order []*proc

	scans   map[scanKey]*scan
	choices map[int32]*choice
	// starts holds the first state of each automaton.
	starts []*table.State
	// state holds the fields of the parser, and slices the names of some, by the type of the element.
	state   lines
	slices  map[string]string
	actions []string
}

type scanKey struct {
	expr    *regular.Expr
	longest bool
}

// newReader returns nil, with a note, where the library must read every text.
func (f *file) newReader() *reader {
	why := ""
	var compiled *plan.Plan
	switch start := f.Start; {
	case start.Tokens:
		why = "it reads tokens"
	case start.Reaches(func(it *ir.Item) bool { return it.Op == ir.Lexed }):
		why = "a grammar from ANTLR has a lexer of its own, and takes the first of several terms"
	case f.First:
		why = "it takes the first of several terms"
	default:
		if compiled = plan.Compile(start, plan.Options{Spots: f.Spots, Unbound: f.Unbound, Lean: true}); compiled == nil || len(compiled.Program().Code) > maxInstructions {
			why = "its parser would be too large"
		}
	}
	var r *reader
	if why == "" {
		r = &reader{file: f, Program: compiled.Program(), procs: map[*plan.Proc]*proc{}, scans: map[scanKey]*scan{}, choices: map[int32]*choice{}, slices: map[string]string{}}
		if r.tables = table.New(r.Program, f.Start); !r.analyse() {
			why = "its automata would be too large"
		}
	}
	if why != "" {
		f.note(f.Start.Pos, "the library parses each text of %s, and its term is converted, since %s", f.Start.Name, why)
		return nil
	}
	for _, rule := range ir.Reachable(f.Start) {
		if reason := compiled.Handed[rule]; reason != "" {
			f.note(rule.Pos, "the library parses each text that comes to %s, since %s", rule.Name, reason)
		}
	}
	r.noteOpenRules(compiled)
	return r
}

func (r *reader) noteOpenRules(compiled *plan.Plan) {
	var open []*ir.Rule
	for rule := range compiled.Open {
		open = append(open, rule)
	}
	slices.SortFunc(open, func(a, b *ir.Rule) int {
		return strings.Compare(fmt.Sprint(a.Name, a.Pos.Offset), fmt.Sprint(b.Name, b.Pos.Offset))
	})
	for _, rule := range open {
		r.note(rule.Pos, "the library parses each text in which %s leaves a variable unbound", rule.Name)
	}
}

// analyse reports false if the automata do not fit their tables.
func (r *reader) analyse() bool {
	r.need(r.Procs[0])
	for i := 0; i < len(r.order); i++ {
		p := r.order[i]
		p.findSteps()
		for _, pc := range p.steps {
			if in := &r.Code[pc]; in.Op == plan.Call {
				r.need(in.Callee)
			} else if isSureSpace(in) && r.hasCodeBehind(in) {
				r.need(r.Code[r.landing(in.Next)].Callee)
			} else if in.Op == plan.Word {
				r.scanOf(in.Reads, false)
			} else if (in.Op == plan.Class || in.Op == plan.Take) && !in.Exact {
				r.scanOf(r.Algebra.Class(in.Item.Class), true)
			}
		}
	}
	for changed := true; changed; {
		changed = false
		for _, p := range r.order {
			if !p.several && p.mayHaveSeveral() {
				p.several, changed = true, true
			}
		}
	}
	for _, p := range r.order {
		p.findVariables()
	}
	r.findValues()
	return r.encodeAutomata()
}

// need has a procedure written.
func (r *reader) need(of *plan.Proc) {
	if r.procs[of] == nil {
		r.procs[of] = &proc{Proc: of, reader: r, name: r.unique("read" + infer.Exported(strings.Trim(of.Rule.Name, "<>")))}
		r.order = append(r.order, r.procs[of])
	}
}

// write returns the fields of the file's Code that stand for the parser.
func (r *reader) write(out *lines) string {
	var functions lines
	for _, p := range r.order {
		newFunction(p).write(&functions)
	}
	root := r.order[0]
	result := operand{expr: "tree", Place: root.result(0).place()}
	tree, kept := r.convert(result, r.Root), "Parser: p.Emptied(),\n"
	for _, field := range slices.Sorted(maps.Values(r.slices)) {
		kept += fmt.Sprintf("%s: p.%[1]s.Emptied(),\n", field)
	}
	out.add(`var parsers = sync.Pool{New: func() any { return new(parser) }}

func read(start support.Parser, room int) %s {
p := parsers.Get().(*parser)
p.Start(start)
pos, tree := p.%s(0, room)
if pos < 0 {
p.GiveUp()
}
var whole %[1]s = %[3]s
*p = parser{
%[4]s}
parsers.Put(p)
return whole
}
`, r.goType(r.Root), root.name, tree, kept)
	out.add("type parser struct {\nsupport.Parser\n%s}\n\n%s", &r.state, &functions)
	fields := "Read: read,\nAutomata: &automata,\n"
	if r.actions != nil {
		fields += "Actions: []support.Action{\n" + strings.Join(r.actions, ",\n") + ",\n},\n"
	}
	return fields
}
