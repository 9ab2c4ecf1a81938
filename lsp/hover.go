package lsp

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"go.lsp.dev/protocol"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/pcg"
)

// hover shows some texts of a rule, and then its first clauses.
func (g *grammars) hover(ctx context.Context, d *document, params *protocol.HoverParams) (*protocol.Hover, error) {
	const mostClauses = 8
	s := g.subjectAt(ctx, d, params.Position)
	if s == nil || s.role != syntax.Head || s.symbol.file == nil {
		return nil, nil
	}
	var parts, clauses []string
	if grammar := g.load(d); grammar.err == nil {
		if texts := samples(ctx, grammar.Grammar, s.mention.Name); len(texts) > 0 {
			parts = append(parts, "Texts of this rule:", fenced("text", texts))
		}
	}
	all := s.definitions(s.symbol)
	for _, o := range all[:min(len(all), mostClauses)] {
		if o.Statement.Body != nil || o.Statement.Kind == syntax.Fact {
			clauses = append(clauses, o.Statement.String())
		}
	}
	if more := len(all) - mostClauses; more > 0 {
		clauses = append(clauses, fmt.Sprintf("# and %d more", more))
	}
	text := strings.Join(append(parts, fenced("pcg", clauses)), "\n\n")
	return &protocol.Hover{Contents: &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: text}, Range: new(s.own.rangeOf(s.mention.span()))}, nil
}

// samples returns a few different texts, the shortest first. It gives none for a relation, or for a rule that takes parameters.
func samples(ctx context.Context, g *pcg.Grammar, name string) (texts []string) {
	const most, tries, patience = 5, 16, time.Second
	rule, err := g.Rule(name)
	if err != nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for _, size := range []int{32, 256} {
		generator := rule.Generator(pcg.GenerateOptions{MaxSize: size})
		for k := uint64(0); k < tries && len(texts) < most; k++ {
			sample, err := generator.At(ctx, k)
			if err != nil {
				break
			}
			if text := shown(ctx, rule, sample); !slices.Contains(texts, text) {
				texts = append(texts, text)
			}
		}
		if len(texts) > 0 {
			break
		}
	}
	slices.SortStableFunc(texts, func(a, b string) int { return len(a) - len(b) })
	return texts
}

// shown returns a sample on one line: as it is printed if that is one, and else in quotes.
func shown(ctx context.Context, g *pcg.Grammar, sample pcg.Sample) string {
	text := sample.Text
	if printed, err := g.Print(ctx, sample.Term, pcg.PrintOptions{}); err == nil && g.Skips() && !strings.Contains(strings.TrimSpace(printed), "\n") {
		text = strings.TrimRight(printed, "\n")
	}
	if strings.TrimSpace(text) != text || text == "" || source.Visible(text) != text || strings.ContainsAny(text, "\n\t") {
		return source.Quoted(text)
	}
	return text
}

// fenced returns lines as a block of Markdown that none of them can close.
func fenced(language string, lines []string) string {
	text, fence := strings.Join(lines, "\n"), "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence + language + "\n" + text + "\n" + fence
}
