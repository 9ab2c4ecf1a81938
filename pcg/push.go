package pcg

import (
	"context"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// Parser is a parse that is fed its input in pieces. It is immutable, so one state can be
// kept and continued in several ways. It holds the bytes that it was fed.
type Parser struct {
	grammar *Grammar
	prefix  *chart.Prefix
	fed     *piece
	length  int
	partial string // the start of a character
}

type piece struct {
	text   string
	before *piece
}

// Begin returns a parser that has read nothing.
func (g *Grammar) Begin(ctx context.Context) (*Parser, error) {
	return attempt(func() *Parser { return &Parser{grammar: g, prefix: g.runner().Begin(g.meter(ctx))} })
}

// Feed returns the parser after more bytes, which may end inside a character. It never waits.
// It fails at the first byte that no continuation can save; lookahead and actions are left to [Parser.Finish].
func (p *Parser) Feed(ctx context.Context, data []byte) (*Parser, error) {
	return attempt(func() *Parser {
		meter := p.grammar.meter(ctx)
		next := &Parser{grammar: p.grammar, fed: &piece{string(data), p.fed}, length: p.length + len(data)}
		budget.Check("input", next.length, meter.Input)
		meter.Allow(len(data))
		text := p.partial + next.fed.text
		whole := source.WholeCharacters([]byte(text))
		if broken := source.FirstInvalid(text[:whole]); broken >= 0 {
			whole = broken
		}
		var read int
		next.prefix, read = p.prefix.Read(meter, text[:whole])
		if next.partial = text[read:]; read < whole || read < len(text) && !next.canComplete() {
			next.reject(meter)
		}
		return next
	})
}

// canComplete reports whether the partial character can become one that may come next.
func (p *Parser) canComplete() bool {
	if utf8.FullRuneInString(p.partial) {
		return false
	}
	bound := func(from, step int) rune {
		text := []byte(p.partial)
		for !utf8.FullRune(text) {
			b := from
			for c, width := utf8.DecodeRune(append(text, byte(b))); c == unicode.ReplacementChar && width == 1 && utf8.FullRune(append(text, byte(b))); {
				b += step
				c, width = utf8.DecodeRune(append(text, byte(b)))
			}
			text = append(text, byte(b))
		}
		c, _ := utf8.DecodeRune(text)
		return c
	}
	return p.prefix.Allows(bound(0x80, 1), bound(0xBF, -1))
}

func (p *Parser) reject(meter *budget.Meter) {
	file := &source.File{Text: p.text()}
	at := file.At(p.length - len(p.partial))
	if source.FirstInvalid(p.partial) == 0 && utf8.FullRuneInString(p.partial) {
		budget.Abort(file.NotUTF8(at.Offset))
	}
	failure := p.prefix.Failure()
	if p.prefix.Complete {
		failure.ExpectEnd(at.Offset)
	}
	fault := failure.Error(explain.Text{File: file, Meter: meter, Lexed: p.grammar.start.Lexed()})
	fault.Pos = at
	budget.Abort(fault)
}

func (p *Parser) text() string {
	var pieces []string
	for at := p.fed; at != nil; at = at.before {
		pieces = append(pieces, at.text)
	}
	slices.Reverse(pieces)
	return strings.Join(pieces, "")
}

// Expected names what may come next.
func (p *Parser) Expected() []string { return p.prefix.Expected() }

// CanFinish reports whether the input may end here, lookahead and actions aside.
func (p *Parser) CanFinish() bool { return p.prefix.Complete && p.partial == "" }

// Finish returns what [Grammar.Parse] does for all the bytes that were fed.
func (p *Parser) Finish(ctx context.Context) (Term, error) { return p.grammar.Parse(ctx, p.text()) }
