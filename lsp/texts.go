package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"
	"sync"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/trivium-go/trivium/pcg"
)

// texts is the language of one grammar. All but formatting works on the repaired text, so it goes on working while one types.
type texts struct {
	grammar *pcg.Grammar
	layout  pcg.PrintOptions
}

func (*texts) linksDocuments() bool { return false }

func (*texts) capabilities() protocol.ServerCapabilities {
	return protocol.ServerCapabilities{
		CodeActionProvider:         &protocol.CodeActionOptions{CodeActionKinds: []protocol.CodeActionKind{protocol.CodeActionKindQuickFix, protocol.CodeActionKindSourceFixAll}},
		DocumentFormattingProvider: protocol.Boolean(true),
		CompletionProvider:         &protocol.CompletionOptions{},
		FoldingRangeProvider:       protocol.Boolean(true),
		SelectionRangeProvider:     protocol.Boolean(true),
		SemanticTokensProvider: &protocol.SemanticTokensOptions{
			Legend: protocol.SemanticTokensLegend{TokenTypes: colours[1:], TokenModifiers: []string{}}, Full: protocol.Boolean(true),
		},
	}
}

func (t *texts) requests() map[string]handler {
	return map[string]handler{
		protocol.MethodTextDocumentCodeAction:         handle(t.fixes),
		protocol.MethodTextDocumentFormatting:         handle(t.format),
		protocol.MethodTextDocumentCompletion:         handle(t.complete),
		protocol.MethodTextDocumentFoldingRange:       handle(t.folds),
		protocol.MethodTextDocumentSelectionRange:     handle(t.selections),
		protocol.MethodTextDocumentSemanticTokensFull: handle(t.colour),
	}
}

// reading is what the grammar makes of a document.
type reading struct {
	pcg.Recovery
	err error
	// lines is of the Source. That may have other line ends than the document, which changes no position.
	*lines
	// lead is the length of the byte-order mark that the Source lacks, and lines has.
	lead int
	// changes holds those of all the repairs, in order.
	changes []pcg.Change
	// The spans of these are in the Source. They are empty if there is no repair.
	lexemes func() []pcg.Highlight
	phrases func() []pcg.Span
}

func (t *texts) read(d *document) *reading {
	return studyOf(d, func(d *document) *reading {
		r := new(reading)
		if r.Recovery, r.err = t.grammar.ReadAndRecover(d.ctx, strings.NewReader(d.text)); strings.HasPrefix(d.text, byteOrderMark) {
			r.lead = len(byteOrderMark)
		}
		r.lines = linesOf(d.text[:r.lead] + r.Source)
		for _, repair := range r.Repairs {
			r.changes = append(r.changes, repair.Changes...)
		}
		slices.SortStableFunc(r.changes, func(a, b pcg.Change) int { return a.Repaired.Start - b.Repaired.Start })
		r.lexemes = sync.OnceValue(func() []pcg.Highlight {
			all, _ := t.grammar.Highlights(d.ctx, r.Text)
			for i := range all {
				all[i].Span = r.unrepaired(all[i].Span)
			}
			return slices.DeleteFunc(all, func(x pcg.Highlight) bool { return x.Start >= x.End })
		})
		r.phrases = sync.OnceValue(func() []pcg.Span {
			all, _ := t.grammar.Phrases(d.ctx, r.Text)
			for i := range all {
				all[i] = r.unrepaired(all[i])
			}
			return slices.DeleteFunc(all, func(s pcg.Span) bool { return s.Start >= s.End })
		})
		return r
	})
}

// unrepaired returns where a span of the repaired text is in lines. An end within new text goes to that side of the old.
func (r *reading) unrepaired(s pcg.Span) pcg.Span {
	place := func(offset int, isEnd bool) int {
		n := sort.Search(len(r.changes), func(i int) bool {
			return r.changes[i].Repaired.Start > offset || isEnd && r.changes[i].Repaired.Start == offset
		})
		if n == 0 {
			return offset
		}
		c := r.changes[n-1]
		if offset == c.Repaired.Start && c.New != "" || offset < c.Repaired.End && !isEnd {
			return c.Offset + min(offset-c.Repaired.Start, 1)*len(c.Old)
		}
		return c.Offset + len(c.Old) + max(offset-c.Repaired.End, 0)
	}
	return pcg.Span{Start: r.lead + place(s.Start, false), End: r.lead + place(s.End, true)}
}

func (r *reading) underline(at pcg.Position) protocol.Range {
	return r.rangeOf(r.wordAt(r.lead + at.Offset))
}

func (r *reading) rangeOfChange(c pcg.Change) protocol.Range {
	return r.rangeOf(pcg.Span{Start: r.lead + c.Offset, End: r.lead + c.Offset + len(c.Old)})
}

