package printer

import (
	"slices"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// textList is the kind of a string that stands for the list of its characters, and is never empty.
// It stays in frames: whatever keeps a term or hands it out makes the real list first.
const textList = term.Name

func charactersOf(text string) Term {
	if text == "" {
		return Term{}
	}
	return term.Atom(textList, text)
}

func (m *machine) real(t Term) Term {
	if t.Kind() != textList {
		return t
	}
	m.meter.Charge(len(t.Text()) / 2)
	return builtin.Explode(t.Text())
}

// uncons splits a textList.
func uncons(t Term) (first, rest Term) {
	_, width := utf8.DecodeRuneInString(t.Text())
	return term.Str(t.Text()[:width]), charactersOf(t.Text()[width:])
}

// mayBeCharacters holds for a repeat that goes on with itself, and has no part in a recursion.
func mayBeCharacters(r *ir.Rule) bool {
	round := r.Clauses[len(r.Clauses)-1].Items
	return len(r.Clauses) == 2 && round[len(round)-1].Rule == r && !r.Lexical && !slices.ContainsFunc(round[:len(round)-1], func(it ir.Item) bool {
		return it.Rule != nil && it.Rule.Cycle == r.Cycle
	})
}

// plainBytes finds which characters a repeat prints as themselves, by trying each. One that needs a goal does not count.
func (m *machine) plainBytes(r *rule) *[256]bool {
	plain, doc := new([256]bool), new(layout.Doc)
	trial := &machine{Run: &Run{plan: m.plan, meter: m.meter.Apart(), host: m.host}, program: m.program, doc: doc, probing: true}
	var empty, after layout.Place
	prints := func(c rune) bool {
		doc.Reset(m.doc.Format)
		doc.Save(&empty)
		ok := trial.run(r, []Term{term.List(term.Str(string(c)))}) && !trial.asked && string(doc.Text) == string(c)
		trial.asked, doc.Text = false, doc.Text[:0]
		doc.Save(&after)
		return ok && after == empty
	}
	for c := range rune(utf8.RuneSelf) {
		plain[c] = prints(c)
	}
	if treatsAlike(r.Rule) && prints('é') {
		for b := utf8.RuneSelf; b < len(plain); b++ {
			plain[b] = true
		}
	}
	r.plain.Store(plain)
	return plain
}

// treatsAlike reports whether a rule can tell no character past ASCII from another, but by its goals.
func treatsAlike(r *ir.Rule) bool {
	wide := charset.All.Intersect(charset.New(charset.Range{Lo: utf8.RuneSelf, Hi: unicode.MaxRune}))
	isWide := func(text string) bool { return utf8.RuneCountInString(text) != len(text) }
	alike := true
	for _, reached := range ir.ReachableThrough(func(it *ir.Item) bool { return it.Goal == nil }, r) {
		for _, c := range reached.Clauses {
			alike = alike && !isWide(term.List(c.Head...).String())
		}
		reached.EachItem(func(_ *ir.Clause, it *ir.Item) {
			alike = alike && (it.Op != ir.Literal || !isWide(it.Text)) && (!it.Class.Overlaps(wide) || it.Class.Covers(wide))
			it.EachTerm(func(t Term) { alike = alike && !isWide(t.String()) })
		})
	}
	return alike
}

// speller tests whether a rule without arguments can read a text.
type speller struct {
	rule *ir.Rule
	dfa  *regular.DFA
	// lenient reports whether what follows the text could make the rule read it after all.
	lenient func() bool
}

func (p *program) spellerOf(r *ir.Rule) *speller {
	if p.spellers[r] == nil {
		p.spellers[r] = &speller{r, regular.Whole(r), sync.OnceValue(func() bool { return r.Reaches(needsMore) })}
	}
	return p.spellers[r]
}

// needsMore holds for an item that may fail at the end of a text, and hold when more follows.
func needsMore(it *ir.Item) bool {
	return it.Op == ir.Peek || it.Op == ir.Not && it.Rule.Guarded
}

func (r *Run) spells(s *speller, text string) bool {
	if s.dfa != nil {
		return s.dfa.Matches(text) || s.lenient()
	}
	return r.host.Reads(r.meter, s.rule, text) || s.lenient()
}
