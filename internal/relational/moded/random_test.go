package moded_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
	"github.com/trivium-go/trivium/internal/relational/moded"
)

var programs = flag.Int("programs", 1500, "how many random programs to compare with the relational engine")

// author writes random relations of two arguments.
type author struct {
	*rand.Rand
	vars []string
}

func (a author) oneOf(words ...string) string { return words[a.IntN(len(words))] }

func (a author) term(depth int) string {
	switch n := a.IntN(10); {
	case n < 6 && len(a.vars) > 0:
		return a.oneOf(a.vars...)
	case n%2 == 0 && depth > 0:
		return "(" + a.term(depth-1) + " . " + a.term(depth-1) + ")"
	}
	return a.oneOf("a", "b", "()", "()", "1", "2", "02", `"a"`, `"ab"`, "(a b)")
}

func (a author) goal(depth int) string {
	x, y := a.term(1), a.term(1)
	switch n := a.IntN(12); {
	case n < 2:
		return x + a.oneOf(" = ", " = ", " != ") + y
	case n < 3:
		return fmt.Sprintf(a.oneOf("plus[%s 1 %s]", "plus[1 %s %s]", "times[%s 0 %s]", "less[%s %s]", "length[%s %s]", "(symbolo[%s], stringo[%s])", `concat[%s %s "ab"]`, "appendo[%s (a) %s]"), x, y)
	case n < 7 || depth == 0:
		return fmt.Sprintf("%s[%s %s]", a.oneOf("p", "p", "q", "q", "r", "r", "membero"), x, y)
	case n < 8:
		return "!(" + a.goal(depth-1) + ")"
	case n < 11:
		return "(" + a.goal(depth-1) + a.oneOf(", ", " | ") + a.goal(depth-1) + ")"
	}
	return "(" + a.goal(depth-1) + a.oneOf(" -> ", " *-> ") + a.goal(depth-1) + " | " + a.goal(depth-1) + ")"
}

func (a author) relations() string {
	var text strings.Builder
	a.vars = []string{"$x", "$y", "$z"}[:1+a.IntN(3)]
	for _, name := range []string{"p", "q", "r"} {
		clauses, heads := 1+a.IntN(3), a
		if a.IntN(8) == 0 { // a table of facts
			clauses, heads = 20, author{Rand: a.Rand}
		}
		for range clauses {
			fmt.Fprintf(&text, "%s[%s %s]", name, heads.term(2), heads.term(1))
			if a.IntN(3) > 0 && clauses < 20 {
				text.WriteString(" :- " + a.goal(2))
			}
			text.WriteString(";\n")
		}
	}
	return text.String()
}

// check compares a verdict with the first answers of the relational engine. It returns an error if that cannot go on.
func (a *action) check(t *testing.T, verdict moded.Verdict, before, after []term.Term) error {
	return budget.Catch(func() {
		state := logic.NewState(newMeter(20_000))
		vars := state.NewVars(len(before))
		for i, known := range a.known {
			if known {
				vars[i] = before[i]
			}
		}
		stream, want := new(relational.Solver).Goal(a.goal, vars).Apply(state), term.List(a.results(after)...)
		for n := 0; n == 0 || want.Kind() == term.Pair; n++ {
			answer := stream.Next(state)
			switch {
			case answer == nil && n == 0 && verdict == moded.Holds:
				t.Error("it holds, but has no answer")
			case answer == nil:
				return
			case verdict == moded.Fails:
				t.Error("it fails, but has an answer")
			case !answer.Proved(term.Term{}, logic.Mark{}):
				t.Error("it holds, but an answer is pending")
			case !term.Equal(answer.Resolve(term.List(a.results(vars)...)), want):
				t.Errorf("it gives %v alone, but has the answer %v", want, answer.Resolve(term.List(a.results(vars)...)))
			default:
				continue
			}
			return
		}
	})
}

func TestAgreesWithTheRelationalEngine(t *testing.T) {
	var scratch moded.Scratch
	verdicts, unfinished := map[moded.Verdict]int{}, 0
	for seed := range *programs {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		inputs, asker := author{Rand: random}, author{random, []string{"$in", "$in", "$more", "$out", "$out", "$also", "$local"}}
		relations := inputs.relations()
		for _, goal := range []string{"p[$in $out]", "q[$in $more]", "r[$_ $in]", asker.goal(1), asker.goal(2)} {
			a := load(t, relations, goal)
			g := a.compile()
			for i := 0; i < 4 && g != nil; i++ {
				in, more := read(inputs.term(3)), read(inputs.term(1))
				before, after := a.env(in, more), a.env(in, more)
				verdict := moded.Unknown
				if err := budget.Catch(func() { verdict = g.Run(&scratch, newMeter(1_000_000), after) }); err != nil {
					t.Fatalf("seed %d: %s, where $in = %v and $more = %v: %v\n%s", seed, goal, in, more, err, relations)
				}
				if verdicts[verdict]++; verdict == moded.Unknown {
					continue
				}
				if err := a.check(t, verdict, before, after); err != nil && strings.Contains(err.Error(), "limit") {
					unfinished++
				} else if err != nil {
					t.Errorf("it %v, but the relational engine says: %v", verdict, err)
				}
				if t.Failed() {
					t.Fatalf("seed %d: %s, where $in = %v and $more = %v\n%s\n%v", seed, goal, in, more, relations, g)
				}
			}
		}
	}
	t.Log(verdicts, "unfinished:", unfinished)
	if min(verdicts[moded.Holds], verdicts[moded.Fails]) < *programs || unfinished*100 > verdicts[moded.Holds]+verdicts[moded.Fails] {
		t.Errorf("too little was compared: %v, and %d reached a limit", verdicts, unfinished)
	}
}
