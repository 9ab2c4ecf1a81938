package edit

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/align"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/parse/outline"
)

// note is the comments and blank lines of one gap in an old text, and their place in the printed one.
type note struct {
	gap
	// at is an offset in that gap of the printed text, and owner the start of the node whose joint holds it.
	at, owner int
	// separator stood before the comments, and the printer leaves it out.
	separator string
	// beforePart means that a part follows, and betweenItems that it is one of a list and not the first.
	beforePart, betweenItems bool
}

// piece is a token of a joint, or a part.
type piece struct {
	span
	key  pieceKey
	part *node
	// owner, beforePart and betweenItems are for a note in the gap before it.
	owner                    int
	beforePart, betweenItems bool
}

// pieceKey is what two pieces share if one is the print of the other.
type pieceKey struct {
	token  string
	number uint64
}

// noter walks the outlines of two texts of one term.
type noter struct {
	meter        *budget.Meter
	digests      *term.Digests
	old, printed *outline.Outline
	// blankLines holds their offsets in the old text.
	blankLines []int
	notes      []note
	depth      budget.Depth
}

// notesOf returns the notes of an old text, in order.
func notesOf(meter *budget.Meter, old, printed *outline.Outline, blankLines []int) []note {
	n := &noter{meter: meter, digests: term.NewDigests(meter), old: old, printed: printed, blankLines: blankLines}
	n.visit(old.Root, printed.Root)
	return n.notes
}

func blankLinesOf(text string) (offsets []int) {
	at := 0
	for line := range strings.Lines(text) {
		if at > 0 && strings.TrimLeft(line, source.Blanks) == "" {
			offsets = append(offsets, at)
		}
		at += len(line)
	}
	return offsets
}

func (n *noter) hasBlankLine(s span) bool {
	i, _ := slices.BinarySearch(n.blankLines, s.Start+1)
	return i < len(n.blankLines) && n.blankLines[i] < s.End
}

func (n *noter) visit(a, c *node) {
	if len(n.old.CommentsIn(a.Span)) == 0 && (isWord(a) || !n.hasBlankLine(a.Span)) {
		return
	}
	// Where the printer has taken a clause of another shape, only the words can be told again.
	flat := !slices.EqualFunc(a.Parts(), c.Parts(), func(x, y *node) bool {
		return sameClause(a, c) && sameClause(x, y) || n.digests.Of(x.Term) == n.digests.Of(y.Term)
	})
	olds, news := n.pieces(nil, n.old, a, flat), n.pieces(nil, n.printed, c, flat)
	n.meter.Step(len(olds) + len(news))
	from := align.Pair{}
	for _, to := range append(align.Common(keysOf(olds), keysOf(news)), align.Pair{A: len(olds), B: len(news)}) {
		for i := from.A; i <= to.A; i++ {
			j := min(from.B+i-from.A, to.B)
			if j < to.B && isSeparator(news[j].key.token) {
				j++
			}
			n.add(a, c, olds, news, align.Pair{A: i, B: j})
		}
		if to.A < len(olds) && olds[to.A].part != nil {
			n.depth.Run(func() { n.visit(olds[to.A].part, news[to.B].part) })
		}
		from = align.Pair{A: to.A + 1, B: to.B + 1}
	}
}

func keysOf(pieces []piece) []pieceKey {
	keys := make([]pieceKey, len(pieces))
	for i := range pieces {
		keys[i] = pieces[i].key
	}
	return keys
}

// pieces appends those of a node. If flat, the only parts among them are words. If not, each key has the number of its joint.
func (n *noter) pieces(list []piece, o *outline.Outline, owner *node, flat bool) []piece {
	parts := owner.Parts()
	for i := range len(parts) + 1 {
		key := pieceKey{}
		if !flat {
			key.number = uint64(i)
		}
		addTokens := func(s span) {
			for token := range tokensIn(o, s) {
				key.token = o.Text[token.Start:token.End]
				list = append(list, piece{span: token, key: key, owner: owner.Start})
			}
		}
		if i > 0 {
			addTokens(span{Start: parts[i-1].End, End: parts[i-1].Outer.End})
		}
		joint := len(list)
		if addTokens(owner.Joint(i)); i == len(parts) {
			break
		}
		part, first := parts[i], len(list)
		addTokens(span{Start: part.Outer.Start, End: part.Start})
		switch {
		case !flat:
			list = append(list, piece{span: part.Span, key: pieceKey{number: uint64(i)}, part: part})
		case isWord(part) && len(o.CommentsIn(part.Span)) == 0:
			list = append(list, piece{span: part.Span, key: pieceKey{number: n.digests.Of(part.Term)}, part: part})
		default:
			n.depth.Run(func() { list = n.pieces(list, o, part, flat) })
		}
		if first < len(list) {
			hasWords := slices.ContainsFunc(list[joint:first], func(p piece) bool { return strings.ContainsFunc(p.key.token, source.InWord) })
			p := &list[first]
			p.owner, p.beforePart, p.betweenItems = owner.Start, true, i > 0 && (joint == first || !hasWords && parts[i-1].Parent == part.Parent)
		}
	}
	return list
}

// add notes the gap before an old piece, for the gap before a printed one.
func (n *noter) add(a, c *node, olds, news []piece, before align.Pair) {
	s, made := a.Span, note{at: c.Start, owner: c.Start}
	if before.A > 0 {
		s.Start = olds[before.A-1].End
	}
	if before.A < len(olds) {
		s.End = olds[before.A].Start
	}
	if len(n.old.CommentsIn(s)) == 0 && !n.hasBlankLine(s) {
		return
	}
	if made.gap = readGap(n.old, s); before.B > 0 {
		made.at = news[before.B-1].End
	}
	if before.B < len(news) {
		next := news[before.B]
		made.owner, made.beforePart, made.betweenItems = next.owner, next.beforePart, next.betweenItems
	}
	if before.A > 0 && isSeparator(olds[before.A-1].key.token) && (before.B == 0 || !isSeparator(news[before.B-1].key.token)) {
		made.separator = olds[before.A-1].key.token
	}
	n.notes = append(n.notes, made)
}
