package plan

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/ir"
)

// gapCode is what the gaps of one lexicon share.
type gapCode struct {
	// blanks holds the bytes that are each a piece, and starts those that begin any piece.
	blanks, starts *[256]bool
	symbols        regular.Symbols
	// whole reads any gap. It is called, and never inlined.
	whole *ir.Rule
}

// gap emits a quick pass over blanks, and a call for the gaps that hold more.
func (s *scope) gap(it *ir.Item) {
	g := s.gaps[it.Lexicon]
	if g == nil {
		blanks, _ := regular.SymbolsOf(singlePieces(it.Lexicon.Piece))
		g = &gapCode{blanks: blanks.Bytes(), whole: s.derive(it.Rule, 0)}
		g.symbols, _ = regular.SymbolsOf(it.Rule.First)
		g.starts, g.whole.Repeat, s.gaps[it.Lexicon] = g.symbols.Bytes(), false, g
		g.whole.Clauses = []*ir.Clause{{Rule: g.whole, Items: []ir.Item{{Op: ir.Longest, Rule: it.Rule}}}}
	}
	var start int32
	if s.Watch != nil {
		start = s.slot()
		s.emit(instr{op: opMark, a: start})
	}
	pc := s.emit(instr{op: opGap, set: g.blanks, detail: &detail{symbols: g.symbols, starts: g.starts}})
	s.emit(instr{op: opCall, detail: &detail{proc: s.procFor(g.whole, nil)}})
	if s.code[pc].target = s.here(); s.Watch != nil {
		s.emit(instr{op: opReport, b: start, detail: &detail{item: it}})
	}
}

// singlePieces returns the ASCII characters of which any run is a gap, and which start no other piece.
func singlePieces(piece *ir.Rule) charset.Set {
	var single, others charset.Set
	var runs []charset.Set
	for _, c := range piece.Clauses {
		inner := c.Items[0].Rule
		run, _, isRun := regular.Compile(inner).Run()
		switch one := regular.OneCharacter(inner); {
		case !inner.Helper:
			others = others.Union(inner.First)
		case one != nil:
			single = single.Union(inner.First)
		case isRun && !run.Has(regular.High):
			runs = append(runs, inner.First)
		default:
			others = others.Union(inner.First)
		}
	}
	for _, run := range runs {
		if run.Overlaps(others) { // a run would go on over the start of the other piece
			return nil
		}
		single = single.Union(run)
	}
	return single.Minus(others).Minus(charset.NonASCII)
}

// lexemeTest is what can be told of a lexeme without reading it.
type lexemeTest struct {
	// text is that of a literal, and unless the lookahead that would turn the lexeme down. Either may be missing.
	text   string
	unless *regular.DFA
}

// byLexeme returns the outcome for alternatives that start with one character. Each is kept only if one of its first lexemes passes its test.
func (d *decider) byLexeme(threads []thread, example string) int32 {
	var o outcome
	var firsts [][]*ir.Lexeme
	live := alternativesOf(threads)
	for _, alternative := range live {
		var lexemes []*ir.Lexeme
		for _, t := range threads {
			if t.alternative == alternative && t.pc == free && t.unless != 0 {
				lexemes = append(lexemes, d.code[t.unless].item.Rule.Lexeme)
			} else if t.alternative == alternative {
				lexemes = append(lexemes, nil)
			}
		}
		o.left, o.tests, firsts = append(o.left, d.alternatives[alternative]), append(o.tests, d.testsOf(lexemes)), append(firsts, lexemes)
	}
	for i, alternative := range live {
		for _, a := range firsts[i] {
			for _, b := range slices.Concat(firsts[i+1:]...) {
				if d.doubt == nil && !d.blocks[alternative] && !a.Excludes(b) {
					if a != nil && a.Text != "" {
						example = a.Text
					}
					d.doubt = &example
				}
			}
		}
	}
	d.outcomes = append(d.outcomes, o)
	return ^int32(len(d.outcomes) - 1)
}

// testsOf returns nil if one of the lexemes has no test.
func (c *compiler) testsOf(lexemes []*ir.Lexeme) (tests []lexemeTest) {
	for _, lexeme := range lexemes {
		var test lexemeTest
		if lexeme != nil && lexeme.Unless != nil {
			test.unless = c.dfa(lexeme.Unless)
		}
		if lexeme != nil && (!lexeme.Fold || regular.IsASCII(lexeme.Text)) {
			test.text = lexeme.Text
		}
		if test == (lexemeTest{}) {
			return nil
		} else if !slices.Contains(tests, test) {
			tests = append(tests, test)
		}
	}
	return tests
}

// viable returns the alternatives of an outcome that pass their tests.
func (m *Machine) viable(o *outcome) []int32 {
	if o.tests == nil {
		return o.left
	}
	var left []int32
	for i, tests := range o.tests {
		if tests != nil && !slices.ContainsFunc(tests, m.passes) {
			continue
		}
		if left == nil {
			left = o.left[i : i+1 : i+1]
		} else {
			left = append(left, o.left[i])
		}
	}
	return left
}

// passes is true where text that has not yet been read could decide.
func (m *Machine) passes(test lexemeTest) bool {
	rest, more := m.text[m.pos:], m.reader != nil || m.hidden
	if len(rest) < len(test.text) {
		return more
	} else if front := rest[:len(test.text)]; front != test.text && !strings.EqualFold(front, test.text) {
		return false
	} else if test.unless == nil {
		return true
	}
	end, stopped := test.unless.Longest(m.text, m.pos)
	return end < 0 || more && stopped == len(m.text)
}

// tight returns a rule that has the longest match of r and no other, or nil. It moves the longest match inwards,
// to the one item of each clause that can end in several places. So $s:([a-z] [a-z0-9]*) becomes a scan.
func (w *rewriter) tight(r *ir.Rule) *ir.Rule {
	if made, known := w.tights[r]; known || r.Lexicon == nil || r.Repeat || r.LeftCycle != nil || r.Operators != nil {
		return made
	}
	w.tights[r] = nil
	made := *r
	made.Clauses, made.More = nil, nil
	var first charset.Set
	for _, c := range r.Clauses {
		shape, tight := analyse.Sequence(c.Items), *c
		if c.Blocks || shape.First.Overlaps(first) || shape.Nullable && len(r.Clauses) > 1 {
			return nil
		}
		if first, tight.Rule = first.Union(shape.First), &made; len(shape.More) > 0 {
			if tight.Items = tightened(c); tight.Items == nil {
				return nil
			}
		}
		made.Clauses = append(made.Clauses, &tight)
	}
	w.tights[r] = &made
	return &made
}

func tightened(c *ir.Clause) []ir.Item {
	items := slices.Clone(c.Items)
	last, before := &items[len(items)-1], items[:len(items)-1]
	switch {
	case len(analyse.Sequence(before).More) > 0:
		return nil
	case last.Op == ir.Call:
		last.Op = ir.Longest
	case last.Op == ir.Capture && last.Rule.Arity == 0 && new(scope).uses(last.Term, before) == 0:
		longest := &ir.Rule{Name: last.Rule.Name, Helper: true, Lexicon: last.Rule.Lexicon, Facts: last.Rule.Facts}
		longest.More, longest.Cycle, longest.LeftCycle = nil, nil, nil
		longest.Clauses = []*ir.Clause{{Rule: longest, Items: []ir.Item{{Op: ir.Longest, Rule: last.Rule, Owner: last.Owner}}}}
		last.Rule = longest
	default:
		return nil
	}
	return items
}
