package peg_test

import (
	"fmt"

	"github.com/trivium-go/trivium/peg"
)

func Example() {
	n, s := peg.Var("n"), peg.Var("s")
	number := peg.Seq(peg.Capture(s, peg.Plus(peg.Class("[0-9]"))), peg.Action(peg.Relate("numeral", n, s)))
	fmt.Println(number)
	// Output: $s:[0-9]+ { numeral[$n $s] }
}
