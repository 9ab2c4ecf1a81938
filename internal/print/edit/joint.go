package edit

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/outline"
)

// joint is the text between two parts: its tokens, and a gap before, between and after those.
//
// A comment in it may be a part's own. The part before it has those on the rest of its line, and the part after
// it those on the lines directly above it and at the start of its own. All others stay where the joint does:
//
//	a, // a's
//	// the joint's
//
//	// b's
//	b
type joint struct {
	tokens []string
	gaps   []gap
}

// gap is comments, and the white space after the last of them.
type gap struct {
	comments []comment
	space    string
}

type comment struct {
	before, text         string
	startsLine, endsLine bool
	offset               int
}

func readJoint(o *outline.Outline, s span) (j joint) {
	at := s.Start
	for token := range tokensIn(o, s) {
		j.gaps, j.tokens = append(j.gaps, readGap(o, span{Start: at, End: token.Start})), append(j.tokens, o.Text[token.Start:token.End])
		at = token.End
	}
	j.gaps = append(j.gaps, readGap(o, span{Start: at, End: s.End}))
	return j
}

// readGap is for a span that holds no token.
func readGap(o *outline.Outline, s span) (g gap) {
	at := s.Start
	for _, c := range o.CommentsIn(s) {
		end := min(c.End, s.End)
		rest := strings.TrimLeft(o.Text[end:], " \t")
		g.comments = append(g.comments, comment{o.Text[at:c.Start], o.Text[c.Start:end], startsLine(o.Text, c.Start), rest == "" || rest[0] == '\n' || rest[0] == '\r', c.Start})
		at = end
	}
	g.space = o.Text[min(at, s.End):s.End]
	return g
}

// tokensIn yields each word of a span, and each other character, but for white space and comments.
func tokensIn(o *outline.Outline, s span) iter.Seq[span] {
	return func(yield func(span) bool) {
		if s.End <= s.Start {
			return
		}
		comments := o.CommentsIn(s)
		for at := s.Start; at < s.End; {
			limit := s.End
			if len(comments) > 0 {
				limit = comments[0].Start
			}
			switch {
			case at == limit:
				at, comments = comments[0].End, comments[1:]
			case source.IsBlank(o.Text[at]):
				at++
			default:
				token := span{Start: at, End: at + tokenLength(o.Text[at:limit])}
				if at = token.End; !yield(token) {
					return
				}
			}
		}
	}
}

func tokenLength(text string) int {
	_, one := utf8.DecodeRuneInString(text)
	return max(len(text)-len(strings.TrimLeftFunc(text, source.InWord)), one)
}

// isSeparator holds for the marks that a comment on an item comes after.
func isSeparator(token string) bool { return token == "," || token == ";" }

func (j joint) last() *gap { return &j.gaps[len(j.gaps)-1] }

func (j joint) clone() joint {
	j.gaps = slices.Clone(j.gaps)
	return j
}

// plain returns the joint without its comments, and without their lines.
func (j joint) plain() joint {
	j = j.clone()
	for i := range j.gaps {
		if g := &j.gaps[i]; len(g.comments) > 0 {
			if lines, _ := lastLine(g.comments[0].before); lines != "" {
				_, indent := lastLine(g.space)
				g.space = lines + indent
			}
			g.comments = nil
		}
	}
	return j
}

// weight says how much would be lost with a joint: its comments, and then its line breaks.
func (j joint) weight() (weight int) {
	const perComment = 1 << 10
	for _, g := range j.gaps {
		weight += perComment*len(g.comments) + newlines(g.space)
	}
	return weight
}

func (g *gap) isEmpty() bool { return len(g.comments) == 0 && g.space == "" }

func (g *gap) breaks() bool {
	return breaks(g.space) || slices.ContainsFunc(g.comments, func(c comment) bool { return breaks(c.before) })
}

// spaceAfter returns the white space after comment i.
func (g *gap) spaceAfter(i int) string {
	if i+1 < len(g.comments) {
		return g.comments[i+1].before
	}
	return g.space
}

// takeTrail removes the comments of the part before the joint.
func (j joint) takeTrail() (trail []comment) {
	for i := range j.gaps[:min(2, len(j.gaps))] {
		g, n := &j.gaps[i], 0
		for n < len(g.comments) && !breaks(g.comments[n].before) {
			n++
		}
		if i == 0 || n > 0 && g.comments[n-1].endsLine {
			trail, g.comments = append(trail, g.comments[:n]...), g.comments[n:]
		}
		if g.breaks() || len(j.tokens) == 0 || !isSeparator(j.tokens[0]) {
			break
		}
	}
	return trail
}

// takeLead removes the comments of the part after the joint, with the white space after them.
func (j joint) takeLead() gap {
	g := j.last()
	first := len(g.comments)
	for first > 0 && newlines(g.spaceAfter(first-1)) <= 1 {
		first--
	}
	// What starts on a line of other code, and ends it, is about that code.
	for first < len(g.comments) && !g.comments[first].startsLine && (&gap{comments: g.comments[first+1:], space: g.space}).breaks() {
		first++
	}
	if first == len(g.comments) {
		return gap{}
	}
	lead := gap{comments: slices.Clone(g.comments[first:]), space: g.space}
	g.comments, g.space = g.comments[:first], g.comments[first].before
	return lead
}

// addTrail puts comments that ended a line before the joint's first line break, and others directly after their part.
func (j joint) addTrail(trail []comment) {
	if len(trail) == 0 {
		return
	}
	at := 0
	if trail[len(trail)-1].endsLine {
		if at = slices.IndexFunc(j.gaps, func(g gap) bool { return g.breaks() }); at < 0 && len(j.tokens) > 0 && isSeparator(j.tokens[0]) {
			at = 1
		}
	}
	g := &j.gaps[max(at, 0)]
	g.comments = slices.Concat(trail, g.comments)
}

// addLead gives the comments the margin that the joint ends in.
func (j joint) addLead(lead gap) {
	if len(lead.comments) == 0 {
		return
	}
	g := j.last()
	margins := shift{}
	if _, margins.from = lastLine(lead.comments[0].before); breaks(g.space) {
		_, margins.to = lastLine(g.space)
	}
	first := len(g.comments)
	g.comments = slices.Concat(g.comments, lead.comments)
	for i := first + 1; i < len(g.comments); i++ {
		g.comments[i].before = margins.apply(g.comments[i].before)
	}
	g.comments[first].before = g.space
	if lines, _ := lastLine(lead.space); lines != "" && margins.from != margins.to {
		lead.space = lines + margins.to
	}
	g.space = lead.space
}

// adopt takes in the comments of a gap that has no place of its own, before its own or after them.
func (g *gap) adopt(orphan gap, first bool) {
	switch {
	case len(orphan.comments) == 0:
	case first && len(g.comments) > 0:
		g.comments = slices.Concat(orphan.comments, g.comments)
	default:
		g.comments = slices.Concat(g.comments, orphan.comments)
		if lines, indent := lastLine(orphan.space); newlines(lines) > newlines(g.space) {
			if breaks(g.space) {
				_, indent = lastLine(g.space)
			}
			g.space = lines + indent
		}
	}
}
