package lexer

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
)

// This file makes texts by walking the rules. Another rule may take such a text first, so the caller checks each.

const never = math.MaxInt32 / 2

// Measure notes, for each node that the rules reach, how near it is to its Return. It comes before Shortest and New.
func Measure(bodies []*Node) {
	var nodes []*Node
	for todo := slices.Clone(bodies); len(todo) > 0; {
		n := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; n.distance == 0 {
			n.distance, nodes, todo = never, append(nodes, n), append(todo, n.Next...)
		}
	}
	for again := true; again; {
		again = false
		for _, n := range slices.Backward(nodes) {
			if d := n.measure(); d < n.distance {
				n.distance, again = d, true
			}
		}
	}
}

// measure counts each node as a little, so that a walk which always takes the nearest way ends.
func (n *Node) measure() int {
	const perByte = 16
	switch {
	case n.Op == Return:
		return 1
	case n.Op == Read && len(n.Chars) > 0:
		return min(n.Next[0].distance+perByte*utf8.RuneLen(n.Chars[0].Lo), never)
	case n.Op == Call:
		return min(n.Next[0].distance+n.Next[1].distance, never)
	case n.Op == AtEnd: // a text that needs the end will seldom do
		return min(n.Next[0].distance+8*perByte, never)
	case n.Op == Fork && len(n.Next) > 0:
		return min(n.nearest().distance+1, never)
	}
	return never
}

func (n *Node) nearest() *Node {
	return slices.MinFunc(n.Next, func(a, b *Node) int { return a.distance - b.distance })
}

// maxWalk bounds the nodes of one walk, since rules that call each other twice have exponentially long texts.
const maxWalk = 1 << 16

// walk writes a text of a rule.
func walk(n *Node, fork func(n *Node, written int) *Node, pick func(charset.Set) rune) (string, bool) {
	var text strings.Builder
	var calls []*Node
	for steps := 0; n.distance < never && steps < maxWalk; steps++ {
		switch {
		case n.Op == Return && len(calls) == 0:
			return text.String(), true
		case n.Op == Return:
			n, calls = calls[len(calls)-1], calls[:len(calls)-1]
			continue
		case n.Op == Fork:
			n = fork(n, text.Len())
			continue
		case n.Op == Call:
			calls = append(calls, n.Next[1])
		case n.Op == Read:
			text.WriteRune(pick(n.Chars))
		}
		n = n.Next[0]
	}
	return "", false
}

// Shortest returns a text of a rule that is about as short as any.
func Shortest(body *Node) (string, bool) {
	return walk(body, func(n *Node, _ int) *Node { return n.nearest() }, func(chars charset.Set) rune {
		if chars.Has(' ') && !chars.Has('a') {
			return ' '
		} else if chars.Has('\n') && !chars.Has('a') {
			return '\n'
		}
		return chars.PlainFirst().At(0)
	})
}

var printable = charset.New(charset.Range{Lo: ' ', Hi: '~'})

// Draw returns a random text of a route, or "". Each rule winds up once it has so many bytes. below returns a number under n.
func (r Route) Draw(size int, below func(n int) int) string {
	text, _ := r.Text(func(body *Node) (string, bool) { return draw(body, size, below) })
	return text
}

// isForeign reports whether the nearest way on starts with a character beyond ASCII.
func (n *Node) isForeign() bool {
	for n.Op == Fork || n.Op == Call {
		if n.Op == Fork {
			n = n.nearest()
		} else {
			n = n.Next[0]
		}
	}
	return n.Op == Read && n.Chars[0].Lo >= utf8.RuneSelf
}

// draw gives mostly ASCII, even where half of a rule's alternatives are not.
func draw(body *Node, size int, below func(n int) int) (string, bool) {
	const rarely = 24
	forks := 0
	return walk(body, func(n *Node, written int) *Node {
		if forks++; written < size && forks < 8*size {
			if next := n.Next[below(len(n.Next))]; next.distance < never && (!next.isForeign() || below(rarely) == 1) {
				return next
			}
		}
		return n.nearest()
	}, func(chars charset.Set) rune {
		if plain := chars.Intersect(printable); len(plain) > 0 && below(rarely) < rarely-1 {
			chars = plain
		} else if chars.Has('\n') && chars.Has('\r') {
			return '\n'
		}
		return chars.At(below(chars.Len()))
	})
}

// Every yields each text of a rule that has so many bytes at most, and perhaps some twice. It reports whether it left longer ones out.
func Every(meter *budget.Meter, body *Node, most int, yield func(string) bool) (cramped bool) {
	var from func(n *Node, calls *call, text string, idle []*Node) bool
	from = func(n *Node, calls *call, text string, idle []*Node) bool {
		switch meter.Step(1); {
		case n.distance >= never || n.Op == Fork && slices.Contains(idle, n):
			return true
		case n.Op == Return && calls == nil:
			return yield(text)
		case n.Op == Return:
			return from(calls.back, calls.up, text, idle)
		case n.Op == Call:
			return from(n.Next[0], &call{back: n.Next[1], up: calls}, text, idle)
		case n.Op != Read:
			return !slices.ContainsFunc(n.Next, func(next *Node) bool { return !from(next, calls, text, append(idle, n)) })
		}
		offered := n.Chars.PlainFirst()
		for i := range offered.Len() {
			if c := offered.At(i); len(text)+utf8.RuneLen(c) > most {
				cramped = true
				break
			} else if !from(n.Next[0], calls, text+string(c), nil) {
				return false
			}
		}
		return true
	}
	from(body, nil, "", nil)
	return cramped
}

// Route is the rules that make one token: any that have More, and the last.
type Route []*Rule

// Routes returns the ways to make a token of some kinds next, or with nil kinds a hidden one. Some need a gap that switches the mode first.
func (l *Lexer) Routes(s Seam, kinds charset.Set) (routes []Route) {
	const deepest = 3
	var from func(m *modes, front Route, depth int)
	from = func(m *modes, front Route, depth int) {
		for _, r := range l.Modes[m.top()] {
			switch {
			case !r.More && (r.Hidden && kinds == nil || !r.Hidden && kinds.Has(r.Kind)):
				routes = append(routes, append(slices.Clip(front), r))
			case depth == deepest || r.More && slices.Contains(front, r):
			case r.More || r.Hidden && len(r.Switches) > 0 && len(front) == 0:
				if next, ok := m.after(r); ok && r.More {
					from(next, append(slices.Clip(front), r), depth+1)
				} else if ok && next.top() != m.top() {
					from(next, nil, depth+1)
				}
			}
		}
	}
	from(s.modes, nil, 0)
	return routes
}

// Text returns one for each rule of the route, joined.
func (r Route) Text(of func(body *Node) (string, bool)) (text string, ok bool) {
	for _, rule := range r {
		part, ok := of(rule.Body)
		if !ok {
			return "", false
		}
		text += part
	}
	return text, true
}

// Kind returns that of the token.
func (r Route) Kind() Kind { return r[len(r)-1].Kind }
