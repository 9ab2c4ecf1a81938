package engine

import (
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/print/printer"
)

// This file is for the rules of a file with a lexer. Which term a text has is a matter of the order of trying, so the plan
// alone finds it, whichever engine asks. Such a term prints as its leaves.

// checkLexed refuses the left recursion that ANTLR refuses, since no order of trying is defined for it.
func checkLexed(r *ir.Rule) {
	for _, c := range r.Clauses {
		for i := range c.Items {
			switch it := &c.Items[i]; {
			case !c.LeftRecursive(i):
			case c.Level == 0 || i > 0:
				it.Pos.Refuse("%s is left-recursive here, which it may be only where one of its own alternatives starts with its name", it.Rule.Name)
			case ir.Shortest(c.Items[1:]) == 0:
				it.Pos.Refuse("this left-recursive alternative of %s may read nothing more, and so never end", r.Name)
			}
		}
	}
}

// firstTerm returns that of the text from an offset on, for a lexed rule that reads it.
func (e *Engine) firstTerm(meter *budget.Meter, rule *ir.Rule, text string, offset int) (Term, bool) {
	m := e.Runner(rule).Plan().Start(meter, e.parser, text, offset)
	accepted := m.Next() == plan.Accepted
	return m.Last(), accepted
}

// printLeaves is Print for a lexed rule.
func (r *Runner) printLeaves(meter *budget.Meter, t Term, format layout.Format) (text string, fault *Unprintable) {
	text, leaf, ok := r.leaves().Text(meter, t, format)
	p := &printing{Runner: r, meter: meter, term: t}
	if ok {
		p.checkUTF8(term.Str(text))
		meter.AllowUpTo(len(text))
		if read, isRead := r.firstTerm(meter, r.Entry, text, 0); isRead && term.EqualOn(meter, read, t) {
			return text, nil
		}
	}
	blame, isShaped := r.printer.Start(meter, host{r.Engine}, t).Misshapen()
	switch {
	case !isShaped:
		return "", unprintable(t, blame, false)
	case ok:
		return "", unprintable(t, &printer.Blame{Rule: r.Entry}, true)
	}
	fault = &Unprintable{Subterm: t, Parent: t, Reason: "the lexer does not cut this text as such a token here"}
	fault.descend(func(part Term) bool { return part.ID() == leaf.ID() })
	return "", fault
}

// touching says of each token that the parser sees in a text whether it has no gap before it.
func (r *Runner) touching(meter *budget.Meter, text string) (touches []bool) {
	x, end := r.Rule.Lexicon.Lexer, 0
	for c := (lexer.Cursor{}); c.Offset < len(text); {
		if t, hidden := x.Next(meter, &c, text); !hidden {
			touches, end = append(touches, t.Start == end), t.End
		}
	}
	return touches
}

// tightComments returns the offsets of the hidden tokens before or after which the lexer would not skip a blank.
func (r *Runner) tightComments(meter *budget.Meter, text string) map[int]bool {
	x, tight := r.Rule.Lexicon.Lexer, map[int]bool{}
	for c := (lexer.Cursor{}); c.Offset < len(text); {
		before := c
		t, hidden := x.Next(meter, &c, text)
		if own := strings.TrimLeft(text[t.Start:t.End], source.Blanks); hidden && own != "" && (!x.Hides(meter, before, " ") || !x.Hides(meter, c, " ")) {
			tight[t.Start], tight[t.End-len(own)] = true, true
		}
	}
	return tight
}

// Leaves is for a call of a lexed rule from another file.
func (h host) Leaves(meter *budget.Meter, rule *ir.Rule, t Term, style layout.Style) (string, bool) {
	return h.leavesOf(meter, rule, t, max(style, layout.Flat))
}

func (e *Engine) leavesOf(meter *budget.Meter, rule *ir.Rule, t Term, style layout.Style) (string, bool) {
	text, _, ok := e.Runner(rule).leaves().Text(meter, t, layout.Format{Style: style})
	if !ok {
		return "", false
	}
	read, ok := e.firstTerm(meter, rule, text, 0)
	return text, ok && term.EqualOn(meter, read, t)
}
