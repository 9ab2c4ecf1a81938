package satisfy

import (
	"regexp/syntax"
	"slices"
	"unicode"

	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/json/ecma"
)

// matching returns a text in which the pattern very likely finds a match, of a length within bounds if it can.
func (m *maker) matching(pattern *ecma.Pattern, least, most int) string {
	return pattern.Mend(m.spell(pattern, nil, least, most))
}

// spell keeps, where it has the choice, to what some other patterns ask of each place.
func (m *maker) spell(pattern *ecma.Pattern, others []*ecma.Pattern, least, most int) (text string) {
	for try, stretch := 0, 0; try < triesPerPart; try++ {
		w := speller{maker: m, stretch: stretch, groups: map[int][]rune{}}
		for _, other := range others {
			const far = 64
			ahead := speller{maker: m, stretch: far, groups: w.groups, wishes: w.wishes, ahead: true}
			ahead.write(other.Tree())
			w.wishes = ahead.wishes
		}
		w.write(pattern.Tree())
		for len(w.text) < len(w.wishes) && !w.ends {
			w.class(printable)
		}
		text = string(w.text)
		short := least - len(w.text)
		switch padding := min(max(short, m.Below(4)), most-len(w.text)); {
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
	text         []rune
	stretch      int
	begins, ends bool
	groups       map[int][]rune
	// wishes holds, for each place in the text, the classes that lookaheads ask for. ahead is set within one.
	wishes [][][]rune
	ahead  bool
}

var printable = []rune{' ', '~'}

// put writes a character of a class.
func (w *speller) put(c rune, ranges ...rune) {
	if at := len(w.text); w.ahead {
		w.wishes = append(w.wishes, make([][][]rune, max(at+1-len(w.wishes), 0))...)
		w.wishes[at] = append(w.wishes[at], ranges)
	}
	w.text = append(w.text, c)
}

func (w *speller) literal(text []rune) {
	for _, c := range text {
		w.put(c, c, c)
	}
}

// lookAhead writes nothing, and leaves wishes for what comes next.
func (w *speller) lookAhead(re *syntax.Regexp) {
	inner := *w
	inner.ahead = true
	inner.write(re)
	w.wishes, w.stretch = inner.wishes, max(w.stretch, len(inner.text))
}

func (w *speller) write(re *syntax.Regexp) {
	switch re.Op {
	case syntax.OpLiteral:
		w.literal(re.Rune)
	case ecma.OpAgain:
		w.literal(w.groups[re.Cap])
	case ecma.OpAhead:
		w.lookAhead(re.Sub[0])
	case syntax.OpCapture:
		start := len(w.text)
		w.write(re.Sub[0])
		w.groups[re.Cap] = slices.Clone(w.text[start:])
	case syntax.OpCharClass:
		w.class(re.Rune)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		w.class(printable)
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
	for i := 0; i != most && len(w.text) < maxLength && (i < wanted || len(w.text) < w.stretch); i++ {
		before := len(w.text)
		if w.write(re); len(w.text) == before && i >= least {
			return
		}
	}
}

// class takes the pairs that bound each range. It keeps to printable ASCII where it can.
func (w *speller) class(own []rune) {
	ranges := own
	if at := len(w.text); at < len(w.wishes) {
		for _, wish := range w.wishes[at] {
			ranges = narrowed(ranges, wish)
		}
	}
	if w.tame {
		ranges = narrowed(ranges, []rune("09az"))
	}
	for try := 0; len(ranges) > 0; try++ {
		i := 2 * w.Below(len(ranges)/2)
		low, high := ranges[i], ranges[i+1]
		if low <= '~' && high >= ' ' {
			low, high = max(low, ' '), min(high, '~')
		}
		if c := low + rune(w.Below(int(high-low)+1)); unicode.IsPrint(c) || try >= triesPerPart {
			w.put(c, own...)
			return
		}
	}
}

// narrowed returns the ranges that two classes share, or the first class if there are none.
func narrowed(class, other []rune) (shared []rune) {
	for a := range slices.Chunk(class, 2) {
		for b := range slices.Chunk(other, 2) {
			if low, high := max(a[0], b[0]), min(a[1], b[1]); low <= high {
				shared = append(shared, low, high)
			}
		}
	}
	if shared == nil {
		return class
	}
	return shared
}
