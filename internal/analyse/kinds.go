package analyse

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// findKinds works out which tokens a lexed rule can start with.
func findKinds(r *ir.Rule) bool {
	if !r.Lexed() {
		return false
	}
	old := r.Kinds
	for _, c := range r.Clauses {
		for i := 0; i < len(c.Items) && ir.Leads(c.Items[max(i-1, 0):i]); i++ {
			if it := &c.Items[i]; it.Op == ir.Lexed {
				r.Kinds = r.Kinds.Union(it.Class)
			} else if it.Op == ir.Call {
				r.Kinds = r.Kinds.Union(it.Rule.Kinds)
			}
		}
	}
	return !slices.Equal(old, r.Kinds)
}

// labelByName has a message name a lexed rule, in place of a long list of the tokens that it can start with.
func labelByName(r *ir.Rule) {
	const many = 8
	if r.Written() && !r.Nullable && r.Kinds.Len() > many {
		r.Label = r.Called()
	}
}
