package chart

import (
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// Prefix is the derivative of a rule by the characters read so far, with guards and
// actions left aside. It is immutable, and keeps only the columns that can still matter.
type Prefix struct {
	parser *Parser
	root   span
	offset int
	scans  []*item
	// In a lexed rule, offsets count tokens. held is the text from the cursor on, which is at heldAt.
	cursor lexer.Cursor
	held   string
	heldAt int
	// Complete reports whether the text could end here.
	Complete bool
}

// Begin returns the prefix of no characters. It also reads on for as long as one of the others does.
func (p *Parser) Begin(meter *budget.Meter, rule *ir.Rule, others ...*ir.Rule) *Prefix {
	r := &recogniser{Parser: p, guide: blind{}, meter: meter, size: new(int), forgets: true}
	r.start(rule, 0)
	for _, other := range others {
		r.predict(other)
	}
	made := r.prefix()
	if rule.Lexed() {
		made, _ = made.readTokens(meter, "")
	}
	return made
}

func (r *recogniser) prefix() *Prefix {
	r.close()
	return &Prefix{parser: r.Parser, root: r.root, offset: r.column.offset, scans: r.scans, Complete: r.nodes[r.root] != nil}
}

// Read returns the prefix after as much of text as some continuation could save, and that length.
func (p *Prefix) Read(meter *budget.Meter, text string) (*Prefix, int) {
	if p.root.rule.Lexed() {
		return p.readTokens(meter, text)
	}
	r := &recogniser{Parser: p.parser, guide: blind{}, meter: meter, size: new(int), forgets: true, root: p.root}
	for i, c := range text {
		*r.size = 0
		r.open(p.offset + utf8.RuneLen(c))
		for _, it := range p.scans {
			if isOpaque(it.state.item) {
				r.add(it.state, it.origin, link{})
			} else if it.state.chars.Has(c) {
				r.advance(it, nil)
			}
		}
		if len(r.agenda) == 0 {
			return p, i
		}
		p = r.prefix()
	}
	return p, len(text)
}

// Allows reports whether some character from lo to hi can come next.
func (p *Prefix) Allows(lo, hi rune) bool {
	return slices.ContainsFunc(p.scans, func(it *item) bool {
		return isOpaque(it.state.item) || it.state.chars.Overlaps(charset.Set{{Lo: lo, Hi: hi}})
	})
}

// Expected names what can come next. Where there are no lexemes, it spells a class as the grammar does.
func (p *Prefix) Expected() []string {
	if p.root.rule.Lexical {
		failure := p.Failure()
		return failure.Next()
	}
	var labels []string
	for _, it := range p.scans {
		if st := it.state; st.item.Op == ir.Literal {
			labels = append(labels, term.Quote(st.item.Text[st.matched:]))
		} else {
			labels = append(labels, st.item.Label)
		}
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

// Failure says what the next character should have been.
func (p *Prefix) Failure() (failure explain.Failure) {
	for _, it := range p.scans {
		follow(it, nil, p.root.rule, func(s explain.Setting) {
			if p.root.rule.Lexed() {
				s = s.MovedTo(p.heldAt)
			}
			failure.Expect(s)
		})
	}
	return failure
}

// blind guides a recogniser that cannot see ahead.
type blind struct{}

func (blind) admits(item) bool             { return true }
func (blind) shutOut(*ir.Clause, int) bool { return false }

func (blind) special(r *recogniser, it *item) {
	switch it.state.item.Op {
	case ir.Longest, ir.Skip:
		r.call(it)
	case ir.External: // could match anything
		r.scans = append(r.scans, it)
		r.advance(it, nil)
	case ir.Lexed:
		blind{}.lexed(r, it)
	default:
		r.advance(it, nil)
	}
}

// lexed takes a file with a lexer to match anything, if the rules around it read characters.
func (blind) lexed(r *recogniser, it *item) {
	switch step := it.state.item.Step; {
	case !r.root.rule.Lexed():
		end := it.state
		for end.next != nil {
			end = end.next
		}
		r.scans = append(r.scans, it)
		r.add(end, it.origin, link{})
	case step == ir.OneToken || step == ir.AtEnd:
		r.scans = append(r.scans, it)
	default:
		r.advance(it, nil)
	}
}

func isOpaque(it *ir.Item) bool { return it.Op == ir.External || it.Op == ir.Lexed }
