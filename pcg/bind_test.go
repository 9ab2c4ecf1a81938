package pcg_test

import (
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

// lisp reads terms as they are written, so that a test can spell any shape.
var lisp = pcg.MustLoad(`
	d[$n] <=> $s:("-"? [0-9]++ ("." [0-9]++)?) { numeral[$n $s] };
	d[$x] <=> $s:[a-z+]++ { name[$x $s] };
	d[$s] <=> "'" $s:[^']* "'";
	d[()] <=> "()";
	d[($x . $xs)] <=> "(" d[$x] (" " d[$xs...])* ")";
	d[($x . $y)] <=> "(" d[$x] " . " d[$y] ")";`)

type (
	shape  interface{ isShape() }
	circle struct {
		Radius float64
		At     pcg.Span
	}
	group  []shape
	scale  uint8
	origin struct{}
	label  string

	drawing struct {
		Name    pcg.Symbol
		Visible bool
		Parent  *drawing
		Size    [2]int8
		Host    netip.Addr
		Counts  map[string]int
		Raw     pcg.Term
		Cache   string `pcg:"-"`
		hidden  int
		Shapes  []shape `pcg:"rest"`
	}
)

func (*circle) isShape() {}
func (group) isShape()   {}
func (scale) isShape()   {}
func (origin) isShape()  {}
func (label) isShape()   {}

var shapes = []pcg.Constructor{pcg.Case[*circle]("circle"), pcg.Case[group]("group"), pcg.Case[scale]("scale"), pcg.Case[origin]("origin"), pcg.Case[label]("")}

func TestBindingGoesBothWays(t *testing.T) {
	const text = "(top true () (1 -2) '::1' (('a' . 1) ('b' . 2)) (any 1) (circle 1.5) (group origin (scale 3) (circle 2)) 'hi')"
	b := must(pcg.Bind[drawing](lisp, shapes...))
	value, err := b.ParseReader(t.Context(), strings.NewReader(text+"\r\n"))
	require.NoError(t, err)
	assert.Equal(t, "(any 1)", value.Raw.String())
	span := func(part string) pcg.Span {
		at := strings.Index(text, part)
		return pcg.Span{Start: at, End: at + len(part)}
	}
	same(t, drawing{
		Name: "top", Visible: true, Size: [2]int8{1, -2}, Host: netip.IPv6Loopback(), Counts: map[string]int{"a": 1, "b": 2}, Raw: value.Raw, hidden: 0,
		Shapes: []shape{&circle{1.5, span("(circle 1.5)")}, group{origin{}, scale(3), &circle{2, span("(circle 2)")}}, label("hi")},
	}, value, cmp.AllowUnexported(drawing{}), cmpopts.EquateComparable(netip.Addr{}))
	assert.Equal(t, text, must(b.Print(t.Context(), value, pcg.PrintOptions{})))
}

func bindError[T any](t *testing.T, text string) error {
	_, err := must(pcg.Bind[T](lisp, shapes...)).Parse(t.Context(), text)
	assert.ErrorAs(t, err, new(*pcg.SyntaxError))
	return err
}

func TestBindingErrorsHavePositions(t *testing.T) {
	assert.ErrorContains(t, bindError[[]int8](t, "(1 128)"), "1:4: 128 overflows int8")
	assert.ErrorContains(t, bindError[[]uint](t, "(1 -1)"), "1:4: -1 overflows uint")
	assert.ErrorContains(t, bindError[[]int](t, "(1 1.5)"), "1:4: 1.5 is not an integer")
	assert.ErrorContains(t, bindError[[]string](t, "('a' b)"), "1:6: cannot read b into string; a symbol goes into a pcg.Symbol")
	assert.ErrorContains(t, bindError[[]shape](t, "(origin (square 1))"), "1:9: no case of pcg_test.shape is registered for (square 1)")
	assert.ErrorContains(t, bindError[[]circle](t, "((circle 1) (circle 1 2))"), "1:13: cannot read (circle 1 2) into pcg_test.circle")
	assert.ErrorContains(t, bindError[map[string]int](t, "(('a' . 1) ('a' . 2))"), `1:13: the key "a"`)
	assert.ErrorContains(t, bindError[[]netip.Addr](t, "('x')"), "1:2: cannot read \"x\" into netip.Addr")
}

func TestValuesWithoutATerm(t *testing.T) {
	_, err := pcg.Bind[struct{ F func() }](lisp)
	assert.EqualError(t, err, "cannot bind func()")
	_, err = pcg.Bind[shape](lisp)
	assert.ErrorContains(t, err, "register each of its types")

	loop := &drawing{}
	loop.Parent = loop
	_, err = must(pcg.Bind[*drawing](lisp, shapes...)).ToTerm(loop)
	assert.ErrorContains(t, err, "contains itself")
	_, err = must(pcg.Bind[shape](lisp, shapes[0])).Print(t.Context(), origin{}, pcg.PrintOptions{})
	assert.ErrorAs(t, err, new(*pcg.PrintError))
}

func TestBindingFromAFileOrATerm(t *testing.T) {
	b, file := must(pcg.Bind[[]int8](lisp)), filepath.Join(t.TempDir(), "numbers")
	require.NoError(t, os.WriteFile(file, []byte("(1 300)\n"), 0o600))
	_, err := b.ParseFile(t.Context(), file)
	assert.ErrorContains(t, err, file+":1:4: 300 overflows int8")
	same(t, []int8{1, 2}, must(b.FromTerm(term("(1 2)"))))
}
