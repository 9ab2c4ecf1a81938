package pcg_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/trivium-go/trivium/pcg"
)

const calculatorGrammar = `
	expr[(+ $x $y)] <=> expr[$x] "+" expr[$y] @left 1;
	expr[(* $x $y)] <=> expr[$x] "*" expr[$y] @left 2;
	expr[$n]        <=> $s:[0-9]+ { numeral[$n $s] };
	expr[$x]        <=> "(" expr[$x] ")";`

type (
	Expr    interface{ Eval() float64 }
	Number  float64
	Sum     struct{ X, Y Expr }
	Product struct{ X, Y Expr }
)

func (n Number) Eval() float64  { return float64(n) }
func (e Sum) Eval() float64     { return e.X.Eval() + e.Y.Eval() }
func (e Product) Eval() float64 { return e.X.Eval() * e.Y.Eval() }

// The plug-in is an extension and a type.
const powerExtension = `extension power { expr[(^ $x $y)] <=> expr[$x] "^" expr[$y] @right 3; }`

type Power struct{ X, Y Expr }

func (e Power) Eval() float64 { return math.Pow(e.X.Eval(), e.Y.Eval()) }

// A calculator that gains an operator from a plug-in at run time.
func Example_calculator() {
	ctx := context.Background()
	g, err := pcg.MustLoad(calculatorGrammar).Extend(powerExtension)
	if err != nil {
		log.Fatal(err)
	}
	calculator, err := pcg.Bind[Expr](g, pcg.Case[Number](""), pcg.Case[Sum]("+"), pcg.Case[Product]("*"), pcg.Case[Power]("^"))
	if err != nil {
		log.Fatal(err)
	}
	e, err := calculator.Parse(ctx, "1+2*3^2")
	if err != nil {
		log.Fatal(err)
	}
	squared := Power{e, Number(2)}
	text, err := calculator.Print(ctx, squared, pcg.PrintOptions{})
	fmt.Println(text, "=", squared.Eval(), err)
	// Output: (1+2*3^2)^2 = 361 <nil>
}
