package abnf

import (
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// listSign is the Text of a repeat that is HTTP's list, as in 1#element.
const listSign = "#"

// commas reads the empty elements that RFC 9110 has a recipient accept, and writes none, as it asks of a sender.
const commas = `
	_comma <=> ", ";  _comma <=> ([ \t]* ",")+ [ \t]* @weight 0;
	_leading <=> "";  _leading <=> ("," [ \t]*)+ @weight 0;
	_trailing <=> ""; _trailing <=> ([ \t]* ",")+ @weight 0`

func isList(b *syntax.Body) bool { return b.Op == syntax.Repeat && b.Text == listSign }

// list defines a rule whose term is the list of the elements.
func (t *tree) list(name string, b *syntax.Body) {
	if !t.hasCommas {
		t.hasCommas, t.statements = true, append(t.statements, written(commas, b.Pos)...)
	}
	element := name + "-element"
	t.clause(element, b.Pos, b.Items[0], ir.TermOf)
	call := func(name string, variables ...string) *syntax.Body {
		made := &syntax.Body{Op: syntax.Call, Pos: b.Pos, Text: name}
		for _, v := range variables {
			made.Args = append(made.Args, term.Named(v))
		}
		return made
	}
	sequence := func(items ...*syntax.Body) *syntax.Body {
		return &syntax.Body{Op: syntax.Seq, Pos: b.Pos, Items: items}
	}
	add := func(head term.Term, items ...*syntax.Body) {
		t.statements = append(t.statements, &syntax.Statement{Kind: syntax.Clause, Pos: b.Pos, Name: name, Args: []term.Term{head}, Body: sequence(items...)})
	}
	first := term.Named("$first")
	if b.Max == 1 {
		add(term.List(first), call("_leading"), call(element, "$first"), call("_trailing"))
	} else {
		rest := &syntax.Body{Op: syntax.Repeat, Pos: b.Pos, Min: max(b.Min-1, 0), Max: max(b.Max-1, syntax.Unbounded), Items: []*syntax.Body{sequence(call("_comma"), call(element, "$rest..."))}}
		add(term.Cons(first, term.Named("$rest")), call("_leading"), call(element, "$first"), rest, call("_trailing"))
	}
	if b.Min == 0 {
		add(term.Term{}, call("_trailing"))
	}
}

// written returns statements of the notation, as if they stood at a place.
func written(text string, at source.Pos) []*syntax.Statement {
	statements := syntax.Read(&source.File{Text: text}, true)
	for _, s := range statements {
		s.Pos = at
		s.Body.Walk(func(inner *syntax.Body) { inner.Pos = at })
	}
	return statements
}
