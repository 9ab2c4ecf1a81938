// Package shrink makes a text smaller while it stays valid and still shows a fault.
package shrink

import (
	"crypto/sha256"
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/ir"
)

// Subject is a grammar and a test.
type Subject struct {
	// Spans returns the matches of rules in a valid text, inner ones first.
	Spans func(text string) []ir.Event
	// Smallest returns a few of the shortest texts of a rule.
	Smallest func(rule string) []string
	// Keeps reports whether a text is valid and still shows the fault.
	Keeps func(text string) bool
}

type node struct {
	rule       string
	start, end int
	children   []*node
}

type shrinker struct {
	Subject
	text  string
	tried map[[sha256.Size]byte]bool
}

// Run returns a text from which no one step leads to a smaller one. Keeps is last true for that text.
func Run(subject Subject, text string) string {
	s := &shrinker{subject, text, map[[sha256.Size]byte]bool{}}
	for before := ""; before != s.text; {
		before = s.text
		// Nodes are taken from the top down. After a change the place in that order is kept.
		for i, nodes := 0, s.nodes(); i < len(nodes); i++ {
			if n := nodes[i]; s.replace(n) || s.dropChildren(n) || s.hoist(n) {
				i, nodes = i-1, s.nodes()
			}
		}
		s.dropCharacters()
	}
	return s.text
}

// try puts with in place of a span, if that makes the text shorter, or as short and earlier in order.
func (s *shrinker) try(start, end int, with string) bool {
	if old := s.text[start:end]; len(with) > len(old) || len(with) == len(old) && with >= old {
		return false
	}
	candidate := s.text[:start] + with + s.text[end:]
	sum := sha256.Sum256([]byte(candidate))
	if s.tried[sum] {
		return false
	}
	if s.tried[sum] = true; !s.Keeps(candidate) {
		return false
	}
	s.text = candidate
	return true
}

func (s *shrinker) nodes() []*node {
	var open []*node
	for _, e := range s.Spans(s.text) {
		if e.Start == e.End {
			continue
		}
		first := len(open)
		for first > 0 && open[first-1].start >= e.Start {
			first--
		}
		open = append(open[:first], &node{e.Rule, e.Start, e.End, slices.Clone(open[first:])})
	}
	return breadthFirst(&node{end: len(s.text), children: open}, len(s.text)*4+1024)
}

func breadthFirst(root *node, most int) []*node {
	order := []*node{root}
	for i := 0; i < len(order) && len(order) < most; i++ {
		order = append(order, order[i].children...)
	}
	return order
}

func (s *shrinker) replace(n *node) bool {
	return n.rule != "" && slices.ContainsFunc(s.Smallest(n.rule), func(small string) bool {
		return len(small) < n.end-n.start && s.try(n.start, n.end, small)
	})
}

// dropChildren removes runs of children, long ones first, with the separator on either side.
func (s *shrinker) dropChildren(n *node) bool {
	kids := n.children
	for run := len(kids); run > 0; run = min(run-1, (run+1)/2) {
		for first := 0; first < len(kids); first += max(run/2, 1) {
			last := min(first+run, len(kids)) - 1
			start, end := kids[first].start, kids[last].end
			if last+1 < len(kids) && s.try(start, kids[last+1].start, "") || first > 0 && s.try(kids[first-1].end, end, "") || s.try(start, end, "") {
				return true
			}
		}
	}
	return false
}

// hoist puts a descendant in the node's place. It tries far down the longest line first, and then the nearest.
func (s *shrinker) hoist(n *node) bool {
	const nearest = 200
	var line []*node
	for at := n; len(at.children) > 0; line = append(line, at) {
		at = slices.MaxFunc(at.children, func(a, b *node) int { return (a.end - a.start) - (b.end - b.start) })
	}
	var candidates []*node
	for depth := len(line) - 1; depth > 0; depth /= 2 {
		candidates = append(candidates, line[depth])
	}
	return slices.ContainsFunc(append(candidates, breadthFirst(n, nearest)...), func(inner *node) bool {
		return s.try(n.start, n.end, s.text[inner.start:inner.end])
	})
}

// dropCharacters works inside what no rule marks off, such as a number.
func (s *shrinker) dropCharacters() {
	for run := 1 << 12; run > 0; run = min(run-1, max(run/2, 3)) {
		for start := 0; start+run <= len(s.text); {
			end := start + run
			if utf8.RuneStart(s.text[start]) && (end == len(s.text) || utf8.RuneStart(s.text[end])) && s.try(start, end, "") {
				continue
			}
			start += max(run/4, 1)
		}
	}
}
