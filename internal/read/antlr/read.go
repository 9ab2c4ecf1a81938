package antlr

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// named is a word and where it stands.
type named struct {
	name string
	at   source.Pos
}

// grammar is one file as it is written.
type grammar struct {
	named
	// kind is "lexer", "parser", or "" for both.
	kind    string
	options map[string]named
	imports []named
	// tokens holds the types that are declared without a rule.
	tokens []named
	rules  []*rule
	// actions and predicates hold where the code of a host language stands.
	actions, lexerActions, predicates []source.Pos
}

type rule struct {
	named
	fragment bool
	mode     string
	options  map[string]named
	body     *element
}

func isToken(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(first)
}

type form uint8

// The elements, with the fields that each uses.
const (
	literal   form = iota // text
	set                   // ranges, properties
	reference             // name
	wildcard              //
	not                   // items[0]
	block                 // items, each a sequence
	sequence              // items; in a rule's own block also name as its label, right and commands
	repeat                // items[0], least, most, lazy
)

type element struct {
	form
	named
	text        []rune
	ranges      []charset.Range
	properties  charset.Set
	items       []*element
	least, most int
	lazy, right bool
	commands    []command
	// end is the offset after an alternative.
	end int
}

type command struct {
	named
	argument named
}

func (e *element) walk(f func(*element)) {
	f(e)
	for _, item := range e.items {
		item.walk(f)
	}
}

// bare sees through the brackets around one element.
func (e *element) bare() *element {
	for (e.form == block || e.form == sequence) && len(e.items) == 1 {
		e = e.items[0]
	}
	return e
}

type reader struct {
	scanner
	*grammar
	inToken bool
	depth   int
}

func read(file *source.File) *grammar {
	if i := source.FirstInvalid(file.Text); i >= 0 {
		fault := file.NotUTF8(i)
		fault.InGrammar = true
		budget.Abort(fault)
	}
	r := &reader{scanner: scanner{file: file}, grammar: &grammar{options: map[string]named{}}}
	for _, kind := range []string{"lexer", "parser"} {
		if r.kind == "" && r.keyword(kind, "") {
			r.kind = kind
		}
	}
	if !r.keyword("grammar", "") {
		r.expected(`"grammar", "lexer grammar" or "parser grammar"`)
	}
	r.named = r.identifier("the grammar's name")
	r.expect(";")
	for mode := defaultMode; r.space().Offset < len(file.Text); {
		switch {
		case r.prequel(r.options):
		case r.keyword("tokens", "{"):
			r.tokens = append(r.tokens, r.list("{", "}")...)
		case r.keyword("channels", "{"):
			r.list("{", "}")
		case !r.seesRule() && r.keyword("import", ""):
			r.imports = append(r.imports, r.list("", ";")...)
		case !r.seesRule() && r.keyword("mode", ""):
			mode = r.identifier("the name of a mode").name
			r.expect(";")
		default:
			r.rules = append(r.rules, r.rule(mode))
		}
	}
	return r.grammar
}

const defaultMode = "DEFAULT_MODE"

func (r *reader) identifier(what string) named {
	at := r.space()
	return named{r.letters(what), at}
}

func (r *reader) seesRule() bool {
	ahead := r.scanner
	return ahead.word() != "" && ahead.sees(":")
}

// prequel reads options or a named action.
func (r *reader) prequel(options map[string]named) bool {
	switch at := r.space(); {
	case r.keyword("options", "{"):
		for r.expect("{"); !r.accept("}"); r.expect(";") {
			option := r.identifier(`an option or "}"`)
			r.expect("=")
			options[option.name] = named{r.value(), option.at}
		}
	case r.accept("@"):
		if r.identifier("the name of an action"); r.accept("::") {
			r.identifier("the name of an action")
		}
		r.action(at, '{', '}')
	default:
		return false
	}
	return true
}

func (r *reader) action(at source.Pos, opener, closer byte) {
	r.code(opener, closer)
	r.actions = append(r.actions, at)
}

func (r *reader) value() string {
	switch {
	case r.sees("'"):
		return string(r.literal())
	case r.sees("{"):
		r.code('{', '}')
		return ""
	}
	value := r.word()
	for value != "" && r.accept(".") {
		value += "." + r.word()
	}
	if value == "" {
		r.expected("a value")
	}
	return value
}

// list reads names with commas. Of "a = b" it keeps the second.
func (r *reader) list(opener, closer string) (names []named) {
	for r.expect(opener); !r.accept(closer); {
		name := r.identifier("a name")
		if r.accept("=") {
			name = r.identifier("a name")
		}
		if names = append(names, name); !r.sees(closer) {
			r.expect(",")
		}
	}
	return names
}

