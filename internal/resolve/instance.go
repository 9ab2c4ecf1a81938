package resolve

import (
	"cmp"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// use is a definition's first layers, with closed parameters that captured so many variables.
type use struct {
	world *world
	*definition
	depth    int
	params   []*syntax.Body
	captured int
}

func (w *world) whole(d *definition) use { return use{world: w, definition: d, depth: len(d.layers)} }

// instanceID tells apart the rules that are made from one definition.
type instanceID struct {
	*definition
	depth, captured int
	params          string
	mode
	// entry is set for the rule that reads the first gap, and then holds the call to a floor.
	entry bool
	floor int
}

func (r *Resolver) id(u use, m mode) instanceID {
	id := instanceID{definition: u.definition, depth: u.depth, captured: u.captured, mode: m}
	if len(u.params) > 0 {
		id.params = (&syntax.Body{Op: syntax.Call, Items: u.params}).String()
		r.charge(u.params[0].Pos, len(id.params))
	}
	return id
}

// newRule returns the rule of an id, with no clauses yet.
func (u use) newRule(id instanceID) *ir.Rule {
	name, _ := nameFrom(u.world.root, key{u.module, cmp.Or(u.first.Owner, u.name)})
	rule := &ir.Rule{Name: name, Pos: u.first.Pos, Arity: u.captured + arity(u.first), Relation: isRelation(u.first), Tabled: u.tabled, Label: u.label, Helper: u.first.Owner != ""}
	rule.HigherOrder = len(u.params) > 0
	checkArity(rule)
	u.world.instances[id] = rule
	return rule
}

// instance returns the rule for a use in a mode.
// Its clauses are made later, so that a rule which grows without end never deepens the stack.
func (r *Resolver) instance(u use, m mode) *ir.Rule {
	id := r.id(u, m)
	if rule := u.world.instances[id]; rule != nil {
		return rule
	}
	rule := u.newRule(id)
	s := site{Resolver: r, world: u.world, rule: rule, mode: m}
	if m.lexicon != nil {
		rule.Lexicon = r.opened(m.lexicon)
	}
	if m.isPhrase() && m.lexicon.isLexeme(u.definition) {
		s.declaredLexeme(u)
		return rule
	}
	r.todo = append(r.todo, func() { s.define(u) })
	if whole := u; u.depth < len(u.layers) {
		whole.depth = len(u.layers)
		above := r.instance(whole, m)
		r.supers[above] = append(r.supers[above], rule)
	} else {
		rule.Greedy, r.rules = u.greedy, append(r.rules, rule)
	}
	return rule
}

func checkArity(rule *ir.Rule) {
	// The plan's rewrites may double the arguments.
	if most := ir.MaxArity/2 - 1; rule.Arity > most {
		syntax.TooLarge(rule.Pos, "expansion", most)
	}
}

func (s site) define(u use) {
	layers := u.layers[:u.depth]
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
	for i := range u.captured {
		leading = append(leading, term.Named(capturedName(i)))
	}
	for _, l := range slices.Backward(layers) {
		for _, written := range l.statements {
			body := s.bound(u.definition, l, written, u.params)
			if s.last {
				body = lastIn(body)
			}
			s.statement(written, slices.Concat(leading, written.Args), body, statements == 1)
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
		if written.Weight != nil {
			c.Weight = *written.Weight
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
