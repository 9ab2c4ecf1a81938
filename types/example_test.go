package types_test

import (
	"context"
	"fmt"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/types"
)

func ExampleInfer() {
	first, _ := json.Grammar().Parse(context.Background(), `{"id": 1, "name": "a"}`)
	second, _ := json.Grammar().Parse(context.Background(), `{"id": 2.5}`)
	t, _ := types.Infer(first, second)
	fmt.Println(t)
	declarations, _ := t.Go("shop", "Item")
	fmt.Print(declarations)
	// Output:
	// (Record ("id" Num) (Optional "name" Str))
	// package shop
	//
	// type Item struct {
	// 	ID   float64 `json:"id"`
	// 	Name *string `json:"name,omitzero"`
	// }
}
