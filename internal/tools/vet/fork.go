package vet

import (
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// forks returns the experiments that find a text which one clause divides among its items in two ways, as
// ([a-z]+ " "*)* does "aa". Each way is tried, so their number multiplies. Within a longest match that costs nothing.
func (v *vetter) forks() (experiments []experiment) {
	triesEachWay := func(it *ir.Item) bool {
		return it.Op == ir.Call || it.Op == ir.Capture || it.Op == ir.Longest && it.Rule.Greedy && it.Rule.Arity > 0
	}
	blamed := map[source.Pos]bool{}
	for _, r := range ir.ReachableThrough(triesEachWay, v.Start) {
		experiments = append(experiments, experiment{r.Pos, "whether " + v.name(r) + " reads a text in two ways", func(meter *budget.Meter) {
			for _, c := range r.Clauses {
				v.forksOf(meter, c, blamed)
			}
		}})
	}
	return experiments
}

func (v *vetter) forksOf(meter *budget.Meter, c *ir.Clause, blamed map[source.Pos]bool) {
	for n := 1; n < len(c.Items); n++ {
		if meter.Step(1); !c.Items[n].Reads() {
			continue
		}
		meter.Step(len(c.Items))
		shared := analyse.Sequence(c.Items[:n]).More.Intersect(analyse.Sequence(c.Items[n:]).First)
		if len(shared) == 0 {
			continue
		}
		char := shared.PlainFirst().At(0)
		at, advice := v.forkAdvice(meter, c, n, char)
		if advice == "" || blamed[at] {
			continue
		}
		for _, text := range contested(c, n, string(char)) {
			if v.chart.Open(meter, term.Str(text)).Forks(c.Rule) {
				blamed[at] = true
				v.add(at, Slow, "%s: %s reads %s in two ways, and trying every way %s", advice, v.name(c.Rule), term.Str(text).Brief(), costOfFork)
				return
			}
		}
	}
}

// contested returns texts of a clause with a piece that may belong to the items before n, or to the others.
func contested(c *ir.Clause, n int, char string) (texts []string) {
	before, after := sample(c, 0, n), sample(c, n, len(c.Items))
	pieces := []string{char, char + char, after}
	if c.Rule.Repeat {
		round := sample(c, 0, len(c.Items))
		pieces = append(pieces, round, char+round)
	}
	for _, piece := range pieces {
		texts = append(texts, before+piece+after)
	}
	return texts
}

// sample returns a short text for some items of a clause, with a blank after each that reads lexemes.
func sample(c *ir.Clause, from, to int) (text string) {
	for i := from; i < to; i++ {
		part, _ := analyse.Sample(c.Items[i : i+1])
		if it := &c.Items[i]; part != "" && it.Rule != nil && it.Rule.Lexical && it.Rule.Lexicon != nil && it.Rule.Lexicon.Gap.First.Has(' ') {
			part += " "
		}
		text += part
	}
	return text
}

// forkAdvice gives none where the number of ways has a bound.
func (v *vetter) forkAdvice(meter *budget.Meter, c *ir.Clause, n int, char rune) (source.Pos, string) {
	if last := c.Items[len(c.Items)-1].Rule; c.LeftRecursive(0) && last != nil && last.Cycle == c.Rule.Cycle {
		if v.ABNF {
			return c.Pos, "let only one end of this alternative recur"
		}
		return c.Pos, "declare this operator @left N or @right N"
	}
	repeat := repeatThatGoesOn(meter, c.Items[:n], char, map[*ir.Rule]bool{})
	switch {
	case !isEndless(repeat) && !isEndless(c.Rule):
		return source.Pos{}, ""
	case repeat == nil:
		return c.Items[0].Pos, "keep one round of this repeat from reading the start of the next"
	case v.ABNF:
		return repeat.Pos, "keep this repeat from reading the start of what follows it"
	}
	return repeat.Pos, "make this repeat possessive with a +, or narrow it"
}

// repeatThatGoesOn returns the innermost repeat at the end of the items that may either stop or read a character, or nil.
func repeatThatGoesOn(meter *budget.Meter, items []ir.Item, char rune, seen map[*ir.Rule]bool) *ir.Rule {
	for _, it := range slices.Backward(items) {
		if meter.Step(1); (it.Op == ir.Call || it.Op == ir.Capture) && it.Rule.More.Has(char) && !seen[it.Rule] {
			seen[it.Rule] = true
			for _, c := range it.Rule.Clauses {
				if inner := repeatThatGoesOn(meter, c.Items, char, seen); inner != nil {
					return inner
				}
			}
			if it.Rule.Repeat && it.Rule.First.Has(char) {
				return it.Rule
			}
		}
		if it.Shortest() > 0 {
			break
		}
	}
	return nil
}
