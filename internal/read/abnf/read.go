// Package abnf reads RFC 5234 and RFC 7405 grammars as statements of the notation.
package abnf

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// reader ignores line ends. A rule starts wherever a name is followed by "=", so any indentation works.
type reader struct {
	file *source.File
	// text is that of the file, with blanks for what is not ABNF.
	text  string
	at    int
	depth int
}

// definition is "name = body", or with adds "name =/ body".
type definition struct {
	name string
	at   source.Pos
	adds bool
	body *syntax.Body
}

func (r *reader) definition() (d definition) {
	if d.at, d.name = r.space(), r.name(); strings.HasPrefix(r.rest(), "|") {
		d.at.Refuse(`unexpected "|": alternatives are written with "/", and the notation of RFC 822 and RFC 2616 is not read`)
	} else if d.name == "" {
		r.expected("a rule's name")
	}
	if d.adds = r.accept("=/"); !d.adds && !r.accept("=") {
		r.expected(`"=" or "=/"`)
	}
	d.body = r.alternation()
	return d
}

func (r *reader) rest() string { return r.text[r.at:] }

func (r *reader) takeWhile(accept func(rune) bool) string {
	rest := r.rest()
	taken := rest[:len(rest)-len(strings.TrimLeftFunc(rest, accept))]
	r.at += len(taken)
	return taken
}

func (r *reader) space() source.Pos {
	for r.takeWhile(unicode.IsSpace); strings.HasPrefix(r.rest(), ";"); r.takeWhile(unicode.IsSpace) {
		r.takeWhile(func(c rune) bool { return c != '\n' })
	}
	return r.file.At(r.at)
}

func (r *reader) touching(text string) bool {
	ok := len(r.rest()) >= len(text) && strings.EqualFold(r.rest()[:len(text)], text)
	if ok {
		r.at += len(text)
	}
	return ok
}

func (r *reader) accept(text string) bool {
	r.space()
	return r.touching(text)
}

func (r *reader) expected(what string) {
	r.file.At(r.at).Refuse("unexpected %s, expected %s", r.file.At(r.at).Found(), what)
}

func isLetter(c rune) bool { return c < utf8.RuneSelf && unicode.IsLetter(c) }
func isDigit(c rune) bool  { return '0' <= c && c <= '9' }

func (r *reader) name() string {
	if first, _ := utf8.DecodeRuneInString(r.rest()); !isLetter(first) {
		return ""
	}
	return r.takeWhile(func(c rune) bool { return isLetter(c) || isDigit(c) || c == '-' || c == '_' })
}

// alternation = concatenation *("/" concatenation)
func (r *reader) alternation() *syntax.Body {
	either := &syntax.Body{Op: syntax.Alt, Pos: r.space()}
	if r.depth++; r.depth > syntax.MaxDepth {
		syntax.TooLarge(either.Pos, "nesting", syntax.MaxDepth)
	}
	for more := true; more; more = r.accept("/") {
		sequence := &syntax.Body{Op: syntax.Seq, Pos: r.space()}
		for len(sequence.Items) == 0 || r.seesElement() {
			sequence.Items = append(sequence.Items, r.repetition())
		}
		either.Items = append(either.Items, sequence)
	}
	r.depth--
	return either
}

func (r *reader) seesElement() bool {
	r.space()
	if ahead := *r; ahead.name() != "" {
		return !ahead.accept("=")
	}
	return r.rest() != "" && strings.ContainsRune(`0123456789*#(["%<`, rune(r.rest()[0]))
}

// repetition = [1*DIGIT / (*DIGIT ("*" / "#") *DIGIT)] element
func (r *reader) repetition() *syntax.Body {
	repeat := &syntax.Body{Op: syntax.Repeat, Pos: r.space()}
	least, counted := r.number(10)
	repeat.Min, repeat.Max = least, least
	if r.touching(listSign) {
		repeat.Text = listSign
	}
	if isList(repeat) || r.touching("*") {
		if repeat.Max, counted = r.number(10); !counted {
			repeat.Max, counted = syntax.Unbounded, true
		} else if repeat.Max < least {
			repeat.Pos.Refuse("a repeat's upper bound is below its lower bound")
		}
	}
	repeat.Items = []*syntax.Body{r.element()}
	switch {
	case !counted:
		return repeat.Items[0]
	case repeat.Max == 0:
		return &syntax.Body{Op: syntax.Literal, Pos: repeat.Pos}
	}
	return repeat
}

func (r *reader) number(base int) (int, bool) {
	at := r.file.At(r.at)
	digits := r.takeWhile(func(c rune) bool { return strings.ContainsRune("0123456789abcdef"[:base], unicode.ToLower(c)) })
	n, err := strconv.ParseInt(digits, base, 32)
	if digits != "" && err != nil {
		at.Refuse("the number %s is too large", digits)
	}
	return int(n), digits != ""
}

// element = rulename / "(" alternation ")" / "[" alternation "]" / char-val / num-val / prose-val
func (r *reader) element() *syntax.Body {
	at := r.space()
	enclosed := func(closer string) *syntax.Body {
		inner := r.alternation()
		if !r.accept(closer) {
			r.expected(strconv.Quote(closer))
		}
		return inner
	}
	switch {
	case r.touching("("):
		return enclosed(")")
	case r.touching("["):
		return &syntax.Body{Op: syntax.Repeat, Pos: at, Max: 1, Items: []*syntax.Body{enclosed("]")}}
	case r.touching(`"`), r.touching(`%i"`):
		return &syntax.Body{Op: syntax.Literal, Pos: at, Text: r.until('"', at), Fold: true}
	case r.touching(`%s"`):
		return &syntax.Body{Op: syntax.Literal, Pos: at, Text: r.until('"', at)}
	case r.touching("<"):
		return &syntax.Body{Op: syntax.Prose, Pos: at, Text: r.until('>', at)}
	case r.touching("%x"):
		return r.numeric(at, 16)
	case r.touching("%d"):
		return r.numeric(at, 10)
	case r.touching("%b"):
		return r.numeric(at, 2)
	case !r.seesElement() || !isLetter(rune(r.rest()[0])):
		r.expected(`a rule, a "string", a %x value, "(" or "["`)
	}
	return &syntax.Body{Op: syntax.Call, Pos: at, Text: r.name()}
}

func (r *reader) until(closer rune, opened source.Pos) string {
	text := r.takeWhile(func(c rune) bool { return c != closer && (c != '\n' || closer == '>') })
	if !r.touching(string(closer)) {
		opened.Refuse("this is not closed with %c", closer)
	}
	return text
}

// num-val = value [1*("." value) / "-" value]. The values are code points.
func (r *reader) numeric(at source.Pos, base int) *syntax.Body {
	value := func() rune {
		n, ok := r.number(base)
		if !ok {
			r.expected(fmt.Sprint("a digit in base ", base))
		}
		return rune(n)
	}
	text := []rune{value()}
	if r.touching("-") {
		last := value()
		if last < text[0] {
			at.Refuse("this range runs backwards")
		}
		set := charset.New(charset.Range{Lo: text[0], Hi: min(last, unicode.MaxRune)})
		return &syntax.Body{Op: syntax.Class, Pos: at, Class: set, Text: set.String()}
	}
	for r.touching(".") {
		text = append(text, value())
	}
	for _, c := range text {
		if !utf8.ValidRune(c) {
			at.Refuse("%#x is not a Unicode character", c)
		}
	}
	return &syntax.Body{Op: syntax.Literal, Pos: at, Text: string(text)}
}
