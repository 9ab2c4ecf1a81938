package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// printing prefers earlier clauses and shorter repeats. Each choice that has no end is bounded, so a search always ends.
type printing struct {
	*writer
	*Searcher
	bounds
	// tooDeep notes that depth cut a branch off, tooLarge that growth did, and tooCostly that cost did.
	tooDeep, tooLarge, tooCostly bool
	// varies is set if more than the first text is wanted. found counts the texts so far.
	varies bool
	found  int
}

type bounds struct {
	// depth bounds the calls that no ground argument guides, and through that how many characters of a class are tried.
	depth int
	// growth bounds the sum of draft.Growth, and cost that of a progress.
	growth, cost int
}

func (p *printing) suggest(*frame) (string, bool) { return "", false }

// choosing returns what must run first on each branch of a choice that is about to be made.
// A branch costs one more than the one before it only if that led to a text, so the first text is free.
func (p *printing) choosing() func() bool {
	height, found, branch, cost := p.Height(), p.found, uint64(0), 0
	return func() bool {
		const prime = 0x100000001b3
		if branch++; p.found > found {
			found, cost = p.found, cost+1
		}
		if !p.pay(cost) {
			p.Cut(height)
			return false
		}
		last := &p.Log[len(p.Log)-1]
		last.path = (last.path + branch) * prime
		return true
	}
}

func (p *printing) pay(cost int) bool {
	p.log(piece{kind: choicePiece}, 0)
	last := &p.Log[len(p.Log)-1]
	last.cost += cost
	p.tooCostly = p.tooCostly || last.cost > p.cost
	return last.cost <= p.cost
}

func (p *printing) try(n int, alternative func(i int) bool) bool {
	if !p.varies || n == 1 {
		return p.Try(0, n, alternative)
	}
	branch := p.choosing()
	return p.Try(0, n, func(i int) bool { return branch() && alternative(i) })
}

func (p *printing) solve(goal logic.Goal) bool {
	if p.varies {
		p.Then(p.choosing())
	}
	return p.Solve(goal)
}

// class leaves the choice of a character to whoever mends the draft, unless a term depends on it.
func (p *printing) class(it *ir.Item, f *frame) bool {
	if !f.captured {
		return p.log(piece{kind: textPiece, text: it.Text, item: it}, len(it.Text))
	}
	const perDepth, enough = 64, 1 << 8
	offered, most := it.Offered(), perDepth*min(p.depth, enough)*min(p.depth, enough)
	return p.try(min(offered.Len(), most+1), func(i int) bool {
		p.tooDeep = p.tooDeep || i == most
		return i < most && p.text(string(offered.At(i)), f.reserve)
	})
}

// item takes the items that printing does in its own way, and weighs the calls.
func (p *printing) item(u *use, it *ir.Item, callee *frame) (ok, handled bool) {
	switch {
	case it.Op == ir.Progress && !u.captured:
		return p.log(piece{kind: guardedPiece, item: it, use: u, link: u.start}, 0), true
	case it.Op == ir.Skip && (u.captured || p.tokens) && !it.IsGap():
		return p.try(2, func(i int) bool {
			switch {
			case i == 1:
				callee.growth = u.growth
				return p.enter(callee)
			case it.Lexicon != nil:
				return p.space(it, callee)
			}
			return p.text(it.Flat(), callee.reserve)
		}), true
	case it.Rule != nil:
		builds := false
		for _, arg := range it.Args {
			whole, part := placeIn(u.clause.Head, arg)
			builds, callee.descends = builds || !whole && !part, callee.descends || part
		}
		if callee.growth = u.growth; it.Rule.Cycle != nil && it.Rule.Cycle == u.rule.Cycle {
			callee.growth += draft.Growth(builds, callee.descends)
		}
	}
	return false, false
}

// placeIn reports whether an argument is one of a head's, or a variable inside one.
func placeIn(head []Term, arg Term) (whole, part bool) {
	for _, pattern := range head {
		if pattern.Kind() == term.Pair {
			pattern.EachVar(func(v Term) { part = part || term.Same(v, arg) })
		}
		whole = whole || term.Same(pattern, arg)
	}
	return whole, part
}

