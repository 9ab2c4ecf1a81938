package pcg_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

// sketch is a part of a random grammar whose tokens are letters.
type sketch struct {
	letter byte
	rule   int // counts from 1
	// sign is that of a repeat of its alternatives.
	sign         string
	alternatives [][]*sketch
}

// ordered is such a grammar, with the plainest reader that tries in ANTLR's order.
type ordered struct {
	*rand.Rand
	rules []*sketch
	// isPlain leaves out what ABNF lacks: loops that are not greedy, and operators.
	isPlain bool
	text    string
	effort  int
}

const orderedRules = 3

func newOrdered(seed uint64, isPlain bool) *ordered {
	o := &ordered{Rand: rand.New(rand.NewPCG(seed, 17)), isPlain: isPlain}
	for rule := 1; rule <= orderedRules; rule++ {
		made := o.choice(rule, 2, true)
		for range o.IntN(4) {
			self, sign := &sketch{rule: rule}, o.letter()
			if operator := [][]*sketch{{self, sign, self}, {self, sign}, {sign, self}, {self, sign, self, o.letter(), self}}[o.IntN(4)]; !isPlain {
				made.alternatives = slices.Insert(made.alternatives, o.IntN(len(made.alternatives)+1), operator)
			}
		}
		o.rules = append(o.rules, made)
	}
	return o
}

func (o *ordered) letter() *sketch { return &sketch{letter: "aab"[o.IntN(3)]} }

// choice calls only later rules before a letter has been read, so it has no left recursion.
func (o *ordered) choice(rule, depth int, leads bool) *sketch {
	made := &sketch{}
	for range 1 + o.IntN(3) {
		var items []*sketch
		for first := leads; len(items) < 3 && (len(items) == 0 || o.IntN(3) > 0) && o.IntN(12) > 0; {
			item := o.letter()
			switch roll := o.IntN(10); {
			case roll < 3 && !first:
				item = &sketch{rule: 1 + o.IntN(orderedRules)}
			case roll < 3 && rule < orderedRules:
				item = &sketch{rule: rule + 1}
			case roll < 6 && depth > 0:
				item = o.choice(rule, depth-1, first)
				signs := []string{"*", "+", "?", "*?", "??"}
				if o.isPlain {
					signs = signs[:3]
				}
				item.sign = signs[o.IntN(len(signs))]
			}
			items, first = append(items, item), first && item.letter == 0
		}
		made.alternatives = append(made.alternatives, items)
	}
	return made
}

func (o *ordered) spell(s *sketch) string {
	var alternatives []string
	for _, items := range s.alternatives {
		words := []string{map[bool]string{true: `""`}[o.isPlain]}
		for _, item := range items {
			switch {
			case item.letter != 0:
				words = append(words, fmt.Sprintf(map[bool]string{false: "'%c'", true: `%%s"%c"`}[o.isPlain], item.letter))
			case item.rule != 0:
				words = append(words, fmt.Sprint("r", item.rule))
			case o.isPlain:
				words = append(words, map[string]string{"*": "*", "+": "1*", "?": "*1"}[item.sign]+"("+o.spell(item)+")")
			default:
				words = append(words, "("+o.spell(item)+")"+item.sign)
			}
		}
		alternatives = append(alternatives, strings.Join(words, " "))
	}
	return strings.Join(alternatives, map[bool]string{false: " |", true: " /"}[o.isPlain])
}

func (o *ordered) String() (text string) {
	for i, r := range o.rules {
		text += fmt.Sprintf(map[bool]string{false: "r%d: %s;\n", true: "r%d = %s\n"}[o.isPlain], i+1, o.spell(r))
	}
	return text
}

// onward is what follows a match, which is written with brackets around each rule.
type onward func(at int, tree string) bool

func (o *ordered) sequence(items []*sketch, lastFloor, at int, tree string, then onward) bool {
	if o.effort--; o.effort < 0 {
		return false
	} else if len(items) == 0 {
		return then(at, tree)
	}
	rest := func(at int, tree string) bool { return o.sequence(items[1:], lastFloor, at, tree, then) }
	switch item := items[0]; {
	case item.letter != 0:
		return at < len(o.text) && o.text[at] == item.letter && rest(at+1, tree+string(item.letter))
	case item.rule == 0:
		return o.repeat(item, 0, at, tree, rest)
	case len(items) > 1:
		return o.call(item.rule, 0, at, func(at int, inner string) bool { return rest(at, tree+inner) })
	}
	return o.call(items[0].rule, lastFloor, at, func(at int, inner string) bool { return rest(at, tree+inner) })
}

