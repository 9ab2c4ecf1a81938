package pattern

import (
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/outline"
)

// maxTrials bounds the choices of stand-ins that are read in full.
const maxTrials = 300

// reader searches for stand-ins with which some of its rules read a pattern.
type reader struct {
	meter   *budget.Meter
	grammar Grammar
	rules   []*ir.Rule
	// reach is the furthest offset of the pattern that some rule has come to, and stuck the first prefix that ends there.
	reach int
	stuck *chart.Prefix
}

// partial is a pattern up to one of its holes, with stand-ins for those before it.
type partial struct {
	text   string
	holes  []hole
	prefix *chart.Prefix
	// tried is how many stand-ins the next hole has been offered.
	tried int
}

// read returns the readings of the first choice of stand-ins that has any, or stops the run. It prefers those that some holes have.
func (r reader) read(w written, known []hole, complaint string) []*reading {
	start := &partial{text: w.pieces[0].text, prefix: r.follow(r.grammar.Begin(r.meter, r.rules), w.pieces[0])}
	offers := map[int][]string{}
	// A prefix leaves guards aside, so a wrong stand-in may show only at the end. Each round
	// allows one more step down the lists of those that fit, in all the holes together.
	for round, trials := []*partial{start}, 0; start.prefix != nil && len(round) > 0 && trials < maxTrials; {
		var next []*partial
		for ; len(round) > 0 && trials < maxTrials; round = round[1:] {
			p := round[0]
			for p != nil && len(p.holes) < len(w.holes) {
				h := w.holes[len(p.holes)]
				if offers[h.variable] == nil {
					offers[h.variable] = r.offers(h)
				}
				longer := r.extend(p, h, slices.Concat(standInOf(h.variable, slices.Concat(known, p.holes)), offers[h.variable]), w.pieces[len(p.holes)+1])
				if longer != nil {
					next = append(next, p)
				}
				p = longer
			}
			if trials++; p == nil {
				continue
			} else if readings := r.readings(p); readings != nil {
				return readings
			}
		}
		round = next
	}
	const fewEnough = 4
	at, expected := w.file.At(r.reach), ""
	if next := r.stuck.Expected(); len(next) > 0 && len(next) <= fewEnough {
		expected = ", expected " + source.Either(next)
	}
	at.Refuse("%s: unexpected %s%s", complaint, at.Found(), expected)
	return nil
}

func standInOf(variable int, holes []hole) []string {
	if i := slices.IndexFunc(holes, func(h hole) bool { return h.variable == variable }); i >= 0 {
		return []string{holes[i].standIn}
	}
	return nil
}

// offers returns the stand-ins for a variable. After the first come two that are whole texts of
// the grammar, as a statement is. Those have passed their guards, which a prefix cannot tell.
// A run gets those first, so that in  { $_... listen 80; }  it is not the first words of that statement.
func (r *reader) offers(h hole) []string {
	texts, front := standIns(r.grammar.Rules(), h.variable), 1
	if h.isRun {
		front = 0
	}
	for i, end := front, front+2; i < len(texts) && front < end; i++ {
		if text := texts[i]; r.isWhole(text) {
			texts, front = slices.Insert(slices.Delete(texts, i, i+1), front, text), front+1
		}
	}
	return texts
}

func (r *reader) isWhole(text string) bool {
	o := r.grammar.Outline(r.meter, r.grammar.Rules()[0], text)
	return o != nil && len(o.Root.Parts()) > 0
}

// extend returns a partial text with the next of the offers that fits a hole and the piece after it, or nil.
func (r *reader) extend(p *partial, h hole, offers []string, after piece) *partial {
	for p.tried < len(offers) {
		h.standIn, p.tried = offers[p.tried], p.tried+1
		if prefix, length := p.prefix.Read(r.meter, h.standIn); length < len(h.standIn) {
			continue
		} else if prefix = r.follow(prefix, after); prefix != nil {
			h.span = outline.Span{Start: len(p.text), End: len(p.text) + len(h.standIn)}
			return &partial{text: p.text + h.standIn + after.text, holes: append(slices.Clip(p.holes), h), prefix: prefix}
		}
	}
	return nil
}

// follow returns nil if no rule can read a piece.
func (r *reader) follow(prefix *chart.Prefix, p piece) *chart.Prefix {
	prefix, length := prefix.Read(r.meter, p.text)
	if r.stuck == nil || p.offset+length > r.reach {
		r.reach, r.stuck = p.offset+length, prefix
	}
	if length < len(p.text) {
		return nil
	}
	return prefix
}

// readings also tries a newline after the text, for a rule that reads a whole line.
func (r *reader) readings(p *partial) (readings []*reading) {
	var fault *hole
	first, _ := utf8.DecodeRuneInString(p.text)
	for _, rule := range r.rules {
		if !rule.First.Has(first) {
			continue
		}
		o := r.grammar.Outline(r.meter, rule, p.text)
		if o == nil && rule.Last.Has('\n') {
			o = r.grammar.Outline(r.meter, rule, p.text+"\n")
		}
		if o == nil {
			continue
		}
		if made, inWord := newReading(rule, o, p.holes); made != nil {
			readings = append(readings, made)
		} else if inWord != nil {
			fault = inWord
		}
	}
	if readings == nil && fault != nil {
		fault.pos.Refuse("a variable cannot stand for a piece of a word; let it stand for the whole, and take that apart with goals")
	}
	return readings
}
