package json

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

// CheckError is a [types.Mismatch] with its place in the text.
type CheckError struct {
	pcg.Position
	Mismatch *types.Mismatch
	// Excerpt is the line and, under it, a caret.
	Excerpt string
}

func (e *CheckError) Error() string {
	return e.String() + ": " + e.Mismatch.Error() + "\n" + e.Excerpt
}

// Unwrap returns the mismatch.
func (e *CheckError) Unwrap() error { return e.Mismatch }

// prefix is what stands before the names of JSON's rules in g.
func prefix(g *pcg.Grammar) string {
	for _, name := range g.Rules() {
		if before, ok := strings.CutSuffix(name, "key-type"); ok && (before == "" || strings.HasSuffix(before, "json.")) {
			return before
		}
	}
	return ""
}

// Check parses a text with g, which is [Grammar] with any extensions, and checks the value
// against a type or a schema. A value that does not belong is a [CheckError].
func Check(ctx context.Context, g *pcg.Grammar, text string, domain pcg.Domain) error {
	value, err := g.Parse(ctx, text)
	if err != nil {
		return err
	}
	err = domain.Check(value)
	mismatch, ok := errors.AsType[*types.Mismatch](err)
	if !ok {
		return err
	}
	values, _ := g.Matches(ctx, text, prefix(g)+"value") // without them the place is the start of the text
	offset := locate(values, mismatch.Path)
	return &CheckError{pcg.PositionAt(text, offset), mismatch, (&source.File{Text: text}).At(offset).Excerpt()}
}

// locate follows a path through the matches of values, in which each comes after those inside it.
func locate(values []pcg.Match, path []int) int {
	type node struct {
		pcg.Span
		inside []node
	}
	var open []node
	for _, m := range values {
		first := len(open)
		for first > 0 && open[first-1].Start >= m.Start {
			first--
		}
		if first == len(open) || open[first].Span != m.Span {
			open = append(open[:first], node{m.Span, slices.Clone(open[first:])})
		}
	}
	offset := 0
	for _, index := range append([]int{0}, path...) {
		if index >= len(open) {
			break
		}
		offset, open = open[index].Start, open[index].inside
	}
	return offset
}
