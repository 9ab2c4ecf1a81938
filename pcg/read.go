package pcg

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/trivium-go/trivium/internal/budget"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/input"
	"github.com/trivium-go/trivium/internal/source"
)

// Reader returns r as UTF-8 without a byte-order mark. It knows UTF-16 with a mark or
// without, and applies [Options].Encoding. Line ends stay as they are.
func (g *Grammar) Reader(r io.Reader) io.Reader {
	if g.opts.Encoding != nil {
		r = g.opts.Encoding(r)
	}
	return input.Decode(r, !g.opts.Raw)
}

func (g *Grammar) lines(r io.Reader) io.Reader {
	if r = g.Reader(r); g.opts.Raw || g.runner().Rule.NamesCR {
		return r
	}
	return input.Lines(r)
}

// stream cannot try several endings, so it goes by the characters that a text can end in.
func (g *Grammar) stream(r io.Reader) io.Reader {
	switch last := g.runner().Rule.Last; {
	case g.opts.Raw, g.runner().Rule.NamesCR && last.Has('\n'):
		return g.lines(r)
	case !last.Has('\n'):
		return input.End(g.lines(r), input.NoNewline)
	case last.Len() == 1:
		return input.End(g.lines(r), input.Newline)
	}
	return input.End(g.lines(r), input.MaybeNewline)
}

// endings returns the texts that a file may stand for, in the order in which to try them.
func (g *Grammar) endings(ctx context.Context, r io.Reader) []string {
	text, rule := engine.ReadAll(g.meter(ctx), g.lines(r)), g.runner().Rule
	trimmed := input.Trimmed(text)
	switch {
	case g.opts.Raw || rule.Tokens:
		return []string{text}
	case !rule.Last.Has('\n') && !rule.Last.Has('\r'):
		return []string{trimmed}
	case rule.NamesCR:
		return []string{text, trimmed, trimmed + "\r\n", trimmed + "\n"}
	}
	return []string{trimmed, trimmed + "\n", text}
}

// firstAccepted returns the first text that f does not reject, or else the one that it read furthest into.
func firstAccepted(texts []string, f func(text string)) (string, error) {
	var best *source.Error
	var bestText string
	for i, text := range texts {
		if slices.Contains(texts[:i], text) {
			continue
		}
		err := budget.Catch(func() { f(text) })
		rejected, ok := errors.AsType[*source.Error](err)
		if !ok || rejected.InGrammar || rejected.Pos.Offset < len(input.Trimmed(text)) {
			return text, err
		}
		if best == nil || i == 1 && len(text) < len(bestText) {
			best, bestText = rejected, text
		}
	}
	return bestText, best
}

// ReadText reads a file as people save them, and returns the text that the grammar should see.
//
// It decodes as [Grammar.Reader] does. CRLF becomes LF, unless the grammar names a carriage
// return. Blank lines at the end go, and the last line gets a newline only if the grammar
// needs one. [Options].Raw leaves all line ends alone.
func (g *Grammar) ReadText(ctx context.Context, r io.Reader) (string, error) {
	return attempt(func() string {
		texts := g.endings(ctx, r)
		if len(texts) == 1 {
			return texts[0]
		}
		text, _ := firstAccepted(texts, func(text string) { g.parse(ctx, text).First() }) // the caller's own parse will meet the error
		return text
	})
}

// ParseReader is [Grammar.Parse] for the text that [Grammar.ReadText] gives.
func (g *Grammar) ParseReader(ctx context.Context, r io.Reader) (Term, error) {
	return parseNamed(ctx, g, "", r, g.parseOnly)
}

// ParseFile is [Grammar.ParseReader] for a file, whose name goes in any error.
func (g *Grammar) ParseFile(ctx context.Context, name string) (Term, error) {
	return parseFile(ctx, g, name, g.parseOnly)
}

func parseFile[T any](ctx context.Context, g *Grammar, name string, parse func(context.Context, *source.File) T) (none T, err error) {
	file, err := os.Open(name)
	if err != nil {
		return none, err
	}
	defer func() { _ = file.Close() }()
	return parseNamed(ctx, g, name, file, parse)
}

func parseNamed[T any](ctx context.Context, g *Grammar, name string, r io.Reader, parse func(context.Context, *source.File) T) (T, error) {
	return attempt(func() (result T) {
		if _, err := firstAccepted(g.endings(ctx, r), func(text string) { result = parse(ctx, &source.File{Name: name, Text: text}) }); err != nil {
			budget.Abort(err)
		}
		return result
	})
}