func (o *ordered) repeat(s *sketch, rounds, at int, tree string, then onward) bool {
	required, lazy := s.sign == "+" && rounds == 0, len(s.sign) == 2
	more := func() bool {
		return (s.sign[0] != '?' || rounds == 0) && slices.ContainsFunc(s.alternatives, func(items []*sketch) bool {
			return o.sequence(items, 0, at, tree, func(end int, tree string) bool {
				return (required || end > at) && o.repeat(s, rounds+1, end, tree, then)
			})
		})
	}
	return lazy && then(at, tree) || more() || !lazy && !required && then(at, tree)
}

// call reads an operand and then as many operators as it can, of those from a level up.
func (o *ordered) call(rule, floor, at int, then onward) bool {
	all := o.rules[rule-1].alternatives
	isSelf := func(items []*sketch, i int) bool { return len(items) > 1 && items[i].rule == rule }
	climbs := slices.ContainsFunc(all, func(items []*sketch) bool { return isSelf(items, 0) })
	var grow onward
	grow = func(at int, left string) bool {
		for _, infix := range []bool{true, false} {
			for i, items := range all {
				level := len(all) - i
				if isSelf(items, 0) && isSelf(items, len(items)-1) == infix && level >= floor &&
					o.sequence(items[1:], map[bool]int{true: level + 1}[infix], at, "["+left, func(at int, tree string) bool { return grow(at, tree+"]") }) {
					return true
				}
			}
		}
		return then(at, left)
	}
	for i, items := range all {
		operandFloor := map[bool]int{true: len(all) - i}[climbs && isSelf(items, len(items)-1)]
		if !isSelf(items, 0) && o.sequence(items, operandFloor, at, "[", func(at int, tree string) bool { return grow(at, tree+"]") }) {
			return true
		}
	}
	return false
}

// first returns "" for a text that has no tree, and false if it took too long to tell.
func (o *ordered) first(text string) (tree string, known bool) {
	o.text, o.effort = text, 10_000
	o.call(1, 0, 0, func(at int, found string) bool {
		if at == len(text) {
			tree = found
		}
		return at == len(text)
	})
	return tree, o.effort >= 0
}

func bracketed(t pcg.Term) (tree string) {
	if strings.HasPrefix(t.String(), `"`) {
		return t.Text()
	}
	for item := range t.Items() {
		tree += bracketed(item)
	}
	if strings.HasPrefix(t.String(), "(r") {
		return "[" + tree + "]"
	}
	return tree
}

func (o *ordered) texts() []string {
	all := texts("ab", 5)
	for range 8 {
		var long []byte
		for range 6 + o.IntN(18) {
			long = append(long, o.letter().letter)
		}
		all = append(all, string(long))
	}
	return all
}

func TestLawThatTheFirstTreeIsThatOfPlainBacktracking(t *testing.T) {
	for name, isPlain := range map[string]bool{"ANTLR": false, "ABNF": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var count tally
			for seed := range *grammars {
				newOrdered(seed, isPlain).try(t, &count)
			}
			require.Greater(t, 10*count.accepted, count.made)
			require.Greater(t, uint64(count.made), 50**grammars)
		})
	}
}

func (o *ordered) try(t *testing.T, count *tally) {
	var g *pcg.Grammar
	if o.isPlain {
		g = must(pcg.LoadABNF(o.String(), pcg.Options{})).First()
	} else {
		g = must(antlr(o.String() + "A: 'a'; B: 'b';").Rule("r1"))
	}
	for _, text := range o.texts() {
		want, known := o.first(text)
		parsed, err := g.Parse(t.Context(), text)
		require.True(t, err == nil || is[*pcg.SyntaxError](err), "%s%q: %v", o, text, err)
		if known {
			count.made++
			require.Equal(t, want, bracketed(parsed), "%s%q", o, text)
		}
		if err == nil && !o.isPlain {
			require.Equal(t, text, must(g.Print(t.Context(), parsed, pcg.PrintOptions{})))
		}
		if err == nil {
			count.accepted++
		}
	}
}
