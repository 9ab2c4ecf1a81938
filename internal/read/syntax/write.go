package syntax

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// How tightly each form binds.
const (
	choiceLevel = iota
	sequenceLevel
	skipLevel
	prefixLevel
	postfixLevel
	primaryLevel
)

func join[T any](items []T, separator string, show func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = show(item)
	}
	return strings.Join(parts, separator)
}

// Arguments returns terms in square brackets, or nothing if there are none.
func Arguments(args []Term) string {
	if len(args) == 0 {
		return ""
	}
	return "[" + join(args, " ", Term.String) + "]"
}

func (b *Body) String() string { return b.within(choiceLevel) }

func (b *Body) within(least int) string {
	text, level := b.spell()
	if level < least {
		return "(" + text + ")"
	}
	return text
}

func (b *Body) joined(separator string, least int) string {
	return join(b.Items, separator, func(item *Body) string { return item.within(least) })
}

// parameters keeps a final token apart from the ">", which it would otherwise swallow.
func (b *Body) parameters(prefix string) string {
	inner := b.joined(", ", choiceLevel)
	if last := inner[strings.LastIndexByte(inner, ' ')+1:]; strings.Contains(last, "'") {
		inner += " "
	}
	return "<" + prefix + inner + ">"
}

func (b *Body) spell() (string, int) {
	switch b.Op {
	case Literal:
		if b.Fold {
			return term.Quote(b.Text) + "i", primaryLevel
		}
		return term.Quote(b.Text), primaryLevel
	case Class:
		return b.Text, primaryLevel
	case Lexed:
		return b.Text + Arguments(b.Args), primaryLevel
	case Prose:
		return "[]", primaryLevel
	case Token:
		return "'" + b.Args[0].String(), prefixLevel
	case Call:
		return b.call(), primaryLevel
	case Break:
		return b.Text, primaryLevel
	case Seq:
		if len(b.Items) == 0 {
			return `""`, primaryLevel
		}
		return b.joined(" ", skipLevel), sequenceLevel
	case Alt, First:
		if len(b.Items) == 0 {
			return "[]", primaryLevel
		}
		return b.joined(map[Op]string{Alt: " | ", First: " / "}[b.Op], sequenceLevel), choiceLevel
	case Repeat:
		return b.joined("", primaryLevel) + b.RepeatSign(), postfixLevel
	case Peek:
		return "&" + b.joined("", prefixLevel), prefixLevel
	case Not:
		return "!" + b.joined("", prefixLevel), prefixLevel
	case Capture:
		return b.Args[0].String() + ":" + b.joined("", prefixLevel), prefixLevel
	case Action:
		if b.Message != nil {
			return "{ " + b.Goal.String() + " } @error " + term.Quote(b.Text), primaryLevel
		}
		return "{ " + b.Goal.String() + " }", primaryLevel
	case Skip:
		if b.Break != ir.NoBreak {
			return b.joined("", prefixLevel) + " ~ " + breakNames[b.Break], choiceLevel
		}
		return b.joined("", prefixLevel) + " ~ " + term.Quote(b.Text), choiceLevel
	case With:
		return "with" + b.parameters(b.Args[0].Text()+", "), primaryLevel
	default:
		names := map[Op]string{Group: "group", Indent: "indent", Nested: "nested", Lexeme: "lexeme", Phrase: "phrase", Longest: "longest"}
		return names[b.Op] + b.parameters(""), primaryLevel
	}
}

func (b *Body) call() string {
	text := b.Text
	if len(b.Items) > 0 {
		text += b.parameters("")
	}
	if text += Arguments(b.Args); b.Floor != 0 {
		text += "@" + strconv.Itoa(b.Floor)
	}
	return text
}

// RepeatSign returns the postfix operator of a repeat.
func (b *Body) RepeatSign() string {
	sign, common := map[[2]int]string{{0, 1}: "?", {0, Unbounded}: "*", {1, Unbounded}: "+"}[[2]int{b.Min, b.Max}]
	switch {
	case common:
	case b.Max == Unbounded:
		sign = fmt.Sprintf("{%d,}", b.Min)
	case b.Max == b.Min:
		sign = fmt.Sprintf("{%d}", b.Min)
	default:
		sign = fmt.Sprintf("{%d,%d}", b.Min, b.Max)
	}
	if b.Possessive {
		sign += "+"
	} else if b.Lazy {
		sign += "?"
	}
	return sign
}

