package repair

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// candidate is some edits in order, and what the parser made of them.
type candidate struct {
	edits []source.Edit
	cost  int
	// daring means that it changes what is quoted, so that getting through a few tokens proves nothing.
	daring bool
	// quotes means that it only puts quotes around a text, and comments that it mends the mark of one.
	quotes, comments bool
	// hinted means that a later line's indentation asks for it.
	hinted, skips bool
	Outcome
	// progress counts the tokens that the parse then gets through, up to far.
	progress int
	// runsOut means that the text then stops too soon, and has no other error.
	runsOut bool
}

// The measures of progress, in tokens.
const enough, far = 3, 10

func (c *candidate) comes(tokens int) bool { return c != nil && c.progress >= tokens }

// isPlain holds for a repair that leaves little doubt: it is cheap for its edits, or one edit that goes far.
func (c *candidate) isPlain() bool {
	return c != nil && !c.skips && (len(c.edits) == 1 && c.comes(far) || c.cost <= len(c.edits)*(costToDelete[Punctuation]+costPerToken))
}

// try keeps a candidate if it is the best so far.
func (q *search) try(c *candidate) {
	if slices.ContainsFunc(c.edits, q.touches) {
		return
	}
	whole := q.merged(c.edits)
	c.Outcome = q.Parser.Try(whole)
	c.progress, c.runsOut = q.progress(c, whole), !c.Refused && c.Reach >= q.trimmed(len(q.Text))
	need := enough
	switch {
	case c.daring:
		need = far
	case c.skips:
		need = enough + 2
	case c.cost <= costOfDouble+costPerToken, len(c.edits) > 1 && c.isPlain():
		need = 1
	case c.isPlain():
		need = 2
	}
	if c.comes(need) && c.beats(q.best) && !q.failsInQuote(c, whole) && (q.best == nil || c.cost <= q.best.cost || c.comments || !q.startsFreeText(whole)) {
		q.best = c
		q.earn(c.Reach)
	} else if !c.daring && !c.skips && (c.comes(1) || c.quotes && c.Reach >= whole.End) && c.beats(q.weak) && !q.failsInQuote(c, whole) {
		q.weak = c
	}
}

// nonsense is a text that only a string, a comment or the like can hold.
const nonsense = " ¬ ¬"

// failsInQuote reports whether a candidate came as far as it did only because it opens a string or a comment, in which any text can stand.
func (q *search) failsInQuote(c *candidate, edit source.Edit) bool {
	if c.Accepted {
		return false
	}
	cut, end := q.merged([]source.Edit{edit, q.cutAt(c.Reach)}), edit.After(c.Reach)
	next, _ := q.Parser.Ahead(cut, false)
	between, _ := next.Offers(end)
	began := next.Boundary()
	opensHere := func(o explain.Offer) bool {
		return o.OpenedAt >= 0 && o.Via != nil && o.OpenedAt+len(o.Via.Cue.Opener) > edit.Start && o.OpenedAt < edit.After(edit.End)
	}
	if i := slices.IndexFunc(between, closesQuote); i >= 0 {
		began = between[i].OpenedAt
	} else if q.lexicon == nil && slices.ContainsFunc(between, opensHere) {
		cut.Text += nonsense
		junk, _ := q.Parser.Ahead(cut, false)
		after, _ := junk.Offers(end + len(nonsense))
		return slices.ContainsFunc(after, opensHere)
	}
	return began < end && next.Offset() == end && (began <= edit.After(edit.End) || c.daring && began <= edit.After(q.lineAt(edit.End).end))
}

// startsFreeText reports whether anything at all may follow an edit. It then gets past the next error only by hiding it.
func (q *search) startsFreeText(edit source.Edit) bool {
	edit.End, edit.Text = len(q.Text), edit.Text+nonsense
	return len(q.wordsAt(edit, false)) > 0
}

// beats asks a dearer candidate to come clearly further, since any edit may carry the parse a little way into the next error.
func (c *candidate) beats(other *candidate) bool {
	const clearly = 24
	switch {
	case other == nil:
		return true
	case c.Accepted && !other.Accepted: // the other may only lack a closer, and that is no reason to drop a value
		return !other.runsOut || c.cost <= other.cost+costToInsert[closer]+costPerToken
	case other.Accepted:
		return c.Accepted && c.cost < other.cost
	case c.daring != other.daring:
		return other.daring && (c.cost < other.cost || c.Reach >= other.Reach)
	case c.cost < other.cost:
		return c.Reach >= other.Reach || c.comes(far) && c.Reach+clearly >= other.Reach
	case other.comes(far) || len(c.edits) > len(other.edits):
		return c.Reach > other.Reach+clearly && c.comes(far)
	}
	return c.progress > other.progress
}

// progress counts the tokens, past both the error and the edit, that the parse got through.
func (q *search) progress(c *candidate, edit source.Edit) (tokens int) {
	switch {
	case c.Accepted:
		return far
	case c.Reach <= max(q.reach, q.failed.Reach) || c.Reach < edit.End:
		return 0
	case c.Reach >= q.trimmed(len(q.Text)) && !c.daring:
		return far
	}
	for i := q.wrong; tokens < far && q.around.at(i).End <= c.Reach; i++ {
		switch t := q.around.at(i); {
		case t.Kind == endOfText:
			return tokens
		case t.Kind != Blank && t.Start >= edit.End && t.End > q.reach:
			tokens++
		}
	}
	return tokens
}
