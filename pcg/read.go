package pcg

import (
	"context"
	"errors"
	"io"
	"iter"
	"math/big"
	"os"
	"sync/atomic"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/input"
	"github.com/trivium-go/trivium/internal/engine"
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
	case g.opts.Raw, g.runner().Rule.Lexed(), g.runner().Rule.NamesCR && last.Has('\n'):
		return g.lines(r)
	case !last.Has('\n'):
		return input.End(g.lines(r), input.NoNewline)
	case last.Len() == 1:
		return input.End(g.lines(r), input.Newline)
	}
	return input.End(g.lines(r), input.MaybeNewline)
}

// endings reads a file, and returns the ways in which the grammar may take it to end.
func (g *Grammar) endings(meter *budget.Meter, r io.Reader) engine.Endings {
	text, rule := input.ReadAll(meter, g.lines(r), input.Size(r)), g.runner().Rule
	body := len(input.Trimmed(text))
	switch own := text[body:]; {
	case g.opts.Raw || rule.Tokens:
		return engine.NewEndings(text, body, own)
	case rule.Lexed() && !rule.NamesCR: // its tokens are those of the file as it is, if that has a term
		return engine.NewEndings(text, body, own, "", "\n")
	case !rule.Last.Has('\n') && !rule.Last.Has('\r'):
		return engine.NewEndings(text, body, "")
	case rule.NamesCR:
		return engine.NewEndings(text, body, own, "", "\r\n", "\n")
	default:
		return engine.NewEndings(text, body, "", "\n", own)
	}
}

// read starts the parse of a file, which also decides how it ends.
func (g *Grammar) read(ctx context.Context, name string, r io.Reader) *engine.Parse {
	meter := g.meter(ctx)
	return g.runner().ParseEnding(meter, name, g.endings(meter, r))
}

// settle gives the parse of a file to use. It returns the text that was parsed, even with an error.
func (g *Grammar) settle(meter *budget.Meter, endings engine.Endings, use func(*engine.Parse) engine.Term) (text string, t Term, err error) {
	text = endings.Preferred()
	err = budget.Catch(func() {
		p := g.runner().ParseEnding(meter, "", endings)
		defer func() { text = p.File().Text }()
		t = Term(use(p))
	})
	return text, t, err
}

// ReadText reads a file as people save them, and returns the text that the grammar should see.
//
// It decodes as [Grammar.Reader] does. CRLF becomes LF, unless the grammar names a carriage
// return. Blank lines at the end go, and the last line gets a newline only if the grammar
// needs one, which may take a parse to find out. [Options].Raw leaves all line ends alone.
// A file that is larger than [Limits].Input is refused unread.
func (g *Grammar) ReadText(ctx context.Context, r io.Reader) (string, error) {
	return attempt(func() string {
		meter := g.meter(ctx)
		endings := g.endings(meter, r)
		if !endings.Undecided() {
			return endings.Preferred()
		}
		text, _, _ := g.settle(meter, endings, (*engine.Parse).First) // the caller's own parse will meet the error
		return text
	})
}

// ReadAndParse is [Grammar.ReadText] and [Grammar.Parse] in one parse. It gives the text even if that has no term.
func (g *Grammar) ReadAndParse(ctx context.Context, r io.Reader) (text string, t Term, err error) {
	t, err = attempt(func() Term {
		meter := g.meter(ctx)
		if text, t, err = g.settle(meter, g.endings(meter, r), (*engine.Parse).Only); err != nil {
			budget.Abort(err)
		}
		return t
	})
	return text, t, err
}

// ReadAndParseAll is [Grammar.ReadText] and [Grammar.ParseAll] in one parse. It finds the first term at once, and
// returns the error if there is none. It gives the text even then.
func (g *Grammar) ReadAndParseAll(ctx context.Context, r io.Reader) (text string, terms iter.Seq2[Term, error], err error) {
	var unused atomic.Pointer[engine.Parse]
	terms, err = attempt(func() iter.Seq2[Term, error] {
		meter := g.meter(ctx)
		if text, _, err = g.settle(meter, g.endings(meter, r), func(p *engine.Parse) engine.Term {
			unused.Store(p)
			return peek(p)
		}); err != nil {
			budget.Abort(err)
		}
		return sequence(func() func() (Term, bool) {
			p := unused.Swap(nil)
			if p == nil {
				p = g.parse(ctx, text)
			}
			return func() (Term, bool) {
				t, ok := p.Next()
				return Term(t), ok
			}
		})
	})
	return text, terms, err
}

// ReadAndCount is [Grammar.ReadText] and [Grammar.Count] in one parse. It gives the text even if that has no term.
func (g *Grammar) ReadAndCount(ctx context.Context, r io.Reader) (text string, count *big.Int, err error) {
	count, err = attempt(func() *big.Int {
		meter, counting := g.meter(ctx), false
		text, _, err = g.settle(meter, g.endings(meter, r), func(p *engine.Parse) engine.Term {
			if p.Undecided() {
				peek(p)
			}
			counting = true
			count = p.Count()
			return engine.Term{}
		})
		if _, limited := errors.AsType[*budget.Exceeded](err); limited && !counting { // counting needs no term
			return g.parse(ctx, text).Count()
		} else if err != nil {
			budget.Abort(err)
		}
		return count
	})
	return text, count, err
}

// peek finds the first term of a parse, which decides the ending, and leaves it to be given again.
func peek(p *engine.Parse) engine.Term {
	first, next := p.First(), p.Next
	p.Next = func() (engine.Term, bool) {
		p.Next = next
		return first, true
	}
	return first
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
