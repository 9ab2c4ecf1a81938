package pcg_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/extensions"
	"github.com/trivium-go/trivium/pcg"
)

func TestExpectedAnswers(t *testing.T) {
	files, err := filepath.Glob("../testdata/*/*.pcg")
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range append(files, "../json/json.pcg", "../examples/indentation.pcg", "../examples/let.pcg", "../examples/nesting.pcg") {
		for _, relational := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s/relational=%v", filepath.Base(file), relational), func(t *testing.T) {
				g, err := pcg.LoadFile(file, pcg.Options{Library: extensions.Library(), Relational: relational})
				require.NoError(t, err)
				require.NotEmpty(t, g.Queries())
				for _, q := range g.Queries() {
					tested, err := q.Test(t.Context())
					assert.NoError(t, err, q.Position)
					assert.True(t, tested, q.Position)
				}
			})
		}
	}
}
