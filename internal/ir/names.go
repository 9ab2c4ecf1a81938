package ir

import (
	"fmt"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
)

// Names tells rules apart in a listing. Those that share a name are numbered in the order in which they are asked for.
type Names struct {
	// Met holds the rules in that order.
	Met   []*Rule
	names map[*Rule]string
	taken map[string]int
}

// NewNames returns names of which the roots have the first choice.
func NewNames(roots ...*Rule) *Names {
	n := &Names{names: map[*Rule]string{}, taken: map[string]int{}}
	for _, r := range roots {
		n.Of(r)
	}
	return n
}

// Of returns the name of a rule.
func (n *Names) Of(r *Rule) string {
	if n.names[r] == "" {
		name := r.Name
		if r.Bare != nil {
			name = "<start-" + name + ">"
		}
		n.names[r], n.Met = name, append(n.Met, r)
		if count := n.taken[name]; count > 0 {
			n.names[r] = fmt.Sprintf("%s-%d", name, count)
		}
		n.taken[name]++
	}
	return n.names[r]
}

var madeUpMarks = strings.NewReplacer("'", "-1", "^", "param")

// Named returns a pattern of the clause with a name in place of each slot.
func (c *Clause) Named(pattern Term) Term {
	return pattern.Map(func(v Term) Term {
		switch {
		case v.Kind() != term.Slot:
			return v
		case c.Vars[v.Index()] == "":
			return term.Named(fmt.Sprint("$arg", v.Index()))
		}
		return term.Named(madeUpMarks.Replace(c.Vars[v.Index()]))
	})
}
