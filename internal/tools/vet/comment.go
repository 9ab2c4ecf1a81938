package vet

import (
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/tools/vet/language"
)

// site is one item of a clause.
type site struct {
	*ir.Clause
	index int
}

func (s site) item() *ir.Item { return &s.Items[s.index] }

func (s site) leadsToNextRound() bool { return s.Rule.Repeat && s.index == len(s.Items)-1 }

// callersOf returns the items that read with each rule.
func callersOf(rules []*ir.Rule) map[*ir.Rule][]site {
	callers := map[*ir.Rule][]site{}
	for _, r := range rules {
		for _, c := range r.Clauses {
			for i := range c.Items {
				if it := &c.Items[i]; it.Rule != nil && it.Reads() {
					callers[it.Rule] = append(callers[it.Rule], site{c, i})
				}
			}
		}
	}
	return callers
}

// comments returns an experiment for each repeat that could be the body of a line comment.
func (v *vetter) comments(written, reached []*ir.Rule) (experiments []experiment) {
	if v.ABNF {
		return nil
	}
	callers := callersOf(reached)
	for _, r := range written {
		for _, s := range callers[r] {
			if r.Repeat && !s.leadsToNextRound() && !s.item().Looks() && readsProse(r) && isEndless(r) {
				question := "whether this repeat in " + v.name(r) + " can stop early"
				experiments = append(experiments, experiment{r.Pos, question, func(meter *budget.Meter) { v.earlyStop(meter, s, callers) }})
			}
		}
	}
	return experiments
}

// readsProse tells the body of a comment from a word, a number, white space or a list of nested things.
func readsProse(repeat *ir.Rule) bool {
	letters := charset.Set{{Lo: 'A', Hi: 'Z'}, {Lo: 'a', Hi: 'z'}}
	wide := repeat.First.Has(' ') && repeat.First.Overlaps(letters) || repeat.First.Len() > charset.All.Len()/2
	nests := func(it *ir.Item) bool { return it.Reads() && it.Rule != nil && it.Rule.Cycle != nil && !it.Rule.Helper }
	return repeat.Text && wide && !repeat.Reaches(nests)
}

// nextRound returns the helper of a repeat that follows this one, or nil after the last.
func nextRound(repeat *ir.Rule) *ir.Rule {
	if round := repeat.Clauses[len(repeat.Clauses)-1].Items; len(round) > 0 {
		return round[len(round)-1].Rule
	}
	return nil
}

func isEndless(repeat *ir.Rule) bool {
	for ; repeat != nil && repeat.Repeat; repeat = nextRound(repeat) {
		if nextRound(repeat) == repeat {
			return true
		}
	}
	return false
}

// surroundings is what stands around a repeat, on one path up through its callers.
type surroundings struct {
	opener, rest []*language.Part
	// opened means that the opener reads something, and looped that the comment ends a round of a repeat.
	opened, looped bool
	// captured means that the comment gives a term. kept holds the characters with which the rest can start to.
	captured bool
	kept     charset.Set
}

// comment is the search for a text that is read in another way if one repeat stops early.
type comment struct {
	*vetter
	meter   *budget.Meter
	callers map[*ir.Rule][]site
	visited map[site]bool
	repeat  *ir.Rule
	body    []*language.Part
}

func (v *vetter) earlyStop(meter *budget.Meter, s site, callers map[*ir.Rule][]site) {
	c := &comment{v, meter, callers, map[site]bool{}, s.item().Rule, v.outline.Items(s.Clause)[s.index]}
	if text, ok := c.climb(s, surroundings{}); ok {
		possessive := "*+"
		if len(c.repeat.Clauses) == 1 {
			possessive = "++"
		}
		v.add(c.repeat.Pos, Mistake, "this repeat in %s can stop early, and the rest is then read as something else, as in %s; write %s to make it read all that it can",
			v.name(c.repeat), term.Str(text).Brief(), possessive)
	}
}

// climb adds a clause to the surroundings, and goes on to its callers for as long as nothing need follow the comment.
func (c *comment) climb(s site, around surroundings) (example string, found bool) {
	if c.visited[s] {
		return "", false
	}
	c.visited[s] = true
	c.meter.Step(len(s.Items) + len(around.opener) + len(around.rest))
	if s.item().Looks() { // a longest match, where what follows has no say
		if !around.opened || around.looped {
			return "", false
		}
		return c.onlyByStopping(around)
	}
	parts, after := c.outline.Items(s.Clause), s.Items[s.index+1:]
	isRound := s.Rule.Repeat && isEndless(s.Rule)
	if around.captured = around.captured || s.item().Op == ir.Capture || len(s.item().Args) > 0; !around.opened {
		around.opener = slices.Concat(slices.Concat(parts[:s.index]...), around.opener)
		around.opened = ir.Shortest(s.Items[:s.index]) > 0
	}
	isLast := analyse.Sequence(after).Nullable
	switch {
	case !around.opened && isRound, !around.looped && !isLast:
		return "", false
	case around.looped && around.captured: // a value that gives way to what follows it may be meant to
		return "", false
	}
	around.rest, around.looped = slices.Concat(around.rest, slices.Concat(parts[s.index+1:]...)), around.looped || isRound
	if around.looped && len(after) > 0 {
		around.kept = around.kept.Union(keptFirst(after))
		if example, found = c.onlyByStopping(around); !found {
			example, found = c.keptByStopping(around)
		}
	}
	for _, caller := range c.callers[s.Rule] {
		if !found && isLast {
			example, found = c.climb(caller, around)
		}
	}
	return example, found
}

// onlyByStopping finds a text that would be rejected if the repeat were possessive.
func (c *comment) onlyByStopping(around surroundings) (string, bool) {
	rest := append(slices.Clip(around.rest), language.End())
	possessive := []*language.Part{language.Longest(c.body...)}
	return c.outline.Difference(c.meter, slices.Concat(around.opener, c.body, rest), slices.Concat(around.opener, possessive, rest))
}

// keptByStopping finds a text in which a piece of the comment can be read into a term.
func (c *comment) keptByStopping(around surroundings) (string, bool) {
	shared := around.kept.Intersect(c.repeat.First)
	if len(shared) == 0 {
		return "", false
	}
	round := c.outline.Items(c.repeat.Clauses[len(c.repeat.Clauses)-1])
	stop := []*language.Part{language.Peek(language.OneOf(shared)), language.Peek(slices.Concat(round[:len(round)-1]...)...)}
	never := []*language.Part{language.OneOf(nil)}
	return c.outline.Difference(c.meter, slices.Concat(around.opener, c.body, stop, around.rest, []*language.Part{language.End()}), never)
}

// keptFirst returns the characters with which the items can start something that gives a term.
func keptFirst(items []ir.Item) (first charset.Set) {
	seen := map[*ir.Rule]bool{}
	var visit func(items []ir.Item)
	visit = func(items []ir.Item) {
		for i := 0; i < len(items) && ir.Shortest(items[max(i-1, 0):i]) == 0; i++ {
			switch it := &items[i]; {
			case it.Op == ir.Capture:
				first = first.Union(it.Rule.First)
			case it.Op != ir.Call && it.Op != ir.Longest || len(it.Args) == 0 || seen[it.Rule]:
			case !it.Rule.Helper && !it.Rule.Nullable:
				first = first.Union(it.Rule.First)
			default:
				seen[it.Rule] = true
				for _, c := range it.Rule.Clauses {
					visit(c.Items)
				}
			}
		}
	}
	visit(items)
	return first
}
