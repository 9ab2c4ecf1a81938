package draft_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
)

func node(rule *ir.Rule, parts ...draft.Part) *draft.Node {
	n := &draft.Node{Rule: rule}
	n.Adopt(parts)
	return n
}

func call(n *draft.Node) draft.Part { return draft.Part{Kind: draft.Call, Node: n} }

// difference returns the draft of the package comment.
func difference() *draft.Node {
	e := &ir.Rule{Name: "e"}
	a, minus := draft.Part{Text: "a"}, draft.Part{Text: "-"}
	return node(e, call(node(e, a)), minus, draft.Part{Kind: draft.Absent, Node: &draft.Node{Rule: e}}, call(node(e, minus, call(node(e, a)))))
}

func TestADraftPrintsItsTextsAndShowsItsDebts(t *testing.T) {
	n := difference()
	assert.Equal(t, `e{e{"a"} "-" !e e{"-" e{"a"}}}`, n.String())
	assert.Equal(t, "a--a", n.Input(irtest.Meter(t), layout.Format{}).Text())
	assert.Equal(t, len("a--a"), n.Size)
}

func TestPreviousUndoesNext(t *testing.T) {
	var forwards, backwards []draft.Cursor
	for c := (draft.Cursor{Node: difference()}); c.Node != nil; c = c.Next() {
		forwards = append(forwards, c)
	}
	require.Len(t, forwards, 8+4, "a place before each part, and one at the end of each node")
	for c := forwards[len(forwards)-1]; c.Node != nil; c = c.Previous() {
		backwards = append(backwards, c)
	}
	slices.Reverse(backwards)
	assert.True(t, slices.Equal(forwards, backwards))
}

func TestTokensNest(t *testing.T) {
	token := func(text string) draft.Part {
		return draft.Part{Kind: draft.Token, Node: &draft.Node{Args: []term.Term{irtest.Term(text)}}}
	}
	n := node(irtest.Rule(t, `s <=> 'a;`), token("1"), draft.Part{Kind: draft.Open}, token("x"), draft.Part{Kind: draft.Close})
	assert.Equal(t, "(1 (x))", n.Input(irtest.Meter(t), layout.Format{}).String())
}

func TestALookaheadKnowsOnlyWhatWasReadBeforeIt(t *testing.T) {
	c := irtest.Rule(t, `s[$a] <=> $a:. !t[$a $b] $b:.; t[$x $y] <=> $x:. $y:.;`).Clauses[0]
	assert.Nil(t, draft.DebtOf(c, &c.Items[0]))
	part := draft.DebtOf(c, &c.Items[1]).Part(0, func(int) (term.Term, bool) { return term.Str("v"), true })
	assert.Equal(t, draft.Absent, part.Kind)
	assert.Equal(t, []term.Kind{term.String, term.Slot}, []term.Kind{part.Node.Args[0].Kind(), part.Node.Args[1].Kind()})
}

func TestRivalsAreTheEarlierClausesThatStartAlike(t *testing.T) {
	clauses := irtest.Rule(t, `ordered s; s[a] <=> "ab"; s[b] <=> "b"; s[c] <=> "a";`).Clauses
	assert.Empty(t, draft.Rivals(clauses[1]))
	rivals := draft.Rivals(clauses[2])
	require.Len(t, rivals, 1)
	assert.Same(t, clauses[0].Alone, rivals[0].Rule)
}

func TestCallsTellAtomsByTextAndPairsByIdentity(t *testing.T) {
	rule, pair, calls := &ir.Rule{}, irtest.Term("(a b)"), draft.Calls[int]{}
	calls.Put(rule, []term.Term{irtest.Term("x"), pair}, 7)
	value, ok := calls.Get(rule, []term.Term{irtest.Term("x"), pair})
	assert.True(t, ok)
	assert.Equal(t, 7, value)
	_, ok = calls.Get(rule, []term.Term{irtest.Term("x"), irtest.Term("(a b)")})
	assert.False(t, ok)
}
