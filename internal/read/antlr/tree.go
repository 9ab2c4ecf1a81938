package antlr

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// tree writes the parser rules as clauses. The term of a rule is a list of its name, or its alternative's label, and its parts:
// a leaf for each token, a term for each rule, and a list for each repeat or group. EOF has no part.
type tree struct {
	*tokens
	parsers    map[string]*rule
	statements []*syntax.Statement
	owner      string
	helpers    int
	notes      []source.Error
}

func newTree(g *grammar, tokens *tokens) *tree {
	t := &tree{tokens: tokens, parsers: map[string]*rule{}}
	rules := slices.DeleteFunc(slices.Clone(g.rules), func(r *rule) bool { return isToken(r.name) })
	if len(rules) == 0 {
		rules = []*rule{allTokens(g.at)}
	}
	for _, r := range rules {
		t.parsers[r.name] = r
	}
	start := startOf(rules)
	t.statements = []*syntax.Statement{{Kind: syntax.Gap, Pos: g.at}, {Kind: syntax.Start, Pos: start.at, Name: start.name}}
	for _, r := range rules {
		t.owner, t.helpers = r.name, 0
		t.rule(r)
	}
	for _, s := range t.statements {
		s.Lexer = t.Lexer
	}
	return t
}

// allTokens is the rule "tokens : .* EOF", for a grammar that has only a lexer.
func allTokens(at source.Pos) *rule {
	here := named{at: at}
	list := &element{form: repeat, named: here, most: syntax.Unbounded, items: []*element{{form: wildcard, named: here}}}
	return &rule{named: named{"tokens", at}, body: &element{form: block, items: []*element{{form: sequence, named: here, items: []*element{list}}}}}
}

// startOf returns the first rule that ends in EOF and that no other calls. Failing that it asks for less.
func startOf(rules []*rule) *rule {
	called, ends, names := map[string]bool{}, map[*rule]bool{}, map[*rule]bool{}
	for _, r := range rules {
		r.body.walk(func(e *element) {
			called[e.name] = called[e.name] || e.form == reference && e.name != r.name
			names[r] = names[r] || isEnd(e)
		})
		ends[r] = slices.ContainsFunc(r.body.items, func(e *element) bool { return len(e.items) > 0 && isEnd(e.items[len(e.items)-1].bare()) })
	}
	for _, fits := range []func(*rule) bool{
		func(r *rule) bool { return ends[r] && !called[r.name] },
		func(r *rule) bool { return names[r] && !called[r.name] },
		func(r *rule) bool { return !called[r.name] },
	} {
		if i := slices.IndexFunc(rules, fits); i >= 0 {
			return rules[i]
		}
	}
	return rules[0]
}

func isEnd(e *element) bool { return e.form == reference && e.name == "EOF" }

// rule writes the clauses in the order in which ANTLR tries them. With left recursion that is the operands and the prefix
// operators, then the infix ones, and then the postfix ones. An earlier alternative binds tighter.
func (t *tree) rule(r *rule) {
	recurses := func(e *element, i int) bool {
		return len(e.items) > 1 && e.items[i].form == reference && e.items[i].name == r.name
	}
	isLeftRecursive := slices.ContainsFunc(r.body.items, func(e *element) bool { return recurses(e, 0) })
	var ranked [3][]*syntax.Statement
	alternatives := r.body.items
	if !isLeftRecursive {
		alternatives = t.merged(alternatives)
	}
	for i, e := range alternatives {
		s := t.clause(r.name, e, func(parts []term.Term) term.Term {
			return term.Cons(term.Sym(cmp.Or(e.name, r.name)), term.List(parts...))
		})
		level, left, right, rank := len(alternatives)-i, recurses(e, 0), isLeftRecursive && recurses(e, len(e.items)-1), 0
		if left {
			s.Level, rank = level, 2
		}
		if operand := s.Body.Items; left && right && !e.right {
			operand[len(operand)-1].Floor, rank = level+1, 1
		} else if right {
			operand[len(operand)-1].Floor, rank = level, rank/2
		}
		ranked[rank] = append(ranked[rank], s)
	}
	t.statements = append(t.statements, slices.Concat(ranked[:]...)...)
}

// merged joins each run of alternatives that are one token and have the same label, so that a list of keywords is one test.
func (t *tree) merged(alternatives []*element) (fewer []*element) {
	for len(alternatives) > 0 {
		first, count := alternatives[0], 1
		for count < len(alternatives) && isOneToken(first) && isOneToken(alternatives[count]) && alternatives[count].name == first.name {
			count++
		}
		if count > 1 {
			first = &element{form: sequence, named: first.named, end: alternatives[count-1].end, items: []*element{{form: block, named: named{at: first.at}, items: alternatives[:count]}}}
		}
		fewer, alternatives = append(fewer, first), alternatives[count:]
	}
	return fewer
}

