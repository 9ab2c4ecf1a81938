package resolve

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// site is where clauses are being added: a rule, inside so many repeats.
type site struct {
	*Resolver
	world   *world
	rule    *ir.Rule
	repeats int
	mode
}

// lowering flattens one bound body into one clause.
type lowering struct {
	site
	clause *ir.Clause
	slots  map[string]int
	uses   map[string]int
}

// spelled returns a variable's name here. $xs... is $xs' in one repeat and $xs” in two.
func (s site) spelled(v term.Term) string {
	if name, collected := syntax.Collected(v); collected {
		return name + strings.Repeat("'", s.repeats)
	}
	return v.Text()
}

func (s site) clause(head []term.Term, body *syntax.Body) *lowering {
	l := &lowering{s, &ir.Clause{Rule: s.rule, Pos: body.Pos, Weight: 1}, map[string]int{}, map[string]int{}}
	count := func(v term.Term) { l.uses[s.spelled(v)]++ }
	term.List(head...).EachVar(count)
	body.EachVar(count)
	l.clause.Head = l.terms(head)
	s.rule.Clauses = append(s.rule.Clauses, l.clause)
	l.body(body)
	traceMessages(l.clause)
	return l
}

// in returns the lowering of the same clause in another mode.
func (l *lowering) in(m mode) *lowering {
	other := *l
	other.mode = m
	return &other
}

func (l *lowering) terms(terms []term.Term) []term.Term {
	return mapped(terms, func(t term.Term) term.Term {
		return t.Map(func(v term.Term) term.Term {
			name := l.spelled(v)
			slot, ok := l.slots[name]
			if !ok || name == syntax.Anonymous {
				slot, l.clause.Vars = len(l.clause.Vars), append(l.clause.Vars, name)
				l.slots[name] = slot
			}
			return term.SlotAt(slot)
		})
	})
}

func (l *lowering) add(b *syntax.Body, item ir.Item) {
	l.charge(b.Pos, 1)
	l.hasTokens = l.hasTokens || isTokenItem(&item)
	if item.Pos = b.Pos; l.isPhrase() && (item.Op == ir.Layout || item.Op == ir.Skip) {
		item.Lexicon = l.lexicon.Lexicon
	}
	l.clause.Items = append(l.clause.Items, item)
}

func isTokenItem(it *ir.Item) bool { return it.Op == ir.Token || it.Op == ir.Nested }

func (l *lowering) addCall(b *syntax.Body, item ir.Item, callee *syntax.Body) {
	item.Rule, item.Args = l.callable(callee)
	l.add(b, item)
}

func (l *lowering) body(b *syntax.Body) {
	if l.isPhrase() && l.phraseItem(b) {
		return
	}
	switch b.Op {
	case syntax.Break: // nothing goes between the characters of a lexeme
	case syntax.Lexeme, syntax.Longest:
		l.addCall(b, ir.Item{Op: ir.Longest}, lastIn(b.Items[0]))
	case syntax.Phrase:
		l.phrase(b)
	case syntax.Literal:
		l.literal(b)
	case syntax.Class:
		l.class(b, b.Class, b.Text)
	case syntax.Prose:
		l.add(b, ir.Item{Op: ir.Class, Label: "<" + b.Text + ">", Prose: true, Text: strings.Join(b.Message, "")})
	case syntax.Token:
		l.add(b, ir.Item{Op: ir.Token, Term: l.terms(b.Args)[0], Label: tokenLabel(b.Args[0])})
	case syntax.Seq:
		for _, item := range b.Items {
			l.body(item)
		}
	case syntax.Action:
		l.action(b, b.Goal, l.message(b))
	case syntax.Group, syntax.Indent:
		open := map[syntax.Op]ir.Mark{syntax.Group: ir.OpenGroup, syntax.Indent: ir.OpenIndent}[b.Op]
		l.add(b, ir.Item{Op: ir.Layout, Mark: open})
		l.body(b.Items[0])
		l.add(b, ir.Item{Op: ir.Layout, Mark: open + 1})
	case syntax.Capture:
		l.addCall(b, ir.Item{Op: ir.Capture, Term: l.terms(b.Args)[0]}, b.Items[0])
	case syntax.Skip:
		l.addCall(b, ir.Item{Op: ir.Skip, Text: b.Text, Break: b.Break, Label: unbound(b.Items[0])}, b.Items[0])
	case syntax.Peek:
		l.addCall(b, ir.Item{Op: ir.Peek, Label: unbound(b)}, b.Items[0])
	case syntax.Not:
		l.addCall(b, ir.Item{Op: ir.Not, Label: unbound(b)}, b.Items[0])
	case syntax.Nested:
		l.addCall(b, ir.Item{Op: ir.Nested, Label: "a list"}, b.Items[0])
	case syntax.Repeat:
		item := ir.Item{Op: ir.Call}
		if b.Possessive {
			item.Op, item.Label = ir.Longest, unbound(b.Items[0])
		}
		item.Rule, item.Args = l.repeat(b)
		l.add(b, item)
	case syntax.With:
		l.oneOfExtensions(b)
		l.addCall(b, ir.Item{Op: ir.Call}, b)
	case syntax.Call:
		rule, args := l.call(b)
		if l.add(b, ir.Item{Op: ir.Call, Rule: rule, Args: args}); l.isPhrase() && l.entersOther(b) {
			l.gap(b)
		}
	default:
		l.addCall(b, ir.Item{Op: ir.Call}, b)
	}
}

