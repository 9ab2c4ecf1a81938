package lexer

import (
	"slices"
	"sort"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
)

// Token is a span of a text. That of a broken one is what was read in vain.
type Token struct {
	Start, End int
	Kind       Kind
}

// Cursor is a lexer at a place between two tokens. The zero Cursor is at the start of a text.
type Cursor struct {
	Offset int
	modes  *modes
}

// maxIdle bounds the matches of the empty text in a row, each of which must change the mode.
const maxIdle = 16

// next moves on by one token, which may be a hidden one. grows, if set, means that more text may follow, and hears of
// each match that it could lengthen.
func (l *Lexer) next(meter *budget.Meter, c *Cursor, text string, grows func(*state)) (t Token, hidden bool) {
	t = Token{c.Offset, c.Offset, End}
	for idle := 0; t.Start < len(text); {
		found := l.longest(meter, l.start(meter, c.modes.top()), text, t.End, grows == nil)
		if found.open != nil && grows != nil {
			grows(found.open)
		}
		r, ok := found.rule, found.rule != nil
		if ok && len(r.Switches) > 0 {
			c.modes, ok = c.modes.after(r)
		}
		if idle++; found.end > t.End {
			idle = 0
		}
		if t.End = found.end; !ok || idle > maxIdle || t.End == t.Start && !r.More && !r.Hidden {
			t.Kind, t.End = l.Broken(), max(t.End, found.stopped)
			return t, false
		} else if !r.More && t.End > t.Start {
			c.Offset, t.Kind = t.End, r.Kind
			return t, r.Hidden
		}
	}
	return t, false
}

// Next returns the token at a cursor, which may be a hidden one, and moves past it unless it is broken.
func (l *Lexer) Next(meter *budget.Meter, c *Cursor, text string) (t Token, hidden bool) {
	return l.next(meter, c, text, nil)
}

// Partial is Next for a text that may go on, unless it ends. It reports false if more text could change the token.
func (l *Lexer) Partial(meter *budget.Meter, c *Cursor, text string, ends bool) (t Token, hidden, sure bool) {
	grows := func(*state) { sure = false }
	if sure = true; ends {
		grows = nil
	}
	t, hidden = l.next(meter, c, text, grows)
	return t, hidden, sure
}

// Seek moves a cursor on to an offset. It passes over what is broken, and keeps its mode if the offset is inside a token.
func (l *Lexer) Seek(meter *budget.Meter, c *Cursor, text string, offset int) {
	for count := 1; c.Offset < offset; count++ {
		before := *c
		if t, _ := l.Next(meter, c, text); t.Kind == l.Broken() {
			_, width := utf8.DecodeRuneInString(text[before.Offset:])
			*c = Cursor{before.Offset + width, before.modes}
		} else if c.Offset > offset || t.Kind == End {
			c.modes = before.modes
			break
		}
		meter.Step(count & 1)
	}
	c.Offset = offset
}

// Hides reports whether a text would be one hidden token at a cursor, and leave the mode as it is.
func (l *Lexer) Hides(meter *budget.Meter, c Cursor, text string) bool {
	after := Cursor{modes: c.modes}
	t, hidden := l.Next(meter, &after, text)
	return hidden && t.End == len(text) && after.modes == c.modes
}

// Taker returns the rule of a mode that matches the whole of a text, or nil.
func (l *Lexer) Taker(meter *budget.Meter, mode int, text string) *Rule {
	if found := l.longest(meter, l.start(meter, mode), text, 0, true); found.end == len(text) {
		return found.rule
	}
	return nil
}

// Tokens is those of one text that a parser sees. They are cut when first asked for.
//
// A grammar that imports the rules may start them anywhere. Each such start begins a run, in the first mode.
type Tokens struct {
	*Lexer
	// Spare is memory for the next run to use.
	Spare []Token
	meter *budget.Meter
	text  string
	// runs is in the order of their starts. row is the tokens of the one in use, and last the index of the one that was last asked for.
	runs []*run
	run  *run
	row  []Token
	last int
}

type run struct {
	Cursor
	start  int
	tokens []Token
}