func isOneToken(e *element) bool {
	switch e = e.bare(); e.form {
	case reference:
		return isToken(e.name) && !isEnd(e)
	case block:
		return !slices.ContainsFunc(e.items, func(item *element) bool { return !isOneToken(item) })
	}
	return e.form == literal || e.form == wildcard || e.form == not
}

func (t *tree) clause(name string, e *element, head func(parts []term.Term) term.Term) *syntax.Statement {
	body := &syntax.Body{Op: syntax.Seq, Pos: e.at}
	var parts []term.Term
	for _, item := range flattened(e) {
		if isEnd(item) {
			body.Items = append(body.Items, &syntax.Body{Op: syntax.Lexed, Pos: item.at, Text: "EOF"})
			continue
		}
		variable := fmt.Sprint("$p", len(parts)+1)
		parts, body.Items = append(parts, term.Named(variable)), append(body.Items, t.part(item, variable))
	}
	return &syntax.Statement{Kind: syntax.Clause, Pos: e.at, Name: name, Args: []term.Term{head(parts)}, Body: body, End: max(e.end, e.at.Offset)}
}

func flattened(e *element) (items []*element) {
	if e = e.bare(); e.form != sequence {
		return []*element{e}
	}
	for _, item := range e.items {
		items = append(items, flattened(item)...)
	}
	return items
}

// part returns an element with its term in the variable.
func (t *tree) part(e *element, variable string) *syntax.Body {
	args := []term.Term{term.Named(variable)}
	switch e = e.bare(); {
	case isOneToken(e):
		return &syntax.Body{Op: syntax.Lexed, Pos: e.at, Text: spelling(e), Class: t.kindsOf(e), Args: args}
	case e.form == reference && !isEnd(e):
		if t.parsers[e.name] == nil {
			e.at.Refuse("unknown rule %s%s", e.name, source.Suggest(e.name, slices.Sorted(maps.Keys(t.parsers))))
		}
		return &syntax.Body{Op: syntax.Call, Pos: e.at, Text: e.name, Args: args}
	case e.form == repeat:
		round := t.part(e.items[0], strings.TrimSuffix(variable, "...")+"...")
		return &syntax.Body{Op: syntax.Repeat, Pos: e.at, Min: e.least, Max: e.most, Lazy: e.lazy, Items: []*syntax.Body{round}}
	}
	t.helpers++
	name, alternatives := fmt.Sprintf("_%s-%d", t.owner, t.helpers), []*element{e}
	if e.form == block {
		alternatives = t.merged(e.items)
	}
	for _, alternative := range alternatives {
		s := t.clause(name, alternative, ir.TermOf) // it may add those of its own groups
		s.Owner, t.statements = t.owner, append(t.statements, s)
	}
	return &syntax.Body{Op: syntax.Call, Pos: e.at, Text: name, Args: args}
}

// kindsOf returns those of an element that is one token. A name that the lexer lacks has none, as in ANTLR.
func (t *tree) kindsOf(e *element) charset.Set {
	var kinds []charset.Range
	var add func(e *element)
	add = func(e *element) {
		switch e = e.bare(); e.form {
		case wildcard:
			kinds = append(kinds, t.Visible()...)
		case not:
			kinds = append(kinds, t.Visible().Minus(t.kindsOf(e.items[0]))...)
		case block:
			for _, item := range e.items {
				add(item)
			}
		default:
			if kind := t.kindFor(e); t.Types[kind].Sample != "" {
				kinds = append(kinds, charset.Range{Lo: kind, Hi: kind})
			}
		}
	}
	add(e)
	return charset.New(kinds...)
}

func (t *tree) kindFor(e *element) lexer.Kind {
	kind, known := t.literals[string(e.text)]
	switch {
	case e.form == reference && isToken(e.name):
		if _, defined := t.kinds[e.name]; !defined && len(t.notes) == 0 {
			t.notes = append(t.notes, source.Error{Pos: e.at, Message: e.name + " is a fragment or has no rule, so it never matches; vet lists all such tokens"})
		}
		return t.kinds[e.name]
	case e.form != literal:
		e.at.Refuse("~ takes single tokens, and this is not one")
	case !known:
		e.at.Refuse("the lexer has no rule that is %s alone, and only a combined grammar can add one", spelling(e))
	}
	return kind
}

// spelling returns an element that is one token as ANTLR has it.
func spelling(e *element) string {
	switch e = e.bare(); e.form {
	case literal:
		quoted := term.Quote(string(e.text))
		return "'" + strings.NewReplacer(`\"`, `"`, `'`, `\'`).Replace(quoted[1:len(quoted)-1]) + "'"
	case wildcard:
		return "."
	case not:
		return "~" + spelling(e.items[0])
	case block:
		var members []string
		for _, item := range e.items {
			members = append(members, spelling(item))
		}
		return "(" + strings.Join(members, " | ") + ")"
	}
	return e.name
}