func tokenLabel(pattern term.Term) string {
	if pattern.Kind() == term.Name {
		return "a token"
	}
	return pattern.Brief()
}

func (l *lowering) literal(b *syntax.Body) {
	label := term.Quote(b.Text)
	if !b.Fold || strings.ToLower(b.Text) == strings.ToUpper(b.Text) {
		if b.Text != "" {
			l.add(b, ir.Item{Op: ir.Literal, Text: b.Text, Label: label})
		}
		return
	}
	for _, c := range b.Text {
		l.add(b, ir.Item{Op: ir.Class, Class: charset.Folded(c), Text: string(c), Label: label})
	}
}

func (l *lowering) class(b *syntax.Body, set charset.Set, label string) {
	item := ir.Item{Op: ir.Class, Class: set, Label: label}
	if label == "." {
		item.Label = "any character"
	}
	if len(set) > 0 {
		item.Text = string(set.PlainFirst().At(0))
	}
	l.add(b, item)
}

// action makes one item of each conjunct, so that each can be scheduled alone.
func (l *lowering) action(b *syntax.Body, g *syntax.Goal, message *ir.Message) {
	if g.Op != syntax.And {
		l.add(b, ir.Item{Op: ir.Action, Goal: l.goal(g), Label: unbound(g), Message: message})
		return
	}
	for _, conjunct := range g.Goals {
		l.action(b, conjunct, message)
	}
}

// callable returns a rule and arguments that match as b does.
func (l *lowering) callable(b *syntax.Body) (*ir.Rule, []term.Term) {
	switch {
	case b.Op == syntax.Call && !l.needsClause(b):
		return l.call(b)
	case b.Op == syntax.Repeat && !b.Possessive:
		return l.repeat(b)
	}
	shared := l.shared(b)
	inner := l.helper(b, len(shared))
	switch b.Op {
	case syntax.With:
		inner.with(shared, b)
	case syntax.Alt, syntax.First:
		inner.rule.Ordered = b.Op == syntax.First
		for _, branch := range b.Items {
			inner.clause(shared, branch)
		}
	default:
		inner.clause(shared, b)
	}
	return inner.rule, l.terms(shared)
}

func (l *lowering) helper(b *syntax.Body, arity int) site {
	inner := l.site
	inner.rule = &ir.Rule{Name: l.rule.Name, Pos: b.Pos, Arity: arity, Helper: true, Lexicon: l.rule.Lexicon}
	checkArity(inner.rule)
	return inner
}

