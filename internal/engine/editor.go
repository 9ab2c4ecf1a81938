package engine

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/outline"
	"github.com/trivium-go/trivium/internal/parse/repair"
)

// first returns the outline of a file's first term, or stops the run with the reason why it has none.
func (l Outliner) first(meter *budget.Meter, file *source.File) *outline.Outline {
	o, _ := l.some(meter, file)
	if o == nil {
		l.runner.Parse(meter, file).First()
	}
	return o
}

// Phrases returns the span of each piece of a file's term, inner ones first.
func (r *Runner) Phrases(meter *budget.Meter, file *source.File) (spans []outline.Span) {
	o := r.whole.first(meter, file)
	for _, e := range o.Matches() {
		if s := o.Trimmed(outline.Span{Start: e.Start, End: e.End}); s.Start < s.End {
			spans = append(spans, s)
		}
	}
	return slices.Compact(spans)
}

// Lexemes returns those of a file, with its comments. For a grammar that has none, it gives the tokens that a repair would edit.
func (r *Runner) Lexemes(meter *budget.Meter, file *source.File) (all []outline.Lexeme) {
	if r.Rule.Lexical {
		return r.lexical.first(meter, file).Lexemes()
	}
	comments := r.commented.first(meter, file).Comments
	for at := 0; at < len(file.Text); {
		end := len(file.Text)
		if len(comments) > 0 {
			end = comments[0].Start
		}
		if at >= end {
			all, at, comments = append(all, outline.Lexeme{Span: comments[0], Kind: outline.Comment}), comments[0].End, comments[1:]
			continue
		}
		t := r.words().Next(meter, file.Text[:end], at)
		if at = t.End; t.Kind != repair.Blank {
			kind := outline.KindOf(file.Text[t.Start:t.End], t.Kind != repair.Value)
			all = append(all, outline.Lexeme{Span: outline.Span{Start: t.Start, End: t.End}, Kind: kind})
		}
	}
	return all
}

// Following returns the literals that may follow a text, the likeliest first, and whether an identifier may.
func (r *Runner) Following(meter *budget.Meter, file *source.File) (literals []string, name bool) {
	r.needText()
	r.Input(meter, file)
	parser := r.rereading(meter)
	parser.Use(file.Text, 0)
	next, _ := parser.Ahead(source.Edit{Start: len(file.Text), End: len(file.Text)}, false)
	offers, _ := next.Offers(len(file.Text))
	return r.words().Literals(meter, offers)
}
