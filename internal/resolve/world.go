package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// key names a rule apart from any extension.
type key struct {
	module *module
	name   string
}

// scope is where a statement was written.
type scope struct {
	module    *module
	extension *extension
}

// layer is what a file, or one extension, says of a rule.
type layer struct {
	scope
	statements        []*syntax.Statement
	replaces, ordered bool
}

// definition is a rule's layers, the oldest first.
type definition struct {
	key
	layers []*layer
	first  *syntax.Statement
	tabled bool
	greedy bool
	label  string
}

// world is the rules under one list of applied extensions.
type world struct {
	*Grammar
	definitions map[key]*definition
	order       []*definition
	instances   map[instanceID]*ir.Rule
	lexicons    map[*module]*lexicon
}

var prelude = func() *module {
	statements := syntax.Read(&source.File{Name: "built-in", Text: builtin.Prelude}, false)
	for _, f := range builtin.All {
		statements = append(statements, &syntax.Statement{Kind: syntax.Function, Name: f.Name, Func: f})
	}
	return Load(Unit{Statements: statements}, nil).root
}()

func (r *Resolver) worldOf(g *Grammar) *world {
	var id strings.Builder
	for _, e := range g.applied {
		fmt.Fprintf(&id, "%s\x00%s\x00", e.module.ID, e.Name)
	}
	if w := r.worlds[id.String()]; w != nil {
		return w
	}
	w := &world{Grammar: g, definitions: map[key]*definition{}, instances: map[instanceID]*ir.Rule{}, lexicons: map[*module]*lexicon{}}
	r.worlds[id.String()] = w
	w.add(scope{module: g.root}, g.root.Statements)
	for _, name := range slices.Sorted(maps.Keys(g.modules)) {
		if m := g.modules[name]; m != g.root {
			w.add(scope{module: m}, m.Statements)
		}
	}
	w.add(scope{module: prelude}, prelude.Statements)
	for _, e := range g.applied {
		w.add(scope{e.module, e}, e.Statements)
		w.checkReach(e)
	}
	w.eachStatement(w.declare)
	w.eachStatement(w.addToLexicon)
	r.charge(source.Pos{}, len(w.order))
	return w
}

// checkReach refuses an extension that changes only grammars which the root does not use.
func (w *world) checkReach(e *extension) {
	var elsewhere *syntax.Statement
	for _, s := range e.Statements {
		switch k := w.lookup(scope{e.module, e}, s.Pos, s.Name); {
		case s.Kind == syntax.Gap || s.Kind == syntax.Lexemes:
		case w.root.reaches(k.module):
			return
		case k.module != e.module:
			elsewhere = s
		}
	}
	if elsewhere != nil {
		elsewhere.Pos.Refuse("extension %s changes %s, which this grammar does not import", e.Name, elsewhere.Name)
	}
}

func (w *world) add(in scope, statements []*syntax.Statement) {
	for _, s := range statements {
		if !s.Defines() {
			continue
		}
		k := w.lookup(in, s.Pos, s.Name)
		d := w.definitions[k]
		if d == nil {
			d = &definition{key: k, first: s}
			w.definitions[k], w.order = d, append(w.order, d)
		}
		d.checkAgrees(s)
		k.module.checkClosed(s)
		top := d.layer(in)
		top.statements = append(top.statements, s)
	}
	for _, s := range statements {
		if s.Kind != syntax.Ordered && s.Kind != syntax.Replace && s.Kind != syntax.Tabled {
			continue
		}
		d := w.definitions[w.lookup(in, s.Pos, s.Name)]
		if d == nil || s.Kind == syntax.Replace && d.layers[0].scope == in {
			w.refuseUnknown(s.Pos, in.module, s.Name)
		}
		if s.Kind == syntax.Tabled {
			if d.tabled = true; !isRelation(d.first) {
				s.Pos.Refuse("%s is a grammar rule, which needs no table: reading ends whatever the recursion", s.Name)
			}
			continue
		}
		top := d.layer(in)
		top.ordered, top.replaces = top.ordered || s.Kind == syntax.Ordered, top.replaces || s.Kind == syntax.Replace
	}
}

// eachStatement calls f for those of every file, with the root's after what it imports, and then of each applied extension.
func (w *world) eachStatement(f func(scope, *syntax.Statement)) {
	var scopes []scope
	for _, name := range slices.Sorted(maps.Keys(w.modules)) {
		if m := w.modules[name]; m != w.root {
			scopes = append(scopes, scope{module: m})
		}
	}
	scopes = append(scopes, scope{module: w.root})
	for _, e := range w.applied {
		scopes = append(scopes, scope{e.module, e})
	}
	for _, in := range scopes {
		statements := in.module.Statements
		if in.extension != nil {
			statements = in.extension.Statements
		}
		for _, s := range statements {
			f(in, s)
		}
	}
}

// declare applies "label" and "longest", which may name a rule of any file.
func (w *world) declare(in scope, s *syntax.Statement) {
	switch s.Kind {
	case syntax.Label:
		w.grammarRule(in, s, s.Name).label = s.Texts[0]
	case syntax.Greedy:
		w.grammarRule(in, s, s.Name).greedy = true
	}
}

