package lsp

import (
	"context"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/trivium-go/trivium/pcg"
)

// colours holds the protocol's name for each kind of lexeme. The legend leaves out the first, which has none.
var colours = []string{
	pcg.AsKeyword: "keyword", pcg.AsSign: "operator", pcg.AsName: "variable",
	pcg.AsString: "string", pcg.AsNumber: "number", pcg.AsComment: "comment",
}

// colour cuts a lexeme at its line ends, since not every editor takes one of several lines.
func (t *texts) colour(_ context.Context, d *document, _ *protocol.SemanticTokensParams) (*protocol.SemanticTokens, error) {
	r, data, last, done := t.read(d), []uint32{}, protocol.Position{}, 0
	for _, x := range r.lexemes() {
		for n := r.lineOf(x.Start); x.Look != pcg.AsOther && n <= r.lineOf(x.End-1); n++ {
			line := r.line(n)
			piece := pcg.Span{Start: max(x.Start, line.Start, done), End: min(x.End, line.End)}
			if piece.Start >= piece.End {
				continue
			}
			at := r.rangeOf(piece)
			if at.Start.Line > last.Line {
				last.Character = 0
			}
			data = append(data, at.Start.Line-last.Line, at.Start.Character-last.Character, at.End.Character-at.Start.Character, uint32(x.Look-1), 0)
			last, done = at.Start, piece.End
		}
	}
	return &protocol.SemanticTokens{Data: data}, nil
}

// folds gives the longest phrase that starts on each line, and each run of lines that hold only comments.
func (t *texts) folds(_ context.Context, d *document, _ *protocol.FoldingRangeParams) ([]protocol.FoldingRange, error) {
	r, lastOf, folds := t.read(d), map[int]int{}, []protocol.FoldingRange{}
	for _, p := range r.phrases() {
		first, last := r.lineOf(p.Start), r.lineOf(p.End-1)
		if last == first {
			continue
		}
		if own := r.text[r.line(last).Start+r.indent(last) : p.End]; r.indent(last) <= r.indent(first) && (r.indent(r.nextLine(first)) > r.indent(first) || strings.Trim(own, closers) == "") {
			// The line of a closer stays in view.
			last--
		}
		lastOf[first] = max(lastOf[first], last)
	}
	for first, last := range lastOf {
		if last > first {
			folds = append(folds, protocol.FoldingRange{StartLine: uint32(first), EndLine: uint32(last)})
		}
	}
	var run *protocol.FoldingRange
	for _, x := range r.lexemes() {
		first, last := r.lineOf(x.Start), uint32(r.lineOf(x.End-1))
		switch {
		case x.Look != pcg.AsComment || x.Start > r.line(first).Start+r.indent(first):
			run = nil
		case run != nil && int(run.EndLine)+1 == first:
			run.EndLine = last
		default:
			folds = append(folds, protocol.FoldingRange{StartLine: uint32(first), EndLine: last, Kind: protocol.FoldingRangeKindComment})
			run = &folds[len(folds)-1]
		}
	}
	folds = slices.DeleteFunc(folds, func(f protocol.FoldingRange) bool { return f.StartLine == f.EndLine })
	slices.SortFunc(folds, func(a, b protocol.FoldingRange) int { return int(a.StartLine) - int(b.StartLine) })
	return folds, nil
}

func (l *lines) indent(number int) int {
	line := l.line(number)
	return line.End - line.Start - len(strings.TrimLeft(l.text[line.Start:line.End], " \t"))
}

// nextLine passes over blank ones.
func (l *lines) nextLine(number int) int {
	for number++; number < len(l.starts)-1 && l.line(number).Start+l.indent(number) == l.line(number).End; {
		number++
	}
	return number
}

const openers, closers = "([{", ")]}"

// bracketsAround returns each pair of brackets around a span, and what it holds. A list has no text of its own, so it is no phrase.
func (r *reading) bracketsAround(inner pcg.Span) (spans []pcg.Span) {
	var open []int
	lexemes := r.lexemes()
	for i, x := range lexemes {
		switch text, top := r.text[x.Start:x.End], len(open)-1; {
		case x.Look != pcg.AsSign || len(text) > 1:
		case strings.Contains(openers, text):
			open = append(open, i)
		case top >= 0 && strings.Index(closers, text) == strings.IndexByte(openers, r.text[lexemes[open[top]].Start]):
			if first := open[top]; lexemes[first].Start <= inner.Start && inner.End <= x.End {
				spans = append(spans, pcg.Span{Start: lexemes[first].Start, End: x.End}, pcg.Span{Start: lexemes[first+1].Start, End: lexemes[i-1].End})
			}
			open = open[:top]
		}
	}
	return spans
}

func (t *texts) selections(_ context.Context, d *document, params *protocol.SelectionRangeParams) ([]protocol.SelectionRange, error) {
	r, all := t.read(d), []protocol.SelectionRange{}
	for _, p := range params.Positions {
		offset := r.offset(p)
		spans := []pcg.Span{{End: len(r.text)}}
		for _, s := range r.phrases() {
			if s.Start <= offset && offset <= s.End {
				spans = append(spans, s)
			}
		}
		// Between two lexemes, the one that starts there counts.
		inner := pcg.Span{Start: offset, End: offset}
		for _, x := range r.lexemes() {
			if x.Start <= offset && offset <= x.End {
				inner = x.Span
			}
		}
		spans = append(append(spans, r.bracketsAround(inner)...), inner)
		slices.SortStableFunc(spans, func(a, b pcg.Span) int { return b.End - b.Start - (a.End - a.Start) })
		var chain *protocol.SelectionRange
		outer := pcg.Span{Start: -1, End: len(r.text)}
		for _, s := range spans {
			if s != outer && s.Start >= outer.Start && s.End <= outer.End && s.Start <= inner.Start && s.End >= inner.End {
				chain, outer = &protocol.SelectionRange{Range: r.rangeOf(s), Parent: chain}, s
			}
		}
		all = append(all, *chain)
	}
	return all, nil
}
