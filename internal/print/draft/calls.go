package draft

import (
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Calls maps calls to values. It tells atoms by their text and pairs by their identity, so it never walks a term.
type Calls[V any] map[callKey][]entry[V]

// callKey holds the last pair and the last atom among the arguments.
type callKey struct {
	rule *ir.Rule
	pair term.ID
	text string
}

type entry[V any] struct {
	args  []term.Term
	value V
}

func keyOf(rule *ir.Rule, args []term.Term) callKey {
	k := callKey{rule: rule}
	for _, arg := range args {
		if arg.Kind() == term.Pair {
			k.pair = arg.ID()
		} else if arg.Kind() != term.Nil {
			k.text = arg.Text()
		}
	}
	return k
}

// SameArgs reports whether two calls of one rule have equal atoms and identical pairs.
func SameArgs(a, b []term.Term) bool {
	for i := range a {
		if !term.Same(a[i], b[i]) {
			return false
		}
	}
	return true
}

// Get returns the value of a call, if it has one.
func (c Calls[V]) Get(rule *ir.Rule, args []term.Term) (value V, ok bool) {
	for _, e := range c[keyOf(rule, args)] {
		if SameArgs(e.args, args) {
			return e.value, true
		}
	}
	return value, false
}

// Put sets the value of a call. It may forget another, so that no look-up is long.
func (c Calls[V]) Put(rule *ir.Rule, args []term.Term, value V) {
	const longest = 8
	k := keyOf(rule, args)
	entries := c[k]
	for i := range entries {
		if SameArgs(entries[i].args, args) {
			entries[i].value = value
			return
		}
	}
	c[k] = append(entries[max(len(entries)-longest, 0):], entry[V]{args, value})
}
