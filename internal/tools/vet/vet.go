// Package vet finds what is wrong or slow in a grammar that loads.
package vet

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/read/abnf"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/tools/vet/language"
)

// Kind says how much a finding matters.
type Kind int

// The kinds.
const (
	Mistake Kind = iota
	Slow
	Note
)

// Finding is one thing to say of a place.
type Finding struct {
	Pos     source.Pos
	Kind    Kind
	Message string
}

// Subject is a loaded grammar.
type Subject struct {
	Statements []*syntax.Statement
	// Own holds the root file's rules, and Start may be nil.
	Own    []*ir.Rule
	Start  *ir.Rule
	Engine *engine.Engine
	// ABNF means that the notation has no possessive repeat to suggest.
	ABNF bool
}

type vetter struct {
	Subject
	*Effort
	outline  *language.Outline
	chart    *chart.Parser
	findings []Finding
	said     map[Finding]bool
}

// Run returns the findings by kind, and then in the order of the file. With an error, they are those made before it.
func Run(subject Subject, effort *Effort) ([]Finding, error) {
	v := &vetter{Subject: subject, Effort: effort, outline: language.NewOutline(), said: map[Finding]bool{}}
	err := budget.Shield(v.check)
	slices.SortStableFunc(v.findings, func(a, b Finding) int {
		order := cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Pos.Offset, b.Pos.Offset))
		if a.Kind == Slow { // some come from a map
			return cmp.Or(order, cmp.Compare(a.Message, b.Message))
		}
		return order
	})
	return v.findings, err
}

func (v *vetter) check() {
	v.unused()
	v.singletons(v.Statements)
	names := map[string]bool{}
	for _, s := range v.Statements {
		names[s.Name] = names[s.Name] || s.Kind == syntax.Clause
	}
	reached := ir.Reachable(v.Own...)
	v.Spend(Size(reached))
	own := slices.DeleteFunc(slices.Clone(reached), func(r *ir.Rule) bool { return r.Relation || !names[r.Name] })
	written := slices.DeleteFunc(slices.Clone(own), func(r *ir.Rule) bool { return r.Operators != nil && r.Operators != r || r.Bare != nil })
	unprinted, looked := unprintedFrom(v.Start), lookaheadBodies(written)
	for _, r := range written {
		if r.Written() && r.Shortest >= ir.Never {
			v.add(r.Pos, Mistake, "%s can never match: each of its clauses needs something that never ends or never matches", v.name(r))
		}
		for _, c := range r.Clauses {
			if r.Lexed() {
				break
			} else if !unprinted[r.Name] && !looked[r] {
				v.losses(c)
			}
			v.gaps(c)
		}
	}
	if slices.ContainsFunc(v.Own, (*ir.Rule).Lexed) {
		v.tokens(reached)
		return
	}
	experiments := slices.Concat(v.shadows(own, language.Given(reached)), v.comments(written, reached), v.lexemes(), v.boundaries(written))
	if v.Start == nil || v.Start.Relation {
		v.conduct(experiments)
		return
	}
	if !v.Start.Tokens && !v.Start.Reaches(func(it *ir.Item) bool { return it.Op == ir.External || it.Op == ir.Lexed }) { // these have no sample
		v.chart = &chart.Parser{Solver: &relational.Solver{}}
		experiments = slices.Concat(experiments, v.forks(), v.danglers(), v.rescans())
	}
	v.conduct(experiments)
	v.speed()
}

// name returns that of a rule as its file has it. The reader of ABNF makes up a name for each group.
func (v *vetter) name(r *ir.Rule) string {
	if !v.ABNF && (r.Pos.File == nil || !strings.EqualFold(path.Ext(r.Pos.File.Name), ".abnf")) {
		return r.Name
	}
	own := strings.LastIndexByte(r.Name, '.') + 1
	if owner := abnf.Owner(r.Name[own:]); owner != "" {
		return r.Name[:own] + owner
	}
	return "a list"
}

func place(at source.Pos) string {
	line, column := at.LineColumn()
	return fmt.Sprintf("%d:%d", line, column)
}

func (v *vetter) add(at source.Pos, kind Kind, format string, args ...any) {
	if f := (Finding{at, kind, fmt.Sprintf(format, args...)}); !v.said[f] {
		v.findings, v.said[f] = append(v.findings, f), true
	}
}

// reading returns a statement with each [a-z]i as the grammar has it.
func (v *vetter) reading(s *syntax.Statement) *syntax.Statement {
	return s.Reading(func() bool {
		return slices.ContainsFunc(v.Statements, func(other *syntax.Statement) bool { return other.Defines() && other.Name == "i" })
	})
}

func (v *vetter) eachName(s *syntax.Statement, f func(string)) {
	v.reading(s).Whole().Walk(func(b *syntax.Body) {
		if b.Op == syntax.Call {
			f(b.Text)
		} else if b.Goal != nil {
			b.Goal.Walk(func(g *syntax.Goal) { f(g.Name) })
		}
	})
	for _, inner := range s.Statements {
		f(inner.Name)
		v.eachName(inner, f)
	}
}

