package lsp

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/pcg"
)

// complete offers what may stand in the place of the word before the cursor: literals, and if an identifier may, the document's names.
func (t *texts) complete(ctx context.Context, d *document, params *protocol.CompletionParams) ([]protocol.CompletionItem, error) {
	r, items := t.read(d), []protocol.CompletionItem{}
	cursor, typed := r.offset(params.Position), d.offset(params.Position)
	// The blank lines at the end are not in the Source.
	before := r.text[:cursor]
	if missing := d.lineOf(typed) - r.lineOf(cursor); missing > 0 {
		before += strings.Repeat("\n", missing)
	}
	start := len(strings.TrimRightFunc(before, source.InWord))
	word := before[start:]
	text := r.repairedStart(before[min(r.lead, start):start])
	if first, _ := utf8.DecodeRuneInString(word); unicode.IsDigit(first) || t.isInFreeText(ctx, r, text, start, cursor) {
		return items, nil
	}
	literals, takesName, err := t.grammar.Following(ctx, text)
	replaced := d.rangeOf(pcg.Span{Start: typed - len(word), End: typed})
	seen := map[string]bool{}
	add := func(text string, kind protocol.CompletionItemKind) {
		if !seen[text] && (word == "" || strings.ContainsFunc(text, source.InWord)) {
			seen[text], items = true, append(items, protocol.CompletionItem{
				Label: text, Kind: kind, SortText: protocol.NewOptional(fmt.Sprintf("%05d", len(items))), TextEdit: &protocol.TextEdit{Range: replaced, NewText: text},
			})
		}
	}
	for _, text := range literals {
		if strings.ContainsFunc(text, source.InWord) {
			add(text, protocol.CompletionItemKindKeyword)
		}
	}
	for _, x := range r.lexemes() {
		if takesName && x.Look == pcg.AsName && x.Start != start {
			add(r.text[x.Start:x.End], protocol.CompletionItemKindVariable)
		}
	}
	for _, text := range literals {
		add(text, protocol.CompletionItemKindOperator)
	}
	return items, err
}

// isInFreeText reports whether a word is in a string or a comment. text is what comes before it, repaired.
func (t *texts) isInFreeText(ctx context.Context, r *reading, text string, start, cursor int) bool {
	lexemes := r.lexemes()
	n := sort.Search(len(lexemes), func(i int) bool { return lexemes[i].Start >= start })
	if n == 0 {
		return false
	} else if last := lexemes[n-1]; last.Look != pcg.AsComment || start < last.End {
		return cursor < last.End && last.Look == pcg.AsString || last.Look == pcg.AsComment
	}
	// A comment's span leaves out the blanks at its end, so only the parser knows if it goes on.
	literals, takesName, _ := t.grammar.Following(ctx, text+"¬ ")
	return len(literals) > 0 || takesName
}

// repairedStart returns a start of the Source with the repairs of the errors that are in it.
func (r *reading) repairedStart(start string) string {
	var changes []pcg.Change
	for _, repair := range r.Repairs {
		if repair.Error.Offset < len(strings.TrimRight(start, source.Blanks)) {
			changes = append(changes, repair.Changes...)
		}
	}
	slices.SortStableFunc(changes, func(a, b pcg.Change) int { return a.Repaired.Start - b.Repaired.Start })
	var text strings.Builder
	done := 0
	for _, c := range changes {
		if c.Offset < len(start) && c.Offset+len(c.Old) <= len(start) {
			text.WriteString(start[done:c.Offset] + c.New)
			done = c.Offset + len(c.Old)
		}
	}
	return text.String() + start[done:]
}