// grammarRule returns the definition that a declaration names.
func (w *world) grammarRule(in scope, s *syntax.Statement, name string) *definition {
	d := w.definitions[w.lookup(in, s.Pos, name)]
	if d == nil {
		w.refuseUnknown(s.Pos, in.module, name)
	} else if isRelation(d.first) {
		s.Pos.Refuse("%s is a plain relation, and this statement is for a grammar rule", name)
	}
	return d
}

// reading returns a statement with [a-z]i read as a class and a call, if there is a rule to call.
func (w *world) reading(in scope, s *syntax.Statement) *syntax.Statement {
	return s.Reading(func() bool {
		d := w.definitions[w.lookup(in, s.Pos, "i")]
		return d != nil && !isRelation(d.first)
	})
}

func (d *definition) layer(in scope) *layer {
	if len(d.layers) == 0 || d.layers[len(d.layers)-1].scope != in {
		d.layers = append(d.layers, &layer{scope: in})
	}
	return d.layers[len(d.layers)-1]
}

func arity(s *syntax.Statement) int {
	switch s.Kind {
	case syntax.Function:
		return len(s.Func.Accepts)
	case syntax.Procedure:
		return 1
	}
	return len(s.Args)
}

func isRelation(s *syntax.Statement) bool { return s.Kind == syntax.Fact || s.Kind == syntax.Function }

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (d *definition) checkAgrees(s *syntax.Statement) {
	switch {
	case isRelation(s) != isRelation(d.first):
		s.Pos.Refuse("%s cannot be both a grammar rule (<=>) and a plain relation", s.Name)
	case arity(s) != arity(d.first):
		s.Pos.Refuse("%s has %s here but %d in its first clause", s.Name, counted(arity(s), "argument"), arity(d.first))
	case len(s.Params) != len(d.first.Params):
		s.Pos.Refuse("%s has %s here but %d in its first clause", s.Name, counted(len(s.Params), "parameter"), len(d.first.Params))
	}
}

// lookup gives the rule that a name means where it was written. The rule may not exist.
func (w *world) lookup(in scope, at source.Pos, name string) key {
	m := in.module
	if !strings.Contains(name, ".") {
		// A file of extensions has no grammar of its own, so its other names are the root's.
		if e := in.extension; e != nil && (e.outside || !m.hasRules) && !m.defines[name] && name[0] != '_' {
			m = w.root
		}
		return key{m, name}
	}
	parts := strings.Split(name, ".")
	for i, prefix := range parts[:len(parts)-1] {
		next := m.imports[prefix]
		if next == nil && i == 0 && in.extension != nil {
			next = w.root.imports[prefix]
		}
		if next == nil {
			at.Refuse("unknown rule %s: nothing named %s is imported%s", name, prefix, source.Suggest(prefix, slices.Collect(maps.Keys(m.imports))))
		}
		m = next
	}
	if parts[len(parts)-1][0] == '_' {
		at.Refuse("%s is private to its file", name)
	}
	return key{m, parts[len(parts)-1]}
}

// definition falls back on the built-in relations, which a user's own hide.
func (w *world) definition(k key) *definition {
	if d := w.definitions[k]; d != nil {
		return d
	}
	return w.definitions[key{prelude, k.name}]
}

// nameFrom returns how a module calls a rule, and whether it can.
func nameFrom(m *module, k key) (string, bool) {
	if k.module == m || k.module == prelude {
		return k.name, true
	}
	for _, prefix := range slices.Sorted(maps.Keys(m.imports)) {
		if imported := m.imports[prefix]; imported.reaches(k.module) {
			name, _ := nameFrom(imported, k)
			return prefix + "." + name, k.name[0] != '_'
		}
	}
	return k.name, false
}

func (w *world) names(from *module) []string {
	var names []string
	for _, d := range w.order {
		if name, visible := nameFrom(from, d.key); visible {
			names = append(names, name)
		}
	}
	return names
}

func (w *world) refuseUnknown(at source.Pos, from *module, name string) {
	budget.Abort(unknownRule(at, name, append(w.names(from), w.names(w.root)...)))
}

// refuseBuiltIn stops at a call that a definition of the user's own would mend.
func refuseBuiltIn(at source.Pos, format string, args ...any) {
	budget.Abort(&source.Error{Pos: at, Message: fmt.Sprintf(format, args...), InGrammar: true, Undefined: true})
}

func unknownRule(at source.Pos, name string, known []string) *source.Error {
	hint := source.Suggest(name, known)
	if _, builtIn := lexicalBodies[name]; builtIn {
		hint = "; the built-in one is for a file with a skip statement"
	}
	if i := slices.IndexFunc(known, func(other string) bool { return strings.HasSuffix(other, "."+name) }); i >= 0 {
		hint = "; did you mean " + known[i] + "?"
	}
	return &source.Error{Pos: at, Message: "unknown rule " + source.Visible(name) + hint, InGrammar: true, Undefined: true}
}