func (g *Goal) String() string {
	switch {
	case g.Op == Relate:
		return g.AsCall().String()
	case g.Op == Unify:
		return join(g.Args, " = ", Term.String)
	case g.Op == Differ:
		return join(g.Args, " != ", Term.String)
	case g.Op == Match:
		return g.Call.String() + " <=> " + join(g.Args, ` \ `, Term.String)
	case g.Op == Negate:
		return "!" + g.Goals[0].operand()
	case len(g.Goals) == 0:
		return map[GoalOp]string{And: "() = ()", Or: "() != ()"}[g.Op]
	case g.Op == And:
		return join(g.Goals, ", ", (*Goal).operand)
	case g.Op == Or:
		return join(g.Goals, " | ", (*Goal).operand)
	}
	text := "(" + g.Goals[0].operand() + map[GoalOp]string{SoftCut: " *-> ", Commit: " -> "}[g.Op] + g.Goals[1].operand()
	if otherwise := g.Goals[2]; otherwise.Op != Or || len(otherwise.Goals) > 0 {
		text += " | " + otherwise.String()
	}
	return text + ")"
}

func (g *Goal) operand() string {
	if (g.Op == And || g.Op == Or) && len(g.Goals) > 0 {
		return "(" + g.String() + ")"
	}
	return g.String()
}

func (s *Statement) String() string {
	if s.callingI != nil { // only its own spelling has both readings
		return s.written + ";"
	}
	if s.Lexer != nil && s.Kind == Clause { // the notation has no tokens, so it is shown as it was written
		return cmp.Or(s.Owner, s.Name) + " : " + strings.Join(strings.Fields(s.Pos.File.Text[s.Pos.Offset:s.End]), " ")
	}
	switch s.Kind {
	case Clause, Fact:
		return s.clause()
	case Gap:
		return "skip " + s.Body.String() + ";"
	case Lexemes:
		return "lexeme" + s.uses(" ") + ";"
	case Identifier:
		return "identifier " + s.Name + s.allowed() + ";"
	case Label:
		return "label " + s.Name + " " + term.Quote(s.Texts[0]) + ";"
	case Function, Procedure:
		return "# " + s.Name + " is written in Go"
	case Extension:
		inner := join(s.Statements, "", func(s *Statement) string { return "    " + s.String() + "\n" })
		return "extension " + s.Name + s.uses(" requires ") + " {\n" + inner + "}"
	case Query:
		count := "*"
		if s.Count != Unbounded {
			count = " " + strconv.Itoa(s.Count)
		}
		return "run" + count + " " + join(s.Args, " ", Term.String) + s.uses(" with ") + ": " + s.Goal.String() + ";"
	}
	name := s.Name
	if s.Quoted {
		name = term.Quote(name)
	}
	return map[Kind]string{Start: "start ", Ordered: "ordered ", Replace: "replace ", Tabled: "tabled ", Greedy: "longest ", Import: "import "}[s.Kind] + name + ";"
}

// InNotation returns the statements of a file, with an import of it and a call of each rule in the place of those that need a lexer.
func InNotation(path string, statements []*Statement) (written []*Statement) {
	imported, args, called := &Statement{Kind: Import, Name: path, Quoted: true}, []Term{term.Named("$t")}, map[string]bool{}
	for _, s := range statements {
		switch {
		case s.Lexer == nil || s.Kind == Start:
			written = append(written, s)
		case s.Kind == Gap:
			written = append(written, imported)
		case s.Owner == "" && !called[s.Name]:
			call := &Body{Op: Call, Text: imported.Prefix() + "." + s.Name, Args: args}
			called[s.Name], written = true, append(written, &Statement{Kind: Clause, Name: s.Name, Args: args, Body: call})
		}
	}
	return written
}

func (s *Statement) allowed() string {
	if s.AllowsAll {
		return " allows all"
	} else if len(s.Texts) == 0 {
		return ""
	}
	return " allows " + join(s.Texts, " ", term.Quote)
}

func (s *Statement) uses(keyword string) string {
	if len(s.Uses) == 0 {
		return ""
	}
	return keyword + strings.Join(s.Uses, " ")
}

func (s *Statement) clause() string {
	text := s.Name
	if len(s.Params) > 0 {
		text += "<" + strings.Join(s.Params, ", ") + ">"
	}
	text += Arguments(s.Args)
	if _, keyword := declarations[text]; keyword && s.Kind == Fact {
		text += "[]"
	}
	if s.Body != nil {
		text += " <=> " + s.Body.String()
	} else if s.Goal != nil {
		text += " :- " + s.Goal.String()
	}
	if s.Assoc != ir.NoAssoc {
		text += fmt.Sprintf(" @%s %d", assocNames[s.Assoc], s.Level)
	}
	if s.Weight != nil {
		text += " @weight " + strconv.FormatFloat(*s.Weight, 'f', -1, 64)
	}
	return text + ";"
}
