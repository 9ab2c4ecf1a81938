package types

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
	"github.com/trivium-go/trivium/pcg"
)

// Mismatch says that a value is not of a type, or that a schema rejects it.
type Mismatch struct {
	// Pointer is the JSON Pointer of the part at fault. Path leads there too, by the index of each element or member.
	Pointer string
	Path    []int
	Message string
}

func (e *Mismatch) Error() string { return "at " + term.Quote(e.Pointer) + ": " + e.Message }

var pointerEscapes = strings.NewReplacer("~", "~0", "/", "~1")

func mismatch(root term.Term, path []int, message string) *Mismatch {
	var pointer strings.Builder
	for _, index := range path {
		items, _ := root.Cdr().Split()
		token := strconv.Itoa(index)
		if isObject := root.Tagged("obj"); isObject {
			token, root = pointerEscapes.Replace(pcg.Term(items[index]).Car().Text()), term.Term(pcg.Term(items[index]).Cdr())
		} else {
			root = items[index]
		}
		pointer.WriteString("/" + token)
	}
	return &Mismatch{pointer.String(), path, source.Visible(message)}
}

// Check returns nil if the value is a member of the type, and otherwise a [Mismatch].
func (t Type) Check(value pcg.Term) error {
	var c checker
	ok := false
	if err := jsonterm.Attempt(func() { ok = c.check(t.node(), term.Term(value), 0) }); ok || err != nil {
		return err
	}
	slices.Reverse(c.path)
	return mismatch(term.Term(value), c.path, c.message())
}

// checker keeps the last fault. Its path grows as the calls return.
type checker struct {
	path     []int
	expected *node
	found    term.Term
	about    string // a format for found, if it is a key
}

func (c *checker) fail(expected *node, found term.Term, about string) bool {
	c.path, c.expected, c.found, c.about = c.path[:0], expected, found, about
	return false
}

func (c *checker) within(index int) bool {
	c.path = append(c.path, index)
	return false
}

func (c *checker) message() string {
	found := c.found.Brief()
	switch k := kindOf(c.found); {
	case c.about != "":
		found = fmt.Sprintf(c.about, found)
	case k == arrayKind:
		found = "an array"
	case k == objectKind:
		found = "an object"
	}
	return "expected " + c.expected.written.Brief() + ", found " + found
}

// admits reports whether some value of kind k may be of the type, which is no union.
func (n *node) admits(k kind) bool {
	return n.kind == k || n.kind == anyKind || n.kind == numKind && k == intKind || n.kind == recordKind && k == objectKind
}

func (c *checker) check(n *node, value term.Term, depth int) bool {
	k := kindOf(value)
	if n.kind != unionKind {
		if !n.admits(k) {
			return c.fail(n, value, "")
		}
		return n.kind < arrayKind || c.inside(n, value.Cdr(), jsonterm.Deeper(depth))
	}
	candidates := 0
	for _, member := range n.parts {
		if member.admits(k) {
			if candidates++; member.kind < arrayKind || c.inside(member, value.Cdr(), jsonterm.Deeper(depth)) {
				return true
			}
		}
	}
	return candidates != 1 && c.fail(n, value, "")
}

func (c *checker) inside(n *node, items term.Term, depth int) bool {
	if n.kind == recordKind {
		return c.record(n, items, depth)
	}
	for i := 0; items.Kind() == term.Pair; i, items = i+1, items.Cdr() {
		if n.kind == arrayKind && !c.check(n.parts[0], items.Car(), depth) || n.kind == objectKind && !c.member(n, items.Car(), depth) {
			return c.within(i)
		}
	}
	return true
}

const notMember = "%s, which is no member"

func (c *checker) member(object *node, member term.Term, depth int) bool {
	if member.Kind() != term.Pair {
		return c.fail(object, member, notMember)
	}
	var keyed, tried int
	var last *node
	k := kindOf(member.Cdr())
	for _, pair := range object.parts {
		if value := pair.parts[1]; new(checker).check(pair.parts[0], member.Car(), depth) {
			// A pair that cannot hold this kind of value must not hide the fault that another found.
			if keyed, last = keyed+1, value; value.kind == unionKind || value.admits(k) {
				if tried++; c.check(value, member.Cdr(), depth) {
					return true
				}
			}
		}
	}
	if keyed == 1 && tried == 0 {
		return c.fail(last, member.Cdr(), "")
	}
	return tried != 1 && c.fail(object, member, "the member %s")
}

func (c *checker) record(n *node, members term.Term, depth int) bool {
	var room [4]uint64
	seen, missing, next := room[:], n.required, 0
	if words := n.required/64 + 1; words > len(room) {
		seen = make([]uint64, words)
	}
	for i := 0; members.Kind() == term.Pair; i, members = i+1, members.Cdr() {
		member := members.Car()
		if member.Kind() != term.Pair {
			return c.fail(n, member, notMember) || c.within(i)
		}
		// Keys mostly come in the order of the type, which saves a look-up.
		if next >= len(n.fields) || !term.Same(n.fields[next].key, member.Car()) {
			var known bool
			if next, known = n.byKey[keyOf(member.Car())]; !known {
				return c.fail(n, member.Car(), "the extra key %s") || c.within(i)
			}
		}
		f := &n.fields[next]
		if next++; !c.check(f.node, member.Cdr(), depth) {
			return c.within(i)
		}
		if f.rank != optional && seen[f.rank/64]>>(f.rank%64)&1 == 0 {
			seen[f.rank/64] |= 1 << (f.rank % 64)
			missing--
		}
	}
	for i := 0; missing > 0; i++ {
		if f := n.fields[i]; f.rank != optional && seen[f.rank/64]>>(f.rank%64)&1 == 0 {
			return c.fail(n, f.key, "an object without the key %s")
		}
	}
	return true
}
