package syntax

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// body = sequence ("|" sequence)* | sequence ("/" sequence)*
func (r *reader) body() *Body {
	r.deeper()
	defer func() { r.depth-- }()
	first := r.sequence()
	choice, sign, other := &Body{Op: Alt, Pos: first.Pos, Items: []*Body{first}}, "|", "/"
	if r.sees("/") {
		choice.Op, sign, other = First, "/", "|"
	}
	for r.accept(sign) {
		choice.Items = append(choice.Items, r.sequence())
	}
	if r.sees(other) {
		r.failAt(r.at, `mixing "|" and "/" needs brackets`)
	}
	if len(choice.Items) == 1 {
		return first
	}
	return choice
}

// sequence = skip+
func (r *reader) sequence() *Body {
	seq := &Body{Op: Seq, Pos: r.space(), Items: []*Body{r.skip()}}
	for r.space(); r.startsItem(); r.space() {
		seq.Items = append(seq.Items, r.skip())
	}
	if r.sees("<=>") || r.sees(":-") {
		r.failAt(seq.Items[len(seq.Items)-1].Pos.Offset, `a new clause starts here; is a ";" missing before it?`)
	}
	if len(seq.Items) == 1 {
		return seq.Items[0]
	}
	return seq
}

func (r *reader) startsItem() bool {
	return startsName(r.peek()) || strings.ContainsRune(`"[.'({&!$`, r.peek())
}

var breakNames = []string{ir.Line: "line", ir.Soft: "soft", ir.Hard: "hard"}

// BreakNamed returns the break that a word stands for, or NoBreak.
func BreakNamed(word string) ir.Break { return ir.Break(max(slices.Index(breakNames, word), 0)) }

// skip = prefixed ("~" (string | "line" | "soft" | "hard"))?
func (r *reader) skip() *Body {
	read := r.prefixed()
	if !r.accept("~") {
		return read
	}
	skip := &Body{Op: Skip, Pos: read.Pos, Items: []*Body{read}}
	if r.sees(`"`) {
		skip.Text = r.quoted('"')
		return skip
	}
	start := r.at
	if skip.Break = BreakNamed(r.word()); skip.Break == ir.NoBreak {
		r.at = start
		r.expected("a string, line, soft or hard")
	}
	return skip
}

// prefixed = ("&" | "!" | variable ":") prefixed | repeated
func (r *reader) prefixed() *Body {
	outer := &Body{Pos: r.space()}
	switch {
	case r.touching("&"):
		outer.Op = Peek
	case r.touching("!"):
		outer.Op = Not
	case r.peek() == '$':
		outer.Op, outer.Args = Capture, []Term{r.variable()}
		r.expect(":")
	default:
		return r.repeated()
	}
	r.deeper()
	outer.Items = []*Body{r.prefixed()}
	r.depth--
	return outer
}

// repeated = primary (("?" | "*" | "+" | "{" n ("," n?)? "}") "+"?)*
func (r *reader) repeated() *Body {
	body := r.primary()
	defer func(depth int) { r.depth = depth }(r.depth)
	for {
		repeat := &Body{Op: Repeat, Pos: body.Pos, Items: []*Body{body}, Max: Unbounded}
		switch {
		case r.accept("?"):
			repeat.Max = 1
		case r.touching("*"):
		case r.touching("+"):
			repeat.Min = 1
		case r.peek() == '{' && r.at+1 < len(r.text) && isDigit(rune(r.text[r.at+1])):
			r.bounds(repeat)
		default:
			return body
		}
		r.deeper()
		repeat.Possessive = r.touching("+")
		body = repeat
	}
}

func (r *reader) bounds(repeat *Body) {
	start := r.at
	r.expect("{")
	if repeat.Min = r.integer(); !r.accept(",") {
		repeat.Max = repeat.Min
	} else if !r.sees("}") {
		repeat.Max = r.integer()
	}
	r.expect("}")
	if repeat.Max != Unbounded && repeat.Max < repeat.Min {
		r.failAt(start, "a repeat's upper bound is below its lower bound")
	}
}

