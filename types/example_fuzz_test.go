package types_test

import (
	"context"
	stdjson "encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

type Order struct {
	Item     string `json:"item"`
	Quantity uint8  `json:"quantity"`
	Gift     *Order `json:"gift,omitempty"`
}

func handleOrder(w http.ResponseWriter, r *http.Request) {
	if err := stdjson.NewDecoder(r.Body).Decode(new(Order)); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
	}
}

func post(body string) int {
	response := httptest.NewRecorder()
	handleOrder(response, httptest.NewRequestWithContext(context.Background(), http.MethodPost, "/", strings.NewReader(body)))
	return response.Code
}

func orders(invalid bool) *pcg.Generator {
	schema, err := types.For[Order]()
	if err != nil {
		log.Fatal(err)
	}
	return json.Grammar().Generator(pcg.GenerateOptions{Domain: schema, Invalid: invalid, MaxSize: 100})
}

// FuzzOrders runs under go test -fuzz, which mutates the generator's choices rather than the text.
func FuzzOrders(f *testing.F) {
	generator := orders(false)
	f.Add([]byte("seed"))
	f.Fuzz(func(t *testing.T, choices []byte) {
		if order, err := generator.FromBytes(t.Context(), choices); err != nil || post(order.Text) != http.StatusOK {
			t.Fatal(order.Text, err)
		}
	})
}

// TestOrders runs under rapid, which shrinks the choices of a failure.
func TestOrders(t *testing.T) {
	generator := orders(false)
	rapid.Check(t, func(t *rapid.T) {
		if order, err := generator.FromBytes(t.Context(), rapid.SliceOf(rapid.Byte()).Draw(t, "choices")); err != nil || post(order.Text) != http.StatusOK {
			t.Fatal(order.Text, err)
		}
	})
}

// A fuzz test for a JSON handler.
func Example_fuzzAHandler() {
	for _, invalid := range []bool{false, true} {
		order, err := orders(invalid).At(context.Background(), 2)
		fmt.Println(order.Text, post(order.Text), err)
	}
	// Output:
	// {"gift":null,"item":"","quantity":0} 200 <nil>
	// {"gift":null,"item":0,"quantity":0} 400 <nil>
}