func (r *reader) rule(mode string) *rule {
	made := &rule{mode: mode, options: map[string]named{}}
	for made.named = r.identifier("a rule"); !r.sees(":") && slices.Contains([]string{"fragment", "public", "private", "protected"}, made.name); {
		made.fragment, made.named = made.fragment || made.name == "fragment", r.identifier("a rule's name")
	}
	r.inToken = isToken(made.name)
	for !r.accept(":") {
		switch at := r.space(); {
		case r.prequel(made.options):
		case r.sees("["), r.keyword("returns", "["), r.keyword("locals", "["):
			r.action(at, '[', ']')
		case r.keyword("throws", ""):
			for r.value(); r.accept(","); {
				r.value()
			}
		default:
			r.expected(`":"`)
		}
	}
	made.body = r.alternatives()
	for r.expect(";"); ; {
		if at := r.space(); r.keyword("catch", "[") {
			r.code('[', ']')
			r.action(at, '{', '}')
		} else if r.keyword("finally", "{") {
			r.action(at, '{', '}')
		} else {
			return made
		}
	}
}

func (r *reader) alternatives() *element {
	either := &element{form: block, named: named{at: r.space()}}
	if r.depth++; r.depth > syntax.MaxDepth {
		syntax.TooLarge(either.at, "nesting", syntax.MaxDepth)
	}
	for more := true; more; more = r.accept("|") {
		alternative := r.alternative()
		alternative.end, either.items = r.at, append(either.items, alternative)
	}
	r.depth--
	return either
}

func (r *reader) alternative() *element {
	all := &element{form: sequence, named: named{at: r.space()}}
	all.right = r.elementOptions()["assoc"] == "right"
	for !r.sees("|") && !r.sees(")") && !r.sees(";") {
		switch at := r.space(); {
		case r.sees("{"):
			if r.code('{', '}'); r.accept("?") {
				r.predicates = append(r.predicates, at)
			} else if r.inToken {
				r.lexerActions = append(r.lexerActions, at)
			} else {
				r.actions = append(r.actions, at)
			}
			r.elementOptions()
		case r.depth == 1 && !r.inToken && r.accept("#"):
			all.name = r.identifier("a label").name
			return all
		case r.inToken && r.accept("->"):
			if r.depth > 1 {
				at.Refuse("a command belongs at the end of a rule's own alternative, and not in brackets")
			}
			all.commands = r.commands()
			return all
		default:
			all.items = append(all.items, r.repetition())
		}
	}
	return all
}

func (r *reader) elementOptions() map[string]string {
	if !r.accept("<") {
		return nil
	}
	options := map[string]string{}
	for more := true; more; more = r.accept(",") {
		if name := r.value(); r.accept("=") {
			options[name] = r.value()
		}
	}
	r.expect(">")
	return options
}

func (r *reader) commands() (all []command) {
	for more := true; more; more = r.accept(",") {
		c := command{named: r.identifier("a command, such as skip")}
		if r.accept("(") {
			c.argument.at = r.space()
			c.argument.name = r.value()
			r.expect(")")
		}
		all = append(all, c)
	}
	return all
}

func (r *reader) repetition() *element {
	if ahead := r.scanner; ahead.word() != "" && (ahead.accept("=") || ahead.accept("+=")) { // a label names it for actions alone
		r.scanner = ahead
	}
	inner := r.atom()
	loop := &element{form: repeat, named: named{at: inner.at}, items: []*element{inner}, most: syntax.Unbounded}
	switch {
	case r.accept("?"):
		loop.most = 1
	case r.accept("+"):
		loop.least = 1
	case !r.accept("*"):
		return inner
	}
	loop.lazy = r.accept("?")
	return loop
}

func (r *reader) atom() *element {
	e := &element{named: named{at: r.space()}}
	switch {
	case r.accept("("):
		for r.prequel(map[string]named{}) {
		}
		r.accept(":")
		e = r.alternatives()
		r.expect(")")
		return e
	case r.accept("~"):
		if r.sees("~") {
			r.expected("a set")
		}
		e.form, e.items = not, []*element{r.atom()}
		return e
	case r.inToken && r.sees("["):
		e.form = set
		e.ranges, e.properties = r.set()
	case r.sees("'"):
		if e.form, e.text = literal, r.literal(); r.inToken && r.accept("..") {
			last := r.literal()
			if len(e.text) != 1 || len(last) != 1 {
				e.at.Refuse("a range needs one character at each end")
			}
			e.form, e.ranges = set, []charset.Range{forwards(e.at, charset.Range{Lo: e.text[0], Hi: last[0]})}
		}
	case r.accept("."):
		e.form = wildcard
	default:
		e.form, e.named = reference, r.identifier(`a rule, a token, a 'literal', "(", "|" or ";"`)
		if at := r.space(); !r.inToken && r.sees("[") {
			if isToken(e.name) {
				at.Refuse("a set of characters belongs in a lexer rule, whose name starts with a capital")
			}
			r.action(at, '[', ']')
		}
	}
	r.elementOptions()
	return e
}
