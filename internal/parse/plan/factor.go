package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// fill gives a rule its clauses. Those that start alike read that start once:
//
//	r[(a $x)] <=> p[$x] "a";     becomes     r[$t] <=> p[$x] rest[$t $x];
//	r[(b $x)] <=> p[$x] "b";                 rest[(a $x) $x] <=> "a";  rest[(b $x) $x] <=> "b";
func (w *rewriter) fill(r *ir.Rule, clauses []*ir.Clause) {
	ordered := slices.ContainsFunc(clauses, blocks)
	var groups [][]*ir.Clause
	places := map[start]int{}
	for _, c := range clauses {
		key, shares := w.startOf(r, c, ordered)
		i, met := places[key]
		if !shares || !met || ordered && i < len(groups)-1 {
			i, groups = len(groups), append(groups, nil)
		}
		if groups[i] = append(groups[i], c); shares {
			places[key] = i
		}
	}
	for _, group := range groups {
		c := group[0]
		if len(group) > 1 {
			c = w.factor(r, group)
		}
		c.Rule, r.Clauses = r, append(r.Clauses, c)
	}
}

// start is what tells the first item of a clause from those that do not read the same.
type start struct {
	op   ir.Op
	text string
	rule *ir.Rule
}

// startOf reports false if the clause cannot share its start. A continuation must stay last, since it is a jump.
// Sharing changes the order of answers, which decides the term of a lexed rule.
func (w *rewriter) startOf(r *ir.Rule, c *ir.Clause, ordered bool) (start, bool) {
	if len(c.Items) == 0 || r.Repeat || r.Lexed() || w.continues[c.Items[0].Rule] {
		return start{}, false
	}
	switch it := &c.Items[0]; it.Op {
	case ir.Literal:
		return start{op: it.Op, text: it.Text}, true
	case ir.Class:
		return start{op: it.Op, text: it.Class.Key()}, true
	case ir.Call, ir.Capture, ir.Longest, ir.Skip:
		// The results are matched after the call, so nothing in it may depend on them.
		computed := it.Rule.Synthesised == ir.Full(it.Rule.Arity) && (!it.Rule.Sensitive || !it.Rule.Helper) && !it.Looks()
		return start{op: it.Op, rule: it.Rule}, (it.Rule.Arity == 0 || computed) && r.Arity+it.Rule.Arity+1 < ir.MaxArity &&
			(!ordered || it.Looks() || len(it.Rule.More) == 0)
	}
	return start{}, false
}

func results(it *ir.Item) []Term {
	if it.Op == ir.Capture {
		return append(slices.Clip(it.Args), it.Term)
	}
	return it.Args
}

func (w *rewriter) factor(r *ir.Rule, group []*ir.Clause) *ir.Clause {
	first := group[0].Items[0]
	args := ir.Slots(0, r.Arity+len(results(&first)))
	if first.Args = args[r.Arity:][:len(first.Args)]; first.Op == ir.Capture {
		first.Term = args[len(args)-1]
	}
	rest := w.continuation(r, len(args))
	whole := &ir.Clause{Pos: group[0].Pos, Head: args[:r.Arity], Vars: make([]string, len(args)), Items: []ir.Item{first, {Op: ir.Call, Rule: rest, Args: args}}}
	var tails []*ir.Clause
	for _, c := range group {
		if whole.Blocks = whole.Blocks || c.Blocks; c.Items[0].Cue.Opens != "" || c.Items[0].Cue.Closes != "" {
			whole.Items[0].Cue = c.Items[0].Cue
		}
		tails = append(tails, &ir.Clause{Pos: c.Pos, Head: slices.Concat(c.Head, results(&c.Items[0])), Vars: c.Vars, Items: c.Items[1:], Blocks: c.Blocks})
	}
	w.fill(rest, tails)
	return whole
}
