package query_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/compiled"
	"github.com/trivium-go/trivium/examples/query"
	"github.com/trivium-go/trivium/pcg"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func Example() {
	const text = "from orders  where total>100 # large\n  and not paid"
	q, err := query.Parse(text)
	if err != nil {
		panic(err)
	}
	for node := range query.Preorder(q) {
		if c, ok := node.(*query.Compare); ok {
			fmt.Printf("%q compares %s\n", text[c.Start:c.End], c.Column)
		}
	}
	q.Limit = new(compiled.Number("10"))
	fmt.Println(query.Print(q))
	fmt.Println(query.Language().Update(context.Background(), text, q))
	// Output:
	// "total>100" compares total
	// from orders where total > 100 and not paid limit 10 <nil>
	// from orders  where total>100 # large
	//   and not paid limit 10 <nil>
}

func TestTheFileIsCurrent(t *testing.T) {
	code, notes, err := compiled.Write(compiled.Source{Name: "query.pcg", Files: os.DirFS(".")}, "query")
	require.NoError(t, err)
	assert.Empty(t, notes)
	assert.True(t, string(code) == string(must(os.ReadFile("query.go"))), "run go generate")
}

func TestTreeAndSpans(t *testing.T) {
	span := func(start, end int) query.Span { return query.Span{Start: start, End: end} }
	assert.Equal(t, &query.Query{Span: span(1, 34), Table: "t", Filter: &query.Or{
		Span: span(14, 34),
		X: &query.In{Span: span(15, 28), Column: "a", Values: []query.Value{
			&query.Number{Span: span(21, 22), Value: "1"}, &query.Text{Span: span(24, 27), Value: "x"},
		}},
		Y: &query.Flag{Span: span(33, 34), Column: "b"},
	}}, must(query.Parse(" from t where (a in (1, 'x')) or b # end")))
}

func TestInspectSkipsWhatItIsToldTo(t *testing.T) {
	var seen []string
	query.Inspect(must(query.Parse("from t where not a and b = 1")), func(n query.Node) bool {
		seen = append(seen, fmt.Sprintf("%T", n))
		_, isNot := n.(*query.Not)
		return !isNot
	})
	assert.Equal(t, []string{"*query.Query", "*query.And", "*query.Not", "*query.Compare", "*query.Number"}, seen)
}

func TestErrorsAndLimitsAreTheLibrarys(t *testing.T) {
	_, err := query.Parse("from t limit x")
	require.ErrorAs(t, err, new(*pcg.SyntaxError))
	assert.ErrorContains(t, err, `1:14: unexpected "x", expected number`)

	deep := "from t where " + strings.Repeat("(", 60) + "a" + strings.Repeat(")", 60)
	for name, limits := range map[string]pcg.Limits{"nesting": {Nesting: 40}, "input": {Input: 100}, "steps": {Steps: 20}} {
		_, err = query.ParseContext(t.Context(), deep, pcg.Options{Limits: limits})
		var limit *pcg.LimitError
		require.ErrorAs(t, err, &limit, name)
		assert.Equal(t, name, limit.Limit)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = query.ParseContext(ctx, deep, pcg.Options{})
	assert.ErrorIs(t, err, context.Canceled)
}

func TestTreesWithoutAText(t *testing.T) {
	loop := &query.Not{}
	loop.X = loop
	for want, filter := range map[string]query.Cond{
		"a Cond that must be there is nil":  &query.Not{},
		"a *query.Flag that must be there":  (*query.Flag)(nil),
		"contains itself":                   loop,
		`"x" is not a number`:               &query.Compare{Column: "a", Op: query.CompareLess, Value: &query.Number{Value: "x"}},
		`cannot print "not a name"`:         &query.Flag{Column: "not a name"},
		"a Value that must be there is nil": &query.In{Column: "a", Values: []query.Value{nil}},
	} {
		_, err := query.Print(&query.Query{Table: "t", Filter: filter})
		require.ErrorAs(t, err, new(*pcg.PrintError), want)
		assert.ErrorContains(t, err, want)
	}
	_, err := query.Language().FromTerm(must(pcg.ParseTerm(`(query "t" (xor) 1)`)))
	assert.ErrorContains(t, err, "cannot read (xor) into Cond")
}

func TestLongChainsAreNoNesting(t *testing.T) {
	const operands = 200_000
	q, count := must(query.Parse("from t where a"+strings.Repeat(" or a", operands-1))), 0
	for range query.Preorder(must(query.Language().FromTerm(must(query.Language().ToTerm(q))))) {
		count++
	}
	assert.Equal(t, 2*operands, count)
}

func TestRecoveringAndGenerating(t *testing.T) {
	q, recovery, err := query.Language().Recover(t.Context(), "from t where a in (1 2)")
	require.NoError(t, err)
	assert.Equal(t, "from t where a in (1, 2)", recovery.Text)
	assert.Len(t, q.Filter.(*query.In).Values, 2)

	texts := map[string]bool{}
	for sample, err := range query.Language().Generate(t.Context(), pcg.GenerateOptions{Varied: true}) {
		require.NoError(t, err)
		printed := must(query.Parse(must(query.Print(sample.Tree))))
		assert.Equal(t, must(query.Language().ToTerm(sample.Tree)).String(), must(query.Language().ToTerm(printed)).String())
		if texts[sample.Text] = true; len(texts) == 30 {
			break
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	name := filepath.Join(t.TempDir(), "saved")
	require.NoError(t, os.WriteFile(name, []byte("\uFEFFfrom t\r\nlimit 3\r\n\r\n"), 0o600))
	assert.Equal(t, compiled.Number("3"), *must(query.Language().ParseFile(t.Context(), name)).Limit)
	require.NoError(t, os.WriteFile(name, []byte("from t\r\nlimit\r\n"), 0o600))
	_, err := query.Language().ParseFile(t.Context(), name)
	assert.ErrorContains(t, err, name+":2:6: unexpected end of input")
}

func TestConcurrentParses(t *testing.T) {
	var group sync.WaitGroup
	for n := range 8 {
		group.Go(func() {
			for range 50 {
				q := must(query.Parse("from t where a in (0" + strings.Repeat(", 1", n) + ")"))
				assert.Len(t, q.Filter.(*query.In).Values, n+1)
			}
			_, err := query.Parse("from")
			assert.Error(t, err)
		})
	}
	group.Wait()
}
