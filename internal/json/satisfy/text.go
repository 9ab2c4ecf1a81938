package satisfy

import (
	"regexp/syntax"
	"strings"
	"unicode"

	"github.com/trivium-go/trivium/internal/generate/dice"
)

const (
	datePattern = `[12][0-9]{3}-(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|2024-02-29|1999-12-31`
	timePattern = `([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]{1,9})?(Z|[+-](0[0-9]|1[0-3]):[03]0)`
	hostPattern = `([a-z][a-z0-9]{0,6}\.)?example\.(com|org|net)`
	pathPattern = `(/[a-z0-9]{1,6}){0,3}(\?[a-z]=[a-z0-9]{1,4}(%20)?)?`
	bytePattern = `([0-9]|[1-9][0-9]|1[0-9][0-9]|2[0-4][0-9]|25[0-5])`
)

// formats holds a pattern for some valid strings of each format.
var formats = map[string]string{
	"date": datePattern, "time": timePattern, "date-time": "(" + datePattern + ")T" + timePattern,
	"duration": `P[1-9][0-9]?[DMWY]|P([1-9]D)?T[1-9][0-9]?[HMS]`,
	"hostname": hostPattern, "idn-hostname": hostPattern,
	"email": `[a-z]{1,6}([.+][a-z0-9]{1,4})?@` + hostPattern, "idn-email": `[a-z]{1,6}@` + hostPattern,
	"ipv4": `(` + bytePattern + `\.){3}` + bytePattern, "ipv6": `([0-9a-f]{1,4}:){7}[0-9a-f]{1,4}|([0-9a-f]{1,4})?::[0-9a-f]{1,4}`,
	"uri": `https?://` + hostPattern + pathPattern, "iri": `https?://` + hostPattern + pathPattern,
	"uri-reference": `(https://` + hostPattern + `)?` + pathPattern, "iri-reference": pathPattern, "uri-template": `/[a-z]{1,5}/\{[a-z]{1,4}\}`,
	"uuid":         `[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}`,
	"json-pointer": `(/([a-z]|~0|~1){0,4}){0,3}`, "relative-json-pointer": `[0-9](#|(/[a-z]{1,4})*)`,
	"regex": `\^?([a-z][*+?]?){0,4}\$?`, "semver": `[0-9]\.[0-9]\.[0-9]`,
}

func (p *plan) text() (any, bool) {
	n, least, most, ok := p.length("minLength", func(s *schema) (_, _ *int) { return s.MinLength, s.MaxLength }, p.room/2)
	if !ok {
		return nil, false
	}
	var patterns []string
	for _, s := range p.must {
		if s.Pattern != nil {
			patterns = append(patterns, s.Pattern.String())
		}
		if s.Format != nil && formats[s.Format.Name] != "" {
			patterns = append(patterns, "^(?:"+formats[s.Format.Name]+")$")
		}
	}
	text := ""
	if p.doubtful = p.doubtful || len(patterns) > 0; len(patterns) == 0 {
		text = p.Text(n)
	} else if len(patterns) > 1 && p.OneIn(2) { // patterns that are not anchored can each have a part
		for i, shift := 0, p.Below(len(patterns)); i < len(patterns); i++ {
			text += p.matching(patterns[(i+shift)%len(patterns)], (least+i)/len(patterns), most)
		}
	} else {
		text = p.matching(dice.Pick(p.Dice, patterns), least, most)
	}
	p.room -= len(text)
	return text, true
}

// matching returns a text in which the pattern very likely finds a match, of a length within bounds if it can.
func (m *maker) matching(pattern string, least, most int) (text string) {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return ""
	}
	for try, stretch := 0, 0; try < triesPerPart; try++ {
		w := speller{maker: m, stretch: stretch}
		w.write(tree)
		text = w.String()
		short := least - w.written
		switch padding := min(max(short, m.Below(4)), most-w.written); {
		case padding >= 0 && !w.ends:
			return text + m.letters(padding)
		case padding >= 0 && !w.begins:
			return m.letters(padding) + text
		case padding >= 0 && short <= 0:
			return text
		}
		stretch = max(stretch+short, 0)
	}
	return text
}

func (m *maker) letters(n int) string {
	text := make([]byte, n)
	for i := range text {
		text[i] = byte('a' + m.Below(26))
	}
	return string(text)
}

// speller writes a text for a regular expression. Its repeats go on until the text has stretch characters.
type speller struct {
	*maker
	strings.Builder
	stretch, written int
	begins, ends     bool
}

func (w *speller) put(c rune) {
	w.written++
	w.WriteRune(c)
}

func (w *speller) write(re *syntax.Regexp) {
	switch re.Op {
	case syntax.OpLiteral:
		for _, c := range re.Rune {
			w.put(c)
		}
	case syntax.OpCharClass:
		w.class(re.Rune)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		w.class([]rune{' ', '~'})
	case syntax.OpAlternate:
		w.write(dice.Pick(w.Dice, re.Sub))
	case syntax.OpStar:
		w.repeat(re.Sub[0], 0, -1)
	case syntax.OpPlus:
		w.repeat(re.Sub[0], 1, -1)
	case syntax.OpQuest:
		w.repeat(re.Sub[0], 0, 1)
	case syntax.OpRepeat:
		w.repeat(re.Sub[0], re.Min, re.Max)
	case syntax.OpBeginText, syntax.OpBeginLine:
		w.begins = true
	case syntax.OpEndText, syntax.OpEndLine:
		w.ends = true
	default:
		for _, part := range re.Sub {
			w.write(part)
		}
	}
}

func (w *speller) repeat(re *syntax.Regexp, least, most int) {
	wanted := least + w.Below(4)
	if most >= 0 {
		wanted = least + w.Below(min(most-least, 8)+1)
	}
	for i := 0; i != most && w.written < maxLength && (i < wanted || w.written < w.stretch); i++ {
		before := w.written
		if w.write(re); w.written == before && i >= least {
			return
		}
	}
}

// class takes the pairs that bound each range. It keeps to printable ASCII where it can.
func (w *speller) class(ranges []rune) {
	for try := 0; len(ranges) > 0; try++ {
		i := 2 * w.Below(len(ranges)/2)
		low, high := ranges[i], ranges[i+1]
		if low <= '~' && high >= ' ' {
			low, high = max(low, ' '), min(high, '~')
		}
		if c := low + rune(w.Below(int(high-low)+1)); unicode.IsPrint(c) || try >= triesPerPart {
			w.put(c)
			return
		}
	}
}
