package pcg_test

import (
	"context"
	"fmt"
	"log"

	"github.com/trivium-go/trivium/pcg"
)

func ExampleGrammar_Recover() {
	g := pcg.MustLoad(`
		skip [ \n];
		identifier name;
		call[($f . $args)] <=> name[$f] "(" (arg[$args...] ", ")* ")";
		arg[$a]            <=> name[$a] | call[$a];
		name[$s]           <=> $s:[a-z]+;`)
	r, err := g.Recover(context.Background(), "draw(red green, at(x, y,),")
	if err != nil {
		log.Fatal(err)
	}
	for _, repair := range r.Repairs {
		fmt.Println(repair.Error.Position, repair.Changes)
	}
	fmt.Println(r.Text)
	fmt.Println(r.Term)
	// Output:
	// 1:10 [insert ","]
	// 1:27 [insert ")"]
	// draw(red, green, at(x, y,),)
	// ("draw" "red" "green" ("at" "x" "y"))
}
