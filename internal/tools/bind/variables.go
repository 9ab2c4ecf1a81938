package bind

import (
	"strconv"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/tools/bind/shape"
)

// Reopened returns a term of a closed grammar as the grammar itself gives it, with a variable for each option that is left out.
func Reopened(t term.Term) term.Term { return reopened(t, new(int)) }

func reopened(t term.Term, count *int) term.Term {
	return replaceAbsent(t, new(budget.Depth), func() term.Term {
		*count++
		return term.Named("_." + strconv.Itoa(*count-1))
	})
}

// Closed undoes Reopened.
func Closed(t term.Term) term.Term {
	if t.Ground() {
		return t
	}
	return replaceAbsent(t, new(budget.Depth), func() term.Term { return shape.Absent })
}

// replaceAbsent shares the lists in which it changes nothing.
func replaceAbsent(t term.Term, depth *budget.Depth, with func() term.Term) term.Term {
	if isAbsent(t) {
		return with()
	} else if t.Kind() != term.Pair {
		return t
	}
	items, tail := t.Split()
	items, changed := append(items, tail), false
	depth.Run(func() {
		for i, item := range items {
			items[i] = replaceAbsent(item, depth, with)
			changed = changed || items[i].ID() != item.ID()
		}
	})
	if !changed {
		return t
	}
	return term.Improper(items[:len(items)-1], items[len(items)-1])
}
