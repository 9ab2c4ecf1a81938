package support

import (
	"iter"
	"slices"
)

// Walk visits some nodes in order, and after each those inside it unless visit returns false. It keeps its own stack.
func Walk[N any](nodes []N, appendChildren func([]N, N) []N, visit func(N) bool) {
	walk(nodes, appendChildren, func(node N) (enter, goOn bool) { return visit(node), true })
}

// Preorder is Walk for a loop.
func Preorder[N any](nodes []N, appendChildren func([]N, N) []N) iter.Seq[N] {
	return func(yield func(N) bool) {
		walk(nodes, appendChildren, func(node N) (enter, goOn bool) { return true, yield(node) })
	}
}

func walk[N any](nodes []N, appendChildren func([]N, N) []N, visit func(N) (enter, goOn bool)) {
	stack := slices.Clone(nodes)
	for slices.Reverse(stack); len(stack) > 0; {
		last := len(stack) - 1
		node := stack[last]
		if stack = stack[:last]; any(node) == nil {
			continue
		}
		enter, goOn := visit(node)
		if !goOn {
			return
		} else if enter {
			stack = appendChildren(stack, node)
			slices.Reverse(stack[last:])
		}
	}
}