// Cut returns the tokens of a text.
func (l *Lexer) Cut(meter *budget.Meter, text string) *Tokens {
	return &Tokens{Lexer: l, meter: meter, text: text}
}

// Begin says that the rules are entered at an offset.
func (t *Tokens) Begin(offset int) {
	i, known := slices.BinarySearchFunc(t.runs, offset, func(r *run, offset int) int { return r.start - offset })
	if !known {
		t.runs = slices.Insert(t.runs, i, &run{Cursor: Cursor{Offset: offset}, start: offset, tokens: t.Spare[:0]})
		t.Spare = nil
	}
	t.use(t.runs[i], offset)
}

// Room returns the memory of the run in use, for a caller that is done with the tokens.
func (t *Tokens) Room() []Token { return t.row }

// At returns the token that starts at an offset, or that comes next after the one that ends there.
func (t *Tokens) At(offset int) *Token {
	if i := t.last; i+1 < len(t.row) {
		if t.row[i].Start == offset {
			return &t.row[i]
		} else if t.row[i].End == offset {
			t.last++
			return &t.row[i+1]
		}
	}
	return t.find(offset)
}

func (t *Tokens) find(offset int) *Token {
	if t.run != nil && t.use(t.run, offset) {
		return &t.row[t.last]
	}
	// The run that began last has the say. One that went past the offset as a part of some token has none.
	before := sort.Search(len(t.runs), func(i int) bool { return t.runs[i].start > offset })
	for _, r := range slices.Backward(t.runs[:before]) {
		if t.meter.Step(1); r.Offset >= offset && t.use(r, offset) {
			return &t.row[t.last]
		}
	}
	t.Begin(offset)
	return &t.row[t.last]
}

// use moves to the first token of a run from an offset on, and reports whether the offset is at the edge of one.
func (t *Tokens) use(r *run, offset int) bool {
	near := 0
	if r == t.run {
		near = t.last
	}
	if n := len(r.tokens); n == 0 || r.tokens[n-1].Start < offset && offset <= r.Offset {
		t.grow(r)
	}
	// Most searches go back by a few tokens.
	low, high := near, near+1
	for step := 1; low > 0 && r.tokens[low].Start >= offset; step *= 2 {
		low, high = max(low-step, 0), low+1
	}
	for step := 1; high < len(r.tokens) && r.tokens[high-1].Start < offset; step *= 2 {
		high = min(high+step, len(r.tokens))
	}
	i := low + sort.Search(high-low, func(i int) bool { return r.tokens[low+i].Start >= offset })
	if t.run, t.row, t.last = r, r.tokens, min(i, len(r.tokens)-1); i == len(r.tokens) {
		return false
	}
	return r.tokens[i].Start == offset || i == 0 && offset == r.start || i > 0 && r.tokens[i-1].End == offset
}

// grow adds as many tokens again as a run has, up to a limit, so that a short match costs little.
func (t *Tokens) grow(r *run) {
	const most = 1 << 10
	count := min(len(r.tokens)+2, most)
	if more := len(r.tokens) + count; more > cap(r.tokens) {
		if len(r.tokens) >= most && r.start == 0 { // it will read on to the end, at about this density
			more = count + int(1.2*float64(len(t.text)-r.Offset)*float64(len(r.tokens))/float64(r.Offset))
		}
		r.tokens = slices.Grow(r.tokens, more)
	}
	for t.meter.Step(count >> 2); count > 0; {
		r.Offset = t.start(t.meter, r.modes.top()).pass(t.text, r.Offset)
		token, hidden := t.next(t.meter, &r.Cursor, t.text, nil)
		if hidden {
			continue
		}
		if r.tokens, count = append(r.tokens, token), count-1; token.Kind == End || token.Kind == t.Broken() {
			return
		}
	}
}

// Peek returns the token so many places after the one that At last gave, or else the last of all.
func (t *Tokens) Peek(ahead int) *Token {
	for t.last+ahead >= len(t.row) {
		if last := &t.row[len(t.row)-1]; last.Kind == End || last.Kind == t.Broken() {
			return last
		}
		t.grow(t.run)
		t.row = t.run.tokens
	}
	return &t.row[t.last+ahead]
}