// primary = string "i"? | class "i"? | "." | "'" term | "(" body ")" | "{" goals "}" ("@error" string)? | call ("@" integer)?
func (r *reader) primary() *Body {
	at := r.space()
	switch {
	case r.peek() == '"':
		literal := &Body{Op: Literal, Pos: at, Text: r.quoted('"')}
		literal.Fold = r.peek() == 'i' && r.keyword("i")
		return literal
	case r.peek() == '[':
		return r.class()
	case r.touching("."):
		return &Body{Op: Class, Pos: at, Class: charset.All, Text: "."}
	case r.touching("'"):
		return &Body{Op: Token, Pos: at, Args: []Term{r.term()}}
	case r.touching("("):
		return enclosed(r, r.body, ")")
	case r.touching("{"):
		action := &Body{Op: Action, Pos: at, Goal: enclosed(r, r.goals, "}")}
		if ahead := *r; ahead.accept("@") && ahead.word() == "error" {
			r.at = ahead.at
			action.SetMessage(r.message())
		}
		return action
	}
	call := r.call(`a body: a "string", a [class], a 'token, a rule or "("`)
	if ahead := *r; call.Op == Call && ahead.accept("@") && isDigit(ahead.peek()) {
		r.at = ahead.at
		call.Floor = r.integer()
	}
	return call
}

func enclosed[T any](r *reader, read func() T, closer string) T {
	angles := r.angles
	r.angles = 0
	inner := read()
	r.expect(closer)
	r.angles = angles
	return inner
}

var wrappers = map[string]Op{"group": Group, "indent": Indent, "nested": Nested}

// call = name ("<" body ("," body)* ">")? arguments
func (r *reader) call(what string) *Body {
	call := &Body{Op: Call, Pos: r.space(), Text: r.mentioned(what, Use)}
	if !strings.HasPrefix(r.text[r.at:], "<=>") && r.touching("<") {
		r.angles++
		if call.Text == "with" {
			call.Op, call.Args = With, []Term{r.extensionName()}
			r.expect(",")
		}
		for more := true; more; more = call.Op == Call && r.accept(",") {
			call.Items = append(call.Items, r.body())
		}
		r.expect(">")
		r.angles--
	}
	if op, ok := wrappers[call.Text]; ok && len(call.Items) == 1 {
		call.Op = op
	}
	if call.Op == Call {
		call.Args = r.arguments()
	}
	return call
}

func (r *reader) extensionName() Term {
	if r.sees("$") {
		return r.variable()
	}
	return term.Sym(r.mentioned("an extension's name or a variable", ExtensionUse))
}

// ReadClass reads a text that is one character class.
func ReadClass(text string) *Body {
	r := newReader(&source.File{Text: text}, true)
	if r.peek() != '[' {
		r.expected(`"["`)
	}
	class := r.class()
	if r.at < len(text) {
		r.expected(source.EndOfInput)
	}
	return class
}

// class = "[" "^"? (char ("-" char)? | "\p{" name "}" | "\P{" name "}")* "]" "i"?
func (r *reader) class() *Body {
	start := r.at
	r.at++
	negated := r.touching("^")
	var ranges []charset.Range
	for !r.touching("]") {
		if r.touching(`\p{`) || r.touching(`\P{`) {
			ranges = append(ranges, r.property()...)
			continue
		}
		from := r.at
		lo := r.classChar(start)
		hi := lo
		if !strings.HasPrefix(r.text[r.at:], "-]") && r.touching("-") {
			if hi = r.classChar(start); hi < lo {
				r.failAt(from, "this range runs backwards")
			}
		}
		ranges = append(ranges, charset.Range{Lo: lo, Hi: hi})
	}
	set := charset.New(ranges...)
	if r.ignoresCase() {
		set = set.Folded()
	}
	if negated {
		set = set.Complement()
	}
	return &Body{Op: Class, Pos: r.file.At(start), Class: set, Text: r.text[start:r.at]}
}

// ignoresCase reads the i after a class, unless that is the start of a longer name or of a call with parameters.
func (r *reader) ignoresCase() bool {
	ahead := *r
	if r.callsI || r.peek() != 'i' || ahead.name("") != "i" || ahead.peek() == '<' {
		return false
	}
	r.at, r.folded = ahead.at, true
	return true
}

func (r *reader) property() charset.Set {
	start, negated := r.at, r.text[r.at-2] == 'P'
	set, ok := charset.Property(r.word())
	if !ok || !r.touching("}") {
		r.failAt(start, "unknown Unicode category, script or property")
	}
	if negated {
		return set.Complement()
	}
	return set
}

func (r *reader) classChar(opened int) rune {
	c := r.take()
	if c < 0 {
		r.failAt(opened, "this [ is not closed on its line")
	} else if c == '\n' {
		r.failAt(opened, `this [ is not closed on its line; a newline in a class is written \n`)
	}
	if c == '\\' {
		return r.escape(" !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~")
	}
	return c
}
