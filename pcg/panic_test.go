package pcg_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

var errBroken = errors.New("broken")

// broken panics as a reader and as a domain.
type broken struct{}

func (broken) Read([]byte) (int, error)                  { panic(errBroken) }
func (broken) Check(pcg.Term) error                      { panic(errBroken) }
func (broken) Pick(func(int) int, int) (pcg.Term, error) { panic(errBroken) }

func TestNoPanicLeavesTheAPI(t *testing.T) {
	g, ctx := pcg.MustLoad(`s[a] <=> "a";`), t.Context()
	for name, call := range map[string]func() error{
		"ParseReader": func() error { _, err := g.ParseReader(ctx, broken{}); return err },
		"Events": func() error {
			return g.Events(ctx, strings.NewReader("a"), map[string]func(pcg.Match) error{"s": func(pcg.Match) error { panic(errBroken) }})
		},
		"Shrink":    func() error { _, err := g.Shrink(ctx, "a", func(pcg.Sample) bool { panic(errBroken) }); return err },
		"Generator": func() error { _, err := g.Generator(pcg.GenerateOptions{Domain: broken{}}).At(ctx, 0); return err },
		"Enumerate": func() (last error) {
			for _, last = range g.Enumerate(ctx, pcg.GenerateOptions{Domain: broken{}}) {
				continue
			}
			return last
		},
		"kanren": func() error {
			_, err := kanren.RunAll(ctx, func(kanren.Term) kanren.Goal { panic(errBroken) })
			return err
		},
	} {
		err := call()
		require.ErrorIs(t, err, errBroken, name)
		assert.ErrorContains(t, err, "panic in github.com/trivium-go/trivium/pcg_test.", name)
	}
}

func TestPanicThatIsControlFlowPasses(t *testing.T) {
	assert.PanicsWithValue(t, "from the loop", func() {
		for _, err := range pcg.MustLoad(`s <=> "a";`).Enumerate(t.Context(), pcg.GenerateOptions{}) {
			require.NoError(t, err)
			panic("from the loop")
		}
	})
	assert.PanicsWithValue(t, "out of data", func() {
		_, _ = must(types.For[bool]()).Pick(func(int) int { panic("out of data") }, 10)
	})
}
