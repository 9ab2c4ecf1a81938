package engine

import (
	"math/bits"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/parse/outline"
	"github.com/trivium-go/trivium/internal/print/edit"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/print/mend"
)

// Update returns a text of t that keeps all that it can of a file. format is for what is new.
func (r *Runner) Update(meter *budget.Meter, file *source.File, t Term, format layout.Format) string {
	return r.Revise(meter, file, func(Term) Term { return t }, format)
}

// Revise is Update for a term that depends on the old one.
func (r *Runner) Revise(meter *budget.Meter, file *source.File, revised func(old Term) Term, format layout.Format) string {
	old, matches := r.sketch(meter, file)
	return r.editor(meter, format).Update(edit.Sketch{Text: file.Text, Term: old, Matches: matches}, revised(old))
}

// Reformat lays a file out afresh, and keeps its comments.
func (r *Runner) Reformat(meter *budget.Meter, file *source.File, format layout.Format) string {
	old, e := r.whole.Outline(meter, file), r.editor(meter, format)
	if r.Rule.Lexed() {
		e.Format.Touching = r.touching(meter, file.Text)
		e.Tight = func(text string) map[int]bool { return r.tightComments(meter, text) }
	}
	return e.Reformat(old)
}

func (r *Runner) editor(meter *budget.Meter, format layout.Format) edit.Editor {
	return edit.Editor{Meter: meter, Language: language{r, meter}, Format: format, InventsComments: r.Rule.Lexed()}
}

// language is a runner as an editor sees it.
type language struct {
	runner *Runner
	meter  *budget.Meter
}

func (l language) Outline(text string) *outline.Outline {
	o, _ := l.runner.whole.some(l.meter, &source.File{Text: text})
	return o
}

func (l language) Print(t Term, format layout.Format) (text string, err error) {
	err = catchUnprintable(func() { text = l.runner.Print(l.meter, t, format).Text() })
	return text, err
}

// Printed lets the outline serve as the reading back of the first text.
func (l language) Printed(t Term, format layout.Format) (*outline.Outline, error) {
	if r := l.runner; !r.onlyRelational && t.Ground() {
		p := &printing{Runner: r, meter: l.meter, term: t, run: r.printer.Start(l.meter, host{r.Engine}, t)}
		var first Term
		ok := false
		if budget.Catch(func() { first, ok = p.first(format) }) == nil && ok { // Print meets any error again
			if o, isOnly := r.whole.some(l.meter, &source.File{Text: first.Text()}); isOnly && term.EqualOn(l.meter, o.Root.Term, t) {
				return o, nil
			}
		}
	}
	text, err := l.Print(t, format)
	if err != nil {
		return nil, err
	}
	if o := l.Outline(text); o != nil {
		return o, nil
	}
	return outline.New(l.meter, outline.Parsed{Text: text, Term: t}), nil // it has t only among terms with variables
}

func (l language) Reads(text string, t Term) bool {
	// The plan of the sketch has just run, so its tables are in the processor's cache. With this grain it reports nothing.
	if m := l.runner.sketcher(l.meter, &source.File{Text: text}, bits.UintSize-1); m != nil && m.Settled() {
		return term.EqualOn(l.meter, m.Last(), t)
	}
	p := &printing{Runner: l.runner, meter: l.meter, term: t}
	return p.Judge(term.Str(text), true) == mend.Sole
}
