package syntax

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
)

// Read reads the statements of a file. At a prompt the last one needs no semicolon.
func Read(file *source.File, prompt bool) []*Statement {
	var statements []*Statement
	newReader(file, true).statements(prompt, &statements)
	return statements
}

func (r *reader) statements(prompt bool, read *[]*Statement) {
	for r.space(); r.at < len(r.text); r.space() {
		r.began = r.at
		s := r.statement(false)
		if s.Kind == Extension {
			s.End = r.at
			r.accept(";")
		} else {
			if r.space(); !prompt || r.at < len(r.text) {
				r.expect(";")
			}
			s.End = r.at
		}
		if s.Kind == Query {
			s.Expected = r.expectations()
		}
		*read = append(*read, s)
	}
}

var declarations = map[string]Kind{
	"start": Start, "ordered": Ordered, "replace": Replace, "import": Import, "extension": Extension, "run": Query,
}

// laterDeclarations were added after the first release, in which each of these words alone is a fact.
var laterDeclarations = map[string]Kind{
	"tabled": Tabled, "skip": Gap, "lexeme": Lexemes, "identifier": Identifier, "label": Label, "longest": Greedy,
}

// statement reads one with a class such as [a-z]i both ways, since the rules that it can call are not yet known.
func (r *reader) statement(inExtension bool) (s *Statement) {
	other := *r
	r.folded, other.callsI = false, true
	err := budget.Catch(func() { s = r.plainStatement(inExtension) })
	var callingI *Statement
	if r.folded && budget.Catch(func() { callingI = other.plainStatement(inExtension) }) == nil {
		if err != nil || slices.Contains(callingI.Params, "i") {
			s, err, r.at, r.depth, r.angles = callingI, nil, other.at, other.depth, other.angles
		} else {
			r.space()
			s.callingI, s.written = callingI, r.text[s.Pos.Offset:r.solid]
		}
	}
	if r.folded = false; err != nil {
		budget.Abort(err)
	}
	return s
}

// statement = clause | ("start" | "ordered" | "replace" | "tabled" | "longest") name | "import" (name | string)
// | extension | query | "skip" body | "lexeme" name+ | identifier | "label" name string
func (r *reader) plainStatement(inExtension bool) *Statement {
	s := &Statement{Pos: r.space(), Name: r.name("a statement")}
	if r.notes != nil && !r.callsI { // the first reading has named the statement
		r.notes.statement, r.notes.inExtension = s, inExtension
	}
	kind, isKeyword := declarations[s.Name]
	if later, ok := laterDeclarations[s.Name]; ok {
		ahead := *r
		ahead.space()
		kind, isKeyword = later, startsName(ahead.peek()) || later == Gap && ahead.startsItem()
	}
	// A keyword is an ordinary name where a clause's punctuation follows it.
	if !isKeyword || r.peek() == '[' || r.peek() == '<' || r.sees("<=>") || r.sees(":-") {
		r.mention(s.Pos.Offset, s.Name, Head)
		r.clause(s)
		return s
	}
	switch {
	case inExtension && (kind == Start || kind == Import || kind == Extension || kind == Query):
		r.failAt(s.Pos.Offset, s.Name+" cannot stand inside an extension")
	case !inExtension && kind == Replace:
		r.failAt(s.Pos.Offset, "replace belongs inside an extension")
	}
	switch s.Kind = kind; {
	case kind == Query:
		r.query(s)
	case kind == Import && r.sees(`"`):
		start := r.at
		s.Name, s.Quoted = r.quoted('"'), true
		r.mention(start, r.text[start:r.at], Imported)
	case kind == Gap:
		s.Body = r.body()
	case kind == Lexemes:
		s.Uses = r.names("a rule's name", Use)
	default:
		s.Name = r.mentioned("a name", cmp.Or(map[Kind]Role{Import: Imported, Extension: ExtensionName}[kind], Use))
	}
	switch kind {
	case Extension:
		r.extension(s)
	case Identifier:
		r.allowed(s)
	case Label:
		s.Texts = []string{r.string("the words for the rule, as a string")}
	}
	return s
}

