package pcg_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/peg"
)

const sums = `
	sum[(+ $x $y)] <=> sum[$x] "+" atom[$y];
	sum[$x]        <=> atom[$x];
	atom[$n]       <=> $s:[0-9]+ { numeral[$n $s] };
	atom[$x]       <=> "(" sum[$x] ")";`

func Example() {
	ctx, g := context.Background(), pcg.MustLoad(sums)

	term, _ := g.Parse(ctx, "((1)+(2+3))")
	text, _ := g.Print(ctx, term, pcg.PrintOptions{})
	sample, _ := g.Generator(pcg.GenerateOptions{MaxSize: 12}).At(ctx, 1)
	fmt.Println(term, text, sample.Text)

	_, err := g.Parse(ctx, "1+*2")
	fmt.Println(err)
	// Output:
	// (+ 1 (+ 2 3)) 1+(2+3) 04+5461
	// 1:3: unexpected "*", expected "(" or a digit
	// 1+*2
	//   ^
}

func ExampleNew() {
	word, words := peg.Var("word"), peg.Var("words")
	g, err := pcg.New(pcg.Options{},
		pcg.Clause("line", []pcg.Term{words}, peg.Star(peg.Seq(peg.Call("word", peg.Each("words")), peg.Text(";")))),
		pcg.Clause("word", []pcg.Term{word}, peg.Capture(word, peg.Plus(peg.Class("[a-z]")))),
	)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(g)
	fmt.Println(g.Parse(context.Background(), "to;be;"))
	// Output:
	// line[$words] <=> (word[$words...] ";")*;
	// word[$word] <=> $word:[a-z]+;
	// ("to" "be") <nil>
}

func ExampleGrammar_Run() {
	for answer, err := range pcg.MustLoad(sums).Run(context.Background(), `run* $n $rest: atom[$n] <=> "12+3" \ $rest`) {
		fmt.Println(answer, err)
	}
	// Output:
	// (12 "+3") <nil>
	// (1 "2+3") <nil>
}

func ExampleGrammar_Begin() {
	ctx := context.Background()
	start, _ := pcg.MustLoad(sums).Begin(ctx)
	open, _ := start.Feed(ctx, []byte("(1"))
	fmt.Println(open.Expected())
	for _, rest := range []string{")", "+2)"} {
		closed, _ := open.Feed(ctx, []byte(rest))
		fmt.Println(closed.Finish(ctx))
	}
	// Output:
	// [")" "+" [0-9]]
	// 1 <nil>
	// (+ 1 2) <nil>
}

func ExampleGrammar_Events() {
	err := pcg.MustLoad(sums).Events(context.Background(), strings.NewReader("10+20"), map[string]func(pcg.Match) error{
		"atom": func(m pcg.Match) error {
			fmt.Println(m.Term, m.Span)
			return nil
		},
	})
	fmt.Println(err)
	// Output:
	// 10 {0 2}
	// 20 {3 5}
	// <nil>
}

func ExampleGrammar_Shrink() {
	hasSeven := func(s pcg.Sample) bool { return strings.Contains(s.Text, "7") }
	fmt.Println(pcg.MustLoad(sums).Shrink(context.Background(), "12+(3+(475+6))+8", hasSeven))
	// Output: 7 <nil>
}

func ExampleRelation() {
	convert := func(f func(string) string) func(pcg.Term) (pcg.Term, bool) {
		return func(t pcg.Term) (pcg.Term, bool) { return kanren.String(f(t.Text())), true }
	}
	g, err := pcg.Load(`shout[$word] <=> $loud:[A-Z]+ "!" { quiet[$word $loud] };`, pcg.Options{
		Define: []pcg.Statement{pcg.Relation("quiet", convert(strings.ToLower), convert(strings.ToUpper))},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Print(context.Background(), kanren.String("hello"), pcg.PrintOptions{}))
	// Output: HELLO! <nil>
}
