package printer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// String compiles all the code for laid-out text and lists it, a clause at a time, with the terms that lead to each.
func (p *Plan) String() string {
	program := p.programs[layout.Laid]()
	l := &lister{program: program, labels: map[*rule]string{}, counts: map[string]int{}}
	l.label(program.entry(p.root))
	for i := 0; i < len(l.listed); i++ {
		l.rule(l.listed[i])
	}
	return l.text.String()
}

type lister struct {
	*program
	text   strings.Builder
	listed []*rule
	labels map[*rule]string
	counts map[string]int
}

// label names a rule, and has it listed. Helpers and the copies for operands share a name, so the later ones are numbered.
func (l *lister) label(r *rule) string {
	if l.labels[r] == "" {
		l.listed, l.labels[r] = append(l.listed, r), r.Name
		if l.counts[r.Name]++; l.counts[r.Name] > 1 {
			l.labels[r] = fmt.Sprintf("%s/%d", r.Name, l.counts[r.Name])
		}
	}
	return l.labels[r]
}

func (l *lister) rule(r *rule) {
	keysOf, handed := map[*clause][]key{}, map[*rule][]key{}
	var targets []*rule
	for k := range key(len(r.byKey)) {
		list := l.lookUp(r, k)
		if list.clause != nil && list.rule != r {
			if handed[list.rule] = append(handed[list.rule], k); len(handed[list.rule]) == 1 {
				targets = append(targets, list.rule)
			}
			continue
		}
		for ; list != nil && list.clause != nil; list = list.next {
			keysOf[list.clause] = append(keysOf[list.clause], k)
		}
	}
	l.Lock()
	defer l.Unlock()
	for _, source := range r.Clauses {
		if c := l.clauses[source]; keysOf[c] != nil {
			fmt.Fprintf(&l.text, "%s%s:\n", l.label(r), l.on(r, keysOf[c]))
			for i := range c.steps {
				fmt.Fprintf(&l.text, "%3d %s\n", i, l.step(&c.steps[i]))
			}
		}
	}
	for _, target := range targets {
		fmt.Fprintf(&l.text, "%s%s: as %s\n", l.label(r), l.on(r, handed[target]), l.label(target))
	}
}

func (l *lister) on(r *rule, keys []key) string {
	if len(keys) == len(r.byKey) {
		return ""
	}
	var names []string
	for _, k := range keys { // one that stands for all the others of its kind takes in those that have a key
		if k < firstSymbol || !l.hasAll(keys, k.kind()) {
			names = append(names, l.keyName(k, l.hasAll(keys, k.kind())))
		}
	}
	argument := ""
	if r.Arity > 1 {
		argument = fmt.Sprintf("r%d = ", r.keyed)
	}
	return " on " + argument + strings.Join(slices.Compact(names), ", ")
}

func (l *lister) hasAll(keys []key, kind term.Kind) bool {
	for k := range key(l.keys.count) {
		if _, has := slices.BinarySearch(keys, k); !has && k.kind() == kind {
			return false
		}
	}
	return true
}

func (l *lister) keyName(k key, all bool) string {
	switch {
	case all || k < firstSymbol && k.kind() != term.Pair && k != otherSymbol:
		return [...]string{term.Nil: "()", term.Symbol: "a symbol", term.Number: "a number", term.String: "a string", term.Pair: "a pair"}[k.kind()]
	case k == untagged:
		return "a list with no tag"
	case k.kind() == term.Pair:
		return "(" + l.keyName(k.tag(), false) + " ...)"
	case k == otherSymbol:
		return "another symbol"
	}
	return term.Sym(l.keys.entries[slices.IndexFunc(l.keys.entries, func(e keyEntry) bool { return e.key == k })].name).String()
}

var opNames = [...]string{
	opByte: "text", opText: "text", opLexeme: "lexeme", opBlanks: "blanks", opOpen: "open", opClose: "close", opMark: "mark",
	opPiece: "mark", opConst: "const", opCons: "cons", opMove: "move", opOffset: "offset", opPart: "part", opOwe: "owe", opTry: "try",
	opJump: "jump", opFinal: "return", opItems: "items", opIs: "is", opEqual: "equal", opRetag: "retag", opExplode: "explode",
	opSolve: "test", opAdmits: "admits", opSpell: "spell", opCall: "call", opLoop: "loop", opPlain: "plain", opKeyword: "no-keyword",
	opGuard: "guard", opProgress: "progress", opCapture: "capture", opApply: "apply", opEither: "either", opSearch: "search", opExternal: "external",
	opLeaf: "leaf", opLeaves: "leaves",
}

func slotNames(slots ...int) (names string) {
	for _, slot := range slots {
		if slot != unbound {
			names += fmt.Sprintf(" r%d", slot)
		}
	}
	return names
}

func (l *lister) step(s *step) string {
	text := opNames[s.op] + l.operands(s)
	if s.blanks > 0 {
		text += " " + term.Quote(strings.Repeat(" ", int(s.blanks)))
	}
	return text
}

func (l *lister) operands(s *step) string {
	switch s.op {
	case opByte, opText, opLexeme:
		return " " + term.Quote(s.text)
	case opMark, opPiece:
		return " " + markName(s.item)
	case opConst:
		return " " + s.value.Brief() + " ->" + slotNames(s.a)
	case opIs:
		return slotNames(s.a) + " " + s.value.Brief()
	case opCons:
		return slotNames(s.b, s.c) + " ->" + slotNames(s.a)
	case opMove, opCapture:
		return slotNames(s.b) + " ->" + slotNames(s.a)
	case opRetag, opExplode:
		return slotNames(s.a) + " ->" + slotNames(s.b)
	case opOffset:
		return " ->" + slotNames(s.a)
	case opEqual:
		return slotNames(s.a, s.b)
	case opSpell, opGuard, opProgress, opExternal, opLeaf, opLeaves:
		return slotNames(s.a)
	case opJump, opEither:
		return fmt.Sprint(" ", s.to)
	case opItems:
		return slotNames(s.a) + " ->" + itemNames(s)
	case opSolve:
		return slotNames(s.args...)
	case opApply:
		return " " + s.item.Goal.Func.Name + slotNames(s.args...)
	case opCall, opLoop:
		return " " + l.label(s.rule) + slotNames(s.args...)
	case opAdmits:
		return " " + l.label(s.rule) + slotNames(s.a)
	case opPlain:
		return " " + l.label(s.rule) + slotNames(s.a) + " ->" + slotNames(s.b)
	}
	return ""
}

func itemNames(s *step) (names string) {
	if s.tagged {
		names = " _"
	}
	for i := range s.c {
		names += slotNames(s.b + i)
	}
	if !s.closed {
		names += " ." + slotNames(s.b+s.c)
	}
	return names
}

func markName(it *ir.Item) string {
	marks := [...]string{ir.OpenGroup: "group", ir.CloseGroup: "end-group", ir.OpenIndent: "indent", ir.CloseIndent: "end-indent", ir.OpenLexeme: "open", ir.CloseLexeme: "close", ir.Blank: "blank"}
	return cmp.Or([...]string{ir.NoBreak: "", ir.Line: "line", ir.Soft: "soft", ir.Hard: "hard"}[it.Break], marks[it.Mark])
}
