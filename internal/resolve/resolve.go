package resolve

import (
	"fmt"
	"slices"

	"github.com/trivium-go/trivium/internal/budget"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/source"
	"github.com/trivium-go/trivium/internal/syntax"
	"github.com/trivium-go/trivium/internal/term"
)

// Resolver makes the rules of one grammar as they are asked for. It stops the run at the first fault.
type Resolver struct {
	top     *world
	worlds  map[string]*world
	targets []target
	numbers map[target]int
	limit   int
	size    int
	todo    []func()
	// rules holds the instances that have all their layers, and supers those beneath each.
	rules  []*ir.Rule
	supers map[*ir.Rule][]*ir.Rule
}

// New returns a resolver that makes at most limit items.
func New(g *Grammar, limit int) *Resolver {
	r := &Resolver{worlds: map[string]*world{}, numbers: map[target]int{}, supers: map[*ir.Rule][]*ir.Rule{}, limit: limit}
	r.top = r.worldOf(g)
	return r
}

func (r *Resolver) charge(at source.Pos, n int) {
	if r.size += n; r.size > r.limit {
		syntax.TooLarge(at, "expansion", r.limit)
	}
}

func (r *Resolver) finish() {
	r.drain()
	for _, rule := range r.rules {
		r.splitByPrecedence(rule)
	}
	r.drain()
}

func (r *Resolver) drain() {
	for ; len(r.todo) > 0; r.todo = r.todo[1:] {
		r.todo[0]()
	}
}

// Program is a whole grammar, resolved.
type Program struct {
	// Rules holds what can be named from the root file, and Own the root's rules in order.
	Rules map[string]*ir.Rule
	Own   []*ir.Rule
	// Roots reaches every rule that was made.
	Roots []*ir.Rule
	// Start is nil if there is no grammar rule.
	Start *ir.Rule
	Names []string
}

// Program resolves every rule that takes no parameters, and checks the names in the others.
func (r *Resolver) Program() *Program {
	w := r.top
	p := &Program{Rules: map[string]*ir.Rule{}, Names: w.names(w.root)}
	for _, d := range w.order {
		if len(d.first.Params) > 0 {
			r.checkNames(d)
			continue
		}
		if d.module == prelude {
			continue
		}
		rule := r.instance(w, d, len(d.layers), nil, 0)
		p.Roots = append(p.Roots, rule)
		if name, visible := nameFrom(w.root, d.key); visible {
			p.Rules[name] = rule
		}
		if d.module == w.root {
			if p.Own = append(p.Own, rule); p.Start == nil && !rule.Relation {
				p.Start = rule
			}
		}
	}
	r.finish()
	var start *syntax.Statement
	for _, s := range w.root.Statements {
		if s.Kind == syntax.Start {
			if start != nil {
				s.Pos.Refuse("a grammar has one start rule")
			}
			start, p.Start = s, p.Rule(s.Pos, s.Name)
		}
	}
	return p
}

// Rule returns the grammar rule of that name.
func (p *Program) Rule(at source.Pos, name string) *ir.Rule {
	rule := p.Rules[name]
	switch {
	case rule == nil && slices.Contains(p.Names, name) || rule != nil && rule.Relation:
		at.Refuse("%s is not a grammar rule without parameters", name)
	case rule == nil:
		budget.Abort(unknownRule(at, name, p.Names))
	}
	return rule
}

// Query returns a relation whose one argument is the answer to a query.
func (r *Resolver) Query(s *syntax.Statement) *ir.Rule {
	rule := &ir.Rule{Name: "query", Pos: s.Pos, Arity: 1, Relation: true}
	b := &binder{Resolver: r, scope: scope{module: r.top.root}}
	checkCollected(s)
	site{r, r.top, rule, 0}.clause([]term.Term{ir.TermOf(s.Args)}, b.body(s.Whole()))
	r.finish()
	return rule
}

func (r *Resolver) checkNames(d *definition) {
	for _, l := range d.layers {
		for _, s := range l.statements {
			var check func(*syntax.Body)
			check = func(b *syntax.Body) {
				if b.Op == syntax.Call {
					r.top.callee(b.Pos, r.target(b.Text))
				}
				if s.Kind == syntax.Fact && b.Goal != nil {
					b.Goal.Walk(func(g *syntax.Goal) {
						if g.Op == syntax.Relate {
							check(g.AsCall())
						}
					})
				}
				for _, item := range b.Items {
					if b.Op != syntax.With {
						check(item)
					}
				}
			}
			check(r.bound(d, l, s, make([]*syntax.Body, len(s.Params))))
		}
	}
}

func (r *Resolver) bound(d *definition, l *layer, s *syntax.Statement, params []*syntax.Body) *syntax.Body {
	checkCollected(s)
	b := &binder{r, l.scope, d.key, map[string]*syntax.Body{}, s.Kind == syntax.Clause}
	for i, name := range s.Params {
		b.params[name] = params[i]
	}
	return b.body(s.Whole())
}