func (p *printing) call(f *frame, clauses []*ir.Clause) bool {
	f.args = p.State.ResolveAll(f.args)
	ground := !slices.ContainsFunc(f.args, func(arg Term) bool { return !arg.Ground() })
	if f.rule.Cycle != nil && !p.mayEnter(f, ground) {
		return false
	}
	if ground && !f.captured && f.up != nil && p.Delegate != nil && !p.tokens {
		if prints, decided := p.Delegate(f.rule, f.args, f.descends); decided {
			return prints && p.log(piece{kind: callPiece, use: &use{frame: f}}, 0)
		}
	}
	if height := p.Height(); !f.captured && relational.OneAnswer(p.State, f.args, f.idle) {
		p.Then(func() bool { return p.settle(height) })
	}
	return p.try(len(clauses), func(i int) bool { return p.clause(f, clauses[i]) })
}

// settle follows a call that binds nothing, so that no other text of it can help what follows to succeed.
func (p *printing) settle(height int) bool {
	if found := p.found; p.varies {
		p.Afterwards(func() {
			if p.found == found {
				p.Cut(height)
			}
		})
	} else {
		p.Cut(height)
	}
	return true
}

// mayEnter applies the bounds to a call of a recursive rule.
func (p *printing) mayEnter(f *frame, ground bool) bool {
	switch idle := f.rule.Repeat && f.rule.Collected == 0; {
	case !ground || idle: // a repeat with nothing to collect has no end of its own
		if f.unguided++; f.up != nil {
			f.growth = f.up.growth
		}
	case f.growth > p.growth:
		p.tooLarge = true
		return false
	case !p.reenters(f):
	case f.captured && p.depth == firstDepth: // a term may need it, but not as its first text
		p.tooDeep = true
		return false
	case f.captured:
		f.unguided++
	default: // brackets never come first
		return p.varies && p.pay(1)
	}
	p.tooDeep = p.tooDeep || f.unguided > p.depth
	return f.unguided <= p.depth
}

// reenters reports whether an open call has the rule and the ground arguments of f. It looks
// only so far, so that a deep term stays linear; a longer loop ends at a limit.
func (p *printing) reenters(f *frame) bool {
	const farthest, largest = 64, 256
	for below, n := f, 0; below.up != nil && n < farthest && (!below.descends || f.growth > 0 || f.unguided > 0); below, n = below.up, n+1 {
		if below.up.rule != f.rule {
			continue
		}
		if p.State.Meter().Charge(1); slices.EqualFunc(below.up.args, f.args, func(a, b Term) bool { return term.EqualWithin(p.State.Resolve(a), b, largest) }) {
			return true
		}
	}
	return false
}

// nextText is Next, and leaves no token open.
func (p *printing) nextText() bool {
	for p.Next() {
		if p.fillTokens(plainTokens) {
			p.found++
			return true
		}
	}
	return false
}

// node returns the text in the log as the draft of a call. Each call that was left to the Delegate is a stub.
func (p *printing) node(rule *ir.Rule, args []Term) *draft.Node {
	n, order := &draft.Node{Rule: rule, Args: args}, p.inOrder(0)
	p.State.Meter().Step(len(order) >> 2)
	var parts []draft.Part
	before := make([]int, len(p.Log)) // how many parts precede each piece
	owe := func(debt *draft.Debt, at *piece) {
		parts = append(parts, debt.Part(len(parts)-before[at.link], func(variable int) (Term, bool) {
			value := p.State.Resolve(at.use.env[variable])
			return value, value.Ground()
		}))
	}
	for _, i := range order {
		before[i] = len(parts)
		switch at := &p.Log[i]; at.kind {
		case textPiece:
			parts = append(parts, draft.Part{Text: at.text, Item: at.item})
		case layoutPiece:
			parts = append(parts, draft.Part{Kind: draft.Space, Item: at.item, Fixed: at.fixed})
		case tokenPiece:
			parts = append(parts, draft.Part{Kind: draft.Token, Node: &draft.Node{Args: []Term{p.State.Resolve(at.token)}}})
		case openPiece:
			parts = append(parts, draft.Part{Kind: draft.Open})
		case closePiece:
			parts = append(parts, draft.Part{Kind: draft.Close})
		case callPiece:
			parts = append(parts, draft.Part{Kind: draft.Call, Node: &draft.Node{Rule: at.use.rule, Args: at.use.args, Stub: true}})
		case clausePiece:
			if n.Clause == nil {
				n.Clause = at.use.clause
			}
		case guardedPiece:
			if debt := draft.DebtOf(at.use.clause, at.item); debt != nil && !p.tokens {
				owe(debt, at)
			}
		case orderedPiece:
			for _, debt := range draft.Rivals(at.use.clause) {
				owe(debt, at)
			}
		}
	}
	n.Adopt(parts)
	return n
}
