package json_test

import (
	"context"
	"fmt"
	"log"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

func Example() {
	ctx, g := context.Background(), json.Grammar()
	term, err := g.Parse(ctx, `{"price":1.50,"tags":["a"]}`)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(term)
	fmt.Println(g.Print(ctx, term, pcg.PrintOptions{}))
	fmt.Println(json.ToAny(term))
	// Output:
	// (obj ("price" . 1.50) ("tags" arr "a"))
	// {"price": 1.50, "tags": ["a"]} <nil>
	// map[price:1.50 tags:[a]] <nil>
}

func ExampleCheck() {
	numbers, _ := types.Parse("(Array Num)")
	fmt.Println(json.Check(context.Background(), json.Grammar(), "[1,\n true]", numbers))
	// Output:
	// 2:2: at "/1": expected Num, found true
	//  true]
	//  ^
}

func ExampleEnumerate() {
	flags, _ := types.Parse("(Array Bool)")
	for sample, err := range json.Enumerate(context.Background(), json.Grammar(), flags, 11) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(sample.Text)
	}
	// Output:
	// []
	// [true]
	// [false]
	// [true,true]
}
