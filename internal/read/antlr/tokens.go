package antlr

import (
	"cmp"
	"maps"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// tokens turns the lexer rules of a grammar into a lexer.
type tokens struct {
	*lexer.Lexer
	grammar *grammar
	rules   map[string]*rule
	// kinds holds that of each name, and literals that of each text by which a parser rule may name one.
	kinds, literals map[string]lexer.Kind
	types           []lexer.Type
	modes           []string
	bodies          map[*rule]*lexer.Node
	returns         *lexer.Node
	// singles holds the characters of each rule that reads exactly one, and nil for any other.
	singles map[*rule]*charset.Set
}

func newTokens(g *grammar) *tokens {
	t := &tokens{
		grammar: g, rules: map[string]*rule{}, kinds: map[string]lexer.Kind{"EOF": lexer.End}, literals: map[string]lexer.Kind{},
		types: []lexer.Type{lexer.End: {Name: source.EndOfInput}}, modes: []string{defaultMode},
		bodies: map[*rule]*lexer.Node{}, returns: &lexer.Node{Op: lexer.Return}, singles: map[*rule]*charset.Set{},
	}
	var written []*rule
	for _, r := range g.rules {
		if isToken(r.name) {
			t.rules[r.name], t.bodies[r], written = r, &lexer.Node{Op: lexer.Fork}, append(written, r)
		}
	}
	t.checkRecursion(written)
	makers := slices.DeleteFunc(slices.Clone(written), func(r *rule) bool { return r.fragment })
	makers = slices.Concat(t.implicit(makers), makers)
	t.number(makers)
	var bodies []*lexer.Node
	for _, r := range slices.Concat(written, makers) {
		if body := t.bodies[r]; body.Next == nil {
			for _, alternative := range r.body.items {
				body.Next = append(body.Next, t.node(r, alternative, t.returns))
			}
			bodies = append(bodies, body)
		}
	}
	lexer.Measure(bodies)
	modes := t.byMode(makers)
	t.describe(makers, modes)
	t.Lexer = lexer.New(t.types, modes)
	return t
}

// alias returns the literal that is the whole of a rule, or "".
func alias(r *rule) string {
	if alternatives := r.body.items; len(alternatives) == 1 && len(alternatives[0].items) == 1 && alternatives[0].items[0].form == literal {
		return string(alternatives[0].items[0].text)
	}
	return ""
}

// implicit returns a rule for each literal of the parser rules that has none. Those come before all others.
func (t *tokens) implicit(makers []*rule) (added []*rule) {
	known := map[string]bool{}
	for _, r := range makers {
		known[alias(r)] = true
	}
	for _, r := range t.grammar.rules {
		r.body.walk(func(e *element) {
			if text := string(e.text); e.form == literal && !isToken(r.name) && !known[text] {
				body := &element{form: block, items: []*element{{form: sequence, items: []*element{e}}}}
				known[text], added = true, append(added, &rule{named: named{at: e.at}, mode: defaultMode, body: body})
				t.bodies[added[len(added)-1]] = &lexer.Node{Op: lexer.Fork}
			}
		})
	}
	return added
}

// number gives keywords the last kinds, since automata look the first 128 up soonest and texts have more of the others.
func (t *tokens) number(makers []*rule) {
	isKeyword := func(r *rule) int {
		text, _ := t.fixedText(r, r.body, 0)
		if first, _ := utf8.DecodeRuneInString(text); unicode.IsLetter(first) {
			return 1
		}
		return 0
	}
	for _, r := range slices.SortedStableFunc(slices.Values(makers), func(a, b *rule) int { return isKeyword(a) - isKeyword(b) }) {
		if r.name == "EOF" {
			r.at.Refuse("EOF is the end of the input, and cannot be defined")
		}
		t.kinds[cmp.Or(r.name, "'"+alias(r))], t.types = lexer.Kind(len(t.types)), append(t.types, lexer.Type{Name: r.name})
	}
	for _, r := range slices.Backward(makers) {
		t.literals[alias(r)] = t.kindOf(r)
	}
	for _, declared := range t.grammar.tokens {
		t.declare(declared.name)
	}
	for _, r := range makers {
		if !slices.Contains(t.modes, r.mode) {
			t.modes = append(t.modes, r.mode)
		}
	}
}

func (t *tokens) kindOf(r *rule) lexer.Kind { return t.kinds[cmp.Or(r.name, "'"+alias(r))] }

func (t *tokens) declare(name string) lexer.Kind {
	if _, known := t.kinds[name]; !known {
		t.kinds[name], t.types = lexer.Kind(len(t.types)), append(t.types, lexer.Type{Name: name})
	}
	return t.kinds[name]
}

func (t *tokens) folds(r *rule) bool {
	return cmp.Or(r.options["caseInsensitive"], t.grammar.options["caseInsensitive"]).name == "true"
}

func (t *tokens) callee(e *element) *rule {
	r := t.rules[e.name]
	if r == nil && !isToken(e.name) {
		e.at.Refuse("%s is a parser rule, which a lexer rule cannot call", e.name)
	} else if r == nil {
		e.at.Refuse("unknown rule %s%s", e.name, source.Suggest(e.name, slices.Sorted(maps.Keys(t.rules))))
	}
	return r
}

// node returns the start of an element that goes on at next.
func (t *tokens) node(r *rule, e *element, next *lexer.Node) *lexer.Node {
	if chars, isOne := t.oneOf(r, e); isOne { // one thread in place of the hundreds that a list of ranges would be
		return &lexer.Node{Op: lexer.Read, Chars: chars, Next: []*lexer.Node{next}}
	}
	switch e.form {
	case literal:
		for _, c := range slices.Backward(e.text) {
			next = &lexer.Node{Op: lexer.Read, Chars: t.widened(r, charset.Range{Lo: c, Hi: c}), Next: []*lexer.Node{next}}
		}
		return next
	case reference:
		if isEnd(e) {
			return &lexer.Node{Op: lexer.AtEnd, Next: []*lexer.Node{next}}
		}
		return &lexer.Node{Op: lexer.Call, Next: []*lexer.Node{t.bodies[t.callee(e)], next}}
	case sequence:
		for _, item := range slices.Backward(e.items) {
			next = t.node(r, item, next)
		}
		return next
	case block:
		fork := &lexer.Node{Op: lexer.Fork}
		for _, alternative := range e.items {
			fork.Next = append(fork.Next, t.node(r, alternative, next))
		}
		return fork
	case not:
		e.items[0].at.Refuse("~ takes single characters and sets of them, and this is neither")
	}
	return t.loop(r, e, next)
}

func (t *tokens) loop(r *rule, e *element, next *lexer.Node) *lexer.Node {
	fork := &lexer.Node{Op: lexer.Fork, Lazy: e.lazy}
	after := fork
	if e.most == 1 {
		after = next
	}
	round := t.node(r, e.items[0], after)
	if fork.Next = []*lexer.Node{round, next}; e.lazy {
		slices.Reverse(fork.Next)
	}
	if e.least == 1 {
		return round
	}
	return fork
}

func (t *tokens) widened(r *rule, ranges ...charset.Range) charset.Set {
	for _, written := range ranges {
		if t.folds(r) {
			ranges = append(slices.Clip(ranges), folded(written)...)
		}
	}
	return charset.New(ranges...)
}

// oneOf returns the characters of an element, if it reads exactly one.
func (t *tokens) oneOf(r *rule, e *element) (chars charset.Set, isOne bool) {
	switch e = e.bare(); {
	case e.form == set:
		return t.widened(r, e.ranges...).Union(e.properties), true
	case e.form == wildcard:
		return charset.All, true
	case e.form == not:
		chars, isOne = t.oneOf(r, e.items[0])
		return chars.Complement(), isOne
	case e.form == literal && len(e.text) == 1:
		return t.widened(r, charset.Range{Lo: e.text[0], Hi: e.text[0]}), true
	case e.form == reference && !isEnd(e):
		return t.single(t.callee(e))
	case e.form != block:
		return nil, false
	}
	var ranges []charset.Range
	for _, alternative := range e.items {
		if chars, isOne = t.oneOf(r, alternative); !isOne {
			return nil, false
		}
		ranges = append(ranges, chars...)
	}
	return charset.New(ranges...), true
}

func (t *tokens) single(r *rule) (charset.Set, bool) {
	if _, known := t.singles[r]; !known {
		t.singles[r] = nil
		if chars, isOne := t.oneOf(r, r.body); isOne {
			t.singles[r] = &chars
		}
	}
	if t.singles[r] == nil {
		return nil, false
	}
	return *t.singles[r], true
}

// checkRecursion refuses a rule that can call itself before it has read anything.
func (t *tokens) checkRecursion(rules []*rule) {
	const open, reads, mayBeEmpty = 1, 2, 3
	known, depth := map[*rule]int{}, 0
	var empty func(e *element) bool
	visit := func(r *rule) bool {
		if known[r] == open {
			r.at.Refuse("%s is left-recursive, which a lexer rule cannot be", r.name)
		} else if depth++; depth > syntax.MaxDepth {
			syntax.TooLarge(r.at, "nesting", syntax.MaxDepth)
		} else if known[r] == 0 {
			known[r] = open
			known[r] = map[bool]int{false: reads, true: mayBeEmpty}[empty(r.body)]
		}
		depth--
		return known[r] == mayBeEmpty
	}
	empty = func(e *element) (may bool) {
		switch e.form {
		case reference:
			return isEnd(e) || visit(t.callee(e))
		case sequence:
			return !slices.ContainsFunc(e.items, func(item *element) bool { return !empty(item) })
		case block, repeat:
			for _, item := range e.items {
				may = empty(item) || may
			}
			return may || e.form == repeat && e.least == 0
		}
		return false
	}
	for _, r := range rules {
		visit(r)
	}
}
