package resolve

import (
	"maps"
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// lexicon is what one file with "skip" says of its lexemes, under one list of applied extensions.
type lexicon struct {
	// Lexicon is nil until a rule needs it.
	*ir.Lexicon
	world  *world
	module *module
	gaps   []scoped
	// declared holds the statement that made each rule a lexeme.
	declared map[*definition]*syntax.Statement

	literals    map[spelling]*ir.Rule
	identifiers []identifier
	// sets holds, for a file with a lexer, the rule of each set of kinds.
	sets map[string]*ir.Rule
}

type scoped struct {
	scope
	*syntax.Statement
}

// mode is how a body reads. The zero mode is that of a file without "skip".
type mode struct {
	lexicon *lexicon
	// inside is set within a lexeme or a gap, and last where a rule ends that lexeme.
	inside, last bool
}

// isPhrase reports whether the body reads lexemes.
func (m mode) isPhrase() bool { return m.lexicon != nil && !m.inside }

func (m mode) characters() mode { return mode{lexicon: m.lexicon, inside: true} }

// forMatch returns the mode of a match in an action, which reads a text of its own.
func (m mode) forMatch() mode {
	if m.inside {
		return m.characters()
	}
	return mode{}
}

// addToLexicon applies "skip", "lexeme" and "identifier".
func (w *world) addToLexicon(in scope, s *syntax.Statement) {
	names := s.Uses
	switch s.Kind {
	case syntax.Identifier:
		names = []string{s.Name}
	case syntax.Gap, syntax.Lexemes:
	default:
		return
	}
	files := w.skipping(in)
	if len(files) == 0 && in.extension != nil {
		s.Pos.Refuse("extension %s is for a grammar with a skip statement, and this one has none; apply it to one that has, as with -g GRAMMAR --with FILE", in.extension.Name)
	} else if len(files) == 0 {
		s.Pos.Refuse(`lexemes need a skip statement in their file, such as: skip [ \t\r\n];`)
	}
	for _, m := range files {
		if m.checkClosed(s); w.lexicons[m] == nil {
			w.lexicons[m] = &lexicon{world: w, module: m, declared: map[*definition]*syntax.Statement{}, literals: map[spelling]*ir.Rule{}}
		}
		x := w.lexicons[m]
		if s.Kind == syntax.Gap {
			x.gaps = append(x.gaps, scoped{in, s})
		}
		for _, name := range names {
			if d := w.grammarRule(in, s, name); x.declared[d] == nil || s.Kind == syntax.Identifier {
				x.declared[d] = s
			}
		}
	}
}

// skipping returns the files with "skip" that the statements of a scope are about. For an extension those are
// the ones whose rules it adds to, or else its own grammar, or else those that the grammar imports.
func (w *world) skipping(in scope) (files []*module) {
	add := func(m *module) {
		if m.skips && !slices.Contains(files, m) {
			files = append(files, m)
		}
	}
	if in.extension == nil {
		add(in.module)
		return files
	}
	for _, s := range in.extension.Statements {
		if s.Defines() {
			add(w.lookup(in, s.Pos, s.Name).module)
		}
	}
	home := in.module
	if in.extension.outside || !home.hasRules {
		home = w.root
	}
	if len(files) == 0 {
		add(home)
	}
	if len(files) == 0 {
		for _, name := range slices.Sorted(maps.Keys(home.imports)) {
			add(home.imports[name])
		}
	}
	return files
}

// lexiconOf returns nil for a relation, and for a rule of a file without "skip".
// A rule that an extension brings belongs with the rules that the extension adds to.
func (w *world) lexiconOf(d *definition) *lexicon {
	if isRelation(d.first) {
		return nil
	}
	if in := d.layers[0].scope; !d.module.skips && in.extension != nil && in.extension.isLexical(w) {
		return w.lexicons[w.skipping(in)[0]]
	}
	return w.lexicons[d.module]
}

// isLexical reports whether the extension adds to the rules or to the lexemes of a file with "skip".
func (e *extension) isLexical(w *world) bool {
	return slices.ContainsFunc(e.Statements, func(s *syntax.Statement) bool {
		return s.Kind == syntax.Gap || s.Defines() && w.lookup(scope{e.module, e}, s.Pos, s.Name).module.skips
	})
}

// isLexeme reports whether a rule is one lexeme when a rule of this lexicon calls it.
func (x *lexicon) isLexeme(d *definition) bool {
	return x.declared[d] != nil || x.world.lexiconOf(d) == nil || d.first.Kind == syntax.Procedure
}

// opened returns the lexicon as the engines see it. On first use it makes the gap, and every rule that
// surely reads lexemes, since a literal counts even in a rule that the text never reaches.
func (r *Resolver) opened(x *lexicon) *ir.Lexicon {
	if x.Lexicon != nil {
		return x.Lexicon
	}
	x.Lexicon, r.lexicons = &ir.Lexicon{}, append(r.lexicons, x)
	if x.Lexer = x.module.lexer; x.Lexer != nil {
		x.openLexer()
		for _, d := range x.world.order {
			if x.world.lexiconOf(d) == x {
				r.instance(x.world.whole(d), mode{lexicon: x})
			}
		}
		return x.Lexicon
	}
	r.makeGap(x)
	places, start := x.placesFrom(func(*definition) bool { return true }), x.start()
	for _, d := range x.world.order {
		sure := x.world.lexiconOf(d) == x && (places[d] == betweenLexemes || d == start && !x.isPartOfLexeme(d))
		if len(d.first.Params) == 0 && (sure || x.declared[d] != nil) {
			r.instance(x.world.whole(d), mode{lexicon: x})
		}
	}
	return x.Lexicon
}

// makeGap lowers "skip a | b" to longest<longest<a> | longest<b>>*+. Each piece has variables of its own.
func (r *Resolver) makeGap(x *lexicon) {
	at := x.gaps[0].Pos
	x.Gap = &ir.Rule{Name: "<gap>", Pos: at, Helper: true, Repeat: true, Lexicon: x.Lexicon}
	x.Piece = &ir.Rule{Name: "<piece>", Pos: at, Helper: true, Lexicon: x.Lexicon}
	x.Piece.Lexeme = &ir.Lexeme{Lexicon: x.Lexicon, Kind: ir.Piece, Form: x.Piece}
	addClause(x.Gap)
	addClause(x.Gap, ir.Item{Op: ir.Longest, Rule: x.Piece}, ir.Item{Op: ir.Progress}, ir.Item{Op: ir.Call, Rule: x.Gap})
	s := site{Resolver: r, world: x.world, rule: x.Piece, mode: mode{lexicon: x, inside: true}}
	for _, g := range x.gaps {
		written := x.world.reading(g.scope, g.Statement)
		checkCollected(written)
		pieces := []*syntax.Body{(&binder{Resolver: r, scope: g.scope, inRule: true, lexical: true}).body(written.Body)}
		if pieces[0].Op == syntax.Alt {
			pieces = pieces[0].Items
		}
		for _, piece := range pieces {
			s.clause(nil, longestOf(piece))
		}
	}
}

// addClause gives a rule a clause that passes its arguments on, and that no author wrote.
func addClause(rule *ir.Rule, items ...ir.Item) {
	for i := range items {
		items[i].Pos = rule.Pos
	}
	rule.Clauses = append(rule.Clauses, &ir.Clause{
		Rule: rule, Pos: rule.Pos, Head: ir.Slots(0, rule.Arity), Vars: make([]string, rule.Arity), Items: items, Weight: 1,
	})
}

func (x *lexicon) gapItem() ir.Item { return ir.Item{Op: ir.Skip, Rule: x.Gap, Lexicon: x.Lexicon} }

// called returns the rule for a call from this site.
func (s site) called(u use, call *syntax.Body) *ir.Rule {
	own := s.world.lexiconOf(u.definition)
	switch {
	case own != nil && own != s.lexicon && own.module.lexer != nil: // it has no characters to read
	case s.inside:
		m := mode{lexicon: s.lexicon, inside: true, last: call.Last && !u.hasOperators()}
		if own != nil {
			m.lexicon = own
		}
		return s.hold(s.instance(u, m), call)
	case s.isPhrase() && (own == s.lexicon || s.lexicon.isLexeme(u.definition)):
		return s.hold(s.instance(u, s.mode), call)
	}
	return s.entered(u, call)
}

func (u use) hasOperators() bool {
	return slices.ContainsFunc(u.layers, func(l *layer) bool {
		return slices.ContainsFunc(l.statements, func(s *syntax.Statement) bool { return s.Assoc != ir.NoAssoc })
	})
}

// entersOther reports whether a call leads into another file with "skip", which has gaps of its own.
func (s site) entersOther(call *syntax.Body) bool {
	d, _ := s.world.callee(call.Pos, s.target(call.Text))
	return s.world.lexiconOf(d) != s.lexicon && !s.lexicon.isLexeme(d)
}

// entered returns the rule for a use from outside its file: by a user, a match or another file. call may be nil.
// A rule that only lexemes call reads characters there too, and any other reads the first gap.
func (r *Resolver) entered(u use, call *syntax.Body) *ir.Rule {
	x := u.world.lexiconOf(u.definition)
	if x == nil {
		return r.hold(r.instance(u, mode{}), call)
	}
	phrase := mode{lexicon: x}
	id := r.id(u, phrase)
	inPhrase := id
	if id.entry = true; call != nil {
		id.floor = call.Floor
	}
	if entry := u.world.instances[id]; entry != nil {
		return entry
	}
	entry := u.newRule(id)
	if entry.Lexicon, entry.Label = r.opened(x), ""; len(u.params) > 0 || u.depth < len(u.layers) {
		r.instance(u, phrase)
	}
	r.entries = append(r.entries, func() {
		inner := ir.Item{Op: ir.Call, Rule: u.world.instances[inPhrase], Args: ir.Slots(0, entry.Arity)}
		readsLexemes := inner.Rule != nil
		if !readsLexemes {
			inner.Rule = r.instance(u, phrase.characters())
		}
		readsTokens := r.hasTokens && inner.Rule.Reaches(isTokenItem)
		inner.Rule = r.hold(inner.Rule, call)
		if entry.Bare = inner.Rule; x.Lexer != nil {
			addClause(entry, x.step(ir.Begin), x.gapItem(), inner)
		} else if readsLexemes && !readsTokens {
			addClause(entry, x.gapItem(), inner)
		} else {
			addClause(entry, inner)
		}
	})
	return entry
}
