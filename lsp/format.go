package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/trivium-go/trivium/internal/base/align"
	"github.com/trivium-go/trivium/pcg"
)

// format gives what fmt -w would write, but leaves it to the editor whether a text gets a final newline.
func (t *texts) format(ctx context.Context, d *document, _ *protocol.DocumentFormattingParams) ([]protocol.TextEdit, error) {
	file, err := t.grammar.OpenReader(ctx, strings.NewReader(d.text))
	if err == nil {
		file.Text, err = t.grammar.Format(ctx, file.Text, t.layout)
	}
	if e, ok := errors.AsType[*pcg.SyntaxError](err); ok {
		return nil, fmt.Errorf("a text with an error cannot be formatted: %v: %s", e.Position, e.Message)
	} else if err != nil {
		return nil, err
	}
	saved, err := file.Bytes()
	formatted := string(saved)
	if end := d.line(0).End; formatted != "" && end < len(d.text) && strings.HasSuffix(d.text, "\n") && !strings.HasSuffix(formatted, "\n") {
		formatted += d.text[end:d.starts[1]]
	}
	return changedLines(d.lines, linesOf(formatted)), err
}

// changedLines leaves the other lines alone, so that the editor keeps its cursor and its marks on them.
func changedLines(old, now *lines) []protocol.TextEdit {
	split := func(l *lines) (all []string, starts []int) {
		starts = append(slices.Clone(l.starts), len(l.text))
		for i := range l.starts {
			all = append(all, l.text[starts[i]:starts[i+1]])
		}
		return all, starts
	}
	oldLines, oldStarts := split(old)
	newLines, newStarts := split(now)
	edits, from, to := []protocol.TextEdit{}, 0, 0
	for _, same := range append(align.Common(oldLines, newLines), align.Pair{A: len(oldLines), B: len(newLines)}) {
		if text := now.text[newStarts[to]:newStarts[same.B]]; text != old.text[oldStarts[from]:oldStarts[same.A]] {
			edits = append(edits, protocol.TextEdit{Range: old.rangeOf(pcg.Span{Start: oldStarts[from], End: oldStarts[same.A]}), NewText: text})
		}
		from, to = same.A+1, same.B+1
	}
	return edits
}
