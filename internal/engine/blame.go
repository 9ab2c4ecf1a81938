package engine

import (
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/print/printer"
)

// Unprintable is the error for a term that has no text.
type Unprintable struct {
	Subterm, Parent Term
	// Path holds, for each list on the way, the index of an element or of the tail that starts there.
	Path   []int
	Reason string
	// isTail means that the subterm is the rest of its parent, so that indices into it count on.
	isTail bool
}

func (e *Unprintable) Error() string { return e.Reason }

// unprintable follows the failed calls for as long as their arguments are parts of the term.
func unprintable(root Term, blame *printer.Blame, misread bool) *Unprintable {
	e := &Unprintable{Subterm: root, Parent: root}
	rule := blame.Rule.Name
	for ; blame != nil; blame = blame.Inner {
		if blame.Rule.Helper {
			continue
		}
		for _, arg := range slices.Backward(blame.Args) {
			if !term.Same(arg, e.Subterm) && arg.Kind() != term.Nil && e.descend(func(t Term) bool { return t.ID() == arg.ID() }) {
				rule = blame.Rule.Name
				break
			}
		}
	}
	if e.Reason = "no clause of " + rule + " prints it"; misread {
		e.Reason = "each text that " + rule + " has for it reads back as something else"
	}
	return e
}

func brokenText(root Term) *Unprintable {
	e := &Unprintable{Subterm: root, Parent: root, Reason: "it is not valid UTF-8"}
	e.descend(func(t Term) bool { return t.Kind() != term.Pair && !utf8.ValidString(t.Text()) })
	return e
}

// descend moves to the nearest part of the subterm that passes a test.
func (e *Unprintable) descend(test func(Term) bool) bool {
	type place struct {
		list      Term
		index, up int
	}
	queue := []place{{e.Subterm, 0, -1}}
	for i := 0; i < len(queue); i++ {
		for index, rest := 0, queue[i].list; ; index, rest = index+1, rest.Cdr() {
			found, ok := rest, index > 0 && test(rest)
			isTail := ok
			if !ok && rest.Kind() == term.Pair {
				found, ok = rest.Car(), test(rest.Car())
			}
			if ok {
				path := []int{index}
				for at := i; at > 0; at = queue[at].up {
					path = append(path, queue[at].index)
				}
				slices.Reverse(path)
				if i > 0 || !e.isTail {
					e.Parent = queue[i].list
				}
				if last := len(e.Path) - 1; e.isTail {
					path[0], e.Path = path[0]+e.Path[last], e.Path[:last]
				}
				e.Subterm, e.Path, e.isTail = found, append(e.Path, path...), isTail
				return true
			}
			if rest.Kind() != term.Pair {
				break
			}
			if rest.Car().Kind() == term.Pair {
				queue = append(queue, place{rest.Car(), index, i})
			}
		}
	}
	return false
}
