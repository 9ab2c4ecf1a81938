// Package mend changes a draft whose text does not read back as its term, at the places where it goes wrong.
//
// With  e[(- $x $y)] <=> e[$x] "-" !"-" e[$y],  e[(neg $x)] <=> "-" e[$x]  and  e[$x] <=> "(" e[$x] ")",
// the first draft of (- a (neg a)) is
//
//	e{e{"a"} "-" !e e{"-" e{"a"}}}        a--a
//
// One pass over the text finds the debts that it breaks (debt.go, guard.go). Here the lookahead saw the second "-", so only the
// call that printed that, and the calls around it, can help. The search (search.go) offers each of those its other
// texts (choice.go), the nearest and cheapest first, and keeps the calls inside them as they are (graft.go):
//
//	e{e{"a"} "-" !e e{"(" e{"-" e{"a"}} ")"}}        a-(-a)
//
// A trial prints only as much as the debts around it look at (view.go), so a fault costs the same in a text of any size.
// A text that keeps all its debts has the term. If it has another too, short excerpts show where (tangle.go),
// and the same search mends those places.
package mend

import (
	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/print/printer"
)

// Verdict says how a text reads back.
type Verdict uint8

// The verdicts.
const (
	Misread Verdict = iota // the term is not one of its readings
	Unread                 // to read it takes far longer than its length explains, as when it has very many readings
	Among                  // it is one of several
	Sole                   // it is the only one
)

// Reader reads texts forwards.
type Reader interface {
	// Judge reads a whole text, or list of tokens. It is offered each one that may be the result. Unless it is patient, it may leave it Unread.
	Judge(input term.Term, patient bool) Verdict
	// Extent returns the length of the longest match at the front of a text, or -1.
	Extent(rule *ir.Rule, text string) int
	// Readings returns the first two terms that a rule gives a text, or as many as there are.
	Readings(rule *ir.Rule, text string) []term.Term
}

// Job is the mending of one term's text.
type Job struct {
	Meter  *budget.Meter
	Parser *chart.Parser
	Run    *printer.Run
	Format layout.Format
	Reader
}

// effort is the steps that may be spent on searches that find nothing.
const effort = 1 << 19

type mender struct {
	Job
	// top has one part, the call of the whole term.
	top draft.Node
	doc layout.Doc
	// near is how many parts around a change have their debts checked with it.
	near int
	// horizon is how far past its own text the fault that is being mended has read.
	horizon  int
	automata map[*ir.Rule]*regular.DFA
	window   view

	searching
	searcher   *writer.Searcher
	variants   draft.Calls[*writer.Variants]
	spellings  map[*ir.Item]*spellings
	characters map[*ir.Item][]rune
	stock      stock

	// unmended is the first node in which a fault had to be left.
	unmended *draft.Node
}

// Mend changes a draft until Judge finds that it has one reading, or it has nothing more to try.
// It then returns the calls around the first fault that was left.
func (j Job) Mend(root *draft.Node) *printer.Blame {
	m := &mender{
		Job: j, automata: map[*ir.Rule]*regular.DFA{}, variants: draft.Calls[*writer.Variants]{},
		spellings: map[*ir.Item]*spellings{}, characters: map[*ir.Item][]rune{},
	}
	m.top.Adopt([]draft.Part{{Kind: draft.Call, Node: root}})
	const passes = 4
	j.Meter.Allow(passes * root.Size)
	m.searcher, m.spare = j.Run.Searcher(m.prints), effort
	if m.mendParts() || m.mendWhole() {
		return nil
	}
	blame := &printer.Blame{Rule: root.Rule, Args: root.Args}
	for n := m.unmended; n != nil && n != &m.top; n = n.Parent {
		blame.Inner = &printer.Blame{Rule: n.Rule, Args: n.Args, Inner: blame.Inner}
	}
	return blame
}

func (m *mender) root() *draft.Node { return m.top.Parts[0].Node }

func (m *mender) judge(patient bool) Verdict {
	return m.Judge(m.root().Input(m.Meter, m.Format), patient)
}

// mendParts mends each fault where it stands. Longer excerpts find the ambiguities that span more text.
func (m *mender) mendParts() bool {
	const shortest, growth = 48, 8
	for excerpt, before := shortest, -1; !m.root().Rule.Tokens; excerpt *= growth {
		m.payDebts()
		switch verdict := m.judge(false); {
		case verdict == Sole:
			return true
		case verdict == Misread && m.unmended != nil, m.spare <= 0:
			return false
		case verdict == Unread && m.mends == before: // it may be the grammar that is slow
			return false
		case excerpt > shortest && excerpt/growth > m.root().Size:
			return false
		}
		before = m.mends
		m.untangle(excerpt)
	}
	return false
}

// mendWhole is the search with the whole text as its test, for what no part shows by itself.
func (m *mender) mendWhole() bool {
	whole := draft.Cursor{Node: &m.top}
	test := func() suspects {
		if m.judge(true) == Sole {
			return nil
		}
		return m.inside(whole, nil)
	}
	found := test()
	return found == nil || m.search(found, test, endless, max(m.spare, effort/4))
}

// mendAt searches for a change that passes a test. Faults that cannot be mended share one allowance of steps.
func (m *mender) mendAt(n *draft.Node, found suspects, test func() suspects) bool {
	const least, stepsPerByte = 1 << 12, 64
	before := m.Meter.Spent()
	if m.search(found, test, endless, max(m.spare/2, least)+min(stepsPerByte*n.Size, m.spare)) {
		return true
	}
	if m.spare = max(m.spare-(m.Meter.Spent()-before)-least, 0); m.unmended == nil {
		m.unmended = n
	}
	return false
}