// shared returns the variables of b that also stand elsewhere in the clause.
func (l *lowering) shared(b *syntax.Body) []term.Term {
	inside := map[string]int{}
	var order []term.Term
	b.EachVar(func(v term.Term) {
		name := l.spelled(v)
		if inside[name]++; inside[name] == 1 && name != syntax.Anonymous {
			order = append(order, term.Named(name))
		}
	})
	return slices.DeleteFunc(order, func(v term.Term) bool { return inside[v.Text()] == l.uses[v.Text()] })
}

// oneOfExtensions states in the clause itself what a with<$e, ...> can take for $e, so that generation can start from that.
func (l *lowering) oneOfExtensions(b *syntax.Body) {
	if b.Args[0].Ground() {
		return
	}
	known := &ir.Goal{Op: ir.Or, Pos: b.Pos}
	for _, name := range l.world.Extensions() {
		known.Goals = append(known.Goals, &ir.Goal{Op: ir.Unify, Pos: b.Pos, Args: l.terms([]term.Term{b.Args[0], term.Sym(name)})})
	}
	l.add(b, ir.Item{Op: ir.Action, Goal: known, Label: b.Args[0].Text() + " is a registered extension"})
}

// with makes a clause for each extension that b can name, resolved with that extension applied.
func (s site) with(head []term.Term, b *syntax.Body) {
	chosen, names := b.Args[0], s.world.Extensions()
	if chosen.Ground() {
		names = []string{chosen.Text()}
	}
	for _, name := range names {
		inner, body := s, b.Items[0]
		inner.world = s.worldOf(s.world.With(b.Pos, name))
		if !chosen.Ground() {
			test := &syntax.Goal{Op: syntax.Unify, Pos: b.Pos, Args: []term.Term{chosen, term.Sym(name)}}
			body = &syntax.Body{Op: syntax.Seq, Pos: b.Pos, Items: []*syntax.Body{{Op: syntax.Action, Pos: b.Pos, Goal: test}, body}}
		}
		if s.lexicon != nil {
			inner.lexicon = inner.world.lexicons[s.lexicon.module]
			s.opened(inner.lexicon)
		}
		made := inner.clause(head, body)
		if !chosen.Ground() {
			made.clause.Items[0].Label = "" // no one wrote this action, so no message names it
		}
		if s.isPhrase() && inner.lexicon != s.lexicon {
			made.widen(b, s.lexicon)
		}
	}
}

func (l *lowering) call(b *syntax.Body) (*ir.Rule, []term.Term) {
	t := l.target(b.Text)
	d, depth := l.world.callee(b.Pos, t)
	switch {
	case d.module == prelude:
		refuseBuiltIn(b.Pos, "the built-in %s is a plain relation; call it in an action, or define a rule of that name", t.written)
	case isRelation(d.first):
		b.Pos.Refuse("%s is a plain relation, not a grammar rule; call it in an action: { %[1]s[...] }", t.written)
	case len(b.Items) != len(d.first.Params):
		b.Pos.Refuse("%s takes %s, not %d", t.written, counted(len(d.first.Params), "parameter"), len(b.Items))
	case len(b.Args) == 0 && arity(d.first) > 0:
		b.Pos.Refuse("%s takes %s, not 0; write %[1]s[...] with no blank before the [", t.written, counted(arity(d.first), "argument"))
	case len(b.Args) != arity(d.first):
		b.Pos.Refuse("%s takes %s, not %d", t.written, counted(arity(d.first), "argument"), len(b.Args))
	}
	u, captured := l.use(d, depth, b.Items)
	return l.called(u, b), l.terms(slices.Concat(captured, b.Args))
}

// needsClause holds for a call that means more than its rule does, and so cannot stand for a whole body.
func (l *lowering) needsClause(b *syntax.Body) bool {
	d, _ := l.world.callee(b.Pos, l.target(b.Text))
	return d.greedy || l.isPhrase() && l.entersOther(b)
}

// use closes the parameters of a call. It also returns the variables that go before the call's own arguments.
func (l *lowering) use(d *definition, depth int, params []*syntax.Body) (use, []term.Term) {
	var c closure
	closed := mapped(params, func(param *syntax.Body) *syntax.Body { return c.body(param, false) })
	return use{l.world, d, depth, closed, len(c.captured)}, c.captured
}
