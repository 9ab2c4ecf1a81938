package plan_test

import (
	_ "embed"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// listings holds, for each case, "=== name", a grammar, "---" and its code.
//
//go:embed testdata/listings.txt
var listings string

func TestListings(t *testing.T) {
	cases := strings.Split(listings, "=== ")[1:]
	require.NotEmpty(t, cases)
	for _, c := range cases {
		name, rest, _ := strings.Cut(c, "\n")
		grammar, want, _ := strings.Cut(rest, "---\n")
		t.Run(name, func(t *testing.T) { assert.Equal(t, want, compile(t, grammar).String()) })
	}
}
