package resolve

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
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
	held   []heldRule
	// lexicons holds those that are in use, and entries the rules whose mode is not yet known.
	lexicons []*lexicon
	entries  []func()
	// hasTokens is false while no item reads a token, which saves a search from each rule.
	hasTokens bool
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
	for r.drain(); len(r.entries) > 0; r.drain() {
		r.todo, r.entries = r.entries, nil
	}
	for _, h := range r.held {
		if h.whole.Lexed() {
			r.fillClimbing(h)
		} else {
			r.fillHeld(h)
		}
	}
	for _, rule := range r.rules {
		r.splitByPrecedence(rule)
	}
	r.drain()
	for _, x := range r.lexicons {
		if x.Lexer == nil {
			r.guardLexemes(x)
		}
	}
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
		if d.module == prelude || d.first.Owner != "" {
			continue
		}
		rule := r.entered(w.whole(d), nil)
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
	for _, x := range r.lexicons {
		p.Roots = append(p.Roots, x.Lexemes...)
	}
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
	b := &binder{Resolver: r, scope: scope{module: r.top.root}, lexical: r.top.root.skips}
	s = r.top.reading(b.scope, s)
	checkCollected(s)
	site{Resolver: r, world: r.top, rule: rule}.clause([]term.Term{ir.TermOf(s.Args)}, b.body(s.Whole()))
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
	s = r.top.reading(l.scope, s)
	checkCollected(s)
	b := &binder{r, l.scope, d.key, map[string]*syntax.Body{}, s.Kind == syntax.Clause, l.module.skips || r.top.lexiconOf(d) != nil}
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
