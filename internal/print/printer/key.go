package printer

import (
	"math/bits"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// key is what a call looks at before it picks its clauses. Up to term.Pair it is the kind of the term. Past that,
// each symbol that stands in a head or a call has one key, and the next for the lists that it tags.
type key int

const (
	otherSymbol = key(term.Symbol)
	untagged    = key(term.Pair)
	otherTag    = untagged + 1
	firstSymbol = otherTag + 1
)

// keyTable finds the key of a symbol by open addressing.
type keyTable struct {
	entries []keyEntry
	shift   int
	count   int
}

type keyEntry struct {
	name string
	key  key
}

func newKeyTable(root *ir.Rule) *keyTable {
	var names []string
	seen := map[string]bool{}
	for _, r := range ir.ReachableThrough(func(it *ir.Item) bool { return it.Goal == nil && it.Op != ir.Not }, root) {
		for _, c := range r.Clauses {
			patterns := slices.Clone(c.Head)
			for i := range c.Items { // those of an accumulator become heads
				patterns = append(patterns, c.Items[i].Args...)
			}
			for _, pattern := range patterns {
				if pattern.Kind() == term.Pair {
					pattern = pattern.Car()
				}
				if pattern.Kind() == term.Symbol && !seen[pattern.Text()] {
					names, seen[pattern.Text()] = append(names, pattern.Text()), true
				}
			}
		}
	}
	width := bits.Len(uint(4*len(names) + 1))
	t := &keyTable{entries: make([]keyEntry, 1<<width), shift: 32 - width, count: int(firstSymbol) + 2*len(names)}
	for i, name := range names {
		*t.find(name) = keyEntry{name, firstSymbol + key(2*i)}
	}
	return t
}

// find returns the entry of a name, or the empty one where it would go.
func (t *keyTable) find(name string) *keyEntry {
	const golden = 0x9E3779B1
	hash := uint32(len(name))
	if n := len(name); n > 0 {
		hash += uint32(name[0])<<8 + uint32(name[n/2])<<16 + uint32(name[n-1])<<24
	}
	for i := int(hash * golden >> (t.shift & 31)); ; i = (i + 1) & (len(t.entries) - 1) {
		if e := &t.entries[i]; e.key == 0 || term.Same(term.Sym(e.name), term.Sym(name)) {
			return e
		}
	}
}

func (t *keyTable) of(value Term) key {
	switch kind := value.Kind(); kind {
	case term.Pair:
		if value = value.Car(); value.Kind() != term.Symbol {
			return untagged
		}
		return max(t.find(value.Text()).key+1, otherTag)
	case term.Symbol:
		return max(t.find(value.Text()).key, otherSymbol)
	case textList:
		return untagged
	default:
		return key(kind)
	}
}

func (k key) kind() term.Kind {
	switch {
	case k <= untagged:
		return term.Kind(k)
	case (k-otherTag)%2 == 0:
		return term.Pair
	}
	return term.Symbol
}

// tag returns the key of the symbol that tags a list.
func (k key) tag() key {
	if k == otherTag {
		return otherSymbol
	}
	return k - 1
}

// keyedArgument picks the argument that the most heads give a shape. In a repeat that is the first list.
func keyedArgument(r *ir.Rule) (best int) {
	most := -1
	for i := 0; i < r.Arity && !r.Repeat; i++ {
		shaped := 0
		for _, c := range r.Clauses {
			if c.Head[i].Kind() != term.Slot {
				shaped++
			}
		}
		if shaped >= most {
			best, most = i, shaped
		}
	}
	return best
}

// inquiry finds whether a clause can print a term of some key. It may say yes wrongly, but never no.
type inquiry struct {
	*keyTable
	answers map[question]bool
}

type question struct {
	rule     *ir.Rule
	argument int
	key      key
}

func (t *keyTable) admits(c *ir.Clause, argument int, k key) bool {
	q := inquiry{keyTable: t}
	if c.Rule.Arity == 1 { // it is never entered twice for one term
		q.answers = map[question]bool{{c.Rule, 0, k}: false}
	}
	return q.pattern(c, c.Head[argument], k)
}

func (q *inquiry) pattern(c *ir.Clause, pattern Term, k key) bool {
	switch {
	case pattern.Kind() == term.Slot:
		return q.variable(c, pattern, k)
	case pattern.Kind() == term.Pair && pattern.Car().Kind() == term.Slot:
		return k == untagged || k.kind() == term.Pair && q.variable(c, pattern.Car(), k.tag())
	}
	return q.of(pattern) == k
}

func (q *inquiry) variable(c *ir.Clause, v Term, k key) bool {
	for i := range c.Items {
		switch it := &c.Items[i]; {
		case it.Op == ir.Capture && term.Same(it.Term, v) && k.kind() != term.String:
			return false
		case it.Op == ir.Call || it.Op == ir.Longest:
			for j, arg := range it.Args {
				if term.Same(arg, v) && !q.rule(question{it.Rule, j, k}) {
					return false
				}
			}
		case it.Op == ir.Action && it.Goal.Op == ir.Apply:
			for j, arg := range it.Goal.Args {
				if term.Same(arg, v) && !it.Goal.Func.Accepts[j].Has(k.kind()) {
					return false
				}
			}
		}
	}
	return true
}

func (q *inquiry) rule(asked question) bool {
	if answer, known := q.answers[asked]; known {
		return answer
	} else if q.answers == nil {
		q.answers = map[question]bool{}
	}
	q.answers[asked] = true
	for _, c := range asked.rule.Clauses {
		if q.pattern(c, c.Head[asked.argument], asked.key) && viable(c) {
			return true
		}
	}
	q.answers[asked] = false
	return false
}