func (t *texts) check(d *document, publish func([]protocol.Diagnostic)) {
	r := t.read(d)
	var found []protocol.Diagnostic
	for _, repair := range r.Repairs {
		found = append(found, r.diagnosticOf(d, repair))
	}
	if e, ok := errors.AsType[*pcg.SyntaxError](r.err); ok {
		found = append(found, diagnostic(r.underline(e.Position), protocol.DiagnosticSeverityError, e.Message+"; no repair was found, so the rest was not read"))
	} else if e, ok := errors.AsType[*pcg.AmbiguityError](r.err); ok {
		at := r.rangeOf(pcg.Span{Start: r.lead + e.Offset, End: r.lead + e.Offset + len(e.Text)})
		first, _, _ := strings.Cut(e.Error(), "\n")
		found = append(found, diagnostic(at, protocol.DiagnosticSeverityWarning, strings.TrimPrefix(first, e.String()+": ")))
	} else if r.err != nil {
		found = append(found, diagnostic(r.rangeOf(r.wordAt(0)), protocol.DiagnosticSeverityWarning, "the text was not read to its end: "+r.err.Error()))
	}
	publish(found)
}

// diagnosticOf points to each change that is on another line, as that for a missing closer is.
func (r *reading) diagnosticOf(d *document, repair pcg.Repair) protocol.Diagnostic {
	found := diagnostic(r.underline(repair.Error.Position), protocol.DiagnosticSeverityError, repair.Error.Message)
	for _, c := range repair.Changes {
		if at := r.rangeOfChange(c); at.Start.Line != found.Range.Start.Line {
			found.RelatedInformation = append(found.RelatedInformation, protocol.DiagnosticRelatedInformation{
				Location: protocol.Location{URI: d.uri, Range: at}, Message: "to repair it, " + brief(c) + " here",
			})
		}
	}
	return found
}

func brief(c pcg.Change) string {
	const most = 40
	for _, text := range []*string{&c.Old, &c.New} {
		if characters := []rune(strings.TrimSpace(*text)); len(characters) > most {
			*text = string(characters[:most]) + "..."
		}
	}
	return c.String()
}

// fixes offers each repair whose error or whose change is on a line of the range, and all the repairs at once.
func (t *texts) fixes(_ context.Context, d *document, params *protocol.CodeActionParams) ([]protocol.CodeAction, error) {
	r, actions := t.read(d), []protocol.CodeAction{}
	isNear := func(at protocol.Range) bool {
		return at.Start.Line <= params.Range.End.Line && at.End.Line >= params.Range.Start.Line
	}
	offer := func(action protocol.CodeAction, kind protocol.CodeActionKind, changes []pcg.Change) {
		covers := func(asked protocol.CodeActionKind) bool {
			return strings.HasPrefix(string(kind)+".", string(asked)+".")
		}
		if only := params.Context.Only; slices.ContainsFunc(only, covers) || len(only) == 0 && kind == protocol.CodeActionKindQuickFix {
			action.Kind, action.Edit = &kind, &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{d.uri: r.edits(d, changes)}}
			actions = append(actions, action)
		}
	}
	for _, repair := range r.Repairs {
		found := r.diagnosticOf(d, repair)
		if !isNear(found.Range) && !slices.ContainsFunc(repair.Changes, func(c pcg.Change) bool { return isNear(r.rangeOfChange(c)) }) {
			continue
		}
		var steps []string
		for _, c := range repair.Changes {
			if steps = append(steps, brief(c)); !isNear(r.rangeOfChange(c)) {
				steps[len(steps)-1] += fmt.Sprint(" on line ", c.Line)
			}
		}
		title := strings.Join(steps, " and ")
		offer(protocol.CodeAction{Title: strings.ToUpper(title[:1]) + title[1:], Diagnostics: []protocol.Diagnostic{found}, IsPreferred: new(!repair.Skips)},
			protocol.CodeActionKindQuickFix, repair.Changes)
	}
	all := protocol.CodeAction{Title: fmt.Sprintf("Repair all %d syntax errors", len(r.Repairs))}
	if len(actions) > 0 && len(r.Repairs) > 1 && r.err == nil {
		offer(all, protocol.CodeActionKindQuickFix, r.changes)
	}
	// An editor may run this one unasked, on saving, so it drops no run of text.
	if len(r.Repairs) > 0 && r.err == nil && !slices.ContainsFunc(r.Repairs, func(r pcg.Repair) bool { return r.Skips }) {
		offer(protocol.CodeAction{Title: "Repair the syntax errors"}, protocol.CodeActionKindSourceFixAll, r.changes)
	}
	return actions, nil
}

// edits joins the changes that meet, since editors differ on the order of those.
func (r *reading) edits(d *document, changes []pcg.Change) (edits []protocol.TextEdit) {
	hidesCR := strings.Contains(d.text, "\r\n") && !strings.Contains(r.Source, "\r\n")
	for _, c := range changes {
		if hidesCR {
			c.New = strings.ReplaceAll(c.New, "\n", "\r\n")
		}
		if at, n := r.rangeOfChange(c), len(edits); n > 0 && edits[n-1].Range.End == at.Start {
			edits[n-1].Range.End, edits[n-1].NewText = at.End, edits[n-1].NewText+c.New
		} else {
			edits = append(edits, protocol.TextEdit{Range: at, NewText: c.New})
		}
	}
	return edits
}
