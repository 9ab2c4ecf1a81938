package pcg_test

import (
	"context"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/trivium-go/trivium/pcg"
)

// Under go test -fuzz, the fuzzer mutates the choices, so every text is valid.
func ExampleGenerator_FromBytes_fuzz() {
	generator := pcg.MustLoad(sums).Generator(pcg.GenerateOptions{})

	_ = func(f *testing.F) { // func FuzzSums(f *testing.F)
		f.Fuzz(func(t *testing.T, choices []byte) {
			sample, err := generator.FromBytes(t.Context(), choices)
			if err != nil {
				t.Fatal(err)
			}
			t.Log(sample.Text) // hand it to the code under test
		})
	}

	simplest, err := generator.FromBytes(context.Background(), nil)
	fmt.Println(simplest.Text, err)
	// Output: 0 <nil>
}

// Under rapid, shrinking the choices shrinks the text.
func ExampleGenerator_FromBytes_rapid() {
	generator := pcg.MustLoad(sums).Generator(pcg.GenerateOptions{MaxSize: 20})
	texts := rapid.Custom(func(t *rapid.T) string {
		sample, err := generator.FromBytes(context.Background(), rapid.SliceOf(rapid.Byte()).Draw(t, "choices"))
		if err != nil {
			t.Fatal(err)
		}
		return sample.Text
	})
	fmt.Println(len(texts.Example()) <= 20) // in a test, texts.Draw(t, "text") inside rapid.Check
	// Output: true
}