func (v *vetter) unused() {
	used := map[string]bool{}
	var use func(string)
	use = func(name string) {
		if !used[name] {
			used[name] = true
			v.Spend(1 + len(v.Statements)/glancesPerStep)
			for _, s := range v.Statements {
				if s.Defines() && s.Name == name {
					v.eachName(s, use)
				}
			}
		}
	}
	for _, s := range v.Statements {
		switch s.Kind {
		case syntax.Query, syntax.Extension, syntax.Gap:
			v.eachName(s, use)
		case syntax.Procedure: // it may call any rule
			return
		}
	}
	if v.Start != nil {
		use(v.Start.Name)
	}
	for _, s := range v.Statements {
		if s.Defines() && !used[s.Name] && s.Owner == "" && (!v.ABNF || !strings.HasPrefix(s.Name, "_")) { // a reader made those
			used[s.Name] = true
			v.add(s.Pos, Mistake, "%s is unused: neither the start rule nor a query or an extension reaches it", s.Name)
		}
	}
}

func (v *vetter) singletons(statements []*syntax.Statement) {
	for _, s := range statements {
		if v.singletons(s.Statements); !s.Defines() {
			continue
		}
		s = v.reading(s)
		var names []string
		count := map[string]int{}
		note := func(variable term.Term) {
			name, _ := syntax.Collected(variable)
			if count[name]++; count[name] == 1 {
				names = append(names, name)
			}
		}
		term.List(s.Args...).EachVar(note)
		s.Whole().EachVar(note)
		s.Whole().Walk(func(b *syntax.Body) {
			if b.Op == syntax.Repeat && b.Max != 1 { // a variable without dots ties the rounds together
				b.EachVar(func(v term.Term) { count[v.Text()]++ })
			}
		})
		lone := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return count[name] > 1 || strings.HasPrefix(name, "$_") })
		for _, name := range lone {
			hint := cmp.Or(source.Suggest(name, lone), source.Suggest(name, names), "; write $_ if that is meant")
			v.add(s.Pos, Mistake, "%s is used only once in this clause of %s%s", name, s.Name, hint)
		}
	}
}

// unprintedFrom returns the names of the rules that start, which may be nil, calls only in a capture, a ~ or a lookahead.
// No text is printed from their terms.
func unprintedFrom(start *ir.Rule) map[string]bool {
	if start == nil {
		return nil
	}
	unprinted := map[string]bool{}
	for _, r := range ir.Reachable(start) {
		unprinted[r.Name] = true
	}
	for _, r := range ir.ReachableThrough(printsFromTerm, start) {
		delete(unprinted, r.Name)
	}
	return unprinted
}

// lookaheadBodies returns the helpers that were cut from a lookahead, which reads nothing and so loses nothing.
func lookaheadBodies(rules []*ir.Rule) map[*ir.Rule]bool {
	isHelper := func(it *ir.Item) bool { return it.Rule != nil && it.Rule.Helper }
	var roots []*ir.Rule
	for _, r := range rules {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			if isWrittenLookahead(it) && isHelper(it) {
				roots = append(roots, it.Rule)
			}
		})
	}
	bodies := map[*ir.Rule]bool{}
	for _, r := range ir.ReachableThrough(isHelper, roots...) {
		bodies[r] = true
	}
	return bodies
}

func printsFromTerm(it *ir.Item) bool {
	asText := it.Op == ir.Capture && len(it.Args) == 0
	return !asText && it.Op != ir.Skip && it.Op != ir.Peek && it.Op != ir.Not
}

// losses finds what a clause reads into variables that its term does not lead back to.
func (v *vetter) losses(c *ir.Clause) {
	known := make([]bool, len(c.Vars))
	term.List(c.Head...).EachVar(func(t term.Term) { known[t.Index()] = true })
	linked := func(it *ir.Item) (some, has bool) {
		it.EachSlot(func(slot int) { some, has = some || known[slot], true })
		return some, has
	}
	for count, last := 0, -1; count > last; {
		last = count
		v.Spend(len(c.Items))
		for i := range c.Items {
			it := &c.Items[i]
			if some, _ := linked(it); some && it.Goal != nil && it.Goal.Func != nil && it.Goal.Func.OneWay {
				v.add(it.Pos, Mistake, "this clause of %s cannot print: %s only runs forwards", v.name(c.Rule), it.Goal.Func.Name)
				return
			} else if some {
				it.EachSlot(func(slot int) {
					if !known[slot] {
						known[slot], count = true, count+1
					}
				})
			}
		}
	}
	for i := range c.Items {
		if some, has := linked(&c.Items[i]); has && !some && c.Items[i].Reads() && c.Items[i].Op != ir.Skip {
			v.add(c.Items[i].Pos, Mistake, "this clause of %s loses information: what is read here is not in its term, so printing cannot give it back", v.name(c.Rule))
			return
		}
	}
}

// gaps finds a branch, inside a repeat, that does not bind the round's element of a list.
func (v *vetter) gaps(c *ir.Clause) {
	if !c.Rule.Helper || c.Rule.Repeat {
		return
	}
	used := slotsOf(c, c.Items)
	for slot, name := range c.Vars {
		if list := strings.TrimRight(name, "'"); list != name && !used[slot] {
			v.add(c.Pos, Mistake, "this branch does not bind %s..., so each time it matches, %[1]s gains an unbound variable", list)
		}
	}
}