// checkCollected refuses $xs... outside a repeat.
func checkCollected(s *syntax.Statement) {
	check := func(at source.Pos, terms []term.Term) {
		term.List(terms...).EachVar(func(v term.Term) {
			if _, collected := syntax.Collected(v); collected {
				at.Refuse("%s collects, so it must stand inside a repeat", v.Text())
			}
		})
	}
	var walk func(*syntax.Body)
	walk = func(b *syntax.Body) {
		check(b.Pos, b.Args)
		if b.Goal != nil {
			b.Goal.Walk(func(g *syntax.Goal) { check(g.Pos, g.Args) })
		}
		for _, item := range b.Items {
			if b.Op != syntax.Repeat {
				walk(item)
			}
		}
	}
	check(s.Pos, s.Args)
	walk(s.Whole())
}

// callee returns the definition that a call means, and how many of its layers apply.
func (w *world) callee(at source.Pos, t target) (*definition, int) {
	d := w.definition(t.key)
	if d == nil {
		w.refuseUnknown(at, t.from, t.written)
	}
	if t.below == nil {
		return d, len(d.layers)
	}
	depth := slices.IndexFunc(d.layers, func(l *layer) bool { return l.extension == t.below })
	if depth <= 0 {
		at.Refuse("there is no %s before this extension for super to call", d.name)
	}
	return d, depth
}

// instance returns the rule for a definition's first layers and closed parameters.
// Its clauses are made later, so that a rule which grows without end never deepens the stack.
func (r *Resolver) instance(w *world, d *definition, depth int, params []*syntax.Body, captured int) *ir.Rule {
	spelling := ""
	if len(params) > 0 {
		spelling = (&syntax.Body{Op: syntax.Call, Items: params}).String()
		r.charge(params[0].Pos, len(spelling))
	}
	id := fmt.Sprintf("%p %d%s", d, depth, spelling)
	if rule := w.instances[id]; rule != nil {
		return rule
	}
	name, _ := nameFrom(w.root, d.key)
	rule := &ir.Rule{Name: name, Pos: d.first.Pos, Arity: captured + arity(d.first), Relation: isRelation(d.first), Tabled: d.tabled}
	checkArity(rule)
	w.instances[id] = rule
	r.todo = append(r.todo, func() { site{r, w, rule, 0}.define(d, d.layers[:depth], params, captured) })
	if depth < len(d.layers) {
		whole := r.instance(w, d, len(d.layers), params, captured)
		r.supers[whole] = append(r.supers[whole], rule)
	} else {
		r.rules = append(r.rules, rule)
	}
	return rule
}

func checkArity(rule *ir.Rule) {
	// The plan's rewrites may double the arguments.
	if most := ir.MaxArity/2 - 1; rule.Arity > most {
		syntax.TooLarge(rule.Pos, "expansion", most)
	}
}

func (s site) define(d *definition, layers []*layer, params []*syntax.Body, captured int) {
	for i, l := range slices.Backward(layers) {
		if l.replaces {
			layers = layers[i:]
			break
		}
	}
	statements := 0
	for _, l := range layers {
		s.rule.Ordered, statements = s.rule.Ordered || l.ordered, statements+len(l.statements)
	}
	var leading []term.Term
	for i := range captured {
		leading = append(leading, term.Named(capturedName(i)))
	}
	for _, l := range slices.Backward(layers) {
		for _, written := range l.statements {
			s.statement(written, slices.Concat(leading, written.Args), s.bound(d, l, written, params), statements == 1)
		}
	}
}

func (s site) statement(written *syntax.Statement, head []term.Term, body *syntax.Body, only bool) {
	first := len(s.rule.Clauses)
	switch {
	case written.Kind == syntax.Function || written.Kind == syntax.Procedure:
		s.external(written)
	case body.Op == syntax.Alt && !s.rule.Ordered, body.Op == syntax.First && (s.rule.Ordered || only):
		s.rule.Ordered = body.Op == syntax.First
		for _, branch := range body.Items {
			s.clause(head, branch)
		}
	default:
		s.clause(head, body)
	}
	origin := &ir.Origin{Pos: written.Pos, Text: written.String}
	for i, c := range s.rule.Clauses[first:] {
		c.Origin, c.Assoc, c.Level = origin, written.Assoc, written.Level
		if i == 0 && written.Pos.File != nil {
			c.Pos = written.Pos
		}
		if written.Weight > 0 {
			c.Weight = written.Weight - 1
		}
	}
}

func (s site) external(written *syntax.Statement) {
	args := ir.Slots(0, s.rule.Arity)
	item := ir.Item{Op: ir.Action, Label: written.Name, Goal: &ir.Goal{Op: ir.Apply, Func: written.Func, Args: args}}
	if written.Kind == syntax.Procedure {
		item = ir.Item{Op: ir.External, Label: written.Name, Procedure: written.Procedure, Term: args[0]}
	}
	s.rule.Clauses = append(s.rule.Clauses, &ir.Clause{Rule: s.rule, Head: args, Items: []ir.Item{item}, Vars: make([]string, len(args)), Weight: 1})
}
