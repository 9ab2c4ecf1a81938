package vet

import (
	"regexp"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// boundaries returns the experiments that find a lexeme which starts or ends elsewhere than its clause suggests.
func (v *vetter) boundaries(written []*ir.Rule) (experiments []experiment) {
	lexical := slices.DeleteFunc(slices.Clone(written), func(r *ir.Rule) bool { return !r.Lexical })
	if len(lexical) == 0 {
		return nil
	}
	var follow map[*ir.Rule]charset.Set
	if !v.try(v.share(), func(meter *budget.Meter) { follow = followSets(meter, v.Own) }) {
		v.unfinished(lexical[0].Pos, "where the lexemes end")
		return nil
	}
	for _, r := range lexical {
		experiments = append(experiments, experiment{r.Pos, "where the lexemes of " + v.name(r) + " end", func(meter *budget.Meter) {
			for _, c := range r.Clauses {
				v.clauseBoundaries(meter, c, follow[r])
			}
		}})
	}
	return experiments
}

// followSets returns the characters that can come after each rule.
func followSets(meter *budget.Meter, roots []*ir.Rule) map[*ir.Rule]charset.Set {
	rules := ir.Reachable(roots...)
	follow := make(map[*ir.Rule]charset.Set, len(rules))
	for again := true; again; {
		again = false
		for _, r := range slices.Backward(rules) {
			for _, c := range r.Clauses {
				analyse.EachFollow(c, follow[r], func(it *ir.Item, after charset.Set) {
					if meter.Step(1 + len(after)/glancesPerStep); it.Rule != nil && it.Reads() && !follow[it.Rule].Covers(after) {
						follow[it.Rule], again = follow[it.Rule].Union(after), true
					}
				})
			}
		}
	}
	return follow
}

func (v *vetter) clauseBoundaries(meter *budget.Meter, c *ir.Clause, follow charset.Set) {
	i := len(c.Items)
	analyse.EachFollow(c, follow, func(it *ir.Item, after charset.Set) {
		i--
		v.joinedBracket(it)
		if it.Op == ir.Layout && it.Mark == ir.Blank && it.Break != ir.Soft {
			v.unboundedWord(meter, c.Items[:i], after)
		} else if it.Cue.Closes != "" && it.Cue.Opener == it.Cue.Closes {
			v.skippedContent(meter, c.Rule, c.Items[it.Cue.OpenerIndex+1:i])
		}
	})
}

// twoInOne cuts a word from the bracket after it, or an opening bracket from a word or from its closer.
var twoInOne = regexp.MustCompile(`^(\pL\w*)([(\[{<)\]}])$|^([(\[{])(\pL\w*|.*[)\]}])$`)

// joinedBracket finds a literal such as "map<" or "{}", inside which most languages allow a gap.
func (v *vetter) joinedBracket(it *ir.Item) {
	if lexeme := it.ReadsLexeme(); lexeme != nil && lexeme.Kind == ir.Spelled {
		if m := twoInOne.FindStringSubmatch(lexeme.Text); m != nil {
			first, rest := m[1]+m[3], m[2]+m[4]
			v.add(it.Pos, Mistake, "%s is one lexeme, so %s is rejected; write it as separate literals, or as lexeme<%[1]s> if that is meant",
				term.Quote(lexeme.Text), term.Quote(first+" "+rest))
		}
	}
}

// unboundedWord finds a word that is written before a blank, and yet needs none before a letter.
func (v *vetter) unboundedWord(meter *budget.Meter, before []ir.Item, after charset.Set) {
	for _, r := range lastLexemes(meter, before) {
		if r.Lexeme == nil {
			continue
		}
		word, ok := analyse.Sample([]ir.Item{{Op: ir.Call, Rule: r.Lexeme.Form}})
		last, size := utf8.DecodeLastRuneInString(word)
		joined := word + string(last)
		if !ok || size == len(word) || !unicode.IsLetter(last) || !after.Has(last) || v.Engine.Runner(r.Lexeme.Form).Extent(meter, joined) != len(word) {
			continue
		}
		advice := "only a plain literal can be a keyword, so write a clause for each word, or end the lexeme with ![a-z]"
		if first, _ := utf8.DecodeRuneInString(word); r.Lexeme.Kind == ir.Spelled && unicode.IsLetter(first) {
			advice = "declare the rule for names an identifier, to make it a keyword"
		} else if r.Lexeme.Kind == ir.Spelled {
			advice = "write lexeme<" + term.Quote(word) + " ![a-z]>"
		}
		v.add(r.Pos, Mistake, "%s also matches the front of a longer word, as in %s; %s", term.Quote(word), term.Quote(joined), advice)
	}
}

// skippedContent finds a string that is read as several lexemes, so that the gap after its quote takes blanks from it.
func (v *vetter) skippedContent(meter *budget.Meter, owner *ir.Rule, content []ir.Item) {
	for _, r := range firstLexemes(meter, content) {
		if r.Lexeme != nil && r.Lexeme.ReadsBlank && r.Lexeme.Form.First.Has(' ') {
			v.add(r.Pos, Mistake, `blanks at the start of this are lost, because a gap comes before it; declare "lexeme %s;"`, owner.Name)
		}
	}
}
