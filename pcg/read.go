package pcg

import (
	"context"
	"io"
	"os"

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

// read starts the parse of a file, which also decides how it ends.
func (g *Grammar) read(ctx context.Context, name string, r io.Reader) *engine.Parse {
	meter, rule := g.meter(ctx), g.runner().Rule
	file := &source.File{Name: name, Text: input.ReadAll(meter, g.lines(r), input.Size(r))}
	if g.opts.Raw || rule.Tokens {
		return g.runner().Parse(meter, file)
	}
	body := len(input.Trimmed(file.Text))
	switch own := file.Text[body:]; {
	case !rule.Last.Has('\n') && !rule.Last.Has('\r'):
		return g.runner().ParseEnding(meter, file, body, "")
	case rule.NamesCR:
		return g.runner().ParseEnding(meter, file, body, own, "", "\r\n", "\n")
	default:
		return g.runner().ParseEnding(meter, file, body, "", "\n", own)
	}
}

// ReadText reads a file as people save them, and returns the text that the grammar should see.
//
// It decodes as [Grammar.Reader] does. CRLF becomes LF, unless the grammar names a carriage
// return. Blank lines at the end go, and the last line gets a newline only if the grammar
// needs one, which may take a parse to find out. [Options].Raw leaves all line ends alone.
// A file that is larger than [Limits].Input is refused unread.
func (g *Grammar) ReadText(ctx context.Context, r io.Reader) (string, error) {
	return attempt(func() string {
		p := g.read(ctx, "", r)
		if p.Undecided() {
			_ = budget.Catch(func() { p.First() }) // the caller's own parse will meet the error
		}
		return p.File().Text
	})
}

// ReadAndParse is [Grammar.ReadText] and [Grammar.Parse] in one parse. It gives the text even if that has no term.
func (g *Grammar) ReadAndParse(ctx context.Context, r io.Reader) (text string, t Term, err error) {
	p, err := attempt(func() *engine.Parse { return g.read(ctx, "", r) })
	if err != nil {
		return "", Term{}, err
	}
	t, err = attempt(func() Term { return Term(p.Only()) })
	return p.File().Text, t, err
}

// ParseReader is [Grammar.Parse] for the text that [Grammar.ReadText] gives.
func (g *Grammar) ParseReader(ctx context.Context, r io.Reader) (Term, error) {
	return attempt(func() Term { return Term(g.read(ctx, "", r).Only()) })
}

// ParseFile is [Grammar.ParseReader] for a file, whose name goes in any error.
func (g *Grammar) ParseFile(ctx context.Context, name string) (Term, error) {
	return withFile(name, func(r io.Reader) Term { return Term(g.read(ctx, name, r).Only()) })
}

func withFile[T any](name string, use func(io.Reader) T) (none T, err error) {
	file, err := os.Open(name)
	if err != nil {
		return none, err
	}
	defer func() { _ = file.Close() }()
	return attempt(func() T { return use(file) })
}