// identifier = "identifier" name ("allows" ("all" | string+))?
func (r *reader) allowed(s *Statement) {
	if !r.keyword("allows") {
		return
	}
	for s.AllowsAll = r.keyword("all"); !s.AllowsAll && (len(s.Texts) == 0 || r.sees(`"`)); {
		s.Texts = append(s.Texts, r.string(`a keyword in quotes, or "all"`))
		if r.touching("i") {
			r.failAt(r.at-1, "allows needs no i: a keyword that ignores case is allowed in any case")
		}
	}
}

func (r *reader) string(what string) string {
	if !r.sees(`"`) {
		r.expected(what)
	}
	return r.quoted('"')
}

var assocNames = []string{ir.Left: "left", ir.Right: "right", ir.NonAssoc: "nonassoc"}

// clause = name ("<" name ("," name)* ">")? arguments ("<=>" body | (":-" goals)?) ("@" name integer)*
func (r *reader) clause(s *Statement) {
	if !strings.HasPrefix(r.text[r.at:], "<=>") && r.touching("<") {
		for more := true; more; more = r.accept(",") {
			s.Params = append(s.Params, r.mentioned("a parameter's name", Parameter))
		}
		r.expect(">")
	}
	s.Args = r.arguments()
	switch {
	case r.accept("<=>"):
		s.Body = r.body()
	case r.accept(":-"):
		s.Kind, s.Goal = Fact, r.goals()
	case r.peek() < 0 || strings.ContainsRune(";@}", r.peek()):
		s.Kind = Fact
	default:
		r.expected(`"<=>", ":-" or ";"`)
	}
	for r.accept("@") {
		start := r.at
		word := r.takeWhile(startsName)
		switch assoc := slices.Index(assocNames, word); {
		case word == "weight" && s.Weight == nil:
			s.Weight = new(r.decimal())
		case assoc > 0 && s.Assoc == ir.NoAssoc && s.Kind == Clause:
			s.Assoc, s.Level = ir.Assoc(assoc), r.integer()
		case word == "error":
			r.failAt(start, "@error follows an action of a grammar clause: { goals } @error \"message\"")
		default:
			r.failAt(start, "a clause may have one @weight, and a grammar clause one of @left, @right and @nonassoc")
		}
	}
	r.checkMessages(s)
}

// extension = "extension" name ("requires" name+)? "{" (statement ";")* "}"
func (r *reader) extension(s *Statement) {
	if r.keyword("requires") {
		s.Uses = r.names("an extension's name", ExtensionUse)
	}
	for r.expect("{"); !r.accept("}"); {
		s.Statements = append(s.Statements, r.statement(true))
		if !r.sees("}") {
			r.expect(";")
		}
	}
}

func (r *reader) names(what string, role Role) []string {
	var names []string
	for len(names) == 0 || startsName(r.peek()) {
		names = append(names, r.mentioned(what, role))
		r.space()
	}
	return names
}

// query = "run" ("*" | integer) variable+ ("with" name+)? ":" goals
func (r *reader) query(s *Statement) {
	if s.Count = Unbounded; !r.accept("*") {
		if !isDigit(r.peek()) {
			r.expected(`"*" or a number of answers`)
		}
		s.Count = r.integer()
	}
	for len(s.Args) == 0 || r.sees("$") {
		s.Args = append(s.Args, r.variable())
	}
	if r.keyword("with") {
		s.Uses = r.names("an extension's name", ExtensionUse)
	}
	r.expect(":")
	s.Goal = r.goals()
}

// expectations gathers the "#=>" comments up to the next statement.
func (r *reader) expectations() []Expectation {
	var found []Expectation
	at := r.at
	for line := range strings.Lines(r.text[at:r.space().Offset]) {
		if answer, ok := strings.CutPrefix(strings.TrimSpace(line), "#=>"); ok {
			found = append(found, Expectation{r.file.At(at + strings.Index(line, "#=>") + len("#=>")), answer})
		}
		at += len(line)
	}
	return found
}
