package bench

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func goOutput(args ...string) string {
	return strings.TrimSpace(string(must(exec.CommandContext(ctx, "go", args...).Output())))
}

// moduleDirectory returns where a peer is unpacked, with the real files that it ships.
func moduleDirectory(module string) string { return goOutput("list", "-m", "-f", "{{.Dir}}", module) }

func fileText(path string) string { return string(must(os.ReadFile(path))) }

// input is some texts that are measured as one.
type input struct {
	name  string
	texts []string
}

func totalSize(texts []string) (size int) {
	for _, text := range texts {
		size += len(text)
	}
	return size
}

func mapped[T, U any](items []T, f func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

// onEach returns the work of calling f on each of the items.
func onEach[T, U any](items []T, f func(T) (U, error)) work {
	return func() any { return mapped(items, func(item T) U { return must(f(item)) }) }
}

// overInputs runs a comparison on each input, and prints the geometric mean of the speeds.
func overInputs(b *testing.B, inputs []input, run func(b *testing.B, texts []string) float64) {
	product, count := 1.0, 0.0
	for _, in := range inputs {
		b.Run(in.name, func(b *testing.B) { product, count = product*run(b, in.texts), count+1 })
	}
	if count > 1 {
		fmt.Printf("%s: geometric mean %.2f x-speed\n", b.Name(), math.Pow(product, 1/count))
	}
}
