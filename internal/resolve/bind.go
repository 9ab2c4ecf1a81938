package resolve

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// target is what a call means. A bound body names its targets as name#number, so
// that it means the same in any rule it is passed to, and its spelling identifies it.
type target struct {
	key
	from    *module
	written string
	// below is set for super: the layers from this extension on are left out.
	below *extension
}

// binder copies a clause's body with its calls bound and its parameters replaced.
type binder struct {
	*Resolver
	scope
	owner  key
	params map[string]*syntax.Body
	// inRule is set in a grammar clause, as against a clause of a relation.
	inRule bool
	// lexical is set where the built-in bodies of a file with "skip" can be used.
	lexical bool
}

func (b *binder) name(at source.Pos, name string) string {
	t := target{key: b.top.lookup(b.scope, at, name), from: b.module, written: name}
	if name == "super" && !b.module.defines[name] {
		if b.extension == nil {
			at.Refuse("super belongs inside an extension")
		}
		t.key, t.below = b.owner, b.extension
	}
	if _, ok := b.numbers[t]; !ok {
		b.numbers[t], b.targets = len(b.targets), append(b.targets, t)
	}
	return name + "#" + strconv.Itoa(b.numbers[t])
}

func (r *Resolver) target(bound string) target {
	n, _ := strconv.Atoi(bound[strings.LastIndexByte(bound, '#')+1:])
	return r.targets[n]
}

func (b *binder) body(written *syntax.Body) *syntax.Body {
	bound := *written
	bound.Items = mapped(written.Items, b.body)
	if written.Goal != nil {
		bound.Goal = b.goal(written.Goal)
	}
	if written.Op != syntax.Call {
		return &bound
	}
	given, isParameter := b.params[written.Text]
	switch {
	case !isParameter && b.builtIn(&bound):
		return &bound
	case !isParameter:
		bound.Text = b.name(written.Pos, written.Text)
		return &bound
	case len(written.Items) > 0:
		written.Pos.Refuse("the parameter %s cannot take parameters", written.Text)
	case given == nil: // the rule is only being checked
		return &syntax.Body{Op: syntax.Seq}
	case given.Op != syntax.Call && len(written.Args) > 0:
		given.Pos.Refuse("this is passed as %s, which is called with arguments, so it must be a rule or a relation", written.Text)
	}
	bound = *given
	bound.Args, bound.Floor = slices.Concat(given.Args, written.Args), max(given.Floor, written.Floor)
	return &bound
}

// builtIn turns a call into the body that it names, unless the grammar has a rule of that name.
func (b *binder) builtIn(call *syntax.Body) bool {
	op, ok := lexicalBodies[call.Text]
	if !ok || !b.lexical || b.top.definition(b.top.lookup(b.scope, call.Pos, call.Text)) != nil {
		return false
	}
	call.Op, call.Break = op, syntax.BreakNamed(call.Text)
	switch takesBody := op != syntax.Break; {
	case takesBody && (len(call.Items) != 1 || len(call.Args) > 0):
		refuseBuiltIn(call.Pos, "the built-in %s takes one body and no arguments: %[1]s<body>", call.Text)
	case !takesBody && len(call.Items)+len(call.Args) > 0:
		refuseBuiltIn(call.Pos, "the built-in %s stands alone; define a rule of that name if you mean one", call.Text)
	}
	return true
}

var lexicalBodies = map[string]syntax.Op{
	"lexeme": syntax.Lexeme, "phrase": syntax.Phrase, "line": syntax.Break, "soft": syntax.Break, "hard": syntax.Break,
}

func (b *binder) goal(written *syntax.Goal) *syntax.Goal {
	if written.Op == syntax.Relate {
		return b.relate(written.AsCall())
	}
	bound := *written
	bound.Goals = mapped(written.Goals, b.goal)
	if written.Call != nil {
		bound.Call = b.body(written.Call)
	}
	return &bound
}

func (b *binder) relate(written *syntax.Body) *syntax.Goal {
	given, isParameter := b.params[written.Text]
	// A grammar rule may have a parameter for a body, and call a relation of the same name.
	if isParameter && b.inRule && !b.isRelation(given) && b.top.definition(b.top.lookup(b.scope, written.Pos, written.Text)) != nil {
		plain := *written
		plain.Text, plain.Items = b.name(written.Pos, written.Text), mapped(written.Items, b.body)
		return syntax.Relating(&plain)
	}
	switch bound := b.body(written); {
	case bound.Op == syntax.Call:
		return syntax.Relating(bound)
	case bound.Op == syntax.Action:
		return bound.Goal
	case given != nil:
		given.Pos.Refuse("this is passed as %s, which is called as a goal, so it must be a relation or an action", written.Text)
	case !isParameter:
		refuseBuiltIn(written.Pos, "the built-in %s belongs in a body, and is not a goal", written.Text)
	}
	return &syntax.Goal{Op: syntax.And, Pos: written.Pos}
}

func (b *binder) isRelation(bound *syntax.Body) bool {
	if bound == nil || bound.Op != syntax.Call {
		return false
	}
	d := b.top.definition(b.target(bound.Text).key)
	return d != nil && isRelation(d.first)
}

func mapped[A, B any](items []A, f func(A) B) []B {
	results := make([]B, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

// closure renames the variables of a call's parameters to $^0, $^1 and so on. They
// become leading arguments of the instance, for which the caller passes captured.
type closure struct {
	captured []term.Term
}

func capturedName(i int) string { return "$^" + strconv.Itoa(i) }

func (c *closure) body(b *syntax.Body, inRepeat bool) *syntax.Body {
	closed := *b
	closed.Args = c.terms(b.Args, inRepeat)
	closed.Items = mapped(b.Items, func(item *syntax.Body) *syntax.Body { return c.body(item, inRepeat || b.Op == syntax.Repeat) })
	if b.Goal != nil {
		closed.Goal = c.goal(b.Goal, inRepeat)
	}
	return &closed
}

func (c *closure) goal(g *syntax.Goal, inRepeat bool) *syntax.Goal {
	closed := *g
	closed.Args = c.terms(g.Args, inRepeat)
	closed.Goals = mapped(g.Goals, func(inner *syntax.Goal) *syntax.Goal { return c.goal(inner, inRepeat) })
	if g.Call != nil {
		closed.Call = c.body(g.Call, inRepeat)
	}
	return &closed
}

func (c *closure) terms(terms []term.Term, inRepeat bool) []term.Term {
	return mapped(terms, func(t term.Term) term.Term {
		return t.Map(func(v term.Term) term.Term {
			if v.Text() == syntax.Anonymous {
				return v
			}
			i := slices.IndexFunc(c.captured, func(old term.Term) bool { return term.Same(old, v) })
			if i < 0 {
				i, c.captured = len(c.captured), append(c.captured, v)
			}
			if _, collected := syntax.Collected(v); collected && inRepeat {
				return term.Named(capturedName(i) + "...")
			}
			return term.Named(capturedName(i))
		})
	})
}

// unbound returns a bound body's spelling as its author would know it.
func unbound(b fmt.Stringer) string {
	return bindingMarks.ReplaceAllString(b.String(), "$1")
}

// bindingMarks matches strings too, so that a mark is never looked for inside one.
var bindingMarks = regexp.MustCompile(`("(?:[^"\\]|\\.)*")|#\d+`)
