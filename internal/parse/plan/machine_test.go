package plan_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAnswersComeInTheOrderOfPlainBacktracking(t *testing.T) {
	for _, c := range []struct{ name, grammar, text, want string }{
		{"a second answer of a call that was parked",
			`s[($a $b)] <=> p[$a] p[$b]; p[one] <=> "a"; p[two] <=> "aa"; p[(in $p)] <=> "(" p[$p] ")";`, "aaa", "[(one two) (two one)]"},
		{"each split of a list", `s[$xs] <=> p[$xs...]*; p[1] <=> "a"; p[2] <=> "aa";`, "aaa", "[(1 1 1) (1 2) (2 1)]"},
		{"a dangling else", `s[(if $a)] <=> "i" s[$a]; s[(if $a $b)] <=> "i" s[$a] "e" s[$b]; s[x] <=> "x";`, "iixex", "[(if (if x) x) (if (if x x))]"},
		{"a shorter match, when the longer one fails", `skip " "; identifier n; longest e; s[$es] <=> e[$es...]*; n[$s] <=> $s:[a-z]+;
			e[$n] <=> n[$n]; e[(and $a $b)] <=> n[$a] "and" n[$b];`, "a android and b c", `[("a" (and "android" "b") "c")]`},
		{"a list that chars turns down", `s[$s] <=> q[$cs] { chars[$s $cs] }; s[(mixed . $cs)] <=> q[$cs] { !chars[$_ $cs] };
			q[$cs] <=> c[$cs...]*; c[$c] <=> $c:[a-z]; c[0] <=> "0";`, "a0b", `[(mixed "a" 0 "b")]`},
		{"equal left-recursive clauses", `s[x] <=> a; a <=> b; a <=> b; a <=> "a"; b <=> a "+";`, "a+", "[x]"},
		{"a comment that closes where an inner one did not", `s[x] <=> c "!"; c <=> "<" (c / [^>])* ">";`, "<<<a>!", "[]"},
		{"and one that may take the inner opener as text", `s[x] <=> c "!"; c <=> "<" (c | [^>])* ">";`, "<<<a>!", "[x]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			terms, _ := run(t, compile(t, c.grammar), c.text)
			var distinct []string
			for _, term := range terms {
				if s := term.String(); len(distinct) == 0 || distinct[len(distinct)-1] != s {
					distinct = append(distinct, s)
				}
			}
			assert.Equal(t, c.want, fmt.Sprint(distinct))
		})
	}
}

// The automata of a plan grow while other goroutines read them.
func TestConcurrentParsesShareOnePlan(t *testing.T) {
	p := compile(t, `skip " "; identifier name; l[$xs] <=> s[$xs...]*; name[$s] <=> $s:[\p{L}]+;
		s[(set $a $b)] <=> name[$a] "=" name[$b]; s[(call $a)] <=> name[$a] "(" ")"; s[stop] <=> "stop";`)
	var group sync.WaitGroup
	for _, name := range []string{"stops", "st", "é", "λόγος", "名前", "x"} {
		group.Go(func() {
			terms, _ := run(t, p, strings.ReplaceAll("N = N stop N()", "N", name))
			assert.Equal(t, strings.ReplaceAll(`[((set "N" "N") stop (call "N"))]`, "N", name), fmt.Sprint(terms))
		})
	}
	group.Wait()
}
